"""Tables of tests and of trusses: every row is read, refused or named in a warning."""

import csv
import datetime
import sys
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from openpyxl.styles import Font

import trussfe
from trussfe.io.measurements import NamedHeadings, read_measurements

FILES = Path(__file__).parents[1] / "data" / "files"
LOADS = [31.2, 28.7, 35.1, 30.4, 33.9]
COLUMN = "31.2\n28.7\n35.1\n30.4\n33.9\n"
ROWS = "A,31.2\nB,28.7\nC,35.1\nD,30.4\nE,33.9\n"
TABLE = "specimen,load\n" + ROWS


@pytest.fixture
def characteristic(cli, tmp_path):
    def run(text, *options):
        (tmp_path / "tests.csv").write_text(text, "utf-8")
        return cli("characteristic", tmp_path / "tests.csv", "--json", *options)

    return run


@pytest.mark.parametrize("options", [(), ("--column", "load")])
@pytest.mark.parametrize(
    ("name", "n", "value"),
    [("hash-some", 5, 9.69), ("hash-labels", 5, 25.43), ("one-column", 5, 25.43), ("label-std", 3, 26.05)],
)
def test_files_that_are_read(name, n, value, options, cli):
    found = cli("characteristic", FILES / f"{name}.csv", "--json", *options).json
    assert (found["n"], found["characteristic"]) == (n, pytest.approx(value, abs=0.005))


@pytest.mark.parametrize("options", [(), ("--column", "load")])
@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("header-only", "no rows below its header"),
        ("summary-unlabelled", 'row 8, column "load": 31.86 is the mean'),
        ("summary-col2", 'row 7, column "specimen": "Mean" is a summary'),
        ("first-approx", 'row 2, column "load": "ca. 21" is not a number'),
    ],
)
def test_files_that_are_refused(name, words, options, cli):
    run = cli("characteristic", FILES / f"{name}.csv", *options)
    assert run.status == 2
    assert words in run.err


@pytest.mark.parametrize(
    "text",
    [
        "# From the rig, in spring\n" + TABLE,
        "# specimen,load\n" + ROWS,
        "#,load\n" + ROWS,
        "Bending tests\n\nPrüfkörper,Last\n,kN\n" + ROWS,
        "specimen,load\n\n" + ROWS.replace("\n", "\n\n"),
        ",,specimen,load\n" + "".join(f",,{row}\n" for row in ROWS.split()),
        "Series 2\n" + COLUMN.replace(".", ","),
        "Нагрузка, кН\n" + COLUMN.replace(".", ","),
        "load\n[kN]\n" + COLUMN,
        "Träger;Last\n" + ROWS.replace(",", ";").replace(".", ","),
        "specimen,load,quality\n" + ROWS.replace("\n", ",average\n"),
        "specimen,load,note\n" + ROWS.replace("\n", ",knot; split\n"),
        'specimen,"load\n(kN)"\n' + ROWS,
        TABLE.replace("A,", "Max,").replace("B,", "Summit 1,").replace("C,", "Meander,").replace("E,", "E5,"),
        "specimen,load,date\n-,-,-\n" + ROWS.replace("\n", ",01.03.2024\n").replace("31.2", "３１．２"),
        ROWS,
    ],
)
def test_layouts_that_are_read_without_a_word(text, characteristic):
    run = characteristic(text)
    assert (run.json["n"], run.json["mean"], run.err) == (5, pytest.approx(31.86), "")


@pytest.mark.parametrize(
    ("text", "n", "words"),
    [
        (TABLE.replace("C,", "# The rig was reset\nC,"), 5, "row 4 is left out, as a comment"),
        (TABLE.replace("C,", "# C,"), 5, "start with # are read too (4)"),
        ("Moisture,12\n\nPrüfkörper,Last\n" + ROWS, 5, "row 1 is left out"),
        ("Bending tests\nload\n" + COLUMN, 5, "row 1 is left out"),
        (TABLE + "Ominaisarvo,25.4\n", 6, "unlike the others are read as tests too (7)"),
        (TABLE + ",25.4\n", 6, "read as tests too (7)"),
        ("load\n" + COLUMN + "31.9\n", 6, "equals the mean"),
        ("load\n\n" + COLUMN, 5, "empty rows are passed over (2)"),
        (TABLE + "5% Quantil,25.4\n", 6, "read as tests too (7)"),
        (TABLE + "n,5\n", 6, "read as tests too (7)"),
        ("load\n" + COLUMN + "0.082\n", 6, "read as tests too (7)"),
        ("2024\n" + COLUMN, 6, "if it is a heading"),
    ],
)
def test_a_doubtful_row_is_named(text, n, words, characteristic):
    run = characteristic(text)
    assert run.json["n"] == n
    assert words in run.err


@pytest.mark.filterwarnings("ignore:.*empty rows")
@pytest.mark.parametrize(
    ("text", "words"),
    [
        (TABLE + "平均,31.9\n", "row 7.*is the mean"),
        (TABLE + "m,31.9\n", "row 7.*is the mean"),
        ("failure load\nbroke\n" + COLUMN, "row 2.*not a number"),
        ("Last beim Bruch\nca. 5\n" + COLUMN, "row 2.*not a number"),
        (TABLE + "Hajonta,2.6\n", "row 7.*is the standard deviation"),
        (TABLE + "Toplam,159.3\n", "row 7.*is the sum"),
        (TABLE + "Pienin,28.7\nOrtalama,31.86\n", "row 8.*is the mean"),
        (TABLE + "x,31.86\ns,2.61\n", "row 7.*is the mean"),
        (TABLE + "Ortalama,31.86\nF,40\nG,41\nH,43\n", "row 7.*is the mean"),
        ("specimen,load\nOrtalama,31.86\n" + ROWS, "row 2.*is the mean"),
        ("load\n" + COLUMN + "31.86\n", "row 7.*is the mean"),
        ("load\n" + COLUMN + "\n31.9\n", "row 8.*is the mean"),
        ("load\n" + COLUMN + "31.9\n2.6\n", "row 7.*is the mean"),
        *((f"load\n{first}\n{COLUMN}", "row 2.*not a number") for first in ("~21", ">40", "21 kN", "brudt", "#N/A")),
        *((f"{first}\n{COLUMN}", "row 1.*not a number") for first in ("ca. 21", "około 21", "21*", "n/a")),
        ("Träger,Last\nZ,gebrochen\n" + ROWS, "row 2.*not a number"),
        (ROWS.replace("31.2", "gebrochen"), "row 1.*not a number"),
        (TABLE.replace("C,35.1", "#3,broken"), "row 4.*not a number"),
        (TABLE.replace("C,35.1", "#3,"), "row 4.*an empty cell"),
        (TABLE + TABLE, "row 7.*not a number"),
        ("specimen,load,note\n" + ROWS.replace("28.7", '28.7,"').replace("30.4", '30.4,"'), "row 3.*quote"),
        ("Last, trocken\n" + COLUMN.replace(".", ","), "row 2: its comma may be a decimal mark"),
        ("load\n31,2\n28.7\n35,1\n", "row 3.*one mark throughout"),
        ("name,load\nA,950\nB,1.200\nC,980\n", "row 3.*ambiguous"),
        ("name;load\nA;1,5\nB;1.610\nC;1,4\n", "row 3.*ambiguous"),
    ],
)
def test_a_row_that_is_no_test_is_refused(text, words, tmp_path):
    (tmp_path / "tests.csv").write_text(text, "utf-8")
    with pytest.raises(trussfe.InputError, match=words):
        read_measurements(tmp_path / "tests.csv", NamedHeadings(), None, positive=False)


@pytest.mark.parametrize("label", ["{}", "T{}", "#{}"])
def test_a_test_that_equals_the_mean_by_chance_is_kept(label, tmp_path):
    random = np.random.default_rng(1)
    for _ in range(100):
        loads = random.integers(28, 34, size=random.integers(3, 12)).tolist()
        rows = "".join(f"{label.format(i)},{load}\n" for i, load in enumerate(loads, 1))
        (tmp_path / "tests.csv").write_text("piece,load\n" + rows)
        assert read_measurements(tmp_path / "tests.csv", NamedHeadings(), None, positive=False).results == loads


def test_rows_that_count_up_are_not_decimals(characteristic):
    assert characteristic("1,31\n2,28\n3,35\n4,30\n").json["mean"] == 31


def test_each_column_has_its_own_decimal_mark(tmp_path):
    with pytest.raises(trussfe.InputError, match=r'row 2, column "q_top": "1.610" is ambiguous'):
        trussfe.read_trusses(FILES / "trusses-mixed-marks.csv")
    (tmp_path / "list.csv").write_text((FILES / "trusses-mixed-marks.csv").read_text().replace("1.250", "1.25"))
    trusses = trussfe.read_trusses(tmp_path / "list.csv")
    assert (trusses.span.tolist(), trusses.q_top.tolist()) == ([8400, 9600], [1.61, 1.25])


@pytest.mark.parametrize("rows", [["Gable,8400"], ["Gable,8400", "007,9600"]])
def test_names_stay_in_the_output(rows, cli, tmp_path):
    (tmp_path / "list.csv").write_text("\n".join(["Name,Span", *rows]))
    names = [row.partition(",")[0] for row in rows]
    run = cli("calibrate", "--trusses", tmp_path / "list.csv", "--csv", tmp_path / "k.csv")
    assert all(name in run.out for name in names)
    assert [row["name"] for row in csv.DictReader((tmp_path / "k.csv").read_text().splitlines())] == names
    assert [row["name"] for row in cli("calibrate", "--trusses", tmp_path / "k.csv", "--json").json["rows"]] == names


def test_a_list_has_the_guards_of_the_options(cli, tmp_path):
    guard = "slope: 22.5 is rise over run, not degrees"
    option = cli("calibrate", "--slope", "22.5")
    listed = cli("calibrate", "--trusses", FILES / "trusses-degrees.csv", "--json")
    assert guard in option.err
    assert f"row 2, {guard}" in listed.err
    assert listed.status == option.status
    assert [row["name"] for row in listed.json["rows"]] == ["A", "B"]
    (tmp_path / "list.csv").write_text("span (m),e_chord,q_top (kN/m)\n8.125,8400,1.615\n9,8.4,1.2\n")
    with pytest.warns(trussfe.TrussWarning, match="row 3, e_chord"):
        trusses = trussfe.read_trusses(tmp_path / "list.csv")
    assert (trusses.span.tolist(), trusses.q_top.tolist()) == ([8125, 9000], [1.615, 1.2])


def test_a_total_is_no_truss(tmp_path):
    (tmp_path / "list.csv").write_text("name,span\nA,8000\nB,9000\nTotal,17000\n")
    with pytest.raises(trussfe.InputError, match=r"row 4.*summary"):
        trussfe.read_trusses(tmp_path / "list.csv")
    (tmp_path / "list.csv").write_text("name,span\nA,8000\nB,9000\nToplam,17000\n")
    with pytest.warns(trussfe.TrussWarning, match=r"row 4.*equals their sum"):
        trussfe.read_trusses(tmp_path / "list.csv")


def workbook(rows=None):
    book = openpyxl.Workbook()
    for row in rows or [("specimen", "load"), *zip("ABCDE", LOADS, strict=True)]:
        book.active.append(row)
    return book


def save(book, folder, *edits):
    """`edits` replace XML in the sheet, to give formulas the results that a spreadsheet would save."""
    book.save(folder / "plain.xlsx")
    with zipfile.ZipFile(folder / "plain.xlsx") as plain, zipfile.ZipFile(folder / "book.xlsx", "w") as edited:
        for name in plain.namelist():
            xml = plain.read(name).replace(b"<v />", b"<v></v>").replace(b"<v/>", b"<v></v>")
            for old, new in edits:
                xml = xml.replace(old, new)
            edited.writestr(name, xml)
    return folder / "book.xlsx"


def test_a_workbook_of_trusses(cli, tmp_path):
    rows = [[], [None, "Roofs"], [None, "name", "Span [m]", "slope", "q_top"]]
    rows += [[None, 1, 8.125, "1:4", 1.615], [None, 2, "9,6", 0.4, "=1.25"]]
    path = save(workbook(rows), tmp_path, (b"<v></v>", b"<v>1.25</v>"))
    found = cli("calibrate", "--trusses", path, "--json").json["rows"]
    assert [(r["name"], r["span"], r["slope"], r["q_top"]) for r in found] == [
        ("1", 8125, 0.25, 1.615),
        ("2", 9600, 0.4, 1.25),
    ]


def test_the_sheets_of_a_workbook(cli, tmp_path):
    book = workbook()
    book.create_sheet("Empty", 0)
    book.create_sheet("Cover", 0).append(["Bending tests"])
    for row in ["load"], [10], [11], [15]:
        (book["Wet"] if "Wet" in book else book.create_sheet("Wet")).append(row)
    path = save(book, tmp_path)
    first, wet = (cli("characteristic", path, "--json", *options) for options in ((), ("--sheet", "wet")))
    assert first.json["characteristic"] == pytest.approx(25.43, abs=0.005)
    assert '"Sheet" is read, and not "Cover", "Wet"' in first.err
    assert (wet.json["mean"], wet.err) == (12, "")
    assert 'no sheet "Dry"' in cli("characteristic", path, "--sheet", "Dry").err
    assert 'no sheet "Dry"' in cli("table", "--trusses", path, "--sheet", "Dry").err


def test_what_a_workbook_hides_is_read_and_named(cli, tmp_path):
    book = workbook()
    book.active.row_dimensions[3].hidden = True
    book.active.column_dimensions["A"].hidden = True
    book.active["B5"].font = Font(strike=True)
    run = cli("characteristic", save(book, tmp_path), "--json")
    assert run.json["n"] == 5
    for words in "hidden rows are read too (3)", 'hidden columns are read too ("A")', "struck out are read too (5)":
        assert words in run.err


@pytest.mark.parametrize(
    ("cell", "value", "saved", "words"),
    [
        ("B2", "=30+1", b"", 'row 2, column "load": its formula has no saved result'),
        ("B6", "=30+1", b"0", "no saved result"),
        ("B7", "=MIN(B2:B6)", b"28.7", 'row 7, column "load": its formula is a summary'),
        ("B2", datetime.date(2024, 2, 28), b"", 'row 2, column "load": it is a date'),
        ("B2", "#DIV/0!", b"", "is not a number"),
        ("XFD1048576", 1, b"", "past the limit"),
    ],
)
def test_a_bad_cell_of_a_workbook(cell, value, saved, words, cli, tmp_path):
    book = workbook()
    book.active[cell] = value
    run = cli("characteristic", save(book, tmp_path, (b"<v></v>", b"<v>" + saved + b"</v>")))
    assert run.status == 2
    assert words in run.err


def test_files_of_another_kind_are_named(cli, tmp_path, monkeypatch):
    path = save(workbook(), tmp_path)
    assert "it is an Excel workbook" in cli("solve", path).err
    (tmp_path / "old.xls").write_bytes(bytes.fromhex("d0cf11e0a1b11ae1") + bytes(600))
    assert "an old Excel workbook (.xls)" in cli("characteristic", tmp_path / "old.xls").err
    with zipfile.ZipFile(tmp_path / "open.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
    assert "OpenDocument" in cli("calibrate", "--trusses", tmp_path / "open.ods").err
    (tmp_path / "cut.xlsx").write_bytes(path.read_bytes()[:-30])
    assert "damaged" in cli("characteristic", tmp_path / "cut.xlsx").err
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    assert '"excel" extra' in cli("characteristic", path).err
