"""Moment coefficients by bay, for a truss of any type."""

import copy
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from trussfe.errors import InputError, TrussError
from trussfe.methods.coefficients import PLACES, per_scale
from trussfe.model import entries, units
from trussfe.model.arithmetic import Value, maximum
from trussfe.solver.batch import paths, runner
from trussfe.solver.batch.frames import Answer, answers
from trussfe.solver.batch.labelled import Sweep, numbers
from trussfe.solver.batch.sweep import digest
from trussfe.trusses.framing import Framing, Segment
from trussfe.trusses.roof import Roof
from trussfe.trusses.truss import Truss, unloaded
from trussfe.trusses.w_truss import WTruss

_LOADS = ("q_top", "q_bottom")


def put_key(data: dict[str, Any], key: str, value: Value) -> None:
    """Set a key of `[truss]`, or a path such as "roof.snow [kN/m2]", in a truss file's data."""
    if other := {"pitch": "slope", "slope": "pitch"}.get(key):
        data["truss"].pop(other, None)
    paths.set_number(data, key if "." in key else f"truss.{key}", value)


def _bays(framing: Framing) -> dict[str, tuple[str, list[Segment], Value, Value]]:
    """Each bay's chord, members and ends on plan. An outer bay starts over the support."""
    spec, found = framing.spec, {}
    for chord, segments in framing.segments.items():
        points = framing.layout.points[chord]
        points = [spec.insets[0], *points[1:-1], spec.span - spec.insets[1]]
        for i in range(1, len(points)):
            if not points[i - 1] < points[i]:
                raise InputError(f"truss: a support lies inside of the bay {chord}_{i}; move that panel point inwards")
            bay, start, stop = f"{chord}_{i}", points[i - 1], points[i]
            found[bay] = chord, [s for s in segments if s.bay == bay and s.stop > start and s.start < stop], start, stop
    return found


def chord_moments(framing: Framing, answer: Answer) -> dict[str, tuple[Value, Value, Value]]:
    """Each bay's moment at its left end, its largest, and that at its right end."""
    moments = {}
    for bay, (_, segments, start, stop) in _bays(framing).items():
        starts = [framing.along(s, start) if start > s.start else 0.0 for s in segments]
        stops = [framing.along(s, stop) if stop < s.stop else answer.length(s.name) for s in segments]
        peaks = (answer.peak(s.name, "M", 1.0, a, b) for s, a, b in zip(segments, starts, stops, strict=True))
        left, right = answer.at(segments[0].name, "M", starts[0]), answer.at(segments[-1].name, "M", stops[-1])
        moments[bay] = left, reduce(maximum, peaks), right
    return moments


class _BayJob(NamedTuple):
    key: str
    outputs: Sequence[str]
    data: dict[str, Any]
    names: Sequence[str]

    def loaded(self, values: Sequence[Value]) -> tuple[Framing, dict[str, Value]]:
        data, given = copy.deepcopy(self.data), dict(zip(self.names, values, strict=True))
        for key in given.keys() - _LOADS:
            put_key(data, key, given[key])
        framing = unloaded(data)
        roof = Roof(framing, data.get("roof", {}))
        keys = {key.casefold() for key in data.get("roof", {})}
        own = roof.per_length(roof.keys.dead) * (1 + framing.spec.slopes[0] ** 2) ** 0.5 + roof.snow_loads()[0]
        top = given.get("q_top", own if keys & {"dead", "snow"} else WTruss.q_top)
        bottom = given.get("q_bottom", roof.per_length(roof.keys.ceiling) if "ceiling" in keys else WTruss.q_bottom)
        top, bottom = (units.quantity(q, units.LINE_LOAD, name) for q, name in zip((top, bottom), _LOADS, strict=True))
        roof.on_slopes("load", "permanent", (-top, -top), projected=True)
        roof.on_ceiling("load", "permanent", bottom, projected=True)
        framing.model.add_combination("all", dict.fromkeys(framing.model.cases, 1.0))
        return framing, {"top": top, "bottom": bottom}

    def __call__(self, values: Sequence[Value], traced: bool) -> list[Value]:
        framing, loads = self.loaded(values)
        moments = chord_moments(framing, answers(framing.model, ["all"], traced)["all"])
        scales = {bay: loads[chord] * (stop - start) ** 2 for bay, (chord, _, start, stop) in _bays(framing).items()}
        return [per_scale(moment, scales[bay]) for bay in scales for moment in moments[bay]]


def bay_coefficients(
    truss: Truss,
    vary: Mapping[str, ArrayLike] | None = None,
    *,
    threads: int | None = None,
    progress: Callable[[int, int], None] | None = None,
    executor: Any = None,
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
        bays = _bays(
            job.loaded([float(each.flat[0]) for each in inputs.values()])[0] if all(shape) else unloaded(job.data)
        )
    except TrussError as error:
        raise runner.at_index(error, 0, shape) from None
    job = job._replace(outputs=[f"{bay}_{place}" for bay in bays for place in PLACES])
    values = runner.run(job, list(inputs.values()), shape, threads=threads, progress=progress, executor=executor)
    return Sweep(list(job.outputs), values, inputs)
