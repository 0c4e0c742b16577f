"""The analysis of one frame: linear, non-linear, with springs or after creep, as its model calls for."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import reduce
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from trussfe.compiler.kernels import light_kernel
from trussfe.errors import InputError, warn
from trussfe.model import editing
from trussfe.model.frame import Model, as_model
from trussfe.solver.anchorages import without_links
from trussfe.solver.diagnostics.geometry import geometry_warnings
from trussfe.solver.diagnostics.shape_change import change_of_shape, shape_warning
from trussfe.solver.linear.arrays import Frame, extent, pack_frame
from trussfe.solver.linear.load_arrays import LoadArrays
from trussfe.solver.linear.superposition import Factors, Superposition
from trussfe.solver.linear.superposition import is_nonlinear as is_nonlinear
from trussfe.solver.plan import Plan, plan_of
from trussfe.solver.results.result import Result
from trussfe.solver.results.solution import Analysed, Solution, joined

if TYPE_CHECKING:
    from trussfe import Truss, WTruss

SAME_POINT = 1e-9
"""Points nearer than this fraction of the frame's size count as one."""


class Checked(NamedTuple):
    frame: Frame
    size: float


def superposed(model: Model, frame: Frame, results: Sequence[Factors]) -> tuple[Solution, LoadArrays]:
    """The linear solution, with a column for each case."""
    linear = Superposition(model, frame)
    return linear.solution(results), linear.loads


def has_plate_springs(model: Model) -> bool:
    """Whether the design check takes the joints' stiffness from the nail plates that it chooses."""
    return any(key.casefold() == "kser" and value is not None for key, value in editing.stored_plates(model).items())


def checked_frame(model: Model, with_plates: bool = False) -> Checked:
    """The model's arrays and its size, after the checks that depend on that size.

    `with_plates` says that the caller adds the plates' springs.
    """
    if has_plate_springs(model) and not with_plates:
        warn(
            "plates, kser: this analysis has the file's own joints and slips, and not the plates' stiffness; "
            "for the forces and deflections with that, use check or report"
        )
    frame = pack_frame(model)
    size, least_length, shortest = extent(frame.points, frame.members)
    if least_length < SAME_POINT * size:
        name = list(frame.member_index)[shortest]
        raise InputError(f'member "{name}": it has zero length for a frame this large; merge its two nodes')
    for name, section in model.sections.items():
        if section.h is not None and section.h > size:
            warn(f'section "{name}": it is {section.h:g} deep, and the whole frame {size:g} across; check the units')
    for doubt in geometry_warnings(frame):
        warn(doubt)
    return Checked(frame, size)


@light_kernel(lambda at_nodes: at_nodes.size // 4)
def _farthest_move(at_nodes: np.ndarray) -> tuple[float, int]:
    """Find the largest movement along x or y in any load column, and the node that makes it."""
    farthest = 0.0
    node = 0
    for n in range(at_nodes.shape[1]):
        for c in range(len(at_nodes)):
            move = max(abs(at_nodes[c, n, 0, 0]), abs(at_nodes[c, n, 0, 1]))
            if move > farthest:
                farthest = move
                node = n
    return farthest, node


def review(solution: Solution, size: float) -> None:
    """Refuse numbers that overflowed, and warn of displacements that no theory here covers."""
    frame = solution.frame
    if not math.isfinite(solution.at_members.sum()):
        raise InputError("model: its numbers are too far apart to compute with; check the units of its sizes and loads")
    farthest, n = _farthest_move(solution.at_nodes)
    if farthest > size:
        node = list(frame.node_index)[n]
        warn(
            f'node "{node}" moves {farthest:.3g}, farther than the frame is large, so small-displacement theory '
            "does not hold; check the units, and whether the frame is nearly a mechanism"
        )


def _warn_of_shape(plan: Plan, names: list[str], solution: Solution) -> None:
    changes = zip(names, change_of_shape(solution, plan.model), strict=True)
    mattering = [(change.ratio, name, change) for name, change in changes if change and change.ratio > 1]
    if mattering:
        _, name, change = max(mattering)
        warn(f'"{name}": {shape_warning(change)}')


def _solve_each_stiffness(plan: Plan) -> Analysed:
    """Solve once for each stiffness that the results have, and give them in the plan's order."""
    parts = [solve_plan(each, pack_frame(each.model)) for each in plan.by_stiffness()]
    if plan.anchorages:
        parts = [without_links(plan.model, part) for part in parts]
    names, solution, paths = reduce(joined, parts)
    row_of = {name: row for row, name in enumerate(names)}
    rows = [row_of[name] for name in plan.factors if name in row_of]
    return Analysed([names[row] for row in rows], solution.rows(rows), paths and [paths[row] for row in rows])


def solve_plan(plan: Plan, frame: Frame, linear: Superposition | None = None) -> Analysed:
    """Solve for a plan's results, by the analysis that its model calls for. Every analysis of one frame starts here.

    `frame` has the model's arrays, and `linear` is its solution for each load case, if the caller has that already.
    """
    if plan.k_def or plan.anchorages:
        return _solve_each_stiffness(plan)
    if not is_nonlinear(plan.model):
        solution = (linear or Superposition(plan.model, frame)).solution(list(plan.factors.values()))
        return Analysed(list(plan.factors), solution, None)
    from trussfe.solver.nonlinear import stepping

    return stepping.solve(plan, frame)


def solve(model: Model | Truss | WTruss, names: Iterable[str] | None = None) -> Result:
    """Solve a model or a truss for the cases and combinations called `names`, by default all of them.

    Raises `InputError` for a faulty model, and `UnstableError` for a mechanism or a load that it cannot carry.
    """
    model = as_model(model)
    frame, size = checked_frame(model)
    plan = plan_of(model, names)
    solved, solution, paths = solve_plan(plan, frame)
    review(solution, size)
    _warn_of_shape(plan, solved, solution)
    return Result(model, solved, solution, paths, plan, open_ended=names is None)
