"""A batch's outputs in a folder, written as they come so that an interrupted run resumes."""

import hashlib
import json
import math
import os
import zlib
from collections.abc import Sequence
from pathlib import Path
from tokenize import TokenError

import numpy as np

from trussfe import disk
from trussfe._version import __version__
from trussfe.errors import InputError, warn

_FORMAT = 2


class Store:
    """A folder that holds a batch's outputs in `values.npy`.

    Its `progress.json` says whose they are, how many frames are safely there, which version computed them, and the
    checksum of each output's frames so far.
    """

    def __init__(
        self, folder: disk.PathLike, identity: str, inputs: Sequence[np.ndarray], shape: tuple[int, ...]
    ) -> None:
        self._folder = Path(folder)
        self._shape = shape
        self._values = self._folder / "values.npy"
        self._progress = self._folder / "progress.json"
        digest = hashlib.sha256(f"{identity}{shape}{[each.shape for each in inputs]}".encode())
        for each in inputs:
            for part in np.nditer(
                each, ["external_loop", "buffered"], op_dtypes=[float], order="C", casting="same_kind"
            ):
                digest.update(np.ascontiguousarray(part).data)
        self._digest = digest.hexdigest()
        self._checksums = [0] * shape[0]
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            self.done = self._resume()
            if self.done == 0:
                self._note_progress()
                np.lib.format.open_memmap(self._values, "w+", float, shape).flush()
            stored = self.values()
        except (OSError, EOFError, KeyError, OverflowError, SyntaxError, TokenError, TypeError, ValueError) as error:
            if isinstance(error, InputError):
                raise
            raise InputError(f"{folder}: the store cannot be used ({error}); name a new or empty folder") from None
        if not self._is_whole(stored):
            raise InputError(f"{folder}: the store is damaged; name a new or empty folder")
        self._offset = stored.offset

    def _is_whole(self, stored: np.memmap) -> bool:
        if stored.shape != self._shape or stored.dtype != float or not stored.flags.c_contiguous:
            return False
        rows = stored.reshape(len(stored), -1)
        if not 0 <= self.done <= rows.shape[1]:
            return False
        return [zlib.crc32(row[: self.done].data) for row in rows] == self._checksums

    def _resume(self) -> int:
        if not self._progress.exists():
            if self._values.exists():
                raise InputError(f"{self._folder}: it holds another values.npy; name a new or empty folder")
            return 0
        noted = json.loads(disk.read_text(self._progress))
        if noted["batch"] != self._digest:
            raise InputError(f"{self._folder}: it holds the results of another batch; name a new or empty folder")
        if noted["format"] != _FORMAT or noted["version"] != __version__:
            warn(f"{self._folder}: another version of trussfe computed this batch, so it is computed afresh")
            return 0
        self._checksums = noted["checksums"]
        return int(noted["done"])

    def _note_progress(self) -> None:
        whose = {"format": _FORMAT, "version": __version__, "batch": self._digest}
        with disk.whole(self._progress) as scratch:
            scratch.write_text(json.dumps(whose | {"done": self.done, "checksums": self._checksums}))

    def append(self, part: np.ndarray) -> None:
        part = np.ascontiguousarray(part)
        try:
            with open(self._values, "rb+") as file:
                for row, values in enumerate(part):
                    file.seek(self._offset + 8 * (row * math.prod(self._shape[1:]) + self.done))
                    file.write(values.data)
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise InputError(
                f"{self._values}: it cannot be written ({error.strerror}); mend that and run again"
            ) from None
        self._checksums = [zlib.crc32(row.data, so_far) for row, so_far in zip(part, self._checksums, strict=True)]
        self.done += part.shape[1]
        self._note_progress()

    def values(self) -> np.memmap:
        return np.load(self._values, mmap_mode="r", allow_pickle=False)
