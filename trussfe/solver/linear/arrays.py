"""A model's nodes and members as the arrays that the kernels take. In a batch they are object arrays of variables."""

from collections.abc import Callable
from itertools import chain, count, product
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from trussfe.compiler.kernels import Kernel, formula, light_kernel, plain
from trussfe.errors import InputError, UnstableError
from trussfe.model import arithmetic, checks, editing
from trussfe.model.arithmetic import Value
from trussfe.model.frame import Model
from trussfe.model.parts import HINGE, RIGID, RIGID_JOINT, Joint, Section
from trussfe.solver.element.beam import COLUMNS, DX, DY, EA, OFFSET, RELEASED, turned
from trussfe.solver.element.triples import Pair, Triple

Array = np.ndarray

# The columns of a node's row.
SPRING = 0  # The stiffness of its support in x, y and rz; zero where that is rigid or free.
COS = 3  # The direction of the support's axes.
SIN = 4


class Frame(NamedTuple):
    """A model's nodes, members and supports as arrays."""

    node_index: dict[str, int]
    member_index: dict[str, int]
    points: Array
    """The x and y of each node, in mm."""
    nodes: Array
    """The row of each node, with the columns above."""
    ends: Array
    """The start node and the end node of each member."""
    members: Array
    """The row of each member, with the columns of `element.beam`."""
    fixed: Array
    """Whether the support is rigid, by node and direction."""
    free: Array
    """Flat indices (3 node + direction) of the unknowns."""


class _PackedJoint(NamedTuple):
    """A joint's share of its member's row."""

    x: Value
    y: Value
    on_member: float
    """The arm's fixing: 1 if to the member, and 0 if to the node."""
    compliances: Triple


def runner(values: Array) -> Callable[[Kernel], Kernel]:
    """Choose how kernels run: compiled on floats, and as plain Python on a batch's variables."""
    return plain if values.dtype.hasobject else lambda compiled: compiled


def to_node_axes(nodes: Array, vectors: Array, sign: float = 1.0) -> Array:
    """Turn global vectors by node into the supports' axes, or back again if `sign` is -1."""
    x, y = turned(nodes[:, COS], sign * nodes[:, SIN], vectors[..., 0], vectors[..., 1])
    return np.stack([x, y, vectors[..., 2]], axis=-1)


def _compliance(stiffness: Value) -> Value:
    if stiffness == RIGID:
        return 0.0
    return RELEASED if stiffness == 0 else 1 / stiffness


def _packed(joint: Joint) -> _PackedJoint:
    x, y = joint.offset
    axial, shear, rotation = joint.stiffness
    on_member = 1.0 if joint.arm == "member" else 0.0
    return _PackedJoint(x, y, on_member, (_compliance(axial), _compliance(shear), _compliance(rotation)))


def _joint_columns(start: _PackedJoint, end: _PackedJoint) -> tuple[Value, ...]:
    """A member's row from OFFSET on."""
    return start.x, start.y, end.x, end.y, start.on_member, end.on_member, *start.compliances, *end.compliances


_PLAIN_JOINTS = {id(joint): _packed(joint) for joint in (RIGID_JOINT, HINGE)}
_PLAIN_COLUMNS = {
    (start, end): np.array(_joint_columns(_PLAIN_JOINTS[start], _PLAIN_JOINTS[end]))
    for start, end in product(_PLAIN_JOINTS, repeat=2)
}


def _check_joints(name: str, reach: Pair, start: _PackedJoint, end: _PackedJoint) -> None:
    """Refuse a member that its own joints leave free, since the element cannot describe it."""
    start_slides, start_shears, start_turns = (value < 0 for value in start.compliances)
    end_slides, end_shears, end_turns = (value < 0 for value in end.compliances)

    # From joint to joint in local axes, as shares of the beam's length.
    along = 1.0
    across = 0.0
    if start.on_member or end.on_member:
        dx, dy = reach
        x = start.on_member * start.x - end.on_member * end.x
        y = start.on_member * start.y - end.on_member * end.y
        square = dx * dx + dy * dy
        along = 1 + (x * dx + y * dy) / square
        across = (y * dx - x * dy) / square
        if abs(along) < 1e-4:
            raise InputError(f'member "{name}": its arms fold its joints back onto one section; make an arm a member')

    hinged = start_turns and end_turns
    if hinged and (start_shears or end_shears) and (start_slides or end_slides or abs(across) < 1e-9):
        movement = "swing about one end"
    elif start_slides and end_slides:
        movement = "slide along itself"
    elif start_shears and end_shears:
        movement = "slide sideways"
    else:
        return
    raise UnstableError(f'member "{name}": its releases make it a mechanism that can {movement}; remove one release')


def _beam(model: Model, section: Section) -> Triple:
    """A section's EA in N, EI in Nmm², and 1/GAs."""
    material = editing.material_named(model, section.material)
    shear_compliance = 0.0
    if model.analysis.shear_deformation and material.G is not None:
        shear_area: Value = section.shear_area
        shear_compliance = 1 / (material.G * shear_area)
    return material.E * section.A, material.E * section.I, shear_compliance


@light_kernel(lambda points, beams, numbers: 2 * numbers.shape[1])
def _rigid_members(points: Array, beams: Array, numbers: Array) -> tuple[Array, Array]:
    """Build `Frame.ends` and rigidly jointed `Frame.members`. `numbers` has the starts, ends and sections."""
    starts, stops, sections = numbers[0], numbers[1], numbers[2]
    ends = np.zeros((len(starts), 2), np.int64)
    rows = np.full((len(starts), COLUMNS), 0.0, points.dtype)
    for m in range(len(starts)):
        ends[m, 0] = starts[m]
        ends[m, 1] = stops[m]
        rows[m, DX] = points[stops[m], 0] - points[starts[m], 0]
        rows[m, DY] = points[stops[m], 1] - points[starts[m], 1]
        for i in range(3):
            rows[m, EA + i] = beams[sections[m], i]
    return ends, rows


def _member_rows(model: Model, points: Array, node_index: dict[str, int]) -> tuple[Array, Array]:
    """Build `Frame.ends` and `Frame.members`."""
    members = editing.stored_members(model)
    section_index = dict(zip(model.sections, count()))
    beams = np.array([_beam(model, section) for section in model.sections.values()], points.dtype)
    nodes = map(node_index.__getitem__, members.column("start") + members.column("end"))
    sections = map(section_index.__getitem__, members.column("section"))
    numbers = np.fromiter(chain(nodes, sections), np.int64, 3 * len(members.index)).reshape(3, -1)
    ends, rows = runner(points)(_rigid_members)(points, beams, numbers)

    for name, (start_joint, end_joint) in members.jointed.items():
        m = members.index[name]
        if (columns := _PLAIN_COLUMNS.get((id(start_joint), id(end_joint)))) is not None:
            rows[m, OFFSET:] = columns
            continue
        start = _PLAIN_JOINTS.get(id(start_joint)) or _packed(start_joint)
        end = _PLAIN_JOINTS.get(id(end_joint)) or _packed(end_joint)
        (x1, y1), (x2, y2) = model.ends(name)
        reach = x2 - x1, y2 - y1
        rows[m, DX : DY + 1] = reach
        _check_joints(name, reach, start, end)
        rows[m, OFFSET:] = _joint_columns(start, end)
    return ends, rows


def _node_rows(model: Model, node_index: dict[str, int], dtype: DTypeLike) -> tuple[Array, Array]:
    """Build `Frame.nodes` and `Frame.fixed`."""
    nodes = np.zeros((len(node_index), 5), dtype)
    nodes[:, COS] = 1.0
    fixed = np.zeros((len(node_index), 3), bool)
    for name, support in model.supports.items():
        n = node_index[name]
        for direction, stiffness in enumerate(support.stiffness):
            if stiffness == RIGID:
                fixed[n, direction] = True
            elif stiffness != 0:
                nodes[n, SPRING + direction] = stiffness
        if support.angle != 0:
            angle = support.angle * arithmetic.DEGREE
            nodes[n, COS] = arithmetic.cos(angle)
            nodes[n, SIN] = arithmetic.sin(angle)
    return nodes, fixed


def pack_frame(model: Model, dtype: DTypeLike = float) -> Frame:
    turning_nodes = checks.check_whole(model)
    node_index = dict(zip(model.nodes, count()))
    nodes, fixed = _node_rows(model, node_index, dtype)

    # The rotation of a node that has only hinges is no unknown.
    unknown = ~fixed
    if len(turning_nodes) < len(node_index):
        for name in node_index.keys() - turning_nodes:
            unknown[node_index[name], 2] = False

    points = np.fromiter(chain.from_iterable(model.nodes.values()), dtype, 2 * len(node_index)).reshape(-1, 2)
    ends, members = _member_rows(model, points, node_index)
    member_index = editing.stored_members(model).index.copy()
    return Frame(node_index, member_index, points, nodes, ends, members, fixed, free=unknown.ravel().nonzero()[0])


@formula
def larger_side(points: Array) -> float:
    """The longer side of the box around the points."""
    left = right = points[0, 0]
    bottom = top = points[0, 1]
    for n in range(len(points)):
        left, right = min(left, points[n, 0]), max(right, points[n, 0])
        bottom, top = min(bottom, points[n, 1]), max(top, points[n, 1])
    return max(right - left, top - bottom)


@light_kernel(lambda points, members: 3 * (len(points) + len(members)))
def extent(points: Array, members: Array) -> tuple[float, float, int]:
    """A length as large as the frame, the length of its shortest member, and which that is."""
    size = larger_side(points)
    least_square = np.inf
    shortest = 0
    for m in range(len(members)):
        dx, dy = members[m, DX], members[m, DY]
        size = max(size, abs(dx), abs(dy))
        if dx * dx + dy * dy < least_square:
            least_square = dx * dx + dy * dy
            shortest = m
    return float(size), least_square**0.5, shortest


def size_of(frame: Frame) -> float:
    """A length as large as the frame."""
    return extent(frame.points, frame.members)[0]
