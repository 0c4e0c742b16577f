"""The design check of a frame or truss, step by step: read the problem, analyse it, and give the verdict."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Unpack, overload

from trussfe.actions.combining import require_kinds
from trussfe.design.analysis import DesignAnalysis, SearchOptions, analyse
from trussfe.design.checks.catalogue import limit_checks
from trussfe.design.checks.protocol import LimitCheck
from trussfe.design.connections.catalogue import connections_of
from trussfe.design.connections.protocol import Connection
from trussfe.design.implausible_values import refuse_doubtful, with_doubts
from trussfe.design.problem import DesignProblem
from trussfe.design.remarks.load_kinds import refuse_two_readings
from trussfe.design.remarks.search_limits import has_one_structure
from trussfe.design.results import Check
from trussfe.design.verdict import verdict
from trussfe.errors import InputError
from trussfe.keywords import DesignKeywords
from trussfe.model import entries
from trussfe.model.checks import not_in_millimetres
from trussfe.model.frame import Model, Source, as_model
from trussfe.solver.search.measures import Measure
from trussfe.solver.search.variants import SearchedStructure
from trussfe.trusses.truss import Truss

_MOST_ROUNDS = 8
"""The most times that the connections are sized and the frame analysed again. The last analysis has the last sizes."""


class Design(NamedTuple):
    """A design problem with its connections sized, and the analysis that its checks are made in."""

    problem: DesignProblem
    checks: Sequence[LimitCheck]
    connections: Sequence[Connection]
    analysis: DesignAnalysis

    def verdict(self) -> Check:
        return verdict(self.problem, self.analysis, self.checks, self.connections)


@overload
def with_settings(source: Truss, settings: Mapping[str, object]) -> Truss: ...


@overload
def with_settings(source: Source, settings: Mapping[str, object]) -> Model | Truss: ...


def with_settings(source: Source, settings: Mapping[str, object]) -> Model | Truss:
    """Change some keys of a model's or a truss's `[design]` table, and refuse any value that is in doubt."""
    own = source if isinstance(source, Model | Truss) else as_model(source)
    refuse_doubtful(own)
    if not settings:
        return own
    data = own.to_dict()
    changed = type(own).from_dict(data | {"design": entries.overlaid(data.get("design", {}), settings)})
    refuse_doubtful(changed)
    return changed


def read_problem(source: Source) -> DesignProblem:
    """Parse what is to be checked, and refuse what cannot be."""
    model = as_model(source).copy()
    if fault := not_in_millimetres(model):
        raise InputError(f'{fault}, and checks need N and mm; give lengths in mm, or with their unit, as "6 m"')
    problem = DesignProblem(model, source=source)
    if model.loads:
        require_kinds(model)
    if not problem.timbers:
        raise InputError("members: there is nothing to check, as all are fictitious or skipped")
    refuse_two_readings(problem)
    return problem


def _size_connections(
    problem: DesignProblem,
    checks: Sequence[LimitCheck],
    connections: Sequence[Connection],
    options: SearchOptions,
    earlier: DesignAnalysis | None = None,
) -> Design:
    """Analyse the frame and size its connections in turn, until new sizes change neither the frame nor the search."""

    def analysed(connections: Sequence[Connection], earlier: DesignAnalysis | None) -> DesignAnalysis:
        def measures(structure: SearchedStructure) -> list[Measure]:
            return [measure for check in (*checks, *connections) for measure in check.measures(structure)]

        springs = [spring for connection in connections for spring in connection.springs()]
        return analyse(problem.model, measures, springs, options, earlier)

    analysis = analysed(connections, earlier)
    needs_first_guess = any(connection.sets_stiffness and not connection.springs() for connection in connections)
    for _ in range(_MOST_ROUNDS + needs_first_guess):
        sized = [connection.sized(analysis) for connection in connections]
        changed = [connection for connection in sized if connection not in connections]
        connections = sized
        if any(connection.sets_stiffness for connection in changed):
            analysis = analysed(connections, None)
        elif changed and analysis.searched:
            analysis = analysed(connections, analysis)
        else:
            break
    return Design(problem, checks, connections, analysis)


def solve_design(problem: DesignProblem) -> Design:
    """Size the connections, and solve the frame for the combinations that govern any check."""
    connections = connections_of(problem)
    for connection in connections:
        problem = problem.with_loads_of(connection.in_frame(problem.model))
    checks = limit_checks(problem)
    design = _size_connections(problem, checks, connections, SearchOptions())

    if design.analysis.loaded.loadings.climbed:
        # A quick search served to size the connections. They must now hold in a thorough one.
        design = _size_connections(problem, checks, design.connections, SearchOptions(thorough=True), design.analysis)

    if design.analysis.searched and not design.analysis.loaded.nonlinear:
        refined = [check.refined(design.analysis) for check in checks]
        if refined != checks:
            options = SearchOptions(listing=not has_one_structure(design.analysis), thorough=True)
            design = _size_connections(problem, refined, design.connections, options)
    return design


def check(source: Source, **settings: Unpack[DesignKeywords]) -> Check:
    """Check a truss, or a frame that names strength classes and kinds of load. `settings` are keys of `[design]`."""
    if settings or not isinstance(source, Model | Truss):
        source = with_settings(source, settings)
    with with_doubts(source):
        return solve_design(read_problem(source)).verdict()
