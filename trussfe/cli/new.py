import os
from importlib import resources
from pathlib import Path
from typing import Annotated

import typer

from trussfe import disk
from trussfe.cli import output
from trussfe.errors import InputError
from trussfe.model import entries

_PITCHES = {"mono": 15, "attic": 45, "parallel-chord": 0, "scissor": 30, "raised-tie": 35, "collar": 45}
_SPANS = {"king-post": 4, "mono": 4, "parallel-chord": 6, "attic": 7, "raised-tie": 5, "collar": 7}


def command(
    file: Annotated[
        Path | None, typer.Argument(help='Where to write it: by default truss.toml or frame.toml; "-" prints it.')
    ] = None,
    type: Annotated[
        str, typer.Option(help='A type of truss, such as "fink" or "howe", or "frame" for a frame file.')
    ] = "fink",
) -> None:
    """Write a commented example to start from. It never replaces a file."""
    from trussfe.trusses.spec import TYPES

    type = entries.keyword(type, (*TYPES, "w", "frame"), "--type", "type")
    name = "frame.toml" if type == "frame" else "truss.toml"
    text = (
        (resources.files("trussfe.cli") / "examples" / name)
        .read_text(encoding="utf-8")
        .replace('"fink"', f'"{type}"', 1)
    )
    text = text.replace("pitch = 22.5", f"pitch = {_PITCHES.get(type, 22.5):<4}")
    text = text.replace('span = "8 m"', f'span = "{_SPANS.get(type, 8)} m"')
    file = file or Path(name)
    if file == Path("-"):
        print(text, end="")
        return
    if os.path.lexists(file):
        raise InputError(f"{file}: it exists, and would be lost; choose another name")
    if file.suffix.lower() == ".json":
        import tomllib

        from trussfe.io.data import write_data

        write_data(file, tomllib.loads(text))
    else:
        disk.write_text(file, text)
    output.note(f"wrote {file}; next, run: trussfe solve {file}")
