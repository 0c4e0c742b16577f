"""The contents of the report and of the whole listing, and the writing of either."""

from trussfe import disk
from trussfe.design.analysis import analyse
from trussfe.design.checking import read_problem, solve_design
from trussfe.design.implausible_values import with_doubts
from trussfe.design.results import NO_FIT_UTILISATION, ratio
from trussfe.errors import InputError, warn
from trussfe.model.checks import warn_of_units
from trussfe.model.frame import Model, Source, as_model
from trussfe.report.analysis import governing
from trussfe.report.blocks import CombinationTags, PageSection, as_warnings
from trussfe.report.calculation import (
    combinations,
    cutting_list,
    deflections,
    design_check,
    equilibrium,
    factors,
    forces,
    front_page,
    joints,
    loads,
    reactions,
    structure,
    timber,
)
from trussfe.report.design import verdict
from trussfe.report.design.labels import Labels
from trussfe.report.pages import html
from trussfe.report.pages.assembler import assemble, numbered
from trussfe.report.subject import Subject
from trussfe.trusses.truss import Truss
from trussfe.trusses.w_truss import WTruss

_MOST_MEMBERS = 2000


def _solve(source: Source) -> Subject:
    """Check the design, or only solve the frame if it cannot be checked."""
    model = as_model(source)
    try:
        solved = solve_design(read_problem(source))
        check = solved.verdict()
        return Subject(source, solved.problem.model, solved.analysis.result, solved.analysis, check, solved.problem)
    except InputError as error:
        analysis = analyse(model) if model.loads and model.case_kinds.keys() >= set(model.cases) else None
        result = analysis.result if analysis else model.solve()
        return Subject(source, model, result, analysis, why_unchecked=f"No design check was made ({error}).")


def _report_sections(subject: Subject) -> list[PageSection]:
    check, problem = subject.check, subject.problem
    labels = Labels(subject.model)
    given = [structure.section(subject, labels), loads.section(subject)]
    if not (check and problem):
        return [*given, forces.section(subject)]
    # The checks are made first, as they number the combinations that they cite.
    checks = [timber.section(check, labels), joints.section(check, labels), deflections.section(check, labels)]
    return [
        *given,
        factors.section(problem),
        combinations.section(labels),
        forces.section(subject),
        *checks,
        cutting_list.section(subject.model, check),
    ]


def _listing_sections(subject: Subject) -> list[PageSection]:
    result = subject.result
    shown = governing.shown_names(result, subject.check)
    sections = [
        structure.listing(subject),
        loads.listing(subject, shown),
        reactions.listing(subject),
        *forces.listing(result),
        deflections.listing(result, shown),
        joints.listing(result),
        equilibrium.listing(result, shown),
        design_check.listing(subject),
    ]
    tags = CombinationTags(shown)
    of_structure, of_loads, *rest = [each._replace(blocks=tags.put_in(each.blocks)) for each in sections]
    # The legend is made last, when every table has taken its tags.
    return [of_structure, of_loads._replace(blocks=[*of_loads.blocks, *tags.legend()]), *rest]


def _report(subject: Subject) -> str:
    title = subject.model.title or "Structural calculations"
    typed = html.like_symbols(subject.model.to_dict())
    return assemble("report", title, numbered(_report_sections(subject)), typed=typed, **front_page.opening(subject))


def _listing(subject: Subject) -> str:
    title = subject.model.title or "Calculation sheet"
    sections = numbered(_listing_sections(subject))
    headline = verdict.headline(subject.check) if subject.check else subject.why_unchecked
    return assemble("listing", title, sections, project=subject.model.project, verdict=headline, failed=subject.fails)


def write_report(source: Model | Truss | WTruss, path: disk.PathLike, *, full: bool = False) -> None:
    """Solve a model or a truss, check it if it can be checked, and write the report for printing on A4.

    With `full`, write the whole listing instead: every load, force and check.
    """
    model = as_model(source)
    disk.check_output(path)
    if len(model.members) > _MOST_MEMBERS:
        raise InputError(f"report: it has a limit of {_MOST_MEMBERS} members; use CSV or VTU for a frame this large")
    with with_doubts(source) as warnings:
        warn_of_units(model)
        subject = _solve(source)
    why_unchecked = " ".join([subject.why_unchecked, *as_warnings(warnings)])
    shown = subject if subject.check else subject._replace(why_unchecked=why_unchecked)
    disk.write_text(path, _listing(shown) if full else _report(shown))
    if subject.check is None:
        warn(
            "the report holds forces only, and does not say whether the timber is strong enough. "
            + subject.why_unchecked
        )
    elif not subject.check.passed:
        used = subject.check.utilisation
        how = "as a part does not fit" if used == NO_FIT_UTILISATION else f"with a utilisation of {ratio(used)}"
        warn(f"the design check fails, {how}; the report says where")
