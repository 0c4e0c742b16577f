"""The least and the greatest moments of section 4.1, in Nmm: arrays by bound, and by place as in `COEFFICIENTS`."""

from collections.abc import Sequence

import numpy as np

from trussfe.methods.calibration.design_table import DesignTable
from trussfe.methods.coefficients.w_truss import COEFFICIENTS
from trussfe.methods.riberholt1984.chord_beams import LoadedBay
from trussfe.trusses.w_frame import WGeometry

Array = np.ndarray


def tabled(g: WGeometry, table: DesignTable, slip: str, eccentricity: float) -> Array:
    """Return the table's moments k_mom q90 l² for the uniform loads."""
    return np.transpose(list(table.bounds(g.slope, slip, eccentricity).values())) * np.repeat(g.bay_scales, 3)


def by_swedish_rule(g: WGeometry, bays: Sequence[LoadedBay], margins: Array) -> Array:
    """The partial loads' twelve moments, with `margins` on those of the 0.8 rule at the eight ends."""
    inside = [g.node_distance / g.secant] * 2 + [g.node_distance] * 2
    moments = []
    for bay, distance, (on_left, on_right) in zip(bays, inside, margins.reshape(4, 2), strict=True):
        ends = bay.left + on_left, bay.right + on_right
        moments += [bay.at(distance, *ends), bay.peak(*ends), bay.at(bay.length - distance, *ends)]
    return np.array(moments)


def with_partial_loads(g: WGeometry, uniform: Array, bays: Sequence[LoadedBay], margins: Array) -> Array:
    """Bounds for all loads, from those for the `uniform` ones and the `margins` on the 0.8 rule.

    Moments at a node add up. Peaks do not, as they lie at different places: their sum is only an upper bound. The
    peak is at least the uniform loads' plus the others' trough, and at least what statics gives for the least ends.
    """
    if not margins.any() and not any(bay.loads or bay.left or bay.right for bay in bays):
        return uniform
    lower, upper = uniform + np.array([by_swedish_rule(g, bays, margin) for margin in margins])
    for i, (bay, q) in enumerate(zip(bays, (g.q_top, g.q_top, g.q_bottom, g.q_bottom), strict=True)):
        left, peak, right = range(3 * i, 3 * i + 3)
        on_left, on_right = margins[0].reshape(4, 2)[i]
        lower[peak] = uniform[0, peak] + bay.trough(bay.left + on_left, bay.right + on_right)
        if not g.node_distance:  # Otherwise the table has no moments at the nodes themselves.
            lower[peak] = max(lower[peak], bay.peak(lower[left], lower[right], q))
    return np.array([lower, upper])


def envelope(first: Array, second: Array) -> Array:
    return np.array([np.minimum(first[0], second[0]), np.maximum(first[1], second[1])])


def beyond(outer: Array, inner: Array) -> dict[str, float]:
    """Return how far `outer` reaches outside `inner`, at the place in each bay where it does so most.

    The least that a peak can be decides nothing, so it is left out.
    """
    below = inner[0] - outer[0]
    below[1::3] = 0.0
    reach = np.maximum(below, outer[1] - inner[1])
    worst = reach.reshape(4, 3).argmax(axis=1) + np.arange(0, 12, 3)
    return {COEFFICIENTS[i]: float(reach[i]) for i in worst if reach[i] > 0}


def by_place(places: Sequence[str], bounds: Array) -> dict[str, tuple[float, float]]:
    return {place: (lower, upper) for place, (lower, upper) in zip(places, bounds.T.tolist(), strict=True)}
