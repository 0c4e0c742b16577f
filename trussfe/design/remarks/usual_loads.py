"""The tests of whether a model has each of a roof's usual loads, as far as can be seen."""

from collections import defaultdict
from collections.abc import Iterator

from trussfe.actions.snow import DRIFT_CASES
from trussfe.design.problem import DesignProblem
from trussfe.model.bays import Bay, nodes_of
from trussfe.model.frame import Model
from trussfe.model.parts import LineLoad, NodeLoad
from trussfe.model.timber import weight_per_length

_NEAR_THE_WEIGHT = 0.95, 1.5
"""A line load within these multiples of a member's weight is taken to be that weight."""


def member_weights(problem: DesignProblem) -> dict[str, float]:
    model = problem.model
    timber = (name for name, member in model.members.items() if member.role != "fictitious")
    return {
        name: weight_per_length(model.material_of(name), model.sections[model.members[name].section]) for name in timber
    }


def has_own_weight(problem: DesignProblem) -> bool:
    """Whether a permanent case is the timber's weight on each member, or is named for it and is as heavy."""
    model = problem.model
    weights = member_weights(problem)
    low, high = _NEAR_THE_WEIGHT
    matched: dict[str, set[str]] = defaultdict(set)
    totals: dict[str, float] = defaultdict(float)
    for load in model.loads:
        if model.case_kinds[load.case].kind != "permanent":
            continue
        if isinstance(load, NodeLoad):
            totals[load.case] -= load.force[1]
        elif isinstance(load, LineLoad) and load.direction == "y" and load.member in weights:
            q = -0.5 * (load.q[0] + load.q[1])
            totals[load.case] += q * ((load.stop or model.length(load.member)) - load.start)
            if low <= q / weights[load.member] <= high:
                matched[load.case].add(load.member)
    needed = low * sum(weight * model.length(name) for name, weight in weights.items())
    named = (case for case in totals if "weight" in case.casefold() or "self" in case.casefold())
    return any(totals[case] >= needed for case in named) or any(len(each) == len(weights) for each in matched.values())


def has_floor_load(model: Model) -> bool:
    lines = (load for load in model.loads if isinstance(load, LineLoad) and any(load.q))
    kinds = {model.case_kinds[load.case].kind for load in lines if model.members[load.member].role == "bottom"}
    return not kinds.isdisjoint(("imposed", "storage"))


def collars(problem: DesignProblem) -> Iterator[Bay]:
    """The level bays that join the top chords, above a bottom chord."""
    members = problem.model.members
    on_top = nodes_of(problem.model, "top")
    on_bottom = nodes_of(problem.model, "bottom")
    for bay in problem.bays:
        name = bay.members[0][0]
        joins_tops = {bay.nodes[0], bay.nodes[-1]} <= on_top - on_bottom
        if on_bottom and joins_tops and members[name].role != "top" and abs(problem.direction(name)[1]) < 0.01:
            yield bay


def has_room(problem: DesignProblem) -> bool:
    """Whether the frame is an attic truss."""
    return any(collars(problem))


def absent_loads(problem: DesignProblem) -> Iterator[str]:
    model = problem.model
    kinds = {case.kind for case in model.case_kinds.values()}
    roles = {member.role for member in model.members.values()}
    if not has_own_weight(problem):
        yield "the timber's self-weight"
    permanent = {name for name, case in model.case_kinds.items() if case.kind == "permanent"} - {"self_weight"}
    lines = (load for load in model.loads if isinstance(load, LineLoad) and load.case in permanent and any(load.q))
    covered = {model.members[load.member].role for load in lines}
    if "top" in roles - covered:
        yield "the roofing's weight"
    if "bottom" in roles - covered:
        yield "a ceiling"
    if "bottom" in roles and not has_floor_load(model):
        yield "the imposed load on the attic's floor" if has_room(problem) else "storage on the ceiling"
    if "snow" not in kinds:
        yield "snow"
    elif not any("drift" in case.casefold() for case in model.cases if case not in DRIFT_CASES.values()):
        by_annex = any(case in model.cases for case in DRIFT_CASES.values())
        yield "snow drift against walls" + (" and in valleys" if by_annex else ", in valleys and by the national annex")
    if "wind" not in kinds:
        yield "wind"
    if "roof" not in kinds:
        yield "people on the roof"
