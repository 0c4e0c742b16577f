"""Parts that look like a restraint and are none. Each frame is held against the same one without that part."""

from pathlib import Path

import pytest
from pytest import approx

import trussfe
from tests.frames import ROOF, truss
from trussfe.design import check

DATA = Path(__file__).parents[1] / "data" / "holding"
pytestmark = pytest.mark.filterwarnings("ignore::trussfe.TrussWarning")


def utilisation(name):
    return check(trussfe.load(DATA / f"{name}.toml")).utilisation


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changed", "plain"),
    [
        ("kink30", "twin0"),
        ("bracket50rigid", "twin0"),
        ("col-bracket2", "col"),
        ("col-soft", "col"),
        ("col-kink-link", "col"),
        ("twin-col", "col"),
        ("post-link", "post"),
        ("post-soft", "post"),
        ("ltb-rz", "ltb"),
        ("arm-in", "arm-out"),
        ("cant-web", "cant"),
        ("cs-slip2", "cs-gap2"),
        ("cs-ml", "cs-gap2"),
    ],
)
def test_it_holds_nothing(changed, plain):
    """A kink or a bracket alters the stiffness a little."""
    assert utilisation(changed) == approx(utilisation(plain), rel=0.04)
    assert utilisation(changed) > 1


def test_a_link_to_a_like_rafter_does_not_halve_the_span():
    assert utilisation("twin") > 1


@pytest.mark.parametrize("name", ["nopat-pt", "grouped"])
def test_cases_kept_whole_or_apart_are_named_as_less_safe(name):
    assert len(check(trussfe.load(DATA / f"{name}.toml")).less_safe) == 1


@pytest.mark.parametrize("listed", [False, True])
def test_snow_added_to_a_converted_truss_joins_the_roofs(listed):
    drift = {"case": "drift", "member": "top_1", "q": -1.0}
    expected = check(truss(loads=[drift], cases={"drift": "snow"})).utilisation
    data = truss(roof=ROOF).model().to_dict()
    if listed:  # As a file of the first release has it.
        data["combinations"] = {name: dict(factors) for name, factors in truss().model().combinations.items()}
        data["cases"] = {name: case["kind"] for name, case in data["cases"].items()}
        del data["generate_combinations"]
    data["loads"].append(drift)
    data["cases"]["drift"] = "snow"
    assert check(trussfe.Model.from_dict(data)).utilisation == approx(expected)


@pytest.mark.parametrize("change", ["own combination", "factor"])
def test_an_outdated_list_of_combinations_is_made_anew(change):
    model = truss().model()
    data = model.to_dict() | {"combinations": {name: dict(factors) for name, factors in model.combinations.items()}}
    del data["generate_combinations"]
    if change == "factor":
        data["design"] = {"gamma_Q": 1.8}
    else:
        data["loads"].append({"case": "plant", "node": "b1", "fy": -2000})
        data["cases"]["plant"] = "permanent"
        data["combinations"]["mine"] = {"plant": 1}
    with pytest.warns(trussfe.TrussWarning, match="made anew"):
        found = trussfe.Model.from_dict(data).solve().envelope().reaction("heel_left", "y")[1].value
    expected = trussfe.Model.from_dict(data | {"combinations": {}, "generate_combinations": True}).solve()
    assert found == approx(expected.envelope().reaction("heel_left", "y")[1].value)
