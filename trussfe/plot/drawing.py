"""A model's geometry on axes of equal scale: what every picture of a frame starts from."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from numpy.typing import ArrayLike

from trussfe.model.frame import Model
from trussfe.plot import canvas, symbols
from trussfe.plot.canvas import INK

MOST_LABELS = 60


class MemberAxes(NamedTuple):
    """A member's start, and unit vectors along its local x and y."""

    start: np.ndarray
    along: np.ndarray
    across: np.ndarray


class Drawing:
    def __init__(self, model: Model, ax: Axes | None) -> None:
        self.model = model
        self.ax = canvas.axes(ax, (8, 3.6))
        self.ends = {name: np.array(model.ends(name)) for name in model.members}
        end_points = [point for pair in self.ends.values() for point in pair]
        self.points = np.array([*model.nodes.values(), *end_points] or [(0, 0)])
        self.size = float(np.ptp(self.points, axis=0).max()) or 1.0
        self.curve_points = 25 if len(model.members) < 500 else 5
        self.ax.set_aspect("equal")
        self.ax.axis("off")
        self.include(self.points)

    def include(self, points: ArrayLike) -> None:
        """Widen the picture to hold these points."""
        rows = np.reshape(points, (-1, 2))
        margin = 0.05 * self.size
        self.ax.update_datalim([rows.min(axis=0) - margin, rows.max(axis=0) + margin])
        self.ax.margins(0)
        self.ax.autoscale_view()

    def axes_of(self, member: str) -> MemberAxes:
        start, end = self.ends[member]
        along = (end - start) / np.hypot(*(end - start))
        across = np.array([-along[1], along[0]])
        return MemberAxes(start, along, across)

    def middle(self, member: str) -> np.ndarray:
        return self.ends[member].mean(axis=0)

    def beside(self, member: str) -> np.ndarray:
        """The direction in which a member's label stands off it."""
        across = self.axes_of(member).across
        return -across if self.model.members[member].role == "bottom" else across

    def label_angle(self, member: str) -> float:
        """The angle, in degrees, of a label that lies along a member and is never upside down."""
        cos, sin = self.axes_of(member).along
        angle = math.degrees(math.atan2(sin, cos))
        return (angle + 90) % 180 - 90

    def lines(
        self,
        lines: Sequence[ArrayLike],
        colour: str | np.ndarray,
        width: float,
        zorder: float = 2,
        dashes: Literal["solid", "dashdot"] = "solid",
    ) -> None:
        self.ax.add_collection(
            LineCollection(lines, colors=colour, linewidths=width, capstyle="round", zorder=zorder, linestyles=dashes)
        )

    def skeleton(self, colour: str = INK, width: float = 1.4) -> None:
        """Draw the members' centre lines, their rigid arms and the supports."""
        self.lines(list(self.ends.values()), colour, width, zorder=3)
        self.lines(self._rigid_arms(), colour, 2 * width, zorder=3)
        for node, support in self.model.supports.items():
            symbols.draw_support(self.ax, self.model.nodes[node], support, colour)

    def _rigid_arms(self) -> list[np.ndarray]:
        arms = []
        for name, member in self.model.members.items():
            for node, end in zip((member.start, member.end), self.ends[name], strict=True):
                if tuple(end) != self.model.nodes[node]:
                    arms.append(np.array([self.model.nodes[node], end]))
        return arms
