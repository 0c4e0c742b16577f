"""What the readers of meshes share: numbered points, lines between them, and groups that may overlap."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from trussfe import disk, limits
from trussfe.decoding import decode
from trussfe.errors import InputError
from trussfe.io.lines import Lines, check_count

_UNGROUPED = "ungrouped"


def check_announced(points: int = 0, cells: int = 0) -> None:
    """Refuse a mesh by its header. Cells of all kinds count, so there may be more of them than of members."""
    check_count(points, "points", limits.NODES)
    check_count(cells, "cells", 4 * limits.MEMBERS)


@dataclass
class Mesh:
    points: dict[int, Sequence[float]] = field(default_factory=dict)
    """The x, y and z of each point, by its number in the file."""
    pairs: list[tuple[int, int]] = field(default_factory=list)
    groups: dict[str, set[int]] = field(default_factory=dict)
    """The lines of each group, as places in `pairs`."""
    automatic: set[str] = field(default_factory=set)
    """The groups that a program named, which serve only for lines that are in no other."""
    dropped: Counter[str] = field(default_factory=Counter)

    def add_point(self, number: int, coordinates: Sequence[float]) -> None:
        if self.points.setdefault(number, coordinates) != coordinates:
            raise InputError(f"node {number}: it is given twice, in two places; number the nodes again")
        check_count(len(self.points), "points", limits.NODES)

    def add_line(self, start: int, end: int, inner_nodes: int = 0, groups: Sequence[str] = ()) -> int:
        """Add a line, and return its place in `pairs`."""
        line = len(self.pairs)
        check_count(line + 1, "lines")
        self.pairs.append((start, end))
        if inner_nodes:
            self.dropped["inner node of a line, which is taken as straight"] += inner_nodes
        for group in groups:
            self.groups.setdefault(group, set()).add(line)
        return line

    def _smallest_groups(self) -> list[str]:
        chosen = [_UNGROUPED] * len(self.pairs)
        for name in sorted(self.groups, key=lambda name: (name not in self.automatic, -len(self.groups[name]))):
            for line in self.groups[name]:
                chosen[line] = name
        counts = Counter(chosen)
        for name, lines in self.groups.items():
            if name in self.automatic:
                continue
            if not lines:
                self.dropped[f'the group "{name}", which holds no line'] = 1
            elif counts[name] < len(lines):
                self.dropped[f'the group "{name}" where a smaller one overlaps it'] = 1
        return chosen

    def lines(self) -> Lines:
        """Return the lines, each in the smallest of its groups."""
        rows = {number: row for row, number in enumerate(self.points)}
        try:
            pairs = np.array([(rows[start], rows[end]) for start, end in self.pairs], int).reshape(-1, 2)
        except KeyError as missing:
            raise InputError(f"mesh: a line names the point {missing}, which is not there; export it again") from None
        groups = self._smallest_groups()
        self.dropped["point on no line's end"] += len(rows) - len(np.unique(pairs))
        points = np.array(list(self.points.values()), float).reshape(-1, 3)
        return Lines(points, pairs, groups, +self.dropped)


class Stream:
    """A file with headings in text, and numbers in text or binary."""

    def __init__(self, data: bytes, path: disk.PathLike | None = None) -> None:
        """Start a stream, whose headings are in the encoding of the file at `path`, or else in UTF-8."""
        self._path = path
        self._data = data
        self._position = 0
        self.byte_order: Literal["<", ">"] | None = None
        """The byte order of binary numbers, or None for text."""

    @classmethod
    def of_file(cls, path: disk.PathLike) -> "Stream":
        """Open a file as a stream. A file that is all text may be in any encoding, and have any line ends."""
        data = disk.read_bytes(path)
        if re.match(rb"\$MeshFormat\s+\S+ 1 |#[^\n]*\n[^\n]*\n\s*(?i:BINARY)", data):
            return cls(data, path)
        return cls(disk.read_text(path).encode())

    def take(self, pattern: bytes) -> bytes | None:
        """Pass what `pattern` matches here, if it does."""
        match = re.compile(pattern).match(self._data, self._position)
        if match is None:
            return None
        self._position = match.end()
        return match[0]

    def line(self) -> str:
        """The next line that is not blank, or "" at the end of the file."""
        data = (self.take(rb"\s*[^\n]*\n?") or b"").strip().strip(b"\x1a")
        return data.decode() if self._path is None or data.isascii() else decode(data, self._path)

    def pass_to(self, mark: str) -> None:
        found = self._data.find(mark.encode(), self._position)
        if found < 0:
            raise ValueError(f"it ends before {mark}")
        self._position = found + len(mark)

    def numbers(self, count: int, kind: str) -> np.ndarray:
        """Read `count` numbers of a NumPy `kind`, such as "i4" or "f8"."""
        if not 0 <= count <= len(self._data) - self._position:
            raise ValueError(f"it announces {count} values, and does not hold them")
        if self.byte_order:
            values = np.frombuffer(self._data, np.dtype(kind).newbyteorder(self.byte_order), count, self._position)
            self._position += values.nbytes
            return values
        text = self.take(rb"(?:\s*+\S++){%d}+" % count)
        if text is None:
            raise ValueError(f"it announces {count} values, and does not hold them")
        return np.array(text.split(), float if kind.startswith("f") else int)

    def integers(self, count: int, kind: str = "i4") -> list[int]:
        return self.numbers(count, kind).tolist()
