"""The restraints on each line of timber, found by trying a load at each of its junctions and ends."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from trussfe.model.bays import KINK, Bay, End, Passage, Topology, direction
from trussfe.model.frame import Model
from trussfe.solver.linear import first_order
from trussfe.solver.linear.arrays import Frame
from trussfe.solver.linear.load_arrays import pack_loads

Array = np.ndarray
_NO_HOLD = 0.1
"""The share of a load across the timber that a junction must take, to hold it."""
_FIRM = 0.95
_FIRM_TIE = 0.25
"""The share that counts as firm for a collar or a tie, which leads to timber in another direction."""
_SHARED = 0.75
_AT_ONCE = 100_000


class Restraints(NamedTuple):
    """The weak junctions and loose ends of a frame. At a junction, a support or a member meets a line of timber."""

    unheld: frozenset[Passage] = frozenset()
    """The junctions that give way, as a soft spring does."""
    unbraced: frozenset[Passage] = frozenset()
    """The junctions that give way, or only share the load with a like timber alongside."""
    yielding: frozenset[Passage] = frozenset()
    """The junctions that do not hold firmly, so that the longer span past them counts for deflection as well."""
    loose_ends: frozenset[End] = frozenset()


class _Trial:
    """The frame under a unit load along x, and one along y, at each of some nodes."""

    def __init__(self, model: Model, frame: Frame, nodes: Sequence[str]) -> None:
        self._model = model
        self._frame = frame
        self._first = {node: 2 * i for i, node in enumerate(dict.fromkeys(nodes))}
        loads = pack_loads(model, frame, [{}] * (2 * len(self._first)))
        for node, first in self._first.items():
            loads.nodal[first : first + 2, frame.node_index[node], :2] = np.eye(2)
        self._solved = first_order.solve_frame(frame, loads)

    def _across(self, member: str) -> Array:
        cos, sin = direction(self._model, member)
        return np.array([-sin, cos])

    def _joint_forces(self, loaded: str, across: Array, node: str, member: str) -> Array:
        """The joint's forces on a member at `node`, under a load `across` at the node `loaded`."""
        first = self._first[loaded]
        forces = across @ self._solved.at_members[first : first + 2, self._frame.member_index[member], 0]
        return forces[:3] if self._model.members[member].start == node else forces[3:]

    def taken(self, junction: Passage, held: Sequence[str]) -> float:
        """The part of a load across the timber that a junction takes, while the nodes `held` are kept in place.

        The timber's own shear carries the rest.
        """
        node, *pair = junction
        across = self._across(pair[0])
        nodes = [node, *held]
        columns = [[self._first[each], self._first[each] + 1] for each in nodes]
        index = [self._frame.node_index[each] for each in nodes]
        moves = across @ (self._solved.at_nodes[:, index, 0, :2][columns] @ across)
        # A node on a rigid support needs no force to keep it in place.
        rigid = 1e-9 * np.abs(moves).max() + 1e-300
        keeping = -np.linalg.solve(moves[1:, 1:] + rigid * np.eye(len(held)), moves[0, 1:])
        carried = 0.0
        for member in pair:
            shears = [self._joint_forces(each, across, node, member)[1] for each in nodes]
            carried += np.append(1.0, keeping) @ shears * (self._across(member) @ across)
        return 1 - carried

    def is_loose(self, end: End, length: float) -> bool:
        """Whether the timber carries a load across its end as a cantilever does, with no help there."""
        node, member = end
        along, shear, moment = self._joint_forces(node, self._across(member), node, member)
        return max(abs(along), abs(1 - shear), abs(moment) / length) < _NO_HOLD


def _bracketed(model: Model, topology: Topology, line: Bay) -> set[str]:
    """The nodes of a line at which nothing meets it but brackets: parts that hang on it, and bridge no two holds."""
    clusters = list(topology.clusters_on(line))
    holds = {node for node in line.nodes if node in model.supports}
    holds.update(node for joined, supported in clusters if supported for node in joined)
    place = {node: i for i, node in enumerate(line.nodes)}
    firm = set(holds)
    for joined, _ in clusters:
        first = min(place[node] for node in joined)
        last = max(place[node] for node in joined)
        if sum(first <= place[node] <= last for node in holds) > 1:
            firm |= joined
    return set(line.nodes) - firm


def _has_twin(model: Model, topology: Topology, junction: Passage, line_of: Mapping[str, Bay]) -> bool:
    """Whether a member leads from the junction to another line that runs alongside."""
    node, *pair = junction
    for link, _ in topology.links_from(node):
        if link in pair:
            continue
        for far in {line_of[link].nodes[0], line_of[link].nodes[-1]} - {node}:
            for other, _ in topology.links_from(far):
                alongside = abs(np.dot(direction(model, other), direction(model, pair[0]))) > math.cos(KINK)
                if alongside and far in line_of[other].nodes[1:-1]:
                    return True
    return False


def _held_ends(line: Bay) -> list[End]:
    return [(node, member) for node, member in line.ends if node not in line.free_ends]


def _trials(model: Model, frame: Frame, lines: list[Bay]) -> Iterator[tuple[Bay, _Trial]]:
    """Give each line, with a trial that has loads at all its nodes."""
    most = 1 + _AT_ONCE // len(model.members)
    block: list[Bay] = []
    for line in lines:
        block.append(line)
        if line is lines[-1] or sum(len(each.nodes) for each in block) > most:
            trial = _Trial(model, frame, [node for each in block for node in each.nodes])
            yield from ((each, trial) for each in block)
            block = []


def find_restraints(model: Model, frame: Frame, topology: Topology) -> Restraints:
    firm = topology.firm
    junctions = list(firm.junctions(KINK))
    lines = firm.bays(set(junctions), kink=KINK)
    line_of = {name: line for line in lines for name, _ in line.members}
    on_line: dict[int, list[Passage]] = {}
    for junction in junctions:
        _, member, *_ = junction
        on_line.setdefault(id(line_of[member]), []).append(junction)
    unheld = set()
    unbraced = set()
    yielding = set()
    loose: set[End] = set()
    for line, trial in _trials(model, frame, lines):
        ends = _held_ends(line)
        loose.update(end for end in ends if trial.is_loose(end, line.length))
        held = [node for node, member in ends if (node, member) not in loose]
        bracketed = _bracketed(model, firm, line) if id(line) in on_line else set()
        for junction in on_line.get(id(line), ()):
            node, *_ = junction
            taken = 0.0 if node in bracketed else trial.taken(junction, held)
            if taken >= _FIRM:
                continue
            twin = _has_twin(model, firm, junction, line_of)
            if abs(taken) < _NO_HOLD:
                unheld.add(junction)
            if abs(taken) < _NO_HOLD or (twin and taken < _SHARED):
                unbraced.add(junction)
            if twin or node in model.supports or taken < _FIRM_TIE:
                yielding.add(junction)
    return Restraints(frozenset(unheld), frozenset(unbraced), frozenset(yielding), frozenset(loose))
