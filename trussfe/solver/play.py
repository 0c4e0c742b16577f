"""Slip that follows the force: play, of which a joint takes up only as much as leaves its force unreversed.

With the shares t of the slips, each from -1 to 1, the joints' forces times their slips are f = f0 - A t. A joint that
has slipped in full has f of the sign of t, and any other has no force. That t makes ½ tᵀ A t - f0ᵀ t least.
"""

import numpy as np

from trussfe.errors import UnstableError

Array = np.ndarray
TIE_BREAK = 1e-9
"""Slips in series can share their play in many ways. A spring this weak, to the first guess, picks the even one."""


def _least_energy(stiffness: Array, force: Array, reach: Array, guess: Array) -> Array:
    """By the active-set method, for all rows at once. Each share lies within ± `reach`."""
    count = guess.shape[1]
    weak = TIE_BREAK * stiffness.diagonal().max() + 1e-300
    stiffness = stiffness + weak * np.eye(count)
    force = force + weak * guess
    shares = guess.copy()
    stopped = np.ones(guess.shape, bool)
    rows = np.arange(len(guess))
    for _ in range(20 * count):
        t, limit, held = shares[rows], reach[rows], stopped[rows]
        free = ~held
        matrices = np.where(free[:, :, None] & free[:, None, :], stiffness, np.eye(count))
        step = np.linalg.solve(matrices, ((force[rows] - t @ stiffness) * free)[:, :, None])[:, :, 0]
        with np.errstate(divide="ignore", invalid="ignore"):
            room = np.where(step == 0, np.inf, (np.copysign(limit, step) - t) / step)
        length = np.minimum(room.min(axis=1, keepdims=True), 1.0)
        arrived = room <= length
        t = np.where(arrived, np.copysign(limit, step), t + length * step)
        held |= arrived

        # Where the free shares have settled, let go of the stop whose force is the most reversed.
        against = -np.sign(t) * (force[rows] - t @ stiffness) * held
        letting_go = ~arrived.any(axis=1) & (against.max(axis=1) > 1e-4 * weak * limit.max(axis=1))
        held[letting_go, against.argmax(axis=1)[letting_go]] = False
        shares[rows] = t
        stopped[rows] = held
        rows = rows[letting_go | arrived.any(axis=1)]
        if not len(rows):
            return shares
    raise UnstableError("the slips that follow the force found no rest; give those joints a clearance instead")


def taken_up(stiffness: Array, force: Array, written: Array, noise: Array) -> Array:
    """Each slip's share by row, from `force` = f0 and the factors as `written`. A force within `noise` is none.

    Where no other load reaches any of the joints, the slips act as written.
    """
    reach = np.abs(written)
    loaded = np.abs(force) > noise
    shares = np.where(loaded, np.copysign(reach, force), written)
    left = force - shares @ stiffness
    reversed_rows = (np.sign(shares) * left < -noise).any(axis=1) & (loaded & (reach > 0)).any(axis=1)
    if reversed_rows.any():
        shares[reversed_rows] = _least_energy(stiffness, *(each[reversed_rows] for each in (force, reach, shares)))
    return shares
