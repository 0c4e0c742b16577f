"""Results with bows do not depend on how a frame is drawn."""

import copy

import numpy as np
import pytest

import trussfe
from tests.frames import assert_close, frame, truss
from trussfe.trusses.spec import TYPES

HINGE = {"hinge": True}


def posts(rng):
    """Equal pinned posts, which nothing bends, under a beam."""
    nodes = {name: (3000 * (i // 2), 2500 * (i % 2)) for i, name in enumerate("abcdef")}
    feet = HINGE if rng.random() < 0.5 else None
    members = [("a", "b", None, feet), ("c", "d", None, feet), ("e", "f", None, feet), "bd", "df"]
    supports = dict.fromkeys("ace", "pinned") | ({"b": {"fix": ["x"]}} if feet or rng.random() < 0.5 else {})
    model = frame(nodes, members, supports, E=11000, A=1e4, I=8e6)
    for node in "bdf":
        model.add_node_load(node, fy=-12e3)
    return model.to_dict()


def roof(rng, type):
    data = truss(type, slip="none", splices=[]).model().to_dict()
    cases = ["dead", "snow"] + (["self_weight", "ceiling"] if rng.random() < 0.5 else [])
    loads = [load | {"case": "load"} for load in data["loads"] if load["case"] in cases]
    return {key: data[key] for key in ("sections", "nodes", "members", "supports")} | {"loads": loads}


def mirrored(data):
    data["nodes"] = {name: [-x, y] for name, (x, y) in data["nodes"].items()}
    data["analysis"]["sway"] *= -1


def reversed_and_shuffled(data):
    for member in data["members"][::2]:
        member["start"], member["end"] = member["end"], member["start"]
        first, last = member.pop("start_joint", {}), member.pop("end_joint", {})
        member |= {"start_joint": last, "end_joint": first}
    data["members"].reverse()
    data["nodes"] = dict(reversed(data["nodes"].items()))


def subdivided(data):
    for member in list(data["members"]):
        name = member["name"]
        middle = 0.6 * np.array(data["nodes"][member["start"]]) + 0.4 * np.array(data["nodes"][member["end"]])
        data["nodes"][f"in {name}"] = middle.tolist()
        data["members"].append(member | {"name": f"{name} 2", "start": f"in {name}", "start_joint": {}})
        member |= {"end": f"in {name}", "end_joint": {}}
        data["loads"] += [load | {"member": f"{name} 2"} for load in data["loads"] if load.get("member") == name]


def figures(data, original):
    """Each original member's largest moment, and the size of each original node's movement."""
    case = trussfe.Model.from_dict(data).solve()["load"]
    moments = []
    for member in original["members"]:
        parts = [case.members[name] for name in (member["name"], f"{member['name']} 2") if name in case.members]
        moments.append([max(max(part.max("M").value, -part.min("M").value) for part in parts)])
    return moments, [[np.hypot(*case.displacements[node][:2])] for node in original["nodes"]]


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 4, 8, 9, 10, *range(11, 23)])
def test_redrawing_changes_nothing(seed):
    rng = np.random.default_rng(seed)
    data = roof(rng, list(TYPES)[seed]) if seed < len(TYPES) else posts(rng)
    data["analysis"] = {"order": 2, "bow": 0.0025, "sway": 0.005 if seed % 3 else 0}
    expected = figures(data, data)
    for redraw in (mirrored, reversed_and_shuffled, subdivided):
        other = copy.deepcopy(data)
        redraw(other)
        for found, wanted in zip(figures(other, data), expected, strict=True):
            # Without a lean, a symmetric frame may take either of two mirror images.
            order = list if data["analysis"]["sway"] else sorted
            assert_close(order(found), order(wanted), 1e-4)
