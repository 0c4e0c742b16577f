"""Riberholt's simplified method for a W-truss (CIB-W18/17-14-2, chapter 4). It solves no frame."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trussfe.errors import InputError, warn
from trussfe.methods.calibration.design_table import UNSEARCHED, DesignTable, outside_family
from trussfe.methods.calibration.w_family import FAMILIES, scales_of
from trussfe.methods.coefficients.eccentricity import PRINTED_K_M
from trussfe.methods.coefficients.w_truss import COEFFICIENTS
from trussfe.methods.hand import hand_methods
from trussfe.methods.hand.bounding import METHODS, narrowest_family
from trussfe.methods.riberholt1984 import bounds, lattice, margins
from trussfe.methods.riberholt1984.chord_beams import loaded_bays
from trussfe.methods.riberholt1984.estimate import Simplified, amounts
from trussfe.methods.riberholt1984.lattice import HalfForces, StripLoad
from trussfe.model import entries, units
from trussfe.trusses.w_frame import WGeometry
from trussfe.trusses.w_truss import WTruss, geometry_of, single


class PartialLoad(NamedTuple):
    """A downward load `q` per length on plan on the "top" or "bottom" chord, placed on plan from the left heel."""

    chord: str
    q: float | str
    start: float | str
    stop: float | str


class PointLoad(NamedTuple):
    chord: str
    force: float | str
    at: float | str


class _Couples(NamedTuple):
    t_joint: float
    k_joint: float


def partial_strips(g: WGeometry, loads: Sequence[PartialLoad | PointLoad]) -> list[StripLoad]:
    half = g.span / 2
    inset = g.support_eccentricity
    strips = []
    if g.q_attic:
        force = g.q_attic * (g.attic_left + g.attic_right)
        strips.append(StripLoad("bottom", force, half - g.attic_left, half + g.attic_right))
    for number, load in enumerate(loads, 1):
        place = f"load {number}"
        places = [units.quantity(x, units.LENGTH, place) for x in load[2:]]
        if not inset <= places[0] <= places[-1] <= g.span - inset:
            raise InputError(
                f"{place}: it is not between the supports; give rising places from {inset:g} to {g.span - inset:g}"
            )
        if isinstance(load, PartialLoad):
            force = units.quantity(load.q, units.LINE_LOAD, place) * (places[1] - places[0])
        else:
            force = units.quantity(load.force, units.FORCE, place)
        chord = entries.keyword(load.chord, ("top", "bottom"), place, "chord")
        strips.append(StripLoad(chord, force, places[0], places[-1]))
    return strips


def _diagonal_cosine(g: WGeometry) -> float:
    """The cosine of the angle from the top chord to the short diagonal. It is negative in steep roofs."""
    across = g.x2 - g.x1
    down = (g.span / 2 - g.x2) * g.slope
    return (across - down * g.slope) / (math.hypot(across, down) * g.secant)


def _couples(g: WGeometry, forces: HalfForces) -> _Couples:
    """Return the couples |M_e| = |F_par| h / 2 at the T-joint and the K-joint, scaled by the eccentricity."""
    at_t = abs(forces.short_diagonal * _diagonal_cosine(g)) * g.top_depth
    at_k = abs(forces.bay3 - forces.bay4) * g.bottom_depth
    return _Couples(0.5 * g.connection_eccentricity * at_t, 0.5 * g.connection_eccentricity * at_k)


def _eccentricity_moments(near: _Couples, far: _Couples, k_m: dict[str, float]) -> list[float]:
    """The second terms of equations 4.1 and 4.2: at the nodes, and their mean in each bay."""
    ends = [
        (0.0, k_m["bay1_right"] * near.t_joint),
        (k_m["bay2_left"] * near.t_joint, 0.0),
        (0.0, k_m["bay3_right"] * near.k_joint),
        (k_m["bay4_left"] * near.k_joint, k_m["bay4_left"] * far.k_joint),
    ]
    return [moment for left, right in ends for moment in (left, (left + right) / 2, right)]


def over_support(g: WGeometry, forces: HalfForces) -> dict[str, float]:
    """Return both chords' moments over the support, by equations 4.8 to 4.10."""
    inset = g.support_eccentricity
    total = -forces.bay3 * inset * g.slope - g.q_top * (g.overhang + inset) ** 2 / 2 - g.q_bottom * inset**2 / 2
    share = g.top_depth**2 / (g.top_depth**2 + g.bottom_depth**2)
    return {"bay1_left": share * total, "bay3_left": (1 - share) * total}


def _small_eccentricity(g: WGeometry) -> float:
    return min(200.0, 2 * g.bottom_depth)


def _unmeasured(half: WTruss) -> dict[str, str]:
    """Word how the truss lies outside those that the margins were measured on, by parameter."""
    found = outside_family(DesignTable.default(), half)
    least = margins.SLOPE_BANDS[0][0]
    most = margins.SLOPE_BANDS[-1][1]
    if not least * (1 - 1e-9) <= half.slope <= most * (1 + 1e-9):
        found["slope"] = f"slope is {half.slope:.4g}, and they cover {least:g} to {most:g}"
    return found


def _mirrored(truss: WTruss) -> WTruss:
    """The truss seen from behind, so that its right half is the left."""
    swapped = {"attic_left": truss.attic_right, "attic_right": truss.attic_left}
    if truss.q_top_right is not None:
        swapped |= {"q_top": truss.q_top_right, "q_top_right": truss.q_top}
    return truss.replace(**swapped)


def simplified(
    truss: WTruss,
    table: DesignTable | None = None,
    *,
    loads: Sequence[PartialLoad | PointLoad] = (),
    section: str | None = None,
    eccentricity: str = "interpolated",
    side: str = "left",
    method: str = "table",
) -> Simplified:
    """Normal forces from a pin-jointed truss, and moments from a design `table`: by default the one that trussfe ships.

    `section` is "4.1", or "4.2" for a large support eccentricity with a wedge; by default the one that applies. The
    moments of eccentric diagonals are "interpolated" in the table, or added by equations 4.1 and 4.2 with the "printed"
    or the "calibrated" k_M. `loads` and the attic load follow the 0.8 rule. A broken limit of validity gives a warning.

    In section 4.1 these signed terms are added to both of the table's bounds, which are then widened by as much as the
    frame was found to differ from the terms. The result's `notes` give the amounts, and what may still fall short.

    With the `method` "formula" or "three-moment", which are this project's and not Riberholt's, that method's bounds
    stand in for the table's.
    """
    g = single(truss, "the simplified method")
    way = entries.keyword(eccentricity, ("interpolated", "printed", "calibrated"), "eccentricity")
    partial = partial_strips(g, loads)
    half = truss
    if entries.keyword(side, ("left", "right"), "side") == "right":
        half = _mirrored(truss)
        partial = [strip.mirrored(g.span) for strip in partial]
    method = entries.keyword(method, METHODS, "method")
    if method == "table":
        found = by_table(half, partial, table, section, way)
    elif table or section or way != "interpolated":
        raise InputError(f'method: "{method}" takes no table, section or eccentricity; leave those out')
    else:
        found = by_own_method(half, partial, method)
    for limit in found.outside:
        warn(f"the simplified method is outside its range: {limit}")
    return found._replace(truss=truss)


def by_table(
    truss: WTruss, partial: list[StripLoad], table: DesignTable | None, section: str | None, way: str
) -> Simplified:
    if section is None:
        g = geometry_of(truss)
        section = "4.1" if g.support_eccentricity < _small_eccentricity(g) else "4.2"
    if entries.keyword(str(section), ("4.1", "4.2"), "section") == "4.2":
        return _section_4_2(truss, partial)
    return _section_4_1(truss, partial, table or DesignTable.default(), way)


def _section_4_2(truss: WTruss, partial: list[StripLoad]) -> Simplified:
    """Apply section 4.2. The paper shares the moment as at failure, so its moments stay, and bounds are added."""
    g = geometry_of(truss)
    forces = lattice.normal_forces(g, lattice.uniform_strips(g) + partial, g.support_eccentricity)
    moments = over_support(g, forces)
    slip = truss.slip if isinstance(truss.slip, str) else None
    paper = np.array([list(moments.values())] * 2)
    widened = bounds.envelope(paper, paper + margins.beyond_section_4_2(g, partial, slip))
    shortfall = dict(zip(moments, (np.abs(widened).max(axis=0) - np.abs(paper[0])).tolist(), strict=True))
    notes = [
        "Section 4.2 is no bound on the frame. It assumes a wedge, shares the moment over the support by the chords' "
        "section moduli, leaves out slip, and gives nothing for the bays.",
        f"In size its moments may fall short of the frame's by {amounts(shortfall)}.",
    ]
    least = margins.SUPPORT_BANDS[0][0]
    most = margins.SUPPORT_BANDS[-1][1]
    unmeasured = _unmeasured(truss).keys() - {"support_eccentricity"}
    if unmeasured or not slip or not least <= g.support_eccentricity <= most:
        notes.append(
            f"Those amounts and the bounds were measured on the default family, by slip class, with D from {least:g} "
            f"to {most:g} mm. This truss is not among those, so it may fall short by more."
        )
    outside = []
    if g.support_eccentricity < _small_eccentricity(g):
        outside.append("section 4.2 is for a support eccentricity so large that it decides the chords")
    return Simplified(
        "4.2",
        forces._asdict(),
        moments,
        tuple(outside),
        truss,
        bounds=bounds.by_place(list(moments), widened),
        paper_bounds=bounds.by_place(list(moments), paper),
        shortfall=shortfall,
        notes=tuple(notes),
    )


class _Added(NamedTuple):
    """Bounds in Nmm with the partial loads."""

    paper: np.ndarray
    """The bounds by the 0.8 rule alone."""
    widened: np.ndarray
    """The bounds with the 0.8 rule's margins, and those for unequal loads on the slopes."""
    notes: list[str]
    outside: list[str]


def _require_downward_loads(g: WGeometry) -> None:
    if not math.isfinite(sum(g.bay_scales)) or min(g.bay_scales) <= 0:
        raise InputError("q_top, q_bottom: the method is for downward loads; give both above zero, or use the frame")


def _with_partial_loads(truss: WTruss, partial: list[StripLoad], uniform: np.ndarray, holds_unequal: bool) -> _Added:
    """Add the partial loads to `uniform` bounds. If those hold unequal loads on the slopes, these need no margin."""
    g = geometry_of(truss)
    bays = loaded_bays(g, partial)
    paper = uniform + bounds.by_swedish_rule(g, bays, margins=np.zeros(8))
    margin = margins.beyond_swedish_rule(g._replace(q_top_right=g.q_top) if holds_unequal else g, partial)
    widened = bounds.envelope(paper, bounds.with_partial_loads(g, uniform, bays, margin))
    added = _Added(paper, widened, [], [])
    if short := bounds.beyond(widened, paper):
        causes = ["the Swedish rule's 0.8"] if partial else []
        if g.q_top_right != g.q_top:
            causes.append("neglect of the unequal loads on the slopes")
        added.notes.append(
            f"With {' and '.join(causes)}, the paper's terms may fall short of the frame, by up to "
            f"{amounts(short)}. The bounds and the moments include that."
        )
        if limits := list(_unmeasured(truss).values()):
            added.outside.append(
                "the margins for partial and unequal loads were measured on the default table's family, and this "
                f"truss lies outside it, so the bounds may fall short ({limits[0]})"
            )
    return added


def _result(section: str, truss: WTruss, forces: HalfForces, added: _Added, searched: bool) -> Simplified:
    notes = list(added.notes)
    if added.outside:
        notes.append("The method is outside its range, so it may fall short of the frame by an unknown amount.")
    moments = [max(upper, lower, key=abs) for lower, upper in added.widened.T.tolist()]
    return Simplified(
        section,
        forces._asdict(),
        dict(zip(COEFFICIENTS, moments, strict=True)),
        tuple(added.outside),
        truss,
        bounds=bounds.by_place(COEFFICIENTS, added.widened),
        paper_bounds=bounds.by_place(COEFFICIENTS, added.paper),
        shortfall=dict.fromkeys(COEFFICIENTS, 0.0) if searched and not added.outside else {},
        notes=tuple(notes),
    )


def by_own_method(truss: WTruss, partial: list[StripLoad], method: str) -> Simplified:
    g = geometry_of(truss)
    _require_downward_loads(g)
    family = narrowest_family(g)
    uniform = hand_methods.shipped(method, family).bounds(g) * scales_of(g)
    added = _with_partial_loads(truss, partial, uniform, holds_unequal=False)
    added = added._replace(
        notes=[hand_methods.CREDIT, *added.notes], outside=FAMILIES[family].outside(g) or added.outside
    )
    forces = lattice.normal_forces(g, lattice.uniform_strips(g) + partial, 0.0)
    return _result(method, truss, forces, added, searched=True)


def _section_4_1(truss: WTruss, partial: list[StripLoad], table: DesignTable, way: str) -> Simplified:
    g = geometry_of(truss)
    if not isinstance(truss.slip, str):
        raise InputError('slip: the table is by slip class; give one such as "A", or use the frame')
    _require_downward_loads(g)
    strips = lattice.uniform_strips(g) + partial
    forces = lattice.normal_forces(g, strips, 0.0)
    uniform = bounds.tabled(g, table, truss.slip, g.connection_eccentricity)
    paper, widened, notes, outside = _with_partial_loads(truss, partial, uniform, "q_top_right" in table.family)
    limits = []
    if not g.support_eccentricity < _small_eccentricity(g):
        limits.append(f"section 4.1 needs a support eccentricity below {_small_eccentricity(g):g} mm")
    if g.slope < 0.25 * (1 - 1e-9):
        limits.append("section 4.1 needs a slope of at least 1:4")
    outside = limits + table.outside(truss) or outside

    if way != "interpolated" and g.connection_eccentricity > 0:
        k_m = PRINTED_K_M if way == "printed" else table.eccentricity_factors(g.slope, truss.slip)
        other = lattice.normal_forces(g, [strip.mirrored(g.span) for strip in strips], 0.0)
        eccentric = _eccentricity_moments(_couples(g, forces), _couples(g, other), k_m)
        paper = paper - uniform + bounds.tabled(g, table, truss.slip, 0.0) + eccentric
        # One k_M bounds nothing. The table's eccentric bounds hold every k_M that its family has.
        widened = bounds.envelope(paper, widened)
        if short := bounds.beyond(widened, paper):
            notes.append(
                f"The {way} k_M is no bound. With it, the paper's terms may fall short of the frame, in all by up to "
                f"{amounts(short)}. The bounds and the moments include that."
            )
        if way == "printed" and _diagonal_cosine(g) < 0:
            outside.append("the printed k_M is for a slope of 1:3; here F_par is reversed")

    if not table.search:
        notes.append(UNSEARCHED)
    return _result("4.1", truss, forces, _Added(paper, widened, notes, outside), searched=bool(table.search))
