"""Runs `trussfe edit` and opens it in Chromium, for the tests, the benchmark and the manual's picture."""

import os
import re
import shutil
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from playwright.sync_api import Browser, Page, sync_playwright

ROOT = Path(__file__).parent.parent
JOBS = ROOT / "trussfe" / "cli" / "examples" / "jobs"
_OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-gpu"]
_SETTLED = "#verdict[data-status]:not([data-status=checking], [data-status=partial])"


class Editor(NamedTuple):
    address: str
    process: subprocess.Popen[str]


def plates_table() -> str:
    """That of the manual's example, with no plate fixed by hand."""
    manual = (ROOT / "docs" / "nail-plates.md").read_text("utf-8")
    return re.findall(r"^\[plates\]\n.*?^sizes = .*?\n", manual, re.DOTALL | re.MULTILINE)[0]


@contextmanager
def running(folder: Path, *words: str) -> Iterator[Editor]:
    command = [sys.executable, "-m", "trussfe", "edit", *words, "--port", "0", "--no-browser"]
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    with subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout
            yield Editor(process.stdout.readline().strip(), process)
        finally:
            process.send_signal(signal.SIGINT)


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=_OFFLINE)


def settle(page: Page) -> None:
    """Wait for the final verdict, and until it is drawn."""
    page.wait_for_selector(_SETTLED, timeout=120_000)
    page.evaluate("() => new Promise(requestAnimationFrame)")
