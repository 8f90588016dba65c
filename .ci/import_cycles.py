#!/usr/bin/env python3
"""Fails if two modules side by side in a crate import each other, directly or through others."""

import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

Module = tuple[str, ...]


def expand(tree: str) -> Iterator[list[str]]:
    """The paths of a `use` tree such as `a::{b, c::{d, e}}`."""
    while inner := re.search(r"([\w:]*)\{([^{}]*)\}", tree):
        members = ",".join(inner[1] + member.strip() for member in inner[2].split(",") if member.strip())
        tree = tree[: inner.start()] + members + tree[inner.end() :]
    for path in tree.split(","):
        yield path.split(" as ")[0].strip().split("::")


def imports(file: Path) -> list[list[str]]:
    code = re.sub(r"//.*", "", file.read_text().split("#[cfg(test)]\nmod tests {")[0])
    used = [path for tree in re.findall(r"\buse ([^;]+);", code) for path in expand(tree)]
    inline = re.findall(r"(?<!\(in )\b((?:crate|super)(?:::\w+)+)", re.sub(r"\buse [^;]+;", "", code))
    return used + [path.split("::") for path in inline]


def resolve(start: Module, path: list[str], modules: dict[Module, list[list[str]]]) -> Module:
    """The module that defines what `path` names, following re-exports."""
    at = start
    for name in path:
        if name in ("crate", "super"):
            at = () if name == "crate" else at[:-1]
        elif (*at, name) in modules:
            at = (*at, name)
        else:
            passed_on = [other for other in modules[at] if other[-1] == name and (at, other) != (start, path)]
            return resolve(at, passed_on[0], modules) if passed_on and at != start else at
    return at


def find_cycle(source: Path) -> list[Module] | None:
    modules: dict[Module, list[list[str]]] = {}
    for file in source.rglob("*.rs"):
        parts = file.relative_to(source).with_suffix("").parts
        if parts[-1] not in ("tests", "main"):
            modules[parts[:-1] if parts[-1] in ("mod", "lib") else parts] = imports(file)
    graph: TopologicalSorter[Module] = TopologicalSorter()
    for module, paths in modules.items():
        for target in {resolve(module, path, modules) for path in paths}:
            parting = [depth for depth, (own, other) in enumerate(zip(module, target, strict=False), 1) if own != other]
            if parting:
                graph.add(module[: parting[0]], target[: parting[0]])
    try:
        graph.prepare()
    except CycleError as error:
        return list(reversed(error.args[1]))
    return None


def main() -> None:
    cycles = {source: find_cycle(source) for source in sorted(Path("daemon").glob("**/src"))}
    for source, cycle in cycles.items():
        if cycle:
            print(f"{source}: {' -> '.join('::'.join(module) for module in cycle)}", file=sys.stderr)
    sys.exit(any(cycles.values()))


if __name__ == "__main__":
    main()
