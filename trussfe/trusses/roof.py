"""The outline of a standard truss, and the uniform loads on its chords."""

from functools import cached_property

from trussfe.actions import snow
from trussfe.actions.roof_keys import RoofKeys
from trussfe.actions.roof_loads import RoofLoads
from trussfe.actions.roofline import Roofline, Room, segment_of
from trussfe.model.arithmetic import Scalar
from trussfe.model.parts import Case
from trussfe.trusses.framing import Framing
from trussfe.trusses.spec import Sides


class TrussRoofline(Roofline):
    """The outline of a standard truss, whose layout gives its panel points and its room."""

    def __init__(self, framing: Framing) -> None:
        super().__init__(framing.model)
        self._framing = framing

    @cached_property
    def bearers(self) -> list[Scalar]:
        """The bottom chord's ends and panel points. A cantilever's post is no panel point."""
        return self._framing.layout.points["bottom"]

    @cached_property
    def room(self) -> Room | None:
        """The room of an attic truss, even if moved panel points make its walls lean or its collar slope."""
        if self._framing.spec.type != "attic":
            return None
        _, left, right, _ = self.bearers
        return Room(left, right, ["web_1", "web_2"], list(filter(None, [segment_of(self.model, "web_3")])))


class Roof(RoofLoads):
    """Uniform loads on a truss's chords, for the calibration methods."""

    def __init__(self, framing: Framing, given: object) -> None:
        self.keys = RoofKeys.read(given, "roof")
        self._spec = framing.spec
        super().__init__(
            TrussRoofline(framing), self.keys.spacing if self._spec.spacing is None else self._spec.spacing
        )

    def snow_loads(self) -> Sides:
        keys = self.keys
        load = self.per_length(keys.snow) * keys.exposure * keys.thermal
        left, right = (load * snow.shape_factor(slope, keys.snow_guards) for slope in self._spec.slopes)
        return left, right

    def on_slopes(self, case: str, kind: str, loads: Sides, projected: bool = False) -> None:
        """Load the left and the right slope. The loads are positive upwards."""
        self.cases[case] = Case(kind)
        left, right = loads
        for segment in self.roofline.top:
            self.on_segments(
                case, [segment], -right if segment.side == "right" else -left, "plan" if projected else "slope"
            )

    def on_ceiling(self, case: str, kind: str, load: Scalar, projected: bool = False) -> None:
        self.cases[case] = Case(kind)
        self.on_segments(case, self.roofline.bottom, load, "plan" if projected else "slope")
