"""The fields along members as piecewise polynomials, which break wherever a load of any column starts or stops."""

from typing import NamedTuple

import numpy as np

from trussfe.compiler.kernels import kernel
from trussfe.solver import element as el
from trussfe.solver import span
from trussfe.solver.arrays import COLUMN, FIRST, KIND, MEMBER, POINT, SECOND
from trussfe.solver.assembly import placed

Array = np.ndarray


class Pieces(NamedTuple):
    first: Array
    """Member m has the pieces first[m] to first[m + 1]."""
    bounds: Array
    """Where each piece starts and stops along its member."""
    coefficients: Array
    """By piece, column, `span.FIELDS` and power of t, which runs from 0 to 1 over the piece."""


@kernel
def integrate(members: Array, kinds: Array, values: Array, at_members: Array) -> tuple[Array, Array, Array]:
    """March along each member from the state at its start. A point load at either end lies outside the pieces."""
    count, most = len(at_members), len(members)
    places = np.zeros((len(kinds), 4), members.dtype)
    for i in range(len(kinds)):
        length, cos, sin, _ = el.axes(members[kinds[i, MEMBER]])
        places[i, 0], places[i, 1], places[i, 2], places[i, 3] = placed(kinds[i], values[i], length, cos, sin)
        most += (1 if places[i, 0] > 0 else 0) + (1 if places[i, 0] < places[i, 1] < length else 0)
    first, bounds = np.zeros(len(members) + 1, np.int64), np.zeros((most, 2), members.dtype)
    coefficients = np.zeros((most, count, 6, span.TERMS), members.dtype)
    piece = low = high = 0
    for m in range(len(members)):
        length, _, _, compliance = el.axes(members[m])
        low = high
        while high < len(kinds) and kinds[high, MEMBER] == m:
            high += 1
        x = 0.0
        while x < length:
            stop = length
            for i in range(low, high):
                for j in range(2):
                    if x < places[i, j] < stop:
                        stop = places[i, j]
            bounds[piece, 0], bounds[piece, 1] = x, stop
            piece, x = piece + 1, stop
        first[m + 1] = piece
        for c in range(count):
            s = at_members[c, m, 2]
            state = s[0], s[1], s[2], s[3], s[4], s[5]
            for p in range(first[m], piece):
                x, stop = bounds[p, 0], bounds[p, 1]
                px, py = (0.0, 0.0), (0.0, 0.0)
                for i in range(low, high):
                    if kinds[i, COLUMN] != c:
                        continue
                    a, b, q1, q2 = places[i, 0], places[i, 1], values[i, FIRST], values[i, SECOND]
                    if kinds[i, KIND] == POINT:
                        if a == x:
                            state = span.past_point_load(state, q1 * places[i, 2], q1 * places[i, 3], q2)
                    elif a <= x < b:
                        rise = (q2 - q1) / (b - a)
                        q1, q2 = q1 + rise * (x - a), q1 + rise * (stop - a)
                        px = px[0] + q1 * places[i, 2], px[1] + q2 * places[i, 2]
                        py = py[0] + q1 * places[i, 3], py[1] + q2 * places[i, 3]
                fields = span.polynomials(state, stop - x, px, py, compliance)
                for field in range(6):
                    for power in range(span.TERMS):
                        coefficients[p, c, field, power] = fields[field][power]
                state = span.at_end(fields)
    return first, bounds[:piece], coefficients[:piece]
