"""The calculation sheet: one HTML file that needs nothing else."""

from functools import partial
from typing import Any

from trussfe import disk, plot
from trussfe._version import __version__
from trussfe.design.checking import Checker
from trussfe.design.doubtful import refuse_doubtful
from trussfe.design.outcome import Check
from trussfe.design.study import Study
from trussfe.errors import InputError, warn
from trussfe.model.checks import warn_of_units
from trussfe.model.frame import Model, as_model
from trussfe.report import design, governing, html, sheet_inputs, sheet_results
from trussfe.report.html import Section
from trussfe.report.tables import Block, Tags
from trussfe.trusses.truss import Truss
from trussfe.trusses.w_truss import WTruss

_MOST_MEMBERS = 2000


def _study(source: Any) -> tuple[Study | None, Check | str]:
    """The check with its analysis; or why there is none, with the analysis if the kinds of load are known."""
    refuse_doubtful(source)
    try:
        checker = Checker(source)
        return checker.study, checker.check()
    except InputError as error:
        model = as_model(source)
        reason = f"No design check was made ({error})."
        return Study(model) if model.loads and model.case_kinds.keys() >= set(model.cases) else None, reason


def _design(check: Check, tags: Tags) -> list[Block]:
    if not check.passed:
        warn(f"the design check fails, with a utilisation of {check.utilisation:.3f}; the report says where")
    picture = html.pictures(check.model, [partial(plot.utilisation, check)], "Utilisation")
    tables = tags.put_in(design.check_tables(check, details=True))
    return [*picture, *tables, *design.conclusion(check)]


def write_report(source: Model | Truss | WTruss, path: disk.PathLike) -> None:
    """Solve a model or a truss, check it if it can be checked, and write the calculation sheet for printing on A4."""
    model = as_model(source)
    disk.check_output(path)
    warn_of_units(model)
    if len(model.members) > _MOST_MEMBERS:
        raise InputError(f"report: it has a limit of {_MOST_MEMBERS} members; use CSV or VTU for a frame this large")
    study, outcome = _study(source)
    check = outcome if isinstance(outcome, Check) else None
    result = study.result if study else model.solve()
    shown = governing.shown_names(result, check)
    tags = Tags(shown)
    structure = Section("Structure", tags.put_in(sheet_inputs.structure(source, model)))
    loads = Section("Loads", tags.put_in(sheet_inputs.loads(model, result, shown)))
    sections = [structure, loads]
    for heading, blocks in sheet_results.sections(result, study, shown):
        sections.append(Section(heading, tags.put_in(blocks)))
    if isinstance(outcome, Check):
        verdict = design.headline(outcome)
        sections.append(Section("Design", _design(outcome, tags)))
    else:
        verdict = outcome
        sections.append(Section("Design", [outcome]))
    loads.blocks.extend(tags.legend())  # Last, when every table has taken its tags.
    page = html.render(
        "sheet.html",
        title=model.title or "Calculation sheet",
        version=__version__,
        verdict=verdict,
        failed=check is not None and not check.passed,
        sections=sections,
    )
    disk.write_text(path, page)
    if check is None:
        warn(f"the report holds forces only, and does not say whether the timber is strong enough. {outcome}")
