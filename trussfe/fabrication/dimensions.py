"""The dimensions that a jig is set from, for the picture and the DXF alike. They are those of the timber as cut."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

from trussfe.fabrication.pieces import Piece, pieces_of
from trussfe.fabrication.polygons import Edge
from trussfe.model.frame import Model
from trussfe.model.parts import Pair

_MOST_MARKS = 30
"""The most marks in a chain of dimensions that is drawn."""


def _chain(places: Iterable[float]) -> list[float]:
    """The marks of a chain of dimensions, in which places within half a millimetre are one."""
    marks = sorted({round(place): place for place in places}.values())
    return marks if 1 < len(marks) <= _MOST_MARKS else []


def nodes_x(model: Model, roles: Sequence[str | None]) -> list[float]:
    members = [member for member in model.members.values() if member.role in roles]
    return [model.nodes[node][0] for member in members for node in (member.start, member.end)]


def dimensions(model: Model, outlines: Mapping[str, Sequence[Pair]]) -> list[Edge]:
    """Dimension the top chord's nodes above; the bottom chord's, the supports and the length below; then heights."""
    if not outlines:
        return []
    xs, ys = zip(*(corner for outline in outlines.values() for corner in outline), strict=True)
    step = 0.035 * max(max(xs) - min(xs), max(ys) - min(ys))
    ends = [min(xs), max(xs)]
    below = [_chain(nodes_x(model, ("bottom", None))), _chain(model.nodes[node][0] for node in model.supports), ends]
    different = {tuple(map(round, chain)): chain for chain in below if chain}
    rows = {min(ys) - (1.8 + row) * step: chain for row, chain in enumerate(different.values())}
    rows[max(ys) + step] = _chain(nodes_x(model, ("top",)))
    found = [Edge(complex(a, y), complex(b, y)) for y, chain in rows.items() for a, b in pairwise(chain)]

    bottom = [piece.name for piece in pieces_of(model) if piece.role == "bottom"]
    underside = min((y for name in bottom for _, y in outlines.get(name, ())), default=min(ys))
    for column, base in enumerate(_chain([underside, min(ys)])[::-1] or [underside]):
        x = max(xs) + (1.6 + column) * step
        found.append(Edge(complex(x, base), complex(x, max(ys))))
    return found


def caption(piece: Piece, label: str) -> str:
    """A piece's label, with its pitch if it is a sloping chord."""
    pitch = round(math.degrees(math.atan2(abs(piece.grain.imag), abs(piece.grain.real))), 2)
    return f"{label}  {pitch:g}°" if piece.is_chord and 0 < pitch < 90 else label
