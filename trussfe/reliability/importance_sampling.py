"""Importance sampling from a mixture of unit normal distributions, one about each design point."""

import math
import operator
from collections.abc import Sequence
from threading import Event
from typing import NamedTuple

import numpy as np
from scipy import special

from trussfe.reliability.sampling import Sampler
from trussfe.reliability.search import TangentPlane, beyond

Array = np.ndarray
_DEFENSIVE = 0.1
"""The share of samples that are drawn as in plain sampling. No weight can pass one over this."""
_EVEN = 0.1
"""The share that all points have equal parts of. The rest goes by their probabilities."""
_UNFORESEEN = 1.0
"""The standard deviations by which an unforeseen failure falls short of every tangent plane."""


class WeightSums(NamedTuple):
    """The sums of the weights of the samples that failed."""

    failures: int
    by_mode: Array
    squares: float
    unforeseen: float
    first_order: float
    """The sum of the weights of the samples past any tangent plane, whether they failed or not."""

    def plus(self, other: "WeightSums") -> "WeightSums":
        return WeightSums._make(map(operator.add, self, other))


class ImportanceSampler:
    """A sampler about the design points. Where the median frame fails or there are none, it is plain sampling."""

    def __init__(self, sampler: Sampler, points: Sequence[TangentPlane]) -> None:
        self.sampler = sampler
        self.points = points
        self._centres = np.zeros((len(sampler.trial.inputs), 1))
        self._shares = np.ones(1)
        self._indices = np.array([point.beta for point in points])
        if points and self._indices.min() > 0:
            likelihoods = special.ndtr(-self._indices)
            shares = (1 - _DEFENSIVE - _EVEN) * likelihoods / likelihoods.sum() + _EVEN / len(points)
            self._centres = np.column_stack([self._centres, *(point.place for point in points)])
            self._shares = np.array([_DEFENSIVE, *shares])
        self.largest_weight = 1 / float(self._shares[0])

    def _weights(self, past: Array) -> Array:
        """Return φ(u) / Σ share φ(u - centre). For a centre β α, φ(u - β α) / φ(u) = exp(β α·u - β²/2)."""
        if len(self._shares) == 1:
            return np.ones(past.shape[1])
        index = self._indices[:, None]
        ratios = np.exp(index * (past + index) - index * index / 2)
        return 1 / (self._shares[0] + np.einsum("k,kj->j", self._shares[1:], ratios))

    def draw(self, number: int, stop: Event | None = None) -> WeightSums:
        """Draw and sum up the block of samples that has this number."""
        generator = self.sampler.generator(number)
        count = self.sampler.size_of(number)
        u = generator.standard_normal((len(self._centres), count))
        u += self._centres[:, generator.choice(len(self._shares), count, p=self._shares)]
        past = beyond(self.points, u)
        weights = self._weights(past)
        farthest = past.max(axis=0, initial=-math.inf)

        utilisations = self.sampler.solve(u, number, stop).utilisations
        failed = utilisations.max(axis=0) > 1
        return WeightSums(
            failures=int(failed.sum()),
            by_mode=np.bincount(utilisations.argmax(axis=0)[failed], weights[failed], len(utilisations)),
            squares=float(np.square(weights[failed]).sum()),
            unforeseen=float(weights[failed & (farthest < -_UNFORESEEN)].sum()),
            first_order=float(weights[farthest > 0].sum()),
        )

    def __call__(self, numbers: range, stop: Event | None = None) -> list[WeightSums]:
        """Draw and sum up some blocks, as one worker's task."""
        return [self.draw(number, stop) for number in numbers if not (stop and stop.is_set())]
