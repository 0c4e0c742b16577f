"""Riberholt's numbers and statements (CIB-W18/17-14-2)."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from trussfe.methods.coefficients import COEFFICIENTS, moment_coefficients
from trussfe.methods.eccentricity import PRINTED_K_M, eccentricity_factors, frame_moments
from trussfe.methods.riberholt import simplified
from trussfe.model import units
from trussfe.model.frame import Model
from trussfe.trusses.w_truss import PARAMETERS, WTruss
from trussfe.validation.figures import Figure, published_table

_DIGITS = "one unit in the last printed digit"
_NEGLIGIBLE = 0.01, "no number is given; 0.01 is a tenth of the charts' grid of 0.1"
_EVERY = 0.0, "a count of the coefficients that go against the statement"
_BOTH = np.array([0.0, 1.0])


def _k(truss: WTruss, **options: Any) -> np.ndarray:
    """By coefficient, and central or eccentric connections."""
    return np.array(list(moment_coefficients(truss.replace(connection_eccentricity=_BOTH), **options).values()))


def _beam_factors() -> tuple[float, float]:
    """A beam of three equal bays with a unit couple at each inner support, as the diagonals put them on."""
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
    members = model.solve()["load"].members
    return members["0"].end.M, members["1"].start.M


def _eccentric(truss: WTruss, v: dict[str, float]) -> Iterator[Figure]:
    source = "Riberholt 3.3.2"
    factors = eccentricity_factors(truss.replace(slip=["A", "B", "C"]))
    for name in PRINTED_K_M:
        published = v[f"k_M_{name}"]
        computed = factors[name]
        if name >= "bay3":
            yield Figure(source, f"k_M, {name}, slip A", published, computed[0], 0.01, _DIGITS)
        else:
            finding = "k_M at the T-joint depends on the slip, and the printed values lie between classes B and C."
            yield Figure(source, f"k_M, {name}, slip A", published, computed[0], 0.1, _DIGITS, finding)
            yield Figure(source, f"k_M, {name}, slip C", published, computed[2], 0.1, _DIGITS)
    for name, computed in zip(("bay3_right", "bay4_left"), _beam_factors(), strict=True):
        yield Figure(source, f"k_M of a continuous beam, {name}", v[f"beam_{name}"], computed, 1e-9, "a closed form")


def _support(truss: WTruss, v: dict[str, float]) -> Iterator[Figure]:
    source = "Riberholt 3.3.3"
    equal_bays = truss.replace(x1=None, x2=None, connection_eccentricity=1)
    insets = np.array([0.0, v["small_support_eccentricity"], 300.0, 400.0, 600.0])
    k = np.array(list(moment_coefficients(equal_bays.replace(support_eccentricity=insets)).values()))
    change = np.abs(k[:, 1] - k[:, 0]).reshape(2, 2, 3).max(axis=2)
    yield Figure(
        source,
        "support eccentricity changes bays 1 and 3 most: chords where not",
        0,
        (change[:, 0] <= change[:, 1]).sum(),
        *_EVERY,
    )
    largest = np.abs(k[:, 2:]).reshape(2, 6, -1).argmax(axis=1)
    yield Figure(
        source,
        "at 300, 400 and 600 mm the moment at the support governs: chords where not",
        0,
        (largest != 0).sum(),
        *_EVERY,
    )


def _sizes(truss: WTruss, v: dict[str, float]) -> Iterator[Figure]:
    source = "Riberholt 3.3.4"
    k = _k(truss)
    peaks = [i for i, name in enumerate(COEFFICIENTS) if name.endswith("max")]
    shallow = _k(truss.replace(top_depth=v["shallow_top_depth"], bottom_depth=v["shallow_bottom_depth"]))
    yield Figure(
        source,
        "shallower chords have smaller bay coefficients: of 8, those that do not",
        0,
        (shallow >= k)[peaks].sum(),
        *_EVERY,
    )
    for slip, finding in (("A", None), ("C", "E scales the moments from slip, so it matters where the slip is large.")):
        own = truss.replace(slip=slip)
        factors = (1 - v["change_in_E"], 1 + v["change_in_E"])
        change = max(
            np.abs(_k(own.replace(e_chord=f * own.e_chord, e_web=f * own.e_web)) - _k(own)).max() for f in factors
        )
        yield Figure(
            source, f"25 % on E is negligible: largest change in k, slip {slip}", 0, change, *_NEGLIGIBLE, finding
        )

    source = "Riberholt 3.3.5"
    long = truss.replace(
        span=v["long_span"], top_depth=v["long_span_depth"], bottom_depth=v["long_span_depth"], x1=None, x2=None
    )
    (none, c), (long_none, long_c) = ([_k(t.replace(slip=slip)) for slip in ("none", "C")] for t in (truss, long))
    yield Figure(
        source,
        "a 12 m span has about the same k without slip: rms difference",
        0,
        np.sqrt(np.mean((long_none - none) ** 2)),
        0.02,
        "no number is given; a fifth of the charts' grid",
    )
    yield Figure(
        source,
        "and is less sensitive to slip: of 8 bay coefficients, those that are not",
        0,
        (long_c - long_none >= c - none)[peaks].sum(),
        *_EVERY,
    )


def _loads(truss: WTruss, v: dict[str, float]) -> Iterator[Figure]:
    source = "Riberholt 3.3.6"
    k = _k(truss)
    bound = (v["light_roof_change"], "the paper's own bound")
    change = np.abs(_k(truss.replace(q_top=v["q_top_light"])) - k)
    of_bay = np.abs(k).reshape(4, 3, 2).max(axis=1).repeat(3, axis=0)
    yield Figure(
        source, "a light roof changes k by under 10 % of its bay's largest, slip A", 0, (change / of_bay).max(), *bound
    )
    finding = "Coefficients near zero change by more than 10 % of themselves."
    yield Figure(source, "and by under 10 % of itself", 0, (change / np.abs(k)).max(), *bound, finding)
    central, eccentric = np.abs(_k(truss.replace(q_top_right=v["q_top_lee"])) - k).max(axis=0)
    yield Figure(source, "asymmetric load is negligible: largest change in k, central", 0, central, *_NEGLIGIBLE)
    finding = "With eccentric diagonals, the lighter side's smaller eccentricity moment changes the middle bay."
    yield Figure(
        source, "asymmetric load is negligible: largest change in k, eccentric", 0, eccentric, *_NEGLIGIBLE, finding
    )


def _attic(truss: WTruss, v: dict[str, float]) -> Iterator[Figure]:
    source = "Riberholt 3.3.7"
    reach = v["attic_reach"]
    attic = truss.replace(q_attic=v["q_attic"], attic_left=reach, attic_right=reach)
    plain, swedish = (_k(attic, attic_factor=factor) - _k(truss) for factor in (1.0, v["swedish_factor"]))
    negligible = (np.abs(plain[6:]).max(axis=0) < _NEGLIGIBLE[0]).sum()
    yield Figure(
        source, "a plain beam for the attic load changes k by over 0.01: connections where not", 0, negligible, *_EVERY
    )
    middle, node = COEFFICIENTS.index("bay4_max"), COEFFICIENTS.index("bay4_left")
    yield Figure(
        source,
        "the Swedish rule is safe in the loaded bay: connections where not",
        0,
        (swedish[middle] > 0).sum(),
        *_EVERY,
    )
    # What equation 3.3 leaves at the K-joint is linear in the factor.
    best = 1 - (1 - v["swedish_factor"]) * plain[node, 0] / (plain[node, 0] - swedish[node, 0])
    finding = (
        "With rigid heels the frame keeps the beam's whole moment at the K-joint, so the 0.8 rule is "
        f"{-swedish[node, 0]:.3f} q l² short there."
    )
    yield Figure(
        source,
        "the factor on the beam's support moment that fits the frame",
        v["swedish_factor"],
        best,
        0.1,
        _DIGITS,
        finding,
    )


def _cantilever(truss: WTruss) -> Iterator[Figure]:
    truss = truss.replace(support_eccentricity=600, slip="none", x1=None, x2=None)
    hand, frame = simplified(truss), frame_moments(truss)
    reason = "the formulas are called approximate; 5 % is usual for a hand method"
    tension = truss.solve()["load"].members["bottom_3_left"].start.N
    yield Figure(
        "Riberholt 4.2", "N_bot by 4.6 over the frame's, D = 600", 1, hand.normal_forces["bay3"] / tension, 0.05, reason
    )
    total = sum(hand.moments.values()) / (frame["bay1_left"] + frame["bay3_left"])
    yield Figure("Riberholt 4.2", "M_tot by 4.8 over the frame's, D = 600", 1, total, 0.05, reason)


def printed_values() -> dict[str, float]:
    data = published_table("riberholt_values")
    return {
        name: units.slope(value, name)
        for name, value in zip(data["name"].tolist(), data["value"].tolist(), strict=True)
    }


def figures() -> Iterator[Figure]:
    v = printed_values()
    truss = WTruss(**{name: v[name] for name in PARAMETERS if name in v and name != "q_attic"})
    for section in (_eccentric, _support, _sizes, _loads, _attic):
        yield from section(truss, v)
    yield from _cantilever(truss)
