"""The keys of `[truss]`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

from trussfe.actions.roof_keys import SPACING
from trussfe.errors import InputError
from trussfe.model import entries, joints, units
from trussfe.model.arithmetic import Scalar
from trussfe.model.joint_keys import SUPPORT_TYPES, SupportKeys
from trussfe.model.keys import (
    ByName,
    Choice,
    Count,
    Either,
    Key,
    Keys,
    ListOf,
    Name,
    Number,
    Sides,
    TableOf,
    default,
    needed,
    optional,
)
from trussfe.model.parts import Support
from trussfe.model.quantities import FRACTION, TIMBER_SIZE, distance
from trussfe.trusses.slips import SLIP

TYPES = (
    *("fink", "double-fink", "king-post", "queen-post", "howe", "pratt", "fan"),
    *("mono", "scissor", "attic", "parallel-chord"),
    *("raised-tie", "collar", "hip"),
)
ONE_SLOPE = ("mono", "parallel-chord")
USUAL_PITCHES = {"mono": 15, "scissor": 30, "attic": 45, "parallel-chord": 0, "raised-tie": 35, "collar": 45}
ON_RAFTERS = ("raised-tie", "collar")
"""The types that stand on their rafters' feet, below the bottom chord."""
TYPES_WITH: dict[Key[Any], tuple[str, ...]] = {}
"""The types of truss that have a key, for each key that only some have."""
_T = TypeVar("_T")


def _all_but(*types: str) -> tuple[str, ...]:
    return tuple(type for type in TYPES if type not in types)


_TWO_SLOPES = _all_but(*ONE_SLOPE)
_HEELED = _all_but("parallel-chord")
_RAISABLE = _all_but("parallel-chord", *ON_RAFTERS)
_WEDGED = _all_but("parallel-chord", "scissor", *ON_RAFTERS)


class _Pitch(Number):
    def read(self, given: object, place: str) -> Scalar:
        if isinstance(given, str) and ":" in given:
            raise InputError(f'{place}: {entries.shown(given)} is a ratio; give degrees, or use the key "slope"')
        return super().read(given, place)


class _Slope(Number):
    def read(self, given: object, place: str) -> Scalar:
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
_AT_HEEL = Sides(replace(distance(5, most_plausible=4000), absurd=10_000))
_PLACES = ListOf(distance(50))
_ROOM = distance(20, positive=True)


class OwnSizeKeys(Keys):
    depth = optional(TIMBER_SIZE, "Its own depth.")
    width = optional(TIMBER_SIZE, "Its own width.")
    timber = optional(Name(), "Its own strength class or material.")


class ExtraSupportKeys(SupportKeys):
    at = needed(distance(50), "Its place on plan, from the left heel.")


class ExtraSupport(NamedTuple):
    at: Scalar
    support: Support


class _ExtraSupportForm(Either[ExtraSupport]):
    """A further support, which is a roller unless its table says what it holds."""

    def read(self, given: object, place: str) -> ExtraSupport:
        if not isinstance(given, Mapping):
            return ExtraSupport(ExtraSupportKeys.at.form.read(given, place), Support(SUPPORT_TYPES["roller"]))
        keys = ExtraSupportKeys.read(given, place)
        return ExtraSupport(keys.at, joints.usual_support("roller", keys, place))


class TrussKeys(Keys):
    type = needed(Choice(TYPES, "truss type", {"w": "fink", "ww": "double-fink"}), "One of the types in the picture.")
    span = needed(
        Number(units.LENGTH, positive=True, least_bare=200, plausible=(500, 100_000)),
        "The distance between the heels, where the chords' centre lines meet.",
    )
    pitch = optional(PITCH, "The roof's pitch in degrees. Give this or `slope`.")
    slope = optional(_SLOPE, 'The roof\'s rise over its run, such as `"1:3"`.')
    pitch_right = _only(_TWO_SLOPES, optional(PITCH, "The pitch of the right side, if it differs."))
    slope_right = _only(_TWO_SLOPES, optional(_SLOPE, "The slope of the right side, if it differs."))
    spacing = optional(
        SPACING,
        "The distance between trusses, which area loads need.",
    )
    timber = optional(Name(), 'A strength class such as `"C24"`, or one of `[materials]`.')
    top_timber = optional(Name(), "The top chord's timber, if it differs.")
    bottom_timber = optional(Name(), "The bottom chord's timber, if it differs.")
    web_timber = optional(Name(), "The webs' timber, if it differs.")
    width = needed(TIMBER_SIZE, "The thickness of all the timber, or of each ply.")
    plies = default(1, Count(1, 10), "The number of like trusses side by side, which share the load equally.")
    top_depth = needed(TIMBER_SIZE, "The depth of the top chord.")
    bottom_depth = needed(TIMBER_SIZE, "The depth of the bottom chord.")
    web_depth = optional(TIMBER_SIZE, "The depth of the webs, which every type but the collar needs.")
    members = default(
        {},
        ByName(TableOf(OwnSizeKeys)),
        "One bay's or web's own `depth`, `width` and `timber`, as in `{ top_1 = { depth = 170 } }` or "
        "`{ collar = { depth = 145 } }`.",
    )
    slip = default(
        "A",
        SLIP,
        "The joints' slip: a class of Riberholt's, or `{ heel = 1, splice = 0.5, ridge = 0.5 }`. It follows the force, "
        "so it reverses under uplift.",
    )
    overhang = default(0.0, _AT_HEEL, "How far the top chord runs on past the heel, on plan.")
    support_eccentricity = default(0.0, _SHORT, "The distance from the heel inwards to the support.")
    cantilever = _only(
        _all_but(*ON_RAFTERS),
        default(0.0, _SHORT, "The same distance, with a post and a strut over the support if it is 50 mm or more."),
    )
    heel_height = _only(
        _RAISABLE, default(0.0, _AT_HEEL, "A raised heel: the height between the chords' centre lines at the heel.")
    )
    stub = _only(_RAISABLE, default(0.0, _SHORT, "How much of the span is cut off at that end, on plan."))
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
        "The left and the right support, as in a frame file. A table may give just `bearing`. A collar roof has both "
        "pinned by default.",
    )
    extra_supports = default(
        [],
        ListOf(_ExtraSupportForm(ExtraSupportKeys.at.form, TableOf(ExtraSupportKeys))),
        "More supports under the bottom chord: the places of rollers, or tables with `at` and a support's keys.",
    )
    ridge_eccentricity = _only(
        _all_but(*ONE_SLOPE, "hip"),
        default(0.0, replace(FRACTION, ratio=True), "The ridge pin's drop, as a fraction of `top_depth`."),
    )
    connection_eccentricity = default(0.0, FRACTION, "This is 1 if the webs end on the chords' inner edges.")
    top_points = optional(_PLACES, "The top chord's panel points, without its ends and the ridge, for unequal bays.")
    bottom_points = optional(_PLACES, "The bottom chord's panel points, without its ends.")
    splices = optional(
        _PLACES,
        "The bottom chord's splices. Without it, there is one under the ridge, except in a collar. At a panel point, "
        "half the slip lies on either side.",
    )
    top_splices = optional(_PLACES, "The top chord's splices.")
    heel_joint = _only(
        _HEELED,
        optional(
            joints.JOINT,
            "The heels' joint, as in a frame file but with no offset. Without it, it is rigid, but a raised tie or a "
            "collar is hinged, and a heel diagonal has `web_joint`.",
        ),
    )
    ridge_joint = _only(
        _TWO_SLOPES, default("hinge", joints.JOINT, "The joint at the ridge, or at each end of a flat top.")
    )
    web_joint = default("hinge", joints.JOINT, "The joint at each end of a web.")
    splice_joint = default(
        "rigid", joints.JOINT, 'The splices\' joint. `slip` acts in these too, unless it is `"none"`.'
    )
    panels = _only(
        ("howe", "pratt", "scissor", "hip", *ONE_SLOPE),
        optional(
            Count(2, 200),
            "The number of panels. Without it, a howe or scissor has 4, a pratt or parallel-chord 6, a mono 3, "
            "and a hip 2 under its flat top.",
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
    tie_height = _only(
        ("raised-tie",),
        optional(_ROOM, "A raised tie's height over the heels. Without it, that is a fifth of the rise."),
    )
    webs = _only(
        ("raised-tie",),
        default(
            "fink",
            Choice(("fink", "double-fink", "king-post", "queen-post", "fan"), "pattern of webs"),
            "The webs over a raised tie: `fink`, `double-fink`, `king-post`, `queen-post` or `fan`.",
        ),
    )
    collar_height = _only(
        ("collar",),
        optional(_ROOM, "A collar's height over the heels. Without it, that is two thirds of the rise."),
    )
    flat_height = _only(
        ("hip",),
        optional(
            _ROOM,
            "The height of a hip's flat top over the bottom chord. Without it, that is two thirds of the ridge's.",
        ),
    )
    slope_panels = _only(("hip",), default(2, Count(1, 50), "The number of a hip's panels under each slope."))
