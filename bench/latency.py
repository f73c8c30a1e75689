#!/usr/bin/env python3
"""Measures what a table of query times does not show: start-up, the first row of a vast result, and idle CPU."""

import argparse
import os
import pty
import statistics
import subprocess
import time
from pathlib import Path

from pipe import timer

POINT_QUERY = "g.V().has('name', 'Odra').values('name')"
FIRST_ROW_QUERY = "g.V().out().out().limit(1)"
RUNS = 101
IDLE_SECONDS = 5


def start_to_exit(engine: Path) -> list[float]:
    times = []
    for _ in range(RUNS):
        began = time.perf_counter()
        subprocess.run([engine, "query", "--sample", "-e", POINT_QUERY], check=True, stdout=subprocess.DEVNULL)
        times.append(time.perf_counter() - began)
    return times


def first_row(engine: Path, graph: Path) -> list[float]:
    """The first time includes planning; the others find the plan in the cache."""
    with timer(engine, graph) as ask:
        return [ask(FIRST_ROW_QUERY + ";") for _ in range(RUNS)]


def cpu_seconds(process_id: int) -> float:
    threads = Path(f"/proc/{process_id}/task").iterdir()
    return sum(int((thread / "schedstat").read_text().split()[0]) for thread in threads) / 1e9


def idle_cpu(engine: Path) -> float:
    """CPU seconds that a shell on a terminal uses while it waits for a statement."""
    terminal, shell_side = pty.openpty()
    environment = {**os.environ, "TENDRIL_HISTORY": ""}
    with subprocess.Popen(
        [engine, "--sample"], stdin=shell_side, stdout=shell_side, stderr=shell_side, env=environment
    ) as shell:
        time.sleep(1)
        before = cpu_seconds(shell.pid)
        time.sleep(IDLE_SECONDS)
        used = cpu_seconds(shell.pid) - before
        shell.terminate()
    os.close(terminal)
    os.close(shell_side)
    return used


def report(title: str, seconds: list[float]) -> None:
    print(f"{title}: median {statistics.median(seconds) * 1e3:.3f} ms, slowest {max(seconds) * 1e3:.3f} ms")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--engine", type=Path, default=Path("build/tendril"))
    parser.add_argument("graph", type=Path, help="a large graph, as --load takes it")
    arguments = parser.parse_args()
    report("point query, start to exit", start_to_exit(arguments.engine))
    report(FIRST_ROW_QUERY, first_row(arguments.engine, arguments.graph))
    print(f"idle shell: {idle_cpu(arguments.engine) * 1e3:.3f} ms of CPU in {IDLE_SECONDS} s")


if __name__ == "__main__":
    main()
