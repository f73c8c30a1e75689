"""Reads the files of cases, whose format is described in test_cases.py, and compares answers with them."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path

from engine import ROOT, Reply, show

FOLDER = Path(__file__).resolve().parent
SAMPLE = ROOT / "conf/sample"
ROW_CHECKS = ("ordered", "unordered", "shuffled")
PLAN_CHECKS = ("rule", "shows", "hides", "profile")
NOTHING = "nothing"


@dataclass(frozen=True)
class Scene:
    graph: Path = SAMPLE
    prepare: tuple[str, ...] = ()
    indexed: tuple[str, ...] = ()


@dataclass
class Case:
    place: str
    scene: Scene
    query: str
    checks: dict[str, list[str]] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)  # where each check begins, counted from zero


def split_items(text: str) -> list[str]:
    """Splits at the semicolons that stand outside quotes."""
    items = re.findall(r"""(?:'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|[^;])+""", text)
    return [item.strip() for item in items if item.strip()]


def change_scene(scene: Scene, name: str, text: str) -> Scene:
    if name == "graph":
        return Scene(SAMPLE if text == "sample" else FOLDER / "graphs" / text)
    return replace(scene, **{name: tuple(split_items(text))})


def read_cases(path: Path) -> list[Case]:
    cases: list[Case] = []
    scene = Scene()
    for number, line in enumerate(path.read_text(encoding="utf-8").split("\n")):
        place, text = f"{path.name}:{number + 1}", line.strip()
        name, colon, rest = text.partition(":")
        if not text or text.startswith("#"):
            continue
        if not line[0].isspace():
            if colon and name in ("graph", "prepare", "indexed"):
                scene = change_scene(scene, name, rest.strip())
            else:
                cases.append(Case(place, scene, text))
        elif not cases:
            raise ValueError(f"{place}: an indented line needs a query above it")
        elif colon and name in (*ROW_CHECKS, *PLAN_CHECKS, "error"):
            cases[-1].checks.setdefault(name, []).extend(split_items(rest))
            cases[-1].lines.setdefault(name, number)
        elif cases[-1].checks:
            cases[-1].checks[next(reversed(cases[-1].checks))] += split_items(text)
        else:
            cases[-1].query += text
    return cases


def rows_as(check: str, reply: Reply) -> list[str]:
    rows = [show(row, sort_lists=check == "shuffled") for row in reply.rows] or [NOTHING]
    return rows if check == "ordered" else sorted(rows)


def answer_faults(case: Case, reply: Reply) -> list[str]:
    faults = []
    for check, items in case.checks.items():
        if check == "error":
            agrees = reply.error is not None and all(phrase in reply.error for phrase in items)
        elif check in ROW_CHECKS:
            agrees = reply.error is None and rows_as(check, reply) == (items if check == "ordered" else sorted(items))
        else:
            continue
        if not agrees:
            got = "; ".join(rows_as(check, reply)) if reply.error is None else f"error: {reply.error}"
            faults.append(f"expected {check}: {'; '.join(items)}\n    got {got}")
    return faults
