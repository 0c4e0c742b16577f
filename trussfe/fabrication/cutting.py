"""The true outline of each piece of timber.

The cuts are this project's choice. Chords are mitred to each other, and so a splice is square. At a heel the bottom
chord is scarfed under the top chord. Webs are cut to the chords, and mitred to each other.
"""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from trussfe.errors import InputError
from trussfe.fabrication.pieces import Piece, pieces_of
from trussfe.fabrication.polygons import TOUCHING, Line, Point, area, common, cross, cut_by, dot, edges, unit
from trussfe.model.frame import Model

_IN_LINE = math.sin(math.radians(2))
_STEEPEST_PLUMB_CUT = 0.3
"""The cosine of the slope past which a chord is cut square."""
_LEAST_AREA = 1e-3
"""The area in mm2 below which an overlap or a piece is round-off."""
_LONGEST_TRIM = 3
"""The longest trim, in depths. A piece that gives way to a neighbour over more than this is shaved."""
_RANKS = {"top": 2, "bottom": 1}
MOST_PIECES = 2000


class End(NamedTuple):
    """A piece that ends at a node."""

    piece: Piece
    tip: Point
    inwards: Point
    """The unit vector from the tip along the piece."""


class Meeting(NamedTuple):
    """The pieces at a node."""

    through: list[Piece]
    ends: list[End]

    @property
    def pieces(self) -> list[Piece]:
        return [*self.through, *(end.piece for end in self.ends)]


class CutTimber(NamedTuple):
    pieces: dict[str, Piece]
    outlines: dict[str, list[Point]]
    """The corners of each piece, anticlockwise. A piece for which the others leave no room has none."""
    meetings: dict[str, Meeting]
    shaved: list[str]
    """The pieces that lose depth along their length, and not only at their ends."""

    @property
    def faults(self) -> list[str]:
        """The pieces that cannot be made as the frame takes them."""
        mend = "move its ends, or use shallower timber beside it"
        lost = [name for name, outline in self.outlines.items() if not outline]
        causes = [f'the other pieces leave "{name}" no room, so it cannot be cut' for name in lost]
        causes += [f'"{name}" is shaved along its length, but is analysed at its full depth' for name in self.shaved]
        return [f"{cause}; {mend}" for cause in causes]


class _Cut(NamedTuple):
    piece: str
    line: Line


def _meetings(pieces: Sequence[Piece]) -> dict[str, Meeting]:
    meetings: dict[str, Meeting] = defaultdict(lambda: Meeting([], []))
    for piece in pieces:
        meetings[piece.nodes[0]].ends.append(End(piece, piece.start, piece.grain))
        for node in piece.nodes[1:-1]:
            meetings[node].through.append(piece)
        meetings[piece.nodes[-1]].ends.append(End(piece, piece.end, -piece.grain))
    return dict(meetings)


def _butt_cut(end: End, other: Piece) -> _Cut:
    return _Cut(end.piece.name, other.side(end.inwards).flipped())


def _free_end(end: End) -> _Cut:
    """Cut a free end: plumb for a chord, and square for a web."""
    is_plumb = end.piece.is_chord and abs(end.inwards.real) > _STEEPEST_PLUMB_CUT
    return _Cut(end.piece.name, Line(end.tip, -unit(end.inwards.real if is_plumb else end.inwards)))


def _mitre(first: End, second: End) -> Iterator[_Cut]:
    """Cut two pieces on the line that halves their angle. The mitre of two webs starts where their edges meet."""
    if abs(second.inwards - first.inwards) < _IN_LINE:
        return
    point = (first.tip + second.tip) / 2
    if not first.piece.is_chord and dot(first.inwards, second.inwards) > -0.5:
        point = first.piece.side(second.inwards).meets(second.piece.side(first.inwards))
    line = Line(point, unit(second.inwards - first.inwards))
    yield _Cut(first.piece.name, line)
    yield _Cut(second.piece.name, line.flipped())


def _heel(top: End, bottom: End) -> Iterator[_Cut]:
    """Scarf a heel. With no overhang, the top chord's tail is cut plumb, and level with the other's underside."""
    yield _butt_cut(bottom, top.piece)
    yield _Cut(top.piece.name, bottom.piece.side(-top.inwards))
    plumb = _free_end(bottom).line
    yield _Cut(top.piece.name, plumb)
    yield _Cut(bottom.piece.name, plumb)


def _chord_cuts(chords: list[End], webs: list[End]) -> Iterator[_Cut]:
    for first, second in combinations(sorted(chords, key=lambda end: -_RANKS[end.piece.role or ""]), 2):
        is_acute = dot(first.inwards, second.inwards) > 0 and abs(cross(first.inwards, second.inwards)) > _IN_LINE
        yield from _heel(first, second) if first.piece.role != second.piece.role and is_acute else _mitre(first, second)
    if len(chords) == 1:
        (chord,) = chords
        across = [web for web in webs if abs(cross(web.inwards, chord.inwards)) > _IN_LINE]
        posts = [web for web in across if abs(web.inwards.real) < 0.1 or abs(dot(web.inwards, chord.inwards)) < 0.5]
        if posts:  # The chord runs over the end post, and is flush with it.
            post = min(posts, key=lambda web: dot(web.inwards, chord.inwards))
            yield _Cut(chord.piece.name, post.piece.side(-chord.inwards))
        else:
            yield _free_end(chord)


def _turn(start: End, stop: End) -> float:
    """The angle from one piece to another, anticlockwise from 0 to 2π."""
    return cmath.phase(stop.inwards / start.inwards) % (2 * math.pi)


def _web_to_chords(web: End, chords: list[End]) -> Iterator[_Cut]:
    """Cut a web to both chords of an angle that it is within. Outside, cut to the nearer, or square to the point."""
    after = min(chords, key=lambda chord: _turn(web, chord))
    before = min(chords, key=lambda chord: _turn(chord, web))
    to_after = _turn(web, after)
    to_before = _turn(before, web)
    nearest = after if to_after < to_before else before
    if to_after + to_before < math.pi + 1e-9:
        yield _butt_cut(web, after.piece)
        yield _butt_cut(web, before.piece)
    elif after is not before and min(to_after, to_before) > math.pi / 2:
        point = after.piece.side(web.inwards).meets(before.piece.side(web.inwards))
        yield _Cut(web.piece.name, Line(point, unit(after.inwards + before.inwards)))
    elif abs(cross(web.inwards, nearest.inwards)) < _IN_LINE:
        yield _Cut(web.piece.name, _free_end(nearest).line.flipped())
    else:
        yield _butt_cut(web, nearest.piece)


def _cuts_at(meeting: Meeting) -> Iterator[_Cut]:
    chords = [end for end in meeting.ends if end.piece.is_chord]
    webs = [end for end in meeting.ends if not end.piece.is_chord]
    if meeting.through:
        host = meeting.through[0]
        yield from (_butt_cut(end, host) for end in meeting.ends)
        pairs = [(a, b) for a, b in combinations(webs, 2) if host.side(a.inwards) == host.side(b.inwards)]
    elif chords:
        yield from _chord_cuts(chords, webs)
        for web in webs:
            yield from _web_to_chords(web, chords)
        pairs = [(a, b) for a, b in combinations(webs, 2) if dot(a.inwards, b.inwards) > -0.9]
    else:
        yield from map(_free_end, webs) if len(webs) == 1 else ()
        pairs = list(combinations(webs, 2))
    for first, second in pairs:
        yield from _mitre(first, second)


def _spare_length(meeting: Meeting) -> float:
    """The length by which a piece runs past a node before it is cut."""
    pieces = meeting.pieces
    return max(each.depth for each in pieces) * (3 if any(each.is_chord for each in pieces) else 1)


def _cross_each_other(first: Piece, second: Piece) -> bool:
    if abs(cross(first.grain, second.grain)) < _IN_LINE:
        return False
    point = Line(first.start, 1j * first.grain).meets(Line(second.start, 1j * second.grain))
    clear = max(first.depth, second.depth) / 2
    return all(
        clear < dot(point - each.start, each.grain) < abs(each.end - each.start) - clear for each in (first, second)
    )


def _may_overlap(first: Sequence[Point], second: Sequence[Point]) -> bool:
    for part in (lambda point: point.real, lambda point: point.imag):
        if min(map(part, first)) >= max(map(part, second)) or min(map(part, second)) >= max(map(part, first)):
            return False
    return True


def _is_shaved(piece: Piece, at_nodes: Sequence[Point], final: Sequence[Point]) -> bool:
    """Whether a piece loses depth along its length. `at_nodes` is its outline before it gave way to any neighbour."""
    longest = _LONGEST_TRIM * piece.depth
    former = [edge.line for edge in edges(at_nodes)]
    for edge in edges(final):
        is_new = all(max(abs(line.height(corner)) for corner in edge) > 1e3 * TOUCHING for line in former)
        if is_new and edge.length > longest:
            return True
    across = [cross(piece.grain, corner - piece.start) for corner in final]
    return bool(final) and max(across) - min(across) < piece.depth - 1


def _trim_overlaps(pieces: Sequence[Piece], outlines: dict[str, list[Point]]) -> None:
    """Part pieces from different nodes that overlap. The lesser gives way, by the cut that takes least from it."""
    ranked = sorted(pieces, key=lambda piece: (-_RANKS.get(piece.role or "", 0), -round(abs(piece.end - piece.start))))
    for greater, lesser in combinations(ranked, 2):
        kept = outlines[greater.name]
        giving = outlines[lesser.name]
        if not (kept and giving and _may_overlap(kept, giving) and area(common(giving, kept)) > _LEAST_AREA):
            continue
        if _cross_each_other(greater, lesser):
            raise InputError(
                f'members: "{greater.name}" and "{lesser.name}" cross in one plane, so they cannot be cut; '
                "join them at a node, and give the two halves of one of them pieces of their own"
            )
        left = max((cut_by(giving, edge.line.flipped()) for edge in edges(kept)), key=area)
        outlines[lesser.name] = left if area(left) > _LEAST_AREA else []


def cut_timber(model: Model) -> CutTimber:
    if len(model.members) > MOST_PIECES:
        raise InputError(f"members: there are over {MOST_PIECES}, which is too many to cut; give one truss")
    pieces = pieces_of(model)
    meetings = _meetings(pieces)
    spare = {node: _spare_length(meeting) for node, meeting in meetings.items()}
    outlines = {piece.name: piece.blank(spare[piece.nodes[0]], spare[piece.nodes[-1]]) for piece in pieces}
    for meeting in meetings.values():
        for name, line in _cuts_at(meeting):
            outlines[name] = cut_by(outlines[name], line)
    at_nodes = dict(outlines)
    _trim_overlaps(pieces, outlines)
    shaved = [piece.name for piece in pieces if _is_shaved(piece, at_nodes[piece.name], outlines[piece.name])]
    return CutTimber({piece.name: piece for piece in pieces}, outlines, meetings, shaved)
