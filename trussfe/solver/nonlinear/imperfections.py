"""The initial bow and sway of second-order theory."""

import numpy as np

from trussfe.model.bays import bays
from trussfe.model.frame import Model
from trussfe.solver.element import ARM, DX, DY, OFFSET
from trussfe.solver.nonlinear import eigen
from trussfe.solver.nonlinear.system import Crookedness, System
from trussfe.solver.solution import Solution

Array = np.ndarray


def _half_sines(model: Model, system: System) -> tuple[Array, Array]:
    """The bay of each piece, and the slope of a half sine over each bay whose height is the bay's length."""
    grid = system.grid
    bay_of, slope = np.zeros(len(grid.member), int), np.zeros(grid.x.shape)
    for number, bay in enumerate(bays(model)):
        members = [system.frame.member_index[name] for name, _ in bay]
        total, start = grid.lengths[members].sum(), 0.0
        for m, (_, along) in zip(members, bay, strict=True):
            own = slice(grid.first[m], grid.first[m + 1])
            x = start + (grid.x[own] if along else grid.lengths[m] - grid.x[own])
            bay_of[own], slope[own] = number, np.pi * np.cos(np.pi * x / total)
            start += grid.lengths[m]
    return bay_of, slope


def _lean(dx: Array, dy: Array, sway: float) -> Array:
    """How far a line turns as the frame leans."""
    return -sway * dy**2 / np.maximum(dx**2 + dy**2, 1e-300)


def imperfections(model: Model, system: System, linear: Solution, row: int, sway: float) -> list[Crookedness]:
    """The shapes to try. Compressed bays bow the way that their loads bend them, or either way as the frame buckles."""
    grid = system.grid
    members = system.frame.members
    slope = _lean(members[:, DX], members[:, DY], sway)[grid.member, None]
    arms = _lean(members[:, OFFSET:ARM:2], members[:, OFFSET + 1 : ARM : 2], sway)
    if not model.analysis.bow:
        return [(slope, arms)]
    state, (bay_of, bow) = eigen.linear_geometry(system, linear, row), _half_sines(model, system)

    def by_bay(values: Array) -> Array:
        return np.bincount(bay_of, (grid.weights * values).sum(axis=1))

    def lean(slopes: Array) -> Array:
        work = by_bay(bow * slopes)
        return np.sign(work) * (np.abs(work) > (1e-8 * np.abs(slopes).max() + 1e-14) * by_bay(np.abs(bow)))

    compressed, loaded = by_bay(np.minimum(state.normal, 0)) < 0, lean(state.slope)
    buckled = np.zeros(len(loaded))
    for shape in eigen.lowest_modes(system, state, 1).shapes:
        buckled = lean((system.shapes @ system.own(shape)[grid.member, :, None])[:, :, 0])
    # A mode has no sign of its own: agree with the loaded bays, or else bow the first bay to its left.
    buckled *= np.sign(buckled @ loaded) or next(iter(buckled[buckled != 0]), 1.0)
    senses = (
        compressed * np.where(first != 0, first, np.where(second != 0, second, 1.0))
        for first, second in ((loaded, buckled), (buckled, loaded), (-buckled, loaded))
    )
    distinct = dict.fromkeys(tuple(sense.tolist()) for sense in senses)
    return [(slope + model.analysis.bow * np.array(sense)[bay_of, None] * bow, arms) for sense in distinct]
