"""Force diagrams and their envelopes, drawn on the frame."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from trussfe.model import entries
from trussfe.model.shown_units import OF_FIELD
from trussfe.plot import canvas
from trussfe.plot.arguments import one_case, refusal
from trussfe.plot.canvas import BLUE, INK, RED
from trussfe.plot.drawing import MOST_LABELS, Drawing
from trussfe.solver.results.envelope import bands
from trussfe.solver.results.members import Extreme
from trussfe.solver.results.result import CaseResult, Envelope, Result, enveloped_result, force_noise

_CAPTIONS = {"N": "N in kN, tension positive", "V": "V in kN", "M": "M in kNm, on the tension side"}
_HEIGHTS = {"N": 0.04, "V": 0.045, "M": -0.045}
"""The drawn height of each force's largest value, along local y and as a share of the frame's size."""


class _Curve(NamedTuple):
    member: str
    x: np.ndarray
    values: np.ndarray


class _Peak(NamedTuple):
    member: str
    x: float
    value: float

    @property
    def size(self) -> float:
        return abs(self.value)


def _corners(x: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Drop the points inside a line's straight runs, which would only swell a picture's file."""
    run = np.diff(x)
    rise = np.diff(values)
    turn = run[:-1] * rise[1:] - rise[:-1] * run[1:]
    round_off = 1e-9 * np.ptp(x) * np.abs(values).max()
    beside_a_break = (run[:-1] == 0) | (run[1:] == 0)
    kept = np.concatenate([[True], (np.abs(turn) > round_off) | beside_a_break, [True]])
    return x[kept], values[kept]


class _Diagram:
    """The diagram of one force, at the scale that its `largest` value sets."""

    def __init__(self, drawing: Drawing, field: str, largest: float) -> None:
        self._drawing = drawing
        self._field = field
        self._scale = _HEIGHTS[field] * drawing.size / largest
        self._labelled: list[np.ndarray] = []

    def _place(self, member: str, x: np.ndarray | float, value: np.ndarray | float) -> np.ndarray:
        start, along, across = self._drawing.axes_of(member)
        return start + np.multiply.outer(x, along) + np.multiply.outer(value * self._scale, across)

    def _outline(self, curve: _Curve) -> np.ndarray:
        """The outline of one member's diagram. N has no side, so it is a band about the member."""
        near, far = (-0.5, 0.5) if self._field == "N" else (0.0, 1.0)
        out = self._place(curve.member, *_corners(curve.x, far * curve.values))
        back = self._place(curve.member, *_corners(curve.x, near * curve.values))[::-1]
        return np.vstack([out, back])

    def draw(self, curves: Sequence[_Curve]) -> None:
        for colour, part in ((BLUE, np.maximum), (RED, np.minimum)):
            areas = [self._outline(curve._replace(values=part(curve.values, 0))) for curve in curves]
            self._drawing.ax.add_collection(PolyCollection(areas, facecolors=colour, edgecolors="none", alpha=0.25))
        closed = [np.vstack([line, line[:1]]) for line in map(self._outline, curves)]
        self._drawing.lines(closed, INK, 0.5)
        self._drawing.include(np.vstack(closed))

    def label(self, peak: _Peak, shares_member: bool) -> None:
        """Write a peak's value, unless another label is in the way."""
        drawing = self._drawing
        length = drawing.model.length(peak.member)
        side = np.sign(peak.value * self._scale) * drawing.axes_of(peak.member).across
        x = peak.x
        if self._field == "N":
            off_centre = 0.17 * np.sign(peak.value) if shares_member else 0.0
            x = length * (0.5 + off_centre)
        # A label away from a member's ends lies along that member, so that it cannot be taken for another's.
        if 0.02 * length < x < 0.98 * length:
            point = self._place(peak.member, x, 0.0)
            room = np.array([0.05, 0.015]) * drawing.size
            stand_off = 0.0 if self._field == "N" else 6.5
            angle = drawing.label_angle(peak.member)
        else:
            point = self._place(peak.member, x, peak.value)
            room = np.array([0.06, 0.025]) * drawing.size
            stand_off = 3.0
            angle = None
        if any((np.abs(point - other) < room).all() for other in self._labelled):
            return
        self._labelled.append(point)
        text = f"{peak.value / OF_FIELD[self._field].size:.3g}"
        colour = BLUE if peak.value > 0 else RED
        canvas.label(drawing.ax, point, text, colour, stand_off * side, angle=angle)


def _draw(drawing: Drawing, field: str, curves: Sequence[_Curve], peaks: Sequence[_Peak], noise: float) -> None:
    """Draw the curves on the frame, and label their peaks. Forces within `noise` of zero are round-off."""
    drawing.skeleton(INK, 1.0)
    largest = max(peak.size for peak in peaks)
    round_off = noise * drawing.size if field == "M" else noise
    if largest <= round_off:
        return
    picture = _Diagram(drawing, field, largest)
    picture.draw(curves)
    shown = [peak for peak in peaks if peak.size > 0.02 * largest]
    on_member = Counter(peak.member for peak in shown)
    shown.sort(key=lambda peak: -peak.size)
    for peak in shown[: 4 * MOST_LABELS]:
        picture.label(peak, shares_member=on_member[peak.member] > 1)


def _peaks(member: str, length: float, high: Extreme, low: Extreme, field: str) -> list[_Peak]:
    is_constant = abs(high.value - low.value) <= 0.01 * abs(high.value)
    if is_constant:
        return [_Peak(member, length / 2, max(high.value, low.value, key=abs))]
    both = [_Peak(member, high.at, high.value), _Peak(member, low.at, low.value)]
    changes_sign = high.value * low.value < 0
    if field == "N" and not changes_sign:
        return [max(both, key=lambda peak: peak.size)]
    return both


def diagram(result: CaseResult | Result, field: str = "M", ax: Axes | None = None) -> Axes:
    """Draw the force "N", "V" or "M" along every member, with the exact peaks labelled."""
    case = one_case(result)
    field = entries.keyword(field, _CAPTIONS, "plot", "field")
    drawing = Drawing(case.model, ax)
    curves = []
    peaks = []
    for name, member in case.members.items():
        x, states = member.diagram(drawing.curve_points)
        curves.append(_Curve(name, x, getattr(states, field)))
        peaks += _peaks(name, x[-1], member.max(field), member.min(field), field)
    _draw(drawing, field, curves, peaks, force_noise(case))
    canvas.title(drawing.ax, f"{case.name}: {_CAPTIONS[field]}")
    return drawing.ax


def envelope(result: Result | Envelope, field: str = "M", ax: Axes | None = None) -> Axes:
    """Draw the largest and the smallest "N", "V" or "M" over an envelope's results."""
    extremes = result.envelope() if isinstance(result, Result) else result
    if not isinstance(extremes, Envelope):
        raise refusal(result, "a whole result or an envelope; solve it first")
    field = entries.keyword(field, _CAPTIONS, "plot", "field")
    cases = [enveloped_result(extremes)[name] for name in extremes.names]
    drawing = Drawing(cases[0].model, ax)
    curves = []
    peaks = []
    for name, band in bands(extremes, field, drawing.curve_points).items():
        curves.append(_Curve(name, band.x, np.maximum(band.high, 0)))
        curves.append(_Curve(name, band.x, np.minimum(band.low, 0)))
        high = extremes.max(name, field)
        if high.value >= 0:
            peaks.append(_Peak(name, high.at, high.value))
        low = extremes.min(name, field)
        if low.value <= 0:
            peaks.append(_Peak(name, low.at, low.value))
    _draw(drawing, field, curves, peaks, max(map(force_noise, cases)))
    canvas.title(drawing.ax, f"Envelope of {len(cases)}: {_CAPTIONS[field]}")
    return drawing.ax
