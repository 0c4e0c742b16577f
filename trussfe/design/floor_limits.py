"""The limits of a floor's vibration: the file's own, or else the code's."""

from collections.abc import Iterator
from typing import NamedTuple

from trussfe.design import floor_rules as rules
from trussfe.design.floor_keys import FloorKeys
from trussfe.errors import InputError


class Limits(NamedTuple):
    a: float
    b: float
    damping: float
    least_frequency: float
    share: float


def limits_of(keys: FloorKeys) -> Limits:
    if keys.a is None:
        raise InputError('design, floor: the limit "a" is chosen nationally; add it in mm per kN, as a = 1.5')
    return Limits(
        a=keys.a,
        b=keys.b or rules.b_of(keys.a),
        damping=keys.damping or rules.DAMPING,
        least_frequency=keys.least_frequency or rules.LEAST_FREQUENCY,
        share=keys.share or 1.0,
    )


def less_safe(limits: Limits) -> Iterator[str]:
    if limits.b < rules.b_of(limits.a):
        yield f"the floor's b is {limits.b:g}, not {rules.b_of(limits.a):g}"
    if limits.damping > rules.DAMPING:
        yield f"the floor's damping is {limits.damping:g}, not {rules.DAMPING:g}"
    if limits.share < 1:
        yield f"the floor's share is {limits.share:g}, not 1"
