import numpy as np
import pytest

from trussfe.validation import picardo, picardo_trusses
from trussfe.validation.folds import Folds
from trussfe.validation.picardo_models import deflection_models, failure_models
from trussfe.validation.picardo_trusses import sags, specimens

GROUPS = np.repeat(np.arange(6), 2)


def test_no_truss_is_predicted_from_its_own_group(monkeypatch):
    before = picardo.predict_picardo()
    own = before.groups == np.bincount(before.groups).argmax()
    doubled = before.measured * (1 + own[:, None])
    monkeypatch.setattr(picardo, "measured_sags", lambda with_point_load=False: doubled)
    after = picardo.predict_picardo()
    assert after.predicted[own] == pytest.approx(before.predicted[own])
    assert after.predicted[~own] != pytest.approx(before.predicted[~own], rel=0.01)


def test_the_chords_slip_is_zero_in_every_fold(monkeypatch):
    fit = Folds.fit
    fitted = []

    def recorded(*arguments):
        fitted.append(fit(*arguments))
        return fitted[-1]

    monkeypatch.setattr(Folds, "fit", recorded)
    picardo.predict_picardo()
    assert len(fitted) > 19
    assert not np.array(fitted)[:, 1].any()


def test_the_true_model_is_chosen():
    true, other = np.random.default_rng(1).uniform(1, 2, (2, 12, 3, 2))
    measured = true @ [2.0, 0.5]
    (choice,) = Folds(measured, GROUPS).choose({"other": other, "true": true}, [["other", "true"]])
    assert choice.models == ["true"] * 6
    assert choice.predicted == pytest.approx(measured)


def test_a_group_has_no_say_in_the_choice_of_its_model():
    """One model is the better in all groups but the first, where it is far the worse."""
    measured = np.ones((12, 1))
    erratic = np.where(GROUPS == 0, 3.0, 1.0)[:, None, None]
    steady = np.tile([0.95, 1.05], 6)[:, None, None]
    (choice,) = Folds(measured, GROUPS).choose({"steady": steady, "erratic": erratic}, [["steady", "erratic"]])
    assert choice.models == ["erratic"] + ["steady"] * 5
    assert choice.predicted[GROUPS == 0] == pytest.approx(3.0)


def test_the_axial_part_is_what_larger_areas_of_the_same_inertia_take_away(monkeypatch):
    truss = specimens()[0]
    frame = truss.loaded().solve()["load"]
    models = deflection_models([truss], [frame])
    axial, _ = models["like timber; axial and bending stiffness apart; no slip; rigid bearings"].terms[0].T

    growth = 1e-4
    depth = (1 + growth) ** -0.5
    monkeypatch.setattr(picardo_trusses, "WEB_DEPTH", depth * picardo_trusses.WEB_DEPTH)
    larger = truss._replace(
        width=truss.width / depth**3, rafter_depth=depth * truss.rafter_depth, tie_depth=depth * truss.tie_depth
    )
    lost = sags(frame) - sags(larger.loaded().solve()["load"])
    assert lost / growth == pytest.approx(axial, rel=1e-3)


@pytest.mark.parametrize("models_of", [deflection_models, failure_models])
def test_the_models_that_use_plate_sizes_are_those_that_larger_plates_change(models_of):
    truss = specimens()[0]
    frames = [truss.loaded().solve()["load"]]
    larger = truss._replace(plates=truss.plates._make(2 * area for area in truss.plates))
    changed = models_of([larger], frames)
    for name, model in models_of([truss], frames).items():
        assert model.uses_plate_sizes != np.allclose(model.terms, changed[name].terms, atol=0), name
