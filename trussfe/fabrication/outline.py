"""The outlines of the timber, for drawings of any frame."""

from trussfe.errors import InputError
from trussfe.fabrication.cutting import cut_timber
from trussfe.fabrication.pieces import Piece, pieces_of
from trussfe.fabrication.polygons import Line, Point, cut_by
from trussfe.model.frame import Model
from trussfe.model.parts import Pair

_DRAWING_ORDER = {"web": 0, None: 1, "bottom": 2, "top": 3}


def _uncut(piece: Piece) -> list[Point]:
    across = 0.5j * piece.depth * piece.grain
    return [piece.start - across, piece.end - across, piece.end + across, piece.start + across]


def outlines(model: Model) -> dict[str, list[Pair]]:
    """Each piece's corners. Those of a frame that cannot be cut are rectangles, and its webs come first."""
    try:
        shapes = cut_timber(model).outlines
    except InputError:
        shapes = {piece.name: _uncut(piece) for piece in sorted(pieces_of(model), key=lambda p: _DRAWING_ORDER[p.role])}
    return {name: [(corner.real, corner.imag) for corner in corners] for name, corners in shapes.items() if corners}


def member_outlines(model: Model) -> dict[str, list[Pair]]:
    """Each member's part of its piece, which is parted square at the nodes."""
    shapes = outlines(model)
    found = {}
    for piece in (piece for piece in pieces_of(model) if piece.name in shapes):
        rest = [complex(*corner) for corner in shapes[piece.name]]
        for member, node in zip(piece.members[:-1], piece.nodes[1:-1], strict=True):
            parting = Line(complex(*model.nodes[node]), piece.grain)
            found[member] = cut_by(rest, parting)
            rest = cut_by(rest, parting.flipped())
        found[piece.members[-1]] = rest
    return {name: [(corner.real, corner.imag) for corner in corners] for name, corners in found.items() if corners}
