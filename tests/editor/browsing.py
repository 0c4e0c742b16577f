"""What the tests do on the editor's page."""

from contextlib import contextmanager

from playwright.sync_api import expect

import trussfe
from tools.editor_driver import settle
from trussfe.design.results import ratio

expect.set_options(timeout=15_000)


def field(page, name):
    return page.locator(f'[name="{name}"]')


def save(page):
    """The header may still say "saved" from before an edit that is not yet painted, so the answer is awaited too."""
    with page.expect_response("**/api/save"):
        page.keyboard.press("Control+s")
    expect(page.locator("#file")).to_contain_text("· saved")


def middle(page, handle):
    return page.evaluate(
        """name => {
            const box = document.querySelector(`[data-handle="${name}"]`).getBoundingClientRect();
            return [box.x + box.width / 2, box.y + box.height / 2];
        }""",
        handle,
    )


def assert_verdict_is_that_of(page, file):
    settle(page)
    check = trussfe.design.check(trussfe.load(file))
    expect(page.locator("#verdict strong")).to_have_text("Passes" if check.passed else "Fails")
    expect(page.locator("#verdict .ratio")).to_have_text(ratio(check.utilisation))
    return check


@contextmanager
def held_back(page, job):
    """The server gets these requests only after the block, the last one first."""
    held = []
    is_holding = True
    page.route(f"**/api/{job}", lambda route: held.append(route) if is_holding else route.fallback())
    with page.expect_request(f"**/api/{job}"):
        yield
    is_holding = False
    for route in reversed(held):
        route.continue_()
