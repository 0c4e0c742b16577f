"""The cases of people who stand under the roof, where the weather does not keep them away."""

from trussfe.model.frame import Model
from trussfe.model.parts import LineLoad, Load, MemberPointLoad, NodeLoad


def under_the_roof(model: Model) -> set[str]:
    """The members other than the top chord. Where no member is a top chord, one without a role may be the roof."""
    roles = {name: member.role for name, member in model.members.items()}
    outside = {"top"} if "top" in roles.values() else {None}
    return {name for name, role in roles.items() if role not in outside}


def stands_on(model: Model, load: Load, members: set[str]) -> bool:
    """Whether the load is a force on one of these members, or on a node at which no other member ends."""
    if isinstance(load, NodeLoad):
        return all(name in members for name, each in model.members.items() if load.node in (each.start, each.end))
    return isinstance(load, LineLoad | MemberPointLoad) and load.member in members


def cases_in_loft(model: Model) -> list[str]:
    """The cases of kind roof that have a load under the roof."""
    people = [name for name, case in model.case_kinds.items() if case.kind == "roof" and not case.on_roof]
    if not people:
        return []
    inside = under_the_roof(model)
    found = {load.case for load in model.loads if load.case in people and stands_on(model, load, inside)}
    return [name for name in people if name in found]
