"""The options that say how to read an input file."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated

import typer

from trussfe.decoding import using_encoding

SheetName = Annotated[
    str | None, typer.Option("--sheet", metavar="NAME", help="A workbook's sheet; by default the first with numbers.")
]
_Encoding = Annotated[
    str | None, typer.Option(metavar="NAME", help="The encoding of a text file, such as cp1250; by default detected.")
]
_READ_NO_FILE = ("new", "schema", "studies", "validate", "completion")


def with_encoding(name: str, command: Callable[..., None]) -> Callable[..., None]:
    """The command called `name`, with the option --encoding if it reads a file."""
    if name in _READ_NO_FILE:
        return command

    @functools.wraps(command)
    def run(*, encoding: str | None = None, **options: object) -> None:
        with using_encoding(encoding):
            command(**options)

    option = inspect.Parameter("encoding", inspect.Parameter.KEYWORD_ONLY, default=None, annotation=_Encoding)
    parameters = [*inspect.signature(command, eval_str=True).parameters.values(), option]
    run.__dict__["__signature__"] = inspect.Signature(parameters)
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run
