"""The parameters of Riberholt's W-truss, for one truss or for arrays of them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, fields, replace
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from trussfe import limits
from trussfe._lazy import late
from trussfe.errors import InputError, TrussError, warn
from trussfe.model import entries
from trussfe.model.arithmetic import Value, Variable, minimum
from trussfe.model.frame import Model
from trussfe.model.keys import Number
from trussfe.solver.batch.keeping import kept
from trussfe.solver.batch.labelled import numbers
from trussfe.solver.batch.runner import at_index, batch_shape, flat_slice
from trussfe.trusses.slips import SLIP_CLASSES, slip_class, slip_values
from trussfe.trusses.w_frame import WGeometry, w_model
from trussfe.trusses.w_keys import NUMBERS, WTrussKeys
from trussfe.trusses.w_keys import SLIPS as SLIPS

if TYPE_CHECKING:
    from trussfe.solver.results.result import Result

Numbers = Value
"""A number, text with a unit, or an array of either."""
_ALIKE = (("x1", "span"), ("x2", "span"), ("e_chord", "e_web"), ("e_web", "e_chord"))
_STEEPEST = 5
_warned = ContextVar("warned", default=False)


@contextmanager
def values_warned_of() -> Iterator[None]:
    """Hold back the warnings about values that have each had theirs where they were typed."""
    token = _warned.set(True)
    try:
        yield
    finally:
        _warned.reset(token)


def read_number(name: str, given: object) -> Value:
    """Read one value of a parameter, which may have a unit, or be a ratio such as "1:3"."""
    return NUMBERS[name].read(given, name)


def warn_of_value(name: str, given: object, value: float, place: str) -> None:
    """Warn if a value that was read from `given` is implausible."""
    if _warned.get():
        return
    if name == "slope" and value > _STEEPEST:
        warn(f"{place}: {value:g} is rise over run, not degrees; for a pitch in degrees give its tangent")
    for doubt in NUMBERS[name].doubts(given, place, math.inf):
        warn(doubt.text)


def _allowed(form: Number) -> tuple[float, float]:
    largest = limits.MAGNITUDE * (1 - 1e-15)
    least = 1.000001 / limits.MAGNITUDE if form.positive else max(form.least, -largest)
    return least, min(form.most, largest)


def _read(name: str, given: Numbers, extremes: dict[str, tuple[float, float]]) -> Value:
    """Read one value or an array. An array's least and greatest are noted in `extremes`."""
    if type(given) is float and name != "slope" and NUMBERS[name].is_plausible(given):
        return NUMBERS[name].read(given, name)
    if isinstance(given, Variable):
        return read_number(name, given)
    if isinstance(given, float | int | str):
        value = read_number(name, given)
        if name == "slope" or isinstance(given, str) or not NUMBERS[name].is_plausible(value):
            warn_of_value(name, given, value, name)
        return value
    numeric = getattr(getattr(given, "dtype", None), "kind", "O") in "fiu"
    if entries.is_sequence(given) and not numeric and any(isinstance(x, str) for x in given):
        given = [read_number(name, each) for each in given]
    array = numbers(given, name)
    if array.ndim == 0:
        return _read(name, float(array), extremes)
    array = kept(array)
    low, high = _allowed(NUMBERS[name])
    if not array.size:
        return array
    least, greatest = extremes[name] = float(array.min()), float(array.max())
    if not (low <= least and greatest <= high):
        index = int(np.argmin((array >= np.float64(low)) & (array <= np.float64(high))))
        try:
            read_number(name, float(array.flat[index]))
        except TrussError as error:
            raise at_index(error, index, array.shape) from None
    # A range may start from nothing, so only its greatest size is judged.
    largest = max(least, greatest, key=abs)
    warn_of_value(name, largest, largest, name)
    return array


def _rules(g: WGeometry, given: Mapping[str, Value]) -> Iterator[tuple[Value, str]]:
    """Yield the conditions for the truss to exist, each with the message for when it fails.

    Each rule is monotonic in each parameter, which `_rules_hold_at_corners` relies on.
    """
    half = g.span * 0.5
    clear = half - g.support_eccentricity
    yield clear > 0, "support_eccentricity: the supports meet or cross; make it less than half the span, which is in mm"
    if "x1" in given:
        yield g.x1 < clear, "x1: the K-joint lies outside the support; make it less than span/2 - support_eccentricity"
    if "x2" in given:
        yield g.x2 < clear, "x2: the T-joint lies outside the support; make it less than span/2 - support_eccentricity"
    lift = 0.5 * g.connection_eccentricity
    yield (
        half * g.slope - g.ridge_eccentricity * g.top_depth > lift * g.bottom_depth,
        "slope: the ridge pin lies no higher than the K-joint; raise the slope or the span, or lessen the eccentricity",
    )
    if isinstance(lift, np.ndarray) or lift != 0:
        yield (
            (half - g.x2) * g.slope > lift * (g.top_depth / g.secant + g.bottom_depth),
            "slope: the chords leave no room for the short diagonal; raise the slope, or lessen x2 or the depths",
        )
    if isinstance(g.node_distance, np.ndarray) or g.node_distance != 0:
        a, b, c, d = g.plan_bays
        shortest = minimum(minimum(a, b) * g.secant, minimum(c, d))
        yield 2 * g.node_distance < shortest, "node_distance: it passes the middle of a bay; make it smaller"
    if isinstance(g.q_attic, np.ndarray) or g.q_attic != 0:
        for name in ("attic_left", "attic_right"):
            inside = (getattr(g, name) <= g.x1) | (g.q_attic == 0)
            yield inside, f"{name}: the attic load passes the K-joint; make it no more than x1"


def exist(g: WGeometry) -> np.ndarray:
    """Return, for each truss of a batch, whether it can be built."""
    rules = [holds for holds, _ in _rules(g, g._asdict())]
    return np.all(np.broadcast_arrays(*rules), axis=0)


def _rules_hold_at_corners(values: Mapping[str, Value], extremes: Mapping[str, tuple[float, float]]) -> bool:
    """Whether the rules hold at every corner of the arrays' ranges, and so for every truss within those."""
    corners = np.array(list(product(*extremes.values()))).T
    g = WGeometry.of({**values, **dict(zip(extremes, corners, strict=True))})
    return all(np.all(holds) for holds, _ in _rules(g, values))


@dataclass(frozen=True, kw_only=True, eq=False)
class WTruss:
    """A W-truss as Riberholt (1984) modelled it. The defaults are his reference truss.

    Numbers are in N, mm and MPa, or strings with a unit. Any may be an array; arrays broadcast. The truss keeps
    copies of them, except of those that are too large for a batch in memory, or large and memory-mapped.
    Line loads are vertical, positive downwards and per length on plan. docs/calibration.md explains each parameter.
    """

    span: Numbers = WTrussKeys.span.default
    slope: Numbers = WTrussKeys.slope.default
    overhang: Numbers = WTrussKeys.overhang.default
    support_eccentricity: Numbers = WTrussKeys.support_eccentricity.default
    width: Numbers = WTrussKeys.width.default
    top_depth: Numbers = WTrussKeys.top_depth.default
    bottom_depth: Numbers = WTrussKeys.bottom_depth.default
    web_depth: Numbers = WTrussKeys.web_depth.default
    e_chord: Numbers = WTrussKeys.e_chord.default
    e_web: Numbers = WTrussKeys.e_web.default
    q_top: Numbers = WTrussKeys.q_top.default
    q_top_right: Numbers | None = None
    q_bottom: Numbers = WTrussKeys.q_bottom.default
    x1: Numbers | None = None
    x2: Numbers | None = None
    ridge_eccentricity: Numbers = WTrussKeys.ridge_eccentricity.default
    connection_eccentricity: Numbers = WTrussKeys.connection_eccentricity.default
    slip: Numbers = WTrussKeys.slip.written
    """A class, an array of classes, or the slips (heel, splice, ridge), also as a dict."""
    node_distance: Numbers = WTrussKeys.node_distance.default
    q_attic: Numbers = WTrussKeys.q_attic.default
    attic_left: Numbers = WTrussKeys.attic_left.default
    attic_right: Numbers = WTrussKeys.attic_right.default

    def __post_init__(self) -> None:
        left_open = [name for name in ("q_top_right", "x1", "x2") if self.__dict__[name] is None]
        given = {name: value for name, value in self.__dict__.items() if name != "slip" and name not in left_open}
        extremes: dict[str, tuple[float, float]] = {}
        values = {name: _read(name, value, extremes) for name, value in given.items()}
        self.__dict__.update(values)
        slip, slips = _read_slip(self.slip)
        values.update(zip(SLIPS, slips, strict=True))
        arrays = {name: value for name, value in values.items() if isinstance(value, np.ndarray)}
        self.__dict__.update(slip=slip, _values=values, _shape=batch_shape(arrays) if arrays else ())
        if math.prod(self.shape) <= limits.BATCH_IN_MEMORY:  # A larger batch is checked as it is streamed.
            self._check(arrays, extremes)

    def _check(self, arrays: dict[str, np.ndarray], extremes: dict[str, tuple[float, float]]) -> None:
        count = math.prod(self.shape)
        size = 1 << 14
        if isinstance(self.span, float) and isinstance(self.top_depth, float) and self.span <= self.top_depth:
            raise InputError(f'span: {self.span:g} is less than top_depth; did you mean "{self.span:g} m"?')
        quicker_by_corners = count > size >= 2 ** len(extremes)
        proven = quicker_by_corners and _rules_hold_at_corners(values_of(self), extremes)
        for first in range(0, 0 if proven else count, size):
            part = {
                name: flat_slice(array, self.shape, first, min(first + size, count)) for name, array in arrays.items()
            }
            for holds, message in _rules(WGeometry.of(values_of(self) | part), values_of(self)):
                if holds is not True and not np.all(holds):
                    raise at_index(InputError(message), first + int(np.argmin(holds)), self.shape)
        for small, large in _ALIKE:
            a = values_of(self).get(small)
            b = values_of(self)[large]
            if type(a) is type(b) is float and 100 * a < b:
                warn(f"{small}: {a:g} is under a hundredth of {large}; bare numbers are mm and MPa, so check its unit")

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the batch, or () for one truss."""
        return self.__dict__["_shape"]

    def replace(self, **changes: Numbers) -> WTruss:
        for name in changes:
            entries.reference(name, PARAMETERS, "WTruss", "parameter")
        return replace(self, **changes)

    def __getitem__(self, index: Any) -> WTruss:
        def pick(value: Value) -> Value:
            return np.broadcast_to(value, self.shape)[index] if isinstance(value, np.ndarray) else value

        slip = tuple(map(pick, self.slip)) if isinstance(self.slip, tuple) else pick(self.slip)
        return WTruss(**{name: pick(getattr(self, name)) for name in PARAMETERS} | {"slip": slip})

    def model(self) -> Model:
        """The frame, with its loads and slips in the one case "load"."""
        return w_model(single(self, "a model"))

    def solve(self) -> Result:
        return self.model().solve()

    def _repr_html_(self) -> str | None:
        return None if self.shape else late("report.pages.notebook").model_html(self.model())


PARAMETERS = tuple(field.name for field in fields(WTruss))


def values_of(truss: WTruss) -> dict[str, Value]:
    """The numbers that were given or have a fixed default, with the slips spelt out."""
    return vars(truss)["_values"]


def geometry_of(truss: WTruss) -> WGeometry:
    return WGeometry.of(values_of(truss))


def single(truss: WTruss, what: str) -> WGeometry:
    """The geometry of a truss that must not be a batch, as `what` needs one."""
    if truss.shape:
        raise InputError(f"WTruss: {what} needs one truss, and this is a batch of {truss.shape}; pick one with [index]")
    return geometry_of(truss)


def _read_slip(given: Numbers) -> tuple[Numbers, tuple[Value, ...]]:
    """Return the slip as `WTruss` keeps it, and its three values."""
    if isinstance(given, str):
        return slip_class(given), slip_values(given)
    first = given if not isinstance(given, Mapping) and hasattr(given, "__len__") and len(given) else None
    while first is not None and not isinstance(first, str) and hasattr(first, "__iter__") and np.ndim(first[0:1]):
        first = next(iter(first), None)
    if isinstance(first, str) and not first.strip()[:1].isdigit():
        spelt, where = np.unique(np.asarray(given, str), return_inverse=True)
        classes = np.array([slip_class(str(each)) for each in spelt])
        table = np.array([SLIP_CLASSES[each] for each in classes])
        return kept(classes[where]), tuple(table[:, i][where] for i in range(3))
    slips = tuple(_read(name, value, {}) for name, value in zip(SLIPS, slip_values(given), strict=True))
    return slips, slips
