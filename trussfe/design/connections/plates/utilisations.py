"""The utilisation of a pair of plates in one place, for the search and for the check alike.

Everything is on the plate's axes, from the joint's marked corner. Forces are those of one plate on the timber, and
moments are about that corner. The last rows of the loads are the handling force, in each of its directions.
"""

import math
from typing import NamedTuple

import numpy as np

from trussfe.compiler.kernels import formula, kernel
from trussfe.design.connections.plates import rules
from trussfe.design.connections.plates.areas import (
    MOST_CORNERS,
    AnchorageArea,
    area_of,
    extent,
    line_under_plate,
    moment_of,
    under_plate,
)
from trussfe.design.connections.plates.rules import DeclaredValues, SteelResistances
from trussfe.design.results import NO_FIT_UTILISATION

Array = np.ndarray
HANDLING_ROWS = 24
PLACES = 9
_PAST_THE_EDGE = 10.0
"""A plate that passes the truss's edge by this much counts as 2."""


class JointOutline(NamedTuple):
    """The geometry of a joint, as arrays. Polygons are padded, and have their numbers of corners beside them."""

    outlines: Array
    outline_corners: Array
    anchored: Array
    """The outline of each piece, less its margins."""
    anchored_corners: Array
    grains: Array
    depths: Array
    thicknesses: Array
    least_overlaps: Array
    contacts: Array
    """The two ends of each piece's main contact, as an edge of the piece."""
    loaded_edges: Array
    """A point and the outward normal of the edge that may split each piece. The normal is 0 if there is none."""
    lines: Array
    """The two ends of each straight part of each group's joint line, as an edge of the group."""
    line_parts: Array
    limits: Array
    """A point and the outward normal of each edge of the truss."""
    others: Array
    """The four corners of each plate of another joint."""
    is_splice: bool


class PlateLoads(NamedTuple):
    """The forces and moments of one plate, by piece or by group of pieces, and by row."""

    on_pieces: Array
    piece_moments: Array
    on_groups: Array
    group_moments: Array
    splitting_shears: Array
    """The shear force beside the joint where both plates pull the piece across its grain, and otherwise 0."""
    k_mod: Array
    is_accidental: Array


class DirectionalTerms(NamedTuple):
    """The terms of the check that depend on the plate's direction, but not on its size or place."""

    force_over_strength: Array
    """The area F / f_a,d that the force alone needs, by piece and row."""
    steels: Array
    """The fields of `SteelResistances`, by group and straight part."""


class PlateUtilisations(NamedTuple):
    """The utilisations of a pair of plates, in each place that misplacement may put them."""

    anchorage: Array
    """The anchorage's utilisation, by place, piece and row."""
    steel: Array
    """The steel's utilisation, by place, group and row."""
    splitting: Array
    """The utilisation in splitting, by piece and row, in the worst place."""


class PlateFit(NamedTuple):
    """The ratios of a plate's geometric rules, which do not depend on the loads."""

    inside: float
    """A ratio that is above 1 if the plate passes the truss's edge, or lies on another plate."""
    overlap: float
    piece: int
    """The number of the piece whose overlap governs."""
    cover: float


class SteelStress(NamedTuple):
    """The steel's force and resistance on the worst straight part of a joint line."""

    utilisation: float
    length: float
    force: complex
    """The force on that part, with the stress block of the moment."""
    resistance: complex


@formula
def normal_of(start: complex, stop: complex) -> complex:
    return -1j * (stop - start) / abs(stop - start)


@formula
def misplaced(centre: complex, place: int, misplacement: float) -> complex:
    """Return the plate's centre as drawn (place 0), or moved at a multiple of 45° (this project's choice)."""
    if place == 0:
        return centre
    return centre + misplacement * complex(math.cos(place * math.pi / 4), math.sin(place * math.pi / 4))


@formula
def partial_factor(loads: PlateLoads, row: int, gamma_M: float) -> float:
    """Return γ_M, which is 1.0 in an accidental combination (table 2.3, two sources)."""
    return 1.0 if loads.is_accidental[row] else gamma_M


@formula
def design_anchorage(plate: DeclaredValues, force: complex, grain: complex, k_mod: float, gamma_M: float) -> float:
    """Return the design anchorage strength f_a,α,β,d."""
    alpha = rules.folded_angle(force, 1 + 0j)
    beta = rules.folded_angle(force, grain)
    return k_mod * rules.anchorage_strength(plate, alpha, beta) / gamma_M


@kernel
def directional_terms(plate: DeclaredValues, shape: JointOutline, loads: PlateLoads) -> DirectionalTerms:
    needed = np.empty(loads.on_pieces.shape)
    for piece, row in np.ndindex(needed.shape):
        force = loads.on_pieces[piece, row]
        gamma_M = partial_factor(loads, row, plate.gamma_anchorage)
        strength = design_anchorage(plate, complex(force), shape.grains[piece], loads.k_mod[row], gamma_M)
        needed[piece, row] = abs(force) / strength
    steels = np.zeros((shape.lines.shape[0], shape.lines.shape[1], 6))
    for group in range(len(steels)):
        for part in range(shape.line_parts[group]):
            start, stop = shape.lines[group, part]
            for field, value in enumerate(rules.steel_resistances(plate, rules.folded_angle(stop - start, 1 + 0j))):
                steels[group, part, field] = value
    return DirectionalTerms(needed, steels)


@formula
def anchored_area(shape: JointOutline, piece: int, centre: complex, half: complex, work: Array) -> AnchorageArea:
    """Return a piece's effective anchorage area. Its centroid is measured from the plate's centre."""
    return area_of(under_plate(shape.anchored[piece, : shape.anchored_corners[piece]], centre, half, work))


@formula
def anchorage_moment(
    shape: JointOutline, loads: PlateLoads, piece: int, row: int, area: AnchorageArea, centre: complex, half: complex
) -> float:
    """Return the moment about an anchorage area's centroid.

    The handling force acts through the middle of the joint line (this project's choice).
    """
    force = loads.on_pieces[piece, row]
    if row < len(loads.k_mod) - HANDLING_ROWS:
        return loads.piece_moments[piece, row] - moment_of(centre + area.centroid, force)
    _, middle = line_under_plate(shape.contacts[piece, 0] - centre, shape.contacts[piece, 1] - centre, half)
    return moment_of(middle - area.centroid, force)


@formula
def _steel_of(values: Array) -> SteelResistances:
    return SteelResistances(values[0], values[1], values[2], values[3], values[4], values[5])


@formula
def covered_lines(shape: JointOutline, group: int, centre: complex, half: complex, parts: Array) -> Array:
    """Return, for each straight part of a joint line, its length under the plate, its middle and its normal."""
    for part in range(shape.line_parts[group]):
        start, stop = shape.lines[group, part]
        length, middle = line_under_plate(start - centre, stop - centre, half)
        parts[part, 0] = length
        parts[part, 1] = centre + middle
        parts[part, 2] = normal_of(start, stop)
    return parts[: shape.line_parts[group]]


@formula
def steel_stress(parts: Array, steels: Array, force: complex, moment: float, through_middle: bool) -> SteelStress:
    """Find the straight part of a joint line whose steel has the greatest utilisation.

    The parts share the force by their resistance to it, and the moment as an elastic group would.

    That keeps equilibrium, and so is a lower bound on the line's plastic resistance. It is this project's choice.
    """
    whole = 0.0
    middle = 0j
    for part in range(len(parts)):
        ratio = rules.steel_ratio(_steel_of(steels[part]), force, parts[part, 2]) if len(parts) > 1 else 0.0
        weight = parts[part, 0].real / ratio if ratio > 0 else parts[part, 0].real
        parts[part, 3] = weight
        whole += weight
        middle += weight * parts[part, 1]
    if whole <= 0:
        return SteelStress(NO_FIT_UTILISATION, 0.0, force, 0j)
    middle /= whole
    polar = 0.0
    for part in range(len(parts)):
        arm = parts[part, 1] - middle
        polar += parts[part, 3].real * (arm.real**2 + arm.imag**2 + parts[part, 0].real ** 2 / 12)
    turn = 0.0 if through_middle else (moment - moment_of(middle, force)) / polar

    worst = SteelStress(0.0, 0.0, 0j, 0j)
    for part in range(len(parts)):
        length = parts[part, 0].real
        normal = parts[part, 2]
        weight = parts[part, 3].real
        if length <= 0:
            continue
        steel = _steel_of(steels[part])
        share = weight * (force / whole + 1j * turn * (parts[part, 1] - middle))
        block = 4 * abs(weight * turn * length * length / 12) / length  # 4 M / l (recalled).
        for vector in (share + block * normal, share - block * normal):
            utilisation = rules.steel_ratio(steel, vector, normal) / length
            if utilisation >= worst.utilisation:
                worst = SteelStress(utilisation, length, vector, length * rules.resistance_to(steel, vector, normal))
    return worst


@formula
def splitting_reach(
    shape: JointOutline, piece: int, centre: complex, half: complex, work: Array
) -> tuple[float, float]:
    """Return the plate's depth h_e from the loaded edge, and its width w_pl along the grain."""
    point, normal = shape.loaded_edges[piece]
    covered = under_plate(shape.outlines[piece, : shape.outline_corners[piece]], centre, half, work)
    if len(covered) < 3:
        return 0.0, 0.0
    deepest, _ = extent(covered, normal)
    first, last = extent(covered, shape.grains[piece])
    return max(((point - centre) * normal.conjugate()).real - deepest, 0.0), last - first


@formula
def weakest_splitting(
    shape: JointOutline, piece: int, centre: complex, half: complex, misplacement: float, work: Array
) -> tuple[float, float, float]:
    """Return the splitting capacity F_90,Rk with its h_e and w_pl, where the misplaced plate gives the least."""
    weakest = math.inf, 0.0, 0.0
    for place in range(PLACES if misplacement > 0 else 1):
        h_e, w_pl = splitting_reach(shape, piece, misplaced(centre, place, misplacement), half, work)
        strength = rules.splitting_strength(shape.thicknesses[piece], shape.depths[piece], h_e, w_pl)
        if strength < weakest[0]:
            weakest = strength, h_e, w_pl
    return weakest


@formula
def past_limit(shape: JointOutline, limit: int, centre: complex, half: complex) -> float:
    point, normal = shape.limits[limit]
    return ((centre - point) * normal.conjugate()).real + half.real * abs(normal.real) + half.imag * abs(normal.imag)


@formula
def fit_of(shape: JointOutline, centre: complex, half: complex, work: Array) -> PlateFit:
    outside = 0.0
    for limit in range(len(shape.limits)):
        outside = max(outside, past_limit(shape, limit, centre, half))
    for other in shape.others:
        outside = max(outside, math.sqrt(area_of(under_plate(other, centre, half, work)).size))
    inside = 1 + outside / _PAST_THE_EDGE if outside > 1e-6 else 0.0
    overlap = 0.0
    worst = 0
    cover = 0.0
    for piece in range(len(shape.depths)):
        covered = under_plate(shape.outlines[piece, : shape.outline_corners[piece]], centre, half, work)
        if len(covered) < 3:
            return PlateFit(inside, NO_FIT_UTILISATION, piece, 0.0)
        start, stop = shape.contacts[piece]
        normal = normal_of(start, stop)
        deepest, _ = extent(covered, normal)
        reach = ((start - centre) * normal.conjugate()).real - deepest
        ratio = min(shape.least_overlaps[piece] / max(reach, 1e-9), NO_FIT_UTILISATION)
        if ratio > overlap:
            overlap = ratio
            worst = piece
        if shape.is_splice:
            length, _ = line_under_plate(start - centre, stop - centre, half)
            across = length * abs((normal * shape.grains[piece].conjugate()).real)
            cover = max(cover, min(rules.SPLICE_COVER * shape.depths[piece] / max(across, 1e-9), NO_FIT_UTILISATION))
    return PlateFit(inside, round(overlap, 9), worst, round(cover, 9))


@formula
def work_arrays() -> tuple[Array, Array]:
    """Allocate the work arrays for clipping a polygon, and for the parts of a joint line."""
    return np.empty((2, MOST_CORNERS), np.complex128), np.empty((MOST_CORNERS, 4), np.complex128)


@formula
def zero_utilisations(loads: PlateLoads) -> PlateUtilisations:
    pieces, rows = loads.on_pieces.shape
    groups = len(loads.on_groups)
    return PlateUtilisations(
        np.zeros((PLACES, pieces, rows)), np.zeros((PLACES, groups, rows)), np.zeros((pieces, rows))
    )


@kernel
def greatest_utilisation(
    plate: DeclaredValues,
    shape: JointOutline,
    loads: PlateLoads,
    terms: DirectionalTerms,
    centre: complex,
    half: complex,
    misplacement: float,
    enough: float,
    found: PlateUtilisations,
) -> float:
    """Return the greatest utilisation, and put them all in `found`. Stop early once one is above `enough`."""
    work, parts = work_arrays()
    rows = len(loads.k_mod)
    places = PLACES if misplacement > 0 else 1
    worst = 0.0
    for place in range(places):
        there = misplaced(centre, place, misplacement)
        for piece in range(len(shape.depths)):
            area = anchored_area(shape, piece, there, half, work)
            for row in range(rows):
                utilisation = NO_FIT_UTILISATION
                if area.size > 0:
                    moment = anchorage_moment(shape, loads, piece, row, area, there, half)
                    fa00_d = loads.k_mod[row] * plate.fa00 / partial_factor(loads, row, plate.gamma_anchorage)
                    by_force = terms.force_over_strength[piece, row] / area.size
                    by_moment = moment / area.plastic_modulus / fa00_d
                    utilisation = math.sqrt(by_force * by_force + by_moment * by_moment)
                found.anchorage[place, piece, row] = utilisation
                worst = max(worst, utilisation)
            if worst > enough:
                return worst

    for piece in range(len(shape.depths)):
        if shape.loaded_edges[piece, 1] != 0:
            strength, _, _ = weakest_splitting(shape, piece, centre, half, misplacement, work)
            for row in range(rows):
                design = max(loads.k_mod[row] * strength / partial_factor(loads, row, plate.gamma_timber), 1e-9)
                found.splitting[piece, row] = min(loads.splitting_shears[piece, row] / design, NO_FIT_UTILISATION)
                worst = max(worst, found.splitting[piece, row])

    for place in range(places):
        for group in range(len(shape.line_parts)):
            if worst > enough:
                return worst
            covered = covered_lines(shape, group, misplaced(centre, place, misplacement), half, parts)
            steels = terms.steels[group]
            for row in range(rows):
                force = loads.on_groups[group, row]
                handled = row >= rows - HANDLING_ROWS
                utilisation = steel_stress(covered, steels, force, loads.group_moments[group, row], handled).utilisation
                utilisation *= partial_factor(loads, row, plate.gamma_steel) / plate.gamma_steel
                found.steel[place, group, row] = utilisation
                worst = max(worst, utilisation)
    return worst
