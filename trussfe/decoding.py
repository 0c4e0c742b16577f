"""Reading files: the one place that decodes input."""

import codecs
import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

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
_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"

_chosen_encoding: ContextVar[str | None] = ContextVar("encoding", default=None)


@contextmanager
def using_encoding(encoding: str | None) -> Iterator[None]:
    """Read the text files opened inside in this encoding. None changes nothing."""
    if encoding is None:
        yield
        return
    codec = f"cp{encoding}" if str(encoding).isdigit() else encoding
    try:
        "a".encode(codec)
    except (LookupError, TypeError, ValueError):
        raise InputError(f"encoding: {encoding!r} is not known; give one such as utf-8, cp1250 or cp1251") from None
    token = _chosen_encoding.set(codec)
    try:
        yield
    finally:
        _chosen_encoding.reset(token)


def encoding_is_chosen() -> bool:
    """Whether the user has named an encoding. The user's choice goes before what a file declares."""
    return _chosen_encoding.get() is not None


def read_bytes(path: PathLike) -> bytes:
    try:
        with open(path, "rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: it cannot be read ({error.strerror}); check the name and the folder") from None
    if len(data) > limits.FILE_BYTES:
        raise InputError(f"{path}: it is larger than the limit of {limits.FILE_BYTES // 10**6} MB; split it")
    return data


def is_workbook(data: bytes) -> bool:
    """Whether these are the bytes of an .xlsx file, whatever its name."""
    return data.startswith(_ZIP) and b"xl/workbook.xml" in data


def _other_format(data: bytes) -> str | None:
    """Return a file's format and the mend, if its first bytes show that it is no plain text."""
    if is_workbook(data):
        return (
            "an Excel workbook, not text; a workbook can hold test results or a list of trusses, but a model is a "
            "TOML or JSON file, which `trussfe new` starts"
        )
    as_text = "save a table as .xlsx or CSV, and a model as plain text"
    if data.startswith(_ZIP) and b"opendocument.spreadsheet" in data[:200]:
        return f"an OpenDocument spreadsheet (.ods), which cannot be read; {as_text}"
    if data.startswith(_ZIP) and b"xl/workbook.bin" in data:
        return f"a binary Excel workbook (.xlsb), which cannot be read; {as_text}"
    if data.startswith(_OLD_OFFICE):
        return f"an old Excel workbook (.xls), an old Word file, or a workbook with a password; {as_text}"
    if data.startswith((_ZIP, b"\x1f\x8b")):
        return f"a compressed archive or a word processor's document, or a workbook cut short; unpack it, or {as_text}"
    if data.startswith(b"{\\rtf"):
        return "rich text (RTF); save it as plain text"
    if data.startswith(b"%PDF-"):
        return f"a PDF document; {as_text}"
    return None


def _wide_encoding(data: bytes) -> str | None:
    """Detect UTF-16 or UTF-32 without a byte-order mark, by the zero bytes of Latin letters and digits."""
    start = data[:2000]
    zeros = start.count(0)
    if zeros <= len(start) // 8:
        return None
    if zeros > 0.6 * len(start):
        return "utf-32-le" if start[0] else "utf-32-be"
    return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"


def _refuse_damaged_utf8(data: bytes, path: PathLike) -> None:
    """Refuse UTF-8 with a few stray bytes, since a code page would misspell all the rest."""
    text = data.decode(errors="replace")
    stray = text.count("\ufffd")
    sound = len(text) - len(text.encode("ascii", "ignore")) - stray
    if sound >= 2 * stray:
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        raise InputError(
            f"{path}, line {line}: the file is UTF-8, but a character here is not; retype it, or name the encoding"
        )


def _in_code_page(data: bytes, path: PathLike) -> str:
    from trussfe.code_pages import guess_code_page

    _refuse_damaged_utf8(data, path)
    page, sample = guess_code_page(data)
    warn(
        f'{path} is not UTF-8, and was read as {page.name}, which gives "{sample}"; if that is misspelt, name the '
        "encoding, as in --encoding cp1250, or save it as UTF-8"
    )
    return data.decode(page.codec)


def decode(data: bytes, path: PathLike) -> str:
    """The text of a file's bytes, with plain line ends.

    A byte-order mark decides the encoding, and then the user's choice. Otherwise it is Unicode if it can be, and else
    the code page that its words show, with a warning.
    """
    if other := _other_format(data):
        raise InputError(f"{path}: it is {other}")
    not_text = InputError(f"{path}: it is not text in a known encoding; save it as UTF-8")
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    encoding = marked or _chosen_encoding.get() or _wide_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeError:
        if encoding and encoding == _chosen_encoding.get():
            raise InputError(f"{path}: it is not text in {encoding}; name another encoding, or none") from None
        if encoding or b"\0" in data:
            raise not_text from None
        text = _in_code_page(data, path)
    if "\0" in text:
        raise not_text
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if text.lstrip().startswith("```"):
        raise InputError(f"{path}: it starts with a Markdown fence; remove the lines with ``` from its top and foot")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: PathLike) -> str:
    return decode(read_bytes(path), path)
