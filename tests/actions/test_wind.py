"""Wind from the site: against desssign, printed figures, statics by hand, and invariants."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

import trussfe
from trussfe import Truss
from trussfe.actions import wind_tables
from trussfe.design import check, size
from trussfe.model import editing

DESSSIGN = json.loads((Path(__file__).parents[1] / "data" / "oracles" / "desssign-wind.json").read_text("utf-8"))
SITE = {"peak_pressure": "1 kN/m2", "ridge_height": "6 m", "length": "30 m", "from_gable": "15 m"}


def truss(site=SITE, **keys):
    """It is 2 m from the next, so that c_pe,10 applies."""
    plain = {"type": "fink", "span": 9000, "pitch": 30, "spacing": 2000, "timber": "C24", "width": 70, "slip": "none"}
    return Truss(**plain | {"top_depth": 220, "bottom_depth": 170, "web_depth": 120} | keys, site=site)


def wind_of(source):
    return editing.derivation_of(source.model()).wind


def totals(source):
    """Each wind case's force to the right and upwards, from the reactions."""
    result = source.solve()
    cases = [case for case in result if case.startswith("wind")]
    return {case: -np.sum([r[:2] for r in result[case].reactions.values()], axis=0) for case in cases}


@pytest.mark.parametrize(
    ("terrain", "printed"), [("0", 1055.5), ("I", 964.7), ("II", 795.8), ("III", 542.7), ("IV", 459.4)]
)
def test_the_peak_pressure(terrain, printed):
    for speed in (25, "25 m/s", "90 km/h"):
        found = wind_of(truss({"wind_speed": speed, "terrain": terrain, "ridge_height": "6 m"}))
        assert found.peak_pressure * 1e6 == pytest.approx(printed, abs=0.06)


@pytest.mark.parametrize("roof", DESSSIGN["roofs"], ids=lambda roof: str(roof["pitch"]))
@pytest.mark.parametrize("from_gable", [0.3, 1.7, 4.9])
def test_the_zones_and_coefficients_against_desssign(roof, from_gable):
    shape = {"pitch": roof["pitch"], "type": "fink" if roof["pitch"] else "parallel-chord"}
    found = wind_of(truss(roof["site"] | {"from_gable": from_gable * 1000}, span=roof["span"], **shape))
    assert found.peak_pressure * 1e6 == pytest.approx(roof["q_p"])
    places = np.linspace(0, roof["span"] / 1000, 200)[1:-1] + 1e-4

    def theirs(zones):
        crossed = [zone for zone in zones if zone[2] <= from_gable <= zone[2] + zone[4]]
        return [next(c for _, left, _, width, _, c in crossed if left <= x <= left + width) for x in places]

    def ours(case):
        return [next(zone.c_pe for zone in case.flow.zones if zone.left <= 1000 * x <= zone.right) for x in places]

    for direction in ("left", "along"):
        own = np.array([ours(case) for case in found.cases if case.flow.direction == direction])
        expected = np.array([theirs(zones) for zones in roof[direction]])
        differences = abs(own[:, None] - expected).max(axis=2)
        assert differences.min(axis=0) == pytest.approx(0, abs=1e-6)
        if roof["pitch"]:  # A flat roof also has the wind from its far gable.
            assert differences.min(axis=1) == pytest.approx(0, abs=1e-6)


def test_the_coefficients_of_small_areas_against_desssign():
    for direction, _, zone, pitch, expected in DESSSIGN["c_pe1"]:
        series = (wind_tables.ACROSS_LOW if direction == "x" else wind_tables.ALONG_DUOPITCH)[zone]
        assert series.at(pitch, 0.5) == pytest.approx(expected)
    assert wind_tables.ACROSS_LOW["F"].at(15, math.sqrt(10)) == pytest.approx((-0.9 - 2) / 2)


def test_a_zero_without_a_partner_is_kept_between_45_and_60_degrees():
    assert wind_tables.ACROSS_LOW["H"].at(55, 20) == wind_tables.ACROSS_HIGH["I"].at(55, 20) == 0
    assert wind_tables.ACROSS_LOW["H"].at(60, 20) == pytest.approx(0.7)
    assert wind_tables.ACROSS_HIGH["H"].at(52.5, 20) == pytest.approx(0.65, abs=1e-4)


def test_a_duopitch_with_overhangs_by_hand():
    """q_p times the spacing is 2 N/mm, e / 10 is 1200, and h / d is 2/3."""
    found = totals(truss(overhang=500))
    windward_wall, leeward_wall = 0.7 + 0.1 * (2 / 3 - 0.25) / 0.75, -0.3 - 0.2 * (2 / 3 - 0.25) / 0.75
    windward = 500 * (-0.5 - windward_wall) + 700 * (-0.5 - 0.2) + 3800 * (-0.2 - 0.2)
    leeward = 1200 * (-0.5 - 0.2) + 3300 * (-0.4 - 0.2) + 500 * (-0.4 - leeward_wall)
    tan = math.tan(math.radians(30))
    assert len(found) == 18
    assert found["wind_left_1"] == pytest.approx([2 * tan * (windward - leeward), -2 * (windward + leeward)])
    assert found["wind_right_1"] == pytest.approx(found["wind_left_1"] * [-1, 1])
    assert found["wind_along_1"] == pytest.approx([0, 2 * (9000 * 0.7 + 1000 * (0.5 - 0.5))], abs=1e-6)


def test_a_monopitch_and_its_end_post_by_hand():
    """The high eave is on the right, 4000 tan 15° up. e is 12 m across the roof, and 4 m along it."""
    tan = math.tan(math.radians(15))
    found = totals(truss(SITE | {"from_gable": 300}, type="mono", span=4000, pitch=15, spacing=3000))
    onto_high_eave = 1200 * (-2.5 - 0.2) + 2800 * (-0.9 - 0.2)
    on_post = 4000 * tan * (0.8 - 0.2)
    assert found["wind_right_1"] == pytest.approx([3 * (tan * onto_high_eave - on_post), -3 * onto_high_eave])
    along = 1000 * (-1.6 + 0.3) + 2000 * (-1.9 + 0.3) + 1000 * (-2.4 + 0.3)
    assert found["wind_along_2"] == pytest.approx([3 * (tan * along - 4000 * tan * (-1.2 + 0.3)), -3 * along])


def test_without_a_position_every_position_is_covered():
    everywhere = np.array(
        list(totals(truss({k: v for k, v in SITE.items() if k != "from_gable"}, overhang=400)).values())
    )
    for from_gable in (0, 900, 1500, 2900, 3100, 6000, 14000, 29500):
        for force in totals(truss(SITE | {"from_gable": from_gable}, overhang=400)).values():
            assert abs(everywhere - force).max(axis=1).min() < 1e-6


def test_a_mirrored_roof_has_the_mirrored_wind():
    one = totals(truss(pitch=20, pitch_right=50, overhang=[600, 100]))
    other = totals(truss(pitch=50, pitch_right=20, overhang=[100, 600]))
    for case, force in one.items():
        mirrored = case.replace("left", "#").replace("right", "left").replace("#", "right")
        assert other[mirrored] == pytest.approx(force * [-1, 1], abs=1e-6)


def as_frame(source, reverse=False):
    """The truss's frame, with its tables in place of its loads."""
    data = source.model().to_dict()
    for table in ("loads", "cases", "generate_combinations"):
        del data[table]
    for member in data["members"][:: 2 if reverse else 1] if reverse else ():
        member["start"], member["end"] = member["end"], member["start"]
        joints = member.pop("start_joint", "rigid"), member.pop("end_joint", "rigid")
        member["end_joint"], member["start_joint"] = joints
    tables = source.to_dict()
    return data | {"roof": tables.get("roof", {}) | {"spacing": tables["truss"]["spacing"]}, "site": tables["site"]}


ROOF = {"dead": "0.5 kN/m2", "ceiling": "0.3 kN/m2", "snow": "1 kN/m2", "attic": "0.5 kN/m2", "tank": "2 kN"}
ROOM = {"floor": "0.2 kN/m2", "partitions": "0.5 kN/m2", "loft": "0.25 kN/m2"}


@pytest.mark.slow
@pytest.mark.parametrize("type", ["fink", "attic", "mono", "scissor"])
def test_a_drawn_truss_gets_the_loads_of_the_standard_one_whichever_way_it_is_drawn(type):
    roof = ROOF | (ROOM if type == "attic" else {}) | {"points": [{"force": 900, "at": 1000, "chord": "top"}]}
    source = truss(type=type, pitch=40 if type == "attic" else 25, overhang=400, spacing=600, roof=roof)
    expected = source.solve()
    frame = trussfe.Model.from_dict(as_frame(source, reverse=True))
    found = frame.solve()
    assert frame.case_kinds == source.model().case_kinds
    for case in frame.cases:
        for node in frame.nodes:
            assert found[case].displacements[node][:2] == pytest.approx(
                expected[case].displacements[node][:2], abs=1e-7
            )


def test_a_rooms_loads_by_hand():
    source = truss(type="attic", pitch=45, spacing=600, room_width=4000, room_height=3500, roof=ROOM)
    result = source.solve()
    for case, force in {"floor": 0.2 * 0.6 * 4000, "partitions": 0.5 * 0.6 * 4000, "loft": 0.25 * 0.6 * 2000}.items():
        assert sum(reaction.y for reaction in result[case].reactions.values()) == pytest.approx(force)


def test_a_frame_keeps_its_tables_so_its_loads_follow_it(tmp_path):
    data = as_frame(truss(spacing=600, roof={"dead": "0.5 kN/m2", "snow": "1 kN/m2"}))
    frame = trussfe.Model.from_dict(data)
    frame.add_point_load("top_1", 500, -1000, case="sign")
    frame.add_case("sign", "permanent")
    frame.save(tmp_path / "frame.toml")
    saved = trussfe.load(tmp_path / "frame.toml")
    assert len(saved.to_dict()["loads"]) == 1
    assert check(saved).utilisation == pytest.approx(check(frame).utilisation)
    swept = trussfe.sweep(saved, {"roof.snow [kN/m2]": [1, 2], "sections.top.h": [220, 110]}, {
        case: f"{case}.reactions.heel_left.y" for case in ("snow", "self_weight")
    })  # fmt: skip
    assert swept["snow"] == pytest.approx([0.8 * 0.6 * 4500, 1.6 * 0.6 * 4500])
    assert swept["self_weight"][1] < 0.9 * swept["self_weight"][0]
    assert size(saved).passed

    frame.add_member("extra", "t1", "t3", "web", role="web")
    with pytest.raises(trussfe.InputError, match="call set_roof"):
        frame.solve()
    frame.set_roof(snow="2 kN/m2")
    assert frame.solve()["snow"].reactions["heel_left"].y == pytest.approx(1.6 * 0.6 * 4500)
    assert any(load.member == "extra" for load in frame.loads)


def test_the_batch_kernel_follows_the_site_and_the_shape():
    site = {"wind_speed": 24, "terrain": "II", "ridge_height": 6000, "length": 20000, "from_gable": 5000}
    source = truss(site, spacing=600, overhang=400)
    rng = np.random.default_rng(4)
    vary = {
        "site.wind_speed": rng.uniform(20, 30, 12),
        "site.ridge_height": rng.uniform(4000, 14000, 12),
        "truss.pitch": rng.uniform(12, 50, 12),
        "truss.span": rng.uniform(6000, 11000, 12),
    }
    found = trussfe.sweep(source, vary, {"M": "wind_left_3.members.top_1.max.M"})["M"]
    for moment, (speed, height, pitch, span) in zip(found, zip(*vary.values(), strict=True), strict=True):
        single = source.replace(pitch=pitch, span=span, site=site | {"wind_speed": speed, "ridge_height": height})
        assert moment == pytest.approx(single.solve()["wind_left_3"].members["top_1"].max("M").value)


def test_a_converted_truss_has_its_wind_once(tmp_path):
    source = truss()
    source.model().save(tmp_path / "frame.toml")
    assert trussfe.load(tmp_path / "frame.toml") == source.model()


def test_a_shape_outside_the_tables_is_named():
    data = as_frame(truss(spacing=600, roof={"dead": "0.5 kN/m2"}))
    data["nodes"]["t1"][1] += 500
    with pytest.warns(trussfe.TrussWarning, match="outside the wind tables"):
        mansard = trussfe.Model.from_dict(data)
    assert any("changes its pitch" in text for text in check(mansard).not_checked)


@pytest.mark.parametrize(
    ("site", "words"),
    [
        ({"wind_speed": 26, "ridge_height": "6 m"}, '"terrain"'),
        ({"wind_speed": 26, "terrain": "II"}, '"ridge_height"'),
        ({"wind_speed": 26, "terrain": "V", "ridge_height": "6 m"}, "terrain"),
        ({"wind_speed": "26 kN", "terrain": 2, "ridge_height": "6 m"}, "wind_speed"),
        ({"wind_speed": 2.6, "terrain": 2, "ridge_height": "6 m"}, "out of range"),
        (SITE | {"wind_speed": 26}, "remove one"),
        (SITE | {"ridge_height": 6}, "did you mean 6 m"),
        (SITE | {"from_gable": "31 m"}, "outside the building"),
        (SITE | {"peak_pressure": 0.8}, "must carry its unit"),
        (SITE | {"internal_pressure": []}, "empty"),
    ],
)
def test_a_bad_site(site, words):
    with pytest.raises(trussfe.InputError, match=words):
        truss(site)


@pytest.mark.filterwarnings("ignore::trussfe.TrussWarning")
def test_a_doubtful_site_gets_no_verdict():
    with pytest.raises(trussfe.InputError, match="not a likely"):
        check(truss(SITE | {"peak_pressure": "0.8 N/m2"}))


def test_a_girder_carries_reactions_by_load_case():
    reactions = {"dead": "1 kN", "snow": "2 kN", "snow_left": "1.5 kN", "wind": "-0.5 kN", "imposed": "0.7 kN"}
    roof = {"dead": "0.5 kN/m2", "snow": "1 kN/m2"}
    bare = truss(spacing=600, roof=roof).solve()
    loaded = truss(spacing=600, roof=roof | {"carried": [{"every": 600, "reactions": reactions}]}).solve()

    def carried(case):
        before = sum(reaction.y for reaction in bare[case].reactions.values()) if case in bare else 0
        return (sum(reaction.y for reaction in loaded[case].reactions.values()) - before) / 14

    cases = ("dead", "snow", "snow_left", "snow_right", "wind_along_2", "carried_imposed")
    assert [carried(case) for case in cases] == pytest.approx([1000, 2000, 1500, 2000, -500, 700])


def test_the_command_shows_the_derivation_and_draws_the_cases(cli, tmp_path):
    site = {"wind_speed": 25, "terrain": "II", "ridge_height": "6 m", "length": "30 m", "from_gable": "15 m"}
    truss(site, roof={"snow": "1.5 kN/m2"}).save(tmp_path / "truss.toml")
    run = cli("loads", tmp_path / "truss.toml", "--case", "wind_left_1", "--plot", tmp_path / "loads.png")
    assert "= 0.796 kN/m²" in " ".join(run.out.split())
    assert "G -0.50, H -0.20, J -0.50, I -0.40" in run.out
    assert "0.400 (0.600)" in run.out
    assert (tmp_path / "loads.png").read_bytes().startswith(b"\x89PNG")
    found = cli("loads", tmp_path / "truss.toml", "--json").json
    assert found["cases"]["snow"]["y"] == pytest.approx(-1.2 * 2 * 9000)
    assert found["wind"]["cases"]["wind_along_2"]["net"][0]["c_net"] == pytest.approx(-0.2)
