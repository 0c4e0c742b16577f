"""Reading plain values without pydantic, which newer releases of typer load for any parameter, at a tenth of a second.

Whatever needs converting or refusing still goes to typer. If typer lacks the method replaced here, nothing changes.
"""

import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any


class _Reader:
    """A stand-in for typer's reader of one parameter. Typer's classes are `Any`, as they differ between releases."""

    def __init__(self, typers: Callable[[], Any]) -> None:
        self._typers = typers

    def itself(self) -> "_Reader":
        return self

    def coerce(self, value: object, param: Any, ctx: Any) -> object:
        kind = getattr(getattr(param, "type_descriptor", None), "annotation", None)
        if value is None:
            return () if param.multiple or param.nargs == -1 else None
        if (kind is bool or kind is str) and type(value) is kind:
            return value
        if kind is Path and isinstance(value, str) and _is_usable(value):
            return Path(value)
        return self._typers().coerce(value, param=param, ctx=ctx)


def _is_usable(path: str) -> bool:
    """Whether typer would accept a path: here it refuses only one that exists and cannot be read."""
    return path.isprintable() and (os.access(path, os.R_OK) or not os.path.exists(path))


def read_directly(parameters: Iterable[Any]) -> None:
    for parameter in parameters:
        if hasattr(parameter, "get_runtime_param"):
            parameter.get_runtime_param = _Reader(parameter.get_runtime_param).itself
