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
        return Trials(self.family[rows], self.acting[rows], self.tight[rows], self.site[rows])

    @staticmethod
    def joined(parts: Sequence["Trials"]) -> "Trials":
        return Trials(*map(np.concatenate, zip(*parts, strict=True)))


def is_new(keys: Array) -> Array:
    """Along the last axis: whether each differs from the one before it."""
    new = np.ones(keys.shape, bool)
    np.not_equal(keys[..., 1:], keys[..., :-1], out=new[..., 1:])
    return new


def first_highest(values: Array, group: Array) -> Array:
    """By formula and group: the first row that is the highest, but for round-off. `group` rises."""
    opens = is_new(group)
    starts = opens.nonzero()[0]
    best = np.maximum.reduceat(values, starts, axis=-1)
    near = values >= (best - NEGLIGIBLE * np.abs(best)).take(opens.cumsum() - 1, axis=-1)
    return np.minimum.reduceat(np.where(near, np.arange(len(group)), len(group) - 1), starts, axis=-1)
