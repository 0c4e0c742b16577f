"""The parts of polygons and lines that lie under a plate. The plate is centred on the origin, along the x axis."""

import math
from typing import NamedTuple

import numpy as np

from trussfe.compiler.kernels import formula

Array = np.ndarray
MOST_CORNERS = 32


class AnchorageArea(NamedTuple):
    """The section properties of an anchorage area."""

    size: float
    centroid: complex
    plastic_modulus: float
    """The plastic polar modulus W_p = ∫ r dA, about the centroid."""
    polar_moment: float
    """The polar second moment of area I_p = ∫ r² dA."""


@formula
def moment_of(arm: complex, force: complex) -> float:
    return arm.real * force.imag - arm.imag * force.real


@formula
def under_plate(corners: Array, shift: complex, half: complex, work: Array) -> Array:
    """Clip a convex polygon, less `shift`, to ± `half`. The result is a view of `work`, which has two rows."""
    count = len(corners)
    for i in range(count):
        work[0, i] = corners[i] - shift
    for side in range(4):
        before = work[side % 2]
        after = work[1 - side % 2]
        reach = half.real if side < 2 else half.imag
        sign = 1.0 if side % 2 else -1.0
        kept = 0
        for i in range(count):
            start = before[i]
            stop = before[(i + 1) % count]
            past_start = sign * (start.real if side < 2 else start.imag) - reach
            past_stop = sign * (stop.real if side < 2 else stop.imag) - reach
            if past_start <= 0:
                after[kept] = start
                kept += 1
            if past_start * past_stop < 0:
                after[kept] = start + (stop - start) * (past_start / (past_start - past_stop))
                kept += 1
        count = kept
    return work[0, :count]


@formula
def area_of(corners: Array) -> AnchorageArea:
    """Integrate a convex polygon's properties exactly, over the triangle that each edge makes with the centroid."""
    count = len(corners)
    size = 0.0
    first_moment = 0j
    for i in range(count):
        triangle = 0.5 * moment_of(corners[i], corners[(i + 1) % count])
        size += triangle
        first_moment += triangle * (corners[i] + corners[(i + 1) % count]) / 3
    if size < 1e-9:
        return AnchorageArea(0.0, 0j, 0.0, 0.0)
    centroid = first_moment / size
    plastic = 0.0
    polar = 0.0
    for i in range(count):
        start = corners[i] - centroid
        stop = corners[(i + 1) % count] - centroid
        length = abs(stop - start)
        p = moment_of(start, stop) / max(length, 1e-300)  # From the centroid to the edge.
        if length > 1e-9 and p > 1e-9:
            s1 = (start * (stop - start).conjugate()).real / length
            s2 = s1 + length
            plastic += p / 6 * (s2 * abs(stop) - s1 * abs(start) + p * p * (math.asinh(s2 / p) - math.asinh(s1 / p)))
            polar += p / 4 * (p * p * length + (s2**3 - s1**3) / 3)
    return AnchorageArea(size, centroid, plastic, polar)


@formula
def line_under_plate(start: complex, stop: complex, half: complex) -> tuple[float, complex]:
    """Return the length and the middle of the part of a line that lies under the plate."""
    run = stop - start
    first = 0.0
    last = 1.0
    for place, step, reach in ((start.real, run.real, half.real), (start.imag, run.imag, half.imag)):
        if abs(step) > 1e-9:
            first = max(first, (-math.copysign(reach, step) - place) / step)
            last = min(last, (math.copysign(reach, step) - place) / step)
        elif abs(place) >= reach:
            return 0.0, start
    return max(last - first, 0.0) * abs(run), start + 0.5 * (first + last) * run


@formula
def extent(corners: Array, direction: complex) -> tuple[float, float]:
    """The least and the greatest of the corners' places along a unit vector."""
    least = math.inf
    greatest = -math.inf
    for corner in corners:
        place = (corner * direction.conjugate()).real
        least = min(least, place)
        greatest = max(greatest, place)
    return least, greatest
