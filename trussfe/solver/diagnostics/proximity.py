"""Which nodes and members' ends lie close to which members, found with a k-d tree."""

from typing import NamedTuple

import numpy as np

from trussfe.compiler.kernels import formula, light_kernel
from trussfe.solver.element.beam import DX, DY, OFFSET
from trussfe.solver.linear.arrays import Frame, larger_side

Array = np.ndarray
# The columns of a spot, which is a node or an offset end, and of a line, which is a member or a node that an offset
# keeps it from. OWNER is a spot's node and a line's member. Two things are close within the larger of their reaches.
X, Y, REACH, OWNER, RUN, RISE = range(6)
# The columns of a cell of the tree: its box, and its links. Its spots are FIRST to LAST, and its halves CHILD and the
# next cell. A leaf has no CHILD.
_LEFT, _BOTTOM, _RIGHT, _TOP = range(4)
_FIRST, _LAST, _CHILD = range(3)
_LEAF = 12
_OF_FRAME = 1e-3
_OF_MEMBER = 0.02
"""A reach as a share of the member's length, where that is less than `_OF_FRAME` of the frame's size."""


@formula
def _spots_and_lines(points: Array, ends: Array, members: Array) -> tuple[Array, Array]:
    """List the spots and the lines. The nodes come first among the spots, and the members among the lines."""
    spots = np.empty((len(points) + 2 * len(ends), 4))
    lines = np.empty((3 * len(ends), 6))
    for node in range(len(points)):
        spots[node, X] = points[node, X]
        spots[node, Y] = points[node, Y]
        spots[node, REACH] = 0.0
        spots[node, OWNER] = node
    size = larger_side(points)
    spot, line = len(points), len(ends)
    for m in range(len(ends)):
        run, rise = members[m, DX], members[m, DY]
        reach = min(_OF_FRAME * size, _OF_MEMBER * np.sqrt(run * run + rise * rise))
        lines[m, X] = points[ends[m, 0], X] + members[m, OFFSET]
        lines[m, Y] = points[ends[m, 0], Y] + members[m, OFFSET + 1]
        lines[m, RUN] = run
        lines[m, RISE] = rise
        lines[m, REACH] = reach
        lines[m, OWNER] = m
        for end in range(2):
            node = ends[m, end]
            spots[node, REACH] = max(spots[node, REACH], reach)
            x, y = points[node, X], points[node, Y]
            arm_x = members[m, OFFSET + 2 * end]
            arm_y = members[m, OFFSET + 2 * end + 1]
            if arm_x != 0 or arm_y != 0:
                spots[spot, X] = x + arm_x
                spots[spot, Y] = y + arm_y
                spots[spot, REACH] = reach
                spots[spot, OWNER] = node
                spot += 1
                lines[line, X] = x
                lines[line, Y] = y
                lines[line, RUN] = lines[line, RISE] = 0.0
                lines[line, REACH] = reach
                lines[line, OWNER] = m
                line += 1
    return spots[:spot], lines[:line]


@formula
def _grow_tree(spots: Array, boxes: Array, links: Array) -> None:
    """Reorder the spots into cells, each halved across its longer side. A box holds its spots with their reaches."""
    links[0, _FIRST] = 0
    links[0, _LAST] = len(spots)
    cell = 0
    cells = 1
    while cell < cells:
        first, last = links[cell, _FIRST], links[cell, _LAST]
        left = bottom = np.inf
        right = top = -np.inf
        reach = 0.0
        for i in range(first, last):
            left, right = min(left, spots[i, X]), max(right, spots[i, X])
            bottom, top = min(bottom, spots[i, Y]), max(top, spots[i, Y])
            reach = max(reach, spots[i, REACH])
        boxes[cell, _LEFT] = left - reach
        boxes[cell, _RIGHT] = right + reach
        boxes[cell, _BOTTOM] = bottom - reach
        boxes[cell, _TOP] = top + reach
        links[cell, _CHILD] = 0
        if last - first > _LEAF:
            axis = X if right - left > top - bottom else Y
            middle = 0.5 * (left + right if axis == X else bottom + top)
            split = first
            for i in range(first, last):
                if spots[i, axis] < middle:
                    for column in range(4):
                        spots[i, column], spots[split, column] = spots[split, column], spots[i, column]
                    split += 1
            if first < split < last:
                links[cell, _CHILD] = cells
                links[cells, _FIRST] = first
                links[cells, _LAST] = split
                links[cells + 1, _FIRST] = split
                links[cells + 1, _LAST] = last
                cells += 2
        cell += 1


@formula
def _search(spots: Array, lines: Array, ends: Array, boxes: Array, links: Array, waiting: Array, found: Array) -> int:
    """Fill `found` with each spot and line that are close and share no node, and say how many there are."""
    count = 0
    for line in range(len(lines)):
        x, y = lines[line, X], lines[line, Y]
        run, rise = lines[line, RUN], lines[line, RISE]
        reach = lines[line, REACH]
        member = int(lines[line, OWNER])
        left = min(x, x + run) - reach
        right = max(x, x + run) + reach
        bottom = min(y, y + rise) - reach
        top = max(y, y + rise) + reach
        waiting[0] = 0
        depth = 1
        while depth > 0:
            depth -= 1
            cell = waiting[depth]
            beside = (boxes[cell, _LEFT] > right) | (boxes[cell, _RIGHT] < left)
            if beside | (boxes[cell, _BOTTOM] > top) | (boxes[cell, _TOP] < bottom):
                continue
            if run != 0 and rise != 0:  # A long sloping line passes by most of the boxes that its own box meets.
                half_x = 0.5 * (boxes[cell, _RIGHT] - boxes[cell, _LEFT])
                half_y = 0.5 * (boxes[cell, _TOP] - boxes[cell, _BOTTOM])
                across = (boxes[cell, _LEFT] + half_x - x) * rise - (boxes[cell, _BOTTOM] + half_y - y) * run
                if abs(across) > (half_x + reach) * abs(rise) + (half_y + reach) * abs(run):
                    continue
            if links[cell, _CHILD] != 0:
                waiting[depth] = links[cell, _CHILD]
                waiting[depth + 1] = links[cell, _CHILD] + 1
                depth += 2
                continue
            inverse = 1 / (run * run + rise * rise + 1e-300)
            for spot in range(links[cell, _FIRST], links[cell, _LAST]):
                dx, dy = spots[spot, X] - x, spots[spot, Y] - y
                share = min(max((dx * run + dy * rise) * inverse, 0.0), 1.0)
                dx, dy = dx - share * run, dy - share * rise
                within = max(reach, spots[spot, REACH])
                if dx * dx + dy * dy <= within * within:
                    node = int(spots[spot, OWNER])
                    if node != ends[member, 0] and node != ends[member, 1]:
                        found[count, 0] = spot
                        found[count, 1] = line
                        count += 1
                        if count == len(found):
                            return count
    return count


@formula
def _mark_twins(ends: Array, work: Array, twins: Array) -> int:
    """Fill `twins` with the members that join the same two nodes as another, and say how many there are."""
    newest, previous, seen_from = work[0], work[1], work[2]
    for i in range(len(newest)):
        newest[i] = seen_from[i] = -1
    for m in range(len(ends)):  # Chain the members that have the same lower node.
        lower = min(ends[m, 0], ends[m, 1])
        previous[m] = newest[lower]
        newest[lower] = m
    count = 0
    for lower in range(len(newest)):
        m = newest[lower]
        while m >= 0:
            upper = max(ends[m, 0], ends[m, 1])
            if seen_from[upper] == lower:
                twins[count] = m
                count += 1
            seen_from[upper] = lower
            m = previous[m]
    return count


@light_kernel(lambda points, ends, members: 30 * len(points) + 120 * len(ends))
def _survey(points: Array, ends: Array, members: Array) -> tuple[Array, Array, Array, Array, bool]:
    """The fields of `Proximity`."""
    spots, lines = _spots_and_lines(points, ends, members)
    cells = 2 * len(spots)
    boxes = np.empty((cells, 4))
    links = np.empty((cells, 3), np.int64)
    _grow_tree(spots, boxes, links)
    pairs = np.empty((1000 + 8 * len(lines), 2), np.int64)
    count = _search(spots, lines, ends, boxes, links, np.empty(cells, np.int64), pairs)
    twins = np.empty(len(ends), np.int64)
    work = np.empty((3, max(len(ends), len(points))), np.int64)
    return spots, lines, pairs[:count], twins[: _mark_twins(ends, work, twins)], count < len(pairs)


class Proximity(NamedTuple):
    spots: Array
    lines: Array
    pairs: Array
    """The pairs of a spot and a line that are close but share no node."""
    twins: Array
    """The members that join the same two nodes as another."""
    complete: bool
    """Whether all pairs were found. The search stops at a number that keeps its time in proportion to the frame."""

    @classmethod
    def of(cls, frame: Frame) -> "Proximity":
        return cls(*_survey(frame.points, frame.ends, frame.members))
