"""Runs the reading cases of a Gremlin conformance suite, and allows only the failures that Tendril owns up to."""

import argparse
import json
import re
import subprocess
import sys
from pathlib import Path

MISSING_FEATURE = "not supported yet"
ORDER_TAG = "InsertionOrderingRequired"


def is_excused(report: str, tags: list[str]) -> bool:
    """A case that wants the order of insertion may give other rows, but no error, crash or hang."""
    got = report.partition("\n  got ")[2].strip()
    return MISSING_FEATURE in got or (ORDER_TAG in tags and got.startswith("["))


def find_faults(output: str, tags: dict[str, list[str]], least: int) -> list[str]:
    total = re.search(r"^(\d+) passed, (\d+) failed$", output, re.MULTILINE)
    if not total:
        return ["The suite did not run to its end."]
    reports = list(re.finditer(r"^FAIL (.+) \(\S+ graph\)(?:\n  .*)+", output, re.MULTILINE))
    faults = [report[0] for report in reports if not is_excused(report[0], tags[report[1]])]
    if len(reports) != int(total[2]):
        faults.append(f"The suite counts {total[2]} failures, but describes {len(reports)}.")
    if int(total[1]) < least:
        faults.append(f"{total[1]} cases pass, and at least {least} must.")
    return faults


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", type=Path, help="the folder with `run` and cases.jsonl")
    parser.add_argument("--engine", required=True, metavar="COMMAND")
    parser.add_argument("--least", required=True, type=int, metavar="N", help="how many cases must pass")
    options = parser.parse_args()

    cases = [json.loads(line) for line in (options.suite / "cases.jsonl").read_bytes().splitlines() if line]
    command = [options.suite / "run", "--reads-only", "--verbose", "--engine", options.engine]
    output = subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8", check=False).stdout
    faults = find_faults(output, {case["id"]: case["tags"] for case in cases}, options.least)
    print("\n".join(faults or output.splitlines()[-1:]))
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
