"""Sizing by piece, with moved points, by prices and by type, against exhaustive searches and sums by hand."""

from itertools import product

import numpy as np
import pytest

import trussfe
from tests.frames import ROOF, truss, volume
from trussfe.design import check, size
from trussfe.design.sizing.optimisation.costs import Costs
from trussfe.design.sizing.optimisation.design_space import DesignSpace
from trussfe.design.sizing.optimisation.other_types import as_type
from trussfe.design.sizing.optimisation.surrogate import SurrogateModel
from trussfe.errors import InputError

BARE = {"overhang": None, "slip": "none", "roof": {"dead": "1.5 kN/m2", "ceiling": "0.4 kN/m2"}}
"""With few combinations, so that it is quick."""


def choices(source):
    return DesignSpace(source, Costs(None), pieces=True, move=True)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:loads. the timber's self-weight")
def test_each_piece_of_a_frame_gets_the_depth_that_an_exhaustive_search_gives(tmp_path):
    source = truss("king-post", span=4500, pitch=30, pitch_right=60, **BARE)
    stock = [70, 120, 170]
    passing = []
    for left, right, tie in product(stock, repeat=3):
        own = source.replace(top_depth=left, members={"right rafter": {"depth": right}}, bottom_depth=tie, web_depth=70)
        if check(own).passed:
            passing.append(volume(own))
    found = size(source.model(), pieces=True, stock=stock)
    assert found.volume == pytest.approx(min(passing))
    assert found.saving == pytest.approx(1 - min(passing) / size(source, stock=stock).volume)
    assert found.saving > 0.05
    found.source.save(tmp_path / "sized.toml")
    assert check(trussfe.load(tmp_path / "sized.toml")).utilisation == pytest.approx(found.utilisation)


@pytest.mark.slow
def test_moved_points_allow_a_chord_that_fails_without_them(cli, examples):
    truss("howe", span=9000, design={"members": {"king post": {"secondary": True}}}, **BARE).save("howe.toml")
    run = cli("size", "howe.toml", "--pieces", "--move", "--output", "sized.toml", "--json")
    assert run.status == cli("check", "sized.toml").status == 0
    sized = trussfe.load("sized.toml")
    assert run.json["volume"] == pytest.approx(volume(sized))
    assert run.json["saving"] > 0.03
    assert not check(sized.replace(top_points=None, bottom_points=None)).passed
    keys = sized.to_dict()["truss"]
    left, right = keys["top_points"]
    assert (left % 10, left + right) == (0, 9000)
    assert keys["bottom_points"] == [left, 4500, right]
    depths = [piece["depth"] for piece in run.json["pieces"] if piece["name"].startswith("web")]
    assert depths == depths[::-1]
    assert {point["node"]: point["before"] for point in run.json["moved"]}["t1"] == 2250


def test_the_cost_is_the_least_of_all_and_is_the_sum_by_hand():
    source = truss("king-post", span=4000, plies=2, **BARE)
    per_metre = {70: 3.0, 95: 3.5, 145: 2.0}
    prices = {"per_m3": {"c24": 3.0 / (0.045 * 0.07)}, "per_metre": {"45x95": 3.5, "C24 45x145": 2.0, "45x145": 9}}
    found = size(source, stock=list(per_metre), prices=prices | {"per_piece": 0.25, "per_joint": 0.5})
    assert found.depths == {"top": 145, "bottom": 145, "web": 145}
    slope = np.tan(np.radians(22.5))
    metres = 4 * np.hypot(1, slope) + 4 + 2 * slope
    assert found.cost == pytest.approx(2 * (2.0 * metres + 5 * 0.25 + 4 * 0.5))
    assert found.volume > found.plain.volume
    assert found.cost < found.plain.cost


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"prices": {"per_metre": {"45x70": 1}}}, "C24 45x95 has no price"),
        ({"prices": {"per_m3": {"C30": 500}}}, "C24 45x70 has no price"),
        ({"prices": {"per_metre": {"95": 1}}}, "is no size"),
        ({"prices": {"per_metre": {"45x95": 1, "45 X 95": 2}}}, "are one size"),
        ({"prices": {"per_m3": -1}}, "per_m3"),
        ({"types": "fan,hove"}, 'did you mean "howe"'),
        ({"pieces": "no"}, "pieces"),
    ],
)
def test_faulty_requests_are_refused(keywords, message):
    with pytest.raises(InputError, match=message):
        size(truss(), **keywords)


@pytest.mark.slow
def test_types_are_compared_and_none_is_dropped_in_silence(cli, examples):
    truss("king-post", span=7000, **BARE).save("king.toml")
    run = cli("size", "king.toml", "--types", "fink,mono", "--output", "sized.toml", "--json")
    fink, king_post, mono = run.json["types"]
    assert (fink["type"], king_post["type"], mono["type"]) == ("fink", "king-post", "mono")
    assert fink["volume"] == pytest.approx(size(truss(span=7000, **BARE)).volume)
    assert king_post["volume"] == run.json["plain"]["volume"] > fink["volume"]
    assert "one slope" in mono["reason"]
    assert trussfe.load("sized.toml").to_dict()["truss"]["type"] == "fink"
    assert cli("size", "frame.toml", "--types", "fan").status == 2


def test_another_type_takes_nothing_that_means_something_else_there():
    design = {"members": {"web_1": {"bracing": 400}, "rafter": {"bracing": 1000}}}
    fan, dropped = as_type(truss(top_points=[2100, 5900], design=design), "fan")
    assert dropped == ["top_points", "design.members.web_1"]
    assert fan.to_dict()["design"]["members"] == {"rafter": {"bracing": 1000}}
    with pytest.raises(InputError, match='load 1 is on "b1"'):
        as_type(truss(loads=[{"case": "ceiling", "node": "b1", "fy": -900}]), "fan")


def test_where_nothing_passes_it_says_so_and_saves_nothing(cli, examples):
    truss("king-post", **BARE).save("king.toml")
    run = cli("size", "king.toml", "--pieces", "--stock", "45,70", "--output", "sized.toml")
    assert run.status == 1
    assert "No design that was tried passes" in run.out
    assert not (examples / "sized.toml").exists()


@pytest.mark.parametrize(
    ("keys", "moving"),
    [
        ({}, [("t1", "t3"), ("b1", "b2")]),
        ({"pitch_right": 30}, [("t1",), ("t3",), ("b1",), ("b2",)]),
        ({"type": "howe"}, [("t1", "t3", "b1", "b3")]),
        ({"type": "attic"}, []),
        ({"type": "howe", "bottom_points": [1900, 4000, 6100], "top_points": [1900, 6100]}, []),
        ({"bottom_points": [2500, 5500]}, [("t1", "t3")]),
        ({"extra_supports": [8000 / 3]}, [("t1",), ("t3",), ("b2",)]),
        ({"splices": [8000 / 3]}, [("t1", "t3")]),
        ({"roof": ROOF | {"points": [{"force": "1 kN", "at": 2000, "chord": "top"}]}}, [("b1", "b2")]),
        ({"loads": [{"case": "ceiling", "node": "b1", "fy": -900}]}, [("t1", "t3")]),
        ({"design": {"members": {"top_1": {"buckling_length": 1800}}}}, [("b1", "b2")]),
    ],
)
def test_points_that_mean_something_stay(keys, moving):
    assert [point_group.nodes for point_group in choices(truss(**keys)).point_groups] == moving


def test_a_spliced_chord_and_mirror_images_have_one_depth():
    top, bottom, *webs = choices(truss(top_splices=[3000])).groups
    assert (len(top), len(bottom)) == (7, 4)
    assert webs == [["web_1", "web_4"], ["web_2", "web_3"]]
    assert len(choices(truss(pitch_right=30)).groups) == 7


def test_the_estimate_and_its_derivatives_follow_the_whole_check():
    own = choices(truss(**BARE))
    found = check(own.build(own.start.tolist()))
    estimate = SurrogateModel(own, own.start, found, list(dict.fromkeys(item.combination for item in found.items)))
    design = own.start * [0.8, 0.9, 1.0, 0.9, 1.1, 0.95]
    (utilisations,), (volumes,) = estimate.at(design[None])
    assert utilisations.max() == pytest.approx(check(own.build(design.tolist())).utilisation, rel=0.01)
    assert volumes.sum() == pytest.approx(volume(own.build(design.tolist())))
    ahead, behind = (estimate.at(design + step * np.eye(len(design))).utilisations for step in (1e-3, -1e-3))
    assert estimate.slopes(design).utilisations == pytest.approx((ahead - behind) / 2e-3, abs=1e-7)
