"""The stiffness that the chosen plates give their joints, and the file's slips and joints that it replaces."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from trussfe.design.connections.plates import forces, rules, utilisations
from trussfe.design.connections.plates.layout import PlateLayout, PlatePosition
from trussfe.errors import InputError
from trussfe.model.parts import ENDS, RIGID, Slip
from trussfe.solver.anchorages import Anchorage, MemberEnd

_LEAST_AREA = 10.0
"""The least anchorage area of both plates that makes a spring, in mm2."""


def _plated_ends(layout: PlateLayout) -> Iterator[MemberEnd]:
    for joint in layout.joints:
        for piece in joint.junction.pieces:
            yield from forces.ends_at(layout.problem.model, piece, joint.junction.node)


class ReplacedJoints(NamedTuple):
    """The slips and joints of a model that the plates' springs take the place of."""

    names: Sequence[str] = ()
    """The kinds of joint, in the verdict's words."""
    slips: Collection[int] = ()
    """The numbers of the loads that are those joints' slips."""


def replaced_joints(layout: PlateLayout) -> ReplacedJoints:
    model = layout.problem.model
    ends = dict.fromkeys(_plated_ends(layout))
    joints = {end: model.members[end.member].joints[end.end] for end in ends}
    for (member, end), joint in joints.items():
        if joint.nonlinear:
            raise InputError(
                f'plates, kser: the {ENDS[end]} joint of "{member}" has a law, a clearance or a one-way action, which '
                "the plates' springs would replace; remove one of the two, or skip that joint under at"
            )
    slips = {
        number
        for number, load in enumerate(model.loads)
        if isinstance(load, Slip)
        and (load.follow or model.case_kinds[load.case].kind == "slip")
        and (load.member, ENDS.index(load.end)) in ends
    }
    stiffnesses = {k for joint in joints.values() for k in joint.stiffness}
    present = {"slips": bool(slips), "springs": bool(stiffnesses - {0, RIGID}), "hinges": 0 in stiffnesses}
    return ReplacedJoints([*(what for what, is_there in present.items() if is_there), "rigid joints"], slips)


def _of_plate(layout: PlateLayout, joint: PlatePosition, kser: float) -> Iterator[Anchorage]:
    """Yield the springs of one pair of plates, in the place where it is drawn."""
    model = layout.problem.model
    junction = joint.junction
    plate = layout.plates[joint.name]
    shape = joint.plated.shape(plate.angle)
    half = complex(plate.length, plate.width) / 2
    host = joint.part.whole.pieces[forces.host_of(model, joint.part.whole)]
    work, _ = utilisations.work_arrays()
    for number, piece in enumerate(junction.pieces):
        area = utilisations.anchored_area(shape, number, plate.offset_from(junction.mark), half, work)
        stiffness, rotation = rules.anchorage_stiffness(kser, float(area.size), float(area.polar_moment))
        yield Anchorage(
            plate=joint.name,
            node=junction.node,
            ends=forces.ends_at(model, piece, junction.node),
            is_host=piece.name == host.name,
            centroid=complex(plate.centre + plate.axis * area.centroid),
            stiffness=joint.plies * stiffness,
            rotation=joint.plies * rotation,
        )


def anchorages(layout: PlateLayout) -> list[Anchorage]:
    """Return the springs of all the plates, with K_ser.

    A joint whose plate hardly touches a piece fails for that. It gets no springs, so that the frame stands.
    """
    kser = layout.keys.kser
    if not kser or not layout.plates:
        return []
    found = [each for joint in layout.joints for each in _of_plate(layout, joint, kser)]
    loose = {each.node for each in found if each.stiffness < kser * _LEAST_AREA}
    return [each for each in found if each.node not in loose]
