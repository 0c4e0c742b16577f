"""The cheapest design by the surrogate model: sequential linear programming, then rounding to the stock."""

import math
from itertools import combinations, product
from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog

from trussfe.design.sizing.optimisation.design_space import DesignSpace
from trussfe.design.sizing.optimisation.points import STEP
from trussfe.design.sizing.optimisation.surrogate import SurrogateModel

Array = np.ndarray
_MARGIN = 0.015
"""The linear programmes aim this far below the limit, which leaves room for rounding."""
_PENALTY = 10.0
"""The weight of the utilisation's excess, against the cost as a share of that at the start."""
_MOVE_LIMIT = 0.25
"""The most that one linear programme may change a variable, as a share of a size or of a point's range."""
_LEAST_MOVE_LIMIT = 0.004
_STEP_LENGTHS = 0.5 ** np.arange(5)
"""The shares of a linear programme's step that the line search tries."""
_MOST_PROGRAMMES = 25
_NEARLY_ACTIVE = 0.5
"""A utilisation below this is left out of a linear programme."""
_MOST_NEIGHBOURS = 2000
_MOST_NEAR_MISSES = 5
_MOST_ROUNDED_BOTH_WAYS = 8
GAIN = 1e-3
"""The least share of the cost that is worth a change."""


class VariableBounds(NamedTuple):
    """The lower and upper bound of each design variable."""

    least: Array
    most: Array

    @classmethod
    def of(cls, space: DesignSpace) -> "VariableBounds":
        least = [*(stock[0] for stock in space.stocks), *(point_group.least for point_group in space.point_groups)]
        most = [*(stock[-1] for stock in space.stocks), *(point_group.most for point_group in space.point_groups)]
        return cls(np.array(least), np.array(most))


class PredictedDesign(NamedTuple):
    """A design as the surrogate model rates it."""

    design: Array
    cost: float
    """The cost of the timber."""
    excess: float
    """The root sum of squares of the utilisations' excesses over the limit. It is 0 if all hold."""

    @property
    def rank(self) -> tuple[float, float]:
        return round(self.excess, 6), self.cost


class Descent:
    """The search for the cheapest feasible design, in which no predicted utilisation is over `limit`."""

    def __init__(self, space: DesignSpace, surrogate: SurrogateModel, bounds: VariableBounds, limit: float) -> None:
        self._space = space
        self._surrogate = surrogate
        self._bounds = bounds
        self._limit = limit + 1e-9
        self._is_size = np.arange(len(space.start)) < space.sizes
        self._placed: dict[bytes, PredictedDesign] = {}

    def _rate(self, designs: Array) -> list[PredictedDesign]:
        utilisations, volumes = self._surrogate.at(designs)
        costs = (self._space.rates(designs) * volumes).sum(axis=1)
        excesses = np.linalg.norm(np.maximum(utilisations - self._limit, 0.0), axis=1)
        return list(map(PredictedDesign, designs, costs.tolist(), excesses.tolist()))

    # Sizes and places as continuous variables

    def _step(self, design: Array, reach: Array, rates: Array) -> Array:
        """Solve the linear programme: least cost plus the penalty on s, with each utilisation at most the aim + s."""
        here = self._surrogate.at(design[None]).utilisations[0]
        slopes = self._surrogate.slopes(design)
        rows = here > _NEARLY_ACTIVE * min(here.max(), 1.0)
        by_reach = slopes.utilisations[:, rows].T * reach
        unit = np.where(reach > 0, reach, np.inf)
        least = np.maximum((self._bounds.least - design) / unit, -1.0)
        most = np.minimum((self._bounds.most - design) / unit, 1.0)
        found = linprog(
            c=np.append(slopes.volumes @ rates * reach, _PENALTY),
            A_ub=np.column_stack([by_reach, -np.ones(len(by_reach))]),
            b_ub=self._limit - _MARGIN - here[rows],
            bounds=[*zip(least, most, strict=True), (0.0, None)],
        )
        return found.x[:-1] * reach if found.success else np.zeros(len(design))

    def _continuous_optimum(self, design: Array, free: Array) -> Array:
        """Find the best values of the `free` variables, as if timber came in every size."""
        rates = self._space.rates(design[None])[0]
        rates = rates / (self._surrogate.at(design[None]).volumes[0] @ rates)

        def merits(designs: Array) -> Array:
            utilisations, volumes = self._surrogate.at(designs)
            return volumes @ rates + _PENALTY * np.maximum(utilisations.max(axis=1) - self._limit + _MARGIN, 0.0)

        merit = merits(design[None])[0]
        move_limit = _MOVE_LIMIT
        for _ in range(_MOST_PROGRAMMES):
            reach = move_limit * free * np.where(self._is_size, design, self._bounds.most - self._bounds.least)
            tried = design + _STEP_LENGTHS[:, None] * self._step(design, reach, rates)
            found = merits(tried)
            best = int(found.argmin())
            if not found[best] < merit - 0.01 * GAIN:
                break
            design, merit = tried[best], found[best]
            move_limit = min(2 * move_limit * _STEP_LENGTHS[best], _MOVE_LIMIT)
            if move_limit < _LEAST_MOVE_LIMIT:
                break
        return np.clip(design, *self._bounds)

    def _with_best_places(self, design: Array) -> PredictedDesign:
        """Find the best rounded places of the panel points for a design's sizes."""
        sizes, places = design[self._is_size], design[~self._is_size]
        if sizes.tobytes() not in self._placed:
            if len(places):
                places = self._continuous_optimum(design, ~self._is_size)[~self._is_size]
            ways = (np.floor, np.ceil) if len(places) <= _MOST_ROUNDED_BOTH_WAYS else (np.round,)
            rounded = product(*({STEP * way(place / STEP) for way in ways} for place in places))
            designs = np.clip([[*sizes, *each] for each in rounded], *self._bounds)
            self._placed[sizes.tobytes()] = min(self._rate(designs), key=lambda each: each.rank)
        return self._placed[sizes.tobytes()]

    # Sizes from the stock

    def _neighbours(self, design: Array) -> Array:
        """Return the designs that have the same places and nearby sizes.

        Where sizes are few, each may take any step. Of many, as many as can be rated take one step each.
        """
        stocks = self._space.stocks
        steps = self._space.steps(design[None])[0]
        allowed = [stock[stock >= least] for stock, least in zip(stocks, self._bounds.least, strict=False)]
        if math.prod(map(len, allowed)) <= _MOST_NEIGHBOURS:
            return np.array([[*sizes, *design[~self._is_size]] for sizes in product(*allowed)])
        beside = [
            [stock[each] for each in (step - 1, step + 1) if 0 <= each < len(stock) and stock[each] in own]
            for stock, step, own in zip(stocks, steps, allowed, strict=True)
        ]
        found = [design]
        for count in (1, 2, 3):
            if count > 1 and math.comb(len(stocks), count) * 2**count > 2 * _MOST_NEIGHBOURS:
                break
            for changed in combinations(range(len(stocks)), count):
                for sizes in product(*(beside[i] for i in changed)):
                    found.append(design.copy())
                    found[-1][list(changed)] = sizes
        return np.array(found)

    def _near_misses(self, here: PredictedDesign, cheaper: list[PredictedDesign]) -> list[PredictedDesign]:
        """Select the cheaper designs that fail, but that moved points might save by the derivatives, nearest first."""
        if not self._space.point_groups or not cheaper:
            return []
        slopes = self._surrogate.slopes(here.design).utilisations[~self._is_size]
        room = [(bound - here.design)[~self._is_size, None] for bound in self._bounds]
        now = np.maximum(self._surrogate.at(here.design[None]).utilisations[0], 1e-6)
        relief = np.exp(np.minimum(slopes * room[0], slopes * room[1]).sum(axis=0) / now)
        at_best = (self._surrogate.at(np.array([each.design for each in cheaper])).utilisations * relief).max(axis=1)
        possible = [each for each, least in zip(cheaper, at_best, strict=True) if least <= self._limit]
        found: list[PredictedDesign] = []
        for each in sorted(possible, key=lambda each: each.cost):
            if not found or each.excess < 0.9 * found[-1].excess:  # Otherwise a cheaper one is about as near.
                found.append(each)
        return found[::-1][:_MOST_NEAR_MISSES]

    def _cheaper_neighbour(self, here: PredictedDesign) -> PredictedDesign | None:
        """Find a feasible neighbour that is cheaper, if there is one."""
        worth = (1 - GAIN) * here.cost
        cheaper = [each for each in self._rate(self._neighbours(here.design)) if each.cost < worth]
        if feasible := [each for each in cheaper if not each.excess]:
            best = min(feasible, key=lambda each: each.cost)
            return min(best, self._with_best_places(best.design), key=lambda each: each.rank)
        placed = (self._with_best_places(each.design) for each in self._near_misses(here, cheaper))
        return next((each for each in placed if not each.excess and each.cost < worth), None)

    def _repaired(self, here: PredictedDesign) -> PredictedDesign | None:
        """Find the cheapest feasible neighbour, or else the one that comes nearest, if it improves on `here`."""
        best = min(self._rate(self._neighbours(here.design)), key=lambda each: each.rank)
        best = min(best, self._with_best_places(best.design), key=lambda each: each.rank)
        return best if best.rank < here.rank else None

    def _discrete_optimum(self, design: Array) -> PredictedDesign:
        """Round a design's sizes up to the stock, and move to better neighbours while there are any."""
        steps = self._space.steps(design[None])[0]
        sizes = [stock[step] for stock, step in zip(self._space.stocks, steps, strict=True)]
        here = self._with_best_places(np.array([*sizes, *design[~self._is_size]]))
        while better := self._repaired(here) if here.excess else self._cheaper_neighbour(here):
            here = better
        return here

    def best_from(self, design: Array) -> PredictedDesign:
        """Return the better of two descents: from the design itself, and from its continuous optimum."""
        design = np.clip(design, *self._bounds)
        starts = design, self._continuous_optimum(design, np.full(len(design), True))
        best = min(map(self._discrete_optimum, starts), key=lambda each: each.rank)
        (unmoved,) = self._rate(np.where(self._is_size, best.design, self._space.start)[None])
        is_allowed = np.array_equal(unmoved.design, np.clip(unmoved.design, *self._bounds))
        return unmoved if is_allowed and not unmoved.excess and (1 - GAIN) * unmoved.cost <= best.cost else best
