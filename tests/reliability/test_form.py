"""FORM with importance sampling, against closed forms, integrals and plain sampling."""

import json
import math
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy import integrate, optimize, stats

import trussfe
from tests.frames import ROOF, truss
from tests.reliability.test_simulation import AREA, bars, lognormal
from trussfe.reliability import WeakestLink, margins, random_variables, search, simulate

pytestmark = pytest.mark.filterwarnings("error::trussfe.TrussWarning")
form = partial(simulate, method="form")
CAPACITY = 14.5 * AREA
RESISTANCE, LOAD = math.log1p(0.2**2), math.log1p(0.3**2)
SPREAD = math.sqrt(RESISTANCE + LOAD)
LOGNORMALS = {"strength": lognormal(0.2), "loads": {"load": lognormal(0.3)}}
SNOWY = truss(slip="A", roof=ROOF | {"snow": "8 kN/m2"})


def force_for(index):
    """On a bar with the `LOGNORMALS`."""
    return CAPACITY * math.exp((LOAD - RESISTANCE) / 2 - index * SPREAD)


def agrees(found, probability):
    """Within 3.5 standard errors, which are themselves small."""
    return found.cov < 0.02 and abs(found.probability / probability - 1) < 3.5 * found.cov


@pytest.mark.parametrize("correlation", [0, 0.7, -1])
@pytest.mark.parametrize("index", [-1, 2, 4.7, 9])
def test_a_lognormal_strength_against_a_lognormal_load(index, correlation):
    found = form(bars(force_for(index)), 50_000, correlation=correlation, **LOGNORMALS)
    (point,) = found.design_points
    assert (point.member, point.converged, point.index) == ("m1", True, pytest.approx(index, abs=1e-9))
    shares = {"load.load": LOAD**0.5 / SPREAD, "strength.m1": -(RESISTANCE**0.5) / SPREAD, "E.m1": 0}
    assert point.importance == pytest.approx(shares, abs=1e-9)
    assert found.importance == pytest.approx(shares, abs=1e-9)
    assert point.values["strength.m1"] * 14.5 / 24 * AREA == pytest.approx(
        point.factors["load.load"] * force_for(index)
    )
    assert point.values["E.m1"] == pytest.approx(11000 * point.factors["E.m1"])
    assert point.scores["E.m1"] == pytest.approx(correlation * index * shares["strength.m1"], abs=1e-9)
    assert agrees(found, stats.norm.sf(index))
    assert found.first_order_index == pytest.approx(found.index)


@pytest.mark.slow
def test_the_interval_holds_the_truth_as_often_as_it_says():
    runs = [form(bars(force_for(4.7)), 2000, seed=seed, **LOGNORMALS) for seed in range(100)]
    assert 88 <= sum(run.index_interval[0] < 4.7 < run.index_interval[1] for run in runs) <= 99
    scatter = np.std([run.probability for run in runs]) / stats.norm.sf(4.7)
    assert scatter == pytest.approx(runs[0].cov, rel=0.2)


def test_equal_links_under_one_load_are_all_found():
    def failing(u):
        one = stats.norm.cdf((u * LOAD**0.5 - 4.7 * SPREAD) / RESISTANCE**0.5)
        return stats.norm.pdf(u) * (1 - (1 - one) ** 4)

    found = form(bars(force_for(4.7), 4), **LOGNORMALS)
    assert [point.member for point in found.design_points] == ["m1", "m2", "m3", "m4"]
    assert [point.index for point in found.design_points] == pytest.approx([4.7] * 4)
    assert agrees(found, integrate.quad(failing, 0, 9, epsabs=0)[0])
    assert found.failure_shares == pytest.approx(dict.fromkeys(("m1", "m2", "m3", "m4"), 0.25), abs=0.01)


def test_a_chain_of_weibull_links_from_scipy():
    found = form(bars(0.06 * CAPACITY, 3), strength=stats.weibull_min(5))
    assert agrees(found, -math.expm1(-3 * 0.06**5))


@pytest.mark.parametrize("share", [0.2, 0.05])
def test_a_curved_limit_against_an_integral_and_a_minimiser(share):
    load, strength = stats.gumbel_r(0.5, 0.15), stats.weibull_min(30)
    found = form(bars(share * CAPACITY), strength=strength, loads={"load": load})
    assert agrees(found, integrate.quad(lambda r: strength.pdf(r) * load.sf(r / share), 0, 1.3, epsabs=0, limit=200)[0])

    def distance(r):
        return math.hypot(stats.norm.ppf(strength.cdf(r)), stats.norm.isf(load.sf(r / share)))

    nearest = optimize.minimize_scalar(distance, bounds=(0.01, 1), options={"xatol": 1e-9})
    assert found.design_points[0].index == pytest.approx(nearest.fun, abs=1e-5)


def test_a_load_that_fails_a_member_in_either_sense():
    """The median frame is in tension, so no search from it can find the failure in compression."""
    load = stats.norm(0.01, 0.2)
    found = form(bars(1.5 * CAPACITY), strength=1, buckling=False, loads={"load": load})
    tension, compression = load.sf(1 / 1.5), load.cdf(-21 / 14.5 / 1.5)
    assert [point.mode.split(",")[0] for point in found.design_points] == ["tension", "compression"]
    assert [point.index for point in found.design_points] == pytest.approx(stats.norm.isf([tension, compression]))
    assert agrees(found, tension + compression)


def test_one_mode_with_two_design_points():
    """Shear has no sense. Short of its strength in bending, the beam fails in shear under a load either way."""
    blocks = {"median": 7.6, "cov": 0.16}
    beam, load = bars(0, q=-5.0), stats.norm(0.01, 1)
    found = form(beam, strength=100, strength_model="weibull", shear_blocks=blocks, loads={"load": load})
    link = WeakestLink.from_shear_blocks(7.6, 0.16)
    risk = -math.log1p(-link.failure_probability(beam.solve()["load"]))
    expected = integrate.quad(lambda q: load.pdf(q) * -math.expm1(-risk * abs(q) ** link.shape), -9, 9, epsabs=0)[0]
    assert [point.mode for point in found.design_points] == ["shear", "shear"]
    assert agrees(found, expected)


def test_an_unloaded_piece_that_draws_no_strength():
    found = form(bars(1e-12, 2), strength={"distribution": "normal", "cov": 0.2, "mean": 1})
    assert agrees(found, 2 * stats.norm.sf(5))


@pytest.mark.slow
@pytest.mark.parametrize("strength_model", ["linear", "poutanen"])
def test_a_truss_against_plain_sampling(strength_model):
    source = SNOWY.replace(roof={"snow": "11 kN/m2"}) if strength_model == "poutanen" else SNOWY
    found = form(source, 30_000, strength_model=strength_model)
    plain = simulate(source, 200_000, strength_model=strength_model)
    assert plain.failures > 400
    assert abs(found.probability / plain.probability - 1) < 3 * math.hypot(found.cov, plain.cov)
    first, mirrored = found.design_points[:2]
    assert (first.member, mirrored.member, first.index) == ("top_1", "top_4", pytest.approx(mirrored.index))
    assert found.probability > 1.5 * stats.norm.sf(first.index)
    for member, count in plain.failed_at.items():
        assert found.failure_shares[member] == pytest.approx(count / plain.failures, abs=0.07)


def test_the_derivatives_are_exact_and_differences_stand_in_where_there_are_none(monkeypatch):
    exact = form(SNOWY, 1000).design_points[0]
    monkeypatch.setattr(margins, "_STEP", math.nan)
    assert form(SNOWY, 1000).design_points[0].index == pytest.approx(exact.index)
    monkeypatch.undo()
    monkeypatch.setattr(random_variables.NormalSpace, "slopes", lambda *_: math.nan)
    assert form(SNOWY, 1000).design_points[0].importance == pytest.approx(exact.importance, abs=1e-3)


def test_the_seed_alone_decides():
    expected = form(SNOWY, 20_001, seed=3, threads=1).to_dict()
    with ThreadPoolExecutor(2) as pool:
        for options in ({"threads": 3, "chunk": 1}, {"executor": pool}):
            assert form(SNOWY, 20_001, seed=3, **options).to_dict() == expected
    other = form(SNOWY, 20_001, seed=4).to_dict()
    assert other["probability"] != expected["probability"]
    assert other["design_points"] == expected["design_points"]


def test_too_few_samples_warn():
    with pytest.warns(trussfe.TrussWarning, match="effective failures"):
        found = form(bars(force_for(4.7)), 100, **LOGNORMALS)
    assert "In doubt" in found._repr_html_()


def test_a_missed_mode_warns_and_is_still_counted(monkeypatch):
    complete = search.design_points
    monkeypatch.setattr(search, "design_points", lambda margins: complete(margins)[:1])
    with pytest.warns(trussfe.TrussWarning, match="far from every design point"):
        found = form(bars(0.7 * CAPACITY, 2), 200_000, strength=stats.lognorm(0.2))
    assert agrees(found, 1 - stats.lognorm(0.2).sf(0.7) ** 2)


def test_a_search_that_does_not_converge_warns(monkeypatch):
    monkeypatch.setattr(search, "_CONVERGED", 0.0)
    with pytest.warns(trussfe.TrussWarning, match='did not converge for "m1"'):
        found = form(bars(force_for(4.7)), **LOGNORMALS)
    assert agrees(found, stats.norm.sf(4.7))


def test_a_frame_that_cannot_fail_gives_a_bound():
    with pytest.warns(trussfe.TrussWarning, match="no design point"):
        found = form(bars(0.5 * CAPACITY), 1000, strength=stats.uniform(0.8, 0.4))
    assert (found.design_points, found.probability, found.cov, found.first_order_index) == ((), None, None, None)
    assert found.probability_interval == pytest.approx((0, 1 - 0.05**0.001))


def test_what_is_refused():
    column = bars(-1e4)
    column.set_analysis(order=2)
    with pytest.raises(trussfe.InputError, match="linear frame"):
        form(column)
    with pytest.raises(trussfe.InputError, match="no member has a strength class"):
        form(trussfe.WTruss())
    with pytest.raises(trussfe.InputError, match=r"continuous distributions; give one for load\.load"):
        form(bars(1e4), loads={"load": stats.poisson(2)})
    with pytest.raises(trussfe.InputError, match="no distributions"):
        trussfe.plot.simulation(form(bars(force_for(3)), 5000, **LOGNORMALS), "load_factor")


def test_the_file_and_the_command_choose_the_method(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    model = bars(force_for(4.7))
    model.set_simulation(method="form", **LOGNORMALS)
    model.save("bar.toml")
    data = json.loads(cli("simulate", "bar.toml", "--json").out)
    assert (data["method"], data["index"]) == ("form", pytest.approx(4.7, abs=0.01))
    assert data["design_points"][0]["index"] == pytest.approx(4.7)
    assert not data.keys() & {"distributions", "weakest", "failed_at"}
    assert "4.700" in cli("simulate", "bar.toml", "--plot", "bars.svg").out
    assert ElementTree.parse(Path("bars.svg")).findall(".//{*}path")
    assert "--method form" in " ".join(cli("simulate", "bar.toml", "--method", "sampling", "-n", "1000").out.split())
    assert 'did you mean "form"' in cli("simulate", "bar.toml", "--method", "from").err
