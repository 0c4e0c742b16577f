"""What the supports carry: bearing, uplift and the forces that need anchorage."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trussfe.design import formulas
from trussfe.design.basis import Basis
from trussfe.design.bearings import Bearing
from trussfe.design.outcome import Item, item_of
from trussfe.design.study import Solved
from trussfe.model.frame import Model
from trussfe.model.parts import DURATIONS
from trussfe.solver.governing import pressure
from trussfe.solver.search import Measure
from trussfe.solver.solution import Solution
from trussfe.solver.superposition import Superposition

Array = np.ndarray


class Anchorage(NamedTuple):
    """The most that one support must hold, in N and Nmm. `uplift` is along its own y, and `thrust` along its x."""

    node: str
    uplift: float
    combination: str
    """That of the uplift."""
    thrust: float
    moment: float


def reactions(solution: Solution, node: str) -> Array:
    """By direction and result."""
    return (solution.weights @ solution.at_nodes[:, solution.frame.node_index[node], 1]).T


def bearing_items(basis: Basis, on_timber: list[Bearing], ultimate: Solved) -> Iterator[Item]:
    k_mod = np.array([basis.code.k_mod(each.duration) for each in ultimate.combinations])
    for on in on_timber:
        formula = formulas.bearing(basis, on, k_mod, list(reactions(ultimate.solution, on.node)))
        row = int(formula.utilisation.round(10).argmax())
        yield item_of(formula, row, on.member, on.at, ultimate.combinations[row].name)


def bearing_measure(basis: Basis, linear: Superposition) -> Measure:
    """Each support's pressure over k_mod."""
    by_column = linear.columns.at_nodes[:, :, 1].transpose(1, 2, 0)
    sites = [pressure(each, by_column[linear.frame.node_index[node]]) for node, each in basis.model.supports.items()]
    k_mod = np.array([basis.code.k_mod(duration) for duration in DURATIONS])

    def score(_: Array, pressures: Array, ranks: Array) -> Array:
        return pressures.T / k_mod[ranks]

    return Measure(np.array(sites)[:, None], np.arange(len(sites)), np.ones((1, 1)), score)


def _above(noise: float, size: float) -> float:
    return float(size) if size > noise else 0.0


def anchorages(model: Model, reacting: Solved) -> list[Anchorage]:
    by_node = {node: reactions(reacting.solution, node) for node in model.supports}
    noise = 1e-6 * max(np.abs(reaction[:2]).max() for reaction in by_node.values())
    reach = max(map(model.length, model.members))
    found = []
    for node, support in model.supports.items():
        x, y, moment = by_node[node]
        pulls = -pressure(support, (x, y))
        row = int(pulls.round(6).argmax())
        uplift = _above(noise, pulls[row])
        thrust = _above(noise, np.abs(pressure(support, (-y, x))).max())
        turning = _above(noise * reach, np.abs(moment).max())
        found.append(Anchorage(node, uplift, reacting.combinations[row].name, thrust, turning))
    return found
