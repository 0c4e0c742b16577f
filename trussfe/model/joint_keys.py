"""The keys of joints and supports."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from trussfe.model import entries, quantities, units
from trussfe.model.arithmetic import Scalar, Variable
from trussfe.model.fasteners import FastenerKeys, PlateKeys
from trussfe.model.keys import (
    ByName,
    Choice,
    Doubt,
    Either,
    Flag,
    Keys,
    ListOf,
    Number,
    Pair,
    TableOf,
    default,
    needed,
    optional,
)
from trussfe.model.parts import JOINT_DIRECTIONS, NODE_DIRECTIONS, RIGID

SUPPORT_TYPES = {"pinned": (RIGID, RIGID, 0.0), "roller": (0.0, RIGID, 0.0), "fixed": (RIGID, RIGID, RIGID)}
_PLAY = replace(quantities.LENGTH, plausible=(0.02, 500), unit_settles=True)
_ARM = replace(_PLAY, plausible=(0.3, 5000))
_SETTLEMENT = replace(_PLAY, plausible=(0.1, 1000))


class JointSpringKeys(Keys):
    axial = optional(quantities.STIFFNESS, "Along the member.")
    shear = optional(quantities.STIFFNESS, "Across the member.")
    rotation = optional(quantities.ROTATION_STIFFNESS, "A bare one is in Nmm per radian.")


class JointMovementKeys(Keys):
    axial = default(0.0, _PLAY, "Along the member.")
    shear = default(0.0, _PLAY, "Across the member.")
    rotation = default(0.0, quantities.ROTATION, "Anticlockwise. Write its unit, as a bare one is in degrees.")


class SupportSpringKeys(Keys):
    x = optional(quantities.STIFFNESS, "Along the support's own x.")
    y = optional(quantities.STIFFNESS, "Along the support's own y.")
    rz = optional(quantities.ROTATION_STIFFNESS, "A bare one is in Nmm per radian.")


class SupportMovementKeys(Keys):
    x = default(0.0, _SETTLEMENT, "Along the support's own x.")
    y = default(0.0, _SETTLEMENT, "Along the support's own y.")
    rz = default(0.0, quantities.ROTATION, "Anticlockwise. Write its unit, as a bare one is in degrees.")


class LawForms(NamedTuple):
    """The forms of a law's numbers in one direction of a joint."""

    slip: Number
    force: Number
    stiffness: Number


_SLIDING = LawForms(_PLAY, quantities.FORCE, quantities.STIFFNESS)
_TURNING = LawForms(quantities.ROTATION, quantities.MOMENT, quantities.ROTATION_STIFFNESS)
LAW_FORMS = dict(zip(JOINT_DIRECTIONS, (_SLIDING, _SLIDING, _TURNING), strict=True))


class _ByDirection(Number):
    """A number of a law, which is left unread until the joint's direction gives its dimension."""

    def read(self, given: object, place: str) -> Any:
        return given


LAW_TYPES = {
    "multilinear": ("points",),
    "foschi": ("stiffness", "intercept", "final_stiffness"),
    "nail": ("d", "capacity"),
}
"""The keys of each type of law, of which the first two are needed."""


class LawKeys(Keys):
    type = needed(Choice(LAW_TYPES, "law"), "The curve is `multilinear`, `foschi` or `nail`.")
    points = optional(
        ListOf(Pair(_ByDirection())), "For `multilinear`: pairs of slip and force. The curve is flat past the last."
    )
    stiffness = optional(
        _ByDirection(), "For `foschi`: F = (`intercept` + `final_stiffness` s) (1 - exp(-`stiffness` s / `intercept`))."
    )
    intercept = optional(_ByDirection(), "For `foschi`: the force at which its asymptote starts.")
    final_stiffness = default(0.0, _ByDirection(), "For `foschi`: the slope of its asymptote.")
    d = optional(quantities.DIAMETER, "For `nail`: the diameter, in the CIB law s = 0.5 `d` (F / `capacity`)^1.5.")
    capacity = optional(
        quantities.CAPACITY, "For `nail`: the whole group's. A force past a third of it gets a warning."
    )


class _Laws(ByName[LawKeys]):
    """A joint's laws by direction. Only a curve's last point shows its units, as the first may be tiny."""

    def doubts(self, given: object, place: str, reach: float) -> Iterator[Doubt]:
        yield from super().doubts(given, place, reach)
        for direction, law in self.read(given, place).items():
            forms = LAW_FORMS[direction]
            own = f"{place}, {direction}"
            if law.points:
                slip, force = law.points[-1]
                yield from forms.slip.doubts(slip, f"{own}, points", reach)
                yield from forms.force.doubts(force, f"{own}, points", reach)
            if law.stiffness is not None:
                yield from forms.stiffness.doubts(law.stiffness, f"{own}, stiffness", reach)
            if law.intercept is not None:
                yield from forms.force.doubts(law.intercept, f"{own}, intercept", reach)


class _Offset(Pair[Scalar]):
    """A joint's offset. Only its larger component shows the unit, as the slope may make the other tiny."""

    def doubts(self, given: object, place: str, reach: float) -> Iterator[Doubt]:
        x, y = self.read(given, place)
        if not isinstance(x, Variable) and not isinstance(y, Variable):
            larger = entries.sequence(given, place, 2)[0 if abs(x) >= abs(y) else 1]
            yield from _ARM.doubts(larger, place, reach)


class JointKeys(Keys):
    hinge = default(False, Flag(), 'Releases the rotation. The whole joint may be written as just `"hinge"`.')
    stiffness = optional(
        TableOf(JointSpringKeys), "Springs by direction. One that is absent is rigid, and 0 is released."
    )
    offset = default(
        [0, 0],
        _Offset(_ARM),
        "The global vector from the node to the member's end, bridged by a rigid arm. The member's length, axes and "
        "loads are those between its own ends.",
    )
    arm = default(
        "node",
        Choice(("node", "member"), "arm"),
        "What the arm is fixed to. On the `node`, the joint acts at the member's end; on the `member`, at the node.",
    )
    plate = optional(TableOf(PlateKeys), "Gives the stiffness from the area of nail plates.")
    fasteners = optional(TableOf(FastenerKeys), "Gives the stiffness from nails, bolts or the like.")
    clearance = optional(
        TableOf(JointMovementKeys), "Free play to either side by direction, before the spring or law acts."
    )
    contact = default(False, Flag(), "The joint carries axial compression only.")
    tension_only = default(False, Flag(), "The joint carries axial tension only, so that its member can go slack.")
    law = optional(_Laws(TableOf(LawKeys), JOINT_DIRECTIONS), "A curve of force against slip, by direction.")


_DIRECTION = Choice(NODE_DIRECTIONS, "direction")
SUPPORT_WORD = Choice(SUPPORT_TYPES, "support type")


class SupportKeys(Keys):
    type = optional(SUPPORT_WORD, "It is `pinned`, a `roller` or `fixed`, and then holds what `fix` and `spring` add.")
    fix = default(
        [],
        Either[str | list[str]](_DIRECTION, sequence=ListOf(_DIRECTION)),
        "Those of `x`, `y` and `rz` that it holds.",
    )
    spring = optional(TableOf(SupportSpringKeys), "Springs in `x`, `y` and `rz`.")
    angle = default(0.0, Number(units.ANGLE), "Turns its own axes anticlockwise.")
    lift_off = default(False, Flag(), "It only pushes, along its own y. Its other directions stay held.")
    bearing = optional(
        quantities.BEARING, "For design: the length that the timber rests on, such as a wall plate's width."
    )
    birdsmouth = optional(
        quantities.distance(5, positive=True, most_plausible=500),
        "For design: the depth of the notch that sits on it, square to the member.",
    )


JOINT_WORD = Choice(("hinge", "rigid"), "joint")
