"""No edit is lost, and no verdict is stale, however late the server answers and whatever else changes the file."""

import re
import tomllib

import pytest
from playwright.sync_api import expect

from tests.editor.browsing import assert_verdict_is_that_of, field, held_back, save
from tools.editor_driver import settle

pytestmark = pytest.mark.slow


def test_typing_goes_on_while_an_earlier_edit_changes_the_form(page, show, served_file, truss_text):
    show(truss_text)
    with held_back(page, "edit"):
        page.get_by_role("button", name="Howe").click()
        field(page, "truss.span").select_text()
        field(page, "truss.span").focus()
    expect(page.locator("#type-name")).to_have_text("Howe")
    page.keyboard.type("11")
    save(page)
    assert served_file.read_text() == truss_text.replace('"fink"', '"howe"').replace('= "8 m"', '= "11 m"')
    assert_verdict_is_that_of(page, served_file)


def test_typing_in_the_text_does_not_undo_an_edit_that_waits(page, show, served_file, truss_text):
    show(truss_text)
    with held_back(page, "edit"):
        field(page, "truss.span").fill("11")
        page.click("#show-text")
        expect(page.locator("#text")).not_to_be_editable()
    expect(page.locator("#text")).to_be_editable()
    page.locator("#text").press("Control+End")
    page.keyboard.type("# mine")
    save(page)
    assert served_file.read_text() == truss_text.replace('= "8 m"', '= "11 m"') + "# mine"


@pytest.mark.parametrize("is_entered", [False, True])
def test_a_point_s_y_is_typed_while_its_x_still_waits(is_entered, page, show, served_file, truss_text):
    show(truss_text)
    page.uncheck("#mirror")
    page.locator('[data-handle="ridge"]').press("Enter")
    expect(page.get_by_label("x of the ridge")).to_be_visible()
    with held_back(page, "edit"):
        page.get_by_label("x of the ridge").select_text()
        page.keyboard.type("3500")
        page.keyboard.press("Tab")
        page.keyboard.type("2000\n" if is_entered else "2000")
    settle(page)
    save(page)
    expect(page.locator('[data-handle="ridge"]')).to_have_attribute("aria-label", re.compile("at 3500, 2000 mm"))


def test_a_second_press_of_remove_takes_no_other_load(page, show, served_file, converted_text):
    show(converted_text)
    page.locator('[data-member="web_1"]').press("Enter")
    expect(page.locator("#form")).to_contain_text("Load 11")
    with held_back(page, "edit"):
        page.locator("details", has_text="Load 11").get_by_role("button", name="Remove").dblclick()
    expect(page.locator("#notice")).to_contain_text("removed meanwhile")
    save(page)
    before = tomllib.loads(converted_text)["loads"]
    assert tomllib.loads(served_file.read_text())["loads"] == before[:10] + before[11:]


def test_a_save_during_another_is_not_dropped(page, show, served_file, truss_text):
    show(truss_text)
    with held_back(page, "save"):
        with page.expect_request("**/api/save"):
            page.keyboard.press("Control+s")
        field(page, "truss.span").fill("7")
        page.keyboard.press("Control+s")
        expect(page.locator("#file")).to_contain_text("unsaved")
    expect(page.locator("#file")).to_contain_text("· saved")
    assert '"7 m"' in served_file.read_text()


def test_answers_that_come_late_and_in_any_order_leave_the_file_s_verdict(page, show, served_file, truss_text):
    page.add_init_script(
        """{
            const send = fetch;
            let seed = 7;
            const pause = () => new Promise((go) => setTimeout(go, (seed = (seed * 16807) % 2147483647) % 60));
            window.fetch = async (...asked) => {
                await pause();
                const answer = await send(...asked);
                await pause();
                return answer;
            };
        }"""
    )
    show(truss_text)
    for type, span in (("Howe", "12.5"), ("Fink", "6")):
        page.get_by_role("button", name=type, exact=True).click()
        field(page, "truss.span").select_text()
        field(page, "truss.span").press_sequentially(span, delay=40)
        field(page, "truss.width").fill("36")
        page.keyboard.press("Control+z")
        settle(page)
        save(page)
        assert served_file.read_text() == truss_text.replace('"fink"', f'"{type.lower()}"').replace(
            '= "8 m"', f'= "{span} m"'
        )
        assert_verdict_is_that_of(page, served_file)


@pytest.mark.parametrize(("place", "choice"), [("title", "Keep my edits"), ("text", "Load the file")])
def test_no_key_answers_the_question_about_a_change_on_disk(place, choice, page, show, served_file, truss_text):
    show(truss_text)
    if place == "title":
        page.click("summary:text('Project')")
        box = field(page, "title")
    else:
        page.click("#show-text")
        box = page.locator("#text")
    box.press("Control+End")
    page.keyboard.type("# my")
    served_file.write_text(truss_text.replace("= 22.5", "= 30"))
    expect(page.locator("#conflict")).to_be_visible()
    page.keyboard.type(" own words")
    for key in ("Escape", "Enter", "Control+s"):
        page.keyboard.press(key)
    expect(page.locator("#notice")).to_contain_text("Nothing was saved")
    assert "# my own words" in box.input_value()
    assert served_file.read_text() == truss_text.replace("= 22.5", "= 30")

    served_file.write_text(theirs := truss_text.replace("= 22.5", "= 35"))
    with page.expect_response("**/api/save"):
        page.keyboard.press("Control+s")
    settle(page)
    page.get_by_role("button", name=choice).click()
    expect(page.locator("#conflict")).to_be_hidden()
    expect(page.locator("#text")).to_be_editable()
    box.press("Control+End")
    page.keyboard.type("#2")
    save(page)
    mine = truss_text.replace("Example truss", "Example truss# my own words#2")
    assert served_file.read_text() == (mine if place == "title" else f"{theirs}#2")
