"""What the plates cannot make is never passed in silence, and is said in words."""

import pytest

from tests.plates.m20h import M20H, fink
from trussfe.design import check
from trussfe.design.production.order import Order
from trussfe.fabrication.cutting_list import cutting_list
from trussfe.report.design import verdict as design

pytestmark = pytest.mark.filterwarnings("ignore::trussfe.TrussWarning")


def test_a_heel_wedge_is_named_and_warned_of():
    found = check(fink(span=6000, wedge=[600, 0], support_eccentricity=[300, 0]))
    for said in (found.not_checked, found.warnings):
        assert any("heel wedge" in text and '"wedge_bar_left"' in text for text in said)


def test_a_shaved_web_fails_though_every_plate_holds():
    skipped = {node: {"skip": True} for node in ("t1", "support_left", "post_left")}
    found = check(fink({"at": skipped}, span=5000, cantilever=[300, 0], roof={"dead": "0.6 kN/m2"}))
    assert {(item.check, item.member) for item in found.items if item.utilisation > 1} == {
        ("timber cut", "web_5"),
        ("timber cut", "web_6"),
    }
    assert "cannot be cut as it is analysed" in design.outcome(found)


def test_a_plate_that_holds_nothing_is_said_in_words():
    found = check(fink({"at": {"t1": {"size": [76, 127], "angle": 0, "offset": [0, -900]}}}, span=6000))
    assert design.outcome(found) == 'FAILED: the plates do not fit at the joint "t1".'
    verdict = Order(found.model, cutting_list(found.model), found).verdict
    said = str([design.brief(found), design.summary(found), verdict, found])
    assert "no fit, FAILS" in said
    assert "99.0" not in said


@pytest.mark.slow
def test_a_shallow_web_has_its_mark_where_it_leaves_the_chord():
    found = check(fink({"sizes": [*M20H["sizes"], [203, 305]]}, span=6000, heel_height=200))
    (plate,) = (each for each in found.plates if each.name == "b1, web_6")
    node = complex(*found.model.nodes["b1"])
    assert plate.mark[1] == pytest.approx(60)
    assert abs(complex(*plate.offset)) < abs(plate.setting_out[-1] - node) < abs(complex(*plate.mark) - node)
