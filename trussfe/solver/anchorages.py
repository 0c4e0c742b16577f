"""A frame whose pieces are joined through plates, with a spring at the centroid of each anchorage.

    host's node --- spring --- plate's node --- spring --- the other piece's own node

A piece that runs through a joint shares one spring between its two members, and the webs share the chord's, so no joint
at a member's end can stand for them. Each spring is a link to a node of the plate. The links and their nodes come after
the model's own, and are cut from the results, which thus belong to the model as it was given.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trussfe.actions.families import SERVICE
from trussfe.model import editing
from trussfe.model.frame import Model
from trussfe.model.parts import RIGID_JOINT, Joint, Material, Member, Section
from trussfe.solver.element.beam import ARM, DX, DY, OFFSET, turned
from trussfe.solver.element.piecewise import Piecewise
from trussfe.solver.linear import first_order
from trussfe.solver.linear.arrays import Frame, pack_frame
from trussfe.solver.linear.superposition import Superposition
from trussfe.solver.results.solution import Analysed, Solution

Array = np.ndarray
_LINK = "(link)"
_AT_ULTIMATE = 2 / 3
"""K_u over K_ser (EN 1995-1-1, 2.2.2, two sources)."""
_LINK_LENGTH = 100.0
_LINK_MATERIAL = Material(E=1e6, G=1e6)
_LINK_SECTION = Section(_LINK, A=1e5, I=1e8, shear_area=1e5)
"""A section that is about ten thousand times as stiff as an anchorage."""


class MemberEnd(NamedTuple):
    member: str
    end: int
    """The member's start is 0, and its end 1."""


class Anchorage(NamedTuple):
    """The hold of one joint's plates on one piece, in N and mm."""

    plate: str
    node: str
    ends: Sequence[MemberEnd]
    """The member ends that it holds, which are two where the piece runs through."""
    is_host: bool
    """Whether the piece keeps the node, with its support, its loads and any member that has no anchorage."""
    centroid: complex
    stiffness: float
    """The same in every direction."""
    rotation: float

    @property
    def link(self) -> str:
        return f"{_LINK} {self.plate}, {self.ends[0].member}"

    def scaled(self, factor: float) -> "Anchorage":
        return self._replace(stiffness=factor * self.stiffness, rotation=factor * self.rotation)


def in_limit_state(anchorages: Sequence[Anchorage], state: str) -> list[Anchorage]:
    """Scale springs that have K_ser to the stiffness of a limit state."""
    return [each.scaled(1.0 if state == SERVICE else _AT_ULTIMATE) for each in anchorages]


def _add_node(model: Model, name: str, place: complex) -> str:
    if name not in model.nodes:
        model.add_node(name, place.real, place.imag)
    return name


def _attach(model: Model, anchorage: Anchorage, node: str) -> None:
    """Fix the piece to `node`. Its members keep their places."""
    for name, end in anchorage.ends:
        member = model.members[name]
        given = member.joints[end]
        joint = given._replace(arm="node") if len(anchorage.ends) > 1 else Joint(offset=given.offset)
        moved = member._replace(end=node, end_joint=joint) if end else member._replace(start=node, start_joint=joint)
        editing.put_member(model, name, moved)


def linked(model: Model, anchorages: Sequence[Anchorage]) -> Model:
    """The frame with its links. Without anchorages, it is `model` itself."""
    if not anchorages:
        return model
    whole = model.copy()
    editing.keep_roof_loads_as_own(whole)
    editing.put_material(whole, _LINK, _LINK_MATERIAL)
    editing.put_section(whole, _LINK, _LINK_SECTION)
    for each in anchorages:
        place = complex(*model.nodes[each.node])
        own = each.node if each.is_host else _add_node(whole, f"{_LINK} {each.node}, on {each.ends[0].member}", place)
        _attach(whole, each, own)
        plate = _add_node(whole, f"{_LINK} {each.plate}", place)
        arm = each.centroid - place
        spring = Joint((each.stiffness, each.stiffness, each.rotation), (arm.real, arm.imag))
        on_plate = RIGID_JOINT._replace(offset=(arm.real + _LINK_LENGTH, arm.imag))
        editing.add_member(whole, each.link, Member(own, plate, _LINK, spring, on_plate, role="fictitious"))
    return whole


def _own_members(own: Frame, whole: Frame, at_members: Array) -> Array:
    """Give the end forces of the model's own members, with each joint's moment where the model has that joint."""
    count = len(own.ends)
    found = at_members[:, :count].copy()
    rows = own.members
    length = np.hypot(rows[:, DX], rows[:, DY])
    for end in range(2):
        moved = rows[:, ARM + end] - whole.members[:count, ARM + end]
        arm_x, arm_y = turned(rows[:, DX] / length, rows[:, DY] / length, *rows[:, OFFSET + 2 * end :].T[:2])
        forces = found[:, :, 0, 3 * end : 3 * end + 3]
        forces[..., 2] += moved * (arm_x * forces[..., 1] - arm_y * forces[..., 0])
    return found


class AnchoredSuperposition(Superposition):
    """The linked frame's solution, for the model's own nodes and members."""

    def __init__(self, model: Model, anchorages: Sequence[Anchorage]) -> None:
        whole = linked(model, anchorages)
        frame = pack_frame(whole)
        super().__init__(whole, frame)
        self.frame = pack_frame(model)
        nodes = len(model.nodes)
        at_nodes, at_members, forces = self.columns
        at_members = _own_members(self.frame, frame, at_members)
        self.columns = first_order.LoadColumns(at_nodes[:, :nodes].copy(), at_members, forces[:, :nodes].copy())


def without_links(model: Model, of_whole: Analysed) -> Analysed:
    """Cut the results of a linked frame down to the model's own nodes and members."""
    names, solution, paths = of_whole
    own = pack_frame(model)
    nodes = len(own.nodes)
    first, bounds, coefficients = solution.pieces
    first = first[: len(own.ends) + 1]
    pieces = Piecewise(first, bounds[: first[-1]], coefficients[: first[-1]])
    at_members = _own_members(own, solution.frame, solution.at_members)
    cut = Solution(own, solution.at_nodes[:, :nodes].copy(), at_members, solution.weights, pieces)
    if paths:
        paths = [each._replace(displacements=each.displacements[:, :nodes]) for each in paths]
    return Analysed(names, cut, paths)
