"""Static equilibrium, accidental combinations, and which loads act together."""

import numpy as np
import pytest
from pytest import approx

import trussfe
from tests.design.test_verdicts import built, case, data_of, report_of, worst
from tests.frames import ROOF, truss
from tests.plates import m20h
from trussfe.actions.annex import CODES
from trussfe.design import check, size
from trussfe.solver.search import governing

pytestmark = pytest.mark.filterwarnings("ignore::trussfe.TrussWarning")


def test_permanent_load_on_a_cantilever_overturns():
    w = 1.5e-3 * 1200 + 90 * 270 * 420e-9 * 9.81
    by_hand = (1.1 * w * 2400**2 / 2 - 0.9 * w * 2500**2 / 2) / 2500
    assert by_hand == approx(270, abs=0.5)
    beam = case("equ-cantilever")
    found = check(beam)
    assert found.uplift == approx({"a": by_hand}, rel=1e-3)
    least, _ = beam.solve().envelope().reaction("a", "y")
    assert (least.value, least.case) == (approx(-found.uplift["a"]), "EQU 0.9 G (1.1 G right of b)")
    assert trussfe.solve(beam, [least.case])[least.case].reactions["a"].y == approx(least.value)


def test_the_consequence_class_raises_the_overturning_load():
    beam = built(data_of("equ-cantilever") | {"site": {"annex": "FI", "consequence_class": 3}})
    assert check(beam).uplift["a"] == approx(1.9 * (1.21 * 2400**2 - 0.9 * 2500**2) / 5000, rel=1e-3)


def beam_on(places, supports, loads):
    nodes = {f"n{i}": [x, 0] for i, x in enumerate(places)}
    members = [{"name": f"m{i}", "start": f"n{i}", "end": f"n{i + 1}", "section": "s"} for i in range(len(places) - 1)]
    sections = {"s": {"b": 90, "h": 270, "material": "GL24h"}}
    frame = {"nodes": nodes, "members": members, "sections": sections, "supports": supports}
    return frame | {"loads": [each | {"case": "g"} for each in loads], "cases": {"g": "permanent"}}


def test_one_span_lifts_the_far_end_of_the_next():
    supports = {"n0": "pinned", "n1": "roller", "n2": "roller"}
    data = beam_on([0, 4000, 8000], supports, [{"member": "m0", "q": -1}, {"member": "m1", "q": -6.5}])
    # Of two equal spans, the near one gives the end support 7/16 of its load, and the far one -1/16.
    assert check(built(data)).uplift == approx({"n0": 4000 * (1.1 * 6.5 - 0.9 * 7) / 16})


def test_a_strutted_canopy_turns_about_the_head_of_its_strut():
    data = beam_on([0, 2000, 3900], {"n0": "pinned", "foot": "pinned"}, [{"member": m, "q": -1} for m in ("m0", "m1")])
    data["nodes"]["foot"] = [0, -1500]
    data["members"].append({"name": "strut", "start": "foot", "end": "n1", "section": "s", "end_joint": "hinge"})
    found = check(built(data))
    assert found.uplift == approx({"n0": (1.1 * 1900**2 / 2 - 0.9 * 2000**2 / 2) / 2000})


def test_a_permanent_moment_overturns_within_the_span():
    loads = [{"member": "m0", "q": -1}, {"node": "n1", "mz": -7.5e6}]
    data = beam_on([0, 4000], {"n0": "pinned", "n1": "roller"}, loads)
    assert check(built(data)).uplift == approx({"n0": 1.1 * 7.5e6 / 4000 - 0.9 * 2000})


@pytest.mark.parametrize("keys", [{"cantilever": [0, 1200], "overhang": [300, 900]}, {"cantilever": [900, 600]}])
def test_a_truss_with_cantilevers_agrees_with_the_lever_rule(keys):
    """The rafters run on over the supports, so one member's load both holds and overturns."""
    model = truss(roof=ROOF | {"wind": "-1.5 kN/m2"}, slip="none", **keys).model()
    found = check(model)
    of_wind = model.solve()["wind"].reactions
    shares = (np.arange(20_000) + 0.5) / 20_000
    for node, other in (list(model.supports), list(model.supports)[::-1]):
        here, there = model.nodes[node][0], model.nodes[other][0]
        pressed = 1.5 * of_wind[node].y
        for load in model.loads:
            if model.case_kinds[load.case].kind == "permanent":
                (start, _), (end, _) = model.ends(load.member)
                levers = (start + (end - start) * shares - there) / (here - there)
                pressed -= load.q[0] * model.length(load.member) * np.mean(levers * np.where(levers > 0, 0.9, 1.1))
        assert found.uplift[node] == approx(-pressed, rel=1e-6)


def test_an_accidental_combination_has_no_material_factor(tmp_path):
    q = 0.15 + 45 * 120 * 420e-9 * 9.81 + 2.3 * 0.8 * 0.85
    by_hand = q * 3000**2 / 8 / (45 * 120**2 / 6) / (0.9 * 24 * (150 / 120) ** 0.2)
    assert by_hand == approx(0.80, abs=0.005)
    data = data_of("accidental-snow")
    unmarked = check(built(data))
    assert unmarked.utilisation == approx(1.3 * by_hand, rel=1e-3)
    assert any(text.startswith("Accidental situations, such as") for text in unmarked.not_checked)
    data["design"]["accidental"] = ["accidental"]
    found = check(built(data))
    assert found.utilisation == approx(by_hand, rel=1e-3)
    assert (found.governing.values["γ_M"], found.governing.values["k_mod"]) == (1, 0.9)
    assert "These combinations are accidental" in report_of(built(data), tmp_path)


def exceptional(snow, marked, make=truss, **design):
    """A truss whose own combination has this factor on its snow."""
    factors = {"self_weight": 1, "dead": 1, "ceiling": 1, "snow": snow}
    return make(combinations={"blizzard": factors}, design=design | {"accidental": ["blizzard"] * marked})


def by_check(found):
    return {(item.check, item.member): item.utilisation for item in found.items}


@pytest.mark.parametrize("few", [0, 10_000], ids=["searched", "listed"])
def test_an_accidental_combination_hides_no_other(few, monkeypatch):
    """With 2.1 on the snow it has the greatest forces, but the code's combinations still govern."""
    monkeypatch.setattr(governing, "FEW", few)
    plain = check(truss())
    assert check(exceptional(2.1, False)).utilisation > 1.02 * plain.utilisation
    found = check(exceptional(2.1, True))
    assert found.utilisation == approx(plain.utilisation)
    assert all(by_check(found)[key] >= value - 1e-9 for key, value in by_check(plain).items())


def test_bearings_and_fasteners_have_no_material_factor_either():
    nails = {"type": "nail", "d": 3.1, "steel": True, "number": 20}
    marked, unmarked = (check(exceptional(8, marked, fastener=nails)) for marked in (True, False))
    for name in ("bearing", "fasteners", "shear"):
        item = next(item for item in unmarked.items if item.check == name)
        assert worst(marked, name, item.member).utilisation == approx(item.utilisation / 1.3)


@pytest.mark.slow
def test_plates_have_no_material_factor_either():
    def plated(marked, at):
        return check(exceptional(5, marked, lambda **keys: m20h.fink({"at": at}, **keys)))

    chosen = plated(False, {}).plates
    at = {each.name: {"size": list(each.size), "angle": each.angle, "offset": list(each.offset)} for each in chosen}
    factors = {"plate anchorage": 1.25, "plate steel": 1.25, "splitting": 1.3, "plate handling": 1}
    compared = set()
    for before, after in zip(chosen, plated(True, at).plates, strict=True):
        for item in before.items:
            if item.check in factors and item.combination.partition(" ")[0] in ("blizzard", ""):
                same = next(each for each in after.items if each[:2] == item[:2])
                if same.combination == item.combination:
                    assert same.utilisation == approx(item.utilisation / factors[item.check])
                    compared.add(item.check)
    assert compared == set(factors)


@pytest.mark.slow
def test_size_honours_an_accidental_combination():
    marked, unmarked = (size(exceptional(6, marked, bearing=300)) for marked in (True, False))
    same_strength = size(
        truss(design={"bearing": 300, "gamma_M": 1}, combinations=exceptional(6, False).to_dict()["combinations"])
    )
    assert marked.check.passed
    assert marked.volume == approx(same_strength.volume)
    assert marked.volume < unmarked.volume


def test_an_accidental_load_acts_only_in_its_own_combinations():
    loads = [{"case": "snow_heap", "member": "top_1", "q": -4}]
    keys = {"loads": loads, "cases": {"snow_heap": "accidental"}}
    with pytest.raises(trussfe.InputError, match="put it in one of your own"):
        check(truss(**keys))
    keys["combinations"] = {"heap": {"self_weight": 1, "dead": 1, "ceiling": 1, "snow_heap": 1}}
    found = check(truss(**keys), accidental=["heap"])
    assert {name.partition(" (")[0] for name, own in found.combinations.items() if "snow_heap" in own} == {"heap"}
    assert found.governing.combination.startswith("heap")
    assert (found.governing.values["γ_M"], found.governing.values["k_mod"]) == (1, 0.8)
    assert found.less_safe == found.warnings == ()


@pytest.mark.parametrize("name", ["blizard", "SLS rare", "ULS 1.35 G"])
def test_only_an_own_combination_for_strength_can_be_accidental(name):
    with pytest.raises(trussfe.InputError, match="none of your own combinations for strength"):
        check(truss(combinations={"blizzard": {"snow": 2}, "SLS rare": {"snow": 1}}), accidental=[name])


def test_people_on_the_roof_and_snow_never_accompany_a_third_load_together():
    house = case("uk-person-with-snow")
    result = house.solve()
    node = next(iter(house.model().supports))
    weight, dead, people, attic = (result[c].reactions[node].y for c in ("self_weight", "dead", "imposed", "attic"))
    assert people == approx(0.6e-3 * 600 * 4200)
    assert result.envelope().reaction(node, "y")[1].value == approx(1.25 * (weight + dead) + 1.5 * (people + attic))
    assert result.envelope().reaction(node, "y")[1].value == approx(6100, abs=10)
    acting = [set(factors) for factors in check(house).combinations.values()]
    assert not any("imposed" in cases and any(case.startswith("snow") for case in cases) for cases in acting)
    assert all(any({"attic", other} <= cases for cases in acting) for other in ("imposed", "snow"))


def test_a_person_in_the_loft_is_there_under_snow():
    house = case("ceiling-person")
    for source in (house, built(house.model().to_dict())):
        found = check(source)
        assert found.utilisation == approx(1.03, abs=0.005)
        assert found.governing.combination.startswith("ULS 1.15 G + 1.5 person_on_ceiling + 1.05 snow")
        assert "People in the loft act with snow and wind: person_on_ceiling." in found.assumptions


@pytest.mark.parametrize("annex", CODES[1:])
@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("person_on_ceiling", {"roof": ROOF | {"person": True, "person_on_ceiling": True}}),
        ("point_1", {"roof": ROOF | {"person": True, "points": [{"force": "1 kN", "at": 900, "kind": "roof"}]}}),
        (
            "fitter",
            {
                "roof": ROOF | {"person": True},
                "loads": [{"case": "fitter", "member": "bottom_1", "force": -1000, "at": 900}],
                "cases": {"fitter": "roof"},
            },
        ),
    ],
)
def test_every_annex_keeps_only_those_on_the_roof_from_the_snow(annex, name, keys):
    acting = [set(factors) for factors in truss(site={"annex": annex}, **keys).model().combinations.values()]
    assert any({name, "snow"} <= cases for cases in acting)
    assert not any({"person", "snow"} <= cases for cases in acting)


def test_people_on_a_carried_roof_are_not_in_the_loft():
    carried = [{"every": 600, "reactions": {"dead": "1 kN", "snow": "1 kN", "roof": "1 kN"}}]
    roof = ROOF | {"imposed": "0.6 kN/m2", "carried": carried}
    girder = truss(site={"annex": "UK"}, roof=roof).model()
    for model in (girder, built(girder.to_dict())):
        assert not any({"imposed", "snow"} <= set(factors) for factors in model.combinations.values())
    manned = truss(site={"annex": "UK"}, roof=roof | {"points": [{"force": "1 kN", "at": 900, "kind": "roof"}]})
    assert any({"imposed", "snow"} <= set(factors) for factors in manned.model().combinations.values())
