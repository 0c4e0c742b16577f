from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from trussfe.cli import output
from trussfe.errors import located

if TYPE_CHECKING:
    from trussfe.model.frame import Model
    from trussfe.solver.results.result import Result


def _name_the_annex(model: "Model") -> None:
    from trussfe.actions.factors import read_factors
    from trussfe.actions.site_annex import recalled_sentence
    from trussfe.model import editing

    factors = read_factors(model)
    factors.note_combinations({case.kind for case in model.case_kinds.values()})
    national = factors.national
    national.note(editing.derivation_of(model).annex_values)
    if national.recalled:
        output.note(recalled_sentence(national.annex.label, national.recalled))
    elif not national.annex.is_eurocode:
        output.note(f"The annex is {national.annex.label}.")


def _show_all(result: "Result", each_result: bool) -> None:
    from trussfe.report import blocks as tables
    from trussfe.report.analysis import results
    from trussfe.solver.results.result import leading_names

    if each_result:
        for name in result:
            output.show(*results.case_tables(result[name]))
    blocks = results.envelope_tables(result.envelope()) if len(leading_names(result)) > 1 else []
    if not each_result:
        blocks.append(results.summary_table(result, list(result)))
    output.show(*tables.with_legend(blocks, result))
    if not each_result:
        output.show("For all the tables of one of these, add --case NAME.")


def command(
    file: output.ModelFile,
    case: output.Cases = None,
    as_json: output.JsonFlag = False,
    plot: output.PlotFile = None,
    csv: output.CsvFile = None,
    vtu: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the results for ParaView.")] = None,
    full: Annotated[bool, typer.Option("--full", help="Print the whole envelopes, and list every result.")] = False,
) -> None:
    """Solve a frame or truss file. Tables are in kN, kNm and mm; JSON and CSV are in N, mm and radians."""
    import trussfe
    from trussfe.model.checks import warn_of_units
    from trussfe.solver.results.result import leading_names

    output.check_outputs([file], plot, csv, vtu)
    source = trussfe.load(file)
    with located(file):
        result = trussfe.solve(source, case or None)
    if plot or csv or not as_json:
        warn_of_units(result.model)
    if result.model.site and result.model.generates_combinations:
        _name_the_annex(result.model)
    leading = leading_names(result)
    if plot:
        from trussfe.plot.pages import result_page

        output.save_picture(result_page(result, leading), plot)
    if csv:
        from trussfe.io.results_csv import write_results

        write_results(result, csv)
    if vtu:
        from trussfe.io.vtu import write_vtu

        write_vtu(result, vtu)
    if as_json:
        output.print_json(result.to_dict())
        return
    if result.model.title:
        output.show(result.model.title)
    many = len(result) > 4 and len(leading) > 1 and not case
    if (many or isinstance(source, trussfe.Truss)) and not (case or full):
        from trussfe.report.analysis import results

        output.show(*results.overview(result))
        output.show("For each extreme's place and combination, add --full. For one result's tables, add --case NAME.")
    else:
        _show_all(result, each_result=not many)
