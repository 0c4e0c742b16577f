"""Convex polygons and the straight cuts that make them. Points are complex numbers, x + iy, in mm.

A saw makes only straight cuts, so every outline is convex, and cutting is all the geometry that is needed.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

Point = complex
TOUCHING = 1e-6
"""The distance in mm within which two places are one."""


def dot(a: Point, b: Point) -> float:
    return a.real * b.real + a.imag * b.imag


def cross(a: Point, b: Point) -> float:
    """The cross product, which is positive if `b` points to the left of `a`."""
    return a.real * b.imag - a.imag * b.real


def unit(vector: Point) -> Point:
    return vector / abs(vector)


class Line(NamedTuple):
    """A straight line, which as a cut removes what lies on the side that its unit `normal` points to."""

    point: Point
    normal: Point

    def height(self, point: Point) -> float:
        return dot(point - self.point, self.normal)

    def flipped(self) -> "Line":
        return Line(self.point, -self.normal)

    def meets(self, other: "Line") -> Point:
        along = 1j * self.normal
        return self.point - along * other.height(self.point) / dot(along, other.normal)


class Edge(NamedTuple):
    start: Point
    stop: Point

    @property
    def line(self) -> Line:
        """The edge's line, whose normal points out of an anticlockwise polygon."""
        return Line(self.start, -1j * unit(self.stop - self.start))

    @property
    def length(self) -> float:
        return abs(self.stop - self.start)

    @property
    def is_level(self) -> bool:
        return self.start.imag == self.stop.imag


def edges(corners: Sequence[Point]) -> Iterator[Edge]:
    return map(Edge, corners, [*corners[1:], *corners[:1]])


def area(corners: Sequence[Point]) -> float:
    return 0.5 * sum(cross(edge.start - corners[0], edge.stop - corners[0]) for edge in edges(corners))


def cut_by(corners: Sequence[Point], line: Line) -> list[Point]:
    kept = []
    for start, stop in edges(corners):
        before = line.height(start)
        after = line.height(stop)
        if before <= TOUCHING:
            kept.append(start)
        if min(before, after) < -TOUCHING and max(before, after) > TOUCHING:
            kept.append(start + (stop - start) * before / (before - after))
    return kept if len(kept) > 2 else []


def common(first: Sequence[Point], second: Sequence[Point]) -> list[Point]:
    shared = list(first) if second else []
    for edge in edges(second):
        shared = cut_by(shared, edge.line)
    return shared


def touching(first: Sequence[Point], second: Sequence[Point]) -> Edge | None:
    """The part of an edge of `first` that lies against `second`."""
    for own in edges(first):
        line = own.line
        along = unit(own.stop - own.start)
        for other in edges(second):
            if max(abs(line.height(other.start)), abs(line.height(other.stop))) < 1e3 * TOUCHING:
                start = max(0.0, dot(other.stop - own.start, along))
                stop = min(own.length, dot(other.start - own.start, along))
                if stop - start > 1e3 * TOUCHING:
                    return Edge(own.start + along * start, own.start + along * stop)
    return None
