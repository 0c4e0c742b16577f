"""How plainly a package's code reads, counted from its syntax trees.

    python benchmarks/style.py [FOLDER] [--list PACKAGE]

Three things are counted, per 1000 lines:

- Unrelated things assigned on one line: `a, b = x, y`. It is one thought if the values are a swap, or come from one
  source in the same way, such as `x, y = p[0], p[1]`, or if the names are `cos, sin`. The form alone cannot tell
  meaning, so this count is an estimate.
- Each use of `Any`, other than its import.
- Another object's private attribute: `other._name`. The methods of named tuples are public in spite of their names,
  and so is, within one file, what a class of that file defines.
"""

import argparse
import ast
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import NamedTuple

PACKED = "packed"
ANY = "Any"
PRIVATE = "private"
KINDS = (PACKED, ANY, PRIVATE)
_NAMED_TUPLE = {"_replace", "_asdict", "_fields", "_field_defaults", "_make"}
_TOP_LEVEL = "(top)"


class Place(NamedTuple):
    line: int
    kind: str


class Source(NamedTuple):
    path: Path
    lines: list[str]
    places: list[Place]


def _form(value: ast.expr) -> list[str]:
    """An expression's operations, without the names and numbers that they work on."""
    return [type(node).__name__ for node in ast.walk(value)]


def _names(value: ast.expr) -> set[str]:
    return {node.id for node in ast.walk(value) if isinstance(node, ast.Name)}


def is_packed(assignment: ast.Assign) -> bool:
    target = assignment.targets[0]
    if not isinstance(target, ast.Tuple) or not isinstance(assignment.value, ast.Tuple):
        return False
    values = assignment.value.elts
    targets = sorted(map(ast.unparse, target.elts))
    if targets in (sorted(map(ast.unparse, values)), ["cos", "sin"]):
        return False
    same_form = all(_form(value) == _form(values[0]) for value in values)
    same_source = set.intersection(*map(_names, values))
    return not (same_form and same_source)


def _defined_by_classes(tree: ast.Module) -> set[str]:
    defined = set()
    for class_ in (node for node in ast.walk(tree) if isinstance(node, ast.ClassDef)):
        for statement in class_.body:
            if isinstance(statement, ast.FunctionDef):
                defined.add(statement.name)
            elif isinstance(statement, ast.AnnAssign):
                defined.add(ast.unparse(statement.target))
        for node in ast.walk(class_):
            if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store) and _is_own(node):
                defined.add(node.attr)
    return defined


def _is_own(attribute: ast.Attribute) -> bool:
    return ast.unparse(attribute.value) in ("self", "cls", "super()")


def places(tree: ast.Module) -> Iterator[Place]:
    allowed = _NAMED_TUPLE | _defined_by_classes(tree)
    for node in ast.walk(tree):
        if isinstance(node, ast.Assign) and is_packed(node):
            yield Place(node.lineno, PACKED)
        elif isinstance(node, ast.Name) and node.id == "Any":
            yield Place(node.lineno, ANY)
        elif isinstance(node, ast.Attribute):
            private = node.attr.startswith("_") and not node.attr.endswith("__")
            if node.attr == "Any":
                yield Place(node.lineno, ANY)
            elif private and node.attr not in allowed and not _is_own(node):
                yield Place(node.lineno, PRIVATE)


def read(folder: Path) -> dict[str, list[Source]]:
    """The files under `folder`, by package."""
    packages = defaultdict(list)
    for path in sorted(folder.rglob("*.py")):
        text = path.read_text("utf-8")
        parts = path.relative_to(folder).parts
        package = parts[0] if len(parts) > 1 else _TOP_LEVEL
        packages[package].append(Source(path, text.splitlines(), sorted(places(ast.parse(text)))))
    return packages


def _row(name: str, sources: list[Source]) -> str:
    lengths = [len(source.lines) for source in sources]
    counts = Counter(place.kind for source in sources for place in source.places)
    rates = "".join(f"{1000 * counts[kind] / max(sum(lengths), 1):9.1f}" for kind in KINDS)
    return f"{name:14}{sum(lengths):7}{rates}{median(lengths):13.0f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path, default=Path(__file__).parents[1] / "trussfe")
    parser.add_argument("--list", metavar="PACKAGE", help="list the places in one package")
    options = parser.parse_args()
    packages = read(options.folder)
    if not packages:
        parser.error(f"{options.folder} holds no Python files")
    if options.list:
        if options.list not in packages:
            parser.error(f"there is no package {options.list!r}; choose from {', '.join(packages)}")
        for source in packages[options.list]:
            for place in source.places:
                print(f"{source.path}:{place.line}: {place.kind}: {source.lines[place.line - 1].strip()}")
        return
    print(f"{'per 1000 lines':14}{'lines':>7}{''.join(f'{kind:>9}' for kind in KINDS)}{'median file':>13}")
    for name, sources in packages.items():
        print(_row(name, sources))
    print(_row("all", [source for sources in packages.values() for source in sources]))


if __name__ == "__main__":
    main()
