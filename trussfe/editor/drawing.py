"""The geometry that the page draws of a model, before any analysis. Lengths are in mm."""

from contextlib import suppress

from trussfe.editor.document import list_at, table_at, value_at
from trussfe.errors import InputError
from trussfe.fabrication.outline import member_outlines
from trussfe.model import quantities
from trussfe.model.entries import Data
from trussfe.model.frame import Model
from trussfe.model.keys import Pair as PairForm
from trussfe.model.parts import Pair, Support
from trussfe.trusses.truss import Truss
from trussfe.trusses.truss_keys import TYPES, USUAL_PITCHES


def _symbol(support: Support) -> Data:
    x, y, rotation = support.stiffness
    kind = "fixed" if rotation else "pinned" if x and y else "roller"
    return {"kind": kind, "angle": support.angle - (90 if x and not y else 0)}


def _member(model: Model, name: str, outline: list[Pair] | None) -> Data:
    member = model.members[name]
    section = model.sections[member.section]
    size = f"{section.b:g} × {section.h:g}" if section.b and section.h else member.section
    return {
        "name": name,
        "called": member.called or "",
        "nodes": [member.start, member.end],
        "ends": model.ends(name),
        "outline": outline,
        "size": f"{size} {section.material}",
        "depth": section.h or 0.0,
        "role": member.role or "",
        "hinges": [joint.stiffness[2] == 0 for joint in member.joints],
    }


def of_model(model: Model) -> Data:
    outlines = member_outlines(model) if model.members else {}
    order = dict.fromkeys([*outlines, *model.members])
    return {
        "nodes": dict(model.nodes),
        "members": [_member(model, name, outlines.get(name)) for name in order],
        "supports": [{"node": node} | _symbol(support) for node, support in model.supports.items()],
    }


def nodes_of(data: Data) -> dict[str, Pair]:
    """The nodes of a frame file whose coordinates can be read."""
    nodes = {}
    for name, place in table_at(data, "nodes").items():
        with suppress(InputError):
            nodes[name] = PairForm(quantities.LENGTH).read(place, name)
    return nodes


def sketch(data: Data) -> Data:
    """The centre lines of a frame file that is not yet a whole frame, so that the user can go on with it."""
    nodes = nodes_of(data)
    members: list[Data] = []
    for member in list_at(data, "members"):
        joined = [str(value_at(member, end)) for end in ("start", "end")]
        if all(node in nodes for node in joined):
            line = {"name": str(value_at(member, "name")), "nodes": joined, "ends": [nodes[node] for node in joined]}
            members.append(line | {"called": "", "outline": None, "size": "", "depth": 0, "role": "", "hinges": []})
    supports = [
        {"node": node, "kind": kind if isinstance(kind, str) else "pinned", "angle": 0}
        for node, kind in table_at(data, "supports").items()
        if node in nodes
    ]
    return {"nodes": nodes, "members": members, "supports": supports}


def type_pictures() -> Data:
    """The centre lines of each type of truss."""
    pictures = {}
    for type in TYPES:
        sizes = {"timber": "C24", "width": 45, "top_depth": 145, "bottom_depth": 120, "web_depth": 95}
        keys = {"type": type, "span": 8000, "pitch": USUAL_PITCHES.get(type, 30)}
        model = Truss.from_dict({"truss": keys | sizes}).model()
        pictures[type] = [model.ends(name) for name in model.members]
    return pictures
