"""Buckling and second-order theory against closed forms (Timoshenko and Gere's classical cases)."""

import itertools
import math

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq
from scipy.special import jv

import trussfe
from tests.frames import assert_close, beam, frame, random_frame, solved
from tests.solver.test_invariants import split_in_two

EULER = math.pi**2 * 8000 / 100
GUIDED = {"fix": ["y", "rz"]}


def column(load=1.0, left="pinned", right="roller", joints=(), **section):
    model = beam(10, left, right, joints, **({"A": 1e7} | section))
    model.add_node_load("b", fx=-load)
    return model


def first_factor(model):
    return trussfe.buckle(model)["load"].factors[0]


@pytest.mark.parametrize(
    ("left", "right", "ratio"),
    [("fixed", None, 2), ("pinned", "roller", 1), ("fixed", "roller", math.pi / 4.493409458), ("fixed", GUIDED, 0.5)],
)
def test_eulers_four_cases(left, right, ratio):
    found = trussfe.buckle(column(1, left, right))["load"]
    assert found.factors[0] == approx(EULER / ratio**2, rel=1e-5)
    assert found.effective_lengths == approx({"ab": 10 * ratio}, rel=1e-5)


@pytest.mark.parametrize("modes", [3, 6, 20])
def test_higher_modes_of_one_member(modes):
    found = trussfe.buckle(column(), modes=modes)["load"]
    assert found.factors == approx(EULER * np.arange(1, modes + 1) ** 2, rel=2e-3)
    assert found.modes[0].members["ab"].at([2.5, 5]).deflection == approx([0.5**0.5, 1], rel=0.03)


def test_three_modes_of_a_clamped_member():
    roots = np.array([2 * math.pi, 2 * 4.493409458, 4 * math.pi])
    assert trussfe.buckle(column(1, "fixed", GUIDED))["load"].factors == approx(80 * roots**2, rel=5e-3)


def test_hinges_and_rotational_springs():
    assert first_factor(column(1, "fixed", GUIDED, ("hinge", "hinge"))) == approx(EULER)
    root = brentq(lambda x: x * math.tan(x) - 1500 * 10 / 8000, 0.1, 1.5)
    assert first_factor(column(1, "fixed", None, ({"stiffness": {"rotation": 1500}}, None))) == approx(80 * root**2)
    assert first_factor(column(1, "pinned", {"spring": {"y": 3}})) == approx(30)


@pytest.mark.parametrize("joint", [{"arm": "node"}, {"arm": "member", "hinge": True}])
def test_a_cantilever_with_a_rigid_tip(joint):
    root = brentq(lambda x: x * math.tan(x) - 6 / 4, 0.1, 1.5)
    assert first_factor(column(1, "fixed", None, (None, joint | {"offset": [-4, 0]}))) == approx(8000 * (root / 6) ** 2)


def test_a_column_under_its_own_weight():
    model = beam(10, "fixed", None)
    model.add_line_load("ab", -1, direction="axial")
    root = brentq(lambda x: jv(-1 / 3, x), 1, 2.5)
    assert first_factor(model) == approx(8 * (1.5 * root) ** 2, rel=1e-6)


@pytest.mark.parametrize("at", [0.3, 1, 7])
def test_a_load_part_way_up_a_cantilever(at):
    model = beam(10, "fixed", None)
    model.add_point_load("ab", at, -1, direction="axial")
    assert first_factor(model) == approx(math.pi**2 * 8000 / (2 * at) ** 2, rel=1e-3)


@pytest.mark.parametrize(("left", "right", "euler"), [("pinned", "roller", EULER), ("fixed", None, EULER / 4)])
def test_shear_deformation_gives_engessers_load(left, right, euler):
    model = column(1, left, right, A=1200, G=1)
    model.set_analysis(shear_deformation=True)
    assert first_factor(model) == approx(euler / (1 + euler / 1000), rel=1e-6)


def test_a_long_strut_takes_the_sparse_path():
    nodes = {f"n{i}_": (10 * i, 0) for i in range(81)}
    model = frame(nodes, list(itertools.pairwise(nodes)), dict.fromkeys(nodes, "roller") | {"n0_": "pinned"})
    model.add_node_load("n80_", fx=-1)
    assert first_factor(model) == approx(EULER)


def test_a_slender_tie_does_not_hide_the_struts_mode():
    model = frame(
        {"a": (0, 0), "b": (10, 0), "c": (0, 10)}, [("a", "b", "hinge", "hinge")], dict.fromkeys("ac", "pinned"), A=1e7
    )
    model.add_section("wire", A=1e7, I=1e-12, material="m")
    model.add_member("tie", "c", "b", "wire", start_joint="hinge", end_joint="hinge")
    model.add_node_load("b", fy=-1)
    found = trussfe.buckle(model)["load"]
    assert found.factors[0] == approx(EULER)
    assert list(found.effective_lengths) == ["ab"]


def test_no_compression_no_modes():
    bent = frame({"a": (0, 0), "b": (3, 4)}, [("a", "b")], {"a": "fixed"})
    bent.add_line_load("ab", 1, direction="perpendicular")
    assert trussfe.buckle(bent)["load"].factors == trussfe.buckle(column(-1))["load"].factors == ()


def second_order(model, **settings):
    model.set_analysis(order=2, **settings)
    return model.solve()["load"]


@pytest.mark.parametrize("share", [0.3, 0.9, 0.99, -2.0])
def test_a_beam_column_under_a_line_load(share):
    model = column(share * EULER)
    model.add_line_load("ab", -0.01)
    k = np.sqrt(complex(share * EULER / 8000))
    moment = (0.01 / k**2 * (1 / np.cos(5 * k) - 1)).real
    member = second_order(model).members["ab"]
    assert member.max("M")[:2] == approx((moment, 5), rel=1e-5)
    assert member.min("deflection").value == approx(-(moment - 0.125) / (share * EULER), rel=1e-5)
    assert approx((0.01 / k * np.tan(5 * k)).real, rel=1e-4) == member.start.V


def test_a_beam_column_under_a_point_load():
    model, k = column(0.8 * EULER), math.sqrt(0.8 * EULER / 8000)
    model.add_point_load("ab", 3, -0.1)
    exact = 0.1 * math.sin(3 * k) * math.sin(7 * k) / (k * math.sin(10 * k))
    assert approx(exact, rel=1e-4) == second_order(model).members["ab"].at(3).M


@pytest.mark.parametrize("joint", [{"arm": "node"}, {"arm": "member", "hinge": True}])
def test_the_secant_formula_for_an_eccentric_load(joint):
    joint = joint | {"offset": [0, 0.02]}
    member = second_order(column(0.7 * EULER, joints=(joint, joint))).members["ab"]
    assert approx(-0.7 * EULER * 0.02 / math.cos(math.pi / 2 * 0.7**0.5), rel=1e-4) == member.at(5).M


def test_a_bow_runs_over_a_whole_bay():
    model = frame({"a": (0, 0), "m": (4, 0), "b": (10, 0)}, [("a", "m"), ("b", "m")], {"a": "pinned", "b": "roller"})
    model.add_node_load("b", fx=-0.6 * EULER)
    assert abs(second_order(model, bow="1/400").members["bm"].at(5).M) == approx(0.6 * EULER * 0.025 / 0.4, rel=1e-5)


@pytest.mark.parametrize("q", [0.01, -0.01])
def test_a_bow_adds_to_the_loads_bending(q):
    straight, bowed = column(0.5 * EULER), column(0.5 * EULER)
    for model in (straight, bowed):
        model.add_line_load("ab", q)
    extra = second_order(bowed, bow=0.002).members["ab"].at(5).M - second_order(straight).members["ab"].at(5).M
    assert extra == approx(-math.copysign(EULER * 0.02, q), rel=1e-5)


def test_the_sway_of_a_cantilever():
    model, k = frame({"a": (0, 0), "b": (0, 10)}, [("a", "b")], {"a": "fixed"}), math.sqrt(100 / 8000)
    model.add_node_load("b", fy=-100)
    result = second_order(model, sway=0.005)
    assert result.reactions["a"] == approx((0, 100, 0.5 * math.tan(10 * k) / k), abs=1e-6)
    assert result.displacements["b"].x > 0


@pytest.mark.parametrize("share", [1.001, 1.25, 5, 50])
def test_a_straight_column_past_its_critical_load_is_an_error(share):
    with pytest.raises(trussfe.ConvergenceError, match="past the critical") as error:
        second_order(column(share * EULER))
    assert error.value.load_level == approx(1 / share, abs=2e-3)


@pytest.mark.filterwarnings("ignore:nodes")
@pytest.mark.parametrize("seed", range(12))
def test_random_frames_need_no_subdividing(seed):
    data = random_frame(seed)
    factor = first_factor(trussfe.Model.from_dict(data))
    finer = split_in_two(data)
    assert first_factor(trussfe.Model.from_dict(finer)) == approx(factor, rel=1e-4)
    more = {"analysis": data["analysis"] | {"order": 2}, "combinations": {"high": {"load": min(0.2 * factor, 1)}}}
    whole, split = (trussfe.solve(trussfe.Model.from_dict(each | more), "high")["high"] for each in (data, finer))
    assert_close(split.displacement_array[: len(data["nodes"])], whole.displacement_array, 1e-4)
    assert_close(
        [split.members[m].end for m in whole.members], [m.at(0.37 * m.length) for m in whole.members.values()], 1e-3
    )


@pytest.mark.parametrize("seed", range(12))
def test_second_order_tends_to_first_order(seed):
    data = random_frame(seed) | {"combinations": {"light": {"load": 1e-7}}}
    expected = solved(data, "light")
    data["analysis"]["order"] = 2
    found = trussfe.solve(trussfe.Model.from_dict(data), "light")["light"]
    assert_close(found.end_states, expected.end_states, 1e-6)
    assert_close(list(found.reactions.values()), list(expected.reactions.values()), 1e-6)


def tied_post(parts, load=1.0, inertia=1018):
    """A post that only the bending of a taut rod holds upright."""
    nodes = {f"n{i}": (6000 * i / parts, 0) for i in range(parts + 1)}
    members, foot = [(f"n{i}", f"n{i + 1}") for i in range(parts)], f"n{parts}"
    model = frame(nodes, members, {"n0": "pinned", foot: "roller"}, E=21e4, A=113.1, I=inertia)
    model.add_section("post", b=45, h=95, material="C24")
    model.add_node("top", 6000, 1000)
    model.add_member("post", foot, "top", "post")
    model.add_node_load(foot, fx=1.5e4 * load)
    model.add_node_load("top", fy=-1e3 * load)
    return model


@pytest.mark.slow
@pytest.mark.parametrize("inertia", [1018, 2e4, 2e5])
def test_a_taut_tie_needs_no_subdividing(inertia):
    whole, cut = (trussfe.buckle(tied_post(parts, inertia=inertia))["load"].factors[0] for parts in (1, 100))
    assert whole == pytest.approx(cut, rel=1e-3)


def test_a_taut_tie_does_not_hide_a_load_past_the_critical_one():
    model = tied_post(1, load=3.2)
    model.set_analysis(order=2)
    with pytest.raises(trussfe.UnstableError, match="past the critical"):
        model.solve()


def test_a_short_axial_line_load():
    section = {"E": 1e4, "A": 5e3, "I": 4e6}
    whole, places = beam(3000, "fixed", "fixed", **section), {"a": (0, 0), "b": (100, 0), "c": (150, 0), "d": (3000, 0)}
    cut = frame(places, ["ab", "bc", "cd"], {"a": "fixed", "d": "fixed"}, **section)
    whole.add_line_load("ab", -100, direction="axial", start=100, stop=150)
    cut.add_line_load("bc", -100, direction="axial")
    assert trussfe.buckle(whole)["load"].factors[0] == pytest.approx(trussfe.buckle(cut)["load"].factors[0], rel=1e-3)


def test_a_slight_load_does_not_turn_the_bow_away_from_the_buckling_mode():
    supports, euler = {"a": "pinned", "b": "roller", "c": "roller"}, math.pi**2 * 4e10 / 3000**2
    model = frame({"a": (0, 0), "b": (3000, 0), "c": (6000, 0)}, ["ab", "bc"], supports, E=1e4, I=4e6)
    model.add_node_load("c", fx=-0.9 * euler)
    for member in ("ab", "bc"):
        model.add_line_load(member, -1e-6)
    model.set_analysis(order=2, bow=1 / 400)
    member = model.solve()["load"].members["ab"]
    assert abs(member.at(1500).M) == pytest.approx(0.9 * euler * 7.5 / 0.1, rel=1e-3)


@pytest.mark.parametrize("arm", ["node", "member"])
def test_rigid_arms_sway_too(arm):
    joint = {"offset": [0, -1000], "arm": arm}
    model = frame({"a": (0, 0), "b": (0, 3000)}, [("a", "b", None, joint)], {"a": "fixed"}, E=1e4, I=4e6)
    model.add_node_load("b", fy=-1)
    model.set_analysis(order=2, sway=1 / 200)
    assert model.solve()["load"].reactions["a"].rz == pytest.approx(15, rel=1e-3)


def test_a_post_leans_on_a_strut_with_clearance():
    members = [("a", "b"), ("b", "c", {"hinge": True, "clearance": {"axial": 1}}, "hinge")]
    model = frame(
        {"a": (0, 0), "b": (0, 2000), "c": (2000, 2000)}, members, {"a": "pinned", "c": "pinned"}, E=1e4, I=4e6
    )
    model.add_node_load("b", fy=-1000)
    model.set_analysis(order=2)
    assert abs(model.solve()["load"].members["bc"].start.N) == pytest.approx(0.5, rel=1e-3)
