"""The one file that the editor reads and writes."""

import codecs
import hashlib
import os
import stat
from contextlib import suppress
from pathlib import Path

from trussfe import disk
from trussfe.actions.annex import annex_in, is_path
from trussfe.decoding import decode
from trussfe.editor.document import Document
from trussfe.errors import InputError
from trussfe.model.entries import Data


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _is_read_only(path: Path) -> bool:
    """Whether a file is read-only. An atomic save needs only the folder's leave, and so would replace it."""
    return not (path.stat().st_mode & stat.S_IWUSR and os.access(path, os.W_OK))


class StoredFile:
    """The edited file, whose text is `example` until it exists. A version is its bytes' checksum, or else empty."""

    def __init__(self, path: Path, example: str) -> None:
        self.path = path
        self._version = ""
        self._text = example
        self._annex_file: str | None = None
        self._newline = "\n"
        self._encoding = "utf-8"
        self.read()

    def read(self) -> Data:
        if not self.path.exists():
            self._version = ""
        else:
            self._take(disk.read_bytes(self.path))
        return {"name": self.path.name, "text": self._text, "version": self._version, "annex": self._annex_version()}

    def _annex_version(self) -> str:
        """The version of the annex file, on which the results rest as they do on the text."""
        if self._annex_file is None:
            return ""
        try:
            return f"{self._annex_file} {_checksum(disk.read_bytes(self.path.parent / self._annex_file))}"
        except InputError:
            return self._annex_file

    def _take(self, content: bytes) -> None:
        version = _checksum(content)
        if version == self._version:
            return
        self._text = decode(content, self.path).replace("\r\n", "\n")
        self._version = version
        self._newline = "\r\n" if b"\r\n" in content else "\n"
        self._encoding = "utf-8-sig" if content.startswith(codecs.BOM_UTF8) else "utf-8"
        with suppress(InputError):
            annex = annex_in(self.document(self._text).data())
            self._annex_file = str(annex) if is_path(annex) else None

    def document(self, text: str) -> Document:
        return Document(text, self.path, self._annex_file)

    def save(self, text: str, version: str) -> Data:
        """Write the text, unless the file on disk is of another `version`."""
        now = self.read()
        if now["version"] not in ("", version):
            return now | {"is_conflict": True}
        if now["version"] and _is_read_only(self.path):
            raise InputError(f"{self.path.name} is read-only; make it writable, and save again")
        with disk.whole(self.path) as scratch:
            scratch.write_text(text, encoding=self._encoding, newline=self._newline)
        return self.read()
