"""Follows a page of the manual as a reader would, in the current folder."""

import contextlib
import io
import re
import shlex
from pathlib import Path

from trussfe.cli import main

ROOT = Path(__file__).parents[1]
GUIDES = sorted((ROOT / "docs").glob("guide-*.md"))
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
BLOCK = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)
_COMMAND = re.compile(r"^trussfe (?!edit\b)(.*)", re.MULTILINE)
"""The editor is left out, as it runs until it is stopped."""


def run(line: str) -> str:
    """What a command prints. It must exit with 0, or with 1 if its comment is `# fails`."""
    printed = io.StringIO()
    errors = io.StringIO()
    status = None
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(errors):
        try:
            main(shlex.split(line.split(" > ")[0], comments=True))
        except SystemExit as stop:
            status = stop.code
    expected = 1 if line.endswith("# fails") else 0
    if status != expected:
        raise RuntimeError(f"trussfe {line}: it exits with {status}\n{errors.getvalue()}{printed.getvalue()[:500]}")
    return printed.getvalue()


def _write(title: str, body: str) -> None:
    name = title.removeprefix("add to ")
    before = "" if name == title else Path(name).read_text("utf-8") + "\n"
    Path(name).write_text(before + body, "utf-8")


def follow(page: Path) -> list[str]:
    """Writes the page's titled files, and runs its commands and its Python. Returns what each of those printed."""
    text = page.read_text("utf-8")
    names: dict[str, object] = {}
    printed = []
    if "that `trussfe new` writes" in " ".join(text.split()):
        run("new")
    for language, title, body in BLOCK.findall(text):
        if title:
            _write(title, body)
        elif language == "sh":
            printed += [run(line) for line in _COMMAND.findall(body)]
        elif language == "python":
            with contextlib.redirect_stdout(io.StringIO()) as output:
                exec(body, names)
            printed.append(output.getvalue())
    return printed
