"""A console with a Windows code page shows readable text."""

import io
import sys

import pytest

from trussfe.cli import console, output
from trussfe.report.blocks import Table


def printed(monkeypatch, encoding, *blocks):
    stream = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    monkeypatch.setattr(sys, "stdout", stream)
    console.prepare_streams()
    output.show(*blocks)
    return stream.buffer.getvalue().decode(encoding).rstrip()


@pytest.mark.parametrize(
    ("encoding", "shown"),
    [
        ("utf-8", "σ_m ≥ √(λ²) in mm⁴ at Łódź, Sørensen"),
        ("cp1252", "sigma_m >= sqrt(lambda²) in mm^4 at Lódz, Sørensen"),
        ("ascii", "sigma_m >= sqrt(lambda^2) in mm^4 at Lodz, Sorensen"),
    ],
)
def test_what_it_lacks_is_spelt_out(encoding, shown, monkeypatch):
    assert printed(monkeypatch, encoding, "σ_m ≥ √(λ²) in mm⁴ at Łódź, Sørensen") == shown


def test_columns_stay_in_line(monkeypatch):
    table = printed(monkeypatch, "cp1252", Table("", ["", "value"], [["γ_M", "1.3"], ["k_mod", "0.8"]]))
    assert len({len(line) for line in table.splitlines()[1:]}) == 1


@pytest.mark.parametrize("command", [("check", "truss.toml", "--details"), ("method", "formula")])
def test_a_command_needs_no_escape(command, cli, examples):
    text = cli(*command).out
    assert not text.isascii()
    assert b"\\" not in text.encode("cp1252", "trussfe-spelt-out")
