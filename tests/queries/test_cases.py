"""Runs the cases in every *.cases file of this folder, or in the files given, under each of engine.SETTINGS.

A case is a query in the first column and, indented below it, one or more checks. A check's items are separated by
semicolons. A query or a check may go on over further indented lines. A line that begins with # is a comment.

    g.V('odra').out('knows').values('age').order()
      ordered: 38; 45; 61

    ordered: ROW; ...    These rows in this order. No rows are written `nothing`.
    unordered: ROW; ...  These rows in any order.
    shuffled: ROW; ...   The same, and the members of lists may come in any order too. They are written sorted.
    error: PHRASE; ...   The statement fails, and its message has each phrase.
    shows: STEP; ...     explain() has these steps in this order. A step is its name, and perhaps part of its detail.
    hides: STEP; ...     explain() has none of these steps.
    rule: NAME           explain() names the rule, and `shows` and `hides` are its doing: once it is switched off,
                         it is not named, neither holds, and the answer stays the same.
    profile: STEP N; ... profile() has these steps in this order, and each gives N rows.

Plans and profiles are not checked with all rules off. These lines, in the first column, hold for the cases below them:

    graph: NAME              A file in graphs/, or `sample`, which is the default. It ends `prepare` and `indexed`.
    prepare: STATEMENT; ...  Statements to run first.
    indexed: KEY; ...        Each case runs with no index, with HASH indexes on the keys, and with TREE indexes.

Rows are compared as text, in which the members of maps and sets are sorted as text:

    1B 1S 1 1L 1N 1.5F 1.5 1.5M 'text' true null [1, 2] set[1, 2] {'key': 1, T.id: 2} path[v[1], e['e7'], v[2L]]
    vp[name='Odra'] p[since=1995] uuid[...] date[1998-04-18T00:00:00+00:00] Direction.OUT

record.py fills in an empty `ordered:`, `unordered:` or `shuffled:` from another engine.
"""

import sys
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cases import FOLDER, PLAN_CHECKS, Case, answer_faults, read_cases
from engine import ONE_THREAD, RULES_OFF, SETTINGS, Crash, Reply, ask, pairs

Step = dict[str, Any]


@dataclass(frozen=True)
class Run:
    """One process of the program."""

    graph: Path
    prepare: tuple[str, ...]
    settings: tuple[str, ...]

    def lacks(self, rule: str) -> bool:
        return self.settings == RULES_OFF or f"rules_off={rule}" in self.settings


def runs_of(case: Case) -> Iterator[Run]:
    scene = case.scene
    indexes = {tuple(f"CREATE INDEX ON {key} USING {kind}" for key in scene.indexed) for kind in ("HASH", "TREE")}
    without_rule = [(*ONE_THREAD, f"rules_off={rule}") for rule in case.checks.get("rule", [])]
    for creations in sorted({(), *indexes}):
        for settings in (*SETTINGS, *without_rule):
            yield Run(scene.graph, scene.prepare + creations, settings)


def statements_of(case: Case) -> list[str]:
    endings = ("", ".explain()", ".profile()") if case.checks.keys() & PLAN_CHECKS else ("",)
    return [case.query + ending for ending in endings]


def read_steps(reply: Reply) -> list[Step]:
    rows = [pairs(row["@value"]) for row in reply.rows]
    return [{key: item["@value"] if isinstance(item, dict) else item for key, item in row} for row in rows]


def matches(pattern: str, step: Step) -> bool:
    name, _, detail = pattern.partition(" ")
    return step["step"].strip() == name and detail in step["detail"]


def has_in_order(patterns: list[str], steps: list[Step]) -> bool:
    rest = iter(steps)
    return all(any(matches(pattern, step) for step in rest) for pattern in patterns)


def plan_faults(case: Case, run: Run, steps: list[Step]) -> Iterator[str]:
    rules, shows, hides = (case.checks.get(check, []) for check in ("rule", "shows", "hides"))
    named = steps[-1]["detail"].split()[1:]
    if run.settings == RULES_OFF:
        if named != ["none"]:
            yield "expected no rule to be named"
        return
    yield from (f"wrong about the rule {rule}" for rule in rules if (rule in named) == run.lacks(rule))
    wanted = not any(map(run.lacks, rules))
    if shows and has_in_order(shows, steps) != wanted:
        yield f"expected {'' if wanted else 'not '}to show {'; '.join(shows)}"
    for pattern in hides:
        if has_in_order([pattern], steps) == wanted:
            yield f"expected {'not ' if wanted else ''}to show {pattern}"


def profile_faults(case: Case, run: Run, plan: list[Step], steps: list[Step], row_count: int) -> Iterator[str]:
    if [step["step"] for step in steps] != [step["step"] for step in plan]:
        yield "expected profile() to have the steps of explain()"
    if steps[-1]["rows"] != row_count:
        yield f"expected profile() to count {row_count} rows in all"
    if steps[-1]["messages"] != sum(step["messages"] for step in steps[:-1]):
        yield "expected the messages of the steps to add up to the total"
    most_workers = steps[-1]["workers"]
    for step in steps:
        if step["messages"] and not (1 <= step["workers"] <= most_workers and float(step["ms"]) >= 0):
            yield f"expected a time and some workers for {step}"
    if run.settings != RULES_OFF and not any(map(run.lacks, case.checks.get("rule", []))):
        counted = iter(f"{step['step'].strip()} {step['rows']}" for step in steps)
        if not all(item in counted for item in case.checks.get("profile", [])):
            yield f"expected profile: {'; '.join(case.checks['profile'])}"


def judge(case: Case, run: Run, answer: Reply, *reports: Reply) -> list[str]:
    faults = answer_faults(case, answer)
    errors = [f"got error: {reply.error}" for reply in reports if reply.error is not None]
    if errors or not reports:
        return faults + errors
    plan, profile = map(read_steps, reports)
    found = [*plan_faults(case, run, plan), *profile_faults(case, run, plan, profile, len(answer.rows))]
    shown = "; ".join(f"{step['step'].strip()} {step['detail']} ({step['rows']} rows)" for step in profile)
    return faults + [f"{fault}\n    got {shown}" for fault in found]


def perform(run: Run, cases: list[Case]) -> Iterator[tuple[Case, str]]:
    """Yields each fault with its case."""
    statements = [*run.prepare, *(statement for case in cases for statement in statements_of(case))]
    replies = iter(ask(run.settings, run.graph, statements))
    for statement in run.prepare:
        if (error := next(replies).error) is not None:
            raise Crash(f"{statement} failed: {error}")
    for case in cases:
        for fault in judge(case, run, *(next(replies) for _ in statements_of(case))):
            yield case, fault


def main() -> int:
    paths = [Path(word) for word in sys.argv[1:]] or sorted(FOLDER.glob("*.cases"))
    cases = [case for path in paths for case in read_cases(path)]
    runs: dict[Run, list[Case]] = defaultdict(list)
    for case in cases:
        if not case.checks or not all(case.checks.values()):
            sys.exit(f"{case.place}: the case has no check, or an empty one")
        for run in runs_of(case):
            runs[run].append(case)

    failed: set[str] = set()
    for run, its_cases in runs.items():
        try:
            for case, fault in perform(run, its_cases):
                print(f"{case.place}: {case.query}\n    with {', '.join(run.settings + run.prepare[-1:])}\n    {fault}")
                failed.add(case.place)
        except Crash as crash:
            print(crash)
            failed.update(case.place for case in its_cases)
    print(f"{len(cases) - len(failed)} passed, {len(failed)} failed")
    return 1 if failed or not cases else 0


if __name__ == "__main__":
    sys.exit(main())
