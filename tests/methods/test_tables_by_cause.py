"""A table's printed page, worked by hand, against the moments that `check` designs for."""

import html
import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

import trussfe
from tests.frames import designed
from trussfe import InputError, Truss, TrussWarning
from trussfe.data_files import read_data
from trussfe.methods import BayFormula, BayTable, DesignTable, TrussFamily, bay_zeros
from trussfe.report.methods import bay_tables

SAVED = Path(__file__).parents[1] / "data" / "tables-a23285e"
ROOF = {"dead": "0.6 kN/m2", "ceiling": "0.3 kN/m2", "snow": "1.5 kN/m2"}
SIZES = {"width": 45, "top_depth": 145, "bottom_depth": 120, "web_depth": 95, "timber": "C24", "spacing": 600}
FINK = Truss(type="fink", span=8000, pitch=22.5, overhang=500, roof=ROOF, **SIZES)
KING = FINK.replace(type="king-post", span=5000)
GUIDE = {"span": [7000, 9000], "pitch": [20, 30], "support_eccentricity": [0, 50, 100, 150]}
GREATEST_SLIP = {"none": 0.0, "A": 1.0, "B": 2.0, "C": 4.0, "D": 6.0}


def printed(table):
    """The rows of the page's tables by cause, by bay. Each is a dict by the column's heading."""
    found = {}
    for bay, body in re.findall(r"by cause in (\w+)</caption>(.*?)</table>", bay_tables.page(table), re.S):
        header, *rows = (re.findall(r"<t[hd] [^>]*>(.*?)</t", row) for row in body.split("<tr>")[1:])
        found[bay] = [dict(zip(map(html.unescape, header), row, strict=True)) for row in rows]
    return found


def from_table(page, key):
    """Reads the low and high k of a bay and cause by place, and interpolates in `key`."""
    heading = key.replace("_", " ")

    def read(bay, cause, keys, length):
        rows = [row for row in page[bay] if row["cause"] == cause]
        cells = [float(row[heading]) for row in rows]
        places = [name.split()[0] for name in rows[0] if name.endswith(" low")]
        return {
            place: [
                np.interp(keys[key], cells, [float(r[f"{place} {side}"]) for r in rows]) for side in ("low", "high")
            ]
            for place in places
        }

    return read


def bays_in(truss):
    """Each bay's members, and its ends on plan."""
    model = truss.model()
    supports = sorted(model.nodes[node][0] for node in model.supports)
    members = {}
    for name in model.members:
        if bay := re.fullmatch(r"((?:top|bottom)_\d+)[a-z]?", name):
            members.setdefault(bay[1], []).append(name)
    for bay, own in members.items():
        start, stop = model.ends(own[0])[0][0], model.ends(own[-1])[1][0]
        yield bay, own, max(start, supports[0]), min(stop, supports[-1])


def by_hand(read, truss, keys, uplift=0.0):
    """The least and the greatest moment of each bay, by the page's steps, in the combinations of EN 1990's 6.10."""
    model = truss.model()
    spec = truss.to_dict()["truss"]
    pitches = {"left_slope": spec["pitch"], "right_slope": spec.get("pitch_right", spec["pitch"]), "flat_top": 0}
    pitches["top_chord"] = spec["pitch"]
    snows = [{}, {"left_slope": 0.5}, {"right_slope": 0.5}]
    combinations = [(g, s, halved, 0.0) for g in (1.35, 1.0) for s in (1.5, 0.0) for halved in snows]
    combinations += [(g, 0.0, {}, 1.5 * uplift) for g in (1.35, 1.0) if uplift]
    found = {}
    for bay, members, start, stop in bays_in(truss):
        length = stop - start
        (x1, y1), (x2, y2) = model.ends(members[0])
        slope = (y2 - y1) / (x2 - x1)
        depth = spec[bay.partition("_")[0] + "_depth"]
        weight = 420e-9 * 9.81 * 45 * depth
        slip = 11_000 * 45 * depth**3 / 12 * GREATEST_SLIP[spec.get("slip", "A")] / length**2
        own = "left_slope" if slope > 1e-6 else "right_slope" if slope < -1e-6 else "flat_top"
        slopes = {"mono": ["top_chord"], "hip": ["left_slope", "right_slope", "flat_top"]}
        on_top = slopes.get(spec["type"], ["left_slope", "right_slope"])
        causes = [*on_top, "ceiling", "self_weight", "slip", "slip_either_way"]
        k = {cause: read(bay, cause, keys, length) for cause in causes}
        moments = []
        for on_g, on_snow, halved, lifting in combinations:
            q = {"ceiling": on_g * 0.18, "self_weight": on_g * weight}
            for cause in on_top:
                snow = 0.9 * 0.8 * min(1, (60 - pitches[cause]) / 30) * halved.get(cause, 1)
                q[cause] = on_g * 0.36 / np.cos(np.radians(pitches[cause])) + on_snow * snow - lifting
            sums = {}
            for place, of_slip in k["slip_either_way" if lifting else "slip"].items():
                terms = [sorted(np.array(k[cause][place]) * load * length**2) for cause, load in q.items()]
                sums[place] = np.sum(terms, axis=0) + slip * np.array(of_slip)
                moments += list(sums[place])
            secant = np.hypot(1, slope)
            carried = q.get(own, q.get("top_chord")) if bay.startswith("top") else q["ceiling"] * secant
            w = carried + q["self_weight"] * secant
            a, b = (sums[end][int(w > 0)] for end in ("left", "right"))
            if "within" not in sums and abs(b - a) < abs(w) * length**2 / 2:
                moments.append((a + b) / 2 + w * length**2 / 8 + (b - a) ** 2 / (2 * w * length**2))
        found[bay] = min(moments), max(moments)
    return found


def by_check(truss):
    """The least and the greatest moment of each bay, with its overhang, in all that `check` designs for."""
    study = designed(truss).analysis
    names = [each.name for each in study.ultimate.combinations]
    assert any("tight joints" in name for name in names) or truss.to_dict()["truss"].get("slip") == "none"
    envelope = study.result.envelope(names)
    members = {bay: own for bay, own, _, _ in bays_in(truss)}
    tops = [bay for bay in members if bay.startswith("top")]
    for name in study.model.members:
        if name.startswith("overhang"):
            members[tops[0 if "left" in name else -1]].append(name)
    return {
        bay: (min(envelope.min(m, "M").value for m in own), max(envelope.max(m, "M").value for m in own))
        for bay, own in members.items()
    }


def wastes(read, truss, ranges, count, uplift=0.0):
    """For random trusses, a third of whose keys are at an end of their range: each chord's, by hand over by check."""
    rng = np.random.default_rng(20)
    found = []
    for shares in rng.uniform(-0.25, 1.25, (count, len(ranges))):
        ends = zip(ranges.items(), shares, strict=True)
        keys = {key: round(float(np.interp(share, [0, 1], [own[0], own[-1]]))) for (key, own), share in ends}
        own = truss.replace(**{key: value if key == "pitch" else f"{value} mm" for key, value in keys.items()})
        hand = by_hand(read, own, keys, uplift)
        if uplift:
            model = own.model()
            tops = [name for name, member in model.members.items() if member.role == "top"]
            loads = [{"case": "lift", "member": name, "q": uplift, "projected": True} for name in tops]
            own = own.replace(loads=loads, cases={"lift": "wind"})
        frame = by_check(own)
        for bay, (least, greatest) in frame.items():
            assert hand[bay][0] <= least + 1 and greatest <= hand[bay][1] + 1, (keys, bay)
        sizes = [
            [max(np.abs(each[b]).max() for b in each if chord in b) for chord in ("top", "bottom")]
            for each in (hand, frame)
        ]
        found.append(np.divide(*sizes))
    return np.array(found)


@pytest.mark.slow
def test_the_guides_table_worked_from_its_page_is_never_under_the_check():
    table = BayTable.calibrate(TrussFamily(FINK, GUIDE), ["support_eccentricity"])
    found = wastes(from_table(printed(table), "support_eccentricity"), FINK, GUIDE, 200)
    assert (np.median(found, axis=0) < [1.2, 1.3]).all()


@pytest.fixture(scope="module")
def king_table():
    return BayTable.calibrate(TrussFamily(KING, {"span": [4000, 6000], "overhang": [300, 900]}), ["span"])


@pytest.mark.slow
def test_a_table_holds_uplift_that_reverses_the_slips(king_table):
    wastes(from_table(printed(king_table), "span"), KING, {"span": [4000, 6000], "overhang": [300, 900]}, 6, uplift=1.2)


@pytest.mark.slow
@pytest.mark.parametrize(
    "changes",
    [
        {"pitch_right": 40, "slip": "C", "analysis": {"shear_deformation": True}},
        {"type": "mono", "panels": 2, "extra_supports": [1300], "slip": "B"},
    ],
    ids=["unequal slopes", "a support within a bay"],
)
def test_other_families_are_never_under_the_check(changes):
    truss = KING.replace(**changes)
    ranges = {"span": [4500, 5000]}
    wastes(from_table(printed(BayTable.calibrate(TrussFamily(truss, ranges), ["span"])), "span"), truss, ranges, 6)


@pytest.mark.slow
def test_a_formula_worked_from_its_page_is_never_under_the_check():
    ranges = {"span": [4000, 6000], "overhang": [300, 900]}
    formula = BayFormula.fit(TrussFamily(KING, ranges), ["overhang^2 / l^2"])
    page = printed(formula)

    def read(bay, cause, keys, length):
        found = {}
        for row in (row for row in page[bay] if row["cause"] == cause):
            k = float(row["c0"]) + float(row["c1"]) * keys["overhang"] ** 2 / length**2
            found.setdefault(row["place"], []).append(k)
        return found

    assert np.median(wastes(read, KING, ranges, 10)[:, 0]) < 1.3
    looked_up = BayFormula.from_dict(formula.to_dict()).bounds_by_cause(KING)["left_slope"]["top_1_left"]
    assert looked_up == pytest.approx(read("top_1", "left_slope", {"overhang": 500}, 2500)["left"])
    assert len(trussfe.plot.design_table(formula).patches) == 2 * len(formula.family.places)


@pytest.mark.slow
def test_the_page_says_what_is_still_to_be_added_and_the_lookup_has_the_causes(king_table, cli, tmp_path):
    assert "Still to be added: the moments of wind" in bay_tables.page(king_table)
    assert "slip A" in bay_tables.page(king_table)
    assert "Tight joints" in bay_tables.page(DesignTable.default())
    king_table.save(tmp_path / "mine.json")
    KING.save(tmp_path / "king.toml")
    run = cli("table", tmp_path / "mine.json", "--for", tmp_path / "king.toml", "--json", "--plot", tmp_path / "k.png")
    low, high = from_table(printed(king_table), "span")("top_1", "slip", {"span": 5000}, 2500)["left"]
    assert [run.json["causes"]["slip"][side]["top_1_left"] for side in ("low", "high")] == pytest.approx([low, high])
    assert (tmp_path / "k.png").exists()


@pytest.mark.slow
def test_a_table_is_plotted_as_its_bounds(king_table):
    bar = trussfe.plot.design_table(king_table).patches[0]
    assert (bar.get_y(), bar.get_y() + bar.get_height()) == pytest.approx(king_table.at({"span": 4000})["top_1_left"])


@pytest.mark.slow
def test_a_file_that_lacks_a_coefficient_is_refused(king_table):
    data = king_table.to_dict()
    del data["rows"][1]["causes"]["slip"]
    with pytest.raises(InputError, match="row 2, causes: a coefficient is missing"):
        BayTable.from_dict(data)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"plates": {"kser": 4}}, "kser"),
        ({"analysis": {"order": 2}}, "analysis"),
        ({"analysis": {"shear_deformation": True}}, "analysis"),
    ],
)
def test_a_truss_that_check_solves_otherwise_is_outside(king_table, changes, fault):
    (found,) = king_table.outside(KING.replace(**changes))
    assert fault in found


def test_a_frame_that_is_not_linear_gets_no_coefficients_for_design():
    family = TrussFamily(KING.replace(analysis={"order": 2}), {"span": [4000, 6000]})
    with pytest.warns(TrussWarning, match="not linear"):
        table = BayTable.calibrate(family)
    assert "Do not design from this" in bay_tables.page(table)


def test_under_uplift_a_bay_has_both_extremes():
    truss = KING.replace(roof={"ceiling": "0.3 kN/m2", "self_weight": False})
    loads = [{"case": "lift", "member": name, "q": 1.0, "projected": True} for name in ("top_1", "top_2")]
    loads += [loads[0] | {"member": f"overhang_{side}"} for side in ("left", "right")]
    rafter = truss.replace(loads=loads, combinations={"all": {"lift": 1, "ceiling": 1}}).solve()["all"].members["top_1"]
    peak = rafter.min("M").value / (-1.0 * 2500**2)
    assert peak > 0.05
    assert trussfe.bay_coefficients(truss, {"q_top": [1, -1]})["top_1_min"][1] == pytest.approx(peak)
    table = BayTable.calibrate(TrussFamily(truss, {"q_top": [-1, -0.5]}), ["q_top"])
    assert table.at({"q_top": -1})["top_1_min"] == pytest.approx((peak, peak), abs=0.005)
    assert "top_1_min" not in trussfe.bay_coefficients(truss)


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({"design.nonsense": [1, 2]}, "no key"),
        ({"nonsense.at_all": [1, 2]}, "no key"),
        ({"design.bearing": [100, 150]}, "no effect"),
        ({"plates.kser": [2, 8]}, "not for the plates"),
        ({"roof.attic [kN/m2]": [0.2, 0.5]}, "no effect"),
        ({"truss.supports.0.bearing": [100, 150]}, "no effect"),
        ({"materials.spare.E": [9000, 12_000]}, "no effect"),
        ({"q_top": [1, 2], "roof.snow [kN/m2]": [1, 2]}, "roof.snow.*no effect"),
    ],
)
@pytest.mark.parametrize("call", [trussfe.bay_coefficients, bay_zeros, TrussFamily])
def test_a_key_that_is_unknown_or_has_no_effect_is_refused(call, vary, message):
    with pytest.raises(InputError, match=message):
        call(KING.replace(supports=[{"bearing": 100}, "roller"], materials={"spare": {"E": 10_000}}), vary)


@pytest.mark.parametrize("command", ["table", "coefficients"])
def test_the_commands_refuse_such_keys(cli, tmp_path, command):
    KING.save(tmp_path / "king.toml")
    for vary, message in (("plates.kser=2..8", "not for the plates"), ("design.bearing=100,150", "no effect")):
        run = cli(command, tmp_path / "king.toml", "--vary", vary)
        assert run.status == 2 and message in run.err


def test_a_key_that_acts_only_in_part_of_the_family_is_kept():
    assert TrussFamily(KING, {"pitch": [62, 40], "roof.snow [kN/m2]": [1, 2]}).free == ["pitch", "roof.snow [kN/m2]"]


def test_plates_that_are_springs_in_the_check_are_never_left_out_silently():
    plated = KING.replace(plates={"kser": 4})
    with pytest.raises(InputError, match="kser"):
        TrussFamily(plated, {"span": [4000, 6000]})
    with pytest.warns(TrussWarning, match="kser"):
        trussfe.bay_coefficients(plated)


@pytest.mark.parametrize(
    ("key", "ends", "changes", "value"),
    [
        ("truss.heel_joint.stiffness.rotation", [1e8, 4e8], {"heel_joint": {"stiffness": {"rotation": 3e8}}}, 3e8),
        (
            "truss.heel_joint.stiffness.rotation",
            [1e8, 4e8],
            {"heel_joint": {"stiffness": {"rotation": "200 kNm/rad"}}},
            2e8,
        ),
        ("truss.extra_supports.0", [1000, 1500], {"extra_supports": [1200]}, 1200),
        ("truss.members.top_1.depth", [120, 170], {"members": {"top_1": {"depth": 150}}}, 150),
    ],
)
def test_a_nested_key_is_found_in_a_truss(key, ends, changes, value):
    truss = KING.replace(**changes)
    assert TrussFamily(truss, {key: ends}).settings_of(truss) == pytest.approx({key: value})


@pytest.mark.parametrize(("name", "kind"), [("table.json", BayTable), ("formula.toml", BayFormula)])
def test_a_file_of_an_earlier_release_opens_whole_and_says_what_it_lacks(cli, tmp_path, name, kind):
    """They vary keys that have no effect, and a load that acts upwards."""
    shutil.copy(SAVED / name, tmp_path)
    found = kind.load(SAVED / name)
    assert json.loads(json.dumps(found.to_dict())) == read_data(SAVED / name)
    run = cli("table", tmp_path / name, "--page", tmp_path / "page.html", "--csv", tmp_path / "rows.csv")
    for text in (" ".join(run.out.split()), (tmp_path / "page.html").read_text("utf-8")):
        assert "does not cover load factors, tight joints" in text
    with pytest.raises(InputError, match="Calibrate it again"):
        found.bounds_by_cause(found.family.truss)
