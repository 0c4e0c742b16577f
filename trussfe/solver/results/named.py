"""What all results share: they are looked up by name, and cannot be changed."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import TypeVar

from trussfe.errors import InputError
from trussfe.model import entries

_Item = TypeVar("_Item")


class UnknownName(InputError, KeyError):
    __str__ = InputError.__str__


class Named(Mapping[str, _Item]):
    """A read-only mapping that makes its items when asked, and suggests a name for a wrong one."""

    def __init__(self, index: Mapping[str, int], what: str, make: Callable[[int], _Item]) -> None:
        self._index = index
        self._what = what
        self._make = make

    def __getitem__(self, name: str) -> _Item:
        try:
            return self._make(self._index[entries.reference(name, self._index, "result", self._what)])
        except InputError as error:
            raise UnknownName(*error.args) from None

    def __iter__(self) -> Iterator[str]:
        return iter(self._index)

    def __len__(self) -> int:
        return len(self._index)

    def __reduce__(self) -> tuple[type[Named[_Item]], tuple[object, ...]]:
        """Pickle the items themselves, as the function that makes them is mostly a local one."""
        items = {number: self._make(number) for number in self._index.values()}
        return Named, (dict(self._index), self._what, items.__getitem__)

    def __repr__(self) -> str:
        return f"<{self._what}s {entries.listing(self)}>"


class Immutable:
    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a result cannot be changed; change the model and solve it again")
