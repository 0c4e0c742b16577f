"""The keys of `[truss]`."""

from dataclasses import replace
from typing import Any, TypeVar

from trussfe.actions.roof_keys import SPACING
from trussfe.errors import InputError
from trussfe.model import entries, joints, units
from trussfe.model.arithmetic import Value
from trussfe.model.keys import (
    ByName,
    Choice,
    Count,
    Key,
    Keys,
    ListOf,
    Name,
    Number,
    Sides,
    Table,
    default,
    needed,
    optional,
)
from trussfe.model.quantities import FRACTION, TIMBER_SIZE, distance
from trussfe.trusses.slips import SLIP

TYPES = (
    *("fink", "double-fink", "king-post", "queen-post", "howe", "pratt", "fan"),
    *("mono", "scissor", "attic", "parallel-chord"),
)
ONE_SLOPE = ("mono", "parallel-chord")
TYPES_WITH: dict[Key[Any], tuple[str, ...]] = {}
"""For each key that only some types have: those types."""
_T = TypeVar("_T")
_RIDGED = tuple(type for type in TYPES if type not in ONE_SLOPE)
_HEELED = tuple(type for type in TYPES if type != "parallel-chord")
_WEDGED = tuple(type for type in _HEELED if type != "scissor")


class _Pitch(Number):
    def read(self, given: object, place: str) -> Value:
        if isinstance(given, str) and ":" in given:
            raise InputError(f'{place}: {entries.shown(given)} is a ratio; give degrees, or use the key "slope"')
        return super().read(given, place)


class _Slope(Number):
    def read(self, given: object, place: str) -> Value:
        value = units.slope(given, place)
        if not self.least <= value <= self.most:
            raise InputError(f'{place}: {value:g} is out of range for rise over run; for degrees use "pitch"')
        return value


def _only(types: tuple[str, ...], key: Key[_T]) -> Key[_T]:
    TYPES_WITH[key] = types
    return key


PITCH = _Pitch(units.ANGLE, 0, 80)
_SLOPE = _Slope(least=0, most=5.7, ratio=True)
_SHORT = Sides(distance(5))
_PLACES = ListOf(distance(50))
_ROOM = distance(20, positive=True)


class OwnSizeKeys(Keys):
    depth = optional(TIMBER_SIZE, "Its own depth.")
    width = optional(TIMBER_SIZE, "Its own width.")
    timber = optional(Name(), "Its own strength class or material.")


class TrussKeys(Keys):
    type = needed(Choice(TYPES, "truss type", {"w": "fink", "ww": "double-fink"}), "One of the types in the picture.")
    span = needed(
        Number(units.LENGTH, positive=True, least_bare=200, plausible=(500, 100_000)),
        "The distance between the heels, where the chords' centre lines meet.",
    )
    pitch = optional(PITCH, "The roof's pitch in degrees. Give this or `slope`.")
    slope = optional(_SLOPE, 'The roof\'s rise over its run, such as `"1:3"`.')
    pitch_right = _only(_RIDGED, optional(PITCH, "The pitch of the right side, if it differs."))
    slope_right = _only(_RIDGED, optional(_SLOPE, "The slope of the right side, if it differs."))
    spacing = optional(
        SPACING,
        "The distance between trusses, which area loads need.",
    )
    timber = optional(Name(), 'A strength class such as `"C24"`, or one of `[materials]`.')
    top_timber = optional(Name(), "The top chord's timber, if it differs.")
    bottom_timber = optional(Name(), "The bottom chord's timber, if it differs.")
    web_timber = optional(Name(), "The webs' timber, if it differs.")
    width = needed(TIMBER_SIZE, "The thickness of all the timber.")
    top_depth = needed(TIMBER_SIZE, "The depth of the top chord.")
    bottom_depth = needed(TIMBER_SIZE, "The depth of the bottom chord.")
    web_depth = needed(TIMBER_SIZE, "The depth of the webs.")
    members = default(
        {},
        ByName(Table(OwnSizeKeys)),
        "One bay's or web's own `depth`, `width` and `timber`, as in `{ top_1 = { depth = 170 } }`.",
    )
    slip = default(
        "A",
        SLIP,
        "The joints' slip: a class of Riberholt's, or `{ heel = 1, splice = 0.5, ridge = 0.5 }`. It follows the force, "
        "so it reverses under uplift.",
    )
    overhang = default(0.0, _SHORT, "How far the top chord runs on past the heel, on plan.")
    support_eccentricity = default(0.0, _SHORT, "The distance from the heel inwards to the support.")
    cantilever = default(
        0.0, _SHORT, "The same distance, with a post and a strut over the support if it is 50 mm or more."
    )
    wedge = _only(
        _WEDGED,
        default(
            0.0,
            _SHORT,
            "A heel wedge, by its end's distance along the top chord. It acts as Källsner's bar, with a hinged heel.",
        ),
    )
    wedge_depth = _only(_WEDGED, optional(_ROOM, "The wedge's depth, if it is not `top_depth`."))
    supports = default(
        ["pinned", "roller"],
        joints.EndSupports(joints.SUPPORT),
        "The left and the right support, as in a frame file. A table may give just `bearing`.",
    )
    ridge_eccentricity = _only(
        _RIDGED, default(0.0, replace(FRACTION, ratio=True), "The ridge pin's drop, as a fraction of `top_depth`.")
    )
    connection_eccentricity = default(0.0, FRACTION, "This is 1 if the webs end on the chords' inner edges.")
    top_points = optional(_PLACES, "The top chord's panel points, without its ends and the ridge, for unequal bays.")
    bottom_points = optional(_PLACES, "The bottom chord's panel points, without its ends.")
    splices = optional(
        _PLACES,
        "The bottom chord's splices. Without it, there is one under the ridge. At a panel point, half the slip lies on "
        "either side.",
    )
    top_splices = optional(_PLACES, "The top chord's splices.")
    heel_joint = _only(
        _HEELED,
        optional(joints.JOINT, "The heels' joint, as in a frame file but with no offset. Without it, it is rigid."),
    )
    ridge_joint = _only(_RIDGED, default("hinge", joints.JOINT, "The ridge's joint."))
    web_joint = default("hinge", joints.JOINT, "The joint at each end of a web.")
    splice_joint = default(
        "rigid", joints.JOINT, 'The splices\' joint. `slip` acts in these too, unless it is `"none"`.'
    )
    panels = _only(
        ("howe", "pratt", "scissor", *ONE_SLOPE),
        optional(
            Count(2, 200),
            "The number of panels. Without it, a howe or scissor has 4, a pratt or parallel-chord 6, and a mono 3.",
        ),
    )
    bottom_pitch = _only(
        ("scissor",),
        optional(PITCH, "The pitch of a scissor's bottom chord. Without it, that has half the roof's slope."),
    )
    depth = _only(
        ("parallel-chord",),
        optional(
            _ROOM, "A parallel-chord truss's depth between centre lines. Without it, that is a tenth of the span."
        ),
    )
    room_width = _only(
        ("attic",), optional(_ROOM, "An attic room's width between centre lines. Without it, that is half the span.")
    )
    room_height = _only(
        ("attic",),
        optional(_ROOM, "Its height to the collar. Without it, that lies midway from the walls' top to the ridge."),
    )
