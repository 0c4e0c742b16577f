"""Formulas that have no bound: enumeration where the combinations are few enough, and otherwise a local search."""

import numpy as np

from trussfe.solver.search.bounds import ROUND_OFF, LoadResponse
from trussfe.solver.search.measures import Measure
from trussfe.solver.search.space import Candidates, SearchSpace, distinct

Array = np.ndarray
_AT_ONCE = 2000


def _scores(response: LoadResponse, measure: Measure, candidates: Candidates) -> Array:
    """The values of the formulas, by formula and candidate."""
    assert measure.score is not None
    fields = response.weights(candidates) @ measure.influence[0].T
    nowhere = np.zeros((1, len(fields)), int)
    return measure.score(nowhere[0], fields, response.space.ranks(candidates), nowhere)


def best_of(response: LoadResponse, measure: Measure, candidates: Candidates) -> Candidates:
    """Pick the best of `candidates` for each formula."""
    rows = np.arange(len(candidates.subfamily))
    parts = np.array_split(rows, 1 + len(rows) // _AT_ONCE)
    scores = np.hstack([_scores(response, measure, candidates.take(part)) for part in parts])
    return candidates.take(np.unique(scores.round(9).argmax(axis=1)))


def _distinct(candidates: Candidates) -> Candidates:
    return candidates.take(np.sort(distinct(*candidates)[0]))


def _starting_points(response: LoadResponse, measure: Measure) -> Candidates:
    """The starting points: for each direction and subfamily, the combination that pushes the fields farthest."""
    space = response.space
    along = measure.directions @ measure.influence[0]
    subfamily = np.arange(len(space.rank)).repeat(len(along))
    gains = np.tile(response.of_options(along.T)[:, 0], len(space.rank)) * response.factors[:, subfamily]
    noise = np.full(len(subfamily), ROUND_OFF * np.abs(gains).max())
    return space.greedy(subfamily, np.where(space.allowed[:, subfamily], gains, -np.inf), noise)


def _varied(space: SearchSpace, candidates: Candidates, taken: Array) -> Candidates:
    """Vary each candidate by each of the options `taken`, one at a time."""
    changed = candidates.take(np.arange(len(candidates.subfamily)).repeat(len(taken)))
    option = np.tile(taken, len(candidates.subfamily))
    changed.chosen[space.decision[option], np.arange(len(option))] = option
    return changed


def _neighbours(space: SearchSpace, candidates: Candidates, thorough: bool) -> Candidates:
    """The candidates with one decision changed, and in each other subfamily: if `thorough`, with another case too."""
    chosen = candidates.chosen.repeat(len(space.rank), axis=1)
    subfamily = np.arange(chosen.shape[1]) % len(space.rank)
    moved = Candidates(subfamily, np.where(space.allowed[chosen, subfamily], chosen, space.nothing[:, None]))
    parts = [candidates, _varied(space, candidates, np.arange(len(space.decision))), moved]
    if thorough:
        parts.append(_varied(space, moved.take(space.is_widest[subfamily]), np.flatnonzero(~space.is_placed)))
    near = Candidates.joined(parts)
    return _distinct(near.take(space.is_feasible(near)))


def climb(response: LoadResponse, measure: Measure, thorough: bool) -> Candidates:
    """Find a local maximum of each formula by steepest ascent. It need not be the worst of all."""
    best = best_of(response, measure, _distinct(_starting_points(response, measure)))
    while True:
        better = best_of(response, measure, _neighbours(response.space, best, thorough))
        if all(np.array_equal(*pair) for pair in zip(better, best, strict=True)):
            return best
        best = better
