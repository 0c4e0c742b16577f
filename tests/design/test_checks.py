import math

import numpy as np
import pytest

import trussfe
from tests.frames import ROOF, truss
from trussfe.design import check, check_section

CIB = {"code": "cib", "gamma_M": 1.3, "gamma_G": 1.0, "gamma_Q": 1.3}


def item(found, name, member):
    return next(each for each in found.items if (each.check, each.member) == (name, member))


def chain(points, supports, b=60, h=145, timber="C24", **kinds):
    """Members m0, m1, ... through the nodes 0, 1, ..."""
    model = trussfe.Model()
    model.add_section("s", b=b, h=h, material=timber)
    for i, point in enumerate(points):
        model.add_node(i, *point)
        if i:
            model.add_member(f"m{i - 1}", i - 1, i, "s")
    for node, fix in supports.items():
        model.add_support(node, fix=fix)
    for case, kind in (kinds or {"load": "permanent"}).items():
        model.add_case(case, kind)
    return model


def test_the_truss_that_the_manual_works_by_hand():
    pinned = {"heel_joint": "hinge", "splice_joint": "hinge", "slip": "none", "overhang": 0, "spacing": 1000}
    roof = ROOF | {"dead": "0.5 kN/m2", "snow_guards": True, "self_weight": False}
    found = check(truss("king-post", span=4000, pitch=None, slope="3:4", bottom_depth=95, roof=roof, **pinned))
    by_hand = {
        ("buckling in plane", "top_1"): 0.652,
        ("buckling out of plane", "top_1"): 0.458,
        ("lateral buckling", "top_1"): 0.564,
        ("shear", "top_1"): 0.295,
        ("bearing", "bottom_1"): 0.452,
        ("tension and bending", "bottom_1"): 0.300,
        ("tension and bending", "web_1"): 0.026,
        ("instantaneous deflection", "top_1"): 0.567,
        ("final deflection", "top_1"): 0.652,
    }
    assert {key: item(found, *key).utilisation for key in by_hand} == pytest.approx(by_hand, abs=1e-3)
    assert item(found, "tension and bending", "bottom_1").combination == "ULS 1.35 G"
    assert found.utilisation == pytest.approx(0.653, abs=1e-3)


def test_combinations():
    roof = ROOF | {"wind": "-1 kN/m2"}
    for rule, expected in {
        "6.10": [(1.35, 0, 0), (1.35, 1.5, 0.9), (1.35, 1.05, 1.5), (1, 0, 1.5)],
        "6.10ab": [(1.35, 1.05, 0.9), (1.1475, 1.5, 0.9), (1.1475, 1.05, 1.5), (1, 0, 1.5)],
    }.items():
        named = check(truss(roof=roof), rule=rule).combinations
        found = named.values()
        assert {(f["dead"], f.get("snow", 0), f.get("wind", 0)) for f in found} >= set(expected)
        assert all(f["slip"] == (0 if "tight joints" in name else 1) for name, f in named.items())
        assert all(sum("snow" in case for case in f) <= 1 for f in found)
    assert all((f["dead"], f.get("snow")) != (1.35, 1.5) for f in found)


def test_no_section_of_any_combination_is_worse_than_the_one_reported():
    points = [{"force": "3 kN", "at": 1111, "chord": "top"}]
    source = truss(roof=ROOF | {"wind": {"left": "0.5 kN/m2", "right": "-1.5 kN/m2"}, "points": points})
    worst, result = item(check(source), "buckling in plane", "top_1"), source.solve()
    sampled = []
    for name in (name for name in result if name.startswith("ULS")):
        duration = "short" if "wind" in name else "medium" if "+" in name else "permanent"
        _, state = result[name].members["top_1"].diagram(9)
        for n, m in zip(state.N, state.M, strict=True):
            found = check_section("C24", 45, 145, length=worst.values["l"], N=n, M=f"{m / 1e6} kNm", duration=duration)
            sampled.append(found["buckling in plane"].utilisation)
    there = result[worst.combination].members["top_1"].at(worst.at, "before")
    assert max(sampled) <= worst.utilisation + 1e-9 <= 1.01 * max(sampled)
    assert (worst.values["N"], worst.values["M"]) == pytest.approx((there.N, there.M))


def test_a_beams_deflection_and_creep():
    model = chain([(0, 0), (4000, 0)], {0: ["x", "y"], 1: ["y"]}, h=220, g="permanent", q="imposed")
    model.add_line_load("m0", -0.5, case="g")
    model.add_line_load("m0", -1.0, case="q")
    found, unit = check(model), 5 * 4000**4 / (384 * 11000 * 60 * 220**3 / 12)
    assert item(found, "instantaneous deflection", "m0").values["w"] == pytest.approx(1.5 * unit)
    assert item(found, "final deflection", "m0").values["w"] == pytest.approx((0.5 * 1.8 + 1 + 0.3 * 0.8) * unit)
    assert any(text.startswith("Bearing at") for text in found.not_checked)


def test_joints_creep_twice_as_much_as_timber():
    data = chain([(0, 0), (1000, 0)], {0: ["x", "y", "rz"]}).to_dict()
    data["members"][0]["start_joint"] = {"stiffness": {"rotation": 1e8}}
    found = check(trussfe.Model.from_dict(data | {"loads": [{"node": 1, "fy": -300}]}))
    timber, joint = 300e9 / (3 * 11000 * 60 * 145**3 / 12), 300e6 / 1e8
    assert item(found, "final deflection", "m0").values["w"] == pytest.approx(1.8 * timber + 2.6 * joint)


@pytest.mark.parametrize(("kink", "stub"), [(0, None), (10, None), (0, "web"), (0, "fictitious")])
def test_a_stub_or_a_kink_does_not_brace_a_column(kink, stub):
    model = chain([(0, 0), (kink, 1500), (0, 3000)], {0: ["x", "y"], 2: ["x"]})
    model.add_node_load(2, fy=-2e4)
    if stub:
        model.add_node("tip", 150, 1500)
        model.add_member("stub", 1, "tip", "s", role=stub)
    found = check(model)
    assert item(found, "buckling out of plane", "m0").values["l"] == pytest.approx(3000, abs=0.1)
    assert not found.passed


def portal(**options):
    model = chain([(0, 0), (0, 3000), (4000, 3000), (4000, 0)], {0: ["x", "y"], 3: ["x", "y"]}, 140, 140, **options)
    model.add_node_load(1, fy=-1e4)
    model.add_node_load(2, fy=-1e4)
    return model


def test_buckling_lengths_of_a_frame_that_sways():
    sway = trussfe.buckle(portal())["load"].effective_lengths["m0"]
    given = {"m0": {"buckling_length": 5000}, "m2": {"buckling_length": 5000}}
    assert sway > 2 * 3000
    for settings, length in (({}, sway), ({"buckling_lengths": "analysis"}, sway), ({"members": given}, 5000)):
        assert item(check(portal(), **settings), "buckling in plane", "m0").values["l"] == pytest.approx(length)


def test_slenderness_past_the_cib_limit(cli, tmp_path):
    model = portal(timber="SC24")
    model.set_design(**CIB)
    model.save(tmp_path / "portal.toml")
    run = cli("check", tmp_path / "portal.toml")
    assert run.status == 1
    assert "slenderness of 181 is past the code's limit of 170" in " ".join(run.out.split())


def test_stated_bracing_is_taken_as_given():
    lifted = truss(roof={"dead": "0.2 kN/m2", "wind": "-0.9 kN/m2"})
    for spacing in (1000, 4000):
        assert item(check(lifted, ceiling_bracing=spacing), "buckling out of plane", "bottom_1").values["l"] == spacing


def test_point_loads_act_with_the_others_of_their_kind():
    points = [{"force": "2 kN", "at": x, "kind": kind} for x in (2000, 6000) for kind in ("snow", "imposed")]
    source = truss(roof=ROOF | {"points": points})
    gained = (
        source.solve()["snow_left"].reactions["heel_left"].y - truss().solve()["snow_left"].reactions["heel_left"].y
    )
    assert gained == pytest.approx(2000)
    assert any(f.get("point_2") == f.get("point_4") == 1.5 for f in check(source).combinations.values())


@pytest.mark.parametrize(("at", "k_c90", "length"), [(1500, 1.5, 130), (200, 1.0, 130), (70, 1.0, 110)])
def test_a_load_near_a_bearing(at, k_c90, length):
    model = chain([(0, 0), (3000, 0)], {0: ["x", "y"], 1: ["y"]})
    model.add_point_load("m0", at, -1000)
    values = item(check(model, bearing=100), "bearing", "m0").values
    assert (values["k_c90"], values["l_ef"], values["F"]) == pytest.approx((k_c90, length, 1350 * (1 - at / 3000)))


def test_uplift_is_listed_with_the_weight_of_static_equilibrium():
    roof = {"self_weight": False, "dead": "0.6 kN/m2", "wind": "-1 kN/m2"}
    uplift = (1.5 * 1.0 - 0.9 * 0.6 / math.cos(math.radians(22.5))) * 0.6 * 4.5
    assert f'Anchorage of "heel_left" against {uplift:.3g} kN of uplift.' in check(truss(roof=roof)).not_checked


def test_k_fm_does_not_depend_on_the_way_that_a_member_is_drawn():
    found = []
    for places in ((0, 600, 3000), (3000, 600, 0)):
        model = chain([(x, 0) for x in places], {1: ["x", "y"], places.index(3000): ["y"]}, timber="SC19")
        model.add_node_load(places.index(0), fy=-2000)
        for k_fm in (False, True):
            found.append(item(check(model, k_fm=k_fm, **CIB), "tension and bending", f"m{places.index(0) // 2}"))
    assert [each.utilisation * gain for each, gain in zip(found, (1, 1.4, 1, 1.4), strict=True)] == pytest.approx(
        [1.2e6 * 6 / (60 * 145**2) / (0.55 * 19 / 1.3)] * 4
    )


def test_fasteners_and_bracing():
    nail = {"type": "nail", "d": 3.1, "steel": True, "density": 0.36, "rows": 4}
    source = truss(roof={"dead": "0.9 kN/m2", "self_weight": False}, slip="none")
    found, members = check(source, fastener=nail, braced_trusses=5), source.solve()["ULS 1.35 G"].members
    joint = next(each for each in found.joints if (each.node, each.piece) == ("ridge", "web_2"))
    capacity = 1.25 * 120 * 3.1**1.7 * 0.55 / 1.3
    assert (joint.axial, joint.capacity) == pytest.approx((members["web_2"].start.N, capacity))
    assert joint.needed == math.ceil(joint.axial / capacity)
    for number, holds in ((joint.needed, True), (joint.needed - 1, False)):
        counted = check(source, members={"web_2": {"fastener": nail | {"number": number}}})
        assert (item(counted, "fasteners", "web_2").utilisation <= 1) == counted.passed == holds
    pushes = [-members[name].at(members[name].length / 2).N for name in ("top_1", "top_2")]
    bracing, length = found.bracing[0], 2 * members["top_1"].length
    assert bracing[2:] == pytest.approx((pushes[0], pushes[0] / 50, 5 * np.mean(pushes) / (30 * length), length / 500))


def test_national_factors_and_own_timber():
    own = {"timber": "mine", "materials": {"mine": {"like": "C24", "fm": 28.3}}}
    values = item(
        check(truss(**own), gamma_M=1.25, k_sys=1.1, k_mod={"medium": 0.9}), "buckling in plane", "top_1"
    ).values
    assert values["f_m"] == pytest.approx(0.9 * 1.1 * (150 / 145) ** 0.2 * 28.3 / 1.25)
    with pytest.warns(trussfe.TrussWarning, match='"SC24" was not made for'):
        check(truss(timber="SC24", roof=ROOF | {"self_weight": False}))


def test_what_a_check_needs():
    with pytest.raises(trussfe.InputError, match="has no strength class"):
        check(trussfe.WTruss())
    model = portal(other="snow")
    model.add_node_load(1, fx=1000, case="other")
    with pytest.raises(trussfe.InputError, match='case "load": its kind of load is unknown'):
        check(model)
    with pytest.raises(trussfe.InputError, match='no load kind "hail"'):
        model.add_case("load", "hail")


def test_points_of_one_group_never_act_together():
    points = [{"force": "1 kN", "at": 1000 * i, "group": "person"} for i in range(1, 8)]
    found = check(truss(roof=ROOF | {"points": points})).combinations.values()
    assert max(sum(case.startswith("point") for case in factors) for factors in found) == 1
