"""The derivatives of a batch job, as a job of their own."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from trussfe.compiler import derivatives
from trussfe.compiler.tape import tape_of
from trussfe.errors import TrussError
from trussfe.model.arithmetic import Value
from trussfe.solver.batch.runner import Job

Array = np.ndarray
_STEP = 1e-5


def generic_direction(count: int) -> list[float]:
    """A direction with no two parts alike, so that a move along it breaks every tie between inputs."""
    return [1 + math.sqrt(2 + number) % 1 + number / (count + math.pi) for number in range(count)]


class Slopes(NamedTuple):
    """The job that finds another job's derivatives.

    Its inputs are that job's, and then a weight for each output if `backwards`, or else for each input. Its outputs are
    the weighted sum of the derivatives, for each input or else for each output. They are NaN for a frame that no
    recording serves.
    """

    job: Job
    inputs: int
    backwards: bool

    @property
    def key(self) -> str:
        return f"{self.job.key} {'backwards' if self.backwards else 'forwards'}"

    @property
    def outputs(self) -> Sequence[str]:
        return [f"input {number}" for number in range(self.inputs)] if self.backwards else self.job.outputs

    @property
    def directions(self) -> int:
        return len(self.job.outputs) if self.backwards else self.inputs

    def __call__(self, values: Sequence[Value], traced: bool) -> list[Value]:
        tape = tape_of(values)
        if tape is None:
            return [math.nan] * len(self.outputs)
        inputs, weights = values[: self.inputs], values[self.inputs :]
        outputs = self.job(inputs, traced)
        derivatives.distrust_edges(tape, inputs, generic_direction(self.inputs))
        sweep = derivatives.backwards if self.backwards else derivatives.forwards
        return sweep(tape, inputs, outputs, weights)


def by_differences(function: Callable[[Sequence[float]], Sequence[float]], values: Sequence[float]) -> Array:
    """The differences by output and input: central, one-sided beside a refused value, or NaN between two."""
    here = np.array(function(values))
    found = np.full((len(here), len(values)), math.nan)
    for number, value in enumerate(values):
        sides = []
        for step in np.array([1, -1]) * _STEP * (abs(value) or 1.0):
            try:
                there = function([*values[:number], value + float(step), *values[number + 1 :]])
            except TrussError:
                continue
            sides.append((np.array(there) - here) / step)
        if sides:
            found[:, number] = np.mean(sides, axis=0)
    return found
