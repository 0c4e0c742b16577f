"""Explicit enumeration of one subfamily's combinations, along some sites.

Bounds on a set of combinations are weak where slips are taken up only in part. Here each has its slips as they go.
"""

from collections.abc import Sequence
from functools import cache
from math import comb

import numpy as np

from trussfe.solver.search.bounds import LoadResponse, to_bernstein
from trussfe.solver.search.incumbents import PARTS, SHORTEST, Incumbents
from trussfe.solver.search.space import Candidates

Array = np.ndarray
_AT_ONCE = 400_000


@cache
def _to_parts(powers: int) -> Array:
    """De Casteljau's subdivision of Bernstein coefficients into equal parts, by coefficient, part and coefficient."""
    shifted = [
        [[comb(k, i) * part ** max(k - i, 0) / PARTS**k for k in range(powers)] for part in range(PARTS)]
        for i in range(powers)
    ]
    return np.tensordot(to_bernstein(powers), shifted, 1) @ np.linalg.inv(to_bernstein(powers))


def _refine(
    incumbents: Incumbents, candidates: Candidates, site: Array, number: Array, ends: Array, fields: Array
) -> None:
    """Divide stretches until none can beat an incumbent. Each row is one candidate, of this `number`, on a stretch.

    `fields` has their Bernstein coefficients by field and row. The first and the last are the values at the ends.
    """
    ranks = incumbents.space.ranks(candidates)
    while len(site):
        bound = incumbents.bound(site, fields.max(axis=0), ranks[number], ends)
        rows = np.flatnonzero(incumbents.is_open(site, bound))
        if not len(rows):
            return
        if len(fields) == 1:
            incumbents.update(site[rows], bound[:, rows], candidates, number[rows])
            return
        both = np.tile(rows, 2)
        at_ends = np.hstack([fields[0].take(rows, axis=1), fields[-1].take(rows, axis=1)])
        values = incumbents.values(site[both], at_ends, ranks[number[both]], ends[:, rows].reshape(1, -1))
        incumbents.update(site[both], values, candidates, number[both])
        rows = rows[incumbents.is_open(site[rows], bound[:, rows]) & (ends[1, rows] - ends[0, rows] > SHORTEST)]
        site, number = np.tile(site[rows], PARTS), np.tile(number[rows], PARTS)
        ends = np.tensordot(_to_parts(2), ends[:, rows], 1).reshape(2, -1)
        fields = np.tensordot(_to_parts(len(fields)), fields.take(rows, axis=2), 1).swapaxes(1, 2)
        fields = fields.reshape(*fields.shape[:2], len(site))


def enumerate_subfamily(
    incumbents: Incumbents, responses: Sequence[LoadResponse], subfamily: int, site: Array, ends: Array
) -> None:
    """Evaluate all of a subfamily on these sites between these `ends`, with a response for each term."""
    every = responses[0].enumerated(subfamily)[0]
    weights = np.hstack([each.enumerated(subfamily)[1] for each in responses])
    influence = np.concatenate([each[site] for each in incumbents.influences], axis=2)
    powers = np.arange(incumbents.powers)
    binomials = np.array([[comb(k, i) for k in powers] for i in powers])
    start, length = ends[0, :, None, None], (ends[1] - ends[0])[:, None, None]
    onto_stretch = binomials * start ** np.maximum(powers - powers[:, None], 0) * length ** powers[:, None]
    by_column = (influence @ (to_bernstein(len(powers)) @ onto_stretch).swapaxes(1, 2)[:, None]).transpose(3, 1, 0, 2)
    rank = np.full(len(site), incumbents.space.rank[subfamily])
    # Those of a longer duration are another subfamily's too.
    own = np.flatnonzero((incumbents.space.ranks(every) == rank[0]) | (not incumbents.has_score))
    for numbers in np.array_split(own, 1 + len(own) * by_column[..., 0].size // _AT_ONCE) if len(own) else ():
        fields = (by_column.reshape(-1, weights.shape[1]) @ weights[numbers].T).reshape(*by_column.shape[:3], -1)
        rows = np.flatnonzero(incumbents.is_open(site, incumbents.bound(site, fields.max(axis=(0, 3)), rank, ends)))
        stretch, number = rows.repeat(len(numbers)), np.tile(np.arange(len(numbers)), len(rows))
        fields = fields[:, :, rows].reshape(*fields.shape[:2], len(stretch))
        _refine(incumbents, every.take(numbers), site[stretch], number, ends.take(stretch, axis=1), fields)
