"""Makes a random graph, and random nested traversals that are valid on it."""

import json
from collections.abc import Callable
from random import Random
from typing import Any

VERTICES = 24
EDGES = 50
KEYS = ("n", "s", "m", "w")


def make_graph(random: Random) -> str:
    """GraphSON with a hub, parallel edges and self-loops. `n` and `w` are numbers, `s` a string, `m` multi-valued."""
    vertices: list[dict[str, Any]] = []
    for number in range(VERTICES):
        values: dict[str, list[Any]] = {
            "n": [random.randrange(8)] * (random.random() < 0.8),
            "s": [random.choice(("ab", "b", "bc", "c"))],
            "m": random.sample(range(8), random.randrange(3)),
        }
        properties = {key: [{"value": value} for value in items] for key, items in values.items() if items}
        for place, entry in enumerate(entry for entries in properties.values() for entry in entries):
            entry["id"] = 10 * number + place
        vertices.append({"id": number, "label": random.choice("PPQR"), "properties": properties, "outE": {}})
    for number in range(EDGES):
        source = 0 if number < 6 else random.randrange(VERTICES)
        target = source if number % 20 == 0 else 1 if number < 3 else random.randrange(VERTICES)
        edge = {"id": 100 + number, "inV": target, "properties": {"w": random.randrange(8)}}
        vertices[source]["outE"].setdefault(random.choice("xxy"), []).append(edge)
    return "".join(json.dumps(vertex) + "\n" for vertex in vertices)


class Generator:
    """Writes one traversal. Its parts lead from vertices to vertices, so that any may follow any other."""

    def __init__(self, random: Random, may_choose: bool) -> None:
        self.random = random
        self.may_choose = may_choose  # whether a step may pick rows by an order that Gremlin leaves open
        self.hops = 4  # what is left of the budget that bounds the number of rows
        self.names = 0

    def pick(self, *options: str | Callable[[], str]) -> str:
        option = self.random.choice(options)
        return option if isinstance(option, str) else option()

    def small(self) -> int:
        return self.random.randint(1, 4)

    def predicate(self) -> str:
        number = self.random.randrange(8)
        test = self.pick("eq", "neq", "lt", "lte", "gt", "gte")
        return self.pick(f"{test}({number})", f"{test}({number})", f"within({number}, 2, 5)", f"outside(2, {number})")

    def hop(self) -> str:
        if self.hops <= 0:
            return self.test()
        self.hops -= 1
        label = self.pick("", "", "'x'", "'y'")
        return self.pick(
            f"out({label})",
            f"in({label})",
            f"both({label})",
            f"outE({label}).inV()",
            f"bothE({label}).otherV()",
            f"inE({label}).has('w', {self.predicate()}).outV()",
        )

    def test(self) -> str:
        return self.pick(
            f"has('n', {self.predicate()})",
            f"has('P', 'n', {self.predicate()})",
            f"has('m', {self.predicate()})",
            f"hasId({self.predicate()})",
            "has('s', containing('b'))",
            "hasLabel('P')",
            "hasLabel('P', 'R')",
            "hasNot('m')",
        )

    def barrier(self) -> str:
        cut = self.pick(f"limit({self.small()})", f"range(1, {1 + self.small()})", "skip(1)", f"tail({self.small()})")
        # After by(id), rows that tie differ only in their paths, which are read only if `may_choose`.
        key = self.pick("'n'", "'s', desc", "__.bothE().count()", "label")
        settled = ("dedup()", f"order().by({key}).by(id).{cut}", "barrier()", "fold().unfold()")
        return self.pick(*settled, *((cut, "dedup().by('s')", f"order().by({key}).{cut}") if self.may_choose else ()))

    def number(self, depth: int) -> str:
        reduction = self.pick("count()", "values('n').sum()", "values('m').max()", "values('n').min()")
        return f"{self.child(depth)}.{reduction}"

    def loop(self, depth: int) -> str:
        if self.hops < 2:
            return self.hop()
        self.hops -= 2
        body = "__." + self.pick("out()", "in('x')", "both('y')") + self.pick("", "", ".dedup()", f".{self.test()}")
        if depth and self.random.random() < 0.4:
            body += f".{self.filter(depth - 1)}"
        return self.pick(
            f"repeat({body}).times({self.random.randint(1, 3)})",
            f"repeat({body}).emit().times(2)",
            f"emit(__.{self.test()}).repeat({body}).times(2)",
            f"repeat({body}).until(__.or(__.{self.test()}, __.loops().is(3)))",
        )

    def filter(self, depth: int) -> str:
        return self.pick(
            lambda: f"{self.pick('where', 'not', 'filter')}({self.child(depth)})",
            lambda: f"{self.pick('and', 'or')}({self.child(depth)}, {self.child(depth)})",
            lambda: f"where({self.number(depth)}.is({self.predicate()}))",
        )

    def branch(self, depth: int) -> str:
        return self.pick(
            lambda: f"{self.pick('union', 'coalesce')}({self.child(depth)}, {self.child(depth)})",
            lambda: f"{self.pick('optional', 'local', 'flatMap')}({self.child(depth)})",
            lambda: f"choose({self.child(depth)}, {self.child(depth)}, {self.child(depth)})",
            lambda: f"map({self.child(depth)}{'' if self.may_choose else '.order().by(id)'})",
            lambda: self.loop(depth),
        )

    def look_back(self) -> str:
        self.names += 1
        name = f"'a{self.names}'"
        use = self.pick(f"select({name})", f"where(neq({name}))", f"where(eq({name}))", f"where(lt({name})).by('n')")
        # At the start of where(), as() would look the label up.
        return f"identity().as({name}).{self.hop()}.{self.pick(self.hop, self.test)}.{use}"

    def chain(self, depth: int, length: int) -> str:
        plain = (self.hop, self.hop, self.hop, self.test, self.barrier, self.look_back)
        nested = (lambda: self.filter(depth - 1), lambda: self.branch(depth - 1), lambda: self.branch(depth - 1))
        return ".".join(self.pick(*plain, *(nested if depth else ())) for _ in range(length))

    def child(self, depth: int) -> str:
        return "__." + self.chain(depth, self.random.randint(1, 2))

    def ending(self) -> str:
        self.hops += 1
        endings = (
            "id()",
            "values('m')",
            "count()",
            "values('n').mean()",
            "values('s').fold()",
            "groupCount().by('s')",
            "aggregate('all').by('n').cap('all')",
            "groupCount('counts').by(label).out().cap('counts')",
            lambda: f"project('v', 'k').by(id).by({self.number(1)})",
            lambda: f"group().by(label).by(__.{self.hop()}.count())",
        )
        return self.pick(*endings, *(("path()", "simplePath().path()") if self.may_choose else ()))

    def traversal(self) -> str:
        ids = ", ".join(str(self.random.randrange(VERTICES)) for _ in range(self.small()))
        start = self.pick("V()", "V()", f"V(0, {ids})", f"V().{self.test()}", f"E().has('w', {self.predicate()}).inV()")
        return f"g.{start}.{self.chain(3, self.random.randint(1, 3))}.{self.ending()}"
