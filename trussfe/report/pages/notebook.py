"""Models and results as HTML for a notebook."""

import math
from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np

from trussfe import plot
from trussfe.model.frame import Model
from trussfe.plot import pages
from trussfe.report.analysis import inputs, results
from trussfe.report.blocks import Block, Table, by_columns
from trussfe.report.pages import html
from trussfe.solver.batch.labelled import Sweep, inputs_of
from trussfe.solver.results.case_result import buckling_factor_of, frequency_of
from trussfe.solver.results.envelope import Envelope, enveloped_result
from trussfe.solver.results.result import CaseResult, Result, leading_names

_MOST_ROWS = 40
_MOST_MEMBERS = 2000
_MOST_CASES = 4


def show(parts: Iterable[Block], model: Model | None = None, panels: Sequence[pages.Draw] = ()) -> str:
    """The HTML of a picture, and then of tables and paragraphs. Long tables are cut short."""
    blocks: list[Block] = []
    if model is not None and model.members:
        width = 5.5 if len(panels) > 1 else 7.5
        blocks.append(html.picture(pages.frame_page(model, panels, width=width), "The frame"))
    for part in parts:
        if isinstance(part, Table) and len(part.rows) > _MOST_ROWS:
            blocks.append(part._replace(rows=part.rows[:_MOST_ROWS]))
            blocks.append(f"... and {len(part.rows) - _MOST_ROWS} more rows")
        else:
            blocks.append(part)
    return html.render("blocks.html", blocks=blocks)


def model_html(model: Model) -> str:
    if len(model.members) > _MOST_MEMBERS:
        return show([repr(model)])
    panels = [partial(plot.structure, model, case=case) for case in model.cases[:_MOST_CASES]]
    return show([*inputs.model_tables(model), inputs.load_table(model)], model, panels)


def case_html(case: CaseResult) -> str:
    if len(case.members) > _MOST_MEMBERS:
        return show([repr(case)])
    shape = partial(plot.deflected, case)
    if buckling_factor_of(case) is not None or frequency_of(case):
        return show([], case.model, [shape])
    forces = [partial(plot.diagram, case, field) for field in "NVM"]
    return show(results.case_tables(case), case.model, [*forces, shape])


def envelope_html(envelope: Envelope) -> str:
    model = enveloped_result(envelope).model
    if len(model.members) > _MOST_MEMBERS:
        return show([repr(envelope)])
    panels = [partial(plot.envelope, envelope, field) for field in "NM"]
    return show(results.envelope_tables(envelope), model, panels)


def result_html(result: Result) -> str:
    names = leading_names(result)
    return case_html(result[names[0]]) if len(names) == 1 else envelope_html(result.envelope())


def _cells(values: np.ndarray) -> list[str]:
    first = np.asarray(values).flat[:_MOST_ROWS].tolist()
    return [f"{value:.4g}" if isinstance(value, float) else str(value) for value in first]


def sweep_html(sweep: Sweep) -> str:
    given = inputs_of(sweep)
    varied = {name: values for name, values in sweep.inputs.items() if given[name].size > 1}
    columns = {name: _cells(values) for name, values in {**varied, **sweep}.items()}
    count = math.prod(sweep.shape)
    return show([by_columns(f"{min(count, _MOST_ROWS)} of {count} frames", columns, "")])
