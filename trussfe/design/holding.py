"""How well each junction holds the timber that runs through it, by trying a load there."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from trussfe.model.bays import Bay, Passage, Topology, direction
from trussfe.model.frame import Model
from trussfe.solver import linear
from trussfe.solver.arrays import Frame, pack_loads

_NO_HOLD = 0.1
"""A junction that takes less than this of a load across the timber does not hold it."""
_FIRM_SUPPORT = 0.95
_FIRM_MEMBER = 0.25
"""Less than a support, since a collar or a tie shares the load with the timber at its other end."""
_AT_ONCE = 100_000


class Holding(NamedTuple):
    """Of the junctions at which a support or a third member meets a straight run of timber."""

    unheld: frozenset[Passage] = frozenset()
    """Those that give way, as a soft spring does."""
    yielding: frozenset[Passage] = frozenset()
    """Those that do not hold firmly, so that the longer span past them counts for deflection as well."""


def _taken(model: Model, frame: Frame, junctions: list[Passage], line_of: Mapping[str, Bay]) -> Iterator[float]:
    """The part of a load across the timber that each junction takes, while the ends of the whole line are held.

    The timber's own shear carries the rest.
    """
    tried = []
    for node, member, _ in junctions:
        line = line_of[member]
        tried.append([node, *(end for end in (line.nodes[0], line.nodes[-1]) if end not in line.free_ends)])
    places = dict.fromkeys(node for nodes in tried for node in nodes)
    column = {node: 2 * i for i, node in enumerate(places)}
    loads = pack_loads(model, frame, [{}] * (2 * len(places)))
    for node, first in column.items():
        loads.nodal[first : first + 2, frame.node_index[node], :2] = np.eye(2)
    solved = linear.solve_frame(frame, loads)
    for (node, *pair), nodes in zip(junctions, tried, strict=True):
        cos, sin = direction(model, pair[0])
        across = np.array([-sin, cos])
        columns = np.array([[column[each], column[each] + 1] for each in nodes])
        moves = across @ (solved.at_nodes[columns][:, :, [frame.node_index[each] for each in nodes], 0, :2] @ across)
        # The forces at the ends that keep them in place. One on a rigid support needs none.
        rigid = 1e-9 * np.abs(moves).max() + 1e-300
        forces = np.append(1.0, -np.linalg.solve(moves[1:, 1:] + rigid * np.eye(len(nodes) - 1), moves[0, 1:]))
        carried = 0.0
        for name in pair:
            shear = solved.at_members[
                columns, frame.member_index[name], 0, 1 if model.members[name].start == node else 4
            ]
            carried += forces @ shear @ across * np.dot(direction(model, name), (cos, sin))
        yield 1 - carried


def holding(model: Model, frame: Frame, topology: Topology) -> Holding:
    junctions = list(topology.firm.junctions())
    line_of = {name: line for line in topology.bays(set(junctions)) for name, _ in line.members}
    step = 1 + _AT_ONCE // len(model.members)
    blocks = (junctions[first : first + step] for first in range(0, len(junctions), step))
    taken = (part for block in blocks for part in _taken(model, frame, block, line_of))
    unheld, yielding = set(), set()
    for junction, part in zip(junctions, taken, strict=True):
        if abs(part) < _NO_HOLD:
            unheld.add(junction)
        if part < (_FIRM_SUPPORT if junction[0] in model.supports else _FIRM_MEMBER):
            yielding.add(junction)
    return Holding(frozenset(unheld), frozenset(yielding))
