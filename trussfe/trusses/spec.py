"""The `[truss]` table of a truss file, read and checked as a whole."""

from functools import cached_property
from typing import NamedTuple

from trussfe.errors import InputError
from trussfe.model import entries
from trussfe.model.arithmetic import DEGREE, Value, tan
from trussfe.model.keys.tables import given_values
from trussfe.model.parts import Joint
from trussfe.trusses.truss_keys import ONE_SLOPE as ONE_SLOPE
from trussfe.trusses.truss_keys import TYPES as TYPES
from trussfe.trusses.truss_keys import TYPES_WITH, TrussKeys

ROLES = ("top", "bottom", "web")
Sides = tuple[Value, Value]
"""Left and right."""


class Size(NamedTuple):
    depth: Value
    width: Value
    timber: str


def _slope(pitch: Value | None, slope: Value | None, side: str) -> Value | None:
    if pitch is None:
        return slope
    if slope is not None:
        raise InputError(f'truss: both "pitch{side}" and "slope{side}" are given; remove one')
    return tan(pitch * DEGREE)


class Spec(TrussKeys):
    """Lengths are in mm, and places are on plan from the left heel."""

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
        """By role."""
        depths = self.top_depth, self.bottom_depth, self.web_depth
        timbers = self.top_timber, self.bottom_timber, self.web_timber
        sizes = {}
        for role, depth, own in zip(ROLES, depths, timbers, strict=True):
            if (timber := own or self.timber) is None:
                raise InputError('truss: the key "timber" is missing; add a strength class, such as timber = "C24"')
            sizes[role] = Size(depth, self.width, timber)
        return sizes

    def size_of(self, name: str, role: str) -> Size:
        """That of a bay or a web."""
        own = self.members.get(name)
        return self.sizes[role]._replace(**given_values(own)) if own else self.sizes[role]

    @property
    def insets(self) -> Sides:
        """From each heel to its support."""
        left, right = (a + b for a, b in zip(self.cantilever, self.support_eccentricity, strict=True))
        return left, right


def read_spec(given: object) -> Spec:
    written = Spec.spelt(given, "truss")
    type = Spec.type.read(written["type"], "truss")
    for name in written:
        types = TYPES_WITH.get(Spec.KEYS[name], TYPES)
        if type not in types:
            raise InputError(f"truss, {name}: a {type} truss has none; remove it, or use {entries.listing(types)}")
    for name in ("overhang", "wedge") if type == "mono" else ():
        if name in written and not entries.is_sequence(written[name]):
            written[name] = [written[name], 0.0]
    spec = Spec.read(written, "truss")
    if "wedge_depth" in spec and "wedge" not in spec:
        raise InputError('truss: "wedge_depth" is given without "wedge"; add the wedge\'s length, or remove it')
    for name, value in given_values(spec).items():
        if isinstance(value, Joint) and any(value.offset):
            raise InputError(f"truss, {name}: the layout sets a joint's offset; use an eccentricity key instead")
    return spec
