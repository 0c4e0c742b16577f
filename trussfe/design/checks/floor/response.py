"""The response of a floor as part of its whole frame: its first frequency, and its deflection under a point load."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from trussfe.errors import InputError
from trussfe.model import editing
from trussfe.model.bays import direction
from trussfe.model.frame import Model
from trussfe.model.parts import MemberPointLoad
from trussfe.solver import analysis
from trussfe.solver.linear.arrays import Frame, pack_frame
from trussfe.solver.results.members import kind_of
from trussfe.solver.vibration.modes import MOST_MODES, Eigenmodes, eigenmodes
from trussfe.solver.vibration.weights import Weights

POINT_LOAD = 1000.0
_FIRST_MODES = 3
_MAINLY_FLOOR = 0.15
"""A mode with this share of its kinetic energy in the floor's vertical movement is the floor's, whatever its shape."""
_SOME_FLOOR = 0.02
"""A mode with this share is the floor's if the floor moves mostly one way, which it does not in a sway."""
_ONE_WAY = 0.5
_E_OVER_G = 16


class FirstMode(NamedTuple):
    frequency: float
    passed_over: list[float]
    """The frequencies of the lower modes, which sway the frame or hardly move the floor."""
    mass: float
    """The floor's own mass, in kg."""


class Sag(NamedTuple):
    deflection: float
    member: str
    at: float


def _floor_masses(found: Eigenmodes, floor: list[int]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Lump the floor, and return each lump's mass, its member, and how far that member's unknowns move it across."""
    inertia = found.inertia
    grid = inertia.system.grid
    own = np.isin(grid.member, floor)
    points = [point for point in inertia.with_node_masses(floor) if point.member in floor]
    masses = [*(inertia.per_length * grid.weights)[own].ravel(), *(point.mass for point in points)]
    members = [*grid.member[own].repeat(grid.x.shape[1]), *(point.member for point in points)]
    shapes = [*np.concatenate(inertia.across[own]), *(point.across for point in points)]
    return np.array(masses), np.array(members), np.array(shapes)


def first_mode(model: Model, frame: Frame, weights: Weights, floor: Sequence[str]) -> FirstMode:
    """Find the lowest mode that moves the floor.

    If none of the modes that can be found does, the highest stands in, which errs on the safe side.
    """
    upwards = np.array([direction(model, name)[0] for name in model.members])
    for count in (_FIRST_MODES, MOST_MODES):
        found = eigenmodes(model, frame, weights, count)
        masses, members, shapes = _floor_masses(found, [frame.member_index[name] for name in floor])
        if not masses.sum() > 0:
            raise InputError('design, floor: the floor has no mass; give its material a "density"')
        frequencies = found.frequencies.tolist()
        for number, z in enumerate(found.shapes):
            rises = upwards[members] * (shapes * found.inertia.system.own(z)[members]).sum(axis=1)
            share = masses @ rises**2
            is_one_way = abs(masses @ rises) >= _ONE_WAY * (masses @ np.abs(rises))
            if share >= _MAINLY_FLOOR or (share >= _SOME_FLOOR and is_one_way):
                return FirstMode(frequencies[number], frequencies[:number], 1e3 * float(masses.sum()))
    return FirstMode(frequencies[-1], frequencies[:-1], 1e3 * float(masses.sum()))


def with_shear(model: Model) -> Model:
    """Copy a model, and let its members deform in shear. A material that has no G gets softwood's share of E."""
    sheared = model.copy()
    for name, member in model.members.items():
        material = model.material_of(name)
        if material.G is None:
            with_G = material._replace(G=material.E / _E_OVER_G)
            editing.put_material(sheared, model.sections[member.section].material, with_G)
    sheared.set_analysis(shear_deformation=True)
    return sheared


def in_bending_only(model: Model) -> Model:
    """Copy a model, with no shear deformation in its members."""
    unsheared = model.copy()
    unsheared.set_analysis(shear_deformation=False)
    return unsheared


def worst_sag(model: Model, positions: Iterable[tuple[str, float]]) -> Sag:
    """Find the greatest deflection under `POINT_LOAD`, which stands in turn at each of some places on members."""
    steps = enumerate(positions)
    loads = [MemberPointLoad(str(number), name, at, -POINT_LOAD, 0.0, "y") for number, (name, at) in steps]
    loaded = model.copy()
    editing.take_loads(loaded)
    editing.extend_loads(loaded, loads)
    frame = pack_frame(model)
    solution, _ = analysis.superposed(loaded, frame, [{load.case: 1.0} for load in loads])
    kind, place = kind_of("deflection")
    sags = []
    for row, load in enumerate(loads):
        most, most_at, least, least_at = solution.extremes(row, kind)[frame.member_index[load.member], place].tolist()
        sags += [Sag(most, load.member, most_at), Sag(-least, load.member, least_at)]
    return max(sags, key=lambda sag: round(sag.deflection, 9))
