"""Natural frequencies as a table, and their shapes in a notebook."""

from functools import partial

from trussfe.report.blocks import Block, Table
from trussfe.solver.vibration.modes import Vibration

_MOST_SHAPES = 6


def summary(found: Vibration) -> list[Block]:
    rows = [[str(i), f"{f:.5g}", f"{1 / f:.4g}"] for i, f in enumerate(found.frequencies, 1)]
    table = Table("Natural frequencies, in the plane", ["mode", "frequency, Hz", "period, s"], rows)
    return [table, f"The whole mass is {found.mass:.5g} kg.", "Assumed:", list(found.assumptions)]


def as_html(found: Vibration) -> str:
    from trussfe.plot import deflected  # Late, so that the command needs matplotlib only for a plot.
    from trussfe.report.pages.notebook import show

    panels = [partial(deflected, mode) for mode in found.modes[:_MOST_SHAPES]]
    return show(summary(found), found.modes[0].model, panels)
