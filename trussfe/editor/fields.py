"""Showing a key's value in its field, and reading what is typed there."""

import math
import re
import tomllib
from typing import NamedTuple

from trussfe.data_files import inline
from trussfe.editor.document import KeyPath, unit_of, value_at
from trussfe.errors import InputError
from trussfe.model import entries, units
from trussfe.model.entries import Data
from trussfe.model.keys import Choice, Either, Flag, Key, ListOf, Name, Number, Text
from trussfe.model.keys.forms import AnyForm
from trussfe.trusses.truss_keys import TrussKeys

_FILE_UNITS = {
    units.LENGTH: "mm",
    units.ANGLE: "°",
    units.STRESS: "MPa",
    units.AREA: "mm2",
    units.INERTIA: "mm4",
    units.ALTITUDE: "m",
    units.SPEED: "m/s",
    units.FORCE: "N",
    units.MOMENT: "Nmm",
    units.LINE_LOAD: "kN/m",
}
"""The unit of a bare number in the file."""
_FIELD_UNITS = _FILE_UNITS | {units.AREA_LOAD: "kN/m2", units.FORCE: "kN", units.MOMENT: "kNm"}
"""The unit of a bare number in a field."""
_ALWAYS_SHOWN = {"pitch", "overhang", "dead", "ceiling", "snow", "start_joint", "end_joint", "role", "title", "fy"}
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_QUOTED = re.compile(r""""[^"]*"|'[^']*'""")
_COMMA_BETWEEN_DIGITS = re.compile(r"\d,\d")
_ONE_NUMBER_OR_TWO = re.compile(r"\d\s+\d{3}|\d,(0|\d{3,})(?!\d)")
"""Text that may be one number or two, such as "450 600", "450,600" and "450,0"."""


class Field(NamedTuple):
    path: KeyPath
    label: str
    help: str
    place: str
    """The start of any message about the field."""
    text: str
    unit: str
    """The unit of a number typed without one. It belongs to the key, whatever the file holds."""
    writes_unit: bool
    """Whether the file needs the field's unit written out."""
    is_text: bool
    takes_list: bool
    hint: str
    """The key's default, as it would be typed."""
    choices: tuple[str, ...]
    is_usual: bool
    """Whether the field shows before the user asks for more."""


def _takes_list(form: AnyForm) -> bool:
    return isinstance(form, ListOf) or (isinstance(form, Either) and any(map(_takes_list, form.parts())))


def as_typed(value: object) -> str:
    return "" if value is None else value if isinstance(value, str) else inline(value)


def _shown(written: object, unit: str, file_unit: str) -> str:
    """The text of a value in its field, with its own unit unless that is the field's."""
    text = as_typed(written).strip()
    if unit_of(written) == unit:
        return text.removesuffix(unit).strip()
    if file_unit not in ("", unit) and _is_bare(text):
        return f"{text} {file_unit}"
    return text


def _is_bare(text: str) -> bool:
    """Whether a text is a number with no unit, however its sign, decimals and thousands are written."""
    try:
        units.quantity(text, units.NUMBER, "")
    except InputError:
        return False
    return not units.has_unit(text)


def field_of(data: Data, path: KeyPath, key: Key[object], place: str) -> Field:
    form = key.form.single if isinstance(key.form, Either) and key.form.single else key.form
    written = value_at(data, *path)
    unit = ""
    file_unit = ""
    if isinstance(form, Number):
        unit = "m" if key is TrussKeys.KEYS["span"] else _FIELD_UNITS.get(form.kind, "")
        file_unit = _FILE_UNITS.get(form.kind, "")
    return Field(
        path=path,
        label=key.name,
        help=key.help.replace("`", ""),
        place=f"{place}, {key.name}" if place else key.name,
        text=_shown(written, unit, file_unit) if unit else as_typed(written),
        unit=unit,
        writes_unit=unit != file_unit or unit == _FILE_UNITS[units.LINE_LOAD],
        is_text=isinstance(key.form, Text | Name),
        takes_list=_takes_list(key.form),
        hint="" if key.written in ([], {}) else as_typed(key.written),
        choices=form.words if isinstance(form, Choice) else ("true", "false") if isinstance(form, Flag) else (),
        is_usual=written is not None or key.is_needed or key.name in _ALWAYS_SHOWN,
    )


def _refuse_two_readings(text: str, takes_list: bool) -> None:
    if text.startswith(("[", "{")):
        if _COMMA_BETWEEN_DIGITS.search(_QUOTED.sub("", text)):
            raise InputError(
                f"the comma in {entries.shown(text)} may mark decimals or part two values; write decimals with a "
                "point, and put a space after a comma between values"
            )
    elif takes_list and _ONE_NUMBER_OR_TWO.search(text):
        raise InputError(
            f"{entries.shown(text)} may be one value or two; write one with no space or comma, or two as [450, 600]"
        )


def typed_value(text: str, unit: str, is_text: bool, takes_list: bool) -> object:
    """The value that the user's typing stands for. A bare number takes `unit`, and an empty field gives None."""
    text = text.strip()
    if is_text or not text:
        return text or None
    _refuse_two_readings(text, takes_list)
    if unit and _is_bare(text):
        return f"{text} {unit}"
    if _NUMBER.fullmatch(text):
        return float(text) if math.isfinite(float(text)) else text
    if text in ("true", "false") or text.startswith(("[", "{")):
        try:
            return tomllib.loads(f"value = {text}")["value"]
        except (tomllib.TOMLDecodeError, RecursionError):
            return text
    return text
