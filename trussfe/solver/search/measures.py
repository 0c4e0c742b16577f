"""What a search makes as large as it gets, and its score in the combinations that are tried."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from trussfe.solver.search.fields import Fields
from trussfe.solver.search.options import Amplify, Options
from trussfe.solver.search.trials import NEGLIGIBLE, Trials, is_new

Array = np.ndarray
_FEW_SITES = 50
"""So few, as for the reactions that `solve` seeks, are not worth a first run's wait for a kernel."""
_RUN = 9
"""Measures list the sites along a piece of a member in runs of this many."""
_NEARLY_STRAIGHT = 0.015
"""A parabola departs by this share of its height from the lines between such a run of sites."""


class Measure(NamedTuple):
    """Something to make as large as it gets. Its fields, such as N, V and M, are linear in the load at each site."""

    influence: Array
    """By site, field and column of the superposition."""
    group: Array
    """By site, rising from zero. Each group, such as a member, gets its own governing combinations."""
    directions: Array
    """By direction and field: those in which the fields are pushed."""
    score: Callable[[Array, Array, Array], Array] | None = None
    """From sites, their fields and the ranks of the load durations to values by formula and site.

    Without it, each direction is a formula of its own, and durations do not matter.
    """
    amplify: Amplify | None = None

    def at(self, sites: Array) -> "Measure":
        """At only these of its sites."""
        score = self.score
        return self._replace(
            influence=self.influence.take(sites, axis=0),
            group=self.group[sites],
            score=(lambda own, fields, ranks: score(sites[own], fields, ranks)) if score else None,
        )


def telling_sites(measure: Measure) -> Array:
    """All but those in a run whose fields lie on the line between its ends, where a convex formula cannot peak.

    The stops of a moving load cut the members into many short pieces, which are like that.
    """
    count = len(measure.group) // _RUN * _RUN
    kept = np.ones(len(measure.group), bool)
    if count:
        runs = measure.influence[:count].reshape(-1, _RUN, *measure.influence.shape[1:])
        groups = measure.group[:count].reshape(-1, _RUN)
        _, starts, number = np.unique(measure.group, return_index=True, return_inverse=True)
        largest = np.maximum.reduceat(np.abs(measure.influence), starts)[number[:count:_RUN]]
        allowed = _NEARLY_STRAIGHT * largest + NEGLIGIBLE * largest.max()
        lines = np.linspace(runs[:, 0], runs[:, -1], _RUN, axis=1)
        straight = (np.abs(runs - lines).max(axis=1) <= allowed).all(axis=(1, 2)) & (groups[:, 0] == groups[:, -1])
        kept[:count].reshape(-1, _RUN)[straight, 1:-1] = False
    return np.flatnonzero(kept)


class Sought:
    """Measures that are sought together. Their sites, and their groups, are numbered on from one to the next."""

    def __init__(self, options: Options, measures: Sequence[Measure]) -> None:
        self._options = options
        self.measures = measures
        counts = [len(measure.group) for measure in measures]
        self.first_sites = np.cumsum([0, *counts])
        self.measure_of = np.repeat(np.arange(len(measures)), counts)
        """By site, as are the next two."""
        self.group = np.concatenate([is_new(measure.group) for measure in measures]).cumsum() - 1
        self.has_score = np.repeat([measure.score is not None for measure in measures], counts)

        self._tables = [options.factors(measure.amplify) for measure in measures]
        self._offered = np.concatenate([table.offered for table in self._tables]).take(options.case_of, axis=1)
        self._fields = Fields(options, worth_compiling=len(self.group) > _FEW_SITES)

    def offered(self, trials: Trials) -> Array:
        """By row and option: the factor that it has if it acts."""
        return self._offered.take(self.measure_of[trials.site] * len(self._options.families) + trials.family, axis=0)

    def _scores_of(self, number: int, trials: Trials) -> Array:
        measure = self.measures[number]
        trials = trials._replace(site=trials.site - self.first_sites[number])
        fields = self._fields.of(measure.influence, self._tables[number], trials)
        if measure.score is None:
            return measure.directions @ fields
        return measure.score(trials.site, fields.T, self._options.ranks(trials))

    def scores(self, trials: Trials) -> Array:
        """By formula and row, for rows in order of their measures. One with fewer formulas repeats its last."""
        limits = self.measure_of[trials.site].searchsorted(np.arange(len(self.measures) + 1)).tolist()
        found = [
            (rows, self._scores_of(number, trials.part(rows)))
            for number, rows in enumerate(map(slice, limits, limits[1:]))
            if rows.start < rows.stop
        ]
        scores = np.empty((max(len(own) for _, own in found), len(trials.site)))
        for rows, own in found:
            scores[: len(own), rows] = own
            scores[len(own) :, rows] = own[-1]
        return scores

    def round_off(self, sites: Array, heights: Array) -> Array:
        """For each of these sites: the least gain in height that counts, by the largest height of its measure."""
        largest = np.zeros(len(self.measures))
        np.maximum.at(largest, self.measure_of[sites], np.abs(heights))
        return 10 * NEGLIGIBLE * largest[self.measure_of[sites]]

    @cached_property
    def sizes(self) -> Array:
        """By site and option: how much it tells there."""
        columns = self._options.columns
        return np.concatenate([np.abs(each.influence[:, :, columns]).sum(axis=1) for each in self.measures])

    def _turning_factors(self, measure: Measure) -> Array:
        columns = self._options.columns
        if measure.score:
            return np.full((len(measure.group), len(columns)), np.inf)
        sizes = np.abs(measure.influence)
        swing = 2 * sizes[:, :, len(self._options.linear.cases) :].sum(axis=2, keepdims=True)
        return (swing / (sizes[:, :, columns] + 1e-200)).max(axis=1)

    @cached_property
    def worth_changing_below(self) -> Array:
        """A factor, by site and option. Without a formula, a change gains only if it turns slips that outweigh it."""
        return np.concatenate([self._turning_factors(measure) for measure in self.measures])

    @cached_property
    def farthest_stops(self) -> Array:
        """By site and option: the stops of each moving load that push any field farthest, either way."""
        found = np.zeros((len(self.group), len(self._options.columns)), bool)
        for measure, first in zip(self.measures, self.first_sites, strict=False):
            sites = first + np.arange(len(measure.group))[:, None]
            for stops in self._options.stops:
                influence = measure.influence[:, :, self._options.columns[stops]]
                found[sites, stops[influence.argmax(axis=2)]] = True
                found[sites, stops[influence.argmin(axis=2)]] = True
        return found
