"""The check warns of a chord that is loaded only in part, and of loads that are given twice."""

import tomllib
import warnings

import pytest

import trussfe
from tools.editor_driver import JOBS
from trussfe.actions.coverage import doubled_load_warnings, unloaded_chord_warnings
from trussfe.cli.new import of_type
from trussfe.trusses.truss_keys import TYPES

pytestmark = pytest.mark.filterwarnings("ignore::trussfe.TrussWarning")


def converted(type="fink", **roof):
    data = tomllib.loads(of_type(type).text)
    data["roof"] = {key: value for key, value in (data["roof"] | roof).items() if value}
    return trussfe.Truss.from_dict(data).model().to_dict()


def said(data):
    model = trussfe.Model.from_dict(data)
    return [*unloaded_chord_warnings(model), *doubled_load_warnings(model)]


def split(data, name, keeps_role=True):
    """The member's second half is a new one, "half", with no load."""
    member = next(each for each in data["members"] if each["name"] == name)
    (x1, y1), (x2, y2) = data["nodes"][member["start"]], data["nodes"][member["end"]]
    data["nodes"]["cut"] = [round((x1 + x2) / 2, -1), round((y1 + y2) / 2, -1)]
    half = {"name": "half", "start": "cut", "end": member["end"], "section": member["section"]}
    data["members"].append(half | ({"role": member["role"]} if keeps_role else {}))
    member["end"] = "cut"
    return data


def without_roles(data):
    for member in data["members"]:
        member.pop("role", None)
    return data


@pytest.mark.parametrize("name", ["top_1", "top_2", "top_4", "overhang_right", "bottom_1", "bottom_3"])
@pytest.mark.parametrize("roles", ["all", "the others", "none"])
def test_the_bare_half_of_a_split_member_is_named(name, roles):
    data = split(converted(), name, keeps_role=roles == "all")
    (warning,) = said(without_roles(data) if roles == "none" else data)
    assert 'part of "half" has not' in warning
    assert ("the snow load" in warning) == (not name.startswith("bottom"))


def test_check_gives_the_warning_until_the_half_has_its_loads():
    data = split(converted(), "top_1")
    assert any('"half"' in text for text in trussfe.design.check(trussfe.Model.from_dict(data)).warnings)
    missing = [load | {"member": "half"} for load in data["loads"] if load["member"] == "top_1" and "q" in load]
    for load in missing:
        assert said(data)
        data["loads"].append(load)
    assert not trussfe.design.check(trussfe.Model.from_dict(data)).warnings


def test_a_load_that_stops_short_and_a_whole_bare_rafter():
    data = converted()
    for load in data["loads"]:
        if load["member"] == "top_2" and load["case"] == "dead":
            load["to"] = 1000
    assert 'the permanent load, but all or part of "top_2"' in said(data)[0]
    data = converted("king-post")
    data["loads"] = [load for load in data["loads"] if load["member"] != "top_2"]
    assert '"top_2"' in said(data)[0]
    data["loads"] += [{"case": case, "member": "top_2", "q": 0} for case in ("dead", "snow")]
    assert not said(data)


@pytest.mark.parametrize("type", TYPES)
def test_no_standard_truss_is_warned_of(type):
    storage = {"attic": "0.25 kN/m2", "wind": {"left": "0.3 kN/m2"}, "imposed": "0.4 kN/m2"}
    lined = {"linings": "0.2 kN/m2"} if type in ("attic", "collar", "raised-tie") else {}
    for roof in ({}, storage, lined | {"ceiling": None}, lined | {"dead": None}, {"dead": "0.05 kN/m2"}):
        assert not said(converted(type, **roof)), roof
    assert not said(without_roles(converted(type)))


def test_no_example_is_warned_of():
    with warnings.catch_warnings(action="ignore"):
        sources = [trussfe.load(path) for path in JOBS.glob("*.toml") if "[truss]" in path.read_text("utf-8")]
    assert len(sources) > 5
    for source in sources:
        assert not said(source.model().to_dict()), source
    assert not said(trussfe.load(JOBS / "drawn.toml").to_dict())


@pytest.mark.parametrize(
    ("kind", "members"),
    [
        ("permanent", ["top_1", "top_2"]),  # Solar panels.
        ("permanent", ["top_1", "top_2", "top_3", "top_4"]),  # Insulation, which stops at the walls.
        ("permanent", ["bottom_1"]),
        ("snow", ["top_4"]),  # A drift.
        ("storage", ["bottom_1", "bottom_3"]),
    ],
)
def test_a_load_that_is_meant_for_a_part_is_not_warned_of(kind, members):
    data = converted()
    data["loads"] += [{"case": "own", "member": member, "q": "-0.12 kN/m"} for member in members]
    data["cases"]["own"] = kind
    assert not said(data)
    data["loads"] = [load for load in data["loads"] if load["case"] == "own"]
    roof = {"spacing": 600, "dead": "0.6 kN/m2", "ceiling": "0.3 kN/m2", "snow": "1.5 kN/m2"}
    assert not said(data | {"cases": {"own": kind}, "roof": roof})


@pytest.mark.parametrize("is_renamed", [False, True])
@pytest.mark.parametrize(
    ("roof", "case"),
    [
        ({}, "self_weight"),
        ({"self_weight": False, "dead": "0.7 kN/m2"}, "dead"),
        ({"self_weight": False, "ceiling": "0.3 kN/m2"}, "ceiling"),
        ({"self_weight": False, "snow": "1.5 kN/m2"}, "snow"),
    ],
)
def test_a_roof_on_top_of_the_same_loads_is_warned_of(roof, case, is_renamed):
    data = converted() | {"roof": {"spacing": 600} | roof}
    if is_renamed:
        data["loads"] = [load | {"case": load["case"].upper() + "1"} for load in data["loads"]]
        data["cases"] = {name.upper() + "1": each["kind"] for name, each in data["cases"].items()}
        case = case.upper() + "1"
    (warning,) = trussfe.design.check(trussfe.Model.from_dict(data)).warnings
    assert f'in "{case}"' in warning
    assert "count twice" in warning


def test_a_roof_that_adds_only_what_is_new_is_not_warned_of():
    assert not said(converted() | {"roof": {"spacing": 600, "self_weight": False, "wind": "-0.5 kN/m2"}})
