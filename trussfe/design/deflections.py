"""The deflections that are limited, as polynomials along the members. They serve arrays and batch variables."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

from trussfe.design.basis import Basis
from trussfe.model.arithmetic import DEGREE, Value, cos, maximum, sin
from trussfe.model.bays import Bay
from trussfe.model.parts import Support
from trussfe.solver.batch.frames import Piece

Pieces = Callable[[str, str], list[Piece]]
"""Of a member and a field."""
_SHORTEST_CANTILEVER = 1000.0
"""The least length that a cantilever's limit is a fraction of, so that a stub past a support does not govern."""
_STEEP = 0.05
_SAME_PLACE = 1e-6


class Deflection(NamedTuple):
    """A polynomial over part of a member, whose size is limited to a fraction of `length`."""

    member: str
    what: str
    length: Value
    piece: Piece
    downwards_only: bool = False


def holds_up(support: Support) -> bool:
    x, y, _ = support.stiffness
    angle = support.angle * DEGREE
    return (y != 0 and abs(cos(angle)) > _STEEP) or (x != 0 and abs(sin(angle)) > _STEEP)


def _stretch(c: Sequence[Value], low: Value, high: Value) -> list[Value]:
    """The coefficients of a polynomial's part from `low` to `high`, as if that ran from 0 to 1."""
    shifted = list(c)
    for first in range(len(c)):
        for power in range(len(c) - 2, first - 1, -1):
            shifted[power] = shifted[power] + low * shifted[power + 1]
    return [coefficient * (high - low) ** power for power, coefficient in enumerate(shifted)]


def _cut(piece: Piece, places: Iterable[Value]) -> list[Piece]:
    a, b, c = piece
    margin = _SAME_PLACE * (b - a)
    cuts = sorted(at for at in places if a + margin < at < b - margin)
    if not cuts:
        return [piece]
    return [(p, q, _stretch(c, (p - a) / (b - a), (q - a) / (b - a))) for p, q in pairwise([a, *cuts, b])]


def _vertical(basis: Basis, name: str, held: list[Value], body: list[Value], pieces: Pieces) -> Iterator[Deflection]:
    """`held` has the places on plan of the supports, rising, and `body` those of the nodes that no stub leads to."""
    model = basis.model
    role = model.members[name].role
    along, up = basis.direction(name)
    if not held or role == "web" or abs(along) < _STEEP:
        return
    start = model.ends(name)[0][0]
    for (first, last, u), (_, _, w) in zip(pieces(name, "u"), pieces(name, "deflection"), strict=True):
        downwards = [-up * x - along * y for x, y in zip_longest(u, w, fillvalue=0.0)]
        for piece in _cut((first, last, downwards), ((x - start) / along for x in held)):
            passed = sum(x < start + along * 0.5 * (piece[0] + piece[1]) for x in held)
            if 0 < passed < len(held):
                yield Deflection(name, "span", held[passed] - held[passed - 1], piece)
                continue
            places = body + [model.nodes[node][0] for node in basis.bay_of[name].nodes]
            reach = max(places) - held[-1] if passed else held[0] - min(places)
            # An overhang rises as the span beside it sags, which harms nothing.
            yield Deflection(name, "cantilever", maximum(2 * reach, _SHORTEST_CANTILEVER), piece, role is not None)


def of_frame(basis: Basis, pieces: Pieces) -> Iterator[Deflection]:
    """Vertically, against the span between the supports or twice the cantilever."""
    model = basis.model
    firm = basis.topology.firm
    part_of = firm.parts()
    hanging = firm.hanging_nodes()
    giving_way = {node for node, _, _ in basis.holding.unheld}
    held: dict[str, list[Value]] = {}
    body: dict[str, list[Value]] = {}
    for node, (x, _) in model.nodes.items():
        if node in model.supports and node not in giving_way and holds_up(model.supports[node]):
            held.setdefault(part_of[node], []).append(x)
        if node not in hanging:
            body.setdefault(part_of[node], []).append(x)
    for name in basis.timbers:
        # A bay that can slide is no part of either side, but rests on both.
        nodes = basis.bay_of[name].nodes
        parts = dict.fromkeys((part_of[nodes[0]], part_of[nodes[-1]]))
        supports = sorted(x for part in parts for x in held.get(part, ()))
        yield from _vertical(basis, name, supports, [x for part in parts for x in body.get(part, ())], pieces)


def in_bays(basis: Basis, bays: Iterable[Bay], pieces: Pieces) -> Iterator[Deflection]:
    """From the line between each bay's ends."""
    for bay in bays:
        own = {name: pieces(name, "deflection") for name, _ in bay.members}
        first, forward = bay.members[0]
        last, onward = bay.members[-1]
        start = own[first][0][2][0] if forward else -sum(own[first][-1][2])
        end = sum(own[last][-1][2]) if onward else -own[last][0][2][0]
        tilt = (end - start) / bay.length
        passed: Value = 0.0
        for name, along in bay.members:
            length = basis.model.length(name)
            base = start + tilt * passed if along else -(start + tilt * (passed + length))
            for a, b, w in own[name] if name in basis.timbers else ():
                relative = [w[0] - base - tilt * a, w[1] - tilt * (b - a), *w[2:]]
                yield Deflection(name, "bay", bay.length, (a, b, relative))
            passed = passed + length


def deflections(basis: Basis, pieces: Pieces) -> list[Deflection]:
    return [*of_frame(basis, pieces), *in_bays(basis, basis.spans, pieces)]
