"""The mixed method, which solves for member forces and displacements together where K is near singular.

In this form a very short or stiff member is a small flexibility, which does no harm, and the condition number is about
the square root of the stiffness matrix's. It is slower, so it runs only when that matrix cannot be trusted.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from trussfe.errors import UnstableError
from trussfe.solver.diagnostics import mechanism
from trussfe.solver.linear.arrays import SPRING, Frame, size_of
from trussfe.solver.linear.assembly import Stiffness

Array = np.ndarray
_FULL = np.array([[0, 1, 2], [1, 3, 4], [2, 4, 5]])
_HOPELESS = (
    "the frame is so nearly a mechanism that round-off decides the answer; "
    "look for a spring or a section that is many orders of magnitude too weak"
)


def block_diagonal(blocks: Array) -> sparse.bsr_array:
    count, rows, columns = blocks.shape
    return sparse.bsr_array((blocks, np.arange(count), np.arange(count + 1)), shape=(count * rows, count * columns))


def solve(frame: Frame, stiffness: Stiffness, forces: Array, imposed: Array, u: Array) -> tuple[Array, Array, Array]:
    """Find the displacements, basic forces and unbalanced loads. `u` holds the settlements."""
    basis, kept = mechanism.carried_forces(frame, stiffness.g)
    mechanism.refuse_mechanism(frame, stiffness.g, basis, kept)

    z = block_diagonal(basis).tocsc()[:, kept.ravel().nonzero()[0]]
    g = (z.T @ mechanism.deformation_matrix(frame, stiffness.g)).tocsc()
    flexibility = (z.T @ block_diagonal(stiffness.flexibility[:, _FULL]) @ z).tocsc()
    springs = sparse.diags_array(frame.nodes[:, SPRING : SPRING + 3].ravel()).tocsc()
    held = springs[frame.free][:, frame.free]

    # Rotations count as lengths, and forces as the displacements that they give in the softest member.
    softest = flexibility.diagonal().max(initial=1e-300)
    per_unknown = np.where(frame.free % 3 == 2, 1 / size_of(frame), 1.0) * softest**0.5
    scale = np.concatenate([np.full(z.shape[1], softest**-0.5), per_unknown])
    system = sparse.block_array([[-flexibility, g[:, frame.free]], [g[:, frame.free].T, held]])
    try:
        lu = splu((sparse.diags_array(scale) @ system @ sparse.diags_array(scale)).tocsc())
    except RuntimeError:
        raise UnstableError(_HOPELESS) from None

    count = len(u)
    moved = u.reshape(count, -1).T.copy()
    load = forces.reshape(count, -1).T
    strain = z.T @ imposed.reshape(count, -1).T
    t = np.zeros((z.shape[1], count))
    for _ in range(4):
        residual = np.vstack([strain + flexibility @ t - g @ moved, (load - g.T @ t - springs @ moved)[frame.free]])
        step = lu.solve(scale[:, None] * residual)
        t += (scale[:, None] * step)[: len(t)]
        moved[frame.free] += (scale[:, None] * step)[len(t) :]
    whole = np.abs(np.vstack([t, moved[frame.free]]) / scale[:, None]).max(axis=0)
    if not (np.abs(step).max(axis=0) <= 1e-7 * whole).all():
        raise UnstableError(_HOPELESS)
    results = moved, z @ t, load - g.T @ t
    u, s, unbalanced = (np.ascontiguousarray(result.T).reshape(count, -1, 3) for result in results)
    return u, s, unbalanced
