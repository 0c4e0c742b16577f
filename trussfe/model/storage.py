"""A model's members and loads, held as plain values.

A record for each would be an object for the garbage collector to visit, which doubles the time that building a large
frame takes.
"""

from collections.abc import Iterator, Mapping
from itertools import count, repeat
from typing import Any, TypeVar

from trussfe.model.parts import RIGID_JOINT, Joint, Load, Member

_WIDTH = len(Member._fields)
_FIELDS = {field: i for i, field in enumerate(Member._fields)}
_START_JOINT = _FIELDS["start_joint"]
_END_JOINT = _FIELDS["end_joint"]
_Kind = TypeVar("_Kind", bound=tuple[Any, ...])


class Members(Mapping[str, Member]):
    """A model's members by name, with all their fields in one flat list."""

    __slots__ = ("fields", "index", "jointed")

    def __init__(self) -> None:
        self.index: dict[str, int] = {}
        self.fields: list[Any] = []
        self.jointed: dict[str, tuple[Joint, Joint]] = {}
        """The joints of those members that are not rigid at both ends, which in a large frame are few."""

    def __getitem__(self, name: str) -> Member:
        first = self.index[name] * _WIDTH
        return tuple.__new__(Member, self.fields[first : first + _WIDTH])

    def __setitem__(self, name: str, member: Member) -> None:
        """Replace a member that is already there."""
        first = self.index[name] * _WIDTH
        self.fields[first : first + _WIDTH] = member
        if member.start_joint is member.end_joint is RIGID_JOINT:
            self.jointed.pop(name, None)
        else:
            self.jointed[name] = member.joints

    def add(self, name: str, fields: tuple[Any, ...]) -> None:
        self.index[name] = len(self.index)
        self.fields += fields
        if not fields[_START_JOINT] is fields[_END_JOINT] is RIGID_JOINT:
            self.jointed[name] = fields[_START_JOINT], fields[_END_JOINT]

    def add_like(self, model: str, names: list[str], **columns: list[str]) -> None:
        """Add members that are as the one called `model`, but for the fields in `columns`."""
        fields = list(self[model]) * len(names)
        for field, column in columns.items():
            fields[_FIELDS[field] :: _WIDTH] = column
        self.index.update(zip(names, count(len(self.index))))
        self.fields += fields
        if model in self.jointed:
            self.jointed.update(dict.fromkeys(names, self.jointed[model]))

    def __contains__(self, name: object) -> bool:
        return name in self.index

    def __iter__(self) -> Iterator[str]:
        return iter(self.index)

    def __len__(self) -> int:
        return len(self.index)

    def __repr__(self) -> str:
        return repr(dict(self))

    def column(self, field: str) -> list[Any]:
        return self.fields[_FIELDS[field] :: _WIDTH]

    def copy(self) -> "Members":
        twin = Members()
        twin.index = self.index.copy()
        twin.fields = self.fields.copy()
        twin.jointed = self.jointed.copy()
        return twin


class LoadList:
    """A model's loads. Each is held as its class, and a bare tuple of its fields, of which the first is its case."""

    __slots__ = ("kinds", "rows")

    def __init__(self) -> None:
        self.kinds: list[Any] = []
        self.rows: list[tuple[Any, ...]] = []

    def append(self, load: Load) -> None:
        self.kinds.append(type(load))
        self.rows.append(tuple(load))

    def append_like_last(self, members: list[str], sizes: list[float]) -> None:
        """Add even line loads that are otherwise as the last load."""
        case, _, _, start, stop, direction, projected = self.rows[-1]
        self.kinds += [self.kinds[-1]] * len(members)
        even = zip(sizes, sizes, strict=True)
        self.rows += zip(repeat(case), members, even, *map(repeat, (start, stop, direction, projected)))

    def __iter__(self) -> Iterator[Load]:
        return map(tuple.__new__, self.kinds, self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, LoadList) and (self.kinds, self.rows) == (other.kinds, other.rows)

    def numbered(self, kind: type[_Kind]) -> list[tuple[int, _Kind]]:
        """Return the loads of one class, each with its number in the file."""
        if kind not in self.kinds:
            return []
        return [(i + 1, tuple.__new__(kind, self.rows[i])) for i, own in enumerate(self.kinds) if own is kind]

    def copy(self) -> "LoadList":
        twin = LoadList()
        twin.kinds, twin.rows = self.kinds.copy(), self.rows.copy()
        return twin
