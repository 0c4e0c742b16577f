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
        return Trials(self.family[rows], self.acting.take(rows, axis=0), self.tight[rows], self.site[rows])

    def part(self, rows: slice) -> "Trials":
        return Trials(self.family[rows], self.acting[rows], self.tight[rows], self.site[rows])

    def where(self, kept: Array) -> "Trials":
        return self.take(kept.nonzero()[0])

    @staticmethod
    def joined(parts: Sequence["Trials"]) -> "Trials":
        return Trials(*map(np.concatenate, zip(*parts, strict=True)))


def is_new(keys: Array) -> Array:
    """Whether each differs from the one before it."""
    new = np.empty(len(keys), bool)
    new[:1] = True
    np.not_equal(keys[1:], keys[:-1], out=new[1:])
    return new


def as_high(values: Array, highest: Array) -> Array:
    """But for round-off."""
    return values >= highest - NEGLIGIBLE * np.abs(highest)


def highest_of_group(values: Array, group: Array) -> Array:
    """Along the last axis: for each, the highest in its group. `group` rises."""
    opens = is_new(group)
    return np.maximum.reduceat(values, opens.nonzero()[0], axis=-1).take(opens.cumsum() - 1, axis=-1)


def first_highest(values: Array, group: Array) -> Array:
    """By formula and group: the first row that is the highest, but for round-off. `group` rises."""
    near = as_high(values, highest_of_group(values, group))
    starts = is_new(group).nonzero()[0]
    return np.minimum.reduceat(np.where(near, np.arange(len(group)), len(group) - 1), starts, axis=-1)


def distinct_rows(keys: Sequence[Array]) -> Array:
    """A row for each value of the keys, which are whole numbers from zero. The first key sorts them first."""
    joined = keys[0]
    for key in keys[1:]:
        count = int(key.max(initial=0)) + 1
        if (int(joined.max(initial=0)) + 1) * count >= 2**63:
            joined = np.unique(joined, return_inverse=True)[1]
        joined = joined * count + key
    order = joined.argsort()
    return order[is_new(joined[order])]
