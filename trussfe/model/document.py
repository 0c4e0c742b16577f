"""Reading a model from the plain data of a frame file, and writing it back."""

import copy
from collections.abc import Iterator
from typing import Any

from trussfe import limits
from trussfe.errors import InputError
from trussfe.model import editing, entries, joints, parts, quantities, sections, units
from trussfe.model import frame_keys as keys
from trussfe.model.entries import Data, GivenData
from trussfe.model.frame import Model
from trussfe.model.keys import (
    ByName,
    Count,
    Flag,
    Form,
    Keys,
    ListOf,
    Number,
    Pair,
    TableOf,
    Text,
    default,
    needed,
    optional,
)
from trussfe.model.keys.forms import Schema
from trussfe.model.roof_record import Conversion

FORMAT = 1


class Settings(Form[object]):
    """A table that a later layer declares and reads. `io.schema` puts those declarations in its place."""

    def __init__(self, name: str) -> None:
        self.name = name

    def schema(self) -> Schema:
        return {"$ref": f"#/$defs/{self.name}Keys"}

    def annotation(self) -> str:
        return f"{self.name}Keywords"


class SharedKeys(Keys):
    """The top-level keys that frame files and truss files share."""

    format = default(FORMAT, Count(1, 10**9), "The version of the file's format.")
    title = default("", Text(), "The title of tables, pictures and the report.")
    project = optional(TableOf(keys.ProjectKeys), "The project, the designer and the like, for the head of the report.")
    materials = optional(ByName(TableOf(keys.MaterialKeys)), "Your own materials, by name.")
    roof = optional(
        Settings("Roof"), "The loads on the roof, which the members with the roles `top` and `bottom` take."
    )
    site = optional(Settings("Site"), "Where the building stands, for its wind and its national annex.")
    loads = optional(ListOf(keys.LOAD, each="load"), "The loads, each positive along its own direction.")
    cases = optional(ByName(keys.CASE), "The kind of each load case, for combinations and design.")
    combinations = optional(
        ByName(ByName(Number())), "Your own combinations, as factors by case. A case that is in none gets a warning."
    )
    analysis = optional(TableOf(keys.AnalysisKeys), "The theory that the frame is solved by.")
    design = optional(Settings("Design"), "The settings of the design check.")
    plates = optional(Settings("Plates"), "The nail plates' declared values and stock, for the check of the joints.")
    simulation = optional(Settings("Simulation"), "What varies in a simulation.")


class FrameFileKeys(SharedKeys):
    sections = needed(ByName(TableOf(keys.SectionKeys)), "The sections, by name.")
    nodes = needed(ByName(Pair(quantities.LENGTH)), "The place `[x, y]` of each node, by name.")
    members = needed(ListOf(TableOf(keys.MemberKeys)), "The members, each with its two joints.")
    supports = optional(
        ByName(joints.SUPPORT), 'By node: `"pinned"`, `"roller"` (which holds y), `"fixed"`, or a table.'
    )
    generate_combinations = default(
        False, Flag(), "`solve` also gives the code's combinations of the cases as they now are. It stands at the top."
    )
    converted = optional(TableOf(keys.ConvertedKeys), "What `convert` keeps of a truss file besides its frame.")


def top_level(table: type[SharedKeys], data: object, place: str) -> Data:
    """Return a file's top-level tables, unread. "$schema" is for editors, and is dropped."""
    given = {key: value for key, value in entries.mapping(data, place).items() if key != "$schema"}
    check_format(next((value for key, value in given.items() if str(key).casefold() == "format"), FORMAT))
    return table.spelt(given, place)


def check_format(given: object) -> None:
    if SharedKeys.format.read(given, "") > FORMAT:
        raise InputError(f"format: this trussfe reads format {FORMAT}, and the file has {given}; upgrade trussfe")


def _named(tables: GivenData, table: str, each: str) -> Iterator[tuple[str, Any, str]]:
    for name, given in entries.mapping(tables.get(table, {}), table).items():
        yield name, given, f"{each} {entries.shown(name)}"


def _read_load(model: Model, given: object, place: str) -> None:
    table = keys.LOAD.table_of(given, place)
    own = table.spelt(given, place)
    if table is keys.LineLoadKeys:
        model.add_line_load(start=own.pop("from", 0.0), stop=own.pop("to", None), **own)
    elif table is keys.SlipKeys:
        model.add_slip(**entries.table(own.pop("slip"), parts.JOINT_DIRECTIONS, f"{place}, slip"), **own)
    elif table is keys.SettlementKeys:
        moves = entries.table(own.pop("settlement"), parts.NODE_DIRECTIONS, f"{place}, settlement")
        model.add_settlement(**moves, **own)
    elif table is keys.PointLoadKeys:
        model.add_point_load(**own)
    elif table is keys.StrainKeys:
        model.add_strain(**own)
    else:
        model.add_node_load(**own)


def _read_members(model: Model, given: object) -> None:
    members = entries.sequence(given, "members")
    if len(members) > limits.MEMBERS:
        raise InputError(f"members: there are {len(members)}, past the limit of {limits.MEMBERS}; split the structure")
    for number, member in enumerate(members, 1):
        name = entries.mapping(member, f"member {number}").get("name")
        place = f"member {number if name is None else entries.shown(name)}"
        model.add_member(**keys.MemberKeys.spelt(member, place))


def read_materials(model: Model, tables: GivenData) -> None:
    for name, material, place in _named(tables, "materials", "material"):
        model.add_material(name, **keys.MaterialKeys.spelt(material, place))


def read_support(model: Model, node: str, given: object) -> None:
    if isinstance(given, str):
        model.add_support(node, given)
    else:
        model.add_support(node, **joints.SupportKeys.spelt(given, f"support {entries.shown(node)}"))


def read_actions(model: Model, tables: GivenData) -> None:
    """Read the tables that act on a finished frame: loads, cases, combinations, and the settings."""
    for number, load in enumerate(entries.sequence(tables.get("loads", []), "loads"), 1):
        _read_load(model, load, f"load {number}")
    for name, case, place in _named(tables, "cases", "case"):
        model.add_case(name, **keys.CaseKeys.spelt({"kind": case} if isinstance(case, str) else case, place))
    for name, factors, _ in _named(tables, "combinations", "combination"):
        model.add_combination(name, factors)
    model.set_analysis(**keys.AnalysisKeys.spelt(tables.get("analysis", {}), "analysis"))
    model.set_project(**keys.ProjectKeys.spelt(tables.get("project", {}), "project"))
    model.set_design(**_as_keywords(tables, "design"))
    model.set_plates(**_as_keywords(tables, "plates"))
    model.set_simulation(**_as_keywords(tables, "simulation"))


def _as_keywords(tables: GivenData, table: str) -> Data:
    return {str(key): value for key, value in entries.mapping(tables.get(table, {}), table).items()}


def read_frame(model: Model, data: object) -> Data:
    """Fill an empty model from a frame file, except for `[roof]` and `[site]`, and return the file's tables."""
    tables = top_level(FrameFileKeys, data, "top level")
    model.title = FrameFileKeys.title.read(tables.get("title", ""), "")
    model.generates_combinations = FrameFileKeys.generate_combinations.read(
        tables.get("generate_combinations", False), ""
    )
    read_materials(model, tables)
    for name, section, place in _named(tables, "sections", "section"):
        model.add_section(name, **keys.SectionKeys.spelt(section, place))
    for name, point, place in _named(tables, "nodes", "node"):
        model.add_node(name, *entries.sequence(point, place, 2))
    _read_members(model, tables["members"])
    for node, support, _ in _named(tables, "supports", "support"):
        read_support(model, node, support)
    read_actions(model, tables)
    kept = keys.ConvertedKeys.read(tables.get("converted", {}), "converted")
    editing.put_conversion(model, Conversion(kept.spacing, kept.girder, kept.doubtful, kept.warnings))
    return tables


def write_load(load: parts.Load) -> Data:
    written: Data
    if isinstance(load, parts.LineLoad):
        first, last = map(units.as_written, load.q)
        written = {"member": load.member, "q": first if load.q[0] == load.q[1] else [first, last]}
        written |= {"from": load.start or None, "to": load.stop, "projected": load.projected or None}
    elif isinstance(load, parts.MemberPointLoad):
        written = {"member": load.member, "at": load.at, "force": load.force, "moment": load.moment or None}
    elif isinstance(load, parts.NodeLoad):
        forces = {key: value for key, value in zip(("fx", "fy", "mz"), load.force, strict=True) if value}
        written = {"node": load.node} | (forces or {"fy": 0.0})
    elif isinstance(load, parts.Slip):
        slip = joints.write_movement(load.slip, parts.JOINT_DIRECTIONS)
        written = {"member": load.member, "end": load.end, "slip": slip, "follow": load.follow or None}
    elif isinstance(load, parts.Strain):
        sizes = {"strain": load.strain, "curvature": load.curvature}
        written = {"member": load.member} | (_filled(sizes) or {"strain": 0.0})
    else:
        written = {"node": load.node, "settlement": joints.write_movement(load.settlement, parts.NODE_DIRECTIONS)}
    if isinstance(load, parts.LineLoad | parts.MemberPointLoad) and load.direction != "y":
        written["direction"] = load.direction
    return {"case": load.case} | {key: units.as_written(value) for key, value in written.items() if value is not None}


def _filled(table: GivenData) -> Data:
    return {key: value for key, value in table.items() if value}


def _write_member(name: str, member: parts.Member) -> Data:
    ends = {"start_joint": joints.write_joint(member.start_joint), "end_joint": joints.write_joint(member.end_joint)}
    return _filled({"name": name} | member._asdict() | ends)


def _write_case(model: Model, name: str) -> Data:
    case = _filled(model.case_kinds[name]._asdict())
    return case | {"pattern": False} if name in model.whole_cases else case


def write(model: Model) -> Data:
    """Return a model as the plain data of a frame file."""
    roofing = editing.roofing_of(model)
    if roofing:
        bare = model.copy()
        editing.remove_roofing(bare)
        return write(bare) | copy.deepcopy(roofing.tables)
    plain = parts.Analysis()._asdict()
    return _filled(
        {
            "format": FORMAT,
            "title": model.title,
            "generate_combinations": model.generates_combinations,
            "project": model.project,
            "materials": {name: sections.write_material(material) for name, material in model.materials.items()},
            "sections": {name: sections.write_section(section) for name, section in model.sections.items()},
            "nodes": {name: list(point) for name, point in model.nodes.items()},
            "members": [_write_member(name, member) for name, member in model.members.items()],
            "supports": {node: joints.write_support(support) for node, support in model.supports.items()},
            "loads": [write_load(load) for load in model.loads],
            "cases": {name: _write_case(model, name) for name in model.case_kinds},
            "combinations": {name: dict(factors) for name, factors in model.own_combinations.items()},
            "analysis": {key: value for key, value in model.analysis._asdict().items() if value != plain[key]},
            "site": model.site,
            "design": model.design,
            "plates": model.plates,
            "simulation": model.simulation,
            "converted": copy.deepcopy(_filled(editing.conversion_of(model)._asdict())),
        }
    )
