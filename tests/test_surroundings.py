"""trussfe among other things: shells, a user's matplotlib settings, other processes and installers."""

import ast
import os
import shutil
import subprocess
import sys
import tomllib
import warnings
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import matplotlib
import pytest
from matplotlib.figure import Figure
from packaging.requirements import Requirement

import trussfe
from trussfe.solver.parallel.workers import in_order

PACKAGE = Path(trussfe.__file__).parent
PROJECT = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]


def python(*arguments, **variables):
    own = os.environ | {"PYTHONPATH": str(PACKAGE.parent)} | variables
    return subprocess.run([sys.executable, *arguments], env=own, capture_output=True, text=True, timeout=300)


def test_short_help(cli):
    assert cli("-h") == cli("--help")
    assert cli("calibrate", "-h") == cli("calibrate", "--help")


@pytest.mark.skipif(not shutil.which("bash") or sys.platform == "win32", reason="there is no bash")
@pytest.mark.parametrize(("line", "offered"), [("trussfe sp", "span-table"), ("trussfe check a --det", "--details")])
def test_bash_completes(line, offered, cli, tmp_path):
    program = tmp_path / "trussfe"
    program.write_text(f'#!/bin/sh\nPYTHONPATH="{PACKAGE.parent}" exec "{sys.executable}" -m trussfe "$@"\n')
    program.chmod(0o755)
    ask = (
        f'COMP_WORDS=({line}); COMP_CWORD={line.count(" ")}; _trussfe_completion "{program}"; echo "${{COMPREPLY[@]}}"'
    )
    script = cli("completion", "bash").out + ask
    assert subprocess.run(["bash", "-c", script], capture_output=True, text=True).stdout.split() == [offered]


@pytest.mark.parametrize("shell", ["zsh", "fish"])
def test_other_shells_are_answered(shell, cli, monkeypatch):
    assert f"_TRUSSFE_COMPLETE=complete_{shell}" in cli("completion", shell).out
    monkeypatch.setenv("_TRUSSFE_COMPLETE", f"complete_{shell}")
    monkeypatch.setenv("_TYPER_COMPLETE_FISH_ACTION", "get-args")
    monkeypatch.setenv("_TYPER_COMPLETE_ARGS", "trussfe calibrate --sl")
    assert "--slope" in cli().out


@pytest.mark.slow
def test_a_matplotlibrc_leaves_a_command_s_picture_alone(cli, examples):
    line = ["buckle", "frame.toml", "--modes", "1", "--plot"]
    with matplotlib.rc_context({"text.usetex": True, "savefig.transparent": True, "font.size": 30}):
        assert cli(*line, "here.png").status == 0
    Path("matplotlibrc").write_bytes(b"text.usetex: True\nbackend: module://none\nbroken\n# \xe5\nfont.family: None\n")
    done = python("-m", "trussfe", *line, "there.png", MPLBACKEND="nonsense")
    assert (done.returncode, "matplotlib" in done.stderr) == (0, False)
    assert Path("here.png").read_bytes() == Path("there.png").read_bytes()


def test_plot_functions_follow_the_user_s_style(examples):
    with matplotlib.rc_context({"font.family": "serif"}):
        ax = trussfe.plot.structure(trussfe.load("frame.toml"), Figure().subplots())
    assert {text.get_fontfamily()[0] for text in ax.texts} == {"serif"}


def check_warnings_arrive(executor):
    tasks = [(f"number {i % 3}", trussfe.TrussWarning) for i in range(12)]
    with pytest.warns(trussfe.TrussWarning) as heard:
        assert list(in_order(warnings.warn, tasks, 1, executor)) == [None] * 12
    ours = [str(each.message) for each in heard if each.category is trussfe.TrussWarning]
    assert ours == ["number 0", "number 1", "number 2"]


def test_warnings_come_back_from_a_process_pool():
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        check_warnings_arrive(pool)


@pytest.mark.slow
def test_warnings_come_back_from_dask():
    distributed = pytest.importorskip("distributed")
    with distributed.Client(n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None) as client:
        check_warnings_arrive(client)


FORK = """
import os, signal, threading, time
from functools import cached_property
from llvmlite import binding
from numba.core.compiler_lock import global_compiler_lock
from trussfe.compiler import jit, kernels

class Holder:
    @cached_property
    def value(self):
        if threading.current_thread() is not threading.main_thread():
            with LOCK:
                held.set()
                time.sleep(0.3)
            forked.wait()

kernels.Holder = Holder
held, forked = threading.Event(), threading.Event()
threading.Thread(target=lambda: Holder().value).start()
held.wait()
if os.fork() == 0:
    signal.alarm(20)
    with global_compiler_lock:
        binding.get_process_triple()
    Holder().value
    os._exit(0)
forked.set()
print(os.wait()[1])
"""


@pytest.mark.slow
@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
@pytest.mark.parametrize("lock", ["global_compiler_lock", "binding.ffi.lib._lock"])
def test_a_fork_while_another_thread_compiles(lock):
    assert python("-c", FORK.replace("LOCK", lock)).stdout == "0\n"


@pytest.mark.slow
def test_all_that_is_imported_is_declared():
    imported = set()
    for path in PACKAGE.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
    extras = [
        lines for name, lines in PROJECT["optional-dependencies"].items() if name not in ("test", "peers", "lint")
    ]
    declared = {Requirement(line).name for lines in (PROJECT["dependencies"], *extras) for line in lines}
    names = {name.replace("-", "_") for name in declared}
    assert imported - sys.stdlib_module_names - names == {"trussfe"}


@pytest.mark.parametrize(("machine", "newest"), [("x86_64", False), ("arm64", True)])
def test_only_intel_macs_stay_at_numba_0_62(machine, newest):
    mac = {"sys_platform": "darwin", "platform_machine": machine}
    rules = [rule for rule in map(Requirement, PROJECT["dependencies"]) if not rule.marker or rule.marker.evaluate(mac)]

    def allowed(name, version):
        return all(version in rule.specifier for rule in rules if rule.name == name)

    assert allowed("numba", "0.62.1") and allowed("llvmlite", "0.45.1")
    assert allowed("numba", "0.63.0") == allowed("llvmlite", "0.46.0") == newest
