"""The calibration loop: bounds on k_mom are widened until a search finds no truss outside them.

A pair of bounds is an array by side (low, then high), place and, where it has that axis, truss.
"""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from trussfe.methods.calibration.worst_case import rounded_up

Array = np.ndarray
OUTWARDS = np.array([-1.0, 1.0])
"""The direction in which the low and the high bound widen."""
_Bounds = TypeVar("_Bounds")
_Found = TypeVar("_Found")


def widen_until_safe(
    bounds: _Bounds,
    search: Callable[[_Bounds], _Found],
    is_safe: Callable[[_Found], bool],
    widen: Callable[[_Bounds, _Found], _Bounds],
    safe_searches: int = 1,
) -> tuple[_Bounds, _Found]:
    """Search and widen in turn, until `safe_searches` in a row find the bounds safe.

    Return those bounds and the last search. The bounds may be a table, its cells or a formula's factors.
    """
    in_a_row = 0
    while True:
        found = search(bounds)
        in_a_row = in_a_row + 1 if is_safe(found) else 0
        if in_a_row == safe_searches:
            return bounds, found
        bounds = widen(bounds, found)


def excess_over(bounds: Array | tuple[Array, Array], least: Array, greatest: Array) -> Array:
    """Return how far the frame's values lie below the low bound at each place, and then above the high one."""
    low, high = bounds
    return np.vstack([low - least, greatest - high])


def with_reserve(excess: Array) -> Array:
    """Return what a bound is widened by, given how far the search found the frame outside it, in k_mom.

    A search proves nothing, so a twentieth and 0.00005 are kept in hand. Both are this project's choice.
    """
    finite = np.maximum(excess, -1.0)  # The excess is -inf at a place that no truss has.
    return np.maximum(finite + 0.05 * np.abs(finite) + 5e-5, 0.0)


def widened(bounds: Array, amounts: Array | float, decimals: int) -> Array:
    """Widen bounds, whose sides are on the last axis but one, and round them outwards as they will be printed."""
    outwards = OUTWARDS[:, None]
    return outwards * rounded_up(outwards * bounds + amounts, decimals) + 0.0
