"""A design check, drawn on the frame."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize
from matplotlib.transforms import ScaledTranslation
from matplotlib.typing import ColorType

from trussfe.design.kinds import CheckedPart
from trussfe.design.results import HOPELESS, NO_FIT
from trussfe.fabrication.outline import member_outlines
from trussfe.plot import canvas
from trussfe.plot.canvas import FAINT, INK, RED, Point
from trussfe.plot.given import refusal
from trussfe.plot.sheet import MOST_LABELS, Drawing
from trussfe.plot.shop import beside_plates

if TYPE_CHECKING:
    from trussfe.design.results import Check, PlateDesign

_COLOURS = colormaps["YlGnBu"].with_extremes(over=RED)
"""How the names of those checks start."""
_UNDER_SUPPORT = 17
"""In points."""


def _by_place(check: Check) -> tuple[dict[str, float], dict[str, float]]:
    """The largest utilisation of each member, and of each bearing by its node. Those of the plates are left out."""
    model = check.model
    of_plates = [item for plate in check.plates for item in plate.items]
    members: dict[str, float] = {}
    bearings: dict[str, float] = {}
    for item in check.items:
        if item in of_plates or item.member not in model.members:
            continue
        if item.check.part is CheckedPart.BEARING:
            member = model.members[item.member]
            node = member.start if item.at < model.length(item.member) / 2 else member.end
            bearings[node] = max(bearings.get(node, 0.0), item.utilisation)
        else:
            members[item.member] = max(members.get(item.member, 0.0), item.utilisation)
    return members, bearings


def _colour(used: float) -> ColorType:
    return _COLOURS(min(float(used), 2.0))


def _label(sheet: Drawing, point: Point, what: str, used: float, shift: Point) -> None:
    """A failure is never rounded down to 1.00."""
    shown = NO_FIT if used == HOPELESS else f"{max(used, 1.01) if used > 1 else used:.2f}"
    canvas.label(sheet.ax, point, f"{what}{shown}", RED if used > 1 else INK, shift, size=6.5 if what else 7.5)


def _draw_members(sheet: Drawing, worst: Mapping[str, float]) -> None:
    """One that has no outline is a line, and one that is not checked is white."""
    shapes = member_outlines(sheet.model)
    colours = [_colour(worst[name]) if name in worst else "white" for name in shapes]
    timber = PolyCollection(list(shapes.values()), facecolors=colours, ec=INK, lw=0.4, zorder=4, snap=False)
    sheet.ax.add_collection(timber)
    if bare := [name for name in worst if name not in shapes]:
        sheet.lines([sheet.ends[name] for name in bare], np.array([_colour(worst[name]) for name in bare]), 2, zorder=5)
    for name in sorted(worst, key=lambda name: worst[name])[-MOST_LABELS:]:
        depth = sheet.model.sections[sheet.model.members[name].section].h or 0.0
        across = sheet.beside(name)
        _label(sheet, sheet.middle(name) + across * depth / 2, "", worst[name], 4 * across)


def _draw_bearings(sheet: Drawing, worst: Mapping[str, float]) -> None:
    """Each as a disc below its support's symbol."""
    below = sheet.ax.transData + ScaledTranslation(0, -_UNDER_SUPPORT / 72, sheet.ax.figure.dpi_scale_trans)
    for node, used in worst.items():
        point = sheet.model.nodes[node]
        sheet.ax.plot(*point, "o", ms=7, mfc=_colour(used), mec=INK, mew=0.5, transform=below, clip_on=False, zorder=6)
        _label(sheet, point, "bearing ", used, (0, -_UNDER_SUPPORT - 6))


def _draw_plates(sheet: Drawing, plates: Sequence[PlateDesign]) -> None:
    """The label of a node gives the worst of its plates."""
    for plate in (plate for plate in plates if plate.outline):
        for edge, width in (("white", 1.6), (INK, 0.6)):
            face = [_colour(plate.utilisation)]
            sheet.ax.add_collection(PolyCollection([plate.outline], facecolors=face, ec=edge, lw=width, zorder=6))
    for node in list(dict.fromkeys(plate.node for plate in plates))[:MOST_LABELS]:
        own = [plate for plate in plates if plate.node == node]
        point, shift = beside_plates(sheet.model, own)
        _label(sheet, point, "plate ", max(plate.utilisation for plate in own), shift)


def utilisation(check: Check, ax: Axes | None = None) -> Axes:
    """The members, bearings and plates, each coloured by its own largest utilisation; those that fail are red."""
    if not hasattr(check, "by_member"):
        raise refusal(check, "a design check; make one with trussfe.design.check")
    sheet = Drawing(check.model, ax)
    members, bearings = _by_place(check)
    sheet.skeleton(FAINT, 1.0)
    _draw_members(sheet, members)
    _draw_bearings(sheet, bearings)
    _draw_plates(sheet, check.plates)
    scale = ScalarMappable(Normalize(0, 1), _COLOURS)
    sheet.ax.figure.colorbar(scale, cax=sheet.ax.inset_axes((1.01, 0.1, 0.015, 0.8)), extend="max")
    outcome = "passed" if check.passed else "FAILED"
    most = "with parts that do not fit" if check.utilisation == HOPELESS else f"at most {check.utilisation:.2f}"
    canvas.title(sheet.ax, f"Utilisation, {most}: {outcome}")
    return sheet.ax
