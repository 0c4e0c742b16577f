"""The pieces' outlines, judged by shapely and by hand."""

import math
from itertools import combinations

import numpy as np
import pytest
from shapely import LineString, Point, Polygon, unary_union

import trussfe
from trussfe.fabrication.cutting import cut_timber
from trussfe.fabrication.outline import outlines
from trussfe.trusses.spec import TYPES

FINK = {"type": "fink", "span": 8000, "pitch": 22.5, "timber": "C24", "width": 45}
FINK |= {"top_depth": 145, "bottom_depth": 120, "web_depth": 95}
pytestmark = pytest.mark.filterwarnings("ignore::trussfe.TrussWarning")


def random_trusses(type, count=25):
    rng = np.random.default_rng(TYPES.index(type))
    while count:
        keys = {"type": type, "span": rng.uniform(4000, 12000), "pitch": rng.uniform(12, 55)}
        keys |= {f"{role}_depth": rng.uniform(70, 220) for role in ("top", "bottom")} | {
            "web_depth": rng.uniform(60, 150)
        }
        options = {
            "overhang": rng.uniform(100, 800),
            "pitch_right": rng.uniform(15, 55),
            "support_eccentricity": rng.uniform(10, 300),
            "cantilever": [rng.uniform(100, 900), 0],
            "heel_height": rng.uniform(250, 700),
            "stub": [0, rng.uniform(300, 900)],
            "connection_eccentricity": rng.random(),
            "ridge_eccentricity": rng.uniform(0, 0.3),
            "top_splices": [rng.uniform(500, 3500)],
        }
        if type == "parallel-chord":  # Its cantilever's post crosses a diagonal, which is refused.
            del options["cantilever"]
        try:
            truss = trussfe.Truss(**FINK | keys | {key: value for key, value in options.items() if rng.random() < 0.25})
        except trussfe.InputError:
            continue
        count -= 1
        yield truss


@pytest.mark.slow
@pytest.mark.parametrize("type", TYPES)
def test_no_two_pieces_overlap_and_the_truss_hangs_together(type):
    for truss in random_trusses(type):
        timber = cut_timber(truss.model())
        shapes = {name: Polygon(corners) for name, corners in outlines(truss.model()).items()}
        for first, second in combinations(shapes.values(), 2):
            assert first.buffer(-1e-3).intersection(second).area == 0, truss.to_dict()
        assert unary_union([shape.buffer(0.01) for shape in shapes.values()]).geom_type == "Polygon", truss.to_dict()
        for name, shape in shapes.items():
            piece = timber.pieces[name]
            reach = 1e4 * piece.grain
            axis = LineString([(z.real, z.imag) for z in (piece.start - reach, piece.end + reach)])
            assert shape.is_valid and shape.exterior.is_ccw
            assert max(axis.distance(Point(corner)) for corner in shape.exterior.coords) < piece.depth / 2 + 1e-6


def corners(found, name):
    return np.array(sorted(found[name], key=lambda corner: np.round(corner, 6).tolist()))


def test_a_fink_by_hand():
    found = outlines(trussfe.Truss(**FINK, overhang=500).model())
    tan, half = math.tan(math.radians(22.5)), 72.5 / math.cos(math.radians(22.5))
    top = [(-500, -500 * tan - half), (-500, -500 * tan + half), (4000, 4000 * tan - half), (4000, 4000 * tan + half)]
    bottom = [((half - 60) / tan, -60), ((half + 60) / tan, 60), (4000, -60), (4000, 60)]
    assert corners(found, "top_piece_1") == pytest.approx(np.array(top))
    assert corners(found, "bottom_piece_1") == pytest.approx(np.array(bottom))
    assert len(found) == 8
    for web in ("web_1", "web_2"):
        assert min(y for _, y in found[web]) == pytest.approx(60)
    assert Polygon(found["web_1"]).distance(Polygon(found["web_2"])) < 1e-6


def test_the_way_that_members_are_drawn_does_not_matter():
    model = trussfe.Truss(**FINK | {"type": "howe"}, overhang=400).model()
    data = model.to_dict()
    del data["loads"], data["cases"]
    for member in data["members"][::2]:
        member["start"], member["end"] = member["end"], member["start"]
    data["members"].reverse()
    expected, found = outlines(model), outlines(trussfe.Model.from_dict(data))
    for name in expected:
        assert corners(found, name) == pytest.approx(corners(expected, name))


def test_members_that_cross_cannot_be_cut_but_are_still_drawn():
    model = trussfe.Model()
    model.add_section("s", b=45, h=95, material="C24")
    for name, x, y in (("a", 0, 0), ("b", 2000, 0), ("c", 2000, 1500), ("d", 0, 1500)):
        model.add_node(name, x, y)
    for name in ("ab", "bc", "cd", "da", "ac", "bd"):
        model.add_member(name, *name, "s")
    with pytest.raises(trussfe.InputError, match='"ac" and "bd" cross'):
        cut_timber(model)
    assert len(outlines(model)) == 6
