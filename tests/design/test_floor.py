"""A floor's vibration: a joist worked by hand, attic trusses, and the searches."""

import math
from pathlib import Path

import pytest
from scipy.optimize import brentq

import trussfe
from tests.frames import truss
from tests.plates.m20h import M20H
from trussfe.design import check, size, span_table
from trussfe.design.checks.floor import rules

FLOOR = {"width": "6 m", "stiffness_across": "2662 Nm2/m", "a": 1.5}
ROOF = {"dead": "0.6 kN/m2", "ceiling": "0.5 kN/m2", "snow": "0.8 kN/m2", "attic": "1.5 kN/m2"}
EI = 11000 * 45 * 220**3 / 12
GA = 690 * 45 * 220 * 5 / 6
VERDICTS = Path(__file__).parents[1] / "data" / "verdicts"


def joist(*spans, middle="roller", **floor):
    """45 by 220 at 600 mm, in a floor of 50 kg/m2."""
    model = trussfe.Model()
    model.add_section("s", b=45, h=220, material="C24")
    model.add_case("self_weight", "permanent")
    model.add_case("boards", "permanent")
    model.add_node("n0", 0, 0)
    model.add_support("n0", "pinned")
    own = 420e-6 * 45 * 220
    for i in range(1, len(spans) + 1):
        model.add_node(f"n{i}", sum(spans[:i]), 0)
        model.add_member(f"j{i}", f"n{i - 1}", f"n{i}", "s")
        if middle == "roller" or i == len(spans):
            model.add_support(f"n{i}", "roller")
        model.add_line_load(f"j{i}", f"{-own} kg/m", case="self_weight")
        model.add_line_load(f"j{i}", f"{own - 30} kg/m", case="boards")
    model.set_design(floor=FLOOR | {"spacing": 600, "members": list(model.members)} | floor)
    return model


def attic(**changes):
    keys = {"span": 6500, "top_depth": 220, "bottom_depth": 220, "roof": ROOF, "design": {"floor": FLOOR}}
    return truss("attic", **keys | changes)


def of_floor(found):
    return {item.check.removeprefix("floor "): item for item in found.items if item.check.startswith("floor")}


def first_frequency(span):
    """Of a pinned beam with shear deformation. At 4 m, it is 11.879 Hz without."""
    return 11.8791 * (4000 / span) ** 2 / math.sqrt(1 + math.pi**2 * EI / (GA * span**2))


def test_the_codes_formulas_on_a_printed_example():
    n40 = rules.modes_to_40(11.879, 4, 6, rules.stiffness_along(11.879, 4, 50), 2662)
    found = n40, rules.velocity(n40, 50, 6, 4), rules.velocity_limit(100, 11.879, 0.01)
    assert found == pytest.approx([10.953, 0.01992, 0.01728], rel=2e-4)


def test_a_joist_worked_by_hand():
    found = check(joist(4000))
    items = of_floor(found)
    values = items["velocity"].values
    f1 = first_frequency(4000)
    n40 = (((40 / f1) ** 2 - 1) * 1.5**4 * 50 * (2 * 4**2 * f1 / math.pi) ** 2 / 2662) ** 0.25
    v = 4 * (0.4 + 0.6 * n40) / (50 * 6 * 4 + 200)
    assert [values[name] for name in ("f1", "n40", "v", "b", "m")] == pytest.approx([f1, n40, v, 100, 50], rel=2e-4)
    assert items["velocity"].utilisation == pytest.approx(v / 100 ** (f1 / 100 - 1), rel=5e-4)
    assert items["deflection"].utilisation == pytest.approx(1e3 * (4000**3 / (48 * EI) + 4000 / (4 * GA)) / 1.5)
    assert items["frequency"].utilisation == pytest.approx(8 / f1, rel=1e-5)
    assert not found.passed


def of_file(name):
    with pytest.warns(trussfe.TrussWarning, match="self-weight"):
        found = check(trussfe.load(VERDICTS / f"{name}.toml"))
    return found, of_floor(found)


def test_the_uk_raises_a_solid_joists_deflection_by_k_amp():
    found, items = of_file("floor-uk")
    values = items["deflection"].values
    assert values["share"] * values["w"] == pytest.approx(1.534, abs=5e-4)
    assert any("floor_k_amp" in text for text in found.recalled)


def test_each_span_has_its_own_length():
    _, items = of_file("floor-two-span")
    assert items["deflection"].values["a"] == 1.8 and items["velocity"].values["l"] == 4
    assert items["deflection"].utilisation == pytest.approx(0.553 * 1.05, rel=0.03)


def test_an_attics_velocity_has_the_rooms_width_also_over_a_wall():
    items = of_floor(check(attic(room_width=4000, extra_supports=[3250], splices=[2500])))
    assert (items["deflection"].values["l"], items["velocity"].values["l"]) == pytest.approx((2000, 4))


def test_shear_fails_an_attic_floor_that_bending_alone_would_pass():
    roof = trussfe.load(VERDICTS / "floor-shear.toml")
    assert of_floor(check(roof))["frequency"].utilisation == pytest.approx(1.03, abs=0.01)


@pytest.mark.slow
def test_the_plates_springs_carry_the_floor():
    def deflection(kser):
        return of_floor(check(attic(plates=M20H | {"kser": kser})))["deflection"].values["w"]

    assert deflection(1.5) > 1.02 * deflection(10)


def in_country(annex, span, **floor):
    data = joist(span).to_dict()
    del data["design"]["floor"]["a"]
    data["design"]["floor"] |= floor
    return check(trussfe.Model.from_dict(data | {"site": {"annex": annex}}))


@pytest.mark.parametrize(("span", "a", "b"), [(4000, 1.8, 88), (4500, 1.5811, 96.76)])
def test_the_uks_formulas(span, a, b):
    found = in_country("UK", span)
    values = of_floor(found)["deflection"].values | of_floor(found)["velocity"].values
    assert [values[name] for name in ("a", "b", "ζ", "share")] == pytest.approx([a, b, 0.02, 0.4797], rel=2e-4)
    assert not found.less_safe


def test_a_recalled_limit_is_named_only_if_it_is_used():
    def names_it(found):
        return any("floor_a" in text for text in found.recalled)

    found = in_country("FI", 4000)
    assert of_floor(found)["frequency"].values["f_least"] == 9
    assert of_floor(found)["deflection"].values["a"] == 0.5
    assert names_it(found)
    own = in_country("FI", 4000, a=1)
    assert not names_it(own)
    assert own.less_safe == ("the floor's a is 1, not 0.5",)


def test_lenient_limits_pass_it_and_are_named():
    found = check(joist(4000, share=0.4, damping=0.02, b=90))
    assert found.passed
    assert [text.split()[2] for text in found.less_safe] == ["b", "damping", "share"]


def test_the_rules_do_not_apply_at_8_hz_or_under():
    limit = brentq(lambda span: first_frequency(span) - 8, 4000, 6000)
    lenient = {"share": 0.1, "a": 4, "damping": 0.06}
    assert check(joist(0.999 * limit, **lenient)).passed
    found = check(joist(1.001 * limit, **lenient))
    assert not found.passed and list(of_floor(found)) == ["frequency"]
    assert "do not apply" in found.warnings[0]


def test_two_spans_that_rock_over_a_wall_are_no_sway():
    assert of_floor(check(joist(4000, 4000)))["frequency"].values["f1"] == pytest.approx(
        first_frequency(4000), rel=1e-5
    )


def test_a_prop_that_the_permanent_loads_do_not_reach_holds_nothing():
    model = joist(2000, 2000, middle=None)
    model.add_node("foot", 2000, -500)
    model.add_support("foot", "fixed")
    joint = {"stiffness": {"rotation": 0, "shear": 0}, "clearance": {"axial": 20}}
    model.add_member("prop", "foot", "n1", "s", end_joint=joint, role="fictitious")
    assert of_floor(check(model))["frequency"].values["f1"] == pytest.approx(first_frequency(4000), rel=1e-5)


def test_an_attic_takes_its_second_mode_and_names_the_sway():
    roof = attic()
    found = check(roof)
    items = of_floor(found)
    model = roof.model()
    model.set_analysis(shear_deformation=True)
    sway, bounce = trussfe.modes(model, 2).frequencies
    assert items["frequency"].values["f1"] == pytest.approx(bounce)
    assert any(f"Vibration at {sway:.3g} Hz" in text for text in found.not_checked)
    assert items["velocity"].values["l"] == pytest.approx(3.25, rel=0.02)
    assert items["velocity"].values["m"] == pytest.approx(500 / 9.80665 + 420 * 0.045 * 0.22 / 0.6)

    name = items["deflection"].member
    places = [model.length(name) * i / 50 for i in range(51)]
    for i, at in enumerate(places):
        model.add_point_load(name, at, -1e3, case=f"step{i}")
    result = trussfe.solve(model, [f"step{i}" for i in range(51)])
    worst = max(-result[f"step{i}"].members[name].at(at).deflection for i, at in enumerate(places))
    assert items["deflection"].values["w"] == pytest.approx(worst, rel=2e-3)


def test_a_converted_attic_has_the_same_floor(tmp_path):
    attic().model().save(tmp_path / "frame.toml")
    expected = {name: item.utilisation for name, item in of_floor(check(attic())).items()}
    found = of_floor(check(trussfe.load(tmp_path / "frame.toml")))
    assert {name: item.utilisation for name, item in found.items()} == pytest.approx(expected)


def test_unasked_the_floor_is_named_and_changes_nothing():
    plain, asked = check(attic(design=None)), check(attic())
    assert [item for item in asked.items if not item.check.startswith("floor")] == list(plain.items)
    assert any("floor's vibration" in text for text in plain.not_checked)
    assert not any("floor's vibration" in text for text in asked.not_checked)


@pytest.mark.slow
def test_the_searches_offer_nothing_that_bounces():
    floor = FLOOR | {"a": 1.15, "damping": 0.02}
    stock = [95, 170, 220, 245]
    plain = size(attic(design=None), stock=stock)
    sized = size(attic(), stock=stock, floor=floor)
    assert sized.passed and sized.volume > plain.volume
    assert not check(plain.source, floor=floor).passed

    (cell,) = span_table(attic(), step=250, shortest=5000, longest=9000, floor=floor).cells
    assert check(attic(span=cell.span), floor=floor).passed
    assert check(attic(span=cell.span + 250), floor=floor).governing.check.startswith("floor")


@pytest.mark.parametrize(
    ("source", "floor", "message"),
    [
        (truss, FLOOR, "no room is found"),
        (attic, FLOOR | {"members": ["web_1"]}, "not level"),
        (attic, FLOOR | {"members": ["joist"]}, "joist"),
        (attic, FLOOR | {"stiffness_across": 2662}, 'did you mean "2662 Nm2/m"'),
        (attic, FLOOR | {"width": 6}, 'did you mean "6 m"'),
        (attic, FLOOR | {"damping": 1}, "out of range"),
        (attic, {"width": "6 m", "stiffness_across": "2662 Nm"}, 'the limit "a"'),
        (lambda: joist(4000), FLOOR | {"members": ["j1"]}, "add spacing"),
    ],
)
def test_bad_input_is_named(source, floor, message):
    with pytest.raises(trussfe.InputError, match=message):
        check(source(), floor=floor)


def test_the_command_and_the_sheet_say_that_the_rules_do_not_apply(cli, tmp_path):
    attic(span=9000).save(file := tmp_path / "attic.toml")
    run = cli("check", str(file))
    assert run.status == 1 and "do not apply" in " ".join(run.out.split())
    with pytest.warns(trussfe.TrussWarning, match="fails"):
        trussfe.write_report(trussfe.load(file), tmp_path / "sheet.html")
    assert "do not apply" in (tmp_path / "sheet.html").read_text("utf-8")
