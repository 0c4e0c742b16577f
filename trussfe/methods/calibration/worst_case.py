"""The search for the truss of a family that comes nearest to breaking a bound.

A family is a unit cube here: a point gives each parameter's share of its range.
"""

from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import numpy as np

Array = np.ndarray
Measure = Callable[[Array], Array]
"""A function from points (by point and parameter) to values to maximise (by quantity and point). NaN is no truss."""

_EVERY_CORNER = 12
"""The most parameters for which every corner is tried. With more, corners are drawn, and the climb finds the rest."""
_FIRST_STEP = 0.25
_LAST_STEP = 5e-4
_MOST_STEPS = 200
_SLANTING_TRIALS = 12


class WorstTrusses(NamedTuple):
    values: Array
    """The greatest that was found of each quantity."""
    points: Array
    """The point at which each was found."""
    tried: int
    peaks: Array
    """The point at which each climb ended."""


def corners(parameters: int, rng: np.random.Generator) -> Array:
    if parameters <= _EVERY_CORNER:
        return np.array(list(product((0.0, 1.0), repeat=parameters)))
    return rng.integers(0, 2, (2**_EVERY_CORNER, parameters)).astype(float)


def near_corners(count: int, parameters: int, rng: np.random.Generator) -> Array:
    """Points on the cube's edges and faces: three quarters of their parameters are at an end of the range."""
    points = rng.random((count, parameters))
    return np.where(rng.random(points.shape) < 0.75, points.round(), points)


def sample_points(count: int, parameters: int, rng: np.random.Generator) -> Array:
    """The corners, `count` points near them, and `count` points anywhere."""
    return np.vstack([corners(parameters, rng), near_corners(count, parameters, rng), rng.random((count, parameters))])


def _trials(points: Array, steps: Array, rng: np.random.Generator) -> Array:
    """Return each point's trial moves: each parameter alone at either end and a step either way, and some at a slant.

    The slanting steps follow ridges, such as that where a peak changes its place, on which no single move gains.
    """
    count, parameters = points.shape
    here = points[:, None]
    step = steps[:, None, None]
    axes = np.eye(parameters)
    inside = (here > 0) & (here < 1)
    moving = inside | (rng.random((count, _SLANTING_TRIALS, parameters)) < 0.15)
    slants = rng.normal(size=moving.shape) * moving
    moves = [axes, -axes, step * axes, -step * axes, step * slants]
    return np.concatenate([here + move for move in moves], axis=1).clip(0, 1)


def _starts(values: Array, count: int, rng: np.random.Generator) -> Array:
    """Choose each quantity's best point in each of `count` random groups. The best overall would share one hill."""
    points = values.shape[1]
    groups = np.array_split(rng.permutation(points), min(count, points))
    return np.transpose([group[values[:, group].argmax(axis=1)] for group in groups])


def _own_values(measure: Measure, trials: Array, quantities: Array, repeats: bool) -> Array:
    """Return each climb's own quantity, by climb and trial."""
    points = trials.reshape(-1, trials.shape[-1])
    columns = np.arange(len(points))
    if repeats:
        points, columns = np.unique(points, axis=0, return_inverse=True)
    return np.fmax(measure(points)[quantities[:, None], columns.reshape(trials.shape[:2])], -np.inf)


def greatest(
    measure: Measure, parameters: int, rng: np.random.Generator, starts: int = 4, repeats: bool = False
) -> WorstTrusses:
    """Try the corners and random points, and climb from the best few for each quantity, all in one batch a step.

    This is a pattern search, as the measure has kinks and its greatest values mostly lie on the cube's faces.
    With `repeats`, a point that several climbs try is measured once, which pays where most share a few corners.
    """
    first = np.unique(sample_points(300 * starts, parameters, rng), axis=0) if parameters else np.zeros((1, 0))
    values = np.fmax(measure(first), -np.inf)  # NaN becomes -inf.
    tried = len(first)
    best = _starts(values, starts, rng)
    quantities = np.repeat(np.arange(len(values)), best.shape[1])
    points = first[best.ravel()]
    heights = values[quantities, best.ravel()]
    steps = np.full(len(points), _FIRST_STEP if parameters else 0.0)

    for _ in range(_MOST_STEPS):
        climbing = np.flatnonzero(steps > _LAST_STEP)
        if not climbing.size:
            break
        trials = _trials(points[climbing], steps[climbing], rng)
        rows = np.arange(len(climbing))
        own = _own_values(measure, trials, quantities[climbing], repeats)
        tried += own.size
        chosen = own.argmax(axis=1)
        gains = own[rows, chosen] > heights[climbing] + 1e-9
        points[climbing[gains]] = trials[rows, chosen][gains]
        heights[climbing[gains]] = own[rows, chosen][gains]
        steps[climbing[~gains]] /= 3

    winners = heights.reshape(best.shape).argmax(axis=1) + best.shape[1] * np.arange(len(values))
    return WorstTrusses(heights[winners], points[winners], tried, points)


def rounded_up(values: Array, decimals: int = 5) -> Array:
    """Round up, after dropping round-off, so that every machine gets the same figures."""
    return np.ceil(np.round(values * 10**decimals, 4)) / 10**decimals + 0.0
