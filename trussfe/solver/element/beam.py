"""The one element: a beam with its two joints (arms, springs, releases and prescribed slip).

It works with three basic forces s: the normal force, and the moments at the two joints. Beam and springs add their
flexibilities F, and a release takes a force out, so no number stands in for "rigid" or "free". With G the deformations
that the nodes' displacements u cause, and e those that loads and slip cause, F s = G u - e. See docs/theory.md.

    node --- node arm --- joint --- member arm --- beam --- member arm --- joint --- node arm --- node

Lengths are in mm, forces in N, moments in Nmm and angles in radians anticlockwise. Local x runs from the beam's start
to its end. The functions take floats in the single solver and variables in the batch solver.
"""

from typing import NamedTuple

import numpy as np

from trussfe.compiler.kernels import formula
from trussfe.model.arithmetic import Value
from trussfe.solver.element.span import Compliance, SectionState
from trussfe.solver.element.triples import Pair, Six, Symmetric, Triple, dot, inverse, plus, plus_square, times

# The columns of a member's row.
DX = 0  # From the beam's start to its end, along global x
DY = 1  # and along global y.
EA = 2
EI = 3
SHEAR_COMPLIANCE = 4  # 1/GAs, or zero without shear deformation.
OFFSET = 5  # Global x and y from the node to the beam, at the start and then at the end.
ARM = 9  # For each end: 1 if its arm is fixed to the member, and 0 if to the node.
JOINT = 11  # The axial, shear and rotational compliance of the start joint, and then of the end joint.
COLUMNS = 17
RELEASED = -1.0
"""The mark that stands in place of a joint's compliance in a direction that is free."""


class Springs(NamedTuple):
    """A joint's compliances, in mm/N and rad/Nmm. A rigid or released direction has zero."""

    axial: Value
    shear: Value
    rotation: Value


class Releases(NamedTuple):
    axial: bool
    shear: bool
    rotation: bool


class ElementEnd(NamedTuple):
    """A joint and its arms, in local axes. One of the two arms has no length."""

    node_arm: Pair
    """The arm from the node to the joint."""
    member_arm: Pair
    """The arm from the joint to the beam."""
    springs: Springs
    released: Releases


class Axes(NamedTuple):
    """A beam's length, and the direction of its local x."""

    length: Value
    cos: Value
    sin: Value


class Element(NamedTuple):
    length: Value
    cos: Value
    sin: Value
    compliance: Compliance
    start: ElementEnd
    end: ElementEnd
    shear: Triple
    """The shear force that each basic force gives."""
    end_moment: Triple
    """The moment on the beam's end that each basic force gives."""
    flexibility: Symmetric
    """The flexibility matrix F."""
    stiffness: Symmetric
    """The stiffness matrix F⁻¹, on the basic forces that the releases allow."""
    unit_shear: Triple
    """The basic forces of least energy that give a unit shear force, in an element with a shear release."""


class JointForces(NamedTuple):
    """The forces of the joints on the member, in local axes."""

    start_axial: Value
    start_shear: Value
    start_moment: Value
    end_axial: Value
    end_shear: Value
    end_moment: Value


class JointSlips(NamedTuple):
    """The movement of each joint's node side less that of its member side, in local axes: Annex A's g."""

    start_axial: Value
    start_shear: Value
    start_rotation: Value
    end_axial: Value
    end_shear: Value
    end_rotation: Value


class LoadTerms(NamedTuple):
    """What a member's loads and prescribed slip put on the right-hand side."""

    carried: Triple
    """The axial force, shear force and moment with which the end joint alone would carry the loads."""
    basic_forces: Triple
    """The basic forces that, added to `carried`, leave no force in any release."""
    deformation: Triple
    """The imposed deformation e that goes with `carried` and `basic_forces`."""


@formula
def turned(cos: Value, sin: Value, x: Value, y: Value) -> Pair:
    """A vector's parts in axes that are turned anticlockwise by the angle of `cos` and `sin`."""
    return cos * x + sin * y, cos * y - sin * x


@formula
def axes(row: np.ndarray) -> Axes:
    length = (row[DX] * row[DX] + row[DY] * row[DY]) ** 0.5
    per_length = 1 / length
    return Axes(length, row[DX] * per_length, row[DY] * per_length)


@formula
def beam_compliance(row: np.ndarray) -> Compliance:
    return Compliance(1 / row[EA], 1 / row[EI], row[SHEAR_COMPLIANCE])


@formula
def _element_end(row: np.ndarray, end: int, cos: Value, sin: Value) -> ElementEnd:
    """The joint and arms at the start if `end` is 0, and at the end if it is 1."""
    arm = turned(cos, sin, row[OFFSET + 2 * end], row[OFFSET + 2 * end + 1])
    axial = row[JOINT + 3 * end]
    shear = row[JOINT + 3 * end + 1]
    rotation = row[JOINT + 3 * end + 2]
    released = Releases(axial < 0, shear < 0, rotation < 0)
    springs = Springs(
        0.0 if released.axial else axial,
        0.0 if released.shear else shear,
        0.0 if released.rotation else rotation,
    )
    no_arm = 0.0, 0.0
    if row[ARM + end] > 0:
        return ElementEnd(no_arm, arm, springs, released)
    return ElementEnd(arm, no_arm, springs, released)


@formula
def element(row: np.ndarray) -> Element:
    """The element of one row of `Frame.members`."""
    length, cos, sin = axes(row)
    compliance = beam_compliance(row)
    start = _element_end(row, 0, cos, sin)
    end = _element_end(row, 1, cos, sin)

    # Statics, for each basic force in turn. Moments about a joint give V = (N Δy + M₁ + M₂) / Δx, where Δx and Δy run
    # from joint to joint. The member arms then carry N and V to the beam's ends.
    start_x, start_y = start.member_arm
    end_x, end_y = end.member_arm
    per_reach = 1 / (length + start_x - end_x)
    shear = (end_y - start_y) * per_reach, per_reach, per_reach
    start_moment = plus((-start_y, 1.0, 0.0), -start_x, shear)
    end_moment = plus((end_y, 0.0, 1.0), end_x, shear)

    # F, from the complementary energy sᵀ F s / 2. A bending moment that varies linearly stores
    # L/EI (mean² + (V L)²/12) / 2, and twice its mean is the end's moment less the start's.
    axial = length * compliance.axial + start.springs.axial + end.springs.axial
    bending = length * compliance.bending
    sway = bending * length * length * (1 / 12) + length * compliance.shear + start.springs.shear + end.springs.shear
    twice_mean_moment = plus(end_moment, -1.0, start_moment)
    flexibility = axial, 0.0, 0.0, start.springs.rotation, 0.0, end.springs.rotation
    flexibility = plus_square(flexibility, bending * 0.25, twice_mean_moment)
    flexibility = plus_square(flexibility, sway, shear)

    # F⁻¹. An axial release or a hinge takes out one basic force, and a shear release the mix of them that gives V.
    slides = start.released.axial or end.released.axial
    stiffness = inverse(flexibility, slides, start.released.rotation, end.released.rotation)
    unit_shear = 0.0, 0.0, 0.0
    if start.released.shear or end.released.shear:
        sway_forces = times(stiffness, shear)
        per_work = 1 / dot(shear, sway_forces)
        unit_shear = plus(unit_shear, per_work, sway_forces)
        stiffness = plus_square(stiffness, -per_work, sway_forces)
    return Element(length, cos, sin, compliance, start, end, shear, end_moment, flexibility, stiffness, unit_shear)


@formula
def joint_forces(element: Element, basic_forces: Triple, carried: Triple) -> JointForces:
    """Find the joints' forces by statics. `carried` is the end joint's share of the loads: see `LoadTerms`."""
    normal, start_moment, end_moment = basic_forces
    carried_axial, carried_shear, carried_moment = carried
    shear = dot(element.shear, basic_forces)
    return JointForces(
        start_axial=-normal,
        start_shear=shear,
        start_moment=start_moment,
        end_axial=normal + carried_axial,
        end_shear=carried_shear - shear,
        end_moment=end_moment + carried_moment,
    )


@formula
def node_forces(element: Element, forces: JointForces) -> Six:
    """Move joint forces along the node arms (Gᵀ s), to global x, y and moment at the start node, then the end node."""
    start_fx, start_fy = turned(element.cos, -element.sin, forces.start_axial, forces.start_shear)
    end_fx, end_fy = turned(element.cos, -element.sin, forces.end_axial, forces.end_shear)
    start_x, start_y = element.start.node_arm
    end_x, end_y = element.end.node_arm
    start_moment = forces.start_moment + start_x * forces.start_shear - start_y * forces.start_axial
    end_moment = forces.end_moment + end_x * forces.end_shear - end_y * forces.end_axial
    return start_fx, start_fy, start_moment, end_fx, end_fy, end_moment


@formula
def load_terms(element: Element, loaded: SectionState, slip: JointSlips) -> LoadTerms:
    """What the member's loads and its prescribed `slip` put on the right-hand side (Annex A.5).

    `loaded` is the state that the loads give at the beam's end when the state at its start is zero.
    """
    end = element.end
    arm_x, arm_y = end.member_arm
    carried_axial = loaded.N
    carried_shear = -loaded.V
    carried_moment = loaded.M - arm_x * loaded.V - arm_y * loaded.N

    # The end joint moves by its prescribed slip, and by what its springs give under those forces.
    end_axial = slip.end_axial + end.springs.axial * carried_axial
    end_shear = slip.end_shear + end.springs.shear * carried_shear
    end_rotation = slip.end_rotation + end.springs.rotation * carried_moment

    # e, by virtual work: each movement times the force that each basic force gives there.
    lengthening = end_axial - slip.start_axial + loaded.u
    sideways = slip.start_shear - end_shear - loaded.w
    deformation = lengthening, slip.start_rotation, end_rotation
    deformation = plus(deformation, sideways, element.shear)
    deformation = plus(deformation, loaded.rotation, element.end_moment)

    # A release at the end joint cannot carry its share, so basic forces must cancel it.
    normal = -carried_axial if end.released.axial else 0.0
    end_moment = -carried_moment if end.released.rotation else 0.0
    shear = carried_shear if end.released.shear else 0.0
    basic_forces = normal, 0.0, end_moment
    basic_forces = plus(basic_forces, shear - dot(element.shear, basic_forces), element.unit_shear)
    deformation = plus(deformation, 1.0, times(element.flexibility, basic_forces))
    return LoadTerms((carried_axial, carried_shear, carried_moment), basic_forces, deformation)


@formula
def joint_slips(element: Element, forces: JointForces, prescribed: JointSlips, gap: Triple) -> JointSlips:
    """The movement in each joint: prescribed, elastic, and in the releases, which take up `gap` = G u - e - F s."""
    sideways = dot(element.unit_shear, gap)
    lengthening, start_turn, end_turn = plus(gap, -sideways, element.shear)
    start = element.start
    end = element.end
    start_axial = -lengthening if start.released.axial else start.springs.axial * forces.start_axial
    start_shear = sideways if start.released.shear else start.springs.shear * forces.start_shear
    start_rotation = start_turn if start.released.rotation else start.springs.rotation * forces.start_moment
    end_axial = lengthening if end.released.axial else end.springs.axial * forces.end_axial
    end_shear = -sideways if end.released.shear else end.springs.shear * forces.end_shear
    end_rotation = end_turn if end.released.rotation else end.springs.rotation * forces.end_moment
    return JointSlips(
        prescribed.start_axial + start_axial,
        prescribed.start_shear + start_shear,
        prescribed.start_rotation + start_rotation,
        prescribed.end_axial + end_axial,
        prescribed.end_shear + end_shear,
        prescribed.end_rotation + end_rotation,
    )


@formula
def start_state(element: Element, node_displacement: Triple, forces: JointForces, slips: JointSlips) -> SectionState:
    """The state at the beam's start, from its start node's global displacement: Annex A's v = v* - g (A.6)."""
    node_x, node_y, node_rotation = node_displacement
    node_u, node_w = turned(element.cos, element.sin, node_x, node_y)
    node_arm_x, node_arm_y = element.start.node_arm
    member_arm_x, member_arm_y = element.start.member_arm

    rotation = node_rotation - slips.start_rotation
    u = node_u - node_arm_y * node_rotation - slips.start_axial - member_arm_y * rotation
    w = node_w + node_arm_x * node_rotation - slips.start_shear + member_arm_x * rotation
    moment = member_arm_x * forces.start_shear - member_arm_y * forces.start_axial - forces.start_moment
    return SectionState(-forces.start_axial, forces.start_shear, moment, u, rotation, w)
