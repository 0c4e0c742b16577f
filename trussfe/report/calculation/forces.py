"""The section on the forces in the members."""

from collections.abc import Iterator
from functools import partial

from matplotlib.axes import Axes

from trussfe import plot
from trussfe.plot import canvas
from trussfe.report.analysis import governing, inputs, results
from trussfe.report.blocks import Block, PageSection
from trussfe.report.calculation import equilibrium
from trussfe.report.pages import html
from trussfe.report.subject import Subject
from trussfe.solver.results.result import Envelope, Result, leading_names

_CAPTIONS = {"N": "Axial force, kN (tension positive)", "M": "Moment, kNm (on the tension side)", "V": "Shear, kN"}


def _draw_envelope(result: Result, whole: Envelope, field: str, ax: Axes) -> Axes:
    """Draw the envelope of those results that give a member its extreme."""
    extremes = (extreme(member, field) for member in result.model.members for extreme in (whole.min, whole.max))
    plot.envelope(result.envelope(dict.fromkeys(each.case for each in extremes)), field, ax)
    canvas.title(ax, _CAPTIONS[field])
    return ax


def _draw_deflected(result: Result, ax: Axes) -> Axes:
    plot.deflected(governing.most_deflected(result), ax)
    canvas.title(ax, "Deflected shape, magnified")
    return ax


def section(subject: Subject) -> PageSection:
    result = subject.result
    envelope = result.envelope()
    names = [governing.most_loaded(result).name, governing.most_deflected(result).name]
    _, balance = equilibrium.listing(result, names).blocks
    panels = [partial(_draw_envelope, result, envelope, field) for field in _CAPTIONS]
    panels.append(partial(_draw_deflected, result))
    blocks: list[Block] = [
        html.drawn(result.model, panels, "Envelopes of the forces, and the deflected shape", 5.6),
        f"The diagrams are envelopes of the results that give each member's extremes. {balance}",
        governing.movement(result),
    ]
    if not subject.check:
        combinations = inputs.combination_table(subject.model.own_combinations)
        blocks = [combinations, *blocks, results.extreme_force_table(envelope)]
    return PageSection("Forces", blocks)


def listing(result: Result) -> Iterator[PageSection]:
    """The diagrams of the result with the largest axial forces, and the envelopes if there are several results."""
    case = governing.most_loaded(result)
    pictures = html.pictures(case.model, [partial(plot.diagram, case, field) for field in "NVM"], "Forces")
    yield PageSection("Diagrams", [*pictures, results.force_table(case)])
    if len(leading_names(result)) > 1:
        envelope = result.envelope()
        panels = [partial(plot.envelope, envelope, field) for field in "NVM"]
        tables = [results.force_envelope_table(envelope, field) for field in "NVM"]
        yield PageSection("Envelopes", [*html.pictures(result.model, panels, "Envelopes"), *tables])
