"""The frame file as plain data: into a model and out of it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from trussfe import limits
from trussfe.errors import InputError
from trussfe.model import checks, entries, joints, parts, sections, units

if TYPE_CHECKING:
    from trussfe.model.frame import Model

FORMAT = 1
TABLES = (
    "materials",
    "sections",
    "nodes",
    "members",
    "supports",
    "loads",
    "cases",
    "combinations",
    "analysis",
    "design",
    "simulation",
)
FILE_KEYS = ("$schema", "format", "title", "generate_combinations", *TABLES)
CASE_KEYS = (*parts.Case._fields, "pattern")
MEMBER_KEYS = ("name", "start", "end", "section", "start_joint", "end_joint", "role", "piece")
# For each kind of load: the keys that it needs, and those that it may have.
LOAD_KEYS = {
    "line load": (("member", "q"), ("case", "direction", "projected", "from", "to")),
    "slip": (("member", "end", "slip"), ("case", "follow")),
    "settlement": (("node", "settlement"), ("case",)),
    "point load": (("member", "at"), ("case", "force", "moment", "direction")),
    "node load": (("node",), ("case", "fx", "fy", "mz")),
}
_ANY_LOAD_KEY = tuple(dict.fromkeys(key for needed, optional in LOAD_KEYS.values() for key in (*needed, *optional)))
_LOAD_OF_KEY = {"q": "line load", "slip": "slip", "settlement": "settlement", "force": "point load"}
_LOAD_OF_KEY |= {"moment": "point load", "fx": "node load", "fy": "node load", "mz": "node load"}


def check_format(given: object) -> None:
    if entries.count(given, "format", high=10**9) > FORMAT:
        raise InputError(f"format: this trussfe reads format {FORMAT}, and the file has {given}; upgrade trussfe")


def read_analysis(given: object, base: parts.Analysis) -> parts.Analysis:
    keys = base._asdict() | entries.table(given, parts.Analysis._fields, "analysis")
    analysis = parts.Analysis(
        entries.flag(keys["shear_deformation"], "analysis, shear_deformation"),
        entries.count(keys["order"], "analysis, order", 1, 2),
        units.slope(keys["bow"], "analysis, bow"),
        units.slope(keys["sway"], "analysis, sway"),
        entries.count(keys["steps"], "analysis, steps", 1, 10_000),
    )
    if not 0 <= analysis.bow <= 0.05:
        raise InputError('analysis, bow: give a fraction of the length from 0 to 0.05, such as 0.0025 or "1/400"')
    if abs(analysis.sway) > 0.05:
        raise InputError('analysis, sway: give a fraction of the height within ±0.05, such as 0.005 or "1/200"')
    if analysis.order == 1 and (analysis.bow or analysis.sway):
        raise InputError("analysis: bow and sway act only in second-order theory; set order = 2, or remove them")
    return analysis


def read_load(model: Model, given: object, place: str) -> None:
    keys = entries.table(given, _ANY_LOAD_KEY, place)
    kind = next((kind for key, kind in _LOAD_OF_KEY.items() if key in keys), None)
    if kind is None:
        raise InputError(f"{place}: it has no value; give one of {entries.listing(_LOAD_OF_KEY)}")
    needed, optional = LOAD_KEYS[kind]
    for key in keys:
        if key not in needed and key not in optional:
            raise InputError(f'{place}: a {kind} takes no "{key}"; remove it, or give it a load of its own')
    keys = entries.table(keys, keys, place, needed)
    if kind == "line load":
        model.add_line_load(start=keys.pop("from", 0.0), stop=keys.pop("to", None), **keys)
    elif kind == "slip":
        model.add_slip(**entries.table(keys.pop("slip"), parts.JOINT_DIRECTIONS, f"{place}, slip"), **keys)
    elif kind == "settlement":
        moves = entries.table(keys.pop("settlement"), parts.NODE_DIRECTIONS, f"{place}, settlement")
        model.add_settlement(**moves, **keys)
    elif kind == "point load":
        model.add_point_load(**keys)
    else:
        model.add_node_load(**keys)


def _read_members(model: Model, given: object) -> None:
    members = entries.sequence(given, "members")
    if len(members) > limits.MEMBERS:
        raise InputError(f"members: there are {len(members)}, past the limit of {limits.MEMBERS}; split the structure")
    for number, member in enumerate(members, 1):
        name = entries.mapping(member, f"member {number}").get("name")
        place = f"member {number if name is None else entries.shown(name)}"
        model.add_member(**entries.table(member, MEMBER_KEYS, place, MEMBER_KEYS[:4]))


def read_materials(model: Model, given: object) -> None:
    for name, material in entries.mapping(given, "materials").items():
        model.add_material(name, **entries.table(material, sections.MATERIAL_KEYS, f"material {entries.shown(name)}"))


def read_support(model: Model, node: str, given: object) -> None:
    if isinstance(given, str):
        model.add_support(node, given)
    else:
        model.add_support(node, **entries.table(given, joints.SUPPORT_KEYS, f"support {entries.shown(node)}"))


def read_actions(model: Model, keys: Mapping[str, Any]) -> None:
    """The tables that act on a finished frame: loads, cases, combinations, and the settings."""
    for number, load in enumerate(entries.sequence(keys.get("loads", []), "loads"), 1):
        read_load(model, load, f"load {number}")
    for name, case in entries.mapping(keys.get("cases", {}), "cases").items():
        case = {"kind": case} if isinstance(case, str) else case
        model.add_case(name, **entries.table(case, CASE_KEYS, f"case {entries.shown(name)}", ("kind",)))
    for name, factors in entries.mapping(keys.get("combinations", {}), "combinations").items():
        model.add_combination(name, factors)
    model.set_analysis(**entries.table(keys.get("analysis", {}), parts.Analysis._fields, "analysis"))
    for table, change in (("design", model.set_design), ("simulation", model.set_simulation)):
        change(**{str(key): value for key, value in entries.mapping(keys.get(table, {}), table).items()})


def read(model: Model, data: object) -> Model:
    keys = entries.table(data, FILE_KEYS, "top level", ("sections", "nodes", "members"))
    check_format(keys.get("format", FORMAT))
    model.title = entries.text(keys.get("title", ""), "title")
    model.generates_combinations = entries.flag(keys.get("generate_combinations", False), "generate_combinations")
    read_materials(model, keys.get("materials", {}))
    for name, section in entries.mapping(keys["sections"], "sections").items():
        place = f"section {entries.shown(name)}"
        model.add_section(name, **entries.table(section, sections.SECTION_KEYS, place, ("material",)))
    for name, point in entries.mapping(keys["nodes"], "nodes").items():
        model.add_node(name, *entries.sequence(point, f"node {entries.shown(name)}", 2))
    _read_members(model, keys["members"])
    for node, support in entries.mapping(keys.get("supports", {}), "supports").items():
        read_support(model, node, support)
    read_actions(model, keys)
    checks.check_whole(model)
    return model


def write_load(load: parts.Load) -> dict[str, Any]:
    keys: dict[str, Any]
    if isinstance(load, parts.LineLoad):
        keys = {"member": load.member, "q": load.q[0] if load.q[0] == load.q[1] else list(load.q)}
        keys |= {"from": load.start or None, "to": load.stop, "projected": load.projected or None}
    elif isinstance(load, parts.PointLoad):
        keys = {"member": load.member, "at": load.at, "force": load.force, "moment": load.moment or None}
    elif isinstance(load, parts.NodeLoad):
        forces = {key: value for key, value in zip(("fx", "fy", "mz"), load.force, strict=True) if value}
        keys = {"node": load.node} | (forces or {"fy": 0.0})
    elif isinstance(load, parts.Slip):
        slip = joints.write_movement(load.slip, parts.JOINT_DIRECTIONS)
        keys = {"member": load.member, "end": load.end, "slip": slip, "follow": load.follow or None}
    else:
        keys = {"node": load.node, "settlement": joints.write_movement(load.settlement, parts.NODE_DIRECTIONS)}
    if isinstance(load, parts.LineLoad | parts.PointLoad) and load.direction != "y":
        keys["direction"] = load.direction
    return {"case": load.case} | {key: value for key, value in keys.items() if value is not None}


def _filled(keys: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if value}


def _write_member(name: str, member: parts.Member) -> dict[str, Any]:
    ends = {"start_joint": joints.write_joint(member.start_joint), "end_joint": joints.write_joint(member.end_joint)}
    return _filled({"name": name} | member._asdict() | ends)


def _write_case(model: Model, name: str) -> dict[str, Any]:
    keys = _filled(model.case_kinds[name]._asdict())
    return keys | {"pattern": False} if name in model.whole_cases else keys


def write(model: Model) -> dict[str, Any]:
    plain = parts.Analysis()._asdict()
    return _filled(
        {
            "format": FORMAT,
            "title": model.title,
            "generate_combinations": model.generates_combinations,
            "materials": {name: sections.write_material(material) for name, material in model.materials.items()},
            "sections": {name: sections.write_section(section) for name, section in model.sections.items()},
            "nodes": {name: list(point) for name, point in model.nodes.items()},
            "members": [_write_member(name, member) for name, member in model.members.items()],
            "supports": {node: joints.write_support(support) for node, support in model.supports.items()},
            "loads": [write_load(load) for load in model.loads],
            "cases": {name: _write_case(model, name) for name in model.case_kinds},
            "combinations": {name: dict(factors) for name, factors in model.own_combinations.items()},
            "analysis": {key: value for key, value in model.analysis._asdict().items() if value != plain[key]},
            "design": model.design,
            "simulation": model.simulation,
        }
    )
