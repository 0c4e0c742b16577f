"""Pages as Chromium shows and prints them."""

import os
import re
import shutil
import subprocess

import pytest

BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
needs_browser = pytest.mark.skipif(BROWSER is None, reason="it needs Chromium")


def browse(page, flag):
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
    flags += ["--disable-component-update", "--disable-sync", f"--user-data-dir={page.parent / 'profile'}"]
    flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    return subprocess.run([BROWSER, *flags, flag, page.as_uri()], capture_output=True, check=True, timeout=120).stdout


def printed_sheets(page):
    """The width and height of each, in points."""
    pdf = page.with_suffix(".pdf")
    browse(page, f"--print-to-pdf={pdf}")
    boxes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", pdf.read_bytes())
    return [[float(size) for size in box] for box in boxes]
