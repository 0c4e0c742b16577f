"""Warnings about lines that are probably not the frame that was meant. Lengths are in mm."""

import numpy as np

from trussfe.errors import warn
from trussfe.io.lines import Lines
from trussfe.io.topology import nearest_on_line

_NEAR_MISS = 25
"""The number of tolerances within which a free end is probably meant to meet another line."""
_MOST_ENDS = 200
_MOST_LINES = 2000
"""The most lines that are reviewed, as each is compared with every other."""
_THINNEST = 15.0
_DEEPEST = 320.0
"""The greatest distance between the two edges of a timber, whose least is `_THINNEST`."""
_OUTLINED = 0.7
"""The least share of the lines' length that is such edges, in a drawing of outlines."""


def _cross(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def warn_of_near_misses(lines: Lines, tolerance: float) -> None:
    starts, ends = lines.points[lines.pairs.T]
    free_ends = np.flatnonzero(np.bincount(lines.pairs.ravel()) == 1)
    reach = _NEAR_MISS * tolerance
    left, bottom = (np.minimum(starts, ends) - reach).T
    right, top = (np.maximum(starts, ends) + reach).T
    for node in free_ends[:_MOST_ENDS]:
        x, y = lines.points[node]
        near = np.flatnonzero((left <= x) & (x <= right) & (bottom <= y) & (y <= top))
        others = near[(lines.pairs[near] != node).all(axis=1)]
        _, away = nearest_on_line(lines.points[node], starts[others], ends[others])
        gap = away.min(initial=np.inf)
        if gap < reach:
            warn(f"a line ends {gap:.3g} mm short of another at ({x:.6g}, {y:.6g}); raise the tolerance to join them")


def warn_of_crossings(lines: Lines) -> None:
    starts, ends = lines.points[lines.pairs[:_MOST_LINES].T]
    crossings = 0
    for line, (a, b) in enumerate(zip(starts, ends, strict=True)):
        c, d = starts[:line], ends[:line]
        straddles_this = _cross(b - a, c - a) * _cross(b - a, d - a) < 0
        straddles_other = _cross(d - c, a - c) * _cross(d - c, b - c) < 0
        crossings += int((straddles_this & straddles_other).sum())
    if crossings:
        warn(
            f"lines cross without an end there in {crossings} places, and are not joined; end a line there to join them"
        )


def warn_of_outlines(lines: Lines) -> None:
    """Warn if the lines look like timbers' edges: parallel pairs, a depth apart for most of their length."""
    starts, ends = lines.points[lines.pairs[:_MOST_LINES].T]
    lengths = np.linalg.norm(ends - starts, axis=1)
    edges = 0.0
    for start, end, length in zip(starts, ends, lengths, strict=True):
        if length == 0:
            continue
        direction = (end - start) / length
        depth = np.abs(_cross(direction, starts - start))
        parallel = np.abs(_cross(direction, ends - starts)) <= 0.01 * lengths
        beside = parallel & (depth >= _THINNEST) & (depth <= min(_DEEPEST, length / 2))
        from_start = np.clip((starts[beside] - start) @ direction, 0, length)
        from_end = np.clip((ends[beside] - start) @ direction, 0, length)
        if np.abs(from_end - from_start).sum() > length / 2:
            edges += length
    if edges > _OUTLINED * lengths.sum():
        warn(
            "the lines look like the outlines of timbers, and each edge becomes a member; draw one centre line for "
            "each timber, and pick their layers with --layer"
        )
