"""How much compressive forces grow when equilibrium is taken on the deflected frame.

The normal forces times the slopes of a result act as loads on the frame as it stands in that result. The relief that
members get by bowing is left out, which errs on the safe side.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from trussfe.errors import UnstableError
from trussfe.model.frame import Model
from trussfe.solver.element.beam import EA
from trussfe.solver.linear.arrays import to_node_axes
from trussfe.solver.linear.load_arrays import pack_loads
from trussfe.solver.nonlinear.fixed_ends import OWN
from trussfe.solver.nonlinear.system import System
from trussfe.solver.results.solution import Solution
from trussfe.solver.sparse.factors import Solve

Array = np.ndarray
_BANDS = 10
"""The number of bands, each half the one above, in which forces are judged against the effect of no larger ones.
So a lightly loaded arch is found beside heavy columns, and an idle web is not blamed for what its chords do to it."""
_SLIGHT_STRAIN = 1e-4
"""The strain below which a compression is slight, if it is also below half the frame's largest force.
Its growth is judged against that level, as a large share of next to nothing harms nothing."""
_NOISE = 1e-8
_OPEN = 1e-7
"""The fraction of its member's stiffness that an open gap, or a curve gone flat, keeps."""


class Growth(NamedTuple):
    share: float
    member: int
    compression: float


def _fields(solution: Solution, system: System) -> tuple[Array, Array]:
    """The normal force and the slope by load column, member and Gauss point of the unloaded `system`."""
    first, bounds, coefficients = solution.pieces
    grid = system.grid
    before = np.cumsum(grid.lengths) - grid.lengths
    starts = bounds[:, 0] + np.repeat(before, np.diff(first))
    piece = np.searchsorted(starts, before[:, None] + grid.x) - 1
    size = bounds[piece, 1] - bounds[piece, 0]
    exponents = np.arange(coefficients.shape[3])
    powers = ((grid.x - bounds[piece, 0]) / size)[:, :, None] ** exponents
    normal = np.einsum("mgct,mgt->cmg", coefficients[:, :, 0][piece], powers)
    slope = np.einsum("mgct,mgt->cmg", (coefficients[:, :, 5, 1:] * exponents[1:])[piece], powers[:, :, :-1])
    return normal, slope / size


def _tangent(system: System, solution: Solution, row: int) -> Array:
    """The stiffness of each unknown's restraint in a result: infinite if it is held, and none if it is open."""
    restraints = system.restraints
    stiffness = np.where(restraints.stop, np.inf, restraints.spring)
    if not restraints.laws and (restraints.low == restraints.high).all():
        return stiffness
    joints = solution.combined(solution.at_members, row)
    reactions = to_node_axes(system.frame.nodes, solution.combined(solution.at_nodes, row)[:, 1])
    force, slip = np.zeros((2, system.size + 1))
    force[: reactions.size] = reactions.ravel()
    force[system.index[:, 6:OWN]] = joints[:, 0]
    slip[system.index[:, 6:OWN]] = joints[:, 1]
    curved = restraints.forces(slip[:-1])[1]
    for own in restraints.laws.values():
        stiffness[own] = np.maximum(curved[own], _OPEN * system.scale[own])
    unloaded = np.abs(force[:-1]) <= _NOISE * np.abs(joints[:, 0, [0, 1, 3, 4]]).max()
    return np.where(unloaded & (restraints.low < restraints.high), _OPEN * system.scale, stiffness)


def _solver(system: System, stiffness: Array) -> Solve:
    held = np.isinf(stiffness)
    springs = np.where(held, 0.0, stiffness)
    for stiffening in (0.0, 1e-14, 1e-11):  # Members far stiffer than the rest can round a pivot away.
        if solve := system.factorise(system.elastic, springs + stiffening * system.scale, held):
            return lambda loads: solve(np.where(held, 0.0, loads))
    raise UnstableError("the frame is too near a mechanism to judge its change of shape; add a support or a member")


def _added_compression(system: System, solve: Solve, couples: Array, arm_couples: Array) -> Array:
    """The compression that couples at the Gauss points and on the arms add, by row and member."""
    forces = (couples * system.grid.weights).transpose(1, 0, 2) @ system.shapes
    forces += arm_couples.transpose(1, 0, 2) @ system.arm_shapes
    rows = len(couples)
    width = system.size + 1
    places = system.index[:, None, :] + width * np.arange(rows)[:, None]
    loads = -np.bincount(places.ravel(), forces.ravel(), rows * width).reshape(rows, width)
    moved = np.zeros((rows, width))
    moved[:, :-1] = solve(loads[:, :-1])
    return -np.einsum("rmi,mi->rm", moved[:, system.index], system.elastic[:, 6])


def _worst(system: System, solve: Solve, solution: Solution, weights: Array, fields: tuple[Array, ...]) -> list[Growth]:
    normal, slope = (np.tensordot(weights, field, 1) for field in fields)
    joints = np.tensordot(weights, solution.at_members[:, :, :2], 1)
    node_turns = (weights @ solution.at_nodes[:, :, 0, 2])[:, system.frame.ends]
    arm_turns = node_turns - system.on_member * joints[:, :, 1, 2::3]
    arm_couples = np.array([system.arm_stiffness(forces) for forces in joints[:, :, 0]]) * arm_turns
    arm_forces = np.hypot(joints[:, :, 0, 0::3], joints[:, :, 0, 1::3])

    noise = _NOISE * np.abs(solution.at_members[:, :, 0, [0, 1, 3, 4]]).max(axis=(1, 2))
    band = np.maximum(np.abs(normal).max(axis=(1, 2)), 1e-300)[:, None, None]
    compression = np.where(-normal > (np.abs(weights) @ noise)[:, None, None], -normal, np.inf)
    compression = np.maximum(compression, np.minimum(_SLIGHT_STRAIN * system.frame.members[:, [EA]], band / 2))
    shares = np.zeros(normal.shape)
    for _ in range(_BANDS):
        # Both edges of a band are ramps, so that the result is continuous.
        acting = np.clip(2 - np.abs(normal) / band, 0, 1)
        arms_acting = np.clip(2 - arm_forces / band, 0, 1)
        judged = np.clip(-4 * normal / band - 1, 0, 1) * acting
        added = _added_compression(system, solve, acting * normal * slope, arms_acting * arm_couples)
        shares = np.maximum(shares, judged * added[:, :, None] / compression)
        band = band / 2
    found = []
    for share, pushes in zip(shares.max(axis=2), -normal.min(axis=2), strict=True):
        member = int(share.argmax())
        found.append(Growth(float(share[member]), member, float(pushes[member])))
    return found


def growths(solution: Solution, model: Model, rows: Array) -> list[Growth]:
    """Find the member whose compression grows by the largest share, in each of the solution's `rows`."""
    system = System(model, solution.frame, pack_loads(model, solution.frame, []), second_order=False)
    fields = _fields(solution, system)
    alike: dict[bytes, list[int]] = defaultdict(list)
    for row in rows.tolist():
        alike[_tangent(system, solution, row).tobytes()].append(row)
    found: dict[int, Growth] = {}
    at_once = 1 + 2000 // len(solution.frame.ends)
    for stiffness, own in alike.items():
        solve = _solver(system, np.frombuffer(stiffness))
        for first in range(0, len(own), at_once):
            some = own[first : first + at_once]
            found.update(zip(some, _worst(system, solve, solution, solution.weights[some], fields), strict=True))
    return [found[row] for row in rows.tolist()]
