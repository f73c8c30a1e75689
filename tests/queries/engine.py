"""Puts statements to the program that the variable TENDRIL names, and writes its answers so that types show."""

import json
import os
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = str(Path(os.environ.get("TENDRIL", ROOT / "build/tendril")).resolve())

# A statement that takes this long has hung. It fails alone, and those after it still run.
DEADLINE = "timeout_ms=60000"
PATIENCE = 600

ONE_THREAD = ("threads=1",)
MANY_THREADS = ("threads=8", "caller_microseconds=0")
SINGLE_ROWS = (*MANY_THREADS, "message_rows=1")
RULES_OFF = ("rules_off=all",)
SETTINGS = (ONE_THREAD, MANY_THREADS, SINGLE_ROWS, RULES_OFF)

SUFFIXES = {"gx:Byte": "B", "gx:Int16": "S", "g:Int32": "", "g:Int64": "L", "gx:BigInteger": "N", "gx:BigDecimal": "M"}


@dataclass(frozen=True)
class Reply:
    rows: list[Any]  # in GraphSON 3
    error: str | None = None


class Crash(Exception):
    """The program did not answer every statement and then leave in good order."""


def read_reply(line: str) -> Reply:
    reply = json.loads(line, parse_float=str)  # a decimal keeps its digits
    return Reply([], reply["error"]) if "error" in reply else Reply(reply["result"]["@value"])


def converse(command: Sequence[str], graph: Path, statements: Sequence[str]) -> list[Reply]:
    words = [*command, "query", "--format", "graphson", "--keep-going", "--load", str(graph)]
    text = "".join(f"{statement};\n" for statement in statements)
    done = subprocess.run(words, input=text, capture_output=True, encoding="utf-8", timeout=PATIENCE, check=False)
    lines = done.stdout.split("\n")[:-1]
    if done.returncode not in (0, 1) or len(lines) != len(statements):
        place = f"at {statements[len(lines)]}" if len(lines) < len(statements) else "after the last statement"
        raise Crash(f"{' '.join(words)} ended with status {done.returncode} {place}\n{done.stderr[-8000:]}")
    return [read_reply(line) for line in lines]


def ask(settings: Sequence[str], graph: Path, statements: Sequence[str]) -> list[Reply]:
    return converse([PROGRAM, *(f"--set={setting}" for setting in (DEADLINE, *settings))], graph, statements)


def pairs(items: list[Any]) -> list[tuple[Any, Any]]:
    return list(zip(items[::2], items[1::2], strict=True))


def show_real(number: Any, digits: int) -> str:
    """Drops the last digits, which depend on the order in which a sum was taken."""
    return number if number in ("NaN", "Infinity", "-Infinity") else repr(float(f"{float(number):.{digits}g}"))


def show(value: Any, sort_lists: bool = False) -> str:
    def each(items: list[Any]) -> list[str]:
        return [show(item, sort_lists) for item in items]

    if isinstance(value, str):
        return repr(value)
    if not isinstance(value, dict):
        return json.dumps(value)
    kind, content = value["@type"], value["@value"]
    if kind in SUFFIXES:
        return f"{content}{SUFFIXES[kind]}"
    match kind:
        case "g:Double":
            return show_real(content, 13)
        case "g:Float":
            return show_real(content, 6) + "F"
        case "g:List":
            return f"[{', '.join(sorted(each(content)) if sort_lists else each(content))}]"
        case "g:BulkSet":
            members = [member for member, bulk in pairs(content) for _ in range(bulk["@value"])]
            return show({"@type": "g:List", "@value": members}, sort_lists)
        case "g:Set":
            return f"set[{', '.join(sorted(each(content)))}]"
        case "g:Map":
            return "{" + ", ".join(sorted(f"{key}: {item}" for key, item in pairs(each(content)))) + "}"
        case "g:Path":
            return f"path[{', '.join(each(content['objects']['@value']))}]"
        case "g:Vertex":
            return f"v[{show(content['id'])}]"
        case "g:Edge":
            return f"e[{show(content['id'])}]"
        case "g:VertexProperty":
            return f"vp[{content['label']}={show(content['value'])}]"
        case "g:Property":
            return f"p[{content['key']}={show(content['value'])}]"
        case "g:T" | "g:Direction":
            return f"{kind[2:]}.{content}"
        case "g:UUID":
            return f"uuid[{content}]"
        case "gx:OffsetDateTime":
            return f"date[{datetime.fromisoformat(content).isoformat()}]"
    raise ValueError(f"no notation for {kind}")
