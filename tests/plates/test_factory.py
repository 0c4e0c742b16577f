"""The factory's lists and files, judged by hand, by shapely and by reading them back."""

import csv
import json
import math
import warnings

import ezdxf
import pytest
from pytest import approx
from shapely import Polygon, affinity

import trussfe
from tests.plates.m20h import M20H, ROOF, fink
from trussfe.fabrication.cutting_list import cutting_list
from trussfe.fabrication.outline import member_outlines, outlines
from trussfe.plot import canvas
from trussfe.report.design import factory

BARE = {"type": "fink", "span": 8000, "pitch": 30, "overhang": 500, "timber": "C24", "width": 45}
BARE |= {"top_depth": 145, "bottom_depth": 120, "web_depth": 95}
TYPES = [
    {},
    {"plies": 2, "type": "hip"},
    {"type": "attic", "pitch": 45},
    {"type": "mono", "pitch": 15},
    {"type": "scissor"},
    {"heel_height": [0, 400], "pitch_right": 22},
]


def quietly(truss):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", trussfe.TrussWarning)
        return trussfe.design.cut(truss)


@pytest.fixture(scope="module")
def sound():
    return quietly(fink())


@pytest.fixture(scope="module")
def failing():
    return quietly(fink({"at": {"heel_left": {"size": [76, 127]}}, "name": "=1+1 <b>$x^$"}, title="<script>%%d"))


def rows_of(order, path):
    order.write(path)
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_a_king_post_by_hand():
    timber = cutting_list(trussfe.Truss(**BARE | {"type": "king-post", "splices": []}).model())
    rafter, tie, post = timber.batches
    cos, tan = math.cos(math.pi / 6), math.tan(math.pi / 6)
    assert [(each.label, each.number) for each in timber.batches] == [("T1", 2), ("B1", 1), ("W1", 1)]
    assert rafter.shape.length == approx(4500 / cos + 145 * tan)
    assert [*rafter.shape.left, *rafter.shape.right] == [approx((-30, 145)), approx((30, 145))]
    underside = 72.5 / cos
    assert tie.shape.length == approx(8000 - 2 * (underside - 60) / tan)
    assert [*tie.shape.left, *tie.shape.right] == [approx((-60, 120))] * 2
    assert post.shape.length == approx(4000 * tan - underside - 60)
    assert [*post.shape.left, *post.shape.right] == [approx((0, 95)), approx((30, 47.5)), approx((-30, 47.5))]
    area = 2 * 145 * 4500 / cos + 120 * (tie.shape.length - 120 / tan) + 95 * post.shape.length - 47.5**2 * tan
    assert timber.volume == approx(45 * area)
    assert timber.weight == approx(420e-9 * 45 * area)


def sawn(shape):
    """The piece that a sawyer would make from one line of the list."""

    def end(cuts, sense):
        points = [(0.0, 0.0)]
        for angle, height in cuts:
            x, y = points[-1]
            points.append((x + height * math.tan(math.radians(angle)), y + height))
        tip = max(x for x, _ in points)
        return [(sense * (x - tip + shape.length / 2), y) for x, y in points]

    return Polygon([*end(shape.right, 1), *end(shape.left, -1)[::-1]])


def centred(polygon):
    return affinity.translate(polygon, -polygon.centroid.x, -polygon.centroid.y)


@pytest.mark.parametrize("keys", TYPES)
def test_pieces_sawn_from_the_list_fit_the_truss(keys):
    model = trussfe.Truss(**BARE | keys).model()
    timber = cutting_list(model)
    shapes = {name: Polygon(corners) for name, corners in outlines(model).items()}
    plies = keys.get("plies", 1)
    assert not timber.faults
    assert sum(batch.number for batch in timber.batches) == plies * len(shapes)
    assert timber.volume == approx(45 * plies * sum(shape.area for shape in shapes.values()))
    for batch in timber.batches:
        turned = [centred(affinity.scale(sawn(batch.shape), x, y)) for x in (1, -1) for y in (1, -1)]
        for name in batch.pieces:
            member = next(key for key, each in model.members.items() if name in (key, each.piece))
            (x1, y1), (x2, y2) = model.ends(member)
            level = centred(affinity.rotate(shapes[name], -math.atan2(y2 - y1, x2 - x1), use_radians=True))
            assert min(level.hausdorff_distance(each) for each in turned) < 0.05
    parts = [Polygon(corners).area for corners in member_outlines(model).values()]
    assert len(parts) == len(model.members)
    assert sum(parts) == approx(sum(shape.area for shape in shapes.values()))


def test_the_csv_sets_out_each_plate(sound, tmp_path):
    rows = rows_of(sound, tmp_path / "a.csv")
    assert {row["status"] for row in rows} == {"PASSED"}
    steel = 0
    for row, plate in zip([row for row in rows if row["kind"] == "plate"], sound.plates, strict=True):
        width, length = float(row["width"]), float(row["length"])
        placed = Polygon.from_bounds(-length / 2, -width / 2, length / 2, width / 2)
        placed = affinity.translate(placed, float(row["along"]), float(row["across"]))
        placed = affinity.rotate(placed, float(row["direction"]), (0, 0))
        placed = affinity.translate(placed, float(row["mark_x"]), float(row["mark_y"]))
        assert placed.hausdorff_distance(Polygon(plate.outline)) < 1e-3
        assert (plate.setting_out[-1].real, plate.setting_out[-1].imag) == approx(placed.centroid.coords[0], abs=1e-3)
        steel += 2 * placed.area * 7850e-9
    assert float(rows[-1]["weight_kg"]) == approx(sound.timber.weight + steel)


def test_the_dxf_reads_back(sound, tmp_path):
    sound.write(tmp_path / "a.dxf")
    drawing = ezdxf.readfile(tmp_path / "a.dxf")
    assert not drawing.audit().has_errors
    space = drawing.modelspace()

    def area_on(layer):
        return sum(Polygon(each.get_points("xy")).area for each in space.query(f'LWPOLYLINE[layer=="{layer}"]'))

    assert 45 * area_on("timber") == approx(sound.timber.volume)
    assert area_on("plates") == approx(sum(math.prod(plate.size) for plate in sound.plates))
    assert area_on("plates-failing") == 0
    height = 4000 * math.tan(math.pi / 8) + 72.5 / math.cos(math.pi / 8) + 60
    shown = {text.text for each in space.query("DIMENSION") for text in each.get_geometry_block().query("MTEXT")}
    assert {"500", "2667", "8000", "9000", f"{height:.0f}"} <= shown


@pytest.mark.slow
def test_every_output_tells_of_a_failing_plate_and_keeps_text_as_text(failing, tmp_path):
    rows = rows_of(failing, tmp_path / "a.csv")
    assert {row["status"] for row in rows} == {"FAILS, DO NOT MAKE"}
    plates = [row for row in rows if row["kind"] == "plate"]
    assert [row["name"] for row in plates if row["remark"]] == ["heel_left"]
    assert plates[0]["material"].startswith("'=1+1")
    failing.write(tmp_path / "a.dxf")
    space = ezdxf.readfile(tmp_path / "a.dxf").modelspace()
    assert len(space.query('LWPOLYLINE[layer=="plates-failing"]')) == 1
    assert "DO NOT MAKE" in " ".join(each.dxf.text for each in space.query('TEXT[layer=="verdict"]'))
    failing.write(tmp_path / "a.html")
    page = (tmp_path / "a.html").read_text("utf-8")
    assert page.count("DO NOT MAKE") == 2
    assert "<script>" not in page
    assert "<b>" not in page
    assert failing.to_dict()["passed"] is False
    assert factory.blocks(failing.model, failing.plates)[2].rows[0][-1].endswith("FAILS")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("keys", "said"),
    [({"cantilever": [300, 0]}, '"web_6" is shaved'), ({"cantilever": [100, 0]}, 'leave "web_5" no room')],
)
def test_a_piece_that_cannot_be_made_is_named(keys, said):
    order = quietly(trussfe.Truss(**BARE | {"pitch": 22.5} | keys))
    assert order.status == "CANNOT BE CUT AS ANALYSED"
    assert said in " ".join(order.cautions)
    assert said in " ".join(quietly(fink(**keys)).check.warnings)


def test_a_wedge_is_not_left_out_in_silence():
    order = quietly(trussfe.Truss(**BARE, wedge=700, support_eccentricity=250))
    assert order.status == "CANNOT BE CUT AS ANALYSED"
    assert "heel wedge" in order.cautions[0]


@pytest.mark.slow
def test_only_a_whole_check_is_called_a_pass():
    assert quietly(trussfe.Truss(**BARE)).status == "NOT CHECKED"
    assert quietly(trussfe.Truss(**BARE, spacing=600, roof=ROOF)).status == "JOINTS NOT CHECKED"
    assert quietly(trussfe.Truss(**BARE, plates=M20H)).status == "CHECKED FOR ITS OWN WEIGHT ONLY"
    skipping = quietly(fink({"at": {"b1": {"skip": True}}}))
    assert skipping.status == "JOINTS NOT CHECKED"
    assert '"b1" have no plates' in " ".join(skipping.cautions)


@pytest.mark.slow
def test_the_command(cli, tmp_path):
    trussfe.save(trussfe.Truss(**BARE), tmp_path / "bare.toml")
    run = cli("cut", tmp_path / "bare.toml", "--json")
    document = json.loads(run.out)
    assert (run.status, len(document["pieces"]), "plates" in document) == (0, 8, False)
    assert 45 * sum(Polygon(piece["outline"]).area for piece in document["pieces"]) == approx(document["volume"])
    assert cli("cut", tmp_path / "bare.toml", "--page", tmp_path / "a.pdf").status == 2

    trussfe.save(fink({"sizes": [[76, 127]]}), tmp_path / "weak.toml")
    run = cli("cut", tmp_path / "weak.toml")
    assert (run.status, "DO NOT MAKE" in run.out) == (1, True)
    plates = json.loads(cli("cut", tmp_path / "weak.toml", "--json").out)["plates"]
    assert (plates[0]["node"], plates[0]["size"]) == ("heel_left", [76, 127])
    assert Polygon(plates[0]["outline"]).area == approx(76 * 127)


@pytest.mark.slow
def test_bearings_and_plates_show_their_own_utilisation():
    check = quietly(fink({"at": {"heel_left": {"size": [76, 127]}}}, design={"bearing": 25})).check
    ax = canvas.figure(1, 1, (8, 3))[1][0]
    failed = [text for text in trussfe.plot.utilisation(check, ax).texts if text.get_color() == canvas.RED]
    found = {(text.get_text().split()[0], round(text.xy[0])) for text in failed}
    assert found == {("bearing", 0), ("bearing", 8000), ("plate", 0)}
