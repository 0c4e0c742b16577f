"""Picardo's 58 full-scale tests (CIB-W18/17-14-1): their deflections predicted out of sample, and their strength."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trussfe.reliability.testing import characteristic
from trussfe.validation.figures import Figure, Significance, Source, Tolerance, published_table
from trussfe.validation.folds import Folds, rms
from trussfe.validation.picardo_models import UNIT_SLIPS, span_rule
from trussfe.validation.picardo_trusses import NOMINAL_E, like_groups, measured_sags, sags, specimens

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
    "The slip of the chords' joints is fitted to zero in every fold, so these tests say nothing for Riberholt's slips.",
    "The diagonals' slip and the supports' place were kept after comparing ten variants on these same trusses, so the "
    "error is somewhat optimistic. With E alone it is 14 %.",
    "The models that are chosen inside the folds keep that place of the supports. Their timber loses 2 % for each "
    "point of moisture, or follows its density, or is all alike. A stopped test counts at the load that it reached.",
    "A group is all trusses of one pitch, with spans within 2 % and depths within 5 mm. Each is predicted from the "
    "others.",
)


class Prediction(NamedTuple):
    """Deflections in mm by truss, at the two K-joints and the middle; NaN where none was measured."""

    trusses: Array
    groups: Array
    measured: Array
    predicted: Array
    """The deflections by the parameters that were fitted without the truss's own group."""
    measured_with_point_load: Array
    predicted_with_point_load: Array
    """The deflections with the point load, by the same parameters. No deflection with the point load is fitted."""
    E: float
    heel_slip: float
    diagonal_slip: float
    """The slip at each end of each diagonal. It, `E` and `heel_slip` are fitted to all the trusses."""


def predict_picardo() -> Prediction:
    """Predict Picardo's deflections out of sample, by least squares in 1 / E and the slips on relative errors."""
    trusses = specimens()
    folds = Folds(measured_sags(), like_groups(trusses))
    by_truss = []
    from_point_load = []
    for truss in trusses:
        frame = truss.loaded().solve()
        play = truss.sags_from(UNIT_SLIPS)
        by_truss.append([sags(frame["load"]), play["chord play"], play["web play"]])
        from_point_load.append(sags(frame["point"]))
    terms = np.swapaxes(by_truss, 1, 2)

    predicted = folds.predict(terms)
    softnesses = folds.parameters(terms)[:, 0]
    softness, heel_slip, diagonal_slip = folds.fit(terms)
    return Prediction(
        trusses=np.array([truss.number for truss in trusses]),
        groups=folds.groups,
        measured=folds.measured,
        predicted=predicted,
        measured_with_point_load=measured_sags(with_point_load=True),
        predicted_with_point_load=predicted + np.array(from_point_load) * softnesses[folds.groups, None],
        E=NOMINAL_E / softness,
        heel_slip=heel_slip,
        diagonal_slip=diagonal_slip,
    )


def figures() -> Iterator[Figure]:
    found = predict_picardo()
    folds = Folds(found.measured, found.groups)
    by_rule = rms(found.measured, folds.predict(span_rule(specimens())))
    source = Source("Picardo, table A.4", Significance.CHOICE)
    reason = (
        f"like trusses scatter by {folds.scatter():.1%}, and each truss's E and webs are unknown. The fit gives "
        f"E {found.E:.0f} MPa, and slips of {found.heel_slip:.2f} mm at the heel and {found.diagonal_slip:.2f} mm at "
        "the diagonals"
    )
    tolerance = Tolerance(0.15, reason)
    statement = f"rms error of deflections, out of sample (a rule with no frame: {by_rule:.3f})"
    yield source.figure(statement, 0, rms(found.measured, found.predicted), tolerance)
    error = rms(found.measured_with_point_load, found.predicted_with_point_load)
    yield source.figure("the same with the point load, which no fit saw", 0, error, tolerance)
    yield _characteristic_load_factor()


def _characteristic_load_factor() -> Figure:
    """Compare the characteristic factor on the rafters' load, with stopped tests as failures and as lower bounds."""
    failure = published_table("picardo_a5_failure")
    bounded = characteristic(failure["rafter_factor"], stopped=failure["stopped"] == "yes")
    plain = characteristic(failure["rafter_factor"])
    statement = f"characteristic load factor, {bounded.stopped} stopped tests as failures and as lower bounds"
    finding = (
        f"The paper gives no characteristic value. The mean is {bounded.mean:.2f} with lower bounds, and "
        f"{plain.mean:.2f} without."
    )
    printed = Tolerance(0.005, "load factors are printed to 0.01")
    source = Source("Picardo, table A.5", Significance.ITSELF)
    return source.figure(statement, plain.characteristic, bounded.characteristic, printed, finding)
