"""Trusses with gaps, contacts, lifting supports and following slips find their equilibrium, and only a true one."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import trussfe
from tests.frames import PITCHES, assert_close, frame, truss
from trussfe.trusses.spec import TYPES

DATA = Path(__file__).parents[1] / "data" / "verdicts"
LIFTING = [{"fix": ["x", "y"], "lift_off": True}, {"fix": ["y"], "lift_off": True}]
PERMANENT = {"self_weight": 1, "dead": 1, "ceiling": 1}


def largest_move(case):
    return max(max(abs(moved.x), abs(moved.y)) for moved in case.displacements.values())


def random_truss(rng, type, **keys):
    roof = {"dead": "0.5 kN/m2", "ceiling": "0.25 kN/m2", "snow": "1 kN/m2"}
    roof["wind"] = {side: f"{-rng.uniform(0.6, 0.8)} kN/m2" for side in ("left", "right")}
    if type in ("mono", "parallel-chord") or rng.random() < 0.5:
        roof["wind"] = roof["wind"]["left"]
    pitch = PITCHES.get(type, rng.uniform(20, 35))
    span = rng.uniform(5000, 6500 if type in ("mono", "king-post") else 9000)
    model = truss(type, span=span, pitch=pitch, roof=roof, **keys).model()
    model.set_analysis(order=2, sway=rng.choice([0, 0.005]), bow=rng.choice([0, 0, 0.0025]))
    return model


def slack_truss(seed):
    """Play in its joints, and wind that nearly balances its weight."""
    rng, type = np.random.default_rng(seed), list(TYPES)[seed % len(TYPES)]
    joint = {"clearance": {"axial": rng.uniform(0.2, 2), "shear": rng.choice([0, 0.5, 1])}}
    if rng.random() < 0.7:
        joint["stiffness"] = {"axial": 4e4, "shear": 2e4}
    keys = {"web_joint": joint | {"hinge": True}, "splice_joint": joint, "slip": str(rng.choice(["none", "B"]))}
    if type != "parallel-chord":
        keys["heel_joint"] = joint
    if type not in ("parallel-chord", "mono"):
        keys["ridge_joint"] = joint | {"hinge": True}
    if type not in ("king-post", "attic", "scissor", "parallel-chord") and rng.random() < 0.25:
        keys["web_joint"] = keys["web_joint"] | {"contact": True}
    model = random_truss(rng, type, **keys)
    slip = {"slip": 1} if "slip" in model.cases else {}
    model.add_combination("tried", PERMANENT | slip | {"wind": rng.uniform(0.8, 1.7)})
    return model


def lifting_truss(seed):
    """On two or three supports that may lift, with slips that follow the force."""
    rng, type = np.random.default_rng(seed), list(TYPES)[seed % len(TYPES)]
    model = random_truss(rng, type, supports=LIFTING, slip=str(rng.choice(["A", "B", "D"])))
    if rng.random() < 0.7:
        inner = [m.end for m in model.members.values() if m.role == "bottom" and m.end not in model.supports]
        holds = {"fix": ["y"]} if rng.random() < 0.7 else {"spring": {"y": 5e3}}
        model.add_support(str(rng.choice(inner)), **holds, lift_off=bool(rng.random() < 0.7))
    if rng.random() < 0.3:
        model.set_analysis(order=1, sway=0, bow=0)
    weight = rng.choice([0.01, 0.9, 1.35])
    loads = dict.fromkeys(PERMANENT, weight) | {"wind": weight * rng.uniform(0, 0.6)}
    model.add_combination("tried", loads | {"slip": rng.choice([1, 1, -0.5])})
    return model


def with_clearances(model, name):
    """The same result, with each following slip written as a clearance."""
    data, factors = model.to_dict(), dict(model.combinations[name])
    size = abs(factors.pop("slip"))
    members = {member["name"]: member for member in data["members"]}
    for load in [load for load in data["loads"] if "slip" in load]:
        data["loads"].remove(load)
        gaps = members[load["member"]].setdefault(f"{load['end']}_joint", {}).setdefault("clearance", {})
        gaps["axial"] = gaps.get("axial", 0) + size * abs(load["slip"]["axial"])
    data.pop("cases")
    return trussfe.Model.from_dict(data | {"combinations": {name: factors}})


def assert_joints_obey(model, case):
    for name, member in model.members.items():
        found = case.members[name]
        for joint, (forces, slips) in zip(member.joints, (found.start_joint, found.end_joint), strict=True):
            for gap, stiffness, force, slip in zip(joint.clearance[:2], joint.stiffness, forces, slips, strict=False):
                if abs(force) > 1e-3:
                    assert slip == approx(np.copysign(gap, force) + force / stiffness, abs=1e-6)
                elif not joint.contact:
                    assert abs(slip) <= gap + 1e-6


def test_a_little_compression_across_open_gaps_is_no_buckling():
    result = trussfe.load(DATA / "false-buckling-howe.toml").solve()
    assert len(result) == 10
    assert largest_move(result["uplift"]) == approx(2.962, abs=1e-3)


def test_slip_alone_rests_on_lifting_supports():
    case = trussfe.solve(trussfe.load(DATA / "lift-off-slip.toml"), ["slip"])["slip"]
    assert largest_move(case) == approx(4.418, abs=1e-3)
    assert sum(reaction.y for reaction in case.reactions.values()) == approx(0, abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(11))
def test_slack_trusses_stand_with_wind_near_balance(seed):
    model = slack_truss(seed)
    case = trussfe.solve(model, ["tried"])["tried"]
    assert_joints_obey(with_clearances(model, "tried") if "slip" in model.cases else model, case)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(44))
def test_a_following_slip_is_a_clearance(seed):
    model = lifting_truss(seed)
    # A lean decides between the mirror images that a symmetric truss could take.
    model.set_analysis(bow=0, sway=0.005 if model.analysis.order == 2 else 0)
    found = trussfe.solve(model, ["tried"])["tried"]
    expected = trussfe.solve(with_clearances(model, "tried"), ["tried"])["tried"]
    assert_close(found.end_states[:, :, :3], expected.end_states[:, :, :3], 1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(11))
def test_slip_alone_lifts_no_truss_away(seed):
    model = lifting_truss(seed)
    case = trussfe.solve(model, ["slip"])["slip"]
    noise = 1e-6 + 0.011 * np.abs(case.end_states[:, :, :2]).max()
    assert all(case.reactions[node].y > -noise for node, support in model.supports.items() if support.lift_off)


def test_slip_on_three_supports_does_not_pull_the_heels_down():
    model = trussfe.load(DATA / "three-supports.toml")
    model.set_analysis(order=2)
    reactions = trussfe.solve(model, ["SLS G"])["SLS G"].reactions
    assert [reaction.y for reaction in reactions.values()] == approx([729, 729, 4064], rel=0.01)


def strut(load, top):
    model = frame(
        {"a": (0, 0), "b": (0, 10), "c": (10, 10)}, ["ab", ("b", "c", top, None)], {"a": "pinned", "c": "fixed"}
    )
    model.add_node_load("b", fy=-load)
    model.set_analysis(order=2)
    return model


@pytest.mark.parametrize(
    "play",
    [
        {"clearance": {"axial": 0.01}},
        {"law": {"axial": {"type": "multilinear", "points": [[0.01, 0], [1.01, 1e9]]}}},
    ],
)
def test_a_strut_topples_through_its_play_but_still_buckles(play):
    top, euler = play | {"stiffness": {"shear": 0, "rotation": 0}}, np.pi**2 * 8000 / 100
    moved = strut(euler / 2, top).solve()["load"].displacements["b"].x
    assert abs(moved) == approx(0.01 / (1 - euler / 2 / 10 / 1000), rel=1e-4)
    with pytest.raises(trussfe.ConvergenceError, match="past the critical") as error:
        strut(2 * euler, top).solve()
    assert error.value.load_level == approx(0.5, abs=2e-3)


def test_the_least_real_uplift_is_refused():
    model = truss(supports=LIFTING).model()
    model.set_analysis(order=2)
    model.add_combination("up", self_weight=-0.01, slip=1)
    with pytest.raises(trussfe.ConvergenceError):
        trussfe.solve(model, ["up"])


def test_toppling_needs_no_smaller_load_steps():
    levels, _ = trussfe.solve(trussfe.load(DATA / "false-buckling-howe.toml"), ["uplift"])["uplift"].load_path
    assert levels == approx(np.linspace(0, 1, 11))


@pytest.mark.parametrize("seed", [1150, 1279, 1389])
def test_unloaded_stops_do_not_chatter(seed):
    case = trussfe.solve(slack_truss(seed), ["slip"])["slip"]
    assert case.load_path[0] == approx(np.linspace(0, 1, 11))
    assert np.sum(list(case.reactions.values()), axis=0) == approx(0, abs=1e-4)
