"""Bounds on the load effects of a set of combinations, as sums over their decisions."""

from functools import cache
from math import comb
from typing import NamedTuple

import numpy as np

from trussfe.solver.linear import play
from trussfe.solver.linear.superposition import Superposition
from trussfe.solver.search.measures import Amplify
from trussfe.solver.search.space import Candidates, SearchSpace, distinct

Array = np.ndarray
ROUND_OFF = 1e-9


def at_places(coefficients: Array, places: Array) -> Array:
    """Evaluate polynomials at `places`, which replace their first axis of powers. Both have the rows last."""
    if len(coefficients) == 1:
        return coefficients
    places = places.reshape(len(places), *[1] * (coefficients.ndim - 2), -1)
    found = coefficients[-1] * places
    for each in coefficients[-2:0:-1]:
        found += each
        found *= places
    found += coefficients[0]
    return found


@cache
def to_bernstein(powers: int) -> Array:
    """The matrix from a polynomial's coefficients to its Bernstein coefficients, which bound it from 0 to 1."""
    return np.array([[comb(i, k) / comb(powers - 1, k) for k in range(powers)] for i in range(powers)])


@cache
def _to_bulges(powers: int) -> Array:
    """The matrix from the coefficients of f to the Bernstein coefficients of -f''/8."""
    k = np.arange(2, powers)
    return np.hstack([np.zeros((powers - 2, 2)), -to_bernstein(powers - 2) * k * (k - 1) / 8])


class SlipBounds(NamedTuple):
    """Bounds on the shares of the following slips, by slip and row."""

    least: Array
    most: Array
    drivers: Array
    """What each option adds to each slip's force, and then to each slip as written: by driver, option and row."""
    spreads: Array
    """The range that each decision leaves open in each driver, by driver, decision and row."""


class LoadResponse:
    """A structure under the options of one limit state. Arrays by "version" are for slipped and then tight joints."""

    def __init__(self, space: SearchSpace, linear: Superposition, amplify: Amplify | None) -> None:
        self.space = space
        self.linear = linear
        self.columns = space.columns(linear)
        self.fixed, self.factors = space.weights(linear, amplify)
        self.work = linear.slip_work
        self.is_enumerated = np.zeros(len(self.fixed), bool)
        """Whether each subfamily has been enumerated."""
        self._enumerated: dict[int, tuple[Candidates, Array]] = {}
        if self.work is None:
            return
        self.count = len(self.work.sizes)
        is_own_case = (np.arange(len(linear.cases))[:, None] == linear.slip_cases).astype(float)
        self._written = (self.fixed @ is_own_case).T
        self._written_varies = bool(np.isin(self.columns, linear.slip_cases).any())
        by_column = np.hstack([self.work.by_column, is_own_case]) if self._written_varies else self.work.by_column
        self._fixed_drivers = (self.fixed @ by_column).T
        self._drivers = self.of_options(by_column)[:, 0].T[:, :, None] * self.factors * ~space.tight
        heaviest = space.most_by_subfamily(self.factors, self.of_options(self.work.round_off[:, None])[:, 0])[:, 0]
        self._noise = self.work.sizes[:, None] * (np.abs(self.fixed) @ self.work.round_off + heaviest)
        self.of_subfamilies = self.shares(np.arange(len(self.fixed)), np.where(space.allowed, 0.0, -np.inf))

    def of_options(self, by_column: Array) -> Array:
        """Rearrange an array by column into one by option and version."""
        return np.concatenate([by_column, np.zeros_like(by_column[:1])])[self.columns]

    def weights(self, candidates: Candidates) -> Array:
        """The weights of combinations by row and column, with the slips."""
        on_cases = np.hstack([self.fixed[candidates.subfamily], np.zeros((len(candidates.subfamily), 1))])
        columns = self.columns[candidates.chosen, self.space.tight[candidates.subfamily].astype(int)]
        on_cases[np.arange(len(candidates.subfamily)), columns] += self.factors[candidates.chosen, candidates.subfamily]
        return self.linear.with_slips(on_cases[:, :-1])

    def taken_up(self, candidates: Candidates) -> Array:
        """The shares of the following slips, by slip and row."""
        first, alike = distinct(*candidates)
        return self.weights(candidates.take(first))[:, -self.count :].T.take(alike, axis=1)

    def enumerated(self, subfamily: int) -> tuple[Candidates, Array]:
        """All the combinations of one subfamily, and their weights."""
        if not self.is_enumerated[subfamily]:
            self.is_enumerated[subfamily] = True
            candidates = self.space.enumerated(subfamily)
            self._enumerated[subfamily] = candidates, self.weights(candidates)
        return self._enumerated[subfamily]

    def shares(self, subfamily: Array, penalty: Array) -> SlipBounds:
        """Bound the slips' shares over sets of combinations. `penalty`, by option and row, is -inf outside a set."""
        assert self.work is not None
        drivers = self._drivers.take(subfamily, axis=2)
        highest = self.space.highest(penalty + drivers)
        lowest = -self.space.highest(penalty - drivers)
        fixed = self._fixed_drivers.take(subfamily, axis=1)
        high = fixed + highest.sum(axis=1)
        low = fixed + lowest.sum(axis=1)
        count = self.count
        written = (low[count:], high[count:]) if self._written_varies else (self._written.take(subfamily, axis=1),) * 2
        noise = self._noise.take(subfamily, axis=1)
        least, most = play.bounds(self.work.stiffness, (low[:count], high[:count]), written, noise)
        settled = np.flatnonzero((high == low).all(axis=0) & (least < most).any(axis=0))
        if len(settled):
            exact = play.taken_up(self.work.stiffness, low[:count, settled], written[0][:, settled], noise[:, settled])
            least[:, settled] = most[:, settled] = exact
        return SlipBounds(least, most, drivers, highest - lowest)


class InfluenceTable:
    """The options' influence on one term of the fields, in tables by power, then field, with the sites last."""

    def __init__(self, response: LoadResponse, influence: Array) -> None:
        """Tabulate `influence`, which is by site, field, column and power."""
        self.response = response
        self._sites = len(influence)
        by_column = influence.transpose(2, 3, 1, 0)
        cases = response.fixed.shape[1]
        self._fixed = np.ascontiguousarray(np.moveaxis(np.tensordot(response.fixed, by_column[:cases], 1), 0, 2))
        """The effect of what always acts, by power, field, subfamily and site."""
        self._options = np.ascontiguousarray(response.of_options(by_column[:cases]).transpose(2, 3, 0, 1, 4))
        """The effect of each option, by power, field, option, version and site."""
        self._slips = np.ascontiguousarray(np.moveaxis(by_column[cases:], 0, 2))
        """The effect of each slip, by power, field, slip and site."""

    def fixed(self, site: Array, subfamily: Array, places: Array) -> Array:
        """The effect of what always acts, by place, field and row."""
        table = self._fixed.reshape(*self._fixed.shape[:2], -1)
        return at_places(table.take(subfamily * self._sites + site, axis=2), places)

    def gains(self, site: Array, subfamily: Array, places: Array) -> Array:
        """The effect that each option adds, by place, field, option and row."""
        table = self._options.reshape(*self._options.shape[:3], -1)
        found = at_places(table.take(self.response.space.tight[subfamily] * self._sites + site, axis=3), places)
        found *= self.response.factors.take(subfamily, axis=1)
        return found

    def slips(self, site: Array, places: Array) -> Array:
        """The effect that each slip adds in full, by place, field, slip and row."""
        return at_places(self._slips.take(site, axis=3), places)

    def _most(self, subfamilies: Array, on_powers: Array) -> Array:
        """Bound the fields by point, field, subfamily and site. `on_powers` is by point and power."""
        response = self.response
        found = np.tensordot(on_powers, self._fixed[:, :, subfamilies], 1)
        values = np.tensordot(on_powers, self._options, 1).transpose(3, 2, 0, 1, 4)
        for tight, own in enumerate(values):
            rows = np.flatnonzero(response.space.tight[subfamilies] == tight)
            if len(rows):
                factors = response.factors[:, subfamilies[rows]]
                most = response.space.most_by_subfamily(factors, own.reshape(len(own), -1))
                found[:, :, rows] += np.moveaxis(most.reshape(len(rows), *own.shape[1:]), 0, 2)
        if response.work is not None:
            slips = np.tensordot(on_powers, self._slips, 1)
            found += response.of_subfamilies.most.T[subfamilies] @ np.maximum(slips, 0.0)
            found += response.of_subfamilies.least.T[subfamilies] @ np.minimum(slips, 0.0)
        return found

    def most(self, subfamilies: Array, places: Array) -> tuple[Array, Array]:
        """Bounds over each whole subfamily: on the fields by place, field, subfamily and site, and on their bulge.

        Between two places h apart, a field is at most its bulge times h² above the straight line.
        """
        powers = len(self._fixed)
        on_powers = places[:, None] ** np.arange(powers)
        found = self._most(subfamilies, np.vstack([on_powers, _to_bulges(powers)]) if powers > 2 else on_powers)
        return found[: len(places)], found[len(places) :].max(axis=0, initial=0.0)
