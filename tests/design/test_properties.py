"""What must hold of the verdict on any roof."""

import math

import numpy as np
import pytest
from pytest import approx

import trussfe
from tests import roofs
from tests.frames import ROOF, designed, truss
from trussfe.design import check, size, span_table

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::trussfe.TrussWarning")]
SEEDS = [*range(100, 106), *range(108, 116), *range(1000, 1003)]


def roof(seed):
    return roofs.random_truss(seed).model().to_dict() if seed % 3 or seed >= 1000 else roofs.random_timber_frame(seed)


def verdict(data):
    return check(trussfe.Model.from_dict(data))


def by_member(found):
    return {name: item.utilisation for name, item in found.by_member().items()}


@pytest.mark.parametrize("seed", SEEDS)
def test_the_verdict_ignores_how_the_roof_is_drawn(seed):
    data, rng = roof(seed), np.random.default_rng(seed)
    found = verdict(data)
    names = [member["name"] for member in data["members"]]
    some = rng.choice(names, len(names) // 2, replace=False).tolist()
    for same in (roofs.mirrored(data), roofs.reversed_members(data, some)):
        assert by_member(verdict(same)) == approx(by_member(found), rel=1e-4, abs=1e-6)
    other = verdict(roofs.renamed(data, seed))
    assert sorted(by_member(other).values()) == approx(sorted(by_member(found).values()), rel=1e-4, abs=1e-6)
    for name in {found.governing.member, *some[:2]}:
        data = roofs.subdivided(data, name, rng.uniform(0.2, 0.8))
    assert verdict(data).utilisation == approx(found.utilisation, rel=1e-4)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_stub_or_a_slack_strut_improves_nothing(seed):
    data, rng = roof(seed), np.random.default_rng(seed)
    member = verdict(data).governing.member
    data = roofs.subdivided(data, member, 0.5)
    before = by_member(verdict(data))
    for node in (f"cut {member}", str(rng.choice([node for node in data["nodes"] if node != "ridge"]))):
        reach = rng.uniform(-900, 900, 2).tolist()
        changed = [roofs.with_stub(data, node, reach, int(rng.integers(1, 4)))]
        changed += [roofs.with_slack_strut(data, node, reach)] if seed % 3 == 0 and seed < 1000 else []
        for each in changed:
            after = by_member(verdict(each))
            assert [name for name in before if after[name] < before[name] * (1 - 1e-4)] == []


@pytest.mark.parametrize("seed", [*range(300, 308), *range(1004, 1007)])
def test_every_figure_comes_from_a_combination_that_solve_gives_too(seed):
    source = roofs.random_truss(seed)
    found, result = check(source), source.solve()
    for item in (item for item in found.items[:12] if "M" in item.values):
        sides = [result[item.combination].members[item.member].at(item.at, side) for side in ("before", "after")]
        assert any((item.values["N"], item.values["M"]) == approx((s.N, s.M), rel=1e-6, abs=1e-2) for s in sides)
    assert {item.combination for item in found.items} <= set(found.combinations)
    for node in source.model().supports:
        least, _ = result.envelope().reaction(node, "y")
        assert max(-least.value, 0) == approx(found.uplift.get(node, 0), abs=1e-2)
    assert "ULS 1.35 G + 1.5 snow + 1.5 snow_left" not in result


@pytest.mark.parametrize("seed", range(400, 404))
def test_the_report_prints_no_force_two_ways(seed):
    """Its envelopes and its design tables are made by separate code."""
    source = roofs.random_truss(seed)
    checker = designed(source)
    found, envelope = checker.verdict(), checker.analysis.result.envelope()
    for joint in (joint for joint in found.joints if joint.piece.startswith("web")):
        tension = max(envelope.max(joint.piece, "N").value, 0)
        assert max(each.most_tension for each in found.joints if each.piece == joint.piece) == approx(tension, abs=1e-6)
    for node, uplift in found.uplift.items():
        assert envelope.reaction(node, "y")[0].value == approx(-uplift)


@pytest.mark.parametrize("seed", [500, 503, 506])
def test_size_and_span_table_offer_only_what_passes(seed):
    source = roofs.random_truss(seed)
    sized = size(source, stock=(95, 145, 195, 245, 295))
    assert sized.passed and check(sized.source).passed
    cell = span_table(sized.source, step=500, shortest=4500, longest=12_000).cells[0]
    assert check(sized.source.replace(span=cell.span)).passed
    assert cell.at_limit or not check(sized.source.replace(span=cell.span + 500)).passed


def test_eighteen_winds_and_thirty_points_against_the_worst_case_by_hand():
    winds = [{"left": roofs.area(0.5 - 0.1 * i), "right": roofs.area(0.07 * i - 1)} for i in range(18)]
    points = [{"force": "0.2 kN", "at": 250 * i + 100} for i in range(30)]
    source = truss(roof=ROOF | {"attic": "0.25 kN/m2", "wind": winds, "points": points})
    result = source.solve()
    y = {case: result[case].reactions["heel_left"].y for case in source.model().cases}
    weight, stored = y["self_weight"] + y["dead"] + y["ceiling"], 1.5 * y["attic"]
    wind, people = max(0, *(y[f"wind_{i + 1}"] for i in range(18))), sum(y[f"point_{i + 1}"] for i in range(30))
    leads = [(1, 0.6, 0.7), (0.7, 1, 0.7), (0.7, 0.6, 1)]
    most = max(1.35 * weight + stored + 1.5 * (s * y["snow"] + w * wind + p * people) for s, w, p in leads)
    assert result.envelope().reaction("heel_left", "y")[1].value == approx(most)
    bearing = next(item for item in check(source).items if (item.check, item.member) == ("bearing", "bottom_1"))
    calm = max(1.35 * weight + stored + 1.5 * (s * y["snow"] + p * people) for s, _, p in leads)
    assert bearing.values["F"] / bearing.values["k_mod"] == approx(max(calm / 0.8, most / 0.9))
    assert len(result) < 400 and math.isfinite(bearing.utilisation)
