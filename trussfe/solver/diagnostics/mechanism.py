"""Whether a frame is a mechanism, and what moves. This is geometry alone, so no stiffness or scale can hide one."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from trussfe.errors import UnstableError
from trussfe.model.parts import NODE_DIRECTIONS
from trussfe.solver.element.beam import DX, DY, JOINT
from trussfe.solver.linear.arrays import COS, SIN, SPRING, Frame, size_of, to_node_axes

Array = np.ndarray
_STRAIN = 1e-10
"""The strain, as a fraction of a movement, below which that movement is free."""


def deformation_matrix(frame: Frame, g: Array) -> sparse.csr_array:
    """The matrix G of the whole frame: three rows to a member and three columns to a node."""
    columns = (3 * frame.ends[:, :, None] + np.arange(3)).reshape(-1, 1, 6).repeat(3, axis=1)
    shape = 3 * len(g), 3 * len(frame.nodes)
    return sparse.csr_array((g.ravel(), columns.ravel(), np.arange(0, g.size + 1, 6)), shape=shape)


def carried_forces(frame: Frame, g: Array) -> tuple[Array, Array]:
    """Three sets of basic forces for each member, as columns, and which of them its releases let it carry."""
    out = frame.members[:, JOINT:] < 0
    length = np.hypot(frame.members[:, DX], frame.members[:, DY])
    kept = ~np.stack([out[:, 0] | out[:, 3], out[:, 2], out[:, 5]], axis=1)
    basis = np.eye(3) * np.stack([np.ones(len(g)), length, length], axis=1)[:, None, :]
    sheared = out[:, 1] | out[:, 4]
    # In a short member the two end moments are almost equal and opposite, so use pure bending and pure shear instead.
    both = kept[:, 1] & kept[:, 2] & ~sheared
    basis[both, 2, 1] = length[both]
    basis[both, 1:, 2] = size_of(frame), -size_of(frame)
    for m in sheared.nonzero()[0]:
        node = frame.nodes[frame.ends[m, 0]]
        dx, dy = frame.members[m, [DX, DY]] / length[m]
        across = node[SIN] * dx - node[COS] * dy, node[COS] * dx + node[SIN] * dy
        shear = (g[m, :, :2] @ across) @ basis[m] * kept[m]
        pivot = np.abs(shear).argmax()
        basis[m] -= np.outer(basis[m, :, pivot], shear / shear[pivot])
        kept[m, pivot] = False
    return basis, kept


def _rigid_bodies(frame: Frame, whole: Array) -> sparse.bsr_array:
    """The nodes' displacements from those of the bodies that members without releases form."""
    count = len(frame.nodes)
    links = sparse.coo_array((np.ones(whole.sum()), tuple(frame.ends[whole].T)), shape=(count, count))
    bodies, body = connected_components(links, directed=False)
    centres = np.stack([np.bincount(body, axis) / np.bincount(body) for axis in frame.points.T], axis=1)
    x, y = ((frame.points - centres[body]) / size_of(frame)).T
    cos = frame.nodes[:, COS]
    sin = frame.nodes[:, SIN]
    zero = np.zeros(count)
    blocks = np.array([[cos, sin, sin * x - cos * y], [-sin, cos, cos * x + sin * y], [zero, zero, zero + 1]])
    return sparse.bsr_array((blocks.transpose(2, 0, 1), body, np.arange(count + 1)), shape=(3 * count, 3 * bodies))


def _least_strained(constraints: sparse.csr_array) -> Array:
    """A unit vector that mixes the movements of least strain, by inverse iteration that never squares the matrix."""
    rows, columns = constraints.shape
    shift = 1e-2 * _STRAIN
    system = [[shift * sparse.eye_array(rows), constraints], [constraints.T, -shift * sparse.eye_array(columns)]]
    lu = splu(sparse.block_array(system).tocsc())
    mode = np.random.default_rng(1984).uniform(1, 2, columns)
    for _ in range(4):
        mode = lu.solve(np.concatenate([np.zeros(rows), mode]))[rows:]
        mode /= np.linalg.norm(mode)
    return mode


def _describe_movement(frame: Frame, movement: Array) -> str:
    """The nodes that move most, with their directions. `movement` is in global axes, with rotations as lengths."""
    size = np.abs(movement)
    moves = size > 1e-4 * size.max()
    moving = sorted(moves.any(axis=1).nonzero()[0], key=lambda n: -round(size[n, :2].max() / size.max(), 6))
    names = list(frame.node_index)
    listed = [f'"{names[n]}" ({", ".join(np.array(NODE_DIRECTIONS)[moves[n]])})' for n in moving[:12]]
    return ", ".join(listed) + (f" and {len(moving) - 12} more" if len(moving) > 12 else "")


def refuse_mechanism(frame: Frame, g: Array, basis: Array, kept: Array) -> None:
    count = len(frame.nodes)
    whole = kept.sum(axis=1) == 3
    strains = np.einsum("mij,mik->mjk", basis, g) * np.tile([1, 1, 1 / size_of(frame)], 2)
    strains /= np.linalg.norm(strains, axis=2, keepdims=True) + 1e-300
    held = np.ones(3 * count, bool)
    held[frame.free] = frame.nodes[:, SPRING : SPRING + 3].ravel()[frame.free] > 0
    rows = [
        deformation_matrix(frame, strains)[(kept & ~whole[:, None]).ravel().nonzero()[0]],
        sparse.eye_array(3 * count, format="csr")[held.nonzero()[0]],
        sparse.csr_array((1, 3 * count)),
    ]
    bodies = _rigid_bodies(frame, whole)
    constraints = (sparse.vstack(rows) @ bodies).tocsr()
    mode = _least_strained(constraints)
    # Far from the origin, the coordinates' own round-off kinks a straight line.
    blur = 1e-14 * np.abs(frame.points).max() / size_of(frame)
    if np.linalg.norm(constraints @ mode) < _STRAIN + blur:
        movement = to_node_axes(frame.nodes, (bodies @ mode).reshape(-1, 3), -1.0)
        error = UnstableError(
            f"the frame is a mechanism: these nodes can move without straining it: "
            f"{_describe_movement(frame, movement)}; add a support or a member there, or remove a hinge or release"
        )
        error.movement = dict(zip(frame.node_index, movement[:, :2].tolist(), strict=True))
        raise error
