import math
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats

import trussfe
from tests.frames import ROOF, truss
from trussfe.reliability import Poutanen, WeakestLink, simulate

AREA, MODULUS = 50 * 100, 50 * 100**2 / 6


def bars(force, count=1, **loads):
    """A line of bars of 50 by 100 in C24, pulled by `force`."""
    model = trussfe.Model()
    model.add_section("s", b=50, h=100, material="C24")
    for i in range(count + 1):
        model.add_node(i, 2000 * i, 0)
        model.add_support(i, "roller" if i else "pinned")
        if i:
            model.add_member(f"m{i}", i - 1, i, "s")
    model.add_node_load(count, fx=force)
    if loads:
        model.add_line_load("m1", **loads)
    return model


def lognormal(cov):
    return {"distribution": "lognormal", "cov": cov, "mean": 1}


def test_a_lognormal_strength_against_a_lognormal_load():
    found = simulate(
        bars(14.5 * AREA / 2), 400_000, strength=lognormal(0.2), loads={"load": lognormal(0.3)}, correlation=0
    )
    resistance, load = math.log1p(0.2**2), math.log1p(0.3**2)
    spread = math.sqrt(resistance + load)
    index = (math.log(2) + (load - resistance) / 2) / spread
    assert found.index_interval[0] < index < found.index_interval[1] < index + 0.02
    assert found.probability_interval[0] < stats.norm.sf(index) < found.probability_interval[1]
    assert found.distributions["load_factor"].quantile(0.05) == pytest.approx(math.exp((index - 1.6449) * spread), 5e-3)
    shares = {"load.load": load**0.5 / spread, "strength.m1": -(resistance**0.5) / spread, "E.m1": 0}
    assert found.importance == pytest.approx(shares, abs=0.005)
    assert list(found.importance) == list(shares)


def test_a_chain_of_weibull_links_from_scipy():
    found = simulate(bars(0.5 * 14.5 * AREA, 3), 200_000, strength=stats.weibull_min(5), correlation=0.9)
    assert found.probability == pytest.approx(-math.expm1(-3 * 0.5**5), rel=0.02)
    assert found.weakest == pytest.approx(dict.fromkeys(("m1", "m2", "m3"), 1 / 3), abs=0.005)
    assert sum(found.failed_at.values()) == found.failures


@pytest.mark.parametrize("kind", ["normal", "lognormal", "weibull", "gumbel"])
def test_each_distribution_has_its_mean_variation_and_fractile(kind):
    def moments(**keys):
        own = {"load": {"distribution": kind, "cov": 0.15} | keys}
        return simulate(bars(0, q=-2.0), 100_000, loads=own).distributions

    by_mean, by_fractile = moments(mean=1.2), moments(fractile=0.98)
    assert (by_mean["moment.m1"].mean, by_mean["moment.m1"].deviation) == pytest.approx((1.2e6, 0.18e6), rel=0.01)
    assert by_fractile["moment.m1"].quantile(0.98) == pytest.approx(1e6, rel=0.01)
    assert (by_mean["k_mom.m1.max"].min, by_mean["k_mom.m1.max"].max) == pytest.approx((0.125, 0.125))


def test_e_and_strength_correlate():
    found = simulate(bars(1e4), 100_000, correlation=0.6)
    assert found.importance == pytest.approx({"strength.m1": -1, "E.m1": -0.6}, abs=0.01)


def test_no_failure_gives_a_bound():
    found = simulate(bars(100), 1000)
    assert (found.failures, found.probability, found.index) == (0, None, None)
    assert found.probability_interval == pytest.approx((0, 1 - 0.05**0.001))
    assert found.index_interval == pytest.approx((2.749, math.inf), abs=1e-3)


def test_without_scatter_a_truss_gives_its_own_results():
    source = trussfe.WTruss()
    found = simulate(source, 100, E=1, slip=1, loads={"load": {"cov": 1e-4}})
    assert found.failures is None
    assert found.distributions["k_mom.top_2_left.max"].mean == pytest.approx(0.083906, abs=1e-5)
    assert simulate(source, 5000, E=1).distributions["k_mom.top_2_left.max"].deviation > 1e-3


def test_the_strength_models():
    fixed = {"strength": 1, "buckling": False}
    bent = bars(5 * AREA, q=-10 * MODULUS * 8 / 2000**2)
    linear, poutanen = (
        simulate(bent, 10, strength_model=name, **fixed).distributions["load_factor"].mean
        for name in ("linear", "poutanen")
    )
    assert linear == pytest.approx(1 / (5 / 14.5 + 10 / 24))
    assert poutanen == pytest.approx(1 / Poutanen(14.5, 21).utilisation(5, 10), rel=0.006)
    sheared, blocks = bars(0, q=-35.0), {"median": 7.6, "cov": 0.16}
    found = simulate(sheared, 100_000, strength=100, strength_model="weibull", shear_blocks=blocks)
    expected = WeakestLink.from_shear_blocks(7.6, 0.16).failure_probability(sheared.solve()["load"])
    assert 0.01 < expected < 0.9
    assert found.probability == pytest.approx(expected, rel=0.03)


@pytest.mark.slow
def test_the_seed_alone_decides():
    source = truss(heel_joint={"stiffness": {"rotation": 2e8}})
    expected = simulate(source, 30_001, seed=3, threads=1).to_dict()
    with ThreadPoolExecutor(2) as pool:
        for options in ({"threads": 3, "chunk": 1}, {"executor": pool, "chunk": 17_000}):
            assert simulate(source, 30_001, seed=3, **options).to_dict() == expected
    assert simulate(source, 30_001, seed=4).to_dict()["distributions"] != expected["distributions"]
    assert {name.split(".")[0] for name in expected["importance"]} == {"E", "strength", "slip", "stiffness", "load"}


@pytest.mark.slow
def test_memory_does_not_grow_with_the_samples():
    simulate(bars(1e4), 100)
    tracemalloc.start()
    simulate(bars(1e4), 3_000_000, threads=2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 3e6 * 8 / 2


@pytest.mark.slow
def test_a_frame_that_buckles_counts_as_failed():
    column = bars(-0.95 * math.pi**2 * 11000 * 50 * 100**3 / 12 / 2000**2)
    column.set_analysis(order=2, steps=1)
    with pytest.warns(trussfe.TrussWarning, match="one frame at a time"):
        found = simulate(column, 150, E=stats.uniform(0.8, 0.6), strength=100, buckling=False)
    assert list(found.failed_at) == ["the whole frame"]
    assert found.probability_interval[0] < 0.25 < found.probability_interval[1]
    assert np.isfinite(found.distributions["deflection"].mean)


@pytest.mark.slow
def test_wind_does_not_relieve_the_snow():
    plain, windy = (simulate(truss(roof=roof), 1000) for roof in (ROOF, ROOF | {"wind": "-0.5 kN/m2"}))
    assert windy.distributions["load_factor"].mean == plain.distributions["load_factor"].mean
    assert any("Left out: snow_left, snow_right, wind." in text for text in windy.assumptions)


def test_the_load_factors_lower_tail_when_the_load_can_be_near_zero():
    load = stats.gamma(0.4)
    found = simulate(bars(14.5 * AREA), 200_000, strength=1, loads={"load": load}).distributions["load_factor"]
    assert found.quantile(0.05) == pytest.approx(1 / load.ppf(0.95), rel=0.02)
