"""VTU files: every piece, with its arrays as text, in base 64 or appended, compressed or not."""

import base64
import lzma
import re
import zlib
from bisect import bisect_right
from typing import Literal
from xml.etree.ElementTree import Element, fromstring

import numpy as np

from trussfe import disk, limits
from trussfe.errors import InputError
from trussfe.io.lines import Lines, check_count
from trussfe.io.meshes import check_announced
from trussfe.io.vtk_cells import GROUP_ARRAYS, GridPart, lines_of


def _from_base64(text: bytes) -> bytes:
    """Decode base 64. A header and its data may be encoded one after the other, each with its padding."""
    return b"".join(base64.b64decode(part) for part in re.findall(rb"[^=]+=*", b"".join(text.split())))


def _child(parent: Element, path: str) -> Element:
    found = parent.find(path)
    if found is None:
        raise ValueError(f"it has no {path}")
    return found


class _Reader:
    def __init__(self, path: disk.PathLike) -> None:
        data = disk.read_bytes(path)
        self._appended = b""
        self._is_raw = False
        if b"\0" in data[:20]:
            data = re.sub(r"^<\?xml.*?\?>", "", disk.read_text(path)).encode()
        if appended := re.search(rb"<AppendedData([^>]*)>\s*_", data):
            self._appended = data[appended.end() : data.rindex(b"</AppendedData")]
            self._is_raw = b"raw" in appended[1]
            data = data[: appended.start()] + b"</VTKFile>"
        if b"<!ENTITY" in data:
            raise ValueError("it declares XML entities")
        self._root = fromstring(data.strip())
        self._byte_order: Literal["<", ">"] = ">" if self._root.get("byte_order") == "BigEndian" else "<"
        self._header = self._type(self._root.get("header_type", "UInt32"))
        offsets = {int(array.attrib["offset"]) for array in self._root.iterfind(".//*[@offset]")}
        self._offsets = sorted({*offsets, len(self._appended)})
        self._cell_nodes = 0

    def _type(self, name: str) -> np.dtype:
        return np.dtype(name.lower()).newbyteorder(self._byte_order)

    def _stored(self, array: Element) -> bytes:
        if array.get("format") == "binary":
            return _from_base64((array.text or "").encode())
        start = int(array.attrib["offset"])
        data = self._appended[start : self._offsets[bisect_right(self._offsets, start)]]
        return data if self._is_raw else _from_base64(data)

    def _unpacked(self, data: bytes, most: int) -> bytes:
        """Decompress no more than `most` bytes, and one more to show that there are too many."""
        word = self._header.itemsize
        first = int(np.frombuffer(data, self._header, 1)[0])
        compressor = self._root.get("compressor")
        if not compressor:
            return data[word : word + first]
        if compressor not in ("vtkZLibDataCompressor", "vtkLZMADataCompressor"):
            raise InputError(f"mesh: its {compressor} is not supported; save it with ZLib, LZMA or no compression")
        position = (3 + first) * word
        unpacked = bytearray()
        for size in np.frombuffer(data, self._header, first, 3 * word).tolist():
            unpacker = zlib.decompressobj() if "ZLib" in compressor else lzma.LZMADecompressor()
            unpacked += unpacker.decompress(data[position : position + size], most + 1 - len(unpacked))
            position += size
            if len(unpacked) > most:
                raise ValueError("an array is longer than its piece announces")
        return bytes(unpacked)

    def _values(self, array: Element, count: int) -> np.ndarray:
        kind = self._type(array.attrib["type"])
        if count == 0:
            return np.zeros(0, kind)
        if array.get("format", "ascii") == "ascii":
            values = np.array((array.text or "").split(), float if kind.kind == "f" else int)
        else:
            values = np.frombuffer(self._unpacked(self._stored(array), count * kind.itemsize), kind)
        if len(values) != count:
            raise ValueError(f"the array {array.get('Name', 'of points')} has {len(values)} values, not {count}")
        return values

    def _piece(self, piece: Element) -> GridPart:
        points = int(piece.attrib["NumberOfPoints"])
        cells = int(piece.attrib["NumberOfCells"])
        if min(points, cells) < 0:
            raise ValueError("a piece announces a negative count")
        stored = _child(piece, "Points/DataArray")
        width = int(stored.get("NumberOfComponents", 3))
        if width not in (2, 3):
            raise ValueError(f"its points have {width} coordinates")
        coordinates = np.pad(self._values(stored, width * points).reshape(-1, width), ((0, 0), (0, 3 - width)))
        ends = self._values(_child(piece, "Cells/DataArray[@Name='offsets']"), cells)
        offsets = np.concatenate([[0], ends.astype(int)])
        cell_nodes = max(int(offsets[-1]), 0)
        self._cell_nodes += cell_nodes
        check_count(self._cell_nodes, "nodes of cells", 20 * limits.NODES)
        connectivity = self._values(_child(piece, "Cells/DataArray[@Name='connectivity']"), cell_nodes)
        types = self._values(_child(piece, "Cells/DataArray[@Name='types']"), cells)
        groups = {}
        others = [array.get("Name", "") for array in piece.iterfind("PointData/*")]
        for array in piece.iterfind("CellData/*"):
            name = array.get("Name", "")
            if name in GROUP_ARRAYS and array.get("type") != "String":
                groups[name] = self._values(array, cells)
            else:
                others.append(name)
        return GridPart(coordinates, connectivity, offsets, types, groups, others)

    def pieces(self) -> list[GridPart]:
        pieces = _child(self._root, "UnstructuredGrid").findall("Piece")
        points = sum(abs(int(piece.attrib["NumberOfPoints"])) for piece in pieces)
        cells = sum(abs(int(piece.attrib["NumberOfCells"])) for piece in pieces)
        check_announced(points, cells)
        return [self._piece(piece) for piece in pieces if int(piece.attrib["NumberOfPoints"])]


def read_lines(path: disk.PathLike) -> Lines:
    return lines_of(_Reader(path).pieces())
