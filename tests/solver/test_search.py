"""The search for governing combinations, against full enumeration."""

from itertools import product

import numpy as np
import pytest

import trussfe
from tests import enumeration, roofs
from tests.plates.m20h import ROOF, fink
from trussfe.actions.combining import Combiner
from trussfe.actions.families import ULTIMATE
from trussfe.solver.linear import play
from trussfe.solver.search import branch_and_bound, governing
from trussfe.solver.search.bounds import LoadResponse
from trussfe.solver.search.governing import Loadings
from trussfe.solver.search.space import SearchSpace


def assert_exact(source):
    errors, checker = enumeration.differences(source)
    assert {key: error for key, error in errors.items() if error > 0.002} == {}
    assert checker.analysis.loaded.loadings.shortfall == 0


def propped(seed):
    """Its slips are taken up in part. One slip comes with the snow, and one combination is the user's."""
    model = roofs.random_truss(seed, slip="D").model()
    model.add_support("b1", "roller")
    model.add_slip("web_1", "start", axial=0.8, follow=True, case="snow")
    model.add_combination("own", dead=1.2, snow=-0.3, slip=1.0, **({"attic": 1.7} if "attic" in model.cases else {}))
    return trussfe.Model.from_dict(model.to_dict())


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 6, 7, 13, 14, 16, 21])
def test_every_figure_of_a_truss_is_that_of_full_enumeration(seed):
    assert_exact(roofs.random_truss(seed, slip="BCD"[seed % 3]))


@pytest.mark.parametrize("seed", [1024, 1033, 1060, 1075])
def test_so_it_is_where_each_combination_has_buckling_lengths_of_its_own(seed):
    assert_exact(roofs.random_truss(seed, slip="BCD"[seed % 3]))


@pytest.mark.slow
@pytest.mark.parametrize("seed", [200, 204, 208])
def test_every_figure_of_a_frame_is_that_of_full_enumeration(seed):
    assert_exact(trussfe.Model.from_dict(roofs.random_timber_frame(seed)))


@pytest.mark.slow
@pytest.mark.parametrize("way", ["bounds", "lists"])
@pytest.mark.parametrize("seed", [1, 13])
def test_bounds_and_lists_are_each_exact_with_slips_taken_up_in_part(seed, way, monkeypatch):
    monkeypatch.setattr(branch_and_bound, "_SUBFAMILY_COST", np.inf if way == "bounds" else -np.inf)
    assert_exact(propped(seed))


@pytest.mark.parametrize("seed", [0, 1])
def test_the_options_make_the_combinations_that_are_listed(seed):
    loadings = Loadings(Combiner(propped(seed)))
    combiner, linear = loadings.combiner, loadings.linear
    space = SearchSpace(combiner, loadings.spans, ULTIMATE)
    candidates = space.every(np.inf)
    listed = {each.name: each for each in map(combiner.combination, loadings.every(ULTIMATE, 10**6))}
    assert {combiner.name(choice) for choice in space.selections(candidates)} == listed.keys()

    rows = np.arange(0, len(candidates.subfamily), 7)
    named = [listed[combiner.name(space.selections(candidates.take([row]))[0])].factors for row in rows]
    weights = LoadResponse(space, linear, None).weights(candidates.take(rows))
    forces = linear.columns.at_members[:, :, 0, 0]
    assert weights @ forces == pytest.approx(linear.solution(named).weights @ forces, abs=1e-3)


@pytest.mark.parametrize("seed", range(6))
def test_slips_stay_within_their_bounds(seed):
    rng = np.random.default_rng(seed)
    shapes = rng.normal(size=(4, rng.integers(1, 5)))
    stiffness = shapes @ shapes.T + np.diag(rng.uniform(0, 3, 4) * (seed % 2))
    low = rng.normal(scale=5, size=(4, 1))
    high = low + rng.uniform(0, 1, (4, 1))
    written = np.ones((4, 1))
    least, most = play.bounds(stiffness, (low, high), (written, written), 1e-9 * written)
    shares = np.hstack([np.transpose(list(product((0, 1), repeat=4))), rng.random((4, 50))])
    force = low + (high - low) * shares
    taken = play.taken_up(stiffness, force, np.ones(force.shape), np.full(force.shape, 1e-9))
    assert (taken >= least - 1e-6).all() and (taken <= most + 1e-6).all()
    assert (most - least).min() < 2


CIB = {"code": "cib", "k_fm": True, "gamma_M": 1.3, "gamma_G": 1.2, "gamma_Q": 1.5}


@pytest.mark.parametrize("keys", [{}, {"site": {"annex": "DK"}}, {"design": CIB}], ids=["EN", "DK", "CIB"])
def test_every_figure_is_exact_with_springs_that_creep_and_other_rules(keys):
    heel = {"stiffness": {"axial": 2e4, "rotation": 1e8}}
    assert_exact(roofs.random_truss(14, slip="D", heel_joint=heel, **keys))


def test_a_search_that_gives_up_says_so_in_the_verdict(monkeypatch):
    monkeypatch.setattr(branch_and_bound, "MOST_WORK", 0)
    with pytest.warns(trussfe.TrussWarning, match="short of its worst"):
        verdict = trussfe.design.check(roofs.random_truss(0, slip="D"))
    assert any("short of its worst" in each for each in verdict.warnings)


def test_the_verdict_says_where_a_sway_frames_combinations_are_too_many_to_try(monkeypatch):
    def says_so():
        found = trussfe.design.check(roofs.random_truss(1002))
        return any("each for buckling in the plane" in text for text in found.assumptions)

    assert not says_so()
    monkeypatch.setattr(governing, "MOST_TRIED", 100)
    assert says_so()


@pytest.mark.slow
def test_plates_are_exact_where_all_are_tried_and_otherwise_say_so(monkeypatch):
    site = {"wind_speed": 28, "terrain": "I", "ridge_height": 8000, "length": 20000, "from_gable": 1000}
    truss = fink(site=site, roof=ROOF | {"attic": "0.4 kN/m2"}, pitch_right=35, span=7000, slip="B")
    tried = trussfe.design.check(truss)
    monkeypatch.setattr(governing, "MOST_TRIED", 0)
    climbed = trussfe.design.check(truss)
    assert [any("no proof" in line for line in each.assumptions) for each in (tried, climbed)] == [False, True]
    # The splice peaks under a wind that is the worst only where it leads.
    splices = [next(plate for plate in each.plates if plate.name == "splice_1") for each in (tried, climbed)]
    assert [item.utilisation for item in splices[1].items] == pytest.approx([i.utilisation for i in splices[0].items])


def test_a_moving_load_that_excludes_a_load_on_some_spans_is_exact():
    data = roofs.random_timber_frame(204)
    data["loads"].append({"case": "p", "member": "m1", "force": -1500.0, "at": 300.0})
    data["cases"] |= {"p": {"kind": "roof", "moving": True, "group": "use"}, "q": {"kind": "imposed", "group": "use"}}
    assert_exact(trussfe.Model.from_dict(data))
