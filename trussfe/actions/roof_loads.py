"""Putting a roof's loads on a frame's members, case by case. Loads here are positive downwards, or inwards."""

from collections.abc import Iterable

from trussfe.actions.roofline import ChordMember, Part, Roofline
from trussfe.errors import InputError
from trussfe.model import editing
from trussfe.model.arithmetic import Scalar, clip
from trussfe.model.keys import Number
from trussfe.model.parts import Case, LineLoad, MemberPointLoad
from trussfe.model.quantities import FORCE, LINE_LOAD, PLACE


class RoofLoads:
    """The roof's loads as they are put on a frame. `cases` collects the cases that are made.

    Loads that come of values `in_doubt` stay open to doubt when the frame is saved and read again.
    """

    def __init__(self, roofline: Roofline, spacing: Scalar | None, in_doubt: bool = False) -> None:
        self.roofline = roofline
        self.cases: dict[str, Case] = {}
        self.whole_cases: set[str] = set()
        """The cases whose point loads always act together."""
        self.on_roof: set[str] = set()
        """The cases of people whose only loads under the roof are carried trusses' reactions."""
        self.two_readings: list[str] = []
        """A message on each load whose kind is unclear."""
        self._model = roofline.model
        self.given_spacing = spacing
        self._in_doubt = in_doubt

    @property
    def spacing(self) -> Scalar:
        if self.given_spacing is None:
            raise InputError("roof: area loads need the distance between trusses; add spacing = 600")
        return self.given_spacing

    def kind_of(self, case: str) -> str:
        """The kind of a case that is made here, unless `[cases]` gives it another."""
        return self._model.case_kinds.get(case, self.cases[case]).kind

    def per_length(self, area_load: Scalar | None) -> Scalar:
        """The line load that an area load puts on one truss, or zero if there is none."""
        return 0.0 if area_load is None else area_load * self.spacing

    def _meant(self, form: Number, value: Scalar) -> Scalar:
        return value if self._in_doubt else form.meant(value)

    def on_member(self, case: str, member: str, q: Scalar, direction: str = "y") -> None:
        """Load a whole member with `q`, which is positive along `direction`."""
        q = self._meant(LINE_LOAD, q)
        editing.extend_loads(self._model, [LineLoad(case, member, (q, q), 0.0, None, direction, False)])

    def on_parts(self, case: str, parts: Iterable[Part], load: Scalar, per: str = "slope") -> None:
        """Load parts of members, `per` length of "slope" or on "plan", or "square" to the slope."""
        loads = []
        for segment, start, stop in parts:
            q = self._meant(LINE_LOAD, load if per == "square" and not segment.forwards else -load)
            direction = "perpendicular" if per == "square" else "y"
            stop = None if stop is None else PLACE.meant(stop)
            loads.append(LineLoad(case, segment.member, (q, q), PLACE.meant(start), stop, direction, per == "plan"))
        editing.extend_loads(self._model, loads)

    def on_segments(self, case: str, segments: Iterable[ChordMember], load: Scalar, per: str = "slope") -> None:
        self.on_parts(case, map(Part, segments), load, per)

    def at(self, case: str, chord: str, x: Scalar, force: Scalar, place: str) -> None:
        segment = self.roofline.segment_at(chord, x, place)
        along = PLACE.meant(clip(segment.along(x), 0.0, self._model.length(segment.member)))
        editing.extend_loads(
            self._model, [MemberPointLoad(case, segment.member, along, self._meant(FORCE, -force), 0.0, "y")]
        )
