"""The frame as it is analysed: members, joints, supports and loads."""

from __future__ import annotations

from collections import defaultdict
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from trussfe.model import entries
from trussfe.model.frame import Model, as_model
from trussfe.plot import canvas, symbols
from trussfe.plot.canvas import BLUE, INK, RED
from trussfe.plot.drawing import MOST_LABELS, Drawing
from trussfe.plot.loads import draw_loads

if TYPE_CHECKING:
    from trussfe.trusses.truss import Truss
    from trussfe.trusses.w_truss import WTruss

_NAME_SIZE = 6.5


def _draw_joints(drawing: Drawing) -> None:
    """Mark each joint that gives, a little way into its member, to show whose joint it is."""
    marks: dict[str, list[np.ndarray]] = defaultdict(list)
    for name, member in drawing.model.members.items():
        inset = min(0.012 * drawing.size, 0.25 * drawing.model.length(name))
        inwards = drawing.axes_of(name).along * inset
        start, end = drawing.ends[name]
        for joint, point in zip(member.joints, (start + inwards, end - inwards), strict=True):
            if marker := symbols.joint_marker(joint):
                marks[marker].append(point)
    for marker, points in marks.items():
        drawing.ax.plot(*np.transpose(points), marker, ms=4, mfc="white", mec=INK, mew=0.9, zorder=6)


def _name_lift(model: Model, node: str) -> float:
    """The height of a node's name above the node, in points."""
    if node in model.supports:
        return -16
    _, y = model.nodes[node]
    if y == 0:
        return -4
    return 8 if y < 0 else 4


def _draw_names(drawing: Drawing) -> None:
    model = drawing.model
    for node, point in model.nodes.items():
        canvas.label(drawing.ax, point, node, RED, (0, _name_lift(model, node)), size=_NAME_SIZE)
    for name in model.members:
        if model.length(name) > 0.07 * drawing.size:
            across = drawing.axes_of(name).across
            upwards = np.copysign(1, across[1]) * across
            angle = drawing.label_angle(name)
            canvas.label(drawing.ax, drawing.middle(name), name, BLUE, 6 * upwards, size=_NAME_SIZE, angle=angle)


def structure(
    model: Model | Truss | WTruss,
    ax: Axes | None = None,
    *,
    case: str | None = None,
    loads: bool = True,
    names: bool = False,
) -> Axes:
    """Draw the frame with its supports and joints (○ a hinge, ◇ any other that gives), and the loads of one `case`.

    By default that is the first case. A green square marks a prescribed slip. `names` labels the nodes and members.
    """
    frame = as_model(model)
    drawing = Drawing(frame, ax)
    drawing.skeleton()
    _draw_joints(drawing)
    case = frame.cases[0] if case is None else entries.reference(case, frame.cases, "plot", "load case")
    if loads:
        draw_loads(drawing, case)
    if names and len(frame.members) <= MOST_LABELS:
        _draw_names(drawing)
    heading = [frame.title] if frame.title else []
    if loads and frame.loads:
        heading.append(f"case {case}")
    canvas.title(drawing.ax, ": ".join(heading))
    return drawing.ax
