"""From a model to its result, by the analysis that the model calls for."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np

from trussfe.errors import InputError, warn
from trussfe.model import checks, entries
from trussfe.model.frame import Model, as_model
from trussfe.model.parts import HINGE, RIGID_JOINT
from trussfe.solver import linear
from trussfe.solver.arrays import Frame, Loads, pack_frame, pack_loads, size_of
from trussfe.solver.element import DX, DY
from trussfe.solver.pieces import integrate
from trussfe.solver.result import Result
from trussfe.solver.solution import Solution

Factors = Mapping[str, Any]
SAME_POINT = 1e-9
"""Points nearer than this fraction of the frame's size count as one."""


def is_nonlinear(model: Model) -> bool:
    """Whether results cannot be superposed."""
    if model._analysis.order == 2 or any(support.lift_off for support in model._supports.values()):
        return True
    joints = model._members.column("start_joint") + model._members.column("end_joint")
    return any(joint.nonlinear for joint in joints if joint is not RIGID_JOINT and joint is not HINGE)


def result_factors(model: Model, names: Iterable[str] | None = None) -> dict[str, Factors]:
    """The factors by case of the results called `names`: by default every case and combination."""
    every: dict[str, Factors] = {case: {case: 1.0} for case in model.cases}
    every.update(model._combinations)
    if names is None:
        return every
    names = [names] if isinstance(names, str) else names
    chosen = [entries.reference(name, every, "results", "case or combination") for name in names]
    if not chosen:
        raise InputError("results: none is asked for; name at least one case or combination")
    return {name: every[name] for name in chosen}


def superposed(model: Model, frame: Frame, results: list[Factors]) -> tuple[Solution, Loads]:
    """The linear solution, with a column for each case."""
    cases = {case: column for column, case in enumerate(model.cases)}
    loads = pack_loads(model, frame, [{case: 1.0} for case in cases])
    columns = linear.solve_frame(frame, loads)
    weights = np.zeros((len(results), len(cases)))
    for row, factors in enumerate(results):
        for case, factor in factors.items():
            weights[row, cases[case]] = factor
    weights = linear.with_followers(weights, results, loads, columns)
    pieces = partial(integrate, frame.members, loads.kinds, loads.values, columns.at_members)
    return Solution(frame, columns.at_nodes, columns.at_members, weights, pieces), loads


def checked_frame(model: Model) -> tuple[Frame, float]:
    """The model's arrays and its size, after the checks that depend on that size."""
    frame = pack_frame(model)
    size, lengths = size_of(frame), np.hypot(frame.members[:, DX], frame.members[:, DY])
    if lengths.min() < SAME_POINT * size:
        name = list(frame.member_index)[lengths.argmin()]
        raise InputError(f'member "{name}": it has zero length for a frame this large; merge its two nodes')
    for name, section in model._sections.items():
        if section.h is not None and section.h > size:
            warn(f'section "{name}": it is {section.h:g} deep, and the whole frame {size:g} across; check the units')
    checks.warn_of_coincident_nodes(model, frame.points, SAME_POINT * size)
    return frame, size


def _review(solution: Solution, size: float) -> None:
    """Refuse numbers that overflowed, and warn of displacements that no theory here covers."""
    frame = solution.frame
    if not np.isfinite(solution.at_members.sum()):
        raise InputError("model: its numbers are too far apart to compute with; check the units of its sizes and loads")
    moves = np.abs(solution.at_nodes[:, :, 0, :2])
    if moves.max() > size:
        node = list(frame.node_index)[moves.max(axis=(0, 2)).argmax()]
        warn(
            f'node "{node}" moves {moves.max():.3g}, farther than the frame is large, so small-displacement theory '
            "does not hold; check the units, and whether the frame is nearly a mechanism"
        )


def solve(model: Any, names: Iterable[str] | None = None) -> Result:
    """Solve a model or a truss for the cases and combinations called `names`, by default all of them.

    Raises `InputError` for a faulty model, and `UnstableError` for a mechanism or a load that it cannot carry.
    """
    model = as_model(model)
    frame, size = checked_frame(model)
    results = result_factors(model, names)
    solved, paths = list(results), None
    if is_nonlinear(model):
        from trussfe.solver.nonlinear import stepping

        parts = {case for factors in model.combinations.values() for case in factors}
        solved, solution, paths = stepping.solve(model, frame, results, parts if names is None else (), ())
    else:
        solution, _ = superposed(model, frame, list(results.values()))
    _review(solution, size)
    return Result(model, solved, solution, paths)
