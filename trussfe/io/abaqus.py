"""The beams and bars of an Abaqus or CalculiX input file. Element sets are the groups."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from trussfe import disk, limits
from trussfe.errors import InputError
from trussfe.io.lines import Lines, check_count
from trussfe.io.meshes import Mesh

_TWO_NODES = re.compile(r"(B[23][13]|T[23]D2|PIPE[23]1|FRAME[23]D)[A-Z]*")
_THREE_NODES = re.compile(r"(B[23]2|T[23]D3|PIPE[23]2)[A-Z]*")
_MAKES_GEOMETRY = ("INCLUDE", "IMPORT", "NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY")
_STRUCTURE = ("HEADING", "NSET", "PART", "END PART", "ASSEMBLY", "END ASSEMBLY", "INSTANCE", "END INSTANCE")
_FLAT = "write the input file flat, with every node and element listed"


class _Block(NamedTuple):
    """A keyword line and the lines of data under it."""

    keyword: str
    parameters: dict[str, str]
    rows: list[str]


def _fields(row: str) -> list[str]:
    return [value.strip().strip('"') for value in row.rstrip(", \t").split(",")]


def _blocks(text: str) -> Iterator[_Block]:
    text = re.sub(r"(?m)^[ \t]*\*\*.*\n?", "", text)
    for block in re.split(r"(?m)^[ \t]*\*", text)[1:]:
        heading, *rows = [row.strip() for row in block.split("\n") if row.strip()]
        while heading.endswith(",") and rows and rows[0][0].isalpha():
            heading += rows.pop(0)
        keyword, *settings = _fields(heading)
        parameters = {}
        for setting in settings:
            key, _, value = setting.partition("=")
            parameters[key.strip().upper()] = value.strip().strip('"')
        yield _Block(" ".join(keyword.upper().split()), parameters, rows)


def _coordinates(fields: list[str]) -> list[float]:
    """Read x, y and z. One that is blank or missing is zero, and Fortran writes an exponent with D."""
    return [float(value.upper().replace("D", "E") or 0) for value in [*fields, "", "", ""][:3]]


class _Reader:
    def __init__(self) -> None:
        self._mesh = Mesh()
        self._line_of_element: dict[int, int] = {}
        self._elements_of_set: dict[str, set[int]] = {}
        self._spellings: dict[str, str] = {}
        self._seen: set[str] = set()
        self._set_entries = 0

    def read(self, text: str) -> Lines:
        for block in _blocks(text):
            try:
                self._block(block)
            except InputError:
                raise
            except (ValueError, KeyError) as error:
                raise InputError(f"*{block.keyword}: it cannot be read ({str(error)[:80]}); mend its lines") from None
            self._seen.add(block.keyword)
        for name, elements in self._elements_of_set.items():
            lines = {self._line_of_element[number] for number in elements if number in self._line_of_element}
            if lines:
                self._mesh.groups[name] = lines
        return self._mesh.lines()

    def _block(self, block: _Block) -> None:
        keyword = block.keyword
        in_assembly = "END INSTANCE" in self._seen
        if keyword in _MAKES_GEOMETRY or (keyword == "SYSTEM" and block.rows):
            raise InputError(f"*{keyword}: it is not supported; {_FLAT}")
        if keyword in ("NODE", "ELEMENT", "ELSET") and "INPUT" in block.parameters:
            raise InputError(f"*{keyword}: its data are in another file; {_FLAT}")
        if keyword in ("PART", "INSTANCE") and keyword in self._seen:
            raise InputError(f"*{keyword}: only one is supported; {_FLAT}")
        if keyword in ("NODE", "ELEMENT") and in_assembly:
            self._mesh.dropped[f"{keyword.lower()} of the assembly, outside the part"] += len(block.rows)
        elif keyword == "NODE":
            self._nodes(block)
        elif keyword == "ELEMENT":
            self._elements(block)
        elif keyword == "ELSET":
            self._element_set(block)
        elif keyword == "INSTANCE" and block.rows:
            self._place(block)
        elif keyword not in _STRUCTURE:
            self._mesh.dropped[f"*{keyword}"] += 1

    def _place(self, instance: _Block) -> None:
        if len(instance.rows) > 1 or not self._mesh.points:
            raise InputError(f"*INSTANCE: it is turned, or is moved before it is meshed; {_FLAT}")
        shift = _coordinates(_fields(instance.rows[0]))
        for number, point in self._mesh.points.items():
            self._mesh.points[number] = [own + step for own, step in zip(point, shift, strict=True)]

    def _set(self, block: _Block) -> set[int]:
        """Return the element set that a block names, in any letter case. A set that is named again grows."""
        given = block.parameters["ELSET"]
        name = self._spellings.setdefault(given.casefold(), given)
        if "INTERNAL" in block.parameters or re.fullmatch(r"Line\d+", name):
            self._mesh.automatic.add(name)
        return self._elements_of_set.setdefault(name, set())

    def _nodes(self, block: _Block) -> None:
        if block.parameters.get("SYSTEM", "R").upper() != "R":
            raise InputError("*NODE: its coordinates are not rectangular; give x and y")
        check_count(len(self._mesh.points) + len(block.rows), "points", limits.NODES)
        for row in block.rows:
            number, *coordinates = _fields(row)
            self._mesh.add_point(int(number), _coordinates(coordinates))

    def _elements(self, block: _Block) -> None:
        kind = block.parameters["TYPE"].upper()
        whole_rows = sum(not row.endswith(",") for row in block.rows)
        if not (_TWO_NODES.fullmatch(kind) or _THREE_NODES.fullmatch(kind)):
            self._mesh.dropped[f"{kind} cell"] += whole_rows or len(block.rows)
            return
        check_count(len(self._mesh.pairs) + whole_rows, "lines")
        nodes = 2 if _TWO_NODES.fullmatch(kind) else 3
        members = self._set(block) if "ELSET" in block.parameters else set()
        values: list[int] = []
        for row in block.rows:
            values += map(int, _fields(row))
            if len(values) <= nodes and row.endswith(","):
                continue
            number = values[0]
            # A beam in space may name one more node, which only turns its section.
            if not nodes < len(values) <= nodes + 2:
                raise ValueError(f"the {kind} element {number} does not have {nodes} nodes")
            if number in self._line_of_element:
                raise ValueError(f"the element {number} is given twice")
            self._line_of_element[number] = self._mesh.add_line(values[1], values[nodes], nodes - 2)
            members.add(number)
            values = []
        if values:
            raise ValueError(f"the {kind} element {values[0]} does not have {nodes} nodes")

    def _include(self, members: set[int], more: range | set[int]) -> None:
        self._set_entries += len(more)
        check_count(self._set_entries, "entries of element sets", 10 * limits.MEMBERS)
        members.update(more)

    def _element_set(self, block: _Block) -> None:
        members = self._set(block)
        for row in block.rows:
            values = [value for value in _fields(row) if value]
            if "GENERATE" in block.parameters:
                first, last, step = map(int, [*values, "1"][:3])
                self._include(members, range(first, last + 1, step))
                continue
            for value in values:
                if value.isdigit():
                    members.add(int(value))
                elif value.casefold() in self._spellings:
                    self._include(members, self._elements_of_set[self._spellings[value.casefold()]])
                else:
                    raise ValueError(f'"{value}" is neither an element nor an earlier set')


def read_lines(path: disk.PathLike) -> Lines:
    return _Reader().read(disk.read_text(path))
