import math

import numpy as np
import pytest

import trussfe
from tests.frames import frame
from trussfe import WTruss
from trussfe.methods import DesignTable, PartialLoad, PointLoad, calibrate_table, compare, simplified, studies
from trussfe.methods.coefficients.w_truss import frame_moments


@pytest.mark.parametrize("side", ["left", "right"])
def test_normal_forces_are_those_of_a_pin_jointed_frame(side):
    source = WTruss(x1=1310, x2=1965, q_top_right=0.9, overhang=0)
    nodes = {"a": (0, 0), "t": (2035, 2035 / 3), "r": (4000, 4000 / 3), "u": (5965, 2035 / 3), "b": (8000, 0)}
    nodes |= {"k": (2690, 0), "l": (5310, 0)}
    bars = ["at", "tr", "ru", "ub", "ak", "kl", "lb", "tk", "kr", "ul", "lr"]
    model = frame(nodes, [(*bar, "hinge", "hinge") for bar in bars], {"a": "pinned", "b": "roller"}, E=1e4, I=1e7)
    for bar, q in zip(bars, (1.61, 1.61, 0.9, 0.9, 0.4, 0.4, 0.4), strict=False):
        model.add_line_load(bar, -q, projected=True)
    model.add_point_load("kl", 310, -900)
    with pytest.warns(trussfe.TrussWarning) as said:
        found = simplified(source, loads=[PointLoad("bottom", 900, 3000)], side=side).normal_forces
    assert "overhang" in str(said[0].message)
    members = model.solve()["load"].members
    names = ["at", "tr", "ak", "kl", "tk", "kr"] if side == "left" else ["ub", "ru", "lb", "kl", "ul", "lr"]
    assert list(found.values()) == pytest.approx([members[name].at(members[name].length / 2).N for name in names])


def test_the_swedish_rule_for_point_and_partial_loads():
    plain, bay = simplified(WTruss()).paper_bounds, 2620

    def added(load, name):
        return np.subtract(simplified(WTruss(), loads=[load]).paper_bounds[name], plain[name])

    point, line = PointLoad("bottom", "1 kN", "4 m"), PartialLoad("top", 1.0, 70, 2035)
    assert added(point, "bay4_left") == pytest.approx(-0.8 * 0.075 * 1000 * bay)
    assert added(point, "bay4_max") == pytest.approx((0.25 - 0.8 * 0.075) * 1000 * bay)
    assert added(line, "bay1_right") == pytest.approx(-0.8 * 1965**2 / 16)


def test_equations_4_1_and_4_2():
    central, half, whole = (simplified(WTruss(connection_eccentricity=e), eccentricity="printed") for e in (0, 0.5, 1))
    couple = (central.normal_forces["bay3"] - central.normal_forces["bay4"]) * 125 / 2
    added = {name: whole.paper_bounds[name][1] - central.paper_bounds[name][1] for name in central.moments}
    assert [added[name] / couple for name in ("bay3_max", "bay3_right", "bay4_max")] == pytest.approx(
        [-0.315, -0.63, 0.37]
    )
    assert half.paper_bounds["bay4_max"][1] == pytest.approx(central.moments["bay4_max"] + added["bay4_max"] / 2)


@pytest.mark.parametrize("eccentricity", [0, 0.4, 1])
def test_section_4_1_is_on_the_safe_side_of_the_frame(eccentricity):
    source = WTruss(slope=0.3, slip="B", connection_eccentricity=eccentricity)
    hand, exact = simplified(source), frame_moments(source)
    assert (hand.section, hand.outside) == ("4.1", ())
    assert all(abs(exact[name]) <= abs(moment) for name, moment in hand.moments.items())


def test_section_4_2():
    source = WTruss(support_eccentricity=600, slip="none")
    hand, exact = simplified(source), frame_moments(source)
    assert hand.section == "4.2"
    assert sum(hand.moments.values()) == pytest.approx(exact["bay1_left"] + exact["bay3_left"], rel=0.02)
    stress = -hand.moments["bay3_left"] * 6 / (50 * 125**2)
    expected = hand.normal_forces["bay3"] / 6250 / 6 + stress / (1.4 * 10)
    assert hand.support_utilisation(fm=10, ft0=6, fc0=9, gain=1.4)["bottom"] == pytest.approx(expected)
    with pytest.warns(trussfe.TrussWarning) as said:
        simplified(source.replace(slip="A"), section="4.1")
    assert "support eccentricity below 200 mm" in str(said[0].message)


@pytest.mark.slow
def test_one_command_reproduces_the_default_table(cli, tmp_path):
    assert cli("table", "-o", tmp_path / "table.toml").status == 0
    assert DesignTable.load(tmp_path / "table.toml") == DesignTable.default()


def test_a_table_interpolates_and_refuses_to_extrapolate():
    table = calibrate_table({"span": ("7 m", "9 m")}, slopes=["1:4", "1:2"], slips="B", samples=50)
    corners = trussfe.moment_coefficients(WTruss(span=[7000, 9000], slope=0.25, slip="B"))["bay1_max"]
    lower, upper = table.bounds(0.25, "B")["bay1_max"]
    assert min(corners) - 0.01 < lower < min(corners) < max(corners) < upper < max(corners) + 0.01
    ends = [table.coefficients(slope, "B", e)["bay4_max"] for slope in (0.25, 0.5) for e in (0, 1)]
    assert table.coefficients(0.375, "B", 0.5)["bay4_max"] == pytest.approx(np.mean(ends))
    for arguments in ((0.51, "B"), (0.3, "A"), (0.3, "B", 1.1)):
        with pytest.raises(trussfe.InputError):
            table.coefficients(*arguments)


@pytest.mark.slow
def test_a_table_from_few_trusses_holds_all_within_their_ranges(cli, tmp_path):
    """One of the trusses is far stockier than the rest."""
    rng = np.random.default_rng(3)
    rows = [
        f"{span:.0f};{depth:.1f}".replace(".", ",") for span, depth in rng.uniform((7e3, 120), (11e3, 190), (12, 2))
    ]
    rows[4] = "5000;220"
    (tmp_path / "family.csv").write_text("\n".join(["Span;Top depth", *rows]))
    safety = cli("table", "--trusses", tmp_path / "family.csv", "--slip", "A", "--json").json["safety"]
    worst = safety["worst"]
    truss = WTruss(**{key: worst[key] for key in worst.keys() - {"coefficient", "ratio", "table", "frame"}})
    assert safety["unsafe_share"] == 0
    assert trussfe.moment_coefficients(truss)[worst["coefficient"]] == pytest.approx(worst["frame"], rel=1e-3)
    assert abs(worst["table"] / worst["frame"]) == pytest.approx(safety["ratios"]["0"], rel=1e-3)


def test_equation_3_3_takes_off_the_continuous_beams_moment():
    loaded = WTruss(q_attic=1.05, attic_left=1310, attic_right=1310)
    whole, less = (trussfe.moment_coefficients(loaded, attic_factor=factor) for factor in (None, 0.8))
    assert less["bay4_left"] - whole["bay4_left"] == pytest.approx(0.8 * 0.05 * 1.05 / 0.4)
    assert whole["bay4_max"] - less["bay4_max"] == pytest.approx((0.125 - 0.8 * 0.05) * 1.05 / 0.4)


@pytest.mark.slow
def test_the_studies(cli, tmp_path):
    assert list(studies()) == [*(f"3.{i}" for i in range(3, 15)), "4.1", "4.2"]
    rows = cli("studies", tmp_path, "--figure", "3.4", "--json").json["figures"]["3.4"]["rows"]
    row = next(row for row in rows if (row["panel"], row["slip"]) == ("slope 1:3", "B"))
    assert row["bay2_max"] == pytest.approx(trussfe.moment_coefficients(WTruss(x2=1950, slip="B"))["bay2_max"])
    assert (tmp_path / "figure-3.4.csv").read_text().splitlines()[1].startswith("computed,")
    assert (tmp_path / "figure-3.4.png").read_bytes().startswith(b"\x89PNG")


def test_a_comparison_says_where_a_method_does_not_reach():
    found = compare(WTruss(slope=0.2))
    assert found.moments["riberholt"] == {}
    assert all(map(math.isfinite, found.moments["kallsner"].values()))
    assert all(
        words in " ".join(found.notes) for words in ("does not extrapolate", "starts at a pitch of 14", "joint slip")
    )
