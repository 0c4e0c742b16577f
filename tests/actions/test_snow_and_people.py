"""Drifted and overhanging snow by hand, and a moving person against closed forms and against trying every place."""

import pytest

import trussfe
from trussfe.design import check
from trussfe.errors import InputError
from trussfe.report.calculation.equilibrium import resultants


def fink(roof, site=None, **keys):
    shape = {"type": "fink", "span": 8000, "pitch": 25, "spacing": 1000, "timber": "C24", "width": 45}
    shape |= {"top_depth": 145, "bottom_depth": 120, "web_depth": 95}
    return trussfe.Truss(**shape | keys, roof=roof, site=site or {})


def weights(truss):
    """In kN, by case."""
    return {case: -total[1] / 1e3 for case, total in resultants(truss.model()).items()}


@pytest.mark.parametrize(
    ("code", "pitch", "lee", "windward"),
    [
        ("DK", 10, 1.0, 0),
        ("DK", 15, 1.2, 0),
        ("DK", 40, 2.4 - 0.04 * 40, 0),
        ("UK", 22.5, 1.0, 0),
        ("UK", 45, 0.6, 0),
        ("NO", 45, 0.4, 0),
        ("SE", 25, 1.1, 0.8),
    ],
)
def test_drift(code, pitch, lee, windward):
    truss = fink({"snow": "2 kN/m2"}, {"annex": code, "snow_drift": "left"}, pitch=pitch)
    assert weights(truss)["snow_drift_left"] == pytest.approx(2 * 4 * (lee + windward))
    assert "snow_drift_right" not in truss.model().cases
    left, _ = (reaction[1] for reaction in truss.solve()["snow_drift_left"].reactions.values())
    assert left == pytest.approx(8000 * (0.75 * lee + 0.25 * windward))


@pytest.mark.parametrize(
    ("site", "on_ground", "k"),
    [({"altitude": 900}, 2.5, 2.0), ({"overhanging_snow": True}, 7.5, 1.5), ({"annex": "DE"}, 2.5, 0.4)],
)
def test_overhanging_snow(site, on_ground, k):
    """s is 2 or 6 kN/m2, so d is 2/3 or 2 m. Only the left eave overhangs."""
    found = weights(fink({"snow": f"{on_ground} kN/m2"}, site, overhang=[500, 0]))
    assert found["snow_overhang"] - found["snow"] == pytest.approx(k * (0.8 * on_ground) ** 2 / 3)


@pytest.mark.parametrize("site", [{}, {"altitude": 700}, {"annex": "DK", "altitude": 900}])
def test_no_overhanging_snow(site):
    assert "snow_overhang" not in fink({"snow": "2 kN/m2"}, site, overhang=500).model().cases


def frame(nodes, supports, roof, site=None):
    names = list(nodes)
    members = [
        {"name": f"m{i}", "start": names[i], "end": names[i + 1], "section": "s", "role": "top"}
        for i in range(len(names) - 1)
    ]
    data = {"nodes": nodes, "members": members, "supports": supports, "site": site or {}}
    data |= {"sections": {"s": {"b": 45, "h": 170, "material": "C24"}}, "roof": {"spacing": 1000} | roof}
    return trussfe.Model.from_dict(data)


def test_a_french_flat_roof_has_more_snow():
    flat = frame({"a": [0, 0], "b": [4000, 40]}, {"a": "pinned", "b": "roller"}, {"snow": "1 kN/m2"}, {"annex": "FR"})
    assert resultants(flat)["snow"][1] == pytest.approx(-4000 * (0.8 + 0.2))


@pytest.mark.parametrize(("height", "is_valley"), [(-500, True), (500, False)])
def test_a_valleys_drift_is_named(height, is_valley):
    nodes = {"a": [0, 0], "b": [2000, height], "c": [4000, 0]}
    found = check(frame(nodes, {"a": "pinned", "c": "roller"}, {"snow": "1 kN/m2"}))
    assert any("roof's valley" in text for text in found.not_checked) == is_valley


def worst(found):
    return {(each.check, each.member): each for each in found.items}


def test_a_person_on_two_spans_and_an_overhang():
    """One load on two equal spans gives at most 0.2074 P l, and on the tip it gives P a and lifts the next support."""
    nodes = {"a": [0, 0], "b": [3000, 0], "c": [6000, 0], "d": [6500, 0]}
    model = frame(nodes, {"a": "pinned", "b": "roller", "c": "roller"}, {"person": "1 kN", "self_weight": False})
    found = worst(check(model))
    assert found["tension and bending", "m0"].values["M"] == pytest.approx(1500 * 0.2074 * 3000, rel=0.005)
    assert abs(found["shear", "m0"].values["V"]) == pytest.approx(1500, rel=1e-4)
    on_tip = found["tension and bending", "m2"]
    assert on_tip.values["M"] == pytest.approx(-1500 * 500, rel=1e-4)
    assert on_tip.combination == "ULS 1.5 person (person on m2 at 100%)"
    lifted = trussfe.solve(model, [on_tip.combination])[on_tip.combination].reactions["b"][1]
    assert lifted == pytest.approx(-1500 * 1.5 * 500 / 3000, rel=1e-4)


@pytest.mark.slow
def test_no_place_is_worse():
    roof = {"dead": "0.3 kN/m2", "snow": "0.4 kN/m2", "attic": "0.2 kN/m2"}
    keys = {"overhang": [600, 0], "slip": "B"}
    found = worst(check(fink(roof | {"person": "1.5 kN", "person_on_ceiling": "1.5 kN"}, **keys)))
    places = [("top", x) for x in (-600, *range(3, 8000, 397))] + [("bottom", x) for x in range(3, 8000, 397)]
    points = [
        {"force": "1.5 kN", "at": f"{x} mm", "chord": chord, "kind": "roof", "group": "one"} for chord, x in places
    ]
    tried = worst(check(fink(roof | {"points": points}, **keys)))
    assert len(tried) > 40
    for key, each in tried.items():
        if each.check == "bearing":  # A fixed point load beside a support lessens its strength.
            assert each.values["F"] <= found[key].values["F"] * 1.0001 <= each.values["F"] * 1.02
        else:
            assert each.utilisation * 0.995 <= found[key].utilisation <= each.utilisation * 1.2 + 1e-3, key


def test_a_person_is_one_case_and_survives_converting(tmp_path):
    truss = fink({"dead": "0.3 kN/m2", "person": True, "imposed": "0.4 kN/m2"}, slip="none")
    assert truss.model().cases == ("self_weight", "dead", "imposed", "person")
    assert len(truss.model().combinations) < 20
    truss.model().save(tmp_path / "frame.toml")
    assert check(trussfe.load(tmp_path / "frame.toml")).items == check(truss).items


def test_a_moving_case_is_one_point_load():
    truss = fink({"person": True}, loads=[{"case": "person", "member": "top_1", "q": -1}])
    with pytest.raises(InputError, match="a moving case is one point load"):
        check(truss)
