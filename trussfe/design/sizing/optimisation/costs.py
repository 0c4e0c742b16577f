"""The cost of a design, which without prices is its volume in m3. Lengths are those of the centre lines."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping

from trussfe.design.problem import DesignProblem
from trussfe.design.production.plate_list import plate_area
from trussfe.design.results import Check
from trussfe.design.sizing.price_keys import PricesKeys, SawnSize, sawn
from trussfe.errors import InputError
from trussfe.fabrication.pieces import pieces_of
from trussfe.model import entries
from trussfe.model.frame import Model
from trussfe.model.timber import class_name

_M = 1e3
_M2 = 1e6
_M3 = 1e9
_MOST_PRICE_RATIO = 20.0
"""No two prices of timber differ by this factor, for the same volume."""


def _is_in_stock(
    size: SawnSize, timbers: Collection[str], widths: Collection[float], depths: Collection[float]
) -> bool:
    return (
        (size.timber is None or size.timber in timbers)
        and any(math.isclose(size.width, width) for width in widths)
        and any(math.isclose(size.depth, depth) for depth in depths)
    )


class Costs:
    """The prices of `[design.prices]`, applied to designs."""

    def __init__(self, prices: PricesKeys | None) -> None:
        self.prices = prices
        self._per_metre = {sawn(name): price for name, price in prices.per_metre.items()} if prices else {}

    def _per_m3(self, timber: str) -> float | None:
        if self.prices is None:
            return 1.0
        given = self.prices.per_m3
        if isinstance(given, Mapping):
            return next((price for name, price in given.items() if name.casefold() == timber.casefold()), None)
        return given

    def per_mm3(self, timber: str, width: float, depth: float) -> float:
        """Return the price of a mm3 of timber in a class and size. `width` is that of one ply."""
        for own in (timber.casefold(), None):
            if (price := self._per_metre.get(SawnSize(own, round(width, 6), round(depth, 6)))) is not None:
                return price / (width * depth * _M)
        if (price := self._per_m3(timber)) is None:
            size = f"{width:g}x{depth:g}"
            raise InputError(
                f"design, prices: {timber} {size} has no price; add {size} to per_metre, give per_m3 for {timber}, or "
                "take that size out of the stock"
            )
        return price / _M3

    def doubts(self, problem: DesignProblem) -> Iterator[str]:
        """Yield a warning for the prices that can have no effect, and for those that disagree with the rest."""
        if self.prices is None:
            return
        sections = problem.model.sections.values()
        timbers = {section.material.casefold() for section in sections}
        widths = [*(section.b / section.plies for section in sections if section.b), *(problem.settings.widths or ())]
        depths = [*(section.h for section in sections if section.h), *problem.settings.stock]
        unused = [name for name in self.prices.per_metre if not _is_in_stock(sawn(name), timbers, widths, depths)]
        if unused:
            yield (
                f"design, prices, per_metre: no size in stock is {entries.listing(unused)}, so that price has no "
                "effect; check its width, depth and class, or add it to the stock"
            )
        given = self.prices.per_m3
        by_class = given if isinstance(given, Mapping) else {}
        if unused := [name for name in by_class if name.casefold() not in timbers and not class_name(name)]:
            yield f"design, prices, per_m3: no timber is called {entries.listing(unused)}, so that price has no effect"
        by_volume = [price * _M2 / size.area for size, price in self._per_metre.items() if size.area]
        by_volume += [given] if isinstance(given, float) else by_class.values()
        if by_volume and max(by_volume) > _MOST_PRICE_RATIO * min(by_volume):
            yield (
                f"design, prices: they put a cubic metre at both {min(by_volume):g} and {max(by_volume):g}; "
                "check their decimal marks"
            )

    def _fabrication_cost(self, model: Model, check: Check) -> float:
        """Return the cost of sawing, pressing and plates. Each ply has its own pieces and joints."""
        if self.prices is None:
            return 0.0
        pieces = pieces_of(model)
        plies = {piece: model.sections[piece.section].plies for piece in pieces}
        meeting = Counter(node for piece in pieces for node in piece.nodes)
        joints = [node for node, count in meeting.items() if count > 1]
        pressings = sum(max(plies[piece] for piece in pieces if node in piece.nodes) for node in joints)
        of_plates = self.prices.plates_per_m2 * plate_area(check.plates) / _M2
        return self.prices.per_piece * sum(plies.values()) + self.prices.per_joint * pressings + of_plates

    def of_timber(self, problem: DesignProblem) -> float:
        total = 0.0
        for name, volume in problem.volumes().items():
            section = problem.model.sections[problem.model.members[name].section]
            timber = problem.timbers[name]
            total += volume * self.per_mm3(section.material, timber.b / section.plies, timber.h)
        return total

    def of(self, problem: DesignProblem, check: Check) -> float:
        return self.of_timber(problem) + self._fabrication_cost(problem.model, check)
