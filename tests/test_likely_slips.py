"""Slips of a unit, a decimal mark, a name or a key, which must not pass in silence."""

import pytest

import trussfe
from tests.actions.test_load_coverage import converted, said
from tests.test_converted_frames import KING, ROOF
from trussfe import InputError, TrussWarning
from trussfe.design import check
from trussfe.methods import BayTable, TrussFamily
from trussfe.report.methods import bay_tables

pytestmark = pytest.mark.filterwarnings("ignore::trussfe.TrussWarning")


@pytest.mark.parametrize(
    "roof", [{"snow": "1.5 kg/m2"}, {"snow": "1.200 kg/m2"}, {"attic": "2 daN/m2"}, {"tank": "3 kg"}]
)
def test_a_load_that_is_far_too_light_gets_no_verdict(roof):
    with pytest.raises(InputError, match="not a likely"):
        check(KING.replace(roof=ROOF | roof))


def test_braces_whose_spacing_is_likely_in_centimetres_get_no_verdict():
    with pytest.raises(InputError, match='did you mean "90 cm"'):
        check(KING.replace(design={"web_bracing": 90}))


def test_light_loads_that_are_real_are_not_doubted():
    assert not check(KING.replace(roof=ROOF | {"snow": "20 kg/m2", "tank": "25 kg", "attic": "10 psf"})).warnings


@pytest.mark.parametrize("strength", [{"fc90": 14}, {"fc0": 100}])
def test_a_strength_in_compression_must_agree_with_the_others(strength):
    (warning,) = check(KING.replace(timber="own", materials={"own": {"like": "C24"} | strength})).warnings
    assert "timber seldom has" in warning


def test_an_unquoted_price_whose_point_may_group_thousands_is_refused_even_after_saving(tmp_path):
    KING.save(tmp_path / "king.toml")
    text = (tmp_path / "king.toml").read_text("utf-8") + "[design]\nk_sys = 1.100\n[design.prices]\nper_m3 = "
    (tmp_path / "doubtful.toml").write_text(text + "4.800", "utf-8")
    trussfe.load(tmp_path / "doubtful.toml").save(tmp_path / "saved.toml")
    with pytest.raises(InputError, match=r"write 4800 or 4\.8"):
        trussfe.design.size(trussfe.load(tmp_path / "saved.toml"))
    (tmp_path / "sound.toml").write_text(text + "4.80", "utf-8")
    assert not check(trussfe.load(tmp_path / "sound.toml")).warnings


def test_the_last_word_of_a_cases_name_says_its_kind_too():
    loads = [{"case": "extra_dead", "member": "top_1", "q": -0.2}]
    found = check(KING.replace(loads=loads, cases={"extra_dead": "snow"})).less_safe
    assert list(found) == ['the kind of "extra_dead" is snow, not permanent']


def test_roofing_on_one_bay_alone_is_warned_of_unless_it_may_lie_on_the_nodes():
    data = converted()
    data["loads"] = [load for load in data["loads"] if load["case"] != "dead" or load["member"] == "top_1"]
    assert "the permanent load" in said(data)[0]
    data["loads"].append({"case": "dead", "node": "ridge", "fy": -2000})
    assert not said(data)


@pytest.mark.parametrize(("member", "stop"), [("top_1", 1000), ("overhang_left", 100)])
def test_one_case_of_snow_that_stops_short_is_warned_of(member, stop):
    data = converted()
    next(load for load in data["loads"] if (load["case"], load["member"]) == ("snow", member))["to"] = stop
    assert f'the case "snow", but all or part of "{member}"' in said(data)[0]


@pytest.mark.parametrize("call", [trussfe.bay_coefficients, TrussFamily])
@pytest.mark.parametrize("vary", [{"materials.own.fm": [20]}, {"q_top": [1], "roof.snow [kN/m2]": [2]}])
def test_a_key_with_one_value_and_no_effect_is_refused(call, vary):
    truss = KING.replace(timber="own", materials={"own": {"like": "C24", "fm": 24}})
    call(truss, {"span": [4000, 5000], "spacing": [900], "overhang": [0]})
    with pytest.raises(InputError, match="no effect"):
        call(truss, {"span": [4000, 5000]} | vary)


def test_a_varied_key_with_its_unit_in_brackets_is_doubted_too():
    with pytest.warns(TrussWarning, match="not a likely load"):
        TrussFamily(KING, {"roof.snow [N/m2]": [1, 2]})


def test_the_json_of_coefficients_has_the_doubts(cli, tmp_path):
    KING.replace(roof=ROOF | {"snow": "1.5 N/m2"}).save(tmp_path / "king.toml")
    assert "not a likely load" in cli("coefficients", tmp_path / "king.toml", "--json").json["warnings"][0]


def test_a_tables_page_has_the_doubts_and_no_causes_where_timber_creeps_beside_metal():
    truss = KING.replace(web_timber="steel", materials={"steel": {"E": 210_000}}, roof=ROOF | {"snow": "1.5 N/m2"})
    with pytest.warns(TrussWarning, match="beside metal"):
        page = bay_tables.page(BayTable.calibrate(TrussFamily(truss, {"span": [4900, 5000]})))
    assert "Do not design from this" in page
    assert "not a likely load" in page
