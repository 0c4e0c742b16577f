"""Running typer, without its slow start or its exit statuses: 1 for a closed pipe, and any library's `sys.exit`.

Typer's classes are `Any`, as they differ between releases.
"""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import typer
from typer.core import TyperGroup

from trussfe.cli.status import Status


class _Escape(BaseException):
    """A wrapper that carries an error past typer's handlers."""

    def __init__(self, error: BaseException) -> None:
        self.error = error


@contextmanager
def _past_typer() -> Iterator[None]:
    try:
        yield
    except (OSError, EOFError, SystemExit, KeyboardInterrupt, typer.Abort) as error:
        raise _Escape(error) from None


class _Reader:
    """A reader of plain values without pydantic, which newer releases of typer load at a tenth of a second.

    Whatever needs converting or refusing still goes to typer. If typer lacks the method replaced, nothing changes.
    """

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


class CommandGroup(TyperGroup):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        for command in (self, *self.commands.values()):
            for parameter in command.get_params(ctx):
                if hasattr(parameter, "get_runtime_param"):
                    parameter.get_runtime_param = _Reader(parameter.get_runtime_param).itself
        with _past_typer():
            return super().parse_args(ctx, args)

    def invoke(self, ctx: Any) -> object:
        with _past_typer():
            return super().invoke(ctx)


def run(app: typer.Typer, arguments: list[str]) -> int:
    """Return the status of a command that ran to its end or was misused. Every other error is raised."""
    try:
        typer.main.get_command(app).main(arguments, prog_name="trussfe")
    except SystemExit as stop:
        return int(stop.code or Status.DONE)
    except _Escape as escape:
        error = escape.error
    else:
        return Status.DONE
    raise error
