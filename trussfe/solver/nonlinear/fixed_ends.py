"""Members with fixed ends: what a unit movement of each end and joint, and each load, does to one by itself."""

from collections import defaultdict

import numpy as np

from trussfe.solver.element import beam as el
from trussfe.solver.element.piecewise import Piecewise, integrate
from trussfe.solver.linear import first_order
from trussfe.solver.linear.arrays import Frame
from trussfe.solver.linear.assembly import placed
from trussfe.solver.linear.load_arrays import FIRST, FROM, KIND, MEMBER, POINT, SECOND, TO_END, LoadArrays

OWN = 12
"""The number of a member's own unknowns before its internal modes: its nodes' six displacements, and six slips."""
_MOST_BREAKS = 32


def fixed_end_solutions(frame: Frame, loads: LoadArrays) -> tuple[first_order.LoadColumns, Piecewise]:
    """Solve each member alone with rigid joints, for each of the twelve unit y and then for each load column."""
    count = len(frame.ends)
    columns = OWN + len(loads.slips)
    members = frame.members.copy()
    ends = np.arange(2 * count).reshape(-1, 2)
    members[:, el.JOINT :] = 0.0
    nodes = frame.nodes[frame.ends.ravel()]
    apart = frame._replace(
        nodes=nodes, ends=ends, members=members, fixed=np.ones((2 * count, 3), bool), free=ends[0, :0]
    )
    units = np.eye(columns, OWN)[:, None].repeat(count, axis=1)
    slips = units[:, :, 6:].copy()
    kinds = loads.kinds + np.array([0, OWN, 0, 0, 0])
    slips[OWN:] = loads.slips
    moved = units[:, :, :6].reshape(columns, -1, 3)
    held = LoadArrays(kinds, loads.values, np.zeros_like(moved), slips, moved, [])
    solved = first_order.solve_columns(apart, held, first_order.member_stiffness(apart), lambda b: b, passes=0)
    return solved, Piecewise(*integrate(members, kinds, loads.values, solved.at_members))


def breaks(frame: Frame, loads: LoadArrays) -> dict[int, list[float]]:
    """Where a load inside a member changes its normal force abruptly, or where one of no size marks a break."""
    found: dict[int, dict[float, float]] = defaultdict(dict)
    partial = (loads.kinds[:, KIND] != TO_END) | (loads.values[:, FROM] > 0)
    for kinds, values in zip(loads.kinds[partial], loads.values[partial], strict=True):
        length, cos, sin = el.axes(frame.members[kinds[MEMBER]])
        start, stop, along, _ = placed(kinds, values, length, cos, sin)
        first = abs(values[FIRST])
        second = abs(values[SECOND])
        own = kinds[MEMBER]
        jump = abs(along) * (first if kinds[KIND] == POINT else (first + second) / 2 * (stop - start))
        jump = np.inf if kinds[KIND] == POINT and not first and not second else jump
        for at in (start, stop):
            if jump and 1e-6 < at / length < 1 - 1e-6:
                found[own][at] = max(jump, found[own].get(at, 0.0))
    return {m: sorted(jumps, key=jumps.__getitem__)[-_MOST_BREAKS:] for m, jumps in found.items()}
