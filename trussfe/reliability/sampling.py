"""Drawing random frames and solving them, in blocks that each have a seed of their own."""

import math
from threading import Event

import numpy as np

from trussfe import limits
from trussfe.errors import InputError
from trussfe.reliability.distributions import FromScores, usable
from trussfe.reliability.scatter import Input
from trussfe.reliability.tally import Bins, Block, Tally, tally
from trussfe.reliability.trial import Trial
from trussfe.solver.batch import runner

Array = np.ndarray
_BLOCK = 1 << 13
"""The most samples in a block."""
_BLOCK_VALUES = 1 << 20
"""The most inputs and outputs in one."""
_NO_STRENGTH = 1e9
"""The utilisation of a sample that has a piece with no strength."""


def _check_draws(drawn: Input, values: Array, first: int) -> None:
    good = usable(values)
    mend = "give a distribution whose values are all finite"
    if drawn.kind == "E" and good.all():
        good = values > 0
        mend = "give a distribution that stays above zero, such as the lognormal"
    if not good.all():
        sample = int(np.argmin(good))
        key = "loads" if drawn.kind == "load" else drawn.kind
        raise InputError(
            f"simulation, {key}, {drawn.owner}: sample {first + sample} draws a factor of {values[sample]:.4g}; {mend}"
        )


class Sampler:
    """`correlation` is between the scores of a piece's E and its strength."""

    def __init__(self, trial: Trial, correlation: float, samples: int, seed: int) -> None:
        self._trial = trial
        self._correlation = correlation
        self._samples = samples
        self._seed = seed
        self._from_scores = [FromScores(trial.factors[each].frozen()) for each in trial.inputs]
        self.units = {"load_factor": ""} | trial.measures if trial.places else trial.measures
        self.block_size = max(256, min(_BLOCK, _BLOCK_VALUES // (len(trial.inputs) + len(trial.outputs))))

    def _scores(self, number: int, count: int) -> Array:
        inputs = self._trial.inputs
        rho = self._correlation
        z = np.random.default_rng([self._seed, number]).standard_normal((len(inputs), count))
        for i in range(1, len(inputs)):
            if inputs[i].kind == "strength" and inputs[i - 1] == Input("E", inputs[i].owner):
                z[i] = rho * z[i - 1] + math.sqrt(1 - rho * rho) * z[i]
        return z

    def draw(self, number: int, stop: Event | None = None) -> Block:
        """The block of that number."""
        trial = self._trial
        first = number * self.block_size
        count = min(self.block_size, self._samples - first)
        z = self._scores(number, count)
        with np.errstate(all="ignore"):
            factors = [from_scores(scores) for from_scores, scores in zip(self._from_scores, z, strict=True)]
        for drawn, values in zip(trial.inputs, factors, strict=True):
            _check_draws(drawn, values, first)

        out = np.zeros((1 + len(trial.outputs), count))  # The first row is for the load factor.
        # Sampling takes most of the time, so machine code would only cost memory.
        runner.solve_chunk(trial, factors, out[1:], first, (self._samples,), stop, compiling=False)
        measures, utilisations = np.split(out, [1 + len(trial.measures)])
        if not trial.places:
            return Block(z, measures[1:], utilisations)
        measures[0] = 1 / np.clip(self._largest(factors, utilisations, first), 1e-30, limits.MAGNITUDE)
        return Block(z, measures, utilisations)

    def _largest(self, factors: list[Array], utilisations: Array, first: int) -> Array:
        """Each sample's largest utilisation. A sample survives only on numbers that say so."""
        largest = utilisations.max(axis=0)
        if np.isnan(largest).any():
            place, sample = np.argwhere(np.isnan(utilisations))[0]
            raise InputError(
                f"simulation: in sample {first + sample} the utilisation of {self._trial.places[place]} is not a "
                "number; check its strengths, and narrow the distributions"
            )
        for drawn, values in zip(self._trial.inputs, factors, strict=True):
            if drawn.kind == "strength" and values.min() <= 0:
                # A piece with no strength fails even if it carries nothing. The last place is the whole frame.
                spared = (values <= 0) & (largest <= 1)
                utilisations[-1, spared] = largest[spared] = _NO_STRENGTH
        return largest

    def __call__(self, numbers: range, bins: Bins, stop: Event | None = None) -> list[Tally]:
        """A task: the tallies of some blocks."""
        return [tally(self.draw(number, stop), bins) for number in numbers if not (stop and stop.is_set())]
