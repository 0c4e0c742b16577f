"""The report for a checker, and the terminal's short forms."""

import ast
import math
import operator
import re
import warnings
from pathlib import Path

import pytest

import trussfe
from tests.browser import needs_browser, printed_sheets
from tests.frames import ROOF, truss
from tests.plates import m20h
from tests.test_report import MARKUP, Page
from trussfe.design import check
from trussfe.report.design.findings import flagged_ratio
from trussfe.report.design.working import working

pytestmark = pytest.mark.filterwarnings("ignore::trussfe.TrussWarning")
HOUSE = Path(__file__).parent / "data" / "verdicts" / "house.toml"
SITE = {"annex": "UK", "wind_speed": "26 m/s", "terrain": "II", "ridge_height": "6 m", "length": "20 m"}
PROJECT = {"name": MARKUP, "designer": "The designer", "reference": "T1"}
OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}


def plated():
    roof = m20h.ROOF | {"snow": "0.8 kN/m2", "person": True}
    return m20h.fink(roof=roof, site=SITE, project=PROJECT, design={"k_sys": 1.15})


def attic():
    floor = {"width": "6 m", "stiffness_across": "7100 Nm2/m", "a": 1.5}
    sizes = {"span": 6500, "pitch": 45, "top_depth": 220, "bottom_depth": 220}
    return truss("attic", **sizes, roof=ROOF | {"attic": "1.5 kN/m2"}, design={"floor": floor, "spread_limit": 10})


def notched():
    seat = {"bearing": 100, "birdsmouth": 30}
    fastener = {"type": "nail", "d": 4, "steel": True, "number": 20}
    return truss("collar", pitch=40, supports=[seat, seat], roof=ROOF, design={"fastener": fastener})


def by_the_cib_code():
    return truss(roof=ROOF, design={"code": "cib", "gamma_M": 1.3, "gamma_G": 1.2, "gamma_Q": 1.4})


def words(html):
    return " ".join(" ".join(Page(html).text).split())


def worked_out(numbers):
    def value(node):
        if isinstance(node, ast.BinOp):
            return OPERATORS[type(node.op)](value(node.left), value(node.right))
        if isinstance(node, ast.Call):
            return {"max": max, "sqrt": math.sqrt}[node.func.id](*map(value, node.args))
        return ast.literal_eval(node)

    for sign, python in {"×": "*", "²": "**2", "^": "**", "√": "sqrt"}.items():
        numbers = numbers.replace(sign, python)
    return value(ast.parse(numbers, mode="eval").body)


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    path = tmp_path_factory.mktemp("submission") / "report.html"
    with warnings.catch_warnings(action="ignore"):
        trussfe.write_report(plated(), path)
        return path, check(plated())


@pytest.mark.slow
def test_the_first_page_holds_all_that_the_verdict_names(report):
    path, found = report
    front = words(path.read_text("utf-8").partition("<h2>1. ")[0])
    assert found.recalled and found.less_safe and found.uplift and found.plates
    for text in (*found.not_checked, *found.less_safe, *found.recalled, *found.warnings, *PROJECT.values()):
        assert text in front
    assert f"utilisation {found.utilisation:.2f}," in front
    assert "battens at most 400 mm" in front and "plate anchorage" in front
    assert "script" not in Page(path.read_text("utf-8")).tags


def test_each_joint_has_its_working_and_each_cited_combination_is_listed(report):
    path, found = report
    html = path.read_text("utf-8")
    assert all(working(plate.items[0]).numbers in html for plate in found.plates)
    listed = set(re.findall(r"left\">(C\d+)</td><td style=\"text-align: left\">[A-Z]{3} ", html))
    assert len(listed) > 5 and set(re.findall(r", in (C\d+)", html)) <= listed


@pytest.mark.slow
@needs_browser
def test_a_house_truss_takes_eight_pages_at_most(report, tmp_path):
    trussfe.write_report(trussfe.load(HOUSE), tmp_path / "house.html")
    for path in (report[0], tmp_path / "house.html"):
        boxes = printed_sheets(path)
        assert 4 < len(boxes) <= 8
        assert all(box == pytest.approx([595, 842], abs=1.5) for box in boxes)


@pytest.mark.parametrize("source", [plated, attic, notched, by_the_cib_code])
def test_the_numbers_of_each_formula_give_its_utilisation(source, report):
    found = report[1] if source is plated else check(source())
    for item in (*found.items, *(item for plate in found.plates for item in plate.items)):
        assert worked_out(working(item).numbers) == pytest.approx(item.utilisation, rel=4e-3, abs=1e-5), item


@pytest.mark.parametrize(("source", "part"), [(attic, "Floor velocity"), (notched, "birdsmouth, bearing")])
def test_other_checks_and_every_failure_are_reported(source, part, tmp_path):
    trussfe.write_report(source(), tmp_path / "report.html")
    text = words((tmp_path / "report.html").read_text("utf-8"))
    assert part in text
    for item in check(source()).items:
        if item.utilisation > 1:
            assert re.search(
                re.escape(f"{item.member} {item.check} {item.clause}") + rf" C\d+ {flagged_ratio(item.utilisation)}",
                text,
            )


@pytest.mark.slow
def test_slips_and_hinges_that_the_plates_replace_are_not_reported(report, tmp_path):
    trussfe.write_report(m20h.fink({"kser": 4}), tmp_path / "report.html")
    sprung, plain = (words(path.read_text("utf-8")) for path in (tmp_path / "report.html", report[0]))
    for text in ("joint slip of", "(hinged)"):
        assert text in plain and text not in sprung


def test_the_same_input_gives_the_same_bytes(cli, examples):
    for name in ("a.html", "b.html"):
        assert cli("report", "truss.toml", "-o", name).status == 0
    assert (examples / "a.html").read_bytes() == (examples / "b.html").read_bytes()


def test_the_project_is_saved_and_has_known_keys(tmp_path):
    model = truss(project=PROJECT).model()
    model.set_project(date="May")
    model.save(tmp_path / "frame.toml")
    assert trussfe.load(tmp_path / "frame.toml").project == PROJECT | {"date": "May"}
    with pytest.raises(trussfe.InputError, match="designer"):
        truss(project={"desiner": "x"})


@pytest.mark.slow
def test_the_terminal_starts_with_what_matters_and_loses_nothing(cli, report, tmp_path):
    _, found = report
    plated().save(file := tmp_path / "truss.toml")
    checked = cli("check", file).out
    assert checked.startswith("PASSED" if found.passed else "FAILED") and checked.count("\n") < 90
    text = " ".join(checked.split())
    assert all(each in text for each in (*found.not_checked, *found.less_safe, *found.recalled, *found.warnings))
    assert all(f"{plate.name} {plate.size[0]:g}×{plate.size[1]:g}" in text for plate in found.plates)
    solved = cli("solve", file).out
    assert solved.startswith("Envelope of reactions") and solved.count("\n") < 50
    assert "Envelope of M" in cli("solve", file, "--full").out
