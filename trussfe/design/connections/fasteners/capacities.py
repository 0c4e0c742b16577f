"""Nails and bolts in shear, by section 6.1 of the CIB Structural Timber Design Code (1980)."""

import math

from trussfe.errors import InputError
from trussfe.model import entries, units
from trussfe.model.keys import Choice, Count, Flag, Keys, Number, TableOf, default, needed, optional
from trussfe.model.parts import Material

_SC19_DENSITY = 0.36
_THICKNESS = Number(units.LENGTH, positive=True, plausible=(2, 1000))


class GussetFastenerKeys(Keys):
    """The fasteners that join a member to its gussets."""

    type = needed(Choice(("nail", "bolt", "dowel"), "fastener"), "It is a `nail`, a `bolt` or a `dowel`.")
    d = needed(Number(units.LENGTH, 1, 50), "Its diameter.")
    steel = default(False, Flag(), "The gussets are of steel.")
    side = optional(_THICKNESS, "The thickness of gussets of timber or plywood.")
    penetration = optional(_THICKNESS, "The depth of a nail's point. Without it, that is the member's width.")
    grooved = default(False, Flag(), "The nails are annularly grooved.")
    fy = default(240.0, Number(units.STRESS, 240, 5000), "A bolt's yield stress.")
    density = optional(
        Number(least=0.1, most=1.5),
        "The timber's relative density, as the CIB code defines it: oven-dry mass over the volume at 65 % humidity.",
    )
    planes = default(1, Count(1, 2), "The shear planes of a bolt.")
    rows = default(1, Count(1, 10_000), "The rows that they stand in.")
    number = optional(Count(1, 10_000), "Their number, which is then checked.")


Fastener = GussetFastenerKeys


class _FastenerForm(TableOf[Fastener]):
    def read(self, given: object, place: str) -> Fastener:
        fastener = super().read(given, place)
        if not fastener.steel and fastener.side is None:
            raise InputError(f'{place}: the gussets are unknown; add steel = true, or their thickness as "side"')
        if fastener.type == "nail" and fastener.planes != 1:
            raise InputError(f"{place}: nails are taken in single shear; remove planes, and count those of both faces")
        if fastener.type == "nail" and fastener.number == 1:
            raise InputError(f"{place}: the code asks for at least two nails in a joint; raise number")
        return fastener


FASTENER = _FastenerForm(Fastener)


def _relative(density: object) -> float:
    value = units.positive(density, units.NUMBER, "density")
    if value > 1.5:
        raise InputError(f"density: {value:g} is not relative to water's; give one such as 0.36")
    return value


def nail_capacity(
    d: float,
    density: float = _SC19_DENSITY,
    *,
    thickness: float | None = None,
    penetration: float | None = None,
    grooved: bool = False,
    steel: bool = False,
) -> float:
    """The characteristic capacity in N of a round nail in one shear plane (6.1.1.1).

    `density` is relative to water's. `thickness` is that of the thinnest timber, and `penetration` the depth of the
    point; None means enough. Less than the code's full lengths reduces the capacity in proportion, and less than its
    least is an error.
    """
    d = units.positive(d, units.LENGTH, "nail, d")
    density = _relative(density)
    share = 1.0
    for name, given, least, full in (
        ("thinnest timber", thickness, (4 if grooved else 5) * d, 7 * d if d <= 5 else 13 * d - 30),
        ("penetration", penetration, (4 if grooved else 6) * d, (8 if grooved else 12) * d),
    ):
        if given is not None and given < least:
            raise InputError(
                f"nail: its {name} of {given:g} mm is below the code's least, {least:g}; use a thinner nail"
            )
        share = min(share, math.inf if given is None else given / full)
    return 200 * math.sqrt(density) * d**1.7 * share * (1.25 if steel else 1.0)


def bolt_capacity(
    d: float,
    side: float,
    middle: float,
    density: float = _SC19_DENSITY,
    *,
    planes: int = 2,
    angles: tuple[float, float] = (0.0, 0.0),
    fy: float = 240.0,
    dowel: bool = False,
) -> float:
    """The characteristic capacity in N of a bolt in one shear plane (6.1.2.1), or of a dowel.

    `side` and `middle` are the timbers' thicknesses, and `angles` those in degrees between the force and their grain.
    For steel side plates, give the timber's thickness as both.
    """
    d, side, middle = (units.positive(size, units.LENGTH, "bolt") for size in (d, side, middle))
    density = _relative(density)
    k90 = min(0.45 + 8 * d**-1.5, 1.0)
    k1, k2 = (k90 / (k90 * math.cos(math.radians(v)) ** 2 + math.sin(math.radians(v)) ** 2) for v in angles)
    first = k1 * side
    second = k2 * middle
    crushing = (
        min(35 * second, 70 * first)
        if entries.count(planes, "bolt, planes", 1, 2) == 2
        else min(18 * (first + second), 70 * min(first, second))
    )
    yielding = 75 * d * d * math.sqrt(density * (k1 + k2) / 2 * fy / 240)
    return min(crushing * density * d, yielding) * (1.25 if dowel else 1.0)


def capacity(f: Fastener, width: float, material: Material, angle: float) -> float:
    """Give a fastener's capacity over all planes, in timber `width` thick, for a force at `angle`° to its grain."""
    # rho_k includes 12 % moisture. The CIB classes have no density, but the code gives 0.36 for SC19.
    density = f.density
    if density is None and material.rho_k:
        density = material.rho_k / 1120
    elif density is None and (material.fm or 0) >= 19:
        density = _SC19_DENSITY
    if density is None:
        raise InputError("fastener: the timber's density is unknown; add the relative one, as density = 0.3")
    side = width if f.steel or f.side is None else f.side
    if f.type == "nail":
        depth = min(f.penetration or width, width)
        return nail_capacity(
            f.d, density, thickness=min(side, width), penetration=depth, grooved=f.grooved, steel=f.steel
        )
    angles = angle if f.steel else 90.0, angle  # A gusset's grain is unknown, so take the worst.
    return f.planes * bolt_capacity(
        f.d, side, width, density, planes=f.planes, angles=angles, fy=f.fy, dowel=f.type == "dowel"
    )


def _full_in_line(f: Fastener) -> int:
    return 10 if f.type == "nail" else 4


def effective_number(f: Fastener, number: int) -> float:
    """Past ten nails or four bolts in a line, each further one counts two thirds (6.1.1.1b and 6.1.2.1g)."""
    return number - max(number - _full_in_line(f) * f.rows, 0) / 3


def number_needed(f: Fastener, effective: float) -> int:
    more = max(effective - _full_in_line(f) * f.rows, 0) / 2
    return max(math.ceil(effective + more - 1e-9), 2 if f.type == "nail" else 1)
