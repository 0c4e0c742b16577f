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
from trussfe.solver import analysis
from trussfe.solver.anchorages import Anchorage, linked
from trussfe.solver.diagnostics.shape_change import change_of_shape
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
    basis: DesignProblem, model: Model, solved: SolvedCombinations, anchorages: Sequence[Anchorage]
) -> _MemberChecks:
    """`model` is the structure as it stands in all these combinations."""
    items = Sections(basis, solved).worst()
    rows = {each.name: row for row, each in enumerate(solved.combinations)}
    critical = {rows[item.combination] for item in items if item.check.startswith(("buckling", "compression"))}
    if not critical:
        return _MemberChecks(items)
    factors = [each.factors for each in solved.combinations]
    by_bay = basis.settings.buckling_lengths == "bay"
    # The other combinations' point loads would only cut the members finer.
    of_critical = [factors[row] for row in sorted(critical)]
    with_springs = linked(model, anchorages)
    if by_bay and Stability(basis, with_springs, of_critical).bays_are_safe():
        return _MemberChecks(items)
    lengths, leading = Stability(basis, with_springs, factors).lengths()
    found = [item for item in Sections(basis, solved, lengths).worst() if item.check != "slenderness"]
    if any(item.check == "slenderness" for item in items):
        found += [item for item in Sections(basis, solved, leading).worst() if item.check == "slenderness"]
    worst = {item.member: item.values["l"] for item in found if item.check == "buckling in plane"}
    return _MemberChecks(found, np.array([worst.get(name, t.in_plane) for name, t in basis.timbers.items()]))


def _shape_items(study: DesignAnalysis) -> Iterator[CheckResult]:
    """Where the analysis no longer holds, nor does the verdict."""
    combinations, solution = study.ultimate
    anchorages = study.anchorages(ULTIMATE)
    whole = linked(study.arranged, anchorages)
    if anchorages:
        solution = analysis.solve_plan(Plan.of(whole, combinations), analysis.pack_frame(whole)).solution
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
        self.basis = DesignProblem(self.model)
        if self.model.loads:
            require_kinds(self.model)
        if not self.basis.timbers:
            raise InputError("members: there is nothing to check, as all are fictitious or skipped")
        refuse_two_readings(self.basis)
        self._on_timber = bearings(self.basis)
        self._bases: dict[int, tuple[Model, DesignProblem]] = {}
        self._lengths: Array | None = None
        self._plating: PlateLayout | None = (
            late("design.connections.plates.layout").PlateLayout(self.basis) if self.model.plates else None
        )
        self._replaced: list[str] = []
        self._thorough = False
        self._buckling: BucklingSearch | None = None
        self._has_springs = analysis.has_plate_springs(self.model)
        if self._has_springs:
            self._replaced = late("design.connections.plates.springs").take_over_joints(self._plating)
        self.study = self._study()
        if self._plating and self._has_springs:
            # The file's own joints serve only to find plates that give the frame a first stiffness.
            self._plating.choose(self.study.ultimate)
            self.study = self._study()
            self._plating.forget()
        self._choose_plates()
        if self.study.loadings.climbed:
            # A quick climb served to choose the plates. They must now hold in a thorough search.
            self._thorough = True
            self.study = self._study(earlier=self.study)
            self._choose_plates()
        self._members = self._check_members()
        if self._lengths is not None and self.study.searched and not self.study.nonlinear:
            # Buckling lengths now differ between combinations, which the first search did not know of.
            self._buckling = self._buckling_search()
            self._thorough = True
            listing = not search_limits.has_one_structure(self.study)
            self.study = self._study(listing)
            self._choose_plates(listing)
            self._members = self._check_members()

    def _buckling_search(self) -> BucklingSearch | None:
        study = self.study
        names = {item.combination for item in self._members if item.check == "buckling in plane"}
        governing = [each.factors for each in study.ultimate.combinations if each.name in names]
        with_springs = linked(study.arranged, study.anchorages(ULTIMATE))
        return BucklingSearch(self.basis, with_springs, governing) if governing else None

    def _study(self, listing: bool = False, earlier: DesignAnalysis | None = None) -> DesignAnalysis:
        """With the springs of the plates as they now are."""
        anchorages = late("design.connections.plates.springs").anchorages(self._plating) if self._has_springs else []
        return DesignAnalysis(self.model, self._measures, listing, anchorages, earlier, self._thorough)

    def _choose_plates(self, listing: bool = False) -> None:
        """New plates need a new study if they are springs, or if a search found the worst combinations for the old.

        Even if they never settle, the last study is that of the last plates.
        """
        for _ in range(_MOST_PLATE_ROUNDS if self._plating else 0):
            changed = self._plating and self._plating.choose(self.study.ultimate)
            if not (changed and (self.study.searched or self._has_springs)):
                return
            self.study = self._study(listing, None if self._has_springs else self.study)

    def _basis_of(self, standing: Model) -> DesignProblem:
        if standing.members == self.model.members and standing.supports == self.model.supports:
            return self.basis
        if id(standing) not in self._bases:
            self._bases[id(standing)] = standing, DesignProblem(standing)
        return self._bases[id(standing)][1]

    def _measures(self, study: DesignAnalysis, state: str, standing: Model, linear: Superposition) -> list[Measure]:
        is_accidental = state == ACCIDENTAL
        basis = in_situation(self._basis_of(standing), is_accidental)
        whole = in_situation(self.basis, is_accidental)
        if state == SERVICE:
            return serviceability.service_measures(study, basis, list(map(self._basis_of, study.loose)), linear)
        return [
            member_measure(basis, linear, self._lengths),
            supports.bearing_measure(basis, linear),
            *(supports.birdsmouth_measure(whole, on, linear) for on in self._on_timber if on.birdsmouth),
            bracing.bracing_measure(basis, linear),
            *connection.joint_measures(basis, linear),
            *([self._buckling.measure(whole)] if self._buckling else ()),
            *(self._plating.measures(linear, is_accidental) if self._plating else ()),
        ]

    def _check_members(self) -> list[CheckResult]:
        items = []
        ultimate = self.study.ultimate
        anchorages = self.study.anchorages(ULTIMATE)
        for standing, rows in self.study.structures(ultimate, BRACING_SHARE):
            for basis, own in situations(self._basis_of(standing), ultimate.combinations, rows):
                found = _member_checks(basis, standing, ultimate.rows(own), anchorages)
                items += found.items
                if found.lengths is not None:
                    self._lengths = found.lengths
        return items

    def _factors_of(self, names: Iterable[str]) -> dict[str, dict[str, float]]:
        study = self.study
        solved = {each.name: each.factors for each in (*study.reacting.combinations, *study.service.combinations)}
        return {name: solved[name] for name in names}

    def check(self) -> Check:
        basis = self.basis
        study = self.study
        on_timber = self._on_timber
        designs, fastened = connection.joint_designs(basis, study.ultimate)
        deflected, spread = serviceability.service_items(study, self._basis_of)
        items = [*_worst_of_each(self._members), *supports.bearing_items(basis, on_timber, study.ultimate)]
        items += [*_worst_of_each(deflected), *fastened, *_worst_of_each(_shape_items(study))]
        items += overloaded_joints(study.result)
        plates = self._plating.designs(study.ultimate) if self._plating else []
        of_plates = Remarks()
        if self._plating:
            of_plates = late("design.connections.plates.remarks").remarks(
                self._plating, plates, study.ultimate, self._replaced
            )
            items += self._plating.uncut()
        items += [item for plate in plates for item in plate.items if item.utilisation > 1 or item.check not in FITS]
        items.sort(key=_worst_first)
        if not items or not all(np.isfinite(item.utilisation) for item in items):
            raise InputError("loads: they stress nothing that can be checked; check their sizes and units")
        braces = bracing.bracing_forces(basis, study.ultimate)
        anchorages = supports.anchorages(self.model, study.reacting)
        lifted = [each for each in anchorages if each.uplift]
        cited = cited_by(items, designs, braces, lifted, [spread] if spread else [])
        annex_use.note_use(basis)
        floor = check_floor(basis, study.anchorages(SERVICE))
        lenient = [*less_safe(basis, self._source), *floor.less_safe, *of_plates.less_safe]
        doubts = [*likely_mistakes.doubts(basis, study), *search_limits.doubts(study), *of_plates.warnings]
        for doubt in doubts:
            warn(doubt)
        return Check(
            code=basis.code.name,
            model=self.model,
            items=tuple(sorted([*items, *floor.items], key=_worst_first)),
            joints=tuple(designs),
            bracing=tuple(braces),
            combinations=partial(_combinations, study.combiner, self._factors_of(cited)),  # type: ignore[arg-type]
            assumptions=(
                *assumptions.assumptions(basis, study, self._lengths is not None, on_timber, lenient),
                *search_limits.assumptions(study, self._lengths is not None),
                *floor.assumptions,
                *of_plates.assumptions,
            ),
            not_checked=(
                *of_plates.not_checked,
                *floor.not_checked,
                *omissions.not_checked(basis, study, on_timber, anchorages, spread),
            ),
            less_safe=tuple(lenient),
            warnings=tuple(dict.fromkeys([*heard(), *doubts, *floor.warnings])),
            uplift={each.node: each.uplift for each in lifted},
            spread=spread,
            annex=basis.settings.national.annex.label,
            recalled=basis.settings.national.recalled,
            plates=tuple(plates),
        )


def check(source: Source, **settings: Unpack[DesignKeywords]) -> Check:
    """Check a truss, or a frame that names strength classes and kinds of load. `settings` are keys of `[design]`."""
    if settings or not isinstance(source, Model | Truss):
        source = with_settings(source, settings)
    with with_doubts(source):
        return Checker(source).check()
