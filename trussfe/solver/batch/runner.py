"""Running a job over a batch: its branches and its chunks."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from typing import TYPE_CHECKING, Protocol

import numpy as np

from trussfe import limits
from trussfe.compiler.instructions import OTHER_BRANCH, UNTRUSTED
from trussfe.compiler.tape import Tape, Untraceable
from trussfe.disk import PathLike
from trussfe.errors import InputError, TrussError, warn
from trussfe.model.arithmetic import Value
from trussfe.solver.batch.store import Store
from trussfe.solver.parallel.workers import AnyExecutor, in_order, thread_count

if TYPE_CHECKING:
    from trussfe.compiler.program import Program

Array = np.ndarray
Progress = Callable[[int, int], None]
_CHUNK = 1 << 15
"""The frames to a task."""
_REMOTE_CHUNK = 1 << 17
"""The frames to a task whose outputs go to another process or to disk."""
_CHUNK_VALUES = 1 << 22
"""The most inputs and outputs that a task holds."""
MOST_BRANCHES = 200
_JOBS_KEPT = 64


class Job(Protocol):
    """A calculation on one frame. It is sent to other processes, so it must be picklable."""

    @property
    def key(self) -> str:
        """A key that is equal for jobs which do the same arithmetic, and so share their programs."""

    @property
    def outputs(self) -> Sequence[str]: ...

    def __call__(self, values: Sequence[Value], traced: bool) -> Sequence[Value]:
        """The outputs from one value of each input: variables if `traced`, and otherwise floats."""


_programs: dict[str, list[Program]] = {}


def programs_of(job: Job) -> list[Program]:
    """The job's programs so far, one for each branch.

    There is no lock to be held across a fork: a repeat is harmless.
    """
    if job.key not in _programs:
        for key in list(_programs)[:-_JOBS_KEPT]:
            _programs.pop(key, None)
    return _programs.setdefault(job.key, [])


def record(job: Job, values: Sequence[float]) -> Program:
    from trussfe.compiler.program import assemble  # It loads numba.

    tape = Tape()
    try:
        return assemble(tape, job([tape.input(i, value) for i, value in enumerate(values)], True))
    except (TrussError, ArithmeticError):
        pass  # The single solver gives the proper message.
    except (TypeError, AttributeError) as error:  # Code that needs true floats; a real fault comes up again on those.
        reason = str(error) if isinstance(error, Untraceable) else f"its code needs plain numbers ({error})"
        if reason:
            warn(f"this batch is solved one frame at a time, which is far slower, because {reason}")
    return assemble(tape, None)


def _frame(inputs: Sequence[Array], index: int) -> list[float]:
    return [float(each[index if len(each) > 1 else 0]) for each in inputs]


def solve_chunk(
    job: Job,
    inputs: Sequence[Array],
    out: Array,
    first: int,
    shape: tuple[int, ...],
    stop: threading.Event | None = None,
    compiling: bool = True,
) -> Array:
    """Fill `out` for the frames from flat index `first` of a batch of `shape`."""
    programs = programs_of(job)
    tried = 0
    pending = np.arange(out.shape[1])
    singles = []
    while len(pending) and tried < MOST_BRANCHES and not (stop and stop.is_set()):
        if tried == len(programs):
            values = _frame(inputs, pending[0])
            program = record(job, values)
            if program.run([np.array([value]) for value in values], np.empty((len(out), 1)))[0] == OTHER_BRANCH:
                singles.append(pending)  # NaN fails every guard, even the one recorded from it.
                pending = pending[:0]
                break
            programs.append(program)
        program = programs[tried]
        tried += 1
        if len(pending) == out.shape[1]:
            status = program.run(inputs, out)
        else:
            part = np.empty((len(out), len(pending)))
            status = program.run([each[pending] if len(each) > 1 else each for each in inputs], part)
            out[:, pending] = part
        solved = len(status) - int(np.count_nonzero(status)) if program.solves else 0
        if compiling:
            program.expect(solved, math.prod(shape) * solved / out.shape[1])
        if solved == len(status):
            pending = pending[:0]
            break
        singles.append(pending[status == UNTRUSTED if program.solves else status != OTHER_BRANCH])
        pending = pending[status == OTHER_BRANCH]
    for index in np.sort(np.concatenate([pending, *singles])).tolist():
        if stop and stop.is_set():
            break
        try:
            out[:, index] = job(_frame(inputs, index), False)
        except TrussError as error:
            raise at_index(error, first + index, shape) from None
    return out


def at_index(error: TrussError, flat: int, shape: tuple[int, ...]) -> TrussError:
    """Name the frame of the batch that `error` is about."""
    if shape:
        place = tuple(int(i) for i in np.unravel_index(flat, shape))
        error.index = place[0] if len(place) == 1 else place
        error.args = (f"index {error.index}, {error}",)
    return error


def _solve_remotely(job: Job, inputs: Sequence[Array], count: int, first: int, shape: tuple[int, ...]) -> Array:
    return solve_chunk(job, inputs, np.empty((len(job.outputs), count)), first, shape)


def batch_shape(inputs: dict[str, Array]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*(each.shape for each in inputs.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {each.shape}" for name, each in inputs.items() if each.ndim)
        raise InputError(f"batch: the shapes do not broadcast ({shapes}); make them equal, or add an axis") from None


def flat_slice(array: Array, shape: tuple[int, ...], first: int, last: int) -> Array:
    """Part of an array as if it were broadcast to `shape` and flattened. Only that part is ever copied."""
    if array.size == 1:
        return array.astype(float).reshape(1)
    if array.shape == shape and (array.ndim == 1 or array.flags.c_contiguous):
        return np.require(array.reshape(-1)[first:last], float, "A")
    whole = np.broadcast_to(array, shape)
    row = math.prod(shape[1:])
    if row > last - first:
        return whole.flat[first:last].astype(float, copy=False)
    return whole[first // row : -(-last // row)].astype(float).reshape(-1)[first % row :][: last - first]


def run(
    job: Job,
    inputs: Sequence[Array],
    shape: tuple[int, ...],
    *,
    threads: int | None = None,
    progress: Progress | None = None,
    executor: AnyExecutor | None = None,
    store: PathLike | None = None,
    identity: str | None = None,
) -> Array:
    """The job's outputs for every frame, with the output as first axis. `identity` tells a `store` what job it is."""
    count = math.prod(shape)
    rows = len(job.outputs)
    if store is None and (count > limits.BATCH_IN_MEMORY or count * rows > limits.RESULT_VALUES):
        raise InputError(
            f"batch: {count} frames pass the limit of {limits.BATCH_IN_MEMORY} frames or {limits.RESULT_VALUES} "
            "values in memory; split it, or stream it to a folder with store="
        )
    thread_count(threads)
    disk = None if store is None or not count else Store(store, identity or job.key, inputs, (rows, *shape))
    out = np.empty((rows, 0 if disk else count))
    done = disk.done if disk else 0
    local = executor is None
    most = _CHUNK if local and not disk else _REMOTE_CHUNK
    size = max(1024, min(most, _CHUNK_VALUES // (rows + len(inputs))))

    def tasks() -> Iterator[tuple[Job, list[Array], Array, int, tuple[int, ...]]]:
        """Yield the arguments of `solve_chunk` for each chunk."""
        for first in range(done, count, size):
            last = min(first + size, count)
            room = np.empty((rows, last - first)) if disk or not local else out[:, first:last]
            yield job, [flat_slice(each, shape, first, last) for each in inputs], room, first, shape

    if local and done < count and not programs_of(job):  # Record once, not in every thread.
        solve_chunk(job, [flat_slice(each, shape, done, done + 1) for each in inputs], np.empty((rows, 1)), done, shape)
    if not local:
        remote_tasks = ((job, values, room.shape[1], first, shape) for _, values, room, first, _ in tasks())
        parts = in_order(_solve_remotely, remote_tasks, threads, executor)
    elif count - done <= size:
        parts = (solve_chunk(*task) for task in tasks())
    else:
        parts = in_order(solve_chunk, tasks(), threads, None)
    reached = done
    with closing(parts):
        for part in parts:
            if disk:
                disk.append(part)
            elif not local:
                out[:, reached : reached + part.shape[1]] = part
            reached += part.shape[1]
            if progress:
                progress(reached, count)
    return disk.values() if disk else out.reshape(rows, *shape)
