"""The W-truss's frame and the design table against the three-moment equations, which share no code with the frame.

The equations' side takes nothing from the code that it checks. Its truss and its slips come from the data files, and
its bays, its q90 l² and its peaks are worked out again here. So this file repeats formulas on purpose.
"""

import math
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from trussfe.methods.calibration.design_table import DesignTable
from trussfe.methods.coefficients.w_truss import moment_coefficients
from trussfe.methods.hand.three_moment import settled_moments
from trussfe.trusses.w_frame import WGeometry
from trussfe.trusses.w_truss import WTruss
from trussfe.validation.figures import Figure, Significance, Source, Tolerance, published_table
from trussfe.validation.riberholt import printed_values

SLIPS = ("none", "A", "B", "C", "D")
_CONNECTIONS = (0.0, 1.0)
_SOURCE = Source("Three-moment equations", Significance.INDEPENDENT)
_ROUND_OFF = Tolerance(1e-7, "both solve the same structure exactly, so only round-off is allowed")
_ANOTHER_TRUSS = {
    "span": 10_000.0,
    "slope": 0.7,
    "overhang": 800.0,
    "support_eccentricity": 250.0,
    "top_depth": 175.0,
    "q_bottom": 0.6,
}
_NO_ATTIC = {"q_attic": 0.0, "attic_left": 0.0, "attic_right": 0.0}
_RIDGE_DROP = 1 / 6
"""The ridge pin's drop over the top chord's depth. The paper has "0.167 ~ 1/6"."""
_TABLED_SLOPES = (1 / 4, 1 / 3, 1 / 2)


class _Bay(NamedTuple):
    q90: float
    """The load square to the chord, per length along it."""
    length: float
    """The bay's length along the chord."""
    left: float
    """The moment at the left end."""
    right: float

    def coefficients(self) -> dict[str, float]:
        """Return k_mom at both ends and at the peak, by equation 3.1."""
        shear = (self.right - self.left) / self.length + self.q90 * self.length / 2
        x = min(max(shear / self.q90, 0.0), self.length)
        peak = self.left + shear * x - self.q90 * x**2 / 2
        scale = self.q90 * self.length**2
        return {"left": self.left / scale, "max": peak / scale, "right": self.right / scale}


def _printed_truss(slip: str, changes: dict[str, float]) -> WGeometry:
    """Riberholt's reference truss with some changes. Its bays are equal, unless they give x1 and x2."""
    values = printed_values() | _NO_ATTIC | changes
    values["ridge_eccentricity"] = _RIDGE_DROP
    half = values["span"] / 2 - values["support_eccentricity"]
    values |= {"x1": half / 3, "x2": half / 2} | changes
    values["q_top_right"] = values["q_top"]
    table = published_table("riberholt_slips")
    for name, joint, size in zip(table["class"], table["joint"], table["slip"], strict=True):
        if name == slip:
            values[f"{joint}_slip"] = size
    return WGeometry._make(values[name] for name in WGeometry._fields)


def _by_equations(slip: str, changes: dict[str, float]) -> dict[str, float]:
    """Return the twelve coefficients by the three-moment equations."""
    g = _printed_truss(slip, changes)
    M = settled_moments(g)
    cos = math.cos(math.atan(g.slope))
    q90 = g.q_top * cos**2
    support = g.span / 2 - g.support_eccentricity
    bays = {
        "bay1": _Bay(q90, (support - g.x2) / cos, M.bay1_left, M.bay1_right),
        "bay2": _Bay(q90, g.x2 / cos, M.bay2_left, M.bay2_right),
        "bay3": _Bay(g.q_bottom, support - g.x1, M.bay3_left, M.bay3_right),
        "bay4": _Bay(g.q_bottom, 2 * g.x1, M.bay4_left, M.bay4_left),
    }
    return {f"{name}_{place}": k for name, bay in bays.items() for place, k in bay.coefficients().items()}


def _coefficient_error(slip: str, changes: dict[str, float]) -> float:
    """Return the frame's largest error in k_mom. It takes the defaults of `WTruss`, so those are checked too."""
    errors = []
    for connection in _CONNECTIONS:
        own = changes | {"connection_eccentricity": connection}
        frame = moment_coefficients(WTruss(slip=slip, **own))
        errors += [frame[name] - k for name, k in _by_equations(slip, own).items()]
    return np.abs(errors).max()


def _whole_frame() -> Figure:
    """Compare the node moments of `solve`, which has a fuller frame than the coefficients, and another solver."""
    eccentric = {"connection_eccentricity": 1.0}
    M = settled_moments(_printed_truss("B", eccentric))
    members = WTruss(slip="B", **eccentric).solve()["load"].members
    errors = [
        members["top_1_left"].end.M - M.bay1_right,
        members["top_2_left"].start.M - M.bay2_left,
        members["top_2_left"].end.M - M.bay2_right,
        members["bottom_3_left"].start.M - M.bay3_left,
        members["bottom_3_left"].end.M - M.bay3_right,
        members["bottom_4_left"].start.M - M.bay4_left,
    ]
    statement = "six node moments from solve, slip B: largest difference over largest moment"
    return _SOURCE.figure(statement, 0, np.abs(errors).max() / np.abs(M).max(), _ROUND_OFF)


def _design_table() -> Figure:
    table = DesignTable.default()
    outside = []
    for slope, slip, connection in product(_TABLED_SLOPES, table.slips, _CONNECTIONS):
        bounds = table.bounds(slope, slip, connection)
        for name, k in _by_equations(slip, {"slope": slope, "connection_eccentricity": connection}).items():
            lower, upper = bounds[name]
            outside.append(not lower - _ROUND_OFF.size <= k <= upper + _ROUND_OFF.size)
    statement = f"the design table's bounds hold k_mom: of {len(outside)}, those outside"
    return _SOURCE.figure(statement, 0, sum(outside), Tolerance(0, "a bound has no exceptions inside its family"))


def figures() -> Iterator[Figure]:
    printed = printed_values()
    joints = {"x1": printed["x1"], "x2": printed["x2"]}
    for slip in SLIPS:
        statement = f"k_mom of the reference truss, slip {slip}: largest difference of 24"
        yield _SOURCE.figure(statement, 0, _coefficient_error(slip, joints), _ROUND_OFF)
    statement = "k_mom of a longer and steeper truss, slip B: largest difference of 24"
    yield _SOURCE.figure(statement, 0, _coefficient_error("B", _ANOTHER_TRUSS), _ROUND_OFF)
    yield _whole_frame()
    yield _design_table()
