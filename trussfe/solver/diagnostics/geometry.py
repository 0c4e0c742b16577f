"""Geometry that can be solved, but is probably not what was meant: unjoined, nearly coincident or doubled."""

import heapq
import math
from collections.abc import Iterator

from trussfe.solver.diagnostics.proximity import OWNER, REACH, RISE, RUN, Proximity, X, Y
from trussfe.solver.element.beam import ARM, OFFSET
from trussfe.solver.linear.arrays import Frame

MOST_WARNINGS = 10
_TOUCHING = 1e-6
"""The share of the reach below which a gap is none."""
_PARALLEL = 0.005
"""The angle in radians below which two members lie along one line."""
_DETOUR = 100
"""The longest way round through the members, in gaps, that is a joint. It admits a heel's tip, down to about 1°."""
_ARMS = 4
"""The further length of that way round, as a multiple of the offsets that bring the two together."""
_STEPS_PER_MEMBER = 30
_SPARE_STEPS = 100_000
"""The steps after which the inspection gives up and says so, so that no layout makes it slow."""


class _Inspection:
    """The inspection of nodes and members that lie close together. Points are complex numbers, x + iy."""

    def __init__(self, frame: Frame, near: Proximity) -> None:
        self.frame = frame
        self.near = near
        self.steps_left = _SPARE_STEPS + _STEPS_PER_MEMBER * len(frame.ends)
        self.nodes = list(frame.node_index)
        self.members = list(frame.member_index)
        self.ends: list[list[int]] = frame.ends.tolist()
        self.points = [complex(x, y) for x, y in frame.points.tolist()]
        lines = near.lines.tolist()
        self.starts = [complex(line[X], line[Y]) for line in lines]
        self.chords = [complex(line[RUN], line[RISE]) for line in lines]
        self.reaches: list[float] = [line[REACH] for line in lines]
        self.owners = [int(line[OWNER]) for line in lines]
        self.links: list[dict[int, list[int]]] = [{} for _ in self.nodes]
        """The members that lead from each node to each of its neighbours."""
        for member, (start, end) in enumerate(self.ends):
            self.links[start].setdefault(end, []).append(member)
            self.links[end].setdefault(start, []).append(member)

    def warnings(self) -> Iterator[str]:
        """Yield a warning for each suspect place, some more than once."""
        for member in self.near.twins.tolist():
            start, end = self.ends[member]
            yield from self._overlaps(member, self.links[start][end])
        on_members: dict[int, str] = {}
        paired: set[int] = set()
        for spot, line in self.near.pairs.tolist():
            if self.steps_left < 0:
                break
            row = self.near.spots[spot].tolist()
            node = int(row[OWNER])
            member = self.owners[line]
            reach = max(row[REACH], self.reaches[line])
            overlaps = list(self._overlaps(member, [m for own in self.links[node].values() for m in own]))
            yield from overlaps
            other = min(self.ends[member], key=lambda end: abs(self.points[end] - self.points[node]))
            if abs(self.points[other] - self.points[node]) <= reach:
                if warning := self._coincident(node, other, reach):
                    paired |= {node, other}
                    yield warning
            elif line == member and not overlaps and node not in on_members:
                on_members[node] = self._on_member(node, complex(row[X], row[Y]), member, reach)
                if not on_members[node]:
                    del on_members[node]
        yield from (warning for node, warning in on_members.items() if node not in paired)

    def _overlaps(self, member: int, others: list[int]) -> Iterator[str]:
        self.steps_left -= len(others)
        for other in others:
            if other != member and (length := self._shared_length(member, other)):
                first, second = (self.members[m] for m in sorted((member, other)))
                yield (
                    f'members "{first}" and "{second}" lie on top of each other over a length of {length:.4g}, so '
                    "both carry load there; remove or shorten one, or use one member with the section of both"
                )

    def _shared_length(self, one: int, other: int) -> float:
        """How far two members run along the same line."""
        short, long = sorted((one, other), key=lambda m: (abs(self.chords[m]), m))
        length = abs(self.chords[long])
        reach = self.reaches[long]
        # The shorter member's ends, along and across the longer.
        turn = length / self.chords[long]
        start = (self.starts[short] - self.starts[long]) * turn
        chord = self.chords[short] * turn
        if abs(chord.imag) > _PARALLEL * abs(chord):
            return 0.0
        first, last = sorted((start.real, start.real + chord.real))
        first = max(first, 0.0)
        last = min(last, length)
        apart = start.imag + (0.5 * (first + last) - start.real) * chord.imag / chord.real
        return last - first if abs(apart) <= reach and last - first > reach else 0.0

    def _coincident(self, node: int, other: int, reach: float) -> str:
        gap = abs(self.points[node] - self.points[other])
        if other in self.links[node] or self._is_connected(node, {other: 0.0}, reach + _DETOUR * gap):
            return ""
        first, second = (self.nodes[n] for n in sorted((node, other)))
        where = "at the same point" if gap <= _TOUCHING * reach else f"only {gap:.3g} apart"
        return (
            f'nodes "{first}" and "{second}" lie {where} but are not joined; '
            "use one node if the members should meet there"
        )

    def _on_member(self, node: int, spot: complex, member: int, reach: float) -> str:
        """The warning, or "", for a `spot` on a member: an unjoined node, or the end of one of its members."""
        start, end = self.ends[member]
        if start in self.links[node] or end in self.links[node]:
            return ""
        chord = self.chords[member]
        share = min(max(((spot - self.starts[member]) / chord).real, 0.0), 1.0)
        gap = abs(self.starts[member] + share * chord - spot)
        arms = abs(spot - self.points[node]) + math.hypot(*self.frame.members[member, OFFSET:ARM])
        rest = {start: share * abs(chord), end: (1 - share) * abs(chord)}
        if self._is_connected(node, rest, reach + _DETOUR * gap + _ARMS * arms):
            return ""
        what = "node" if spot == self.points[node] else "a member's offset end at node"
        where = "on" if gap <= _TOUCHING * reach else f"only {gap:.3g} from"
        return (
            f'{what} "{self.nodes[node]}" lies {where} member "{self.members[member]}" but is not joined to it, so no '
            "force passes between them; split that member at the node if they should meet there"
        )

    def _is_connected(self, start: int, goals: dict[int, float], limit: float) -> bool:
        """Whether members lead from `start` to a goal within `limit`, counting what each goal has left to go."""
        waiting = [(0.0, start)]
        reached = set()
        while waiting:
            way, node = heapq.heappop(waiting)
            if way + goals.get(node, math.inf) <= limit:
                return True
            if node not in reached:
                reached.add(node)
                self.steps_left -= len(self.links[node])
                for neighbour in self.links[node]:
                    further = way + abs(self.points[neighbour] - self.points[node])
                    if further <= limit:
                        heapq.heappush(waiting, (further, neighbour))
        return False


def geometry_warnings(frame: Frame) -> list[str]:
    """A sentence for each place where the frame touches itself without a joint, or has one member on top of another.

    Close means within a thousandth of the frame's size, and within 2 % of the longest member concerned. Members that
    only cross are normal. After `MOST_WARNINGS` sentences, one more says that there are others.
    """
    near = Proximity.of(frame)
    if not len(near.pairs) and not len(near.twins):
        return []
    found: dict[str, None] = {}
    inspection = _Inspection(frame, near)
    for warning in inspection.warnings():
        found[warning] = None
        if len(found) > MOST_WARNINGS:
            more = "geometry: more places are unjoined or doubled than are listed; mend these to see the rest"
            return [*list(found)[:MOST_WARNINGS], more]
    if not near.complete or inspection.steps_left < 0:
        crowded = "geometry: too many nodes lie close to other members to check that all are joined; merge tiny members"
        found[crowded] = None
    return list(found)
