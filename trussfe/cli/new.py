import os
from importlib import resources
from pathlib import Path
from typing import Annotated, NamedTuple

import typer

from trussfe import disk
from trussfe.cli import output
from trussfe.errors import InputError
from trussfe.model import entries

_SPANS = {"king-post": 4, "mono": 4, "parallel-chord": 6, "attic": 7, "raised-tie": 5, "collar": 7}
_JOBS = (
    "fink",
    "room-in-roof",
    "three-supports",
    "raised-tie",
    "collar",
    "raised-heel",
    "stub-end",
    "hip",
    "girder",
    "drawn",
)


class _Example(NamedTuple):
    file_name: str
    text: str


def _stored(*path: str) -> str:
    return resources.files("trussfe.cli").joinpath("examples", *path).read_text(encoding="utf-8")


def _job(given: str) -> _Example:
    name = entries.keyword(given, _JOBS, "--example", "example") + ".toml"
    return _Example(name, _stored("jobs", name))


def of_type(given: str) -> _Example:
    from trussfe.trusses.truss_keys import TYPES, USUAL_PITCHES

    type = entries.keyword(given, (*TYPES, "w", "frame"), "--type", "type")
    name = "frame.toml" if type == "frame" else "truss.toml"
    text = _stored(name).replace('"fink"', f'"{type}"', 1)
    text = text.replace("pitch = 22.5", f"pitch = {USUAL_PITCHES.get(type, 22.5):<4}")
    text = text.replace('span = "8 m"', f'span = "{_SPANS.get(type, 8)} m"')
    return _Example(name, text)


def command(
    file: Annotated[
        Path | None, typer.Argument(help='Where to write it: by default truss.toml or frame.toml; "-" prints it.')
    ] = None,
    type: Annotated[
        str | None,
        typer.Option(help='A type of truss, such as "howe", or "frame" for a frame file; by default "fink".'),
    ] = None,
    example: Annotated[
        str | None, typer.Option(metavar="NAME", help='A whole job, such as "room-in-roof"; by default to NAME.toml.')
    ] = None,
    list_examples: Annotated[bool, typer.Option("--list", help="List the examples, and write nothing.")] = False,
) -> None:
    """Write a commented example to start from. It never replaces a file."""
    import tomllib

    if list_examples:
        for job in _JOBS:
            print(f"{job:<16}{tomllib.loads(_job(job).text)['title']}")
        return
    if example is not None and type is not None:
        raise InputError("--example and --type: an example has its own type; give one of them")
    name, text = of_type("fink" if type is None else type) if example is None else _job(example)
    file = file or Path(name)
    if file == Path("-"):
        print(text, end="")
        return
    if os.path.lexists(file):
        raise InputError(f"{file}: it exists, and would be lost; choose another name")
    if file.suffix.lower() == ".json":
        from trussfe.data_files import write_data

        write_data(file, tomllib.loads(text))
    else:
        disk.write_text(file, text)
    output.note(f"wrote {file}; next, run: trussfe solve {file}")
