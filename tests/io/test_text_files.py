import csv
import json
import os
import tomllib
import unicodedata
from pathlib import Path

import jsonschema
import numpy as np
import pytest

import trussfe
from tests.frames import beam, random_frame
from trussfe import disk

STORED = sorted((Path(__file__).parents[1] / "data" / "format-1").glob("*.toml"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("ending", [".toml", ".json"])
def test_a_model_as_windows_saves_it(ending, encoding, cli, examples):
    text = Path("frame.toml").read_text().replace("ridge", "faîte")
    Path("plain.toml").write_text(text, "utf-8")
    text = text.replace("[[members]]", "[[Members]]").replace('"pinned"', '"PINNED"').replace("-1.6 kN/m", "-1,6 kN/m")
    if ending == ".json":
        text = json.dumps(tomllib.loads(text.replace("\nfaîte", '\n"faîte"')), ensure_ascii=False, indent=1)
    Path(f"saved{ending}").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    saved = cli("solve", f"saved{ending}", "--json")
    assert saved.json | {"warnings": []} == cli("solve", "plain.toml", "--json").json | {"warnings": []}
    assert len(saved.json.get("warnings", [])) == saved.err.count("warning: ")
    assert "faîte" in saved.json["results"]["snow"]["displacements"]
    assert ("Windows-1252" in saved.err) == (encoding == "cp1252")


def test_accents_match_however_they_are_composed():
    model = beam(1)
    model.add_node("é", 2, 0)
    model.add_member("more", "b", unicodedata.normalize("NFD", "é"), "s")
    assert model.members["more"].end == "é"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("span,slope,q_top,slip\n8000,1:4,1.5,A\n9500,0.4,1.25,B\n", "utf-8"),
        ("Spær, 2024\r\n\r\nSPAN (m);Slope;Q top;Slip;\r\n8;0,25;1,5;a;\r\n;;;;\r\n9,5;0,4;1,25;b;\r\n", "cp1252"),
        ("name\tspan\tslope\tq_top\tslip\nT1\t8 m\t1/4\t1,5 kN/m\tA\nT2\t9 500\t2:5\t1,25\tB", "utf-16"),
        ("sep=;\nspan;slope;q_top;slip\n8.000,0;0,25;1,5;A\n9.500;0,4;1,25;B\n", "utf-8-sig"),
    ],
    ids=range(4),
)
def test_a_list_of_trusses_as_people_save_it(text, encoding, cli, tmp_path):
    (tmp_path / "list.csv").write_bytes(text.encode(encoding))
    rows = cli("calibrate", "--trusses", tmp_path / "list.csv", "--json").json["rows"]
    assert [(r["span"], r["slope"], r["q_top"], r["slip"]) for r in rows] == [
        (8000, 0.25, 1.5, "A"),
        (9500, 0.4, 1.25, "B"),
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("span;slip\n8.000;A\n", 'row 2, column "span": "8.000" is ambiguous'),
        ("span,slope\n8000,0,25\n", "row 2: it has a value under no heading"),
        ("span,slope\n8000,01:03\n", "row 2.*turned a ratio into the time"),
        ("span,slope\n8000,0.3\n\n9000,\n", "row 4.*the cell is empty"),
        ("span,x1\n8000,1000\n3000,2000\n", "row 3, x1: the K-joint lies outside"),
        ("span,slop\n8000,0.3\n", 'did you mean "slope"'),
    ],
    ids=range(6),
)
def test_a_bad_list_names_its_row(text, words, tmp_path):
    (tmp_path / "list.csv").write_text(text)
    with pytest.raises(trussfe.InputError, match=words):
        trussfe.read_trusses(tmp_path / "list.csv")


def test_calibrates_own_csv_reads_back(cli, tmp_path):
    first = cli("calibrate", "--slope", "1:4,1:3", "--slip", "A,1/2/3", "--csv", tmp_path / "k.csv", "--json")
    assert cli("calibrate", "--trusses", tmp_path / "k.csv", "--json").json["rows"] == [
        pytest.approx(row) for row in first.json["rows"]
    ]


def test_results_as_csv_keep_names_as_text(tmp_path):
    model = beam(10)
    model.add_line_load("ab", -1, case="=1+1")
    trussfe.export(model.solve(), tmp_path / "r.csv")
    with open(tmp_path / "r.csv") as file:
        row = next(row for row in csv.DictReader(file) if (row["place"], row["quantity"]) == ("max", "M"))
    assert (row["result"], float(row["at"]), float(row["value"]), row["unit"]) == ("'=1+1", 5, 12.5, "Nmm")


def test_an_input_is_never_overwritten(cli, examples):
    before = Path("truss.toml").read_bytes()
    os.symlink("truss.toml", "link.csv")
    for arguments in (
        ("solve", "truss.toml", "--csv", "link.csv"),
        ("report", "truss.toml", "-o", "./truss.toml"),
        ("size", "truss.toml", "-o", "truss.toml"),
        ("convert", "truss.toml", "truss.toml", "--force"),
        ("convert", "frame.toml", "truss.toml"),
        ("new",),
    ):
        assert cli(*arguments).status == 2
    assert Path("truss.toml").read_bytes() == before


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (tmp_path / "a.txt").write_text("old")
    with pytest.raises(KeyboardInterrupt), disk.replacing(tmp_path / "a.txt") as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_the_schema_takes_good_files_and_refuses_bad_ones(cli, examples):
    validator = jsonschema.Draft202012Validator(cli("schema").json)
    validator.check_schema(validator.schema)
    files = [tomllib.loads(path.read_text("utf-8")) for path in (*examples.glob("*.toml"), *STORED)]
    files = [data for data in files if "kind" not in data]
    for data in (*files, trussfe.load("truss.toml").model().to_dict(), *map(random_frame, range(5))):
        validator.validate(data)
    for data in files:
        assert not validator.is_valid(data | {"analysis": {"ordre": 2}})


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
@pytest.mark.filterwarnings("ignore::trussfe.TrussWarning")
def test_files_of_format_1_still_open(path):
    """Never edit these files. Each first line holds a result that the file gave when format 1 was released."""
    expected = json.loads(path.read_text("utf-8").splitlines()[0].removeprefix("#"))
    if path.stem == "table":
        found = list(trussfe.methods.DesignTable.load(path).coefficients(0.3, "A", 0.5).values())
    elif path.stem == "truss":
        # Its recorded result has every slip in full, in the sense of the force, though at the heels that reverses the
        # force. The slips are now play, so here they are prescribed as they were.
        data = trussfe.load(path).model().to_dict()
        tight = data | {"combinations": {"all": data["combinations"]["all"] | {"slip": 0}}}
        members = trussfe.Model.from_dict(tight).solve()["all"].members
        for load in (load for load in data["loads"] if load.pop("follow", False)):
            force = getattr(members[load["member"]], f"{load['end']}_joint").force.axial
            load["slip"] = {"axial": np.copysign(load["slip"]["axial"], force)}
        found = trussfe.Model.from_dict(data).solve()["all"].displacement_array[:, 1]
    else:
        found = trussfe.solve(trussfe.load(path), "all")["all"].displacement_array[:, 1]
    assert found == pytest.approx(np.array(expected), abs=1e-6)
