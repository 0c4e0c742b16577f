"""The forces and displacements of random frames, against OpenSeesPy."""

import numpy as np
import pytest

import trussfe
from tests.frames import assert_close
from tests.solver.opensees_twin import Twin, ops, shared_frame


def assert_agrees(model, steps=1):
    case, (moves, forces) = model.solve()["load"], Twin(model).solve(steps)
    assert_close(case.displacement_array, moves, 1e-7)
    assert_close(case.end_states[..., :3], forces, 1e-7)


@pytest.mark.parametrize("seed", range(60))
def test_springs_releases_arms_and_slips(seed):
    assert_agrees(shared_frame(seed))


@pytest.mark.parametrize("seed", range(20))
def test_multilinear_joints_and_clearances(seed):
    assert_agrees(shared_frame(seed, nonlinear=True), steps=20)


def strained(model, seed):
    rng = np.random.default_rng(seed)
    for name in model.members:
        model.add_strain(name, rng.normal() * 1e-3, curvature=rng.normal() * 2e-6)
    return model


@pytest.mark.parametrize("seed", range(20))
def test_strain_and_curvature_as_heat(seed):
    assert_agrees(strained(shared_frame(seed), seed))


@pytest.mark.slow
def test_tension_only_joints():
    """The last three members are redundant. The very last has a clearance, and OpenSees cannot start if it floats."""
    slack = []
    for seed in (*range(20), *range(21, 30)):  # OpenSees does not converge on frame 20, with ties or without.
        data = shared_frame(seed, nonlinear=True).to_dict()
        ties = {}
        for member, end in zip(data["members"][-3:-1], ("start_joint", "end_joint"), strict=True):
            springs = {each: member[each]["stiffness"].get("axial") for each in ("start_joint", "end_joint")}
            if springs[end] and 0 not in springs.values():
                member[end]["tension_only"] = True
                ties[member["name"]] = end
        model = trussfe.Model.from_dict(data)
        assert_agrees(model, steps=20)
        members = model.solve()["load"].members
        slack += [abs(getattr(members[name], end).force.axial) < 1e-6 for name, end in ties.items()]
    assert sum(slack) >= 5 and len(slack) - sum(slack) >= 5


def test_a_sway_frame_to_second_order():
    """OpenSees needs each member cut into 32, and then leaves out a little of the bowing."""
    corners = [(0, 0), (0, 3000), (5000, 3500), (5000, 0)]
    model = trussfe.Model()
    model.add_section("s", b=90, h=200, material="C24")
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("PDelta", 1)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for i in range(97):
        ops.node(i, *(np.interp(i / 32, range(4), axis) for axis in zip(*corners, strict=True)))
        if i:
            ops.element("elasticBeamColumn", i, i - 1, i, 90 * 200, 11000, 90 * 200**3 / 12, 1)
    for i, point in enumerate(corners):
        model.add_node(i, *point)
        if i:
            model.add_member(i, i - 1, i, "s")
        if i in (0, 3):
            model.add_support(i, "pinned")
            ops.fix(32 * i, 1, 1, 0)
        else:
            model.add_node_load(i, fx=500, fy=-5e4)
            ops.load(32 * i, 500, -5e4, 0)
    first = model.solve()["load"].displacements["1"].x
    model.set_analysis(order=2)
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-8, 100)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 0.1)
    ops.analysis("Static")
    assert ops.analyze(10) == 0
    assert ops.nodeDisp(32, 1) > 1.5 * first
    assert model.solve()["load"].displacements["1"].x == pytest.approx(ops.nodeDisp(32, 1), rel=1e-3)
