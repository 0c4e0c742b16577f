"""The outlines of the timber, for drawings of any frame."""

from trussfe.errors import InputError
from trussfe.fabrication.cutting import cut_timber
from trussfe.fabrication.pieces import pieces_of
from trussfe.fabrication.polygons import Line, Point, cut_by
from trussfe.model.frame import Model
from trussfe.model.parts import Pair

_DRAWING_ORDER = {"web": 0, None: 1, "bottom": 2, "top": 3}


def _as_pairs(shapes: dict[str, list[Point]]) -> dict[str, list[Pair]]:
    return {name: [(corner.real, corner.imag) for corner in corners] for name, corners in shapes.items() if corners}


def outlines(model: Model) -> dict[str, list[Pair]]:
    """The corners of each piece. In a frame that cannot be cut the pieces are rectangles, and the webs come first."""
    try:
        shapes = cut_timber(model).outlines
    except InputError:
        shapes = {piece.name: piece.blank() for piece in sorted(pieces_of(model), key=lambda p: _DRAWING_ORDER[p.role])}
    return _as_pairs(shapes)


def member_outlines(model: Model) -> dict[str, list[Pair]]:
    """The corners of each member's part of its piece, which is parted square at the nodes."""
    shapes = outlines(model)
    found = {}
    for piece in (piece for piece in pieces_of(model) if piece.name in shapes):
        rest = [complex(*corner) for corner in shapes[piece.name]]
        for member, node in zip(piece.members[:-1], piece.nodes[1:-1], strict=True):
            parting = Line(complex(*model.nodes[node]), piece.grain)
            found[member] = cut_by(rest, parting)
            rest = cut_by(rest, parting.flipped())
        found[piece.members[-1]] = rest
    return _as_pairs(found)
