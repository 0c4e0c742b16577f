"""A key of a truss file that varies: how its values are read, and which of them a given truss has."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from trussfe.actions.roof_keys import RoofKeys
from trussfe.errors import InputError, warn
from trussfe.methods.coefficients.bays import LOADS, Loaded
from trussfe.model import entries, units
from trussfe.model.arithmetic import DEGREE
from trussfe.model.entries import GivenData
from trussfe.model.keys import Choice, Count, Either, Name, Number
from trussfe.model.keys.forms import AnyForm
from trussfe.trusses.truss_keys import TrussKeys
from trussfe.trusses.w_keys import NUMBERS

Setting = float | str
"""A value of a key: a number, a count or a word."""
_SMOOTH_AT_ZERO = ("support_eccentricity", "overhang")
_SHORTEST_MEMBER = 2.0
"""The shortest overhang or support eccentricity that is searched, in mm.

The batch kernel leaves shorter members to the far slower single solver. Up to this length k_mom is as good
as linear in those two keys, so the search passes from 0 straight to it."""
_WITH_UNIT = re.compile(r"(.*?) *\[(.+)\]")


def path_of(key: str) -> str:
    """The key as a path from the top of the file, without its unit."""
    parts = _WITH_UNIT.fullmatch(key)
    bare = parts[1] if parts else key
    return bare if "." in bare or key in LOADS else f"truss.{bare}"


def _whole_form(key: str) -> AnyForm:
    from trussfe.declarations import form_at

    form = NUMBERS[key] if key in LOADS else form_at(path_of(key))
    if form is None:
        known = (*TrussKeys.KEYS, *LOADS, "roof.dead [kN/m2]", "roof.snow [kN/m2]", "roof.ceiling [kN/m2]")
        raise entries.unknown("vary", "number of a truss file", key, known)
    return form


def _form(key: str) -> AnyForm:
    form = _whole_form(key)
    return (form.single or form) if isinstance(form, Either) else form


def is_count(key: str) -> bool:
    return isinstance(_form(key), Count)


def _warn_of_doubts(key: str, given: object, place: str) -> None:
    with suppress(InputError):  # A wrong key or unit is refused where the truss is built.
        for doubt in _form(key).doubts(given, place, math.inf):
            warn(doubt.text)


def read_number(key: str, given: object, place: str) -> float:
    """Read a number by its key's own declaration. With a unit in brackets after the key, the number is plain."""
    if parts := _WITH_UNIT.fullmatch(key):
        number = float(units.slope(given, place))
        _warn_of_doubts(key, f"{number:.12g} {parts[2]}", place)
        return number
    form = _form(key)
    if not isinstance(form, Number):
        raise InputError(f"{place}: it is no number of a truss file; name one, such as span or pitch")
    if form.kind is units.AREA_LOAD:
        raise InputError(f'{place}: an area load must carry its unit; write the key as "{key} [kN/m2]"')
    value = form.read(given, place)
    _warn_of_doubts(key, given, place)
    return float(value)


def read_setting(key: str, given: object, place: str) -> Setting:
    form = _form(key)
    if isinstance(form, Choice | Name | Count):
        return form.read(given, place)
    return read_number(key, given, place)


def _least_bare(key: str) -> float:
    """The least length that may be given without a unit, as a smaller one was surely meant in metres."""
    form = _form(key)
    return form.least_bare if isinstance(form, Number) and not key.endswith("]") else 0.0


def with_unit(key: str) -> str:
    """The key for values that are known to be in mm, however small."""
    return f"{key} [mm]" if _least_bare(key) else key


def written(key: str, value: Setting) -> Setting:
    """A value that has been read, in a form that can be read again."""
    return f"{value} mm" if isinstance(value, float) and 0 < value < _least_bare(key) else value


def shown(value: Setting) -> str:
    return value if isinstance(value, str) else f"{value:.6g}"


class Varied(NamedTuple):
    """A varied key. Words and counts are discrete, and other numbers take every value from least to greatest."""

    key: str
    values: tuple[Setting, ...]

    @classmethod
    def read(cls, key: str, given: object) -> "Varied":
        place = f"vary {entries.shown(entries.name(key, 'vary'))}"
        items = entries.sequence(given, place) if entries.is_sequence(given) else [given]
        values = list(dict.fromkeys(read_setting(key, item, place) for item in items))
        if not values:
            raise InputError(f"{place}: it has no value; give its least and its greatest")
        return cls(key, tuple(values if isinstance(values[0], str) else sorted(values)))

    @property
    def discrete(self) -> bool:
        return not isinstance(self.values[0], float)

    @property
    def name(self) -> str:
        """The key's name in a term: `roof_snow` for "roof.snow [kN/m2]"."""
        return re.sub(r"\W", "_", path_of(self.key).removeprefix("truss."))

    @property
    def extent(self) -> str:
        if self.discrete or len(self.values) == 1:
            return ", ".join(map(shown, self.values))
        return f"{shown(self.values[0])} to {shown(self.values[-1])}"

    def at(self, shares: np.ndarray) -> np.ndarray:
        """The values at shares of the range, from 0 to 1."""
        count = len(self.values)
        if self.discrete:
            return np.array(self.values, object)[np.minimum((shares * count).astype(int), count - 1)]
        greatest = float(self.values[-1])
        values = float(self.values[0]) * (1 - shares) + greatest * shares
        if self.name.startswith(_SMOOTH_AT_ZERO) and self.values[0] == 0 and not self.key.endswith("]"):
            shortest = min(_SHORTEST_MEMBER, 0.05 * greatest)
            return np.where((values > 0) & (values < shortest), shortest, values)
        return values

    def holds(self, value: Setting) -> bool:
        if self.discrete or isinstance(value, str):
            return value in self.values
        least = float(self.values[0])
        greatest = float(self.values[-1])
        return least - 1e-9 * abs(least) <= value <= greatest + 1e-9 * abs(greatest)

    def of(self, data: GivenData, truss: Loaded) -> Setting | None:
        """Return the key's value in a file, or None if it has none, two that differ, or a word from elsewhere."""
        value = _read_at(path_of(self.key), data, truss)
        written = _at(data, path_of(self.key))
        if not self.discrete and isinstance(written, int | float | str) and isinstance(_form(self.key), Number):
            value = _form(self.key).read(written, self.key)
        if value is None:
            return None
        if self.discrete:
            whole = _whole_form(self.key)
            return next((word for word in self.values if whole.read(word, self.key) == value), None)
        sides = set(value) if isinstance(value, tuple | list) else {value}
        if truss.framing.spec.type == "mono" and isinstance(value, tuple | list) and value[1] == 0:
            sides = {value[0]}
        form = _form(self.key)
        if len(sides) > 1 or not isinstance(form, Number):
            return None
        parts = _WITH_UNIT.fullmatch(self.key)
        unit = units.quantity(units.Measured(1.0, parts[2]), form.kind, self.key) if parts else 1.0
        return float(units.quantity(sides.pop(), units.NUMBER, self.key) / unit)


def _at(holder: object, path: str) -> object:
    """Return what lies at a path through tables, lists and records, or None."""
    for step in path.split("."):
        if isinstance(holder, Mapping):
            in_any_case = (value for key, value in holder.items() if key.casefold() == step.casefold())
            holder = holder.get(step, next(in_any_case, None))
        elif isinstance(holder, tuple | list) and step.isdecimal():
            holder = holder[int(step)] if int(step) < len(holder) else None
        else:
            holder = getattr(holder, step, getattr(holder, step.casefold(), None))
    return holder


def _read_at(path: str, data: GivenData, truss: Loaded) -> object:
    """Return what a path names in a truss file, once that is read."""
    spec = truss.framing.spec
    derived = {"q_top": truss.loads["top"], "q_bottom": truss.loads["bottom"]}
    for side, slope in zip(("", "_right"), spec.slopes, strict=True):
        derived[f"truss.slope{side}"] = slope
        derived[f"truss.pitch{side}"] = math.atan(slope) / DEGREE
    if path.casefold() in derived:
        return derived[path.casefold()]
    roof = RoofKeys.read(data.get("roof", {}), "roof")
    return _at({"truss": spec, "roof": roof, "materials": truss.framing.model.materials}, path)
