"""Riberholt's moment coefficients of a W-truss, from its frame (equations 3.1 and 3.3)."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from trussfe.disk import PathLike
from trussfe.errors import InputError
from trussfe.methods.hand import continuous
from trussfe.model.arithmetic import Value, where_positive
from trussfe.solver.batch import runner
from trussfe.solver.batch.frames import Answer, answers, polynomial_peak
from trussfe.solver.batch.labelled import Sweep
from trussfe.solver.parallel.workers import AnyExecutor
from trussfe.trusses.w_frame import WGeometry, w_model
from trussfe.trusses.w_truss import PARAMETERS, SLIPS, WTruss, geometry_of, values_of

PLACES = ("left", "max", "right")
COEFFICIENTS = tuple(f"bay{bay}_{place}" for bay in (1, 2, 3, 4) for place in PLACES)
CAVEAT = (
    "The bottom chord's coefficients depend on q_bottom, which the paper does not give: with slip A they change "
    "by up to 0.03 between 0.25 and 0.6 N/mm."
)
BAY_MEMBERS = ("top_1_left", "top_2_left", "bottom_3_left", "bottom_4")
"""The member of the lean frame that each bay lies in."""


def bay_starts(g: WGeometry) -> tuple[Value, ...]:
    """The distance along its member at which each bay starts."""
    return g.support_eccentricity * g.secant, 0.0, g.support_eccentricity, 0.0


def bay_moments(g: WGeometry, answer: Answer) -> list[Value]:
    """The twelve moments, in the order of `COEFFICIENTS`."""
    moments = []
    for member, start in zip(BAY_MEMBERS, bay_starts(g), strict=True):
        moments += [
            answer.at(member, "M", start + g.node_distance),
            answer.peak(member, "M", start=start),
            answer.at(member, "M", answer.length(member) - g.node_distance),
        ]
    return moments


def attic_beam(g: WGeometry) -> continuous.Beam:
    """The bottom chord as a beam of three bays, and the attic load on it."""
    _, _, outer, middle = g.plan_bays
    attic_load = continuous.Patch(1, g.q_attic, g.x1 - g.attic_left, g.x1 + g.attic_right)
    return continuous.Beam([outer, middle, outer], [attic_load])


def _less_attic(g: WGeometry, answer: Answer, factor: float) -> list[Value]:
    """The bottom chord's moments less those of a continuous beam under the attic load. What is left is a parabola."""
    bays, loads = attic_beam(g)
    over = [factor * moment for moment in continuous.support_moments(bays, loads)]
    moments = []
    for i, (member, start) in enumerate(zip(BAY_MEMBERS[2:], bay_starts(g)[2:], strict=True)):
        left = answer.at(member, "M", start) - over[i]
        right = answer.at(member, "M", answer.length(member)) - over[i + 1]
        # At the share t of the bay, M = left (1 - t) + right t + q l²/2 t (1 - t).
        free = 0.5 * g.bay_scales[2 + i]
        t = g.node_distance / bays[i]
        inside = [left * (1 - at) + right * at + free * at * (1 - at) for at in (t, 1 - t)]
        moments += [inside[0], polynomial_peak([left, right - left + free, -free]), inside[1]]
    return moments


def per_scale(moment: Value, scale: Value) -> Value:
    """A moment over q90 l², or NaN if that is zero."""
    if isinstance(scale, float):
        return moment / scale if scale else math.nan
    return moment * where_positive(abs(scale), 1 / scale, math.nan)


class _WJob(NamedTuple):
    """The batch job for the lean frame's twelve moments or coefficients. Zeros of the whole batch cost nothing."""

    as_coefficients: bool
    attic_factor: float | None
    outputs: Sequence[str]
    inputs: Sequence[str]
    zeros: Sequence[str]

    @property
    def key(self) -> str:
        """The job's identity, by which a user's store is resumed, so it must stay as it is."""
        return f"{'_coefficients' if self.as_coefficients else '_moments'}{self[1:]}"

    def __call__(self, values: Sequence[Value], traced: bool) -> Sequence[Value]:
        given = dict(zip(self.inputs, values, strict=True)) | dict.fromkeys(self.zeros, 0.0)
        slip = tuple(given.pop(name) for name in SLIPS)
        g = geometry_of(WTruss(slip=slip, **given))
        answer = answers(w_model(g, lean=True), ["load"], traced)["load"]
        moments = bay_moments(g, answer)
        if not self.as_coefficients:
            return moments
        if self.attic_factor is not None:
            moments[6:] = _less_attic(g, answer, self.attic_factor)
        return [per_scale(moment, g.bay_scales[i // 3]) for i, moment in enumerate(moments)]


def _solve(truss: WTruss, as_coefficients: bool, attic_factor: float | None, run: Callable[..., np.ndarray]) -> Sweep:
    if not isinstance(truss, WTruss):
        raise InputError("truss: it is not a WTruss; for any other truss or frame use bay_coefficients")
    zeros = [name for name, value in values_of(truss).items() if isinstance(value, float) and value == 0]
    inputs = {name: np.asarray(value) for name, value in values_of(truss).items() if name not in zeros}
    job = _WJob(as_coefficients, attic_factor, COEFFICIENTS, list(inputs), zeros)
    labels = {name: value for name in PARAMETERS if (value := getattr(truss, name)) is not None}
    if isinstance(truss.slip, tuple):
        labels.update(zip(SLIPS, labels.pop("slip"), strict=True))
    return Sweep(list(COEFFICIENTS), run(job, list(inputs.values()), truss.shape), labels)


def frame_moments(truss: WTruss) -> Sweep:
    """The frame's moments at the places of the twelve coefficients, in Nmm."""
    return _solve(truss, as_coefficients=False, attic_factor=None, run=runner.run)


def moment_coefficients(
    truss: WTruss,
    *,
    attic_factor: float | None = None,
    threads: int | None = None,
    progress: Callable[[int, int], None] | None = None,
    executor: AnyExecutor | None = None,
    store: PathLike | None = None,
) -> Sweep:
    """Compute k_mom = M / (q90 l²) (equation 3.1) in the left half of each truss, sagging positive.

    The keys are `bayN_left`, `bayN_max` and `bayN_right` for bays 1 and 2 of the top chord and 3 and 4 of the bottom
    chord. A coefficient whose load (`q_top` or `q_bottom`) is zero is NaN.

    M is the frame's whole moment. With an `attic_factor`, the attic load's moment in a continuous beam, its support
    moments times that factor, is taken off first (equation 3.3); 0.8 is the Swedish rule. The other options are those
    of `sweep`.
    """
    if attic_factor is not None and not 0 <= attic_factor <= 1:
        raise InputError(f"attic_factor: {attic_factor} is out of range; give 0 to 1, such as 0.8")
    run = partial(runner.run, threads=threads, progress=progress, executor=executor, store=store)
    return _solve(truss, as_coefficients=True, attic_factor=attic_factor, run=run)
