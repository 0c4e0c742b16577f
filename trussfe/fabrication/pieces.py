"""Which members are one straight length of timber."""

import math
from collections import Counter, defaultdict
from itertools import combinations
from typing import NamedTuple

from trussfe.fabrication.polygons import Line, Point, cross, dot, unit
from trussfe.model.frame import Model
from trussfe.model.parts import RIGID_JOINT

_STRAIGHT = 2e-3
"""The largest kink, in radians, between members that are cut from one length, as typed coordinates are rounded."""


class Piece(NamedTuple):
    name: str
    members: tuple[str, ...]
    """The members, from the piece's start to its end."""
    nodes: tuple[str, ...]
    role: str | None
    section: str
    depth: float
    start: Point
    """The start of the centre line."""
    end: Point

    @property
    def grain(self) -> Point:
        return unit(self.end - self.start)

    @property
    def is_chord(self) -> bool:
        return self.role in ("top", "bottom")

    def blank(self, spare_at_start: float = 0.0, spare_at_end: float = 0.0) -> list[Point]:
        """The corners of the square-ended timber before it is cut, anticlockwise."""
        start = self.start - spare_at_start * self.grain
        end = self.end + spare_at_end * self.grain
        across = 0.5j * self.depth * self.grain
        return [start - across, end - across, end + across, start + across]

    def side(self, towards: Point) -> Line:
        """The edge on that side, with its normal outwards."""
        normal = 1j * self.grain * math.copysign(1.0, cross(self.grain, towards))
        return Line(self.start + normal * self.depth / 2, normal)


def _tips(model: Model, name: str) -> dict[str, Point]:
    member = model.members[name]
    start, end = model.ends(name)
    return {member.start: complex(*start), member.end: complex(*end)}


def _far_node(model: Model, name: str, node: str) -> str:
    member = model.members[name]
    return member.end if member.start == node else member.start


def _are_one(model: Model, first: str, second: str, node: str) -> bool:
    """Whether two members are one piece. Without a `piece`, they must run straight on and be rigidly joined."""
    one, other = model.members[first], model.members[second]
    if (one.piece, one.role, model.sections[one.section]) != (other.piece, other.role, model.sections[other.section]):
        return False
    if not one.piece and any(each.joints[each.end == node] != RIGID_JOINT for each in (one, other)):
        return False
    here, there = _tips(model, first), _tips(model, second)
    back = unit(here[_far_node(model, first, node)] - here[node])
    onwards = unit(there[_far_node(model, second, node)] - there[node])
    return abs(here[node] - there[node]) < 1e-3 and dot(back, onwards) < 0 and abs(cross(back, onwards)) < _STRAIGHT


def _continuous_members(model: Model, name: str, following: dict[tuple[str, str], str]) -> tuple[list[str], list[str]]:
    members = [name]
    nodes = [model.members[name].end, model.members[name].start]
    for _ in range(2):
        while (onward := following.get((members[-1], nodes[-1]))) and onward not in members:
            members.append(onward)
            nodes.append(_far_node(model, onward, nodes[-1]))
        members.reverse()
        nodes.reverse()
    return members[::-1], nodes[::-1]


def pieces_of(model: Model) -> list[Piece]:
    """List a model's straight timbers. A `piece` that kinks or changes its section becomes several, numbered."""
    timber = [name for name, member in model.members.items() if member.role != "fictitious"]
    at_node = defaultdict(list)
    for name in timber:
        for node in _tips(model, name):
            at_node[node].append(name)
    following: dict[tuple[str, str], str] = {}
    for node, names in at_node.items():
        for first, second in combinations(names, 2):
            if _are_one(model, first, second, node):
                following[first, node] = second
                following[second, node] = first

    pieces = []
    taken: set[str] = set()
    for name in timber:
        if name in taken:
            continue
        members, nodes = _continuous_members(model, name, following)
        taken.update(members)
        member = model.members[name]
        section = model.sections[member.section]
        depth = section.h or math.sqrt(12 * section.I / section.A)
        start = _tips(model, members[0])[nodes[0]]
        end = _tips(model, members[-1])[nodes[-1]]
        piece = Piece(member.piece or name, (*members,), (*nodes,), member.role, member.section, depth, start, end)
        pieces.append(piece)

    counts = Counter(piece.name for piece in pieces)
    seen: Counter[str] = Counter()
    for i, piece in enumerate(pieces):
        if counts[piece.name] > 1:
            seen[piece.name] += 1
            pieces[i] = piece._replace(name=f"{piece.name} ({seen[piece.name]})")
    return pieces
