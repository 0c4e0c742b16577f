"""The margins between the frame and the simplified method's terms, as `margin_fit` measured them."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from trussfe.methods.calibration.stored import shipped_data
from trussfe.methods.riberholt1984 import lattice
from trussfe.methods.riberholt1984.lattice import StripLoad
from trussfe.trusses.w_frame import WGeometry

Array = np.ndarray
SLOPE_BANDS = ((1 / 4, 1 / 3), (1 / 3, 1 / 2), (1 / 2, 1.0))
SUPPORT_BANDS = ((200.0, 400.0), (400.0, 700.0), (700.0, 1000.0))
"""The support eccentricities, in mm, for which section 4.2 was measured."""
ZONES = (*(("top", bay) for bay in range(4)), *(("bottom", bay) for bay in range(3)))
"""The bays of the whole truss that a load may stand in, from the left."""
SLIPS = ("none", "A", "B", "C", "D")


@cache
def measured() -> dict[str, Array]:
    """The arrays of `margin_fit.measure`, which says what their axes are."""
    return {name: np.array(values) for name, values in shipped_data("margins").items()}


def _band(value: float, bands: Sequence[tuple[float, float]]) -> int:
    """Return the number of the band that holds the value, or else of the nearest."""
    return sum(value > high for _, high in bands[:-1])


def _sum(g: WGeometry, strips: Sequence[StripLoad], ranges: Array) -> Array:
    """The least and the greatest that the loads add up to. `ranges` are by zone, and last for the far slope's load."""
    points = lattice.panel_points(g, g.support_eccentricity)
    terms = [ranges[-1] * (g.q_top_right - g.q_top) * g.span**2]
    for strip in strips:
        for bay, part in lattice.split(strip, points[strip.chord]):
            terms.append(ranges[ZONES.index((strip.chord, bay))] * part.force * g.span)
    return np.sort(terms, axis=1).sum(axis=0)  # An upward load swaps the bounds.


def beyond_swedish_rule(g: WGeometry, strips: Sequence[StripLoad]) -> Array:
    """The frame's moment less the 0.8 rule's, in Nmm, by bound and by the eight ends of the bays.

    It takes in a load on the far slope that differs from that on the near one, which the paper neglects.
    """
    central, eccentric = measured()["swedish_rule"][_band(g.slope, SLOPE_BANDS)]
    return _sum(g, strips, central + (eccentric - central) * g.connection_eccentricity)


def beyond_section_4_2(g: WGeometry, strips: Sequence[StripLoad], slip: str | None) -> Array:
    """The frame's moment over the support less section 4.2's, in Nmm, by bound and chord. No `slip` class means any."""
    band = _band(g.support_eccentricity, SUPPORT_BANDS)
    by_slip = measured()["section_4_2"][band]
    if slip:
        by_slip = by_slip[[SLIPS.index(slip)]]
    uniform = np.array([by_slip[:, 0].min(axis=0), by_slip[:, 1].max(axis=0)]) * g.q_top * g.span**2
    return np.sort(uniform, axis=0) + _sum(g, strips, measured()["section_4_2_loads"][band])
