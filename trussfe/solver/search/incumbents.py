"""The incumbents of branch and bound: the best combination so far, for each formula and group of a measure."""

import numpy as np

from trussfe.solver.search.bounds import ROUND_OFF
from trussfe.solver.search.measures import Measure
from trussfe.solver.search.space import Candidates, SearchSpace

Array = np.ndarray
TOLERANCE = 2e-4
"""The relative gap within which a bound is pruned, with `_NEGLIGIBLE` as the absolute one."""
_NEGLIGIBLE = 1e-5
"""The absolute gap, as a utilisation or as a share of the largest force of its kind."""
PARTS = 4
"""The number of parts that a stretch of a site is divided into."""
SHORTEST = 1e-5
"""The share of a site's length at which a stretch counts as a point."""


class Incumbents:
    """The highest value so far of each formula in each group, and the combination that gives it.

    A site here is one of the measure's in one of its directions, and its fields have that direction's signs.
    """

    def __init__(self, space: SearchSpace, measure: Measure) -> None:
        self.space = space
        self._score = measure.score
        directions = len(measure.directions)
        self._site, direction = np.divmod(np.arange(len(measure.group) * directions), directions)
        self.group = np.unique(measure.group, return_inverse=True)[1][self._site]
        self._signs = measure.directions[direction].T
        signed = [term.influence[self._site] * self._signs.T[:, :, None, None] for term in measure.terms]
        self.powers = np.flatnonzero(sum(np.abs(each).max(axis=(0, 1, 2)) for each in signed)).max(initial=0) + 1
        self.influences = [each[..., : self.powers] for each in signed]
        """The influence coefficients of each term, by site, field, column and power."""
        self.has_score = measure.score is not None

    def start(self, formulas: int) -> None:
        self._best = np.full((formulas, self.group.max() + 1), 0.0 if self.has_score else -1e30)
        self._cutoff = self._best + _NEGLIGIBLE
        chosen = np.zeros((len(self.space.nothing), self._best.size), int)
        self._kept = Candidates(np.full(self._best.size, -1), chosen)

    @property
    def candidates(self) -> Candidates:
        """The combinations that gave the highest values."""
        return self._kept.take(self._kept.subfamily >= 0)

    def values(self, site: Array, fields: Array, ranks: Array, places: Array) -> Array:
        """Evaluate the formulas, by formula and row. `fields` is by field and row."""
        if self._score is None:
            return fields
        return self._score(self._site[site], (fields * self._signs.take(site, axis=1)).T, ranks, places)

    def bound(self, site: Array, fields: Array, ranks: Array, ends: Array) -> Array:
        """Bound the formulas along a stretch, from upper bounds on its `fields`."""
        return self.values(site, fields, ranks, np.array([ends[0], (ends[0] + ends[1]) / 2, ends[1]]))

    def is_open(self, site: Array, bound: Array) -> Array:
        """Whether each row's bound leaves room for a higher value of any formula."""
        return (bound > self._cutoff.take(self.group[site], axis=1)).any(axis=0)

    def gaps(self, site: Array, bound: Array) -> Array:
        """The largest share of each row's bound that is above the incumbent."""
        above = bound - self._cutoff.take(self.group[site], axis=1)
        return (above / (np.abs(bound) + 1e3 * _NEGLIGIBLE)).max(axis=0)

    def improvements(self, site: Array, values: Array) -> tuple[Array, Array, Array]:
        """Find the incumbents that some row beats: their flat indices, and the first best row and value of each."""
        formula, row = (values > (self._best + ROUND_OFF * np.abs(self._best)).take(self.group[site], axis=1)).nonzero()
        key = formula * self._best.shape[1] + self.group[site[row]]
        own = values[formula, row]
        highest = np.full(self._best.size, -np.inf)
        np.maximum.at(highest, key, own)
        near = np.flatnonzero(own + ROUND_OFF * np.abs(own) >= highest[key])
        key, first = np.unique(key[near], return_index=True)
        return key, row[near[first]], highest[key]

    def update(self, site: Array, values: Array, candidates: Candidates, numbers: Array | None = None) -> None:
        """Keep any candidate that beats an incumbent. `numbers` gives each row's candidate, unless in order."""
        key, row, value = self.improvements(site, values)
        candidates = candidates.take(row if numbers is None else numbers[row])
        self._best.flat[key] = value
        self._kept.subfamily[key] = candidates.subfamily
        self._kept.chosen[:, key] = candidates.chosen
        self._cutoff = self._best + TOLERANCE * np.abs(self._best) + _NEGLIGIBLE
