"""The form, made from the declarations of the keys."""

import math
import re
import tomllib
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from trussfe.actions.roof_keys import RoofKeys
from trussfe.actions.site_keys import SiteKeys
from trussfe.design.plates.keys import PlatesKeys
from trussfe.design.settings import DesignKeys
from trussfe.editor.document import Steps, is_truss, list_at, table_at, unit_of, value_at
from trussfe.errors import InputError
from trussfe.io.data import inline
from trussfe.model import entries, frame_keys, joints, quantities, units
from trussfe.model.document import SharedKeys
from trussfe.model.entries import Data
from trussfe.model.keys import Choice, Either, Flag, Key, Keys, Name, Number, Text, needed, optional
from trussfe.model.keys.forms import AnyForm
from trussfe.trusses.truss_keys import TYPES, TYPES_WITH, TrussKeys

_BARE_UNITS = {units.LENGTH: "mm", units.ANGLE: "°", units.STRESS: "MPa", units.AREA: "mm2", units.INERTIA: "mm4"}
_WRITTEN_UNITS = {units.AREA_LOAD: "kN/m2", units.LINE_LOAD: "kN/m", units.FORCE: "kN", units.MOMENT: "kNm"}
_ALWAYS_SHOWN = {"pitch", "overhang", "dead", "ceiling", "snow", "start_joint", "end_joint", "role", "title", "fy"}
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_SETTINGS: dict[str, tuple[str, type[Keys]]] = {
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


class Field(NamedTuple):
    path: Steps
    label: str
    help: str
    place: str
    """How a message about it starts."""
    text: str
    unit: str
    """That of a number typed without one."""
    writes_unit: bool
    is_text: bool
    hint: str
    """The default."""
    choices: tuple[str, ...]
    is_usual: bool
    """Whether it shows before the user asks for more."""


class Group(NamedTuple):
    title: str
    place: str
    fields: list[Field]
    removes: Steps = ()
    """What its button removes, if it has one."""


def _single(form: AnyForm) -> AnyForm:
    return form.single if isinstance(form, Either) and form.single else form


def _typed(value: object) -> str:
    return "" if value is None else value if isinstance(value, str) else inline(value)


def _field(data: Data, path: Steps, key: Key[object], place: str) -> Field:
    form = _single(key.form)
    written = value_at(data, *path)
    text = _typed(written)
    unit = ""
    writes_unit = False
    if isinstance(form, Number):
        unit = _BARE_UNITS.get(form.kind, "")
        if own := unit_of(written):
            text = text.strip().removesuffix(own).strip()
            unit = own
            writes_unit = True
        elif form.kind in _WRITTEN_UNITS and (written is None or form.kind is units.AREA_LOAD):
            unit = _WRITTEN_UNITS[form.kind]
            writes_unit = True
        elif isinstance(written, str):
            unit = ""
        elif form.kind in _WRITTEN_UNITS:
            unit = {units.FORCE: "N", units.MOMENT: "Nmm", units.LINE_LOAD: "N/mm"}.get(form.kind, "")
    choices = form.words if isinstance(form, Choice) else ("true", "false") if isinstance(form, Flag) else ()
    return Field(
        path=path,
        label=key.name,
        help=key.help.replace("`", ""),
        place=f"{place}, {key.name}" if place else key.name,
        text=text,
        unit=unit,
        writes_unit=writes_unit,
        is_text=isinstance(key.form, Text | Name),
        hint="" if key.written in ([], {}) else _typed(key.written),
        choices=choices,
        is_usual=written is not None or key.is_needed or key.name in _ALWAYS_SHOWN,
    )


def _group(data: Data, title: str, path: Steps, keys: Iterable[Key[object]], place: str) -> Group:
    return Group(title, place, [_field(data, (*path, key.name), key, place) for key in keys])


def truss_type(data: Data) -> str:
    """Nothing if it has none that is known."""
    try:
        return TrussKeys.type.read(value_at(data, "truss", "type"), "truss")
    except InputError:
        return ""


def _truss(data: Data) -> Group:
    type = truss_type(data)
    keys = [
        key
        for key in TrussKeys.KEYS.values()
        if key.name != "type" and (type in TYPES_WITH.get(key, TYPES) or value_at(data, "truss", key.name) is not None)
    ]
    return _group(data, "Shape and timber", ("truss",), keys, "truss")


def is_force(load: object) -> bool:
    """Whether it is no slip, settlement or strain."""
    forces = (frame_keys.LineLoadKeys, frame_keys.PointLoadKeys, frame_keys.NodeLoadKeys)
    try:
        return frame_keys.LOAD.table_of(load, "") in forces
    except InputError:
        return False


def _loads(data: Data, kind: str, name: str) -> Iterator[Group]:
    """Those on one node or member."""
    for index, load in enumerate(list_at(data, "loads")):
        if str(value_at(load, kind)) != name:
            continue
        place = f"load {index + 1}"
        try:
            declared = frame_keys.LOAD.table_of(load, place)
        except InputError:
            declared = frame_keys.NodeLoadKeys if kind == "node" else frame_keys.LineLoadKeys
        keys = [key for key in declared.KEYS.values() if key.name != kind]
        yield _group(data, place.capitalize(), ("loads", index), keys, place)._replace(removes=("loads", index))


def _selected(data: Data, kind: str, name: str) -> Iterator[Group]:
    place = f"{kind} {entries.shown(name)}"
    if kind == "node" and name in table_at(data, "nodes"):
        paths: list[Steps] = [("nodes", name, 0), ("nodes", name, 1), ("supports", name)]
        fields = [_field(data, path, key, place) for path, key in zip(paths, _NodeKeys.KEYS.values(), strict=True)]
        yield Group(f"Node {name}", place, [field._replace(is_usual=True) for field in fields])
    for index, member in enumerate(list_at(data, "members")):
        if kind == "member" and str(value_at(member, "name")) == name:
            keys = [key for key in frame_keys.MemberKeys.KEYS.values() if key.name != "name"]
            yield _group(data, f"Member {name}", ("members", index), keys, place)
    yield from _loads(data, kind, name)


def groups(data: Data, kind: str = "", name: str = "") -> list[Group]:
    """The whole form. It starts with the node or member that is selected, which `kind` and `name` give."""
    found = list(_selected(data, kind, name)) if kind else []
    if is_truss(data):
        found.append(_truss(data))
    for section in table_at(data, "sections"):
        keys = frame_keys.SectionKeys.KEYS.values()
        place = f"section {entries.shown(section)}"
        found.append(_group(data, f"Section {section}", ("sections", section), keys, place))
    for table, (title, declared) in _SETTINGS.items():
        group = _group(data, title, (table,), declared.KEYS.values(), table)
        if table == "project":
            group.fields.insert(0, _field(data, ("title",), SharedKeys.KEYS["title"], ""))
        is_given = value_at(data, table) is not None
        found.append(group._replace(removes=(table,)) if is_given and table in ("site", "plates") else group)
    return found


def typed_value(text: str, unit: str, is_text: bool) -> object:
    """What the user's typing stands for. A bare number takes `unit`, and an empty field gives None."""
    text = text.strip()
    if is_text or not text:
        return text or None
    if unit and _NUMBER.fullmatch(text.replace(",", ".", 1)):
        return f"{text} {unit}"
    if _NUMBER.fullmatch(text):
        return float(text) if math.isfinite(float(text)) else text
    if text in ("true", "false") or text.startswith(("[", "{")):
        try:
            return tomllib.loads(f"value = {text}")["value"]
        except (tomllib.TOMLDecodeError, RecursionError):
            return text
    return text
