"""Checks the imports of the library and of the command.

A top-level module of the library may import only from the layers below its own, which
docs/architecture.md lists. In both crates and at any depth, the files and folders of one folder may
not import each other in a circle. They may all use what the folder's own `mod.rs` defines. Unit
tests and comments are left out.
"""

import graphlib
import os
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
NOT_PRODUCT = {
    "bin",
    "fuzzing",
    "golden_tests",
    "test_arrays",
    "test_data",
    "test_link",
    "tests",
}

Name = tuple[str, ...]
Graph = dict[Name, set[Name]]


def documented_layers() -> dict[str, int]:
    page = (ROOT / "docs/architecture.md").read_text()
    rows = re.findall(r"^\| (\d+) \| (.*?) \|", page, re.MULTILINE)
    return {
        name: int(layer) for layer, row in rows for name in re.findall(r"`(\w+)", row)
    }


def sources(crate: Path) -> dict[Name, str]:
    """Each module's code, without comments and unit tests."""
    modules = {}
    for file in crate.rglob("*.rs"):
        parts = file.relative_to(crate).with_suffix("").parts
        if NOT_PRODUCT.isdisjoint(parts):
            code = file.read_text().split("#[cfg(test)]\nmod tests {")[0]
            module = parts[:-1] if parts[-1] in ("mod", "lib", "main") else parts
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


def is_local(path: Name, module: Name, modules: dict[Name, str]) -> bool:
    return path[0] in ("crate", "super", "self") or (*module, path[0]) in modules


def resolve(path: Name, module: Name, modules: dict[Name, str]) -> Name:
    """The module that defines what `path` names in `module`, past any re-exports."""
    for part in path:
        if part == "crate":
            module = ()
        elif part == "super":
            module = module[:-1]
        elif (*module, part) in modules:
            module = (*module, part)
        elif part != "self":
            for use in re.findall(r"\buse ([^;]+);", modules.get(module, "")):
                for source in paths(use):
                    if source[-1] == part and is_local(source, module, modules):
                        return resolve(source, module, modules)
            break
    return module


def imports(modules: dict[Name, str]) -> Graph:
    """For each file or folder, those beside it that it imports from."""
    graph: Graph = defaultdict(set)
    for module, code in modules.items():
        for path in paths(code):
            if is_local(path, module, modules):
                target = resolve(path, module, modules)
                depth = len(os.path.commonprefix([module, target]))
                if depth < min(len(module), len(target)):
                    graph[module[: depth + 1]].add(target[: depth + 1])
    return graph


def circles(graph: Graph) -> Iterator[str]:
    while True:
        try:
            graphlib.TopologicalSorter(graph).prepare()
            return
        except graphlib.CycleError as error:
            circle = error.args[1][::-1]
            yield "a circle: " + " imports ".join("/".join(name) for name in circle)
            graph[circle[0]].remove(circle[1])


def layer_faults(modules: dict[Name, str], graph: Graph) -> Iterator[str]:
    layers = documented_layers()
    top = {module[0] for module in modules if module}
    for name in sorted((top ^ layers.keys()) - NOT_PRODUCT):
        yield f"{name} is not both in src/ and in the table of layers"
    for name in sorted(top & layers.keys()):
        for (target,) in sorted(graph[(name,)]):
            if layers.get(target, 0) >= layers[name]:
                yield f"{name} imports {target}, which is not in a lower layer"


def faults() -> Iterator[str]:
    library, command = sources(ROOT / "src"), sources(ROOT / "src/bin/surprisal")
    yield from layer_faults(library, imports(library))
    yield from circles(imports(library))
    yield from (f"in the command, {circle}" for circle in circles(imports(command)))


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or None)
