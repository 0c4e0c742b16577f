"""Imports point only towards earlier layers, and never go round in a circle."""

import ast
from graphlib import CycleError, TopologicalSorter
from importlib import import_module
from pathlib import Path

import pytest

import trussfe

ROOT = Path(trussfe.__file__).parent
LAYERS = [
    "base",
    "model",
    "actions",
    "compiler",
    "solver",
    "trusses",
    "fabrication",
    "design",
    "reliability",
    "declarations",
    "methods",
    "validation",
    "io",
    "plot",
    "report",
    "editor",
    "cli",
]
BASE = {"errors", "limits", "code_pages", "decoding", "backups", "disk", "plain_data", "data_files", "keywords"}
BASE |= {"_lazy", "_version"}
RANKED_APART = {"trussfe.methods.riberholt1984.peak_strength": "design"}
"""Riberholt's k_fm is also a rule of the CIB code."""
CONVENIENCES = {
    "Model.combinations",
    "Model.from_dict",
    "Model.save",
    "Model.set_roof",
    "Model.solve",
    "Model.stiffness_matrix",
    "Order.write",
    "Truss.save",
}
"""The public methods that may call on a later layer, besides every `_repr_html_`."""
LOADS_LIBRARIES = {"_optional"}
"""The functions that are given the name of another library to import."""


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


def rank(name):
    """The place in `LAYERS` of a dotted name in trussfe. A name of the top level ranks with the last."""
    part = f"{name}.".split(".")[1]
    layer = next((layer for module, layer in RANKED_APART.items() if f"{name}.".startswith(f"{module}.")), part)
    return 0 if layer in BASE else LAYERS.index(layer) if layer in LAYERS else len(LAYERS) - 1


def late_imports(node, scope=()):
    """Each call of `late` or `import_module`: the function that holds it, and as much of the name as is written out."""
    if isinstance(node, ast.alias) and node.name in ("late", "import_module"):
        assert not node.asname, "an alias would hide the calls"
    if isinstance(node, ast.ClassDef | ast.FunctionDef):
        scope = (*scope, node.name)
    called = ast.unparse(node.func).rpartition(".")[2] if isinstance(node, ast.Call) else ""
    if called in ("late", "import_module", "__import__"):
        start = node.args[0].values[0] if isinstance(node.args[0], ast.JoinedStr) else node.args[0]
        if isinstance(start, ast.Constant):
            yield ".".join(scope), f"trussfe.{start.value}" if called == "late" else start.value
        else:
            yield ".".join(scope), "trussfe"
    for child in ast.iter_child_nodes(node):
        yield from late_imports(child, scope)


def against_the_layers(module, source):
    """What a module takes from later layers, other than in the public conveniences."""
    tree = ast.parse(source)
    names = list(imported_names(tree))
    for function, name in late_imports(tree):
        if function not in CONVENIENCES | LOADS_LIBRARIES and not function.endswith("._repr_html_"):
            names.append(name)
    return [name for name in names if name.split(".")[0] == "trussfe" and rank(name) > rank(module)]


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


@pytest.mark.parametrize(
    ("line", "found"),
    [
        ("from trussfe.io.files import save", ["trussfe.io.files.save"]),
        ("from trussfe import Model", ["trussfe.Model"]),
        ("late('io.files')", ["trussfe.io.files"]),
        ("_lazy.late(f'io.{name}')", ["trussfe.io."]),
        ("late(name)", ["trussfe"]),
        ("importlib.import_module('trussfe.io.files')", ["trussfe.io.files"]),
        ("late('model.document')", []),
        ("import_module('scipy')", []),
    ],
)
def test_a_step_against_the_layers_is_found_however_it_is_taken(line, found):
    assert against_the_layers("trussfe.model.frame", f"class Model:\n def length(self): {line}") == found
    in_convenience = against_the_layers("trussfe.model.frame", f"class Model:\n def save(self): {line}")
    assert in_convenience == (found if line.startswith("from") else [])


def sources():
    """The text of each module, apart from the top level's own and `_lazy`, which loads whatever it is asked for."""
    paths = {".".join(path.relative_to(ROOT.parent).with_suffix("").parts): path for path in ROOT.rglob("*.py")}
    apart = ("trussfe.__init__", "trussfe.__main__", "trussfe._lazy")
    return {module: path.read_text("utf-8") for module, path in paths.items() if module not in apart}


def test_no_module_imports_a_later_layer():
    found = {module: names for module, source in sources().items() if (names := against_the_layers(module, source))}
    assert found == {}


def test_every_declared_convenience_is_needed():
    used = {function for source in sources().values() for function, _ in late_imports(ast.parse(source))}
    assert used >= CONVENIENCES | LOADS_LIBRARIES


def test_every_module_has_a_layer():
    assert {module.split(".")[1] for module in sources()} | {"base", "_lazy"} == set(LAYERS) | BASE


@pytest.mark.parametrize("package", ["", ".plot", ".methods", ".design", ".reliability", ".validation"])
def test_every_public_name_loads_and_is_documented(package):
    module = import_module(f"trussfe{package}")
    assert [name for name in module.__all__ if not getattr(module, name).__doc__] == []
