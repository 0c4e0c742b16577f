import json
import os
from typing import NamedTuple

import pytest

from trussfe.cli import main

# Before numpy is imported: the test workers already fill the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ["MPLBACKEND"] = "Agg"


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Run a command in this process: `cli("solve", path, "--json")`."""

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Run(stop.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture
def examples(cli, tmp_path, monkeypatch):
    """Work in an empty folder that holds truss.toml and frame.toml, as `trussfe new` writes them."""
    monkeypatch.chdir(tmp_path)
    assert cli("new").status == cli("new", "--type", "frame").status == 0
    return tmp_path
