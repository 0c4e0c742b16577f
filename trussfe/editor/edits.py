"""The user's actions on the page, as changes to the file."""

import cmath
from collections.abc import Collection, Iterator
from itertools import count
from typing import NamedTuple

from trussfe.editor import drawing, fields, form, type_change, unused_entries
from trussfe.editor.document import Change, Document, is_truss, list_at, table_at, value_at
from trussfe.editor.handles import Handle, Move, TrussHandles, frame_handles
from trussfe.errors import InputError
from trussfe.model import entries
from trussfe.model.bays import KINK
from trussfe.model.entries import Data

_EITHER_OR = {"pitch": "slope", "slope": "pitch", "pitch_right": "slope_right", "slope_right": "pitch_right"}
_FIRST_SECTION = {"b": 45, "h": 145, "material": "C24"}
_ADDED_CASE = "added"


class EditedDocument(NamedTuple):
    document: Document
    note: str = ""
    """A note on what the edit did beyond what was asked for."""


def handles_of(data: Data) -> list[Handle]:
    return TrussHandles(data).all() if is_truss(data) else frame_handles(data, drawing.nodes_of(data))


def _type_in(data: Data, edit: Data) -> Iterator[Change]:
    path = tuple(edit["path"])
    value = fields.typed_value(edit["text"], edit["unit"], edit["is_text"], edit.get("takes_list", False))
    if value is None and isinstance(path[-1], int):
        value = ""  # An empty coordinate is an error, and no reason to shorten the list.
    yield Change(path, value)
    if path[0] == "truss" and path[-1] in _EITHER_OR and value is not None:
        yield Change(("truss", _EITHER_OR[path[-1]]), None)


def _move(data: Data, edit: Data) -> Iterator[Change]:
    handles = {handle.name: handle for handle in handles_of(data)}
    handle = handles[entries.reference(edit["handle"], handles, "move", "point")]
    x = float(edit.get("x", handle.x))
    y = float(edit.get("y", handle.y))
    yield from handle.changes(Move(x, y, edit["snaps"], edit["mirrors"]))


def _free_name(stem: str, taken: Collection[str]) -> str:
    return next(name for number in count(1) if (name := f"{stem}{number}") not in taken)


def _add_node(data: Data, edit: Data) -> Iterator[Change]:
    yield Change(("nodes", _free_name("n", table_at(data, "nodes"))), [round(edit["x"]), round(edit["y"])])


def _continued(data: Data, start: str, end: str) -> object:
    """The member, if any, that a new one between these nodes runs straight on from."""
    nodes = {name: complex(*place) for name, place in drawing.nodes_of(data).items()}
    for member in list_at(data, "members"):
        ends = {str(value_at(member, key)) for key in ("start", "end")}
        shared = ends & {start, end}
        if len(shared) != 1 or len(ends) != 2 or not ends | {start, end} <= nodes.keys():
            continue
        (joint,), (behind,), (ahead,) = shared, ends - shared, {start, end} - shared
        arriving = nodes[joint] - nodes[behind]
        leaving = nodes[ahead] - nodes[joint]
        if abs(cmath.phase(leaving * arriving.conjugate())) < KINK:
            return member
    return None


def _add_member(data: Data, edit: Data) -> Iterator[Change]:
    """Add a member, with the section and role of one that it continues, or else the section of the last one."""
    members = list_at(data, "members")
    continued = _continued(data, edit["start"], edit["end"])
    last = value_at(members, len(members) - 1)
    section = value_at(continued or last, "section") or next(iter(table_at(data, "sections")), None)
    if section is None:
        section = "timber"
        yield Change(("sections", section), _FIRST_SECTION)
    name = _free_name("m", [str(value_at(member, "name")) for member in members])
    member = {"name": name, "start": edit["start"], "end": edit["end"], "section": section}
    if role := value_at(continued, "role"):
        member["role"] = role
    yield Change(("members", len(members)), member)


def _has_kinds(data: Data) -> bool:
    return is_truss(data) or any(value_at(data, table) is not None for table in ("roof", "cases"))


def _add_load(data: Data, edit: Data) -> Iterator[Change]:
    """Add a load, which is permanent where cases have kinds, so that it is in every combination of the code.

    Elsewhere it joins the case of the last force. That of a slip, say, may have no load factor.
    """
    loads = list_at(data, "loads")
    if _has_kinds(data):
        cases = table_at(data, "cases")
        is_free = cases.get(_ADDED_CASE, "permanent") == "permanent"
        case = _ADDED_CASE if is_free else _free_name(_ADDED_CASE, cases)
        yield Change(("cases", case), "permanent")
    else:
        forces = [load for load in loads if form.is_force(load)]
        case = unused_entries.case_of(value_at(forces, len(forces) - 1))
    size = {"fy": "-1 kN"} if edit["kind"] == "node" else {"q": "-1 kN/m"}
    yield Change(("loads", len(loads)), {"case": case, edit["kind"]: edit["name"]} | size)


def _remove_part(data: Data, edit: Data) -> Iterator[Change]:
    """Remove a node with its members and its support, or a member. Both take their loads with them."""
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
    "set_type": type_change.set_type,
    "add_node": _add_node,
    "add_member": _add_member,
    "add_load": _add_load,
    "remove_part": _remove_part,
    "remove": _remove,
}


def _refuse_if_renumbered(data: Data, edit: Data) -> None:
    """Refuse an edit to a load or a member whose number a removal may have changed meanwhile."""
    if "path" in edit and len(list_at(data, edit["path"][0])) < edit.get("among", 0):
        raise InputError(f"one of the {edit['path'][0]} was removed meanwhile; do it again")


def _notes(before: Data, after: Data, action: str) -> Iterator[str]:
    if action == "set_type":
        yield from type_change.what_else_changed(before, after)
    if action == "add_load":
        case = entries.shown(unused_entries.case_of(list_at(after, "loads")[-1]))
        yield f"The new load is in the {'permanent ' if _has_kinds(before) else ''}case {case}."
    if action == "remove_part" and (lost := len(list_at(before, "loads")) - len(list_at(after, "loads"))):
        yield f"{lost} {'load was' if lost == 1 else 'loads were'} removed with it."
    for table, each in (("cases", "case"), ("combinations", "combination")):
        for name in table_at(before, table):
            if name not in table_at(after, table):
                yield f"The {each} {entries.shown(name)} has no load left, and was removed."


def apply_edit(document: Document, edit: Data) -> EditedDocument:
    """Apply an edit to the document, and remove what the edit has left with no use."""
    before = document.data()
    action = edit["do"]
    _refuse_if_renumbered(before, edit)
    changes = list(_EDITS[action](before, edit))
    document = document.changed(changes)
    if action == "move" or (action == "type_in" and changes[0].value is not None and changes[0].path[-1] != "case"):
        return EditedDocument(document)  # These take nothing away, and must be quick.
    document = document.changed(unused_entries.of_cases(before, document, is_removal=action != "type_in"))
    document = document.changed(unused_entries.of_members(before, document.data()))
    document = document.changed(unused_entries.empty_tables(before, document.data()))
    return EditedDocument(document, " ".join(_notes(before, document.data(), action)))
