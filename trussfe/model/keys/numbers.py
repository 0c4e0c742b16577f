"""Numbers with a dimension: what is allowed, what is plausible, and what else an implausible one could mean."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from trussfe.errors import InputError, warn
from trussfe.model import entries, units
from trussfe.model.arithmetic import Scalar, Variable
from trussfe.model.keys.forms import Doubt, Form, Schema
from trussfe.model.units import Measured, WrittenValue

_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}\.\d{3}")
_SPACED = re.compile(r"\d\s+\d{3}")


def _digits(number: float) -> str:
    """Write a number briefly, and never so that its point could group thousands."""
    text = f"{number:.12g}"
    return text + "0" if _THOUSANDS.fullmatch(text) else text


def may_group_thousands(text: str) -> bool:
    """Whether the point in a quantity's text could be a mark between thousands."""
    return bool(_THOUSANDS.fullmatch(units.digits_and_unit(text)[0]))


@dataclass(frozen=True)
class Number(Form[Scalar]):
    """A bare number, text with a unit, or a batch variable. It is read into N, mm, MPa, degrees or kg/m3."""

    kind: units.Kind = units.NUMBER
    least: float = -math.inf
    most: float = math.inf
    positive: bool = False
    ratio: bool = False
    """Whether the number may be written as "1:3" or "1/400"."""
    least_bare: float = 0.0
    """The least bare length. A smaller one was surely meant in m, or in cm if it is over `most_metres`."""
    most_metres: float = math.inf
    plausible: tuple[float, float] | None = None
    """The plausible range of the number's size, unless it is zero."""
    absurd: float = math.inf
    """The size above which no verdict is given, however the number is written."""
    decimal_slips: bool = False
    """Whether ten or a hundred times a plausible value is taken for a slip of the decimal point."""
    unit_settles: bool = False
    """Whether any size is possible if its unit is written, as that of a force is."""
    least_with_unit: float = 0.0
    """The size below which even a written unit is doubted, as that of "1.5 N" is."""
    may_be_token: bool = False
    """Whether a tiny value may be meant, as a spring that only steadies a frame is. Then a doubt bars no verdict."""
    on_frame: bool = False
    """Whether the number is a place on the structure."""
    _plain: tuple[float, float] = field(default=(0.0, 0.0), repr=False, compare=False)
    """The range in which a bare number needs no further look. It follows from the rest, and a copy works it out afresh.
    """

    def __post_init__(self) -> None:
        least = max(self.least, self.least_bare or -1e20, 1e-20 if self.positive else -1e20)
        plain = (math.inf, -math.inf) if self.kind is units.AREA_LOAD else (least, min(self.most, 1e20))
        object.__setattr__(self, "_plain", plain)

    def _value(self, given: object, place: str) -> Scalar:
        if self.ratio:
            given = units.slope(given, place)
        if self.positive:
            return units.positive(given, self.kind, place)
        if self.least == 0 and self.most == math.inf:
            return units.non_negative(given, self.kind, place)
        return units.quantity(given, self.kind, place)

    def read(self, given: object, place: str) -> Scalar:
        if (type(given) is float or type(given) is int) and self._plain[0] <= given <= self._plain[1]:
            return float(given)
        value = self._value(given, place)
        if self.most < math.inf and not self.least <= value <= self.most:
            raise InputError(f"{place}: {value:g} is out of range; give a value from {self.least:g} to {self.most:g}")
        if self.least_bare and not units.has_unit(given) and 0 < value < self.least_bare:
            meant = f"{value:g} {'cm' if value > self.most_metres else 'm'}"
            raise InputError(f'{place}: bare numbers are mm; did you mean {meant}? Write "{meant}" or "{value:g} mm"')
        if isinstance(given, str | WrittenValue) and self._is_suspect(given, value):
            return given if isinstance(given, WrittenValue) else WrittenValue.of(value, given)
        return value

    def is_plausible(self, value: float, reach: float = math.inf) -> bool:
        if self.plausible is None or value == 0:
            return True
        low, high = self.plausible
        return low <= abs(value) <= (min(high, reach) if self.on_frame else high)

    def _is_suspect(self, given: object, value: float) -> bool:
        return not self.is_plausible(value) or (0 < abs(value) < self.least_with_unit and units.has_unit(given))

    def _is_too_large(self, value: float) -> bool:
        return self.plausible is not None and abs(value) > self.plausible[1]

    def _is_settled(self, text: str) -> bool:
        """Whether the unit in `text` is beyond doubt."""
        size = abs(units.quantity(text, self.kind, ""))
        return self.unit_settles and size >= self.least_with_unit and not self._is_too_large(size)

    def _other_readings(self, text: str, reach: float) -> Iterator[str]:
        """The plausible values that a slip of the unit or of the thousands mark would turn into this one."""
        digits, unit = units.digits_and_unit(text)
        readings = [f"{digits.replace('.', '')} {unit}"] if may_group_thousands(text) else []
        if self.kind is units.NUMBER and not unit:
            readings += [_digits(float(digits) * scale) for scale in (10, 0.1, 0.01)]
        elif not (unit and self._is_settled(text)):
            others = self.kind.confused[: 2 if self.on_frame else None] + (() if unit else self.kind.bare)
            readings += [f"{digits} {other}" for other in others]
            if self.decimal_slips and unit in ("", self.kind.confused[0]):
                readings += [f"{_digits(float(digits) * scale)} {unit}" for scale in (0.1, 0.01)]
        for reading in readings:
            value = units.quantity(reading, self.kind, "")
            if self.is_plausible(value, reach) and value != units.quantity(text, self.kind, ""):
                yield reading.strip()

    def beyond_doubt(self, value: float) -> str:
        """A way to write a value that has no other reading."""
        spellings = [
            f"{_digits(value / units.quantity(f'1 {unit}', self.kind, ''))} {unit}" for unit in self.kind.confused
        ]
        return next((text for text in spellings if not any(self._other_readings(text, math.inf))), spellings[-1])

    def meant(self, value: Scalar) -> Scalar:
        """Mark a value that the program has worked out, so that it is not doubted if saved and read again."""
        if isinstance(value, Variable) or self.is_plausible(value):
            return value
        return WrittenValue.of(value, self.beyond_doubt(value))

    def doubts(self, given: object, place: str, reach: float) -> Iterator[Doubt]:
        if self.plausible is None or isinstance(given, Variable | Measured):
            return
        value = self._value(given, place)
        if not self._is_suspect(given, value):
            return
        text = given.text if isinstance(given, WrittenValue) else given if isinstance(given, str) else _digits(value)
        shown = entries.shown(text) if isinstance(given, str | WrittenValue) else text
        unlikely = f"{place}: {shown} is not a likely {'load' if self.kind is units.AREA_LOAD else 'value'}"
        if self.ratio:
            yield Doubt(f"{unlikely}; check it", False)
        elif self._is_too_large(value) and _SPACED.search(text):
            mend = "its space groups thousands, so give one value, or a list with commas where two are allowed"
            yield Doubt(f"{unlikely}; {mend}", True)
        elif abs(value) > self.absurd:
            reading = next(self._other_readings(text, reach), None)
            yield Doubt(f"{unlikely}; " + (f'did you mean "{reading}"?' if reading else "check its unit"), True)
        elif reading := next(self._other_readings(text, reach), None):
            mend = f'did you mean "{reading}"? Write that, or "{self.beyond_doubt(value)}" if it is right as it stands'
            yield Doubt(f"{unlikely}; {mend}", not self.may_be_token)
        elif not self.unit_settles or self._is_too_large(value):
            yield Doubt(f"{unlikely}; check its unit", False)

    def read_with_warnings(self, given: object, place: str) -> Scalar:
        """Read a value that stands alone, as a command's option does, and warn of any doubt about it."""
        value = self.read(given, place)
        for doubt in self.doubts(given, place, math.inf):
            warn(doubt.text)
        return value

    def schema(self) -> Schema:
        schema: Schema = {"type": ["number", "string"]}
        if self.positive:
            schema["exclusiveMinimum"] = 0
        elif self.least > -math.inf:
            schema["minimum"] = self.least
        if self.most < math.inf:
            schema["maximum"] = self.most
        if self.kind is not units.NUMBER:
            schema["$comment"] = f"{self.kind.name.capitalize()}, such as {self.kind.example}"
        return schema

    def annotation(self) -> str:
        return "float | str"
