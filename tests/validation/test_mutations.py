"""Each fault is put into the code that users' results come from, and `validate` must fail."""

import dataclasses

import numpy as np
import pytest

import trussfe
from trussfe.methods.calibration.design_table import DesignTable
from trussfe.methods.coefficients import w_truss as coefficients
from trussfe.solver.batch import runner
from trussfe.trusses import slips, w_frame, w_truss
from trussfe.trusses.w_frame import WGeometry
from trussfe.validation import hand_bounds, kallsner, picardo, riberholt, suite, variability


def k_mom_halved(patch):
    per_scale = coefficients.per_scale
    patch.setattr(coefficients, "per_scale", lambda moment, scale: 0.5 * per_scale(moment, scale))


def cos_squared_left_out(patch):
    right = WGeometry.bay_scales.fget

    def wrong(g):
        top_1, top_2, *bottom = right(g)
        return top_1 * g.secant * g.secant, top_2 * g.secant * g.secant, *bottom

    patch.setattr(WGeometry, "bay_scales", property(wrong))


def table_times(factor):
    def mutate(patch):
        shipped = DesignTable.default

        def wrong(family="default"):
            return dataclasses.replace(shipped(family), _bounds=factor * shipped(family)._bounds)

        patch.setattr(DesignTable, "default", staticmethod(wrong))

    return mutate


def frame_built_with(name, factor, users=(coefficients, w_truss)):
    def wrong(g, **options):
        return w_frame.w_model(g._replace(**{name: factor * getattr(g, name)}), **options)

    def mutate(patch):
        for module in users:
            patch.setattr(module, "w_model", wrong)

    return mutate


def default_ridge_dropped(patch):
    patch.setitem(trussfe.WTruss.__init__.__kwdefaults__, "ridge_eccentricity", 0.0)


def slips_times_0_7(patch):
    for name, sizes in list(slips.SLIP_CLASSES.items()):
        patch.setitem(slips.SLIP_CLASSES, name, slips.Slips(*(0.7 * size for size in sizes)))


def class_b_as_none(patch):
    patch.setitem(slips.SLIP_CLASSES, "B", slips.SLIP_CLASSES["none"])


MUTATIONS = {
    "k_mom halved": k_mom_halved,
    "cos² left out": cos_squared_left_out,
    "table all zeros": table_times(0.0),
    "table halved": table_times(0.5),
    "ridge eccentricity dropped": frame_built_with("ridge_eccentricity", 0.0),
    "ridge eccentricity flipped": frame_built_with("ridge_eccentricity", -1.0),
    "ridge eccentricity dropped from the defaults": default_ridge_dropped,
    "ridge slip dropped": frame_built_with("ridge_slip", 0.0),
    "ridge slip flipped": frame_built_with("ridge_slip", -1.0),
    "ridge slip flipped in solve alone": frame_built_with("ridge_slip", -1.0, [w_truss]),
    "slips times 0.7": slips_times_0_7,
    "class B as none": class_b_as_none,
}


@pytest.fixture
def patch(monkeypatch):
    """Recorded programs would hide a fault, or keep it for later tests. The papers are left out, for speed."""
    monkeypatch.setattr(runner, "_programs", {})
    for paper in (riberholt, kallsner, picardo, variability):
        monkeypatch.setattr(paper, "figures", tuple)
    return monkeypatch


def test_it_passes_without_a_fault(patch):
    assert suite.validate().passed


@pytest.mark.slow
@pytest.mark.parametrize("name", MUTATIONS)
def test_an_independent_check_notices(patch, name):
    MUTATIONS[name](patch)
    found = suite.validate()
    failed = [check for check in found.checks if not check.passed and np.isfinite(check.computed)]
    assert not found.passed
    assert "independent" in {check.evidence for check in failed}


def test_each_bound_notices_a_wrong_frame(patch):
    k_mom_halved(patch)
    assert [figure.passed for figure in hand_bounds.figures()] == [False] * 3
