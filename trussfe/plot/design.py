"""A design check, drawn on the frame."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize
from matplotlib.transforms import ScaledTranslation
from matplotlib.typing import ColorType

from trussfe.design.kinds import CheckedPart
from trussfe.design.results import NO_FIT_UTILISATION, Check, PlateDesign, node_of, ratio
from trussfe.fabrication.outline import member_outlines
from trussfe.plot import canvas
from trussfe.plot.arguments import refusal
from trussfe.plot.canvas import FAINT, INK, RED, Point
from trussfe.plot.drawing import MOST_LABELS, Drawing
from trussfe.plot.shop import beside_plates

_COLOURS = colormaps["YlGnBu"].with_extremes(over=RED)
_UNDER_SUPPORT = 17
"""The distance of a bearing's disc below its node, in points."""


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
            node = node_of(model, item)
            bearings[node] = max(bearings.get(node, 0.0), item.utilisation)
        else:
            members[item.member] = max(members.get(item.member, 0.0), item.utilisation)
    return members, bearings


def _colour(used: float) -> ColorType:
    return _COLOURS(min(float(used), 2.0))


def _label(drawing: Drawing, point: Point, what: str, used: float, shift: Point) -> None:
    canvas.label(drawing.ax, point, f"{what}{ratio(used)}", RED if used > 1 else INK, shift, size=6.5 if what else 7.5)


def _draw_members(drawing: Drawing, worst: Mapping[str, float]) -> None:
    """Colour the members. One that has no outline is a line, and one that is not checked is white."""
    shapes = member_outlines(drawing.model)
    colours = [_colour(worst[name]) if name in worst else "white" for name in shapes]
    timber = PolyCollection(list(shapes.values()), facecolors=colours, ec=INK, lw=0.4, zorder=4, snap=False)
    drawing.ax.add_collection(timber)
    if bare := [name for name in worst if name not in shapes]:
        drawing.lines(
            [drawing.ends[name] for name in bare], np.array([_colour(worst[name]) for name in bare]), 2, zorder=5
        )
    for name in sorted(worst, key=lambda name: worst[name])[-MOST_LABELS:]:
        depth = drawing.model.sections[drawing.model.members[name].section].h or 0.0
        across = drawing.beside(name)
        _label(drawing, drawing.middle(name) + across * depth / 2, "", worst[name], 4 * across)


def _draw_bearings(drawing: Drawing, worst: Mapping[str, float]) -> None:
    """Draw each bearing as a disc below its support's symbol."""
    below = drawing.ax.transData + ScaledTranslation(0, -_UNDER_SUPPORT / 72, drawing.ax.figure.dpi_scale_trans)
    for node, used in worst.items():
        point = drawing.model.nodes[node]
        drawing.ax.plot(
            *point, "o", ms=7, mfc=_colour(used), mec=INK, mew=0.5, transform=below, clip_on=False, zorder=6
        )
        _label(drawing, point, "bearing ", used, (0, -_UNDER_SUPPORT - 6))


def _draw_plates(drawing: Drawing, plates: Sequence[PlateDesign]) -> None:
    """Colour the plates, and label each node with the worst of its own."""
    for plate in (plate for plate in plates if plate.outline):
        for edge, width in (("white", 1.6), (INK, 0.6)):
            face = [_colour(plate.utilisation)]
            drawing.ax.add_collection(PolyCollection([plate.outline], facecolors=face, ec=edge, lw=width, zorder=6))
    for own, point, shift in beside_plates(drawing.model, plates):
        _label(drawing, point, "plate ", max(plate.utilisation for plate in own), shift)


def utilisation(check: Check, ax: Axes | None = None) -> Axes:
    """Draw the members, bearings and plates, each coloured by its largest utilisation; those that fail are red."""
    if not hasattr(check, "by_member"):
        raise refusal(check, "a design check; make one with trussfe.design.check")
    drawing = Drawing(check.model, ax)
    members, bearings = _by_place(check)
    drawing.skeleton(FAINT, 1.0)
    _draw_members(drawing, members)
    _draw_bearings(drawing, bearings)
    _draw_plates(drawing, check.plates)
    scale = ScalarMappable(Normalize(0, 1), _COLOURS)
    drawing.ax.figure.colorbar(scale, cax=drawing.ax.inset_axes((1.01, 0.1, 0.015, 0.8)), extend="max")
    outcome = "passed" if check.passed else "FAILED"
    most = (
        "with parts that do not fit" if check.utilisation == NO_FIT_UTILISATION else f"at most {check.utilisation:.2f}"
    )
    canvas.title(drawing.ax, f"Utilisation, {most}: {outcome}")
    return drawing.ax
