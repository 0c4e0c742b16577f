"""Bracing, floors, struts and creep in frames that are no ordinary truss, against closed forms."""

import math

import pytest
from pytest import approx

import trussfe
from trussfe.design import check

pytestmark = pytest.mark.filterwarnings("ignore")
HINGED = {"start_joint": "hinge", "end_joint": "hinge"}
STEEL = {"E": 210000, "G": 81000, "E005": 210000, "fm": 235, "ft0": 235, "fc0": 235, "fc90": 235, "fv": 135}


def member(start, end, section="s", **more):
    return {"name": start + end, "start": start, "end": end, "section": section} | more


def checked(**tables):
    return check(trussfe.Model.from_dict({"cases": {"g": "permanent"}} | tables))


def worst(found, label):
    return next((item for item in found.items if item.check == label), None)


def timber(b, h):
    return {"b": b, "h": h, "material": "C24"}


@pytest.mark.parametrize("roofs", [1, 3])
def test_each_slope_of_a_row_of_roofs_loads_its_own_bracing(roofs):
    nodes = {f"e{i}": [4000 * i, 0] for i in range(roofs + 1)}
    supports = dict.fromkeys(nodes, "roller") | {"e0": "pinned"}
    members = []
    for i in range(roofs):
        nodes[f"r{i}"] = [4000 * i + 2000, 1500]
        members += [member(f"e{j}", f"r{i}", role="top", **HINGED) for j in (i, i + 1)]
        members.append(member(f"e{i}", f"e{i + 1}", **HINGED))
    loads = [{"case": "g", "node": f"r{i}", "fy": -6000} for i in range(roofs)]
    found = checked(nodes=nodes, members=members, supports=supports, loads=loads, sections={"s": timber(45, 145)})
    N = 1.35 * 3000 / 0.6
    assert [each.line_load for each in found.bracing] == approx([N / (30 * 2500)] * 2 * roofs)


def floor_span(supports, nodes=None, members=()):
    """The span that the limit of the deflection is taken for, in a floor over 4 m and 3 m."""
    found = checked(
        nodes={"a": [0, 0], "b": [4000, 0], "c": [7000, 0]} | (nodes or {}),
        sections={"s": timber(90, 360)},
        members=[member("a", "b"), member("b", "c"), *members],
        supports={"a": "pinned", "c": "roller"} | supports,
        loads=[{"case": "g", "member": name, "q": -0.12} for name in ("ab", "bc")],
        design={"floor": {"width": 4000, "stiffness_across": 2.662e6, "spacing": 400, "a": 1, "members": ["ab", "bc"]}},
    )
    return worst(found, "floor deflection").values["l"]


@pytest.mark.parametrize(("stiffness", "span"), [(1e5, 4000), (500, 7000)])
def test_a_stiff_spring_ends_a_span_of_a_floor_and_a_soft_one_does_not(stiffness, span):
    assert floor_span({"b": {"spring": {"y": stiffness}}}) == approx(span)


def test_a_support_of_the_ridge_ends_a_span_only_if_the_floor_hangs_from_it():
    roof = [member("a", "r", **HINGED), member("r", "c", **HINGED)]
    assert floor_span({"r": "roller"}, {"r": [4000, 2500]}, roof) == approx(7000)
    assert floor_span({"r": "roller"}, {"r": [4000, 2500]}, [*roof, member("b", "r", **HINGED)]) == approx(4000)


def trussed_beam(wind, **rod_joint):
    rod = {"start_joint": {"hinge": True} | rod_joint, "end_joint": "hinge"}
    return checked(
        nodes={"a": [0, 0], "m": [3000, 0], "b": [6000, 0], "k": [3000, -400]},
        materials={"steel": {"E": 210000, "fm": 355}},
        sections={"s": timber(90, 220), "rod": {"A": 113, "I": 1018, "material": "steel"}},
        supports={"a": "pinned", "b": "roller"},
        members=[
            *(member(*ends, role="top") for ends in ("am", "mb")),
            member("m", "k", end_joint="hinge"),
            *(member(*ends, "rod", **rod) for ends in ("ak", "kb")),
        ],
        loads=[{"case": case, "member": name, "q": q} for case, q in (("g", -2), ("w", wind)) for name in ("am", "mb")],
        cases={"g": "permanent", "w": "wind"},
        design={"members": {"ak": {"skip": True}, "kb": {"skip": True}}},
    )


def test_a_roof_that_leans_on_a_rod_in_compression_fails_as_it_does_with_the_rod_slack():
    found = trussed_beam(4.0)
    euler = math.pi**2 * 210000 * 1018 / (3000**2 + 400**2)
    assert worst(found, "buckling of a skipped member").values["N_cr"] == approx(euler)
    assert not found.passed and any("tension_only" in each for each in found.warnings)
    slack = trussed_beam(4.0, tension_only=True)
    assert not slack.passed and not worst(slack, "buckling of a skipped member")
    assert trussed_beam(1.0).passed and trussed_beam(2.0, tension_only=True).passed


@pytest.mark.parametrize("share", [0.98, 1.02])
def test_a_strut_that_is_braced_on_one_edge_twists_at_the_classical_load(share):
    b, h, l = 35, 245, 3000
    torsion = 690 * 7400 / 11000 * h * b**3 / 3 * (1 - 0.63 * b / h)
    bending = math.pi**2 * 7400 * h * b**3 / 12 / l**2
    critical = (torsion + bending * h**2 / 4) / (h**2 / 4 + (b**2 + h**2) / 12)
    found = checked(
        nodes={"a": [0, 0], "b": [0, l]},
        sections={"s": timber(b, h)},
        supports={"a": "pinned", "b": {"fix": ["x"]}},
        members=[member("a", "b", role="web")],
        loads=[{"case": "g", "node": "b", "fy": -share * critical * 0.6 / 1.3 / 1.35}],
        design={"web_bracing": 300},
    )
    assert found.passed == (share < 1)
    assert found.passed or found.utilisation == approx(share)


def beam_of(material, joint="rigid"):
    return checked(
        nodes={"a": [0, 0], "m": [2000, 0], "b": [4000, 0]},
        materials={"own": material},
        sections={"s": {"b": 40, "h": 80, "material": "own"}},
        supports={"a": "pinned", "b": "roller"},
        members=[member("a", "m"), member("m", "b", start_joint=joint)],
        loads=[{"case": "g", "member": name, "q": -1.2} for name in ("am", "mb")],
    )


@pytest.mark.parametrize("spring", [math.inf, 2e9])
def test_a_frame_of_steel_alone_does_not_creep_and_is_named_as_no_timber(spring):
    found = beam_of(STEEL, "rigid" if spring == math.inf else {"stiffness": {"rotation": spring}})
    w = 5 * 1.2 * 4000**4 / (384 * 210000 * 40 * 80**3 / 12) + 1.2 * 4000**2 / 8 / spring * 1000
    assert worst(found, "final deflection").values["w"] == approx(w)
    assert any("rules for timber" in each for each in found.warnings)


def test_timber_in_too_small_a_unit_is_not_taken_for_a_metal():
    tenfold = {"E": 110000, "G": 6900, "E005": 74000, "fm": 240, "ft0": 145, "fc0": 210, "fc90": 25, "fv": 40}
    assert any("fm: 240 is not a likely value" in each for each in beam_of(tenfold).warnings)
    assert not any("not a likely value" in each for each in beam_of(STEEL).warnings)
