"""The combinations that a search is trying, held as arrays, and the choice of the best of them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

Array = np.ndarray
NEGLIGIBLE = 1e-9
"""A share of a score that is round-off."""


class Trials(NamedTuple):
    """Combinations by row, each at one site."""

    family: Array
    acting: Array
    """By row and option."""
    tight: Array
    site: Array

    def take(self, rows: Array) -> "Trials":
        return Trials(*(each[rows] for each in self))

    @staticmethod
    def joined(parts: Sequence["Trials"]) -> "Trials":
        return Trials(*map(np.concatenate, zip(*parts, strict=True)))


def first_highest(values: Array, group: Array) -> Array:
    """By formula and group: the first row that is the highest, but for round-off. `group` rises."""
    starts = np.flatnonzero(np.diff(group, prepend=-1))
    best = np.maximum.reduceat(values, starts, axis=-1)
    near = values >= np.repeat(best - NEGLIGIBLE * np.abs(best), np.diff(starts, append=len(group)), axis=-1)
    return np.minimum.reduceat(np.where(near, np.arange(len(group)), len(group) - 1), starts, axis=-1)
