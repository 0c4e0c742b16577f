import os
import threading
import webbrowser
from importlib.util import find_spec
from itertools import count
from pathlib import Path
from typing import Annotated

import typer

from trussfe import disk
from trussfe.cli import new, output
from trussfe.errors import InputError

_NEEDS = ("starlette", "uvicorn", "tomlkit")


def _free_name() -> Path:
    names = (f"truss-{number}.toml" if number > 1 else "truss.toml" for number in count(1))
    return next(Path(name) for name in names if not os.path.lexists(name))


def command(
    file: Annotated[
        Path | None, typer.Argument(help="A truss file or a frame file. A new one starts from an example.")
    ] = None,
    port: Annotated[int, typer.Option(min=0, max=65535, help="The port on this machine; 0 takes a free one.")] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Change a truss or a frame in the browser, and see its check at once. Ctrl+C ends it."""
    if missing := [name for name in _NEEDS if find_spec(name) is None]:
        raise InputError(
            f'edit: it needs trussfe\'s "editor" extra; run pip install ".[editor]" in trussfe\'s folder, '
            f"or pip install {' '.join(missing)}"
        )
    from trussfe.editor.server import serve
    from trussfe.editor.stored import StoredFile

    file = file or _free_name()
    disk.target_of(file)  # A file that cannot be saved may still be looked at.
    is_new = not file.exists()
    if file.suffix.lower() not in ((".toml",) if is_new else (".toml", ".json")):
        raise InputError(f"{file}: the editor opens .toml and .json files, and starts .toml files; give one of those")

    def announce(address: str) -> None:
        print(address, flush=True)
        output.note(f"{'a new file, which Save writes as' if is_new else 'editing'} {file}; press Ctrl+C to end")
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    serve(StoredFile(file.absolute(), new.of_type("fink").text), port, announce, output.start_matplotlib)
