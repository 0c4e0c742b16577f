"""Redraws the manual's pictures, and stores the notebooks with fresh outputs.

`python -m tools.redraw` does all. Names, such as `guide-truss`, `types` or `first-truss`, choose some.
It needs the `test` extra, and `chromium` on the path.
"""

import base64
import contextlib
import io
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import nbclient
import nbformat
from PIL import Image

from tools.manual import GUIDES, NOTEBOOKS, ROOT, follow
from tools.pictures import DRAWINGS

IMAGES = ROOT / "docs" / "images"
_WIDEST = 1200
_HEIGHTS = {"table": 905, "report": 1055, "shop": 915}
"""How much of each HTML page its picture shows, in pixels."""


def _small(png: bytes) -> bytes:
    """The picture with a palette, which takes about a third of the room."""
    picture = Image.open(io.BytesIO(png)).convert("RGB")
    picture.thumbnail((_WIDEST, picture.height), Image.Resampling.LANCZOS)
    packed = io.BytesIO()
    # A round of k-means keeps large flat areas at their own colour.
    paletted = picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE)
    paletted.save(packed, "png", optimize=True)
    return packed.getvalue()


def _keep(picture: Path) -> None:
    (IMAGES / picture.name).write_bytes(_small(picture.read_bytes()))


def _photograph(page: Path) -> None:
    browser = ["chromium", "--headless", "--no-sandbox", "--disable-background-networking", "--hide-scrollbars"]
    browser += [f"--user-data-dir={Path('profile').resolve()}", f"--window-size=820,{_HEIGHTS[page.stem]}"]
    subprocess.run(
        [*browser, f"--screenshot={page.stem}.png", page.resolve().as_uri()], check=True, capture_output=True
    )


def _guide(guide: Path) -> None:
    """A guide shows the pictures and the pages that its own steps write, under the same names."""
    follow(guide)
    for name in re.findall(r"\(images/([\w-]+)\.png\)", guide.read_text("utf-8")):
        page = Path(f"{name}.html")
        picture = Path(f"{name}.png")
        if page.exists():
            _photograph(page)
        if picture.exists():
            _keep(picture)


def _drawing(draw: Callable[[], None]) -> None:
    draw()
    _keep(Path(f"{draw.__name__}.png"))


def _is_compile_notice(output: nbformat.NotebookNode) -> bool:
    lines = output.get("text", "").splitlines()
    return output.get("name") == "stderr" and all("compiling its kernels" in line for line in lines)


def _notebook(path: Path) -> None:
    notebook = nbclient.execute(nbformat.read(path, 4), record_timing=False, coalesce_streams=True)
    notebook.metadata.language_info = {"name": "python"}
    for cell in notebook.cells:
        cell.metadata = {}
        if cell.cell_type == "code":
            cell.outputs = [output for output in cell.outputs if not _is_compile_notice(output)]
        for output in cell.get("outputs", []):
            if png := output.get("data", {}).get("image/png"):
                output.data["image/png"] = base64.b64encode(_small(base64.b64decode(png))).decode()
    nbformat.write(notebook, path)


def main(names: list[str]) -> None:
    jobs = {guide.stem: partial(_guide, guide) for guide in GUIDES}
    jobs |= {draw.__name__: partial(_drawing, draw) for draw in DRAWINGS}
    jobs |= {path.stem: partial(_notebook, path) for path in NOTEBOOKS}
    if unknown := set(names) - set(jobs):
        sys.exit(f"{', '.join(sorted(unknown))}: unknown; choose from {', '.join(jobs)}")
    for name in names or jobs:
        print(name, flush=True)
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            jobs[name]()


if __name__ == "__main__":
    main(sys.argv[1:])
