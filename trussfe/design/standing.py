"""The structure as it stands in one combination: an open gap or contact, or a lifted support, restrains nothing."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from trussfe.errors import TrussError
from trussfe.model import editing
from trussfe.model.frame import Model
from trussfe.model.parts import Joint
from trussfe.solver import linear, mechanism
from trussfe.solver.arrays import pack_frame
from trussfe.solver.governing import pressure
from trussfe.solver.solution import Solution

BRACING_SHARE = 1 / 50
"""A restraint that only pushes can be relied on if it is pressed by this much of the frame's largest compression."""
_NO_FORCE = 1e-7


class Opening(NamedTuple):
    """One direction of a member's joint, or without an `end`, a support."""

    name: str
    end: int | None = None
    direction: int = 1


def _has_gap(joint: Joint, direction: int) -> bool:
    law = joint.laws[direction]
    starts_flat = law is not None and law.type == "multilinear" and law.values[1] == 0
    return starts_flat or joint.clearance[direction] > 0 or (joint.contact and direction == 0)


def _has_yielded(joint: Joint, direction: int, force: float) -> bool:
    law = joint.laws[direction]
    return law is not None and law.type == "multilinear" and force >= law.values[-1] * (1 - 1e-6)


def _joint_directions(model: Model) -> Iterator[tuple[Opening, Joint]]:
    for name, member in model.members.items():
        for end, joint in enumerate(member.joints):
            for direction in range(3) if joint.nonlinear else ():
                yield Opening(name, end, direction), joint


def possible_openings(model: Model) -> tuple[Opening, ...]:
    gaps = [opening for opening, joint in _joint_directions(model) if _has_gap(joint, opening.direction)]
    return *gaps, *(Opening(node) for node, support in model.supports.items() if support.lift_off)


def openings(model: Model, solution: Solution, row: int, bracing_share: float = 0.0) -> tuple[Opening, ...]:
    """Those of one result. With a `bracing_share`, a contact or a support that is pressed too lightly counts too."""
    frame = solution.frame
    forces = solution.combined(solution.at_members, row)[:, 0].reshape(-1, 2, 3)
    noise = _NO_FORCE * np.abs(forces[..., :2]).max()
    compression = np.maximum(forces[:, 0, 0], -forces[:, 1, 0]).max(initial=0.0)
    light = max(noise, bracing_share * compression)
    found = []
    for opening, joint in _joint_directions(model):
        name, end, direction = opening
        force = abs(float(forces[frame.member_index[name], end, direction]))
        least = light if joint.contact and direction == 0 else noise * (model.length(name) if direction == 2 else 1)
        if (_has_gap(joint, direction) and force <= least) or _has_yielded(joint, direction, force):
            found.append(opening)
    reactions = solution.combined(solution.at_nodes, row)[:, 1]
    for node, support in model.supports.items():
        if support.lift_off and pressure(support, reactions[frame.node_index[node]]) <= light:
            found.append(Opening(node))
    return tuple(found)


def _opened(model: Model, opened: Iterable[Opening], wholly: bool = True) -> Model:
    """A lifted support goes `wholly`, or only in its own y."""
    model = model.copy()
    for name, end, direction in opened:
        if end is None:
            x, _, rz = model.supports[name].stiffness
            sliding = model.supports[name]._replace(stiffness=(x, 0.0, rz), lift_off=False)
            editing.put_support(model, name, None if wholly else sliding)
            continue
        member = model.members[name]
        a, b, c = (0.0 if i == direction else k for i, k in enumerate(member.joints[end].stiffness))
        joint = Joint((a, b, c), member.joints[end].offset, member.joints[end].arm)
        editing.put_member(model, name, member._replace(end_joint=joint) if end else member._replace(start_joint=joint))
    return model


def _stands(model: Model) -> bool:
    try:
        frame = pack_frame(model)
        stiffness = linear.member_stiffness(frame)
        if linear.trusted_solver(frame, stiffness) is None:
            mechanism.refuse_mechanism(frame, stiffness.g, *mechanism.carried_forces(frame, stiffness.g))
    except TrussError:
        return False
    return True


def standing(model: Model, opened: tuple[Opening, ...]) -> Model:
    """With those released. One that would leave a mechanism closes as soon as that moves, so it stays."""
    if _stands(whole := _opened(model, opened)):
        return whole
    # A gap along a member matters most, so those come first.
    for opening in sorted(opened, key=lambda each: each.direction if each.end is not None else 0.5):
        tries = [_opened(model, [opening], wholly) for wholly in ((True, False) if opening.end is None else (True,))]
        model = next(filter(_stands, tries), model)
    return model
