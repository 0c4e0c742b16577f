"""The parts of the permanent load, each of which either holds a support down or lifts it (EN 1990, 6.4.3.1, recalled).

A weight's effect on a support changes sign where the weight passes over another support. So the weights are cut over
each support, also within one member, and those between two cuts are one part. Where a strut or a fixed support can
move that place, each member's weight is a part. So is any other permanent load, such as a sideways force.
"""

from bisect import bisect
from collections.abc import Iterator, Sequence
from itertools import pairwise

from trussfe.model.frame import Model
from trussfe.model.parts import LineLoad, Load, MemberPointLoad, NodeLoad, Settlement, Slip

_SAME_PLACE = 1e-6
"""The share of a member's length within which a support does not cut the end off a load."""
_MOST_MEMBERS = 200
"""The most members that a frame may have for its weights to be divided member by member."""


def place_of(load: Load) -> str:
    return f"node {load.node}" if isinstance(load, NodeLoad | Settlement) else load.member


def _is_weight(load: Load) -> bool:
    if isinstance(load, LineLoad):
        return load.direction == "y" and max(load.q) <= 0
    if isinstance(load, MemberPointLoad):
        return load.direction == "y" and load.force <= 0 and load.moment == 0
    return isinstance(load, NodeLoad) and load.force[1] <= 0 and load.force[0] == load.force[2] == 0


def _cut_over_supports(model: Model, load: Load, supports_x: Sequence[float]) -> Iterator[tuple[float, Load]]:
    """A weight's pieces, each with the x of its middle."""
    if isinstance(load, NodeLoad | Settlement):
        yield model.nodes[load.node][0], load
        return
    (start_x, _), (end_x, _) = model.ends(load.member)
    length = model.length(load.member)
    cos = (end_x - start_x) / length
    if isinstance(load, MemberPointLoad):
        yield start_x + cos * load.at, load
    elif isinstance(load, LineLoad):
        first = load.start
        last = length if load.stop is None else load.stop
        slack = _SAME_PLACE * length
        over_supports = ((x - start_x) / cos for x in supports_x) if cos else ()
        cuts = sorted(at for at in over_supports if first + slack < at < last - slack)
        gradient = (load.q[1] - load.q[0]) / (last - first)
        for start, stop in pairwise([first, *cuts, last]):
            q = load.q[0] + gradient * (start - first), load.q[0] + gradient * (stop - first)
            piece = load._replace(q=q, start=start, stop=load.stop if stop == last else stop)
            yield start_x + cos * (start + stop) / 2, piece


def _has_levers_elsewhere(model: Model) -> bool:
    """Whether the supports can take a moment otherwise than by vertical forces, as those of a strutted canopy do."""
    supports = model.supports
    levels = {model.nodes[node][1] for node, support in supports.items() if support.stiffness[0]}
    return len(levels) > 1 or any(support.angle or support.stiffness[2] for support in supports.values())


def permanent_parts(model: Model) -> dict[str, list[Load]]:
    """The loads of each part, by a name such as "G right of b".

    The weight between a frame's only two supports holds both down, so it is left out.
    """
    support_at = {model.nodes[node][0]: node for node in model.supports}
    supports_x = sorted(support_at)
    nodes = [support_at[x] for x in supports_x]
    if not nodes:
        return {}
    between = [f"from {left} to {right}" for left, right in pairwise(nodes)]
    stretches = [f"left of {nodes[0]}", *between, f"right of {nodes[-1]}"]
    by_member = _has_levers_elsewhere(model) and len(model.members) <= _MOST_MEMBERS
    permanent = {name for name, case in model.case_kinds.items() if case.kind == "permanent"}
    parts: dict[str, list[Load]] = {}
    for load in model.loads:
        if load.case not in permanent or isinstance(load, Slip):
            continue
        place = place_of(load)
        if not _is_weight(load):
            parts.setdefault(f"G of {load.case} on {place}", []).append(load)
            continue
        for x, piece in _cut_over_supports(model, load, supports_x):
            stretch = stretches[bisect(supports_x, x)]
            parts.setdefault(f"G on {place} {stretch}" if by_member else f"G {stretch}", []).append(piece)
    if len(model.supports) == len(nodes) == 2:
        parts.pop(f"G {between[0]}", None)
    return parts
