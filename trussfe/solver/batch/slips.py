"""The slips that follow the force, on the batch kernel: see `solver.linear.play`."""

from functools import reduce

import numpy as np

from trussfe.compiler.tape import Symbol, Untraceable, value_of
from trussfe.model.arithmetic import Value, maximum, where_positive
from trussfe.solver.linear import play
from trussfe.solver.linear.play import force_left

Array = np.ndarray
_values = np.vectorize(value_of, otypes=[float])


def _partly_slipped(stiffness: Array, force: Array, written: Array, noise: Array, guess: list[Value]) -> list[Value]:
    """The shares in the frames where the same joints have slipped in full as in the one being recorded."""
    known = play.taken_up(_values(stiffness), *(_values(each)[:, None] for each in (force, written, noise)))[:, 0]
    free = [i for i, share in enumerate(known) if abs(share) < abs(value_of(written[i]))]
    senses = np.sign(known).tolist()
    shares = [0.0 if i in free else sense * abs(written[i]) for i, sense in enumerate(senses)]
    weak = play.TIE_BREAK * reduce(maximum, stiffness.diagonal())
    rows = np.empty((len(free), len(free) + 1), object)
    for row, i in zip(rows, free, strict=True):
        row[:-1] = [stiffness[i, j] + weak * (i == j) for j in free]
        row[-1] = force_left(stiffness, force, shares, i) + weak * guess[i]
    play.eliminate(rows)
    for i, share in zip(free, rows[:, -1], strict=True):
        shares[i] = share
    faults = [
        abs(shares[i]) - abs(written[i]) if i in free else -sense * force_left(stiffness, force, shares, i) - noise[i]
        for i, sense in enumerate(senses)
    ]
    if reduce(maximum, faults) > 0:
        raise Untraceable("")
    return shares


def taken_up(stiffness: Array, force: Array, written: Array, noise: Array) -> tuple[list[Value], Value]:
    """One result's shares, and a value that is above zero in the frames that they do not hold for."""
    if all(not isinstance(factor, Symbol) and factor == 0 for factor in written):
        return [0.0] * len(written), -1.0
    loaded = [
        where_positive(abs(factor), abs(f) - small, 0.0) for f, factor, small in zip(force, written, noise, strict=True)
    ]
    guess = [
        where_positive(margin, where_positive(f, abs(factor), -abs(factor)), factor)
        for f, factor, margin in zip(force, written, loaded, strict=True)
    ]
    reversals = []
    for i, share in enumerate(guess):
        left = force_left(stiffness, force, guess, i)
        reversals.append(where_positive(abs(share), where_positive(share, -left, left) - noise[i], -1.0))
    reversal = where_positive(reduce(maximum, loaded), reduce(maximum, reversals), -1.0)
    if value_of(reversal) <= 0:
        return guess, reversal
    return _partly_slipped(stiffness, force, written, noise, guess), -1.0
