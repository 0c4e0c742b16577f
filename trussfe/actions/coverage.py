"""Parts of a chord that lack the load that the rest of it has, and loads that `[roof]` gives a second time."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

import numpy as np

from trussfe.actions.roofline import ChordMember, Roofline, segment_of
from trussfe.actions.snow import shape_factor
from trussfe.errors import InputError
from trussfe.model import editing, entries
from trussfe.model.bays import KINK
from trussfe.model.frame import Model
from trussfe.model.parts import LineLoad, MemberPointLoad, NodeLoad
from trussfe.model.timber import weight_per_length

_NEGLIGIBLE = 0.01
"""The share of a chord's length up to which a bare piece, as in an eccentric joint, is not remarked on."""
_KIND_COVERS_CHORD = 0.4
"""The share of a chord's length above which the loads of one kind are taken to be meant for all of it."""
_CASE_COVERS_CHORD = 0.7
"""The share of a chord's length above which a single case is taken to be meant for all of it.

One that covers less may be solar panels, a drift or a pattern.
"""
_OWN_WEIGHT = 1.5
"""The multiple of a member's weight up to which a permanent line load is that weight, and no roofing."""
_MOST_NAMED = 4
_NEEDED = {"top": ("permanent", "snow"), "bottom": ("permanent",)}
"""The kinds of load that every part of a chord takes, if it has them at all."""
_CHORD_WIDE = {"top": ("permanent", "snow", "wind", "roof"), "bottom": ("permanent",)}
"""The kinds whose cases usually cover a whole chord."""
_SAME_SIZE = {"self_weight": (0.7, 1.5), "wind": (0.9, 1.1)}
_SAME_SIZE_OTHERWISE = (0.6, math.inf)
"""The multiples of a load from `[roof]` within which another is the same load, and not one on top of it."""


def _outermost(model: Model, segments: Sequence[ChordMember]) -> Iterator[tuple[ChordMember, str]]:
    """Yield the members with no role as chords: "top" if none lies over the middle, "bottom" if none under."""
    left, right, slope = np.array([(segment.left, segment.right, segment.slope) for segment in segments]).T
    rise = np.array([min(model.ends(segment.member))[1] for segment in segments])
    for index, segment in enumerate(segments):
        if model.members[segment.member].role is None:
            middle = 0.5 * (segment.left + segment.right)
            heights = rise + slope * (middle - left)
            there = heights[(left <= middle) & (middle <= right)]
            if heights[index] >= there.max():
                yield segment, "top"
            if heights[index] <= there.min():
                yield segment, "bottom"


def _chords(model: Model) -> dict[str, list[ChordMember]]:
    """The rafters and the ceiling, by role or else by place."""
    timber = (name for name, member in model.members.items() if member.role != "fictitious")
    segments = [segment for name in timber if (segment := segment_of(model, name))]
    roles = {segment.member: model.members[segment.member].role for segment in segments}
    chords = {role: [segment for segment in segments if roles[segment.member] == role] for role in _NEEDED}
    is_roof = any(chords.values()) or any(segment.side != "level" for segment in segments)
    if is_roof and None in roles.values():
        for segment, role in _outermost(model, segments):
            chords[role].append(segment)
    return chords


def _loaded_length(model: Model, loads: Iterable[LineLoad]) -> float:
    """The length that some line loads cover on one member."""
    covered = 0.0
    reached = 0.0
    for load in sorted(loads, key=lambda load: load.start):
        stop = model.length(load.member) if load.stop is None else load.stop
        covered += max(stop - max(load.start, reached), 0.0)
        reached = max(reached, stop)
    return covered


def _is_light(model: Model, load: LineLoad) -> bool:
    section = model.sections[model.members[load.member].section]
    return 0 < max(map(abs, load.q)) <= _OWN_WEIGHT * weight_per_length(model.material_of(load.member), section)


def _without_own_weight(model: Model, loads: Sequence[LineLoad]) -> list[LineLoad]:
    """Leave out the members' own weight: each load that is light for every member that it lies on.

    A load that is light for a deep member is still no own weight if it lies on a shallow one too.
    """
    heavy = {(load.case, load.q) for load in loads if not _is_light(model, load)}
    return [load for load in loads if (load.case, load.q) in heavy]


def _runs_like(segment: ChordMember, others: Iterable[ChordMember]) -> bool:
    return any(abs(math.atan(segment.slope) - math.atan(other.slope)) < KINK for other in others)


class _Chord:
    """The rafters or the ceiling, with their line loads."""

    def __init__(self, roofline: Roofline, role: str, segments: list[ChordMember], loads: Sequence[LineLoad]) -> None:
        self._roofline = roofline
        self._model = roofline.model
        self._role = role
        left, right = roofline.walls
        inside = [segment for segment in segments if left < 0.5 * (segment.left + segment.right) < right]
        self._inside = inside or segments
        # The roofing and the snow lie on an overhang too, but a ceiling may stop at the wall.
        self._segments = segments if role == "top" else self._inside
        self._lengths = {segment.member: self._model.length(segment.member) for segment in self._segments}
        self._loads = [load for load in loads if load.member in self._lengths]

    def _length(self, segments: Iterable[ChordMember]) -> float:
        return sum(self._lengths[segment.member] for segment in segments)

    def _kind(self, load: LineLoad) -> str:
        return self._model.case_kinds[load.case].kind

    def _is_lining_or_floor(self, loaded: Collection[str]) -> bool:
        """Whether these members all bound a room, whose loads stop where it does."""
        roofline = self._roofline
        try:
            if self._role == "top":
                parts = list(roofline.sloping_ceilings())
            else:
                parts = list(roofline.parts(roofline.bottom, *roofline.room[:2])) if roofline.room else []
        except InputError:  # The roles show no room.
            return False
        return {part.segment.member for part in parts} >= set(loaded)

    def _remarkable(self, bare: dict[ChordMember, float], loaded: list[ChordMember], kind: str) -> list[str]:
        """The members that should have had the load, given each one's length without it."""
        least = _NEGLIGIBLE * self._length(self._segments)
        wanting = [segment for segment, length in bare.items() if length > least]
        if kind == "snow":
            wanting = [segment for segment in wanting if shape_factor(segment.slope, guards=False) > 0]
        if wanting and kind == "permanent" and self._is_lining_or_floor([segment.member for segment in loaded]):
            return []
        mirrored = [segment._replace(slope=-segment.slope) for segment in loaded]
        members = self._model.members
        return [each.member for each in wanting if members[each.member].role or _runs_like(each, loaded + mirrored)]

    def _bare_lengths(self, on: Mapping[str, Sequence[LineLoad]]) -> dict[ChordMember, float]:
        """Measure the length of each member that its loads in `on` leave bare."""
        covered = {member: _loaded_length(self._model, loads) for member, loads in on.items()}
        return {each: self._lengths[each.member] - covered.get(each.member, 0.0) for each in self._segments}

    def _needs_line_loads(self, kind: str) -> bool:
        """Whether these are rafters by their role, and no point load of this kind may stand in for a line load."""
        model = self._model
        points = (load for load in model.loads if isinstance(load, NodeLoad | MemberPointLoad))
        are_rafters = all(model.members[member].role == "top" for member in self._lengths)
        return are_rafters and all(model.case_kinds[load.case].kind != kind for load in points)

    def without_kind(self, kind: str) -> list[str]:
        """The members of which some part has no load of this kind at all."""
        on: dict[str, list[LineLoad]] = defaultdict(list)
        loads = [load for load in self._loads if self._kind(load) == kind]
        for load in _without_own_weight(self._model, loads) if kind == "permanent" else loads:
            on[load.member].append(load)
        bare = self._bare_lengths(on)
        loaded = [segment for segment in self._segments if on[segment.member]]
        is_local = sum(bare.values()) > (1 - _KIND_COVERS_CHORD) * self._length(self._segments)
        if not loaded or (is_local and not self._needs_line_loads(kind)):
            return []
        return self._remarkable(bare, loaded, kind)

    def without_cases(self) -> Iterator[tuple[str, list[str]]]:
        """Yield each case that covers most of the chord between the walls, with the members that it leaves out."""
        by_case: dict[str, dict[str, list[LineLoad]]] = defaultdict(lambda: defaultdict(list))
        for load in self._loads:
            if self._kind(load) in _CHORD_WIDE[self._role]:
                by_case[load.case][load.member].append(load)
        for case, on in by_case.items():
            kind = self._model.case_kinds[case].kind
            loaded = [segment for segment in self._inside if segment.member in on]
            # Only snow surely runs to each member's end, and on over the overhangs.
            if kind == "snow":
                bare = self._bare_lengths(on)
            else:
                bare = {each: self._lengths[each.member] for each in self._inside if each.member not in on}
            left_out = sum(bare.get(segment, 0.0) for segment in self._inside)
            if left_out < (1 - _CASE_COVERS_CHORD) * self._length(self._inside):
                alike = {segment: length for segment, length in bare.items() if _runs_like(segment, loaded)}
                yield case, self._remarkable(alike, loaded, kind)


def unloaded_chord_warnings(model: Model) -> Iterator[str]:
    """A warning for the members that lack a load which the rest of their chord has."""
    if not model.supports:
        return
    loads = [load for load in model.loads if isinstance(load, LineLoad)]
    for role, segments in _chords(model).items():
        if not segments:
            continue
        chord = _Chord(Roofline(model), role, segments, loads)
        lacking: dict[str, list[str]] = defaultdict(list)
        told = set()
        for kind in _NEEDED[role]:
            for member in chord.without_kind(kind):
                lacking[member].append(f"the {kind} load")
                told.add((member, kind))
        for case, members in chord.without_cases():
            for member in members:
                if (member, model.case_kinds[case].kind) not in told:
                    lacking[member].append(f"the case {entries.shown(case)}")
        for what in dict.fromkeys(map(tuple, lacking.values())):
            names = entries.listing(member for member, own in lacking.items() if tuple(own) == what)
            yield (
                f"loads: the rest of the {role} chord has {' and '.join(what[:_MOST_NAMED])}"
                f"{' and more' if len(what) > _MOST_NAMED else ''}, but all or part of {names} has not; "
                "add what is missing, or a load with q = 0 if that is meant"
            )


def _mean_loads(model: Model, loads: Iterable[object]) -> dict[str, dict[str, float]]:
    """The line load averaged over each member, by case and member. Upwards and outwards are positive."""
    found: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for load in loads:
        if isinstance(load, LineLoad) and any(load.q):
            share = _loaded_length(model, [load]) / model.length(load.member)
            found[load.case][load.member] += 0.5 * (load.q[0] + load.q[1]) * share
    return found


def doubled_load_warnings(model: Model) -> Iterator[str]:
    """A warning for the cases of a frame's `[roof]` and `[site]` that its `[[loads]]` seem to hold already."""
    roofing = editing.roofing_of(model)
    if not roofing:
        return
    made = _mean_loads(model, (load for number, load in enumerate(model.loads) if number in roofing.loads))
    given = _mean_loads(model, (load for number, load in enumerate(model.loads) if number not in roofing.loads))

    def is_doubled(case: str, own: str) -> bool:
        kind, own_kind = model.case_kinds[case], model.case_kinds[own]
        never_together = case != own and kind.group is not None and kind.group == own_kind.group
        if kind.kind != own_kind.kind or never_together:
            return False
        low, high = _SAME_SIZE.get(case) or _SAME_SIZE.get(kind.kind, _SAME_SIZE_OTHERWISE)
        if case == own:
            low, high = 0.0, math.inf
        alike = (name for name, q in made[case].items() if q and low < given[own].get(name, 0.0) / q < high)
        return sum(map(model.length, alike)) > _CASE_COVERS_CHORD * sum(map(model.length, made[case]))

    doubled = [own for own in given if any(is_doubled(case, own) for case in made)]
    if doubled:
        yield (
            f"roof: it adds loads that [[loads]] seem to hold already, in {entries.listing(doubled)}, so they count "
            "twice; remove one or the other (self_weight = false leaves out the timber's weight)"
        )
