"""Moment coefficients by bay, for a truss of any type."""

import copy
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

from numpy.typing import ArrayLike

from trussfe.errors import InputError, TrussError
from trussfe.methods.coefficients import PLACES, per_scale
from trussfe.model import entries, units
from trussfe.model.arithmetic import Value, maximum
from trussfe.solver.batch import paths, runner
from trussfe.solver.batch.frames import Answer, answers
from trussfe.solver.batch.labelled import Sweep, numbers
from trussfe.solver.batch.sweep import digest
from trussfe.solver.workers import AnyExecutor
from trussfe.trusses.framing import Framing, Segment
from trussfe.trusses.roof import Roof
from trussfe.trusses.truss import Truss, unloaded
from trussfe.trusses.w_truss import WTruss

_LOADS = ("q_top", "q_bottom")


def put_key(data: entries.Data, key: str, value: Value) -> None:
    """Set a key of `[truss]`, or a path such as "roof.snow [kN/m2]", in a truss file's data."""
    if other := {"pitch": "slope", "slope": "pitch"}.get(key):
        data["truss"].pop(other, None)
    paths.set_number(data, key if "." in key else f"truss.{key}", value)


class _Bay(NamedTuple):
    chord: str
    segments: list[Segment]
    start: Value
    """On plan. An outer bay starts over the support."""
    stop: Value


class BayMoments(NamedTuple):
    left: Value
    largest: Value
    right: Value


def _bays(framing: Framing) -> dict[str, _Bay]:
    spec = framing.spec
    found = {}
    for chord, segments in framing.segments.items():
        points = [spec.insets[0], *framing.layout.points[chord][1:-1], spec.span - spec.insets[1]]
        for number, (start, stop) in enumerate(pairwise(points), 1):
            name = f"{chord}_{number}"
            if not start < stop:
                raise InputError(f"truss: a support lies inside of the bay {name}; move that panel point inwards")
            within = [s for s in segments if s.bay == name and s.stop > start and s.start < stop]
            found[name] = _Bay(chord, within, start, stop)
    return found


def chord_moments(framing: Framing, answer: Answer) -> dict[str, BayMoments]:
    moments = {}
    for name, bay in _bays(framing).items():
        starts = [framing.along(s, bay.start) if bay.start > s.start else 0.0 for s in bay.segments]
        stops = [framing.along(s, bay.stop) if bay.stop < s.stop else answer.length(s.name) for s in bay.segments]
        peaks = (answer.peak(s.name, "M", 1.0, a, b) for s, a, b in zip(bay.segments, starts, stops, strict=True))
        left = answer.at(bay.segments[0].name, "M", starts[0])
        right = answer.at(bay.segments[-1].name, "M", stops[-1])
        moments[name] = BayMoments(left, reduce(maximum, peaks), right)
    return moments


class _Loaded(NamedTuple):
    framing: Framing
    loads: dict[str, Value]
    """By chord, per length on plan."""


class _BayJob(NamedTuple):
    key: str
    outputs: Sequence[str]
    data: entries.Data
    names: Sequence[str]

    def loaded(self, values: Sequence[Value]) -> _Loaded:
        data = copy.deepcopy(self.data)
        given = dict(zip(self.names, values, strict=True))
        for key in given.keys() - _LOADS:
            put_key(data, key, given[key])
        framing = unloaded(data)
        roof = Roof(framing, data.get("roof", {}))
        keys = {key.casefold() for key in data.get("roof", {})}
        own = roof.per_length(roof.keys.dead) * (1 + framing.spec.slopes[0] ** 2) ** 0.5 + roof.snow_loads()[0]
        top = given.get("q_top", own if keys & {"dead", "snow"} else WTruss.q_top)
        bottom = given.get("q_bottom", roof.per_length(roof.keys.ceiling) if "ceiling" in keys else WTruss.q_bottom)
        top = units.quantity(top, units.LINE_LOAD, "q_top")
        bottom = units.quantity(bottom, units.LINE_LOAD, "q_bottom")
        roof.on_slopes("load", "permanent", (-top, -top), projected=True)
        roof.on_ceiling("load", "permanent", bottom, projected=True)
        framing.model.add_combination("all", dict.fromkeys(framing.model.cases, 1.0))
        return _Loaded(framing, {"top": top, "bottom": bottom})

    def __call__(self, values: Sequence[Value], traced: bool) -> list[Value]:
        framing, loads = self.loaded(values)
        moments = chord_moments(framing, answers(framing.model, ["all"], traced)["all"])
        scales = {name: loads[bay.chord] * (bay.stop - bay.start) ** 2 for name, bay in _bays(framing).items()}
        return [per_scale(moment, scales[bay]) for bay in scales for moment in moments[bay]]


def bay_coefficients(
    truss: Truss,
    vary: Mapping[str, ArrayLike] | None = None,
    *,
    threads: int | None = None,
    progress: Callable[[int, int], None] | None = None,
    executor: AnyExecutor | None = None,
) -> Sweep:
    """k_mom = M / (q90 l²) as `top_1_left`, `top_1_max`, `top_1_right` and so on, on the batch kernel.

    The truss carries its slips, and uniform loads on plan: `q_top` (by default its roof's dead load and snow) and
    `q_bottom` (its ceiling), or Riberholt's where it has none. `vary` gives arrays for these two, for keys of
    `[truss]`, or for paths such as "roof.snow [kN/m2]".
    """
    if not isinstance(truss, Truss):
        raise InputError("truss: bays need a truss of a standard type; give a truss file, not a frame file")
    inputs = {name: numbers(values, f"vary {entries.shown(name)}") for name, values in (vary or {}).items()}
    shape = runner.batch_shape(inputs)
    job = _BayJob(digest("bays", truss.to_dict(), list(inputs)), [], truss.to_dict(), list(inputs))
    try:
        if all(shape):
            bays = _bays(job.loaded([float(each.flat[0]) for each in inputs.values()]).framing)
        else:
            bays = _bays(unloaded(job.data))
    except TrussError as error:
        raise runner.at_index(error, 0, shape) from None
    job = job._replace(outputs=[f"{bay}_{place}" for bay in bays for place in PLACES])
    values = runner.run(job, list(inputs.values()), shape, threads=threads, progress=progress, executor=executor)
    return Sweep(list(job.outputs), values, inputs)
