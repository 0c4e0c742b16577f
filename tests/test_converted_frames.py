"""A frame file that was converted from a truss file gets the same doubts and remarks as that file."""

import pytest

from trussfe import InputError, Model, Truss, load
from trussfe.design import check

pytestmark = pytest.mark.filterwarnings("ignore::trussfe.TrussWarning")
ROOF = {"dead": "0.6 kN/m2", "ceiling": "0.3 kN/m2", "snow": "1.5 kN/m2"}
SIZES = {"width": 45, "top_depth": 145, "bottom_depth": 120, "web_depth": 95, "timber": "C24", "spacing": 600}
KING = Truss(type="king-post", span=5000, pitch=30, roof=ROOF, **SIZES)
SITE = {"wind_speed": 26, "terrain": "II", "ridge_height": "7 m"}
CARRIED = [{"every": 600, "reactions": {"dead": "1 kN", "snow": "1 kN", "imposed": "1 kN"}}]


def converted(**changes):
    return KING.replace(**changes).model().to_dict()


@pytest.mark.parametrize(
    ("changes", "doubt"),
    [
        ({"site": SITE | {"ridge_height": 1200}}, "ridge_height"),
        ({"overhang": "450 600"}, "overhang"),
        ({"roof": ROOF | {"imposed": "0.4 kN/m2", "carried": CARRIED}}, "carried_imposed"),
    ],
)
def test_a_doubt_that_bars_the_verdict_is_kept_through_every_saving(changes, doubt, tmp_path):
    Model.from_dict(converted(**changes)).save(tmp_path / "frame.toml")
    with pytest.raises(InputError, match=f"converted, doubtful: .*{doubt}"):
        check(load(tmp_path / "frame.toml"))


def test_a_doubt_ends_when_it_is_deleted_or_the_frames_own_key_is_corrected():
    data = converted(site=SITE | {"ridge_height": 1200, "altitude": "1.200 m"})
    (_,) = data["converted"].pop("doubtful")
    data["site"]["altitude"] = 1200
    assert not check(Model.from_dict(data)).warnings


@pytest.mark.parametrize(
    "changes",
    [
        {"spacing": 1500, "design": {"k_sys": 1.1}},
        {"roof": ROOF | {"carried": CARRIED}, "design": {"k_sys": 1.1}},
        {"roof": ROOF | {"imposed": "2 kN/m2"}, "cases": {"imposed": "roof"}},
    ],
)
@pytest.mark.parametrize("more", [{}, {"roof": {"self_weight": False}}])
def test_the_rules_that_need_the_spacing_still_hold(changes, more):
    of_truss = check(KING.replace(**changes)).less_safe
    assert of_truss
    assert check(Model.from_dict(converted(**changes) | more)).less_safe == of_truss


def test_a_warning_about_the_wind_is_kept():
    warnings = check(Model.from_dict(converted(site=SITE | {"annex": "UK"}))).warnings
    assert any("own wind profile" in text for text in warnings)
