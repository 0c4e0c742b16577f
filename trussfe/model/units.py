"""Quantities: bare numbers in N, mm, MPa and degrees, or strings with a unit."""

import math
import numbers
import re
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, TypeVar

from trussfe import limits
from trussfe.errors import InputError
from trussfe.model.arithmetic import DEGREE, Value, Variable
from trussfe.model.entries import shown

Quantity = float | str
"""A bare number, or text with a unit."""
_Written = TypeVar("_Written")


class Dimension(NamedTuple):
    """The powers of the base quantities."""

    force: int = 0
    length: int = 0
    angle: int = 0
    mass: int = 0
    time: int = 0


class Kind(NamedTuple):
    """A kind of quantity, such as a length or a stress."""

    name: str
    dimension: Dimension
    example: str
    factor: float = 1.0
    """The factor from N, mm, degrees, kg and s to the unit of a bare number."""
    confused: tuple[str, ...] = ()
    """The units that are mistaken for each other, the usual one first."""
    bare: tuple[str, ...] = ()
    """Further units that only a bare number may have been meant in."""


class WrittenValue(float):
    """An implausible value with the text that gave it, so that saving it neither raises nor settles a doubt."""

    text: str

    @classmethod
    def of(cls, value: float, text: str) -> "WrittenValue":
        spelt = cls(value)
        spelt.text = text
        return spelt


def as_written(value: _Written) -> _Written | str:
    return value.text if isinstance(value, WrittenValue) else value


@dataclass(frozen=True)
class Measured:
    """A number or a batch variable with its unit, which a string cannot hold."""

    value: Value
    unit: str

    def __str__(self) -> str:
        return f"{self.value:g} {self.unit}"


NUMBER = Kind("a plain number", Dimension(), "1.5", confused=("%",))
LENGTH = Kind("a length", Dimension(length=1), '"8 m" or "150 mm"', confused=("mm", "m", "cm"))
AREA = Kind("an area", Dimension(length=2), '"314 mm2"', confused=("mm2", "cm2", "m2"))
INERTIA = Kind("a second moment of area", Dimension(length=4), '"1400 cm4"', confused=("mm4", "cm4", "m4"))
FORCE = Kind("a force", Dimension(force=1), '"2 kN"', confused=("N", "kN"))
MOMENT = Kind("a moment", Dimension(force=1, length=1), '"2 kNm"', confused=("Nmm", "kNm", "Nm"))
LINE_LOAD = Kind(
    "a force per length", Dimension(force=1, length=-1), '"1.61 kN/m"', confused=("kN/m", "N/m"), bare=("kN/mm",)
)
STIFFNESS = Kind("a force per length", Dimension(force=1, length=-1), '"50 kN/mm"', confused=("N/mm", "kN/mm"))
ROTATION_STIFFNESS = Kind(
    "a moment per angle",
    Dimension(force=1, length=1, angle=-1),
    '"200 kNm/rad"',
    1 / DEGREE,
    confused=("Nmm/rad", "kNm/rad"),
)
STIFFNESS_PER_WIDTH = Kind(
    "a bending stiffness per width",
    Dimension(force=1, length=1),
    '"2662 Nm2/m"',
    confused=("Nm2/m", "Nmm2/mm", "kNm2/m", "MNm2/m"),
)
STRESS = Kind("a stress", Dimension(force=1, length=-2), '"8400 MPa"', confused=("MPa", "GPa", "kPa", "Pa"))
AREA_LOAD = Kind("an area load", Dimension(force=1, length=-2), '"0.6 kN/m2"', confused=("kN/m2", "N/m2"))
FOUNDATION = Kind(
    "a stiffness per area", Dimension(force=1, length=-3), '"4 N/mm3"', confused=("N/mm3", "MN/m3", "kN/m3")
)
ANGLE = Kind("an angle", Dimension(angle=1), '"30 deg" or "0.01 rad"')
STRAIN = Kind("a strain", Dimension(), '-0.001 or "-0.1 %"', confused=("%",))
CURVATURE = Kind("a curvature", Dimension(length=-1, angle=1), '"0.002 rad/m"', DEGREE, confused=("rad/mm", "rad/m"))
DENSITY = Kind("a density", Dimension(length=-3, mass=1), '"420 kg/m3"', 1e9, confused=("kg/m3", "kN/m3", "t/m3"))
STRESS_PER_ANGLE = Kind("a stress per angle", Dimension(force=1, length=-2, angle=-1), '-0.008 or "-0.008 MPa/deg"')
ALTITUDE = Kind("an altitude", Dimension(length=1), '"850 m"', 1e-3, confused=("m", "km"))
SPEED = Kind("a speed", Dimension(length=1, time=-1), '"26 m/s"', 1e-3, confused=("m/s", "km/h"))
FREQUENCY = Kind("a frequency", Dimension(time=-1), '"8 Hz"')
RADIANS = ANGLE._replace(factor=DEGREE)

_GRAVITY = 9.80665
_POUND = 4.4482216152605
_SIZES: dict[Dimension, dict[str, float]] = {
    LENGTH.dimension: {"mm": 1, "cm": 10, "dm": 100, "m": 1e3, "km": 1e6}
    | {"in": 25.4, "inch": 25.4, "ft": 304.8, "feet": 304.8},
    FORCE.dimension: {
        "n": 1,
        "dan": 10,
        "kn": 1e3,
        "mn": 1e6,
        "kgf": _GRAVITY,
        "kp": _GRAVITY,
        "lbf": _POUND,
        "lb": _POUND,
    }
    | dict.fromkeys(("kip", "kips"), 1e3 * _POUND),
    LINE_LOAD.dimension: {"plf": _POUND / 304.8, "klf": 1e3 * _POUND / 304.8},
    STRESS.dimension: {"pa": 1e-6, "kpa": 1e-3, "mpa": 1, "gpa": 1e3, "psi": _POUND / 25.4**2}
    | {"ksi": 1e3 * _POUND / 25.4**2, "psf": _POUND / 304.8**2},
    ANGLE.dimension: {"deg": 1, "°": 1, "degree": 1, "degrees": 1, "rad": 1 / DEGREE, "mrad": 1e-3 / DEGREE},
    Dimension(mass=1): {"kg": 1, "t": 1e3},
    Dimension(time=1): {"s": 1, "h": 3600},
    SPEED.dimension: {"mph": 447.04, "knots": 1852e3 / 3600},
    FREQUENCY.dimension: {"hz": 1},
    NUMBER.dimension: {"%": 0.01},
}
_UNITS = {unit: (size, dimension) for dimension, sizes in _SIZES.items() for unit, size in sizes.items()}
_SPELLING = str.maketrans(
    {"²": "2", "³": "3", "⁴": "4", "º": "°", "’": "'", "′": "'", "”": '"', "″": '"'}
    | dict.fromkeys("−–—‐‑", "-")
    | dict.fromkeys("\u00a0\u202f\u2009", " ")
)
# Thousands are beyond doubt if they are set apart by spaces or apostrophes, twice by a mark, or before the other mark.
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:(?:[ ']\d{3})+|([.,])\d{3}(?:(?:\1\d{3})+|(?=(?!\1)[.,]\d)))(?!\d)", re.ASCII)
_QUANTITY = re.compile(r"([+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?)\s*(\D.*)?", re.ASCII)
_FEET_AND_INCHES = re.compile(
    r"""(?:(\d+) *(?:ft|feet|'))?[ -]*(?:(\d+(?:\.\d+)?)?? *(?:(?<!\d)(\d+)/([1-9]\d*))? *(?:inches|inch|in|"))?""",
    re.ASCII | re.IGNORECASE,
)
# A force and a length run together, as in "kNcm2", where the power is the length's alone.
_RUN_TOGETHER = re.compile(r"(?<![a-z])((?:da|k|m)?n)(?=[mcd]?m(?![a-z]))", re.IGNORECASE)
_FACTOR = re.compile(r"([a-zA-Z°%]+)\^?([1-4])?")


@lru_cache(maxsize=256)
def _unit(spelt: str) -> tuple[float, Dimension] | None:
    size = 1.0
    powers = list(Dimension())
    for position, part in enumerate(_RUN_TOGETHER.sub(r"\1 ", spelt).split("/")):
        for factor in re.split(r"[\s*·.-]+", part.replace("**", "^").strip()):
            match = _FACTOR.fullmatch(factor)
            # Letter case is otherwise free, but "mN" would be a thousand million times less than "MN".
            if not match or match[1].lower() not in _UNITS or match[1] == "mN":
                return None
            unit_size, dimension = _UNITS[match[1].lower()]
            power = int(match[2] or 1) * (-1 if position else 1)
            size *= unit_size**power
            powers = [old + power * new for old, new in zip(powers, dimension, strict=True)]
    return size, Dimension(*powers)


def _tidied(given: str) -> str:
    """Return a quantity's text in plain characters, with no thousands marks, and feet and inches as inches."""
    text = given.translate(_SPELLING).strip()
    sign = text[0] if text[:1] in ("+", "-") else ""
    text = text.removeprefix(sign).lstrip()
    if grouped := _GROUPED.match(text):
        text = re.sub(r"\D", "", grouped[0]) + text[grouped.end() :]
    imperial = _FEET_AND_INCHES.fullmatch(text)
    if imperial and any(imperial.groups()) and not re.fullmatch(r"[\d.]+ *[a-zA-Z]+", text):
        feet, inches, top, bottom = (float(part or 0) for part in imperial.groups())
        text = f"{12 * feet + inches + top / (bottom or 1):.12f} in"
    return sign + text


def digits_and_unit(text: str) -> tuple[str, str]:
    """Split text that `quantity` accepts into its digits and its unit."""
    match = _QUANTITY.fullmatch(_tidied(text))
    assert match
    return match[1].replace(",", "."), match[2] or ""


def _weighed(size: float, dimension: Dimension, kind: Kind) -> tuple[float, Dimension]:
    """Turn a mass into its weight for a load, as in "50 kg/m2", and a weight into its mass for a density."""
    if dimension.mass == 1 and dimension.force == 0 and kind in (FORCE, LINE_LOAD, AREA_LOAD):
        return size * _GRAVITY, dimension._replace(force=1, mass=0)
    if dimension.force == 1 and dimension.mass == 0 and kind is DENSITY:
        return size / _GRAVITY, dimension._replace(force=0, mass=1)
    return size, dimension


def _parse(given: str, kind: Kind, place: str) -> tuple[float, bool]:
    """The value of a string, and whether it named a unit."""
    match = _QUANTITY.fullmatch(_tidied(given)) if len(given) < 100 else None
    if not match:
        raise InputError(f"{place}: {shown(given)} is not {kind.name}; write it as {kind.example}")
    digits, spelt = match.groups()
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", digits):
        readings = f"{digits.replace(',', '.')} or {digits.replace(',', '')}"
        raise InputError(f"{place}: the comma in {shown(given)} is ambiguous; write {readings}")
    number = float(digits.replace(",", "."))
    if not spelt:
        return number, False
    unit = _unit(spelt)
    if unit is None:
        raise InputError(f"{place}: no unit {shown(spelt)}; write {kind.name} as {kind.example}")
    size, dimension = _weighed(*unit, kind)
    if kind is ROTATION_STIFFNESS and dimension == MOMENT.dimension:
        return number * size, True
    if dimension != kind.dimension:
        raise InputError(f"{place}: the unit of {shown(given)} is not that of {kind.name}; write it as {kind.example}")
    size *= kind.factor
    return number * (1.0 if math.isclose(size, 1.0, rel_tol=1e-15) else size), True


def quantity(value: object, kind: Kind, place: str) -> Value:
    """Read a value as a finite float in N, mm, MPa, degrees or kg/m3. A batch variable passes the same checks."""
    number: Value = value
    with_unit = False
    if type(value) is not float:
        if isinstance(value, str):
            number, with_unit = _parse(value, kind, place)
        elif type(value) is int or (isinstance(value, numbers.Real) and not isinstance(value, bool)):
            number = math.inf if isinstance(value, int) and abs(value) > 1e300 else float(value)
        elif isinstance(value, Measured):
            number = value.value * _parse(f"1 {value.unit}", kind, place)[0]
            with_unit = True
        elif not isinstance(value, Variable):
            raise InputError(f"{place}: {shown(value)} is not {kind.name}; write it as {kind.example}")
    if not abs(number) < limits.MAGNITUDE:
        raise InputError(f"{place}: {shown(value)} is not a usable number; give a finite one, below 1e30 in size")
    if kind is AREA_LOAD and not with_unit and number != 0:
        raise InputError(f'{place}: an area load must carry its unit; did you mean "{number:g} kN/m2"?')
    return number


def has_unit(value: object) -> bool:
    """Whether a value that `quantity` has accepted is written with a unit."""
    value = as_written(value)
    if not isinstance(value, str):
        return isinstance(value, Measured)
    match = _QUANTITY.fullmatch(_tidied(value))
    return bool(match and match[2])


def positive(value: object, kind: Kind, place: str) -> Value:
    number = quantity(value, kind, place)
    if not number > 1 / limits.MAGNITUDE:
        raise InputError(f"{place}: {shown(value)} is not positive; give {kind.name} above zero")
    return number


def non_negative(value: object, kind: Kind, place: str) -> Value:
    number = quantity(value, kind, place)
    if number < 0:
        raise InputError(f"{place}: {shown(value)} is negative; give zero or more")
    return number


def slope(value: object, place: str) -> Value:
    """Read a slope, as rise over run, from a number or from a ratio such as "1:3" or "1/3"."""
    if isinstance(value, str) and len(parts := re.split("[:/]", value)) == 2 and re.search(r"\d", parts[0]):
        return quantity(parts[0], NUMBER, place) / positive(parts[1], NUMBER, place)
    return quantity(value, NUMBER, place)
