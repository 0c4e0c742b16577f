"""National annexes: their rules against figures worked by hand, what the verdict names, and the user's own file."""

import json
import warnings

import numpy as np
import pytest

import trussfe
from trussfe.actions import annex
from trussfe.actions.annex_keys import AnnexKeys
from trussfe.cli import main
from trussfe.design import check
from trussfe.design.settings import DesignKeys
from trussfe.errors import InputError, TrussWarning
from trussfe.report.design.verdict import headline

pytestmark = pytest.mark.filterwarnings("ignore:.*(self-weight|was replaced)")
ROOF = {"self_weight": False, "dead": "0.5 kN/m2", "ceiling": "0.3 kN/m2", "snow": "1.5 kN/m2", "snow_guards": True}
WIND = {"wind": "0.3 kN/m2"}


def truss(site=None, roof=None, **keys):
    """The one that docs/design-rules.md works by hand."""
    shape = {"type": "king-post", "span": 4000, "slope": "3:4", "spacing": 1000, "timber": "C24", "width": 45}
    shape |= {"top_depth": 145, "bottom_depth": 95, "web_depth": 95, "heel_joint": "hinge", "splice_joint": "hinge"}
    return trussfe.Truss(**shape | keys, slip="none", roof=ROOF | (roof or {}), site=site or {})


def item(found, name, member="top_1"):
    return next(each for each in found.items if each.check == name and each.member.startswith(member))


def named(found):
    return {text.partition(" = ")[0] for text in found.recalled}


def run(capsys, *words):
    with pytest.raises(SystemExit) as stop:
        main([str(word) for word in words])
    return stop.value.code, *capsys.readouterr()


@pytest.mark.parametrize("code", annex.CODES)
def test_every_value_has_a_source_and_a_standing(code):
    values = [each for own in annex.built_in(code).values.values() for each in own]
    assert all(each.source and each.standing != "checked" for each in values)
    assert all((each.source == "memory") == (each.standing == "recalled") for each in values)


def test_the_defaults_that_the_manual_shows_are_those_of_en():
    shown = {name: key.default for name, key in DesignKeys.KEYS.items() if name in AnnexKeys.KEYS and key.written}
    assert len(shown) > 8
    assert {name: getattr(DesignKeys(), name) for name in shown} == shown


def test_en_changes_nothing():
    plain, named_en = check(truss(roof=WIND)), check(truss({"annex": "en"}, WIND))
    assert plain.items == named_en.items
    assert (plain.annex, plain.recalled) == ("EN", ())
    assert "annex" not in headline(plain)


@pytest.mark.parametrize(
    ("site", "has", "lacks"),
    [
        ({"annex": "DK"}, ["1.2 G", "G + 1.5 snow + 0.45 wind", "0.9 G + 1.5 wind"], "1.5 wind + "),
        ({"annex": "DK", "consequence_class": 3}, ["1.32 G", "1.1 G + 1.65 snow", "0.9 G + 1.65 wind"], "1.32 G +"),
        ({"annex": "FI"}, ["1.35 G", "1.15 G + 1.5 wind + 1.05 snow"], "1.35 G +"),
        ({"annex": "SE", "consequence_class": 3}, ["1.35 G + 0.9 snow + 0.45 wind", "1.2 G + 1.5 snow"], "1.05"),
        ({"annex": "SE"}, ["1.092 G + 1.365 snow", "G + 1.365 wind"], "1.5"),
        ({"annex": "NO", "consequence_class": 1}, ["1.2 G + 1.35 snow", "1.35 G + 0.945 snow"], "1.5"),
        ({"annex": "UK"}, ["1.25 G + 1.5 snow + 0.75 wind", "1.35 G + 0.75 snow + 0.75 wind"], "1.35 G + 1.5"),
        ({"annex": "DE", "altitude": 300}, ["1.35 G + 1.5 wind + 0.75 snow"], "1.05"),
        ({"annex": "FR", "altitude": "1200 m"}, ["1.35 G + 1.5 wind + 1.05 snow"], "0.75"),
        ({"annex": "DE"}, ["1.35 G + 1.5 wind + 1.05 snow"], "0.75"),
    ],
)
def test_combinations(site, has, lacks):
    names = [name[4:] for name in truss(site, WIND).model().combinations if name.startswith("ULS")]
    assert set(has) <= set(names)
    assert not [name for name in names if lacks in name]


def test_storage_leads_with_more_snow_in_denmark():
    names = truss({"annex": "DK"}, {"attic": "0.5 kN/m2"}).model().combinations
    assert {"ULS G + 1.5 attic + 0.9 snow", "ULS G + 1.5 snow + 1.2 attic"} <= names.keys()


@pytest.mark.parametrize(("snow", "factor"), [(1.9, "0.9"), (2, "1.05"), (3, "1.2")])
def test_swedish_psi_follows_the_snow_also_after_converting(snow, factor, tmp_path):
    model = truss({"annex": "SE", "consequence_class": 3}, WIND | {"snow": f"{snow} kN/m2"}).model()
    model.save(tmp_path / "frame.toml")
    converted = trussfe.load(tmp_path / "frame.toml")
    assert f"ULS 1.2 G + 1.5 wind + {factor} snow" in converted.combinations
    assert set(check(converted).recalled) == set(check(model).recalled)


def test_a_danish_rafter_by_hand():
    """The lee slope has μ = 1.2, as guards hold its snow. Snow is short-term, and γ_M is 1.35."""
    found = check(truss({"annex": "DK"}))
    on_plan = 1.0 * 0.5 / 0.8 + 1.5 * 1.2 * 1.5
    tau = 1.5 * (on_plan * 1000 * 0.8) / (45 * 145)
    assert item(found, "shear").utilisation == pytest.approx(tau / (0.67 * 0.9 * 4 / 1.35))
    of_snow = 5 * (1.2 * 1.5 * 0.8**2) * 2500**4 / (384 * 11000 * 45 * 145**3 / 12)
    assert item(found, "instantaneous deflection").utilisation == pytest.approx(of_snow / (2500 / 400), rel=1e-6)


@pytest.mark.parametrize(("pressure", "limit"), [(3.0, 400), (4.0, 250)])
def test_danish_wind_has_its_own_deflection_limit_also_in_a_search(pressure, limit):
    """The drift acts with 0.3 p, and is 1.152 N/mm. So wind alone deflects more, but governs only from p = 3.55."""
    winds = [{"left": f"{pressure * share:.4f} kN/m2"} for share in np.linspace(0.1, 1, 50)]
    found = item(check(truss({"annex": "DK"}, {"wind": winds})), "instantaneous deflection")
    assert found.values["n"] == limit


@pytest.mark.parametrize(
    ("code", "keys", "k_cr"),
    [
        ("DE", {}, 0.5),
        ("DE", {"timber": "GL24h"}, 2.5 / 3.5),
        ("DE", {"design": {"k_cr": 0.6}}, 0.6),
        ("FR", {}, 1.0),
        ("FR", {"top_depth": 170}, 0.67),
        ("FR", {"design": {"service_class": 3}}, 0.67),
        ("FR", {"timber": "GL24h", "design": {"service_class": 1}}, 1.0),
    ],
)
def test_crack_factor(code, keys, k_cr):
    assert item(check(truss({"annex": code}, **keys)), "shear").values["k_cr"] == pytest.approx(k_cr)


def test_german_wind_has_its_own_k_mod():
    assert item(check(truss({"annex": "DE"}, {"wind": "3 kN/m2"})), "shear").values["k_mod"] == 1.0


def test_the_verdict_names_the_recalled_values_that_it_used_and_no_others():
    always = {"deflection_instantaneous", "deflection_load"}
    assert named(check(truss({"annex": "DK"}))) == always
    found = check(
        truss({"annex": "DK"}, WIND | {"person": True}, design={"fastener": {"type": "nail", "d": 3, "steel": True}})
    )
    assert named(found) == always | {"duration_wind", "deflection_wind", "person", "gamma_M_joints"}
    assert found.to_dict()["recalled"] == list(found.recalled)
    assert "annex DK" in headline(found)
    assert all(text in headline(found) for text in found.recalled)
    own = check(truss({"annex": "DK"}, {"person": "2 kN"}), deflection_instantaneous=400, deflection_load="all")
    assert own.recalled == ()
    assert "The annex is DK" in headline(own)
    assert "psi_0_snow" not in named(check(truss({"annex": "DE"})))
    assert "psi_0_snow" in named(check(truss({"annex": "DE"}, WIND)))
    assert {"gamma_M", "k_cr"} & named(check(truss({"annex": "UK"}, timber="GL24h"))) == set()


@pytest.mark.slow
def test_less_safe_is_judged_against_the_annex():
    assert check(truss({"annex": "DK"}), gamma_M=1.3).less_safe == ("gamma_M (γ_M) is 1.3, not 1.35",)
    assert check(truss({"annex": "NO"}), gamma_M=1.25).less_safe == ()
    assert check(truss({"annex": "DE"}), k_cr=0.67, rule="6.10ab").less_safe == (
        "k_cr is 0.67, not 0.5",
        "rule is 6.10ab, not 6.10",
    )
    assert check(truss({"annex": "UK", "snow_drift": "none"})).less_safe == ("snow_drift is none, not both",)
    assert [code for code in annex.CODES if check(truss({"annex": code}, WIND | {"person": True})).less_safe] == []


@pytest.mark.parametrize("code", annex.CODES)
def test_a_wind_of_the_annexs_own_is_named(code):
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always", TrussWarning)
        model = truss({"annex": code, "wind_speed": 24, "terrain": "II", "ridge_height": "6 m"}).model()
    said = " ".join(check(model).not_checked)
    assert ("own wind profile" in said) == (code in ("DE", "FR", "NO", "SE", "UK")) == bool(heard)
    assert ("own pressure coefficients" in said) == (code == "UK")


@pytest.mark.slow
def test_sizing_and_span_tables_follow_the_annex():
    source = truss({"annex": "SE"}, {"person": True}, overhang=300)
    table = trussfe.design.span_table(source, snow=["1.5 kN/m2", "3 kN/m2"], longest=6000, step=250)
    assert table.annex == "SE"
    assert "gamma_G_favourable = 1.0" in table.recalled
    for cell in table.cells:
        roof = ROOF | {"person": True, "snow": f"{cell.snow} kN/m2"}
        assert check(source.replace(span=cell.span, roof=roof)).passed
        assert not check(source.replace(span=cell.span + 250, roof=roof)).passed


def own_file(folder, gamma_Q):
    (folder / "mine.toml").write_text(f'name = "Ours"\ngamma_Q = {gamma_Q}\ndrift = [[0, {gamma_Q}]]\n')


def test_the_users_file_follows_the_model(tmp_path, monkeypatch):
    (tmp_path / "job").mkdir()
    (tmp_path / "other").mkdir()
    own_file(tmp_path / "job", 1.6)
    monkeypatch.chdir(tmp_path / "job")
    truss({"annex": "mine.toml"}).save("truss.toml")
    monkeypatch.chdir(tmp_path)
    first = trussfe.load("job/truss.toml")
    assert check(first).annex == "Ours (from mine.toml)"
    for source in (first, first.model(), trussfe.design.size(first).source):
        source.save("other/saved.toml")
        assert 'annex = "../job/mine.toml"' in (tmp_path / "other/saved.toml").read_text("utf-8")
        assert "ULS 1.35 G + 1.6 snow" in trussfe.load("other/saved.toml").solve()

    def swept(source):
        found = trussfe.sweep(source, {"truss.span": [4000.0, 5000.0]}, {"M": "snow_drift_left.members.top_1.max.M"})
        return np.asarray(found["M"])

    before = swept(first)
    own_file(tmp_path / "job", 1.2)
    assert swept(trussfe.load("job/truss.toml")) == pytest.approx(before * 1.2 / 1.6)
    first.save("other/kept.toml")
    assert "ULS 1.35 G + 1.6 snow" in trussfe.load("other/kept.toml").solve()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("gama_M = 1.3", "gamma_M"),
        ("gamma_M = 13", "out of range"),
        ('gamma_M = { value = 1.3, standing = "sure" }', "standing"),
        ('gamma_M = { value = 1.3, when = { leader = "wind" } }', "only ψ0"),
        ("gamma_M = [{ value = 1.3 }, { value = 1.4 }]", "hides"),
        ("drift = [[30, 1], [15, 1]]", "rise"),
        ("gamma_M = ", "not valid TOML"),
    ],
)
def test_a_bad_file_names_itself(tmp_path, text, words):
    (tmp_path / "bad.toml").write_text(f'name = "X"\n{text}\n')
    with pytest.raises(InputError, match=rf"site, annex: .*bad\.toml.*{words}"):
        truss({"annex": str(tmp_path / "bad.toml")})


def test_what_is_not_built_in_says_how_to_type_it():
    with pytest.raises(InputError, match="trussfe annex EN --output"):
        truss({"annex": "NL"})
    with pytest.raises(InputError, match=r'\[materials\], as "TR26" = \{ like') as error:
        truss(timber="TR26")
    assert "fm = 28.3" in str(error.value)
    assert check(truss(timber="TR26", materials={"TR26": {"like": "C24", "fm": 28.3}})).passed


def test_a_copy_gives_the_same_verdict(tmp_path, capsys):
    copy = tmp_path / "copy.toml"
    assert run(capsys, "annex", "uk", "--output", copy)[0] == 0
    assert run(capsys, "annex", "DK", "--output", copy)[0] == 2
    built_in, copied = (check(truss({"annex": name}, WIND)) for name in ("UK", str(copy)))
    assert (copied.items, copied.recalled) == (built_in.items, built_in.recalled)
    assert [each["name"] for each in json.loads(run(capsys, "annex", "--json")[1])["annexes"]] == list(annex.CODES)
    truss({"annex": "UK"}, WIND).save(tmp_path / "truss.toml")
    assert "K_FI = 1.0" in run(capsys, "solve", tmp_path / "truss.toml")[2]
