"""The centre lines of a truss's chords. Lengths are in mm, and a place `x` is on plan from the left heel."""

from typing import NamedTuple

from trussfe.errors import InputError
from trussfe.model.arithmetic import DEGREE, Scalar, minimum, tan
from trussfe.trusses.spec import TrussSpec
from trussfe.trusses.truss_keys import ON_RAFTERS

_USUAL_SHARE = {"tie_height": 1 / 5, "collar_height": 2 / 3, "flat_height": 2 / 3}
"""The usual share of the rise to the ridge, where the file gives no height."""


class CentreLine(NamedTuple):
    """A chord's centre line: it rises by `slopes[0]` from `start` at x = 0, and falls by `slopes[1]` past `peak`."""

    start: Scalar
    slopes: tuple[Scalar, Scalar]
    peak: Scalar | None
    flat: Scalar | None = None
    """The height at which a flat top cuts off the peak."""

    @property
    def apex(self) -> Scalar:
        """The place of the peak, for a chord that is known to have two slopes."""
        assert self.peak is not None
        return self.peak

    def height(self, x: Scalar) -> Scalar:
        height = self._sloping_height(x)
        return height if self.flat is None else minimum(height, self.flat)

    def _sloping_height(self, x: Scalar) -> Scalar:
        rising, falling = self.slopes
        if self.peak is None or x <= self.peak:
            return self.start + rising * x
        return self.start + rising * self.peak - falling * (x - self.peak)

    def slope(self, x: Scalar) -> Scalar:
        if self.flat is not None and self._sloping_height(x) > self.flat:
            return 0.0
        rising, falling = self.slopes
        return rising if self.peak is None or x <= self.peak else -falling

    def places_at(self, height: Scalar) -> tuple[Scalar, Scalar]:
        """The places at which the left and the right slope have a given height."""
        rising, falling = self.slopes
        below_peak = self._sloping_height(self.apex) - height
        return (height - self.start) / rising, self.apex + below_peak / falling


def _touching(spec: TrussSpec) -> Scalar:
    """The distance between the centre lines of chords that touch."""
    return 0.5 * (spec.sizes["top"].depth + spec.sizes["bottom"].depth)


def _least_depth(spec: TrussSpec) -> Scalar:
    """The least depth of the truss under its ridge."""
    return _touching(spec) + spec.ridge_eccentricity * spec.sizes["top"].depth


def _level(height: Scalar) -> CentreLine:
    return CentreLine(height, (0.0, 0.0), None)


def _ridge(spec: TrussSpec) -> Scalar | None:
    """The place at which the two slopes meet."""
    if spec.type == "mono":
        return None
    left, right = spec.slopes
    share = 0.5 if left is right else right / (left + right)
    if "heel_height" not in spec:
        return spec.span * share
    left_heel, right_heel = spec.heel_height
    ridge = spec.span * share + (right_heel - left_heel) / (left + right)
    if not 0 < ridge < spec.span:
        raise InputError("truss, heel_height: one heel lies above the other slope; make them more alike")
    return ridge


def _parallel_chords(spec: TrussSpec) -> dict[str, CentreLine]:
    depth = spec.span * 0.1 if spec.depth is None else spec.depth
    if not depth > _touching(spec):
        raise InputError("truss, depth: the chords overlap; make it larger, or the chords less deep")
    return {"top": CentreLine(depth, spec.slopes, None), "bottom": CentreLine(0.0, spec.slopes, None)}


def _scissor_chord(spec: TrussSpec, ridge: Scalar) -> CentreLine:
    slope = 0.5 * spec.slopes[0] if spec.bottom_pitch is None else tan(spec.bottom_pitch * DEGREE)
    return CentreLine(0.0, (slope, slope * (ridge / (spec.span - ridge))), ridge)


def _raised_chord(spec: TrussSpec, rise: Scalar) -> CentreLine:
    """The centre line of a raised tie or a collar."""
    key = "collar_height" if spec.type == "collar" else "tie_height"
    height = getattr(spec, key)
    if height is None:
        height = _USUAL_SHARE[key] * rise
    highest = rise - _least_depth(spec)
    if not height < highest:
        raise InputError(f"truss, {key}: it leaves no room under the ridge; give a height below {highest:.0f}")
    return _level(height)


def _flat_top(spec: TrussSpec, rise: Scalar) -> Scalar:
    height = _USUAL_SHARE["flat_height"] * rise if spec.flat_height is None else spec.flat_height
    if not height < rise:
        raise InputError(f"truss, flat_height: the slopes meet below it; give a height below {rise:.0f}")
    if not height > _touching(spec):
        raise InputError("truss, flat_height: the chords overlap; make it larger, or the chords less deep")
    return height


def chord_lines(spec: TrussSpec) -> dict[str, CentreLine]:
    """The centre lines of the "top" and the "bottom" chord."""
    if spec.type == "parallel-chord":
        return _parallel_chords(spec)
    left, right = spec.slopes
    if not (left > 0 and right > 0):
        raise InputError('truss, pitch: the chords coincide; give a pitch above zero, or use "parallel-chord"')
    ridge = _ridge(spec)
    top = CentreLine(spec.heel_height[0], spec.slopes, ridge)
    bottom = _scissor_chord(spec, top.apex) if spec.type == "scissor" else _level(0.0)
    deepest_at = spec.span if ridge is None else ridge
    rise = top.height(deepest_at)
    if not rise - bottom.height(deepest_at) > _least_depth(spec):
        raise InputError("truss: it is lower than its chords are deep; check the span's unit, the pitch and the depths")
    if spec.type in ON_RAFTERS:
        bottom = _raised_chord(spec, rise)
    if spec.type == "hip":
        top = top._replace(flat=_flat_top(spec, rise))
    return {"top": top, "bottom": bottom}
