"""Whether a frame's change of shape matters beyond the theory that solved it, as when a shallow arch flattens.

The measure is the share by which a compressive force grows when equilibrium is taken on the deflected frame. In a
shallow two-bar frame it is the deflection over the rise. This file clears ordinary frames cheaply, and
`nonlinear.flattening` works the share out for the rest.
"""

from typing import NamedTuple

import numpy as np

from trussfe.compiler.kernels import light_kernel
from trussfe.model.frame import Model
from trussfe.solver.element.beam import DX, DY, JOINT, OFFSET
from trussfe.solver.linear.arrays import COS, SIN, larger_side
from trussfe.solver.results.solution import Solution

Array = np.ndarray
LIMITS = {1: 0.08, 2: 0.16}
"""The growth allowed, by the order of the theory. A two-bar frame's forces are then understated by 10 % and by 3 %, and
it snaps through at 0.19 and at 0.26."""
_SLIGHT = 0.04
"""The share of its angle of thrust that a member must turn by for the growth to reach a limit."""
_IN_LINE = 1e-7


class ShapeChange(NamedTuple):
    """How far one result is from where its theory ends. It matters if `ratio` is over 1."""

    ratio: float
    member: str
    values: dict[str, float]
    """The member's compression `N`, its growth `ΔN` on the deflected frame, and the `limit` on their ratio."""
    expression: str = "ΔN / (limit · N)"


@light_kernel(lambda points, nodes, ends, members: 30 * len(ends))
def _least_angles(points: Array, nodes: Array, ends: Array, members: Array) -> Array:
    """The least angle that a thrust along each member can make with what it bears on.

    That is its least angle, other than none, to a neighbour, to the global axes or to a support's. A member that is
    more than a hinged bar can also thrust across a step, as high as the shortest member or arm.
    """
    step = np.inf
    along = np.zeros((len(ends), 2))
    has_arm = np.zeros(len(ends))
    # The member ends at each node form a chain: `latest` is its head, counted from 1, and `earlier` its links.
    latest = np.zeros(len(nodes), np.int64)
    earlier = np.zeros(2 * len(ends), np.int64)
    for m in range(len(ends)):
        length = (members[m, DX] ** 2 + members[m, DY] ** 2) ** 0.5
        along[m, 0] = members[m, DX] / length
        along[m, 1] = members[m, DY] / length
        step = min(step, length)
        for end in range(2):
            arm = (members[m, OFFSET + 2 * end] ** 2 + members[m, OFFSET + 2 * end + 1] ** 2) ** 0.5
            if arm > 0:
                has_arm[m] = 1.0
                step = min(step, arm)
            earlier[2 * m + end] = latest[ends[m, end]]
            latest[ends[m, end]] = 2 * m + end + 1
    across_step = 2 * step / larger_side(points)

    angles = np.zeros(len(ends))
    for m in range(len(ends)):
        cos, sin = along[m, 0], along[m, 1]
        is_bar = members[m, JOINT + 2] < 0 and members[m, JOINT + 5] < 0 and has_arm[m] == 0
        least = 1.0 if is_bar else min(1.0, across_step)
        for end in range(2):
            node = nodes[ends[m, end]]
            for sine in (cos, sin, cos * node[COS] + sin * node[SIN], sin * node[COS] - cos * node[SIN]):
                if abs(sine) > _IN_LINE:
                    least = min(least, abs(sine))
            link = latest[ends[m, end]]
            while link:
                other = (link - 1) // 2
                sine = sin * along[other, 0] - cos * along[other, 1]
                if abs(sine) > _IN_LINE:
                    least = min(least, abs(sine))
                link = earlier[link - 1]
        angles[m] = least
    return angles


@light_kernel(lambda angles, ends, members, at_nodes, at_members, weights: 3 * len(ends) * weights.size)
def _suspect_rows(
    angles: Array, ends: Array, members: Array, at_nodes: Array, at_members: Array, weights: Array
) -> tuple[Array, int]:
    """The rows in which a compressed member turns by more than slightly, and how many they are.

    Three things show that a member's thrust is steep enough for its turn: the geometry, its shear over its compression,
    and its shortening over its turn.
    """
    rows = np.zeros(len(weights), np.int64)
    count = 0
    for row in range(len(weights)):
        for m in range(len(ends)):
            start_push = end_push = start_shear = end_shear = x = y = 0.0
            for c in range(weights.shape[1]):
                weight = weights[row, c]
                if weight != 0:
                    start_push += weight * at_members[c, m, 0, 0]
                    start_shear += weight * at_members[c, m, 0, 1]
                    end_push -= weight * at_members[c, m, 0, 3]
                    end_shear += weight * at_members[c, m, 0, 4]
                    x += weight * (at_nodes[c, ends[m, 1], 0, 0] - at_nodes[c, ends[m, 0], 0, 0])
                    y += weight * (at_nodes[c, ends[m, 1], 0, 1] - at_nodes[c, ends[m, 0], 0, 1])
            dx, dy = members[m, DX], members[m, DY]
            turn = abs(y * dx - x * dy) / (dx * dx + dy * dy)
            shortening = -(x * dx + y * dy) / (dx * dx + dy * dy)
            if (
                turn > _SLIGHT * angles[m]
                and turn * turn > _SLIGHT * shortening
                and turn * max(start_push, end_push) > _SLIGHT * min(abs(start_shear), abs(end_shear))
            ):
                rows[count] = row
                count += 1
                break
    return rows, count


def change_of_shape(solution: Solution, model: Model) -> list[ShapeChange | None]:
    """The change of shape in each row of the solution's weights, or None where it is far from mattering."""
    frame = solution.frame
    angles = _least_angles(frame.points, frame.nodes, frame.ends, frame.members)
    rows, count = _suspect_rows(
        angles, frame.ends, frame.members, solution.at_nodes, solution.at_members, solution.weights
    )
    changes: list[ShapeChange | None] = [None] * len(rows)
    if not count:
        return changes
    from trussfe.solver.nonlinear.flattening import growths

    names = list(frame.member_index)
    limit = LIMITS[model.analysis.order]
    for row, growth in zip(rows[:count].tolist(), growths(solution, model, rows[:count]), strict=True):
        if growth.share > 0:
            values = {"N": growth.compression, "ΔN": growth.share * growth.compression, "limit": limit}
            changes[row] = ShapeChange(growth.share / limit, names[growth.member], values)
    return changes


def shape_warning(change: ShapeChange) -> str:
    """The warning for a result whose `ratio` is over 1. The caller puts the result's name before it."""
    share = change.values["ΔN"] / change.values["N"]
    return (
        f'the change of shape matters: the deflection alone adds {share:.0%} to the compression in member "'
        f'{change.member}", and this analysis holds only up to {change.values["limit"]:.0%}, so the forces are too low '
        "and the frame may snap through; give it more rise, or stiffen its members, joints or supports"
    )
