"""The search among many candidates for the first that passes.

The batch kernel takes the check's own formulas at a few sections in a few combinations. That can only understate the
utilisation, so a candidate that fails there is out for certain, and the others get the whole check in turn. A floor's
vibration is outside the kernel, but is far quicker than the whole check, and so is tried between the two.
"""

import math
import warnings
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from trussfe.actions.combining import Combiner
from trussfe.actions.families import ULTIMATE
from trussfe.design.checking import check
from trussfe.design.checks.floor.check import check_floor
from trussfe.design.checks.protocol import SampledState
from trussfe.design.problem import DesignProblem
from trussfe.design.restraints import Restraints
from trussfe.design.results import Check
from trussfe.design.sizing.sampling import sampled_states, samples
from trussfe.errors import ConvergenceError, TrussError
from trussfe.model.arithmetic import Value, maximum, where_positive
from trussfe.model.frame import Model, as_model
from trussfe.solver.analysis import has_plate_springs
from trussfe.solver.batch import runner
from trussfe.solver.batch.sweep import VariantBuilder, digest
from trussfe.solver.nonlinear.open_joints import possible_openings
from trussfe.trusses.truss import Truss

Array = np.ndarray
_FIRST_COMBINATIONS = 5
"""The screen starts with this many of the combinations that govern the source itself."""
_MISSES_ALLOWED = 3
"""Once more candidates than this have failed in combinations that the screen lacks, it is run again with them."""
_WITH_SPRINGS = 1.3
"""The most that the plates' springs are assumed to lower a utilisation by. The screen has the file's joints."""
SURELY_FAILS = 1 + 1e-6
"""A bound above this is more than round-off above 1."""


class PassingCandidate(NamedTuple):
    """A candidate that has passed the whole check."""

    candidate: int
    check: Check


class _ScreenJob(NamedTuple):
    """The batch job that gives a lower bound on a candidate's utilisation, and its volume in mm3."""

    build: VariantBuilder
    paths: Sequence[str]
    combinations: Sequence[str]
    restraints: Restraints

    @property
    def key(self) -> str:
        return digest(
            "screen", self.build.data, self.paths, self.combinations, [sorted(each) for each in self.restraints]
        )

    @property
    def outputs(self) -> Sequence[str]:
        return "utilisation", "volume"

    def __call__(self, values: Sequence[Value], traced: bool) -> tuple[Value, Value]:
        try:
            model = as_model(self.build(**dict(zip(self.paths, values, strict=True))))
            return self._bound(DesignProblem(model, self.restraints), traced)
        except TrussError:
            if traced:
                raise
            return math.inf, math.inf  # Such a truss cannot be built, or does not stand.

    def _bound(self, problem: DesignProblem, traced: bool) -> tuple[Value, Value]:
        settings = problem.settings
        if settings.buckling_lengths != "bay":  # Only the whole check finds these lengths, and 0 understates them.
            problem = problem.with_buckling_lengths(
                {name: 0.0 for name in problem.timbers if not problem.own(name).buckling_length}
            )
        # With gaps, what holds differs between combinations, and so do the spans.
        has_fixed_spans = not possible_openings(problem.model)

        def is_a_bound(state: SampledState) -> bool:
            is_of_all_load = state.is_final or settings.deflection_load == "all"
            return state.combination.state == ULTIMATE or (has_fixed_spans and is_of_all_load)

        states = sampled_states(problem, self.combinations, traced, with_creep=problem.creeps_evenly)
        bound: Value = 0.0
        for state, found in samples(problem, filter(is_a_bound, states)):
            worst = reduce(maximum, (sample.utilisation for sample in found), 0.0)
            bound = maximum(bound, where_positive(state.answer.doubt, 0.0, worst))
        return bound, sum(problem.volumes().values())


class ScreenedCandidates:
    """The candidates of a sizing, each with a lower bound on its utilisation.

    A candidate is `source` with values put in at the paths of `vary`, which are flat arrays of one length.
    """

    def __init__(self, source: Model | Truss, vary: Mapping[str, Array], threads: int | None) -> None:
        self._build = VariantBuilder(type(source), source.to_dict())
        self._vary = vary
        self.has_plates = bool(as_model(source).plates)
        self.margin = _WITH_SPRINGS if has_plate_springs(as_model(source)) else 1.0
        if self.has_plates:
            with warnings.catch_warnings(action="ignore"), suppress(ConvergenceError):
                check(source)  # This refuses a faulty table, which would otherwise fail every candidate.
            source = type(source).from_dict({key: own for key, own in source.to_dict().items() if key != "plates"})
        self._timber_only = VariantBuilder(type(source), source.to_dict())
        self._threads = threads
        model = as_model(source)
        combiner = Combiner(model)
        try:
            leading = [item.combination for item in check(source).items]
        except ConvergenceError:
            leading = [combiner.name(choice) for choice in combiner.listed(ULTIMATE)[-1:]]
        problem = DesignProblem(model)
        # Whether a junction yields depends on the sizes, so the screen takes only those that give way altogether.
        self._restraints = problem.restraints._replace(unbraced=frozenset(), yielding=frozenset())
        self._combinations = list(filter(combiner.resolve, dict.fromkeys(leading)))[:_FIRST_COMBINATIONS]
        self._has_floor = problem.settings.floor is not None
        self._floors_tried: set[int] = set()
        self._single_bounds: dict[int, float] = {}
        """The bounds that were found for one candidate at a time."""
        self._missed: list[str] = []
        self._has_let_one_through = False
        self._screen()

    @cached_property
    def stock_steps(self) -> Array:
        """The index in the stock of each size, by candidate. The widths of a frame's sections count as one size."""
        ranks = np.array([np.unique(values, return_inverse=True)[1] for values in self._vary.values()])
        return np.unique(ranks, axis=0).T

    def _job(self, combinations: Iterable[str]) -> _ScreenJob:
        return _ScreenJob(self._timber_only, list(self._vary), sorted(set(combinations)), self._restraints)

    def _screen(self) -> None:
        job = self._job(self._combinations)
        inputs = list(self._vary.values())
        self.bound, self.volume = runner.run(job, inputs, inputs[0].shape, threads=self._threads)
        self.bound /= self.margin
        for index, utilisation in self._single_bounds.items():
            self.bound[index] = max(self.bound[index], utilisation)

    def floor_fails(self, index: int) -> bool:
        """Whether a candidate's floor fails in vibration. The floor's utilisation joins the candidate's bound."""
        if not self._has_floor:
            return False
        utilisation = check_floor(DesignProblem(as_model(self._timber_only(**self._values(index))))).severity
        self._floors_tried.add(index)
        self._raise_bound(index, utilisation / self.margin)
        return utilisation > self.margin

    def _fails_by_itself(self, index: int) -> bool:
        """Screen one candidate on the single solver, which also takes combinations whose slips the kernel doubts."""
        job = self._job([*self._combinations, *self._missed])
        with warnings.catch_warnings(action="ignore"):
            bound, _ = job(list(self._values(index).values()), traced=False)
        self._raise_bound(index, bound / self.margin)
        return bool(self.bound[index] > SURELY_FAILS)

    def _raise_bound(self, index: int, bound: float) -> None:
        self._single_bounds[index] = max(self._single_bounds.get(index, 0.0), bound)
        self.bound[index] = max(self.bound[index], bound)

    def _values(self, index: int) -> dict[str, float]:
        return {path: float(values[index]) for path, values in self._vary.items()}

    def candidate(self, index: int) -> Model | Truss:
        return self._build(**self._values(index))

    def _check_nearest_floors(self, candidates: Sequence[int]) -> None:
        """Check floors until the least bound has its floor's utilisation in it. This serves where none passes."""
        least = math.inf
        for index in sorted(candidates, key=self.bound.__getitem__):
            if self.bound[index] >= least:
                return
            if index not in self._floors_tried:
                with suppress(TrussError):
                    self.floor_fails(index)
            least = min(least, self.bound[index])

    def first_passing(self, order: Sequence[int]) -> PassingCandidate | None:
        """Find the first candidate in `order` that passes the whole check."""
        for index in order:
            if not self.bound[index] <= SURELY_FAILS:
                continue
            try:
                if self.floor_fails(index) or (self._has_let_one_through and self._fails_by_itself(index)):
                    continue
                found = check(self.candidate(index))
            except TrussError:
                continue
            if found.passed:
                return PassingCandidate(index, found)
            self._has_let_one_through = True
            if found.governing.combination not in self._combinations:
                self._missed.append(found.governing.combination)
            if len(self._missed) > _MISSES_ALLOWED:
                self._combinations.extend(set(self._missed))
                self._missed = []
                self._screen()
        if self._has_floor:
            self._check_nearest_floors(order)
        return None
