"""Reading joints and supports from the tables that users write, and writing them back."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from trussfe.errors import InputError, located
from trussfe.model import entries, fasteners, units
from trussfe.model.entries import Data
from trussfe.model.joint_keys import (
    JOINT_WORD,
    LAW_FORMS,
    LAW_TYPES,
    SUPPORT_TYPES,
    SUPPORT_WORD,
    JointKeys,
    LawForms,
    LawKeys,
    SupportKeys,
)
from trussfe.model.keys import Either, Keys, Pair, TableOf
from trussfe.model.keys.tables import given_values
from trussfe.model.parts import (
    HINGE,
    JOINT_DIRECTIONS,
    NODE_DIRECTIONS,
    RIGID,
    RIGID_JOINT,
    Joint,
    Law,
    Support,
    Triple,
)

_ROTATION = 2


def by_direction(table: Keys | None, absent: float) -> Triple:
    """The three values of a table of directions."""
    if table is None:
        return absent, absent, absent
    given = given_values(table)
    first, second, third = (given.get(name, absent) for name in table.KEYS)
    return first, second, third


def _written(move: float, direction: int) -> float | str:
    return f"{move!r} rad" if direction == _ROTATION else units.as_written(move)


def write_movement(movement: Triple, directions: Sequence[str]) -> dict[str, float | str]:
    return {directions[i]: _written(move, i) for i, move in enumerate(movement) if move}


def _multilinear(pairs: Sequence[tuple[object, object]], forms: LawForms, place: str) -> tuple[float, ...]:
    points = [(forms.slip.read(slip, place), forms.force.read(force, place)) for slip, force in pairs]
    if points[:1] == [(0.0, 0.0)]:
        del points[0]
    rising = all(b[0] > a[0] and b[1] >= a[1] for a, b in pairwise([(0, 0), *points]))
    if not points or points[-1][1] <= 0 or not rising:
        raise InputError(f"{place}: give [slip, force] pairs whose slip rises from zero and whose force never falls")
    return tuple(value for point in points for value in point)


def _law(keys: LawKeys | None, direction: int, place: str) -> Law | None:
    if keys is None:
        return None
    own = LAW_TYPES[keys.type]
    entries.table(given_values(keys), ("type", *own), place, own[:2])
    forms = LAW_FORMS[JOINT_DIRECTIONS[direction]]
    if keys.points is not None:
        return Law(keys.type, _multilinear(keys.points, forms, f"{place}, points"))
    if keys.d is not None and keys.capacity is not None:
        if direction == _ROTATION:
            raise InputError(f'{place}: the nail law gives a force, not a moment; use "foschi" or "multilinear"')
        return Law(keys.type, (keys.d, keys.capacity))
    first = replace(forms.stiffness, positive=True).read(keys.stiffness, f"{place}, stiffness")
    intercept = replace(forms.force, positive=True).read(keys.intercept, f"{place}, intercept")
    final = forms.stiffness.read(keys.final_stiffness, f"{place}, final_stiffness")
    return Law(keys.type, (first, intercept, final))


def _stiffness(keys: JointKeys, place: str) -> Triple:
    sources = [key for key in ("stiffness", "fasteners", "plate") if key in keys]
    if len(sources) > 1:
        raise InputError(f'{place}: both "{sources[0]}" and "{sources[1]}" set the stiffness; remove one')
    axial, shear, rotation = by_direction(keys.stiffness, RIGID)
    if keys.plate:
        axial, shear, rotation = fasteners.of_plates(keys.plate)
    elif keys.fasteners:
        with located(place):
            axial, shear, rotation = fasteners.of_group(keys.fasteners)
    if not keys.hinge:
        return axial, shear, rotation
    if keys.stiffness and rotation not in (RIGID, 0.0):
        raise InputError(f"{place}: a hinge has no rotation stiffness; remove one of the two")
    return axial, shear, 0.0


def _check_nonlinear(joint: Joint, place: str) -> None:
    if joint.contact and joint.tension_only:
        raise InputError(f"{place}: with both contact and tension_only it carries no axial force; remove one")
    if joint.tension_only and joint.stiffness[0] == 0:
        raise InputError(f"{place}: axial is released, so tension_only has no tension to carry; remove one")
    for i, direction in enumerate(JOINT_DIRECTIONS):
        if joint.clearance[i] < 0:
            raise InputError(f"{place}, clearance, {direction}: it is negative; give the free play to either side")
        if joint.laws[i] and joint.stiffness[i] != RIGID:
            raise InputError(f"{place}: {direction} has both a law and a stiffness or hinge; remove one")
        if joint.stiffness[i] == 0 and (joint.clearance[i] or (joint.contact and direction == "axial")):
            raise InputError(f"{place}: {direction} is released, so it has no clearance or contact; remove one")


def _joint(keys: JointKeys, place: str) -> Joint:
    joint = Joint(_stiffness(keys, place), keys.offset, keys.arm)
    if not (keys.clearance or keys.contact or keys.tension_only or keys.law):
        return joint
    laws = keys.law or {}
    axial, shear, rotation = (
        _law(laws.get(name), i, f"{place}, law, {name}") for i, name in enumerate(JOINT_DIRECTIONS)
    )
    joint = joint._replace(
        clearance=by_direction(keys.clearance, 0.0),
        contact=keys.contact,
        tension_only=keys.tension_only,
        laws=(axial, shear, rotation),
    )
    _check_nonlinear(joint, place)
    return joint


class _JointForm(Either[Joint]):
    def read(self, given: object, place: str) -> Joint:
        if isinstance(given, Joint):
            return given
        if isinstance(given, str):
            return HINGE if JOINT_WORD.read(given, place) == "hinge" else RIGID_JOINT
        return _joint(JointKeys.read(given, place), place)


JOINT = _JointForm(JOINT_WORD, TableOf(JointKeys))


def _write_law(law: Law, direction: int) -> Data:
    if law.type == "multilinear":
        pairs = zip(law.values[::2], law.values[1::2], strict=True)
        points = [[_written(slip, direction), units.as_written(force)] for slip, force in pairs]
        return {"type": law.type, "points": points}
    return {"type": law.type} | dict(zip(LAW_TYPES[law.type], map(units.as_written, law.values), strict=True))


def write_joint(joint: Joint) -> Data:
    hinge = joint.stiffness[_ROTATION] == 0
    springs = zip(JOINT_DIRECTIONS[: 2 if hinge else 3], joint.stiffness, strict=False)
    keys = {
        "hinge": hinge,
        "stiffness": {direction: units.as_written(value) for direction, value in springs if value != RIGID},
        "offset": any(joint.offset) and list(map(units.as_written, joint.offset)),
        "arm": joint.arm != "node" and joint.arm,
        "clearance": write_movement(joint.clearance, JOINT_DIRECTIONS),
        "contact": joint.contact,
        "tension_only": joint.tension_only,
        "law": {JOINT_DIRECTIONS[i]: _write_law(law, i) for i, law in enumerate(joint.laws) if law},
    }
    return {key: value for key, value in keys.items() if value}


def support_of(type: object, keys: SupportKeys, place: str) -> Support:
    type = keys.type or type
    held = [0.0, 0.0, 0.0] if type is None else list(SUPPORT_TYPES[SUPPORT_WORD.read(type, place)])
    for direction in [keys.fix] if isinstance(keys.fix, str) else keys.fix:
        held[NODE_DIRECTIONS.index(direction)] = RIGID
    for direction, spring in given_values(keys.spring).items() if keys.spring else ():
        i = NODE_DIRECTIONS.index(direction)
        if held[i] == RIGID:
            raise InputError(f"{place}: {direction} is both fixed and on a spring; remove one")
        held[i] = spring
    if keys.spring is None and not any(held):
        raise InputError(f'{place}: it holds nothing; write "pinned", "roller", "fixed", or fix = ["y"]')
    if keys.lift_off and held[1] == 0:
        raise InputError(f"{place}: lift_off acts on y, which is free; fix y or give it a spring")
    return Support((held[0], held[1], held[2]), keys.angle, keys.lift_off, keys.bearing, keys.birdsmouth)


def usual_support(usual: str | None, keys: SupportKeys, place: str) -> Support:
    """Return a support of the `usual` type, unless the keys say what it holds."""
    return support_of(None if keys.fix or keys.spring else usual, keys, place)


class _SupportForm(Either[Support]):
    def read(self, given: object, place: str, usual: str | None = None) -> Support:
        if isinstance(given, str):
            return support_of(given, SupportKeys(), place)
        return usual_support(usual, SupportKeys.read(given, place), place)


SUPPORT = _SupportForm(SUPPORT_WORD, TableOf(SupportKeys))


class EndSupports(Pair[Support]):
    """A truss's left and right support. A table that does not say what it holds is pinned, or on the right a roller."""

    def read(self, given: object, place: str) -> tuple[Support, Support]:
        left, right = entries.sequence(given, place, 2)
        return SUPPORT.read(left, place, "pinned"), SUPPORT.read(right, place, "roller")


def write_support(support: Support) -> str | Data:
    for type, stiffness in SUPPORT_TYPES.items():
        if support == Support(stiffness):
            return type
    held = dict(zip(NODE_DIRECTIONS, support.stiffness, strict=True))
    keys = {
        "fix": [direction for direction, value in held.items() if value == RIGID],
        "spring": {
            d: units.as_written(value) for d, value in held.items() if 0 < value < RIGID or not any(support.stiffness)
        },
        "angle": support.angle,
        "lift_off": support.lift_off,
        "bearing": units.as_written(support.bearing),
        "birdsmouth": units.as_written(support.birdsmouth),
    }
    return {key: value for key, value in keys.items() if value}
