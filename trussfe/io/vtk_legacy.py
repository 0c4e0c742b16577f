"""VTK's older .vtk files, as text or binary: unstructured grids and polygonal data."""

import numpy as np

from trussfe import disk
from trussfe.errors import InputError
from trussfe.io.lines import Lines
from trussfe.io.meshes import Stream, check_announced
from trussfe.io.vtk_cells import GROUP_ARRAYS, POLY_LINE, GridPart, lines_of

_TYPES = {"float": "f4", "double": "f8", "char": "i1", "short": "i2", "int": "i4", "long": "i8", "vtkidtype": "i4"}
_POLYGONAL = {"VERTICES": 2, "LINES": POLY_LINE, "POLYGONS": 7, "TRIANGLE_STRIPS": 6}
_WIDTHS = {"VECTORS": 3, "NORMALS": 3, "TENSORS": 9, "GLOBAL_IDS": 1, "PEDIGREE_IDS": 1}
_METADATA = rb"(?s)\s*METADATA.*?\n[ \t\r]*\n"


def _values(stream: Stream, count: int, type_name: str) -> np.ndarray:
    name = type_name.lower().removeprefix("signed_")
    if name.startswith("vtktype"):
        kind = np.dtype(name.removeprefix("vtktype")).str[1:]
    elif name.startswith("unsigned_"):
        kind = _TYPES[name.removeprefix("unsigned_")].replace("i", "u")
    elif name in _TYPES:
        kind = _TYPES[name]
    else:
        raise InputError(f"mesh: it has an array of the type {type_name}; save it as .vtu, or without that array")
    values = stream.numbers(count, kind)
    stream.take(_METADATA)
    return values


def _cells(stream: Stream, count: int, size: int) -> tuple[list[int], list[int]]:
    """The points of all cells, and how many each cell has. Before version 5, each cell starts with that number."""
    check_announced(cells=count)
    if stream.take(rb"\s*OFFSETS"):
        offsets = _values(stream, count, stream.line())
        connectivity = _values(stream, size, stream.line().split()[1])
        return connectivity.tolist(), np.diff(offsets).tolist()
    values = stream.integers(size)
    points = []
    sizes = []
    position = 0
    for _ in range(count):
        sizes.append(values[position])
        points += values[position + 1 : position + 1 + sizes[-1]]
        position += 1 + sizes[-1]
    if position != size:
        raise ValueError("its cells do not match their header")
    return points, sizes


def _arrays(stream: Stream, keyword: str, words: list[str], count: int) -> dict[str, np.ndarray]:
    """The data under one heading, for `count` points or cells."""
    if keyword == "FIELD":
        arrays = {}
        for _ in range(int(words[1])):
            name, width, length, type_name = stream.line().split()
            arrays[name] = _values(stream, int(width) * int(length), type_name)
        return arrays
    if keyword == "SCALARS":
        stream.take(rb"\s*LOOKUP_TABLE[^\n]*\n")
        components = int(words[2]) if len(words) > 2 else 1
        return {words[0]: _values(stream, count * components, words[1])}
    if keyword in _WIDTHS:
        return {words[0]: _values(stream, count * _WIDTHS[keyword], words[1])}
    if keyword in ("COLOR_SCALARS", "LOOKUP_TABLE"):
        colours = int(words[1]) * (4 if keyword == "LOOKUP_TABLE" else count)
        return {words[0]: _values(stream, colours, "unsigned_char" if stream.byte_order else "float")}
    raise ValueError(f"{keyword[:20]!r} is no heading of an unstructured grid or of polygonal data")


def read_lines(path: disk.PathLike) -> Lines:
    stream = Stream.of_file(path)
    if not stream.take(rb"(?i)\s*# vtk DataFile[^\n]*\n[^\n]*\n"):
        raise ValueError('it does not start with "# vtk DataFile"')
    if stream.line().upper() == "BINARY":
        stream.byte_order = ">"
    points = np.zeros((0, 3))
    connectivity: list[int] = []
    sizes: list[int] = []
    types: list[int] = []
    groups = {}
    others = []
    data_heading = ""
    data_count = 0
    while heading := stream.line():
        keyword, *words = heading.split()
        keyword = keyword.upper()
        if keyword == "POINTS":
            check_announced(points=int(words[0]))
            points = _values(stream, 3 * int(words[0]), words[1]).reshape(-1, 3)
        elif keyword == "CELLS" or keyword in _POLYGONAL:
            cell_points, cell_sizes = _cells(stream, int(words[0]), int(words[1]))
            connectivity += cell_points
            sizes += cell_sizes
            if keyword in _POLYGONAL:
                types += [_POLYGONAL[keyword]] * len(cell_sizes)
        elif keyword == "CELL_TYPES":
            types = stream.integers(int(words[0]))
        elif keyword in ("CELL_DATA", "POINT_DATA"):
            data_heading = keyword
            data_count = int(words[0])
        elif keyword != "DATASET":
            for name, values in _arrays(stream, keyword, words, data_count).items():
                if data_heading == "CELL_DATA" and name in GROUP_ARRAYS:
                    groups[name] = values
                else:
                    others.append(name)
    offsets = np.cumsum([0, *sizes])
    return lines_of([GridPart(points, np.array(connectivity, int), offsets, np.array(types, int), groups, others)])
