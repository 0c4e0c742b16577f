"""Timing contestants, each in a process of its own so that its memory is its own."""

import multiprocessing
import resource
import statistics
import sys
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from typing import Any, NamedTuple

import numpy as np

Work = Callable[[], Any]
_work: Work


class Timing(NamedTuple):
    seconds: float
    """The median of one call."""
    megabytes: float
    """The process's peak."""


def peak_megabytes() -> float:
    try:  # getrusage would include the parent's peak.
        with open("/proc/self/status") as status:
            return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) * 1024 / 1e6
    except OSError:
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def _warm_up(work: Work) -> Any:
    global _work
    _work = work
    warnings.filterwarnings("error", "this batch is solved one frame at a time")
    return work()


def _timed(calls: int, again: bool) -> tuple[float, float]:
    if again:
        _work()
    start = time.perf_counter()
    for _ in range(calls):
        _work()
    return (time.perf_counter() - start) / calls, peak_megabytes()


def process() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))


def race(
    works: dict[str, Work],
    rounds: int,
    calls: int = 1,
    agree: Callable[[dict[str, Any]], None] | None = None,
    large: bool = False,
) -> dict[str, Timing]:
    """After one call each, whose answers go to `agree`, they take turns, so that a busy moment hits all alike.

    `large` work runs once untimed at each turn: a virtual machine hands idle memory to its host, and getting it back
    can take longer than the work.
    """
    with ExitStack() as stack:
        pools = {name: stack.enter_context(process()) for name in works}
        answers = {name: pools[name].submit(_warm_up, work).result() for name, work in works.items()}
        if agree:
            agree(answers)
        laps = [
            {name: pool.submit(_timed, calls, large).result() for name, pool in pools.items()} for _ in range(rounds)
        ]
    return {name: Timing(statistics.median(lap[name][0] for lap in laps), laps[-1][name][1]) for name in works}


def same_answers(answers: dict[str, Any], tolerance: float = 1e-6) -> None:
    """Each must match the first, to `tolerance` of its largest value."""
    (first, expected), *others = answers.items()
    for name, found in others:
        error = np.abs(np.subtract(found, expected)).max() / np.abs(expected).max()
        if not error <= tolerance:
            raise SystemExit(
                f"{name} differs from {first} by {error:.1e}: {np.ravel(found)[:4]} against {np.ravel(expected)[:4]}"
            )
        print(f"  {name} agrees with {first} to {error:.0e}")
