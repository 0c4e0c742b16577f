"""Bays: straight runs of members that nothing holds between their ends.

A member holds a node only if it leads on to a support by another way than through that node. So a stub holds nothing,
nor does any cluster of members that hangs from one node. Nor does a bay that is free to slide along itself.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from trussfe.model.arithmetic import Scalar
from trussfe.model.frame import Model

Step = tuple[str, bool]
"""A member, and whether it points along the bay."""
Passage = tuple[str, str, str]
"""A node, and the two members that run straight through it."""
STRAIGHT = 0.01
"""The angle, in radians, within which two members are in line."""
KINK = math.radians(15)
"""The least bend that holds a node by itself."""
End = tuple[str, str]
"""A node, and the member that ends a bay there."""
_GROUND = ""


class Bay(NamedTuple):
    """A straight run of members that nothing holds between its ends."""

    members: list[Step]
    nodes: list[str]
    """The nodes in order, with both ends included."""
    free_ends: list[str]
    length: Scalar

    @property
    def ends(self) -> tuple[End, End]:
        return (self.nodes[0], self.members[0][0]), (self.nodes[-1], self.members[-1][0])

    def freed(self, loose: Collection[End]) -> "Bay":
        """Return the bay with those of its ends free that are `loose`."""
        return self._replace(free_ends=[end[0] for end in self.ends if end[0] in self.free_ends or end in loose])


def direction(model: Model, member: str) -> tuple[Scalar, Scalar]:
    (x1, y1), (x2, y2) = model.ends(member)
    length = model.length(member)
    return (x2 - x1) / length, (y2 - y1) / length


def _towards_ground(links: Mapping[str, list[tuple[str, str]]]) -> dict[str, set[str]]:
    """Find, for each node, its links that lie on a way to the ground. `links` gives each link's name and far node.

    They are the node's links in the biconnected block above it, found by Tarjan's depth-first search.
    """
    depth = {_GROUND: 0}
    highest = {_GROUND: 0}
    found: dict[str, set[str]] = defaultdict(set)
    # By node: the links from it, or from below it, to the node above it.
    rising: dict[str, list[str]] = defaultdict(list)
    path = [(_GROUND, iter(links[_GROUND]))]
    while path:
        node, onward = path[-1]
        for link, other in onward:
            if other not in depth:
                depth[other] = highest[other] = len(path)
                path.append((other, iter(links[other])))
                break
            if depth[other] < depth[node]:
                found[node].add(link)
                rising[path[depth[other] + 1][0]].append(link)
                highest[node] = min(highest[node], depth[other])
        else:
            path.pop()
            if path and highest[node] < depth[above := path[-1][0]]:
                found[above].update(rising[node])
                highest[above] = min(highest[above], highest[node])
    return found


class Topology:
    """The members and supports that hold each node of a model. `slack` members hold nothing."""

    def __init__(self, model: Model, slack: Collection[str] = ()) -> None:
        self._model = model
        self._slack = slack
        self._ends = {name: (m.start, m.end) for name, m in model.members.items() if name not in slack}
        self._directions = {name: direction(model, name) for name in self._ends}
        self._links: dict[str, list[tuple[str, str]]] = defaultdict(list)
        for name, (start, end) in self._ends.items():
            self._links[start].append((name, end))
            self._links[end].append((name, start))
        for node, support in model.supports.items():
            if any(stiffness != 0 for stiffness in support.stiffness):
                self._links[_GROUND].append((_GROUND, node))
                self._links[node].append((_GROUND, _GROUND))
        self._holders = _towards_ground(self._links)

    def _straightness(self, node: str, first: str, second: str) -> Scalar:
        """The cosine of the angle by which one member bends into the other."""
        (c1, s1), (c2, s2) = self._directions[first], self._directions[second]
        head_to_tail = (self._ends[first][1] == node) == (self._ends[second][0] == node)
        return (c1 * c2 + s1 * s2) * (1 if head_to_tail else -1)

    def _holding(self, node: str, first: str, second: str, ignored: Collection[str]) -> bool:
        return any(other not in (first, second) and other not in ignored for other in self._holders[node])

    def junctions(self, kink: float = STRAIGHT) -> Iterator[Passage]:
        """Yield each place where members run straight through a node that a support or another member holds."""
        for node in self._model.nodes:
            for (first, _), (second, _) in combinations(self.links_from(node), 2):
                if self._holding(node, first, second, ()):  # noqa: SIM102
                    if self._straightness(node, first, second) > math.cos(kink):
                        yield node, first, second

    def _onward(self, unheld: Collection[Passage], ignored: Collection[str], kink: float) -> dict[tuple[str, str], str]:
        """Find the member that continues each bay, by node and member."""
        onward: dict[tuple[str, str], str] = {}
        for node in self._model.nodes:
            options = []
            for (first, _), (second, _) in combinations(self.links_from(node), 2):
                if (node, first, second) in unheld or not self._holding(node, first, second, ignored):
                    straightness = self._straightness(node, first, second)
                    if straightness > math.cos(kink):
                        options.append((straightness, first, second))
            for _, first, second in sorted(options, key=lambda option: option[0], reverse=True):
                if (node, first) not in onward and (node, second) not in onward:
                    onward[node, first] = second
                    onward[node, second] = first
        return onward

    def _bay(self, name: str, onward: Mapping[tuple[str, str], str]) -> Bay:
        halves = []
        taken = {name}
        for node in self._ends[name]:
            steps: list[Step] = []
            nodes = [node]
            member = name
            while (following := onward.get((nodes[-1], member))) and following not in taken:
                member = following
                taken.add(member)
                start, end = self._ends[member]
                steps.append((member, start == nodes[-1]))
                nodes.append(end if start == nodes[-1] else start)
            halves.append((steps, nodes))
        (back, back_nodes), (forth, forth_nodes) = halves
        members = [*((other, not along) for other, along in reversed(back)), (name, True), *forth]
        nodes = back_nodes[::-1] + forth_nodes
        bay = Bay(members, nodes, [], sum(self._model.length(member) for member, _ in members))
        return bay.freed([(node, member) for node, member in bay.ends if self._holders[node] <= {member}])

    def _bays(self, unheld: Collection[Passage], ignored: Collection[str], kink: float) -> list[Bay]:
        onward = self._onward(unheld, ignored, kink)
        found = []
        seen: set[str] = set()
        for name in self._ends:
            if name not in seen:
                found.append(self._bay(name, onward))
                seen.update(member for member, _ in found[-1].members)
        return found

    @cached_property
    def _sliding(self) -> list[Bay]:
        members = self._model.members
        released = {name for name in self._ends if any(joint.stiffness[0] == 0 for joint in members[name].joints)}
        if not released:
            return []
        return [bay for bay in self._bays((), (), STRAIGHT) if any(name in released for name, _ in bay.members)]

    @cached_property
    def firm(self) -> "Topology":
        """The topology without the bays that can slide."""
        slack = {name for bay in self._sliding for name, _ in bay.members}
        return Topology(self._model, {*self._slack, *slack}) if slack else self

    def bays(
        self, unheld: Collection[Passage] = (), ignored: Collection[str] = (), kink: float = STRAIGHT
    ) -> list[Bay]:
        """Divide the members into bays, which run on through unheld kinks of less than `kink` radians.

        It also runs on through the `unheld` junctions, and past the members that are `ignored`.
        """
        return self.firm._bays(unheld, ignored, kink) + self._sliding

    def links_from(self, node: str) -> list[tuple[str, str]]:
        """Return each member at a node, with its far node."""
        return [(name, other) for name, other in self._links[node] if name != _GROUND]

    def clusters_on(self, line: Bay) -> Iterator[tuple[set[str], bool]]:
        """Yield, for each connected part off the line, its nodes on the line and whether it has a support."""
        on_line = set(line.nodes)
        seen = {name for name, _ in line.members}
        for first in line.nodes:
            for name, other in self.links_from(first):
                if name in seen:
                    continue
                seen.add(name)
                reached = {first}
                waiting = [other]
                while waiting:
                    reached.add(node := waiting.pop())
                    onward = [] if node in on_line else [link for link in self.links_from(node) if link[0] not in seen]
                    seen.update(link for link, _ in onward)
                    waiting += [far for _, far in onward]
                yield reached & on_line, any(node in self._model.supports for node in reached - on_line)

    def hanging_nodes(self) -> set[str]:
        """Return the nodes of stubs and cantilevers: all that lie on no way from one support to another."""
        between: set[str] = set()
        waiting = [node for _, node in self._links[_GROUND]]
        while waiting:
            node = waiting.pop()
            if node not in between and node != _GROUND:
                between.add(node)
                waiting += [other for link, other in self._links[node] if link in self._holders[node]]
        return set(self._model.nodes) - between

    def parts(self) -> dict[str, str]:
        """Map each node to one that stands for all the nodes that members link it to."""
        part: dict[str, str] = {}
        for first in self._model.nodes:
            waiting = [first]
            while waiting:
                node = waiting.pop()
                if node not in part and node != _GROUND:
                    part[node] = first
                    waiting += [other for _, other in self._links[node]]
        return part


def nodes_of(model: Model, *roles: str | None) -> set[str]:
    """Return the nodes of the members that have one of these roles."""
    return {node for member in model.members.values() if member.role in roles for node in (member.start, member.end)}
