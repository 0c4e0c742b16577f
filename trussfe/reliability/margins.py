"""The safety margin of each mode, G = -ln(utilisation), and its exact derivatives, at many points at once."""

import math
import warnings
from collections.abc import Sequence

import numpy as np

from trussfe.errors import TrussError, TrussWarning
from trussfe.model.arithmetic import Value
from trussfe.reliability.distributions import usable
from trussfe.reliability.trial import FailureModeJob
from trussfe.solver.batch import runner
from trussfe.solver.batch.slopes import Slopes

Array = np.ndarray
_UNLOADED = 1e-9
"""The utilisation below which only round-off is left."""
_STEP = 1e-5
"""The finite difference in a score, for the frames that have no exact derivatives."""


class _NanOnError:
    """A batch job that gives NaN for an unsolvable frame. A search meets far stranger frames than are drawn."""

    def __init__(self, job: runner.Job) -> None:
        self.job = job
        self.key = job.key
        self.outputs = job.outputs

    def __call__(self, values: Sequence[Value], traced: bool) -> Sequence[Value]:
        if traced:
            return self.job(values, traced)
        try:
            with warnings.catch_warnings(action="ignore", category=TrussWarning):
                return self.job(values, traced)
        except TrussError:
            return [math.nan] * len(self.outputs)


def _solved(job: runner.Job, inputs: Sequence[Array]) -> Array:
    count = len(inputs[0])
    return runner.solve_chunk(job, inputs, np.empty((len(job.outputs), count)), 0, (count,), compiling=False)


class LimitStates:
    """The failure modes' limit state functions. Points are columns of `u` or `z`, each with its mode in `modes`."""

    def __init__(self, trial: FailureModeJob) -> None:
        self.trial = trial
        self.space = trial.space
        self._values = _NanOnError(trial)
        self._slopes = Slopes(trial, len(trial.inputs), backwards=True)
        self._positive = [i for i, each in enumerate(trial.inputs) if each.kind in ("E", "strength", "shear")]

    def _at_scores(self, z: Array) -> Array:
        factors = np.array(self.space.factors(z))
        possible = usable(factors).all(axis=0) & (factors[self._positive] > 0).all(axis=0)
        utilisations = np.full((len(self.trial.modes), z.shape[1]), math.nan)
        utilisations[:, possible] = _solved(self._values, list(factors.compress(possible, axis=1)))
        return -np.log(np.where(utilisations > _UNLOADED, utilisations, math.nan))

    def of_all(self, u: Array) -> Array:
        """Return G by mode and point. It is NaN where the mode is unloaded, or where there can be no such frame."""
        return self._at_scores(self.space.scores(u))

    def of(self, modes: Array, u: Array) -> Array:
        return self.of_all(u)[modes, np.arange(len(modes))]

    def by_score(self, modes: Array, u: Array, margins: Array) -> Array:
        """Return the derivatives of the `margins` by each input's score, in one backward sweep for each point."""
        z = self.space.scores(u)
        factors = self.space.factors(z)
        weights = [(modes == mode).astype(float) for mode in range(len(self.trial.modes))]
        by_factor = _solved(self._slopes, [*factors, *weights])
        found = -np.exp(margins) * by_factor * self.space.slopes(z, factors)
        for i in np.flatnonzero(np.isnan(found).any(axis=0)):
            moved = self._at_scores(z[:, i, None] + _STEP * np.eye(len(z)))
            found[:, i] = (moved[modes[i]] - margins[i]) / _STEP
        return found
