"""The plates of whole trusses, against a plain recomputation with shapely, and by their properties."""

import cmath
import math
from itertools import combinations

import numpy as np
import pytest
import shapely
from shapely import LineString, Polygon

import trussfe
from tests.plates.m20h import M20H, ROOF, fink
from trussfe.actions.site_annex import SiteAnnex
from trussfe.design import check
from trussfe.design.connections.plates import rules
from trussfe.design.connections.plates.keys import read_plates
from trussfe.fabrication.outline import outlines
from trussfe.solver.search import governing

pytestmark = pytest.mark.filterwarnings("ignore::trussfe.TrussWarning")
DECLARED = rules.declared_values(read_plates(M20H), SiteAnnex.of(trussfe.Model()), 1.3)
SITE = {"wind_speed": 28, "terrain": "I", "ridge_height": 8000, "length": 20000, "from_gable": 1000}


def by_name(found):
    return {plate.name: plate for plate in found.plates}


def fixed(found):
    keys = {plate.name: {"size": plate.size, "angle": plate.angle, "offset": plate.offset} for plate in found.plates}
    return {"at": keys}


@pytest.mark.slow
def test_without_plates_the_joints_are_named_as_not_checked():
    truss = fink()
    plain, plated = check(truss.replace(plates=None)), check(truss)
    assert plain.plates == ()
    assert any("Nail plates" in text for text in plain.not_checked)
    assert not any("Nail plates" in text for text in plated.not_checked)
    assert all(item in plated.items for item in plain.items)
    assert any("recalled" in text and "4 M / l" in text for text in plated.assumptions)


@pytest.mark.slow
@pytest.mark.parametrize("type", ["fink", "howe", "king-post", "mono", "scissor", "attic", "parallel-chord", "hip"])
def test_chosen_plates_reach_their_pieces_and_keep_clear_of_each_other(type):
    truss = fink(type=type, span=5000, pitch={"parallel-chord": 0, "attic": 45}.get(type, 30))
    found = check(truss)
    shapes = {name: Polygon(corners) for name, corners in outlines(truss.model()).items()}
    whole = shapely.unary_union([shape.buffer(0.01, join_style="mitre") for shape in shapes.values()])
    restraints = [plate for plate in found.plates if not plate.reason]
    assert len(restraints) > 0.7 * len(found.plates)
    for plate in restraints:
        outline = Polygon(plate.outline)
        assert list(plate.size) in M20H["sizes"]
        assert outline.area == pytest.approx(math.prod(plate.size))
        assert all(outline.intersection(shapes[piece]).area > 800 for piece in plate.pieces)
        assert whole.convex_hull.contains(outline)
    for first, second in combinations(restraints, 2):
        assert Polygon(first.outline).intersection(Polygon(second.outline)).area < 1e-3


def test_a_webs_anchorage_and_steel_by_shapely():
    """The short diagonal at the T-joint, in the combination that governs each, at all nine places."""
    truss = fink(site=SITE, roof={"dead": "0.3 kN/m2"})
    found = check(truss)
    plate = by_name(found)["t1"]
    model = truss.model()
    shapes = {name: Polygon(corners) for name, corners in outlines(model).items()}
    start, end = (complex(*tip) for tip in model.ends("web_1"))
    grain = (end - start) / abs(end - start)
    axis = cmath.rect(1, math.radians(plate.angle))
    moved = [
        Polygon(np.array(plate.outline) + np.array([shift.real, shift.imag]))
        for shift in [0, *(10 * axis * cmath.rect(1, i * math.pi / 4) for i in range(8))]
    ]
    web = shapes["web_1"]
    line = web.exterior.intersection(shapes["top_piece_1"].buffer(1e-6))
    line = max(map(LineString, combinations(shapely.get_coordinates(line), 2)), key=lambda each: each.length)
    along = complex(*np.diff(line.coords, axis=0)[0]) / line.length
    outwards = 1j * along * -np.sign((1j * along * grain.conjugate()).real)
    anchored = web.buffer(-5, join_style="mitre").difference(
        shapes["top_piece_1"].buffer(max(5, 6 * abs((outwards * grain.conjugate()).real)), join_style="mitre")
    )

    def force_in(item):
        joint = trussfe.solve(model, [item.combination])[item.combination].members["web_1"].start_joint.force
        return 0.5 * complex(joint[0], joint[1]) * grain

    def fold(a, b):
        return math.degrees(math.acos(min(1, abs((a * b.conjugate()).real) / abs(a * b))))

    item = next(each for each in plate.items if each.check == "plate anchorage" and each.member == "web_1")
    force, ratios = force_in(item), []
    for place in moved:
        area = place.intersection(anchored)
        centroid = complex(*area.centroid.coords[0])
        x, y = (grid.ravel() for grid in np.meshgrid(*(np.arange(-150, 150, 0.5) + 0.25,) * 2))
        inside = shapely.contains_xy(area, x + centroid.real, y + centroid.imag)
        modulus = np.hypot(x, y)[inside].sum() * 0.25
        moment = ((start - centroid).conjugate() * force).imag
        f_a = rules.anchorage_strength(DECLARED, fold(force, axis), fold(force, grain))
        ratios.append(math.hypot(abs(force) / area.area / f_a, moment / modulus / 2.97) * 1.25 / item.values["k_mod"])
    assert item.utilisation == pytest.approx(max(ratios), rel=2e-3)

    item = next(each for each in plate.items if each.check == "plate steel")
    force, ratios = force_in(item), []
    gamma = math.radians(fold(along, axis))
    for place in moved:
        under = place.intersection(line)
        moment = ((start - complex(*under.centroid.coords[0])).conjugate() * force).imag
        for sign in (1, -1):
            F, n = (force + sign * 4 * moment / under.length * outwards) / axis, outwards / axis
            k = 1 + 1.5 * math.sin(2 * gamma) if F.real * n.real > 0 < (F * n.conjugate()).real else 1
            skew = math.sin(gamma + math.radians(11) * math.sin(2 * gamma))
            R_x = max((171 if F.real * n.real > 0 else 88) * skew, 83 * math.cos(gamma))
            R_y = max((158 if F.imag * n.imag > 0 else 99) * math.cos(gamma), k * 43 * math.sin(gamma))
            ratios.append(math.hypot(F.real / R_x, F.imag / R_y) * 1.25 / under.length)
    assert item.utilisation == pytest.approx(max(ratios), rel=1e-4)


@pytest.mark.slow
def test_a_splice_in_a_truss_is_the_splice_by_itself():
    truss = fink({"at": {"splice_1": {"size": [102, 152], "angle": 0, "offset": [0, 60]}}})
    for name in ("anchorage", "steel"):
        item = next(each for each in by_name(check(truss))["splice_1"].items if each.check == f"plate {name}")
        end = trussfe.solve(truss, [item.combination])[item.combination].members["bottom_2a"].end
        alone = trussfe.design.check_splice(M20H, depth=120, size=(102, 152), N=end.N, V=end.V, M=end.M, k_mod=0.8)
        assert item.utilisation == pytest.approx(alone[name].utilisation)


def test_every_item_is_its_own_expression():
    for item in (item for plate in check(fink()).plates for item in plate.items):
        text = item.expression.replace("√", "sqrt").replace("²", "**2").replace("A f", "A * f").replace("p f", "p * f")
        assert eval(text, {"sqrt": math.sqrt}, item.values) == pytest.approx(item.utilisation)


@pytest.mark.slow
def test_no_smaller_plate_holds_and_a_mirrored_joint_has_the_same():
    found = by_name(check(fink()))
    assert all(plate.utilisation <= 1 for plate in found.values())
    for left, right in (("heel_left", "heel_right"), ("b1", "b2"), ("t1", "t3")):
        assert found[left].size == found[right].size
        assert found[left].utilisation == pytest.approx(found[right].utilisation, rel=0.02)
        for size in (size for size in M20H["sizes"] if math.prod(size) < math.prod(found[left].size)):
            assert "The fixed plate" in by_name(check(fink({"at": {left: {"size": size}}})))[left].reason


def test_the_chosen_plates_can_be_fixed_and_saved(tmp_path):
    found = check(fink())
    assert "ridge, web_2" in by_name(found)
    fink(fixed(found) | {"sizes": []}).model().save(tmp_path / "frame.toml")
    again = check(trussfe.load(tmp_path / "frame.toml"))
    assert [plate.utilisation for plate in again.plates] == pytest.approx([plate.utilisation for plate in found.plates])


@pytest.mark.slow
@pytest.mark.parametrize("type", ["fink", "howe"])
def test_the_search_finds_the_combinations_that_enumeration_does(type, monkeypatch):
    truss = fink(type=type, site=SITE, roof=ROOF | {"attic": "0.4 kN/m2"}, pitch_right=35, span=7000)
    searched = check(truss)
    monkeypatch.setattr(governing, "FEW", 10**6)
    listed = check(truss.replace(plates=M20H | fixed(searched)))
    for one, other in zip(searched.plates, listed.plates, strict=True):
        assert one.utilisation == pytest.approx(other.utilisation, rel=1e-6), one.name


@pytest.mark.slow
def test_two_plies_under_twice_the_load_have_the_same_plates():
    roof = ROOF | {"self_weight": False}
    one, two = check(fink(roof=roof)), check(fink(roof=roof, plies=2, spacing=1200))
    assert [plate.size for plate in two.plates] == [plate.size for plate in one.plates]
    assert [plate.utilisation for plate in two.plates] == pytest.approx([plate.utilisation for plate in one.plates])
    assert {plate.number for plate in two.plates} == {4}


def test_a_hanging_load_splits_a_chord():
    roof = {"points": [{"force": "9 kN", "at": 4000, "kind": "permanent"}]}
    plates = {"at": {"b1": {"size": [76, 127], "angle": 90, "offset": [13.5, -47.5]}}}
    plate = by_name(check(fink(plates, type="king-post", roof=roof, splices=[])))["b1"]
    item = next(each for each in plate.items if each.check == "splitting")
    assert item.values["h_e"] == pytest.approx(50 - 10)  # Misplaced towards the loaded edge.
    assert item.values["F_90d"] == pytest.approx(0.6 * 14 * 45 * math.sqrt(40 / (1 - 40 / 120)) / 1.3)
    assert item.utilisation > 1


@pytest.mark.slow
def test_where_no_plate_holds_the_verdict_fails_and_says_why():
    found = check(fink({"sizes": [[76, 127]]}))
    assert not found.passed
    assert "No plate in stock holds" in by_name(found)["heel_left"].reason
    assert any("heel_left" in text for text in found.warnings)
    uneven = check(fink(members={"web_1": {"width": 35}}))
    assert not uneven.passed
    assert "differ in thickness" in by_name(uneven)["t1"].reason


def test_what_is_refused_and_what_is_named():
    with pytest.raises(trussfe.InputError, match="declared for 350"):
        check(fink(timber="C16"))
    with pytest.raises(trussfe.InputError, match="heel_left"):
        check(fink({"at": {"heel": {"size": [76, 127]}}}))
    found = check(fink({"misplacement": 0, "contact": True, "gamma_M": 1.1, "at": {"t1": {"skip": True}}}))
    assert sum("plates" in text for text in found.less_safe) == 3
    assert any('"t1", which have no plates' in text for text in found.not_checked)


@pytest.mark.slow
def test_a_weak_rigid_splice_is_reported():
    found = check(fink(roof=ROOF | {"attic": "1 kN/m2"}, top_depth=170))
    assert by_name(found)["splice_1"].utilisation > 1 / 1.5
    assert any("too weak to be taken so" in text for text in found.warnings)
    assert not any("too weak" in text for text in check(fink()).warnings)
