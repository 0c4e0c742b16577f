"""Monte Carlo simulation, in blocks that are each seeded and summed up on their own."""

import math
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import reduce
from typing import NamedTuple, TypeVar, Unpack

import numpy as np

from trussfe.design.implausible_values import refuse_doubtful, refuse_or_warn
from trussfe.errors import InputError, warn
from trussfe.keywords import SimulationKeywords
from trussfe.model import entries
from trussfe.model.frame import Source, as_model
from trussfe.reliability import tally
from trussfe.reliability.distributions import check_above_zero
from trussfe.reliability.outcome import Simulation
from trussfe.reliability.sampling import Sampler
from trussfe.reliability.settings import SimulationKeys, Variation, read_variation
from trussfe.reliability.trial import FailureModeJob, FrameJob
from trussfe.solver import analysis
from trussfe.solver.parallel import workers

_Sum = TypeVar("_Sum")


def _assumptions(trial: FrameJob, v: Variation) -> Iterator[str]:
    acting = (f"{factor:g} {case} ({v.loads[case].describe()})" for case, factor in v.combination.items())
    yield f"Acting together: {', '.join(acting)}."
    if absent := [case for case in trial.model.cases if case not in v.combination]:
        yield f'Left out: {", ".join(absent)}. Each needs a run of its own, with "combination" in [simulation].'
    for kind, factor in v.factors.items():
        if any(each.kind == kind for each in trial.factors):
            yield f"Factor on each {'piece' if kind in ('E', 'strength') else 'joint'}'s {kind}: {factor.describe()}."
    if trial.places:
        yield (
            f"E and strength correlate by {v.correlation:g}. Strength model {v.strength_model}, k_mod {v.k_mod:g}, "
            f"{'with' if v.buckling else 'without'} buckling."
        )
        yield "Failure is that of the first member. Joints, bearing and lateral buckling are left out."
    if trial.unrated:
        yield f"These members have no strength class, and never fail: {entries.listing(trial.unrated, 8)}."
    yield "The default distributions are assumed, and those of variable loads are for one year."


def _by_place(places: list[str], counts: np.ndarray) -> dict[str, int]:
    """The counts that are not zero, the largest first."""
    return {places[i]: int(counts[i]) for i in np.argsort(-counts, kind="stable") if counts[i]}


class _Run(NamedTuple):
    samples: int
    seed: int
    threads: int | None
    progress: Callable[[int, int], None] | None
    executor: workers.AnyExecutor | None
    chunk: int

    def later_blocks(self, task: Callable[..., list[_Sum]], block_size: int, *arguments: object) -> Iterator[_Sum]:
        """The sums of each block but the first, in order."""
        others = range(1, -(-self.samples // block_size))
        per_task = max(1, self.chunk // block_size)
        tasks = ((others[i : i + per_task], *arguments) for i in range(0, len(others), per_task))
        done = 1
        with closing(workers.in_order(task, tasks, self.threads, self.executor)) as parts:
            for part in parts:
                yield from part
                done += len(part)
                if self.progress:
                    self.progress(min(done * block_size, self.samples), self.samples)


def _by_sampling(trial: FrameJob, variation: Variation, run: _Run) -> Simulation:
    sampler = Sampler(trial, run.samples, run.seed)
    first = sampler.draw(0)
    bins = tally.bins_for(first)
    total = reduce(tally.Tally.plus, run.later_blocks(sampler, sampler.block_size, bins), tally.tally(first, bins))
    return Simulation(
        samples=run.samples,
        seed=run.seed,
        failures=int(total.failed.sum()) if trial.places else None,
        distributions=tally.distributions(total, bins, sampler.units),
        weakest={place: count / run.samples for place, count in _by_place(trial.places, total.weakest).items()},
        failed_at=_by_place(trial.places, total.failed),
        importance=tally.importance([str(each) for each in trial.inputs], total, run.samples),
        assumptions=tuple(_assumptions(trial, variation)),
    )


def _by_form(trial: FailureModeJob, variation: Variation, run: _Run) -> Simulation:
    from trussfe.reliability import first_order, search
    from trussfe.reliability.margins import LimitStates

    first_order.check(trial)
    points = search.design_points(LimitStates(trial))
    sampler = Sampler(trial, run.samples, run.seed)
    weighted = first_order.ImportanceSampler(sampler, points)
    total = reduce(first_order.WeightSums.plus, run.later_blocks(weighted, sampler.block_size), weighted.draw(0))
    found = first_order.outcome(trial, weighted, total, tuple(_assumptions(trial, variation)))
    for reason in found.warnings:
        warn(f"simulation: {reason}")
    return found


def simulate(
    source: Source,
    samples: int = 100_000,
    *,
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[int, int], None] | None = None,
    executor: workers.AnyExecutor | None = None,
    chunk: int = 65_536,
    **settings: Unpack[SimulationKeywords],
) -> Simulation:
    """Draw `samples` frames from a truss or model. `settings` are keys of `[simulation]`, and take scipy distributions.

    `method="form"` finds the design points, and draws the samples about them: it is for failures that are rare.
    The result depends on the `seed`, and not on `threads`, `executor` or `chunk`, the samples to a task.
    """
    model = as_model(source).copy()
    model.set_simulation(**settings)
    variation = read_variation(model)
    refuse_doubtful(source)
    refuse_or_warn(SimulationKeys.doubts(model.simulation, "simulation", math.inf))
    samples = entries.count(samples, "samples", 2, 10**12)
    for kind in ("E", "strength"):
        check_above_zero(variation.factors[kind], f"simulation, {kind}")
    analysis.superposed(model, analysis.checked_frame(model).frame, [variation.combination])
    trial = FailureModeJob(model, variation) if variation.method == "form" else FrameJob(model, variation)
    if not trial.inputs or not any(variation.combination.values()) or not model.loads:
        raise InputError("simulation: nothing varies, or nothing acts; give a load, and a cov above zero")
    seed = entries.count(seed, "seed", 0, 2**53)
    run = _Run(samples, seed, threads, progress, executor, entries.count(chunk, "chunk", 1, 10**9))
    return _by_form(trial, variation, run) if isinstance(trial, FailureModeJob) else _by_sampling(trial, variation, run)
