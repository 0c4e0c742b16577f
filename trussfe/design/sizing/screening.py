"""Searching many candidates for the first that passes.

The batch kernel takes the check's own formulas at a few sections in a few combinations. That can only understate the
utilisation, so a candidate that fails there is out for certain, and the others get the whole check in turn. A floor's
vibration is outside the kernel, but is far quicker than the whole check, and so is tried between the two.
"""

import math
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import reduce
from typing import NamedTuple

import numpy as np

from trussfe.actions.combining import Combination, Combiner
from trussfe.actions.families import SERVICE, ULTIMATE
from trussfe.design.accidental import in_situation
from trussfe.design.checking import check
from trussfe.design.checks.deflections import Deflection, deflections
from trussfe.design.checks.floor.check import check_floor
from trussfe.design.checks.supports import formulas
from trussfe.design.checks.supports.bearings import Bearing, bearings
from trussfe.design.codes.protocol import Formula, SectionForces
from trussfe.design.problem import DesignProblem
from trussfe.design.restraints import Restraints
from trussfe.design.results import Check
from trussfe.errors import ConvergenceError, TrussError
from trussfe.model.arithmetic import Value, clip, maximum, where_positive
from trussfe.model.frame import Model, as_model
from trussfe.solver.analysis import has_plate_springs
from trussfe.solver.batch import runner
from trussfe.solver.batch.frames import Answer, doubtful_answers, polynomial_at
from trussfe.solver.batch.sweep import VariantBuilder, digest
from trussfe.solver.nonlinear.open_joints import possible_openings
from trussfe.solver.plan import Plan
from trussfe.trusses.truss import Truss

Array = np.ndarray
_FIRST_COMBINATIONS = 5
"""The screen starts with this many of the combinations that govern the source itself."""
_MISSES_ALLOWED = 3
"""Once more candidates than this have failed in combinations that the screen lacks, it is run again with them."""
_WITH_SPRINGS = 1.3
"""The screen has the file's joints. The plates' springs are assumed not to lower a utilisation by more than this."""
SURELY_FAILS = 1 + 1e-6
"""A bound above this is more than round-off above 1."""


class Passing(NamedTuple):
    candidate: int
    check: Check


def _crest(moment: Sequence[Value]) -> Value:
    """Where the parabola M = m0 + m1 t + m2 t² turns, kept within its piece: t is from 0 to 1."""
    divisor = where_positive(abs(moment[2]), moment[2], 1.0)
    return clip(-0.5 * moment[1] / divisor, 0.0, 1.0)


def section_forces(problem: DesignProblem, member: str, answer: Answer) -> Iterator[SectionForces]:
    """At both ends of each piece of a member, and at the crest of its moment."""
    (start_x, _), _ = problem.model.ends(member)
    cos, _ = problem.direction(member)
    pieces = zip(answer.pieces(member, "N"), answer.pieces(member, "V"), answer.pieces(member, "M"), strict=True)
    for (start, stop, normal), (_, _, shear), (_, _, moment) in pieces:
        for t in (0.0, _crest(moment), 1.0):
            x = start_x + cos * (start + (stop - start) * t)
            yield SectionForces(
                N=polynomial_at(normal, t),
                V=polynomial_at(shear, t),
                M=polynomial_at(moment, t),
                at_support=formulas.near_support(problem, x, cos, problem.timbers[member].h),
            )


def at_bearing(problem: DesignProblem, bearing: Bearing, k_mod: float, answer: Answer) -> Iterator[Formula]:
    yield formulas.bearing(problem, bearing, k_mod, answer.reaction(bearing.node))
    if bearing.birdsmouth is not None:
        at_notch = SectionForces(*(answer.at(bearing.member, field, bearing.at) for field in "NVM"))
        yield from formulas.notched(problem, bearing, k_mod, at_notch)


def deflection_shares(deflection: Deflection) -> Iterator[Value]:
    """Over the length that it is limited by, at the ends and the middle of its piece."""
    for t in (0.0, 0.5, 1.0):
        w = polynomial_at(deflection.piece.coefficients, t)
        yield (w if deflection.downwards_only else abs(w)) / deflection.length


def with_creep(problem: DesignProblem, combiner: Combiner, service: Combination) -> Combination:
    """The final state, with creep as a larger load."""
    return service._replace(name=f"{service.name}, final", factors=problem.final(service.factors, combiner.arrangement))


def _strengths(
    problem: DesignProblem, on_timber: list[Bearing], combination: Combination, answer: Answer
) -> Iterator[Value]:
    """The utilisations of the members and the bearings."""
    problem = in_situation(problem, combination.is_accidental)
    k_mod = problem.code.k_mod(combination.duration)
    for name, timber in problem.timbers.items():
        if problem.settings.buckling_lengths != "bay" and not problem.own(name).buckling_length:
            timber = timber._replace(in_plane=0.0)  # Only the whole check finds this length, and 0 understates it.
        resistance = problem.code.resistance(timber, k_mod)
        for forces in section_forces(problem, name, answer):
            for formula in problem.code.member_formulas(resistance, forces):
                yield formula.utilisation
    for bearing in on_timber:
        yield from (formula.utilisation for formula in at_bearing(problem, bearing, k_mod, answer))


def _deflections(problem: DesignProblem, limit: float, answer: Answer) -> Iterator[Value]:
    """The utilisations where length / `limit` is allowed."""
    for each in deflections(problem, answer.pieces):
        yield from (share * limit for share in deflection_shares(each))


class _Job(NamedTuple):
    """Gives a lower bound on a candidate's utilisation, and its volume in mm3."""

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
        model = problem.model
        combiner = Combiner(model)
        chosen = list(filter(None, map(combiner.resolve, self.combinations)))
        ultimate = [each for each in chosen if each.state == ULTIMATE]
        service = [each for each in chosen if each.state == SERVICE]
        limits = {each.name: settings.deflection_instantaneous for each in service if settings.deflection_load == "all"}
        if problem.creeps_evenly:
            for each in service:
                final = with_creep(problem, combiner, each)
                chosen.append(final)
                limits[final.name] = settings.deflection_final
        found = doubtful_answers(Plan.of(combiner.arrangement.model, chosen), traced) if chosen else {}
        on_timber = bearings(problem)
        ratios = {each.name: _strengths(problem, on_timber, each, found[each.name]) for each in ultimate}
        # With gaps, what holds differs between combinations, and so do the spans.
        if not possible_openings(model):
            ratios |= {name: _deflections(problem, limit, found[name]) for name, limit in limits.items()}
        bounds = (where_positive(found[name].doubt, 0.0, reduce(maximum, own, 0.0)) for name, own in ratios.items())
        return reduce(maximum, bounds, 0.0), sum(problem.volumes().values())


class Search:
    """Candidates are `source` with values put in at the paths of `vary`, which are flat arrays of one length."""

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
        try:
            leading = [item.combination for item in check(source).items]
        except ConvergenceError:
            combiner = Combiner(as_model(source))
            leading = [combiner.name(choice) for choice in combiner.listed(ULTIMATE)[-1:]]
        # Whether a junction yields depends on the sizes, so the screen takes only those that give way altogether.
        self._restraints = DesignProblem(as_model(source)).restraints._replace(
            unbraced=frozenset(), yielding=frozenset()
        )
        resolve = Combiner(as_model(source)).resolve
        self._combinations = list(filter(resolve, dict.fromkeys(leading)))[:_FIRST_COMBINATIONS]
        self._has_floor = DesignProblem(as_model(source)).settings.floor is not None
        self._floors_tried: set[int] = set()
        self._of_singles: dict[int, float] = {}
        """The bounds that were found for one candidate at a time."""
        self._missed: list[str] = []
        self._has_let_one_through = False
        self._screen()

    def _job(self, combinations: Iterable[str]) -> _Job:
        return _Job(self._timber_only, list(self._vary), sorted(set(combinations)), self._restraints)

    def _screen(self) -> None:
        job = self._job(self._combinations)
        inputs = list(self._vary.values())
        self.bound, self.volume = runner.run(job, inputs, inputs[0].shape, threads=self._threads)
        self.bound /= self.margin
        for index, utilisation in self._of_singles.items():
            self.bound[index] = max(self.bound[index], utilisation)

    def floor_fails(self, index: int) -> bool:
        """The floor's utilisation joins the candidate's bound."""
        if not self._has_floor:
            return False
        utilisation = check_floor(DesignProblem(as_model(self._timber_only(**self._values(index))))).severity
        self._floors_tried.add(index)
        self._note(index, utilisation / self.margin)
        return utilisation > self.margin

    def _fails_by_itself(self, index: int) -> bool:
        """The screen on the single solver, which also takes a combination whose slips the kernel has doubts of."""
        job = self._job([*self._combinations, *self._missed])
        with warnings.catch_warnings(action="ignore"):
            bound, _ = job(list(self._values(index).values()), traced=False)
        self._note(index, bound / self.margin)
        return bool(self.bound[index] > SURELY_FAILS)

    def _note(self, index: int, bound: float) -> None:
        self._of_singles[index] = max(self._of_singles.get(index, 0.0), bound)
        self.bound[index] = max(self.bound[index], bound)

    def _values(self, index: int) -> dict[str, float]:
        return {path: float(values[index]) for path, values in self._vary.items()}

    def candidate(self, index: int) -> Model | Truss:
        return self._build(**self._values(index))

    def _settle_the_nearest(self, candidates: Sequence[int]) -> None:
        """Where none passes, the least bound must be one that has its floor's utilisation in it."""
        least = math.inf
        for index in sorted(candidates, key=self.bound.__getitem__):
            if self.bound[index] >= least:
                return
            if index not in self._floors_tried:
                with suppress(TrussError):
                    self.floor_fails(index)
            least = min(least, self.bound[index])

    def first_passing(self, order: Sequence[int]) -> Passing | None:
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
                return Passing(index, found)
            self._has_let_one_through = True
            if found.governing.combination not in self._combinations:
                self._missed.append(found.governing.combination)
            if len(self._missed) > _MISSES_ALLOWED:
                self._combinations.extend(set(self._missed))
                self._missed = []
                self._screen()
        if self._has_floor:
            self._settle_the_nearest(order)
        return None
