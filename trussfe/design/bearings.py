"""Where timber bears on a support, and how far it is from there to the next concentrated load."""

from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple

from trussfe.design.basis import Basis
from trussfe.model.arithmetic import Value, hypot, maximum, minimum
from trussfe.model.bays import Bay
from trussfe.model.parts import NodeLoad, PointLoad

_TRUSS_BEARING = 100.0
_SAME_SLOPE = 1e-3


class Bearing(NamedTuple):
    node: str
    member: str
    at: Value
    length: Value
    beyond: tuple[Value, Value]
    """How far the timber runs on past the bearing on either side."""
    clear: Value
    """From the bearing's edge to the nearest concentrated load."""


def _loaded_places(basis: Basis, members: set[str]) -> Iterator[tuple[Value, Value]]:
    """Where loads, or other members, act on `members`. A heel's top chord is left out: see `scope.assumptions`."""
    model = basis.model
    nodes = {node for name in members for node in model.members[name][:2]}
    for name, member in model.members.items():
        if name not in members and member.role not in ("top", "fictitious"):
            yield from (model.nodes[node] for node in member[:2] if node in nodes)
    for load in model.loads:
        if isinstance(load, NodeLoad) and load.node in nodes and load.force[1] != 0:
            yield model.nodes[load.node]
        elif isinstance(load, PointLoad) and load.member in members and load.force != 0:
            (x, y), (along, up) = model.ends(load.member)[0], basis.direction(load.member)
            yield x + along * load.at, y + up * load.at


def _resting(basis: Basis, node: str) -> dict[str, list[Bay]]:
    """The members that may rest on a support, each with the bays that its timber has to either side.

    That is the bottom chord, or else the flattest timber, both with and without any stubs.
    """
    members = basis.model.members
    meeting = [name for name in basis.timbers if node in (members[name].start, members[name].end)]
    meeting = [name for name in meeting if members[name].role == "bottom"] or meeting
    steepness = {name: abs(basis.direction(name)[1]) for name in meeting}
    firm = [name for name in meeting if not basis.bay_of[name].free_ends]
    found = {}
    for names in filter(None, (meeting, firm)):
        flattest = min(steepness[name] for name in names)
        for name in names:
            if steepness[name] < flattest + _SAME_SLOPE or members[name].role == "bottom":
                level = (other for other in meeting if abs(steepness[other] - steepness[name]) < _SAME_SLOPE)
                found[name] = [basis.bay_of[name], *(basis.bay_of[other] for other in level if other != name)][:2]
    return found


def bearings(basis: Basis) -> list[Bearing]:
    """Those whose length is known."""
    model = basis.model
    found = []
    for node, support in model.supports.items():
        for name, bays in _resting(basis, node).items() if support.stiffness[1] != 0 else ():
            member = model.members[name]
            length = basis.settings.bearing or (_TRUSS_BEARING if member.role == "bottom" else None)
            if length is None:
                continue
            first, second, *_ = (*(maximum(bay.length - length / 2, 0.0) for bay in bays), 0.0)
            x0, y0 = model.nodes[node]
            places = _loaded_places(basis, {other for bay in bays for other, _ in bay.members})
            gaps = (maximum(hypot(x - x0, y - y0) - length / 2, 0.0) for x, y in places)
            clear = reduce(minimum, gaps, maximum(first, second))
            at = 0.0 if member.start == node else model.length(name)
            found.append(Bearing(node, name, at, length, (first, second), clear))
    return found
