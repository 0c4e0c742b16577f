"""Takes the picture of the editor: `python -m docs.images.draw_editor`. It needs Chromium and the `test` extra."""

import tempfile
from pathlib import Path

from tools.editor_driver import JOBS, chromium, plates_table, running, settle


def draw_editor(target: Path = Path(__file__).with_name("editor.png")) -> None:
    house = (
        (JOBS / "fink.toml").read_text("utf-8").replace("9 m", "8.4 m").replace("top_depth = 145", "top_depth = 120")
    )
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "house.toml").write_text(f"{house}\n{plates_table()}", "utf-8")
        with running(Path(folder), "house.toml") as editor, chromium() as browser:
            page = browser.new_page(viewport={"width": 1320, "height": 800}, device_scale_factor=1.5)
            page.goto(editor.address)
            settle(page)
            page.click("#checks button:has-text('top_1')")
            page.mouse.move(0, 0)
            settle(page)
            page.screenshot(path=target)


if __name__ == "__main__":
    draw_editor()
