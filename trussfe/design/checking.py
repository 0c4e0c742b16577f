"""The whole design check of a frame or truss."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, Unpack, overload

import numpy as np

from trussfe._lazy import late
from trussfe.actions.combining import Combiner, require_kinds
from trussfe.actions.families import ACCIDENTAL, SERVICE, ULTIMATE
from trussfe.design.accidental import in_situation, situations
from trussfe.design.analysis import DesignAnalysis, SolvedCombinations
from trussfe.design.checks import bracing, serviceability
from trussfe.design.checks.buckling_lengths import Stability
from trussfe.design.checks.buckling_search import BucklingSearch
from trussfe.design.checks.floor.check import check_floor
from trussfe.design.checks.members import Sections, member_measure
from trussfe.design.checks.supports import check as supports
from trussfe.design.checks.supports.bearings import bearings
from trussfe.design.connections.fasteners import connection
from trussfe.design.connections.joint_laws import overloaded_joints
from trussfe.design.connections.plates import FITS, Remarks
from trussfe.design.implausible_values import refuse_doubtful, with_doubts
from trussfe.design.problem import DesignProblem
from trussfe.design.remarks import annex_use, assumptions, likely_mistakes, omissions, search_limits
from trussfe.design.remarks.load_kinds import refuse_two_readings
from trussfe.design.remarks.unconservative_settings import less_safe
from trussfe.design.results import Check, CheckResult, cited_by
from trussfe.errors import InputError, heard, warn
from trussfe.keywords import DesignKeywords
from trussfe.model import checks, entries
from trussfe.model.frame import Model, Source, as_model
from trussfe.solver.analysis import has_plate_springs, solve_plan
from trussfe.solver.anchorages import Anchorage, linked
from trussfe.solver.diagnostics.shape_change import change_of_shape
from trussfe.solver.linear.arrays import pack_frame
from trussfe.solver.linear.superposition import Superposition
from trussfe.solver.nonlinear.open_joints import BRACING_SHARE
from trussfe.solver.plan import Plan
from trussfe.solver.search.measures import Measure
from trussfe.trusses.truss import Truss

if TYPE_CHECKING:
    from trussfe.design.connections.plates.layout import PlateLayout

Array = np.ndarray
_MOST_PLATE_ROUNDS = 8


class _MemberChecks(NamedTuple):
    items: list[CheckResult]
    lengths: Array | None = None
    """Each checked member's buckling length from the analysis where it is worst, unless the bays' lengths serve."""


@overload
def with_settings(source: Truss, settings: Mapping[str, object]) -> Truss: ...


@overload
def with_settings(source: Source, settings: Mapping[str, object]) -> Model | Truss: ...


def with_settings(source: Source, settings: Mapping[str, object]) -> Model | Truss:
    """A model or a truss with some keys of its `[design]` table changed, and with no value that is in doubt."""
    own = source if isinstance(source, Model | Truss) else as_model(source)
    refuse_doubtful(own)
    if not settings:
        return own
    data = own.to_dict()
    changed = type(own).from_dict(data | {"design": entries.overlaid(data.get("design", {}), settings)})
    refuse_doubtful(changed)
    return changed


def _member_checks(
    problem: DesignProblem, model: Model, solved: SolvedCombinations, anchorages: Sequence[Anchorage]
) -> _MemberChecks:
    """`model` is the structure as it stands in all these combinations."""
    items = Sections(problem, solved).worst()
    rows = {each.name: row for row, each in enumerate(solved.combinations)}
    critical = {rows[item.combination] for item in items if item.check.startswith(("buckling", "compression"))}
    if not critical:
        return _MemberChecks(items)
    factors = [each.factors for each in solved.combinations]
    by_bay = problem.settings.buckling_lengths == "bay"
    # The other combinations' point loads would only cut the members finer.
    of_critical = [factors[row] for row in sorted(critical)]
    with_springs = linked(model, anchorages)
    if by_bay and Stability(problem, with_springs, of_critical).bays_are_safe():
        return _MemberChecks(items)
    lengths, leading = Stability(problem, with_springs, factors).lengths()
    found = [item for item in Sections(problem, solved, lengths).worst() if item.check != "slenderness"]
    if any(item.check == "slenderness" for item in items):
        found += [item for item in Sections(problem, solved, leading).worst() if item.check == "slenderness"]
    worst = {item.member: item.values["l"] for item in found if item.check == "buckling in plane"}
    return _MemberChecks(found, np.array([worst.get(name, t.in_plane) for name, t in problem.timbers.items()]))


def _shape_items(analysis: DesignAnalysis) -> Iterator[CheckResult]:
    """Where the analysis no longer holds, nor does the verdict."""
    combinations, solution = analysis.ultimate
    anchorages = analysis.anchorages(ULTIMATE)
    whole = linked(analysis.arranged, anchorages)
    if anchorages:
        solution = solve_plan(Plan.of(whole, combinations), pack_frame(whole)).solution
    held_by = {each.link: each.ends[0].member for each in anchorages}
    for combination, change in zip(combinations, change_of_shape(solution, whole), strict=True):
        if change and change.ratio > 1:
            yield CheckResult(
                "change of shape",
                held_by.get(change.member, change.member),
                0.0,
                combination.name,
                "5.1",
                change.ratio,
                change.expression,
                change.values,
            )


def _worst_first(item: CheckResult) -> tuple[float, bool]:
    """Of items that differ only by round-off, one that fails comes first."""
    return -round(item.utilisation, 10), item.utilisation <= 1


def _worst_of_each(items: Iterable[CheckResult]) -> list[CheckResult]:
    """Of each check of each member. Of equals, the first stays."""
    worst: dict[tuple[str, str], CheckResult] = {}
    for item in items:
        key = item.check, item.member
        if key not in worst or not item.utilisation <= worst[key].utilisation + 1e-10:
            worst[key] = item
    return list(worst.values())


def _combinations(combiner: Combiner, cited: dict[str, dict[str, float]]) -> dict[str, dict[str, float]]:
    """The listed ones and the user's own, and then any other that is cited. There can be thousands."""
    plain = (choice for state in (ULTIMATE, ACCIDENTAL, SERVICE) for choice in combiner.plain(state))
    return {combiner.name(choice): choice.family.factors(choice.acting) for choice in plain} | cited


class Checker:
    """Studies a model, and checks it."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self.model = as_model(source).copy()
        if doubt := checks.not_in_millimetres(self.model):
            raise InputError(f'{doubt}, and checks need N and mm; give lengths in mm, or with their unit, as "6 m"')
        self.problem = DesignProblem(self.model)
        if self.model.loads:
            require_kinds(self.model)
        if not self.problem.timbers:
            raise InputError("members: there is nothing to check, as all are fictitious or skipped")
        refuse_two_readings(self.problem)
        self._on_timber = bearings(self.problem)
        self._bases: dict[int, tuple[Model, DesignProblem]] = {}
        self._lengths: Array | None = None
        self._layout: PlateLayout | None = (
            late("design.connections.plates.layout").PlateLayout(self.problem) if self.model.plates else None
        )
        self._replaced: list[str] = []
        self._thorough = False
        self._buckling: BucklingSearch | None = None
        self._has_springs = has_plate_springs(self.model)
        if self._has_springs:
            self._replaced = late("design.connections.plates.springs").take_over_joints(self._layout)
        self.analysis = self._study()
        if self._layout and self._has_springs:
            # The file's own joints serve only to find plates that give the frame a first stiffness.
            self._layout.choose(self.analysis.ultimate)
            self.analysis = self._study()
            self._layout.forget()
        self._choose_plates()
        if self.analysis.loadings.climbed:
            # A quick climb served to choose the plates. They must now hold in a thorough search.
            self._thorough = True
            self.analysis = self._study(earlier=self.analysis)
            self._choose_plates()
        self._members = self._check_members()
        if self._lengths is not None and self.analysis.searched and not self.analysis.nonlinear:
            # Buckling lengths now differ between combinations, which the first search did not know of.
            self._buckling = self._buckling_search()
            self._thorough = True
            listing = not search_limits.has_one_structure(self.analysis)
            self.analysis = self._study(listing)
            self._choose_plates(listing)
            self._members = self._check_members()

    def _buckling_search(self) -> BucklingSearch | None:
        analysis = self.analysis
        names = {item.combination for item in self._members if item.check == "buckling in plane"}
        governing = [each.factors for each in analysis.ultimate.combinations if each.name in names]
        with_springs = linked(analysis.arranged, analysis.anchorages(ULTIMATE))
        return BucklingSearch(self.problem, with_springs, governing) if governing else None

    def _study(self, listing: bool = False, earlier: DesignAnalysis | None = None) -> DesignAnalysis:
        """With the springs of the plates as they now are."""
        anchorages = late("design.connections.plates.springs").anchorages(self._layout) if self._has_springs else []
        return DesignAnalysis(self.model, self._measures, listing, anchorages, earlier, self._thorough)

    def _choose_plates(self, listing: bool = False) -> None:
        """New plates need a new study if they are springs, or if a search found the worst combinations for the old.

        Even if they never settle, the last study is that of the last plates.
        """
        for _ in range(_MOST_PLATE_ROUNDS if self._layout else 0):
            changed = self._layout and self._layout.choose(self.analysis.ultimate)
            if not (changed and (self.analysis.searched or self._has_springs)):
                return
            self.analysis = self._study(listing, None if self._has_springs else self.analysis)

    def _problem_of(self, standing: Model) -> DesignProblem:
        if standing.members == self.model.members and standing.supports == self.model.supports:
            return self.problem
        if id(standing) not in self._bases:
            self._bases[id(standing)] = standing, DesignProblem(standing)
        return self._bases[id(standing)][1]

    def _measures(self, analysis: DesignAnalysis, state: str, standing: Model, linear: Superposition) -> list[Measure]:
        is_accidental = state == ACCIDENTAL
        problem = in_situation(self._problem_of(standing), is_accidental)
        whole = in_situation(self.problem, is_accidental)
        if state == SERVICE:
            return serviceability.service_measures(
                analysis, problem, list(map(self._problem_of, analysis.loose)), linear
            )
        return [
            member_measure(problem, linear, self._lengths),
            supports.bearing_measure(problem, linear),
            *(supports.birdsmouth_measure(whole, on, linear) for on in self._on_timber if on.birdsmouth),
            bracing.bracing_measure(problem, linear),
            *connection.joint_measures(problem, linear),
            *([self._buckling.measure(whole)] if self._buckling else ()),
            *(self._layout.measures(linear, is_accidental) if self._layout else ()),
        ]

    def _check_members(self) -> list[CheckResult]:
        items = []
        ultimate = self.analysis.ultimate
        anchorages = self.analysis.anchorages(ULTIMATE)
        for standing, rows in self.analysis.structures(ultimate, BRACING_SHARE):
            for problem, own in situations(self._problem_of(standing), ultimate.combinations, rows):
                found = _member_checks(problem, standing, ultimate.rows(own), anchorages)
                items += found.items
                if found.lengths is not None:
                    self._lengths = found.lengths
        return items

    def _factors_of(self, names: Iterable[str]) -> dict[str, dict[str, float]]:
        analysis = self.analysis
        solved = {each.name: each.factors for each in (*analysis.reacting.combinations, *analysis.service.combinations)}
        return {name: solved[name] for name in names}

    def check(self) -> Check:
        problem = self.problem
        analysis = self.analysis
        on_timber = self._on_timber
        designs, fastened = connection.joint_designs(problem, analysis.ultimate)
        deflected, spread = serviceability.service_items(analysis, self._problem_of)
        items = [*_worst_of_each(self._members), *supports.bearing_items(problem, on_timber, analysis.ultimate)]
        items += [*_worst_of_each(deflected), *fastened, *_worst_of_each(_shape_items(analysis))]
        items += overloaded_joints(analysis.result)
        plates = self._layout.designs(analysis.ultimate) if self._layout else []
        of_plates = Remarks()
        if self._layout:
            of_plates = late("design.connections.plates.remarks").remarks(
                self._layout, plates, analysis.ultimate, self._replaced
            )
            items += self._layout.uncut()
        items += [item for plate in plates for item in plate.items if item.utilisation > 1 or item.check not in FITS]
        items.sort(key=_worst_first)
        if not items or not all(np.isfinite(item.utilisation) for item in items):
            raise InputError("loads: they stress nothing that can be checked; check their sizes and units")
        braces = bracing.bracing_forces(problem, analysis.ultimate)
        anchorages = supports.anchorages(self.model, analysis.reacting)
        lifted = [each for each in anchorages if each.uplift]
        cited = cited_by(items, designs, braces, lifted, [spread] if spread else [])
        annex_use.note_use(problem)
        floor = check_floor(problem, analysis.anchorages(SERVICE))
        lenient = [*less_safe(problem, self._source), *floor.less_safe, *of_plates.less_safe]
        doubts = [*likely_mistakes.doubts(problem, analysis), *search_limits.doubts(analysis), *of_plates.warnings]
        for doubt in doubts:
            warn(doubt)
        return Check(
            code=problem.code.name,
            model=self.model,
            items=tuple(sorted([*items, *floor.items], key=_worst_first)),
            joints=tuple(designs),
            bracing=tuple(braces),
            combinations=partial(_combinations, analysis.combiner, self._factors_of(cited)),  # type: ignore[arg-type]
            assumptions=(
                *assumptions.assumptions(problem, analysis, self._lengths is not None, on_timber, lenient),
                *search_limits.assumptions(analysis, self._lengths is not None),
                *floor.assumptions,
                *of_plates.assumptions,
            ),
            not_checked=(
                *of_plates.not_checked,
                *floor.not_checked,
                *omissions.not_checked(problem, analysis, on_timber, anchorages, spread),
            ),
            less_safe=tuple(lenient),
            warnings=tuple(dict.fromkeys([*heard(), *doubts, *floor.warnings])),
            uplift={each.node: each.uplift for each in lifted},
            spread=spread,
            annex=problem.settings.national.annex.label,
            recalled=problem.settings.national.recalled,
            plates=tuple(plates),
        )


def check(source: Source, **settings: Unpack[DesignKeywords]) -> Check:
    """Check a truss, or a frame that names strength classes and kinds of load. `settings` are keys of `[design]`."""
    if settings or not isinstance(source, Model | Truss):
        source = with_settings(source, settings)
    with with_doubts(source):
        return Checker(source).check()
