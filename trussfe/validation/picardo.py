"""Picardo's 58 full-scale tests (CIB-W18/17-14-1): their deflections predicted out of sample, and their strength."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from trussfe.model.frame import Model
from trussfe.reliability.testing import Characteristic, characteristic
from trussfe.trusses.w_truss import WTruss
from trussfe.validation.figures import Figure, published_table

Array = np.ndarray
ASSUMPTIONS = (
    "The webs form a W with equal bays, 72 mm deep and as wide as the chords. The paper gives neither.",
    "The frame is Riberholt's, with rigid heels, no overhang, and central connections at the diagonals and the ridge.",
    "The span of table A.1 is taken between the heels, and the supports stand 50 mm inside them, as table A.6 implies.",
    "The design loads are those of table A.5 over their load factors, spread evenly on plan; the tank bears on the "
    "two K-joints, and the 0.9 kN point load on the middle of the tie. The truss's own weight acted before the gauges "
    "were set.",
    "Three parameters, none negative, are fitted for all trusses: E, a heel slip with half of it at the splice and the "
    "ridge, and a slip at each end of each diagonal. They stand in for all that the frame leaves out.",
    "The diagonals' slip and the supports' place were kept after comparing ten variants on these same trusses, so the "
    "error is somewhat optimistic. With E alone it is 14 %.",
    "A group is all trusses of one pitch, with spans within 2 % and depths within 5 mm. Each is predicted from the "
    "others.",
)
_POINT_LOAD = 900.0
_E = 10_000.0
_PLACES = ("k_left", "k_right", "splice")


class Prediction(NamedTuple):
    """Deflections in mm by truss, at the two K-joints and the middle; NaN where none was measured."""

    trusses: Array
    groups: Array
    measured: Array
    predicted: Array
    """By the parameters fitted without the truss's own group."""
    measured_with_point_load: Array
    predicted_with_point_load: Array
    """By the same parameters. No deflection with the point load is fitted."""
    E: float
    heel_slip: float
    diagonal_slip: float
    """These three are fitted to all the trusses."""


def rms(measured: Array, predicted: Array) -> float:
    """Of the errors, each relative to its measurement."""
    return float(np.sqrt(np.nanmean((predicted / measured - 1) ** 2)))


def _sizes() -> dict[str, Array]:
    a1 = published_table("picardo_a1_trusses")
    pairs = (f"{chord}_{size}" for chord in ("rafter", "tie") for size in ("depth", "width"))
    return a1 | {name: np.nanmean([a1[f"{name}_1"], a1[f"{name}_2"]], axis=0) for name in pairs}


def like_groups() -> Array:
    t = _sizes()
    groups = np.arange(len(t["span"]))
    for i in groups.copy():
        like = (t["pitch"] == t["pitch"][i]) & (np.abs(t["span"] / t["span"][i] - 1) <= 0.02)
        like &= (np.abs(t["rafter_depth"] - t["rafter_depth"][i]) <= 5) & (
            np.abs(t["tie_depth"] - t["tie_depth"][i]) <= 5
        )
        groups[np.isin(groups, groups[like])] = groups[like].min()
    return np.unique(groups, return_inverse=True)[1]


def _models(t: dict[str, Array], loads: dict[str, Array], i: int) -> tuple[Model, Model]:
    """One truss under its loads without slip, and under unit slips alone."""
    span = t["span"][i]
    design = {part: 1e3 * loads[part][i] / loads[f"{part}_factor"][i] for part in ("tie", "rafter", "tank")}
    sizes = {
        "top_depth": t["rafter_depth"][i],
        "bottom_depth": t["tie_depth"][i],
        "width": (t["rafter_width"][i] + t["tie_width"][i]) / 2,
    }
    plain = {
        "overhang": 0,
        "support_eccentricity": 50,
        "ridge_eccentricity": 0,
        "web_depth": 72,
        "e_chord": _E,
        "e_web": _E,
    }
    truss = WTruss(span=span, slope=np.tan(np.radians(t["pitch"][i])), q_top=0, q_bottom=0, **sizes, **plain)
    loaded = truss.replace(slip="none", q_top=design["rafter"] / span, q_bottom=design["tie"] / span).model()
    for node in _PLACES[:2]:
        loaded.add_node_load(node, fy=-design["tank"] / 2)
    loaded.add_node_load("splice", fy=-_POINT_LOAD, case="point")
    slipped = truss.replace(slip=(1.0, 0.5, 0.5)).model()
    for side in ("left", "right"):
        slipped.add_slip(f"short_{side}", "start", axial=2.0, case="diagonals")
        slipped.add_slip(f"long_{side}", "start", axial=-2.0, case="diagonals")
    return loaded, slipped


def predict_picardo() -> Prediction:
    """A deflection is linear in 1 / E and in the slips, so each fit is least squares on the relative errors."""
    t = _sizes()
    loads = published_table("picardo_a5_failure")
    a4 = published_table("picardo_a4_strength_test")
    groups = like_groups()
    sags = []
    for i in range(len(groups)):
        loaded, slipped = (model.solve() for model in _models(t, loads, i))
        cases = loaded["load"], slipped["load"], slipped["diagonals"], loaded["point"]
        sags.append([[-case.displacements[node].y for case in cases] for node in _PLACES])
    parts = np.array(sags)
    measured, with_point = (
        np.stack([a4[prefix + c] for c in ("node_1", "node_2", "centre")], axis=1) for prefix in ("", "point_")
    )

    def fit(chosen: Array) -> Array:
        rows = (parts[:, :, :3] / measured[:, :, None])[chosen[:, None] & ~np.isnan(measured)]
        return nnls(rows, np.ones(len(rows)))[0]

    own = np.array([fit(groups != group) for group in groups])[:, None]
    predicted = (parts[:, :, :3] * own).sum(axis=2)
    softness, heel, diagonal = fit(groups >= 0)
    return Prediction(
        t["truss"].astype(int),
        groups,
        measured,
        predicted,
        with_point,
        predicted + parts[:, :, 3] * own[:, :, 0],
        _E / softness,
        heel,
        diagonal,
    )


def scatter(found: Prediction) -> float:
    """The coefficient of variation among like trusses, which no model of their nominal sizes can beat."""
    squares = 0.0
    freedom = 0
    for group in np.unique(found.groups):
        own = found.measured[found.groups == group]
        squares += np.nansum((own / np.nanmean(own, axis=0) - 1) ** 2)
        freedom += np.isfinite(own).sum() - own.shape[1]
    return float(np.sqrt(squares / freedom))


def load_factor(censored: bool = True) -> Characteristic:
    """The characteristic failure load of the rafters over their design load.

    A test that was stopped is a lower bound.
    """
    a5 = published_table("picardo_a5_failure")
    return characteristic(a5["rafter_factor"], stopped=a5["stopped"] == "yes" if censored else None)


def figures() -> Iterator[Figure]:
    found = predict_picardo()
    source = "Picardo, table A.4"
    reason = f"like trusses scatter by {scatter(found):.0%}, and each truss's E and webs are unknown"
    fitted = f"(E {found.E:.0f} MPa, slips {found.heel_slip:.2f} and {found.diagonal_slip:.2f} mm)"
    yield Figure(
        source,
        f"rms error of deflections, out of sample {fitted}",
        0,
        rms(found.measured, found.predicted),
        0.15,
        reason,
    )
    error = rms(found.measured_with_point_load, found.predicted_with_point_load)
    yield Figure(source, "the same with the point load, which no fit saw", 0, error, 0.15, reason)
    a5, a1 = published_table("picardo_a5_failure"), published_table("picardo_a1_trusses")
    rest = (
        a5["total"]
        - a5["tie"]
        - a5["rafter"]
        - a5["tank"]
        - a1["weight_kg"] * 0.00981
        - _POINT_LOAD / 1e3 * (a5["point_load"] == "yes")
    )
    yield Figure(
        "Picardo, table A.5",
        "totals less their parts and a 0.9 kN point load, worst of 58, kN",
        0,
        np.abs(rest).max(),
        0.06,
        "totals are printed to 0.05 kN",
    )
    whole = load_factor()
    plain = load_factor(censored=False)
    statement = (
        f"characteristic load factor with {whole.stopped} stopped tests as failures, against them as lower bounds"
    )
    finding = (
        f"The paper gives no characteristic value. The mean is {whole.mean:.2f} with lower bounds, and "
        f"{plain.mean:.2f} without."
    )
    yield Figure(
        "Picardo, table A.5",
        statement,
        plain.characteristic,
        whole.characteristic,
        0.005,
        "load factors are printed to 0.01",
        finding,
    )
