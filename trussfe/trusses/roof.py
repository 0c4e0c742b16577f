"""The `[roof]` table of a truss file: load cases from area loads and the trusses' spacing."""

from collections.abc import Mapping
from typing import Any

from trussfe.actions.factors import EXCLUSIVE_KINDS
from trussfe.errors import InputError, warn
from trussfe.model import entries, units
from trussfe.model.arithmetic import DEGREE, Value, atan, clip
from trussfe.model.parts import CASE_KINDS, Case
from trussfe.model.timber import ASSUMED_DENSITY, weight_per_length
from trussfe.trusses.framing import SIDES, SLIP_CASE, Framing
from trussfe.trusses.spec import ONE_SLOPE, Sides, length

ROOF_KEYS = (
    *("self_weight", "dead", "ceiling", "linings", "imposed", "snow", "exposure", "thermal", "snow_guards", "wind"),
    *("attic", "attic_from", "attic_to", "tank", "tank_at", "points"),
)
POINT_KEYS = ("force", "at", "chord", "kind", "group", "case")
_NEEDS = {"exposure": "snow", "thermal": "snow", "snow_guards": "snow", "attic_from": "attic", "attic_to": "attic"}
_NEEDS["tank_at"] = "tank"


def snow_shape(slope: Value, guards: bool) -> Value:
    """μ1 of EN 1991-1-3: 0.8 up to 30°, falling to nothing at 60° unless the snow cannot slide off."""
    return 0.8 if guards else 0.8 * clip((60 - atan(slope) / DEGREE) / 30, 0.0, 1.0)


class Roof:
    """Puts the loads on a framed truss. `cases` collects the cases that it makes."""

    def __init__(self, framing: Framing, given: object) -> None:
        self._framing, self._model, self._spec = framing, framing.model, framing.spec
        self._keys = entries.table(given, ROOF_KEYS, "roof")
        self.cases: dict[str, Case] = {}
        self.whole_cases: set[str] = set()
        """Those whose point loads always act together."""
        if "linings" in self._keys and self._spec.type != "attic":
            raise InputError('roof, linings: only an attic truss has a room to line; use "ceiling", or [[loads]]')
        for key, needed in _NEEDS.items():
            if key in self._keys and needed not in self._keys:
                raise InputError(f'roof: "{key}" is given without "{needed}"; add that, or remove this')

    def add_all(self) -> None:
        keys = self._keys
        if entries.flag(keys.get("self_weight", True), "roof, self_weight"):
            self._self_weight()
        if "dead" in keys:
            self.on_slopes("dead", "permanent", (-self.line_load("dead"),) * 2)
        if "ceiling" in keys:
            self.on_ceiling("ceiling", "permanent", self.line_load("ceiling"))
        if self._spec.type == "attic" and ("linings" in keys or "ceiling" in keys):
            self._linings(self.line_load("linings" if "linings" in keys else "ceiling"))
        if "imposed" in keys:
            self.on_slopes("imposed", "roof", (-self.line_load("imposed"),) * 2, projected=True)
        for key, add in (("snow", self._snow), ("wind", self._wind), ("attic", self._attic), ("tank", self._tank)):
            if key in keys:
                add()
        self._roofs_own = set(self.cases)
        for number, point in enumerate(entries.sequence(keys.get("points", []), "roof, points"), 1):
            self._point(number, entries.table(point, POINT_KEYS, f"roof, point {number}", POINT_KEYS[:2]))

    def _per_length(self, area_load: Value) -> Value:
        if self._spec.spacing is None:
            raise InputError("truss: area loads need the distance between trusses; add spacing = 600")
        return area_load * self._spec.spacing

    def line_load(self, key: str) -> Value:
        """That of an area load on one truss, or zero if the roof has none."""
        if key not in self._keys:
            return 0.0
        load = units.non_negative(self._keys[key], units.AREA_LOAD, f"roof, {key}")
        if isinstance(load, float) and (0 < load < 1e-5 or load > 0.05):
            warn(f"roof, {key}: {load * 1e3:g} kN/m2 is not a likely load on a roof; check its unit")
        return self._per_length(load)

    def snow_loads(self) -> Sides:
        keys, load = self._keys, self.line_load("snow")
        for key in ("exposure", "thermal"):
            load = load * units.positive(keys.get(key, 1.0), units.NUMBER, f"roof, {key}")
        guards = entries.flag(keys.get("snow_guards", False), "roof, snow_guards")
        return load * snow_shape(self._spec.slopes[0], guards), load * snow_shape(self._spec.slopes[1], guards)

    def on_slopes(self, case: str, kind: str, loads: Sides, **how: Any) -> None:
        self.cases[case] = Case(kind)
        peak = self._framing.layout.lines["top"].peak
        for segment in self._framing.segments["top"]:
            self._model.add_line_load(segment.name, loads[peak is not None and segment.start >= peak], case=case, **how)

    def on_ceiling(self, case: str, kind: str, load: Value, **how: Any) -> None:
        self.cases[case] = Case(kind)
        for segment in self._framing.segments["bottom"]:
            self._model.add_line_load(segment.name, -load, case=case, **how)

    def _linings(self, load: Value) -> None:
        """Per area of lining: on the knee walls, the sloping ceilings up to the collar, and the collar."""
        self.cases["linings"] = Case("permanent")
        _, left_wall, left_collar, _, right_collar, right_wall, _ = self._framing.layout.points["top"]
        lined = ["web_1", "web_2", "web_3"]
        for segment in self._framing.segments["top"]:
            middle = 0.5 * (segment.start + segment.stop)
            if left_wall < middle < left_collar or right_collar < middle < right_wall:
                lined.append(segment.name)
        for member in lined:
            self._model.add_line_load(member, -load, case="linings")

    def _self_weight(self) -> None:
        self.cases["self_weight"] = Case("permanent")
        for name, member in self._model.members.items():
            section = self._model.sections[member.section]
            material = self._model.material_of(name)
            if material.density is None:
                warn(f'timber "{section.material}" has no density, so its weight assumes {ASSUMED_DENSITY:g} kg/m3')
            self._model.add_line_load(name, -weight_per_length(material, section), case="self_weight")

    def _snow(self) -> None:
        left, right = self.snow_loads()
        self.on_slopes("snow", "snow", (-left, -right), projected=True)
        if self._spec.type not in ONE_SLOPE:
            self.on_slopes("snow_left", "snow", (-left, -0.5 * right), projected=True)
            self.on_slopes("snow_right", "snow", (-0.5 * left, -right), projected=True)

    def _wind(self) -> None:
        several = entries.is_sequence(self._keys["wind"])
        for number, wind in enumerate(self._keys["wind"] if several else [self._keys["wind"]], 1):
            place = f"roof, wind {number}" if several else "roof, wind"
            if several and not isinstance(wind, Mapping):
                raise InputError(f'{place}: write each wind case as a table, {{ left = "...", right = "..." }}')
            one_slope = self._spec.type in ONE_SLOPE
            sides = (
                entries.table(wind, SIDES[: 2 - one_slope], place)
                if isinstance(wind, Mapping)
                else dict.fromkeys(SIDES, wind)
            )
            left, right = (
                -self._per_length(units.quantity(sides.get(side, 0.0), units.AREA_LOAD, place)) for side in SIDES
            )
            self.on_slopes(f"wind_{number}" if several else "wind", "wind", (left, right), direction="perpendicular")

    def _attic(self) -> None:
        spec, points, load = self._spec, self._framing.layout.points["bottom"], self.line_load("attic")
        room = points[1:3] if spec.type == "attic" else (0.0, spec.span)
        first, last = (
            self._place(self._keys[key], f"roof, {key}", "bottom") if key in self._keys else default
            for key, default in zip(("attic_from", "attic_to"), room, strict=True)
        )
        if not last - first > 1e-3 * spec.span:
            raise InputError('roof: the attic load covers nothing; make "attic_from" less than "attic_to"')
        self.cases["attic"] = Case("imposed" if spec.type == "attic" else "storage")
        for segment in self._framing.segments["bottom"]:
            if min(last, segment.stop) - max(first, segment.start) > 1e-7 * spec.span:
                start = self._framing.along(segment, first) if first > segment.start else 0.0
                stop = self._framing.along(segment, last) if last < segment.stop else None
                self._model.add_line_load(segment.name, -load, projected=True, start=start, stop=stop, case="attic")

    def _place(self, given: object, place: str, chord: str) -> Value:
        segments = self._framing.segments[chord]
        x = units.quantity(given, units.LENGTH, place)
        if x > 0:
            length(given, place, 50)
        if not segments[0].start <= x <= segments[-1].stop:
            raise InputError(f"{place}: it is off the chord; give {segments[0].start:.0f} to {segments[-1].stop:.0f}")
        return x

    def _force(self, case: str, kind: str, chord: str, x: Value, force: Value) -> None:
        self.cases.setdefault(case, Case(kind))
        segment = self._framing.segment_at(chord, x)
        self._model.add_point_load(segment.name, self._framing.along(segment, x), -force, case=case)

    def _tank(self) -> None:
        """It stands on bearers at the bottom chord's panel points on either side, and may be empty."""
        force = _weight(self._keys["tank"], "roof, tank")
        x = (
            self._place(self._keys["tank_at"], "roof, tank_at", "bottom")
            if "tank_at" in self._keys
            else 0.5 * self._spec.span
        )
        points = self._framing.layout.points["bottom"]
        i = max(1, sum(point < x for point in points))
        share = (x - points[i - 1]) / (points[i] - points[i - 1])
        self.whole_cases.add("tank")
        self._force("tank", "storage", "bottom", points[i - 1], force * (1 - share))
        self._force("tank", "storage", "bottom", points[i], force * share)

    def _point(self, number: int, keys: dict[str, Any]) -> None:
        place = f"roof, point {number}"
        chord = entries.keyword(keys.get("chord", "bottom"), ("top", "bottom"), place, "chord")
        kind = entries.keyword(keys.get("kind", "imposed"), CASE_KINDS[:-1], place, "load kind")
        x = self._place(keys["at"], f"{place}, at", chord)
        name = entries.name(keys.get("case", f"point_{number}"), f"{place}, case")
        own = Case(kind, group=entries.name(keys["group"], f"{place}, group") if "group" in keys else None)
        if "case" in keys and kind in EXCLUSIVE_KINDS and not own.group and name not in self._roofs_own:
            own = own._replace(group=f"{name} itself")
        cases = [name]
        if kind in EXCLUSIVE_KINDS and not own.group and "case" not in keys:
            # As a case of its own, it would never act with the others of its kind.
            cases = [case for case, other in self.cases.items() if other == own] or cases
        if self.cases.setdefault(cases[0], own) != own or name == SLIP_CASE:
            raise InputError(f'{place}: the case "{name}" has another kind or group; give the same, or another name')
        if "case" in keys and name not in self._roofs_own:
            self.whole_cases.add(name)
        for case in cases:
            self._force(case, kind, chord, x, _weight(keys["force"], f"{place}, force"))


def _weight(given: object, place: str) -> Value:
    force = units.quantity(given, units.FORCE, place)
    if force < 0:
        raise InputError(f"{place}: loads in [roof] act downwards; give it as positive, or lift with [[loads]]")
    if not units.has_unit(given) and 0 < force < 20:
        raise InputError(
            f'{place}: bare numbers are N; did you mean {force:g} kN? Write "{force:g} kN" or "{force:g} N"'
        )
    return force
