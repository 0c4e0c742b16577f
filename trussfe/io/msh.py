"""Gmsh's MSH files, versions 2, 4.0 and 4.1, as text or binary. Physical curves are the groups."""

import re

from meshio.gmsh import gmsh_to_meshio_type

from trussfe import disk
from trussfe.errors import InputError
from trussfe.io.lines import Lines, check_count
from trussfe.io.meshes import Mesh, Stream, check_announced

_CORNERS = {"vertex": 1, "line": 2, "triangle": 3, "quad": 4, "tetra": 4, "pyramid": 5, "wedge": 6, "hexahedron": 8}


def _element_type(code: int) -> tuple[str, int]:
    """An element type's name and its number of nodes, in which the names of higher orders end."""
    if code not in gmsh_to_meshio_type:
        raise InputError(f"elements: their type {code} is not known; mesh in one dimension and first order")
    name = gmsh_to_meshio_type[code]
    return name, _CORNERS.get(name) or int(re.sub(r"\D", "", name))


class _Reader:
    def __init__(self, stream: Stream) -> None:
        self._stream = stream
        self._mesh = Mesh()
        self._version = ""
        self._size = "u8"
        self._names: dict[int, str] = {}
        self._physical_of_curve: dict[int, list[int]] = {}
        self._lines_of_physical: dict[int, set[int]] = {}
        self._line_of_nodes: dict[tuple[int, ...], int] = {}

    def read(self) -> Lines:
        while heading := self._stream.line():
            if not heading.startswith("$") or not (self._version or heading in ("$MeshFormat", "$Comments")):
                raise ValueError(f"{heading[:20]!r} stands where a section such as $MeshFormat should start")
            if self._section(heading):
                if self._stream.line() != f"$End{heading[1:]}":
                    raise ValueError(f"{heading} does not end where its header says")
            else:
                self._mesh.dropped[f"{heading} section"] += 1
                self._stream.pass_to(f"$End{heading[1:]}")
        for tag in dict.fromkeys([*self._names, *self._lines_of_physical]):
            group = self._mesh.groups.setdefault(self._names.get(tag) or f"group_{tag}", set())
            group.update(self._lines_of_physical.get(tag, ()))
        return self._mesh.lines()

    def _section(self, heading: str) -> bool:
        """Read a section, if it is one that bears on lines."""
        old = self._version.startswith("2")
        readers = {
            "$MeshFormat": self._format,
            "$PhysicalNames": self._physical_names,
            "$Entities": self._entities,
            "$Nodes": self._old_nodes if old else self._nodes,
            "$Elements": self._old_elements if old else self._elements,
        }
        if heading in readers:
            readers[heading]()
        return heading in readers

    def _format(self) -> None:
        version, binary, size = self._stream.line().split()
        self._version = "4.0" if version == "4" else version
        if not re.fullmatch(r"2(\.\d)?|4\.[01]", self._version):
            raise InputError(f"$MeshFormat: version {version} is not supported; save it as version 4.1 or 2.2")
        self._size = f"u{int(size)}"
        if binary == "1":
            self._stream.byte_order = "<" if self._stream.take(rb"(?s).{4}") == b"\1\0\0\0" else ">"

    def _physical_names(self) -> None:
        for _ in range(int(self._stream.line())):
            dimension, tag, name = self._stream.line().split(maxsplit=2)
            if dimension == "1":
                self._names[int(tag)] = name.strip('"')

    def _tags(self) -> list[int]:
        (count,) = self._stream.integers(1, self._size)
        return self._stream.integers(count)

    def _entities(self) -> None:
        counts = self._stream.integers(4, self._size)
        check_announced(cells=sum(counts))
        for dimension, count in enumerate(counts):
            for _ in range(count):
                (tag,) = self._stream.integers(1)
                self._stream.numbers(3 if dimension == 0 and self._version == "4.1" else 6, "f8")
                physical = self._tags()
                if dimension > 0:
                    self._tags()
                if dimension == 1:
                    self._physical_of_curve[tag] = physical

    def _header(self) -> tuple[int, int]:
        """How many blocks follow, and how many nodes or elements they hold."""
        blocks, total, *_ = self._stream.integers(4 if self._version == "4.1" else 2, self._size)
        return blocks, total

    def _block(self) -> tuple[int, int, int, int]:
        """The dimension and tag of a block's entity, the block's type, and its length."""
        dimension, tag, kind = self._stream.integers(3)
        if self._version == "4.0":
            dimension, tag = tag, dimension
        (count,) = self._stream.integers(1, self._size)
        return dimension, tag, kind, count

    def _tagged_nodes(self, count: int, width: int) -> None:
        for _ in range(count):
            (number,) = self._stream.integers(1)
            self._mesh.add_point(number, self._stream.numbers(width, "f8")[:3].tolist())

    def _old_nodes(self) -> None:
        count = int(self._stream.line())
        check_announced(points=count)
        self._tagged_nodes(count, 3)

    def _nodes(self) -> None:
        blocks, total = self._header()
        check_announced(points=total)
        for _ in range(blocks):
            dimension, _, parametric, count = self._block()
            check_announced(points=count)
            width = 3 + dimension if parametric else 3
            if self._version == "4.0":
                self._tagged_nodes(count, width)
                continue
            numbers = self._stream.integers(count, self._size)
            points = self._stream.numbers(count * width, "f8").reshape(count, width)[:, :3]
            for number, point in zip(numbers, points.tolist(), strict=True):
                self._mesh.add_point(number, point)

    def _add(self, name: str, nodes: list[int], physical: list[int]) -> None:
        if not name.startswith("line"):
            self._mesh.dropped[f"{name} cell"] += 1
            return
        # Version 2 writes a line again for each of its groups.
        line = self._line_of_nodes.get(tuple(nodes))
        if line is None:
            line = self._mesh.add_line(nodes[0], nodes[1], len(nodes) - 2)
            self._line_of_nodes[tuple(nodes)] = line
        elif not self._version.startswith("2") or not any(physical):
            self._mesh.dropped["line that repeats another"] += 1
        for tag in filter(None, physical):
            self._lines_of_physical.setdefault(abs(tag), set()).add(line)

    def _old_elements(self) -> None:
        remaining = int(self._stream.line())
        check_announced(cells=remaining)
        while remaining > 0:
            if self._stream.byte_order:
                code, count, tags = self._stream.integers(3)
                width = 1 + tags + _element_type(code)[1]
                rows = self._stream.numbers(count * width, "i4").reshape(count, width)[:, 1:].tolist()
            else:
                _, code, tags, *row = map(int, self._stream.line().split())
                rows = [row]
            name, nodes = _element_type(code)
            for row in rows:
                if len(row) != tags + nodes:
                    raise ValueError(f"a {name} has {len(row) - tags} nodes")
                self._add(name, row[tags:], row[:tags][:1])
            remaining -= len(rows)

    def _elements(self) -> None:
        blocks, total = self._header()
        check_announced(cells=total)
        for _ in range(blocks):
            _, entity, code, count = self._block()
            name, nodes = _element_type(code)
            check_announced(cells=count)
            if name.startswith("line"):
                check_count(len(self._mesh.pairs) + count, "lines")
            values = self._stream.numbers(count * (1 + nodes), self._size if self._version == "4.1" else "i4")
            for row in values.reshape(count, 1 + nodes)[:, 1:].tolist():
                self._add(name, row, self._physical_of_curve.get(entity, []))


def read_lines(path: disk.PathLike) -> Lines:
    return _Reader(Stream.of_file(path)).read()
