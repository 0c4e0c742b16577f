"""Raised ties, collars, hips, raised heels, stubs and further supports."""

import math

import numpy as np
import pytest
from pytest import approx

import trussfe
from tests import roofs
from tests.frames import ROOF, truss
from trussfe.design import check, size, span_table

pytestmark = pytest.mark.filterwarnings("ignore::trussfe.TrussWarning")
LOPSIDED = {"pitch": 35, "pitch_right": 25}
SHAPES = {
    "raised tie": {"type": "raised-tie", "span": 6000, "tie_height": 300, "webs": "queen-post", **LOPSIDED},
    "collar": {"type": "collar", "span": 6000, "collar_height": 1100, "web_depth": None, **LOPSIDED},
    "hip": {"type": "hip", "flat_height": 1000, "panels": 4, "cantilever": [0, 400], **LOPSIDED},
    "raised heels": {"heel_height": [300, 500], "cantilever": [0, 400], **LOPSIDED},
    "stub": {"type": "howe", "stub": [0, 900], "overhang": [500, 0], "connection_eccentricity": 1, **LOPSIDED},
    "raised scissor": {"type": "scissor", "heel_height": [400, 400], "stub": [500, 0], "pitch": 30, "pitch_right": 30},
    "third support": {"extra_supports": [4600], "cantilever": [0, 600], **LOPSIDED},
    "middle wall": {
        "type": "attic",
        "heel_height": [500, 300],
        "extra_supports": [4000],
        "pitch": 45,
        "pitch_right": 45,
    },
    "girder": {"type": "howe", "plies": 2, **LOPSIDED},
}
each_shape = pytest.mark.parametrize("keys", SHAPES.values(), ids=SHAPES)
SLOPE = math.tan(math.radians(22.5))


def mirrored(keys):
    other = {key: value[::-1] if isinstance(value, list) else value for key, value in keys.items()}
    other |= {"pitch": keys["pitch_right"], "pitch_right": keys["pitch"]}
    return other | {"extra_supports": [keys.get("span", 8000) - x for x in keys.get("extra_supports", [])]}


def on_roof(model):
    """The ends of the top chord, on plan."""
    places = [x for name, m in model.members.items() if m.role == "top" for x, _ in model.ends(name)]
    return min(places), max(places)


@each_shape
def test_the_supports_balance_the_snow_and_the_frame_file_is_the_same(keys, tmp_path):
    source = truss(**keys, roof=ROOF | {"snow_guards": True})
    model = source.model()
    model.save(tmp_path / "frame.toml")
    assert trussfe.load(tmp_path / "frame.toml") == model
    left, right = on_roof(model)
    reactions = source.solve()["snow"].reactions
    turning = sum(model.nodes[node][0] * r.y - model.nodes[node][1] * r.x for node, r in reactions.items())
    snow = 0.72 * (right - left)
    assert np.sum(list(reactions.values()), axis=0)[:2] == approx([0, snow], abs=1e-6)
    assert turning == approx(snow * (left + right) / 2)


@pytest.mark.slow
@each_shape
def test_its_mirror_image_has_the_same_verdict(keys):
    one, other = (check(truss(**each)) for each in (keys, mirrored(keys)))
    worst = [sorted(item.utilisation for item in found.by_member().values()) for found in (one, other)]
    assert worst[0] == approx(worst[1], rel=1e-4)
    redrawn = trussfe.Model.from_dict(roofs.mirrored(truss(**keys).model().to_dict()))
    assert check(redrawn).utilisation == approx(one.utilisation, rel=1e-4)


@pytest.mark.slow
@each_shape
def test_the_batch_kernel_equals_single_solves(keys, monkeypatch):
    source = truss(**keys)
    pitches, name = [keys["pitch"] - 1, keys["pitch"] + 2], "ULS 1.35 G + 1.5 snow"
    singles = [source.replace(pitch=pitch).solve()[name].members["top_1"].min("M").value for pitch in pitches]
    monkeypatch.setattr("trussfe.solver.analysis.solve", lambda *_: pytest.fail("a truss left the batch kernel"))
    assert trussfe.sweep(source, {"truss.pitch": pitches}, {"M": f"{name}.members.top_1.min.M"})["M"] == approx(singles)
    assert np.isfinite(trussfe.bay_coefficients(source, {"pitch": pitches})["bottom_1_max"]).all()


@pytest.mark.slow
@each_shape
def test_size_offers_only_what_passes(keys):
    sized = size(truss(**keys, design={"bearing": 200, "web_bracing": 1000}), stock=(145, 295))
    assert sized.passed and check(sized.source).passed
    assert ("web" in sized.depths) == (keys.get("type") != "collar")


@pytest.mark.slow
def test_a_span_table_passes_over_spans_too_short_for_the_shape():
    source = truss(stub=[0, 900], extra_supports=[3000], design={"bearing": 200})
    cell = span_table(source, step=1000, longest=14_000).cells[0]
    assert check(source.replace(span=cell.span)).passed
    assert not check(source.replace(span=cell.span + 1000)).passed


def test_a_raised_ties_rafter_carries_the_reaction_to_the_tie_by_bending():
    case = truss("raised-tie", tie_height=400, overhang=0).solve()["snow"]
    leg = 400 / SLOPE
    assert approx(0.72 * 4000 * leg - 0.72 * leg**2 / 2) == case.members["top_1"].end.M
    assert case.reactions["heel_left"].x == approx(0, abs=1e-6)


def test_a_collar_is_a_strut_between_pinned_feet_and_a_tie_if_one_rolls():
    keys = {"collar_height": 2000, "overhang": 0, "roof": {"snow": "1.5 kN/m2", "snow_guards": True}}
    pinned, rolling = (truss("collar", supports=s, **keys).solve()["snow"] for s in (None, ["pinned", "roller"]))
    assert approx(0.72 * 8000**2 / 8 / 2000) == rolling.members["bottom_1"].start.N
    # Each rafter is nearly a beam over two equal spans, whose middle support takes 5/8 of its load.
    assert approx(-5 / 8 * 0.72 * 4000, rel=0.01) == pinned.members["bottom_1"].start.N
    assert pinned.reactions["heel_left"].x == approx(-pinned.reactions["heel_right"].x)


def test_a_collars_feet_stay_pinned_when_their_birdsmouths_are_given():
    found = check(truss("collar", supports=[{"birdsmouth": 30, "bearing": 70}] * 2))
    assert [support.stiffness for support in found.model.supports.values()] == [(math.inf, math.inf, 0)] * 2


def test_a_hips_flat_top_carries_the_moment_over_its_height():
    case = truss("hip", flat_height=1000, overhang=0, slip="none").solve()["snow"]
    assert case.model.nodes["hip_left"] == approx((1000 / SLOPE, 1000))
    top, bottom = case.members["top_3"].end, case.members["bottom_3"].end
    assert approx(0.72 * 8000**2 / 8) == -top.N * 1000 + top.M + bottom.M


@pytest.mark.parametrize("keys", [{"heel_height": 300}, {"stub": 700}])
def test_the_heel_diagonal_pulls_so_it_needs_no_brace(keys):
    source = truss(**keys)
    assert source.solve()["snow"].members["web_6"].start.N > 0
    assert check(source).by_member()["web_6"].utilisation < 1


def test_raised_heels_lift_the_roof_and_a_stub_moves_no_panel_point():
    plain, raised, stub = (truss(**keys).model().nodes for keys in ({}, {"heel_height": 300}, {"stub": [0, 900]}))
    assert (raised["top_left"], raised["ridge"]) == ((0, 300), approx((4000, plain["ridge"][1] + 300)))
    assert (stub["heel_right"], stub["top_right"]) == ((7100, 0), approx((7100, 900 * SLOPE)))
    assert all(stub[node] == plain[node] for node in ("t1", "ridge", "t3", "b1", "b2"))
    assert truss(heel_height=0, stub=0).model() == truss().model()
    assert truss(heel_height=[200, 600]).model().nodes["top_right"] == approx((8000, 600))


@pytest.mark.parametrize(
    ("keys", "slips"),
    [
        ({"heel_height": 300}, {"top_1": 1, "top_4": 1, "top_2": 0.5, "top_3": 0.5, "bottom_2a": 0.5}),
        ({"type": "collar"}, {"bottom_1": 2, "top_2": 0.5, "top_3": 0.5}),
        ({"type": "raised-tie"}, {"bottom_1": 1, "bottom_3": 1, "top_3": 0.5, "top_4": 0.5, "bottom_2a": 0.5}),
        ({"type": "hip", "splices": []}, {"top_1": 1, "top_6": 1} | {f"top_{i}": 0.5 for i in (2, 3, 4, 5)}),
    ],
)
def test_the_joints_that_carry_the_chords_forces_slip(keys, slips):
    found = {}
    for load in truss(**keys).model().loads:
        if load.case == "slip":
            found[load.member] = found.get(load.member, 0) + abs(load.slip[0])
    assert found == slips


@pytest.mark.parametrize(("type", "key"), [("raised-tie", "tie_height"), ("collar", "collar_height")])
def test_the_sloping_ceilings_are_lined(type, key):
    result = truss(type, pitch=30, roof=ROOF | {"linings": "0.2 kN/m2"}, **{key: 700}).solve()
    weights = [sum(r.y for r in result[case].reactions.values()) for case in ("linings", "ceiling")]
    assert weights == approx([0.12 * 2 * 1400, 0.18 * (8000 - 2 * 700 * 3**0.5)])


def test_a_further_support_gets_a_node_unless_one_is_near():
    spring = {"at": "1 m", "spring": {"y": 5e3}}
    supports = truss(extra_supports=["5.333 m", spring, {"at": 7000, "lift_off": True}]).model().supports
    assert list(supports) == ["heel_left", "heel_right", "b2", "support_2", "support_3"]
    assert (supports["b2"], supports["support_2"].stiffness) == (supports["heel_right"], (0, 5e3, 0))
    assert supports["support_3"] == supports["heel_right"]._replace(lift_off=True)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"stub": [0, 2100]}, "stub: it puts the support past a panel point"),
        ({"stub": 20}, "stub: the end post"),
        ({"heel_height": 20}, "heel_height: the end post"),
        ({"heel_height": [0, 3500]}, "heel_height: one heel"),
        ({"heel_height": 300, "wedge": 800, "support_eccentricity": 400}, "wedge: the left heel is raised"),
        ({"type": "mono", "stub": [0, 500]}, "stub: a mono truss"),
        ({"type": "collar", "heel_height": 300}, "heel_height: a collar truss has none"),
        ({"extra_supports": [8200]}, "extra_supports: 8200 is off"),
        ({"extra_supports": [7500], "stub": [0, 900]}, "extra_supports: 7500 is off"),
        ({"extra_supports": [3000, 3001]}, "extra_supports: there is a support"),
        ({"extra_supports": [{"fix": "y"}]}, 'extra_supports.*"at"'),
        ({"cantilever": 900, "bottom_points": [500, 5000]}, "bottom_points: web_1 and web_5 cross"),
        ({"type": "raised-tie", "tie_height": 1600}, "tie_height: it leaves no room"),
        ({"type": "raised-tie", "tie_height": 100, "support_eccentricity": 300}, "tie_height: it is no higher"),
        ({"type": "raised-tie", "splices": [300]}, "splices: one lies outside"),
        ({"type": "collar", "collar_height": 5000}, "collar_height: it leaves no room"),
        ({"type": "hip", "flat_height": 1700}, "flat_height: the slopes meet below"),
        ({"type": "hip", "flat_height": 400, "heel_height": 500}, "flat_height: the flat top reaches"),
        ({"web_depth": None}, '"web_depth" is missing'),
    ],
)
def test_bad_geometry_names_its_key(keys, words):
    with pytest.raises(trussfe.InputError, match=words):
        truss(**keys)


def test_the_trades_names_stand_for_members():
    def attic(collar, walls, rafters):
        members = {collar: {"depth": 145}, **{wall: {"depth": 70} for wall in walls}}
        design = {"members": {rafter: {"bracing": 900} for rafter in rafters}}
        loads = [{"case": "dead", "member": collar, "q": -0.3}]
        return check(truss("attic", overhang=0, members=members, design=design, loads=loads))

    named = attic("collar", ["knee wall"], ["rafter_left"])
    assert named.items == attic("web_3", ["web_1", "web_2"], ["top_1", "top_2", "top_3"]).items
    with pytest.raises(trussfe.InputError, match=r'stands for "web_1".*"web_2"'):
        truss("attic", loads=[{"member": "knee wall", "q": -0.3}])
    with pytest.raises(trussfe.InputError, match='no member "king post"'):
        truss(members={"king post": {"depth": 120}})


def test_a_narrower_name_overrides_a_wider_one_key_by_key():
    members = {"top_1": {"depth": 195}, "left rafter": {"depth": 170}, "rafter": {"depth": 120, "timber": "C30"}}
    design = {"members": {"top_1": {"bracing": 500}, "rafter": {"bracing": 900, "buckling_length": 3000}}}
    found = check(truss(members=members, design=design))
    sections = [found.model.sections[found.model.members[f"top_{i}"].section] for i in (1, 2, 3)]
    assert [(each.h, each.material) for each in sections] == [(195, "C30"), (170, "C30"), (120, "C30")]
    lengths = {(item.member, item.check): item.values.get("l") for item in found.items}
    assert [lengths[name, "buckling out of plane"] for name in ("top_1", "top_2")] == [500, 900]
    assert lengths["top_1", "buckling in plane"] == 3000


def test_the_verdict_shows_the_trades_names(cli, tmp_path):
    truss("king-post", heel_height=300).save(tmp_path / "a.toml")
    shown = cli("check", tmp_path / "a.toml").out
    assert all(name in shown for name in ("web_1 (king post)", "web_2 (left end post)", "top_2 (right rafter)"))
