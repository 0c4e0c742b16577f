"""The user's text stays as it was typed, and ours stays readable, in every output."""

import csv
import io

import ezdxf
import pytest

import trussfe
from tests.plates.m20h import fink
from trussfe.io.dxf import add_text, new_drawing
from trussfe.io.spreadsheets import write_csv

pytestmark = pytest.mark.filterwarnings("ignore::trussfe.TrussWarning")
TITLE = "Tiles 0.6 kN/m^2, Sørensen"


def titled(title):
    data = fink().to_dict()
    del data["plates"]
    return trussfe.Truss.from_dict(data | {"title": title})


def test_the_factorys_files_have_the_title(tmp_path):
    order = trussfe.design.cut(titled(TITLE))
    order.write(tmp_path / "shop.dxf")
    order.write(tmp_path / "shop.csv")
    assert TITLE in [text.plain_text() for text in ezdxf.readfile(tmp_path / "shop.dxf").query("TEXT")]
    assert (tmp_path / "shop.csv").read_bytes().startswith(b"\xef\xbb\xbfstatus,")
    assert next(csv.DictReader(io.StringIO((tmp_path / "shop.csv").read_text("utf-8-sig"))))["name"] == TITLE


@pytest.mark.parametrize(
    ("typed", "written"),
    [
        ("m^2 ^J ^", "m^ 2 ^ J ^ "),
        ("5%%d", "5%%%%%%d"),
        (r"C:\U+0041\a", r"C:\U+005CU+0041\a"),
        ("two\nlines\tand a tab", "two lines and a tab"),
    ],
)
def test_no_text_is_a_code_in_a_drawing(typed, written):
    space = new_drawing().modelspace()
    add_text(space, typed, 0j, 1.0, "0")
    assert space[0].dxf.text == written


def test_ascii_has_no_byte_order_mark_and_our_readers_take_one(cli, tmp_path):
    write_csv(tmp_path / "plain.csv", ["a"], [[1.0]])
    assert (tmp_path / "plain.csv").read_bytes() == b"a\n1.0\n"
    write_csv(tmp_path / "marked.csv", ["span", "name"], [[8000.0, "Sørensen"]])
    run = cli("calibrate", "--trusses", tmp_path / "marked.csv", "--csv", "-")
    assert run.status == 0
    assert "Sørensen" in run.out
    assert "\ufeff" not in run.out


@pytest.mark.slow
@pytest.mark.parametrize("name", ["T_1", "b_left", "f_m", "Å_2,a"])
def test_a_name_gets_no_subscript_in_the_report(name, tmp_path):
    model = trussfe.Model()
    model.add_section("s", b=45, h=220, material="C24")
    model.add_node("a", 0, 0)
    model.add_node("n_2", 3000, 0)
    model.add_member(name, "a", "n_2", "s")
    model.add_support("a", "pinned")
    model.add_support("n_2", "roller")
    model.add_case("G_k", "permanent")
    model.add_line_load(name, -1.0, case="G_k")
    trussfe.write_report(model, tmp_path / "beam.html")
    page = (tmp_path / "beam.html").read_text("utf-8")
    assert f"mm along {name}," in page
    assert not any(lowered in page for lowered in ("n<sub>2", "G<sub>k", "T<sub>1", "b<sub>left", "Å<sub>"))
    assert "f<sub>m</sub>" in page
    assert name in [text.get_text() for text in trussfe.plot.structure(model, names=True).texts]
