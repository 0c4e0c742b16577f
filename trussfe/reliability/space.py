"""The space of independent standard normal variables u, and the way from there to a frame's factors."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from trussfe.reliability.distributions import FromScores
from trussfe.reliability.random_variables import RandomVariable
from trussfe.reliability.trial import FrameJob

Array = np.ndarray


class NormalSpace:
    """The map to a frame's factors, by input and point. `correlation` is between a piece's scores of E and strength."""

    def __init__(self, trial: FrameJob, correlation: float) -> None:
        self._from_scores = [FromScores(trial.factors[each].frozen()) for each in trial.inputs]
        self._shared = correlation
        self._own = math.sqrt(1 - correlation * correlation)
        self._followers = [
            i
            for i, (before, each) in enumerate(pairwise(trial.inputs), start=1)
            if each.kind == "strength" and before == RandomVariable("E", each.owner)
        ]

    def scores(self, u: Array) -> Array:
        """The normal score z of each factor."""
        z = u.copy() if self._followers else u
        for i in self._followers:
            z[i] = self._shared * u[i - 1] + self._own * u[i]
        return z

    def factors(self, z: Array) -> list[Array]:
        with np.errstate(all="ignore"):
            return [from_scores(scores) for from_scores, scores in zip(self._from_scores, z, strict=True)]

    def slopes(self, z: Array, factors: Sequence[Array]) -> Array:
        """The derivative of each factor by its score."""
        with np.errstate(all="ignore"):
            return np.array([each.slope(*row) for each, *row in zip(self._from_scores, z, factors, strict=True)])

    def by_u(self, by_score: Array) -> Array:
        """Convert derivatives by the scores to derivatives by u."""
        found = by_score.copy()
        for i in self._followers:
            found[i - 1] += self._shared * by_score[i]
            found[i] *= self._own
        return found
