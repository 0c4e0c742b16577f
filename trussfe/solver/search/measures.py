"""Measures: the objective functions that a search maximises over the load combinations."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from trussfe.solver.linear.superposition import Factors, Superposition

Array = np.ndarray
Amplify = Callable[[Factors], Factors]
"""A change to a combination's factors, as by creep."""
Score = Callable[[Array, Array, Array, Array], Array]
"""The formulas of a measure, whose values are by formula and row.

Its arguments are the sites, their fields by row and field, the ranks of the load durations, and places by point and
row. A formula that changes along a site gives the highest of its values at those places.
"""


class ResponseTerm(NamedTuple):
    """The response of one structure to a combination."""

    influence: Array
    """The influence by site, field and load column. Any fourth axis has the powers of the place, from 0 to 1."""
    amplify: Amplify | None = None
    linear: Superposition | None = None
    """The structure, unless it is the one that is searched."""


class Measure(NamedTuple):
    """Objective functions of some fields, such as N, V and M, at sites such as the pieces of a member."""

    influence: Array
    """The influence coefficients, as in a `ResponseTerm`."""
    group: Array
    """The group of each site. Each group, such as a member, gets its own governing combinations."""
    directions: Array
    """The signs of the fields, by direction and field.

    From any value of the fields, each formula must have a direction in which it never falls, and must not depend on a
    field whose sign there is 0.
    """
    score: Score | None = None
    """The formulas. Without it, the fields' sum in each direction is a formula, and durations do not matter."""
    amplify: Amplify | None = None
    added: tuple[ResponseTerm, ...] = ()
    """Further terms of the fields."""
    is_monotonic: bool = True
    """Whether the formulas never fall in their directions, and so can be bounded.

    If not, the directions are only where to start, with any weights on the fields, and there is one site.
    """

    @property
    def terms(self) -> list[ResponseTerm]:
        """All the terms of the fields, each with the axis of powers."""
        own = ResponseTerm(self.influence, self.amplify), *self.added
        return [
            each._replace(influence=each.influence[..., None]) if each.influence.ndim == 3 else each for each in own
        ]


def _by_direction(measure: Measure, powers: int) -> list[Array]:
    """Give each term one field, with a site for each site and direction. The largest value is about 1."""
    found = [np.einsum("sfcp,df->dscp", term.influence, measure.directions) for term in measure.terms]
    sizes = np.abs(measure.influence).swapaxes(0, 1).reshape(measure.directions.shape[1], -1).max(axis=1)
    sizes = np.abs(measure.directions) @ (sizes + 1e-6 * sizes.max() + 1e-30)
    padded = []
    for each in found:
        own = np.zeros((*each.shape[:3], powers))
        own[..., : each.shape[3]] = each / sizes[:, None, None, None]
        padded.append(own.reshape(-1, 1, *own.shape[2:]))
    return padded


def joined(measures: Sequence[Measure]) -> list[Measure]:
    """Merge the measures without a score whose terms are alike, since many sites cost little more than a few."""
    alike: dict[tuple[object, ...], list[Measure]] = {}
    for measure in measures:
        if measure.score is None:
            alike.setdefault(tuple(term[1:] for term in measure.terms), []).append(measure)
    found = [measure for measure in measures if measure.score]
    for own in alike.values():
        powers = max(term.influence.shape[3] for measure in own for term in measure.terms)
        first, *others = map(np.concatenate, zip(*(_by_direction(measure, powers) for measure in own), strict=True))
        groups = [measure.group for measure in own for _ in measure.directions]
        starts = np.cumsum([0, *(group.max() + 1 for group in groups)])
        group = np.concatenate([start + each for start, each in zip(starts, groups, strict=False)])
        added = tuple(term._replace(influence=each) for term, each in zip(own[0].added, others, strict=True))
        found.append(Measure(first, group, np.ones((1, 1)), None, own[0].amplify, added))
    return found
