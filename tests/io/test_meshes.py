"""Meshes are read whole. The real gmsh and vtk write them, in each of their forms."""

import pytest

import trussfe
from tests.io.test_drawings import FILES, read, segments
from tests.io.test_exchange import gmsh, lengths, triangle  # noqa: F401

TRIANGLE = [[[0, 0], [2000, 1000]], [[0, 0], [4000, 0]], [[2000, 1000], [4000, 0]]]
NODES = "*NODE\n1,0,0\n2,4000,0\n3,2000,1000\n"


@pytest.mark.parametrize(
    ("name", "nodes", "sections"),
    [
        ("comment.inp", 3, ["all"] * 3),
        ("elset-twice.inp", 3, ["top", "top", "tie"]),
        ("pieces.vtu", 3, ["ungrouped"] * 2),
        ("save-all.msh", 7, ["top chord"] * 4 + ["pás"] * 3 + ["ungrouped"] * 4),
    ],
)
def test_meshes_are_read_whole(name, nodes, sections):
    model, _ = read(FILES / name)
    assert (len(model.nodes), [member.section for member in model.members.values()]) == (nodes, sections)


@pytest.mark.parametrize(("version", "binary"), [(2.2, 0), (2.2, 1), (4.0, 0), (4.1, 0), (4.1, 1)])
@pytest.mark.parametrize("save_all", [0, 1])
def test_gmsh_in_each_form(version, binary, save_all, gmsh, tmp_path):  # noqa: F811
    options = {"MshFileVersion": version, "Binary": binary, "SaveAll": save_all, "ElementOrder": 2}
    model, said = read(triangle(gmsh, tmp_path / "a.msh", surface=True, **options), unit="m")
    if save_all and version == 2.2:
        assert lengths(model) == pytest.approx({"ungrouped": 18_000})
        assert '"tie", which holds no line' in said
    else:
        assert lengths(model) == pytest.approx({"rafters": 10_000, "tie": 8000})
    assert "triangle6 cell" in said


def test_the_names_in_a_binary_mesh_follow_the_encoding_given(gmsh, cli, tmp_path):  # noqa: F811
    path = triangle(gmsh, tmp_path / "a.msh", Binary=1)
    path.write_bytes(path.read_bytes().replace(b'"tie"', '"пояс"'.encode("cp1251")))
    assert cli("convert", path, tmp_path / "a.toml", "--unit", "m", "--encoding", "cp1251").status == 0
    assert "пояс" in trussfe.load(tmp_path / "a.toml").sections


def test_abaqus_as_people_write_it(tmp_path):
    (tmp_path / "a.inp").write_text(
        "*Heading\n a roof\n*Part, name=P\n*node\n1, 0., 0.\n** the heel\n2, 4.D3\n*Node, nset=more\n"
        "3, 2000, 1000, 0\n9, 2000, 0\n\n*Element,\n type=B31, elset=All\n10, 1,\n3, 9\n12, 3, 2,\n"
        "*element, type=b22, elset=ALL\n30, 1, 9, 2\n*Elset, elset=left, generate\n10, 12, 2\n"
        '*elset, elset="top chord"\nLEFT,\n*End Part\n*Assembly\n*Instance, name=I, part=P\n*End Instance\n'
        "*Node\n1, 5, 5\n*End Assembly\n*Node Output\nU\n"
    )
    model, said = read(tmp_path / "a.inp")
    assert segments(model) == TRIANGLE
    assert [member.section for member in model.members.values()] == ["top chord", "top chord", "All"]
    assert "*NODE OUTPUT" in said


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a.inp", NODES + "*ELEMENT,TYPE=B21\n1,1,4\n", "point 4"),
        ("a.inp", NODES + "*ELEMENT,TYPE=B21\n1,1\n2,2,3\n", "element 1 does not have 2 nodes"),
        ("a.inp", NODES + "*NODE\n1,5,5\n", "given twice"),
        ("a.inp", NODES + "*ngen\n1,2\n", "NGEN"),
        ("a.inp", NODES + "*ELSET,ELSET=a,GENERATE\n1,99999999999\n", "limit"),
        ("a.msh", "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 9999999999 1 9\n", "limit"),
        ("a.msh", "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Elements\n9999999999\n", "limit"),
        ("a.vtk", "# vtk DataFile Version 4.2\n\nASCII\nDATASET POLYDATA\nPOINTS 9999999999 float\n", "limit"),
        ("a.vtu", (FILES / "pieces.vtu").read_text().replace('Points="2"', 'Points="600000"'), "limit"),
        ("a.vtu", (FILES / "pieces.vtu").read_text().replace(">0 1<", ">0 -1<"), "not there"),
    ],
)
def test_refusals(name, text, words, tmp_path):
    (tmp_path / name).write_text(text)
    with pytest.raises(trussfe.InputError, match=words):
        read(tmp_path / name)


@pytest.mark.parametrize("name", ["save-all.msh", "pieces.vtu"])
def test_a_file_that_is_cut_short(name, tmp_path):
    data = (FILES / name).read_bytes()
    for length in range(0, len(data) - 2, 13):
        (tmp_path / name).write_bytes(data[:length])
        with pytest.raises(trussfe.InputError):
            read(tmp_path / name)


@pytest.fixture
def grid():
    data = pytest.importorskip("vtkmodules.vtkCommonDataModel", exc_type=ImportError)
    from vtkmodules.vtkCommonCore import vtkIntArray, vtkPoints

    points = vtkPoints()
    for x, y in ((0, 0), (4000, 0), (2000, 1000)):
        points.InsertNextPoint(x, y, 0)
    grid = data.vtkUnstructuredGrid()
    grid.SetPoints(points)
    section = vtkIntArray()
    section.SetName("section")
    for kind, nodes, group in ((4, [0, 2, 1], 7), (5, [0, 1, 2], 0), (3, [0, 1], 8)):
        grid.InsertNextCell(kind, len(nodes), nodes)
        section.InsertNextValue(group)
    grid.GetCellData().AddArray(section)
    return grid


def check_grid(path):
    model, said = read(path)
    assert (segments(model), len(model.nodes)) == (TRIANGLE, 3)
    assert lengths(model) == pytest.approx({"group_7": 2000 * 5**0.5, "group_8": 4000})
    assert "1 × triangle cell" in said


@pytest.mark.parametrize("mode", ["Ascii", "Binary", "Appended", "Raw"])
@pytest.mark.parametrize("compressor", ["None", "ZLib", "LZMA"])
@pytest.mark.parametrize(("header", "order"), [(32, "LittleEndian"), (64, "BigEndian")])
def test_vtu_in_pieces(mode, compressor, header, order, grid, tmp_path):
    from vtkmodules.vtkFiltersParallel import vtkExtractUnstructuredGridPiece
    from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridWriter

    pieces = vtkExtractUnstructuredGridPiece()
    pieces.SetInputData(grid)
    writer = vtkXMLUnstructuredGridWriter()
    writer.SetInputConnection(pieces.GetOutputPort())
    writer.SetNumberOfPieces(3)
    writer.SetFileName(str(tmp_path / "a.vtu"))
    writer.SetEncodeAppendedData(mode != "Raw")
    writer.SetHeaderType(header)
    getattr(writer, f"SetDataModeTo{mode.replace('Raw', 'Appended')}")()
    getattr(writer, f"SetCompressorTypeTo{compressor}")()
    getattr(writer, f"SetByteOrderTo{order}")()
    writer.Write()
    assert (tmp_path / "a.vtu").read_bytes().count(b"<Piece") == 3
    check_grid(tmp_path / "a.vtu")


@pytest.mark.parametrize("version", [42, 51])
@pytest.mark.parametrize("form", ["ASCII", "Binary"])
def test_older_vtk_files(version, form, grid, tmp_path):
    from vtkmodules.vtkIOLegacy import vtkUnstructuredGridWriter

    grid.GetPoints().GetData().GetRange(-1)
    writer = vtkUnstructuredGridWriter()
    writer.SetInputData(grid)
    writer.SetFileName(str(tmp_path / "a.vtk"))
    writer.SetFileVersion(version)
    getattr(writer, f"SetFileTypeTo{form}")()
    writer.Write()
    check_grid(tmp_path / "a.vtk")
