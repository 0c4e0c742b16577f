"""Snow on a roof, by EN 1991-1-3."""

from typing import NamedTuple

from trussfe.actions.placing import Placing
from trussfe.actions.roof_keys import RoofKeys
from trussfe.model.arithmetic import DEGREE, Value, atan, clip
from trussfe.model.parts import Case

_ARRANGEMENTS = {"snow": {}, "snow_left": {"right": 0.5}, "snow_right": {"left": 0.5}}
"""The share that a side of the roof keeps in each case (figure 5.3)."""


class Snow(NamedTuple):
    """How the snow's cases were derived."""

    on_ground: Value
    exposure: Value
    thermal: Value
    shape_factors: dict[str, dict[str, Value]]
    """μ by case and member."""


def shape_factor(slope: Value, guards: bool) -> Value:
    """μ1: 0.8 up to 30°, falling to nothing at 60° unless the snow cannot slide off."""
    if guards:
        return 0.8
    pitch = atan(abs(slope)) / DEGREE
    return 0.8 * clip((60 - pitch) / 30, 0.0, 1.0)


def add_snow(loads: Placing, keys: RoofKeys) -> Snow:
    top = loads.roofline.top
    per_length = loads.per_length(keys.snow) * keys.exposure * keys.thermal
    undrifted = [shape_factor(strip.slope, keys.snow_guards) for strip in top]
    found = Snow(keys.snow, keys.exposure, keys.thermal, {})
    for case, shares in _ARRANGEMENTS.items():
        if shares and not loads.roofline.has_two_sides:
            continue
        loads.cases[case] = Case("snow")
        factors = found.shape_factors[case] = {}
        for strip, whole in zip(top, undrifted, strict=True):
            factors[strip.member] = whole * shares.get(strip.side, 1.0)
            loads.on_strips(case, [strip], per_length * factors[strip.member], "plan")
    return found
