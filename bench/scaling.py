#!/usr/bin/env python3
"""Races Tendril on one thread and on several, in turns, and prints the speed-up of the queries that are slow on one."""

import argparse
import json
import statistics
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path


def race(program: Path, engine: str, scale: str) -> dict[str, float]:
    with tempfile.NamedTemporaryFile("r", suffix=".json") as figures:
        command: list[str | Path] = [program, "--engine", engine, "--scale", scale, "--json", figures.name]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        queries = json.load(figures)["queries"]
    return {name: outcome["engine"]["median_ms"] for name, outcome in queries.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("race", type=Path, help="the workload's race program")
    parser.add_argument("--engine", default="build/tendril")
    parser.add_argument("--scale", default="1")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--rounds", type=int, default=3, help="each figure is the median of this many races")
    parser.add_argument("--least", type=float, default=20, help="leave out queries below this many ms on one thread")
    arguments = parser.parse_args()

    times: dict[str, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    for _ in range(arguments.rounds):
        for threads in (1, arguments.threads):
            for name, median in race(
                arguments.race, f"{arguments.engine} --threads {threads}", arguments.scale
            ).items():
                times[name][threads].append(median)

    print(f"| Query | 1 thread, ms | {arguments.threads} threads, ms | Speed-up |\n|---|---:|---:|---:|")
    for name, by_threads in times.items():
        alone, together = (statistics.median(by_threads[threads]) for threads in (1, arguments.threads))
        if alone > arguments.least:
            print(f"| {name} | {alone:.1f} | {together:.1f} | {alone / together:.2f} |")


if __name__ == "__main__":
    main()
