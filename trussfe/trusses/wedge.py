"""The place of Källsner's fictitious bar in a heel with a wedge (CIB-W18/17-14-3, "Assumptions").

His figure 2 is lost, so the wedge's shape is assumed: a piece under the top chord, parallel to it, that bears on the
bottom chord.
"""

import math

from trussfe.errors import InputError
from trussfe.model.arithmetic import DEGREE, Scalar, atan, cos, maximum, sin

_LEAST_ANGLE = 14 * DEGREE
_MARGIN = 50.0


def bar_head(
    slope: Scalar, foot: Scalar, length: Scalar, depth: Scalar, top_depth: Scalar, bottom_depth: Scalar
) -> Scalar:
    """The distance on plan, in mm, from the heel to the bar's head, when its `foot` is at the support.

    The wedge is `depth` deep, and ends `length` from the heel along the top chord. The head lies 50 mm short of that
    end, or nearer the heel if the bar would otherwise lie within 14° of the top chord, or within 50 mm of the point
    where the wedge's underside meets the bottom chord.
    """
    if not foot > 0:
        raise InputError("wedge: its bar stands on the support, which is at the heel; give a support_eccentricity")
    pitch = atan(slope)

    # The furthest place for the head, from the foot.
    head_x = (length - _MARGIN) * cos(pitch) - foot
    head_y = (length - _MARGIN) * sin(pitch)
    if not head_y > 0 or head_x < 0:
        least = foot / cos(pitch) + _MARGIN
        raise InputError(f"wedge: it ends before it is over the support; make it at least {least + 0.5:.0f} long")

    # The toe, where the wedge's underside meets the top of the bottom chord, from the foot.
    below_centre_line = (0.5 * top_depth + depth) / cos(pitch)
    toe_y = 0.5 * bottom_depth
    toe_x = (below_centre_line + toe_y) / slope - foot
    if not toe_x > _MARGIN:
        raise InputError("wedge: its foot does not reach 50 mm past the support; make wedge_depth larger")

    # The bar's angle from the horizontal is the steepest that any of the three rules asks for.
    to_furthest_head = math.pi / 2 - atan(head_x / head_y)
    clear_of_chord = pitch + _LEAST_ANGLE
    tangent_length = (toe_x * toe_x + toe_y * toe_y - _MARGIN**2) ** 0.5
    clear_of_toe = atan(toe_y / toe_x) + atan(_MARGIN / tangent_length)
    angle = maximum(maximum(to_furthest_head, clear_of_chord), clear_of_toe)
    return foot * sin(angle) * cos(pitch) / sin(angle - pitch)  # By the law of sines.
