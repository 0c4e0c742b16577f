"""Seeded random frames with all linear features mixed."""

import copy

import numpy as np
import pytest

import trussfe
from tests.frames import assert_close, in_local_axes, random_frame, rotation, solved
from trussfe.solver.linear import first_order

pytestmark = pytest.mark.parametrize("seed", range(30))


def cross(a, b):
    return a[0] * b[1] - a[1] * b[0]


def test_reactions_balance_the_loads(seed):
    data = in_local_axes(random_frame(seed))
    model, result = trussfe.Model.from_dict(data), solved(random_frame(seed))
    forces = [(model.nodes[node], (r.x, r.y), r.rz) for node, r in result.reactions.items()]
    for load in data["loads"]:
        if "fx" in load:
            forces.append((model.nodes[load["node"]], (load["fx"], load["fy"]), load["mz"]))
        elif "direction" in load:
            first, last = np.array(model.ends(load["member"]))
            length = model.length(load["member"])
            along = (last - first) / length
            unit = along if load["direction"] == "axial" else rotation(90) @ along
            if "at" in load:
                forces.append((first + load["at"] * along, load["force"] * unit, load.get("moment", 0)))
                continue
            a, b, (q1, q2) = load.get("from", 0), load.get("to", length), load["q"]
            for q, share in ((q1, 1 / 3), (q2, 2 / 3)):
                forces.append((first + (a + share * (b - a)) * along, q * (b - a) / 2 * unit, 0))
    terms = np.array([[*force, cross(point, force) + moment] for point, force, moment in forces])
    assert (np.abs(terms.sum(axis=0)) < 1e-11 * np.abs(terms).sum(axis=0)).all()


def test_members_meet_their_nodes_through_arms_and_slips(seed):
    data = random_frame(seed)
    model, result = trussfe.Model.from_dict(data), solved(data)
    for name, member in model.members.items():
        first, last = np.array(model.ends(name))
        to_local = rotation(-np.degrees(np.arctan2(*(last - first)[::-1])))
        for end in ("start", "end"):
            joint, node = getattr(member, f"{end}_joint"), result.displacements[getattr(member, end)]
            state, found = getattr(result.members[name], end), getattr(result.members[name], f"{end}_joint")
            turn = node.rz if joint.arm == "node" else state.rotation
            node_side = to_local @ (np.array(node[:2]) + turn * rotation(90) @ joint.offset)
            gap = [*(node_side - (state.u, state.deflection)), node.rz - state.rotation]
            assert gap == pytest.approx(found.slip, abs=1e-8)
            slips = [s.slip for s in model.loads if hasattr(s, "slip") and (s.member, s.end) == (name, end)]
            elastic = np.array(found.slip) - np.sum([(0, 0, 0), *slips], axis=0)
            for stiffness, force, slip in zip(joint.stiffness, found.force, elastic, strict=True):
                assert (
                    slip == pytest.approx(0, abs=1e-12)
                    if stiffness == np.inf
                    else force == pytest.approx(stiffness * slip, abs=1e-5)
                )


def test_reciprocity_between_points_on_members(seed):
    data = random_frame(seed)
    first, last = data["members"][0]["name"], data["members"][-1]["name"]
    data["loads"] = [
        {"case": "force", "member": first, "at": 300, "force": 1, "direction": "perpendicular"},
        {"case": "couple", "member": last, "at": 500, "moment": 1},
    ]
    result = trussfe.Model.from_dict(data).solve()
    turned, moved = result["force"].members[last].at(500).rotation, result["couple"].members[first].at(300).deflection
    assert turned == pytest.approx(moved, rel=1e-8, abs=1e-17)


def test_turning_and_moving_the_frame_changes_nothing_local(seed):
    data = in_local_axes(random_frame(seed))
    angle = 37.0 * seed + 11
    turn = rotation(angle)
    data["nodes"] = {name: (turn @ point + (5e4, -2e4)).tolist() for name, point in data["nodes"].items()}
    for joint in (member[key] for member in data["members"] for key in ("start_joint", "end_joint")):
        joint["offset"] = (turn @ joint.get("offset", (0, 0))).tolist()
    for support in data["supports"].values():
        support["angle"] += angle
    for load in data["loads"]:
        if "fx" in load:
            load["fx"], load["fy"] = turn @ (load["fx"], load["fy"])
    assert_close(solved(data).end_states, solved(random_frame(seed)).end_states)


def test_reversing_every_member(seed):
    data = random_frame(seed)
    model, before = trussfe.Model.from_dict(data), solved(data)
    for m in data["members"]:
        m["start"], m["end"], m["start_joint"], m["end_joint"] = m["end"], m["start"], m["end_joint"], m["start_joint"]
    for load in (load for load in data["loads"] if "member" in load):
        length, sign = model.length(load["member"]), 1 if load.get("direction") in ("x", "y") else -1
        if "slip" in load:
            load["end"] = "start" if load["end"] == "end" else "end"
            load["slip"] |= {"axial": -load["slip"]["axial"], "shear": -load["slip"]["shear"]}
        elif "at" in load:
            load |= {"at": length - load["at"], "force": sign * load["force"]}
        else:
            load |= {"from": length - load.get("to", length), "to": length - load.get("from", 0)}
            load["q"] = [sign * q for q in load["q"][::-1]]
    after = solved(data)
    assert_close(after.displacement_array, before.displacement_array)
    assert_close(after.end_states[:, ::-1] * [1, 1, -1, -1, 1, -1], before.end_states)


def split_in_two(data, share=0.37):
    model, halves, loads = trussfe.Model.from_dict(data), [], []
    data = copy.deepcopy(data)
    for member in data["members"]:
        name = member["name"]
        first, last = np.array(model.ends(name))
        data["nodes"][name] = (first + share * (last - first)).tolist()
        halves += [
            member | {"end": name, "end_joint": {}},
            member | {"name": name + "+", "start": name, "start_joint": {}},
        ]
    for load in data["loads"]:
        if "member" not in load:
            loads.append(load)
            continue
        length, second = model.length(load["member"]), {"member": load["member"] + "+"}
        cut = share * length
        if "slip" in load:
            loads.append(load | (second if load["end"] == "end" else {}))
        elif "at" in load:
            loads.append(load if load["at"] < cut else load | second | {"at": load["at"] - cut})
        else:
            a, b = load.get("from", 0), load.get("to", length)
            for low, high, shift, keys in ((a, min(b, cut), 0, {}), (max(a, cut), b, cut, second)):
                if low < high:
                    q = np.interp([low, high], [a, b], load["q"]).tolist()
                    loads.append(load | keys | {"from": low - shift, "to": high - shift, "q": q})
    return data | {"members": halves, "loads": loads}


@pytest.mark.filterwarnings("ignore:nodes .* lie at the same point")
def test_subdividing_every_member(seed):
    data = random_frame(seed)
    whole, split = solved(data), solved(split_in_two(data))
    assert_close(split.displacement_array[: len(data["nodes"])], whole.displacement_array)
    assert_close([split.members[m].end for m in whole.members], [m.at(0.37 * m.length) for m in whole.members.values()])


def test_slip_moves_a_determinate_frame_and_stresses_nothing(seed):
    data = random_frame(seed, determinate=True)
    slip = {"member": "m0", "end": "start", "slip": {"axial": 1.0}}
    data["loads"] = [slip, *(load for load in data["loads"] if "slip" in load)]
    result = solved(data)
    assert np.abs(result.displacement_array).max() > 0.01
    assert (np.abs(result.end_states[..., :3]) < [1e-8, 1e-8, 1e-5]).all()


def test_extremes_bound_a_fine_sampling_and_are_attained(seed):
    for member in solved(random_frame(seed)).members.values():
        _, sampled = member.diagram(400)
        for field, values in sampled._asdict().items():
            noise = 1e-12 * np.abs(values).max() + 1e-14
            for peak, sign in ((member.max(field), 1), (member.min(field), -1)):
                assert sign * peak.value >= (sign * values).max() - noise
                attained = [getattr(member.at(peak.at, side), field) for side in ("before", "after")]
                assert min(abs(value - peak.value) for value in attained) <= noise


def test_the_mixed_method_agrees_with_the_stiffness_method(seed, monkeypatch):
    expected = solved(random_frame(seed))
    monkeypatch.setattr(first_order, "trusted_solver", lambda *_: None)
    found = solved(random_frame(seed))
    assert_close(found.end_states, expected.end_states)
    assert_close(list(found.reactions.values()), list(expected.reactions.values()))


@pytest.mark.parametrize("ending", ["toml", "json"])
def test_a_saved_model_loads_back_equal(seed, ending, tmp_path):
    model = trussfe.Model.from_dict(random_frame(seed))
    model.save(tmp_path / f"frame.{ending}")
    assert trussfe.load(tmp_path / f"frame.{ending}") == model
