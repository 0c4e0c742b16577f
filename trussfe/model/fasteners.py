"""The stiffness of a joint from its fasteners, or from the area of its nail plates."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

from trussfe.errors import InputError
from trussfe.model import entries, quantities, units
from trussfe.model.arithmetic import Scalar, Value, Variable
from trussfe.model.keys import Choice, Count, Doubt, Flag, Keys, ListOf, Number, Pair, default, needed, optional
from trussfe.model.parts import JOINT_DIRECTIONS, Triple
from trussfe.model.units import Quantity

_Force = TypeVar("_Force", bound=Value)
# Eurocode 5, table 7.1: K_ser = density^1.5 d^power / divisor. A staple's value is that of one leg.
_EUROCODE = {
    "nail": (0.8, 30),
    "predrilled-nail": (1.0, 23),
    "screw": (1.0, 23),
    "bolt": (1.0, 23),
    "dowel": (1.0, 23),
    "staple": (0.8, 80),
}
_TYPES = (*_EUROCODE, "split-ring", "square-nail", "toothed-connector")
_STATE = Choice(("serviceability", "ultimate"), "state")
_STATE_HELP = "`serviceability` gives K_ser, and `ultimate` K_u = 2/3 K_ser."
_LEAST_GROUP = 5.0
_GREATEST_GROUP = 5000.0
_PLATE_SIZE = Number(units.LENGTH, positive=True, plausible=(15, 3000))


class _Positions(ListOf[tuple[Scalar, Scalar]]):
    """The places of a group's fasteners. Any origin will do, so only the size of the group shows their unit."""

    def doubts(self, given: object, place: str, reach: float) -> Iterator[Doubt]:
        points = self.read(given, place)
        if any(isinstance(x, Variable) for point in points for x in point):
            return
        across = max((max(axis) - min(axis) for axis in zip(*points, strict=True)), default=0.0)
        if across and not _LEAST_GROUP <= across <= _GREATEST_GROUP:
            yield Doubt(f"{place}: the group is {across:g} mm across, which is not likely; check their unit", False)


class PlateKeys(Keys):
    k = needed(
        Number(units.FOUNDATION, positive=True, plausible=(0.1, 100)),
        "The maker's stiffness per anchored area, in N/mm³.",
    )
    length = needed(_PLATE_SIZE, "The length of the anchored area.")
    width = needed(_PLATE_SIZE, "The width of the anchored area.")
    count = default(2, Count(), "The number of plates.")
    state = default("serviceability", _STATE, _STATE_HELP)


class FastenerKeys(Keys):
    type = needed(Choice(_TYPES, "fastener"), "The kind of fastener, which the code must know.")
    d = needed(quantities.DIAMETER, "The diameter.")
    code = default("eurocode", Choice(("eurocode", "cib"), "code"), "The rule is that of `eurocode` or `cib`.")
    density = optional(quantities.TIMBER_DENSITY, "For the Eurocode: the timber's mean density.")
    steel = default(False, Flag(), "For the Eurocode: steel to timber, which doubles the stiffness.")
    E = optional(quantities.TIMBER_MODULUS, "For the CIB code's table 7.2: the timber's modulus.")
    capacity = optional(
        quantities.CAPACITY,
        "For the CIB code's 6.1: one fastener's capacity. The stiffness is the secant at a third of it.",
    )
    state = default("serviceability", _STATE, _STATE_HELP)
    positions = optional(_Positions(Pair(quantities.LENGTH)), "The place [x, y] of each fastener.")
    count = optional(Count(), "Their number instead, for a joint that carries no moment.")
    planes = default(1, Count(), "The shear planes of each.")


def nail_slip(force: _Force, d: float, capacity: float) -> _Force:
    """The slip in mm of a nail of diameter `d` (CIB code 6.1.1.1c, given up to a third of `capacity`)."""
    return 0.5 * d * (force / capacity) ** 1.5


def _state_factor(state: str) -> float:
    return 2 / 3 if state == "ultimate" else 1.0


def _eurocode_modulus(keys: FastenerKeys) -> float:
    if keys.E is not None or keys.capacity is not None:
        raise InputError('fasteners: "E" and "capacity" belong to the CIB code; remove them, or set code = "cib"')
    if keys.density is None:
        raise InputError('fasteners: this fastener\'s stiffness needs "density"; add it')
    to_steel = 2 if keys.steel else 1
    if entries.keyword(keys.type, (*_EUROCODE, "split-ring"), "fasteners", "Eurocode fastener") == "split-ring":
        return keys.density * keys.d / 2 * to_steel
    power, divisor = _EUROCODE[keys.type]
    return keys.density**1.5 * keys.d**power / divisor * to_steel


def _cib_modulus(keys: FastenerKeys) -> float:
    if keys.density is not None or keys.steel or (keys.E is None) == (keys.capacity is None):
        raise InputError('fasteners: the CIB code takes "E" (table 7.2) or "capacity" (6.1); give just one of them')
    d = keys.d
    if keys.capacity is not None:
        third = keys.capacity / 3
        slips = {"nail": nail_slip(third, d, keys.capacity), "bolt": 0.1 * d + 1, "dowel": 0.1 * d}
        return third / slips[entries.keyword(keys.type, slips, "fasteners", "fastener in the CIB code's 6.1")]
    nail = 0.02 * min(d, 5.0)
    factors = {"nail": nail, "square-nail": 1.15 * nail, "toothed-connector": 1.3}
    return factors[entries.keyword(keys.type, factors, "fasteners", "fastener in the CIB code's table 7.2")] * (
        keys.E or 0
    )


def _modulus(keys: FastenerKeys) -> float:
    modulus = _eurocode_modulus(keys) if keys.code == "eurocode" else _cib_modulus(keys)
    return modulus * _state_factor(keys.state)


def _about_centroid(modulus: float, points: list[tuple[float, float]]) -> Triple:
    if not points:
        raise InputError("fasteners, positions: there are no fasteners; give [x, y] for each")
    count = len(points)
    centre_x, centre_y = (sum(axis) / count for axis in zip(*points, strict=True))
    polar = sum((x - centre_x) ** 2 + (y - centre_y) ** 2 for x, y in points)
    return count * modulus, count * modulus, modulus * polar


def of_group(keys: FastenerKeys) -> Triple:
    """The axial, shear and rotational stiffness of a group of fasteners."""
    modulus = _modulus(keys) * keys.planes
    if keys.positions is not None and keys.count is None:
        return _about_centroid(modulus, keys.positions)
    if keys.count is not None and keys.positions is None:
        return modulus * keys.count, modulus * keys.count, 0.0
    raise InputError('fasteners: give either "positions", or "count" for a joint that carries no moment')


def of_plates(keys: PlateKeys) -> Triple:
    """The axial, shear and rotational stiffness of the anchored areas of a joint's nail plates."""
    translation = keys.count * (keys.k * _state_factor(keys.state)) * keys.length * keys.width
    return translation, translation, translation * (keys.length * keys.length + keys.width * keys.width) / 12


def slip_modulus(
    type: str,
    d: Quantity,
    *,
    code: str = "eurocode",
    density: Quantity | None = None,
    E: Quantity | None = None,
    capacity: Quantity | None = None,
    steel: bool = False,
    state: str = "serviceability",
) -> float:
    """The stiffness of one fastener in one shear plane, in N/mm: K_ser, or K_u = 2/3 K_ser for `state="ultimate"`.

    `code="eurocode"` takes the mean `density` in kg/m3, and doubles the value for `steel` to timber. `code="cib"` takes
    either the timber's `E` (table 7.2), or the fastener's characteristic `capacity` in N, and then gives the secant at
    a third of it (6.1).
    """
    keys = FastenerKeys.of_keywords(
        "fasteners", type=type, d=d, code=code, density=density, E=E, capacity=capacity, steel=steel, state=state
    )
    return _modulus(keys)


def group_stiffness(modulus: Quantity, positions: Sequence[Sequence[Quantity]]) -> dict[str, float]:
    """A joint's `stiffness` from equal fasteners of `modulus` N/mm at `positions`, turning about their centroid."""
    each = units.positive(modulus, units.STIFFNESS, "fasteners, modulus")
    points = FastenerKeys.positions.read(positions, "fasteners") or []
    return dict(zip(JOINT_DIRECTIONS, _about_centroid(each, points), strict=True))


def plate_stiffness(
    k: Quantity, length: Quantity, width: Quantity, *, count: int = 2, state: str = "serviceability"
) -> dict[str, float]:
    """A joint's `stiffness` from `count` plates, each anchored over `length` by `width` with the maker's `k` N/mm3."""
    keys = PlateKeys.of_keywords("plate", k=k, length=length, width=width, count=count, state=state)
    return dict(zip(JOINT_DIRECTIONS, of_plates(keys), strict=True))
