"""Every quantity has a dimension and a plausible range, and the values of one material or section agree."""

import math
import warnings

import pytest
from pytest import approx

import trussfe
from trussfe.actions.annex_keys import AnnexKeys, Conditions
from trussfe.actions.site_keys import SiteKeys
from trussfe.declarations import every_table
from trussfe.design import check, check_section, size
from trussfe.design.checks.floor.keys import FloorKeys
from trussfe.design.implausible_values import refuse_doubtful
from trussfe.design.problem import DesignProblem
from trussfe.design.sizing.optimisation.costs import Costs
from trussfe.model import consistency, units
from trussfe.model.keys import Form, Number, TableOf
from trussfe.model.timber import STRENGTH_CLASSES
from trussfe.trusses.w_keys import WTrussKeys

pytestmark = pytest.mark.filterwarnings("ignore::trussfe.TrussWarning")

FINK = {"type": "fink", "span": "8 m", "pitch": 22.5, "spacing": 600, "overhang": 500, "timber": "C24", "width": 45}
FINK |= {"top_depth": 145, "bottom_depth": 120, "web_depth": 95}
ROOF = {"dead": "0.6 kN/m2", "ceiling": "0.3 kN/m2", "snow": "1.5 kN/m2"}


def fink(**changes):
    return trussfe.Truss(**FINK | {"roof": ROOF} | changes)


def strut(material, section=None, **member):
    return trussfe.Model.from_dict(
        {
            "nodes": {"a": [0, 0], "b": [0, 2400]},
            "materials": {"old": material},
            "sections": {"s": (section or {"b": 70, "h": 70}) | {"material": "old"}},
            "supports": {"a": "pinned", "b": {"fix": ["x"]}},
            "members": [{"name": "strut", "start": "a", "end": "b", "section": "s", "role": "web"} | member],
            "loads": [
                {"case": "g", "node": "b", "fy": "-7 kN"},
                {"case": "self_weight", "member": "strut", "q": -0.0202},
            ],
            "cases": {"g": "permanent", "self_weight": "permanent"},
        }
    )


def numbers_of(form):
    if isinstance(form, Number):
        yield form
    elif not isinstance(form, TableOf):
        for part in form.parts():
            yield from numbers_of(part)


def numeric_keys():
    for table in {*(each.keys for each in every_table()), AnnexKeys, Conditions, WTrussKeys}:
        for key in table.KEYS.values():
            for form in numbers_of(key.form):
                yield f"{table.__name__.removesuffix('Keys')}.{key.name}", key, form


ANY_SIZE = {
    "a factor on a unit load": {"FrameFile.combinations", "TrussFile.combinations", "Simulation.combination"},
    "a direction": {"Support.angle", "ExtraSupport.angle"},
    "a bare one is always warned of": {"JointMovement.rotation", "SupportMovement.rz"},
    "judged as a whole": {"FrameFile.nodes", "Fastener.positions"},
    "read by its joint's direction": {"Law.points", "Law.stiffness", "Law.intercept", "Law.final_stiffness"},
    "bounded as its distribution is made": {"Factor.cov", "Factor.mean", "Factor.fractile"}
    | {f"Simulation.{name}" for name in ("E", "strength", "slip", "stiffness", "loads")},
    "pairs of a pitch and a factor, each bounded by the list": {"Annex.drift"},
    "WTruss warns of a pitch given for it": {"WTruss.slope"},
}
# Every other plain number is a ratio, a factor or a price, so its help may name no unit.
OF_TWO_KINDS = {"Law.points", "Law.stiffness", "Law.intercept", "Law.final_stiffness", "Annex.drift"}
UNIT_WORDS = (" in mm", " in m.", " in m ", " in Hz", " in MPa", " in N", " in kN", " in kg", " in degrees", " in m/s")
PLAIN = ("gamma", "psi", "k_", "K_FI", "xi", "deflection_", "per_", "plates_per_", "slope", "cov", "combination")
PLAIN += ("exposure", "thermal", "internal_pressure", "kv", "eta", "damping", "share", "bow", "sway", "correlation")
PLAIN += ("ridge_eccentricity", "connection_eccentricity", "mean", "fractile", "sheltered_exposure", "drift_windward")
PLAIN += ("floor_damping", "floor_a_factor", "floor_a_power", "floor_b", "floor_k_amp", "overhang_k")
FACTORS = {"Floor.b", "GussetFastener.density"} | ANY_SIZE["bounded as its distribution is made"]


def test_every_numeric_key_has_a_range():
    def has_range(form):
        return form.plausible or (form.most < math.inf and (form.positive or form.least > -math.inf))

    assert {name for name, _, form in numeric_keys() if not has_range(form)} == set().union(*ANY_SIZE.values())


def test_every_numeric_key_has_a_dimension_or_is_a_known_ratio():
    plain = [
        (name, key) for name, key, form in numeric_keys() if form.kind is units.NUMBER and name not in OF_TWO_KINDS
    ]
    assert [name for name, key in plain if name not in FACTORS and not key.name.startswith(PLAIN)] == []
    assert [name for name, key in plain if any(word in key.help for word in UNIT_WORDS)] == []


def test_no_number_has_a_parser_of_its_own_and_no_table_hides_its_doubts():
    for name, key, form in numeric_keys():
        assert type(form)._value is Number._value, name
        assert type(key.form).doubts is not Form.doubts, name


@pytest.mark.parametrize(
    "text", ["2662 Nm2/m", "26620 kNcm2/m", "2662e6 Nmm2/m", "2662e3 Nmm²/mm", "2.662 kN·m^2/m", "2662 Nm"]
)
def test_a_stiffness_per_width_is_the_same_in_any_unit(text):
    assert FloorKeys.stiffness_across.read(text, "") == approx(2.662e6)


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        (SiteKeys.wind_speed, "90 km/h", 25),
        (SiteKeys.wind_speed, "50 MPH", 22.352),
        (SiteKeys.wind_speed, "50 knots", 25.72222),
        (SiteKeys.wind_speed, "26 m / s", 26),
        (SiteKeys.altitude, "1.2 km", 1200),
        (SiteKeys.altitude, "1000 ft", 304.8),
        (AnnexKeys.overhang_altitude, "800 m", 800),
        (AnnexKeys.floor_frequency, "9 Hz", 9),
        (AnnexKeys.floor_a_span, "4 m", 4000),
    ],
)
def test_speeds_altitudes_and_frequencies_take_units(key, text, value):
    assert key.read(text, "") == approx(value)
    with pytest.raises(trussfe.InputError, match="is not that of"):
        key.read("20 kN", "")


WIND = {"wind_speed": "26 m/s", "terrain": "II", "ridge_height": "6 m"}


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"site": {"annex": "DE", "altitude": "1.200 m"}}, '"1200 m"'),
        ({"site": {"altitude": "1.200"}}, '"1200"'),
        ({"site": {"altitude": 1.2}}, '"1.2 km"'),
        ({"site": WIND | {"ridge_height": 1200}}, "own height of 1657 mm"),
        ({"site": WIND | {"wind_speed": 80}}, '"80 km/h"'),
        ({"site": {"annex": {"name": "mine", "low_slope_snow": "200 kN/m2"}}}, '"200 N/m2"'),
        ({"overhang": "450 600"}, "a list with commas"),
        ({"overhang": "5 600"}, "a list with commas"),
        ({"overhang": "450 m"}, '"450 mm"'),
        ({"overhang": [500, 45_000]}, "overhang"),
        ({"design": {"bearing": "100 150"}}, "a list with commas"),
        ({"design": {"prices": {"per_m3": "4.800"}}}, "4800 or 4.8"),
        ({"design": {"prices": {"per_metre": {"45x95": "1.250"}}}}, "1250 or 1.25"),
        ({"web_joint": {"law": {"axial": {"type": "multilinear", "points": [[1, 8], [5, 30]]}}}}, '"30 kN"'),
        ({"web_joint": {"law": {"axial": {"type": "foschi", "stiffness": 4e4, "intercept": 20}}}}, '"20 kN"'),
        ({"web_joint": {"law": {"axial": {"type": "nail", "d": 0.004, "capacity": 6e4}}}}, '"0.004 m"'),
        ({"web_joint": {"law": {"axial": {"type": "nail", "d": 4, "capacity": 40}}}}, '"40 kN"'),
    ],
)
def test_a_doubtful_value_opens_and_gets_no_verdict(changes, said, tmp_path):
    fink(**changes).save(tmp_path / "truss.toml")
    with pytest.warns(trussfe.TrussWarning, match=said):
        truss = trussfe.load(tmp_path / "truss.toml")
    with pytest.raises(trussfe.InputError, match=said):
        check(truss)


@pytest.mark.parametrize(
    "changes",
    [
        *({"site": {"altitude": each}} for each in (0, 2, 2.0, -3.5, "1.2 m", "3 m", "1 200 m", 12.5)),
        {"site": WIND | {"ridge_height": "1.65 m"}},
        {"overhang": "1 200 mm"},
        {"web_joint": {"law": {"axial": {"type": "multilinear", "points": [[0.001, 20], [5, 30_000]]}}}},
        {"timber": "own", "materials": {"own": {"like": "C24", "fm": 70, "ft0": 42, "fc90": 12, "rho_k": 800}}},
    ],
)
def test_a_sound_value_raises_no_doubt(changes):
    with warnings.catch_warnings(action="error"):
        refuse_doubtful(fink(**changes))


def test_a_high_site_has_its_own_verdict():
    high, low = (
        check(fink(roof=ROOF | {"snow": "3.2 kN/m2"}, site={"annex": "DE", "altitude": each})).utilisation
        for each in ("1200 m", "1.2 m")
    )
    assert (high, low) == approx((1.10, 0.98), abs=0.01)


def test_a_lowered_modulus_takes_its_fractile_with_it():
    model = strut({"like": "C24", "E": 7000})
    assert approx((7400 * 7 / 11, 690 * 7 / 11)) == (model.materials["old"].E005, model.materials["old"].G)
    assert check(model).utilisation == approx(1.38, abs=0.01)


def test_values_follow_a_change_only_on_the_safe_side():
    def changed(**values):
        return strut({"like": "C24"} | values).materials["old"]

    assert changed(E=13_000) == STRENGTH_CLASSES["C24"]._replace(E=13_000)
    assert changed(E=7000, E005=4000).E005 == 4000
    assert (changed(density=360).rho_k, changed(density=500).rho_k) == approx((300, 350))
    assert (changed(rho_k=400).density, changed(rho_k=300).density) == approx((480, 420))
    assert (changed(fm=12).ft0, changed(fm=30).ft0) == approx((7.25, 14.5))


@pytest.mark.parametrize(
    "material",
    [
        STRENGTH_CLASSES["C24"]._replace(E=7000)._asdict(),
        {"like": "C24", "E005": 12_000},
        {"like": "C24", "rho_k": 450, "density": 420},
        {"like": "C24", "fc90": 25},
        {"like": "C24", "fv": 40},
        {"like": "C24", "ft90": 4},
    ],
)
def test_a_material_whose_values_disagree_opens_and_gets_no_verdict(material):
    with pytest.raises(trussfe.InputError, match='material "old"'):
        check(strut(material))


def test_one_section_is_not_checked_with_values_that_disagree():
    with pytest.raises(trussfe.InputError, match="E005: 12000 cannot be above E"):
        check_section({"like": "C24", "E005": 12_000}, 70, 70, length=2400, N="-7 kN")


def test_an_option_in_bare_metres_is_warned_of(cli):
    assert 'did you mean "0.4 m"' in cli("compare", "--wedge", "0.4").err


def test_every_class_agrees_with_itself():
    assert [doubt for each in STRENGTH_CLASSES.values() for doubt in consistency.of_timber(each, each, "")] == []


@pytest.mark.parametrize(
    ("material", "section", "said"),
    [
        ({"E": 11_000, "density": 4.2}, None, '"4.2 kN/m3"'),
        ({"E": 11_000, "density": 0.42}, None, '"0.42 t/m3"'),
        ({"E": 210_000, "density": 7.85}, None, '"7.85 t/m3"'),
        ({"like": "C24", "E005": 10_500}, None, "times E"),
        ({"like": "C24"}, {"A": 65.25, "I": 1.143e7}, '"65.25 cm2"'),
        ({"like": "C24"}, {"A": 6525, "I": 1143}, '"1143 cm4"'),
        ({"E": 11_000}, {"A": 6525, "I": 1143}, "no likely shape"),
        ({"E": 210_000}, {"A": 28.5, "I": 1.943e7}, "no likely shape"),
        ({"like": "C24"}, {"b": 45, "h": 145, "shear_area": 54_000}, "times the area"),
    ],
)
def test_an_unlikely_density_or_section_is_warned_of(material, section, said):
    with pytest.warns(trussfe.TrussWarning, match=said):
        strut(material, section)


def test_a_joint_is_doubted_in_a_frame_that_names_no_strengths():
    law = {"axial": {"type": "multilinear", "points": [[5, 30]]}}
    with pytest.warns(trussfe.TrussWarning, match='"30 kN"'):
        strut({"E": 11_000}, end_joint={"law": law})


def test_a_weight_with_its_unit_gives_the_frequency_of_its_density():
    beam = strut({"E": 11_000, "density": f"{420 * 9.80665} N/m3"})
    closed_form = math.pi / 2 / 2.4**2 * math.sqrt(11e9 * 0.07**2 / 12 / 420)
    data = beam.to_dict() | {"loads": [], "cases": {}}
    assert trussfe.modes(trussfe.Model.from_dict(data)).frequencies[0] == approx(closed_form, rel=1e-3)


def test_sound_sections_raise_no_doubt():
    with warnings.catch_warnings(action="error"):
        strut({"E": 210_000, "density": 7850}, {"A": 2850, "I": 1.943e7})
        strut({"E": 210_000}, {"A": 113, "I": 1}, start_joint="hinge", end_joint="hinge")
        strut({"E": 11_000}, {"A": 1e9, "I": 1e7})
        strut({"E": 30_000, "density": 2400})


@pytest.mark.parametrize("name", ["M50", "M75", "C25", "C42", "D30", "GL30", "SC3", "T18"])
def test_no_other_grade_is_offered_as_a_spelling(name):
    for make in (lambda: fink(timber=name, materials={"T30": {"like": "C30"}}), lambda: strut({"like": name})):
        with pytest.raises(trussfe.InputError, match="choose from") as error:
            make()
        assert "did you mean" not in str(error.value)


@pytest.mark.parametrize(("name", "meant"), [("C 24", "C24"), ("gl-28h", "GL28h"), ("spruse", "spruce")])
def test_the_same_name_is_offered(name, meant):
    with pytest.raises(trussfe.InputError, match=f'did you mean "{meant}"'):
        fink(timber=name, materials={"spruce": {"like": "C24"}})


@pytest.mark.parametrize(
    ("prices", "said"),
    [
        ({"per_m3": 400, "per_metre": {"C30 45x145": 3.1}}, 'no size in stock is "C30 45x145"'),
        ({"per_m3": {"C24": 400, "C42": 500}}, 'no timber is called "C42"'),
        ({"per_m3": 4.8, "per_metre": {"45x145": 31}}, "decimal marks"),
    ],
)
def test_a_price_without_effect_or_unlike_the_rest_is_warned_of(prices, said):
    basis = DesignProblem(fink(design={"prices": prices}).model())
    (doubt,) = Costs(basis.settings.prices).doubts(basis)
    assert said in doubt


@pytest.mark.slow
def test_size_warns_of_a_price_that_matches_no_stock():
    with pytest.warns(trussfe.TrussWarning, match='no size in stock is "45x59"') as said:
        found = size(fink(), stock=[145], prices={"per_m3": 400, "per_metre": {"45x59": 1.2, "45x145": 2.6}})
    assert len(said) == 1
    assert any("45x59" in note for note in found.notes)
