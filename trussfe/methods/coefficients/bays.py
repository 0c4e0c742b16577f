"""Moment coefficients by bay, for a truss of any type."""

import copy
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial, reduce
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from trussfe.errors import InputError, TrussError, warn
from trussfe.methods.calibration import effective_keys
from trussfe.methods.coefficients.w_truss import PLACES, per_scale
from trussfe.model import creep, entries, units
from trussfe.model.arithmetic import Value, maximum, minimum
from trussfe.model.frame_keys import AnalysisKeys
from trussfe.solver import analysis
from trussfe.solver.batch import paths, runner
from trussfe.solver.batch.frames import Answer, answers
from trussfe.solver.batch.labelled import Sweep, numbers
from trussfe.solver.batch.sweep import digest
from trussfe.solver.linear.arrays import pack_frame
from trussfe.solver.parallel.workers import AnyExecutor
from trussfe.trusses.framing import BaySegment, Framing
from trussfe.trusses.roof import Roof
from trussfe.trusses.truss import Truss, unloaded
from trussfe.trusses.w_truss import WTruss

LOADS = ("q_top", "q_bottom")
PLATES_LEFT_OUT = "plates, kser: the coefficients have the joints and slips of [truss], and not the plates' stiffness"


def put_key(data: entries.Data, key: str, value: Value | str) -> None:
    """Set a key of `[truss]`, or a path such as "roof.snow [kN/m2]", in a truss file's data."""
    if other := {"pitch": "slope", "slope": "pitch"}.get(key):
        data["truss"].pop(other, None)
    paths.set_number(data, key if "." in key else f"truss.{key}", value)


class ChordBay(NamedTuple):
    chord: str
    segments: list[BaySegment]
    start: Value
    """The bay's start on plan, in mm. An outer bay starts over the support."""
    stop: Value


def bays_of(framing: Framing) -> dict[str, ChordBay]:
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
            found[name] = ChordBay(chord, within, start, stop)
    return found


def _on_members(framing: Framing, answer: Answer, bay: ChordBay) -> Iterator[tuple[str, Value, Value]]:
    """Yield each member of a bay, with the lengths along it between which it lies in the bay."""
    for s in bay.segments:
        start = framing.along(s, bay.start) if bay.start > s.start else 0.0
        stop = framing.along(s, bay.stop) if bay.stop < s.stop else answer.length(s.name)
        yield s.name, start, stop


def end_moments(framing: Framing, answer: Answer, bay: ChordBay) -> list[Value]:
    """The moments at both ends of each member of a bay, from left to right."""
    return [answer.at(member, "M", x) for member, *ends in _on_members(framing, answer, bay) for x in ends]


def peak_in(framing: Framing, answer: Answer, bay: ChordBay, sign: float) -> Value:
    """A bay's greatest moment, or its least if `sign` is -1."""
    peaks = (answer.peak(member, "M", sign, start, stop) for member, start, stop in _on_members(framing, answer, bay))
    return reduce(maximum if sign > 0 else minimum, peaks)


def moments_in(framing: Framing, answer: Answer, bay: ChordBay) -> tuple[Value, Value, Value]:
    """The moments at a bay's left end, at its peak and at its right end."""
    left, *_, right = end_moments(framing, answer, bay)
    return left, peak_in(framing, answer, bay, 1.0), right


class Loaded(NamedTuple):
    framing: Framing
    loads: dict[str, Value]
    """The load on each chord, per length on plan."""
    dead: Value
    """The roofing's part of the top chord's load, per length of slope. It is zero if `q_top` is given."""
    theory: AnalysisKeys
    """The file's `[analysis]`, of which the frame takes only the shear deformation."""

    @property
    def is_linear(self) -> bool:
        """Whether the moments that `check` finds for several loads are the sum of those for each."""
        imperfect = self.theory.order == 2 or self.theory.bow or self.theory.sway
        model = self.framing.model
        # Beside metal, the timber's creep moves force, and each combination has its own creep.
        return not (imperfect or analysis.is_nonlinear(model) or creep.has_timber_and_metal(model))

    def fingerprint(self) -> list[object]:
        """Return all that the moments depend on, for comparing two trusses."""
        model = self.framing.model
        frame = pack_frame(model)
        joints = [(member.start_joint, member.end_joint) for member in model.members.values()]
        lifting = [support.lift_off for support in model.supports.values()]
        arrays = frame.points, frame.nodes, frame.ends, frame.members, frame.fixed
        return [*(each.tobytes() for each in arrays), joints, lifting, list(model.loads)]

    def answer(self, traced: bool) -> Answer:
        return answers(self.framing.model, ["all"], traced)["all"]


def loaded(file: entries.Data, given: Mapping[str, Value | str]) -> Loaded:
    """The frame of a truss file with some keys changed, under its slips and a uniform load on each chord."""
    data = copy.deepcopy(file)
    for key, value in given.items():
        if key not in LOADS:
            put_key(data, key, value)
    framing = unloaded(data)
    theory = AnalysisKeys.read(data.get("analysis", {}), "analysis")
    framing.model.set_analysis(shear_deformation=theory.shear_deformation)
    roof = Roof(framing, data.get("roof", {}))
    keys = {key.casefold() for key in data.get("roof", {})}
    dead = roof.per_length(roof.keys.dead)
    own = dead * (1 + framing.spec.slopes[0] ** 2) ** 0.5 + roof.snow_loads()[0]
    top = given.get("q_top", own if keys & {"dead", "snow"} else WTruss.q_top)
    bottom = given.get("q_bottom", roof.per_length(roof.keys.ceiling) if "ceiling" in keys else WTruss.q_bottom)
    q_top = units.quantity(top, units.LINE_LOAD, "q_top")
    q_bottom = units.quantity(bottom, units.LINE_LOAD, "q_bottom")
    roof.on_slopes("load", "permanent", (-q_top, -q_top), projected=True)
    roof.on_ceiling("load", "permanent", q_bottom, projected=True)
    framing.model.add_combination("all", dict.fromkeys(framing.model.cases, 1.0))
    return Loaded(framing, {"top": q_top, "bottom": q_bottom}, 0.0 if "q_top" in given else dead, theory)


class BayMeasure(NamedTuple):
    """A set of named values that is computed for each bay of a truss."""

    names: Sequence[str]
    of: Callable[[Loaded, bool], list[Value]]
    """The function that gives the values bay by bay, from a truss and whether the arithmetic is being recorded."""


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


def _coefficients(with_least: bool, truss: Loaded, traced: bool) -> list[Value]:
    answer = truss.answer(traced)
    found = []
    for bay in bays_of(truss.framing).values():
        scale = truss.loads[bay.chord] * (bay.stop - bay.start) ** 2
        least = [peak_in(truss.framing, answer, bay, -1.0)] if with_least else []
        found += [per_scale(moment, scale) for moment in (*moments_in(truss.framing, answer, bay), *least)]
    return found


def k_mom_measure(trusses: Sequence[Loaded]) -> BayMeasure:
    """Measure k_mom at each bay's places, with `min` if in any of `trusses` that need not lie at a bay's end."""
    lifted = any(load < 0 for truss in trusses for load in truss.loads.values())
    propped = any(truss.framing.spec.extra_supports or any(truss.framing.spec.wedge) for truss in trusses)
    with_least = lifted or propped
    return BayMeasure((*PLACES, "min") if with_least else PLACES, partial(_coefficients, with_least))


def file_of(truss: Truss) -> entries.Data:
    if not isinstance(truss, Truss):
        raise InputError("truss: bays need a truss of a standard type; give a truss file, not a frame file")
    return truss.to_dict()


def has_plate_springs(truss: Truss) -> bool:
    return analysis.has_plate_springs(truss.model())


def _inputs(vary: Mapping[str, ArrayLike] | None) -> dict[str, np.ndarray]:
    return {name: numbers(values, f"vary {entries.shown(name)}") for name, values in (vary or {}).items()}


def check_keys(data: entries.Data, vary: Mapping[str, ArrayLike] | None) -> None:
    """Refuse a key of `vary` that is unknown, or that has no effect on the frame."""
    inputs = _inputs(vary)
    for key in inputs:
        effective_keys.check_path(key)
    if all(each.size for each in inputs.values()):
        ends = {key: [float(each.min()), float(each.max())] for key, each in inputs.items()}
        effective_keys.check_effects(ends, lambda given: loaded(data, given).fingerprint())


def _extremes(data: entries.Data, vary: Mapping[str, ArrayLike] | None) -> Iterator[Loaded]:
    """The trusses of a batch in which a key is least or greatest. One that cannot be built is refused later."""
    inputs = _inputs(vary)
    shape = runner.batch_shape(inputs)
    if not all(shape):
        return
    whole = {key: np.broadcast_to(each, shape) for key, each in inputs.items()}
    found = [(0,) * len(shape)]
    for each in inputs.values():
        own_shape = (1,) * (len(shape) - each.ndim) + each.shape
        found += [tuple(map(int, np.unravel_index(flat, own_shape))) for flat in (each.argmin(), each.argmax())]
    for index in dict.fromkeys(found):
        with suppress(TrussError):
            yield loaded(data, {key: float(each[index]) for key, each in whole.items()})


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
    inputs = _inputs(vary)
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
    """Compute k_mom = M / (q90 l²) as `top_1_left`, `top_1_max`, `top_1_right` and so on, on the batch kernel.

    The truss carries its slips, and uniform loads on plan: `q_top` (by default its roof's dead load and snow) and
    `q_bottom` (its ceiling), or Riberholt's where it has none. `vary` gives arrays for these two, for keys of
    `[truss]`, or for paths such as "roof.snow [kN/m2]". Under uplift, or with a wedge or an extra support, there
    is also each bay's least moment, as `top_1_min`.
    """
    data = file_of(truss)
    check_keys(data, vary)
    if has_plate_springs(truss):
        warn(f"{PLATES_LEFT_OUT}; for the moments with that, use check or report")
    return by_bay(k_mom_measure(list(_extremes(data, vary))), data, vary, threads, progress, executor)
