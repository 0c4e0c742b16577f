"""Each case or combination solved whole, in load steps."""

import math
from collections.abc import Collection
from typing import Any

import numpy as np

from trussfe.errors import ConvergenceError, UnstableError, located, warn
from trussfe.model.fasteners import nail_slip
from trussfe.model.frame import Model
from trussfe.solver import analysis
from trussfe.solver.arrays import Frame
from trussfe.solver.element import EA, EI
from trussfe.solver.nonlinear import recovery
from trussfe.solver.nonlinear.eigen import ILL_CONDITIONED
from trussfe.solver.nonlinear.imperfections import imperfections
from trussfe.solver.nonlinear.marks import marked
from trussfe.solver.nonlinear.newton import Equilibrium, Newton
from trussfe.solver.nonlinear.system import OWN, System
from trussfe.solver.solution import Solution

Array = np.ndarray
_FINEST_STEP = 5e-4
_SMOOTH_POINTS = 5
_CLEARLY_WORSE = 1.1
"""A bow against the loads eases some bays, so it is taken only if it raises the largest bending strain so much."""
_TAUT = 25.0
"""Past this L √(N/EI) in tension, bending gathers at a member's ends more sharply than its internal modes can show."""


def _closed_gaps(system: System, linear: Solution, row: int, lean: bool = False) -> Array:
    """A first guess: each gap closed the way that the linear result pushes it. With `lean`, the others close too."""
    low, high = system.restraints.low, system.restraints.high
    pushes = np.zeros(system.index.shape)
    pushes[:, 6:OWN] = linear.combined(linear.at_members, row)[:, 0]
    push = system.gathered(pushes)
    push[np.abs(push) <= 1e-9 * np.abs(pushes[:, [6, 7, 9, 10]]).max()] = 0.0
    edge = np.where(push > 0, high, np.where(push < 0, low, high if lean else 0.0))
    return np.where(np.isfinite(edge), edge, 0.0)


def _failure(newton: Newton, level: float) -> ConvergenceError:
    if newton.buckled:
        cause = f"the load is past the critical one: the frame buckles at load level {level:.3f}"
        mend = "stiffen or brace its compressed members, or see `trussfe buckle`"
    else:
        cause = f"no convergence beyond load level {level:.3f}, as no stable equilibrium was found there"
        mend = "look for a joint at the end of its curve, a contact in tension, or a support that lifts off"
        mend = "it is near its critical load: see `trussfe buckle`" if newton.smooth else mend
    error = ConvergenceError(f"{cause} ({level:.1%} of the load); {mend}")
    error.load_level = level
    return error


def _extrapolated(levels: list[float], path: list[Array], level: float) -> Array:
    """By Lagrange's polynomial."""
    weights = [math.prod((level - other) / (own - other) for other in levels if other != own) for own in levels]
    return np.array(weights) @ np.array(path)


def _follow_path(newton: Newton, start: Array, steps: int) -> tuple[Equilibrium, list[float], list[Array]]:
    """Raise the load in `steps`, halving one that fails."""
    restraints = newton.system.restraints
    held = restraints.stop & ((start <= restraints.low) | (start >= restraints.high))
    levels, path, size = [0.0], [start], 1 / steps
    while True:
        level = 1.0 if levels[-1] + size > 1 - 1e-9 else levels[-1] + size
        known = min(len(path), _SMOOTH_POINTS) if newton.smooth else 1 + (len(path) > 2)
        found = newton.solve(_extrapolated(levels[-known:], path[-known:], level), held, level)
        if found is None:
            size /= 2
            if size < min(_FINEST_STEP, 0.25 / steps):
                raise _failure(newton, levels[-1])
            continue
        levels.append(level)
        path.append(found.z)
        held = found.held
        if level == 1:
            return found, levels, [0 * start, *path[1:]]


def _review(system: System, newton: Newton, found: Equilibrium, name: str) -> None:
    if not newton.is_accurate(found):
        raise UnstableError(ILL_CONDITIONED)
    names, restraints = list(system.frame.member_index), system.restraints
    beyond = np.abs(found.z - np.clip(found.z, restraints.low, restraints.high))
    for law, own in restraints.laws.items():
        if law.type == "nail" and beyond[own].max() > nail_slip(law.values[1] / 3, *law.values) * (1 + 1e-6):
            member = names[(system.index == own[beyond[own].argmax()]).nonzero()[0][0]]
            warn(f'"{name}", member "{member}": its nails carry over a third of their capacity, where the CIB law ends')
    if found.geometry is not None:
        grid, slope = system.grid, found.geometry.slope
        taut = found.geometry.normal.max(axis=1) * (grid.lengths**2 / system.frame.members[:, EI])[grid.member]
        for m in np.unique(grid.member[(taut > _TAUT**2) & (np.ptp(slope, axis=1) > 1e-7)])[:5]:
            warn(f'"{name}", member "{names[m]}": it hangs like a cable, so its moments are rough; subdivide it')


def _worst(
    model: Model, system: System, linear: Solution, row: int, name: str, sway: float
) -> tuple[Any, list[float], list[Array]]:
    """The load column, levels and path with the imperfections that govern."""
    solved, members = list[Any](), system.frame.members[system.grid.member]
    loading, start = system.loading(linear.weights[row]), _closed_gaps(system, linear, row)
    for crooked in imperfections(model, system, linear, row, sway):
        newton = Newton(system, loading, crooked)
        try:
            found, *path = _follow_path(newton, start, model.analysis.steps)
        except ConvergenceError as error:
            if error.load_level or newton.smooth or not newton.buckled:
                raise
            # It may only be balancing in the middle of a gap that nothing pushes either way.
            found, *path = _follow_path(newton, _closed_gaps(system, linear, row, lean=True), model.analysis.steps)
        _review(system, newton, found, name)
        column = recovery.column(system, linear.weights[row], found)
        moments = np.abs(system.grid.values(column[2][:, 2:3])).max(axis=(1, 2))
        solved.append(((moments / np.sqrt(members[:, EA] * members[:, EI])).max(), column, *path))
    worst = max(solved, key=lambda each: each[0])
    return (worst if worst[0] > _CLEARLY_WORSE * solved[0][0] else solved[0])[1:]


def solve(
    model: Model, frame: Frame, results: dict[str, Any], optional: Collection[str], reversed_lean: Collection[str]
) -> tuple[list[str], Solution, list[Any]]:
    """The names solved, their solution, and the load path of each.

    An `optional` result that cannot stand is left out with a warning: wind without the roof's weight is no real state.
    In those of `reversed_lean`, the frame leans the other way.
    """
    model = marked(model) if model.analysis.order == 2 else model
    linear, loads = analysis.superposed(model, frame, list(results.values()))
    system = System(model, frame, loads, model.analysis.order == 2)
    cases = set(model.cases)
    names, columns, paths = [], [], []
    for row, name in enumerate(results):
        place = f'{"case" if name in cases else "combination"} "{name}"'
        sway = -model.analysis.sway if name in reversed_lean else model.analysis.sway
        try:
            with located(place):
                column, levels, path = _worst(model, system, linear, row, name, sway)
        except ConvergenceError as error:
            if name not in optional:
                raise
            warn(f"{place} has no result, as alone it stands only to load level {error.load_level:.3f}")
            continue
        names.append(name)
        columns.append(column)
        paths.append((np.array(levels), recovery.node_displacements(system, np.array(path))))
    return names, recovery.solution(system, columns), paths
