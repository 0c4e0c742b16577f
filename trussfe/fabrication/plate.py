"""Where a nail plate lies."""

import cmath
import math
from typing import NamedTuple

from trussfe.fabrication.polygons import Point


class Plate(NamedTuple):
    """One plate of a pair. Its `length` runs along its x axis, `angle` degrees anticlockwise from the truss's."""

    width: float
    length: float
    angle: float
    centre: Point

    @property
    def axis(self) -> Point:
        return cmath.rect(1.0, math.radians(self.angle))

    @property
    def outline(self) -> list[Point]:
        signs = (-1, -1), (1, -1), (1, 1), (-1, 1)
        return [self.centre + self.axis * complex(x * self.length, y * self.width) / 2 for x, y in signs]

    def offset_from(self, point: Point) -> Point:
        """The offset of the plate's centre from a point, along and across the plate."""
        return (self.centre - point) / self.axis
