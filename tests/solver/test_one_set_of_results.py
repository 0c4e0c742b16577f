"""`solve` holds the forces that `check` designs for, and both report a joint that is past its capacity."""

import math

import pytest

import trussfe
from tests.frames import designed
from trussfe.model.parts import Law
from trussfe.solver.nonlinear.laws import curve, last_slip

pytestmark = pytest.mark.filterwarnings("ignore::trussfe.TrussWarning")


def assert_holds_the_checks_forces(source):
    solved = source.solve()
    checked = designed(source).analysis.result
    for state, fields in (("ultimate", "NVM"), ("service", ["deflection"])):
        ours, theirs = solved.envelope(state=state), checked.envelope(state=state)
        for member in solved.model.members:
            for field in fields:
                low, high = theirs.min(member, field).value, theirs.max(member, field).value
                margin = 2e-3 * max(-low, high) + 1e-6  # A search looks at a few places along each member.
                assert ours.min(member, field).value <= low + margin, (member, field)
                assert ours.max(member, field).value >= high - margin, (member, field)


def continuous_beam(spans):
    model = trussfe.Model()
    model.add_section("s", b=45, h=220, material="C24")
    model.add_case("attic", "imposed")
    for i in range(spans + 1):
        model.add_node(i, 3000 * i, 0)
        model.add_support(i, "roller" if i else "pinned")
        if i:
            model.add_member(i, i - 1, i, "s")
            model.add_line_load(i, -1.0, case="attic")
    return model


def generating(model):
    return trussfe.Model.from_dict(model.to_dict() | {"generate_combinations": True})


def test_the_envelope_has_tight_joints(cli, examples):
    truss = trussfe.load("truss.toml")
    result = truss.solve()
    under_even_snow = result.envelope("ULS 1.35 G + 1.5 snow (tight joints)").min("top_1", "M")
    assert under_even_snow.value == pytest.approx(-0.604e6, abs=500)
    least = result.envelope().min("top_1", "M")
    assert least.value == pytest.approx(-0.617e6, abs=500)
    assert least.case == "ULS 1.35 G + 1.5 snow_left (tight joints)"
    assert cli("solve", "truss.toml", "--json").json["envelope"]["top_1"]["min"]["M"]["value"] == least.value
    assert_holds_the_checks_forces(truss)


def test_the_envelope_has_an_imposed_load_on_one_of_two_spans():
    greatest = generating(continuous_beam(2)).solve().envelope().max("1", "M").value
    assert greatest == pytest.approx(49 / 512 * 1.5 * 3000**2)


def test_the_envelope_holds_what_a_search_finds():
    assert_holds_the_checks_forces(generating(continuous_beam(9)))


def test_the_envelope_has_both_leans():
    model = trussfe.Model()
    model.add_section("s", b=90, h=200, material="C24")
    model.add_node("foot", 0, 0)
    model.add_node("head", 0, 2000)
    model.add_member("post", "foot", "head", "s")
    model.add_support("foot", "fixed")
    model.add_case("dead", "permanent")
    model.add_node_load("head", fy=-2e4, case="dead")
    model.set_analysis(order=2, sway=1 / 200)
    envelope = generating(model).solve().envelope()
    load = 1.35 * 2e4
    k = math.sqrt(load / (11000 * 90 * 200**3 / 12))
    at_the_foot = load / 200 * math.tan(k * 2000) / k
    assert envelope.max("post", "M").value == pytest.approx(at_the_foot, rel=1e-3)
    assert envelope.min("post", "M").value == pytest.approx(-at_the_foot, rel=1e-3)


def test_an_envelope_without_the_codes_combinations_says_so():
    with pytest.warns(trussfe.TrussWarning, match="lacks the code's combinations"):
        continuous_beam(2).solve().envelope()


def propped_bar(law, force):
    """A joint beside a spring of 1000 N/mm, which takes what the joint does not."""
    model = trussfe.Model()
    model.add_section("s", b=90, h=200, material="C24")
    model.add_node("a", 0, 0)
    model.add_node("b", 1000, 0)
    model.add_member("bar", "a", "b", "s", end_joint={"law": {"axial": law}})
    model.add_support("a", "fixed")
    model.add_support("b", spring={"x": 1000, "y": 1e6})
    model.add_case("dead", "permanent")
    model.add_node_load("b", fx=force, case="dead")
    return model


LAWS = [
    {"type": "multilinear", "points": [[1, 6e3], [2, 8e3]]},
    {"type": "foschi", "stiffness": 1e4, "intercept": 8e3},
    {"type": "foschi", "stiffness": 1e4, "intercept": 8e3, "final_stiffness": 500},
    {"type": "nail", "d": 4, "capacity": 8e3},
]


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("sense", [1, -1])
def test_a_joint_past_its_capacity(law, sense):
    overloaded = propped_bar(law, sense * 3e4)
    with pytest.warns(trussfe.TrussWarning, match='member "bar": its end joint is past its capacity'):
        overloaded.solve()
    check = trussfe.design.check(overloaded)
    item = next(item for item in check.items if item.check == "joint capacity")
    assert (item.member, item.at, item.combination) == ("bar", 1000, "ULS 1.35 G")
    assert item.utilisation > 1
    assert not check.passed
    assert all(item.check != "joint capacity" for item in trussfe.design.check(propped_bar(law, sense * 5e3)).items)


def test_the_report_shows_the_overloaded_joint(tmp_path):
    trussfe.write_report(propped_bar(LAWS[0], 3e4), tmp_path / "bar.html")
    assert "joint capacity" in (tmp_path / "bar.html").read_text("utf-8")


@pytest.mark.parametrize("final", [0.0, 500.0])
def test_foschis_curve_ends_at_its_intercept(final):
    law = Law("foschi", (1e4, 8e3, final))
    assert curve(law, last_slip(law))[0] == pytest.approx(0.99 * 8e3, rel=1e-5)
