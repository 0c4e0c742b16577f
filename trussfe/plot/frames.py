"""The frame itself, to scale: members, joints, supports, loads and timber."""

import math
from collections import defaultdict
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from trussfe.fabrication import outline
from trussfe.model import entries, parts
from trussfe.model.frame import Model, as_model
from trussfe.plot import canvas
from trussfe.plot.canvas import BLUE, FAINT, GREEN, INK, RED, WOOD

MOST_LABELS = 60
_TRIANGLE = [(0, 0), (-0.55, -0.9), (0.55, -0.9), (0, 0)]
_SUPPORTS: dict[str, list[Any]] = {
    "pinned": [_TRIANGLE, [(-0.9, -0.9), (0.9, -0.9)]],
    "roller": [_TRIANGLE, [(-0.9, -1.2), (0.9, -1.2)]],
    "fixed": [[(-0.9, 0), (0.9, 0)], *([(x, 0), (x - 0.35, -0.5)] for x in (-0.55, -0.1, 0.35, 0.8))],
    "spring": [[(0, 0), (0.4, -0.25), (-0.4, -0.55), (0.4, -0.85), (0, -1.1)], [(-0.7, -1.1), (0.7, -1.1)]],
}


class Sheet:
    """A model's geometry on axes of equal scale."""

    def __init__(self, model: Model, ax: Axes | None) -> None:
        self.model, self.ax = model, canvas.axes(ax, (8, 3.6))
        self.ends = {name: np.array(model.ends(name)) for name in model.members}
        self.points = np.array([*model.nodes.values(), *(p for pair in self.ends.values() for p in pair)] or [(0, 0)])
        self.size = float(np.ptp(self.points, axis=0).max()) or 1.0
        self.ax.set_aspect("equal")
        self.ax.axis("off")
        self.include(self.points)

    def include(self, points: Any) -> None:
        points = np.reshape(points, (-1, 2))
        self.ax.update_datalim([points.min(axis=0) - 0.05 * self.size, points.max(axis=0) + 0.05 * self.size])
        self.ax.margins(0)
        self.ax.autoscale_view()

    def axes_of(self, member: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The member's start, and its local x and y."""
        start, end = self.ends[member]
        along = (end - start) / np.hypot(*(end - start))
        return start, along, np.array([-along[1], along[0]])

    def beside(self, member: str) -> np.ndarray:
        """The direction in which a member's label stands off it."""
        return self.axes_of(member)[2] * (-1 if self.model.members[member].role == "bottom" else 1)

    def along(self, member: str) -> dict[str, Any]:
        """The style of a label that lies along a member."""
        angle = math.degrees(math.atan2(*self.axes_of(member)[1][::-1]))
        return {"rotation": (angle + 90) % 180 - 90, "ha": "center", "va": "center"}

    def lines(self, lines: Any, colour: Any, width: float, **style: Any) -> None:
        self.ax.add_collection(LineCollection(lines, colors=colour, linewidths=width, capstyle="round", **style))

    def skeleton(self, colour: str = INK, width: float = 1.4) -> None:
        self.lines(list(self.ends.values()), colour, width, zorder=3)
        arms = [
            (self.model.nodes[node], point)
            for name, member in self.model.members.items()
            for node, point in zip(member[:2], self.ends[name], strict=True)
            if tuple(point) != self.model.nodes[node]
        ]
        self.lines(arms, colour, 2 * width, zorder=3)
        for node, support in self.model.supports.items():
            self._support(node, support, colour)

    def _support(self, node: str, support: parts.Support, colour: str) -> None:
        x, y, rz = (stiffness == parts.RIGID for stiffness in support.stiffness)
        shapes: list[tuple[str, int]] = (
            [("fixed" if rz else "pinned", 0)] if x and y else [("roller", 90 * x)] if x or y else []
        )
        shapes += [("fixed", 90 * x)] if rz and not (x and y) else []
        shapes += [
            ("spring", turn) for k, turn in zip(support.stiffness, (-90, 0, 45), strict=True) if 0 < k < parts.RIGID
        ]
        for shape, turn in shapes:
            path = Path.make_compound_path(*map(Path, _SUPPORTS[shape]))
            marker = MarkerStyle(path.transformed(Affine2D().rotate_deg(support.angle + turn)))
            self.ax.plot(
                *self.model.nodes[node], marker=marker, ms=21, mfc="none", mec=colour, mew=1, zorder=4, clip_on=False
            )

    def joints(self) -> None:
        marks: dict[str, list[Any]] = defaultdict(list)
        for name, member in self.model.members.items():
            inwards = self.axes_of(name)[1] * min(0.012 * self.size, 0.25 * self.model.length(name))
            for joint, point in zip(member.joints, self.ends[name] + [inwards, -inwards], strict=True):
                if joint.nonlinear or joint.stiffness != parts.RIGID_JOINT.stiffness:
                    marks["o" if joint.stiffness == parts.HINGE.stiffness and not joint.nonlinear else "D"].append(
                        point
                    )
        for marker, points in marks.items():
            self.ax.plot(*np.transpose(points), marker, ms=4, mfc="white", mec=INK, mew=0.9, zorder=6)

    def arrow(self, tip: Any, vector: Any, colour: str, width: float = 0.8) -> None:
        style = {
            "arrowstyle": "-|>",
            "color": colour,
            "lw": width,
            "shrinkA": 0,
            "shrinkB": 0,
            "mutation_scale": 8 * width,
        }
        self.ax.annotate("", tip, tip - vector, arrowprops=style, annotation_clip=False)
        self.include([tip, tip - vector])

    def direction(self, member: str, direction: str) -> np.ndarray:
        _, along, across = self.axes_of(member)
        return np.array({"x": (1, 0), "y": (0, 1), "axial": along, "perpendicular": across}[direction], float)

    def force(self, point: Any, force: Any, moment: float) -> None:
        if size := math.hypot(*force):
            vector = 0.09 * self.size * np.array(force) / size
            self.arrow(point, vector, RED, 1.4)
            canvas.label(self.ax, point - vector, f"{size / 1e3:.3g} kN", RED, -3 * np.array(force) / size)
        if moment:
            self.ax.annotate("↺" if moment > 0 else "↻", point, color=RED, fontsize=20, ha="center", va="center")
            canvas.label(self.ax, point, f"{abs(moment) / 1e6:.3g} kNm", RED, (9, 9))

    def line_loads(self, loads: list[parts.LineLoad]) -> None:
        largest = max((abs(q) for load in loads for q in load.q), default=0.0)
        stacked: dict[tuple[str, str], float] = defaultdict(float)
        longest: dict[Any, tuple[float, Any, Any]] = {}
        for load in (load for load in loads if any(load.q)):
            start, along, _ = self.axes_of(load.member)
            stop, unit = (
                self.model.length(load.member) if load.stop is None else load.stop,
                self.direction(load.member, load.direction),
            )
            t = np.linspace(0, 1, max(2, round((stop - load.start) / (0.035 * self.size)) + 1))[:, None]
            q = load.q[0] * (1 - t) + load.q[1] * t
            peak = max(load.q, key=abs)
            height = self.size * (0.02 + 0.035 * abs(peak) / largest)
            tips = (
                start
                + along * (load.start * (1 - t) + stop * t)
                - unit * math.copysign(stacked[load.member, load.direction], peak)
            )
            vectors = unit * q / abs(peak) * height
            stacked[load.member, load.direction] += 1.15 * height
            self.lines([tips - vectors], BLUE, 0.7)
            self.include(tips - vectors)
            self.ax.quiver(
                *tips.T,
                *vectors.T,
                color=BLUE,
                pivot="tip",
                angles="xy",
                scale_units="xy",
                scale=1,
                units="inches",
                width=0.009,
                headwidth=5,
            )
            side = -unit * math.copysign(3, peak)
            mark = (stop - load.start, (tips - vectors).mean(axis=0), side)
            longest[load.q, load.direction] = max(
                longest.get((load.q, load.direction), mark), mark, key=lambda m: round(m[0])
            )
        for (pair, _), (_, point, side) in list(longest.items())[:MOST_LABELS]:
            canvas.label(
                self.ax, point, " to ".join(dict.fromkeys(f"{abs(q):.3g}" for q in pair)) + " kN/m", BLUE, side
            )

    def loads(self, case: str) -> None:
        loads = [load for load in self.model.loads if load.case == case][:2000]
        self.line_loads([load for load in loads if isinstance(load, parts.LineLoad)])
        for load in loads[: 2000 if len(self.model.members) <= MOST_LABELS else 200]:
            if isinstance(load, parts.PointLoad):
                start, along, _ = self.axes_of(load.member)
                self.force(
                    start + load.at * along, load.force * self.direction(load.member, load.direction), load.moment
                )
            elif isinstance(load, parts.NodeLoad):
                self.force(np.array(self.model.nodes[load.node]), load.force[:2], load.force[2])
            elif isinstance(load, parts.Slip) and any(load.slip):
                self.ax.plot(
                    *self.ends[load.member][int(load.end == "end")], "s", ms=6, mfc="none", mec=GREEN, zorder=7
                )
            elif isinstance(load, parts.Settlement):
                canvas.label(self.ax, self.model.nodes[load.node], "settles", GREEN, (14, -8))


def structure(
    model: Any, ax: Axes | None = None, *, case: str | None = None, loads: bool = True, names: bool = False
) -> Axes:
    """The frame with its supports and joints (○ a hinge, ◇ any other that gives), and the loads of one `case`.

    By default that is the first case. A green square marks a prescribed slip. `names` labels the nodes and members.
    """
    sheet = Sheet(as_model(model), ax)
    model = sheet.model
    sheet.skeleton()
    sheet.joints()
    case = model.cases[0] if case is None else entries.reference(case, model.cases, "plot", "load case")
    if loads:
        sheet.loads(case)
    if names and len(model.members) <= MOST_LABELS:
        for node, point in model.nodes.items():
            canvas.label(
                sheet.ax,
                point,
                node,
                RED,
                (0, -16 if node in model.supports else -4 if point[1] == 0 else 8 if point[1] < 0 else 4),
                fontsize=6.5,
            )
        for name, ends in sheet.ends.items():
            if model.length(name) > 0.07 * sheet.size:
                across = sheet.axes_of(name)[2]
                shift = 6 * np.copysign(1, across[1]) * across
                canvas.label(sheet.ax, ends.mean(axis=0), name, BLUE, shift, fontsize=6.5, **sheet.along(name))
    canvas.title(sheet.ax, ": ".join(filter(None, (model.title, f"case {case}" if loads and model.loads else ""))))
    return sheet.ax


def _dimension(sheet: Sheet, first: Any, last: Any, upright: bool = False) -> None:
    sheet.ax.plot(*np.transpose([first, last]), color=INK, lw=0.5, marker=(2, 0, -45), ms=6, mew=0.8)
    sheet.include([first, last])
    size, middle = math.dist(first, last), np.mean([first, last], axis=0)
    if size > 0.03 * sheet.size:
        canvas.label(
            sheet.ax, middle, f"{size:.0f}" if size >= 100 else f"{size:.3g}", shift=(3, 0) if upright else (0, 2)
        )


def _roomiest(sheet: Sheet, section: str) -> str:
    """The member of a section whose label lies farthest from the other members."""
    names, ends = list(sheet.ends), np.array(list(sheet.ends.values()))
    starts, reaches = ends[:, 0], ends[:, 1] - ends[:, 0]

    def room(i: int) -> float:
        offsets = ends[i].mean(axis=0) + 0.03 * sheet.size * sheet.beside(names[i]) - starts
        shares = np.clip((offsets * reaches).sum(axis=1) / (reaches**2).sum(axis=1), 0, 1)
        gaps = np.delete(np.hypot(*(offsets - shares[:, None] * reaches).T), i)
        return round(gaps.min(initial=sheet.size) / sheet.size, 6)

    own = [i for i, name in enumerate(names) if sheet.model.members[name].section == section]
    return names[max(own[:MOST_LABELS], key=room)]


def timber(model: Any, ax: Axes | None = None, *, dimensions: bool = True) -> Axes:
    """The members with their depth to scale and their sizes, and the main dimensions in mm."""
    sheet = Sheet(as_model(model), ax)
    model, shapes = sheet.model, outline.outlines(sheet.model)
    sheet.ax.add_collection(
        PolyCollection(list(shapes.values()), facecolors=WOOD, edgecolors="#8a6d3b", linewidths=0.6, zorder=3.5)
    )
    sheet.skeleton(INK, 0.5)
    sheet.lines(list(sheet.ends.values()), FAINT, 0.4, linestyles="dashdot", zorder=3.6)
    if not dimensions or not model.members:
        return sheet.ax
    for section in list({member.section: None for member in model.members.values()})[:MOST_LABELS]:
        size = model.sections[section]
        if size.h is not None:
            name = _roomiest(sheet, section)
            across = sheet.beside(name)
            canvas.label(
                sheet.ax,
                sheet.ends[name].mean(axis=0) + across * size.h / 2,
                f"{size.b:g}×{size.h:g} {size.material}",
                shift=4 * across,
            )
    (left, low), (right, high) = sheet.points.min(axis=0), sheet.points.max(axis=0)
    lower = [model.nodes[n][0] for m in model.members.values() if m.role in ("bottom", None) for n in m[:2]]
    chains = [[left, *lower, right], [model.nodes[node][0] for node in model.supports]]
    for row, chain in enumerate(
        chain for chain in (sorted({round(x, 6) for x in c}) for c in chains) if len(chain) < 30
    ):
        for a, b in pairwise(chain):
            _dimension(sheet, (a, low - (0.07 + 0.04 * row) * sheet.size), (b, low - (0.07 + 0.04 * row) * sheet.size))
    base = min((model.nodes[node][1] for node in model.supports), default=low)
    if high > base:
        _dimension(sheet, (right + 0.04 * sheet.size, base), (right + 0.04 * sheet.size, high), upright=True)
    return sheet.ax
