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
"""The relative stiffness of a weak spring to the first guess, which makes slips in series share their play evenly."""
_NARROWINGS = 50
_STALLED = 0.95
"""The share of their width that bounds keep when they are narrowed no further."""


@formula
def force_left(stiffness: Array, force: Array, shares: Array | list[Value], slip: int) -> Value:
    """The force f = f0 - A t that is left at one slip."""
    taken = 0.0
    for other in range(len(shares)):
        taken = taken + stiffness[slip, other] * shares[other]
    return force[slip] - taken


@formula
def eliminate(rows: Array) -> None:
    """Solve a positive definite system by Gauss-Jordan: the last column, its right-hand side, becomes the answer."""
    count = len(rows)
    for i in range(count):
        for column in range(i + 1, count + 1):
            rows[i, column] = rows[i, column] / rows[i, i]
            for j in range(count):
                if j != i:
                    rows[j, column] = rows[j, column] - rows[j, i] * rows[i, column]


@formula
def _move_free(stiffness: Array, force: Array, written: Array, shares: Array, stopped: Array) -> bool:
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
        room[i] = (math.copysign(written[slip], steps[i]) - shares[slip]) / steps[i] if steps[i] else math.inf
        length = min(length, room[i])
    met_one = False
    for i, slip in enumerate(free):
        if room[i] <= length:
            shares[slip] = math.copysign(written[slip], steps[i])
            stopped[slip] = met_one = True
        else:
            shares[slip] += length * steps[i]
    return met_one


@formula
def settle(stiffness: Array, force: Array, written: Array, shares: Array) -> None:
    """Mend the first guess in `shares` by the active-set method. They become NaN if they find no rest."""
    count = len(shares)
    weak = 1e-300
    for slip in range(count):
        weak = max(weak, TIE_BREAK * stiffness[slip, slip])
    stiffness = stiffness.copy()
    force = force.copy()
    stopped = np.empty(count, np.bool_)
    round_off = 0.0
    for slip in range(count):
        stiffness[slip, slip] += weak
        force[slip] += weak * shares[slip]
        stopped[slip] = True
        round_off = max(round_off, 1e-4 * weak * abs(written[slip]))

    for _ in range(20 * count):
        if _move_free(stiffness, force, written, shares, stopped):
            continue
        # The free shares have settled, so let go of the stop whose force is the most reversed.
        most = round_off
        loosest = -1
        for slip in range(count):
            against = -np.sign(shares[slip]) * force_left(stiffness, force, shares, slip)
            if stopped[slip] and against > most:
                most = against
                loosest = slip
        if loosest < 0:
            return
        stopped[loosest] = False
    shares[0] = math.nan


@light_kernel(lambda stiffness, force, *_: 4 * len(force) * (stiffness.size + 10))
def _settle_rows(stiffness: Array, force: Array, written: Array, shares: Array) -> None:
    for row in range(len(shares)):
        settle(stiffness, force[row], written[row], shares[row])


def taken_up(stiffness: Array, force: Array, written: Array, noise: Array) -> Array:
    """The shares by slip and result, from `force` = f0 and the factors as `written`. A force within `noise` is none.

    Where no other load reaches any of the joints, the slips act as written.
    """
    loaded = np.abs(force) > noise
    shares = np.where(loaded, np.copysign(written, force), written)
    is_reversed = np.sign(shares) * (force - stiffness @ shares) < -noise
    results = np.flatnonzero(is_reversed.any(axis=0) & (loaded & (written != 0)).any(axis=0))
    if len(results):
        force, written, settled = (np.ascontiguousarray(each.T[results]) for each in (force, written, shares))
        _settle_rows(np.ascontiguousarray(stiffness), force, written, settled)
        if np.isnan(settled).any():
            raise UnstableError("the slips that follow the force found no rest; give those joints a clearance instead")
        shares[:, results] = settled.T
    return shares


def bounds(
    stiffness: Array, force: tuple[Array, Array], written: tuple[Array, Array], noise: Array
) -> tuple[Array, Array]:
    """The least and the most that `taken_up` can give, where `force` and `written` each lie between two limits.

    At rest, each share is the one that leaves its own joint no force, cut off at its play. So bounds on the other
    shares give bounds on it, which are narrowed in turn.
    """
    play = np.maximum(np.abs(written[0]), np.abs(written[1]))
    least_play = np.maximum(np.maximum(written[0], -written[1]), 0.0)
    own = np.maximum(stiffness.diagonal(), 1e-200)[:, None]
    others = stiffness - np.diag(stiffness.diagonal())
    sizes = np.abs(others)
    low = force[0] - 2 * noise
    high = force[1] + 2 * noise
    least, most = -play, play
    for _ in range(_NARROWINGS):
        before = most - least
        middle = others @ (least + most) / 2
        radius = sizes @ before / 2
        least = np.minimum(np.maximum((low - middle - radius) / own, -play), least_play)
        most = np.maximum(np.minimum((high - middle + radius) / own, play), -least_play)
        if (most - least >= _STALLED * before - 1e-3).all():
            break
    # The slips act as written if no load reaches any joint that has play.
    may_be_unloaded = ((low <= 0) & (high >= 0) | (least_play == 0)).all(axis=0)
    least = np.where(may_be_unloaded, np.minimum(least, written[0]), least)
    most = np.where(may_be_unloaded, np.maximum(most, written[1]), most)
    return least, most
