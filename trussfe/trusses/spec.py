"""The `[truss]` table of a truss file."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from trussfe.errors import InputError
from trussfe.model import entries, joints, units
from trussfe.model.arithmetic import DEGREE, Value, tan
from trussfe.model.parts import HINGE, RIGID_JOINT, Joint
from trussfe.model.units import fraction
from trussfe.trusses.slips import slip_values

TYPES = (
    *("fink", "double-fink", "king-post", "queen-post", "howe", "pratt", "fan"),
    *("mono", "scissor", "attic", "parallel-chord"),
)
ONE_SLOPE = ("mono", "parallel-chord")
ROLES = ("top", "bottom", "web")
_OTHER_NAMES = {"w": "fink", "ww": "double-fink"}
_RIDGED = tuple(type for type in TYPES if type not in ONE_SLOPE)
_HEELED = tuple(type for type in TYPES if type != "parallel-chord")
# The keys that only some types have.
_ONLY = {
    **dict.fromkeys(("pitch_right", "slope_right", "ridge_eccentricity", "ridge_joint"), _RIDGED),
    **dict.fromkeys(("wedge", "wedge_depth"), tuple(type for type in _HEELED if type != "scissor")),
    **dict.fromkeys(("room_width", "room_height"), ("attic",)),
    "heel_joint": _HEELED,
    "panels": ("howe", "pratt", "scissor", *ONE_SLOPE),
    "bottom_pitch": ("scissor",),
    "depth": ("parallel-chord",),
}
NEEDED = ("type", "span", "width", *(f"{role}_depth" for role in ROLES))
TRUSS_KEYS = (
    *NEEDED,
    *("pitch", "slope", "spacing", "timber", *(f"{role}_timber" for role in ROLES), "members", "slip"),
    *("overhang", "cantilever", "support_eccentricity", "supports", "connection_eccentricity"),
    *("top_points", "bottom_points", "splices", "top_splices", "web_joint", "splice_joint", *_ONLY),
)
MEMBER_KEYS = ("depth", "width", "timber")

Sides = tuple[Value, Value]


class Size(NamedTuple):
    depth: Value
    width: Value
    timber: str


class Spec(NamedTuple):
    """Lengths are in mm, and places are on plan from the left heel. Pairs are left and right."""

    type: str
    span: Value
    slopes: Sides
    spacing: Value | None
    sizes: dict[str, Size]
    members: dict[str, dict[str, Any]]
    slips: tuple[Value, Value, Value]
    overhang: Sides
    cantilever: Sides
    support_eccentricity: Sides
    supports: tuple[Any, Any]
    wedge: Sides
    ridge_eccentricity: Value
    connection_eccentricity: Value
    joints: dict[str, Joint]
    places: dict[str, list[Value]]
    """Those of top_points, bottom_points, splices and top_splices that are given."""
    given: dict[str, Value]
    """Those of the single numbers that only some types have that are given."""

    @property
    def insets(self) -> Sides:
        """From each heel to its support."""
        return self.cantilever[0] + self.support_eccentricity[0], self.cantilever[1] + self.support_eccentricity[1]


def length(given: Any, place: str, least: float = 5.0, zero: bool = True, metres: float = math.inf) -> Value:
    """A length of a truss. A bare number below `least` mm was surely meant in m, or in cm if it passes `metres`."""
    value = (units.non_negative if zero else units.positive)(given, units.LENGTH, place)
    if not units.has_unit(given) and 0 < value < least:
        meant = f"{value:g} {'cm' if value > metres else 'm'}"
        raise InputError(f'{place}: bare numbers are mm; did you mean {meant}? Write "{meant}" or "{value:g} mm"')
    return value


def size(given: Any, place: str) -> Value:
    """A width or a depth of timber."""
    return length(given, place, 20, zero=False, metres=1)


def _sides(keys: Mapping[str, Any], key: str, one_sided: bool = False) -> Sides:
    given, place = keys.get(key, 0.0), f"truss, {key}"
    left, right = (
        entries.sequence(given, place, 2) if entries.is_sequence(given) else (given, 0.0 if one_sided else given)
    )
    return length(left, place), length(right, place)


def _pitch_slope(given: object, place: str) -> Value:
    if isinstance(given, str) and ":" in given:
        raise InputError(f'{place}: {entries.shown(given)} is a ratio; give degrees, or use the key "slope"')
    pitch = units.quantity(given, units.ANGLE, place)
    if not 0 <= pitch <= 80:
        raise InputError(f"{place}: {pitch:g} is out of range; give 0 to 80 degrees")
    return tan(pitch * DEGREE)


def _slope(keys: Mapping[str, Any], side: str, default: Value) -> Value:
    pitch, slope = f"pitch{side}", f"slope{side}"
    if pitch in keys and slope in keys:
        raise InputError(f'truss: both "{pitch}" and "{slope}" are given; remove one')
    if pitch in keys:
        return _pitch_slope(keys[pitch], f"truss, {pitch}")
    if slope not in keys and default is None:
        raise InputError('truss: the roof has no slope; add pitch = 22.5 or slope = "1:3"')
    value = units.slope(keys.get(slope, default), f"truss, {slope}")
    if not 0 <= value <= 5.7:
        raise InputError(f'truss, {slope}: {value:g} is out of range for rise over run; for degrees use "{pitch}"')
    return value


def read_size(keys: Mapping[str, Any], place: str, base: Size) -> Size:
    depth, width = (size(keys[k], f"{place}, {k}") if k in keys else getattr(base, k) for k in MEMBER_KEYS[:2])
    return Size(depth, width, entries.name(keys.get("timber", base.timber), f"{place}, timber"))


def _sizes(keys: Mapping[str, Any]) -> dict[str, Size]:
    sizes, width = {}, size(keys["width"], "truss, width")
    for role in ROLES:
        timber = keys.get(f"{role}_timber", keys.get("timber"))
        if timber is None:
            raise InputError('truss: the key "timber" is missing; add a strength class, such as timber = "C24"')
        depth = size(keys[f"{role}_depth"], f"truss, {role}_depth")
        sizes[role] = Size(depth, width, entries.name(timber, "truss, timber"))
    return sizes


def _given(keys: Mapping[str, Any]) -> dict[str, Value]:
    lengths = ("depth", "room_width", "room_height", "wedge_depth")
    given = {key: length(keys[key], f"truss, {key}", 20, zero=False) for key in lengths if key in keys}
    if "panels" in keys:
        given["panels"] = entries.count(keys["panels"], "truss, panels", 2, 200)
    if "bottom_pitch" in keys:
        given["bottom_slope"] = _pitch_slope(keys["bottom_pitch"], "truss, bottom_pitch")
    if "wedge_depth" in keys and "wedge" not in keys:
        raise InputError('truss: "wedge_depth" is given without "wedge"; add the wedge\'s length, or remove it')
    return given


def _joints(keys: Mapping[str, Any]) -> dict[str, Joint]:
    found = {"heel": RIGID_JOINT, "ridge": HINGE, "web": HINGE, "splice": RIGID_JOINT}
    for name in found:
        if (key := f"{name}_joint") in keys:
            found[name] = joints.read_joint(keys[key], f"truss, {key}")
            if any(found[name].offset):
                raise InputError(f"truss, {key}: the layout sets a joint's offset; use an eccentricity key instead")
    if "heel_joint" not in keys:
        del found["heel"]
    return found


def read_spec(given: object) -> Spec:
    keys = entries.table(given, TRUSS_KEYS, "truss", NEEDED)
    spelt = keys["type"].strip().replace("_", "-").replace(" ", "-") if isinstance(keys["type"], str) else keys["type"]
    type = entries.keyword(spelt, (*TYPES, *_OTHER_NAMES), "truss, type", "truss type")
    type = _OTHER_NAMES.get(type, type)
    for key in keys:
        if type not in _ONLY.get(key, TYPES):
            raise InputError(f"truss, {key}: a {type} truss has none; remove it, or use {entries.listing(_ONLY[key])}")
    span = length(keys["span"], "truss, span", 200, zero=False)
    slope = _slope(keys, "", 0.0 if type == "parallel-chord" else None)
    heel, splice, ridge = (
        units.non_negative(v, units.LENGTH, "truss, slip") for v in slip_values(keys.get("slip", "A"), "truss, slip")
    )
    left, right = entries.sequence(keys.get("supports", ("pinned", "roller")), "truss, supports", 2)
    return Spec(
        type=type,
        span=span,
        slopes=(slope, _slope(keys, "_right", slope)),
        spacing=length(keys["spacing"], "truss, spacing", 150, zero=False, metres=10) if "spacing" in keys else None,
        sizes=_sizes(keys),
        members={
            name: entries.table(own, MEMBER_KEYS, f"truss, members, {entries.shown(name)}")
            for name, own in entries.mapping(keys.get("members", {}), "truss, members").items()
        },
        slips=(heel, splice, ridge),
        overhang=_sides(keys, "overhang", type == "mono"),
        cantilever=_sides(keys, "cantilever"),
        support_eccentricity=_sides(keys, "support_eccentricity"),
        supports=(left, right),
        wedge=_sides(keys, "wedge", type == "mono"),
        ridge_eccentricity=fraction(
            units.slope(keys.get("ridge_eccentricity", 0.0), "truss, ridge_eccentricity"), "truss, ridge_eccentricity"
        ),
        connection_eccentricity=fraction(keys.get("connection_eccentricity", 0.0), "truss, connection_eccentricity"),
        joints=_joints(keys),
        places={
            key: [length(x, f"truss, {key}", 50) for x in entries.sequence(keys[key], f"truss, {key}")]
            for key in ("top_points", "bottom_points", "splices", "top_splices")
            if key in keys
        },
        given=_given(keys),
    )
