"""A frame as its loads see it: the roof's surface, the ceiling, the walls and any room. Places are x, on plan."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from trussfe.errors import InputError
from trussfe.model.arithmetic import DEGREE, Scalar, atan, hypot
from trussfe.model.bays import nodes_of
from trussfe.model.frame import Model

_LEVEL = 1e-6
_UPRIGHT = 0.1
"""The ratio of run to rise below which a member stands upright."""
LOOSE_FIT = 0.02
"""The share of a chord's width by which its members may part or overlap, as at an eccentric joint."""
_SAME_PLACE = 1e-7
"""The share of the roof's width within which two places are the same."""


class ChordMember(NamedTuple):
    """A member of a chord, from its left end to its right one."""

    member: str
    left: Scalar
    right: Scalar
    slope: Scalar
    forwards: bool
    """Whether the member is drawn from left to right."""

    @property
    def length(self) -> Scalar:
        return (self.right - self.left) * hypot(1.0, self.slope)

    @property
    def pitch(self) -> Scalar:
        """The pitch in degrees, whichever way the member falls."""
        return atan(abs(self.slope)) / DEGREE

    @property
    def side(self) -> str:
        """The member's side of the roof: "left" if it rises to the right, "right" if it falls, or "level"."""
        return "left" if self.slope > _LEVEL else "right" if self.slope < -_LEVEL else "level"

    def along(self, x: Scalar) -> Scalar:
        """The length from the member's start."""
        run = x - self.left if self.forwards else self.right - x
        return run / (self.right - self.left) * self.length


class Part(NamedTuple):
    """A part of a chord's member, between two lengths along it. No `stop` is the member's end."""

    segment: ChordMember
    start: Scalar = 0.0
    stop: Scalar | None = None


class Room(NamedTuple):
    """An attic's room, between its knee walls and under its collar."""

    left: Scalar
    right: Scalar
    walls: list[str]
    collar: list[ChordMember]


def segment_of(model: Model, name: str) -> ChordMember | None:
    """Return a member as one of a chord, or None if it is upright."""
    (x1, y1), (x2, y2) = model.ends(name)
    if abs(x2 - x1) < _UPRIGHT * abs(y2 - y1):
        return None
    slope = (y2 - y1) / (x2 - x1)
    return ChordMember(name, x1, x2, slope, True) if x1 < x2 else ChordMember(name, x2, x1, slope, False)


class Roofline:
    """A frame's outline. Members with the role "top" make the roof, and those with "bottom" the ceiling."""

    def __init__(self, model: Model) -> None:
        self.model = model

    @cached_property
    def _segments(self) -> dict[str, ChordMember | None]:
        return {name: segment_of(self.model, name) for name in self.model.members}

    def _of_role(self, role: str) -> list[ChordMember]:
        names = (name for name, member in self.model.members.items() if member.role == role)
        segments = sorted(
            filter(None, (segment_of(self.model, name) for name in names)), key=lambda segment: segment.left
        )
        if not segments:
            raise InputError(f'roof: no member takes its load; give the {role} chord\'s members role = "{role}"')
        return segments

    @cached_property
    def top(self) -> list[ChordMember]:
        segments = self._of_role("top")
        slack = LOOSE_FIT * (segments[-1].right - segments[0].left)
        for first, second in pairwise(segments):
            both = f'the members "{first.member}" and "{second.member}" have the role "top"'
            if second.left < first.right - slack:
                raise InputError(f'roof: {both}, and one lies over the other; give the lower one the role "web"')
        return segments

    @cached_property
    def bottom(self) -> list[ChordMember]:
        return self._of_role("bottom")

    @cached_property
    def has_ceiling(self) -> bool:
        return any(member.role == "bottom" for member in self.model.members.values())

    def chord(self, role: str) -> list[ChordMember]:
        return self.top if role == "top" else self.bottom

    @cached_property
    def has_two_sides(self) -> bool:
        return {"left", "right"} <= {segment.side for segment in self.top}

    @cached_property
    def walls(self) -> tuple[Scalar, Scalar]:
        """The outermost supports. The roof overhangs them."""
        places = [self.model.nodes[node][0] for node in self.model.supports]
        if not places:
            raise InputError("supports: there are none, and the roof's loads need its walls; add them first")
        return min(places), max(places)

    def parts(self, segments: Sequence[ChordMember], left: Scalar, right: Scalar) -> Iterator[Part]:
        """Yield the parts of a chord's members that lie between two places."""
        slack = _SAME_PLACE * (segments[-1].right - segments[0].left)
        for segment in segments:
            if not (right > segment.left + slack and left < segment.right - slack and right > left + slack):
                continue
            cut_left = segment.along(left) if left > segment.left + slack else None
            cut_right = segment.along(right) if right < segment.right - slack else None
            start, stop = (cut_left, cut_right) if segment.forwards else (cut_right, cut_left)
            yield Part(segment, 0.0 if start is None else start, stop)

    def segment_at(self, role: str, x: Scalar, place: str) -> ChordMember:
        segments = self.chord(role)
        slack = _SAME_PLACE * (segments[-1].right - segments[0].left)
        for segment in segments:
            if segment.left - slack <= x <= segment.right + slack:
                return segment
        raise InputError(f"{place}: it is off the chord; give {segments[0].left:.0f} to {segments[-1].right:.0f}")

    @cached_property
    def uprights(self) -> dict[str, Scalar]:
        """The places of the upright members that are timber."""
        names = (name for name, segment in self._segments.items() if segment is None)
        timber = (name for name in names if self.model.members[name].role != "fictitious")
        return {name: self.model.nodes[self.model.members[name].start][0] for name in timber}

    @cached_property
    def end_posts(self) -> tuple[list[str], list[str]]:
        """The upright members in the left and in the right wall: where the ceiling ends, or further out."""
        left, right = self.walls
        if self.has_ceiling:
            left = min(left, self.bottom[0].left)
            right = max(right, self.bottom[-1].right)
        slack = 0.005 * (right - left)
        on_left = [name for name, x in self.uprights.items() if x < left + slack]
        on_right = [name for name, x in self.uprights.items() if x > right - slack]
        return on_left, on_right

    @cached_property
    def bearers(self) -> list[Scalar]:
        """The bottom chord's ends and panel points."""
        webs = nodes_of(self.model, "web", None)
        first, last = self.bottom[0].left, self.bottom[-1].right
        inner = (self.model.nodes[node][0] for node in sorted(webs & nodes_of(self.model, "bottom")))
        slack = 1e-3 * (last - first)
        return [first, *sorted(x for x in inner if first + slack < x < last - slack), last]

    @cached_property
    def room(self) -> Room | None:
        """The attic room, if a level collar joins the top chords and nothing stands on the bottom chord under it."""
        if not self.has_ceiling:
            return None
        members = self.model.members
        on_bottom = nodes_of(self.model, "bottom")
        collar = [
            segment
            for name, segment in self._segments.items()
            if segment and members[name].role in ("web", None) and abs(segment.slope) < 0.01
            if on_bottom.isdisjoint((members[name].start, members[name].end))
        ]
        if not collar:
            return None
        collar.sort(key=lambda segment: segment.left)
        middle = 0.5 * (collar[0].left + collar[-1].right)
        slack = 0.01 * (collar[-1].right - collar[0].left)
        if any(collar[0].left + slack < x < collar[-1].right - slack for x in self.bearers):
            return None
        left = max(x for x in self.bearers if x < middle)
        right = min(x for x in self.bearers if x > middle)
        walls = [name for name, x in self.uprights.items() if abs(x - left) < slack or abs(x - right) < slack]
        return Room(left, right, walls, collar)

    def sloping_ceilings(self) -> Iterator[Part]:
        """The rafters that are lined: in a room up to its collar, and from the walls up to a raised tie."""
        if room := self.room:
            yield from self.parts(self.top, room.left, room.collar[0].left)
            yield from self.parts(self.top, room.collar[-1].right, room.right)
        if self.has_ceiling:
            left, right = self.walls
            yield from self.parts(self.top, left, self.bottom[0].left)
            yield from self.parts(self.top, self.bottom[-1].right, right)
