"""Timing whole commands, each in a new process."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import trussfe

Command = Callable[[], float]
"""Runs once, and gives its seconds."""
HOME = Path(trussfe.__file__).parents[1]


def python(folder: Path, *arguments: str, home: Path = HOME, cache: str | None = None) -> Command:
    """With the package in `home`. Without a named `cache` of kernels, each run has a new and empty one.

    Python's own bytecode is kept, as an installation keeps it.
    """

    def run() -> float:
        environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
        environment["PYTHONPYCACHEPREFIX"] = str(folder / "bytecode")
        environment["PYTHONPATH"] = str(home)
        environment["NUMBA_CACHE_DIR"] = str(folder / cache) if cache else tempfile.mkdtemp(dir=folder)
        start = time.perf_counter()
        subprocess.run([sys.executable, *arguments], cwd=folder, env=environment, check=True, capture_output=True)
        return time.perf_counter() - start

    return run


def medians(commands: dict[str, Command], rounds: int) -> dict[str, float]:
    """After one untimed run each, they take turns."""
    laps = [{name: run() for name, run in commands.items()} for _ in range(1 + rounds)]
    return {name: statistics.median(lap[name] for lap in laps[1:]) for name in commands}
