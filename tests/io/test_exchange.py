"""Meshes that the real gmsh writes, drawings that ezdxf writes, and VTU files that the real vtk reads."""

import ezdxf
import numpy as np
import pytest

import trussfe
from tests.frames import beam, truss

SIZES = {"rafters": {"b": 45, "h": 195}, "tie": {"b": 45, "h": 120, "material": "C30"}}


def lengths(model):
    found = dict.fromkeys(model.sections, 0)
    for name, member in model.members.items():
        found[member.section] += model.length(name)
    return found


@pytest.fixture
def gmsh():
    module = pytest.importorskip("gmsh", exc_type=(ImportError, OSError))
    module.initialize(readConfigFiles=False, interruptible=False)
    module.option.setNumber("General.Terminal", 0)
    yield module
    module.finalize()


def triangle(gmsh, path, z=0, surface=False, **options):
    geo = gmsh.model.geo
    points = [geo.addPoint(*point, 1.0) for point in ((0, 0, 0), (4, 3, z), (8, 0, 0))]
    lines = [geo.addLine(points[i], points[(i + 1) % 3]) for i in range(3)]
    faces = [geo.addPlaneSurface([geo.addCurveLoop(lines)])] if surface else []
    geo.synchronize()
    gmsh.model.addPhysicalGroup(1, lines[:2], name="rafters")
    gmsh.model.addPhysicalGroup(1, lines[2:], name="tie")
    if surface:
        gmsh.model.addPhysicalGroup(2, faces, name="gable")
    for name, value in options.items():
        gmsh.option.setNumber(f"Mesh.{name}", value)
    gmsh.model.mesh.generate(2 if surface else 1)
    gmsh.write(str(path))
    return path


@pytest.mark.parametrize(
    ("name", "options"),
    [("a.msh", {}), ("a.msh", {"Binary": 1}), ("a.msh", {"MshFileVersion": 2.2}), ("a.inp", {})],
)
def test_groups_become_sections(name, options, gmsh, tmp_path):
    model = trussfe.read_geometry(triangle(gmsh, tmp_path / name, **options), unit="m", sections=SIZES)
    assert lengths(model) == pytest.approx({"rafters": 10_000, "tie": 8000})
    assert (len(model.nodes), model.sections["tie"].material) == (len(model.members), "C30")


@pytest.mark.parametrize("name", ["a.msh", "a.inp"])
def test_what_is_dropped_is_reported(name, gmsh, cli, tmp_path):
    run = cli("convert", triangle(gmsh, tmp_path / name, surface=True, ElementOrder=2), tmp_path / "a.toml")
    assert all(words in run.err for words in ("6 cell", "inner node", "placeholder size", "is 8 mm across"))
    assert lengths(trussfe.load(tmp_path / "a.toml")) == pytest.approx({"rafters": 10, "tie": 8})


def test_a_mesh_out_of_the_plane(gmsh, tmp_path):
    with pytest.raises(trussfe.InputError, match="out of the x-y plane"):
        trussfe.read_geometry(triangle(gmsh, tmp_path / "a.msh", z=0.5))


@pytest.mark.parametrize("ending", [".msh", ".inp", ".vtu", ".vtk", ".dxf", ".step"])
@pytest.mark.parametrize("content", ["", "nonsense\n"])
def test_an_empty_or_damaged_file(ending, content, cli, tmp_path):
    (tmp_path / f"a{ending}").write_text(content)
    run = cli("convert", tmp_path / f"a{ending}", tmp_path / "a.toml")
    assert (run.status, (tmp_path / "a.toml").exists()) == (2, False)
    assert f"a{ending}" in run.err


def test_vtk_reads_the_results(tmp_path):
    vtk = pytest.importorskip("vtkmodules.vtkIOXML", exc_type=ImportError)
    from vtkmodules.util.numpy_support import vtk_to_numpy

    model, name = beam(10), 'snø <"&>'
    model.add_line_load("ab", -1, case=name)
    trussfe.export(model.solve(), tmp_path / "r.vtu")
    reader = vtk.vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(tmp_path / "r.vtu"))
    reader.Update()
    grid = reader.GetOutput()
    x = vtk_to_numpy(grid.GetPoints().GetData())[:, 0]
    moment, moved = (vtk_to_numpy(grid.GetPointData().GetArray(f"{name} {key}")) for key in ("M", "displacement"))
    assert grid.GetNumberOfCells() == len(x) - 1 > 4
    assert moment == pytest.approx(x * (10 - x) / 2)
    assert moved[:, 1] == pytest.approx(-x * (1000 - 20 * x**2 + x**3) / (24 * 8000))


@pytest.mark.parametrize("ending", [".dxf", ".vtu"])
@pytest.mark.filterwarnings("ignore::trussfe.TrussWarning")
def test_a_truss_goes_out_and_comes_back(ending, tmp_path):
    model = truss("howe").model()
    trussfe.export(model, tmp_path / f"a{ending}")
    back = trussfe.read_geometry(tmp_path / f"a{ending}")
    assert np.array(sorted(back.nodes.values())) == pytest.approx(np.array(sorted(model.nodes.values())))
    assert sorted(lengths(back).values()) == pytest.approx(sorted(lengths(model).values()))


def drawing(path, units=6, gap=0.0004):
    """In metres: a polyline for the rafters, and a post that stops `gap` short of the ridge and of the tie."""
    document = ezdxf.new(units=units)
    space = document.modelspace()
    space.add_lwpolyline([(0, 0), (4, 3), (8, 0)], dxfattribs={"layer": "rafters"})
    space.add_line((0, gap), (8, gap), {"layer": "tie"})
    space.add_line((4, 2 * gap), (4, 3 - gap), {"layer": "tie"})
    space.add_circle((4, 3), 0.1)
    document.saveas(path)
    return path


def test_a_drawing_is_scaled_merged_and_split(tmp_path):
    with pytest.warns(trussfe.TrussWarning, match="left out 1 × CIRCLE"):
        model = trussfe.read_geometry(drawing(tmp_path / "a.dxf"), sections=SIZES)
    assert (len(model.nodes), len(model.members)) == (4, 5)
    assert lengths(model) == pytest.approx({"rafters": 10_000, "tie": 11_000}, abs=1)


def test_a_near_miss_and_a_missing_unit(cli, tmp_path):
    assert "raise the tolerance" in cli("convert", drawing(tmp_path / "a.dxf", gap=0.005), tmp_path / "a.toml").err
    assert "4 nodes" in cli("convert", tmp_path / "a.dxf", tmp_path / "b.toml", "--tolerance", "10").err
    assert "does not say its unit" in cli("convert", drawing(tmp_path / "a.dxf", units=0), tmp_path / "c.toml").err
