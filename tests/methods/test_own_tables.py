"""Tables and formulas for any truss. Their safety is tried by means that share nothing with their own search."""

import csv
import json
from itertools import product

import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator
from scipy.optimize import differential_evolution

import trussfe
from trussfe import InputError, Truss
from trussfe.methods import BayFormula, BayTable, DesignTable, TrussFamily, bay_zeros, explain_spread
from trussfe.methods.calibration.terms import Term

pytestmark = pytest.mark.slow

ROOF = {"dead": "0.6 kN/m2", "ceiling": "0.3 kN/m2", "snow": "1.5 kN/m2"}
SIZES = {"width": 45, "top_depth": 145, "bottom_depth": 120, "web_depth": 95, "timber": "C24", "spacing": 600}
KING = Truss(type="king-post", span=6000, pitch=25, overhang=400, support_eccentricity=70, roof=ROOF, **SIZES)
RANGES = {"pitch": (15.0, 45.0), "span": (5000.0, 7000.0), "support_eccentricity": (20.0, 200.0)}
FAMILY = TrussFamily(KING, RANGES | {"pitch": [15, 25, 45], "slip": ["A", "C"]})
TERMS = ["support_eccentricity * span / l^2", "EI / (q * l^4 * slope)", "1 / slope", "2 / tan(pitch)"]


@pytest.fixture(scope="module")
def table():
    return BayTable.calibrate(FAMILY, ["pitch"])


@pytest.fixture(scope="module")
def formula():
    return BayFormula.fit(TrussFamily(KING, RANGES), TERMS)


def at_shares(ranges, shares):
    return {key: np.interp(own, [0, 1], ends) for (key, ends), own in zip(ranges.items(), shares, strict=True)}


def fresh(ranges, count):
    """Most values are at an end of their range, or near it."""
    rng = np.random.default_rng(7)
    return at_shares(ranges, 1.1 * rng.beta(0.3, 0.3, (len(ranges), count)) - 0.05)


def outside_rows(rows, truss, vary):
    """How far each truss lies outside rows that are keyed on pitch."""
    pitches = [row["pitch"] for row in rows]
    found = []
    for place, k in trussfe.bay_coefficients(truss, vary).items():
        low, high = (np.interp(vary["pitch"], pitches, [row[side][place] for row in rows]) for side in ("low", "high"))
        found += [low - k, k - high]
    return np.max(found, axis=0)


@pytest.mark.parametrize("slip", ["A", "C"])
def test_a_table_holds_fresh_trusses_at_and_between_its_cells(table, slip):
    assert outside_rows(table.to_dict()["rows"], KING.replace(slip=slip), fresh(RANGES, 20_000)).max() < 0


def test_differential_evolution_cannot_break_a_table(table):
    """Each bound has a climb of its own, as the nearest bound would otherwise hide the others' peaks."""
    rows = table.rows
    truss = KING.replace(slip="C")

    def reserve(shares, place, sign):
        """They run past each end of a range, so that the family's faces and edges are easily reached."""
        vary = at_shares(RANGES, shares)
        cells = [(row.high if sign > 0 else row.low)[place] for row in rows]
        bound = np.interp(vary["pitch"], [row.keys["pitch"] for row in rows], cells)
        return sign * (bound - trussfe.bay_coefficients(truss, vary)[place])

    settings = {"vectorized": True, "updating": "deferred", "polish": False, "popsize": 60, "maxiter": 15, "seed": 1}
    for place, sign in product(["top_1_left", "top_1_max", "bottom_1_left", "bottom_1_max", "bottom_1_right"], [-1, 1]):
        assert differential_evolution(reserve, [(-0.5, 1.5)] * len(RANGES), (place, sign), **settings).fun > 0


def test_a_table_is_widened_where_the_frame_bulges_between_its_cells():
    """Both keys have cells, so that the cells have no width of their own to hide the bulge in."""
    ranges = {"pitch": (15.0, 55.0), "span": (5000.0, 8000.0)}
    rows = BayTable.calibrate(TrussFamily(KING, ranges | {"pitch": [15, 25, 55]}), ["pitch", "span"]).rows
    vary = fresh(ranges, 5000)
    for place, k in trussfe.bay_coefficients(KING, vary).items():
        cells = np.reshape([(row.low[place], row.high[place]) for row in rows], (3, 2, 2))
        low, high = RegularGridInterpolator(([15, 25, 55], ranges["span"]), cells)((vary["pitch"], vary["span"])).T
        assert max((low - k).max(), (k - high).max()) < 1e-9


def test_a_table_that_needs_no_interpolation_is_tight_and_holds_a_peak_inside_a_range():
    """The snow falls away above 30 degrees, which puts a kink in the middle of the range."""
    pitches = np.linspace(20, 58, 3001)
    (row,) = BayTable.calibrate(TrussFamily(KING, {"pitch": [20, 58]})).rows
    k = trussfe.bay_coefficients(KING, {"pitch": pitches})
    assert any(own.max() > max(own[0], own[-1]) + 1e-3 or own.min() < min(own[0], own[-1]) - 1e-3 for own in k.values())
    for place, own in k.items():
        slack = 0.006 * np.ptp(own) + 2e-4
        assert own.min() - slack < row.low[place] < own.min()
        assert own.max() < row.high[place] < own.max() + slack


def test_a_formula_holds_fresh_trusses_when_it_is_worked_from_its_printed_factors(formula):
    vary = fresh(RANGES, 20_000)
    k = trussfe.bay_coefficients(KING, vary)
    slope = np.tan(np.radians(vary["pitch"]))
    length = vary["span"] / 2 - vary["support_eccentricity"]
    snow = 0.9 * 0.8 * np.clip((60 - vary["pitch"]) / 30, 0, 1)
    loads = {"top": 0.36 * np.hypot(1, slope) + snow, "bottom": 0.18}
    (row,) = formula.rows
    assert list(row.factors) == list(k)
    for place, (c0, c1, c2, c3, c4) in row.factors.items():
        chord = place.partition("_")[0]
        EI = 11_000 * 45 * SIZES[f"{chord}_depth"] ** 3 / 12
        middle = c0 + c1 * vary["support_eccentricity"] * vary["span"] / length**2
        middle += c2 * EI / (loads[chord] * length**4 * slope) + c3 / slope
        assert c4 == 0, "it repeats the term before it"
        assert np.abs(k[place] - middle).max() < row.margin[place]


def test_a_formula_is_keyed_on_one_word_and_holds_for_all_of_another():
    spans = np.linspace(5000, 7000, 41)
    family = TrussFamily(KING, {"span": [5000, 7000], "slip": ["A", "B"], "timber": ["C16", "C24", "C30"]})
    found = BayFormula.fit(family, ["EI / (q * l^4)"], by=["slip"])
    for slip, timber, span in zip("ABABAB", ["C16", "C24", "C30"] * 2, spans[::8], strict=True):
        truss = KING.replace(slip=slip, timber=timber, span=span)
        k = trussfe.bay_coefficients(truss)
        assert all(low < k[place] < high for place, (low, high) in found.bounds(truss).items())
    assert found.rows[0].factors != found.rows[1].factors


def test_the_worst_case_is_a_real_truss_and_the_baseline_wastes_more(table, formula):
    for found in (table, formula):
        worst = dict(found.evidence.search.worst)
        place, side = worst.pop("place"), worst.pop("bound")
        truss = KING.replace(**worst)
        bound = found.bounds(truss)[place][side == "high"]
        assert abs(bound - trussfe.bay_coefficients(truss)[place]) == pytest.approx(
            found.evidence.search.reserve, abs=1e-6
        )
        assert 1 < found.evidence.search.waste["top"].median < found.evidence.baseline["top"].median


def test_the_spread_is_that_which_a_grid_gives():
    ranges = {"span": (5000, 7000), "support_eccentricity": (20, 200)}
    middles = (np.arange(60) + 0.5) / 60
    span, inset = (low + middles * (high - low) for low, high in ranges.values())
    k = trussfe.bay_coefficients(KING, {"span": span[:, None], "support_eccentricity": inset})
    found = explain_spread(TrussFamily(KING, ranges | {"web_depth": (95, 95.1)}))
    for place in ("top_1_left", "bottom_1_right"):
        assert found.shares["span"][place] == pytest.approx(k[place].mean(axis=1).var() / k[place].var(), abs=0.04)
    assert list(found.ranking.items())[-1] == ("web_depth", 0)


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"span": "6.5 m", "slope": "1:2", "slip": [4, 3, 3], "title": "Another"}, None),
        ({"span": 7100}, "span is 7100"),
        ({"slip": "B"}, "slip has none"),
        ({"support_eccentricity": [50, 100]}, "support_eccentricity has none"),
        ({"pitch_right": 30}, "the slope differs"),
        ({"top_depth": 170}, "top_depth differs"),
        ({"members": {"top_1": {"depth": 170}}}, "members differs"),
        ({"type": "fink"}, "type differs"),
        ({"spacing": 900}, "q_top differs"),
        ({"roof": ROOF | {"ceiling": "0.2 kN/m2"}}, "q_bottom differs"),
    ],
)
def test_a_table_says_when_a_truss_is_outside(table, changes, fault):
    truss = KING.replace(**changes)
    if fault is None:
        assert table.outside(truss) == []
        assert table.bounds(truss)["top_1_max"] == pytest.approx(table.at({"pitch": 26.565051})["top_1_max"])
    else:
        with pytest.raises(InputError, match=fault):
            table.bounds(truss)


def test_a_path_with_a_unit_is_found_in_a_truss():
    family = TrussFamily(KING.replace(overhang=[400, 400]), {"roof.snow [kN/m2]": [1, 2], "truss.overhang.0": [0, 600]})
    inside = KING.replace(overhang=[100, 400], roof=ROOF | {"snow": "1200 N/m2"})
    assert family.settings_of(inside) == pytest.approx({"roof.snow [kN/m2]": 1.2, "truss.overhang.0": 100})
    assert family.outside(KING.replace(overhang=100)) == ["overhang differs from the family's"]
    assert "is 2.5" in family.outside(KING.replace(roof=ROOF | {"snow": "2.5 kN/m2"}))[0]


@pytest.mark.parametrize("ending", ["json", "toml"])
def test_both_are_saved_shown_and_printed(table, formula, cli, tmp_path, monkeypatch, ending):
    monkeypatch.chdir(tmp_path)
    KING.save("king.toml")
    KING.replace(span=9000).save("long.toml")
    for found in (table, formula):
        (tmp_path / f"mine.{ending}").unlink(missing_ok=True)
        found.save(f"mine.{ending}")
        assert type(found).load(f"mine.{ending}").to_dict() == found.to_dict()
        shown = cli("table", f"mine.{ending}", "--page", "page.html", "--csv", "rows.csv")
        assert "one envelope" in shown.out and "sizing the bottom chord" in (tmp_path / "page.html").read_text("utf-8")
        assert "<table" in found._repr_html_()
        inside = cli("table", f"mine.{ending}", "--for", "king.toml", "--json").json
        assert inside["high"] == {place: high for place, (_, high) in found.bounds(KING).items()}
        outside = cli("table", f"mine.{ending}", "--for", "long.toml")
        assert outside.status == 2 and "span is 9000" in outside.err


def test_a_damaged_file_is_refused(table):
    data = table.to_dict()
    first, second, third = data["rows"]
    for rows in ([first, second], [second, first, third], [first | {"low": first["high"], "high": first["low"]}]):
        with pytest.raises(InputError, match="again"):
            BayTable.from_dict(data | {"rows": rows})
    with pytest.raises(InputError, match="extrapolate"):
        table.at({"pitch": 46})


def test_the_command_keys_on_counts_whose_trusses_have_different_bays(cli, tmp_path):
    mono = KING.replace(type="mono", title="<b>Shed</b>")
    mono.save(tmp_path / "mono.toml")
    vary = ["--vary", "panels=2..3", "--vary", "support_eccentricity=0,100", "--by", "panels"]
    files = ["--csv", tmp_path / "k.csv", "--page", tmp_path / "k.html"]
    rows = cli("table", tmp_path / "mono.toml", *vary, *files, "--json").json["rows"]
    written = list(csv.DictReader((tmp_path / "k.csv").read_text().splitlines()))
    assert [row["panels"] for row in rows] == [2, 3]
    for row, line in zip(rows, written, strict=True):
        insets = {"support_eccentricity [mm]": [0, 0.5, 1.5, 4, 50, 100]}
        k = trussfe.bay_coefficients(mono.replace(panels=row["panels"]), insets)
        assert list(row["low"]) == list(k)
        assert all(row["low"][place] < own.min() and own.max() < row["high"][place] for place, own in k.items())
        assert float(line["top_1_max_high"]) == row["high"]["top_1_max"]
    assert "&lt;b&gt;Shed" in (tmp_path / "k.html").read_text("utf-8")


def test_the_w_truss_table_is_csv_and_a_page_too(cli, tmp_path):
    table = DesignTable.default()
    (tmp_path / "w.json").write_text(json.dumps(table.to_dict()))
    run = cli("table", tmp_path / "w.json", "--csv", "-", "--page", tmp_path / "w.html")
    *_, last = csv.DictReader(run.out.splitlines())
    bounds = table.bounds(float(last["slope"]), last["slip"], 1)["bay3_left"]
    assert (float(last["bay3_left_low"]), float(last["bay3_left_high"])) == pytest.approx(bounds)
    assert "bay4 right" in (tmp_path / "w.html").read_text("utf-8")


def test_the_command_calibrates_a_named_family_of_w_trusses(cli):
    found = cli("table", "--family", "wide", "--slope", "1:3", "--slip", "A", "--json").json
    assert found["family"]["span"] == [5000, 14_000]
    assert "whole family" in cli("table", "--family", "wide", "--span", "6 m").err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([], "add --vary"),
        (["--by", "span"], "need a truss file and a range"),
        (["--vary", "spam=1,2"], 'did you mean "span"'),
        (["--vary", "span=6,9"], "did you mean 6 m"),
        (["--vary", "span=6000"], "nothing varies"),
        (["--vary", "slip=A..C"], "give a list"),
        (["--vary", "pitch=20,30", "--vary", "slope=0.3,0.4"], "the same thing"),
        (["--vary", "pitch=20,30", "--vary", "pitch=40"], "twice"),
        (["--vary", "pitch=20,30", "--by", "span"], "no varied key"),
        (["--vary", "pitch=20,30", "--span", "6000"], "do not apply"),
        (["--vary", "pitch=20,30", "--page", "k.pdf"], "end it in .html"),
        (["--vary", "q_bottom=0..0.4"], "q_bottom reaches zero"),
        (["--vary", "support_eccentricity=0..3500"], "the truss with support_eccentricity"),
        (["--vary", "pitch=20,30", "--term", "pitch", "--by", "pitch"], 'put "pitch" in a term'),
        (["--vary", "pitch=20,30", "--term", "1 / (pitch - 23.456)^2"], "may be infinite"),
        (["--vary", "pitch=20,30", "--term", "tan(4 * pitch)"], "may be infinite"),
        (["--vary", "pitch=20,30", "--term", "9^9^9^9"], "may be infinite"),
    ],
)
def test_bad_input_is_named(cli, tmp_path, options, message):
    KING.save(tmp_path / "king.toml")
    run = cli("table", tmp_path / "king.toml", *options)
    assert run.status == 2 and message in run.err


@pytest.mark.parametrize(
    "text", ["l.real", "open('x')", "l[0]", "'l'", "l if l else 1", "l < 1", "sqrt(l, l)", "", "x"]
)
def test_a_term_is_only_arithmetic(text):
    with pytest.raises(InputError, match="term"):
        Term(text, ["l"])


def test_a_term_has_the_usual_precedence_and_angles_in_degrees():
    assert Term("-2 * l^2 + max(l, 4) * sin(30) / tan(45)", ["l"])({"l": np.array(3.0)}) == pytest.approx(-16)


@pytest.mark.parametrize(
    "changes",
    [{"type": "fink"}, {"type": "howe"}, {"wedge": 900, "support_eccentricity": 300}, {"roof": {"dead": "1 kN/m2"}}],
    ids=["fink", "howe", "wedge", "no ceiling load"],
)
def test_the_zeros_are_where_the_single_solvers_moment_changes_sign(changes):
    truss = KING.replace(**{"roof": {"dead": "1 kN/m2", "ceiling": "0.3 kN/m2"}} | changes)
    roof = {"ceiling": "0 kN/m2"} | truss.to_dict()["roof"] | {"self_weight": False}
    truss = truss.replace(roof=roof, combinations={"all": {"dead": 1, "ceiling": 1}})
    case = truss.solve()["all"]
    model = case.model
    inset = truss.to_dict()["truss"]["support_eccentricity"]
    zeros = bay_zeros(truss)
    for chord in ("top", "bottom"):
        expected = []
        for name, member in model.members.items():
            if member.role == chord:
                shares = np.linspace(1e-4, 1 - 1e-4, 4000)
                moments = case.members[name].at(shares * model.length(name)).M
                x = np.interp(shares, [0, 1], [model.nodes[member.start][0], model.nodes[member.end][0]])
                expected += [at for at in x[1:][np.diff(np.sign(moments)) != 0] if inset < at < 6000 - inset]
        found = [x for name, x in zeros.items() if name.startswith(chord) and np.isfinite(x)]
        assert found == pytest.approx(sorted(expected), abs=1)
    assert np.isfinite(list(zeros.values())).any()


def test_the_command_gives_the_zeros(cli, examples):
    first = bay_zeros(trussfe.load("truss.toml"))["top_1_zero_1"]
    assert f" {first:.0f}, " in cli("coefficients", "truss.toml").out
    rows = cli("coefficients", "truss.toml", "--vary", "span=7000,8000", "--zeros", "--json").json["rows"]
    assert rows[1]["top_1_zero_1"] == pytest.approx(first)
