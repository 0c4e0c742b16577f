import os
from pathlib import Path
from typing import Annotated

import typer

from trussfe import disk
from trussfe.cli import output
from trussfe.errors import InputError


def command(
    name: Annotated[
        str | None, typer.Argument(help='A code such as "DK", or your own file. Without it, the annexes are listed.')
    ] = None,
    save: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help='Write a copy to correct; "-" prints it.')
    ] = None,
    as_json: output.JsonFlag = False,
) -> None:
    """List the national annexes, show one with its sources, or write a copy of it. It never replaces a file."""
    from trussfe.actions import annex
    from trussfe.report.analysis import annexes

    if name is None:
        if save:
            raise InputError(f"--output: name the annex to copy, as in: trussfe annex EN --output {save}")
        every = [annex.built_in(code) for code in annex.CODES]
        if as_json:
            output.print_json({"annexes": [annexes.annex_data(each) for each in every]})
        else:
            output.show(annexes.list_table(every), "For the values of one, run: trussfe annex DK")
        return
    found = annex.AnnexForm().read(name, "annex")
    if save is None:
        if as_json:
            output.print_json(annexes.annex_data(found))
        else:
            output.show(*annexes.annex_blocks(found))
        return
    if found.file:
        raise InputError(f"--output: it copies one of {', '.join(annex.CODES)}; copy your own file as any other")
    if save == Path("-"):
        print(annex.text_of(found.name), end="")
        return
    if save.suffix.lower() != ".toml":
        raise InputError(f"{save}: an annex is written as TOML; end the name in .toml")
    if os.path.lexists(save):
        raise InputError(f"{save}: it exists, and would be lost; choose another name")
    disk.write_text(save, annex.text_of(found.name))
    output.note(f'wrote {save}; correct it, and name it in [site] as annex = "{save.as_posix()}"')
