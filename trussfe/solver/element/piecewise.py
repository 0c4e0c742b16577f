"""The fields along members as piecewise polynomials, which break wherever a load of any column starts or stops."""

from typing import NamedTuple

import numpy as np

from trussfe.compiler.kernels import light_kernel
from trussfe.solver.element import beam as el
from trussfe.solver.element import span
from trussfe.solver.linear.assembly import START_STATE, placed, state_in
from trussfe.solver.linear.load_arrays import COLUMN, FIRST, KIND, MEMBER, POINT, SECOND, STRAIN

Array = np.ndarray
# The columns of a load's placement, which are the fields of `assembly.Placement`.
_START, _STOP, _ALONG, _ACROSS = range(4)


class Piecewise(NamedTuple):
    """The fields of all members, as a polynomial on each piece."""

    first: Array
    """The first piece of each member. Member m has the pieces first[m] to first[m + 1]."""
    bounds: Array
    """Where each piece starts and stops along its member."""
    coefficients: Array
    """The coefficients by piece, column, `span.FIELDS` and power of t, which runs from 0 to 1 over the piece."""


@light_kernel(lambda members, kinds, values, at_members: 40 * len(at_members) * (len(members) + len(kinds) // 8))
def integrate(members: Array, kinds: Array, values: Array, at_members: Array) -> tuple[Array, Array, Array]:
    """March along each member from the state at its start. A point load at either end lies outside the pieces.

    It gives the fields of `Piecewise`.
    """
    places = np.zeros((len(kinds), 4), members.dtype)
    most_pieces = len(members)
    for load in range(len(kinds)):
        length, cos, sin = el.axes(members[kinds[load, MEMBER]])
        place = placed(kinds[load], values[load], length, cos, sin)
        for i in range(4):
            places[load, i] = place[i]
        if place.start > 0:
            most_pieces += 1
        if place.start < place.stop < length:
            most_pieces += 1

    first = np.zeros(len(members) + 1, np.int64)
    bounds = np.zeros((most_pieces, 2), members.dtype)
    coefficients = np.zeros((most_pieces, len(at_members), 6, span.TERMS), members.dtype)
    count = 0
    next_load = 0
    for m in range(len(members)):
        length = el.axes(members[m]).length
        compliance = el.beam_compliance(members[m])
        first_load = next_load
        while next_load < len(kinds) and kinds[next_load, MEMBER] == m:
            next_load += 1

        # Each piece runs to the next place where a load starts or stops.
        start = 0.0
        while start < length:
            stop = length
            for load in range(first_load, next_load):
                for edge in range(_START, _STOP + 1):
                    if start < places[load, edge] < stop:
                        stop = places[load, edge]
            bounds[count, 0] = start
            bounds[count, 1] = stop
            count += 1
            start = stop
        first[m + 1] = count

        for c in range(len(at_members)):
            state = state_in(at_members[c, m, START_STATE])
            for piece in range(first[m], count):
                start, stop = bounds[piece, 0], bounds[piece, 1]
                px = 0.0, 0.0
                py = 0.0, 0.0
                strain = 0.0
                curvature = 0.0
                for load in range(first_load, next_load):
                    if kinds[load, COLUMN] != c:
                        continue
                    load_start, load_stop = places[load, _START], places[load, _STOP]
                    along, across = places[load, _ALONG], places[load, _ACROSS]
                    if kinds[load, KIND] == POINT:
                        if load_start == start:
                            force = values[load, FIRST]
                            moment = values[load, SECOND]
                            state = span.past_point_load(state, force * along, force * across, moment)
                    elif kinds[load, KIND] == STRAIN:
                        strain += values[load, FIRST]
                        curvature += values[load, SECOND]
                    elif load_start <= start < load_stop:
                        gradient = (values[load, SECOND] - values[load, FIRST]) / (load_stop - load_start)
                        q_start = values[load, FIRST] + gradient * (start - load_start)
                        q_stop = values[load, FIRST] + gradient * (stop - load_start)
                        px = px[0] + q_start * along, px[1] + q_stop * along
                        py = py[0] + q_start * across, py[1] + q_stop * across
                fields = span.polynomials(state, stop - start, px, py, compliance)
                fields = span.with_free_strain(fields, stop - start, strain, curvature)
                for field in range(6):
                    for power in range(span.TERMS):
                        coefficients[piece, c, field, power] = fields[field][power]
                state = span.at_end(fields)
    return first, bounds[:count], coefficients[:count]


@light_kernel(lambda first, coefficients: 20 * len(first) * coefficients.shape[1])
def end_states(first: Array, coefficients: Array) -> Array:
    """The fields just inside each member's start and then its end, by column and member."""
    _, columns, fields, terms = coefficients.shape
    states = np.zeros((columns, len(first) - 1, 2, fields))
    for c in range(columns):
        for m in range(len(first) - 1):
            for field in range(fields):
                states[c, m, 0, field] = coefficients[first[m], c, field, 0]  # t = 0
                for power in range(terms):
                    states[c, m, 1, field] += coefficients[first[m + 1] - 1, c, field, power]  # t = 1
    return states
