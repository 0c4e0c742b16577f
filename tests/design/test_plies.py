"""Trusses side by side."""

import pytest
from pytest import approx

import trussfe
from tests.frames import truss
from trussfe.design import check, size

CIB = {"code": "cib", "gamma_M": 1.3, "gamma_G": 1.35, "gamma_Q": 1.5}


def utilisations(source):
    return {(item.member, item.check): item.utilisation for item in check(source).items}


@pytest.mark.parametrize("design", [{}, CIB], ids=["eurocode", "cib"])
def test_two_plies_are_two_trusses_that_each_take_half(design):
    assert utilisations(truss(plies=2, spacing=1200, design=design)) == approx(utilisations(truss(design=design)))


def test_plies_that_act_together_are_one_thick_truss_and_the_verdict_says_so():
    together = truss(plies=2, design={"plies_act_together": True})
    assert utilisations(together) == approx(utilisations(truss(width=90)))
    assert "plies_act_together" in check(together).less_safe[0]
    assert any("sideways each alone" in text for text in check(truss(plies=2)).assumptions)


def test_a_frame_file_keeps_its_plies_and_is_sized_by_the_ply():
    girder = truss(plies=3, spacing=1800)
    frame = trussfe.Model.from_dict(girder.model().to_dict())
    assert frame.to_dict()["sections"]["top"] == {"b": 135, "h": 145, "plies": 3, "material": "C24"}
    single, *others = (size(each, stock=(70, 120, 170), widths=(35, 45)) for each in (truss(), girder, frame))
    for found in others:
        assert (found.depths, found.width, found.volume) == (single.depths, single.width, approx(3 * single.volume))


@pytest.mark.filterwarnings("ignore:this batch is solved one frame at a time")
def test_a_sweep_follows_the_plies_weight():
    output = {"R": "self_weight.reactions.heel_left.y"}
    one = truss().solve()["self_weight"].reactions["heel_left"].y
    assert trussfe.sweep(truss(plies=2), {"truss.width": [45, 90]}, output)["R"] == approx([2 * one, 4 * one])
    assert trussfe.sweep(truss(plies=2), {"truss.plies": [1, 3]}, output)["R"] == approx([one, 3 * one])
