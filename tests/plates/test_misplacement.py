"""Splitting with the plate misplaced, in the check and in the choice."""

import math

import pytest

from tests.plates.m20h import M20H, fink
from trussfe.design import check

pytestmark = pytest.mark.filterwarnings("ignore::trussfe.TrussWarning")


def girder(**plates):
    carried = {"every": 600, "reactions": {"dead": "1.5 kN", "ceiling": "0.45 kN", "snow": "1.2 kN"}}
    roof = {"dead": "0.65 kN/m2", "ceiling": "0.25 kN/m2", "snow": "0.8 kN/m2", "carried": [carried]}
    sizes = [*M20H["sizes"], [152, 305], [203, 305], [203, 406]]
    keys = {"span": 6000, "pitch": 30, "overhang": 0, "bottom_depth": 245, "plies": 2, "roof": roof}
    return fink({"sizes": sizes, **plates}, **keys, design={"bearing": 250, "web_bracing": 900})


def worst_splitting(found):
    pairs = ((plate, item) for plate in found.plates for item in plate.items if item.check == "splitting")
    return max(pairs, key=lambda pair: pair[1].utilisation)


def test_a_misplaced_plate_splits_the_chord_sooner():
    plate, misplaced = worst_splitting(check(girder()))
    fixed = {plate.name: {"size": plate.size, "angle": plate.angle, "offset": plate.offset}}
    as_drawn = next(each for each in check(girder(misplacement=0, at=fixed)).plates if each.name == plate.name)
    drawn = next(item for item in as_drawn.items if item.check == "splitting")
    h_e = drawn.values["h_e"]
    assert misplaced.values["h_e"] == pytest.approx(h_e - 10, abs=0.8)  # It moves at most 22.5° off the square.

    def strength(values):
        return math.sqrt(values["h_e"] / (1 - values["h_e"] / 245)) * max(values["w_pl"] / 100, 1) ** 0.35

    assert misplaced.utilisation / drawn.utilisation == pytest.approx(
        strength(drawn.values) / strength(misplaced.values)
    )
    assert drawn.utilisation < misplaced.utilisation <= 1


def test_the_choice_holds_where_splitting_governs():
    roof = {"points": [{"force": "5 kN", "at": 4000, "kind": "permanent"}]}
    plate, item = worst_splitting(check(fink(type="king-post", roof=roof, splices=[], bottom_depth=170)))
    assert 0.5 < item.utilisation <= plate.utilisation <= 1


@pytest.mark.parametrize(("misplacement", "utilisation"), [(0, 0.755), (10, 0.874)])
def test_a_girders_web_plate_at_the_ridge(misplacement, utilisation):
    fixed = {"ridge, web_2": {"size": [102, 152], "angle": 60, "offset": [40, -14]}}
    plate = next(each for each in check(girder(misplacement=misplacement, at=fixed)).plates if each.name in fixed)
    item = next(item for item in plate.items if item.check == "splitting")
    assert item.utilisation == pytest.approx(utilisation, abs=0.01)
