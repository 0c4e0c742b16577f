import math

import pytest

from trussfe.methods import KallsnerTruss, kallsner, kallsner_constants
from trussfe.methods.kallsner1984.frame import joint_moments
from trussfe.solver import analysis

UNEQUAL = KallsnerTruss(
    pitch=20, support_eccentricity=(500, 200), wedge=(900, 450), wedge_depth=250, q_top_asymmetric=0.4
)


def test_the_method_solves_no_frame(monkeypatch):
    case = UNEQUAL.solve()["load"]
    monkeypatch.delattr(analysis, "solve")
    steps, exact = kallsner(UNEQUAL), joint_moments(case)
    assert steps.step1_reactions == pytest.approx([reaction.y for reaction in case.reactions.values()])
    assert steps.joint_moments == pytest.approx(exact, abs=0.1 * max(map(abs, exact.values())))


def test_step_2_is_a_continuous_beam():
    moments = kallsner(KallsnerTruss(q_top=2, q_top_asymmetric=0.5)).step2_moments
    top, bottom = -(2250**2) / 8, -0.1 * 0.4 * 3000**2
    assert moments == pytest.approx({"M2": 2.5 * top, "M4": 1.5 * top, "M7": bottom, "M6": bottom})


def test_swapping_the_heels_mirrors_the_moments():
    swapped = UNEQUAL.replace(support_eccentricity=(200, 500), wedge=(450, 900), q_top_asymmetric=-0.4)
    assert kallsner(swapped).moments == pytest.approx(kallsner(UNEQUAL).moments_right)


def test_constants_for_a_truss_make_the_method_exact_without_eccentricity():
    source = KallsnerTruss(pitch=25, top_depth=190, e_bottom=11_000, psi_top=0.27, q_top_asymmetric=0.3)
    assert kallsner(source, kallsner_constants(source)).joint_moments == pytest.approx(
        joint_moments(source.solve()["load"])
    )


@pytest.mark.parametrize("length", [600, 900, 1500, 2200])
def test_the_bar_keeps_the_rules_of_14_degrees_and_50_mm(length):
    model = KallsnerTruss(pitch=20, support_eccentricity=400, wedge=length, wedge_depth=250).model()
    (x1, y1), (x2, y2) = model.ends("wedge_bar_left")
    angle, short_of_end = math.degrees(math.atan2(y2 - y1, x2 - x1)) - 20, length - math.hypot(x2, y2)
    assert min(angle - 14, short_of_end - 50) == pytest.approx(0, abs=1e-6)
