"""The form, made from the declarations of the keys."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from trussfe.actions.roof_keys import RoofKeys
from trussfe.actions.site_keys import SiteKeys
from trussfe.design.connections.plates.keys import PlatesKeys
from trussfe.design.settings import DesignKeys
from trussfe.editor.document import KeyPath, is_truss, list_at, table_at, value_at
from trussfe.editor.fields import Field, field_of
from trussfe.errors import InputError
from trussfe.model import entries, frame_keys, joints, quantities
from trussfe.model.document import SharedKeys
from trussfe.model.entries import Data
from trussfe.model.keys import Key, Keys, needed, optional
from trussfe.trusses.truss_keys import TYPES, TYPES_WITH, TrussKeys

SETTINGS: dict[str, tuple[str, type[Keys]]] = {
    "roof": ("Roof loads", RoofKeys),
    "site": ("Site and wind", SiteKeys),
    "design": ("Design check", DesignKeys),
    "plates": ("Nail plates", PlatesKeys),
    "analysis": ("Analysis", frame_keys.AnalysisKeys),
    "project": ("Project", frame_keys.ProjectKeys),
}


class _NodeKeys(Keys):
    x = needed(quantities.LENGTH, "Its place to the right.")
    y = needed(quantities.LENGTH, "Its place upwards.")
    support = optional(joints.SUPPORT, "A roller holds y, a pinned support x and y, and a fixed one the rotation too.")


class FieldGroup(NamedTuple):
    title: str
    place: str
    fields: list[Field]
    removes: KeyPath = ()
    """The path that the group's button removes, if it has one."""


def _group(data: Data, title: str, path: KeyPath, keys: Iterable[Key[object]], place: str) -> FieldGroup:
    return FieldGroup(title, place, [field_of(data, (*path, key.name), key, place) for key in keys])


def truss_type(data: Data) -> str:
    """The file's type of truss, or an empty string if it has none that is known."""
    try:
        return TrussKeys.type.read(value_at(data, "truss", "type"), "truss")
    except InputError:
        return ""


def _truss(data: Data) -> FieldGroup:
    type = truss_type(data)
    keys = [
        key
        for key in TrussKeys.KEYS.values()
        if key.name != "type" and (type in TYPES_WITH.get(key, TYPES) or value_at(data, "truss", key.name) is not None)
    ]
    return _group(data, "Shape and timber", ("truss",), keys, "truss")


def is_force(load: object) -> bool:
    """Whether a load is a force or a moment, and no slip, settlement or strain."""
    forces = (frame_keys.LineLoadKeys, frame_keys.PointLoadKeys, frame_keys.NodeLoadKeys)
    try:
        return frame_keys.LOAD.table_of(load, "") in forces
    except InputError:
        return False


def _nearest_kind(load: object, part: str) -> type[Keys]:
    """The kind of load on a node or a member that has most of these keys. It serves while the value is retyped."""
    if part == "node":
        return frame_keys.NodeLoadKeys
    kinds = (frame_keys.LineLoadKeys, frame_keys.PointLoadKeys, frame_keys.SlipKeys)
    return max(kinds, key=lambda kind: sum(value_at(load, key) is not None for key in kind.KEYS))


def _loads(data: Data, kind: str, name: str) -> Iterator[FieldGroup]:
    """A group of fields for each load on one node or member."""
    for index, load in enumerate(list_at(data, "loads")):
        if str(value_at(load, kind)) != name:
            continue
        place = f"load {index + 1}"
        try:
            declared = frame_keys.LOAD.table_of(load, place)
        except InputError:
            declared = _nearest_kind(load, kind)
        keys = [key for key in declared.KEYS.values() if key.name != kind]
        yield _group(data, place.capitalize(), ("loads", index), keys, place)._replace(removes=("loads", index))


def _selected(data: Data, kind: str, name: str) -> Iterator[FieldGroup]:
    place = f"{kind} {entries.shown(name)}"
    if kind == "node" and name in table_at(data, "nodes"):
        paths: list[KeyPath] = [("nodes", name, 0), ("nodes", name, 1), ("supports", name)]
        fields = [field_of(data, path, key, place) for path, key in zip(paths, _NodeKeys.KEYS.values(), strict=True)]
        yield FieldGroup(f"Node {name}", place, [field._replace(is_usual=True) for field in fields])
    for index, member in enumerate(list_at(data, "members")):
        if kind == "member" and str(value_at(member, "name")) == name:
            keys = [key for key in frame_keys.MemberKeys.KEYS.values() if key.name != "name"]
            yield _group(data, f"Member {name}", ("members", index), keys, place)
    yield from _loads(data, kind, name)


def groups(data: Data, kind: str = "", name: str = "") -> list[FieldGroup]:
    """The whole form. It starts with the node or member that is selected, which `kind` and `name` give."""
    found = list(_selected(data, kind, name)) if kind else []
    if is_truss(data):
        found.append(_truss(data))
    for section in table_at(data, "sections"):
        keys = frame_keys.SectionKeys.KEYS.values()
        place = f"section {entries.shown(section)}"
        found.append(_group(data, f"Section {section}", ("sections", section), keys, place))
    for table, (title, declared) in SETTINGS.items():
        group = _group(data, title, (table,), declared.KEYS.values(), table)
        if table == "project":
            group.fields.insert(0, field_of(data, ("title",), SharedKeys.KEYS["title"], ""))
        is_optional = table in ("site", "plates") or (table == "roof" and not is_truss(data))
        found.append(group._replace(removes=(table,)) if is_optional and value_at(data, table) is not None else group)
    return found
