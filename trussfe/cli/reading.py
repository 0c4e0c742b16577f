"""Reading a command's input file, and the options that say how."""

import functools
import inspect
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from trussfe.decoding import using_encoding
from trussfe.errors import DoubtfulValue, InputError, located

if TYPE_CHECKING:
    from trussfe.model.frame import Model
    from trussfe.trusses.truss import Truss

SheetName = Annotated[
    str | None, typer.Option("--sheet", metavar="NAME", help="A workbook's sheet; by default the first with numbers.")
]
_Encoding = Annotated[
    str | None, typer.Option(metavar="NAME", help="The encoding of a text file, such as cp1250; by default detected.")
]
_READ_NO_FILE = ("new", "schema", "studies", "validate", "completion")


def load_for_verdict(file: Path) -> "Model | Truss":
    """Load a file, and refuse any value that no verdict may rest on, without warning of that value as well."""
    import trussfe
    from trussfe.design.implausible_values import refuse_doubtful

    refusal = ""
    held: list[warnings.WarningMessage] = []
    try:
        with warnings.catch_warnings(record=True) as held:
            source = trussfe.load(file)
        with located(file):
            refuse_doubtful(source)
    except DoubtfulValue as error:
        refusal = str(error)
        raise
    finally:
        for each in held:
            if str(each.message) not in refusal:
                warnings.warn(each.message, stacklevel=1)
    return source


def truss_file(file: Path) -> "Truss":
    import trussfe

    truss = trussfe.load(file)
    if not isinstance(truss, trussfe.Truss):
        raise InputError(f"{file}: it is a frame file, which has no bays; give a truss file")
    return truss


def with_parameters(command: Callable[..., None], parameters: list[inspect.Parameter]) -> Callable[..., None]:
    """Give a command the parameters that typer is to read in place of its own."""
    command.__dict__["__signature__"] = inspect.Signature(parameters)
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return command


def with_encoding(name: str, command: Callable[..., None]) -> Callable[..., None]:
    """Give the command called `name` the option --encoding, if it reads a file."""
    if name in _READ_NO_FILE:
        return command

    @functools.wraps(command)
    def run(*, encoding: str | None = None, **options: object) -> None:
        with using_encoding(encoding):
            command(**options)

    option = inspect.Parameter("encoding", inspect.Parameter.KEYWORD_ONLY, default=None, annotation=_Encoding)
    return with_parameters(run, [*inspect.signature(command, eval_str=True).parameters.values(), option])
