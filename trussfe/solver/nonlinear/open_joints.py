"""The structure as it stands in one combination: an open gap, a slack tie or a lifted support restrains nothing."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from trussfe.errors import TrussError
from trussfe.model import editing
from trussfe.model.frame import Model
from trussfe.model.parts import ENDS, Joint, Slip
from trussfe.solver.linear import first_order
from trussfe.solver.linear.arrays import pack_frame
from trussfe.solver.results.solution import Solution
from trussfe.solver.search.governing import pressure

BRACING_SHARE = 1 / 50
"""The share of the frame's largest compression that a one-way restraint must carry to be relied on."""
_NO_FORCE = 1e-7
_AXIAL = 0
_ROTATION = 2
"""The place of the rotation among a joint's directions."""


class Opening(NamedTuple):
    """One direction of a member's joint, or without an `end`, a support."""

    name: str
    end: int | None = None
    direction: int = 1


class FlexibleJoint(NamedTuple):
    opening: Opening
    has_gap: bool
    one_way: bool
    capacity: float


def _has_gap(joint: Joint, direction: int) -> bool:
    law = joint.laws[direction]
    starts_flat = law is not None and law.type == "multilinear" and law.values[1] == 0
    return starts_flat or joint.clearance[direction] > 0 or (joint.one_way and direction == _AXIAL)


def _capacity(joint: Joint, direction: int) -> float:
    law = joint.laws[direction]
    if law is None:
        return math.inf
    return law.values[-1] if law.type == "multilinear" else law.values[1]


def joints_that_give(model: Model) -> list[FlexibleJoint]:
    """List the joints with a gap or a law. A following slip is a gap, but in a chord, whose load keeps it closed."""
    play = {
        Opening(load.member, ENDS.index(load.end), direction)
        for load in model.loads
        if isinstance(load, Slip) and load.follow and model.members[load.member].role not in ("top", "bottom")
        for direction, slip in enumerate(load.slip)
        if slip != 0
    }
    found = []
    for name, member in model.members.items():
        for end, joint in enumerate(member.joints):
            for direction in range(3) if joint.nonlinear or play else ():
                opening = Opening(name, end, direction)
                has_gap = opening in play or _has_gap(joint, direction)
                if has_gap or joint.laws[direction]:
                    one_way = joint.one_way and direction == _AXIAL
                    found.append(FlexibleJoint(opening, has_gap, one_way, _capacity(joint, direction)))
    return found


def possible_openings(model: Model) -> tuple[Opening, ...]:
    gaps = [each.opening for each in joints_that_give(model) if each.has_gap]
    return *gaps, *(Opening(node) for node, support in model.supports.items() if support.lift_off)


def openings(
    model: Model, giving: list[FlexibleJoint], solution: Solution, row: int, bracing_share: float = 0.0
) -> tuple[Opening, ...]:
    """Find what is open in one result. With a `bracing_share`, what is too lightly loaded or too weak counts too."""
    frame = solution.frame
    forces = solution.combined(solution.at_members, row)[:, 0].reshape(-1, 2, 3)
    noise = _NO_FORCE * np.abs(forces[..., :2]).max()
    compression = np.maximum(forces[:, 0, 0], -forces[:, 1, 0]).max(initial=0.0)
    light = max(noise, bracing_share * compression)
    found = []
    barely_loaded = []
    for opening, has_gap, one_way, capacity in giving:
        name, end, direction = opening
        force = abs(float(forces[frame.member_index[name], end, direction]))
        least = light if one_way else noise * (model.length(name) if direction == _ROTATION else 1)
        has_yielded = force >= capacity * (1 - 1e-6)
        too_weak = direction != _ROTATION and capacity < light
        if one_way and noise < force <= least:
            barely_loaded.append(opening)
        elif (has_gap and force <= least) or has_yielded or too_weak:
            found.append(opening)
    found += barely_loaded  # Last, so that if one of two crossed ties must stay, it is the one that is pulled.
    reactions = solution.combined(solution.at_nodes, row)[:, 1]
    for node, support in model.supports.items():
        if support.lift_off and pressure(support, reactions[frame.node_index[node]]) <= light:
            found.append(Opening(node))
    return tuple(found)


def _opened(model: Model, opened: Iterable[Opening], wholly: bool = True) -> Model:
    """Copy a model with the `opened` released. A lifted support goes `wholly`, or only in its own y."""
    model = model.copy()
    for name, end, direction in opened:
        if end is None:
            x, _, rz = model.supports[name].stiffness
            sliding = model.supports[name]._replace(stiffness=(x, 0.0, rz), lift_off=False)
            editing.put_support(model, name, None if wholly else sliding)
            continue
        member = model.members[name]
        axial, shear, rotation = (0.0 if i == direction else k for i, k in enumerate(member.joints[end].stiffness))
        joint = Joint((axial, shear, rotation), member.joints[end].offset, member.joints[end].arm)
        editing.put_member(model, name, member._replace(end_joint=joint) if end else member._replace(start_joint=joint))
    return model


def _stands(model: Model) -> bool:
    try:
        first_order.refuse_mechanism(pack_frame(model))
    except TrussError:
        return False
    return True


def _released_in_turn(model: Model, opened: Iterable[Opening]) -> tuple[Model, set[Opening]]:
    """Release in turn each opening that the frame can then stand without, and say which those are."""
    released = set()
    for opening in opened:
        tries = [_opened(model, [opening])]
        if opening.end is None:
            tries.append(_opened(model, [opening], wholly=False))
        if (looser := next(filter(_stands, tries), None)) is not None:
            model = looser
            released.add(opening)
    return model, released


def _is_play(model: Model, opening: Opening) -> bool:
    return opening.end is not None and not model.members[opening.name].joints[opening.end].one_way


def active_structures(model: Model, opened: tuple[Opening, ...]) -> Iterator[Model]:
    """Yield the structures with the `opened` joints and supports released.

    One that would leave a mechanism closes as soon as that moves, so it stays.

    Play can close in any of the joints that such a mechanism moves, so each is open in one of the structures.
    """
    if _stands(whole := _opened(model, opened)):
        yield whole
        return
    # A gap along a member matters most, so those come first.
    ordered = sorted(opened, key=lambda each: each.direction if each.end is not None else 0.5)
    structure, released = _released_in_turn(model, ordered)
    yield structure
    waiting = [each for each in ordered if each not in released and _is_play(model, each)]
    waiting = [each for each in waiting if _stands(_opened(model, [each]))]
    while waiting:
        structure, released = _released_in_turn(model, dict.fromkeys(waiting + ordered))
        yield structure
        waiting = [each for each in waiting[1:] if each not in released]


def active_structure(model: Model, opened: tuple[Opening, ...]) -> Model:
    """The first of `active_structures`."""
    return next(active_structures(model, opened))
