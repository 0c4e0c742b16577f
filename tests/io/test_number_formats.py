"""A spreadsheet's cell is what it shows."""

import openpyxl
import pytest
from pytest import approx

import trussfe
from trussfe.io.measurements import NamedHeadings, read_measurements
from trussfe.io.truss_lists import read_trusses


def workbook(folder, heading, *cells):
    book = openpyxl.Workbook()
    book.active["A1"] = heading
    for row, (value, number_format) in enumerate(cells, 2):
        book.active.cell(row, 1, value).number_format = number_format
    book.save(folder / "list.xlsx")
    return folder / "list.xlsx"


def results(path):
    return read_measurements(path, NamedHeadings(), None, positive=True).results


@pytest.mark.parametrize(
    ("heading", "value", "number_format", "meant"),
    [
        ("slope (%)", 0.7, "0%", 0.7),
        ("slope", 0.7, "0.0%", 0.7),
        ("slope (%)", 70, "General", 0.7),
        ("slope", 70, '0"%"', 0.7),
        ("slope", 70, "0\\ \\%", 0.7),
        ("slope", 2, '"1:"0', 0.5),
        ("slope", 4, '0":12"', 1 / 3),
        ("slope", 1 / 3, "# ?/?", 1 / 3),
        ("slope", 0.375, "0.0", 0.375),
        ("span", 8.4, '0.0" m"', 8400),
        ("span (m)", 8400, "0.0,", 8400),
        ("span", 8400, '0.0," m"', 8400),
        ("span (m)", 8400, '#,##0" mm"', 8400),
        ("span", 300, '0\\"', 7620),
        ("span", 8400, "#,##0.00_);[Red](#,##0.00)", 8400),
        ("span", 8400, "0.00E+00", 8400),
        ("span", 8400, '_-* #,##0\\ _€_-;\\-* #,##0\\ _€_-;_-* "-"\\ _€_-;_-@_-', 8400),
        ("q_top", -1.2, '0.0" kN/m";-0.0" kN/m"', -1.2),
    ],
)
def test_a_truss_has_the_value_that_its_cell_shows(tmp_path, heading, value, number_format, meant):
    trusses = read_trusses(workbook(tmp_path, heading, (value, number_format)))
    assert getattr(trusses, heading.split()[0]) == approx([meant])


@pytest.mark.parametrize(
    ("heading", "value", "number_format"), [("pitch", 0.7, "0%"), ("span", 8400, '[>999]0.0," m";0" mm"')]
)
def test_a_cell_that_shows_something_else_is_refused(tmp_path, heading, value, number_format):
    with pytest.raises(trussfe.InputError, match="row 2"):
        read_trusses(workbook(tmp_path, heading, (value, number_format)))


@pytest.mark.parametrize("text", ["slope\n70 %\n35.5%\n", "name;slope (%)\na;70 %\nb;35,5\n", "slope\n70 %\n0.355\n"])
def test_a_per_cent_sign_in_csv_counts_once(tmp_path, text):
    (tmp_path / "list.csv").write_text(text)
    assert read_trusses(tmp_path / "list.csv").slope == approx([0.7, 0.355])


def test_results_are_in_the_unit_of_their_heading(tmp_path):
    shares = [(0.7, "0%"), (0.95, "0%")]
    assert results(workbook(tmp_path, "ratio", *shares)) == approx([0.7, 0.95])
    assert results(workbook(tmp_path, "ratio (%)", *shares, (81, "0"))) == approx([70, 95, 81])
    assert results(workbook(tmp_path, "load (kN)", (12_400, "0.0,"), (13_100, '0.0," kN"'))) == approx([12.4, 13.1])
    (tmp_path / "tests.csv").write_text("70 %\n95 %\n")
    assert results(tmp_path / "tests.csv") == approx([0.7, 0.95])
    for cells in ([*shares, (81, "0")], [(12.4, '0.0" kN"'), (900, '0" N"')]):
        with pytest.raises(trussfe.InputError, match="one unit"):
            results(workbook(tmp_path, "result", *cells))
