"""Quick checks that pass many entries at once if they are plainly in order. The rest is judged one by one."""

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from trussfe import limits
from trussfe.errors import InputError
from trussfe.model import entries
from trussfe.model.parts import Pair

Column = list[Any]
"""The values that the user gave, one for each entry, as yet unchecked."""


def names(given: ArrayLike, place: str) -> Column:
    """Return a column of names, in which whole numbers become the names that they stand for."""
    if isinstance(given, np.ndarray) and given.ndim == 1:
        return list(map(str, given.tolist())) if given.dtype.kind in "iu" else given.tolist()
    return list(given if isinstance(given, range) else entries.sequence(given, place))


def one_each(given: ArrayLike, count: int, place: str) -> Column:
    """Return a column of `count` values, from one value for each entry or one for all."""
    if not (entries.is_sequence(given) or isinstance(given, range)):
        return [given] * count
    column = given.tolist() if isinstance(given, np.ndarray) else names(given, place)
    if len(column) != count:
        raise InputError(f"{place}: it has {len(column)} values for {count} entries; give one for each, or one for all")
    return column


def names_each(given: ArrayLike, count: int, place: str) -> Column:
    """Return a column of `count` names, from one name for each entry or one for all."""
    return one_each(names(given, place) if entries.is_sequence(given) else given, count, place)


def _are_text(column: Column) -> bool:
    return set(map(type, column)) == {str}


def are_new_names(column: Column, taken: Mapping[str, object], limit: int) -> bool:
    if not _are_text(column) or len(taken) + len(column) > limit:
        return False
    letters = "".join(column)
    distinct = set(column)
    is_plain = letters.isascii() and letters.isprintable() and "" not in distinct
    return is_plain and len(distinct) == len(column) and taken.keys().isdisjoint(distinct)


def are_known(column: Column, known: Mapping[str, object]) -> bool:
    return _are_text(column) and all(map(known.__contains__, column))


def as_floats(column: Column) -> list[float] | None:
    """Return the column as floats, if all its values are bare numbers of a usable size."""
    kinds = set(map(type, column))
    if not kinds <= {float, int} or (int in kinds and not max(map(abs, column)) < limits.MAGNITUDE):
        return None
    numbers = np.array(column, float)
    if not (np.abs(numbers) < limits.MAGNITUDE).all():
        return None
    return numbers.tolist() if int in kinds else column


def _points(nodes: Mapping[str, Pair], column: Sequence[str]) -> np.ndarray:
    return np.fromiter(chain.from_iterable(map(nodes.__getitem__, column)), float, 2 * len(column)).reshape(-1, 2)


def are_apart(nodes: Mapping[str, Pair], starts: Column, ends: Column) -> bool:
    """Whether all the names are those of nodes, and each start lies well clear of its end."""
    if not _are_text(starts + ends):
        return False
    try:
        first = _points(nodes, starts)
        last = _points(nodes, ends)
    except (KeyError, TypeError):  # There is no such node, or it has a batch's variables.
        return False
    return bool((np.abs(last - first) > 1e-9 * np.abs(first).max() + 1e-20).any(axis=1).all())
