"""Keeping typer from choosing exit statuses: it gives 1 to a closed pipe, and passes on any library's `sys.exit`."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import typer
from typer.core import TyperGroup

from trussfe.cli import plain_values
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


class CommandGroup(TyperGroup):
    """The group of all commands. A context is `Any`, as its class differs between releases of typer."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        for command in (self, *self.commands.values()):
            plain_values.read_directly(command.get_params(ctx))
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
