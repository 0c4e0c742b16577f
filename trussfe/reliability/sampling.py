"""Drawing random frames and solving them, in blocks that each have a seed of their own."""

from threading import Event

import numpy as np

from trussfe import limits
from trussfe.errors import InputError
from trussfe.reliability.distributions import usable
from trussfe.reliability.random_variables import RandomVariable
from trussfe.reliability.tally import Bins, Block, Tally, tally
from trussfe.reliability.trial import FrameJob
from trussfe.solver.batch import runner

Array = np.ndarray
_BLOCK = 1 << 13
"""The most samples in a block."""
_BLOCK_VALUES = 1 << 20
"""The most inputs and outputs in a block."""
_NO_STRENGTH = 1e9
"""The utilisation of a sample that has a piece with no strength."""


def _check_draws(drawn: RandomVariable, values: Array, first: int) -> None:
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
    def __init__(self, trial: FrameJob, samples: int, seed: int) -> None:
        self.trial = trial
        self.samples = samples
        self.seed = seed
        self.units = {"load_factor": ""} | trial.measures if trial.places else trial.measures
        self.block_size = max(256, min(_BLOCK, _BLOCK_VALUES // (len(trial.inputs) + len(trial.outputs))))

    def size_of(self, number: int) -> int:
        return min(self.block_size, self.samples - number * self.block_size)

    def generator(self, number: int) -> np.random.Generator:
        return np.random.default_rng([self.seed, number])

    def draw(self, number: int, stop: Event | None = None) -> Block:
        """Draw and solve the block of samples that has this number."""
        u = self.generator(number).standard_normal((len(self.trial.inputs), self.size_of(number)))
        return self.solve(u, number, stop)

    def solve(self, u: Array, number: int, stop: Event | None = None) -> Block:
        """Solve a block of samples, given their points in the normal space."""
        trial = self.trial
        first = number * self.block_size
        count = u.shape[1]
        z = trial.space.scores(u)
        factors = trial.space.factors(z)
        for drawn, values in zip(trial.inputs, factors, strict=True):
            _check_draws(drawn, values, first)

        out = np.zeros((1 + len(trial.outputs), count))  # The first row is for the load factor.
        # Sampling takes most of the time, so machine code would only cost memory.
        runner.solve_chunk(trial, factors, out[1:], first, (self.samples,), stop, compiling=False)
        measures, utilisations = np.split(out, [1 + len(trial.measures)])
        if not trial.places:
            return Block(z, measures[1:], utilisations)
        measures[0] = 1 / np.clip(self._largest(factors, utilisations, first), 1e-30, limits.MAGNITUDE)
        return Block(z, measures, utilisations)

    def _largest(self, factors: list[Array], utilisations: Array, first: int) -> Array:
        """Return each sample's largest utilisation. A sample survives only on numbers that say so."""
        largest = utilisations.max(axis=0)
        if np.isnan(largest).any():
            place, sample = np.argwhere(np.isnan(utilisations))[0]
            raise InputError(
                f"simulation: in sample {first + sample} the utilisation of {self.trial.places[place]} is not a "
                "number; check its strengths, and narrow the distributions"
            )
        for drawn, values in zip(self.trial.inputs, factors, strict=True):
            if drawn.kind == "strength" and values.min() <= 0:
                # A piece with no strength fails even if it carries nothing. The last place is the whole frame.
                spared = (values <= 0) & (largest <= 1)
                utilisations[-1, spared] = largest[spared] = _NO_STRENGTH
        return largest

    def __call__(self, numbers: range, bins: Bins, stop: Event | None = None) -> list[Tally]:
        """Draw and sum up some blocks, as one worker's task."""
        return [tally(self.draw(number, stop), bins) for number in numbers if not (stop and stop.is_set())]
