"""Status 1 means that a check failed, and nothing else does."""

import errno
import os
import subprocess
import sys

import pytest

import trussfe


def run(*arguments, unbuffered="", **streams):
    own = os.environ | {"PYTHONUNBUFFERED": unbuffered}
    return subprocess.run(
        [sys.executable, "-m", "trussfe", *arguments], env=own, **{"stderr": subprocess.PIPE} | streams
    )


# Typer prints help; the version waits for the last flush; and unbuffered, a command's own print fails.
WRITERS = [(["--help"], ""), (["--version"], ""), (["completion", "bash"], "1")]


@pytest.mark.skipif(sys.platform == "win32", reason="its pipes fail in another way")
@pytest.mark.parametrize(("arguments", "unbuffered"), WRITERS)
def test_a_closed_pipe(arguments, unbuffered):
    reader, writer = os.pipe()
    os.close(reader)
    done = run(*arguments, unbuffered=unbuffered, stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no full device")
@pytest.mark.parametrize(("arguments", "unbuffered"), WRITERS)
def test_printing_to_a_full_disk(arguments, unbuffered):
    with open("/dev/full", "w") as full:
        done = run(*arguments, unbuffered=unbuffered, stdout=full)
        assert run(*arguments, unbuffered=unbuffered, stdout=full, stderr=full).returncode == 4
    assert (done.returncode, done.stderr.count(b"\n")) == (4, 1)


def test_a_file_on_a_full_disk(cli, examples, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (examples / "a.csv").write_text("mine")
    before = set(examples.iterdir())
    monkeypatch.setattr(os, "fsync", full)
    done = cli("solve", "frame.toml", "--csv", "a.csv")
    assert (done.status, "a.csv" in done.err) == (4, True)
    assert (set(examples.iterdir()), (examples / "a.csv").read_text()) == (before, "mine")


@pytest.mark.parametrize(
    ("error", "status"),
    [(KeyError("k"), 5), (SystemExit(1), 5), (SystemExit(0), 5), (EOFError(), 5), (KeyboardInterrupt(), 130)],
)
def test_other_ends(error, status, cli, examples, monkeypatch):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(trussfe, "load", fail)
    done = cli("check", "truss.toml")
    assert (done.status, "Traceback" in done.err) == (status, False)
    for line in ("--traceback check truss.toml", "check truss.toml --traceback"):
        done = cli(*line.split())
        assert (done.status, "in fail" in done.err) == (status, True)
    monkeypatch.setenv("TRUSSFE_TRACEBACK", "1")
    assert "in fail" in cli("check", "truss.toml").err


def test_a_report_without_a_check_warns(cli, examples):
    done = cli("report", "frame.toml")
    assert (done.status, "warning: the report holds forces only" in done.err) == (0, True)
