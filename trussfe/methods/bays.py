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

LOADS = ("q_top", "q_bottom")


def put_key(data: entries.Data, key: str, value: Value | str) -> None:
    """Set a key of `[truss]`, or a path such as "roof.snow [kN/m2]", in a truss file's data."""
    if other := {"pitch": "slope", "slope": "pitch"}.get(key):
        data["truss"].pop(other, None)
    paths.set_number(data, key if "." in key else f"truss.{key}", value)


class Bay(NamedTuple):
    chord: str
    segments: list[Segment]
    start: Value
    """On plan. An outer bay starts over the support."""
    stop: Value


class BayMoments(NamedTuple):
    left: Value
    largest: Value
    right: Value


def bays_of(framing: Framing) -> dict[str, Bay]:
    left, right = framing.layout.supports
    found = {}
    for chord, segments in framing.segments.items():
        points = framing.layout.points[chord]
        if chord == "top" or left.chord == "bottom":  # A raised tie or a collar ends short of the supports.
            points = [left.x, *points[1:-1], right.x]
        for number, (start, stop) in enumerate(pairwise(points), 1):
            name = f"{chord}_{number}"
            if not start < stop:
                raise InputError(f"truss: a support lies inside of the bay {name}; move that panel point inwards")
            within = [s for s in segments if s.bay == name and s.stop > start and s.start < stop]
            found[name] = Bay(chord, within, start, stop)
    return found


def moments_in(framing: Framing, answer: Answer, bay: Bay) -> BayMoments:
    starts = [framing.along(s, bay.start) if bay.start > s.start else 0.0 for s in bay.segments]
    stops = [framing.along(s, bay.stop) if bay.stop < s.stop else answer.length(s.name) for s in bay.segments]
    peaks = (answer.peak(s.name, "M", 1.0, a, b) for s, a, b in zip(bay.segments, starts, stops, strict=True))
    left = answer.at(bay.segments[0].name, "M", starts[0])
    right = answer.at(bay.segments[-1].name, "M", stops[-1])
    return BayMoments(left, reduce(maximum, peaks), right)


def chord_moments(framing: Framing, answer: Answer) -> dict[str, BayMoments]:
    return {name: moments_in(framing, answer, bay) for name, bay in bays_of(framing).items()}


class Loaded(NamedTuple):
    framing: Framing
    loads: dict[str, Value]
    """By chord, per length on plan."""

    def answer(self, traced: bool) -> Answer:
        return answers(self.framing.model, ["all"], traced)["all"]


def loaded(file: entries.Data, given: Mapping[str, Value | str]) -> Loaded:
    """The frame of a truss file with some keys changed, under its slips and a uniform load on each chord."""
    data = copy.deepcopy(file)
    for key, value in given.items():
        if key not in LOADS:
            put_key(data, key, value)
    framing = unloaded(data)
    roof = Roof(framing, data.get("roof", {}))
    keys = {key.casefold() for key in data.get("roof", {})}
    own = roof.per_length(roof.keys.dead) * (1 + framing.spec.slopes[0] ** 2) ** 0.5 + roof.snow_loads()[0]
    top = given.get("q_top", own if keys & {"dead", "snow"} else WTruss.q_top)
    bottom = given.get("q_bottom", roof.per_length(roof.keys.ceiling) if "ceiling" in keys else WTruss.q_bottom)
    q_top = units.quantity(top, units.LINE_LOAD, "q_top")
    q_bottom = units.quantity(bottom, units.LINE_LOAD, "q_bottom")
    roof.on_slopes("load", "permanent", (-q_top, -q_top), projected=True)
    roof.on_ceiling("load", "permanent", q_bottom, projected=True)
    framing.model.add_combination("all", dict.fromkeys(framing.model.cases, 1.0))
    return Loaded(framing, {"top": q_top, "bottom": q_bottom})


class BayMeasure(NamedTuple):
    """What is found for each bay of a truss."""

    names: Sequence[str]
    of: Callable[[Loaded, bool], list[Value]]
    """The values, bay by bay. Its second argument is whether the arithmetic is being recorded."""


class _BayJob(NamedTuple):
    key: str
    outputs: Sequence[str]
    data: entries.Data
    names: Sequence[str]
    measure: BayMeasure
    on_single: Callable[[], None] | None

    def __call__(self, values: Sequence[Value], traced: bool) -> list[Value]:
        if self.on_single and not traced:
            self.on_single()
        return self.measure.of(loaded(self.data, dict(zip(self.names, values, strict=True))), traced)


def _coefficients(truss: Loaded, traced: bool) -> list[Value]:
    answer = truss.answer(traced)
    found = []
    for bay in bays_of(truss.framing).values():
        scale = truss.loads[bay.chord] * (bay.stop - bay.start) ** 2
        found += [per_scale(moment, scale) for moment in moments_in(truss.framing, answer, bay)]
    return found


K_MOM = BayMeasure(PLACES, _coefficients)


def file_of(truss: Truss) -> entries.Data:
    if not isinstance(truss, Truss):
        raise InputError("truss: bays need a truss of a standard type; give a truss file, not a frame file")
    return truss.to_dict()


def by_bay(
    measure: BayMeasure,
    data: entries.Data,
    vary: Mapping[str, ArrayLike] | None,
    threads: int | None = None,
    progress: Callable[[int, int], None] | None = None,
    executor: AnyExecutor | None = None,
    on_single: Callable[[], None] | None = None,
) -> Sweep:
    """A measure of a batch of trusses. An output's name is its bay's and then the measure's, as in `top_1_max`.

    `on_single` is called for each truss that the batch kernel cannot solve.
    """
    inputs = {name: numbers(values, f"vary {entries.shown(name)}") for name, values in (vary or {}).items()}
    shape = runner.batch_shape(inputs)
    first = {name: float(each.flat[0]) for name, each in inputs.items()} if all(shape) else {}
    try:
        bays = bays_of(loaded(data, first).framing)
    except TrussError as error:
        raise runner.at_index(error, 0, shape) from None
    outputs = [f"{bay}_{name}" for bay in bays for name in measure.names]
    job = _BayJob(digest("bays", data, list(inputs), outputs), outputs, data, list(inputs), measure, on_single)
    values = runner.run(job, list(inputs.values()), shape, threads=threads, progress=progress, executor=executor)
    return Sweep(outputs, values, inputs)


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
    return by_bay(K_MOM, file_of(truss), vary, threads, progress, executor)
