"""A drawing gives what a CAD program shows, and says what it leaves out."""

import warnings
from pathlib import Path

import ezdxf
import numpy as np
import pytest
from ezdxf import xclip

import trussfe
from tests.frames import truss
from trussfe import limits
from trussfe.io.layers import read_sections

FILES = Path(__file__).parents[1] / "data" / "files"


def read(path, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        model = trussfe.read_geometry(path, **options)
    return model, "\n".join(str(warning.message) for warning in caught)


def segments(model):
    return sorted(sorted(np.round(model.ends(name), 5).tolist()) for name in model.members)


@pytest.fixture
def drawing():
    return ezdxf.new(units=4)


@pytest.fixture
def saved(drawing, tmp_path):
    def save_and_read():
        drawing.saveas(tmp_path / "a.dxf")
        return read(tmp_path / "a.dxf")

    return save_and_read


@pytest.mark.parametrize(
    ("name", "members", "sections", "words"),
    [
        ("invisible", 11, ["top", "bottom", "web"], "1 × invisible LINE"),
        ("spline-frame", 1, ["0"], "3 × point of a spline's frame"),
        ("xref", 1, ["0"], 'external reference "X"'),
        ("layer-case", 3, ["0", "Top"], "placeholder"),
        ("mm-in-inch-template", 11, ["top", "bottom", "web"], "203.2 m across, read in in"),
        ("outlines-cut", 17, ["0"], "look like the outlines"),
    ],
)
def test_drawings_that_mislead(name, members, sections, words):
    model, said = read(FILES / f"{name}.dxf")
    assert (len(model.members), list(model.sections)) == (members, sections)
    assert words in said
    assert ("outlines of timbers" in said) == (name == "outlines-cut")


def test_the_unit_size_and_parts_are_printed(drawing, saved, cli, tmp_path):
    run = cli("convert", FILES / "layer-case.dxf", tmp_path / "a.toml", "--section", "TOP=4.5x14.5 cm")
    assert "in mm: 4000 mm wide and 900 mm high, in 1 part" in run.err
    section = trussfe.load(tmp_path / "a.toml").sections["Top"]
    assert (section.b, section.h) == (45, 145)
    for y in (0, 2000):
        drawing.modelspace().add_line((0, y), (4000, y))
    assert "2 separate parts" in saved()[1]


@pytest.mark.parametrize(
    ("hide", "layer", "shown"),
    [
        ("freeze", "insert", {"other"}),
        ("off", "insert", {"other", "own"}),
        ("freeze", "own", {"other", "insert"}),
        ("off", "own", {"other", "insert"}),
        ("freeze", "0", {"other", "own", "insert"}),
    ],
)
def test_hidden_layers_and_nested_blocks(hide, layer, shown, drawing, saved):
    inner = drawing.blocks.new("inner")
    inner.add_line((0, 0), (2000, 900))
    inner.add_line((2000, 900), (4000, 0), {"layer": "OWN"})
    drawing.blocks.new("outer").add_blockref("inner", (0, 0))
    drawing.modelspace().add_blockref("outer", (0, 0), {"layer": "Insert"})
    drawing.modelspace().add_line((0, 0), (4000, 0), {"layer": "other"})
    drawing.layers.add("own")
    drawing.layers.add("insert")
    getattr(drawing.layers.get(layer), hide)()
    model, said = saved()
    assert set(model.sections) == shown
    assert (f'layer "{layer}"' in said) == (layer != "0")


@pytest.mark.parametrize("extrusion", [(0, 0, 1), (0, 0, -1)])
def test_arrays_and_mirrors_land_where_ezdxf_explodes_them(extrusion, drawing, saved):
    block = drawing.blocks.new("b", base_point=(30, 40))
    block.add_lwpolyline([(100, 0), (300, 200)], dxfattribs={"extrusion": (0, 0, -1)})
    block.add_polyline2d([(500, 0), (600, 300)], dxfattribs={"extrusion": (0, 0, -1)})
    placing = {"rotation": 25, "xscale": -2, "yscale": 1.5, "extrusion": extrusion}
    insert = drawing.modelspace().add_blockref("b", (700, 100), placing).grid((2, 3), (2000, 3000))
    lines = [line for copy in insert.multi_insert() for e in copy.virtual_entities() for line in e.virtual_entities()]
    expected = sorted(sorted(np.round([line.dxf.start.vec2, line.dxf.end.vec2], 5).tolist()) for line in lines)
    assert np.array(segments(saved()[0])) == pytest.approx(np.array(expected))


def test_a_clipped_block(drawing, saved):
    block = drawing.blocks.new("b")
    block.add_line((0, 0), (4000, 0))
    block.add_line((0, 900), (4000, 900))
    clip = xclip.XClip(drawing.modelspace().add_blockref("b", (100, 0), {"xscale": 2}))
    clip.set_block_clipping_path([(1000, -100), (3000, 100)])
    model, said = saved()
    assert segments(model) == [[[2100, 0], [6100, 0]]]
    assert "1 × clipped part of a line, 1 × line that is clipped away" in said
    clip.invert_clipping_path(ignore_acad_compatibility=True)
    assert segments(saved()[0]) == [[[100, 0], [2100, 0]], [[100, 900], [8100, 900]], [[6100, 0], [8100, 0]]]
    clip.disable_clipping()
    assert segments(saved()[0]) == [[[100, 0], [8100, 0]], [[100, 900], [8100, 900]]]


def test_arcs_and_paper_space_are_reported(drawing, saved):
    drawing.modelspace().add_lwpolyline([(0, 0, 0), (4000, 0, 0.5), (2000, 900, 0)], "xyb", close=True)
    drawing.modelspace().add_arc((0, 0), 500, 0, 90)
    drawing.paperspace().add_line((0, 0), (297, 0))
    model, said = saved()
    assert segments(model) == [[[0, 0], [2000, 900]], [[0, 0], [4000, 0]]]
    assert "1 × ARC in a polyline, 1 × ARC, 1 × entity in paper space" in said


@pytest.mark.parametrize("kind", ["howe", "fink"])
def test_centre_lines_are_told_from_outlines(kind, drawing, saved, tmp_path):
    trussfe.export(truss(kind).model(), tmp_path / "t.dxf")
    assert "outlines" not in read(tmp_path / "t.dxf")[1].replace(str(tmp_path), "")
    for outline in ezdxf.readfile(tmp_path / "t.dxf").query('LWPOLYLINE[layer=="trussfe-timber"]'):
        for edge in outline.virtual_entities():
            drawing.modelspace().add_line(edge.dxf.start, edge.dxf.end)
    assert "look like the outlines" in saved()[1]


def test_blocks_that_multiply_or_contain_themselves(drawing, saved):
    drawing.blocks.new("0").add_line((0, 0), (1, 0))
    for level in range(1, 4):
        drawing.blocks.new(str(level)).add_blockref(str(level - 1), (0, 0)).grid((100, 100), (5, 5))
    drawing.modelspace().add_blockref("3", (0, 0))
    with pytest.raises(trussfe.InputError, match="more than the limit"):
        saved()
    drawing.blocks.get("0").add_blockref("3", (0, 0))
    with pytest.raises(trussfe.InputError, match="contains itself"):
        saved()


@pytest.mark.parametrize("form", ["asc", "bin"])
@pytest.mark.parametrize("polyline", [False, True])
def test_too_many_entities_are_refused_unparsed(form, polyline, drawing, tmp_path, monkeypatch):
    if polyline:
        drawing.modelspace().add_lwpolyline([(x, 0) for x in range(30)])
    else:
        for x in range(30):
            drawing.modelspace().add_line((x, 0), (x, 1))
    drawing.saveas(tmp_path / "a.dxf", fmt=form)
    monkeypatch.setattr(limits, "MEMBERS", 29)
    monkeypatch.delattr(ezdxf.document.Drawing, "_load")
    with pytest.raises(trussfe.InputError, match="more than the limit of 29"):
        read(tmp_path / "a.dxf")


@pytest.mark.slow
@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
@pytest.mark.parametrize("form", ["asc", "bin", "crlf", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(("code_page", "layer"), [("cp1250", "pás horní ř"), ("cp1251", "пояс"), ("cp1252", "søř")])
def test_as_programs_save_it(version, form, code_page, layer, tmp_path):
    drawing = ezdxf.new(version)
    drawing.encoding = code_page
    drawing.modelspace().add_polyline2d([(0, 0), (4000, 900)], dxfattribs={"layer": layer})
    path = tmp_path / "a.DXF"
    drawing.saveas(path, fmt="bin" if form == "bin" else "asc")
    if form == "crlf":
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    elif form.startswith("utf"):
        path.write_text(path.read_text(drawing.output_encoding), form)
    model, _ = read(path, unit="mm")
    assert (list(model.sections), segments(model)) == ([layer], [[[0, 0], [4000, 900]]])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "size", ["45X145", "45 x 145", "45*145", "45×145", "4.5x14.5 cm", "4,5cm x 14,5", "45 mm x 0.145 m"]
)
def test_typed_sizes(size):
    assert read_sections([f"box = {size}:C30"]) == {"box": {"b": 45, "h": pytest.approx(145), "material": "C30"}}


@pytest.mark.parametrize(
    ("size", "b", "words"),
    [("2x6 in", 50.8, "nominal"), ('2"x6"', 50.8, "nominal"), ("4.5x14.5", 4.5, "unit"), ("45x145 cm", 450, None)],
)
def test_doubtful_sizes(size, b, words):
    with pytest.warns(trussfe.TrussWarning, match=words):
        assert read_sections([f"top={size}"])["top"]["b"] == pytest.approx(b)
