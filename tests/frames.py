"""Small frames and seeded random ones, for the tests."""

import copy
import math

import numpy as np

import trussfe
from trussfe.design.checking import read_problem, solve_design


def frame(nodes, members, supports, *, E=1.0, A=1e4, I=8000.0, G=None):
    """`members` holds (start, end) or (start, end, start_joint, end_joint), and each is named by its two nodes."""
    model = trussfe.Model()
    model.add_material("m", E=E, G=G)
    model.add_section("s", A=A, I=I, material="m")
    for name, point in nodes.items():
        model.add_node(name, *point)
    for start, end, *joints in members:
        first, last = joints or (None, None)
        model.add_member(start + end, start, end, "s", start_joint=first, end_joint=last)
    for node, support in supports.items():
        model.add_support(node, **({"type": support} if isinstance(support, str) else support))
    return model


def beam(length, left="pinned", right="roller", joints=(), **section):
    supports = {node: support for node, support in (("a", left), ("b", right)) if support}
    return frame({"a": (0, 0), "b": (length, 0)}, [("a", "b", *joints)], supports, **section)


def _joint(rng, may_release, arms):
    joint = {"stiffness": {}}
    for direction, size in (("axial", 5e4), ("shear", 2e4), ("rotation", 2e8)):
        if rng.random() < 0.3:
            joint["stiffness"][direction] = size * rng.uniform(0.2, 5)
    if may_release and rng.random() < 0.7:
        joint["stiffness"][str(rng.choice(["axial", "shear", "rotation", "rotation"]))] = 0.0
    if arms and rng.random() < 0.4:
        joint |= {"offset": rng.uniform(-90, 90, 2).tolist(), "arm": str(rng.choice(["node", "member"]))}
    return joint


def _member_loads(rng, name, length):
    direction = str(rng.choice(["x", "y", "perpendicular", "axial"]))
    start, stop = sorted(rng.uniform(0, length, 2).tolist())
    line = {"q": rng.uniform(-2, 2, 2).tolist(), "direction": direction}
    line |= {"projected": direction in "xy" and bool(rng.random() < 0.5)}
    line |= {"from": start, "to": stop} if rng.random() < 0.5 else {}
    point = {"at": float(rng.choice([0, length, start, rng.uniform(0, length)])), "direction": direction}
    point |= {"force": rng.uniform(-2e3, 2e3), "moment": rng.uniform(-5e5, 5e5)}
    slip = {"axial": rng.normal(), "shear": rng.normal(), "rotation": f"{rng.normal() * 1e-3} rad"}
    loads = [line, point, {"end": str(rng.choice(["start", "end"])), "slip": slip}]
    return [{"member": name} | load for load in loads if rng.random() < 0.6]


def random_frame(seed, *, determinate=False, arms=True, shear=None):
    """A frame file as a dict, with every linear feature. A tree without releases keeps it stable."""
    rng = np.random.default_rng(seed)
    count = int(rng.integers(3, 7))
    cells = rng.permutation(12)[:count]
    nodes = {f"n{i}": (1500 * np.array(divmod(c, 3)) + rng.uniform(-300, 300, 2)).tolist() for i, c in enumerate(cells)}
    pairs = [(int(rng.integers(i)), i) for i in range(1, count)]
    pairs += [] if determinate else [tuple(rng.permutation(count)[:2]) for _ in range(3)]
    members = []
    for i, (a, b) in enumerate(pairs):
        first, last = _joint(rng, i >= count - 1, arms), _joint(rng, i >= count - 1, arms)
        for direction in ("axial", "shear"):
            if first["stiffness"].get(direction) == 0:
                last["stiffness"].pop(direction, None)
        member = {"name": f"m{i}", "start": f"n{a}", "end": f"n{b}", "section": str(rng.choice(["chord", "web"]))}
        members.append(member | {"start_joint": first, "end_joint": last})
    supports = {"n0": {"fix": ["x", "y", "rz"], "angle": rng.uniform(-180, 180)}}
    if not determinate:
        supports["n1"] = {"fix": ["y"], "spring": {"x": 2e3, "rz": 1e8}, "angle": rng.uniform(-180, 180)}
    data = {
        "materials": {"pine": {"E": 9000.0, "G": 560.0}},
        "sections": {"chord": {"b": 50, "h": 150, "material": "pine"}, "web": {"A": 4e3, "I": 3e6, "material": "pine"}},
        "nodes": nodes,
        "members": members,
        "supports": supports,
        "analysis": {"shear_deformation": bool(rng.random() < 0.5) if shear is None else shear},
    }
    bare = trussfe.Model.from_dict(data)
    loads = [load for name in bare.members for load in _member_loads(rng, name, bare.length(name))]
    loads += [{"node": node, "fx": rng.normal() * 1e3, "fy": rng.normal() * 1e3, "mz": 2e5} for node in nodes]
    loads.append({"node": "n0", "settlement": {"x": rng.normal(), "y": rng.normal(), "rz": "0.001 rad"}})
    return data | {"loads": loads}


def solved(data, name="load"):
    return trussfe.Model.from_dict(data).solve()[name]


def rotation(degrees):
    c, s = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return np.array([[c, -s], [s, c]])


def in_local_axes(data):
    """The same frame with every member load given as axial and perpendicular parts."""
    data, model = copy.deepcopy(data), trussfe.Model.from_dict(data)
    loads = []
    for load in data["loads"]:
        if load.get("direction") not in ("x", "y"):
            loads.append(load)
            continue
        first, last = np.array(model.ends(load["member"]))
        c, s = (last - first) / model.length(load["member"])
        parts = (s, c) if load["direction"] == "y" else (c, -s)
        share = abs(parts[1]) if load.pop("projected", False) else 1
        for direction, part in zip(("axial", "perpendicular"), parts, strict=True):
            key = "q" if "q" in load else "force"
            loads.append(load | {"direction": direction, key: (np.array(load[key]) * part * share).tolist()})
            load.pop("moment", None)
    return data | {"loads": loads}


def assert_close(actual, expected, tolerance=1e-9):
    """Equal to within `tolerance` of the largest value in each last-axis column."""
    actual, expected = np.atleast_2d(np.array(actual, float)), np.atleast_2d(np.array(expected, float))
    scale = np.abs(expected).reshape(-1, expected.shape[-1]).max(axis=0)
    assert actual.shape == expected.shape
    assert (np.abs(actual - expected) <= tolerance * scale + 1e-12 * scale.max()).all(), (actual, expected)


ROOF = {"dead": "0.6 kN/m2", "ceiling": "0.3 kN/m2", "snow": "1.5 kN/m2"}
PITCHES = {"mono": 15, "attic": 45, "collar": 45, "parallel-chord": 0}


def truss(type="fink", **changes):
    """The truss that `trussfe new` writes, or one of another type."""
    keys = {"span": 8000, "pitch": PITCHES.get(type, 22.5), "spacing": 600, "overhang": 500, "timber": "C24"}
    keys |= {"width": 45, "top_depth": 145, "bottom_depth": 120, "web_depth": 95, "roof": ROOF}
    return trussfe.Truss(type=type, **{key: value for key, value in (keys | changes).items() if value is not None})


def leaves(data, path=()):
    """Every number in nested dicts, by its dotted path."""
    if not isinstance(data, dict):
        return {".".join(path): data}
    return {name: value for key, item in data.items() for name, value in leaves(item, (*path, key)).items()}


def volume(source):
    model = source.model()
    return sum(model.sections[member.section].A * model.length(name) for name, member in model.members.items())


def designed(source):
    """The design problem with its analysis, before the verdict."""
    return solve_design(read_problem(source))
