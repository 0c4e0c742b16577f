import pytest

from tools.editor_driver import running
from trussfe.cli.new import of_type


@pytest.fixture(scope="session")
def truss_text():
    return of_type("fink").text


@pytest.fixture(scope="session")
def frame_text():
    return of_type("frame").text


@pytest.fixture(scope="session")
def served_file(tmp_path_factory):
    return tmp_path_factory.mktemp("editor") / "roof.toml"


@pytest.fixture(scope="session")
def editor(served_file):
    """One server for all the tests, each of which writes its own text into the file."""
    with running(served_file.parent, served_file.name) as started:
        yield started
