"""Ctrl-C ends a command with 130, and a call with KeyboardInterrupt, wherever it strikes."""

import signal
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")

IN_KERNELS = """
import ctypes, signal
from typing import NamedTuple
import numpy as np
from numba.core import event
from trussfe.compiler.kernels import kernel

send = ctypes.CDLL(None)["raise"]
send.argtypes, send.restype = [ctypes.c_int], ctypes.c_int

class Found(NamedTuple):
    score: float
    places: np.ndarray

@kernel
def interrupted(number):
    send(number)
    return Found(1.0, np.zeros(3)), np.ones(2)

class Pressing(event.Listener):
    passes = 0
    def on_start(self, started):
        self.passes += 1
        if self.passes == 3:
            signal.raise_signal(signal.SIGINT)
    def on_end(self, ended):
        pass

def is_stopped(number):
    try:
        interrupted(number)
    except KeyboardInterrupt:
        return True

pressing = Pressing()
with event.install_listener("numba:run_pass", pressing):
    assert is_stopped(0)
assert pressing.passes < 6
assert is_stopped(int(signal.SIGINT))
assert interrupted(0)[0].score == 1
assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
"""

IN_A_COMMAND = """
import signal, sys, threading, time
import trussfe
from trussfe.cli import main

def in_an_import(*_):
    try:
        signal.raise_signal(signal.SIGINT)
    except KeyboardInterrupt:
        raise ImportError("numpy failed to import") from None

class Finalised:
    def __del__(self):
        signal.raise_signal(signal.SIGINT)

def in_a_finaliser(*_):
    Finalised()
    for _ in range(1000):
        time.sleep(0.01)
    print("the interrupt was lost", file=sys.stderr)

def beside_a_thread(*_):
    threading.Thread(target=time.sleep, args=(600,)).start()
    signal.raise_signal(signal.SIGINT)

trussfe.load = globals()[sys.argv[1]]
sys.argv[1:] = ["solve", "truss.toml"]
main()
"""


def run(folder, script, *arguments):
    (folder / "script.py").write_text(script)
    return subprocess.run(
        [sys.executable, "script.py", *arguments],
        cwd=folder,
        capture_output=True,
        text=True,
        timeout=120,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


@pytest.mark.slow
def test_while_a_kernel_is_compiled_and_while_it_runs(tmp_path):
    ended = run(tmp_path, IN_KERNELS)
    assert ended.returncode == 0, ended.stderr


@pytest.mark.parametrize("place", ["in_an_import", "in_a_finaliser", "beside_a_thread"])
def test_in_a_command(place, tmp_path):
    ended = run(tmp_path, IN_A_COMMAND, place)
    assert (ended.returncode, ended.stderr) == (130, "")
