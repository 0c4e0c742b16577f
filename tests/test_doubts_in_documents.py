"""A warning on the terminal stands in every document too."""

import csv
import html
import warnings

import ezdxf
import pytest

import trussfe
from trussfe.design import check, cut

TRUSS = """\
title = "Bjælkehøj"
[truss]
type = "king-post"
span = "4 m"
pitch = 30
spacing = 600
timber = "SC24"
width = 45
top_depth = 145
bottom_depth = 120
web_depth = 95
[design]
stock = [145]
members = { top_1 = { fastener = { type = "nail", d = 4, side = 1500, density = 0.4 } } }
[roof]
dead = "0.6 kN/m2"
"""
# They arise as the file is decoded, as its roof is loaded, and from its settings.
SAID = ("Windows-125", "has no density", "1500 is not a likely value")
PLATES = {"thickness": 1.0, "rho_k": 350, "fa00": 2.97, "fa9090": 1.37, "k1": -0.0079, "k2": 0.0157, "alpha0": 60}
PLATES |= {"ft0": 171, "fc0": 88, "fv0": 83, "ft90": 158, "fc90": 99, "fv90": 43, "gamma0": -11, "kv": 1.5}


@pytest.fixture
def path(tmp_path):
    (tmp_path / "roof.toml").write_bytes(TRUSS.encode("cp1252"))
    return tmp_path / "roof.toml"


def printed(run):
    found = [line.removeprefix("warning: ") for line in run.err.splitlines() if line.startswith("warning: ")]
    assert all(any(part in text for text in found) for part in SAID)
    return found


def lacking(texts, document):
    plain = "".join(html.unescape(document).split())
    return [text for text in texts if "".join(text.split()) not in plain]


@pytest.mark.parametrize("command", [["check"], ["size"], ["cut"], ["solve"], ["span-table", "--longest", "2.1 m"]])
def test_the_json_has_each_warning(cli, path, command):
    run = cli(*command, path, "--json")
    assert set(printed(run)) <= set(run.json["warnings"])


@pytest.mark.slow
@pytest.mark.parametrize("options", [[], ["--full"]])
def test_the_report_has_each_warning(cli, path, options):
    run = cli("report", path, *options)
    assert lacking(printed(run), path.with_suffix(".html").read_text("utf-8")) == []


def test_a_report_without_a_check_has_them_too(tmp_path):
    model = trussfe.Model()
    model.add_material("w", 11_000, density=4.2)
    model.add_section("s", b=45, h=195, material="w")
    model.add_node("a", 0, 0)
    model.add_node("b", 3000, 0)
    model.add_member("m", "a", "b", "s")
    model.add_support("a", "fixed")
    model.add_node_load("b", fy=-1000)
    with pytest.warns(trussfe.TrussWarning, match="forces only"):
        trussfe.write_report(model, tmp_path / "frame.html")
    assert "4.2 is not a likely value" in (tmp_path / "frame.html").read_text("utf-8")
    assert any("4.2 is not a likely value" in text for text in cut(model).cautions)


def test_the_cutting_list_has_each_warning(cli, path):
    page, table, drawing = (path.with_suffix(ending) for ending in (".html", ".csv", ".dxf"))
    said = printed(cli("cut", path, "--page", page, "--csv", table, "--dxf", drawing))
    assert lacking(said, page.read_text("utf-8")) == []
    remarks = [row["remark"] for row in csv.DictReader(table.read_text("utf-8-sig").splitlines())]
    assert lacking(said, " ".join(remarks)) == []
    texts = ezdxf.readfile(drawing).modelspace().query("TEXT MTEXT")
    assert lacking(said, " ".join(each.plain_text() for each in texts)) == []


def test_a_check_keeps_warnings_that_python_hides_and_drops_those_that_are_mended(path):
    with warnings.catch_warnings(action="ignore"):
        truss = trussfe.load(path)
        assert lacking(SAID, " ".join(check(truss).warnings)) == []
        assert check(truss.replace(timber="C24", design=None)).warnings == ()
        bare = truss.replace(roof={"self_weight": False}, design=None).model()
        bare.set_roof(spacing=600, dead="0.6 kN/m2", self_weight=True)
        assert lacking(["has no density"], " ".join(check(bare).warnings)) == []
        bare.set_roof(self_weight=False)
        assert lacking(["has no density"], " ".join(check(bare).warnings))


@pytest.mark.parametrize(("key", "slipped"), [("fa00", 29.7), ("fa00", "297 MPa"), ("ft0", 1710)])
def test_a_plate_with_a_slipped_decimal_gets_no_verdict(path, key, slipped):
    with warnings.catch_warnings(action="ignore"):
        truss = trussfe.load(path).replace(timber="C24", plates=PLATES | {key: slipped})
    for judge in (check, cut):
        with pytest.raises(trussfe.InputError, match=f'did you mean "{PLATES[key]}'):
            judge(truss)
