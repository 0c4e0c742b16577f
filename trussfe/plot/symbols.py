"""The symbols of supports and joints."""

from collections.abc import Iterator

from matplotlib.axes import Axes
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from trussfe.model import parts
from trussfe.plot.canvas import Point

_Strokes = list[list[tuple[float, float]]]
_TRIANGLE = [(0, 0), (-0.55, -0.9), (0.55, -0.9), (0, 0)]
_HATCHING: _Strokes = [[(x, 0), (x - 0.35, -0.5)] for x in (-0.55, -0.1, 0.35, 0.8)]
_PINNED: _Strokes = [_TRIANGLE, [(-0.9, -0.9), (0.9, -0.9)]]
_ROLLER: _Strokes = [_TRIANGLE, [(-0.9, -1.2), (0.9, -1.2)]]
_FIXED: _Strokes = [[(-0.9, 0), (0.9, 0)], *_HATCHING]
_SPRING: _Strokes = [[(0, 0), (0.4, -0.25), (-0.4, -0.55), (0.4, -0.85), (0, -1.1)], [(-0.7, -1.1), (0.7, -1.1)]]
_SPRING_TURNS = (-90, 0, 45)
"""The angles of the symbols for a spring in x, in y and in rotation, in degrees."""


def _symbols(support: parts.Support) -> Iterator[tuple[_Strokes, float]]:
    """The strokes of each symbol of a support, and its angle in degrees."""
    holds_x, holds_y, holds_rotation = (stiffness == parts.RIGID for stiffness in support.stiffness)
    if holds_x and holds_y:
        yield _FIXED if holds_rotation else _PINNED, 0
    else:
        turn = 90 if holds_x else 0
        if holds_x or holds_y:
            yield _ROLLER, turn
        if holds_rotation:
            yield _FIXED, turn
    for stiffness, turn in zip(support.stiffness, _SPRING_TURNS, strict=True):
        if 0 < stiffness < parts.RIGID:
            yield _SPRING, turn


def draw_support(ax: Axes, point: Point, support: parts.Support, colour: str) -> None:
    for strokes, turn in _symbols(support):
        path = Path.make_compound_path(*map(Path, strokes))
        turned = path.transformed(Affine2D().rotate_deg(support.angle + turn))
        ax.plot(*point, marker=MarkerStyle(turned), ms=21, mfc="none", mec=colour, mew=1, zorder=4, clip_on=False)


def joint_marker(joint: parts.Joint) -> str | None:
    """The marker of a joint: a ring for a hinge, a diamond for any other that gives, and none for a rigid one."""
    if joint.nonlinear:
        return "D"
    if joint.stiffness == parts.RIGID_JOINT.stiffness:
        return None
    return "o" if joint.stiffness == parts.HINGE.stiffness else "D"
