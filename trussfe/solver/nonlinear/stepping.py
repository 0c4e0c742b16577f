"""The solution of each case or combination whole, in load steps."""

import math
from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from trussfe.errors import ConvergenceError, UnstableError, located, warn
from trussfe.model.fasteners import nail_slip
from trussfe.model.frame import Model
from trussfe.model.parts import ENDS, JOINT_DIRECTIONS
from trussfe.solver.element.beam import EA, EI
from trussfe.solver.element.span import FIELDS
from trussfe.solver.linear.arrays import Frame
from trussfe.solver.linear.load_arrays import COLUMN, FIRST, KIND, SECOND, STRAIN
from trussfe.solver.linear.superposition import Factors, Superposition
from trussfe.solver.nonlinear import recovery
from trussfe.solver.nonlinear.eigen import ILL_CONDITIONED
from trussfe.solver.nonlinear.fixed_ends import OWN
from trussfe.solver.nonlinear.imperfections import imperfections
from trussfe.solver.nonlinear.laws import last_slip
from trussfe.solver.nonlinear.marks import marked
from trussfe.solver.nonlinear.newton import Equilibrium, Newton
from trussfe.solver.nonlinear.play import Play
from trussfe.solver.nonlinear.system import Imperfection, System
from trussfe.solver.plan import Plan
from trussfe.solver.results.solution import FORCES, Analysed, LoadSteps, Overload, Solution, worst_overloads

Array = np.ndarray
_FINEST_STEP = 5e-4
_SMOOTH_POINTS = 5
_CLEARLY_WORSE = 1.1
"""The factor by which a bow against the loads, which eases some bays, must raise the largest bending strain."""
_TAUT = 25.0
"""The L √(N/EI) in tension past which bending gathers at a member's ends too sharply for its internal modes."""
_HOLDING_DOWN = (1e-6, 1e-5, 1e-4, 1e-3, 1e-2)
"""Shares of the largest joint force, tried in turn to keep a frame that carries no load on its lifting supports."""


class EquilibriumPath(NamedTuple):
    """One result with one set of imperfections: its final state, and the unknowns at each load level."""

    newton: Newton
    found: Equilibrium
    levels: list[float]
    states: list[Array]
    column: recovery.LoadColumn


def _closed_gaps(system: System, linear: Solution, row: int) -> Array:
    """A first guess: each gap closed the way that the linear result pushes it."""
    low, high = system.restraints.low, system.restraints.high
    pushes = np.zeros(system.index.shape)
    pushes[:, 6:OWN] = linear.combined(linear.at_members, row)[:, 0]
    push = system.gathered(pushes)
    push[np.abs(push) <= 1e-9 * np.abs(pushes[:, [6, 7, 9, 10]]).max()] = 0.0
    edge = np.where(push > 0, high, np.where(push < 0, low, 0.0))
    return np.where(np.isfinite(edge), edge, 0.0)


def _failure(newton: Newton, level: float) -> ConvergenceError:
    if newton.buckled:
        cause = f"the load is past the critical one: the frame buckles at load level {level:.3f}"
        mend = "stiffen or brace its compressed members, or see `trussfe buckle`"
    else:
        cause = f"no convergence beyond load level {level:.3f}, as no stable equilibrium was found there"
        mend = (
            "look for a joint at the end of its curve, a contact in tension, a slack tie, or a support that lifts off"
        )
        mend = "it is near its critical load: see `trussfe buckle`" if newton.smooth else mend
    error = ConvergenceError(f"{cause} ({level:.1%} of the load); {mend}")
    error.load_level = level
    return error


def _extrapolated(levels: list[float], path: list[Array], level: float) -> Array:
    """Extrapolate the unknowns to a load level by Lagrange's polynomial."""
    weights = [math.prod((level - other) / (own - other) for other in levels if other != own) for own in levels]
    return np.array(weights) @ np.array(path)


def _follow_path(newton: Newton, start: Array, steps: int) -> tuple[Equilibrium, list[float], list[Array]]:
    """Raise the load in `steps`, halving one that fails. After three that succeed, the step doubles again."""
    restraints = newton.system.restraints
    held = restraints.stop & ((start <= restraints.low) | (start >= restraints.high))
    levels = [0.0]
    path = [start]
    size = 1 / steps
    successes = 0
    while True:
        level = 1.0 if levels[-1] + size > 1 - 1e-9 else levels[-1] + size
        known = min(len(path), _SMOOTH_POINTS) if newton.smooth else 1 + (len(path) > 2)
        guess = _extrapolated(levels[-known:], path[-known:], level)
        closed = held
        # Gaps closed by a wrong guess lock in forces that might buckle the frame, so first-order theory sorts them out.
        unsure = len(path) == 1 and newton.system.second_order and start.any()
        if unsure and (first := newton.solve(guess, held, level, first_order=True)):
            guess, closed = first.z, first.held
        found = newton.solve(guess, closed, level)
        if found is None:
            successes = 0
            size /= 2
            if size < min(_FINEST_STEP, 0.25 / steps):
                raise _failure(newton, levels[-1])
            continue
        levels.append(level)
        path.append(found.z)
        held = found.held
        successes += 1
        if successes % 3 == 0 and not newton.smooth:
            size = min(2 * size, 1 / steps)
        if level == 1:
            return found, levels, [0 * start, *path[1:]]


def _check_accuracy(newton: Newton, found: Equilibrium, name: str) -> None:
    system = newton.system
    if not newton.is_accurate(found):
        raise UnstableError(ILL_CONDITIONED)
    names = list(system.frame.member_index)
    restraints = system.restraints
    beyond = np.abs(restraints.beyond_gaps(found.z))
    for law, own in restraints.laws.items():
        if law.type == "nail" and beyond[own].max() > nail_slip(law.values[1] / 3, *law.values) * (1 + 1e-6):
            member = names[(system.index == own[beyond[own].argmax()]).nonzero()[0][0]]
            warn(f'"{name}", member "{member}": its nails carry over a third of their capacity, where the CIB law ends')
    if found.geometry is not None:
        grid = system.grid
        slope = found.geometry.slope
        taut = found.geometry.normal.max(axis=1) * (grid.lengths**2 / system.frame.members[:, EI])[grid.member]
        for m in np.unique(grid.member[(taut > _TAUT**2) & (np.ptp(slope, axis=1) > 1e-7)])[:5]:
            warn(f'"{name}", member "{names[m]}": it hangs like a cable, so its moments are rough; subdivide it')


def _overloads(path: EquilibriumPath, name: str) -> Iterator[Overload]:
    system = path.newton.system
    restraints = system.restraints
    members = list(system.frame.member_index)
    slips = np.abs(restraints.beyond_gaps(path.found.z))
    for law, own in restraints.laws.items():
        last = last_slip(law)
        for unknown in own[slips[own] > last * (1 + 1e-6)]:
            member, place = np.argwhere(system.index == unknown)[0].tolist()
            end, direction = divmod(place - 6, 3)  # The slips follow the six displacements of the nodes.
            yield Overload(members[member], end, direction, name, float(slips[unknown]), last)


def _warn_of_overloads(paths: list[LoadSteps]) -> None:
    for each in worst_overloads(paths):
        direction = JOINT_DIRECTIONS[each.direction]
        unit = "rad" if direction == "rotation" else "mm"
        warn(
            f'"{each.result}", member "{each.member}": its {ENDS[each.end]} joint is past its capacity, as it slips '
            f"{each.slip:.3g} {unit} and its {direction} law ends at {each.last_slip:.3g} {unit}; strengthen the joint"
        )


def _holding_down(system: System, linear: Solution, row: int, weights: Array) -> list[Array]:
    """The forces to try on the lifting supports, if a result has only slips, strains and settlements.

    Such a frame presses on no support. Second-order theory balances its moments only nearly, and the least pull would
    lift it away.
    """
    loads = system.loads
    lifting = np.isinf(system.restraints.high)
    lifting[3 * len(system.frame.nodes) :] = False
    is_force = loads.kinds[:, KIND] != STRAIN
    on_members = (weights[loads.kinds[:, COLUMN], None] * loads.values[:, [FIRST, SECOND]])[is_force]
    if not lifting.any() or on_members.any() or np.tensordot(weights, loads.nodal, 1).any():
        return []
    largest = np.abs(linear.combined(linear.at_members, row)[:, 0, [0, 1, 3, 4]]).max()
    return [share * largest * lifting for share in _HOLDING_DOWN]


def _path(
    system: System, linear: Solution, row: int, weights: Array, imperfection: Imperfection, steps: int
) -> EquilibriumPath:
    loading = system.loading(weights)
    failures: list[ConvergenceError] = []
    for holding in (0.0, *_holding_down(system, linear, row, weights)):
        newton = Newton(system, loading._replace(on_unknowns=loading.on_unknowns - holding), imperfection)
        try:
            found, levels, states = _follow_path(newton, _closed_gaps(system, linear, row), steps)
        except ConvergenceError as error:
            failures.append(error)
            continue
        column = recovery.column(system, weights, found._replace(residual=found.residual - holding))
        return EquilibriumPath(newton, found, levels, states, column)
    raise failures[0]


def _bending_strain(path: EquilibriumPath) -> float:
    system = path.newton.system
    members = system.frame.members
    extremes = recovery.solution(system, [path.column]).extremes(0, FORCES)
    moments = np.abs(extremes[:, FIELDS.index("M"), ::2]).max(axis=1)
    return float((moments / np.sqrt(members[:, EA] * members[:, EI])).max())


def _worst(paths: list[EquilibriumPath]) -> EquilibriumPath:
    """The path whose imperfections govern. Of two that are as bad, the earlier."""
    if len(paths) == 1:
        return paths[0]
    strains = np.array([_bending_strain(path) for path in paths])
    if strains.max() <= _CLEARLY_WORSE * strains[0]:
        return paths[0]
    return paths[(strains >= (1 - 1e-6) * strains.max()).argmax()]


def _paths(
    model: Model, systems: Callable[[bytes], System], linear: Solution, row: int, factors: Factors, sway: float
) -> list[EquilibriumPath]:
    """Follow a load path for each set of imperfections.

    Slips that follow the force are first prescribed as in the linear result, which is quick. If the forces then
    contradict them, they become clearances.
    """
    system = systems(b"")
    steps = model.analysis.steps
    play = Play(system, linear, row, factors)
    paths = []
    for imperfection in imperfections(model, system, linear, row, sway):
        try:
            path = _path(system, linear, row, linear.weights[row], imperfection, steps)
        except ConvergenceError:
            if not play.acts:
                raise
            path = None
        if path is None or (play.acts and not play.is_taken_up(path.column.at_members[:, 0])):
            path = _path(systems(play.clearances.tobytes()), linear, row, play.weights, imperfection, steps)
        paths.append(path)
    return paths


def solve(plan: Plan, frame: Frame) -> Analysed:
    """Return the names solved, their solution, and the load path of each.

    An optional result that cannot stand is left out with a warning: wind without the roof's weight is no real state.
    """
    model = marked(plan.model) if plan.model.analysis.order == 2 else plan.model
    superposition = Superposition(model, frame)
    linear = superposition.solution(list(plan.factors.values()))

    @cache
    def systems(play: bytes) -> System:
        clearances = np.frombuffer(play).reshape(-1, 6) if play else None
        return System(model, frame, superposition.loads, model.analysis.order == 2, clearances)

    cases = set(model.cases)
    names = []
    columns = []
    paths = []
    for row, (name, factors) in enumerate(plan.factors.items()):
        place = f'{"case" if name in cases else "combination"} "{name}"'
        sway = -model.analysis.sway if name in plan.reversed_lean else model.analysis.sway
        try:
            with located(place):
                tried = _paths(model, systems, linear, row, factors, sway)
                for path in tried:
                    _check_accuracy(path.newton, path.found, name)
        except ConvergenceError as error:
            if name not in plan.optional:
                raise
            warn(f"{place} has no result, as alone it stands only to load level {error.load_level:.3f}")
            continue
        worst = _worst(tried)
        names.append(name)
        columns.append(worst.column)
        displacements = recovery.node_displacements(systems(b""), np.array(worst.states))
        overloads = [each for path in tried for each in _overloads(path, name)]
        paths.append(LoadSteps(np.array(worst.levels), displacements, overloads))
    _warn_of_overloads(paths)
    return Analysed(names, recovery.solution(systems(b""), columns), paths)
