"""Riberholt's numbers and statements (CIB-W18/17-14-2)."""

from collections.abc import Iterator, Mapping

import numpy as np

from trussfe.methods.coefficients.eccentricity import eccentricity_factors
from trussfe.methods.coefficients.w_truss import COEFFICIENTS, frame_moments, moment_coefficients
from trussfe.methods.riberholt1984.simplified_method import simplified
from trussfe.model import units
from trussfe.model.frame import Model
from trussfe.trusses.w_truss import PARAMETERS, WTruss
from trussfe.validation.figures import CLOSED_FORM, Figure, Significance, Source, Tolerance, last_digit, published_table

Printed = Mapping[str, float]
OTHER_Q_BOTTOM = (0.25, 0.6)
"""The loads of a light and a heavy ceiling in N/mm, on either side of the assumed load."""
_NEGLIGIBLE = Tolerance(0.01, "no number is given; 0.01 is a tenth of the charts' grid of 0.1")
_EVERY = Tolerance(0.0, "a count of the coefficients that go against the statement")
_BOTH_CONNECTIONS = np.array([0.0, 1.0])
_PEAKS = [row for row, name in enumerate(COEFFICIENTS) if name.endswith("max")]
_BOTTOM_CHORD = slice(6, 12)


def _k_mom(truss: WTruss, attic_factor: float | None = None) -> np.ndarray:
    """Return k_mom by coefficient, for central and for eccentric connections."""
    both = truss.replace(connection_eccentricity=_BOTH_CONNECTIONS)
    return np.array(list(moment_coefficients(both, attic_factor=attic_factor).values()))


def _beam_factor() -> float:
    """Return k_M of a beam of three equal bays with a unit couple at each inner support, as from the diagonals."""
    model = Model()
    model.add_material("any", 1.0)
    model.add_section("any", A=1e3, I=1e3, material="any")
    for i in range(4):
        model.add_node(i, i, 0)
        model.add_support(i, "roller" if i else "pinned")
    for i in range(3):
        model.add_member(i, i, i + 1, "any")
    model.add_node_load(1, mz=-1.0)
    model.add_node_load(2, mz=1.0)
    return model.solve()["load"].members["0"].end.M


def _eccentric(truss: WTruss, printed: Printed) -> Iterator[Figure]:
    """Compare the printed k_M. The two of a joint differ by 1 by definition, so each pair is one fact."""
    outside = Source("Riberholt 3.3.2", Significance.OUTSIDE)
    chosen = Source("Riberholt 3.3.2", Significance.CHOICE)
    slip_a = eccentricity_factors(truss.replace(slip="A"))
    slip_c = eccentricity_factors(truss.replace(slip="C"))

    statement = "k_M at the K-joint, slip A, which chose the rigid heel"
    yield chosen.figure(statement, printed["k_M_bay3_right"], float(slip_a["bay3_right"]), last_digit(0.01))

    at_t = printed["k_M_bay1_right"]
    finding = "k_M at the T-joint depends on the slip, and the printed value lies between classes B and C."
    yield outside.figure("k_M at the T-joint, slip A", at_t, float(slip_a["bay1_right"]), last_digit(0.1), finding)
    statement = "k_M at the T-joint, slip C, a class chosen to fit"
    yield chosen.figure(statement, at_t, float(slip_c["bay1_right"]), last_digit(0.1))

    yield outside.figure("k_M of a continuous beam", printed["beam_bay3_right"], _beam_factor(), CLOSED_FORM)


def _support(truss: WTruss, printed: Printed) -> Iterator[Figure]:
    source = Source("Riberholt 3.3.3", Significance.WORDS)
    insets = np.array([0.0, printed["small_support_eccentricity"], 300.0, 400.0, 600.0])
    trusses = truss.replace(x1=None, x2=None, connection_eccentricity=1, support_eccentricity=insets)
    k = np.array(list(moment_coefficients(trusses).values()))

    change_by_chord_and_bay = np.abs(k[:, 1] - k[:, 0]).reshape(2, 2, 3).max(axis=2)
    outer, inner = change_by_chord_and_bay.T
    statement = "support eccentricity changes bays 1 and 3 most: chords where not"
    yield source.figure(statement, 0, np.sum(outer <= inner), _EVERY)

    by_chord_and_place = np.abs(k[:, 2:]).reshape(2, 6, -1)
    elsewhere = by_chord_and_place.argmax(axis=1) != 0
    statement = "at 300, 400 and 600 mm the moment at the support governs: chords where not"
    yield source.figure(statement, 0, np.sum(elsewhere), _EVERY)


def _stiffness(truss: WTruss, printed: Printed) -> Iterator[Figure]:
    source = Source("Riberholt 3.3.4", Significance.WORDS)
    shallow = truss.replace(top_depth=printed["shallow_top_depth"], bottom_depth=printed["shallow_bottom_depth"])
    no_smaller = _k_mom(shallow) >= _k_mom(truss)
    statement = "shallower chords have smaller bay coefficients: of 8, those that do not"
    yield source.figure(statement, 0, no_smaller[_PEAKS].sum(), _EVERY)

    findings = {"A": None, "C": "E scales the moments from slip, so it matters where the slip is large."}
    factors = 1 - printed["change_in_E"], 1 + printed["change_in_E"]
    for slip, finding in findings.items():
        slipped = truss.replace(slip=slip)
        others = [_k_mom(slipped.replace(e_chord=f * truss.e_chord, e_web=f * truss.e_web)) for f in factors]
        change = np.abs(others - _k_mom(slipped)).max()
        statement = f"25 % on E is negligible: largest change in k, slip {slip}"
        yield source.figure(statement, 0, change, _NEGLIGIBLE, finding)


def _span(truss: WTruss, printed: Printed) -> Iterator[Figure]:
    source = Source("Riberholt 3.3.5", Significance.WORDS)
    depth = printed["long_span_depth"]
    long = truss.replace(span=printed["long_span"], top_depth=depth, bottom_depth=depth, x1=None, x2=None)
    k = _k_mom(truss.replace(slip="none"))
    k_long = _k_mom(long.replace(slip="none"))
    difference = np.sqrt(np.mean((k_long - k) ** 2))
    about_the_same = Tolerance(0.02, "no number is given; a fifth of the charts' grid")
    statement = "a 12 m span has about the same k without slip: rms difference"
    yield source.figure(statement, 0, difference, about_the_same)

    from_slip = _k_mom(truss.replace(slip="C")) - k
    from_slip_long = _k_mom(long.replace(slip="C")) - k_long
    statement = "and is less sensitive to slip: of 8 bay coefficients, those that are not"
    yield source.figure(statement, 0, (from_slip_long >= from_slip)[_PEAKS].sum(), _EVERY)


def _loads(truss: WTruss, printed: Printed) -> Iterator[Figure]:
    source = Source("Riberholt 3.3.6", Significance.WORDS)
    k = _k_mom(truss)
    bound = Tolerance(printed["light_roof_change"], "the paper's own bound")
    change = np.abs(_k_mom(truss.replace(q_top=printed["q_top_light"])) - k)
    largest_in_bay = np.abs(k).reshape(4, 3, 2).max(axis=1).repeat(3, axis=0)
    statement = "a light roof changes k by under 10 % of its bay's largest, slip A"
    yield source.figure(statement, 0, (change / largest_in_bay).max(), bound)
    finding = "Coefficients near zero change by more than 10 % of themselves."
    statement = "a light roof changes k by under 10 % of itself, slip A"
    yield source.figure(statement, 0, (change / np.abs(k)).max(), bound, finding)

    asymmetric = truss.replace(q_top_right=printed["q_top_lee"])
    central, eccentric = np.abs(_k_mom(asymmetric) - k).max(axis=0)
    statement = "asymmetric load is negligible: largest change in k"
    yield source.figure(f"{statement}, central", 0, central, _NEGLIGIBLE)
    finding = "With eccentric diagonals, the lighter side's smaller eccentricity moment changes the middle bay."
    yield source.figure(f"{statement}, eccentric", 0, eccentric, _NEGLIGIBLE, finding)


def _attic(truss: WTruss, printed: Printed) -> Iterator[Figure]:
    source = Source("Riberholt 3.3.7", Significance.WORDS)
    reach = printed["attic_reach"]
    factor = printed["swedish_factor"]
    attic = truss.replace(q_attic=printed["q_attic"], attic_left=reach, attic_right=reach)
    plain = _k_mom(attic, attic_factor=1.0) - _k_mom(truss)
    swedish = _k_mom(attic, attic_factor=factor) - _k_mom(truss)

    negligible = np.abs(plain[_BOTTOM_CHORD]).max(axis=0) < _NEGLIGIBLE.size
    statement = "a plain beam for the attic load changes k by over 0.01: connections where not"
    yield source.figure(statement, 0, negligible.sum(), _EVERY)
    unsafe = swedish[COEFFICIENTS.index("bay4_max")] > 0
    yield source.figure("the Swedish rule is safe in the loaded bay: connections where not", 0, unsafe.sum(), _EVERY)

    # What equation 3.3 leaves at the K-joint is linear in the factor.
    at_k = COEFFICIENTS.index("bay4_left"), 0
    best = 1 - (1 - factor) * plain[at_k] / (plain[at_k] - swedish[at_k])
    finding = (
        "With rigid heels the frame keeps the beam's whole moment at the K-joint, so the 0.8 rule is "
        f"{-swedish[at_k]:.3f} q l² short there."
    )
    statement = "the factor on the beam's support moment that fits the frame"
    yield Source(source.name, Significance.OUTSIDE).figure(statement, factor, best, last_digit(0.1), finding)


def _cantilever(truss: WTruss) -> Iterator[Figure]:
    source = Source("Riberholt 4.2", Significance.ITSELF)
    approximate = Tolerance(0.05, "the formulas are called approximate; 5 % is usual for a hand method")
    truss = truss.replace(support_eccentricity=600, slip="none", x1=None, x2=None)
    hand = simplified(truss)
    tension = truss.solve()["load"].members["bottom_3_left"].start.N
    yield source.figure("N_bot by 4.6 over the frame's, D = 600", 1, hand.normal_forces["bay3"] / tension, approximate)
    frame = frame_moments(truss)
    ratio = sum(hand.moments.values()) / (frame["bay1_left"] + frame["bay3_left"])
    yield source.figure("M_tot by 4.8 over the frame's, D = 600", 1, ratio, approximate)


def printed_values() -> dict[str, float]:
    data = published_table("riberholt_values")
    rows = zip(data["name"].tolist(), data["value"].tolist(), strict=True)
    return {name: units.slope(value, name) for name, value in rows}


def _figures_for(printed: Printed) -> Iterator[Figure]:
    truss = WTruss(**{name: printed[name] for name in PARAMETERS if name in printed and name != "q_attic"})
    for section in (_eccentric, _support, _stiffness, _span, _loads, _attic):
        yield from section(truss, printed)
    yield from _cantilever(truss)


def figures() -> Iterator[Figure]:
    printed = printed_values()
    with_others = [_figures_for(printed | {"q_bottom": q_bottom}) for q_bottom in OTHER_Q_BOTTOM]
    for figure, *others in zip(_figures_for(printed), *with_others, strict=True):
        hangs = any(other.passed != figure.passed for other in others)
        yield figure._replace(hangs_on_q_bottom=hangs)
