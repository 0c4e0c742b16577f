"""Which displacements, slips and internal modes are unknowns, and what restrains each."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from trussfe.model.frame import Model
from trussfe.model.parts import RIGID, RIGID_JOINT, Joint, Law
from trussfe.solver.linear.arrays import SPRING, Frame
from trussfe.solver.nonlinear.fixed_ends import OWN
from trussfe.solver.nonlinear.laws import JointRestraints

Array = np.ndarray
_LENGTHS = [0, 1, 3, 4, 6, 7, 9, 10]
"""The places of a member's own unknowns that are displacements or slips along x and y."""


class Unknowns(NamedTuple):
    size: int
    places: Array
    """The place in z, by member and own unknown, or `size` for one that is always zero."""
    restraints: JointRestraints
    is_length: Array


class _Restraint(NamedTuple):
    """The restraint of an unknown that moves freely from `low` to `high`, and beyond them meets `stiffness`."""

    low: float
    high: float
    stiffness: float


_HELD = _Restraint(0.0, 0.0, RIGID)


def _at_nodes(model: Model, frame: Frame) -> list[_Restraint]:
    springs = frame.nodes[:, SPRING : SPRING + 3].ravel()
    rows = [_HELD] * len(springs)
    for i in frame.free:
        rows[i] = _Restraint(0.0, 0.0, springs[i])
    for node, support in model.supports.items():
        if support.lift_off:
            upwards = 3 * frame.node_index[node] + 1
            rows[upwards] = rows[upwards]._replace(high=np.inf)
    return rows


def _in_joint(joint: Joint, end: int, direction: int, play: float) -> _Restraint:
    """Restrain one direction. A law replaces the stiffness, and a contact opens, or a tie closes, without limit."""
    law = joint.laws[direction]
    released = joint.stiffness[direction] == 0 and not law
    gap = joint.clearance[direction] + (0.0 if released else play)
    opens = joint.contact and direction == 0
    closes = joint.tension_only and direction == 0
    # A positive slip closes the start's joint, and opens the end's.
    free_below, free_above = (opens, closes) if end == 0 else (closes, opens)
    return _Restraint(
        low=-np.inf if free_below else -gap,
        high=np.inf if free_above else gap,
        stiffness=0.0 if law else joint.stiffness[direction],
    )


def numbered(model: Model, frame: Frame, has_mode: Array, play: Array) -> Unknowns:
    """Number the unknowns. `has_mode` is by member and mode, and `play` adds clearance by member and direction."""
    rows = _at_nodes(model, frame)
    places = np.full((len(frame.ends), OWN + has_mode.shape[1]), -1)
    places[:, :6] = (3 * frame.ends[:, :, None] + np.arange(3)).reshape(-1, 6)

    laws = defaultdict[Law, list[int]](list)
    extra = play.reshape(-1, 2, 3).tolist()
    for m, member in enumerate(model.members.values()):
        for end, joint in enumerate(member.joints):
            if joint is RIGID_JOINT and not any(extra[m][end]):
                continue
            for direction, law in enumerate(joint.laws):
                restraint = _in_joint(joint, end, direction, extra[m][end][direction])
                if law:
                    laws[law].append(len(rows))
                if restraint != _HELD:
                    places[m, 6 + 3 * end + direction] = len(rows)
                    rows.append(restraint)

    modes = int(has_mode.sum())
    size = len(rows) + modes
    places[:, OWN:][has_mode] = np.arange(len(rows), size)
    places[places < 0] = size

    low, high, stiffness = np.concatenate([rows, np.zeros((modes, 3))]).T.copy()
    stop = stiffness == RIGID
    by_law = {law: np.array(own) for law, own in laws.items()}
    restraints = JointRestraints(low, high, stop, np.where(stop, 0.0, stiffness), by_law)

    is_length = np.zeros(size + 1, bool)
    is_length[places[:, _LENGTHS]] = True
    return Unknowns(size, places, restraints, is_length[:-1])
