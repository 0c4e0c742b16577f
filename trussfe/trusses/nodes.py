"""The nodes on a truss's chords. Lengths are in mm, and places are on plan from the left heel."""

from typing import NamedTuple

from trussfe.errors import InputError
from trussfe.model.arithmetic import Scalar
from trussfe.model.frame import Model
from trussfe.trusses.layout import Layout, Station
from trussfe.trusses.panels import NEAR
from trussfe.trusses.spec import SIDES, TrussSpec
from trussfe.trusses.truss_keys import ON_RAFTERS

_SAME_PLACE = 1e-6
"""The share of the span within which two points of a chord are one node."""


class ChordNode(NamedTuple):
    x: Scalar
    name: str


class Nodes:
    """The nodes of a truss's chords, which are added to `model`, starting with the panel points and the eaves."""

    def __init__(self, model: Model, spec: TrussSpec, layout: Layout) -> None:
        self._model = model
        self._spec = spec
        self._layout = layout
        self.ridge_drop = spec.ridge_eccentricity * spec.sizes["top"].depth
        self.on: dict[str, list[ChordNode]] = {"top": [], "bottom": []}
        """The nodes of each chord, from left to right."""
        self._add_bottom_points()
        self._add_top_points()

    def at(self, station: Station, name: str = "", within: float = _SAME_PLACE) -> str:
        """The node at a place on a chord, made under `name` if there is none `within` that share of the span."""
        nodes = self.on[station.chord]
        position = sum(node.x < station.x for node in nodes)
        neighbours = nodes[max(position - 1, 0) : position + 1]
        for node in neighbours:
            if abs(node.x - station.x) < within * self._spec.span:
                return node.name
        if name not in self._model.nodes:  # Both chords share the node where they meet.
            y = self._layout.lines[station.chord].height(station.x)
            if name == "ridge":
                y = y - self.ridge_drop
            self._model.add_node(name, station.x, y)
        nodes.insert(position, ChordNode(station.x, name))
        return name

    def joins_chords(self, name: str) -> bool:
        return all(any(node.name == name for node in nodes) for nodes in self.on.values())

    def _add_bottom_points(self) -> None:
        first, *inner, last = self._layout.points["bottom"]
        end = "tie" if self._spec.type in ON_RAFTERS else "heel"
        for side, x in zip(SIDES, (first, last), strict=True):
            self.at(Station("bottom", x), f"{end}_{side}")
        for number, x in enumerate(inner, 1):
            self.at(Station("bottom", x), f"b{number}")

    def _add_top_points(self) -> None:
        spec = self._spec
        first, *inner, last = self._layout.points["top"]
        for side, x in enumerate((first, last)):
            end = "top" if spec.has_end_post(side) else "heel"
            self.at(Station("top", x), f"{end}_{SIDES[side]}")
        named = dict(self._layout.corners)
        if spec.type in ON_RAFTERS:
            named |= {"tie_left": inner[0], "tie_right": inner[-1]}
        for number, x in enumerate(inner, 1):
            name = next((name for name, place in named.items() if place is x), f"t{number}")
            self.at(Station("top", x), name)
        self.at(Station("top", first - spec.overhang[0]), "eave_left")
        self.at(Station("top", last + spec.overhang[1]), "eave_right")

    def of_supports(self) -> list[str]:
        """Return the nodes of the left and the right support, and then those of `extra_supports`."""
        left, right = self._layout.supports
        names = [self.at(left, "support_left"), self.at(right, "support_right")]
        first, *_, last = self._layout.points["bottom"]
        near = NEAR * self._spec.span
        for number, extra in enumerate(self._spec.extra_supports, 1):
            if not first - near < extra.at < last + near:
                raise InputError(
                    f"truss, extra_supports: {extra.at:.0f} is off the bottom chord; give {first:.0f} to {last:.0f}"
                )
            name = self.at(Station("bottom", extra.at), f"support_{number}", NEAR)
            if name in names:
                raise InputError(f"truss, extra_supports: there is a support at {extra.at:.0f} already; remove it")
            names.append(name)
        return names

    def of_splices(self, chord: str) -> list[str]:
        spec = self._spec
        key, places = ("top_splices", spec.top_splices) if chord == "top" else ("splices", spec.splices)
        if places is None:
            places = self._usual_splices() if chord == "bottom" else []
        first, *_, last = self._layout.points[chord]
        near = NEAR * spec.span
        if any(not first + near < x < last - near for x in places):
            raise InputError(
                f"truss, {key}: one lies outside the chord; give places between {first:.0f} and {last:.0f}"
            )
        prefix = key.removesuffix("s")
        within = NEAR if spec.extra_supports else _SAME_PLACE  # A wall's place is typed, and so rounded.
        return [self.at(Station(chord, x), f"{prefix}_{number}", within) for number, x in enumerate(places, 1)]

    def _usual_splices(self) -> list[Scalar]:
        """Place one splice under the ridge, or the middle of a top that has none. A collar has no splice."""
        if self._spec.type == "collar":
            return []
        corners = self._layout.corners
        if "ridge" in corners:
            return [corners["ridge"]]
        first, *_, last = corners.values() or self._layout.points["bottom"]
        return [0.5 * (first + last)]
