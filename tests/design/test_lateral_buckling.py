"""Lateral buckling of timber that is held along one edge, against an eigenvalue model of the braced beam."""

from pathlib import Path

import numpy as np
import pytest
from scipy.linalg import eigh

import trussfe
from trussfe.design import check

VERDICTS = Path(__file__).parents[1] / "data" / "verdicts"
E, G = 7400, 7400 * 690 / 11000
SECTIONS = [(45, 170, 3354), (45, 220, 4500), (35, 97, 2400), (35, 220, 6000)]
CIB = {"code": "cib", "gamma_M": 1.3, "gamma_G": 1.35, "gamma_Q": 1.5}


def eigenvalue_stress(b, h, length, bays, moment=np.ones_like, load=0.0, compression=0.0):
    """The critical bending stress by cubic elements in the held edge's movement v and the twist φ.

    The ends are forks, and `bays` - 1 restraints hold one edge. A positive `moment(x / length)` stretches that edge.
    `load` stands on the other edge, for a unit moment.
    """
    elements = 4 * bays
    d = length / elements
    points, weights = np.polynomial.legendre.leggauss(5)
    t = (points + 1) / 2
    hermite = [[1, 0, -3, 2], [0, d, -2 * d, d], [0, 0, 3, -2], [0, 0, -d, d]]
    shapes = [[np.polynomial.Polynomial(c).deriv(k)(t) / d**k for c in hermite] for k in range(3)]
    EI = E * h * b**3 / 12
    GJ = G * h * b**3 / 3 * (1 - 0.63 * b / h + 0.052 * (b / h) ** 5)
    size = 4 * (elements + 1)
    K, Kg = np.zeros((2, size, size))

    def integral(first, second, by=1.0):
        return (first * weights * d / 2 * by) @ second.T

    for e in range(elements):
        v, twist = np.zeros((2, 3, size, len(t)))
        v[:, 4 * e + np.array([0, 1, 4, 5])] = twist[:, 4 * e + np.array([2, 3, 6, 7])] = shapes
        u = v + h / 2 * twist
        K += EI * integral(u[2], u[2]) + GJ * integral(twist[1], twist[1])
        K -= compression * (integral(u[1], u[1]) + (b * b + h * h) / 12 * integral(twist[1], twist[1]))
        coupling = integral(u[2], twist[0], moment((e + t) / elements))
        Kg += load * h / 2 * integral(twist[0], twist[0]) - coupling - coupling.T
    free = np.setdiff1d(range(size), [*range(0, size, 16), 2, size - 2])
    return 1 / eigh(Kg[np.ix_(free, free)], K[np.ix_(free, free)], eigvals_only=True)[-1] / (b * h * h / 6)


def lateral(b, h, length, bays, role, moment, N=0.0, kind="permanent", reverse=False, **design):
    """The check of a beam under a constant moment, which sags if it is positive."""
    model = trussfe.Model()
    model.add_section("s", b=b, h=h, material="C24")
    model.add_node("a", 0, 0)
    model.add_node("b", length, 0)
    model.add_member("m", *("ba" if reverse else "ab"), "s", role=role)
    model.add_support("a", "pinned")
    model.add_support("b", "roller")
    model.add_case("self_weight", "permanent")
    model.add_case("other", kind)
    model.add_line_load("m", -420e-9 * 9.81 * b * h, case="self_weight")
    model.add_line_load("m", -0.05, case="other")
    model.add_node_load("a", mz=-moment, case="self_weight")
    model.add_node_load("b", fx=N, mz=moment, case="self_weight")
    found = check(model, members={"m": {"bracing": length / bays}}, **design)
    return next(item for item in found.items if item.check == "lateral buckling")


@pytest.mark.parametrize("bays", [2, 3, 4, 10])
@pytest.mark.parametrize(("b", "h", "length"), SECTIONS)
def test_a_held_tension_edge_gives_the_eigenvalue(b, h, length, bays):
    exact = eigenvalue_stress(b, h, length, bays)
    found = lateral(b, h, length, bays, "top", -2e6).values["σ_crit"]
    assert 0.75 * exact < found < 1.015 * exact
    if bays == 10:
        assert found == pytest.approx(exact, rel=0.005)


@pytest.mark.parametrize(("b", "h", "length"), SECTIONS)
def test_compression_lowers_it_as_in_the_eigenvalue_model(b, h, length):
    values = lateral(b, h, length, 12, "top", -2e6, N=-1.0 * b * h).values
    characteristic = -values["N"] * values["γ_M"] / values["k_mod"]
    exact = eigenvalue_stress(b, h, length, 12, compression=characteristic)
    assert exact < 0.95 * eigenvalue_stress(b, h, length, 12)
    assert values["σ_crit"] == pytest.approx(exact, rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("fixity", [0, 0.3, 0.5, 2 / 3])
@pytest.mark.parametrize("bays", [2, 4, 10])
@pytest.mark.parametrize(("b", "h", "length"), SECTIONS)
def test_a_load_on_the_free_edge_is_covered(b, h, length, fixity, bays):
    """`fixity` is the end moment over q l² / 8."""
    peak = max(fixity, 1 - fixity)
    exact = eigenvalue_stress(b, h, length, bays, lambda x: (4 * x * (1 - x) - fixity) / peak, 8 / length**2 / peak)
    assert 0.4 * exact < lateral(b, h, length, bays, "bottom", 2e6).values["σ_crit"] < exact


@pytest.mark.parametrize("reverse", [False, True])
def test_battens_hold_the_upper_edge_however_the_member_is_drawn(reverse):
    sagging, hogging = (lateral(35, 220, 6000, 10, "top", M, reverse=reverse).values["l_ef"] for M in (2e6, -2e6))
    assert sagging == 600 + 2 * 220 and hogging > 1.4 * sagging


def test_a_floors_boards_hold_the_edge_that_they_load():
    floor, loft = (lateral(45, 220, 4500, 10, "bottom", 2e6, kind=k).values["σ_crit"] for k in ("imposed", "storage"))
    assert floor == pytest.approx(eigenvalue_stress(45, 220, 4500, 10), rel=0.005)
    assert loft == pytest.approx(floor / 2)


@pytest.mark.filterwarnings("ignore:the class")
def test_the_cib_code_has_the_same_critical_stress():
    slenderness = lateral(35, 220, 6000, 10, "top", -2e6, **CIB).values["λ_m"]
    assert 24 / slenderness**2 == pytest.approx(eigenvalue_stress(35, 220, 6000, 10), rel=0.005)


def worst(found, label):
    return max(item.utilisation for item in found.items if item.check == label)


def test_battens_help_a_hogging_rafter():
    found = check(trussfe.load(VERDICTS / "hogging-rafter.toml"))
    assert worst(found, "lateral buckling") == pytest.approx(1.05, abs=0.01)
    assert found.utilisation == worst(found, "buckling in plane") == pytest.approx(1.38, abs=0.005)


def test_the_ceilings_bracing_holds_an_attics_floor():
    found = check(trussfe.load(VERDICTS / "attic-lateral.toml"))
    of_floor = [item for item in found.items if item.member == "bottom_2a" and "σ_m" in item.values]
    assert of_floor[0].utilisation == pytest.approx(0.59, abs=0.005)
