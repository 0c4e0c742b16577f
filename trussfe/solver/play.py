"""Slip that follows the force: play, of which a joint takes up only as much as leaves its force unreversed.

With the shares t of the slips, each from -1 to 1, the joints' forces times their slips are f = f0 - A t. A joint that
has slipped in full has f of the sign of t, and any other has no force. That t makes ½ tᵀ A t - f0ᵀ t least.
"""

import math

import numpy as np

from trussfe.compiler.kernels import formula, light_kernel
from trussfe.errors import UnstableError
from trussfe.model.arithmetic import Value

Array = np.ndarray
TIE_BREAK = 1e-9
"""Slips in series can share their play in many ways. A spring this weak, to the first guess, picks the even one."""


@formula
def force_left(stiffness: Array, force: Array, shares: Array | list[Value], slip: int) -> Value:
    """f = f0 - A t, at one slip."""
    taken = 0.0
    for other in range(len(shares)):
        taken = taken + stiffness[slip, other] * shares[other]
    return force[slip] - taken


@formula
def eliminate(rows: Array) -> None:
    """By Gauss and Jordan, for a positive definite matrix. Its right-hand side, the last column, becomes the answer."""
    count = len(rows)
    for i in range(count):
        for column in range(i + 1, count + 1):
            rows[i, column] = rows[i, column] / rows[i, i]
            for j in range(count):
                if j != i:
                    rows[j, column] = rows[j, column] - rows[j, i] * rows[i, column]


@formula
def _move_free(stiffness: Array, force: Array, reach: Array, shares: Array, stopped: Array) -> bool:
    """Move the free shares towards no force, as far as the first stop. It says whether they met one."""
    free = [slip for slip in range(len(shares)) if not stopped[slip]]
    rows = np.empty((len(free), len(free) + 1))
    for i, slip in enumerate(free):
        for j, other in enumerate(free):
            rows[i, j] = stiffness[slip, other]
        rows[i, -1] = force_left(stiffness, force, shares, slip)
    eliminate(rows)
    steps = rows[:, -1]

    room = np.empty(len(free))
    length = 1.0
    for i, slip in enumerate(free):
        room[i] = (math.copysign(reach[slip], steps[i]) - shares[slip]) / steps[i] if steps[i] else math.inf
        length = min(length, room[i])
    met_one = False
    for i, slip in enumerate(free):
        if room[i] <= length:
            shares[slip] = math.copysign(reach[slip], steps[i])
            stopped[slip] = met_one = True
        else:
            shares[slip] += length * steps[i]
    return met_one


@formula
def _settle(stiffness: Array, force: Array, reach: Array, shares: Array, least: float) -> bool:
    """By the active-set method. It says whether `shares` came to rest, with no force reversed by over `least`."""
    stopped = np.empty(len(shares), np.bool_)
    stopped[:] = True
    for _ in range(20 * len(shares)):
        if _move_free(stiffness, force, reach, shares, stopped):
            continue
        # The free shares have settled, so let go of the stop whose force is the most reversed.
        most = least
        loosest = -1
        for slip in range(len(shares)):
            against = -np.sign(shares[slip]) * force_left(stiffness, force, shares, slip)
            if stopped[slip] and against > most:
                most = against
                loosest = slip
        if loosest < 0:
            return True
        stopped[loosest] = False
    return False


@light_kernel(lambda stiffness, force, *_: 4 * len(force) * (stiffness.size + 10))
def _least_energy(stiffness: Array, force: Array, reach: Array, shares: Array, least: Array) -> bool:
    """Settle each row of `shares`, within ± `reach`."""
    all_rest = True
    for row in range(len(shares)):
        all_rest &= _settle(stiffness, force[row], reach[row], shares[row], least[row])
    return all_rest


def _partly_slipped(stiffness: Array, force: Array, reach: Array, guess: Array) -> Array:
    """By row and slip."""
    weak = TIE_BREAK * stiffness.diagonal().max() + 1e-300
    sprung = np.ascontiguousarray(stiffness + weak * np.eye(len(stiffness)))
    shares = guess.copy()
    if not _least_energy(sprung, force + weak * guess, reach, shares, 1e-4 * weak * reach.max(axis=1)):
        raise UnstableError("the slips that follow the force found no rest; give those joints a clearance instead")
    return shares


def taken_up(stiffness: Array, force: Array, written: Array, noise: Array) -> Array:
    """The shares by slip and result, from `force` = f0 and the factors as `written`. A force within `noise` is none.

    Where no other load reaches any of the joints, the slips act as written.
    """
    reach = np.abs(written)
    loaded = np.abs(force) > noise
    shares = np.where(loaded, np.copysign(reach, force), written)
    left = force - stiffness @ shares
    is_reversed = np.sign(shares) * left < -noise
    if is_reversed.any():
        results = np.flatnonzero(is_reversed.any(axis=0) & (loaded & (reach > 0)).any(axis=0))
        by_result = (np.ascontiguousarray(each.T[results]) for each in (force, reach, shares))
        shares[:, results] = _partly_slipped(stiffness, *by_result).T
    return shares
