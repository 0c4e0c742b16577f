"""A value that was likely meant otherwise opens with a warning, and gets no verdict."""

import re
import tomllib
import warnings
from pathlib import Path

import pytest

import trussfe
from trussfe.design import check, check_section, size, span_table
from trussfe.design.implausible_values import refuse_doubtful
from trussfe.model import units

FILES = Path(__file__).parents[1] / "data" / "files"


def text(name, old="", new=""):
    source = (FILES / f"{name}.toml").read_text("utf-8")
    assert old in source
    return source.replace(old, new) if old else source


def opened(source):
    data = tomllib.loads(source)
    return (trussfe.Truss if "truss" in data else trussfe.Model).from_dict(data)


def truss(old, new):
    return text("thousands-point", '"1.200 mm"', "600").replace(old, new)


def beam(old, new):
    return text("bare-metres", "at = 2", "at = 2000").replace(old, new)


@pytest.mark.parametrize(
    ("name", "written", "meant", "utilisation"),
    [
        ("thousands-point", '"1.200 mm"', '"1200 mm"', 1.24),
        ("bare-metres", "at = 2", 'at = "2 m"', 2.25),
        ("e-in-kpa", "11000000", '"11000000 kPa"', 1.63),
    ],
)
def test_a_failing_roof_does_not_pass_by_a_slip_of_the_unit(cli, tmp_path, name, written, meant, utilisation):
    path = FILES / f"{name}.toml"
    solved = cli("solve", path)
    assert solved.status == 0
    assert meant.removeprefix("at = ") in " ".join(solved.err.split())
    for command in (["check"], ["size"], ["report", "-o", tmp_path / "report.html"]):
        refused = cli(*command, path)
        assert refused.status == 2
        assert "if it is right as it stands" in " ".join(refused.err.split())
    assert not list(tmp_path.iterdir())
    assert check(opened(text(name, written, meant))).utilisation == pytest.approx(utilisation, abs=0.005)


DOUBTFUL = [
    (truss, "spacing = 600", "spacing = {}", '"1.200 mm"'),
    (truss, 'snow = "1.5 kN/m2"', "snow = {}", '"1.500 N/m2"'),
    (truss, 'snow = "1.5 kN/m2"', "snow = {}", '"1500 kN/m2"'),
    (truss, "[roof]", "[roof]\nwind = {}", '"-1.200 N/m2"'),
    (truss, "[roof]", "[roof]\nwind = {}", '"-0.9 Pa"'),
    (truss, "[roof]", "[roof]\nexposure = {}", "0.08"),
    (truss, "[roof]", "[roof]\ntank = {}", '"1.500 N"'),
    (truss, "batten_spacing = 400", "batten_spacing = {}", '"1.200 mm"'),
    (beam, '"-2.5 kN"', "{}", "-2.5"),
    (beam, '"-2.5 kN"', "{}", '"-1.500 N"'),
    (beam, "at = 2000", "at = {}", '"1.500 mm"'),
    (beam, 'force = "-2.5 kN"\nat = 2000', "q = {}", '"-1.2 N/m"'),
    (beam, "h = 145", "h = {}", '"145 m"'),
]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::trussfe.TrussWarning")
@pytest.mark.parametrize(("file", "old", "new", "value"), DOUBTFUL)
def test_either_spelling_that_the_refusal_offers_settles_it(file, old, new, value, tmp_path):
    doubtful = opened(file(old, new.format(value)))
    doubtful.save(tmp_path / "saved.toml")
    for source in (doubtful, trussfe.load(tmp_path / "saved.toml")):
        with pytest.raises(trussfe.InputError, match="did you mean") as refusal:
            check(source)
    likely, literal = re.search(r'mean (".*?")\? Write that, or (".*?")', str(refusal.value)).groups()
    as_likely, as_literal = (check(opened(file(old, new.format(each)))) for each in (likely, literal))
    assert as_likely.items != as_literal.items
    if file is beam:
        assert as_literal.model == doubtful


@pytest.mark.filterwarnings("ignore::trussfe.TrussWarning")
def test_a_converted_truss_and_a_model_built_by_calls_are_refused_too(tmp_path):
    with pytest.raises(trussfe.InputError, match="spacing"):
        check(opened(text("thousands-point")).model())
    opened(text("thousands-point")).model().save(tmp_path / "frame.toml")
    with pytest.raises(trussfe.InputError, match="not a likely value"):
        check(trussfe.load(tmp_path / "frame.toml"))
    model = opened(beam("", ""))
    model.add_point_load("beam", 1000, -2.5, case="p")
    with pytest.raises(trussfe.InputError, match=r'"-2\.5 kN"'):
        check(model)


def test_the_values_of_a_search_are_refused_like_those_of_a_file(cli, examples):
    plain = trussfe.load("truss.toml")
    for call in (
        lambda: span_table(plain, snow=["1.500 N/m2"]),
        lambda: size(plain, stock=["95 m"]),
        lambda: check_section("C24", 45, 145, length="2.400 mm", N=-1e4),
    ):
        with pytest.raises(trussfe.InputError, match="did you mean"):
            call()
    assert cli("span-table", "truss.toml", "--snow", "1.5 N/m2").status == 2
    assert cli("span-table", FILES / "thousands-point.toml").status == 2


def test_a_frame_in_units_of_its_own_solves_without_a_word():
    """In kN and m."""
    source = beam('"4 m"', "4").replace('"-2.5 kN"', "-2.5").replace("at = 2000", "at = 2")
    source = source.replace('b = 45, h = 145, material = "C24"', 'b = 0.045, h = 0.145, material = "w"')
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        result = opened(source + "[materials]\nw = { E = 11e6 }\n").solve()
    assert result["p"].members["beam"].max("M").value == pytest.approx(2.5 * 4 / 4)


@pytest.mark.parametrize(
    ("typed", "kind", "value"),
    [
        ("8 400 mm", units.LENGTH, 8400),
        ("8\u202f400 mm", units.LENGTH, 8400),
        ("26 ft 3 in", units.LENGTH, 26 * 304.8 + 3 * 25.4),
        ("60 kg/m2", units.AREA_LOAD, 60 * 9.80665e-6),
        ("60 daN/m2", units.AREA_LOAD, 600e-6),
        ("–2.5 kN", units.FORCE, -2500),
    ],
)
def test_quantities_are_read_as_people_type_them(typed, kind, value):
    assert units.quantity(typed, kind, "here") == pytest.approx(value)


def test_one_unit_serves_both_ends_of_a_range(cli):
    rows = cli("calibrate", "--overhang", "0.3..0.9 m@3", "--json").json["rows"]
    assert [row["overhang"] for row in rows] == pytest.approx([300, 600, 900])


def frame_with(member="", supports='b = "roller"', tables=""):
    return beam('section = "s"', f'section = "s"\n{member}').replace('b = "roller"', supports) + tables


SLIPS_OF_UNIT = [
    (truss("[roof]", "[roof]\ntank = VALUE"), '"2.5 N"', 2500),
    (truss("batten_spacing = 400", "batten_spacing = VALUE"), "60", 600),
    (truss("[design]", "[design]\nspread_limit = VALUE"), '"12 m"', 12),
    (truss("[truss]", "[truss]\nweb_joint = { plate = { k = VALUE, length = 90, width = 80 } }"), "4000", 4),
    (beam('"-2.5 kN"', "VALUE"), '"-2.5 N"', -2500),
    (beam('force = "-2.5 kN"\nat = 2000', "q = VALUE"), '"-3.500 N/m"', -3.5),
    (beam('force = "-2.5 kN"\nat = 2000', "q = VALUE"), "-0.0012", -1.2),
    (beam("a = [0, 0]", "a = [0, VALUE]"), '"1.200 mm"', 1200),
    (beam("a = [0, 0]", "a = [VALUE, 0]"), "-4.5", -4500),
    (frame_with("end_joint = { clearance = { axial = VALUE } }"), "0.002", 2),
    (frame_with("end_joint = { offset = [0, VALUE] }"), "0.06", 60),
    (beam("at = 2000", "at = 2000\nmoment = VALUE"), '"1.500 Nm"', 1.5e6),
    (frame_with(tables='[[loads]]\ncase = "p"\nnode = "b"\nsettlement = { y = VALUE }'), "-0.012", -12),
    (frame_with(tables="[materials]\nsteel = { E = VALUE }"), "210e6", 210_000),
]


@pytest.mark.filterwarnings("ignore::trussfe.TrussWarning")
@pytest.mark.parametrize(("source", "written", "meant"), SLIPS_OF_UNIT, ids=[each[1] for each in SLIPS_OF_UNIT])
def test_the_likely_reading_is_offered_and_both_spellings_outlast_saving(source, written, meant):
    doubtful = opened(source.replace("VALUE", written))
    with pytest.raises(trussfe.InputError, match="did you mean") as refusal:
        check(doubtful)
    spellings = re.search(r'mean (".*?")\? Write that, or (".*?")', str(refusal.value)).groups()
    likely, literal = (opened(source.replace("VALUE", each)) for each in spellings)
    assert likely.solve().to_dict() == opened(source.replace("VALUE", str(meant))).solve().to_dict()
    for settled in (likely, literal):
        refuse_doubtful(settled)
        refuse_doubtful(type(settled).from_dict(settled.to_dict()))


def test_a_very_soft_bare_spring_is_warned_of_but_may_be_meant():
    for source, likely in (
        (frame_with("end_joint = { stiffness = { rotation = 200 } }"), "200 kNm/rad"),
        (frame_with(supports="b = { spring = { y = 50 } }"), "50 kN/mm"),
    ):
        with pytest.warns(trussfe.TrussWarning, match=likely):
            refuse_doubtful(opened(source))


def test_a_refused_value_is_named_once(cli):
    for command in ("check", "size", "simulate"):
        refused = cli(command, FILES / "bare-metres.toml")
        assert refused.status == 2
        assert refused.err.count("not a likely value") == 1
        assert "more like it" not in refused.err


def test_an_implausible_value_of_a_w_truss_is_warned_of_once(cli, tmp_path):
    (tmp_path / "list.csv").write_text("name,q_top\nA,1610\nB,1.6\n")
    for arguments in (["--trusses", tmp_path / "list.csv"], ["--q-top", "1610 kN/m"], ["--q-top", "1 kN/m,1610 kN/m"]):
        assert cli("calibrate", *arguments).err.count("not a likely value") == 1


@pytest.mark.parametrize("slip", [{"N": -50}, {"M": 2.5}, {"N": "-20 kN", "V": 3}])
def test_a_section_is_not_checked_for_forces_in_bare_kilonewtons(slip):
    with pytest.raises(trussfe.InputError, match=r"did you mean .* kN"):
        check_section("C24", 45, 145, length=2400, **slip)
    assert check_section("C24", 45, 145, length=2400, N=-20_000, V=3)


def test_a_simulation_does_not_take_a_percentage_as_a_factor():
    with pytest.raises(trussfe.InputError, match=r'did you mean "0\.8"'):
        trussfe.reliability.simulate(opened(beam("", "")), 10, k_mod=80)


def test_small_loads_of_ordinary_files_raise_no_doubt():
    light = truss("width = 45", "width = 22").replace("web_depth = 95", "web_depth = 30")
    light = light.replace("[roof]", '[roof]\ntank = "2 kN"\ntank_at = 2700')
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        refuse_doubtful(trussfe.load(FILES.parent / "format-1" / "frame.toml"))
        converted = opened(light).model().to_dict()
        refuse_doubtful(trussfe.Model.from_dict(converted))
        # Earlier versions wrote every load bare.
        for key, kind in (("q", units.LINE_LOAD), ("force", units.FORCE)):
            tiny = [load for load in converted["loads"] if isinstance(load.get(key), str)]
            assert tiny
            for load in tiny:
                load[key] = units.quantity(load[key], kind, key)
        refuse_doubtful(trussfe.Model.from_dict(converted))
        refuse_doubtful(opened(beam('force = "-2.5 kN"\nat = 2000', 'q = "-0.005 kN/m"')))
        refuse_doubtful(opened(beam('"-2.5 kN"', '"-30 N"')))
