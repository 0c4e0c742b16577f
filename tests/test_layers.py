"""Imports point only towards earlier layers, and never go round in a circle."""

import ast
from graphlib import CycleError, TopologicalSorter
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
    "editor",
    "cli",
]
BASE = {"errors", "limits", "code_pages", "decoding", "backups", "disk", "keywords", "_lazy", "_version"}


def imported_names(node):
    """The dotted names that a syntax tree imports when it runs, those inside functions too."""
    if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
        return
    if isinstance(node, ast.Import | ast.ImportFrom):
        assert not getattr(node, "level", 0), "imports are absolute"
        for alias in node.names:
            yield f"{getattr(node, 'module', '')}.{alias.name}".strip(".")
    for child in ast.iter_child_nodes(node):
        yield from imported_names(child)


def imported(tree):
    """The parts of trussfe among them."""
    for name in imported_names(tree):
        top, *rest = name.split(".")
        if top == "trussfe":
            yield rest[0] if rest else "the top level"


def import_circle(package):
    """The modules of a circle of imports in a package's folder, or none."""
    paths = {
        ".".join(path.relative_to(package.parent).with_suffix("").parts).removesuffix(".__init__"): path
        for path in package.rglob("*.py")
    }
    imports = {}
    for module, path in paths.items():
        names = imported_names(ast.parse(path.read_text("utf-8")))
        imports[module] = {name if name in paths else name.rpartition(".")[0] for name in names}
    try:
        TopologicalSorter(imports).prepare()
    except CycleError as error:
        return set(error.args[1])
    return set()


@pytest.mark.parametrize("last", ["from p import a", "import p.a", "def f():\n    from p.a import x"])
def test_a_circle_is_found_however_it_is_closed(tmp_path, last):
    package = tmp_path / "p"
    (package / "b").mkdir(parents=True)
    (package / "a.py").write_text("from p.b import y")
    (package / "b" / "__init__.py").write_text("from p.b.c import y")
    (package / "b" / "c.py").write_text("if TYPE_CHECKING:\n    import p.a")
    assert import_circle(package) == set()
    (package / "b" / "c.py").write_text(last)
    assert import_circle(package) == {"p.a", "p.b", "p.b.c"}


def test_no_modules_import_each_other_in_a_circle():
    assert import_circle(ROOT) == set()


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
