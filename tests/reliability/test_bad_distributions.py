"""No sample survives for want of a number."""

import math

import numpy as np
import pytest
from scipy import stats

import trussfe
from trussfe.reliability import simulate
from trussfe.solver.batch import runner


@pytest.fixture
def truss(cli, tmp_path):
    assert cli("new", tmp_path / "truss.toml").status == 0
    return trussfe.load(tmp_path / "truss.toml")


BAD = {
    "no scale": stats.norm(4, 0),
    "negative scale": stats.gumbel_r(1, -0.1),
    "NaN mean": stats.norm(math.nan, 1),
    "infinite mean": stats.norm(math.inf, 1),
    "infinite scale": stats.norm(1, math.inf),
    "no shape": stats.lognorm(0),
    "overflow": stats.lognorm(500),
    "no width": stats.uniform(1, 0),
    "discrete": stats.poisson(-2),
    "arrays": stats.norm([1, 2, 3, 4, 5], 0.1),
    "array of one": stats.norm(loc=[1], scale=0.1),
}


@pytest.mark.parametrize("name", BAD)
def test_a_bad_distribution_is_refused_by_its_place(truss, name):
    with pytest.raises(trussfe.InputError, match="simulation, loads, snow: "):
        simulate(truss, 100, loads={"snow": BAD[name]})
    for key in ("E", "strength", "slip", "stiffness"):
        with pytest.raises(trussfe.InputError, match=f"simulation, {key}: "):
            simulate(truss, 100, **{key: BAD[name]})


@pytest.mark.parametrize("key", ["E", "strength"])
@pytest.mark.parametrize("factor", [0, stats.norm(-1, 0.1)])
def test_timber_needs_stiffness_and_strength(truss, key, factor):
    with pytest.raises(trussfe.InputError, match=f"simulation, {key}: .*above zero"):
        simulate(truss, 100, **{key: factor})


def test_a_bad_draw_is_refused(truss):
    class Holed(stats.rv_continuous):
        def _ppf(self, p):
            return np.where((p > 0.6) & (p < 0.7), np.nan, p)

    with pytest.raises(trussfe.InputError, match=r"loads, snow: sample \d+ draws a factor of nan"):
        simulate(truss, 100, loads={"snow": Holed(a=0, b=1)()})
    with pytest.raises(trussfe.InputError, match=r"simulation, E, .* draws a factor of -"):
        simulate(truss, 100, E=stats.norm(1, 1))


def spoil(monkeypatch, change):
    solve = runner.solve_chunk
    monkeypatch.setattr(runner, "solve_chunk", lambda *given, **keys: change(solve(*given, **keys)))


def test_a_utilisation_that_is_no_number_is_refused(truss, monkeypatch):
    spoil(monkeypatch, lambda out: out[-2, 7:8].fill(math.nan))
    with pytest.raises(trussfe.InputError, match="in sample 7 the utilisation"):
        simulate(truss, 100)


def test_a_piece_with_no_strength_fails_even_if_it_carries_nothing(truss, monkeypatch):
    spoil(monkeypatch, lambda out: out.fill(0.0))
    found = simulate(truss, 4000, strength=stats.uniform(-0.1, 1))
    pieces = sum(name.startswith("strength.") for name in found.importance)
    assert found.probability == pytest.approx(1 - 0.9**pieces, abs=0.03)


def test_a_discrete_distribution_is_drawn_from(truss):
    factors = (0.0, stats.bernoulli(0.5), 1.0)
    never, half, always = (simulate(truss, 4000, loads={"snow": f}).distributions["deflection"].mean for f in factors)
    assert half - never == pytest.approx((always - never) / 2, rel=0.1)
