"""Checks that includes point one way: each folder may use only itself and what the table allows it."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

LOWER_LAYERS = ("base/", "conf/", "storage/", "net/", "parser/")

# The longest key that a path begins with is its layer. An allowed name may be a folder or a single header.
ALLOWED: dict[str, tuple[str, ...]] = {
    "base/": (),
    "conf/": ("base/",),
    "storage/": ("base/", "conf/"),
    "net/": ("base/", "conf/"),
    "parser/": ("base/", "conf/", "storage/graph.h", "storage/index.h"),  # the catalog: names, counts and indexes
    "runtime/": LOWER_LAYERS,
    "experts/": (*LOWER_LAYERS, "runtime/"),
    "frontend/": (*LOWER_LAYERS, "runtime/", "experts/"),
    "frontend/tendril.h": (),
    "frontend/program/": ("base/", "conf/", "frontend/tendril.h"),
}

INCLUDE = re.compile(r'\s*#\s*include\s*([<"])([^>"]+)[>"]')


def layer_of(path: str) -> str | None:
    return max((layer for layer in ALLOWED if path.startswith(layer)), key=len, default=None)


def fault(layer: str, opener: str, header: str) -> str | None:
    if ".." in header.split("/") or (opener == '"' and not layer_of(header)):
        return f"name {header} by its path from the project's root, in one of its layers"
    if layer_of(header) not in (None, layer) and not header.startswith(ALLOWED[layer]):
        is_system_header = opener == "<" and not Path(header).exists()
        is_public = layer == "frontend/" and header == "frontend/tendril.h"
        return None if is_system_header or is_public else f"{layer} may not include {header}"
    return None


def faults(path: Path) -> Iterator[str]:
    layer = layer_of(path.as_posix())
    if not layer:
        return
    for number, line in enumerate(path.read_text().split("\n"), start=1):
        if (include := INCLUDE.match(line)) and (message := fault(layer, include[1], include[2])):
            yield f"{path}:{number}: {message}"


def main() -> int:
    found = [message for name in sys.argv[1:] for message in faults(Path(name))]
    for message in found:
        print(message)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
