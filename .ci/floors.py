"""Holds the library's imports against the floors in docs/architecture.md.

A top-level module may import only from lower floors. Inside a folder, the files may not import
each other in a circle. Unit tests and doc comments are left out.
"""

import graphlib
import os
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
NOT_PRODUCT = {"bin", "fuzzing", "test_data", "test_link", "tests"}

Name = tuple[str, ...]


def documented_floors() -> dict[str, int]:
    page = (ROOT / "docs/architecture.md").read_text()
    rows = re.findall(r"^\| (\d+) \| (.*?) \|", page, re.MULTILINE)
    return {
        name: int(floor) for floor, row in rows for name in re.findall(r"`(\w+)", row)
    }


def sources() -> dict[Name, str]:
    """Each module's code, without comments and unit tests."""
    modules = {}
    for file in (ROOT / "src").rglob("*.rs"):
        parts = file.relative_to(ROOT / "src").with_suffix("").parts
        if NOT_PRODUCT.isdisjoint(parts):
            code = file.read_text().split("#[cfg(test)]\nmod tests {")[0]
            module = parts[:-1] if parts[-1] in ("mod", "lib") else parts
            modules[module] = re.sub(r"//.*", "", code)
    return modules


def paths(code: str) -> Iterator[Name]:
    """Every path in the code, with the braces of `use` spread out."""
    group = re.compile(r"((?:\w+::)+)\{([^{}]*)\}")

    def spread(match: re.Match[str]) -> str:
        return ",".join(match[1] + item.strip() for item in match[2].split(","))

    while group.search(code):
        code = group.sub(spread, code)
    return (tuple(path.split("::")) for path in re.findall(r"\w+(?:::\w+)+", code))


def resolve(path: Name, module: Name, modules: dict[Name, str]) -> Name:
    """The module that defines what `path` names in `module`, past any re-exports."""
    for part in path:
        if part == "crate":
            module = ()
        elif part == "super":
            module = module[:-1]
        elif (*module, part) in modules:
            module = (*module, part)
        else:
            for use in re.findall(r"\buse ([^;]+);", modules.get(module, "")):
                for source in paths(use):
                    if source[-1] == part and (*module, source[0]) in modules:
                        return resolve(source, module, modules)
            break
    return module


def imports(modules: dict[Name, str]) -> dict[Name, set[Name]]:
    """For each file or folder, those beside it that it imports from."""
    graph: dict[Name, set[Name]] = defaultdict(set)
    for module, code in modules.items():
        for path in paths(code):
            if path[0] in ("crate", "super"):
                target = resolve(path, module, modules)
                depth = len(os.path.commonprefix([module, target]))
                if depth < min(len(module), len(target)):
                    graph[module[: depth + 1]].add(target[: depth + 1])
    return graph


def faults() -> Iterator[str]:
    modules, floors = sources(), documented_floors()
    graph = imports(modules)
    top = {module[0] for module in modules if module}
    for name in sorted((top ^ floors.keys()) - NOT_PRODUCT):
        yield f"{name} is not both in src/ and in the table of floors"
    for name in sorted(top & floors.keys()):
        for (target,) in sorted(graph[(name,)]):
            if floors.get(target, 0) >= floors[name]:
                yield f"{name} imports {target}, which is not on a lower floor"
    while True:
        try:
            graphlib.TopologicalSorter(graph).prepare()
            return
        except graphlib.CycleError as error:
            circle = error.args[1][::-1]
            yield "a circle: " + " imports ".join("/".join(name) for name in circle)
            graph[circle[0]].remove(circle[1])


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or None)
