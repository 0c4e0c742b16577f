"""The editor as a user meets it: the real command, in Chromium."""

import http.client
import tomllib
from pathlib import Path
from urllib.parse import urlsplit
from xml.etree.ElementTree import canonicalize

import pytest
from playwright.sync_api import expect

import trussfe
from tests.editor.browsing import assert_verdict_is_that_of, field, middle, save
from tools.editor_driver import plates_table, running, settle
from trussfe.editor.guard import MOST_BYTES

pytestmark = pytest.mark.slow


def test_drag_type_undo_save_and_reload(page, show, served_file, truss_text):
    show(truss_text)
    x, y = middle(page, "ridge")
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 20, y + 70, steps=6)
    page.mouse.up()
    settle(page)
    pitch = field(page, "truss.pitch").input_value()
    assert 10 < float(pitch) < 20
    for name, typing in (("truss.span", "12.5"), ("truss.width", "36")):
        field(page, name).fill("")
        field(page, name).press_sequentially(typing)
    for keys in ("Control+z", "Control+z", "Control+Shift+z"):
        page.keyboard.press(keys)
    save(page)
    expect(field(page, "truss.width")).to_have_value("45")
    assert served_file.read_text() == truss_text.replace("= 22.5", f"= {pitch}").replace('= "8 m"', '= "12.5 m"')
    assert not assert_verdict_is_that_of(page, served_file).passed
    page.reload()
    expect(field(page, "truss.span")).to_have_value("12.5")


def test_the_keyboard_and_typed_places_in_a_narrow_window(page, show, served_file, truss_text):
    page.set_viewport_size({"width": 400, "height": 700})
    show(truss_text)
    page.focus('[data-handle="bottom point 1"]')
    for key in ("ArrowRight", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    place = page.get_by_label("x of the bottom point 1")
    expect(place).to_have_value("2750")
    place.fill("2810")
    page.keyboard.press("Control+s")
    expect(field(page, "truss.bottom_points")).to_have_value("[2810, 5190]")
    expect(page.locator("#file")).to_contain_text("· saved")
    assert tomllib.loads(served_file.read_text())["truss"]["bottom_points"] == [2810, 5190]
    field(page, "roof.snow").scroll_into_view_if_needed()
    expect(page.locator("#verdict")).to_be_in_viewport()
    assert page.evaluate("document.documentElement.scrollWidth") <= 400


def test_bad_input_stands_beside_its_field_and_text_stays_text(page, show, truss_text):
    show(truss_text.replace("Example truss", "<img src=x> & co"))
    expect(page.locator("h1")).to_have_text("<img src=x> & co")
    field(page, "truss.top_depth").fill("<b>deep")
    expect(page.locator('.field:has([name="truss.top_depth"]) .message')).to_contain_text("<b>deep")
    expect(page.locator("#verdict strong")).to_have_text("No verdict")
    assert page.locator(".ratio, .results text").count() == 0
    page.click("#show-text")
    page.fill("#text", "[truss")
    expect(page.locator("#verdict")).to_contain_text("not valid TOML")
    page.fill("#text", truss_text)
    expect(page.locator("#verdict strong")).to_have_text("Passes")


def test_no_verdict_is_given_until_its_own_check_is_back(page, show, served_file, truss_text):
    show(truss_text + plates_table())
    held = []
    page.route("**/api/check", lambda route: held.append(route))

    def release():
        while not held:
            page.wait_for_timeout(10)
        with page.expect_response("**/api/check"):
            held.pop().continue_()

    with page.expect_request("**/api/check"):
        field(page, "truss.span").fill("7")
    field(page, "truss.span").fill("7.5")
    save(page)
    release()  # That of 7 m.
    page.wait_for_timeout(100)
    expect(page.locator("#verdict strong")).to_have_text("Checking…")
    expect(page.locator("#scene.stale")).to_be_attached()
    release()
    expect(page.locator("#verdict strong")).to_have_text("Checking plates…")
    release()
    check = assert_verdict_is_that_of(page, served_file)
    expect(page.locator("#scene .plate")).to_have_count(len(check.plates))


def test_the_check_of_an_edit_that_is_refused_is_not_shown(page, show, served_file, truss_text):
    show(truss_text)
    page.route("**/api/edit", lambda route: route.fulfill(status=400, body="no room"))
    with page.expect_response("**/api/check") as checked:
        field(page, "truss.span").fill("14")
    assert checked.value.json()["passed"] is False
    expect(page.locator("#verdict")).to_contain_text("truss, span: no room")
    page.unroute("**/api/edit")
    page.wait_for_timeout(100)
    expect(page.locator("#verdict strong")).to_have_text("No verdict")
    page.click("#undo")
    expect(field(page, "truss.span")).to_have_value("8")
    assert assert_verdict_is_that_of(page, served_file).passed


def test_results_fade_while_an_edit_waits(page, show, truss_text):
    show(truss_text)
    page.route("**/api/edit", lambda route: None)
    with page.expect_response("**/api/check"):
        field(page, "truss.span").fill("7")
    expect(page.locator("#scene.stale")).to_be_attached()
    expect(page.locator("#details.stale")).to_be_attached()
    expect(page.locator("#verdict strong")).to_have_text("Checking…")


def test_a_page_that_was_edited_is_as_one_that_was_opened(page, show, truss_text):
    """An edit changes only what differs on the page."""

    def drawn():
        bars = "[...document.querySelectorAll('.meter i')].map(bar => bar.offsetWidth)"
        return page.inner_html("#scene"), page.inner_text("#details"), page.evaluate(bars)

    show(truss_text.replace('"fink"', '"howe"').replace('= "8 m"', '= "11 m"'))
    opened = drawn()
    show(truss_text)
    page.get_by_role("button", name="Howe").click()
    field(page, "truss.span").fill("11")
    save(page)
    settle(page)
    assert drawn()[1:] == opened[1:]
    assert canonicalize(f"<g>{drawn()[0]}</g>") == canonicalize(f"<g>{opened[0]}</g>")
    row = page.locator("#checks button", has_text="web_").first
    member = row.inner_text().split()[0]
    row.click()
    expect(page.locator("#working h2")).to_contain_text(f"Member {member}")


def test_sizing_holds_up_no_verdict_and_can_be_stopped(page, show, served_file, truss_text):
    stock = f"stock = {list(range(60, 140, 2))}\nwidths = [35, 45]\n"
    show(truss_text.replace("[design]\n", f"[design]\n{stock}") + plates_table() + "kser = 4\n")
    with page.expect_request("**/api/size") as sizing:
        page.click("#size")
    field(page, "truss.span").fill("6")
    save(page)
    assert_verdict_is_that_of(page, served_file)
    page.get_by_role("button", name="Stop").click()
    assert "error" in sizing.value.response().json()
    expect(page.locator("#notice")).to_contain_text("That was stopped")
    with page.expect_download(timeout=120_000):
        page.click("#cut")


def test_views_selection_and_buttons(page, show, served_file, truss_text):
    show(truss_text)
    truss = trussfe.load(served_file)
    worst = trussfe.design.check(truss).by_member()["web_2"]
    page.locator('[data-member="web_2"]').press("Enter")
    expect(page.locator("#working .formula b")).to_have_text(f"{worst.utilisation:.2f}")
    expect(page.locator("#working")).to_contain_text(worst.combination)
    expected = {
        "loads": "0.36 kN/m",
        "M": f"{truss.solve().envelope().max('top_1', 'M').value / 1e6:.2f}",
        "k_mom": f"{float(trussfe.bay_coefficients(truss)['top_1_max']):.3f}",
        "vibration": f"{trussfe.modes(truss).frequencies[0]:.1f} Hz",
        "buckling": "load factor",
        "N": "Tension is positive",
    }
    for view, text in expected.items():
        page.click(f"#views [name={view}]")
        expect(page.locator("main")).to_contain_text(text)
    page.select_option("#result", "dead")
    pull = truss.solve()["dead"].members["web_2"].max("N").value / 1e3
    expect(page.locator(".fresh .results")).to_contain_text(f"{pull:.1f}")
    page.locator('[data-member="web_2"]').hover()
    expect(page.locator("#tip")).to_contain_text(f"{pull:.1f} kN")
    for button, name in (("#report", "roof-report.html"), ("#cut", "roof-cutting-list.html")):
        with page.expect_download(timeout=120_000) as download:
            page.click(button)
        assert download.value.suggested_filename == name
        assert "Example truss" in Path(download.value.path()).read_text("utf-8")
    page.click("#size")
    expect(field(page, "truss.web_depth")).to_have_value(f"{trussfe.design.size(truss).depths['web']:g}")
    assert list(served_file.parent.iterdir()) == [served_file]


def test_a_frame_is_built_on_and_a_mechanism_keeps_the_work(page, show, served_file, frame_text):
    show(frame_text)
    x, y = middle(page, "ridge")
    page.mouse.dblclick(x + 200, y)
    expect(page.locator("#form")).to_contain_text("Node n1")
    page.keyboard.down("Shift")
    page.mouse.click(*middle(page, "ridge"))
    page.keyboard.up("Shift")
    page.locator('[data-member="m1"]').press("Enter")
    field(page, "members.3.end_joint").select_option("hinge")
    page.click("#views [name=M]")
    expect(page.locator("#verdict strong")).to_have_text("Unstable")
    expect(page.locator(".mechanism")).to_have_count(4)
    page.locator('[data-handle="n1"]').press("Enter")
    field(page, "supports.n1").select_option("roller")
    page.get_by_role("button", name="Add load").click()
    expect(page.locator(".fresh .diagram")).to_have_count(8)
    save(page)
    assert trussfe.load(served_file).solve()["hoist"].reactions["n1"].y == pytest.approx(1000)


def test_a_change_on_disk_is_loaded_or_asked_about(page, show, served_file, truss_text):
    show(truss_text)
    served_file.write_text(truss_text.replace("= 22.5", "= 25"))
    expect(field(page, "truss.pitch")).to_have_value("25")
    field(page, "truss.pitch").fill("30")
    served_file.write_text(theirs := truss_text.replace("= 22.5", "= 35"))
    page.keyboard.press("Control+s")
    page.get_by_role("button", name="Load the file").click()
    expect(field(page, "truss.pitch")).to_have_value("35")
    assert served_file.read_text() == theirs
    page.click("#undo")
    expect(field(page, "truss.pitch")).to_have_value("30")
    with page.expect_event("dialog") as asked:
        page.evaluate("setTimeout(() => location.reload())")
    assert asked.value.type == "beforeunload"
    asked.value.dismiss()
    expect(field(page, "truss.pitch")).to_have_value("30")


def test_results_follow_the_annex_file_and_a_deleted_file_is_unsaved(page, show, served_file, truss_text, tmp_path):
    annex = tmp_path / "office.toml"
    annex.write_text('name = "Office"\ngamma_M = 1.3')
    show(f"{truss_text}[site]\nannex = '{annex}'\n")
    expect(page.locator("#verdict strong")).to_have_text("Passes")
    annex.write_text('name = "Office"\ngamma_M = 2.5')
    expect(page.locator("#verdict strong")).to_have_text("Fails")
    served_file.unlink()
    expect(page).to_have_title("• roof.toml – trussfe")
    save(page)
    assert_verdict_is_that_of(page, served_file)


def test_with_kser_only_the_whole_check_counts(page, show, truss_text):
    show(truss_text)
    page.route("**/api/check", lambda route: None if "is_slow" in route.request.post_data else route.continue_())
    page.click("#show-text")
    page.fill("#text", f"{truss_text}{plates_table()}kser = 4\n")
    expect(page.locator("#verdict")).to_contain_text("lack the plates' springs")
    expect(page.locator("#scene.stale")).to_be_attached()
    assert page.locator("#verdict .ratio").count() == 0
    page.click("#views [name=k_mom]")
    expect(page.locator("#legend")).to_contain_text("the file's own joints")


def test_a_new_file_and_a_server_that_has_stopped(page, tmp_path):
    (tmp_path / "truss.toml").write_text("mine")
    with running(tmp_path) as editor:
        page.goto(editor.address)
        page.get_by_role("button", name="Howe").click()
        save(page)
        field(page, "truss.span").fill("7")
        settle(page)
    assert editor.process.returncode == 0
    expect(page.locator("#verdict")).to_contain_text("has stopped")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download my work").click()
    saved = (tmp_path / "truss-2.toml").read_text()
    assert 'type = "howe"' in saved
    assert Path(download.value.path()).read_text() == saved.replace('= "8 m"', '= "7 m"')
    assert (tmp_path / "truss.toml").read_text() == "mine"


def test_the_server_answers_only_its_own_page(editor):
    address = urlsplit(editor.address)

    def status(path, body=None, **headers):
        connection = http.client.HTTPConnection(address.netloc)
        connection.request("GET" if body is None else "POST", path, body, headers)
        code = connection.getresponse().status
        connection.close()
        return code

    api = f"{address.path}api/"
    assert address.hostname == "127.0.0.1"
    assert status(address.path) == status(f"{api}file", "{}", Origin=f"http://{address.netloc}") == 200
    assert status("/") == status("/wrong/api/file", "{}") == 403
    assert status(address.path, Host="other.invalid") == status(f"{api}file", "{}", Origin="null") == 403
    assert status(f"{api}save", "", **{"Content-Length": str(MOST_BYTES + 1)}) == 413
    assert status(f"{address.path}..%2Fserver.py") == 404
    assert status(f"{api}save", "no JSON") == status(f"{api}save", '{"text": 1}') == 400
