"""Inputs on which a verdict could be unsafe, each with its right value, and others of the same kinds."""

import pickle
import re
import tomllib
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import trussfe
from tests import roofs
from tests.frames import ROOF, truss
from tests.test_report import Page
from trussfe.design import check, size

DATA = Path(__file__).parents[1] / "data" / "verdicts"
pytestmark = pytest.mark.filterwarnings("ignore::trussfe.TrussWarning")


def data_of(name):
    return tomllib.loads((DATA / f"{name}.toml").read_text("utf-8"))


def built(data):
    return (trussfe.Truss if "truss" in data else trussfe.Model).from_dict(data)


def case(name):
    return built(data_of(name))


def worst(found, name, member):
    return next(item for item in found.items if (item.check, item.member) == (name, member))


def report_of(source, folder):
    trussfe.write_report(source, folder / "sheet.html")
    return " ".join(Page((folder / "sheet.html").read_text("utf-8")).text)


@pytest.mark.parametrize(
    ("name", "utilisation"),
    [
        ("stub", "1.54"),
        ("contact-sway", "2.12"),
        ("pattern-load", "1.085"),
        ("slip-relieves", "1.011"),
        ("attic", "1.7"),
        ("girder-snow", "1.15"),
        ("own-combination", "1.35"),
    ],
)
def test_a_roof_that_fails(cli, name, utilisation):
    run = cli("check", DATA / f"{name}.toml", "--json")
    assert run.status == 1
    assert run.json["utilisation"] == approx(float(utilisation), abs=0.51 * 10 ** -(len(utilisation) - 2))


def without(data, member, *nodes):
    members = [each for each in data["members"] if each["name"] != member]
    kept = {
        key: {name: value for name, value in data[key].items() if name not in nodes} for key in ("nodes", "supports")
    }
    return data | kept | {"members": members}


@pytest.mark.parametrize(
    "prop",
    [
        lambda bare: roofs.with_stub(bare, "M", (0, -100), legs=2),
        lambda bare: roofs.with_stub(bare, "M", (50, -100), legs=3),
        lambda bare: roofs.with_slack_strut(bare, "M", (700, -1000)),
        lambda bare: bare | {"supports": bare["supports"] | {"M": {"spring": {"y": 1e-3}}}},
        lambda bare: bare | {"supports": bare["supports"] | {"M": {"fix": ["x"], "angle": 35}}},
        lambda bare: bare | {"supports": bare["supports"] | {"M": {"fix": ["y"], "angle": 215, "lift_off": True}}},
    ],
    ids=["two legs", "triangle", "slack strut", "soft spring", "support along it", "lifted support"],
)
def test_what_does_not_hold_a_rafter_does_not_end_its_span(prop):
    bare = without(data_of("stub"), "stub", "S")
    expected = worst(check(built(bare)), "final deflection", "r1")
    found = worst(check(built(prop(bare))), "final deflection", "r1")
    assert (found.utilisation, found.values["bay"]) == approx((expected.utilisation, expected.values["bay"]), rel=2e-3)


@pytest.mark.parametrize("push", [-150, 0, 150])
@pytest.mark.parametrize("restraint", ["contact", "gap", "flat law", "lifting support"])
def test_an_open_or_barely_pressed_restraint_does_not_brace_a_post(restraint, push):
    data = data_of("contact-sway")
    data["loads"][1] |= {"case": "roof", "fx": push}
    data["cases"].pop("wind")
    bare = without(data, "strut", "wall")
    flat = {"axial": {"type": "multilinear", "points": [[50, 0], [51, 1e5]]}}
    joints = {"contact": {"contact": True}, "gap": {"clearance": {"axial": 50}}, "flat law": {"law": flat}}
    if restraint in joints:
        data["members"][1]["end_joint"] = {"hinge": True} | joints[restraint]
    else:
        data = bare | {"supports": {"foot": "fixed", "head": {"fix": ["y"], "angle": 90, "lift_off": True}}}
    assert worst(check(built(data)), "buckling in plane", "post").values["l"] == approx(6000, rel=1e-3)


def test_a_well_pressed_contact_braces_a_post():
    data = data_of("contact-sway")
    data["loads"][1] |= {"case": "roof", "fx": -5000}
    data["cases"].pop("wind")
    assert worst(check(built(data)), "buckling in plane", "post").values["l"] == approx(3000)


def test_a_stub_at_its_tip_does_not_hold_a_cantilever():
    bare = without(data_of("contact-sway"), "strut", "wall")
    found = check(built(roofs.with_stub(bare, "head", (200, 0))))
    assert worst(found, "buckling out of plane", "post").values["l"] == approx(6000)


def test_imposed_load_stands_on_a_span_or_a_cantilever_alone():
    data = data_of("pattern-load")
    data["nodes"]["n2"] = [5500, 0]
    data["supports"].pop("n2")
    found = check(built(data))
    g, q, span, arm = 0.2, 1.5, 4000, 1500
    reaction = (1.35 * g + q) * span / 2 - 1.35 * g * arm**2 / (2 * span)
    assert worst(found, "tension and bending", "m0").values["M"] == approx(reaction**2 / (2 * (1.35 * g + q)))
    assert found.uplift == approx({"n0": (1.1 * g + q) * arm**2 / (2 * span) - 0.9 * g * span / 2})


def test_a_case_may_be_kept_whole_which_the_verdict_names():
    data = data_of("pattern-load")
    data["cases"]["q0"]["pattern"] = False
    found = check(built(data))
    assert found.utilisation == approx(0.97, abs=0.005)
    assert "pattern = false" in found.less_safe[0]
    assert trussfe.Model.from_dict(built(data).to_dict()) == built(data)


def test_slips_within_a_load_case_are_tried_tight_too():
    data = case("slip-relieves").model().to_dict()
    for load in (load for load in data["loads"] if load["case"] == "slip"):
        load["case"] = "dead"
    data["cases"].pop("slip")
    assert check(built(data)).utilisation == approx(1.011, abs=1e-3)


def test_a_third_support_takes_up_only_part_of_the_slip():
    reactions = case("three-supports").solve()["SLS G"].reactions
    assert [reactions[node].y for node in ("heel_left", "b2", "heel_right")] == approx([729, 4064, 729], abs=1)


def test_linings_default_to_the_ceiling_and_an_attic_needs_a_floor_load():
    data = data_of("attic")
    model = built(data).model()
    lined = {load.member: load.q[0] for load in model.loads if load.case == "linings"}
    assert lined == approx(dict.fromkeys(("web_1", "web_2", "web_3", "top_2", "top_5"), -0.3))
    assert check(built(data | {"roof": data["roof"] | {"linings": "0.1 kN/m2"}})).passed
    del data["roof"]["attic"]
    for source in (built(data), built(data).model()):
        with pytest.warns(trussfe.TrussWarning, match="no imposed load on its floor"):
            check(source)
    with pytest.raises(trussfe.InputError, match="only an attic truss"):
        truss(roof=ROOF | {"linings": "0.1 kN/m2"})


def test_a_raised_tie_needs_its_weight_and_spreads(cli):
    run = cli("check", DATA / "raised-tie.toml")
    assert run.status == 0 and "self-weight" in run.err and "31.1 mm finally" in " ".join(run.out.split())
    model = case("raised-tie")
    assert check(model, spread_limit=12).governing[::5] == ("spread", approx(31.09 / 12, abs=1e-3))
    for name, member in model.members.items():
        model.add_line_load(name, -420 * 9.81e-9 * model.sections[member.section].A, case="egenvikt")
    model.add_case("egenvikt", "permanent")
    found = check(model)
    assert (found.utilisation, found.warnings) == (approx(1.01, abs=0.005), ())


def test_sizing_heeds_the_limit_on_spread():
    free, limited = (
        size(case("raised-tie"), stock=list(range(170, 400, 25)), **keys) for keys in ({}, {"spread_limit": 12})
    )
    assert limited.passed and limited.check.spread.final <= 12 < free.check.spread.final


def test_a_users_snow_with_a_group_keeps_it():
    data = data_of("girder-snow")
    data["cases"] |= {
        name: {"kind": "snow", "group": "one"} for name in ("jack_snow", "snow", "snow_left", "snow_right")
    }
    assert check(built(data)).utilisation == approx(0.96, abs=0.005)


def test_a_weight_that_points_up(cli):
    assert 'case "pv": a permanent load points up' in cli("solve", DATA / "upward-dead-load.toml").err
    data = data_of("upward-dead-load")
    assert len(check(built(data)).warnings) == 1
    found = check(built(data | {"loads": [load | {"q": -0.9} for load in data["loads"]]}))
    assert (found.utilisation, found.warnings) == (approx(0.93, abs=0.005), ())


def test_an_own_service_combination_is_checked_for_deflection():
    found = check(truss(combinations={"SLS heap": {"dead": 1, "snow": 12}}))
    assert (found.governing.check, found.passed) == ("instantaneous deflection", False)
    assert found.governing.combination.startswith("SLS heap")


def test_an_own_combination_with_a_generated_name_hides_neither():
    name = "ULS 1.35 G + 1.5 snow"
    assert check(truss(combinations={name: {"dead": 0.1}})).governing.combination == f"{name} (generated)"
    assert check(truss(combinations={name: {"snow": 9}})).governing.combination.startswith(name)
    assert not check(truss(combinations={name: {"snow": 9}})).passed


def test_fictitious_members_and_bare_supports_are_named():
    data = data_of("fictitious")
    fictitious = [member["name"] for member in data["members"] if member["role"] == "fictitious"]
    assert all(f'"{name}"' in " ".join(check(built(data)).not_checked) for name in fictitious)
    for member in data["members"]:
        member["role"] = member["role"].replace("fictitious", "web")
    assert check(built(data)).utilisation == approx(1.42, abs=0.005)
    data["supports"]["C"] = {"spring": {"x": 10}}
    assert any(text.startswith('Bearing at "C"') for text in check(built(data)).not_checked)


def test_absent_loads_are_named():
    lacking = next(text for text in check(truss(roof=ROOF | {"self_weight": False})).not_checked if "lacks" in text)
    assert all(load in lacking for load in ("self-weight", "drift", "wind", "storage"))


def test_less_safe_settings_are_in_the_verdict_and_the_report(cli, tmp_path):
    verdict = " ".join(cli("check", DATA / "overrides.toml").out.partition("PASSED")[2].split())
    for text in (verdict, report_of(case("overrides"), tmp_path)):
        assert all(each in text for each in ("(γ_M) is 1,", "medium load is 1.1", "k_def is 0", "ψ2"))
    assert check(truss(), gamma_M=1.4, k_mod=0.5, k_def=1, gamma_Q=1.6, k_c90=1).less_safe == ()


@pytest.mark.parametrize(
    "keys",
    [
        *({"design": {key: value}} for key, value in (("gamma_G", 1.2), ("gamma_Q", 1.4), ("k_cr", 1), ("k_m", 0.5))),
        *(
            {"design": {key: value}}
            for key, value in (("k_c90", 1.75), ("deflection_final", 150), ("gamma_M_joints", 1))
        ),
        {"design": {"gamma_G_favourable": 1.1}},
        {"design": {"psi_0": {"snow": 0.5}}},
        {"design": {"rule": "6.10ab", "xi": 0.6}},
        {"design": {"members": {"top_1": {"buckling_length": 500}}}},
        {"cases": {"snow": {"kind": "snow", "duration": "short"}}},
        {"roof": ROOF | {"thermal": 0.5}},
        {"materials": {"C24": {"like": "C24", "fm": 40}}},
    ],
    ids=str,
)
def test_each_less_safe_setting_is_named(keys):
    assert len(check(truss(**keys)).less_safe) == 1


@pytest.mark.parametrize("way", [1, -1])
def test_a_lean_is_tried_both_ways(way):
    data = data_of("sway-one-way") | {"cases": {"load": "permanent"}, "design": {"gamma_G": 1.0}}
    data["loads"][0]["fx"] *= way
    assert abs(worst(check(built(data)), "buckling in plane", "m").values["M"]) == approx(885e3, abs=1e3)


@pytest.mark.parametrize("order", [1, 2])
def test_a_frame_that_may_snap_through_does_not_pass(cli, order):
    assert "the change of shape matters" in cli("solve", DATA / "snap-two-bar.toml").err
    data = data_of("snap-two-bar") | {"cases": {"load": "permanent"}, "analysis": {"order": order}}
    data["materials"]["m"] = {"like": "C24", "E": 1250}
    data["sections"] = {name: {"b": 200, "h": 200, "material": "m"} for name in data["sections"]}
    data["loads"][0]["fy"] /= 1.35
    assert worst(check(built(data), k_def=0), "change of shape", "m1").utilisation > 1


def test_cases_added_to_an_old_converted_file_join_in(cli, tmp_path):
    run = cli("solve", DATA / "cases-added-later.toml", "--json")
    assert '"plant"' in run.err and "in no combination" in run.err
    assert set(data_of("cases-added-later")["combinations"]) <= set(run.json["results"])
    envelope = case("cases-added-later").solve().envelope()
    (left, most), (right, _) = (envelope.reaction(node, "y") for node in ("heel_left", "heel_right"))
    assert (most.value, left.value, right.value) == approx((10370, -1725, -2325), abs=5)
    text = report_of(case("cases-added-later"), tmp_path)
    assert all(figure in text for figure in ("10.37", "by 1.73 kN", "by 2.33 kN")) and "No support" not in text


def test_a_converted_file_keeps_its_results_and_follows_its_edits(cli, examples):
    assert cli("convert", "truss.toml", "plain.toml").status == 0
    assert cli("solve", "plain.toml", "--json").json == cli("solve", "truss.toml", "--json").json
    model = trussfe.load("plain.toml")
    model.add_node_load("b1", fy=-1000, case="plant")
    with pytest.warns(trussfe.TrussWarning, match='"plant": it is in no combination'):
        model.solve()
    model.add_case("plant", "permanent")
    model.set_design(gamma_Q=1.6)
    assert model.combinations["ULS 1.35 G + 1.6 snow"]["plant"] == 1.35


def test_the_uplift_is_one_figure_everywhere(cli, tmp_path):
    text = report_of(case("house"), tmp_path)
    assert set(re.findall(r"(?:by|against) ([\d.]+) kN (?:in EQU|of uplift)", text)) == {"3.18"}
    assert "-2.84" not in text
    assert case("house").solve().envelope().reaction("heel_left", "y")[0].value == approx(-3182, abs=1)


def test_envelopes_keep_the_limit_states_apart():
    result = truss().solve()
    assert {name[:3] for name in result.envelope().names} == {"ULS"}
    assert {name[:3] for name in result.envelope(state="service").names} == {"SLS"}
    document = result.to_dict()
    assert document["envelope"]["bottom_1"]["min"]["N"]["case"] == "ULS G"
    assert document["service_envelope"]["bottom_1"]["min"]["N"]["case"] == "SLS G"


def test_many_loads_are_an_ordinary_roof(cli):
    assert cli("solve", DATA / "many-loads.toml").status == cli("check", DATA / "many-loads.toml").status == 0
    source = case("many-loads")
    every = {"dead": 1.35, "ceiling": 1.35, "self_weight": 1.35, "snow": 1.5, "attic": 1.5}
    every |= {f"point_{i}": 1.05 for i in range(1, 5)}
    by_hand = source.replace(combinations={"all": every}).solve()["all"].reactions["heel_left"].y
    assert source.solve().envelope().reaction("heel_left", "y")[1].value >= by_hand


def test_point_loads_can_act_together_as_one_case():
    points = [{"force": "1 kN", "at": x, "case": "plant"} for x in (1000, 4000, 7000)]
    source = truss(roof=ROOF | {"points": points})
    assert sum(each.y for each in source.solve()["plant"].reactions.values()) == approx(3000)
    assert not any("plant on" in name for name in check(source).combinations)
    with pytest.raises(trussfe.InputError, match="another kind or group"):
        truss(roof=ROOF | {"points": [points[0], points[1] | {"kind": "permanent"}]})


@pytest.mark.parametrize(("name", "words"), [("node-on-member", "not joined"), ("member-twice", '"m1" and "m2"')])
def test_doubtful_geometry_is_warned_of(cli, name, words):
    assert words in cli("solve", DATA / f"{name}.toml").err


def test_results_and_checks_can_be_sent_to_another_process():
    source = truss(combinations={"mine": {"snow": 2}})
    assert pickle.loads(pickle.dumps(check(source))).to_dict() == check(source).to_dict()
    sent = pickle.loads(pickle.dumps(source.solve()))["mine"]
    assert np.array_equal(sent.end_states, source.solve()["mine"].end_states)
