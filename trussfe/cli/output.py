"""The options that commands share, and the checking and printing of outputs and progress."""

import json
import math
import os
import sys
import textwrap
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import chdir, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from trussfe import disk
from trussfe.cli import status
from trussfe.cli.console import as_printed
from trussfe.errors import InputError
from trussfe.report.blocks import Block, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from rich.progress import Progress

ModelFile = Annotated[Path, typer.Argument(metavar="FILE", help="A frame file or a truss file, TOML or JSON.")]
JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON document instead of tables.")]
PlotFile = Annotated[Path | None, typer.Option("--plot", metavar="FILE", help="Write a picture: .png, .svg or .pdf.")]
CsvFile = Annotated[Path | None, typer.Option("--csv", metavar="FILE", help="Write the results as CSV.")]
Cases = Annotated[
    list[str] | None, typer.Option("--case", metavar="NAME", help="Only this case or combination; may repeat.")
]
Threads = Annotated[int | None, typer.Option(min=1, help="Threads to use; by default one for each core.")]
_WIDTH = 110


def _plain(value: object) -> object:
    if isinstance(value, float):
        return value + 0.0 if math.isfinite(value) else None
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return _plain(value.tolist()) if hasattr(value, "tolist") else value


def to_json(document: object, indent: int | None = None) -> str:
    """Write strict JSON, in which NaN and infinity become null."""
    return json.dumps(_plain(document), indent=indent, allow_nan=False)


def print_json(document: object) -> None:
    """Print a command's document. Its `warnings` gain each one that was shown on the terminal.

    A document with a `format` is a file that trussfe reads back, so it gains nothing.
    """
    if isinstance(document, dict) and "format" not in document and status.WARNINGS_SHOWN:
        document = document | {"warnings": list(dict.fromkeys([*document.get("warnings", ()), *status.WARNINGS_SHOWN]))}
    print(to_json(document, indent=1))


def _print_table(table: Table) -> None:
    header, *rows = ([as_printed(cell) for cell in line] for line in (table.header, *table.rows))
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    rule = ["-" * width for width in widths]
    print(table.title)
    for line in (header, rule, *rows):
        cells = []
        for column, (cell, width) in enumerate(zip(line, widths, strict=True)):
            cells.append(cell.ljust(width) if table.is_text(column) else cell.rjust(width))
        print("  " + "  ".join(cells).rstrip())


def show(*blocks: Block) -> None:
    """Print tables, paragraphs and lists. Columns are never cut or wrapped, however narrow the terminal."""
    for block in blocks:
        if isinstance(block, str):
            print(textwrap.fill(block, _WIDTH))
            if not block.endswith(":"):
                print()
        elif isinstance(block, list):
            items = [textwrap.fill(item, _WIDTH, initial_indent="  - ", subsequent_indent="    ") for item in block]
            print("\n".join(items), end="\n\n")
        elif isinstance(block, Table) and block.rows:
            _print_table(block)
            print()


def start_matplotlib() -> None:
    """Import matplotlib without the user's settings, some of which stop the import itself.

    It reads the first matplotlibrc that it finds, and looks in the current folder first.
    """
    if "matplotlib" in sys.modules:
        return
    os.environ.pop("MPLBACKEND", None)
    with chdir(Path(__file__).with_name("style")):
        import matplotlib  # noqa: F401


def _check_not_printed_to(path: Path) -> None:
    try:
        printed_to = os.path.samestat(os.stat(path), os.fstat(sys.stdout.fileno()))
    except (OSError, ValueError):  # One of the two is no file.
        return
    if printed_to:
        raise InputError(f"{path}: what is printed goes there too, and one would be lost; choose another name")


def check_outputs(inputs: Sequence[Path | None], picture: Path | None, *others: Path | None) -> None:
    """Refuse a bad name for an output, or one name for two, before any work is done."""
    if picture:
        start_matplotlib()
        from trussfe.plot.canvas import check_picture

        check_picture(picture)
    outputs = [path for path in (picture, *others) if path]
    for path in outputs:
        disk.check_output(path, inputs)
        _check_not_printed_to(path)
    disk.check_distinct(outputs)


def save_picture(page: "Figure", path: Path) -> None:
    from trussfe.plot.canvas import save

    save(page, path)
    note(f"wrote {path}")


def note(message: str) -> None:
    print(message, file=sys.stderr)


@contextmanager
def progress(label: str) -> Iterator[Callable[[int, int], None]]:
    """Yield a function of (done, total) that shows progress on standard error, after half a second of work."""
    start = last = time.monotonic()
    bar: Progress | None = None

    def update(done: int, total: int) -> None:
        nonlocal bar, last
        now = time.monotonic()
        if now - start < 0.5 or (bar is None and done == total):
            return
        if sys.stderr.isatty():
            if bar is None:
                from rich.console import Console
                from rich.progress import Progress

                bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
                bar.add_task(label)
                bar.start()
            bar.update(bar.task_ids[0], completed=done, total=total)
        elif now - last > 2:
            last = now
            note(f"{label}: {done} of {total}")

    try:
        yield update
    finally:
        if bar is not None:
            bar.stop()
