"""Fills in the empty answers in files of cases from a reference engine, and names the cases it disagrees with.

The engine must take `query --format graphson --keep-going --load PATH`. Its errors need not be worded as Tendril's.
"""

import argparse
import shlex
import sys
from pathlib import Path

from cases import ROW_CHECKS, Case, answer_faults, read_cases, rows_as
from engine import Reply, converse

WIDTH = 120


def write_check(check: str, rows: list[str]) -> str:
    lines = [f"  {check}: {rows[0]}"]
    for row in rows[1:]:
        if len(lines[-1]) + len(f"; {row};") <= WIDTH:
            lines[-1] += f"; {row}"
        else:
            lines[-1] += ";"
            lines.append(f"    {row}")
    return "\n".join(lines)


def record(case: Case, reply: Reply, lines: list[str]) -> list[str]:
    """Returns the disagreements."""
    if "error" in case.checks:
        return [] if reply.error is not None else [f"expected an error, got {rows_as('ordered', reply)}"]
    for check in ROW_CHECKS:
        if case.checks.get(check) == [] and reply.error is None:
            case.checks[check] = rows_as(check, reply)
            lines[case.lines[check]] = write_check(check, case.checks[check])
    return answer_faults(case, reply)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--engine", required=True, metavar="COMMAND")
    parser.add_argument("files", nargs="+", type=Path)
    options = parser.parse_args()

    lines = {path: path.read_text(encoding="utf-8").split("\n") for path in options.files}
    cases = [(path, case) for path in options.files for case in read_cases(path)]
    status = 0
    for graph in sorted({case.scene.graph for _, case in cases}):
        chosen = [(path, case) for path, case in cases if case.scene.graph == graph]
        replies = converse(shlex.split(options.engine), graph, [case.query for _, case in chosen])
        for (path, case), reply in zip(chosen, replies, strict=True):
            for fault in record(case, reply, lines[path]):
                print(f"{case.place}: {case.query}\n    {fault}")
                status = 1
    for path, its_lines in lines.items():
        path.write_text("\n".join(its_lines), encoding="utf-8")
    return status


if __name__ == "__main__":
    sys.exit(main())
