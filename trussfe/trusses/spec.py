"""The `[truss]` table of a truss file, read and checked as a whole."""

from functools import cached_property
from typing import NamedTuple

from trussfe.errors import InputError
from trussfe.model import entries, joints, trade_names
from trussfe.model.arithmetic import DEGREE, Scalar, tan
from trussfe.model.keys.tables import given_values
from trussfe.model.parts import Joint
from trussfe.trusses.truss_keys import TYPES as TYPES
from trussfe.trusses.truss_keys import TYPES_WITH, TrussKeys

ROLES = ("top", "bottom", "web")
SIDES = ("left", "right")
Sides = tuple[Scalar, Scalar]
"""A value for the left side, and one for the right."""


class Size(NamedTuple):
    depth: Scalar
    width: Scalar
    timber: str


def _slope(pitch: Scalar | None, slope: Scalar | None, side: str) -> Scalar | None:
    if pitch is None:
        return slope
    if slope is not None:
        raise InputError(f'truss: both "pitch{side}" and "slope{side}" are given; remove one')
    return tan(pitch * DEGREE)


class TrussSpec(TrussKeys):
    """The parameters of a truss. Lengths are in mm, and places are on plan from the left heel."""

    @cached_property
    def slopes(self) -> Sides:
        left = _slope(self.pitch, self.slope, "")
        if left is None and self.type != "parallel-chord":
            raise InputError('truss: the roof has no slope; add pitch = 22.5 or slope = "1:3"')
        left = 0.0 if left is None else left
        right = _slope(self.pitch_right, self.slope_right, "_right")
        return left, left if right is None else right

    @cached_property
    def sizes(self) -> dict[str, Size]:
        """The size and the timber of the members of each role."""
        if self.web_depth is None and self.type != "collar":
            raise InputError('truss: the key "web_depth" is missing; add it, as web_depth = 95')
        web_depth = self.bottom_depth if self.web_depth is None else self.web_depth
        depths = self.top_depth, self.bottom_depth, web_depth
        timbers = self.top_timber, self.bottom_timber, self.web_timber
        sizes = {}
        for role, depth, own in zip(ROLES, depths, timbers, strict=True):
            if (timber := own or self.timber) is None:
                raise InputError('truss: the key "timber" is missing; add a strength class, such as timber = "C24"')
            sizes[role] = Size(depth, self.width, timber)
        return sizes

    def names_of(self, name: str, called: str | None) -> list[str]:
        """Return the names in `members` that stand for a bay or a web, the narrowest last."""
        trades = sorted((key for key in self.members if trade_names.means(key, called)), key=trade_names.has_side)
        return [*trades, name] if name in self.members else trades

    def size_of(self, names: list[str], role: str) -> Size:
        """Return the size of the bay or the web that `names` of `members` stand for."""
        size = self.sizes[role]
        for name in names:
            size = size._replace(**given_values(self.members[name]))
        return size

    @property
    def insets(self) -> Sides:
        """The distance from each end of the truss to its support."""
        left, right = (a + b for a, b in zip(self.cantilever, self.support_eccentricity, strict=True))
        return left, right

    def has_heel_post(self, side: int) -> bool:
        """Whether one end of the truss is raised or cut short. `side` is 0 for the left, and 1 for the right."""
        return bool(self.heel_height[side] > 0 or self.stub[side] > 0)

    def has_end_post(self, side: int) -> bool:
        """Whether the chords do not meet at one end of the truss."""
        return self.type == "parallel-chord" or (self.type == "mono" and side == 1) or self.has_heel_post(side)


def _check_ends(spec: TrussSpec) -> None:
    for key, (_, right) in (("heel_height", spec.heel_height), ("stub", spec.stub)):
        if spec.type == "mono" and right > 0:
            raise InputError(f"truss, {key}: a mono truss has no heel on the right; give one length")
    for side, name in enumerate(SIDES):
        if spec.wedge[side] > 0 and spec.has_heel_post(side):
            raise InputError(
                f"truss, wedge: the {name} heel is raised or cut off, so no wedge fits; give 0 for that side"
            )


def read_spec(given: object) -> TrussSpec:
    written = TrussSpec.spelt(given, "truss")
    type = TrussSpec.type.read(written["type"], "truss")
    for name in written:
        types = TYPES_WITH.get(TrussSpec.KEYS[name], TYPES)
        if type not in types:
            raise InputError(f"truss, {name}: a {type} truss has none; remove it, or use {entries.listing(types)}")
    for name in ("overhang", "wedge", "heel_height", "stub") if type == "mono" else ():
        if name in written and not entries.is_sequence(written[name]):
            written[name] = [written[name], 0.0]
    spec = TrussSpec.read(written, "truss")
    if type == "collar":  # On a roller its rafters would spread.
        feet = written.get("supports", ["pinned", "pinned"])
        vars(spec)["supports"] = tuple(joints.SUPPORT.read(foot, "truss, supports", "pinned") for foot in feet)
    _check_ends(spec)
    if "wedge_depth" in spec and "wedge" not in spec:
        raise InputError('truss: "wedge_depth" is given without "wedge"; add the wedge\'s length, or remove it')
    for name, value in given_values(spec).items():
        if isinstance(value, Joint) and any(value.offset):
            raise InputError(f"truss, {name}: the layout sets a joint's offset; use an eccentricity key instead")
    return spec
