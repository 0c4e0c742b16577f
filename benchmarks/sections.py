"""The measurements, each against its target."""

import os
import platform
import sys
import tempfile
import time
from functools import partial
from importlib.metadata import version
from pathlib import Path

from benchmarks import commands, kernel, ours, peers, problems, racing
from benchmarks.racing import Timing, race, same_answers

MILLION, GRID = 1_000_000, (100, 300)


def _show(timings: dict[str, Timing]) -> None:
    for name, (seconds, megabytes) in timings.items():
        unit, size = next(
            (unit, size) for unit, size in (("s", 1), ("ms", 1e-3), ("µs", 1e-6), ("ns", 0)) if seconds >= size
        )
        print(f"  {name:<34}{seconds / (size or 1e-9):>8.3g} {unit:<3}{megabytes:>7.0f} MB")


def _ratio(what: str, ratio: float, must: float | None = None, aim: float | None = None) -> None:
    targets = [
        f"{word} {n:g}: {'met' if ratio >= n else 'MISSED'}" for word, n in (("must reach", must), ("aim", aim)) if n
    ]
    print(f"  {what}: {ratio:.4g} times" + f" ({'; '.join(targets)})" * bool(targets))


def _limit(what: str, value: float, unit: str, must: float, aim: float | None = None) -> None:
    targets = [f"{word} {n:g}: {'met' if value < n else 'MISSED'}" for word, n in (("under", must), ("aim", aim)) if n]
    print(f"  {what}: {float(f'{value:.3g}'):g} {unit} ({'; '.join(targets)})")


def _best(timings: dict[str, Timing], peer: str) -> float:
    return min(timing.seconds for name, timing in timings.items() if name.startswith(peer))


def batch() -> None:
    """A million W-trusses, from parameter arrays to twelve coefficients; times are for each truss"""
    count = 1000
    frames = [
        problems.plain_w(*row) for row in zip(*(v.tolist() for v in problems.family(count).values()), strict=True)
    ]
    works = {f"OpenSeesPy, {system}": partial(peers.opensees_many, system, frames) for system in peers.SMALL_SYSTEMS}
    works |= {f"trussfe, {n} thread{'s' * (n > 1)}": partial(ours.coefficients, MILLION, n) for n in (2, 1)}
    works["trussfe.sweep of a frame file"] = partial(ours.own_truss, MILLION)

    def agree(answers: dict) -> None:
        same_answers(
            {"trussfe": ours.plain_moments(count)} | {n: a for n, a in answers.items() if n.startswith("Open")}
        )

    timings = race(works, 9, agree=agree, large=True)
    timings = {
        n: t._replace(seconds=t.seconds / (count if n.startswith("Open") else MILLION)) for n, t in timings.items()
    }
    _show(timings)
    _ratio("two threads", _best(timings, "Open") / timings["trussfe, 2 threads"].seconds, 750, 2000)
    _ratio("one thread", _best(timings, "Open") / timings["trussfe, 1 thread"].seconds)
    _ratio("sweep, two threads", _best(timings, "Open") / _best(timings, "trussfe.sweep"), 200)
    with racing.process() as pool:
        first = pool.submit(_first_million).result()
    _ratio(
        f"a process's first million, {first:.2f} s with recording and compiling",
        _best(timings, "Open") * MILLION / first,
        200,
    )


def _first_million() -> float:
    ours.reference_w()
    ours._trusses(MILLION)
    start = time.perf_counter()
    ours.coefficients(MILLION, 2)
    return time.perf_counter() - start


def single() -> None:
    """One W-truss: build, solve and read the member forces"""
    frame = problems.rigid_ridge()
    works = {"trussfe": partial(ours.one_w, frame), "anaStruct": partial(peers.anastruct_w, frame)}
    works |= {f"OpenSeesPy, {system}": partial(peers.opensees_w, system, frame) for system in peers.SMALL_SYSTEMS}
    shared = list(works)
    # anaStruct holds coordinates as float32.
    timings = race(
        works | {"trussfe.WTruss": ours.reference_w},
        15,
        50,
        lambda found: same_answers({n: found[n] for n in shared}, 1e-5),
    )
    _show(timings)
    _ratio("against anaStruct", timings["anaStruct"].seconds / timings["trussfe"].seconds, 10)
    _ratio("from WTruss, against anaStruct", timings["anaStruct"].seconds / timings["trussfe.WTruss"].seconds, 10)
    _ratio("against OpenSeesPy", _best(timings, "Open") / timings["trussfe"].seconds, 0.5, 1)


def prepared() -> None:
    """One prepared W-truss, from ten numbers to its moments, and to their derivatives as well"""
    frame = problems.plain_w()
    places = {4: ("end",), 12: ("start", "max", "end")}
    works = {f"{n} outputs": partial(ours.prepared_w, each) for n, each in places.items()}
    works |= {f"{n} outputs and derivatives": partial(ours.prepared_gradient, each) for n, each in places.items()}
    works |= {f"OpenSeesPy, {system}": partial(peers.opensees_w, system, frame) for system in peers.SMALL_SYSTEMS}
    shared = [name for name in works if name == "4 outputs" or name.startswith("Open")]
    timings = race(works, 15, 1000, lambda found: same_answers({name: found[name] for name in shared}))
    _show(timings)
    _ratio("against OpenSeesPy", _best(timings, "Open") / timings["4 outputs"].seconds, 10, 30)
    for n in places:
        cost = timings[f"{n} outputs and derivatives"].seconds / timings[f"{n} outputs"].seconds
        _limit(f"{n} outputs with their {10 * n} derivatives, over the outputs alone", cost, "times", 5, 3)


def grid() -> None:
    """A grid frame of 100 by 300 bays, built from Python and solved"""
    works = {"trussfe": partial(ours.grid, *GRID), "trussfe, from arrays": partial(ours.grid_from_arrays, *GRID)}
    works |= {f"OpenSeesPy, {system}": partial(peers.opensees_grid, system, *GRID) for system in peers.LARGE_SYSTEMS}
    timings = race(works, 3, agree=same_answers, large=True)
    _show(timings)
    _ratio("against OpenSeesPy's best", _best(timings, "Open") / timings["trussfe"].seconds, 2, 5)
    _ratio("from arrays", _best(timings, "Open") / timings["trussfe, from arrays"].seconds, 4, 6)
    _limit("memory", timings["trussfe"].megabytes, "MB", 1000)


def envelopes() -> None:
    """200 combinations on one truss, with envelopes"""
    timings = race({"trussfe": ours.envelope, "PyNite": peers.pynite_envelope}, 3, agree=same_answers)
    _show(timings)
    _ratio("against PyNite", timings["PyNite"].seconds / timings["trussfe"].seconds, 20)


def growth() -> None:
    """At ten times the size"""
    for what, works in (
        ("batch", {f"{n:,} trusses": partial(ours.coefficients, n, 2) for n in (MILLION, 10 * MILLION)}),
        ("grid", {f"{a} by {b} bays": partial(ours.grid, a, b) for a, b in ((32, 94), GRID)}),
    ):
        timings = race(works, 5, large=True)
        small, large = timings.values()
        _show(timings)
        _ratio(f"the larger {what} takes", large.seconds / small.seconds)
    with racing.process() as pool:
        allocated, grown = pool.submit(kernel.working_megabytes, 10 * MILLION).result()
    _limit(f"working memory of ten million (arrays: {allocated:.0f} MB), by the process's growth", grown, "MB", 100)


def anatomy() -> None:
    """The batch kernel"""
    with racing.process() as pool:
        print(*(f"  {line}" for line in pool.submit(kernel.anatomy).result()), sep="\n")


def tasks() -> None:
    """Whole tasks, warm"""
    for what, work, rounds, limit in (
        ("a second-order W-truss", ours.second_order, 15, 20),
        ("a non-linear W-truss", ours.nonlinear, 15, 20),
        ("a check with 140 combinations", ours.check, 15, 50),
        ("choosing and checking an 8 m Fink's plates", ours.plates, 5, 2000),
        ("the same with the plates' springs", partial(ours.plates, kser=4.0), 5, 2000),
        ("sizing over 1000 candidates", ours.sizing, 5, 1000),
        ("a span table of 200 cells", ours.span_table, 1, 20_000),
        ("simulating a million W-trusses", ours.simulation, 3, 5000),
    ):
        (timing,) = race({what: work}, rounds).values()
        _limit(what, timing.seconds * 1e3, "ms", limit)
    _limit("the simulation's memory", timing.megabytes, "MB", 300)


def startup() -> None:
    """Start-up, as whole commands with no cache of kernels"""
    with tempfile.TemporaryDirectory() as folder:
        python = partial(commands.python, Path(folder))
        python("-m", "trussfe", "new", "truss.toml")()
        lines = ("solve truss.toml", "check truss.toml", "--help")
        works = {line: python("-m", "trussfe", *line.split()) for line in lines}
        seconds = commands.medians(works | {"numpy": python("-c", "import numpy")}, 9)
    print(f"  importing numpy: {seconds['numpy']:.3g} s")
    for line in lines[:2]:
        _limit(f"{line}, {seconds[line]:.3g} s", seconds[line] / seconds["numpy"], "times that", 5, 3)
    _limit("--help", seconds["--help"], "s", 0.4)


def report() -> None:
    """The example truss's report, warm; TRUSSFE_BASELINE may name the folder of a release to compare with"""
    baseline = os.environ.get("TRUSSFE_BASELINE")
    homes = {"now": commands.HOME} | ({"baseline": Path(baseline).resolve()} if baseline else {})
    with tempfile.TemporaryDirectory() as folder:
        pythons = {name: partial(commands.python, Path(folder), home=home, cache=name) for name, home in homes.items()}
        pythons["baseline" if baseline else "now"]("-m", "trussfe", "new", "truss.toml")()
        works = {name: python("-m", "trussfe", "report", "truss.toml") for name, python in pythons.items()}
        seconds = commands.medians(works, 9)
    print(*(f"  {name}: {each:.3g} s" for name, each in seconds.items()), sep="\n")
    if baseline:
        _limit("its time", seconds["now"] / seconds["baseline"], "of the baseline's", 0.5, 0.25)


def compiling() -> None:
    """Work that compiles, with no cache of kernels"""
    works = {
        "trussfe calibrate": ("-m", "trussfe", "calibrate"),
        "a first solve in Python": ("-c", "import trussfe; trussfe.WTruss().solve()"),
    }
    with tempfile.TemporaryDirectory() as folder:
        seconds = commands.medians({name: commands.python(Path(folder), *line) for name, line in works.items()}, 1)
    for name, each in seconds.items():
        _limit(name, each, "s", 25, 10)


def main() -> None:
    sections = {
        f.__name__: f
        for f in (batch, single, prepared, grid, envelopes, growth, anatomy, tasks, startup, report, compiling)
    }
    if unknown := set(sys.argv[1:]) - set(sections):
        raise SystemExit(f"no section {', '.join(unknown)}; choose from {', '.join(sections)}")
    packages = ", ".join(
        f"{name} {version(name)}" for name in ("trussfe", "numba", "openseespy", "anastruct", "PyNiteFEA")
    )
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}, {packages}")
    for name in sys.argv[1:] or sections:
        print(f"\n{sections[name].__doc__}", flush=True)
        sections[name]()
