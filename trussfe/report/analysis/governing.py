"""The results of an analysis that govern, and so are printed."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from trussfe.actions.families import EQUILIBRIUM, SERVICE, ULTIMATE
from trussfe.design.results import Check, cited_by
from trussfe.model.parts import NODE_DIRECTIONS
from trussfe.solver.results.case_result import largest_end_movement
from trussfe.solver.results.members import JointResult
from trussfe.solver.results.result import CaseResult, Result, leading_names, names_in_state, solved_model, solved_plan

_FEW_COMBINATIONS = 30
"""The number of combinations up to which all are printed. Beyond it, only those that govern something are."""


class WorstJoint(NamedTuple):
    """A joint in the combination that gives it the largest force."""

    node: str
    member: str
    combination: str
    joint: JointResult


def _force_squared(each: WorstJoint) -> float:
    return round(each.joint.force.axial**2 + each.joint.force.shear**2, 3)


def worst_joints(result: Result, names: Sequence[str]) -> Iterator[WorstJoint]:
    for member, ends in solved_model(result).members.items():
        solved = [(name, result[name].members[member]) for name in names]
        yield max((WorstJoint(ends.start, member, name, each.start_joint) for name, each in solved), key=_force_squared)
        yield max((WorstJoint(ends.end, member, name, each.end_joint) for name, each in solved), key=_force_squared)


def most_loaded(result: Result) -> CaseResult:
    """The result with the largest axial forces, summed over the members' ends."""

    def axial_forces(case: CaseResult) -> float:
        return abs(case.end_states[..., 0]).sum().round(3)

    return max((result[name] for name in leading_names(result)), key=axial_forces)


def most_deflected(result: Result) -> CaseResult:
    """The result that moves most: in service, if there are such combinations."""
    names = names_in_state(result, SERVICE) or names_in_state(result, ULTIMATE) or list(result)
    return max((result[name] for name in names), key=lambda case: float(largest_end_movement(case).round(9)))


def movement(result: Result) -> str:
    case = most_deflected(result)
    distances = np.hypot(*case.displacement_array[:, :2].T)
    node = list(solved_model(result).nodes)[int(distances.round(9).argmax())]
    return f'The node "{node}" moves {distances.max():.3g} mm in {case.name}, without creep.'


def _cited(result: Result, check: Check | None) -> Iterator[str]:
    model = solved_model(result)
    envelope = result.envelope()
    for member in model.members:
        for field in "NVM":
            yield envelope.min(member, field).case
            yield envelope.max(member, field).case
    for node in model.supports:
        for direction in NODE_DIRECTIONS:
            yield from (extreme.case for extreme in envelope.reaction(node, direction))
    yield most_loaded(result).name
    yield most_deflected(result).name
    yield from names_in_state(result, EQUILIBRIUM)
    yield from (joint.combination for joint in worst_joints(result, leading_names(result)))
    if check:
        yield from cited_by(check.items, check.joints, check.bracing, [check.spread] if check.spread else [])


def shown_names(result: Result, check: Check | None) -> list[str]:
    combinations = solved_plan(result).states
    if len(result) <= _FEW_COMBINATIONS or not combinations:
        return list(result)
    cited = set(_cited(result, check))
    return [name for name in result if name in cited or name not in combinations]
