"""The three bounds on a W-truss, against the frame, on trusses that are drawn here and not by their own search."""

import re
import warnings
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import differential_evolution

import trussfe
from tests.browser import needs_browser, printed_sheets
from trussfe import WTruss
from trussfe.methods import DesignTable, PointLoad, calibrate_table, compare, moment_bounds, simplified, zero_moments
from trussfe.methods.calibration import worst_case
from trussfe.methods.coefficients.w_truss import frame_moments
from trussfe.methods.hand import formula, hand_methods, three_moment
from trussfe.methods.hand.bay_statics import NodeMoments
from trussfe.report.methods import hand_equations
from trussfe.report.methods.hand_methods import page
from trussfe.trusses.w_truss import geometry_of

ROOT = Path(__file__).parents[2]
METHODS = ("table", "formula", "three-moment")
DEFAULT = {
    "span": (8000, 12000),
    "slope": (0.25, 1),
    "top_depth": (53, 69),
    "bottom_depth": (64, 80),
    "overhang": (300, 600),
    "support_eccentricity": (0, 200),
    "e_chord": (7500, 9500),
    "q_top": (1.31, 1.61),
    "q_bottom": (0.3, 0.5),
    "connection_eccentricity": (0, 1),
    "slip": (1, 3.999),
}
WIDE = DEFAULT | {
    "span": (5000, 14000),
    "top_depth": (45, 85),
    "bottom_depth": (50, 90),
    "overhang": (0, 700),
    "width": (35, 50),
    "web_depth": (70, 100),
    "e_chord": (7500, 12000),
    "e_web": (7000, 12000),
    "q_top": (1, 2.5),
    "q_bottom": (0.2, 0.6),
    "x2": (0.48, 0.52),
    "ridge_eccentricity": (0, 1 / 6),
    "slip": (0, 3.999),
}
pytestmark = pytest.mark.filterwarnings("error::trussfe.TrussWarning")


def trusses(ranges, shares):
    """The depths' ranges are of span over depth, that of x2 is a share, and that of the slip counts the classes."""
    keys = {name: low + (high - low) * share for (name, (low, high)), share in zip(ranges.items(), shares, strict=True)}
    for depth in ("top_depth", "bottom_depth"):
        keys[depth] = keys["span"] / keys[depth]
    if "x2" in keys:
        keys["x2"] = keys["x2"] * (keys["span"] / 2 - keys["support_eccentricity"])
    keys["slip"] = np.array(["none", "A", "B", "C"])[keys["slip"].astype(int)]
    return WTruss(**keys)


def fresh(ranges, count, at_ends, seed=12):
    rng = np.random.default_rng(seed)
    shares = rng.random((len(ranges), count))
    return trusses(ranges, np.where(rng.random(shares.shape) < at_ends, shares.round(), shares))


def stacked(values):
    return np.array(list(values.values()))


def excess(batch, method, **family):
    low, high = map(stacked, moment_bounds(batch, method, **family))
    frame = stacked(trussfe.moment_coefficients(batch))
    return np.maximum(low - frame, frame - high)


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("ranges", [DEFAULT, WIDE], ids=["default", "wide"])
def test_the_frame_lies_within_the_bounds_on_fresh_trusses_heavy_in_corners(ranges, method):
    assert excess(fresh(ranges, 60_000, at_ends=0.85), method).max() < 0


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
def test_another_optimiser_breaks_no_bound(method):
    found = differential_evolution(
        lambda shares: -excess(trusses(DEFAULT, shares), method).max(axis=0),
        [(0, 1)] * len(DEFAULT),
        popsize=30,
        maxiter=120,
        vectorized=True,
        updating="deferred",
        polish=False,
        seed=3,
    )
    assert 0 < found.fun < 0.002


@pytest.mark.parametrize(("method", "most"), [("table", 1.85), ("formula", 1.20), ("three-moment", 1.02)])
def test_the_median_waste(method, most):
    batch = fresh(DEFAULT, 5000, at_ends=0)
    low, high = map(stacked, moment_bounds(batch, method))
    frame = abs(stacked(trussfe.moment_coefficients(batch)))
    counts = frame >= 0.25 * frame.reshape(4, 3, -1).max(axis=1).repeat(3, axis=0)
    assert 1 < np.median((np.maximum(abs(low), abs(high)) / frame)[counts]) < most


@pytest.mark.parametrize("family", ["default", "wide"])
def test_the_formula_has_at_most_80_numbers(family):
    fit = hand_methods.shipped("formula", family).fit
    assert np.count_nonzero(fit.coefficients) + fit.margins.size <= 80


def test_the_passes_settle_on_the_frames_moments():
    batch = fresh(WIDE, 500, at_ends=0.5)
    frame = frame_moments(batch)
    for place, moment in three_moment.settled_moments(geometry_of(batch))._asdict().items():
        assert moment == pytest.approx(frame[place], abs=1e-2)


def test_the_search_finds_a_narrow_ridge_and_a_corner():
    def heights(points):
        x, y, z = points.T
        return np.array([-abs(x - y) * 5 - (x + y - 0.62) ** 2 + z, x - y + z])

    found = worst_case.greatest(heights, 3, np.random.default_rng(0))
    assert found.values == pytest.approx([1, 2], abs=2e-3)
    assert found.points == pytest.approx(np.array([[0.31, 0.31, 1], [1, 0, 1]]), abs=0.03)


def test_a_table_of_ones_own_holds_between_its_slopes(cli, tmp_path):
    """It is the manual's example."""
    options = ["--span", "7 m,9 m", "--top-depth", "145,170", "--slope", "1:4,1:3,1:2", "--slip", "A"]
    run = cli("table", *options, "--output", tmp_path / "mine.json")
    assert "found none outside the bounds" in " ".join(run.out.split())
    table = DesignTable.load(tmp_path / "mine.json")
    slopes = np.linspace(0.25, 0.5, 41)
    for share in (0, 0.3, 0.5, 1):
        sizes = {"span": np.linspace(7e3, 9e3, 5)[:, None, None], "top_depth": np.linspace(145, 170, 5)[:, None]}
        frame = trussfe.moment_coefficients(WTruss(**sizes, slope=slopes, connection_eccentricity=share))
        for name, (lower, upper) in table.bounds(slopes, "A", share).items():
            assert np.all((lower < frame[name]) & (frame[name] < upper))


def test_a_table_that_was_never_searched_says_so(cli):
    path = ROOT / "tests" / "data" / "format-1" / "table.toml"
    assert DesignTable.load(path).search is None
    assert "never searched" in " ".join(cli("table", path).out.split())


def test_a_list_of_trusses_makes_a_family_with_impossible_corners():
    listed = WTruss(span=np.linspace(3000, 12000, 8), top_depth=np.linspace(70, 245, 8), x2=np.linspace(1100, 2000, 8))
    table = calibrate_table(listed, slopes=[0.5], slips="A", samples=20)
    frame = trussfe.moment_coefficients(listed.replace(slope=0.5))
    for name, (lower, upper) in table.bounds(0.5).items():
        assert np.all((lower < frame[name]) & (frame[name] < upper))


@pytest.mark.parametrize("method", METHODS)
def test_one_truss_gives_numbers_and_a_grid_its_shape(method):
    low, high = moment_bounds(WTruss(x2=1950), method=method)
    frame = trussfe.moment_coefficients(WTruss(x2=1950))
    assert all(low[name] < frame[name] < high[name] for name in frame)
    grid = WTruss(span=np.array([[6000], [8000]]), top_depth=125, bottom_depth=110, slip=["A", "B", "C"])
    assert moment_bounds(grid, method).low["bay4_max"].shape == (2, 3)
    assert excess(grid, method).max() < 0


@pytest.mark.parametrize("method", METHODS[1:])
def test_moments_beside_the_nodes_follow_by_statics(method):
    assert excess(fresh(DEFAULT, 2000, at_ends=0.8).replace(node_distance=50), method).max() < 0


@pytest.mark.parametrize("method", METHODS)
def test_nothing_is_bounded_in_silence_outside_the_families(method):
    with pytest.warns(trussfe.TrussWarning, match="1 of the trusses .*support_eccentricity is 400"):
        moment_bounds(WTruss(support_eccentricity=[100, 400]), method)
    with pytest.warns(trussfe.TrussWarning, match="outside the default family"):
        moment_bounds(WTruss(width=45), method, family="default")
    for keys in ({"q_attic": 1.0}, {"q_top_right": 1.0}, {"q_bottom": 0.0}):
        with pytest.raises(trussfe.InputError):
            moment_bounds(WTruss(**keys), method)
    with warnings.catch_warnings(), pytest.raises((trussfe.InputError, trussfe.TrussWarning), match="slip"):
        moment_bounds(WTruss(slip="D"), method)


@pytest.mark.parametrize("method", METHODS[1:])
def test_simplified_and_compare_offer_the_methods_as_this_projects(method):
    truss = WTruss(q_attic=1.05, slip="B", connection_eccentricity=1)
    found = simplified(truss, method=method)
    frame = frame_moments(truss)
    assert all(lower < frame[place] < upper for place, (lower, upper) in found.bounds.items())
    assert "not Riberholt's" in found.notes[0]
    assert compare(truss).own_bounds[method] == found.bounds
    assert simplified(truss, method=method, loads=[PointLoad("top", 900, 1000)]).bounds != found.bounds
    with pytest.warns(trussfe.TrussWarning, match="span is 16000"):
        simplified(WTruss(span=16000, top_depth=250, bottom_depth=200), method=method)


def calculate(equations, values):
    """Works printed equations as a reader would. They are this project's own text."""
    for equation in equations:
        name, text = equation.replace("−", "-").replace("²", "**2").replace("³", "**3").replace("^", "**").split(" = ")
        values[name] = eval(re.sub(r"(?<=[\w)]) (?=[\w(])", " * ", text), {}, values)


@pytest.mark.parametrize("method", METHODS[1:])
def test_the_printed_page_alone_gives_the_bounds(method):
    truss = WTruss(slope=0.3, slip="B", connection_eccentricity=0.7, support_eccentricity=150, span=8400, top_depth=140)
    values = {"L": 8400, "t": 0.3, "o": 500, "D": 150, "x_1": 1350, "x_2": 2025, "q": 1.61, "p": 0.4, "w": 50, "e": 0.7}
    values |= {"h_t": 140, "h_b": 125, "h_d": 75, "E": 8400, "E_d": 7200, "ρ": 1 / 6, "g_H": 2, "g_S": 1.5, "g_R": 1.5}
    printed = page(hand_methods.shipped(method, "default"))
    numbers = {row[0]: np.array([float(cell or 0) for cell in row[1:]]) for row in printed.closing[1].rows}
    mu, lam = numbers.pop("μ"), numbers.pop("λ")
    if method == "formula":
        calculate([equation for step in printed.steps for equation in step.equations], values)
        calculate([f"term_{i} = {letters}" for i, letters in enumerate(numbers)], values)
        moments = sum(factors * values[f"term_{i}"] for i, factors in enumerate(numbers.values()))
        assert numbers.keys() <= formula.terms(geometry_of(truss)).keys()
    else:
        calculate(hand_equations.THREE_MOMENT_CONSTANTS.equations, values)
        values |= dict.fromkeys(["M_H", "M_T", "M_K", "M_R", "C_T", "C_K", "θ_T", "θ_R", "θ_K"], 0)
        passes = []
        for _ in range(2):
            calculate([equation for step in printed.steps[1:] for equation in step.equations], values)
            passes.append(np.array([values[place] for place in NodeMoments._fields]))
        moments = passes[1]
        values["Δ"] = abs(passes[1] - passes[0]).max()
    W = np.array([1.61 * 2025**2] * 4 + [0.4 * 2700**2] * 3)
    margin = mu * W + lam * values["Δ"]
    low, high = moment_bounds(truss, method)
    assert [low[place] for place in NodeMoments._fields] == pytest.approx((moments - margin) / W)
    assert [high[place] for place in NodeMoments._fields] == pytest.approx((moments + margin) / W)


@pytest.mark.parametrize("method", METHODS[1:])
def test_the_manuals_worked_example_is_what_the_command_prints(cli, method):
    manual = " ".join((ROOT / "docs" / "hand-methods.md").read_text("utf-8").split())
    steps = cli("method", method, "--worked").out.split("Moments in kNm")[0]
    assert " ".join(steps.split()) in manual


@pytest.mark.slow
@needs_browser
@pytest.mark.parametrize("method", METHODS[1:])
def test_a_method_prints_on_one_page(cli, tmp_path, method):
    assert cli("method", method, "--family", "wide", "--page", tmp_path / "page.html").status == 0
    assert printed_sheets(tmp_path / "page.html") == [pytest.approx([595, 842], abs=1.5)]


def test_the_moment_is_zero_at_the_places_of_zero_moment(cli):
    members = WTruss().solve()["load"].members
    places = zero_moments(WTruss(node_distance=50))
    secant = np.hypot(1, 1 / 3)
    along = {
        "bay1_second": ("top_1_left", places["bay1_second"] * secant),
        "bay2_first": ("top_2_left", (places["bay2_first"] - 2035) * secant),
        "bay3_first": ("bottom_3_left", places["bay3_first"] - 70),
        "bay4_first": ("bottom_4_left", places["bay4_first"] - 2690),
    }
    for member, x in along.values():
        assert pytest.approx(0, abs=1) == members[member].at(x).M
    assert places["bay4_first"] + places["bay4_second"] == pytest.approx(8000)
    assert cli("calibrate", "--zeros", "--json").json["rows"][0]["bay2_first"] == pytest.approx(places["bay2_first"])
