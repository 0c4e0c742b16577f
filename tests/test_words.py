"""Each docstring's first sentence stands alone, and no public class name means two things."""

import ast
import re
from collections import defaultdict
from functools import cache
from pathlib import Path

import pytest

import trussfe

ROOT = Path(trussfe.__file__).parent
LEANING = re.compile(
    r"(It|Its|Of|With|Without|Those|These|That|They|Their|This|For|By|In|From|As|So|Also|And|Or|But|If|Unless|Each|Both"
    r"|Only|Nothing|None)(?![\w-])|`"
)
"""The openings of a sentence that leans on the name above it."""
GENERATED = "keywords.py"
"""The file whose docstrings are the keys' help, which is written to follow a key's name."""


@cache
def trees():
    return {path.relative_to(ROOT).as_posix(): ast.parse(path.read_text("utf-8")) for path in ROOT.rglob("*.py")}


def leaning_docstrings(tree):
    """The line and the opening of each such docstring of a module, class, function or attribute."""
    for node in ast.walk(tree):
        text = getattr(node.value, "value", None) if isinstance(node, ast.Expr) else None
        if isinstance(text, str) and LEANING.match(text.strip()):
            yield node.lineno, text.strip()[:50]


def shared_class_names(modules):
    """The modules that define each public class name, where there is more than one."""
    homes = defaultdict(list)
    for module, tree in modules.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
                homes[node.name].append(module)
    return {name: found for name, found in homes.items() if len(found) > 1}


@pytest.mark.parametrize("place", ['"""{}"""', 'class A:\n """{}"""', 'def f():\n """{}"""', 'x = 1\n""" {}"""'])
def test_a_leaning_docstring_is_found_wherever_it_stands(place):
    texts = ["In mm.", "It's free.", "`q` is upwards.", "In-plane buckling.", "Items by name.", "The span, in mm."]
    assert [text for text in texts if list(leaning_docstrings(ast.parse(place.format(text))))] == texts[:3]


def test_every_docstring_stands_alone():
    written = {module: tree for module, tree in trees().items() if module != GENERATED}
    found = [f"{module}:{line}: {text}" for module, tree in written.items() for line, text in leaning_docstrings(tree)]
    assert not found, "\n".join(sorted(found))


def test_a_class_name_with_two_homes_is_found():
    tree = ast.parse("class Bay: ...\nclass _End: ...")
    assert shared_class_names({"a": tree, "b": tree, "c": ast.parse("class Web: ...")}) == {"Bay": ["a", "b"]}


def test_no_two_public_classes_share_a_name():
    assert shared_class_names(trees()) == {}
