"""A stamp of all that goes into a kernel, which changes whenever its machine code could.

numba freezes the globals that a kernel reads, and compiles in the functions that it calls. The stamp follows the same
names, in the code as it is loaded, so it needs no list of files.
"""

import hashlib
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from enum import Enum
from functools import cache, partial
from pathlib import Path
from types import CodeType, FunctionType, ModuleType

import numpy as np

from trussfe._version import __version__

_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")


def _is_ours(module: object) -> bool:
    return str(module).partition(".")[0] == "trussfe"


@cache
def _source(filename: str) -> str:
    """The checksum of a source file, which holds what a function's code does not show, such as its decorator."""
    with suppress(OSError):
        return hashlib.sha256(Path(filename).read_bytes()).hexdigest()
    return ""


def _names(code: CodeType) -> list[str]:
    """The globals and attributes that code uses, with those of the functions inside it."""
    inner = [name for constant in code.co_consts if isinstance(constant, CodeType) for name in _names(constant)]
    return [*code.co_names, *inner]


class _Description:
    """Words for a value and for all that it leads to, the same in every process."""

    def __init__(self) -> None:
        self._seen: dict[object, int] = {}

    def of(self, value: object) -> Iterator[str]:
        yield type(value).__name__
        if value is None or type(value) in (int, float, str, bool):
            yield repr(value)
        elif isinstance(value, Enum):
            yield from self.of((value.name, value.value))
        elif isinstance(value, tuple | list):
            yield f"{len(value)}{getattr(value, '_fields', '')}"
            for item in value:
                yield from self.of(item)
        elif isinstance(value, set | frozenset):
            yield from self.of(sorted(value, key=repr))
        elif isinstance(value, dict):
            yield from self.of(list(value.items()))
        elif isinstance(value, np.ndarray):
            yield f"{value.dtype}{value.shape}{value.tobytes().hex()}"
        elif isinstance(value, CodeType):
            yield f"{value.co_code.hex()}{value.co_names}{value.co_varnames}"
            yield from self.of(value.co_consts)
        elif isinstance(value, ModuleType):
            yield value.__name__
        elif isinstance(value, partial):
            yield from self.of((value.func, value.args, value.keywords))
        elif isinstance(value, FunctionType | type):
            yield from self._definition(value)
        elif hasattr(value, "__wrapped__"):  # Another kernel, or an intrinsic.
            yield from self.of(value.__wrapped__)
        elif _is_ours(type(value).__module__):
            yield from self.of((type(value), getattr(value, "__dict__", None)))
        else:
            yield _ADDRESS.sub("", repr(value))

    def _definition(self, value: FunctionType | type) -> Iterator[str]:
        yield f"{value.__module__}.{value.__qualname__}"
        if value in self._seen:
            yield str(self._seen[value])
        elif _is_ours(value.__module__):
            self._seen[value] = len(self._seen)
            yield from self._class(value) if isinstance(value, type) else self._function(value)

    def _class(self, kind: type) -> Iterator[str]:
        """Describe a class's own attributes. A named tuple's fields and an enumeration's members are among them."""
        yield from self.of({name: each for name, each in vars(kind).items() if not name.startswith("__")})

    def _function(self, function: FunctionType) -> Iterator[str]:
        code = function.__code__
        yield _source(code.co_filename)
        cells = [cell.cell_contents for cell in function.__closure__ or ()]
        yield from self.of((code, function.__defaults__, function.__kwdefaults__, cells))
        yield from self._read_from(function.__globals__, dict.fromkeys(_names(code)), ())

    def _read_from(self, scope: dict[str, object], names: dict[str, None], within: tuple[object, ...]) -> Iterator[str]:
        """The values of `names` in a module, and in those modules of ours that they name."""
        for name in names:
            if name in scope:
                value = scope[name]
                yield from self.of(value)
                if isinstance(value, ModuleType) and _is_ours(value.__name__) and value not in within:
                    yield from self._read_from(vars(value), names, (*within, value))


def stamp(function: Callable[..., object], *settings: object) -> str:
    """A digest of the version, the function, all that it reads at any depth, and `settings`."""
    words = _Description().of((__version__, function, settings))
    return hashlib.sha256("\0".join(words).encode()).hexdigest()
