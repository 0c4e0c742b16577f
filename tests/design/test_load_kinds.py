"""Loads whose kind can be read two ways, and settings that are assumptions to build."""

import pytest
from pytest import approx

import trussfe
from tests.design.test_verdicts import built, case, data_of
from tests.frames import ROOF, truss
from trussfe.design import check, size

pytestmark = pytest.mark.filterwarnings("ignore::trussfe.TrussWarning")
PEOPLE = ROOF | {"imposed": "0.4 kN/m2"}


def girder(name):
    data = data_of("carried-imposed")
    reactions = data["roof"]["carried"][0]["reactions"]
    reactions[name] = reactions.pop("imposed")
    return built(data)


@pytest.mark.parametrize("name", ["imposed", "Imposed"])
def test_a_carried_load_that_names_both_a_case_and_another_kind_gets_no_verdict(name):
    with pytest.warns(trussfe.TrussWarning, match="carried_imposed"):
        source = girder(name)
    assert source.model().case_kinds["carried_imposed"].kind == "imposed"
    for verdict in (check, size):
        with pytest.raises(trussfe.InputError, match=r'write "carried_imposed" for carried floors, or "roof"'):
            verdict(source)


def test_either_reading_of_the_carried_load_can_be_written():
    floors = check(girder("carried_imposed"))
    assert floors.utilisation == approx(1.10, abs=0.01)
    assert "carried_imposed" in floors.governing.combination
    assert check(girder("roof")).utilisation == approx(0.78, abs=0.01)


def final_deflection(found):
    return max(item.values["w"] for item in found.items if item.check == "final deflection")


def test_a_load_too_heavy_for_a_roof_creeps_as_a_floors():
    with pytest.warns(trussfe.TrussWarning, match="taken as a floor's load"):
        floor = case("floor-imposed")
    found = check(floor)
    assert final_deflection(found) == approx(17.7, abs=0.05)
    assert any("taken as a floor's load" in text for text in found.assumptions)
    data = data_of("floor-imposed") | {"cases": {"imposed": "roof"}}
    del data["design"]["floor"]
    as_roof = check(built(data))
    assert 'the kind of "imposed" is roof, not imposed' in as_roof.less_safe
    of_imposed = floor.solve()["imposed"]
    sag = max(-of_imposed.displacements[node].y for node in floor.model().nodes)
    assert final_deflection(found) - final_deflection(as_roof) == approx(0.3 * 0.6 * sag, rel=0.02)


def test_a_light_roof_load_on_a_floor_gets_no_verdict():
    data = data_of("floor-imposed")
    data["roof"]["imposed"] = "0.9 kN/m2"
    with pytest.raises(trussfe.InputError, match='write imposed = "imposed" or "storage" under'):
        check(built(data))
    assert check(built(data | {"cases": {"imposed": "imposed"}})).items


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"roof": PEOPLE, "loads": [{"case": "imposed", "member": "bottom_1", "q": -0.9}]}, "not a floor's"),
        (
            {"roof": PEOPLE, "loads": [{"case": "imposed", "member": "bottom_1", "force": -2000, "at": 900}]},
            "not a floor's",
        ),
        ({"loads": [{"case": "q", "member": "bottom_1", "q": -0.3}], "cases": {"q": "roof"}}, "spread over the floor"),
        ({"roof": ROOF | {"attic": "0.5 kN/m2"}, "cases": {"attic": "roof"}}, "spread over the floor"),
        ({"roof": ROOF | {"points": [{"force": "2 kN", "at": 900, "case": "storage"}]}}, 'write kind = "storage"'),
        ({"roof": ROOF | {"points": [{"force": "2 kN", "at": 900, "case": "dead_2"}]}}, 'write kind = "permanent"'),
    ],
)
def test_other_loads_with_two_readings_get_no_verdict(keys, words):
    source = truss(**keys)
    with pytest.raises(trussfe.InputError, match=words):
        check(source)


def own_load(name, kind):
    return {"loads": [{"case": name, "member": "top_1", "q": -0.2}], "cases": {name: kind}}


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ({"cases": {"dead": "imposed"}}, '"dead" is imposed, not permanent'),
        ({"cases": {"snow_left": "wind"}}, '"snow_left" is wind, not snow'),
        ({"roof": ROOF | {"attic": "0.5 kN/m2"}, "cases": {"attic": "imposed"}}, '"attic" is imposed, not storage'),
        (own_load("Storage 2", "imposed"), '"Storage 2" is imposed, not storage'),
        (own_load("wind_gust", "permanent"), '"wind_gust" is permanent, not wind'),
        (own_load("imposed", "storage"), None),
        (own_load("roof", "permanent"), None),
        (own_load("windows", "permanent"), None),
        (own_load("imposed", "roof"), None),
        ({"roof": PEOPLE, "loads": [{"case": "imposed", "member": "top_1", "q": -0.2}]}, None),
    ],
)
def test_a_kind_that_is_milder_than_its_name_is_less_safe(keys, named):
    assert check(truss(**keys)).less_safe == ((f"the kind of {named}",) if named else ())


def test_braces_and_load_sharing_are_assumptions():
    found = check(truss(), web_bracing=600, k_sys=1.1, members={"web_1": {"bracing": 400}})
    assert found.less_safe == ()
    said = " ".join(found.assumptions)
    assert 'the webs every 600 mm; "web_1" every 400 mm' in said
    assert "k_sys = 1.1 needs like trusses" in said


@pytest.mark.parametrize(
    ("keys", "k_sys", "named"),
    [
        ({"spacing": 1200}, 1.1, None),
        ({}, 1.15, "k_sys is 1.15, not 1.1"),
        ({"spacing": 1500}, 1.1, "k_sys, although the spacing is over 1200 mm, is 1.1, not 1"),
        (
            {"roof": ROOF | {"carried": [{"every": 600, "reactions": {"dead": "1 kN", "snow": "1 kN"}}]}},
            1.1,
            "k_sys, although a girder has no like neighbours, is 1.1, not 1",
        ),
    ],
)
def test_load_sharing_is_less_safe_where_its_conditions_fail(keys, k_sys, named):
    assert check(truss(**keys), k_sys=k_sys).less_safe == ((named,) if named else ())
