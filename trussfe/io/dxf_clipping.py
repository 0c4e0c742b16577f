"""The parts of a block's lines that its clipping boundary lets through."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from ezdxf.math import Vec2, is_point_in_polygon_2d

_SLIVER = 1e-9
"""The fraction of a line within which two cuts are one."""


def _cuts(start: Vec2, end: Vec2, boundary: Sequence[Vec2]) -> list[float]:
    """Where the line meets the boundary, as fractions of its length, with its two ends."""
    direction = end - start
    cuts = [0.0]
    meetings = []
    for corner, following in pairwise([*boundary, boundary[0]]):
        side = following - corner
        if turn := direction.det(side):
            along_line = (corner - start).det(side) / turn
            along_side = (corner - start).det(direction) / turn
            if -_SLIVER <= along_side <= 1 + _SLIVER:
                meetings.append(along_line)
    for meeting in sorted(meetings):
        if cuts[-1] + _SLIVER < meeting < 1 - _SLIVER:
            cuts.append(meeting)
    return [*cuts, 1.0]


def shown_parts(line: np.ndarray, boundary: Sequence[Vec2], inverted: bool) -> Iterator[tuple[float, float]]:
    """The stretches of `line` that show, as fractions of its length. One that lies on the boundary shows."""
    start = Vec2(line[0])
    end = Vec2(line[1])
    hidden_side = 1 if inverted else -1
    shown_from = None
    for low, high in pairwise(_cuts(start, end, boundary)):
        middle = start.lerp(end, (low + high) / 2)
        hidden = is_point_in_polygon_2d(middle, list(boundary), abs_tol=1e-6) == hidden_side
        if hidden and shown_from is not None:
            yield shown_from, low
            shown_from = None
        elif not hidden and shown_from is None:
            shown_from = low
    if shown_from is not None:
        yield shown_from, 1.0
