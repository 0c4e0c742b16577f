"""The report, or the whole listing: one HTML file that needs nothing else."""

from functools import partial

from trussfe import disk, plot
from trussfe.design.analysis import analyse
from trussfe.design.checking import read_problem, solve_design
from trussfe.design.implausible_values import with_doubts
from trussfe.design.results import HOPELESS, Check
from trussfe.errors import InputError, warn
from trussfe.model.checks import warn_of_units
from trussfe.model.frame import Model, Source, as_model
from trussfe.report.blocks import Block, PageSection, Tags, as_warnings
from trussfe.report.calculation import governing, sheet_inputs, sheet_results, submission
from trussfe.report.calculation.subject import Subject
from trussfe.report.design import verdict
from trussfe.report.design.findings import ratio
from trussfe.report.pages import html
from trussfe.report.pages.assembler import assemble, numbered
from trussfe.trusses.truss import Truss
from trussfe.trusses.w_truss import WTruss

_MOST_MEMBERS = 2000


def _studied(source: Source) -> Subject:
    model = as_model(source)
    try:
        solved = solve_design(read_problem(source))
        check = solved.verdict()
        return Subject(source, solved.problem.model, solved.analysis.result, solved.analysis, check, solved.problem)
    except InputError as error:
        analysis = analyse(model) if model.loads and model.case_kinds.keys() >= set(model.cases) else None
        result = analysis.result if analysis else model.solve()
        return Subject(source, model, result, analysis, why_unchecked=f"No design check was made ({error}).")


def _design(check: Check) -> list[Block]:
    picture = html.pictures(check.model, [partial(plot.utilisation, check)], "Utilisation")
    tables = [*verdict.check_tables(check, details=True), verdict.plate_table(check)]
    return [*picture, *tables, *verdict.conclusion(check)]


def _listing(subject: Subject) -> str:
    model, result, check = subject.model, subject.result, subject.check
    shown = governing.shown_names(result, check)
    tags = Tags(shown)
    sections = [
        PageSection("Structure", list(sheet_inputs.structure(subject.source, model))),
        PageSection("Loads", list(sheet_inputs.loads(model, result, shown))),
        *sheet_results.sections(result, subject.analysis, shown),
        PageSection("Design", _design(check) if check else [subject.why_unchecked]),
    ]
    structure, loads, *rest = [each._replace(blocks=tags.put_in(each.blocks)) for each in sections]
    loads = loads._replace(blocks=[*loads.blocks, *tags.legend()])  # Last, when every table has taken its tags.
    return assemble(
        "listing",
        model.title or "Calculation sheet",
        numbered([structure, loads, *rest]),
        project=model.project,
        verdict=verdict.headline(check) if check else subject.why_unchecked,
        failed=check is not None and not check.passed,
    )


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
        subject = _studied(source)
    why_unchecked = " ".join([subject.why_unchecked, *as_warnings(warnings)])
    shown = subject if subject.check else subject._replace(why_unchecked=why_unchecked)
    disk.write_text(path, _listing(shown) if full else submission.page(shown))
    if subject.check is None:
        warn(
            "the report holds forces only, and does not say whether the timber is strong enough. "
            + subject.why_unchecked
        )
    elif not subject.check.passed:
        used = subject.check.utilisation
        how = "as a part does not fit" if used == HOPELESS else f"with a utilisation of {ratio(used)}"
        warn(f"the design check fails, {how}; the report says where")
