"""Sweeping the numbers of any model on the batch kernel."""

from __future__ import annotations

import copy
import hashlib
import json
import math
import secrets
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import TYPE_CHECKING, NamedTuple, cast

from numpy.typing import ArrayLike

from trussfe.compiler.tape import trust
from trussfe.disk import PathLike
from trussfe.errors import InputError, TrussError
from trussfe.model import entries
from trussfe.model.arithmetic import Value, maximum, minimum
from trussfe.model.frame import Model, as_model
from trussfe.solver.analysis import SAME_POINT
from trussfe.solver.batch import paths, runner
from trussfe.solver.batch.frames import answers
from trussfe.solver.batch.labelled import Sweep, numbers
from trussfe.solver.parallel.workers import AnyExecutor

if TYPE_CHECKING:
    from trussfe import Truss, WTruss

_FRAMES_MATCHED = 256


@dataclass(frozen=True)
class VariantBuilder:
    """A builder of a model or a truss from a file's data, with values put in at some paths."""

    type: type[Model] | type[Truss]
    data: entries.Data

    def __call__(self, **values: Value) -> Model | Truss:
        data = copy.deepcopy(self.data)
        for path, value in values.items():
            paths.set_number(data, path, value)
        return self.type.from_dict(data)


def digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, default=repr).encode()).hexdigest()


class _SweepJob(NamedTuple):
    key: str
    outputs: Sequence[str]
    build: Callable[..., Model | Truss | WTruss]
    names: Sequence[str]

    def model(self, values: Sequence[Value]) -> Model:
        return as_model(self.build(**dict(zip(self.names, values, strict=True))))

    def __call__(self, values: Sequence[Value], traced: bool) -> list[Value]:
        model = self.model(values)
        readers = [paths.reader(model, path) for path in self.outputs]
        found = answers(model, list(dict.fromkeys(result for result, _ in readers)), traced)
        if traced:  # The single solver warns of a frame that moves farther than it is large.
            moves = (abs(u) for each in found.values() for node in model.nodes for u in each.displacement(node)[:2])
            lengths = [model.length(member) for member in model.members]
            trust(reduce(maximum, moves), sum(lengths))
            # It refuses a member that is too short for the frame's size, which is at most three times this reach.
            reach = reduce(maximum, (abs(x) for member in model.members for end in model.ends(member) for x in end))
            trust(3 * SAME_POINT * reach, reduce(minimum, lengths))
        return [read(found[result]) for result, read in readers]


def named_outputs(outputs: Sequence[str] | Mapping[str, str], place: str) -> Mapping[str, str]:
    """Return each output's path, by its name."""
    if not isinstance(outputs, Mapping):
        outputs = {path: path for path in ([outputs] if isinstance(outputs, str) else outputs)}
    if not outputs or not all(isinstance(path, str) for path in outputs.values()):
        raise InputError(f'{place}: give paths as text, with at least one output such as "load.displacements.ridge.y"')
    return outputs


def job_for(
    source: Model | Truss | WTruss | Callable[..., Model | Truss | WTruss], inputs: list[str], outputs: list[str]
) -> _SweepJob:
    if callable(source):
        # A function may have changed since the last call, so its programs are not kept for the next.
        return _SweepJob(secrets.token_hex(), outputs, source, inputs)
    # A WTruss has no file of its own, so its paths are those of its model.
    filed = cast("Model | Truss", source) if hasattr(source, "from_dict") else as_model(source)
    data = filed.to_dict()
    return _SweepJob(digest(data, inputs, outputs), outputs, VariantBuilder(type(filed), data), inputs)


def sweep(
    source: Model | Truss | WTruss | Callable[..., Model | Truss | WTruss],
    vary: Mapping[str, ArrayLike],
    outputs: Sequence[str] | Mapping[str, str],
    *,
    threads: int | None = None,
    progress: Callable[[int, int], None] | None = None,
    executor: AnyExecutor | None = None,
    store: PathLike | None = None,
) -> Sweep:
    """Solve a model for every set of values in `vary`, which broadcast as numpy's arrays do.

    `source` is a model or a truss, and the keys of `vary` are paths into its file, such as "nodes.ridge.y",
    "sections.chord.h", "loads.0.q" or "roof.snow [kN/m2]". Or it is a function that builds one, and they are its
    keywords.

    `outputs` are paths into the results, such as "snow.members.rafter.max.M", or a dict of them by a name of your own.

    `progress(done, total)` is called as work ends. `executor` is a `concurrent.futures` executor or a Dask client.
    `store` is a folder to stream the outputs to; the same call resumes from it after an interruption.
    """
    outputs = named_outputs(outputs, "sweep")
    if not all(isinstance(path, str) for path in entries.mapping(vary, "vary")):
        raise InputError('sweep: give paths as text, such as "nodes.ridge.y"')
    inputs = {name: numbers(values, f"vary {entries.shown(name)}") for name, values in vary.items()}
    shape = runner.batch_shape(inputs)
    wanted = list(outputs.values())
    job = job_for(source, list(inputs), wanted)

    identity = job.key
    if count := math.prod(shape):
        try:
            first = job.model([float(each.flat[0]) for each in inputs.values()])
        except TrussError as error:
            raise runner.at_index(error, 0, shape) from None
        for path in wanted:
            paths.reader(first, path)
        if callable(source) and store is not None:
            # A function is known only by what it builds, so a store is matched on frames from all over the batch.
            picks = sorted({i * (count - 1) // _FRAMES_MATCHED for i in range(_FRAMES_MATCHED + 1)})
            frames = ([float(runner.flat_slice(a, shape, i, i + 1)[0]) for a in inputs.values()] for i in picks)
            identity = digest([digest(job.model(values).to_dict()) for values in frames], list(inputs), wanted)
    arrays = list(inputs.values())
    found = runner.run(
        job, arrays, shape, threads=threads, progress=progress, executor=executor, store=store, identity=identity
    )
    return Sweep(list(outputs), found, inputs)
