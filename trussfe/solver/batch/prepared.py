"""A model as a compiled function of some of its numbers, with exact derivatives."""

from __future__ import annotations

import ctypes
import struct
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from trussfe.compiler.instructions import DONE, OTHER_BRANCH
from trussfe.compiler.single import Doubles, Run, SingleFrameProgram, row_length
from trussfe.errors import InputError, TrussError, warn
from trussfe.model import entries
from trussfe.model.arithmetic import Value
from trussfe.model.frame import Model
from trussfe.solver.batch import runner, slopes
from trussfe.solver.batch.labelled import numbers
from trussfe.solver.batch.sweep import job_for, named_outputs

if TYPE_CHECKING:
    from trussfe import Truss, WTruss

Array = np.ndarray
_are_plain = frozenset((float, int, np.float64)).issuperset
_NUDGE = 1e-10
_NO_JUMP = 1e-6
_WORTH_COMPILING = 50
"""The first branch that solves is compiled at once, and any other when it has served this many calls."""


def _no_branch(_packed: bytes, _out: Doubles) -> int:
    return OTHER_BRANCH


class _Branches:
    """The recorded branches of a job that takes `inputs`, then a weight for each derivative's `directions`."""

    def __init__(self, job: runner.Job, inputs: int, directions: int = 0) -> None:
        self.room = ctypes.c_double * (len(job.outputs) * row_length(directions))
        """The type of a buffer for the outputs. Each call has its own, so threads share nothing that they write to."""
        self.latest: Run = _no_branch
        """The compiled branch that served last, which a caller tries before it turns to `solve`."""
        self._job = job
        self._inputs = inputs
        self._directions = directions
        self._known: list[SingleFrameProgram] = []
        self._uses: Counter[SingleFrameProgram] = Counter()

    def solve(self, packed: bytes, out: Doubles) -> bool:
        """Fill `out`, or say that the frame is one for the single solver."""
        for branch in self._known:
            if (status := branch.run(packed, out)) != OTHER_BRANCH:
                return self._served(branch, status)
        if len(self._known) >= runner.MOST_BRANCHES:
            return False
        values = [*struct.unpack(f"{self._inputs}d", packed), *[1.0] * self._directions]
        branch = SingleFrameProgram(runner.record(self._job, values), self._inputs, self._directions)
        if (status := branch.run(packed, out)) == OTHER_BRANCH:  # NaN fails even the guards recorded from it.
            return False
        self._known = [branch, *self._known] if branch.program.solves else [*self._known, branch]
        return self._served(branch, status)

    def _served(self, branch: SingleFrameProgram, status: int) -> bool:
        if status != DONE or not branch.program.solves:
            return False
        self._uses[branch] += 1
        if self.latest is _no_branch or self._uses[branch] >= _WORTH_COMPILING:
            branch.compile()
            self.latest = branch.run
        return True


class Prepared:
    """A model compiled by `prepare`. Call it with a number or an array for each of its `inputs`, in their order."""

    def __init__(self, job: runner.Job, inputs: Sequence[str], outputs: Sequence[str]) -> None:
        self.inputs = tuple(inputs)
        self.outputs = tuple(outputs)
        self._job = job
        self._pack = struct.Struct(f"{len(inputs)}d").pack
        self._values = _Branches(job, len(inputs))
        self._slopes = slopes.Slopes(job, len(inputs), backwards=len(outputs) < len(inputs))
        self._derivatives = _Branches(self._slopes, len(inputs), self._slopes.directions)
        self._shape = len(outputs), len(inputs)
        row = 8 * row_length(self._slopes.directions)
        self._strides = (8, row) if self._slopes.backwards else (row, 8)

    def __call__(self, *values: ArrayLike) -> dict[str, Value]:
        """Return each output by its name: a float, or an array of the shape that the inputs broadcast to."""
        if packed := self._packed(values):
            out = self._values.room()
            found = self._solve(packed) if self._values.latest(packed, out) else out[:]
            return dict(zip(self.outputs, found))  # noqa: B905  # The keyword would add a tenth to the time.
        arrays, shape = self._arrays(values)
        rows = runner.run(self._job, arrays, shape) if shape else self._solve(self._pack(*map(float, arrays)))
        return dict(zip(self.outputs, rows, strict=True))

    def gradient(self, *values: ArrayLike) -> dict[str, Array]:
        """Return each output's derivatives, by its name.

        The first axis is the input, and the others are those of the values.

        At a kink they are those of one side. A frame that no recording serves gets differences, with a warning.
        """
        if packed := self._packed(values):
            out = self._derivatives.room()
            found = self._differentiate(packed) if self._derivatives.latest(packed, out) else self._jacobian(out)
            return {name: found[row] for row, name in enumerate(self.outputs)}
        arrays, shape = self._arrays(values)
        found = self._jacobians(arrays, shape) if shape else self._differentiate(self._pack(*map(float, arrays)))
        return dict(zip(self.outputs, found, strict=True))

    def _packed(self, values: Sequence[object]) -> bytes | None:
        """Pack the values as doubles, if they are the right count of plain numbers."""
        try:
            return self._pack(*values) if _are_plain(map(type, values)) else None
        except (struct.error, OverflowError):
            return None

    def _arrays(self, values: Sequence[ArrayLike]) -> tuple[list[Array], tuple[int, ...]]:
        if len(values) != len(self.inputs):
            raise InputError(
                f"prepared function: {len(values)} values for {len(self.inputs)} inputs; give one for each of "
                f"{entries.listing(self.inputs, 8)}, in that order"
            )
        pairs = zip(self.inputs, values, strict=True)
        arrays = {name: numbers(each, f"input {entries.shown(name)}") for name, each in pairs}
        return list(arrays.values()), runner.batch_shape(arrays)

    def _solve(self, packed: bytes) -> list[float]:
        out = self._values.room()
        if self._values.solve(packed, out):
            return out[:]
        return [float(each) for each in self._job(np.frombuffer(packed).tolist(), False)]

    def _jacobian(self, out: Doubles) -> Array:
        return np.ndarray(self._shape, float, out, 0, self._strides)  # type: ignore[arg-type]  # It is a buffer.

    def _differentiate(self, packed: bytes) -> Array:
        out = self._derivatives.room()
        if self._derivatives.solve(packed, out):
            return self._jacobian(out)
        here = np.array(self._solve(packed))  # This refuses what the single solver refuses.
        values = np.frombuffer(packed)
        nudge = _NUDGE * np.where(values == 0, 1.0, abs(values)) * slopes.generic_direction(len(values))
        for move in (nudge, -nudge):  # Off the edge of a branch.
            beside = (values + move).tobytes()
            if self._derivatives.solve(beside, out):
                found = self._jacobian(out)
                jump = abs(self._solve(beside) - here - found @ move)
                if (jump <= _NO_JUMP * (abs(here) + 1)).all():
                    return found
        warn(
            "these derivatives are differences, and not exact, because the frame is non-linear, badly conditioned or "
            "about to change its form; NaN marks an input that cannot move either way"
        )
        return slopes.by_differences(lambda moved: self._solve(self._pack(*moved)), values.tolist())

    def _jacobians(self, arrays: Sequence[Array], shape: tuple[int, ...]) -> Array:
        """The derivatives by output and input, and then by frame."""
        sweeps = [runner.run(self._slopes, [*arrays, *weights], shape) for weights in np.eye(self._slopes.directions)]
        found = np.stack(sweeps, axis=0 if self._slopes.backwards else 1)
        by_frame = found.reshape(*self._shape, -1)
        for index in np.flatnonzero(np.isnan(by_frame).any(axis=(0, 1))).tolist():
            values = [runner.flat_slice(each, shape, index, index + 1)[0] for each in arrays]
            try:
                by_frame[:, :, index] = self._differentiate(self._pack(*values))
            except TrussError as error:
                raise runner.at_index(error, index, shape) from None
        return found

    def __reduce__(self) -> tuple[type[Prepared], tuple[runner.Job, Sequence[str], Sequence[str]]]:
        """Pickle the job alone, as another process compiles for itself."""
        return Prepared, (self._job, self.inputs, self.outputs)

    def __repr__(self) -> str:
        return f"<Prepared: from {entries.listing(self.inputs, 4)} to {entries.listing(self.outputs, 4)}>"


def prepare(
    source: Model | Truss | WTruss | Callable[..., Model | Truss | WTruss],
    inputs: Sequence[str],
    outputs: Sequence[str] | Mapping[str, str],
) -> Prepared:
    """A model as a compiled function, for optimisers, root finders, samplers and sliders.

    `source`, the paths in `inputs` and the `outputs` are those of `sweep`. The function takes a number or an array for
    each input, and returns the outputs by name. Its `gradient` returns their derivatives. The first call of each
    compiles it, and checks the paths.
    """
    names = [inputs] if isinstance(inputs, str) else list(inputs) if np.iterable(inputs) else []
    if not names or not all(isinstance(name, str) for name in names):
        raise InputError('prepare: give the inputs as a list of paths, with at least one such as "truss.span"')
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"prepare: the input {entries.shown(twice[0])} is there twice; remove one")
    wanted = named_outputs(outputs, "prepare")
    return Prepared(job_for(source, names, list(wanted.values())), names, list(wanted))
