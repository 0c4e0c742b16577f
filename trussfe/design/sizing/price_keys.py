"""The `[design.prices]` table. Its numbers are in any one currency."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from trussfe.errors import InputError
from trussfe.model import entries, units
from trussfe.model.keys import ByName, Doubt, Either, Keys, Number, default, optional
from trussfe.model.keys.numbers import may_group_thousands
from trussfe.plain_data import PaddedDecimal


class _Price(Number):
    """A price. Any size is plausible in some currency, so nothing shows whether a point groups thousands."""

    def doubts(self, given: object, place: str, reach: float) -> Iterator[Doubt]:
        if isinstance(given, PaddedDecimal):
            yield Doubt(f"{place}: the point in {given:.3f} is ambiguous; write {1000 * given:.0f} or {given:g}", True)
        elif isinstance(given, str) and may_group_thousands(given):
            digits, _ = units.digits_and_unit(given)
            readings = f"{digits.replace('.', '')} or {float(digits):g}"
            yield Doubt(f"{place}: the point in {entries.shown(given)} is ambiguous; write {readings}, unquoted", True)


_PRICE = _Price(positive=True, most=1e12)
_EXTRA = _Price(least=0, most=1e12)
_SIZE = re.compile(r"(?:(.+?) +)?(\d+(?:\.\d+)?) *[x×] *(\d+(?:\.\d+)?)", re.ASCII | re.IGNORECASE)


class SawnSize(NamedTuple):
    """A sawn size of timber, in mm. Without a `timber`, it is of any class."""

    timber: str | None
    width: float
    depth: float

    @property
    def area(self) -> float:
        return self.width * self.depth


def sawn(name: str) -> SawnSize:
    """Read a sawn size from a key of `per_metre`."""
    match = _SIZE.fullmatch(name.strip())
    if not match:
        raise InputError(
            f'design, prices, per_metre: {entries.shown(name)} is no size; write its width and depth in mm, as "45x95" '
            'or "C24 45x95"'
        )
    return SawnSize(match[1] and match[1].casefold(), float(match[2]), float(match[3]))


class _BySize(ByName[float]):
    def read(self, given: object, place: str) -> dict[str, float]:
        prices = super().read(given, place)
        names: dict[SawnSize, str] = {}
        for name in prices:
            if (first := names.setdefault(sawn(name), name)) != name:
                raise InputError(f"{place}: {entries.shown(first)} and {entries.shown(name)} are one size; remove one")
        return prices


class PricesKeys(Keys):
    per_m3 = optional(
        Either[float | dict[str, float]](_PRICE, ByName(_PRICE)),
        "The price of a cubic metre of timber, or a table of them by class. It serves where `per_metre` has none.",
    )
    per_metre = default(
        {}, _BySize(_PRICE), 'The price of a metre by width and depth, as `{ 45x95 = 2.1, "C30 45x95" = 2.6 }`.'
    )
    per_piece = default(0.0, _EXTRA, "What each piece of timber adds, as for sawing it.")
    per_joint = default(0.0, _EXTRA, "What each joint adds, as for pressing it.")
    plates_per_m2 = default(0.0, _EXTRA, "The price of a square metre of nail plate. It needs `[plates]`.")
