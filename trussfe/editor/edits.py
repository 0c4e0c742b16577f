"""What the user does on the page, as changes to the file."""

from collections.abc import Collection, Iterator
from itertools import count

from trussfe.editor import drawing, form
from trussfe.editor.document import Change, is_truss, list_at, table_at, value_at
from trussfe.editor.handles import Handle, Move, TrussHandles, frame_handles
from trussfe.model import entries
from trussfe.model.entries import Data
from trussfe.trusses.truss_keys import TYPES_WITH, TrussKeys

_OF_ONE_PATTERN = ("top_points", "bottom_points", "panels")
_EITHER_OR = {"pitch": "slope", "slope": "pitch", "pitch_right": "slope_right", "slope_right": "pitch_right"}
_USUAL_PITCH = 22.5
_FIRST_SECTION = {"b": 45, "h": 145, "material": "C24"}


def handles_of(data: Data) -> list[Handle]:
    return TrussHandles(data).all() if is_truss(data) else frame_handles(data, drawing.nodes_of(data))


def _type_in(data: Data, edit: Data) -> Iterator[Change]:
    path = tuple(edit["path"])
    value = form.typed_value(edit["text"], edit["unit"], edit["is_text"])
    if value is None and isinstance(path[-1], int):
        value = ""  # An empty coordinate is an error, and no reason to shorten the list.
    yield Change(path, value)
    if path[0] == "truss" and path[-1] in _EITHER_OR and value is not None:
        yield Change(("truss", _EITHER_OR[path[-1]]), None)


def _move(data: Data, edit: Data) -> Iterator[Change]:
    handles = {handle.name: handle for handle in handles_of(data)}
    handle = handles[entries.reference(edit["handle"], handles, "move", "point")]
    yield from handle.changes(Move(float(edit["x"]), float(edit["y"]), edit["snaps"], edit["mirrors"]))


def _set_type(data: Data, edit: Data) -> Iterator[Change]:
    """Keys that the new type has not are dropped. The pitch stays, unless either type needs one of its own."""
    old = form.truss_type(data)
    new = TrussKeys.type.read(edit["type"], "truss")
    if new == old:
        return
    yield Change(("truss", "type"), new)
    dropped = [key.name for key, types in TYPES_WITH.items() if new not in types]
    yield from (Change(("truss", name), None) for name in (*dropped, *_OF_ONE_PATTERN))
    if new in drawing.USUAL_PITCHES or old == "parallel-chord":
        yield Change(("truss", "pitch"), drawing.USUAL_PITCHES.get(new, _USUAL_PITCH))
        yield Change(("truss", "slope"), None)


def _free_name(stem: str, taken: Collection[str]) -> str:
    return next(name for number in count(1) if (name := f"{stem}{number}") not in taken)


def _add_node(data: Data, edit: Data) -> Iterator[Change]:
    yield Change(("nodes", _free_name("n", table_at(data, "nodes"))), [round(edit["x"]), round(edit["y"])])


def _add_member(data: Data, edit: Data) -> Iterator[Change]:
    """It takes the section of the last member. A frame's first section is made for it."""
    members = list_at(data, "members")
    section = value_at(members, len(members) - 1, "section") or next(iter(table_at(data, "sections")), None)
    if section is None:
        section = "timber"
        yield Change(("sections", section), _FIRST_SECTION)
    name = _free_name("m", [str(value_at(member, "name")) for member in members])
    member = {"name": name, "start": edit["start"], "end": edit["end"], "section": section}
    yield Change(("members", len(members)), member)


def _add_load(data: Data, edit: Data) -> Iterator[Change]:
    """It joins the case of the last force. That of a slip, say, may have no load factor."""
    loads = list_at(data, "loads")
    forces = [load for load in loads if form.is_force(load)]
    case = value_at(forces, len(forces) - 1, "case") or "load"
    size = {"fy": "-1 kN"} if edit["kind"] == "node" else {"q": "-1 kN/m"}
    yield Change(("loads", len(loads)), {"case": case, edit["kind"]: edit["name"]} | size)
    is_designed = is_truss(data) or any(value_at(data, table) is not None for table in ("roof", "cases"))
    if is_designed and not forces and value_at(data, "cases", str(case)) is None:
        yield Change(("cases", str(case)), "permanent")


def _remove_part(data: Data, edit: Data) -> Iterator[Change]:
    """A node takes its members and its support with it, and both nodes and members take their loads."""
    name = edit["name"]
    is_node = edit["kind"] == "node"
    gone = {("node", name)} if is_node else set()
    for index, member in reversed(list(enumerate(list_at(data, "members")))):
        if name in (str(value_at(member, key)) for key in (("start", "end") if is_node else ("name",))):
            gone.add(("member", str(value_at(member, "name"))))
            yield Change(("members", index), None)
    for index, load in reversed(list(enumerate(list_at(data, "loads")))):
        if any((kind, str(value_at(load, kind))) in gone for kind in ("node", "member")):
            yield Change(("loads", index), None)
    if is_node:
        yield Change(("supports", name), None)
        yield Change(("nodes", name), None)


def _remove(data: Data, edit: Data) -> Iterator[Change]:
    yield Change(tuple(edit["path"]), None)


_EDITS = {
    "type_in": _type_in,
    "move": _move,
    "set_type": _set_type,
    "add_node": _add_node,
    "add_member": _add_member,
    "add_load": _add_load,
    "remove_part": _remove_part,
    "remove": _remove,
}


def changes_of(data: Data, edit: Data) -> list[Change]:
    return list(_EDITS[edit["do"]](data, edit))
