"""The deflections that are limited, as polynomials along the members. They serve arrays and batch variables."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

from trussfe.design.problem import DesignProblem
from trussfe.model.arithmetic import DEGREE, Value, cos, hypot, maximum, sin
from trussfe.model.bays import Bay
from trussfe.model.parts import LineLoad, MemberPointLoad, NodeLoad, Support
from trussfe.solver.batch.frames import Segment
from trussfe.solver.element.beam import turned

Pieces = Callable[[str, str], list[Segment]]
"""A function that gives the polynomial pieces of a field along a member, from their names."""
_SHORTEST_CANTILEVER = 1000.0
"""The least length that a cantilever's limit is a fraction of, so that a stub past a support does not govern."""
_STEEP = 0.05
_SAME_PLACE = 1e-6
_DOWN = 0.0, -1.0


class Deflection(NamedTuple):
    """A polynomial over part of a member, whose size is limited to a fraction of `length`."""

    member: str
    what: str
    length: Value
    piece: Segment
    downwards_only: bool = False


def holds_up(support: Support) -> bool:
    """Whether a support restrains vertical movement."""
    x, y, _ = support.stiffness
    angle = support.angle * DEGREE
    return (y != 0 and abs(cos(angle)) > _STEEP) or (x != 0 and abs(sin(angle)) > _STEEP)


def _restricted(c: Sequence[Value], low: Value, high: Value) -> list[Value]:
    """The coefficients of a polynomial's part from `low` to `high`, as if that ran from 0 to 1."""
    shifted = list(c)
    for first in range(len(c)):
        for power in range(len(c) - 2, first - 1, -1):
            shifted[power] = shifted[power] + low * shifted[power + 1]
    return [coefficient * (high - low) ** power for power, coefficient in enumerate(shifted)]


def _cut(piece: Segment, places: Iterable[Value]) -> list[Segment]:
    a, b, c = piece
    margin = _SAME_PLACE * (b - a)
    cuts = sorted(at for at in places if a + margin < at < b - margin)
    if not cuts:
        return [piece]
    return [Segment(p, q, _restricted(c, (p - a) / (b - a), (q - a) / (b - a))) for p, q in pairwise([a, *cuts, b])]


def _along(problem: DesignProblem, name: str, towards: tuple[Value, Value], pieces: Pieces) -> list[Segment]:
    """A member's displacement in one direction."""
    of_u, of_w = turned(*problem.direction(name), *towards)
    return [
        Segment(a, b, [of_u * x + of_w * y for x, y in zip_longest(u, w, fillvalue=0.0)])
        for (a, b, u), (_, _, w) in zip(pieces(name, "u"), pieces(name, "deflection"), strict=True)
    ]


def _at_end(own: list[Segment], at_start: bool) -> Value:
    return own[0].coefficients[0] if at_start else sum(own[-1].coefficients)


def _vertical(
    problem: DesignProblem, name: str, held: list[Value], body: list[Value], pieces: Pieces
) -> Iterator[Deflection]:
    """Yield a member's vertical deflections, against the span or the cantilever that each part lies in.

    `held` has the places on plan of the supports, rising, and `body` those of the nodes that no stub leads to.
    """
    model = problem.model
    role = model.members[name].role
    along, _ = problem.direction(name)
    if not held or role == "web" or abs(along) < _STEEP:
        return
    start = model.ends(name)[0][0]
    for whole in _along(problem, name, _DOWN, pieces):
        for piece in _cut(whole, ((x - start) / along for x in held)):
            middle = start + along * 0.5 * (piece.start + piece.stop)
            passed = sum(x < middle for x in held)
            if 0 < passed < len(held):
                yield Deflection(name, "span", held[passed] - held[passed - 1], piece)
                continue
            places = body + [model.nodes[node][0] for node in problem.bay_of[name].nodes]
            reach = max(places) - held[-1] if passed else held[0] - min(places)
            # An overhang rises as the span beside it sags, which harms nothing.
            length = maximum(2 * reach, _SHORTEST_CANTILEVER)
            yield Deflection(name, "cantilever", length, piece, downwards_only=role is not None)


def _loaded_cantilevers(problem: DesignProblem) -> list[Bay]:
    """The bays with one free end that carry a load."""
    cantilevers = [bay for bay in problem.bays if len(bay.free_ends) == 1]
    loads = problem.model.loads if cantilevers else ()
    members = {load.member for load in loads if isinstance(load, LineLoad | MemberPointLoad)}
    nodes = {load.node for load in loads if isinstance(load, NodeLoad)}

    def carries(bay: Bay) -> bool:
        beyond_root = bay.nodes[:-1] if bay.free_ends[0] == bay.nodes[0] else bay.nodes[1:]
        hung = (name for node in beyond_root for name, _ in problem.topology.links_from(node))
        return not (nodes.isdisjoint(beyond_root) and members.isdisjoint(hung))

    return list(filter(carries, cantilevers))


def _of_cantilever(problem: DesignProblem, bay: Bay, pieces: Pieces) -> Iterator[Deflection]:
    """Yield the deflection downwards from its root of a cantilever that does not reach out past the supports."""
    nodes = problem.model.nodes
    root, member = next((node, member) for node, member in bay.ends if node not in bay.free_ends)
    reach = abs(nodes[bay.free_ends[0]][0] - nodes[root][0])
    if reach < _STEEP * bay.length:
        return
    at_root = _at_end(_along(problem, member, _DOWN, pieces), problem.model.members[member].start == root)
    length = maximum(2 * reach, _SHORTEST_CANTILEVER)
    for name, _ in bay.members:
        if name not in problem.timbers:
            continue
        for a, b, w in _along(problem, name, _DOWN, pieces):
            yield Deflection(name, "cantilever", length, Segment(a, b, [w[0] - at_root, *w[1:]]), downwards_only=True)


def of_frame(problem: DesignProblem, pieces: Pieces) -> Iterator[Deflection]:
    """Yield the vertical deflections, against the span between the supports or twice the cantilever."""
    model = problem.model
    firm = problem.topology.firm
    part_of = firm.parts()
    hanging = firm.hanging_nodes()
    giving_way = {node for node, *_ in (*problem.restraints.unheld, *problem.restraints.loose_ends)}
    held: dict[str, list[Value]] = {}
    body: dict[str, list[Value]] = {}
    for node, (x, _) in model.nodes.items():
        if node in model.supports and node not in giving_way and holds_up(model.supports[node]):
            held.setdefault(part_of[node], []).append(x)
        if node not in hanging:
            body.setdefault(part_of[node], []).append(x)
    for bay in _loaded_cantilevers(problem):
        supports = held.get(part_of[bay.nodes[0]], [])
        x = model.nodes[bay.free_ends[0]][0]
        is_web = any(model.members[name].role == "web" for name, _ in bay.members)
        if is_web or (supports and min(supports) < x < max(supports)):
            yield from _of_cantilever(problem, bay, pieces)
    for name in problem.timbers:
        # A bay that can slide is no part of either side, but rests on both.
        nodes = problem.bay_of[name].nodes
        parts = dict.fromkeys((part_of[nodes[0]], part_of[nodes[-1]]))
        supports = sorted(x for part in parts for x in held.get(part, ()))
        yield from _vertical(problem, name, supports, [x for part in parts for x in body.get(part, ())], pieces)


def in_bays(problem: DesignProblem, bays: Iterable[Bay], pieces: Pieces) -> Iterator[Deflection]:
    """Yield the deflections from the line between each bay's ends."""
    model = problem.model
    for bay in bays:
        first, forward = bay.members[0]
        last, onward = bay.members[-1]
        x0, y0 = model.ends(first)[0 if forward else 1]
        x1, y1 = model.ends(last)[1 if onward else 0]
        chord = hypot(x1 - x0, y1 - y0)
        if not chord > 0.5 * bay.length:  # A ring.
            continue
        along_x, along_y = (x1 - x0) / chord, (y1 - y0) / chord
        own = {name: _along(problem, name, (-along_y, along_x), pieces) for name, _ in bay.members}
        start = _at_end(own[first], forward)
        tilt = (_at_end(own[last], not onward) - start) / chord
        for name in (name for name in own if name in problem.timbers):
            x, y = model.ends(name)[0]
            base = start + tilt * ((x - x0) * along_x + (y - y0) * along_y)
            rise = tilt * turned(along_x, along_y, *problem.direction(name))[0]
            for a, b, w in own[name]:
                relative = [w[0] - base - rise * a, w[1] - rise * (b - a), *w[2:]]
                yield Deflection(name, "bay", bay.length, Segment(a, b, relative))


def deflections(problem: DesignProblem, pieces: Pieces) -> list[Deflection]:
    return [*of_frame(problem, pieces), *in_bays(problem, problem.spans, pieces)]
