"""The section on equilibrium: the loads' resultant by statics alone, against that of the reactions."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike

from trussfe.model import parts
from trussfe.model.frame import Model
from trussfe.model.shown_units import KN, KNM
from trussfe.report.blocks import PageSection, by_columns, fixed
from trussfe.solver.results.result import CaseResult, Result, force_noise, solved_plan

_TOLERANCE = 1e-6
"""The greatest imbalance that is accepted, as a share of the largest reaction."""


def _resultant(point: ArrayLike, force: ArrayLike, moment: float) -> np.ndarray:
    x, y = np.asarray(point)
    fx, fy = np.asarray(force)
    return np.array([fx, fy, x * fy - y * fx + moment])


def _on_member(model: Model, load: parts.LineLoad | parts.MemberPointLoad) -> Iterator[np.ndarray]:
    start, end = np.array(model.ends(load.member))
    length = model.length(load.member)
    along = (end - start) / length
    cos, sin = along
    directions = {"x": (1, 0), "y": (0, 1), "axial": (cos, sin), "perpendicular": (-sin, cos)}
    direction = np.array(directions[load.direction])
    if isinstance(load, parts.MemberPointLoad):
        yield _resultant(start + load.at * along, load.force * direction, load.moment)
        return
    stop = length if load.stop is None else min(load.stop, length)
    loaded_length = stop - load.start
    projection = 1.0
    if load.projected:
        projection = abs(cos if load.direction == "y" else sin)
    for q, centroid in zip(load.q, (1 / 3, 2 / 3), strict=True):  # A trapezium is two triangles.
        force = q * projection * loaded_length / 2
        at = load.start + centroid * loaded_length
        yield _resultant(start + at * along, force * direction, 0.0)


def resultants(model: Model) -> dict[str, np.ndarray]:
    """The resultant of each case: its forces in x and y, and its moment about the origin."""
    by_case = {case: np.zeros(3) for case in model.cases}
    for load in model.loads:
        if isinstance(load, parts.NodeLoad):
            fx, fy, moment = load.force
            by_case[load.case] += _resultant(model.nodes[load.node], (fx, fy), moment)
        elif isinstance(load, parts.LineLoad | parts.MemberPointLoad):
            by_case[load.case] += sum(_on_member(model, load))
    return by_case


def _of_reactions(model: Model, case: CaseResult) -> np.ndarray:
    forces = (_resultant(model.nodes[node], (each.x, each.y), each.rz) for node, each in case.reactions.items())
    return sum(forces, np.zeros(3))


def _largest_reaction(case: CaseResult, lever_arm: float) -> float:
    """The largest reaction, with a floor, so that a case is never measured against its own round-off."""
    sizes = [max(abs(each.x), abs(each.y), abs(each.rz / lever_arm)) for each in case.reactions.values()]
    return max(sizes) + 1e7 * force_noise(case)


def listing(result: Result, names: Sequence[str]) -> PageSection:
    model = result.model
    plan = solved_plan(result)
    by_case = resultants(plan.model)
    names = list(dict.fromkeys(names))
    factored = ([factor * by_case[case] for case, factor in plan.factors[name].items()] for name in names)
    loads = np.transpose([sum(each, np.zeros(3)) for each in factored])
    reactions = np.transpose([_of_reactions(plan.model, result[name]) for name in names])
    lever_arm = max(abs(x) + abs(y) for x, y in model.nodes.values())
    largest = max(_largest_reaction(result[name], lever_arm) for name in names)
    off_x, off_y, off_moment = np.abs(loads + reactions).max(axis=1)
    second_order = model.analysis.order == 2
    imbalances = [off_x, off_y] if second_order else [off_x, off_y, off_moment / lever_arm]
    error = float(np.max(imbalances) / (largest or 1))

    columns = {"result": names}
    for row, (part, unit) in enumerate({"x": KN, "y": KN, "M": KNM}.items()):
        noise = 1e-9 * largest * unit.size
        columns[f"loads {part}"] = fixed(loads[row], unit.size, noise=noise)
        columns[f"reactions {part}"] = fixed(reactions[row], unit.size, noise=noise)
    outcome = "Equilibrium holds" if error < _TOLERANCE else "EQUILIBRIUM DOES NOT HOLD"
    verdict = f"{outcome}: the largest imbalance is {error:.0e} of the largest reaction."
    if second_order:
        verdict += " The moments differ by the loads times their displacements, as second-order theory has it."
    return PageSection("Equilibrium", [by_columns("Sums in kN, and moments about the origin in kNm", columns), verdict])
