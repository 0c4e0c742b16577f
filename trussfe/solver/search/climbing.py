"""Formulas that have no bound: enumeration where the combinations are few enough, and otherwise a local search."""

import numpy as np

from trussfe.solver.search.measures import Measure
from trussfe.solver.search.options import Options, Trials, distinct
from trussfe.solver.search.sums import ROUND_OFF, LoadResponse

Array = np.ndarray
_AT_ONCE = 2000


def _scores(loading: LoadResponse, measure: Measure, trials: Trials) -> Array:
    """The values of the formulas, by formula and trial."""
    assert measure.score is not None
    fields = loading.weights(trials) @ measure.influence[0].T
    nowhere = np.zeros((1, len(fields)), int)
    return measure.score(nowhere[0], fields, loading.options.ranks(trials), nowhere)


def highest(loading: LoadResponse, measure: Measure, trials: Trials) -> Trials:
    """Pick the best of `trials` for each formula."""
    rows = np.arange(len(trials.offer))
    parts = np.array_split(rows, 1 + len(rows) // _AT_ONCE)
    scores = np.hstack([_scores(loading, measure, trials.take(part)) for part in parts])
    return trials.take(np.unique(scores.round(9).argmax(axis=1)))


def _distinct(trials: Trials) -> Trials:
    return trials.take(np.sort(distinct(*trials)[0]))


def _farthest(loading: LoadResponse, measure: Measure) -> Trials:
    """The starting points: for each direction and offer, the combination that pushes the fields farthest."""
    options = loading.options
    along = measure.directions @ measure.influence[0]
    offer = np.arange(len(options.rank)).repeat(len(along))
    gains = np.tile(loading.of_options(along.T)[:, 0], len(options.rank)) * loading.factors[:, offer]
    noise = np.full(len(offer), ROUND_OFF * np.abs(gains).max())
    return options.best(offer, np.where(options.allowed[:, offer], gains, -np.inf), noise)


def _changed(options: Options, trials: Trials, taken: Array) -> Trials:
    """Vary each trial by each of the options `taken`, one at a time."""
    changed = trials.take(np.arange(len(trials.offer)).repeat(len(taken)))
    option = np.tile(taken, len(trials.offer))
    changed.picks[options.decision[option], np.arange(len(option))] = option
    return changed


def _neighbours(options: Options, trials: Trials, thorough: bool) -> Trials:
    """The neighbourhood of each trial: with one decision changed, and in each other offer.

    If `thorough`, also with another case there.
    """
    picks = trials.picks.repeat(len(options.rank), axis=1)
    offer = np.arange(picks.shape[1]) % len(options.rank)
    moved = Trials(offer, np.where(options.allowed[picks, offer], picks, options.nothing[:, None]))
    parts = [trials, _changed(options, trials, np.arange(len(options.decision))), moved]
    if thorough:
        parts.append(_changed(options, moved.take(options.is_widest[offer]), np.flatnonzero(~options.is_placed)))
    near = Trials.joined(parts)
    return _distinct(near.take(options.is_valid(near)))


def climb(loading: LoadResponse, measure: Measure, thorough: bool) -> Trials:
    """Find a local maximum of each formula by steepest ascent. It need not be the worst of all."""
    best = highest(loading, measure, _distinct(_farthest(loading, measure)))
    while True:
        better = highest(loading, measure, _neighbours(loading.options, best, thorough))
        if all(np.array_equal(*pair) for pair in zip(better, best, strict=True)):
            return best
        best = better
