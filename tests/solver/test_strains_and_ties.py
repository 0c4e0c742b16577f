"""Strain and curvature loads, and tension-only joints, against closed forms."""

import math

import numpy as np
import pytest
from pytest import approx

import trussfe
from tests.frames import assert_close, beam, frame, random_frame, truss
from trussfe.design import check
from trussfe.design.analysis import analyse
from trussfe.solver.nonlinear.open_joints import BRACING_SHARE

L, E, A, I = 3000.0, 1e4, 5e3, 8e6
SECTION = {"E": E, "A": A, "I": I}
STRAIN, CURVATURE = -1e-3, 2e-6
TIE = {"hinge": True, "tension_only": True}


def strained(model, strain=STRAIN, curvature=CURVATURE):
    model.add_strain("ab", strain, curvature=curvature)
    return model


def test_a_free_beam_takes_the_shape_without_force():
    model = strained(beam(L, **SECTION))
    model.add_point_load("ab", 700, 0)  # The member then has two pieces.
    x = np.linspace(0, L, 7)
    state = model.solve()["load"].members["ab"].at(x)
    assert state.u == approx(STRAIN * x)
    assert state.deflection == approx(CURVATURE * x * (x - L) / 2)
    assert state.rotation == approx(CURVATURE * (x - L / 2))
    assert np.abs([state.N, state.V, state.M]).max() < 1e-6


def test_springs_share_the_restraint():
    joint = {"stiffness": {"axial": 2e4, "rotation": 1e8}}
    state = strained(beam(L, "fixed", "fixed", (joint, joint), **SECTION)).solve()["load"].members["ab"].at(1000)
    assert approx(-STRAIN * L / (L / (E * A) + 2 / 2e4)) == state.N
    assert approx(-CURVATURE * L / (L / (E * I) + 2 / 1e8)) == state.M


def test_a_propped_cantilever_with_shear_deformation():
    model = strained(beam(L, "fixed", "pinned", (None, "hinge"), G=500, **SECTION), strain=0)
    model.set_analysis(shear_deformation=True)
    flexibility = L**3 / (3 * E * I) + L / (500 * A * 5 / 6)
    assert model.solve()["load"].reactions["b"].y == approx(-CURVATURE * L**2 / 2 / flexibility)


def test_swelling_between_walls_amplifies_a_curvature_and_buckles():
    euler = math.pi**2 * I / (A * L**2)
    model = strained(beam(L, "pinned", "pinned", **SECTION), strain=0.6 * euler)
    assert trussfe.buckle(model)["load"].factors[0] == approx(1 / 0.6, rel=1e-6)
    model.set_analysis(order=2)
    k = math.pi * 0.6**0.5 / L
    middle = model.solve()["load"].members["ab"].at(L / 2)
    assert middle.deflection == approx(-CURVATURE / k**2 * (1 / math.cos(k * L / 2) - 1), rel=1e-6)
    assert approx(middle.N * middle.deflection, rel=1e-6) == middle.M


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("order", [1, 2])
def test_a_determinate_frame_moves_as_its_members_do_and_has_no_force(seed, order):
    data = random_frame(seed, determinate=True)
    loads = [{"member": each["name"], "strain": STRAIN * (seed % 2), "curvature": 1e-6} for each in data["members"]]
    model = trussfe.Model.from_dict(data | {"loads": loads})
    model.set_analysis(order=order)
    case = model.solve()["load"]
    assert np.abs(case.end_states[..., :3]).max() < 1e-3
    for name, member in model.members.items():
        turn = case.displacements[member.end].rz - case.displacements[member.start].rz
        assert turn == approx(1e-6 * model.length(name))
    assert trussfe.buckle(model)["load"].factors == ()


def test_a_sweep_varies_a_strain_on_the_batch_kernel():
    model = strained(beam(L, "fixed", "pinned", **SECTION))
    strains, curvatures = np.linspace(-1e-3, 1e-3, 40), np.linspace(1e-6, 3e-6, 40)
    outputs = {"N": "load.members.ab.max.N", "M": "load.members.ab.min.M", "w": "load.members.ab.min.deflection"}
    found = trussfe.sweep(model, {"loads.0.strain": strains, "loads.0.curvature": curvatures}, outputs)
    assert_close(found["N"], -E * A * strains)
    assert_close(found["M"], -1.5 * E * I * curvatures)
    assert_close(found["w"], -curvatures * L**2 / 27)


def test_they_are_saved_and_read_with_units(tmp_path):
    model = beam(L, "pinned", "pinned", (TIE, None), **SECTION)
    model.add_strain("ab", "-0.1 %", curvature="0.002 rad/m")
    assert model.loads[0][2:] == approx((STRAIN, CURVATURE))
    model.save(tmp_path / "tie.toml")
    assert trussfe.load(tmp_path / "tie.toml") == model
    assert approx(-STRAIN * E * A) == model.solve()["load"].members["ab"].start.N


@pytest.mark.parametrize(("load", "meant"), [({"strain": -0.1}, "%"), ({"curvature": 0.002}, "rad/m")])
def test_a_slip_of_the_unit_is_doubted(load, meant):
    with pytest.warns(trussfe.TrussWarning, match=meant):
        truss(loads=[{"case": "winter", "member": "bottom_1"} | load], cases={"winter": "climate"})


@pytest.mark.parametrize("other", [{"contact": True}, {"stiffness": {"axial": 0}}])
def test_a_tie_that_could_carry_nothing_is_refused(other):
    with pytest.raises(trussfe.InputError, match="tension_only"):
        beam(L, joints=(TIE | other, None))


def test_shrinkage_lifts_a_truss_and_is_checked_as_a_variable_load():
    loads = [{"case": "winter", "member": f"bottom_{i}", "strain": STRAIN} for i in (1, 2)]
    keys = {"span": 6000, "pitch": None, "slope": "1:3", "heel_joint": "hinge", "splice_joint": "hinge", "slip": "none"}
    king_post = truss("king-post", **keys, overhang=None, loads=loads, cases={"winter": "climate"})
    assert king_post.solve()["winter"].displacements["b1"].y == approx(9.0)
    factors = {each.get("winter", 0) for each in check(king_post).combinations.values()}
    assert sorted(factors) == approx([0, 0.6, 0.9, 1, 1.5])


@pytest.mark.parametrize("load", [{"strain": STRAIN}, {"curvature": CURVATURE}])
def test_a_strain_that_causes_no_force_leaves_the_slips_as_written(load):
    loads = [{"case": "winter", "member": "bottom_1"} | load]
    hinges = {"heel_joint": "hinge", "splice_joint": "hinge"}
    own = truss("king-post", **hinges, loads=loads, cases={"winter": "climate"}, combinations={"both": {"winter": 1}})
    result = trussfe.solve(own, ["both", "winter", "slip"])
    assert_close(
        result["both"].displacement_array, result["winter"].displacement_array + result["slip"].displacement_array
    )
    path = f"loads.0.{next(iter(load))}"
    swept = trussfe.sweep(own, {path: np.full(40, *load.values())}, {"y": "both.displacements.b1.y"})
    assert np.asarray(swept["y"]) == approx(result["both"].displacements["b1"].y)


def crossed(sideways, down, joints=(TIE, "hinge")):
    """A pin-jointed panel, 4 m wide and 3 m high, with two slender diagonals."""
    nodes = {"a": (0, 0), "b": (0, 3000), "c": (4000, 3000), "d": (4000, 0)}
    model = trussfe.Model()
    model.add_section("post", b=95, h=95, material="C24")
    model.add_section("board", b=45, h=22, material="C24")
    for name, point in nodes.items():
        model.add_node(name, *point)
    for name in ("ab", "bc", "dc"):
        model.add_member(name, *name, "post", start_joint="hinge", end_joint="hinge")
    for name in ("ac", "db"):
        model.add_member(name, *name, "board", start_joint=joints[0], end_joint=joints[1])
    for node in "ad":
        model.add_support(node, "pinned")
    model.add_node_load("b", fx=sideways, fy=-down)
    model.add_node_load("c", fy=-down)
    model.add_case("load", "permanent")
    return model


@pytest.mark.parametrize("joints", [(TIE, "hinge"), ("hinge", TIE), (TIE, TIE)])
@pytest.mark.parametrize("sideways", [2000, -2000, 0])
def test_only_the_pulled_diagonal_acts(joints, sideways):
    members = crossed(sideways, 1e4, joints).solve()["load"].members
    assert approx(max(1.25 * sideways, 0), abs=1e-6) == members["ac"].start.N
    assert approx(max(-1.25 * sideways, 0), abs=1e-6) == members["db"].start.N


def test_to_second_order_the_tie_carries_the_lean_too():
    model = crossed(2000, 1e4)
    model.set_analysis(order=2)
    case = model.solve()["load"]
    lean = case.displacements["c"].x / 3000
    assert approx(0, abs=1e-6) == case.members["db"].start.N
    assert approx(1.25 * (2000 + 2e4 * lean), rel=2e-3) == case.members["ac"].start.N


@pytest.mark.parametrize("sideways", [2000, -2000, 0])
def test_a_slack_tie_does_not_buckle(sideways):
    euler = math.pi**2 * 11000 * 95**4 / 12 / 3000**2
    factor = trussfe.buckle(crossed(sideways, 1e4))["load"].factors[0]
    assert factor == approx(euler / (1e4 + 0.75 * abs(sideways)), rel=1e-6)


@pytest.mark.parametrize("sideways", [2000, -2000, 70, -70])
def test_a_slack_tie_is_not_checked_in_compression(sideways):
    found = check(crossed(sideways, 1e4))
    assert {item.check for item in found.items if item.member in ("ac", "db") and "deflection" not in item.check} == {
        "tension and bending"
    }
    assert {item.values["l"] for item in found.items if item.check == "buckling in plane"} <= {3000, 4000}
    assert found.passed
    assert not check(crossed(sideways, 1e4, ("hinge", "hinge"))).passed


@pytest.mark.parametrize(("sideways", "pulled"), [(70, "ac"), (-70, "db")])
def test_of_two_crossed_ties_that_carry_little_the_pulled_one_holds_the_panel(sideways, pulled):
    analysis = analyse(crossed(sideways, 1e4))
    [(structure, _)] = analysis.loaded.active_structures(analysis.ultimate.solution, BRACING_SHARE)
    assert [name for name in ("ac", "db") if structure.members[name].start_joint.stiffness[0]] == [pulled]


@pytest.mark.parametrize(("push", "length"), [(500, 4000), (-3000, 2000)])
def test_a_tie_holds_a_post_only_while_it_is_pulled(push, length):
    nodes = {"a": (0, 0), "b": (0, 2000), "c": (0, 4000), "d": (1000, 2000)}
    supports = {"a": "pinned", "c": {"fix": ["x"]}, "d": "pinned"}
    data = frame(nodes, [("a", "b"), ("b", "c"), ("b", "d", TIE, "hinge")], supports).to_dict()
    model = trussfe.Model.from_dict(data | {"sections": {"s": {"b": 145, "h": 120, "material": "C24"}}})
    model.add_node_load("c", fy=-2e4)
    model.add_node_load("b", fx=push)
    model.add_case("load", "permanent")
    assert {item.values["l"] for item in check(model).items if item.check == "buckling in plane"} == {length}
    euler = math.pi**2 * 11000 * 145 * 120**3 / 12 / length**2
    assert trussfe.buckle(model)["load"].factors[0] == approx(euler / 2e4, rel=1e-6)
