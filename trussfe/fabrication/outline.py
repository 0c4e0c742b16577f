"""The outlines of the timber, for drawings of any frame."""

from trussfe.errors import InputError
from trussfe.fabrication.cutting import cut_timber
from trussfe.fabrication.pieces import Piece, pieces_of
from trussfe.fabrication.polygons import Point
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
