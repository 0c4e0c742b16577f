"""Joining a drawing's loose lines into a frame."""

from itertools import pairwise

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from trussfe.errors import InputError
from trussfe.io.lines import Lines, check_count

Array = np.ndarray


def nearest_on_line(points: Array, start: Array, end: Array) -> tuple[Array, Array]:
    """How far along a line each point's nearest point is, from 0 to 1, and how far away."""
    direction = end - start
    along = np.clip(((points - start) * direction).sum(axis=-1) / (direction**2).sum(axis=-1), 0, 1)
    away = np.linalg.norm(start + along[..., None] * direction - points, axis=-1)
    return along, away


def _merged(tree: KDTree, order: Array, tolerance: float) -> Array:
    """The point that stands for each point: the first in `order` that is within `tolerance`."""
    node = np.full(tree.n, -1)
    # Most points have none near them but their exact copies, and those are merged all at once.
    as_complex = tree.data[order] @ np.array([1, 1j])
    _, first, spot, copies = np.unique(as_complex, return_index=True, return_inverse=True, return_counts=True)
    near_each_spot = tree.query_ball_point(tree.data[order[first]], tolerance, return_length=True)
    is_alone = (near_each_spot == copies)[spot]
    node[order[is_alone]] = order[first[spot[is_alone]]]
    for point in order[~is_alone]:
        if node[point] < 0:
            near = np.array(tree.query_ball_point(tree.data[point], tolerance))
            node[near[node[near] < 0]] = point
    return node


def _have_neighbours(lines: Lines, tree: KDTree, node: Array, tolerance: float) -> Array:
    """Which lines have any node but their own two near them, allowing for each end to move by `tolerance`."""
    first, last = node[lines.pairs.T]
    starts, ends = lines.points[first], lines.points[last]
    radii = np.linalg.norm(ends - starts, axis=1) / 2 + 3 * tolerance
    near = tree.query_ball_point((starts + ends) / 2, radii, return_length=True)
    merged_in = np.bincount(node)
    return near > merged_in[first] + merged_in[last]


def joined(lines: Lines, tolerance: float) -> Lines:
    """Merge ends within `tolerance`, and split each line where another ends on it. Longer lines keep their place."""
    points = lines.points.copy()
    tree = KDTree(lines.points)
    starts, ends = points[lines.pairs.T]
    longest_first = np.argsort(-np.linalg.norm(ends - starts, axis=1), kind="stable")
    node = _merged(tree, lines.pairs[longest_first].ravel(), tolerance)
    settled = np.zeros(len(points), bool)
    chains = {}
    count = 0
    end_nodes = node[lines.pairs].tolist()
    has_neighbours = _have_neighbours(lines, tree, node, tolerance)
    for line in longest_first.tolist():
        first, last = end_nodes[line]
        settled[first] = settled[last] = True
        chains[line] = [first, last]
        if first == last:
            continue
        if not has_neighbours[line]:
            count += 1
            continue
        start, end = points[[first, last]]
        radius = np.linalg.norm(end - start) / 2 + tolerance
        near = np.unique(node[tree.query_ball_point((start + end) / 2, radius)])
        along, away = nearest_on_line(points[near], start, end)
        on_line = (away <= tolerance) & (along > 0) & (along < 1) & (near != first) & (near != last)
        moved = on_line & ~settled[near]
        points[near[moved]] = start + along[moved, None] * (end - start)
        settled[near[on_line]] = True
        chains[line] = [first, *near[on_line][np.argsort(along[on_line])], last]
        count += len(chains[line]) - 1
        check_count(count, "lines, split where others end on them")
    pairs = [pair for line in sorted(chains) for pair in pairwise(chains[line])]
    groups = [group for line, group in enumerate(lines.groups) for _ in pairwise(chains[line])]
    return lines._replace(points=points, pairs=np.array(pairs), groups=groups)


def without_repeats(lines: Lines) -> Lines:
    seen = set()
    kept = []
    starts, ends = lines.points[lines.pairs.T]
    has_no_length = (starts == ends).all(axis=1)
    for line, (start, end) in enumerate(lines.pairs.tolist()):
        if has_no_length[line]:
            lines.dropped["line of no length"] += 1
        elif frozenset((start, end)) in seen:
            lines.dropped["line that repeats another"] += 1
        else:
            seen.add(frozenset((start, end)))
            kept.append(line)
    if not kept:
        raise InputError("lines: none is longer than the tolerance; check the unit")
    return lines.only(kept)


def without_loose_points(lines: Lines) -> Lines:
    used, pairs = np.unique(lines.pairs, return_inverse=True)
    return lines._replace(points=lines.points[used], pairs=pairs.reshape(-1, 2))


def separate_parts(lines: Lines) -> int:
    """How many frames the lines make. A point on no line counts as one."""
    size = len(lines.points)
    graph = coo_array((np.ones(len(lines.pairs)), tuple(lines.pairs.T)), shape=(size, size))
    return int(connected_components(graph, directed=False)[0])
