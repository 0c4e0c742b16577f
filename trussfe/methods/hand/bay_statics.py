"""The moments within the bays of a W-truss, from those at its nodes by statics alone."""

from typing import NamedTuple

import numpy as np

from trussfe.methods.coefficients.w_truss import COEFFICIENTS
from trussfe.model.arithmetic import Value, clip
from trussfe.trusses.w_frame import WGeometry

Array = np.ndarray


class NodeMoments(NamedTuple):
    """The moments at the nodes in the left half of a truss with a symmetric load, sagging positive."""

    bay1_left: Value
    bay1_right: Value
    bay2_left: Value
    bay2_right: Value
    bay3_left: Value
    bay3_right: Value
    bay4_left: Value


NODES = [COEFFICIENTS.index(name) for name in NodeMoments._fields]
"""The rows of the node moments among the twelve coefficients."""


def in_bay(left: Value, right: Value, share: Value) -> Value:
    """Return k_mom at a share of a uniformly loaded bay's length, from that at its ends."""
    return left * (1 - share) + right * share + share * (1 - share) / 2


def peak(left: Value, right: Value) -> Value:
    return in_bay(left, right, clip(0.5 + right - left, 0.0, 1.0))


def all_coefficients(g: WGeometry, nodes: Array) -> Array:
    """The twelve coefficients from the seven at the nodes. Each rises with those, so bounds give bounds."""
    k = NodeMoments(*nodes)
    ends = (k.bay1_left, k.bay1_right), (k.bay2_left, k.bay2_right), (k.bay3_left, k.bay3_right), (k.bay4_left,) * 2
    secants = g.secant, g.secant, 1.0, 1.0
    found = []
    for (left, right), on_plan, secant in zip(ends, g.plan_bays, secants, strict=True):
        inside = g.node_distance / (on_plan * secant)
        found += [in_bay(left, right, inside), peak(left, right), in_bay(left, right, 1 - inside)]
    return np.array(np.broadcast_arrays(*found))


def zero_shares(left: Value, right: Value) -> tuple[Array, Array]:
    """Find the shares of a bay at which the moment rises and falls through zero, or NaN where it does not."""
    crest = np.asarray(0.5 + right - left)
    with np.errstate(invalid="ignore"):
        reach = np.sqrt(crest * crest + 2 * left)
    rising, falling = (np.where((share >= 0) & (share <= 1), share, np.nan) for share in (crest - reach, crest + reach))
    return rising, falling
