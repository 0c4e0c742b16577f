"""Searching a family of W-trusses against a pair of bounds on the twelve coefficients."""

from collections.abc import Callable

import numpy as np

from trussfe.methods.calibration import widening, worst_case
from trussfe.methods.calibration.w_family import CHORDS, WTrussFamily, frame_coefficients, scales_of
from trussfe.methods.calibration.waste import Record, waste
from trussfe.methods.coefficients.w_truss import COEFFICIENTS
from trussfe.trusses.w_frame import WGeometry

Array = np.ndarray
BoundsOf = Callable[[WGeometry], Array]
"""A function that gives k_mom by bound, coefficient and truss."""
_TRUSSES_FOR_WASTE = 20_000


def worst_excess(
    bounds_of: BoundsOf, family: WTrussFamily, rng: np.random.Generator, starts: int
) -> worst_case.WorstTrusses:
    """Search for how far the frame's coefficients lie below their lower bounds, and then above their upper ones."""

    def excess(points: Array) -> Array:
        g = family.geometry(points)
        frame = frame_coefficients(g)
        return widening.excess_over(bounds_of(g), frame, frame)

    return worst_case.greatest(excess, len(family.varied), rng, starts)


def usual_points(family: WTrussFamily, count: int, rng: np.random.Generator) -> Array:
    """Draw points evenly over each range, but with a quarter of the connections central and a quarter eccentric."""
    points = rng.random((count, len(family.varied)))
    if "connection_eccentricity" in family.varied:
        axis = family.varied.index("connection_eccentricity")
        points[:, axis] = (2 * points[:, axis] - 0.5).clip(0, 1)
    return points


def record_of(bounds_of: BoundsOf, family: WTrussFamily, rng: np.random.Generator) -> Record:
    worst = worst_excess(bounds_of, family, rng, starts=16)
    nearest = int(worst.values.argmax())
    bound, place = divmod(nearest, len(COEFFICIENTS))
    where = {"place": COEFFICIENTS[place], "bound": ("lower", "upper")[bound]}
    g = family.geometry(usual_points(family, _TRUSSES_FOR_WASTE, rng))
    lower, upper = bounds_of(g)
    ratios = waste(lower, upper, frame_coefficients(g), scales_of(g), CHORDS)
    reserve = float(f"{-worst.values[nearest]:.2g}")
    return Record(worst.tried, reserve, where | family.truss_at(worst.points[nearest]), ratios)
