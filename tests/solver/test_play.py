"""A slip that follows the force, against a clearance of the same size, which Newton's method solves."""

import numpy as np
import pytest
from pytest import approx

import trussfe
from tests import roofs
from tests.frames import ROOF, truss


def propped(source, node):
    model = source.model()
    model.add_support(node, "roller")
    return model


def with_clearances(model):
    data = model.to_dict()
    members = {member["name"]: member for member in data["members"]}
    for load in (load for load in data["loads"] if load.get("follow")):
        members[load["member"]].setdefault(f"{load['end']}_joint", {})["clearance"] = {
            "axial": abs(load["slip"]["axial"])
        }
        load["slip"] = {"axial": 0.0}
    return trussfe.Model.from_dict(data)


@pytest.mark.parametrize("seed", range(12))
def test_play_is_a_clearance(seed):
    model = propped(roofs.random_truss(seed, slip="BCD"[seed % 3]), "b1")
    names = np.random.default_rng(seed).choice(list(model.combinations), 4).tolist()
    found, expected = (trussfe.solve(each, names) for each in (model, with_clearances(model)))
    for name in names:
        forces = expected[name].end_states[..., :3] / [1, 1, 1000]
        assert found[name].end_states[..., :3] / [1, 1, 1000] == approx(forces, abs=1e-5 * np.abs(forces).max())


def test_play_is_shared_evenly_in_a_symmetric_truss():
    moved = propped(truss("howe", slip="D", splices=[4000]), "b2").solve()["SLS G"].displacements
    assert moved["t1"].y == approx(moved["t3"].y, rel=1e-5)


def test_the_batch_kernel_takes_up_play(monkeypatch):
    model = propped(truss("howe", roof=ROOF | {"snow": "0.1 kN/m2"}), "b2")
    first = next(i for i, load in enumerate(model.loads) if load.case == "snow" and load.member == "top_2")
    loads, output = np.linspace(0, -8, 9), "SLS G + snow.reactions.heel_left.y"
    expected = []
    for q in loads:
        data = model.to_dict()
        data["loads"][first]["q"] = q
        expected.append(
            trussfe.solve(trussfe.Model.from_dict(data), "SLS G + snow")["SLS G + snow"].reactions["heel_left"].y
        )
    monkeypatch.setattr("trussfe.solver.analysis.solve_plan", lambda *_: pytest.fail("a frame left the batch kernel"))
    assert trussfe.sweep(model, {f"loads.{first}.q": loads}, output)[output] == approx(expected, rel=1e-6)


def test_the_batch_kernel_leaves_a_reversed_force_to_the_single_solver():
    winds, output = np.array([-0.3, -0.649, -0.6495, -0.651, -1.0]), "storm.members.top_1.start_joint.force.axial"
    keys = {"combinations": {"storm": {"dead": 1, "wind": 1}}, "slip": "D"}
    source = truss(roof={"dead": "0.6 kN/m2", "wind": "1 kN/m2"}, **keys)
    for wind, force in zip(winds, trussfe.sweep(source, {"roof.wind [kN/m2]": winds}, output)[output], strict=True):
        own = source.replace(roof={"dead": "0.6 kN/m2", "wind": f"{wind} kN/m2"}).model()
        expected = trussfe.solve(with_clearances(own), "storm")["storm"].members["top_1"].start_joint.force.axial
        assert force == approx(expected, abs=1e-2)
