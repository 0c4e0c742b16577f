"""The `[roof]` table of a truss file: load cases from area loads and the trusses' spacing."""

from trussfe.actions import snow
from trussfe.actions.factors import EXCLUSIVE_KINDS
from trussfe.actions.roof_keys import PointKeys, RoofKeys, WindKeys
from trussfe.errors import InputError, warn
from trussfe.model.arithmetic import Value
from trussfe.model.parts import Case
from trussfe.model.quantities import FORCE, LINE_LOAD, PLACE
from trussfe.model.timber import ASSUMED_DENSITY, weight_per_length
from trussfe.trusses.framing import SLIP_CASE, Framing
from trussfe.trusses.spec import ONE_SLOPE, Sides

_GOES_WITH = {"exposure": "snow", "thermal": "snow", "snow_guards": "snow"}
_GOES_WITH |= {"attic_from": "attic", "attic_to": "attic", "tank_at": "tank"}


class Roof:
    """Puts the loads on a framed truss. `cases` collects the cases that it makes.

    Loads that come of values `in_doubt` stay open to doubt when the frame is saved and read again.
    """

    def __init__(self, framing: Framing, given: object, in_doubt: bool = False) -> None:
        self._line_load = (lambda q: q) if in_doubt else LINE_LOAD.meant
        self._point_load = (lambda force: force) if in_doubt else FORCE.meant
        self._framing = framing
        self._model = framing.model
        self._spec = framing.spec
        self.keys = RoofKeys.read(given, "roof")
        self.cases: dict[str, Case] = {}
        self.whole_cases: set[str] = set()
        """Those whose point loads always act together."""
        if "linings" in self.keys and self._spec.type != "attic":
            raise InputError('roof, linings: only an attic truss has a room to line; use "ceiling", or [[loads]]')
        for key, needed in _GOES_WITH.items():
            if key in self.keys and needed not in self.keys:
                raise InputError(f'roof: "{key}" is given without "{needed}"; add that, or remove this')

    def add_all(self) -> None:
        keys = self.keys
        if keys.self_weight:
            self._self_weight()
        if keys.dead is not None:
            dead = self.per_length(keys.dead)
            self.on_slopes("dead", "permanent", (-dead, -dead))
        if keys.ceiling is not None:
            self.on_ceiling("ceiling", "permanent", self.per_length(keys.ceiling))
        linings = keys.ceiling if keys.linings is None else keys.linings
        if linings is not None and self._spec.type == "attic":
            self._linings(self.per_length(linings))
        if keys.imposed is not None:
            imposed = self.per_length(keys.imposed)
            self.on_slopes("imposed", "roof", (-imposed, -imposed), projected=True)
        if keys.snow is not None:
            self._snow()
        if isinstance(keys.wind, list):
            for number, wind in enumerate(keys.wind, 1):
                self._wind(f"wind_{number}", wind)
        elif keys.wind is not None:
            self._wind("wind", keys.wind)
        if keys.attic is not None:
            self._attic(self.per_length(keys.attic))
        if keys.tank is not None:
            self._tank(keys.tank)
        roofs_own = set(self.cases)
        for number, point in enumerate(keys.points, 1):
            self._point(number, point, roofs_own)

    def per_length(self, area_load: Value | None) -> Value:
        """That of an area load on one truss, or zero if there is none."""
        if area_load is None:
            return 0.0
        if self._spec.spacing is None:
            raise InputError("truss: area loads need the distance between trusses; add spacing = 600")
        return area_load * self._spec.spacing

    def snow_loads(self) -> Sides:
        keys = self.keys
        load = self.per_length(keys.snow) * keys.exposure * keys.thermal
        left, right = (load * snow.shape_factor(slope, keys.snow_guards) for slope in self._spec.slopes)
        return left, right

    def on_slopes(self, case: str, kind: str, loads: Sides, direction: str = "y", projected: bool = False) -> None:
        self.cases[case] = Case(kind)
        peak = self._framing.layout.lines["top"].peak
        left, right = map(self._line_load, loads)
        for segment in self._framing.segments["top"]:
            q = right if peak is not None and segment.start >= peak else left
            self._model.add_line_load(segment.name, q, direction=direction, projected=projected, case=case)

    def on_ceiling(self, case: str, kind: str, load: Value, projected: bool = False) -> None:
        self.cases[case] = Case(kind)
        for segment in self._framing.segments["bottom"]:
            self._model.add_line_load(segment.name, self._line_load(-load), projected=projected, case=case)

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
            self._model.add_line_load(member, self._line_load(-load), case="linings")

    def _self_weight(self) -> None:
        self.cases["self_weight"] = Case("permanent")
        for name, member in self._model.members.items():
            section = self._model.sections[member.section]
            material = self._model.material_of(name)
            if material.density is None:
                warn(f'timber "{section.material}" has no density, so its weight assumes {ASSUMED_DENSITY:g} kg/m3')
            weight = weight_per_length(material, section)
            self._model.add_line_load(name, self._line_load(-weight), case="self_weight")

    def _snow(self) -> None:
        left, right = self.snow_loads()
        self.on_slopes("snow", "snow", (-left, -right), projected=True)
        if self._spec.type not in ONE_SLOPE:
            self.on_slopes("snow_left", "snow", (-left, -0.5 * right), projected=True)
            self.on_slopes("snow_right", "snow", (-0.5 * left, -right), projected=True)

    def _wind(self, case: str, wind: WindKeys | Value) -> None:
        pressures = wind, wind
        if isinstance(wind, WindKeys):
            if "right" in wind and self._spec.type in ONE_SLOPE:
                raise InputError(
                    f'roof, {case.replace("_", " ")}: this roof has one slope, and no key "right"; use "left"'
                )
            pressures = wind.left, wind.right
        left, right = (-self.per_length(pressure) for pressure in pressures)
        self.on_slopes(case, "wind", (left, right), direction="perpendicular")

    def _attic(self, load: Value) -> None:
        spec = self._spec
        keys = self.keys
        framing = self._framing
        first, last = framing.layout.points["bottom"][1:3] if spec.type == "attic" else (0.0, spec.span)
        if keys.attic_from is not None:
            first = self._on_chord(keys.attic_from, "bottom", "roof, attic_from")
        if keys.attic_to is not None:
            last = self._on_chord(keys.attic_to, "bottom", "roof, attic_to")
        if not last - first > 1e-3 * spec.span:
            raise InputError('roof: the attic load covers nothing; make "attic_from" less than "attic_to"')
        self.cases["attic"] = Case("imposed" if spec.type == "attic" else "storage")
        q = self._line_load(-load)
        for segment in framing.segments["bottom"]:
            if min(last, segment.stop) - max(first, segment.start) > 1e-7 * spec.span:
                start = PLACE.meant(framing.along(segment, first)) if first > segment.start else 0.0
                stop = PLACE.meant(framing.along(segment, last)) if last < segment.stop else None
                self._model.add_line_load(segment.name, q, projected=True, start=start, stop=stop, case="attic")

    def _on_chord(self, x: Value, chord: str, place: str) -> Value:
        segments = self._framing.segments[chord]
        if not segments[0].start <= x <= segments[-1].stop:
            raise InputError(f"{place}: it is off the chord; give {segments[0].start:.0f} to {segments[-1].stop:.0f}")
        return x

    def _force(self, case: str, chord: str, x: Value, force: Value) -> None:
        segment = self._framing.segment_at(chord, x)
        at = PLACE.meant(self._framing.along(segment, x))
        self._model.add_point_load(segment.name, at, self._point_load(-force), case=case)

    def _tank(self, force: Value) -> None:
        """It stands on bearers at the bottom chord's panel points on either side, and may be empty."""
        given = self.keys.tank_at
        x = 0.5 * self._spec.span if given is None else self._on_chord(given, "bottom", "roof, tank_at")
        points = self._framing.layout.points["bottom"]
        i = max(1, sum(point < x for point in points))
        share = (x - points[i - 1]) / (points[i] - points[i - 1])
        self.cases["tank"] = Case("storage")
        self.whole_cases.add("tank")
        self._force("tank", "bottom", points[i - 1], force * (1 - share))
        self._force("tank", "bottom", points[i], force * share)

    def _point(self, number: int, point: PointKeys, roofs_own: set[str]) -> None:
        place = f"roof, point {number}"
        x = self._on_chord(point.at, point.chord, f"{place}, at")
        name = point.case or f"point_{number}"
        own = Case(point.kind, group=point.group)
        cases = [name]
        # In the default group of its kind, it would never act with the roof's own cases of that kind.
        if point.kind in EXCLUSIVE_KINDS and not point.group and name not in roofs_own:
            if point.case:
                own = own._replace(group=f"{name} itself")
            else:
                cases = [case for case, other in self.cases.items() if other == own] or cases
        if self.cases.setdefault(cases[0], own) != own or name == SLIP_CASE:
            raise InputError(f'{place}: the case "{name}" has another kind or group; give the same, or another name')
        if point.case and name not in roofs_own:
            self.whole_cases.add(name)
        for case in cases:
            self._force(case, point.chord, x, point.force)
