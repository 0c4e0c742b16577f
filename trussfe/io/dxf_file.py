"""Opening a DXF file, as text or binary, once a quick count shows that it is within the limits."""

from __future__ import annotations

import codecs
import io
import re
from typing import TYPE_CHECKING

from trussfe import disk
from trussfe.decoding import encoding_is_chosen
from trussfe.errors import InputError
from trussfe.io.lines import check_count

if TYPE_CHECKING:
    from ezdxf.document import Drawing

_BINARY = b"AutoCAD Binary DXF"
_DRAWN_SECTION = re.compile(r"\nSECTION *\n *2 *\n(?:BLOCKS|ENTITIES) *(?=\n)")
_ENTITY = re.compile(r"\n *0 *\n(?!BLOCK|ENDBLK|SEQEND|VERTEX)3?[A-Z]")
_BINARY_ENTITY = re.compile(rb"\0(?:LINE|ARC|CIRCLE|POINT|M?TEXT|INSERT|(?:LW)?POLYLINE|SPLINE|3DFACE|SOLID)\0")


def require_ezdxf() -> None:
    try:
        import ezdxf  # noqa: F401
    except ImportError:
        raise InputError('DXF: it needs ezdxf; install that, or trussfe with its "cad" extra') from None


def _check_text(text: str) -> None:
    entities = 0
    for section in _DRAWN_SECTION.finditer(text):
        end = text.find("\nENDSEC", section.end())
        entities += len(_ENTITY.findall(text, section.end(), end if end >= 0 else len(text)))
        check_count(entities, "entities")
    announced = re.findall(r"\nAcDbPolyline *\n *90 *\n *(\d+)", text)
    check_count(text.count("\nVERTEX\n") + sum(map(int, announced)), "vertices of polylines")


def _check_binary(data: bytes) -> None:
    check_count(len(_BINARY_ENTITY.findall(data)), "entities")
    announced = re.findall(rb"(?s)AcDbPolyline\0\x5a\0(.{4})", data)
    vertices = sum(int.from_bytes(count, "little") for count in announced)
    check_count(data.count(b"\0VERTEX\0") + vertices, "vertices of polylines")


def _text(path: disk.PathLike, data: bytes) -> str:
    """Decode a drawing as UTF-8, which many programs write whatever the header says, or else by its code page."""
    from ezdxf.tools.codepage import toencoding

    encodings = ["utf-8"]
    if declared := re.search(rb"\$DWGCODEPAGE\s+3\s+(\w+)", data):
        encodings.append(toencoding(declared[1].decode().upper()))
    if b"\0" not in data[:200] and not encoding_is_chosen():
        for encoding in encodings:
            try:
                text = data.removeprefix(codecs.BOM_UTF8).decode(encoding)
            except UnicodeError:
                continue
            return text.replace("\r\n", "\n").replace("\r", "\n")
    return disk.read_text(path)


def open_drawing(path: disk.PathLike) -> Drawing:
    from ezdxf.filemanagement import read, readfile

    data = disk.read_bytes(path)
    if re.match(rb"AC10\d\d", data):
        raise InputError("drawing: it is a DWG file under another name; save it as DXF")
    if data.startswith(_BINARY):
        _check_binary(data)
        return readfile(path)
    text = _text(path, data).lstrip()
    _check_text(text)
    return read(io.StringIO(text))
