"""Buckling lengths come from the frame whose forces are checked."""

from pathlib import Path

import pytest

import trussfe
from trussfe.design import check


@pytest.mark.slow
def test_the_plates_springs_are_in_the_buckling_analysis():
    found = check(trussfe.load(Path(__file__).parents[1] / "data" / "verdicts" / "kser-buckling.toml"))
    assert found.utilisation == pytest.approx(0.95, abs=0.01)
    assert max(item.utilisation for item in found.items if item.check == "buckling in plane") < 0.95
