import csv
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

import trussfe
from trussfe import WTruss, moment_coefficients
from trussfe.compiler import native, program
from trussfe.solver.batch import runner

with open(Path(__file__).parents[1] / "data" / "w-truss-reference.csv") as file:
    REFERENCE = list(csv.DictReader(file))
RANGES = {
    **{"span": (6000, 12000), "slope": (0.25, 1), "overhang": (0, 900), "support_eccentricity": (0, 500)},
    **{"top_depth": (100, 200), "bottom_depth": (100, 200), "web_depth": (60, 120), "width": (35, 70)},
    **{"e_chord": (7e3, 12e3), "e_web": (6e3, 9e3), "q_top": (1, 3), "q_top_right": (0, 3), "q_bottom": (0.2, 1)},
    **{"x1": (900, 1500), "x2": (1400, 1900), "ridge_eccentricity": (0, 0.3), "connection_eccentricity": (0, 1)},
    **{"node_distance": (0, 90), "q_attic": (0, 2), "attic_left": (0, 900), "attic_right": (0, 900)},
}


def random_trusses(count):
    rng = np.random.default_rng(7)
    return WTruss(
        **{name: rng.uniform(*ends, count) for name, ends in RANGES.items()}, slip=rng.uniform(0, 4, (3, count))
    )


def stacked(k):
    return np.array(list(k.values()))


def from_the_whole_frame(t):
    """Equation 3.1 on the single solver's frame, which has the overhangs, stubs and splice that the batch's lacks."""
    members, half, secant = t.solve()["load"].members, t.span / 2 - t.support_eccentricity, np.hypot(1, t.slope)
    bays = [(["top_1_left"], half - t.x2, t.q_top), (["top_2_left"], t.x2, t.q_top)]
    bays += [(["bottom_3_left"], half - t.x1, t.q_bottom), (["bottom_4_left", "bottom_4_right"], 2 * t.x1, t.q_bottom)]
    found = []
    for names, plan, q in bays:
        first, last = members[names[0]], members[names[-1]]
        start = t.support_eccentricity * secant if names == ["top_1_left"] else 0
        peak = max(members[name].max("M") for name in names)
        peak = peak.value if peak.at >= start else first.at(start).M
        moments = first.at(start + t.node_distance).M, peak, last.at(last.length - t.node_distance).M
        found += [moment / (q * plan**2) for moment in moments]
    return found


@pytest.mark.parametrize("row", REFERENCE, ids=lambda row: f"{row['slope']}-{row['slip']}")
def test_the_reference_coefficients(row):
    """They come from a separate implementation of the same reading of the paper."""
    k = moment_coefficients(WTruss(**{name: row[name] for name in ("slope", "slip", "connection_eccentricity")}))
    assert len(k) == 12
    assert dict(k) == pytest.approx({name: float(row[name]) for name in k}, abs=1e-6)


def test_the_batch_equals_the_single_solver_without_calling_it(monkeypatch):
    trusses = random_trusses(70)
    expected = np.transpose([from_the_whole_frame(trusses[i]) for i in range(70)])
    monkeypatch.setattr("trussfe.solver.analysis.solve", lambda *_: pytest.fail("a truss left the batch kernel"))
    assert stacked(moment_coefficients(trusses)) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("name", ["overhang", "support_eccentricity"])
def test_values_at_and_near_zero(name):
    values = np.array([0, 1e-12, 1e-9, 1e-6, 1e-4, 1e-3, 0.01, 0.5, 1.0])
    trusses = WTruss(**{name: values}, x1=1310, x2=1950)
    k = stacked(moment_coefficients(trusses))
    assert (np.abs(k - k[:, :1]) <= 1e-12 + 3e-3 * values).all()
    assert pytest.approx(np.array([from_the_whole_frame(trusses[i]) for i in range(len(values))]), abs=1e-6) == k.T


def test_k_m_from_the_central_and_the_eccentric_truss():
    central, eccentric = (WTruss(connection_eccentricity=e).solve()["load"].members for e in (0, 1))
    couple = abs(eccentric["bottom_3_left"].end.N - eccentric["bottom_4_left"].start.N) * 125 / 2
    outer = (eccentric["bottom_3_left"].end.M - central["bottom_3_left"].end.M) / couple
    inner = (eccentric["bottom_4_left"].start.M - central["bottom_4_left"].start.M) / couple
    factors = trussfe.methods.eccentricity_factors(WTruss())
    assert (outer, inner) == pytest.approx((-0.63, 0.37), abs=0.01)
    assert (factors["bay3_right"], factors["bay4_left"]) == pytest.approx((outer, inner))


def test_a_coefficient_whose_load_is_zero_is_nan():
    k = stacked(moment_coefficients(WTruss(q_top=[0, 1, 1], q_bottom=[1, 0, 1])))
    assert np.isnan(k).tolist() == [[True, False, False]] * 6 + [[False, True, False]] * 6
    assert np.isnan(moment_coefficients(WTruss(q_bottom=0))["bay4_max"])


def test_broadcasting_and_labels():
    spans = np.array([[7000], [9000]], np.int32)
    k = moment_coefficients(WTruss(span=spans, slope=["1:4", "1:3", "1:2"], slip=np.array(["a", "C"])[:, None, None]))
    one = moment_coefficients(WTruss(span="9 m", slope=0.25, slip="C"))["bay2_max"]
    assert k.shape == (2, 2, 3)
    assert k["bay2_max"][1, 1, 0] == pytest.approx(one)
    assert k.to_xarray()["bay2_max"].sel(span=9000, slope=0.25, slip="C") == pytest.approx(one)
    assert k.to_pandas().query("span == 9000 and slope == 0.25 and slip == 'C'").bay2_max.item() == pytest.approx(one)
    assert moment_coefficients(WTruss(span=np.zeros(0)))["bay1_max"].shape == (0,)


@pytest.mark.parametrize(
    ("name", "bad", "cause"),
    [("span", np.nan, "span: nan"), ("top_depth", -1, "top_depth: -1"), ("x1", 5000, "x1: the K-joint lies outside")],
)
def test_one_bad_truss_is_named(name, bad, cause):
    values = np.full(100_000, np.mean(RANGES[name]))
    values[77_777] = bad
    with pytest.raises(trussfe.InputError, match=f"index 77777, {cause}") as caught:
        moment_coefficients(WTruss(**{name: values}))
    assert caught.value.index == 77_777


def test_machine_code_gives_the_same_bits_as_the_machine(monkeypatch):
    trusses, compiled, compile = random_trusses(5003), [], native.NativeProgram
    monkeypatch.setattr(runner, "_programs", {})
    expected = stacked(moment_coefficients(trusses))
    monkeypatch.setattr(program, "_WORTH_COMPILING", 0)
    monkeypatch.setattr(native, "NativeProgram", lambda *code: compiled.append(compile(*code)) or compiled[-1])
    moment_coefficients(trusses)
    assert compiled
    assert np.array_equal(stacked(moment_coefficients(trusses)), expected)


def test_a_batch_needs_little_memory_beyond_its_outputs():
    slopes, spans = np.linspace(0.25, 0.5, 1000), np.linspace(6e3, 12e3, 1000)[:, None]
    moment_coefficients(WTruss(slope=slopes, span=spans[:2]))
    tracemalloc.start()
    moment_coefficients(WTruss(slope=slopes, span=spans), threads=2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert 96e6 < peak < 116e6
