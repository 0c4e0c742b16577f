"""Snow on a roof, by EN 1991-1-3."""

from trussfe.model.arithmetic import DEGREE, Value, atan, clip


def shape_factor(slope: Value, guards: bool) -> Value:
    """μ1: 0.8 up to 30°, falling to nothing at 60° unless the snow cannot slide off."""
    if guards:
        return 0.8
    pitch = atan(slope) / DEGREE
    return 0.8 * clip((60 - pitch) / 30, 0.0, 1.0)
