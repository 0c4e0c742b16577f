"""The parts of the search for governing combinations. test_properties.py holds the whole to enumeration."""

import numpy as np
import pytest
from pytest import approx

import trussfe
from tests import roofs
from trussfe.actions.combining import Combiner
from trussfe.actions.families import ULTIMATE
from trussfe.compiler import allowance
from trussfe.solver.governing import Loadings
from trussfe.solver.search import climbing
from trussfe.solver.search.fields import Fields
from trussfe.solver.search.options import Options
from trussfe.solver.search.trials import Trials, distinct_rows


def loadings_of(seed):
    """Propped, so that slips are taken up in part. One slip comes with the snow, and one combination is the user's."""
    model = roofs.random_truss(seed, slip="D").model()
    model.add_support("b1", "roller")
    model.add_slip("web_1", "start", axial=0.8, follow=True, case="snow")
    model.add_combination("own", dead=1.2, snow=-0.3, slip=1.0)
    return Loadings(Combiner(trussfe.Model.from_dict(model.to_dict())))


def options_of(loadings):
    return Options(loadings.combiner, loadings.spans, loadings.linear, ULTIMATE)


@pytest.mark.parametrize("compiled", [True, False])
@pytest.mark.parametrize("seed", range(4))
def test_a_trial_has_the_forces_of_the_combination_that_it_stands_for(seed, compiled):
    loadings, rng = loadings_of(seed), np.random.default_rng(seed)
    options = options_of(loadings)
    influence = loadings.envelopes(ULTIMATE, loadings.linear)[0].influence
    table = options.factors(None)
    family = np.sort(rng.integers(len(options.families), size=300))
    acting = (rng.random((300, len(options.columns))) < 0.4) & (table.offered[family][:, options.case_of] > 0)
    trials = Trials(family, acting, rng.random(300) < 0.3, rng.integers(len(influence), size=300))
    factors = [loadings.combiner.combination(choice).factors for choice in options.choices(trials)]
    weights = loadings.linear.solution(factors).weights
    shares = np.abs(weights[:, len(loadings.linear.cases) :])
    assert ((shares > 0.01) & (shares < 0.7)).any()

    with allowance.granted(0 if compiled else 10**9):
        found = Fields(options, worth_compiling=True).of(influence, table, trials)
    expected = np.einsum("rfc,rc->fr", influence[trials.site], weights)
    for field, own in zip(found, expected, strict=True):
        assert field == approx(own, abs=1e-7 * np.abs(own).max())


@pytest.mark.parametrize("seed", range(3))
def test_measures_find_the_same_together_alone_and_in_batches(seed, monkeypatch):
    loadings = loadings_of(seed)
    measures = loadings.envelopes(ULTIMATE, loadings.linear)

    def found(*sought):
        return {loadings.combiner.name(choice) for choice in loadings.search(ULTIMATE, sought)}

    together = found(*measures)
    assert len(together) > 10
    assert together == found(measures[0]) | found(measures[1])
    monkeypatch.setattr(climbing, "_AT_ONCE", 5000)
    assert found(*measures) == together


def test_rows_are_told_apart_by_more_bits_than_a_whole_number_holds():
    keys = np.random.default_rng(0).integers(2, size=(5, 200)) * (2**24 - 1)
    assert keys[:, distinct_rows(list(keys))].T.tolist() == np.unique(keys.T, axis=0).tolist()
