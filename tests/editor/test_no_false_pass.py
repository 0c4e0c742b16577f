"""What is typed is read one way or refused, an edit says what else it did, and the verdict shows what it rests on."""

import tomllib
from pathlib import Path

import pytest
from playwright.sync_api import expect

import trussfe
from tests.editor.browsing import assert_verdict_is_that_of, field, save
from tests.editor.test_edits import ask, edit
from tests.frames import designed
from tools.editor_driver import plates_table, settle
from trussfe.editor import answers, verdict, views
from trussfe.editor.document import Document
from trussfe.report.design import verdict as design
from trussfe.trusses.truss_keys import TYPES


def field_in(text, name):
    fields = (each for group in ask(answers.edited, text)["form"] for each in group["fields"])
    return next(each for each in fields if each["path"] == name.split("."))


def typed(text, name, typing):
    """As the page sends it."""
    found = field_in(text, name)
    reading = {key: found[key] for key in ("path", "is_text", "takes_list")}
    return edit(text, "type_in", text=typing, unit=found["unit"] if found["writes_unit"] else "", **reading)


@pytest.mark.parametrize(
    ("name", "typing"),
    [
        ("site.internal_pressure", "[0,2]"),
        ("site.internal_pressure", "[0,2, -0,3]"),
        ("truss.bottom_points", "[2810,5190]"),
        ("truss.overhang", "450 600"),
        ("truss.overhang", "450 600 mm"),
        ("truss.overhang", "450,0"),
        ("truss.stub", "1200,1500"),
        ("roof.points", '[{ force = "1 kN", at = 4,5 }]'),
    ],
)
def test_typing_with_two_readings_is_refused(name, typing, truss_text):
    assert " may " in typed(truss_text, name, typing)["error"]


@pytest.mark.parametrize(
    ("name", "typings", "written", "shown"),
    [
        ("roof.tank", ["300 kg"], "300 kg", "300 kg"),
        ("roof.tank", ["300 kg", "3"], "3 kN", "3"),
        ("roof.tank", ["1 000,5"], "1 000,5 kN", "1 000,5 kN"),
        ("roof.snow", ["150 kg/m2", "1,5"], "1,5 kN/m2", "1,5"),
        ("truss.overhang", ["0,5 m", "450"], 450, "450"),
        ("truss.overhang", ["[450, 600]"], [450, 600], "[450, 600]"),
        ("truss.pitch", ["0.4 rad", "25"], 25, "25"),
        ("truss.span", ["26 ft", "9"], "9 m", "9"),
        ("site.internal_pressure", ["[0.2,-0.3]"], [0.2, -0.3], "[0.2, -0.3]"),
    ],
)
def test_a_bare_number_always_takes_the_same_unit(name, typings, written, shown, truss_text):
    text = truss_text
    for typing in typings:
        text = typed(text, name, typing)["text"]
    table, key = name.split(".")
    assert (tomllib.loads(text)[table][key], field_in(text, name)["text"]) == (written, shown)


def test_a_bare_number_of_the_file_shows_its_unit_if_the_field_has_another(truss_text):
    text = truss_text.replace('= "8 m"', "= 8000").replace("[roof]", "[roof]\ntank = 3000")
    assert [field_in(text, name)["text"] for name in ("truss.span", "roof.tank")] == ["8000 mm", "3000 N"]


@pytest.mark.slow
def test_on_the_page_a_unit_does_not_stick_and_two_readings_get_no_verdict(page, show, served_file, truss_text):
    show(truss_text.replace("[roof]", '[roof]\ntank = "1 kN"'))
    for typing in ("300 kg", "3"):
        field(page, "roof.tank").fill(typing)
        field(page, "roof.tank").blur()
        settle(page)
    field(page, "truss.overhang").fill("")
    field(page, "truss.overhang").press_sequentially("450 600")
    field(page, "truss.width").fill("47")
    settle(page)
    expect(page.locator("#verdict strong")).to_have_text("No verdict")
    expect(page.locator('.field:has([name="truss.overhang"]) .message')).to_contain_text("one value or two")
    expect(field(page, "truss.overhang")).to_have_value("450 600")
    assert "overhang = 500" in page.input_value("#text")
    field(page, "truss.overhang").fill("[450, 600]")
    save(page)
    assert tomllib.loads(served_file.read_text())["roof"]["tank"] == "3 kN"
    assert_verdict_is_that_of(page, served_file)


@pytest.mark.slow
@pytest.mark.parametrize("type", TYPES)
def test_another_type_keeps_the_pitch_or_says_so(type, truss_text):
    sheet = edit(truss_text.replace("= 22.5", "= 27"), "set_type", type=type)
    assert (tomllib.loads(sheet["text"])["truss"]["pitch"], sheet["note"]) == (27, "")
    flat = truss_text.replace("= 22.5", "= 0").replace('"fink"', '"parallel-chord"')
    sheet = edit(flat, "set_type", type=type)
    assert ("The pitch is now" in sheet["note"]) == (type != "parallel-chord")


@pytest.mark.slow
def test_the_page_says_what_a_new_type_dropped(page, show, truss_text):
    show(truss_text.replace("[truss]", "[truss]\nbottom_points = [2500, 5500]"))
    page.get_by_role("button", name="Mono").click()
    expect(page.locator("#notice")).to_contain_text("bottom_points = [2500, 5500] was removed")
    expect(field(page, "truss.pitch")).to_have_value("22.5")


@pytest.mark.slow
def test_a_load_that_is_added_and_removed_on_the_page(page, show, served_file, converted_text):
    show(converted_text)
    page.locator('[data-handle="ridge"]').press("Enter")
    page.get_by_role("button", name="Add load").click()
    expect(page.locator("#notice")).to_contain_text('the permanent case "added"')
    save(page)
    model = trussfe.load(served_file)
    assert all("added" in factors for factors in trussfe.design.check(model).combinations.values())
    page.get_by_role("button", name="Remove", exact=True).click()
    settle(page)
    save(page)
    assert tomllib.loads(served_file.read_text()) == tomllib.loads(converted_text)


def test_a_case_goes_with_its_last_load(frame_text, converted_text):
    drawn = converted_text.partition("[[loads]]")[0] + '[roof]\nspacing = 600\ndead = "0.6 kN/m2"\n'
    added = edit(drawn, "add_load", kind="member", name="top_1")["text"]
    assert tomllib.loads(edit(added, "remove", path=["loads", 0])["text"]) == tomllib.loads(drawn)

    sheet = edit(frame_text + "lifting = { hoist = 2 }\n", "remove", path=["loads", 2])
    assert "fault" not in sheet
    assert tomllib.loads(sheet["text"])["combinations"] == {"ultimate": {"snow": 1.5, "slip": 1.0}}
    assert '"lifting" has no load left' in sheet["note"]

    shared = drawn + '[[loads]]\ncase = "dead"\nnode = "ridge"\nfy = -900\n[combinations]\nown = { dead = 1.35 }\n'
    assert tomllib.loads(edit(shared, "remove", path=["loads", 0])["text"])["combinations"] == {"own": {"dead": 1.35}}


def test_a_member_takes_its_case_and_its_settings_with_it(converted_text):
    text = converted_text + "[design.members]\nweb_1 = { braces = 1 }\n"
    text = edit(text, "add_load", kind="member", name="web_1")["text"]
    sheet = edit(text, "remove_part", kind="member", name="web_1")
    assert "fault" not in sheet
    assert "2 loads were removed" in sheet["note"]


def test_a_rafter_that_is_split_is_warned_of(converted_text):
    text = edit(converted_text, "add_node", x=1000, y=400)["text"]
    text = edit(text, "type_in", path=["members", 1, "end"], text="n1", unit="", is_text=True)["text"]
    text = edit(text, "add_member", start="n1", end="t1")["text"]
    half = Document(text, Path("roof.toml")).source().members["m1"]
    assert (half.section, half.role) == ("top", "top")
    assert any('the snow load, but all or part of "m1"' in each for each in ask(verdict.checked, text)["warnings"])


@pytest.mark.slow
def test_roof_loads_on_a_converted_file_are_warned_of_until_they_are_cleared(page, show, served_file, converted_text):
    show(converted_text)
    field(page, "roof.dead").fill("0.6")
    page.locator("details", has_text="Roof loads").get_by_role("button", name="more").click()
    field(page, "roof.spacing").fill("600")
    expect(page.locator("#verdict.doubted")).to_contain_text('"self_weight", "dead", so they count twice')
    for name in ("roof.dead", "roof.spacing"):
        field(page, name).fill("")
    settle(page)
    save(page)
    assert tomllib.loads(served_file.read_text()) == tomllib.loads(converted_text)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::trussfe.TrussWarning")
def test_the_verdict_shows_what_it_rests_on(page, show, served_file, truss_text):
    show(truss_text)
    expect(page.locator("#verdict:not(.doubted)")).to_contain_text("such as bracing")
    show(truss_text + 'gamma_M = 1.2\n[site]\nannex = "SE"\n')
    check = assert_verdict_is_that_of(page, served_file)
    assert check.passed and check.recalled and check.less_safe
    for sentence in design.caveats(check):
        expect(page.locator("#verdict.doubted")).to_contain_text(sentence)
    page.locator('[data-member="web_2"]').press("Enter")
    page.get_by_role("button", name=f"{len(check.assumptions)} assumptions").click()
    expect(page.locator("#assumed h2")).to_be_in_viewport()
    expect(page.locator("#assumed li")).to_have_text(design.assumptions(check))


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::trussfe.TrussWarning")
@pytest.mark.parametrize("variant", ["own combinations", "springs"])
def test_the_envelope_holds_each_force_that_the_check_designs_for(variant, truss_text):
    text = truss_text.replace("# attic =", "attic =")
    text += plates_table() + "kser = 4\n" if variant == "springs" else "[combinations]\nlight = { dead = 1 }\n"
    model = Document(text, Path("roof.toml")).source().model()
    pulls = {each["member"]: each["max"]["value"] for each in ask(views.viewed, text, view="N", name="")["diagrams"]}
    joints = {joint.piece: joint for joint in trussfe.design.check(model).joints if joint.node == "ridge"}
    for web in ("web_2", "web_3"):
        assert pulls[web] == pytest.approx(joints[web].most_tension, rel=1e-6)
    envelope = designed(model).analysis.result.envelope()
    for each in ask(views.viewed, text, view="M", name="")["diagrams"]:
        extremes = (envelope.min(each["member"], "M").value, envelope.max(each["member"], "M").value)
        assert (each["min"]["value"], each["max"]["value"]) == pytest.approx(extremes, abs=10)
