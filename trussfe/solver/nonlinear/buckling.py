"""Linear buckling: factors, modes and effective lengths."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import compress
from types import MappingProxyType
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from trussfe.errors import warn
from trussfe.model import entries
from trussfe.model.entries import Data
from trussfe.model.frame import Model, as_model
from trussfe.solver import analysis
from trussfe.solver.element.beam import EI
from trussfe.solver.linear.arrays import pack_frame
from trussfe.solver.linear.superposition import Factors
from trussfe.solver.nonlinear import eigen, open_joints, recovery
from trussfe.solver.nonlinear.marks import marked
from trussfe.solver.nonlinear.newton import Equilibrium
from trussfe.solver.nonlinear.system import GeometricState, System
from trussfe.solver.plan import Plan, plan_of
from trussfe.solver.results.case_result import CaseResult
from trussfe.solver.results.named import Named
from trussfe.solver.results.solution import FORCES, Solution

if TYPE_CHECKING:
    from trussfe import Truss, WTruss

_TAUT = 15
"""The L √(N/EI) in tension up to which a member's plain internal modes suffice."""


class Buckling(NamedTuple):
    """How one case or combination buckles in the plane. Without compression, all three are empty."""

    factors: tuple[float, ...]
    """The buckling factors on all the loads, ascending."""
    modes: tuple[CaseResult, ...]
    """Shapes whose largest deflection is about 1."""
    effective_lengths: Mapping[str, float]
    """The length π √(EI / λ N) of each compressed member, for the first factor λ and its largest compression N."""

    def to_dict(self) -> Data:
        modes = [{node: moved._asdict() for node, moved in mode.displacements.items()} for mode in self.modes]
        return {"factors": list(self.factors), "effective_lengths": dict(self.effective_lengths), "modes": modes}

    def __reduce__(self) -> tuple[Callable[..., Buckling], tuple[object, ...]]:
        """Pickle the lengths as a dictionary, since a read-only view of one cannot be pickled."""
        return _read_only, (self.factors, self.modes, dict(self.effective_lengths))


def _read_only(factors: tuple[float, ...], modes: tuple[CaseResult, ...], lengths: dict[str, float]) -> Buckling:
    return Buckling(factors, modes, MappingProxyType(lengths))


def _shapes(
    model: Model, name: str, system: System, state: GeometricState, modes: eigen.Modes
) -> tuple[CaseResult, ...]:
    unloaded = system.loading(np.zeros(len(system.loads.slips)))
    columns = []
    for factor, z in zip(*modes, strict=True):
        moved = system.geometry(system.own(z), unloaded, 0.0)
        normal = factor * state.normal
        arms = factor * state.arm_stiffness
        geometry = GeometricState(normal, moved.slope, system.beam_forces(normal, moved.slope), arms, moved.arm_turns)
        column = recovery.column(system, unloaded.weights, Equilibrium(z, system.restraints.stop, 0 * z, geometry))
        columns.append(recovery.of_unit_size(system, column))
    shapes = recovery.solution(system, columns)
    return tuple(
        CaseResult(f"{name}, mode {i + 1}", model, shapes, i, buckling_factor=factor)
        for i, factor in enumerate(modes.factors.tolist())
    )


def _buckling(model: Model, name: str, system: System, linear: Solution, row: int, count: int) -> Buckling:
    state = eigen.linear_geometry(system, linear, row)
    modes = eigen.lowest_modes(system, state, count)
    if not len(modes.factors):
        return _read_only((), (), {})
    critical = modes.factors[0] * eigen.largest_compressions(system, linear.rows([row]), [state])[0]
    members = zip(model.members, system.frame.members[:, EI], critical, strict=True)
    lengths = {member: math.pi * math.sqrt(bending / N_cr) for member, bending, N_cr in members if N_cr > 0}
    return _read_only(tuple(modes.factors.tolist()), _shapes(model, name, system, state, modes), lengths)


def _structures(plan: Plan) -> Iterator[tuple[Model, list[str]]]:
    """Yield each way that the frame stands once its slack ties are released, with the results in which it does."""
    members = plan.model.members
    ties = [
        each
        for each in open_joints.joints_that_give(plan.model)
        if each.one_way and members[each.opening.name].joints[each.opening.end or 0].tension_only
    ]
    if not ties:
        yield plan.model, list(plan.factors)
        return
    first_order = plan.model.copy()
    first_order.set_analysis(order=1, bow=0.0, sway=0.0)
    solved, solution, _ = analysis.solve_plan(plan._replace(model=first_order), pack_frame(first_order))
    names_of: dict[tuple[open_joints.Opening, ...], list[str]] = {}
    for row, name in enumerate(solved):
        opened = open_joints.openings(first_order, ties, solution, row)
        names_of.setdefault(tuple(each for each in opened if each.end is not None), []).append(name)
    for slack, names in names_of.items():
        yield open_joints.active_structure(plan.model, slack), names


def _of_structure(model: Model, structure: Model, results: Mapping[str, Factors], count: int) -> list[Buckling]:
    taut: set[str] = set()
    for _ in range(2):  # Which members a mode pulls taut shows only once its factor is known.
        refined = marked(structure, 1 if count <= 3 else count, taut)
        frame = analysis.checked_frame(refined).frame
        linear, loads = analysis.superposed(refined, frame, list(results.values()))
        system = System(refined, frame, loads, second_order=True)
        found = [_buckling(model, name, system, linear, row, count) for row, name in enumerate(results)]
        tensions = [linear.extremes(row, FORCES)[:, 0, 0] for row in range(len(found))]
        pulls = np.max([max(each.factors, default=0) * N for each, N in zip(found, tensions, strict=True)], axis=0)
        taut = set(compress(model.members, pulls * system.grid.lengths**2 > _TAUT**2 * frame.members[:, EI]))
        if not taut:
            break
    return found


def _is_linearised(model: Model) -> bool:
    joints = (joint._replace(tension_only=False) for member in model.members.values() for joint in member.joints)
    return any(joint.nonlinear for joint in joints) or any(each.lift_off for each in model.supports.values())


def buckle(
    model: Model | Truss | WTruss, names: Iterable[str] | None = None, *, modes: int = 3
) -> Mapping[str, Buckling]:
    """The lowest `modes` of each case and combination called `names`, by default all, from their first-order forces."""
    model = as_model(model).copy()
    count = entries.count(modes, "modes", 1, 20)
    plan = plan_of(model, names)
    by_name: dict[str, Buckling] = {}
    for structure, own in _structures(plan):
        results = {name: plan.factors[name] for name in own}
        by_name |= zip(own, _of_structure(model, structure, results, count), strict=True)
    if _is_linearised(model):
        warn("buckling takes gaps, contacts and lifting supports as closed, and curves as linear; check with order = 2")
    order = [name for name in plan.factors if name in by_name]
    return Named({name: i for i, name in enumerate(order)}, "case or combination", lambda i: by_name[order[i]])
