"""A running `tendril query` that is asked one statement at a time."""

import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def timer(engine: Path, graph: Path, *options: str) -> Iterator[Callable[[str], float]]:
    """Gives a function that runs a statement, and returns the seconds until its whole answer was read."""
    command: list[str | Path] = [engine, "query", "--format", "graphson", "--load", graph, *options]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:

        def ask(statement: str) -> float:
            assert process.stdin and process.stdout
            began = time.perf_counter()
            process.stdin.write(statement + "\n")
            process.stdin.flush()
            line = process.stdout.readline()
            seconds = time.perf_counter() - began
            if not line.startswith('{"result"'):
                raise SystemExit(f"{statement} failed: {line}")
            return seconds

        ask("g.inject(1);")
        yield ask
