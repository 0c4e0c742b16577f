"""Sizing and span tables with plates."""

import pytest

from tests.plates.m20h import fink
from trussfe.design import check, size, span_table
from trussfe.errors import InputError

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore:plates, ")]


def test_the_timber_grows_where_the_plates_need_it():
    stock = [70, 95, 120, 145]
    bare = size(fink().replace(plates=None), stock=stock)
    assert not check(fink(**{f"{role}_depth": depth for role, depth in bare.depths.items()})).passed
    found = size(fink(), stock=stock)
    assert found.volume > bare.volume
    assert check(found.source).passed


def test_sizing_ends_soon_where_no_plate_holds():
    found = size(fink({"sizes": [[76, 127]]}))
    assert not found.passed
    assert found.checked < 25 < found.candidates
    assert any("No plate in stock holds" in text for text in found.check.warnings)


def test_a_faulty_table_is_an_error_and_not_a_failure():
    with pytest.raises(InputError, match="rho_k"):
        size(fink({"rho_k": 420}))


def test_the_plates_limit_a_span():
    truss = fink({"sizes": [[76, 127], [102, 152], [102, 254]]})
    (bare,) = span_table(truss.replace(plates=None), step=500).cells
    (cell,) = span_table(truss, step=500).cells
    assert cell.span < bare.span
    assert check(truss.replace(span=cell.span)).passed
    assert not check(truss.replace(span=cell.span + 500)).passed


def test_the_nearest_has_rafters_that_hold_if_the_stock_has_them():
    found = size(fink({"kser": 4, "sizes": [[76, 127]]}), stock=[95, 145])
    assert found.depths["top"] == 145
    assert {item.check for item in found.check.items if item.utilisation > 1} <= {
        item.check for plate in found.check.plates for item in plate.items
    }
