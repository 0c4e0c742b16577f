"""A joint as its nail plates see it: the pieces, the lines on which they touch, and the edges of the truss there."""

from collections.abc import Collection, Iterator, Sequence
from itertools import combinations, permutations
from typing import NamedTuple

from trussfe.fabrication.cutting import CutTimber, Meeting
from trussfe.fabrication.pieces import Piece
from trussfe.fabrication.polygons import Edge, Line, Point, cross, dot, edges, touching, unit
from trussfe.model.frame import Model

ABOVE_BEARING = 3.0
"""The distance in mm that a plate stays above a bearing face (EN 14250, recalled)."""
MOST_PIECES = 8


class Contact(NamedTuple):
    """An `edge` of the piece number `own` that lies against the piece number `other`."""

    own: int
    other: int
    edge: Edge


class Junction(NamedTuple):
    node: str
    pieces: list[Piece]
    outlines: list[list[Point]]
    contacts: list[Contact]
    """The contacts, each of which stands twice: once for each of its pieces."""
    limits: list[Line]
    """The edges of the truss, which a plate must not pass."""
    mark: Point
    """The corner of the timber that a plate is set out from."""

    @property
    def is_splice(self) -> bool:
        return len(self.pieces) == 2 and abs(cross(self.pieces[0].grain, self.pieces[1].grain)) < 0.01

    def main_contact(self, piece: int) -> Contact | None:
        """A piece's longest contact with a chord, or else its longest."""
        own = [contact for contact in self.contacts if contact.own == piece]
        return max(own, key=lambda each: (self.pieces[each.other].is_chord, round(each.edge.length, 3)), default=None)

    def hangs_together(self, group: Collection[int]) -> bool:
        reached = {min(group)}
        for _ in group:
            reached |= {each.other for each in self.contacts if each.own in reached and each.other in group}
        return len(reached) == len(group)

    def shallow_webs(self) -> dict[int, int]:
        """The webs that meet a chord at under 60°, each with that chord. Such a web can have a plate of its own."""
        found = {}
        for number, piece in enumerate(self.pieces):
            contact = self.main_contact(number)
            if not contact or piece.is_chord:
                continue
            other = self.pieces[contact.other]
            if other.is_chord and abs(dot(piece.grain, other.grain)) > 0.5:
                found[number] = contact.other
        return found

    def of_only(self, kept: Sequence[int]) -> "Junction":
        """The joint of just these pieces, in that order."""
        contacts = [
            Contact(kept.index(own), kept.index(other), edge)
            for own, other, edge in self.contacts
            if own in kept and other in kept
        ]
        pieces = [self.pieces[number] for number in kept]
        outlines = [self.outlines[number] for number in kept]
        return Junction(self.node, pieces, outlines, contacts, self.limits, _setting_out_point(contacts, self.mark))

    def of_web(self, chord: int, web: int) -> "Junction":
        """The joint of a shallow web, which tapers, so its plate and its mark lie where it leaves the chord."""
        own = self.of_only([chord, web])
        piece = self.pieces[web]
        far_end = piece.end if piece.nodes[0] == self.node else piece.start
        return own._replace(mark=_setting_out_point(own.contacts, far_end))

    def groups(self) -> Iterator[tuple[int, ...]]:
        """Yield each piece or set of pieces that a joint line parts from the rest. The rest is not given again."""
        every = range(len(self.pieces))
        for count in range(1, len(every) // 2 + 1):
            for group in combinations(every, count):
                rest = [piece for piece in every if piece not in group]
                given_already = len(rest) == count and 0 in rest
                if not given_already and self.hangs_together(group) and self.hangs_together(rest):
                    yield group

    def joint_line(self, group: Collection[int]) -> list[Edge]:
        """The straight parts of the line that frees a group, as edges of that group."""
        parts = [each.edge for each in self.contacts if each.own in group and each.other not in group]
        while pair := next((pair for pair in permutations(parts, 2) if _runs_on(*pair)), None):
            first, second = pair
            parts = [Edge(first.start, second.stop), *(part for part in parts if part not in pair)]
        return parts


def _runs_on(first: Edge, second: Edge) -> bool:
    return abs(first.stop - second.start) < 1e-3 and abs(first.line.normal - second.line.normal) < 1e-6


def _outer_edge(piece: Piece, is_supported: bool) -> Line:
    edge = piece.side(1j if piece.role == "top" else -1j)
    if is_supported and piece.role == "bottom":
        return edge._replace(point=edge.point - ABOVE_BEARING * edge.normal)
    return edge


def _limits(
    meeting: Meeting, outlines: dict[str, list[Point]], contacts: Sequence[Contact], is_supported: bool
) -> list[Line]:
    chords = [piece for piece in meeting.pieces if piece.is_chord]
    limits = [_outer_edge(piece, is_supported) for piece in chords if abs(piece.grain.real) > 0.1]
    ends = [end for end in meeting.ends if end.piece.is_chord]
    if len(ends) == len(limits) == 2 and ends[0].piece.role == ends[1].piece.role:
        if dot(limits[0].normal, ends[1].inwards) > 1e-3:  # The edge is hollow there, so its deepest point decides.
            return [Line(limits[0].meets(limits[1]), unit(limits[0].normal + limits[1].normal))]
        return limits
    if not meeting.through:
        # At a corner of the truss, the chords' end faces are its edge too.
        for end in ends:
            for face in (edge.line for edge in edges(outlines[end.piece.name])):
                is_open = all(max(abs(face.height(corner)) for corner in each.edge) > 1e-3 for each in contacts)
                faces_out = all(dot(face.normal, other.inwards) < 0.1 for other in meeting.ends)
                if is_open and faces_out and dot(face.normal, end.inwards) < -0.1:
                    limits.append(face)
    return limits


def _setting_out_point(contacts: Sequence[Contact], node: Point) -> Point:
    corners = [corner for contact in contacts for corner in contact.edge] or [node]
    return min(corners, key=lambda corner: (round(abs(corner - node), 3), round(corner.imag, 3), corner.real))


def junctions(model: Model, timber: CutTimber) -> Iterator[Junction]:
    """Yield a junction for each node where pieces meet."""
    for node, point in model.nodes.items():
        meeting = timber.meetings.get(node)
        if not meeting or len(pieces := meeting.pieces) < 2:
            continue
        outlines = [timber.outlines[piece.name] for piece in pieces]
        contacts = []
        for own, other in combinations(range(len(pieces)), 2):
            if edge := touching(outlines[own], outlines[other]):
                contacts += [Contact(own, other, edge), Contact(other, own, Edge(edge.stop, edge.start))]
        limits = _limits(meeting, timber.outlines, contacts, node in model.supports)
        yield Junction(node, pieces, outlines, contacts, limits, _setting_out_point(contacts, complex(*point)))
