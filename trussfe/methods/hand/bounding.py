"""Bounds on the moment coefficients of W-trusses, by any of the three hand methods, and their places of zero moment."""

from typing import NamedTuple

import numpy as np

from trussfe.errors import InputError, warn
from trussfe.methods.calibration.design_table import DesignTable, bounds_of
from trussfe.methods.calibration.w_family import FAMILIES, WTrussFamily
from trussfe.methods.coefficients.w_truss import COEFFICIENTS, moment_coefficients
from trussfe.methods.hand import hand_methods
from trussfe.methods.hand.bay_statics import zero_shares
from trussfe.model import entries
from trussfe.model.arithmetic import Value
from trussfe.trusses.w_frame import WGeometry
from trussfe.trusses.w_truss import WTruss, geometry_of

Array = np.ndarray
METHODS = ("table", *hand_methods.LABELS)


class CoefficientBounds(NamedTuple):
    low: dict[str, Value]
    high: dict[str, Value]


def _family(method: str, name: str) -> WTrussFamily:
    """Return the family that a method holds for. A table has the moments at the nodes, but not those beside them."""
    return FAMILIES[name].changed(node_distance=(0, 0)) if method == "table" else FAMILIES[name]


def narrowest_family(g: WGeometry) -> str:
    """Name the narrowest family that holds one truss, or the widest if none does."""
    return next((name for name, family in FAMILIES.items() if family.holds(g)), list(FAMILIES)[-1])


def require_plain_loads(g: WGeometry) -> None:
    if np.any(g.q_attic != 0) or np.any(g.q_top_right != g.q_top):
        raise InputError(
            "q_attic, q_top_right: the bounds are for symmetric, uniform loads; use `simplified` for others"
        )
    if np.any(g.q_top <= 0) or np.any(g.q_bottom <= 0):
        raise InputError("q_top, q_bottom: the bounds are for downward loads; give both above zero, or use the frame")


def _flat(trusses: WTruss) -> WGeometry:
    if not isinstance(trusses, WTruss):
        raise InputError("trusses: it is not a WTruss; for any other truss, calibrate a table with `trussfe table`")
    return WGeometry._make(np.broadcast_to(value, trusses.shape).ravel() for value in geometry_of(trusses))


def _picked(g: WGeometry, which: Array | int) -> WGeometry:
    return WGeometry._make(value[which] for value in g)


def _shaped(values: Array, shape: tuple[int, ...]) -> Value:
    return values.reshape(shape) if shape else float(values[0])


def moment_bounds(trusses: WTruss, method: str = "formula", *, family: str | None = None) -> CoefficientBounds:
    """The least and the greatest k_mom, by the names of `moment_coefficients`. No frame is solved.

    `method` is "table", "formula" or "three-moment". The last two are this project's, and not Riberholt's. Each is
    calibrated for the `family` "default" and for the "wide" one, and without that argument each truss gets the
    narrowest that holds it. A truss outside it gets a warning, as the frame may then lie outside the bounds.
    """
    method = entries.keyword(method, METHODS, "method")
    names = list(FAMILIES) if family is None else [entries.keyword(family, FAMILIES, "family")]
    g = _flat(trusses)
    require_plain_loads(g)

    found = np.empty((2, len(COEFFICIENTS), len(g.span)))
    left = np.ones(len(g.span), bool)
    for name in names:
        inside = _family(method, name).holds(g)
        taken = left if name == names[-1] else left & inside
        if taken.any() and method == "table":
            found[..., taken] = bounds_of(DesignTable.default(name), _picked(g, taken))
        elif taken.any():
            found[..., taken] = hand_methods.shipped(method, name).bounds(_picked(g, taken))
        left = left & ~inside
    if left.any():
        how = _family(method, names[-1]).outside(_picked(g, int(left.argmax())))[0]
        which = f"{left.sum()} of the trusses are" if trusses.shape else "the truss is"
        warn(f"{which} outside the {names[-1]} family, so the frame may lie outside the bounds ({how})")
    low, high = (
        {name: _shaped(k, trusses.shape) for name, k in zip(COEFFICIENTS, rows, strict=True)} for rows in found
    )
    return CoefficientBounds(low, high)


def zero_moments(trusses: WTruss) -> dict[str, Value]:
    """Find where the frame's moment is zero, and Riberholt puts splices, in mm on plan from the left heel.

    `bayN_first` is where the bay's moment turns to sagging, and `bayN_second` where it turns back. NaN means nowhere.
    """
    g = _flat(trusses)
    if np.any(g.q_attic != 0):
        raise InputError("q_attic: the places of zero moment are for uniform loads; read them from the solved frame")
    k = moment_coefficients(trusses.replace(node_distance=0.0))
    middle = g.span / 2
    starts = g.support_eccentricity, middle - g.x2, g.support_eccentricity, middle - g.x1
    found = {}
    for bay, (start, length) in enumerate(zip(starts, g.plan_bays, strict=True), 1):
        shares = zero_shares(np.ravel(k[f"bay{bay}_left"]), np.ravel(k[f"bay{bay}_right"]))
        for name, share in zip(("first", "second"), shares, strict=True):
            found[f"bay{bay}_{name}"] = _shaped(start + share * length, trusses.shape)
    return found
