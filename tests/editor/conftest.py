import shutil
import tomllib
from urllib.parse import urlsplit

import pytest

import trussfe
from tools.editor_driver import chromium, running, settle
from trussfe.cli.new import of_type


@pytest.fixture(scope="session")
def truss_text():
    return of_type("fink").text


@pytest.fixture(scope="session")
def frame_text():
    return of_type("frame").text


@pytest.fixture(scope="session")
def converted_text(truss_text, tmp_path_factory):
    """The frame file that `convert` makes of the example truss."""
    path = tmp_path_factory.mktemp("converted") / "frame.toml"
    trussfe.save(trussfe.Truss.from_dict(tomllib.loads(truss_text)).model(), path)
    return path.read_text("utf-8")


@pytest.fixture(scope="session")
def served_file(tmp_path_factory):
    return tmp_path_factory.mktemp("editor") / "roof.toml"


@pytest.fixture(scope="session")
def editor(served_file):
    """One server for all the tests, each of which writes its own text into the file."""
    with running(served_file.parent, served_file.name) as started:
        yield started


@pytest.fixture(scope="module")
def browser():
    if not shutil.which("chromium"):
        pytest.skip("Chromium is not installed")
    with chromium() as started:
        yield started


@pytest.fixture
def page(browser):
    """No script may fail, and nothing may come from another place."""
    page = browser.new_page(viewport={"width": 1300, "height": 900})
    faults = []
    hosts = set()
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda request: hosts.add(urlsplit(request.url.removeprefix("blob:")).netloc))
    yield page
    page.close()
    assert (faults, len(hosts)) == ([], 1)


@pytest.fixture
def show(page, editor, served_file):
    def open_with(text):
        served_file.write_text(text, "utf-8")
        page.goto(editor.address)
        settle(page)

    return open_with
