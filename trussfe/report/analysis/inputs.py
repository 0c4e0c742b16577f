"""A model as tables: its sections, nodes, members, loads and combinations."""

from collections.abc import Mapping

from trussfe.model import document, joints, parts
from trussfe.model.frame import Model
from trussfe.report.blocks import Table, by_columns, fixed, in_words


def _section_table(model: Model) -> Table:
    materials = {member.section: model.material_of(name) for name, member in model.members.items()}
    rows = []
    for name, section in model.sections.items():
        if name in materials:
            size = "" if section.h is None else f"{section.b:g} × {section.h:g}"
            size += f", in {section.plies} plies" if section.plies > 1 else ""
            rows.append(
                [name, section.material, size, f"{section.A:.6g}", f"{section.I:.6g}", f"{materials[name].E:g}"]
            )
    return Table("Sections, in mm and MPa", ["section", "material", "b × h", "A", "I", "E"], rows, "ll")


def _node_table(model: Model) -> Table:
    supports = {node: in_words(joints.write_support(support)) for node, support in model.supports.items()}
    columns = {
        "node": list(model.nodes),
        "support": [supports.get(node, "") for node in model.nodes],
        "x": fixed((x for x, _ in model.nodes.values()), digits=5),
        "y": fixed((y for _, y in model.nodes.values()), digits=5),
    }
    return by_columns("Nodes, in mm", columns, "ll")


def _joint(joint: parts.Joint) -> str:
    return in_words(joints.write_joint(joint)) or "rigid"


def _member_table(model: Model) -> Table:
    members = model.members.values()
    columns = {
        "member": list(model.members),
        "start": [member.start for member in members],
        "end": [member.end for member in members],
        "section": [member.section for member in members],
        "start joint": [_joint(member.start_joint) for member in members],
        "end joint": [_joint(member.end_joint) for member in members],
        "length": fixed(map(model.length, model.members), digits=5),
    }
    return by_columns("Members", columns, "llllll")


def model_tables(model: Model) -> list[Table]:
    return [_section_table(model), _node_table(model), _member_table(model)]


def load_table(model: Model) -> Table:
    """The table of loads, in which equal loads on several members share a row."""
    targets: dict[tuple[str, str], list[str]] = {}
    for load in model.loads:
        keys = document.write_load(load)
        case = keys.pop("case")
        target = keys.pop("member" if "member" in keys else "node")
        targets.setdefault((case, in_words(keys)), []).append(target)
    rows = [[case, load, ", ".join(on)] for (case, load), on in targets.items()]
    return Table("Loads, in N and mm (N/mm is kN/m)", ["case", "load", "on"], rows, "lll")


def combination_table(combinations: Mapping[str, Mapping[str, float]]) -> Table:
    rows = []
    for name, factors in combinations.items():
        terms = [f"{factor:g} {case}" for case, factor in factors.items()]
        rows.append([name, " + ".join(terms)])
    return Table("Combinations", ["name", "factors"], rows, "ll")
