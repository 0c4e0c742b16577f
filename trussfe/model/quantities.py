"""The forms of number that many tables share."""

import math
from dataclasses import replace

from trussfe.errors import warn
from trussfe.model import units
from trussfe.model.arithmetic import DEGREE, Scalar, Variable
from trussfe.model.keys import Number

LENGTH = Number(units.LENGTH)
POSITIVE_LENGTH = Number(units.LENGTH, positive=True)
FACTOR = Number()
"""A factor on a load case. Any size may be meant, as the case may be a unit load."""
FRACTION = Number(least=0, most=1)
PLACE = Number(units.LENGTH, plausible=(20, 1e9), unit_settles=True, on_frame=True)
"""A place along a member."""
FORCE = Number(units.FORCE, plausible=(60, 1e8), unit_settles=True, least_with_unit=10)
MOMENT = Number(units.MOMENT, plausible=(1000, 1e12), unit_settles=True, least_with_unit=10_000)
LINE_LOAD = Number(units.LINE_LOAD, plausible=(0.003, 200), unit_settles=True, least_with_unit=0.01)
STIFFNESS = Number(units.STIFFNESS, least=0, plausible=(100, math.inf), unit_settles=True, may_be_token=True)
ROTATION_STIFFNESS = Number(
    units.ROTATION_STIFFNESS, least=0, plausible=(10_000, math.inf), unit_settles=True, may_be_token=True
)
STRAIN = Number(units.STRAIN, plausible=(1e-12, 0.015))
CURVATURE = Number(units.CURVATURE, plausible=(1e-12, 2e-4), unit_settles=True)
SECTION_SIZE = Number(units.LENGTH, positive=True, plausible=(15, 3000))
TIMBER_SIZE = replace(SECTION_SIZE, least_bare=20, most_metres=1)
"""A width or a depth in a table that is always in mm."""
TIMBER_DENSITY = Number(units.DENSITY, positive=True, plausible=(150, 1500))
DIAMETER = Number(units.LENGTH, positive=True, plausible=(1, 300))
"""A fastener's diameter."""
CAPACITY = replace(FORCE, positive=True)
TIMBER_MODULUS = Number(units.STRESS, positive=True, plausible=(1000, 40_000))


def distance(least_bare: float, positive: bool = False, most_plausible: float = 1e5) -> Number:
    """Return the form of a distance in a table that is always in mm."""
    plausible = least_bare, most_plausible
    return Number(units.LENGTH, 0, positive=positive, least_bare=least_bare, plausible=plausible, unit_settles=True)


BEARING = replace(distance(20, positive=True), plausible=(20, 3000), unit_settles=False)


class Rotation(Number):
    """A prescribed rotation, read into radians. A bare one is degrees, unlike the results, and so is flagged."""

    def read(self, given: object, place: str) -> Scalar:
        number = units.quantity(given, units.RADIANS, place)
        if units.has_unit(given):
            return number
        if not isinstance(number, Variable) and number != 0:
            warn(f'{place}: {number:g} is taken as degrees; write "{number:g} deg" or "{number:g} rad" to be sure')
        return number * DEGREE


ROTATION = Rotation(units.ANGLE)
