"""The one calibration loop, and the arithmetic of widening."""

import numpy as np
import pytest

from trussfe.methods.calibration import widening, worst_case


def test_bounds_are_widened_until_they_hold_a_known_range():
    rng = np.random.default_rng(0)

    def search(bounds):
        def excess(points):
            values = np.sin(2 * np.pi * points.T[:1]) * points.T[1:] + 0.25
            return widening.excess_over(bounds[:, :, None], values, values)

        return worst_case.greatest(excess, 2, rng)

    def widen(bounds, found):
        return widening.widened(bounds, widening.with_reserve(found.values)[:, None], 4)

    bounds, last = widening.widen_until_safe(np.zeros((2, 1)), search, lambda found: found.values.max() <= 0, widen)
    assert bounds[:, 0] == pytest.approx([-0.75 * 1.05, 1.25 * 1.05], abs=2e-4)
    assert (last.values < 0).all()


def test_an_unsafe_search_starts_the_count_of_safe_ones_again():
    verdicts = iter([False, True, False, True, True, False])
    times_widened, last = widening.widen_until_safe(0, lambda _: next(verdicts), bool, lambda n, _: n + 1, 2)
    assert (times_widened, last) == (4, True)


def test_bounds_round_outwards_and_a_place_with_no_truss_is_not_widened():
    assert widening.widened(np.array([[0.129], [0.131]]), 0.0, 2).tolist() == [[0.12], [0.14]]
    assert widening.with_reserve(np.array([-np.inf])).tolist() == [0.0]
