"""Normal forces in a pin-jointed W-truss (Riberholt's section 2, and equations 4.3 to 4.7)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from trussfe.trusses.w_frame import WGeometry


class StripLoad(NamedTuple):
    """A downward force spread evenly from `start` to `stop`, on plan from the left heel; a point if those are equal."""

    chord: str
    force: float
    start: float
    stop: float

    def mirrored(self, span: float) -> "StripLoad":
        return self._replace(start=span - self.stop, stop=span - self.start)


class HalfForces(NamedTuple):
    """The normal forces in the four bays and the two diagonals of the left half, tension positive."""

    bay1: float
    bay2: float
    bay3: float
    bay4: float
    short_diagonal: float
    long_diagonal: float


def uniform_strips(g: WGeometry) -> list[StripLoad]:
    half = g.span / 2
    reach = half + g.overhang
    return [
        StripLoad("top", g.q_top * reach, -g.overhang, half),
        StripLoad("top", g.q_top_right * reach, half, half + reach),
        StripLoad("bottom", g.q_bottom * g.span, 0.0, g.span),
    ]


def panel_points(g: WGeometry, inset: float) -> dict[str, list[float]]:
    half = g.span / 2
    return {
        "top": [inset, half - g.x2, half, half + g.x2, g.span - inset],
        "bottom": [inset, half - g.x1, half + g.x1, g.span - inset],
    }


def split(strip: StripLoad, points: Sequence[float]) -> list[tuple[int, StripLoad]]:
    """The strip's part in each bay. What lies outside the first or last point belongs to the bay next to it."""
    edges = [-math.inf, *points[1:-1], math.inf]
    parts = []
    for bay in range(len(points) - 1):
        start = max(strip.start, edges[bay])
        stop = min(strip.stop, edges[bay + 1])
        if start < stop:
            force = strip.force * (stop - start) / (strip.stop - strip.start)
            parts.append((bay, StripLoad(strip.chord, force, start, stop)))
        elif strip.start == strip.stop and edges[bay] < strip.start <= edges[bay + 1]:
            parts.append((bay, strip))
    return parts


def normal_forces(g: WGeometry, strips: Sequence[StripLoad], inset: float) -> HalfForces:
    """Apply the method of joints. The outer nodes lie `inset` from the heels; loads reach nodes by the lever rule."""
    points = panel_points(g, inset)
    loads = {chord: [0.0] * len(places) for chord, places in points.items()}
    for strip in strips:
        for bay, part in split(strip, points[strip.chord]):
            left, right = points[strip.chord][bay : bay + 2]
            share = ((part.start + part.stop) / 2 - left) / (right - left)
            loads[strip.chord][bay] += part.force * (1 - share)
            loads[strip.chord][bay + 1] += part.force * share

    # The left reaction, less the loads that stand on it, from moments about the right support.
    far = g.span - inset
    moments = (
        force * (far - x) for chord in points for force, x in zip(loads[chord][1:], points[chord][1:], strict=True)
    )
    reaction = sum(moments) / (far - inset)

    # The T-joint lies at (t, height), the K-joint at (k, 0) and the ridge at (half, rise).
    t = points["top"][1]
    k = points["bottom"][1]
    half = g.span / 2
    height = t * g.slope
    rise = half * g.slope

    # Each bar's force over its length, from the balance of the heel, the T-joint and the K-joint in turn.
    outer = reaction / height
    short = (outer * (height - g.slope * (t - inset)) - loads["top"][1]) / (height + g.slope * (k - t))
    long = (loads["bottom"][1] - short * height) / rise
    bay2_horizontal = -outer * (t - inset) - short * (k - t)
    return HalfForces(
        bay1=-outer * math.hypot(t - inset, height),
        bay2=bay2_horizontal * g.secant,
        bay3=outer * (t - inset),
        bay4=outer * (t - inset) + short * (k - t) - long * (half - k),
        short_diagonal=short * math.hypot(k - t, height),
        long_diagonal=long * math.hypot(half - k, rise),
    )
