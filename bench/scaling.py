#!/usr/bin/env python3
"""Prints the speed-up that more threads give the workload's slower queries.

A shared machine's speed drifts from minute to minute, so two races one after the other compare badly. This records
the statements of one race, and puts each query to two engines in turn, several times over.
"""

import argparse
import json
import re
import shlex
import statistics
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

from pipe import timer

LITERAL = re.compile(r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|(?<!times\()-?\b\d+L?\b""")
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
    # The statements of one query differ only in their literals, and the queries first come in the order of the names.
    groups: dict[str, list[str]] = {}
    for statement in (statement for statement in statements if statement.startswith("g.")):
        groups.setdefault(LITERAL.sub("?", statement), []).append(statement)
    if len(groups) != len(names):
        raise SystemExit(f"the race ran {len(names)} queries, but its statements have {len(groups)} shapes")
    timed = {name: group[-STATEMENTS_PER_QUERY:] for name, group in zip(names, groups.values(), strict=True)}
    return [statement for statement in statements if not statement.startswith("g.")], timed


def median_ms(ask: Callable[[str], float], statements: list[str]) -> float:
    return statistics.median(ask(statement) for statement in statements) * 1e3


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("race", type=Path, help="the workload's race program")
    parser.add_argument("graph", type=Path, help="the folder of a graph that it has generated")
    parser.add_argument("--engine", type=Path, default=Path("build/tendril"))
    parser.add_argument("--threads", default="2")
    parser.add_argument("--rounds", type=int, default=9, help="times that each statement is run")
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
            rounds = [[median_ms(ask, statements) for ask in (alone, together)] for _ in range(arguments.rounds)]
            slow, fast = (statistics.median(times) for times in zip(*rounds, strict=True))
            if slow > arguments.least:
                print(f"| {name} | {slow:.1f} | {fast:.1f} | {slow / fast:.2f} |", flush=True)


if __name__ == "__main__":
    main()
