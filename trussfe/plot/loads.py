"""The loads of one case, drawn on the frame."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trussfe.model import parts
from trussfe.model.shown_units import KN, KNM
from trussfe.plot import canvas
from trussfe.plot.canvas import BLUE, GREEN, RED
from trussfe.plot.drawing import MOST_LABELS, Drawing

_MOST_LOADS = 2000
_MOST_ON_LARGE_FRAMES = 200
"""The most loads that are drawn one by one on a large frame."""


class _Caption(NamedTuple):
    """A place where a line load's size may be written."""

    loaded_length: float
    point: np.ndarray
    shift: np.ndarray


class _Layer(NamedTuple):
    start: float
    stop: float
    top: float


def _direction(drawing: Drawing, load: parts.LineLoad | parts.MemberPointLoad) -> np.ndarray:
    axes = drawing.axes_of(load.member)
    directions = {"x": (1, 0), "y": (0, 1), "axial": axes.along, "perpendicular": axes.across}
    return np.array(directions[load.direction], float)


def _draw_force(drawing: Drawing, point: np.ndarray, force: np.ndarray) -> None:
    size = math.hypot(*force)
    if not size:
        return
    tail = point - 0.09 * drawing.size * force / size
    width = 1.4
    style = {"arrowstyle": "-|>", "color": RED, "lw": width, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 8 * width}
    drawing.ax.annotate("", tuple(point), tuple(tail), arrowprops=style, annotation_clip=False)
    drawing.include([point, tail])
    canvas.label(drawing.ax, tail, f"{size / KN.size:.3g} {KN.symbol}", RED, -3 * force / size)


def _draw_moment(drawing: Drawing, point: np.ndarray, moment: float) -> None:
    if not moment:
        return
    arrow = "↺" if moment > 0 else "↻"
    drawing.ax.annotate(arrow, tuple(point), color=RED, fontsize=20, ha="center", va="center")
    canvas.label(drawing.ax, point, f"{abs(moment) / KNM.size:.3g} {KNM.symbol}", RED, (9, 9))


def _draw_line_load(drawing: Drawing, load: parts.LineLoad, height: float, stand_off: float) -> _Caption:
    """Draw a row of arrows, the longest of `height`, `stand_off` from the member. Suction is drawn above a roof."""
    axes = drawing.axes_of(load.member)
    direction = _direction(drawing, load)
    stop = drawing.model.length(load.member) if load.stop is None else load.stop
    loaded_length = stop - load.start
    arrows = max(2, round(loaded_length / (0.035 * drawing.size)) + 1)
    share = np.linspace(0, 1, arrows)[:, None]
    x = load.start * (1 - share) + stop * share
    q = load.q[0] * (1 - share) + load.q[1] * share
    peak = max(load.q, key=abs)
    is_roof = drawing.model.members[load.member].role == "top"
    pulls = is_roof and load.direction == "perpendicular" and direction[1] * peak > 0
    away = 1.0 if pulls else -1.0
    near = axes.start + axes.along * x + away * direction * math.copysign(stand_off, peak)
    vectors = direction * q / abs(peak) * height
    far = near + away * vectors
    tips = far if pulls else near
    drawing.lines([far], BLUE, 0.7)
    drawing.include(far)
    drawing.ax.quiver(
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
    return _Caption(loaded_length, far.mean(axis=0), away * direction * math.copysign(3, peak))


def _draw_line_loads(drawing: Drawing, loads: Sequence[parts.LineLoad]) -> None:
    """Draw line loads, stacking those that overlap. Equal loads get one caption, on the longest of them."""
    largest = max((abs(q) for load in loads for q in load.q), default=0.0)
    stacked: dict[tuple[str, str], list[_Layer]] = defaultdict(list)
    captions: dict[tuple[tuple[float, float], str], list[_Caption]] = defaultdict(list)
    for load in loads:
        peak = max(map(abs, load.q))
        if not peak:
            continue
        height = drawing.size * (0.02 + 0.035 * peak / largest)
        stop = math.inf if load.stop is None else load.stop
        layers = stacked[load.member, load.direction]
        below = (layer.top for layer in layers if min(layer.stop, stop) - max(layer.start, load.start) > 1e-6 * height)
        stand_off = max(below, default=0.0)
        layers.append(_Layer(load.start, stop, stand_off + 1.15 * height))
        caption = _draw_line_load(drawing, load, height, stand_off)
        captions[load.q, load.direction].append(caption)
    for (q_at_ends, _), candidates in list(captions.items())[:MOST_LABELS]:
        caption = max(candidates, key=lambda each: round(each.loaded_length))
        sizes = dict.fromkeys(f"{abs(q):.3g}" for q in q_at_ends)
        canvas.label(drawing.ax, caption.point, " to ".join(sizes) + " kN/m", BLUE, caption.shift)


def _draw_strains(drawing: Drawing, loads: Sequence[parts.Strain]) -> None:
    """Draw a band along each strained member. Equal loads get one caption, on the middle one of their members."""
    members: dict[str, list[str]] = defaultdict(list)
    for load in loads:
        sizes = [f"strain {100 * load.strain:+.3g} %"] if load.strain else []
        sizes += [f"curvature {1e3 * load.curvature:+.3g} rad/m"] if load.curvature else []
        if sizes:
            members[", ".join(sizes)].append(load.member)
            drawing.ax.plot(*np.transpose(drawing.ends[load.member]), color=GREEN, lw=7, alpha=0.35)
    written: dict[str, int] = defaultdict(int)
    for caption, names in list(members.items())[:MOST_LABELS]:
        name = names[len(names) // 2]
        canvas.label(drawing.ax, np.mean(drawing.ends[name], axis=0), caption, GREEN, (0, -7 - 11 * written[name]))
        written[name] += 1


def draw_loads(drawing: Drawing, case: str) -> None:
    model = drawing.model
    loads = [load for load in model.loads if load.case == case][:_MOST_LOADS]
    _draw_line_loads(drawing, [load for load in loads if isinstance(load, parts.LineLoad)])
    if len(model.members) > MOST_LABELS:
        loads = loads[:_MOST_ON_LARGE_FRAMES]
    _draw_strains(drawing, [load for load in loads if isinstance(load, parts.Strain)])
    for load in loads:
        if isinstance(load, parts.MemberPointLoad):
            axes = drawing.axes_of(load.member)
            point = axes.start + load.at * axes.along
            _draw_force(drawing, point, load.force * _direction(drawing, load))
            _draw_moment(drawing, point, load.moment)
        elif isinstance(load, parts.NodeLoad):
            point = np.array(model.nodes[load.node])
            x, y, moment = load.force
            _draw_force(drawing, point, np.array([x, y]))
            _draw_moment(drawing, point, moment)
        elif isinstance(load, parts.Slip) and any(load.slip):
            point = drawing.ends[load.member][parts.ENDS.index(load.end)]
            drawing.ax.plot(*point, "s", ms=6, mfc="none", mec=GREEN, zorder=7)
        elif isinstance(load, parts.Settlement):
            canvas.label(drawing.ax, model.nodes[load.node], "settles", GREEN, (14, -8))
