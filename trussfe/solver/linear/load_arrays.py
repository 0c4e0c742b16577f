"""A model's loads as the arrays that the kernels take. In a batch they are object arrays of variables."""

from collections.abc import Container, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from trussfe import limits
from trussfe.errors import InputError
from trussfe.model import editing
from trussfe.model.arithmetic import Value, Variable
from trussfe.model.frame import Model
from trussfe.model.parts import LOAD_DIRECTIONS, LineLoad, MemberPointLoad, NodeLoad, Slip, Strain
from trussfe.solver.linear.arrays import Frame

Array = np.ndarray

# The integer columns of a member load, and its kinds. TO_END is a line load that runs on to the member's end.
MEMBER, COLUMN, KIND, DIRECTION, PROJECTED = range(5)
POINT, LINE, TO_END, STRAIN = range(4)
# Its other columns. FIRST and SECOND are q at either end, the force and the moment, or the strain and curvature.
FROM, TO, FIRST, SECOND = range(4)

_DIRECTIONS = {direction: i for i, direction in enumerate(LOAD_DIRECTIONS)}
_FIRST_DIRECTION = {"start": 0, "end": 3}
"""The place of each joint's first direction among a member's six."""


class FollowingSlip(NamedTuple):
    """A slip that takes the sense of the force, and so has a load column to itself."""

    case: str
    member: int
    direction: int
    size: Value


class LoadArrays(NamedTuple):
    """Loads by column: one for each set of factors, then one for each follower."""

    kinds: Array
    """The integer columns of each member load, sorted by member."""
    values: Array
    """The float columns of each member load."""
    nodal: Array
    """The global x and y in N, and the moment in Nmm, by column and node."""
    slips: Array
    """The prescribed `beam.JointSlips`, by column and member."""
    settlements: Array
    """The settlements in the supports' axes, by column and node."""
    followers: list[FollowingSlip]


def _followers(model: Model, frame: Frame, cases: Container[str]) -> list[FollowingSlip]:
    return [
        FollowingSlip(load.case, frame.member_index[load.member], direction, size)
        for _, load in editing.stored_loads(model).numbered(Slip)
        if load.follow and load.case in cases
        for direction, size in enumerate(load.slip, _FIRST_DIRECTION[load.end])
        if isinstance(size, Variable) or size != 0
    ]


def _add(target: Array, factor: Value, values: Sequence[Value], first: int = 0) -> None:
    for i, value in enumerate(values, first):
        if type(value) is not float or value:
            target[i] += factor * value


def pack_loads(model: Model, frame: Frame, columns: Sequence[Mapping[str, Value]]) -> LoadArrays:
    """The loads of `columns`, each of which gives factors by case."""
    uses: dict[str, list[tuple[int, Value]]] = {}
    for column, factors in enumerate(columns):
        for case, factor in factors.items():
            uses.setdefault(case, []).append((column, factor))
    followers = _followers(model, frame, uses)
    count = len(columns) + len(followers)
    if count * len(frame.ends) * 80 > limits.RESULT_VALUES:
        raise InputError(
            f"loads: {count} cases on {len(frame.ends)} members pass the memory limit; solve fewer at once"
        )

    dtype = frame.members.dtype
    nodal = np.zeros((count, len(frame.nodes), 3), dtype)
    settlements = np.zeros(nodal.shape, dtype)
    slips = np.zeros((count, len(frame.ends), 6), dtype)
    for column, follower in enumerate(followers, len(columns)):
        slips[column, follower.member, follower.direction] = follower.size

    kinds: list[int] = []
    values: list[Value] = []
    stored = editing.stored_loads(model)
    for load_class, fields in zip(stored.kinds, stored.rows, strict=True):
        case = fields[0]
        for column, factor in uses.get(case, ()):
            if load_class is LineLoad:  # The commonest load is read without making its record.
                _, member, (q1, q2), start, stop, direction, projected = fields
                kind = TO_END if stop is None else LINE
                kinds += frame.member_index[member], column, kind, _DIRECTIONS[direction], 1 if projected else 0
                values += start, 0.0 if stop is None else stop, factor * q1, factor * q2
                continue
            load = tuple.__new__(load_class, fields)
            if isinstance(load, MemberPointLoad):
                kinds += frame.member_index[load.member], column, POINT, _DIRECTIONS[load.direction], 0
                values += load.at, load.at, factor * load.force, factor * load.moment
            elif isinstance(load, NodeLoad):
                _add(nodal[column, frame.node_index[load.node]], factor, load.force)
            elif isinstance(load, Strain):
                kinds += frame.member_index[load.member], column, STRAIN, 0, 0
                values += 0.0, 0.0, factor * load.strain, factor * load.curvature
            elif not isinstance(load, Slip):
                _add(settlements[column, frame.node_index[load.node]], factor, load.settlement)
            elif not load.follow:
                _add(slips[column, frame.member_index[load.member]], factor, load.slip, _FIRST_DIRECTION[load.end])

    kind_rows = np.fromiter(kinds, np.int64, len(kinds)).reshape(-1, 5)
    value_rows = np.fromiter(values, dtype, len(values)).reshape(-1, 4)
    by_member = kind_rows[:, MEMBER].argsort(kind="stable")
    return LoadArrays(kind_rows.take(by_member, 0), value_rows.take(by_member, 0), nodal, slips, settlements, followers)
