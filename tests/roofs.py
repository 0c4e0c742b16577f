"""Seeded random trusses and timber frames that can be checked, and other ways to draw the same structure."""

import copy

import numpy as np

import trussfe
from tests.frames import truss
from trussfe.model import units
from trussfe.trusses.truss_keys import ONE_SLOPE, TYPES


def area(value):
    return f"{value:.3f} kN/m2"


def random_truss(seed, **changes):
    """Seeds from 1000 give a raised tie, a collar or a hip, and lower ones the other types."""
    rng = np.random.default_rng(seed)
    types = TYPES[:11] if seed < 1000 else TYPES[11:]
    type = types[seed % len(types)]
    span = round(rng.uniform(5000, 10_000))
    roof = {
        "dead": area(rng.uniform(0.2, 0.9)),
        "ceiling": area(rng.uniform(0.1, 0.4)),
        "snow": area(rng.uniform(0.4, 2)),
    }
    sides = ("left",) if type in ONE_SLOPE else ("left", "right")
    edge = {"raised-tie": 0.11 * span, "collar": 0.34 * span}.get(type, 100)
    optional = {
        "wind": [{side: area(rng.uniform(-1.5, 0.6)) for side in sides} for _ in range(rng.integers(1, 3))],
        "attic": area(rng.uniform(0.2, 1.2)),
        "points": [{"force": "1 kN", "at": round(rng.uniform(edge, span - edge))} for _ in range(rng.integers(1, 3))],
    }
    roof |= {key: value for key, value in optional.items() if rng.random() < 0.6}
    keys = {"span": span, "roof": roof, "slip": str(rng.choice(["none", "A", "B", "C"]))}
    keys |= {f"{role}_depth": float(rng.choice([95, 120, 145, 170, 195])) for role in ("top", "bottom", "web")}
    keys["overhang"] = [float(rng.choice([0, 300, 700])) for _ in range(2)]
    if type not in ("attic", "scissor", "raised-tie", "collar", *ONE_SLOPE):
        keys |= {"pitch": rng.uniform(18, 40), "cantilever": [0, float(rng.choice([0, 0, 500]))]}
    keys["support_eccentricity"] = float(rng.choice([0, 80]))
    keys["design"] = {"rule": str(rng.choice(["6.10", "6.10ab"])), "bearing": 250}
    return truss(type, **keys | changes)


def random_timber_frame(seed):
    """A frame file as a dict: a level or sloping beam over several supports, some of them posts, with cantilevers."""
    rng = np.random.default_rng(seed)
    places = np.cumsum([0, *rng.uniform(1200, 3500, rng.integers(3, 5))]).round()
    slope = float(rng.choice([0, 0.5]))
    nodes = {f"n{i}": [x, slope * x] for i, x in enumerate(places.tolist())}
    members = [
        {"name": f"m{i}", "start": f"n{i}", "end": f"n{i + 1}", "section": "beam"} for i in range(len(nodes) - 1)
    ]
    loads = []
    for member in members:
        loads += [{"case": case, "member": member["name"], "q": -rng.uniform(0.1, 0.8)} for case in ("g", "q", "s")]
    loads.append({"case": "w", "member": "m1", "q": rng.uniform(0.3, 1.5), "direction": "perpendicular"})
    loads.append({"case": "g", "node": "n1", "fy": -rng.uniform(0, 2e4)})
    first, *others = list(nodes)[int(rng.integers(2)) : len(nodes) - int(rng.integers(2))]
    supports = {first: "pinned"}
    for node in others:
        if rng.random() < 0.5:
            supports[node] = "roller"
            continue
        nodes[f"foot_{node}"] = [nodes[node][0], nodes[node][1] - 2400]
        supports[f"foot_{node}"] = "pinned"
        members.append({"name": f"post_{node}", "start": f"foot_{node}", "end": node, "section": "post"})
        members[-1]["end_joint"] = str(rng.choice(["hinge", "rigid"]))
    return {
        "sections": {"beam": {"b": 60, "h": 170, "material": "C24"}, "post": {"b": 70, "h": 70, "material": "C24"}},
        "nodes": nodes,
        "members": members,
        "supports": supports,
        "loads": loads,
        "cases": {"g": "permanent", "q": "imposed", "s": "snow", "w": "wind"},
        "design": {"bearing": 150},
    }


def _scaled(load, factor):
    for key in load.keys() & {"q", "force"}:
        load[key] = (factor * np.array(load[key])).tolist()


def mirrored(data):
    data = copy.deepcopy(data)
    data["nodes"] = {name: [-x, y] for name, (x, y) in data["nodes"].items()}
    for joint in (member.get(f"{end}_joint") for member in data["members"] for end in ("start", "end")):
        if isinstance(joint, dict) and "offset" in joint:
            joint["offset"][0] = -units.quantity(joint["offset"][0], units.LENGTH, "")
    for load in data["loads"]:
        if load.get("direction") in ("x", "perpendicular"):
            _scaled(load, -1)
    return data


def reversed_members(data, names):
    data, model = copy.deepcopy(data), trussfe.Model.from_dict(data)
    for member in (member for member in data["members"] if member["name"] in names):
        member["start"], member["end"] = member["end"], member["start"]
        member["start_joint"], member["end_joint"] = (member.get(f"{end}_joint", "rigid") for end in ("end", "start"))
    for load in (load for load in data["loads"] if load.get("member") in names):
        length = model.length(load["member"])
        if load.get("direction") in ("axial", "perpendicular"):
            _scaled(load, -1)
        if "at" in load:
            load["at"] = length - load["at"]
        elif "slip" in load:
            load["end"] = "end" if load["end"] == "start" else "start"
            load["slip"] = {"axial": -load["slip"]["axial"]}
        else:
            load["from"], load["to"] = length - load.get("to", length), length - load.get("from", 0)
    return data


def subdivided(data, name, share):
    """The node between the parts is called "cut NAME"."""
    data, model = copy.deepcopy(data), trussfe.Model.from_dict(data)
    first = next(member for member in data["members"] if member["name"] == name)
    start, end = np.array(model.ends(name))
    node, cut = f"cut {name}", share * model.length(name)
    data["nodes"][node] = (start + share * (end - start)).tolist()
    second = first | {"name": f"{name} rest", "start": node, "start_joint": "rigid"}
    first |= {"end": node, "end_joint": "rigid"}
    data["members"].append(second)
    own = [load for load in data["loads"] if load.get("member") == name]
    data["loads"] = [load for load in data["loads"] if load.get("member") != name]
    for load in own:
        moved = load | {"member": second["name"]}
        if "at" in load:
            data["loads"].append(load if load["at"] < cut else moved | {"at": load["at"] - cut})
        elif "slip" in load:
            data["loads"].append(load if load["end"] == "start" else moved)
        else:
            low, high = load.get("from", 0), load.get("to", model.length(name))
            data["loads"] += [load | {"to": min(high, cut)}] if low < cut else []
            data["loads"] += [moved | {"from": max(low - cut, 0), "to": high - cut}] if high > cut else []
    return data


def renamed(data, seed):
    """With other names for its nodes and members, and everything in another order."""
    rng = np.random.default_rng(seed)

    def shuffled(items):
        items = list(items)
        return [items[i] for i in rng.permutation(len(items))]

    node = {name: f"p{i}" for i, name in enumerate(shuffled(data["nodes"]))}
    member = {each["name"]: f"e{i}" for i, each in enumerate(shuffled(data["members"]))}
    members = [
        m | {"name": member[m["name"]], "start": node[m["start"]], "end": node[m["end"]]} for m in data["members"]
    ]
    loads = [
        load | ({"node": node[load["node"]]} if "node" in load else {"member": member[load["member"]]})
        for load in data["loads"]
    ]
    return data | {
        "nodes": {node[name]: data["nodes"][name] for name in shuffled(data["nodes"])},
        "members": shuffled(members),
        "supports": {node[name]: data["supports"][name] for name in shuffled(data["supports"])},
        "loads": shuffled(loads),
    }


def with_stub(data, node, reach, legs=1):
    """An unloaded stub of one or two legs, or with three a triangle."""
    data = copy.deepcopy(data)
    x, y = data["nodes"][node]
    data["nodes"]["stub 1"] = [x + reach[0], y + reach[1]]
    if legs > 1:
        data["nodes"]["stub 2"] = [x + reach[0] - reach[1], y + reach[1] + reach[0]]
    data["sections"]["stub"] = {"b": 200, "h": 200, "material": "C24"}
    ends = [(node, "stub 1"), ("stub 1", "stub 2"), ("stub 2", node)][:legs]
    data["members"] += [{"name": f"leg {i}", "start": a, "end": b, "section": "stub"} for i, (a, b) in enumerate(ends)]
    return data


def with_slack_strut(data, node, reach):
    """From a wall, with more play than the frame can take up."""
    data = copy.deepcopy(data)
    x, y = data["nodes"][node]
    data["nodes"]["wall"] = [x + reach[0], y + reach[1]]
    data["supports"]["wall"] = "pinned"
    data["sections"]["strut"] = {"b": 100, "h": 100, "material": "C24"}
    joints = {"start_joint": "hinge", "end_joint": {"hinge": True, "clearance": {"axial": 2000}}}
    data["members"].append({"name": "strut", "start": "wall", "end": node, "section": "strut", **joints})
    return data
