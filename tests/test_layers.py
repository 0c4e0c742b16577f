"""Imports point only towards earlier layers."""

import ast
from importlib import import_module
from pathlib import Path

import pytest

import trussfe

ROOT = Path(trussfe.__file__).parent
LAYERS = [
    "model",
    "actions",
    "compiler",
    "solver",
    "trusses",
    "fabrication",
    "methods",
    "design",
    "reliability",
    "validation",
    "io",
    "plot",
    "report",
    "cli",
]
BASE = {"errors", "limits", "code_pages", "decoding", "backups", "disk", "_lazy", "_version"}


def imported(node):
    """The parts of trussfe that a syntax tree imports when it runs."""
    if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
        return
    if isinstance(node, ast.Import | ast.ImportFrom):
        assert not getattr(node, "level", 0), "imports are absolute"
        for alias in node.names:
            top, *rest = f"{getattr(node, 'module', '')}.{alias.name}".strip(".").split(".")
            if top == "trussfe":
                yield rest[0] if rest else "the top level"
    for child in ast.iter_child_nodes(node):
        yield from imported(child)


@pytest.mark.parametrize("layer", LAYERS[:-1])
def test_a_layer_imports_no_later_one(layer):
    found = {name for path in (ROOT / layer).rglob("*.py") for name in imported(ast.parse(path.read_text("utf-8")))}
    assert found
    assert found <= BASE | set(LAYERS[: LAYERS.index(layer) + 1])


def test_every_package_is_a_layer():
    assert {path.parent.name for path in ROOT.glob("*/__init__.py")} == set(LAYERS)


@pytest.mark.parametrize("package", ["", ".plot", ".methods", ".design", ".reliability", ".validation"])
def test_every_public_name_loads_and_is_documented(package):
    module = import_module(f"trussfe{package}")
    assert [name for name in module.__all__ if not getattr(module, name).__doc__] == []
