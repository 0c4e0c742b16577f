"""Predicting each group of like specimens from the others, and choosing a model without seeing the group."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

Array = np.ndarray


def rms(measured: Array, predicted: Array) -> float:
    """The root mean square of the errors, each relative to its measurement."""
    return float(np.sqrt(np.nanmean((predicted / measured - 1) ** 2)))


class ChosenModel(NamedTuple):
    predicted: Array
    models: list[str]
    """The name of the model that was chosen for each group."""


class Folds(NamedTuple):
    """Cross-validation that leaves out one group of specimens at a time.

    A model is its `terms`, by specimen, place and parameter. It predicts the sum of terms times parameters.
    """

    measured: Array
    """The measurements by specimen and place, with NaN where there is none."""
    groups: Array
    """The group of each specimen, numbered from 0."""

    @property
    def group_count(self) -> int:
        return int(self.groups.max()) + 1

    def fit(self, terms: Array, *left_out: int) -> Array:
        """The parameters, none negative, with the least relative errors in the other groups."""
        used = np.isfinite(self.measured)
        for group in left_out:
            used[self.groups == group] = False
        rows = terms[used] / self.measured[used][:, None]
        parameters, _ = nnls(rows, np.ones(len(rows)))
        return parameters

    def parameters(self, terms: Array) -> Array:
        """Return for each group the parameters that were fitted without it."""
        return np.array([self.fit(terms, group) for group in range(self.group_count)])

    def predict(self, terms: Array) -> Array:
        own = self.parameters(terms)[self.groups]
        return (terms * own[:, None]).sum(axis=2)

    def squares(self, predicted: Array) -> Array:
        """Return each group's sum of the squares of the relative errors."""
        by_specimen = np.nansum((predicted / self.measured - 1) ** 2, axis=1)
        return np.bincount(self.groups, by_specimen)

    def _inner_squares(self, terms: Array) -> Array:
        """Return for each group the error in the others, each predicted with neither itself nor that group."""
        total = np.zeros(self.group_count)
        for first, second in combinations(range(self.group_count), 2):
            squares = self.squares(terms @ self.fit(terms, first, second))
            total[first] += squares[second]
            total[second] += squares[first]
        return total

    def choose(self, models: Mapping[str, Array], families: Sequence[Sequence[str]]) -> list[ChosenModel]:
        """Predict each group by the model of each family that does best, out of sample, among the other groups."""
        errors = {name: self._inner_squares(terms) for name, terms in models.items()}
        choices = []
        for family in families:
            chosen = [family[best] for best in np.argmin([errors[name] for name in family], axis=0)]
            predicted = np.empty_like(self.measured)
            for group, name in enumerate(chosen):
                own = self.groups == group
                predicted[own] = models[name][own] @ self.fit(models[name], group)
            choices.append(ChosenModel(predicted, chosen))
        return choices

    def scatter(self) -> float:
        """The coefficient of variation among like specimens, which no model of their nominal sizes can beat."""
        squares = 0.0
        freedom = 0
        for group in range(self.group_count):
            for values in self.measured[self.groups == group].T:
                known = values[np.isfinite(values)]
                if len(known):
                    squares += np.sum((known / known.mean() - 1) ** 2)
                    freedom += len(known) - 1
        return float(np.sqrt(squares / freedom))
