"""Compiled kernels on disk. A cache that is stale, damaged or unwritable is a miss.

Each compiled signature is one file, which is replaced whole, so there is no index for two processes to muddle. The file
starts with a checksum of its contents and of what they are for, and is not even unpickled unless that matches.
"""

import hashlib
import pickle
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from pathlib import Path

import numba
from numba.core.base import BaseContext
from numba.core.caching import FunctionCache
from numba.core.codegen import Codegen
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.serialize import dumps
from numba.core.typing import Signature

from trussfe import disk
from trussfe._version import __version__
from trussfe.compiler.stamps import stamp

QUICK_VERSIONS = {(0, 68)}
"""The releases of numba known to load a kernel without first importing all that it takes to compile one."""
_RELEASE = f"trussfe-{__version__}-"
_CHECKSUM_BYTES = 32
_ABANDONED_SECONDS = 3600


def _checksum(key: str, payload: bytes) -> bytes:
    return hashlib.sha256(key.encode() + payload).digest()


class KernelCache(FunctionCache):
    """A cache in numba's folder and numba's form of machine code. Should those change, every load is a miss."""

    def __init__(self, function: Callable[..., object], settings: object) -> None:
        super().__init__(function)
        self._function = function
        self._settings = settings
        module = function.__module__.rpartition(".")[2]
        self._prefix = f"{_RELEASE}{module}.{function.__name__}-{sys.implementation.cache_tag}-"

    @cached_property
    def _stamp(self) -> str:
        """The kernel's stamp, made at the first call, as by then its globals all exist."""
        return stamp(self._function, self._settings, numba.__version__, numba.config.BOUNDSCHECK)

    def _entry(self, signature: Signature, codegen: Codegen) -> tuple[Path, str]:
        """The file for these argument types on this processor, and what it must be for."""
        key = f"{self._prefix}{self._stamp}{signature!r}{codegen.magic_tuple()}"
        variant = hashlib.sha256(key.encode()).hexdigest()
        return Path(self.cache_path, f"{self._prefix}{self._stamp[:8]}-{variant[:8]}.nbc"), key

    def load_overload(self, signature: Signature, context: BaseContext) -> CompileResult | None:
        with suppress(Exception):
            path, key = self._entry(signature, context.codegen())
            stored = path.read_bytes()
            payload = stored[_CHECKSUM_BYTES:]
            if stored[:_CHECKSUM_BYTES] == _checksum(key, payload):
                if numba.version_info[:2] in QUICK_VERSIONS:
                    rtsys.initialize(context)
                else:
                    context.refresh()  # This doubles a command's time.
                return self._impl.rebuild(context, pickle.loads(payload))
        context.refresh()
        return None

    def save_overload(self, signature: Signature, compiled: CompileResult) -> None:
        with suppress(Exception):
            if self._impl.check_cachable(compiled):
                path, key = self._entry(signature, compiled.codegen)
                payload = dumps(self._impl.reduce(compiled))
                path.parent.mkdir(parents=True, exist_ok=True)
                self._prune(path.parent)
                with disk.whole(path) as scratch:
                    scratch.write_bytes(_checksum(key, payload) + payload)

    def _prune(self, folder: Path) -> None:
        """Remove this kernel's files of other stamps, and what other releases and interrupted writes left."""
        for path in folder.glob("*.nb[ic]"):
            with suppress(OSError):
                if path.name.startswith(_RELEASE):
                    outdated = path.name.startswith(self._prefix) and self._stamp[:8] not in path.name
                else:
                    outdated = time.time() - path.stat().st_mtime > _ABANDONED_SECONDS
                if outdated:
                    path.unlink()
