"""The places where timber bears on a support, each with its distance to the next concentrated load."""

from collections.abc import Iterator

from trussfe.design.codes.protocol import Bearing
from trussfe.design.problem import DesignProblem
from trussfe.design.settings import bearing_lengths
from trussfe.errors import InputError
from trussfe.model.arithmetic import DEGREE, Value, cos, hypot, maximum, minimum, sin
from trussfe.model.bays import Bay
from trussfe.model.parts import MemberPointLoad, NodeLoad
from trussfe.solver.element.beam import turned

_TRUSS_BEARING = 100.0
"""The length of bearing under a bottom chord in mm, unless the settings give one."""
_SAME_SLOPE = 1e-3
_LEVEL = 0.02
_UPRIGHT = 0.985
"""The sines, of about 1° and 80°, between which timber needs a seat to rest on a support."""


def _loaded_places(problem: DesignProblem, members: set[str]) -> Iterator[tuple[Value, Value]]:
    """Yield the points where loads or other members act on `members`.

    A heel's top chord is left out, which the verdict states as an assumption.
    """
    model = problem.model
    ends = {name: (member.start, member.end) for name, member in model.members.items()}
    nodes = {node for name in members for node in ends[name]}
    for name, member in model.members.items():
        if name not in members and member.role not in ("top", "fictitious"):
            yield from (model.nodes[node] for node in ends[name] if node in nodes)
    for load in model.loads:
        if isinstance(load, NodeLoad) and load.node in nodes and load.force[1] != 0:
            yield model.nodes[load.node]
        elif isinstance(load, MemberPointLoad) and load.member in members and load.force != 0:
            x, y = model.nodes[model.members[load.member].start]
            along, up = problem.direction(load.member)
            yield x + along * load.at, y + up * load.at


def slope_on(problem: DesignProblem, node: str, member: str) -> tuple[Value, Value]:
    """The cosine and the sine of the acute angle between a member and the face of the support at `node`."""
    angle = problem.model.supports[node].angle * DEGREE
    along, up = turned(cos(angle), sin(angle), *problem.direction(member))
    return abs(along), abs(up)


def _slopes(problem: DesignProblem, node: str, member: str) -> bool:
    return _LEVEL < slope_on(problem, node, member)[1] < _UPRIGHT


def _resting(problem: DesignProblem, node: str) -> dict[str, list[Bay]]:
    """The members that may rest on a support, each with the bays that its timber has to either side.

    That is the bottom chord, or else the flattest timber, both with and without any stubs. A birdsmouth is in the
    flattest chord that slopes, if there is one.
    """
    members = problem.model.members
    meeting = [name for name in problem.timbers if node in (members[name].start, members[name].end)]
    if problem.model.supports[node].birdsmouth is not None:
        meeting = [name for name in meeting if members[name].role != "web" and _slopes(problem, node, name)] or meeting
    bottom_chord = [name for name in meeting if members[name].role == "bottom"]
    meeting = bottom_chord or meeting
    without_stubs = [name for name in meeting if not problem.bay_of[name].free_ends]
    steepness = {name: abs(problem.direction(name)[1]) for name in meeting}

    def bays_beside(name: str) -> list[Bay]:
        """The member's own, and that of a member which carries its line on past the support."""
        for other in meeting:
            if other != name and abs(steepness[other] - steepness[name]) < _SAME_SLOPE:
                return [problem.bay_of[name], problem.bay_of[other]]
        return [problem.bay_of[name]]

    found = {}
    for names in (meeting, without_stubs):
        flattest = min((steepness[name] for name in names), default=0.0)
        for name in names:
            if steepness[name] < flattest + _SAME_SLOPE or bottom_chord:
                found[name] = bays_beside(name)
    return found


def _bearing(problem: DesignProblem, node: str, member: str, bays: list[Bay], length: float) -> Bearing:
    """A bearing of `length`, centred on `node`. The member's own bay is the first of `bays`."""
    model = problem.model
    own_side = maximum(bays[0].length - length / 2, 0.0)
    other_side = maximum(bays[1].length - length / 2, 0.0) if len(bays) > 1 else 0.0

    support_x, support_y = model.nodes[node]
    clear = maximum(own_side, other_side)
    for x, y in _loaded_places(problem, {name for bay in bays for name, _ in bay.members}):
        from_edge = hypot(x - support_x, y - support_y) - length / 2
        clear = minimum(clear, maximum(from_edge, 0.0))

    at = 0.0 if model.members[member].start == node else model.length(member)
    return Bearing(node, member, at, length, (own_side, other_side), clear)


def _seat(problem: DesignProblem, node: str, member: str, depth: Value, length: Value | None) -> Value:
    """Return the length that bears of a birdsmouth `depth` deep: its level cut, or the support's `length` if less."""
    place = f'support "{node}", birdsmouth'
    _, sine = slope_on(problem, node, member)
    if not depth < problem.timbers[member].h:
        raise InputError(f'{place}: it cuts through "{member}"; give less than the depth of that member')
    if not sine < _UPRIGHT:
        raise InputError(f'{place}: "{member}" stands on its end there, and so has no seat; remove the key')
    if sine > _LEVEL:
        return depth / sine if length is None else minimum(depth / sine, length)
    if length is None:
        raise InputError(f'{place}: "{member}" is level, so its notch has no length of its own; add "bearing"')
    return length


def _resting_on_supports(problem: DesignProblem) -> Iterator[tuple[str, str, list[Bay]]]:
    for node, support in problem.model.supports.items():
        _, vertical_stiffness, _ = support.stiffness
        if vertical_stiffness != 0:
            yield from ((node, member, bays) for member, bays in _resting(problem, node).items())


def bearings(problem: DesignProblem) -> list[Bearing]:
    """Return the bearings whose length is known."""
    model = problem.model
    lengths = bearing_lengths(model, problem.settings)
    found = []
    for node, member, bays in _resting_on_supports(problem):
        length = lengths.get(node, _TRUSS_BEARING if model.members[member].role == "bottom" else None)
        if (depth := model.supports[node].birdsmouth) is not None:
            seat = _seat(problem, node, member, depth, length)
            found.append(_bearing(problem, node, member, bays, seat)._replace(birdsmouth=depth))
        elif length is not None:
            found.append(_bearing(problem, node, member, bays, length))
    return found


def without_birdsmouth(problem: DesignProblem) -> list[str]:
    """The supports on which sloping timber rests, with no birdsmouth given."""
    sloping = {node: None for node, member, _ in _resting_on_supports(problem) if _slopes(problem, node, member)}
    return [node for node in sloping if problem.model.supports[node].birdsmouth is None]
