"""Instantaneous and final deflection, and the spread of the supports."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial, reduce
from itertools import combinations
from typing import NamedTuple

import numpy as np

from trussfe.actions.annex_keys import VARIABLE_KINDS
from trussfe.actions.combining import Combiner
from trussfe.actions.families import SERVICE
from trussfe.actions.patterns import Arrangement
from trussfe.compiler.extremes import extremes
from trussfe.design.analysis import DesignAnalysis
from trussfe.design.checks import deflections
from trussfe.design.checks.deflections import Deflection
from trussfe.design.checks.protocol import Findings, LimitCheck, SampledState, SampledUtilisation, worst_of_each
from trussfe.design.kinds import CheckedPart, CheckKind
from trussfe.design.problem import DesignProblem
from trussfe.design.results import CheckResult, Spread
from trussfe.model.arithmetic import maximum
from trussfe.model.frame import Model
from trussfe.solver.batch.frames import Segment, polynomial_at
from trussfe.solver.element.piecewise import Piecewise
from trussfe.solver.element.span import FIELDS
from trussfe.solver.linear.arrays import Frame
from trussfe.solver.linear.superposition import Factors, Superposition
from trussfe.solver.results.solution import Solution
from trussfe.solver.search.measures import Amplify, Measure, ResponseTerm
from trussfe.solver.search.variants import SearchedStructure

Array = np.ndarray
INSTANTANEOUS = CheckKind("instantaneous deflection", CheckedPart.DEFLECTION, in_service=True, brief="instantaneous")
FINAL = CheckKind("final deflection", CheckedPart.DEFLECTION, in_service=True, brief="final")
SPREAD = CheckKind("spread", CheckedPart.FRAME, in_service=True)


class Displacements(NamedTuple):
    """The frame's displacements, with the combination as the last axis."""

    members: Array
    """The members' polynomials, by piece, field and power."""
    across: Array
    """The nodes' displacements along x."""

    @classmethod
    def of(cls, solution: Solution) -> "Displacements":
        members = np.tensordot(solution.pieces.coefficients, solution.weights, (1, 1))
        return cls(members, (solution.weights @ solution.at_nodes[:, :, 0, 0]).T)


def _quasi_permanent_factors(problem: DesignProblem, arrangement: Arrangement, factors: Factors) -> dict[str, float]:
    """The factors of the load that stays long enough to creep."""
    return {
        **factors,
        **{case: more / problem.code.k_def for case, more in problem.creep(factors, arrangement).items()},
    }


def _without_variable_load(combiner: Combiner, factors: Factors) -> dict[str, float]:
    kinds = {case: combiner.kinds[combiner.arrangement.parent(case)].kind for case in factors}
    return {case: 0.0 if kinds[case] in VARIABLE_KINDS else factor for case, factor in factors.items()}


def _final(problem: DesignProblem, analysis: DesignAnalysis, instant: Displacements) -> Displacements:
    arrangement = analysis.loaded.combiner.arrangement
    service = analysis.service.combinations
    k_def = problem.code.k_def
    if k_def == 0:
        return instant
    if problem.creeps_evenly:
        larger = [each._replace(factors=problem.final(each.factors, arrangement)) for each in service]
        return Displacements.of(analysis.solve(larger))
    # The final deflection is the instantaneous one plus the creep under the load that stays.
    quasi_permanent = [
        each._replace(
            name=f"{each.name}, in the long term", factors=_quasi_permanent_factors(problem, arrangement, each.factors)
        )
        for each in service
    ]
    before = Displacements.of(analysis.solve(quasi_permanent))
    after = Displacements.of(analysis.solve([each._replace(k_def=k_def) for each in quasi_permanent]))
    return Displacements(*(now + late - early for now, late, early in zip(instant, after, before, strict=True)))


def _of_variable_load(analysis: DesignAnalysis, instant: Displacements) -> Displacements:
    """Return what the variable loads add to the deflection under the others."""
    without = []
    for each in analysis.service.combinations:
        factors = _without_variable_load(analysis.loaded.combiner, each.factors)
        without.append(each._replace(name=f"{each.name}, without variable load", factors=factors))
    before = Displacements.of(analysis.solve(without))
    return Displacements(*(now - early for now, early in zip(instant, before, strict=True)))


def _reader(frame: Frame, pieces: Piecewise, shapes: Array) -> deflections.Pieces:
    def read(member: str, field: str) -> list[Segment]:
        m = frame.member_index[member]
        own = range(pieces.first[m], pieces.first[m + 1])
        return [Segment(pieces.bounds[p, 0], pieces.bounds[p, 1], list(shapes[p, FIELDS.index(field)])) for p in own]

    return read


def _wind_leads(problem: DesignProblem, arrangement: Arrangement, factors: Mapping[str, float]) -> bool:
    kinds = problem.model.case_kinds
    in_full = {kinds[arrangement.parent(case)].kind for case, factor in factors.items() if factor >= 1}
    return in_full.intersection(VARIABLE_KINDS) == {"wind"}


def _instantaneous_limit(problem: DesignProblem, arrangement: Arrangement, factors: Mapping[str, float]) -> float:
    of_wind = problem.settings.deflection_wind
    return (
        of_wind if of_wind and _wind_leads(problem, arrangement, factors) else problem.settings.deflection_instantaneous
    )


def _items(
    problem: DesignProblem, limited: Sequence[Deflection], names: Sequence[str], at_once: Sequence[float]
) -> Iterator[CheckResult]:
    """Yield the worst instantaneous and final result of each limited deflection.

    The polynomials' coefficients have a value for each of `names` at once, and then for each finally.

    `at_once` has the instantaneous limit of each.
    """
    if not limited:
        return
    settings = problem.settings
    limits = np.array(at_once), np.full(len(names), settings.deflection_final)
    clause = problem.code.deflection_clause
    polynomials = np.array([each.piece.coefficients for each in limited]).transpose(0, 2, 1)[:, None].copy()
    places = np.array([(each.piece.start, each.piece.stop) for each in limited])
    peaks = extremes(np.arange(len(limited) + 1), places, polynomials, np.ones((1, 1)))[0]
    for each, found in zip(limited, peaks.reshape(len(limited), 2, len(names), 2, 2), strict=True):
        for stage, by_row, own in zip((INSTANTANEOUS, FINAL), limits, found, strict=True):
            sizes = own[:, :, 0] * (1, 0 if each.downwards_only else -1)
            row, side = divmod(int((sizes * (by_row / by_row.max())[:, None]).round(9).argmax()), 2)
            limit = float(by_row[row])
            w = float(sizes[row, side])
            length = float(each.length)
            if (utilisation := w * limit / length) > 1e-9:
                values = {"w": w, each.what: length, "n": limit}
                at = float(own[row, side, 1])
                expression = f"w/({each.what}/n)"
                yield CheckResult(stage, each.member, at, names[row], clause, utilisation, expression, values)


def _bearing_pairs(model: Model) -> list[tuple[str, str]]:
    """Return the pairs of supports that carry the frame and of which one can move, each from left to right."""
    carrying = [node for node, support in model.supports.items() if deflections.holds_up(support)]
    carrying.sort(key=model.nodes.__getitem__)
    moving = {node for node in carrying if min(model.supports[node].stiffness[:2]) < np.inf}
    return [pair for pair in combinations(carrying, 2) if moving.intersection(pair)]


def _spreads(model: Model, frame: Frame, across: Array) -> Array:
    """Return how far each pair of supports moves apart."""
    index = np.array([[frame.node_index[node] for node in pair] for pair in _bearing_pairs(model)], int).reshape(-1, 2)
    return across[index[:, 1]] - across[index[:, 0]]


def _spread(analysis: DesignAnalysis, instant: Displacements, final: Displacements) -> Spread | None:
    now, later = (_spreads(analysis.model, analysis.service.solution.frame, each.across) for each in (instant, final))
    if np.abs(later).max(initial=0.0) < 1e-6:
        return None
    pair, row = np.unravel_index(np.abs(later).round(9).argmax(), later.shape)
    at_once = now[pair, np.abs(now[pair]).argmax()]
    name = analysis.service.combinations[row].name
    return Spread(_bearing_pairs(analysis.model)[pair], name, float(at_once), float(later[pair, row]))


def _spread_item(problem: DesignProblem, spread: Spread, limit: float) -> CheckResult:
    model = problem.model
    node = spread.supports[1]
    name = next(name for name, member in model.members.items() if node in (member.start, member.end))
    at = 0.0 if model.members[name].start == node else model.length(name)
    size = max(abs(spread.instantaneous), abs(spread.final))
    values = {"u": size, "limit": limit}
    return CheckResult(SPREAD, name, at, spread.combination, "spread_limit", size / limit, "u/limit", values)


def _factors_if_leading(
    problem: DesignProblem, arrangement: Arrangement, by_wind: bool, amplify: Amplify | None, factors: Factors
) -> dict[str, float]:
    """The amplified factors if `by_wind` says rightly whether wind leads them, and otherwise none."""
    return dict((amplify or dict)(factors)) if _wind_leads(problem, arrangement, factors) == by_wind else {}


def _deflection_ratios(
    problem: DesignProblem, loose: Sequence[DesignProblem], linear: Superposition
) -> tuple[Array, Array]:
    """The influence and the groups of a measure: each limited deflection over its length, and then each spread."""
    pieces = linear.pieces()
    read = _reader(linear.frame, pieces, np.moveaxis(pieces.coefficients, 1, -1))
    limited = deflections.deflections(problem, read)
    limited += [each for own in loose if own is not problem for each in deflections.in_bays(problem, own.spans, read)]
    # Each site looks one way only, so one that may not rise either comes twice.
    signed = [(each, sign) for each in limited for sign in ((1,) if each.downwards_only else (1, -1))]
    spreads = _spreads(problem.model, linear.frame, linear.columns.at_nodes[:, :, 0, 0].T)
    influence = np.zeros((len(signed) + 2 * len(spreads), 1, spreads.shape[1], pieces.coefficients.shape[-1]))
    for site, (each, sign) in zip(influence, signed, strict=False):
        site[0] = np.transpose(each.piece.coefficients) * (sign / each.length)
    longest = max(map(problem.model.length, problem.model.members))
    influence[len(signed) :, 0, :, 0] = np.concatenate([spreads, -spreads]) / longest
    member_index = linear.frame.member_index
    of_spreads = len(member_index) + np.tile(np.arange(len(spreads)), 2)
    return influence, np.array([*(member_index[each.member] for each, _ in signed), *of_spreads])


class DeflectionCheck(LimitCheck):
    def measures(self, structure: SearchedStructure) -> list[Measure]:
        """Give the measures of the deflections and the spread, term by term."""
        if structure.state != SERVICE:
            return []
        loaded = structure.loaded
        problem = self.problem.as_searched(structure)
        loose = list(map(self.problem.for_structure, loaded.loose))  # The frame with its gaps open.
        arrangement = loaded.combiner.arrangement
        influence, group = _deflection_ratios(problem, loose, structure.linear)
        if not len(group):
            return []
        instant = Measure(influence, group, np.ones((1, 1)))
        measures = [instant]
        if problem.creeps_evenly or loaded.nonlinear:
            measures.append(instant._replace(amplify=partial(problem.final, arrangement=arrangement)))
        elif k_def := problem.code.k_def:
            crept = loaded.linear(loaded.arranged, SERVICE, k_def)
            quasi_permanent = partial(_quasi_permanent_factors, problem, arrangement)
            after = ResponseTerm(_deflection_ratios(problem, loose, crept)[0], quasi_permanent, crept)
            measures.append(instant._replace(added=(after, ResponseTerm(-influence, quasi_permanent))))
        at_once = instant
        if problem.settings.deflection_load == "variable":
            at_once = instant._replace(
                added=(ResponseTerm(-influence, partial(_without_variable_load, loaded.combiner)),)
            )
            measures.append(at_once)
        # The worst under wind and the worst under the other loads have different limits, so each is sought.
        for by_wind in (True, False) if problem.settings.deflection_wind else ():
            only = partial(_factors_if_leading, problem, arrangement, by_wind)
            added = tuple(term._replace(amplify=partial(only, term.amplify)) for term in at_once.added)
            measures.append(at_once._replace(amplify=partial(only, None), added=added))
        return measures

    def findings(self, analysis: DesignAnalysis) -> Findings:
        problem = self.problem
        combinations, solution = analysis.service
        if not combinations:
            return Findings()
        instant = Displacements.of(solution)
        final = _final(problem, analysis, instant)
        at_once = _of_variable_load(analysis, instant) if problem.settings.deflection_load == "variable" else instant
        items: list[CheckResult] = []
        for model, rows in analysis.loaded.active_structures(solution):
            shapes = np.concatenate([at_once.members[..., rows], final.members[..., rows]], axis=-1)
            read = _reader(solution.frame, solution.pieces, shapes)
            limited = deflections.deflections(problem.for_structure(model), read)
            for loose in analysis.loaded.loose:
                if loose is not model:  # A gap that has closed has still let the longer span sag.
                    limited += deflections.in_bays(problem, problem.for_structure(loose).spans, read)
            limits = [
                _instantaneous_limit(problem, analysis.loaded.combiner.arrangement, combinations[row].factors)
                for row in rows
            ]
            items += _items(problem, limited, [combinations[row].name for row in rows], limits)
        spread = _spread(analysis, instant, final)
        if spread and problem.settings.spread_limit:
            items.append(_spread_item(problem, spread, problem.settings.spread_limit))
        return Findings(worst_of_each(items), spreads=[spread] if spread else [])

    def samples(self, state: SampledState) -> Iterator[SampledUtilisation]:
        """Give each limited deflection at the ends and the middle of its segment."""
        if state.combination.state != SERVICE:
            return
        settings = self.problem.settings
        kind = FINAL if state.is_final else INSTANTANEOUS
        limit = settings.deflection_final if state.is_final else settings.deflection_instantaneous
        for each in deflections.deflections(self.problem, state.answer.pieces):
            movements = (polynomial_at(each.piece.coefficients, t) for t in (0.0, 0.5, 1.0))
            shares = ((w if each.downwards_only else abs(w)) / each.length for w in movements)
            yield SampledUtilisation(each.member, frozenset([kind]), limit * reduce(maximum, shares))
