"""The slip classes of Riberholt's table 3.1."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from trussfe.errors import InputError
from trussfe.model import entries, units
from trussfe.model.arithmetic import Value
from trussfe.model.keys import Choice, Either, Keys, ListOf, Number, TableOf, default


class Slips(NamedTuple):
    """The slips at each heel, at each splice and on each side of the ridge, in mm."""

    heel: Value
    splice: Value
    ridge: Value


# In mm. All are printed but the heel slip of class B, whose digit is lost and is assumed.
SLIP_CLASSES = {
    "none": Slips(0.0, 0.0, 0.0),
    "A": Slips(1.0, 0.5, 0.5),
    "B": Slips(2.0, 1.5, 1.5),
    "C": Slips(4.0, 3.0, 3.0),
    "D": Slips(6.0, 6.0, 6.0),
}
SLIP_PLACES = Slips._fields
SLIP_SIZE = Number(units.LENGTH, least=0, plausible=(0.01, 50), unit_settles=True)
_CLASS = Choice(SLIP_CLASSES, "slip class")


class JointSlipKeys(Keys):
    heel = default(0.0, SLIP_SIZE, "At each heel.")
    splice = default(0.0, SLIP_SIZE, "At each splice.")
    ridge = default(0.0, SLIP_SIZE, "On each side of the ridge.")


def slip_class(given: object, place: str = "slip") -> str:
    return _CLASS.read(given, place)


def slip_values(given: Any, place: str = "slip") -> Slips:
    """Return the three slips, unchecked, from a class, a table of them, or the three in a row."""
    if isinstance(given, str):
        return SLIP_CLASSES[slip_class(given, place)]
    if isinstance(given, Mapping):
        keys = JointSlipKeys.spelt(given, place)
        given = [keys.get(key, 0.0) for key in SLIP_PLACES]
    if not entries.is_sequence(given) or len(given) != 3:
        raise InputError(
            f'{place}: {entries.shown(given)} is not a slip; give a class such as "A", or heel, splice, ridge'
        )
    return Slips(given[0], given[1], given[2])


class _SlipForm(Either[Slips]):
    def read(self, given: object, place: str) -> Slips:
        return Slips._make(SLIP_SIZE.read(value, place) for value in slip_values(given, place))


SLIP = _SlipForm(_CLASS, TableOf(JointSlipKeys), ListOf(SLIP_SIZE, 3))
