"""Where nothing passes, `size` names what no size can cure, and a key that can."""

import pytest

import trussfe
from tests.plates.m20h import fink
from trussfe.design import size

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::trussfe.TrussWarning")]
STOCK = [95, 170]


def without_plates(**keys):
    data = fink(**keys).to_dict()
    del data["plates"]
    return trussfe.Truss.from_dict(data)


@pytest.mark.parametrize("build", [fink, without_plates])
def test_a_short_bearing(build):
    found = size(build(), stock=STOCK, bearing=25)
    assert [(each.check, each.places) for each in found.obstacles] == [("bearing", ("heel_left", "heel_right"))]
    assert found.check.governing.check == "bearing"
    assert 1 < found.obstacles[0].utilisation <= found.utilisation + 1e-9
    assert '"bearing" in [design]' in found.obstacles[0].mend
    assert size(build(), stock=STOCK, bearing=100).passed


def test_too_small_a_stock_of_plates():
    (obstacle,) = size(fink({"sizes": [[76, 127]]}), stock=STOCK).obstacles
    assert "heel_left" in obstacle.places
    assert '"sizes" in [plates]' in obstacle.mend


def test_battens_too_far_apart():
    found = size(without_plates(), stock=STOCK, batten_spacing=2200, widths=[35])
    assert found.obstacles
    assert all('"batten_spacing"' in each.mend for each in found.obstacles)
    assert size(without_plates(), stock=STOCK, widths=[35]).obstacles == ()


def test_the_command_prints_it(cli, tmp_path):
    without_plates(design={"bearing": 25, "stock": STOCK}).save(tmp_path / "roof.toml")
    assert "No size in stock cures bearing" in cli("size", tmp_path / "roof.toml").out
    assert cli("size", tmp_path / "roof.toml", "--pieces", "--json").json["obstacles"][0]["check"] == "bearing"
