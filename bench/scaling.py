#!/usr/bin/env python3
"""Prints the speed-up that more threads give the workload's slower queries.

A shared machine's speed drifts from minute to minute, so two races one after the other compare badly. This records
the statements of one race, and puts each to two engines in turn.
"""

import argparse
import json
import re
import shlex
import statistics
import subprocess
import tempfile
from pathlib import Path

from pipe import timer

LITERAL = re.compile(r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|-?\b\d+L?\b""")
STATEMENTS_PER_QUERY = 11


def record(race: Path, engine: Path, graph: Path) -> tuple[list[str], dict[str, list[str]]]:
    """The statements that prepare the graph, and the timed statements of each query."""
    with tempfile.TemporaryDirectory() as folder:
        log, figures = Path(folder, "statements"), Path(folder, "figures")
        recorder = shlex.join(["sh", "-c", 'tee "$0" | "$@"', str(log), str(engine)])
        command: list[str | Path] = [race, "--engine", recorder, "--data", graph, "--json", figures]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        names = list(json.loads(figures.read_text())["queries"])
        statements = log.read_text().splitlines()
    # The queries ran one after the other, so a new one begins where more than the literals change.
    groups: list[list[str]] = []
    for statement in (statement for statement in statements if statement.startswith("g.")):
        if not groups or LITERAL.sub("", statement) != LITERAL.sub("", groups[-1][0]):
            groups.append([])
        groups[-1].append(statement)
    if len(groups) != len(names):
        raise SystemExit(f"the race ran {len(names)} queries, but its statements have {len(groups)} shapes")
    timed = {name: group[-STATEMENTS_PER_QUERY:] for name, group in zip(names, groups, strict=True)}
    return [statement for statement in statements if not statement.startswith("g.")], timed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("race", type=Path, help="the workload's race program")
    parser.add_argument("graph", type=Path, help="the folder of a graph that it has generated")
    parser.add_argument("--engine", type=Path, default=Path("build/tendril"))
    parser.add_argument("--threads", default="2")
    parser.add_argument("--rounds", type=int, default=7, help="times that each statement is run")
    parser.add_argument("--least", type=float, default=10, help="leave out queries below this many ms on one thread")
    arguments = parser.parse_args()
    preparation, queries = record(arguments.race, arguments.engine, arguments.graph)

    with (
        timer(arguments.engine, arguments.graph, "--threads", "1") as alone,
        timer(arguments.engine, arguments.graph, "--threads", arguments.threads) as together,
    ):
        for statement in preparation:
            alone(statement)
            together(statement)
        print(f"| Query | 1 thread, ms | {arguments.threads} threads, ms | Speed-up |\n|---|---:|---:|---:|")
        for name, statements in queries.items():
            pairs = [(alone(statement), together(statement)) for statement in statements * arguments.rounds]
            slow, fast = (statistics.median(times) * 1e3 for times in zip(*pairs, strict=True))
            if slow > arguments.least:
                print(f"| {name} | {slow:.1f} | {fast:.1f} | {slow / fast:.2f} |", flush=True)


if __name__ == "__main__":
    main()
