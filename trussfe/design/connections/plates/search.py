"""The best place for a plate of one size and direction: a grid of places, and then smaller steps from the best."""

import math
from typing import NamedTuple

import numpy as np

from trussfe.compiler.kernels import formula, kernel
from trussfe.design.connections.plates.rules import DeclaredValues
from trussfe.design.connections.plates.utilisations import (
    DirectionalTerms,
    JointOutline,
    PlateLoads,
    fit_of,
    greatest_utilisation,
    past_limit,
    work_arrays,
    zero_utilisations,
)

_GRID = 6
"""The number of places to either side of the joint's middle, each way."""
_STEPS = (16, 8, 4, 2, 1)
_MOVES = (1 + 0j, -1 + 0j, 1j, -1j, 1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j)
_GAIN = 1e-9


class ScoredPlace(NamedTuple):
    """A plate's centre, with how well it serves there."""

    score: float
    """The utilisation, or how far the plate is from fitting if that is more. It holds at 1 or less."""
    centre: complex


@formula
def _brought_inside(shape: JointOutline, centre: complex, half: complex) -> complex:
    """Move a plate's centre until it is within the truss's edges, if it can be, and round it to whole millimetres."""
    for spare in (0.0, 0.75):
        for _ in range(12):
            moved = False
            for limit in range(len(shape.limits)):
                past = past_limit(shape, limit, centre, half) + spare
                if past > 1e-6:
                    centre -= past * shape.limits[limit, 1]
                    moved = True
            if not moved:
                break
        rounded = complex(np.rint(centre.real), np.rint(centre.imag))
        outside = 0.0
        for limit in range(len(shape.limits)):
            outside = max(outside, past_limit(shape, limit, rounded, half))
        if outside <= 1e-6:
            break
    return rounded


@kernel
def best_place(
    plate: DeclaredValues,
    shape: JointOutline,
    loads: PlateLoads,
    terms: DirectionalTerms,
    half: complex,
    misplacement: float,
    cutoff: float,
) -> ScoredPlace:
    """Find the plate's place with the least score. The score is infinite if none on the grid is below `cutoff`."""
    work, _ = work_arrays()
    found = zero_utilisations(loads)

    def better(best: ScoredPlace, wanted: complex) -> ScoredPlace:
        centre = _brought_inside(shape, wanted, half)
        fit = fit_of(shape, centre, half, work)
        misfit = max(fit.inside, fit.overlap, fit.cover)
        score = misfit if misfit > 1 else 0.0
        if score < best.score:
            score = max(
                score, greatest_utilisation(plate, shape, loads, terms, centre, half, misplacement, best.score, found)
            )
        return ScoredPlace(score, centre) if score < best.score - _GAIN else best

    middle = shape.contacts.mean()
    best = ScoredPlace(cutoff, middle)
    for ring in range(_GRID + 1):  # The middle comes first, as it mostly sets a score that others soon pass.
        for i in range(-ring, ring + 1):
            for j in range(-ring, ring + 1):
                if max(abs(i), abs(j)) == ring:
                    best = better(best, middle + complex(i * half.real, j * half.imag) / _GRID)
    if best.score >= cutoff:
        return ScoredPlace(math.inf, middle)
    for step in _STEPS:
        before = math.inf
        while best.score < before:
            before = best.score
            for move in _MOVES:
                best = better(best, best.centre + step * move)
    return best
