import math

import numpy as np
import pytest

import trussfe
from tests.frames import ROOF, assert_close, truss
from trussfe.trusses.spec import TYPES

WEBS = dict(zip(TYPES, (4, 8, 1, 3, 5, 9, 6, 5, 5, 3, 13, 4, 0, 9), strict=True))
COS = math.cos(math.radians(22.5))


def total(case):
    return np.sum(list(case.reactions.values()), axis=0)[:2]


@pytest.mark.slow
@pytest.mark.parametrize("type", TYPES)
def test_each_type_carries_its_roof_and_expands_to_a_frame_file(type, tmp_path):
    source = truss(type)
    model, result = source.model(), source.solve()
    model.save(tmp_path / "frame.toml")
    source.save(tmp_path / "truss.json")
    assert (trussfe.load(tmp_path / "frame.toml"), trussfe.load(tmp_path / "truss.json")) == (model, source)
    assert sum(member.role == "web" for member in model.members.values()) == WEBS[type]
    plan, shape = 8500 if type == "mono" else 9000, 0.4 if type in ("attic", "collar") else 0.8
    assert total(result["snow"]) == pytest.approx([0, shape * 1.5e-3 * 600 * plan], abs=1e-6)
    timber = sum(model.sections[m.section].A * model.length(name) for name, m in model.members.items())
    assert total(result["self_weight"])[1] == pytest.approx(420e-9 * 9.81 * timber)
    assert math.isfinite(trussfe.design.check(source).utilisation)


@pytest.mark.parametrize("type", [type for type in TYPES if type not in ("mono", "parallel-chord")])
def test_a_lopsided_truss_mirrors(type):
    steep, flat = (50, 42) if type == "attic" else (32, 22)
    sides = {
        "overhang": [600, 0],
        "support_eccentricity": [50, 120],
        "cantilever": [0, 0 if type in ("attic", "scissor") else 300],
    }
    if type in ("raised-tie", "collar"):
        del sides["cantilever"]
    shared = {"connection_eccentricity": 0.7, "ridge_eccentricity": None if type == "hip" else 0.2, "slip": "B"}
    one = truss(type, pitch=steep, pitch_right=flat, **sides, **shared).solve()["ULS 1.35 G + 1.5 snow_left"]
    mirrored = {key: pair[::-1] for key, pair in sides.items()}
    other = truss(type, pitch=flat, pitch_right=steep, **mirrored, **shared).solve()["ULS 1.35 G + 1.5 snow_right"]

    def summary(case, sign):
        places = {node: (round(4000 + sign * (x - 4000), 3), round(y, 3)) for node, (x, y) in case.model.nodes.items()}
        return [(*places[node], case.displacements[node].y) for node in sorted(places, key=places.get)]

    assert_close(summary(one, 1), summary(other, -1), 1e-7)


@pytest.mark.parametrize(("type", "sign"), [("howe", -1), ("pratt", 1), ("parallel-chord", 1)])
def test_the_diagonals_push_or_pull_as_the_type_says(type, sign):
    case = truss(type, slip="none").solve()["dead"]
    model = case.model
    diagonals = [n for n, m in model.members.items() if m.role == "web" and np.ptp(model.ends(n), axis=0)[0] > 1]
    assert diagonals and all(sign * case.members[name].start.N > 0 for name in diagonals)


def test_a_fink_truss_gives_riberholts_coefficients():
    """The two are laid out by separate code."""
    keys = {"support_eccentricity": 70, "ridge_eccentricity": 1 / 6, "connection_eccentricity": 1, "slip": "B"}
    sizes = {"width": 50, "top_depth": 150, "bottom_depth": 125, "web_depth": 75}
    timber = {"timber": "chord", "web_timber": "web", "materials": {"chord": {"E": 8400}, "web": {"E": 7200}}}
    slopes = [0.25, 0.4]
    found = trussfe.bay_coefficients(truss(roof={"self_weight": False}, **keys, **sizes, **timber), {"slope": slopes})
    expected = trussfe.moment_coefficients(trussfe.WTruss(**keys, slope=slopes))
    ours = [found[f"{bay}_{p}"] for bay in ("top_1", "top_2", "bottom_1", "bottom_2") for p in ("left", "max", "right")]
    assert np.array(ours) == pytest.approx(np.array(list(expected.values())), abs=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("type", TYPES)
def test_coefficients_by_bay_come_from_the_batch_kernel(type, monkeypatch):
    roof = {"snow": "2 kN/m2", "snow_guards": True, "ceiling": "0.5 kN/m2", "self_weight": False}
    source = truss(type, bottom_pitch=0 if type == "scissor" else None, span=9000, roof=roof)
    case = source.replace(combinations={"all": {"snow": 1, "ceiling": 1}}).solve()["all"]
    monkeypatch.setattr("trussfe.solver.analysis.solve", lambda *_: pytest.fail("a truss left the batch kernel"))
    k = trussfe.bay_coefficients(source.replace(span=8000), {"span": [7000, 9000]})
    for bay, q in (("top_1", 0.96), ("bottom_1", 0.3)):
        member, plan = case.members[bay], np.ptp(case.model.ends(bay), axis=0)[0]
        moments = [k[f"{bay}_{place}"][1] * q * plan**2 for place in ("left", "max", "right")]
        assert moments == pytest.approx([member.start.M, member.max("M").value, member.end.M], abs=1e-3)


def test_the_roofs_loads():
    more = {"wind": {"left": "0.5 kN/m2", "right": "-1 kN/m2"}, "imposed": "0.4 kN/m2", "exposure": 1.2}
    more |= {"attic": "0.25 kN/m2", "attic_from": "1 m", "attic_to": "3 m", "tank": "0.8 kN", "tank_at": "3 m"}
    result = truss(roof=ROOF | more | {"points": [{"force": "1 kN", "at": "6 m"}]}).solve()
    snow, rise = 1.2 * 0.72 * 4500, 4500 * math.tan(math.radians(22.5))
    for case, force in {"dead": 0.36 * 9000 / COS, "ceiling": 1440, "imposed": 2160, "snow_left": 1.5 * snow}.items():
        assert total(result[case])[1] == pytest.approx(force)
    assert total(result["wind"]) == pytest.approx([-0.9 * rise, -0.3 * 4500])
    at_right = {"attic": 300 * 2 / 8, "tank": 800 * 3 / 8, "point_1": 750, "snow_left": snow * (1750 + 3125) / 8000}
    assert {case: result[case].reactions["heel_right"].y for case in at_right} == pytest.approx(at_right)


def test_slips_reverse_under_uplift():
    result = truss(roof={"dead": "0.3 kN/m2", "wind": "-1.5 kN/m2"}).solve()
    for name, sense in (("ULS 1.35 G", 1), ("ULS G + 1.5 wind", -1)):
        members = result[name].members
        assert sense * members["top_1"].start.N < 0
        assert (members["top_1"].start_joint.slip.axial, members["bottom_2a"].end_joint.slip.axial) == (
            sense,
            sense / 2,
        )


def test_moved_points_splices_and_own_sizes():
    keys = {
        "top_points": ["1.7 m", 6100],
        "bottom_points": [2500, 5000],
        "splices": [1000, 6500],
        "top_splices": [3000],
    }
    model = truss(**keys, members={"top_2": {"depth": 195, "timber": "C30"}}, splice_joint="hinge").model()
    assert [model.nodes[node][0] for node in ("t1", "t3", "b1", "b2", "splice_2")] == [1700, 6100, 2500, 5000, 6500]
    assert (model.sections[model.members["top_2b"].section].h, model.material_of("top_2a").fm) == (195, 30)
    moment = model.solve()["snow"].members["top_2a"].end.M
    assert moment == pytest.approx(0, abs=1e-6)
    assert len({member.piece for member in model.members.values() if member.piece}) == 6
    with pytest.raises(trussfe.InputError, match='no member "top_9"'):
        truss(members={"top_9": {"depth": 195}})


def test_a_wedge_shares_the_support_between_the_chords():
    plain, wedged = (truss(support_eccentricity=400, wedge=w, slip="none").solve()["snow"] for w in (None, 800))
    assert wedged.members["wedge_bar_left"].start.N < 0
    assert abs(wedged.members["bottom_1b"].start.M) < 0.7 * abs(plain.members["bottom_1b"].start.M)


def test_nail_plates_and_second_order_in_a_truss_file():
    plate = {"plate": {"k": 4, "length": 150, "width": 100}}
    source = truss(slip="none", heel_joint=plate, analysis={"order": 2, "bow": "1/400"})
    name = "ULS 1.35 G + 1.5 snow"
    second, first = (each.solve()[name].members for each in (source, source.replace(analysis=None)))
    assert first["bottom_1"].start_joint.slip.axial == pytest.approx(-first["bottom_1"].start.N / 120e3)
    assert 1.05 < second["top_1"].max("M").value / first["top_1"].max("M").value < 1.4


@pytest.mark.parametrize("type", ["fink", "howe", "mono", "parallel-chord"])
def test_a_tiny_cantilever_gets_no_webs_inside_other_timber(type):
    for length in (7, 14, 49):
        assert truss(type, cantilever=length).model() == truss(type, support_eccentricity=length).model()
    assert len(truss(type, cantilever=300).model().members) > len(truss(type, support_eccentricity=300).model().members)
