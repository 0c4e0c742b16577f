"""Nested dissection of a plane frame by its coordinates: an order of the unknowns that keeps the factor sparse."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from trussfe.compiler.kernels import formula, kernel
from trussfe.solver.linear.arrays import Frame

Array = np.ndarray
_LEAF = 8


class Dissection(NamedTuple):
    order: Array
    parts: Array
    """The start, the separator's start and the stop of each part, as places in `order`.

    A part comes after its halves. One that is too small to halve is all separator.
    """


@formula
def _touches(node: int, side: int, sides: Array, first: Array, neighbours: Array) -> bool:
    found = False
    for i in range(first[node], first[node + 1]):
        found |= sides[neighbours[i]] == side
    return found


@kernel
def _dissect(orders: Array, first: Array, neighbours: Array) -> Array:
    """Find the parts. `orders` has the nodes sorted by x and by y, and is regrouped in place, sorted within parts."""
    count = orders.shape[1]
    sides = np.zeros((2, count), np.int64)
    group = np.zeros(count, np.int64)
    moved = np.zeros(count, np.int64)
    parts = np.zeros((2 * count + 1, 3), np.int64)
    done = 0
    known = 1
    parts[0, 2] = count
    while done < known:
        start = parts[done, 0]
        stop = parts[done, 2]
        mark = 2 * done + 2
        parts[done, 1] = start
        middle = (start + stop) // 2
        done += 1
        if stop - start <= _LEAF:
            continue
        # Cut across x or y, and take the nodes along either edge of the cut: whichever are fewest.
        edges = np.zeros(4, np.int64)
        for axis in range(2):
            for i in range(start, stop):
                sides[axis, orders[axis, i]] = mark + (i >= middle)
            for i in range(start, stop):
                if _touches(orders[axis, i], mark + (i < middle), sides[axis], first, neighbours):
                    edges[2 * axis + (i >= middle)] += 1
        best = 0
        for i in range(4):
            best = i if edges[i] < edges[best] else best
        axis = best // 2
        half = best % 2
        sizes = np.zeros(3, np.int64)
        for i in range(start, stop):
            node = orders[axis, i]
            own = int(i >= middle)
            group[node] = 2 if own == half and _touches(node, mark + 1 - own, sides[axis], first, neighbours) else own
            sizes[group[node]] += 1
        for axis in range(2):
            edges[0] = start
            edges[1] = start + sizes[0]
            edges[2] = stop - sizes[2]
            for i in range(start, stop):
                node = orders[axis, i]
                moved[edges[group[node]]] = node
                edges[group[node]] += 1
            for i in range(start, stop):
                orders[axis, i] = moved[i]
        parts[done - 1, 1] = stop - sizes[2]
        for half in range(2):
            if sizes[half]:
                parts[known, 0] = edges[half] - sizes[half]
                parts[known, 2] = edges[half]
                known += 1
    return parts[:known]


def dissect(frame: Frame) -> Dissection:
    count = len(frame.points)
    x, y = frame.points.T
    pairs = frame.ends.ravel(), frame.ends[:, ::-1].ravel()
    graph = sparse.coo_array((np.ones(frame.ends.size, bool), pairs), shape=(count, count)).tocsr()
    orders = np.array([np.lexsort((y, x)), np.lexsort((x, y))], np.int64)
    parts = _dissect(orders, graph.indptr.astype(np.int64), graph.indices.astype(np.int64))
    number = np.full((count, 3), -1)
    number.flat[frame.free] = np.arange(len(frame.free))
    unknowns = number[orders[0]]
    parts = np.concatenate([[0], np.cumsum((unknowns >= 0).sum(axis=1))])[parts]
    parts = parts[parts[:, 1] < parts[:, 2]]
    return Dissection(unknowns[unknowns >= 0], parts[np.argsort(parts[:, 1])])
