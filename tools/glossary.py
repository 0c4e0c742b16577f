"""The glossary's picture: a truss's real timber outlines, with the trade's names."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon, Rectangle

import trussfe
from trussfe.fabrication.outline import outlines
from trussfe.plot.shop import draw_timber

Point = tuple[float, float]
_INK = "#222222"
_ACCENT = "#1f5fa8"
_BEARING = 100
_BOTTOM_DEPTH = 145


def _label(ax: Axes, text: str, target: Point, shift: Point) -> None:
    """Write a name `shift` points away from its target, with a line to it."""
    line = {"arrowstyle": "-|>", "color": _INK, "lw": 0.8, "shrinkB": 0}
    ax.annotate(text, target, shift, textcoords="offset points", ha="center", va="center", arrowprops=line, zorder=9)


def _measure(ax: Axes, text: str, left: float, right: float, level: float, drop: float = 11) -> None:
    """Draw a level dimension line, with its name `drop` points below it."""
    ax.plot([left, right], [level, level], color=_INK, lw=0.8, marker="|", ms=8, zorder=9)
    ax.annotate(text, ((left + right) / 2, level), (0, -drop), textcoords="offset points", ha="center", va="center")


def _between(model: trussfe.Model, member: str, share: float = 0.5) -> Point:
    """The point at a share of a member's length."""
    start, end = np.array(model.ends(member))
    x, y = start + share * (end - start)
    return x, y


def _draw_truss(ax: Axes, model: trussfe.Model) -> None:
    draw_timber(ax, outlines(model).values())
    for node in model.supports:
        corner = (model.nodes[node][0] - _BEARING / 2, -_BOTTOM_DEPTH / 2)
        ax.add_patch(Rectangle(corner, _BEARING, -120, color="grey", lw=0))


def _whole(ax: Axes, model: trussfe.Model) -> None:
    _draw_truss(ax, model)
    span = model.nodes["heel_right"][0]
    right_support = max(model.nodes[node][0] for node in model.supports)
    pieces = outlines(model).values()
    right_rafter = max(pieces, key=lambda corners: max(x for x, _ in corners))
    ax.add_patch(Polygon(right_rafter, color=_ACCENT, alpha=0.35, lw=0, zorder=4))
    panel_points = sorted({*model.ends("web_1"), *model.ends("web_4")})
    ax.plot(*np.transpose(panel_points), "o", color=_INK, ms=4, zorder=8)
    _label(ax, "heel", model.nodes["heel_left"], (-25, 45))
    _label(ax, "top chord (rafter)", _between(model, "top_1"), (-45, 45))
    _label(ax, "panel point", panel_points[0], (-30, 45))
    _label(ax, "ridge", model.nodes["ridge"], (-55, 18))
    _label(ax, "one piece, two bays long", _between(model, "top_3", 0.6), (75, 40))
    _label(ax, "web", _between(model, "web_2", 0.35), (45, -12))
    _label(ax, "splice", model.nodes["splice_1"], (0, -35))
    _label(ax, "bottom chord (tie)", (1300, 0), (0, -35))
    _measure(ax, "bay", panel_points[2][0], right_support, -330)
    _measure(ax, "overhang", span, max(x for x, _ in right_rafter), -520)
    ax.set(xlim=(-800, span + 800), ylim=(-720, model.nodes["ridge"][1] + 300), aspect="equal")


def _heel(ax: Axes, model: trussfe.Model) -> None:
    _draw_truss(ax, model)
    tie = next(corners for corners in outlines(model).values() if _is_left_tie(corners))
    top_of_scarf = min(corner for corner in tie if np.isclose(corner[1], _BOTTOM_DEPTH / 2))
    scarf = np.array([min(tie), top_of_scarf])
    ax.plot(*scarf.T, color=_ACCENT, lw=2.5, zorder=8)
    _label(ax, "scarf", tuple(scarf.mean(axis=0)), (-35, 60))
    support, _ = min(model.nodes[node] for node in model.supports)
    _measure(ax, "bearing", support - _BEARING / 2, support + _BEARING / 2, -225)
    ax.set(xlim=(-250, 650), ylim=(-310, 330), aspect="equal", title="The heel")


def _is_left_tie(corners: list[Point]) -> bool:
    return all(abs(y) < _BOTTOM_DEPTH / 2 + 1 for _, y in corners) and min(corners)[0] < 1000


def _slip(ax: Axes, model: trussfe.Model) -> None:
    """Draw the splice, with its two pieces apart."""
    middle, gap = model.nodes["splice_1"][0], 50
    shifted = []
    for corners in outlines(model).values():
        side = np.sign(np.mean(corners, axis=0)[0] - middle)
        shifted.append([(x - middle + side * gap / 2, y) for x, y in corners])
    draw_timber(ax, shifted)
    ax.add_patch(Rectangle((-130, -50), 260, 100, color=_ACCENT, alpha=0.35, lw=0, zorder=5))
    for side in (-1, 1):
        ax.annotate("", (side * 340, 0), (side * 190, 0), arrowprops={"arrowstyle": "-|>", "color": _INK}, zorder=9)
    _label(ax, "nail plate", (-80, 30), (-20, 45))
    _measure(ax, "slip (exaggerated)", -gap / 2, gap / 2, -115, drop=14)
    ax.set(xlim=(-400, 400), ylim=(-275, 295), aspect="equal", title="A splice in tension")


def _moment(ax: Axes, model: trussfe.Model) -> None:
    """Draw the solved moments of the upper rafter bay under snow, on the side in tension."""
    start, end = np.array(model.ends("top_2"))
    shares = np.linspace(0, 1, 101)
    moments = model.solve()["snow"].members["top_2"].at(shares * np.hypot(*(end - start))).M
    drawn = -moments / np.abs(moments).max()
    ax.fill_between(shares, drawn, color=_ACCENT, alpha=0.35, lw=0)
    ax.plot([0, 1], [0, 0], "o-", color=_INK, ms=4)
    for share in np.linspace(0, 1, 11):
        ax.annotate("", (share, 1.2), (share, 1.7), arrowprops={"arrowstyle": "-|>", "color": _INK, "lw": 0.8})
    ax.text(0.5, 1.85, "load q", ha="center")
    _label(ax, "M = k_mom q l²", (shares[drawn.argmin()], drawn.min()), (0, 64))
    _measure(ax, "bay length l", 0, 1, -1.35)
    ax.set(xlim=(-0.08, 1.08), ylim=(-2.0, 2.3), title="The moments in a bay")


def glossary() -> None:
    sizes = {"timber": "C24", "width": 45, "top_depth": 170, "bottom_depth": _BOTTOM_DEPTH, "web_depth": 95}
    shape = {"type": "fink", "span": "7 m", "pitch": 27, "overhang": 500, "support_eccentricity": 130}
    model = trussfe.Truss(**shape, **sizes, spacing=600, roof={"snow": "1 kN/m2"}).model()
    with plt.rc_context({"font.size": 11, "axes.titlesize": 11}):
        page, axes = plt.subplot_mosaic("WWW;HSM", figsize=(11, 6.8), height_ratios=(1.45, 1), layout="constrained")
        for name, draw in {"W": _whole, "H": _heel, "S": _slip, "M": _moment}.items():
            draw(axes[name], model)
            axes[name].set_axis_off()
        page.savefig("glossary.png", dpi=100)
