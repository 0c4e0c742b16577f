"""An output that cannot be written fails before the work."""

import errno
from pathlib import Path

import pytest

import trussfe

COMMANDS = [
    ("size", "truss.toml", "-o", "locked/sized.toml"),
    ("solve", "truss.toml", "--csv", "locked/a.csv"),
    ("check", "truss.toml", "--plot", "locked/a.png"),
    ("cut", "truss.toml", "--dxf", "locked/a.dxf"),
    ("span-table", "truss.toml", "--csv", "locked/a.csv"),
    ("table", "truss.toml", "-o", "locked/a.toml"),
    ("simulate", "truss.toml", "--plot", "locked/a.png"),
    ("studies", "locked"),
]


@pytest.fixture
def no_work(examples, monkeypatch):
    """Nothing can be made in the folder `locked`, even by root, and any work is an unexpected error."""
    (examples / "locked").mkdir()
    touch = Path.touch

    def refuse(path):
        if path.parent.name == "locked":
            raise PermissionError(errno.EACCES, "Permission denied")
        touch(path)

    monkeypatch.setattr(Path, "touch", refuse)
    monkeypatch.setattr(trussfe, "load", None)
    monkeypatch.setattr(trussfe.methods, "studies", None)


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command[0])
def test_a_folder_that_cannot_be_written(command, cli, no_work):
    run = cli(*command)
    assert run.status == 2
    assert "cannot be written (Permission denied)" in run.err


@pytest.mark.parametrize(
    ("name", "cause"), [("sized.txt", "names no format"), ("a" * 300 + ".toml", "cannot be written")]
)
def test_a_name_that_cannot_be_written(name, cause, cli, no_work, examples):
    before = set(examples.iterdir())
    run = cli("size", "truss.toml", "-o", name)
    assert (run.status, set(examples.iterdir())) == (2, before)
    assert cause in run.err
