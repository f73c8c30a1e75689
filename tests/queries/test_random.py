"""Random traversals give the same rows whatever the threads, the size of messages, the rules and the indexes.

The variable TENDRIL_SEED chooses another graph and other traversals, and TENDRIL_TRAVERSALS says how many.
"""

import os
import tempfile
import unittest
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from random import Random

from engine import MANY_THREADS, ONE_THREAD, RULES_OFF, SETTINGS, SINGLE_ROWS, Crash, ask, show
from generator import KEYS, Generator, make_graph

SEED = int(os.environ.get("TENDRIL_SEED", "1"))
COUNT = int(os.environ.get("TENDRIL_TRAVERSALS", "150"))
RULES = ("decompose", "reorder", "combine", "index", "top-k", "degree", "bulk", "prune")


class RandomTraversals(unittest.TestCase):
    def setUp(self) -> None:
        self.random = Random(SEED)
        self.graph = Path(self.enterContext(tempfile.TemporaryDirectory()), "graph.json")
        self.graph.write_text(make_graph(self.random))

    def traversals(self, count: int, may_choose: bool) -> list[str]:
        return [Generator(self.random, may_choose).traversal() for _ in range(count)]

    def answers(self, settings: Sequence[str], statements: list[str], as_bags: bool = False) -> list[list[str]]:
        try:
            replies = ask(settings, self.graph, statements)
        except Crash as crash:
            self.fail(f"TENDRIL_SEED={SEED}: {crash}")
        for statement, reply in zip(statements, replies, strict=True):
            self.assertIsNone(reply.error, f"TENDRIL_SEED={SEED} with {settings}: {statement}")
        answers = [[show(row, sort_lists=as_bags) for row in reply.rows] for reply in replies]
        return [sorted(rows) for rows in answers] if as_bags else answers

    def compare(self, how: object, queries: list[str], expected: list[list[str]], got: list[list[str]]) -> None:
        self.assertGreater(sum(map(bool, expected)), len(queries) // 3, "too few traversals have rows")
        for query, wanted, rows in zip(queries, expected, got, strict=True):
            # assertEqual() would take minutes to show how two long answers differ.
            if wanted != rows:
                place = len(os.path.commonprefix([wanted, rows]))
                difference = f"from row {place}, {rows[place : place + 3]} instead of {wanted[place : place + 3]}"
                self.fail(f"TENDRIL_SEED={SEED} with {how}: {query}\n{difference}")

    def test_one_plan_gives_its_rows_in_one_order(self) -> None:
        queries = self.traversals(COUNT, may_choose=True)
        expected = self.answers(ONE_THREAD, queries)
        for settings in (MANY_THREADS, SINGLE_ROWS, ("threads=3", "caller_microseconds=0", "message_rows=5")):
            self.compare(settings, queries, expected, self.answers(settings, queries))

    def test_settings_and_rules_keep_the_rows(self) -> None:
        queries = self.traversals(COUNT, may_choose=False)
        expected = self.answers(ONE_THREAD, queries, as_bags=True)
        for settings in (MANY_THREADS, SINGLE_ROWS, RULES_OFF, *((f"rules_off={rule}",) for rule in RULES)):
            self.compare(settings, queries, expected, self.answers(settings, queries, as_bags=True))

    def test_indexes_keep_the_rows(self) -> None:
        queries = self.traversals(COUNT, may_choose=False)
        expected = self.answers(ONE_THREAD, queries, as_bags=True)
        for kind in ("HASH", "TREE"):
            creations = [f"CREATE INDEX ON {key} USING {kind}" for key in KEYS]
            got = self.answers(MANY_THREADS, creations + queries, as_bags=True)
            self.compare(f"{kind} indexes", queries, expected, got[len(creations) :])

    def test_pages_give_each_row_once(self) -> None:
        queries = self.traversals(COUNT // 3, may_choose=False)
        expected = self.answers(ONE_THREAD, queries, as_bags=True)
        pages = []
        for query, rows in zip(queries, expected, strict=True):
            bounds = [0, *sorted(self.random.randint(0, len(rows)) for _ in range(2)), -1]
            pages += [f"{query}.range({low}, {high})" for low, high in pairwise(bounds)]
        for settings in SETTINGS:
            parts = self.answers(settings, pages, as_bags=True)
            joined = [sorted(sum(parts[start : start + 3], [])) for start in range(0, len(parts), 3)]
            self.compare(f"{settings}, in three pages", queries, expected, joined)


if __name__ == "__main__":
    unittest.main()
