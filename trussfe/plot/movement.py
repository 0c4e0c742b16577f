"""Plots of a frame's deflected shape, and of a node's path as the load grows."""

import numpy as np
from matplotlib.axes import Axes

from trussfe.model import entries
from trussfe.model.parts import NODE_DIRECTIONS
from trussfe.plot import canvas
from trussfe.plot.arguments import one_case
from trussfe.plot.canvas import BLUE, FAINT
from trussfe.plot.drawing import Drawing
from trussfe.solver.results.case_result import frequency_of
from trussfe.solver.results.result import CaseResult, Result, buckling_factor_of

_UNITS = {"x": "mm", "y": "mm", "rz": "rad"}


def _magnification(drawing: Drawing, largest_move: float) -> float:
    """The scale, to two figures, at which the largest movement is drawn as 4 % of the frame's size."""
    if not largest_move:
        return 1.0
    return float(f"{0.04 * drawing.size / largest_move:.2g}")


def deflected(result: CaseResult | Result, ax: Axes | None = None, *, scale: float | None = None) -> Axes:
    """Draw the deflected shape or a mode, magnified `scale` times: by default so that it shows."""
    case = one_case(result)
    drawing = Drawing(case.model, ax)
    nodes = drawing.model.nodes
    places = []
    moves = []
    for name, member in drawing.model.members.items():
        x, states = case.members[name].diagram(drawing.curve_points)
        start, along, across = drawing.axes_of(name)
        on_member = start + np.outer(x, along)
        moved = np.outer(states.u, along) + np.outer(states.deflection, across)
        first = case.displacements[member.start]
        last = case.displacements[member.end]
        # The nodes join the line, so that rigid arms show.
        places.append(np.vstack([nodes[member.start], on_member, nodes[member.end]]))
        moves.append(np.vstack([(first.x, first.y), moved, (last.x, last.y)]))
    distances = np.hypot(*np.vstack(moves).T)
    largest = distances.max()
    scale = scale or _magnification(drawing, largest)
    shapes = [place + scale * move for place, move in zip(places, moves, strict=True)]
    points = np.vstack(shapes)
    drawing.skeleton(FAINT, 1.0)
    drawing.lines(shapes, BLUE, 1.5, zorder=5)
    drawing.include(points)
    buckling_factor = buckling_factor_of(case)
    if buckling_factor is not None:
        canvas.title(drawing.ax, f"{case.name}: factor {buckling_factor:.4g}")
        return drawing.ax
    if frequency := frequency_of(case):
        canvas.title(drawing.ax, f"{case.name}: {frequency:.4g} Hz")
        return drawing.ax
    if largest:
        canvas.label(drawing.ax, points[distances.argmax()], f"{largest:.3g} mm", BLUE, (0, -5))
    canvas.title(drawing.ax, f"{case.name}: deflected shape, ×{scale:g}")
    return drawing.ax


def load_path(
    result: CaseResult | Result, node: str | None = None, direction: str = "y", ax: Axes | None = None
) -> Axes:
    """Draw the load level against a node's displacement: by default that of the node that moves most in `direction`."""
    case = one_case(result)
    ax = canvas.axes(ax)
    direction = entries.keyword(direction, NODE_DIRECTIONS, "plot", "direction")
    column = NODE_DIRECTIONS.index(direction)
    path = case.load_path
    if node is None:
        moves_most = np.abs(case.displacement_array[:, column]).argmax()
        node = list(path.displacements)[moves_most]
    ax.plot(path.displacements[node][column], path.levels, color=BLUE, marker="o", ms=3)
    ax.xaxis.set_inverted(bool(case.displacements[node][column] < 0))
    canvas.chart(ax, f"{direction} of {node}, {_UNITS[direction]}", "load level")
    canvas.title(ax, f"{case.name}: load path")
    return ax
