"""Every command, its JSON keys as the interface fixes them, and its pictures."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

import trussfe
from trussfe.cli import COMMANDS
from trussfe.trusses.spec import TYPES
from trussfe.trusses.w_truss import PARAMETERS


@pytest.mark.parametrize("name", COMMANDS)
def test_help(name, cli):
    assert name in cli("--help").out
    assert cli(name, "--help").out.startswith(f"Usage: trussfe {name}")


def test_help_loads_nothing_heavy():
    code = "import sys, trussfe.cli\ntry: trussfe.cli.main(['--help'])\nfinally: print('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.endswith("False\n")


def test_calibrate(cli):
    assert "bay1  -0.0775  0.0755  -0.0243" in cli("calibrate").out
    rows = cli("calibrate", "--slope", "1:4,1:3", "--slip", "A,B", "--span", "6 m..9 m@4", "--json").json["rows"]
    row = next(row for row in rows if (row["slope"], row["slip"], row["span"]) == (1 / 3, "A", 8000))
    assert (len(rows), row["bay2_max"]) == (16, pytest.approx(0.083906, abs=1e-6))
    assert len(row) == len(PARAMETERS) + 12
    assert all(f"--{name.replace('_', '-')} " in cli("calibrate", "--help").out for name in PARAMETERS)
    assert cli("calibrate", "--q-bottom", "0", "--json").json["rows"][0]["bay3_max"] is None


def test_the_json_of_solve_and_buckle(cli, examples):
    results = cli("solve", "frame.toml", "--json").json["results"]
    assert list(results) == ["snow", "hoist", "slip", "ultimate"]
    assert results["ultimate"]["reactions"]["left"] == pytest.approx({"x": 0, "y": 1.5 * 5800, "rz": 0}, abs=1e-6)
    assert results["hoist"]["displacements"]["ridge"].keys() == {"x", "y", "rz"}
    assert all(
        results["snow"]["members"]["tie"][key].keys() >= {"N", "V", "M"} for key in ("start", "end", "max", "min")
    )
    factors = cli("buckle", "frame.toml", "--json").json["results"]["ultimate"]["factors"]
    assert 1 < factors[0] <= factors[1] <= factors[2]


@pytest.mark.slow
def test_a_second_order_truss_is_solved_and_reported(cli, examples):
    first_order = cli("solve", "truss.toml", "--json").json["results"]
    Path("truss.toml").write_text(Path("truss.toml").read_text() + "[analysis]\norder = 2\n")
    second_order = cli("solve", "truss.toml", "--json").json["results"]
    name = "ULS 1.35 G + 1.5 snow"
    for end in ("start", "end"):
        first, second = (results[name]["members"]["top_1"][end]["N"] for results in (first_order, second_order))
        assert second != first
        assert second == pytest.approx(first, rel=0.02)
    assert cli("solve", "truss.toml").status == cli("report", "truss.toml").status == 0


def test_exit_3_past_the_critical_load(cli, examples):
    text = Path("frame.toml").read_text().replace('"-2 kN"', '"-900 kN"')
    Path("frame.toml").write_text(text + "[analysis]\norder = 2\n")
    run = cli("solve", "frame.toml", "--json")
    assert (run.status, run.out) == (3, "")
    assert "load level" in run.err


@pytest.mark.parametrize("type", TYPES)
def test_each_example_solves(type, cli, tmp_path):
    assert cli("new", tmp_path / "a.json", "--type", type).status == 0
    assert "heel_left" in cli("solve", tmp_path / "a.json").out
    assert cli("check", tmp_path / "a.json").status == 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("solve frame.toml", "left_rafter"),
        ("solve truss.toml --case snow", "top_1"),
        ("buckle truss.toml", "effective length"),
        ("check truss.toml --details", "PASSED"),
        ("calibrate --slope 1:4..1:2 --slip A,B", "1:4"),
        ("coefficients truss.toml --vary pitch=15..35@5", "top_1_max"),
        ("table --span 7000,9000 --slip A --samples 20", "bay1_max"),
        ("compare --support-eccentricity 300 --wedge 700", "Källsner's method"),
        ("simulate truss.toml -n 2000", "load_factor"),
        ("validate", "none failed"),
    ],
)
def test_tables_and_pictures(command, words, cli, examples):
    for name in ("truss.toml", "frame.toml"):
        Path(name).write_text(Path(name).read_text().replace('title = "', r'title = "$\\bad$ <b>&'))
    run = cli(*command.split(), "--plot", "picture.svg")
    assert (run.status, words in run.out) == (0, True)
    assert len(ElementTree.parse("picture.svg").findall(".//{*}path")) > 20


@pytest.mark.slow
def test_the_first_run_says_that_it_compiles_and_a_read_only_install_caches(tmp_path):
    shutil.copytree(Path(trussfe.__file__).parent, tmp_path / "trussfe", ignore=shutil.ignore_patterns("__pycache__"))
    for module in (tmp_path / "trussfe").rglob("__init__.py"):
        module.with_name("__pycache__").touch()  # Stops even root from writing a cache there.
    own = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"}
    own |= dict.fromkeys(("HOME", "XDG_CACHE_HOME", "LOCALAPPDATA"), str(tmp_path / "home"))
    command = [sys.executable, "-m", "trussfe", "calibrate"]
    first, second = (subprocess.run(command, cwd=tmp_path, env=own, capture_output=True, check=True) for _ in range(2))
    assert (b"compiling" in first.stderr, second.stderr, second.stdout) == (True, b"", first.stdout)
