"""Reading files: the one place that decodes input."""

import codecs
import os

from trussfe import limits
from trussfe.errors import InputError, warn

PathLike = str | os.PathLike[str]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def read_bytes(path: PathLike) -> bytes:
    try:
        with open(path, "rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: it cannot be read ({error.strerror}); check the name and the folder") from None
    if len(data) > limits.FILE_BYTES:
        raise InputError(f"{path}: it is larger than the limit of {limits.FILE_BYTES // 10**6} MB; split it")
    return data


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:200]
    if start.count(0) > len(start) // 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return None


def read_text(path: PathLike) -> str:
    """A file's text, with plain line ends: UTF-8, UTF-16 or UTF-32, or else Windows-1252 with a warning."""
    data = read_bytes(path)
    marked = _marked_encoding(data)
    for encoding in (marked,) if marked else ("utf-8", "cp1252"):
        try:
            text = data.decode(encoding)
        except UnicodeError:
            continue
        if "\0" in text:
            break
        if encoding == "cp1252":
            warn(f"{path} is not UTF-8, and was read as Windows-1252; save it as UTF-8 if its accents look wrong")
        return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    raise InputError(f"{path}: it is not text in a known encoding; save it as UTF-8")
