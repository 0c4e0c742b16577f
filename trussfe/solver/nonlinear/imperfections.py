"""The initial bow and sway of second-order theory."""

from typing import NamedTuple

import numpy as np

from trussfe.model.bays import Topology
from trussfe.model.frame import Model
from trussfe.solver.element.beam import ARM, DX, DY, OFFSET
from trussfe.solver.nonlinear import eigen
from trussfe.solver.nonlinear.system import GeometricState, Imperfection, System
from trussfe.solver.results.solution import Solution

Array = np.ndarray
_NOISE = 1e-7
_MOST_REPEATS = 12


class Bows(NamedTuple):
    """A half sine over each bay, to its left and as high as the bay is long."""

    bay_of: Array
    """The bay of each piece."""
    slope: Array
    """The bow's slope, by piece and Gauss point."""
    middles: Array
    """The x and y of each bay's middle, from the middle of the frame."""
    chords: Array
    """The x and y from each bay's start to its end."""


def _half_sines(model: Model, system: System) -> Bows:
    frame, grid = system.frame, system.grid
    bay_of = np.zeros(len(grid.member), int)
    slope = np.zeros(grid.x.shape)
    tips = []
    for number, bay in enumerate(Topology(model).bays()):
        members = [frame.member_index[name] for name, _ in bay.members]
        total = grid.lengths[members].sum()
        start = 0.0
        for m, (_, along) in zip(members, bay.members, strict=True):
            own = slice(grid.first[m], grid.first[m + 1])
            x = start + (grid.x[own] if along else grid.lengths[m] - grid.x[own])
            bay_of[own] = number
            slope[own] = np.pi * np.cos(np.pi * x / total)
            start += grid.lengths[m]
        first, first_along = bay.members[0]
        last, last_along = bay.members[-1]
        tips.append((model.ends(first)[0 if first_along else 1], model.ends(last)[1 if last_along else 0]))
    ends = np.array(tips) - (frame.points.min(axis=0) + frame.points.max(axis=0)) / 2
    return Bows(bay_of, slope, ends.mean(axis=1), ends[:, 1] - ends[:, 0])


def _signs(values: Array, scale: Array | float) -> Array:
    """The signs of values, with zero for what is only round-off beside `scale`."""
    return np.sign(values) * (np.abs(values) > _NOISE * scale)


def _leeward(system: System, state: GeometricState, bows: Bows, sway: float) -> float:
    """The side that the frame leans to, or else one that its mirror image swaps: 1 for right, -1 for left."""
    weights = system.grid.weights
    across = bows.middles[bows.bay_of, :1]
    lopsided = (np.array(sway), -weights * state.slope, -weights * state.normal * across, weights * across)
    signs = (float(_signs(terms.sum(), np.abs(terms).sum())) for terms in lopsided)
    return next((sign for sign in signs if sign), 1.0)


def _first_modes(system: System, state: GeometricState) -> Array:
    """The slopes of all the modes that share the lowest buckling factor."""
    for count in (2, _MOST_REPEATS):
        modes = eigen.lowest_modes(system, state, count)
        shapes = modes.shapes[modes.factors <= modes.factors.min(initial=np.inf) * (1 + _NOISE)]
        if len(shapes) < count:
            break
    slopes = [(system.shapes @ system.own(shape)[system.grid.member, :, None])[:, :, 0] for shape in shapes]
    return np.array(slopes).reshape(-1, *system.grid.x.shape)


def _lean(dx: Array, dy: Array, sway: float) -> Array:
    """How far a line turns as the frame leans."""
    return -sway * dy**2 / np.maximum(dx**2 + dy**2, 1e-300)


def imperfections(model: Model, system: System, linear: Solution, row: int, sway: float) -> list[Imperfection]:
    """List the shapes to try. Compressed bays bow as their loads bend them, or either way as the frame buckles."""
    grid = system.grid
    members = system.frame.members
    slope = _lean(members[:, DX], members[:, DY], sway)[grid.member, None]
    arms = _lean(members[:, OFFSET:ARM:2], members[:, OFFSET + 1 : ARM : 2], sway)
    if not model.analysis.bow:
        return [Imperfection(slope, arms)]
    state = eigen.linear_geometry(system, linear, row)
    bows = _half_sines(model, system)

    def by_bay(values: Array) -> Array:
        return np.bincount(bows.bay_of, (grid.weights * values).sum(axis=1))

    def bent(slopes: Array) -> Array:
        return _signs(by_bay(bows.slope * slopes), (np.abs(slopes).max() + _NOISE) * by_bay(np.abs(bows.slope)))

    compressed = by_bay(np.minimum(state.normal, 0)) < 0
    loaded = bent(state.slope)

    # Where nothing else decides, a bay sags, or bows to leeward if it is upright. Names and order never decide.
    leeward = _leeward(system, state, bows, sway)
    run, rise = bows.chords.T
    upright = np.abs(run) <= _NOISE * np.abs(rise)
    sagging = np.where(upright, -leeward * np.sign(rise), -np.sign(run))

    # A mode has no sign of its own, and equal factors have no mode of their own: take the mix nearest to a pattern.
    modes = _first_modes(system, state)
    works = np.array([by_bay(bows.slope * mode) for mode in modes]).reshape(-1, len(loaded))
    x, y = bows.middles.T
    buckled = np.zeros(len(loaded))
    for pattern in (loaded, sagging, sagging * leeward * x, sagging * y, sagging * leeward * x * y, sagging * x * x):
        shares = works @ pattern
        if _signs(shares, np.abs(works).sum() * np.abs(pattern).max()).any():
            buckled = bent(np.tensordot(shares / np.abs(shares).max(), modes, 1))
            break

    senses = (
        compressed * np.where(first != 0, first, np.where(second != 0, second, sagging))
        for first, second in ((loaded, buckled), (buckled, loaded), (-buckled, loaded))
    )
    distinct = dict.fromkeys(tuple(sense.tolist()) for sense in senses)
    bowed = (model.analysis.bow * np.array(sense)[bows.bay_of, None] * bows.slope for sense in distinct)
    return [Imperfection(slope + bow, arms) for bow in bowed]
