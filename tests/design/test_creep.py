"""Timber creeps and metal does not, in a beam on a post and a steel rod."""

import tomllib
from pathlib import Path

import pytest

import trussfe
from trussfe.design import check, size
from trussfe.solver.search import governing

pytestmark = pytest.mark.filterwarnings("ignore:loads. the timber's self-weight")
TRUSSED_BEAM = tomllib.loads((Path(__file__).parents[1] / "data" / "verdicts" / "steel-tie-creep.toml").read_text())
AFTER_CREEP = "ULS 1.35 G (after creep)"


def beam(**changes):
    return trussfe.Model.from_dict(TRUSSED_BEAM | changes)


def by_the_force_method(E):
    """The rod's force and the sag under 2 N/mm. The post's force is the redundant."""
    rod = (3000**2 + 400**2) ** 0.5
    per_post = rod / 800
    EI = E * 90 * 220**3 / 12
    free_sag = 5 * 2 * 6000**4 / (384 * EI)
    bending = 6000**3 / (48 * EI)
    axial = 2 * per_post**2 * rod / (210_000 * 113) + (3000 / 800) ** 2 * 6000 / (E * 90 * 220) + 400 / (E * 90 * 90)
    post = free_sag / (bending + axial)
    return post * per_post, post * axial


def test_the_rod_does_not_creep():
    found = check(beam())
    final = next(item for item in found.items if item.check == "final deflection")
    assert final.values["w"] == pytest.approx(by_the_force_method(11_000 / 1.8)[1], rel=1e-3)
    assert (final.values["w"], final.utilisation) == pytest.approx((22.2, 0.93), abs=0.05)
    assert found.passed


def test_creep_moves_force_to_the_rod():
    at_once, finally_ = (1.35 * by_the_force_method(E)[0] for E in (11_000, 11_000 / 1.8))
    assert (at_once, finally_) == pytest.approx((21_400, 26_000), abs=60)
    assert any('"rod1" 15.9 to 26.0' in text for text in check(beam()).not_checked)
    result = beam(generate_combinations=True).solve()
    assert pytest.approx(at_once) == result["ULS 1.35 G"].members["rod1"].start.N
    assert result.envelope().max("rod1", "N").value == pytest.approx(finally_)
    assert pytest.approx(finally_) == trussfe.solve(beam(), [AFTER_CREEP])[AFTER_CREEP].members["rod1"].start.N


def test_the_search_looks_at_both_stiffnesses(monkeypatch):
    loads = [{"case": case, "member": name, "q": -0.4} for case in ("q", "s") for name in ("b1", "b2")]
    model = beam(loads=TRUSSED_BEAM["loads"] + loads, cases={"g": "permanent", "q": "imposed", "s": "snow"})
    listed = {item[:2]: item.utilisation for item in check(model).items}
    monkeypatch.setattr(governing, "FEW", 0)
    assert {item[:2]: item.utilisation for item in check(model).items} == pytest.approx(listed, abs=0.002)


def test_a_timber_without_strengths_still_creeps():
    wooden = beam(
        materials={"steel": {"E": 11_000}},
        sections=TRUSSED_BEAM["sections"] | {"rod": {"b": 45, "h": 70, "material": "steel"}},
    )
    w = {item.check: item.values["w"] for item in check(wooden).items if item.member == "b1" and "w" in item.values}
    assert w["final deflection"] == pytest.approx(1.8 * w["instantaneous deflection"])


def test_sizing_does_not_screen_out_a_beam_for_the_rods_creep():
    assert size(beam(), stock=[90, 195, 220, 245]).depths["s"] == 220
