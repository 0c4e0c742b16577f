"""Edits change the file's text as little as they can, and the answers are the library's."""

import json
import tomllib
from pathlib import Path

import pytest

import trussfe
from tools.editor_driver import JOBS, plates_table
from trussfe.cli.new import of_type
from trussfe.editor import answers, products, verdict, views
from trussfe.editor.document import Document
from trussfe.editor.stored import StoredFile
from trussfe.trusses.truss_keys import TYPES


def ask(job, text, **request):
    return json.loads(json.dumps(answers.answer(job, Document(text, Path("roof.toml")), request), allow_nan=False))


def edit(source, do, /, **keys):
    return ask(answers.edited, source, edit={"do": do, **keys})


def typed(text, path, typing, unit=""):
    return edit(text, "type_in", path=path, text=typing, unit=unit, is_text=False)


def moved(text, handle, x, y, mirrors=False):
    return edit(text, "move", handle=handle, x=x, y=y, snaps=False, mirrors=mirrors)


def handles(sheet):
    return {handle["name"]: handle for handle in sheet["drawing"]["handles"]}


def test_an_edit_keeps_comments_order_and_units(truss_text):
    assert moved(truss_text, "span", 9250, 0)["text"] == truss_text.replace('span = "8 m"', 'span = "9.25 m"')
    assert typed(truss_text, ["roof", "snow"], "2", "kN/m2")["text"] == truss_text.replace('"1.5 kN/m2"', '"2 kN/m2"')
    capitals = truss_text.replace("width =", "Width =")
    assert typed(capitals, ["truss", "width"], "36")["text"] == capitals.replace("Width = 45", "Width = 36")


@pytest.mark.parametrize(("written", "moved_to"), [("8m", "9.25 m"), ("850,5 cm", "925 cm"), ("8e3", "9250 mm")])
def test_a_unit_is_kept_however_it_is_written(written, moved_to, truss_text):
    text = moved(truss_text.replace('= "8 m"', f'= "{written}"'), "span", 9250, 0)["text"]
    assert tomllib.loads(text)["truss"]["span"] == moved_to


def test_an_area_load_that_lacks_its_unit_takes_that_of_its_field(truss_text):
    sheet = ask(answers.edited, truss_text.replace('"1.5 kN/m2"', "1.5"))
    (snow,) = (field for group in sheet["form"] for field in group["fields"] if field["path"] == ["roof", "snow"])
    assert "must carry its unit" in sheet["fault"]
    assert (snow["unit"], snow["writes_unit"]) == ("kN/m2", True)


@pytest.mark.parametrize(
    ("member", "next_table"), [("tie", "[supports]"), ("right_rafter", '[[members]]\nname = "tie"')]
)
def test_a_removed_table_leaves_the_comment_on_the_next(member, next_table, frame_text):
    commented = f"# From drawing 12.\n{next_table}"
    after, plain = (
        edit(text, "remove_part", kind="member", name=member)["text"]
        for text in (frame_text.replace(next_table, commented), frame_text)
    )
    assert commented in after
    assert tomllib.loads(after) == tomllib.loads(plain)


def test_a_new_load_joins_no_case_of_slip(frame_text):
    loads = tomllib.loads(edit(frame_text, "add_load", kind="node", name="ridge")["text"])["loads"]
    assert [load["case"] for load in loads[-3:]] == ["hoist", "slip", "hoist"]


def test_a_frame_can_start_from_two_nodes():
    sheet = edit("[nodes]\na = [0, 0]\nb = [3000, 0]\n", "add_member", start="a", end="b")
    assert sheet["drawing"]["members"][0]["size"] == "45 × 145 C24"


def test_a_mono_has_no_twins():
    text = moved(of_type("mono").text, "top point 1", 1500, 0, mirrors=True)["text"]
    before = handles(ask(answers.edited, of_type("mono").text))["top point 2"]["x"]
    assert tomllib.loads(text)["truss"]["top_points"] == pytest.approx([1500, before], abs=0.1)


@pytest.mark.parametrize("snow", ["1.500 N/m2", "1500 kN/m2"])
def test_a_doubtful_value_gets_no_verdict(snow, truss_text):
    text = truss_text.replace("1.5 kN/m2", snow) + plates_table()
    for timber_only in (True, False):
        found = ask(verdict.checked, text, timber_only=timber_only)
        assert found["is_doubtful"]
        assert "passed" not in found


def test_a_json_file_stays_json(truss_text):
    data = tomllib.loads(truss_text)
    changed = typed(json.dumps(data), ["truss", "overhang"], "[300, 0]")["text"]
    assert json.loads(changed) == data | {"truss": data["truss"] | {"overhang": [300, 0]}}


@pytest.mark.slow
@pytest.mark.parametrize("name", [*TYPES, "stub-end", "raised-heel", "three-supports", "drawn"])
@pytest.mark.parametrize("mirrors", [False, True])
def test_each_handle_goes_where_it_is_put(name, mirrors):
    text = of_type(name).text if name in TYPES else (JOBS / f"{name}.toml").read_text("utf-8").partition("[site]")[0]
    for handle in handles(ask(answers.edited, text)).values():
        inwards = -60 if handle["name"] == "right support" else 60
        moves_x = "x" in handle["axes"] and not (mirrors and handle["name"] == "ridge")
        to = {"x": round(handle["x"] + inwards * moves_x, 1), "y": round(handle["y"] + 40 * ("y" in handle["axes"]), 1)}
        sheet = moved(text, handle["name"], **to, mirrors=mirrors)
        assert "fault" not in sheet
        for axis in handle["axes"]:
            assert handles(sheet)[handle["name"]][axis] == pytest.approx(to[axis], abs=0.5), handle


def test_a_twin_follows_only_if_asked(truss_text):
    for mirrors, twin in ((True, 5000), (False, 5333.3)):
        sheet = moved(truss_text, "bottom point 1", 3000, 0, mirrors)
        assert tomllib.loads(sheet["text"])["truss"]["bottom_points"] == [3000, twin]


def test_any_type_can_follow_another(truss_text):
    text = moved(truss_text, "ridge", 3000, 1800)["text"]
    for type in (*TYPES, *reversed(TYPES)):
        sheet = edit(text, "set_type", type=type)
        assert (sheet["type"], sheet.get("fault")) == (type, None)
        text = sheet["text"]


@pytest.mark.parametrize("name", ["frame", "drawn"])
def test_parts_are_added_and_removed(name, frame_text):
    before = frame_text if name == "frame" else (JOBS / "drawn.toml").read_text("utf-8")
    sheet = edit(before, "add_node", x=3000, y=2500)
    assert sheet["drawing"]["nodes"]["n1"] == [3000, 2500]
    text = edit(sheet["text"], "add_member", start="ridge", end="n1")["text"]
    text = edit(text, "add_load", kind="node", name="n1")["text"]
    text = edit(text, "add_load", kind="member", name="m1")["text"]
    text = typed(text, ["supports", "n1"], "roller")["text"]
    model = Document(text, Path("roof.toml")).source()
    assert (model.members["m1"].end, "n1" in model.supports) == ("n1", True)
    assert [load.force for load in model.loads if getattr(load, "node", "") == "n1"] == [(0, -1000, 0)]
    after = edit(text, "remove_part", kind="node", name="n1")["text"]
    assert {key: tomllib.loads(after)[key] for key in tomllib.loads(before)} == tomllib.loads(before)
    assert [line for line in after.splitlines() if "#" in line] == [line for line in before.splitlines() if "#" in line]


def test_a_mechanism_comes_with_its_movement(frame_text):
    text = edit(frame_text, "remove_part", kind="member", name="tie")["text"]
    movement = ask(views.viewed, text, view="M", name="")["movement"]
    spread = movement["right"][0]
    assert movement["ridge"] == pytest.approx([spread / 2, -spread])  # Each rafter turns about its foot, at 1 in 2.


@pytest.mark.slow
def test_the_verdict_is_that_of_check(truss_text, tmp_path):
    (tmp_path / "plated.toml").write_text(text := truss_text + plates_table())
    check = trussfe.design.check(trussfe.load(tmp_path / "plated.toml"))
    shown = ask(verdict.checked, text)
    assert shown["passed"] == check.passed
    assert [(item["check"], item["utilisation"]) for item in shown["items"]] == [
        (item.check, item.utilisation) for item in check.items
    ]
    assert [plate["size"] for plate in shown["plates"]] == [list(plate.size) for plate in check.plates]
    assert {item["name"] for item in shown["items"] if item["part"] == "plate"} == {p.node for p in check.plates}
    assert ask(verdict.checked, text, timber_only=True) == ask(verdict.checked, truss_text)


@pytest.mark.parametrize("field", "NVM")
def test_the_diagrams_are_those_of_solve(field, truss_text):
    result = trussfe.Truss.from_dict(tomllib.loads(truss_text)).solve()
    for diagram in ask(views.viewed, truss_text, view=field, name="")["diagrams"]:
        member = diagram["member"]
        values = [getattr(result[name].members[member].at(diagram["x"][3]), field) for name in result.envelope().names]
        assert (diagram["low"][3], diagram["high"][3]) == pytest.approx((min(values), max(values)), abs=1e-6)
        assert diagram["max"]["value"] == result.envelope().max(member, field).value


def test_the_deflected_shape_ends_at_the_nodes(frame_text):
    ridge = trussfe.Model.from_dict(tomllib.loads(frame_text)).solve()["snow"].displacements["ridge"]
    rafter = ask(views.viewed, frame_text, view="deflection", name="snow")["shape"][0]
    assert rafter["moves"][-1] == pytest.approx([ridge.x, ridge.y])


def test_sizing_changes_only_the_sizes(truss_text):
    heavy = truss_text.replace("top_depth = 145", 'top_depth = "22 cm"')
    found = trussfe.design.size(trussfe.Truss.from_dict(tomllib.loads(heavy)))
    text = ask(products.sized, heavy)["text"]
    assert f'top_depth = "{found.depths["top"] / 10:g} cm"' in text
    assert trussfe.Truss.from_dict(tomllib.loads(text)) == found.source


def test_saving_keeps_line_ends_and_never_replaces_an_unseen_version(tmp_path, truss_text):
    path = tmp_path / "roof.toml"
    path.write_bytes(original := truss_text.replace("\n", "\r\n").encode("utf-8-sig"))
    file = StoredFile(path, "")
    first = file.read()
    file.save(first["text"].replace("= 45", "= 36"), first["version"])
    assert path.read_bytes() == original.replace(b"= 45", b"= 36")
    assert file.save("lost", first["version"])["is_conflict"]
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], original.replace(b"= 45", b"= 36"))


def test_a_read_only_file_is_not_replaced(tmp_path):
    path = tmp_path / "roof.toml"
    path.write_text("# issued")
    path.chmod(0o444)
    file = StoredFile(path, "")
    with pytest.raises(trussfe.InputError, match="read-only"):
        file.save("lost", file.read()["version"])
    assert path.read_text() == "# issued"


def test_only_the_annex_file_that_the_saved_file_names_is_read(tmp_path, truss_text, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.toml").write_text(
        (Path(trussfe.__file__).parent / "actions/annexes/DK.toml").read_text("utf-8"), "utf-8"
    )
    file = StoredFile(tmp_path / "roof.toml", truss_text)
    text = truss_text + '[site]\nannex = "mine.toml"\n'
    with pytest.raises(trussfe.InputError, match="save first"):
        file.document(text).source()
    file.save(text, "")
    assert file.document(text).source() == trussfe.load("roof.toml")


def test_the_command_says_what_is_wrong(cli, monkeypatch, tmp_path):
    assert ".toml" in cli("edit", tmp_path / "roof.dxf").err
    monkeypatch.setattr("trussfe.cli.edit.find_spec", lambda name: None)
    run = cli("edit")
    assert (run.status, 'pip install ".[editor]"' in run.err) == (2, True)
