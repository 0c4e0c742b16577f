"""How soon the editor answers an edit, timed in Chromium: `python -m benchmarks.editor`."""

import os
import statistics
import tempfile
from pathlib import Path

from tools.editor_driver import JOBS, chromium, plates_table, running, settle
from trussfe.cli.new import of_type

EDITS = 20
WARMING = 3
HOUSE = """[roof]
attic = "0.25 kN/m2"
imposed = "0.5 kN/m2"
wind = [
    { left = "0.45 kN/m2", right = "-0.6 kN/m2" },
    { left = "-0.6 kN/m2", right = "0.45 kN/m2" },
    { left = "-1.4 kN/m2", right = "-1.4 kN/m2" },
]
points = [{ force = "0.9 kN", at = "1.5 m", group = "person" }, { force = "0.9 kN", at = "4 m", group = "person" }]
"""
# From the input event to the frame in which each stage is first drawn. Each edit is of a pitch not seen before.
TIMING = """async pitch => {
    const input = document.querySelector('[name="truss.pitch"]');
    const ridge = () => document.querySelector('[data-handle=ridge]').getAttribute('aria-label');
    const status = () => document.querySelector('#verdict').dataset.status;
    const before = ridge();
    const times = {};
    const start = performance.now();
    input.value = pitch;
    input.dispatchEvent(new Event('input'));
    while (!(times.final && times.shown)) {
        await new Promise(done => requestAnimationFrame(() => setTimeout(done)));
        const now = performance.now() - start;
        if (ridge() !== before) times.drawing ??= now;
        if (document.querySelector('#scene.fresh')) times.shown ??= now;
        if (status() !== 'checking') times.timber ??= now;
        if (status() === 'passes' || status() === 'fails') times.final ??= now;
    }
    return times;
}"""


def spread(times: list[dict[str, float]], stage: str) -> str:
    values = [each[stage] for each in times[WARMING:]]
    return f"{statistics.median(values):.0f} ({max(values):.0f})"


def main() -> None:
    plain = of_type("fink").text
    windy = (JOBS / "fink.toml").read_text("utf-8")
    files = {
        "The example Fink, with snow": plain,
        "The same with plates": plain + plates_table(),
        "A house with snow, storage, roof load, three winds and two point loads": plain.replace("[roof]", HOUSE),
        "A Fink with 34 winds from its site": windy,
    }
    print(f"Median (worst) of {EDITS} edits, in ms. The load average is {os.getloadavg()[0]:.1f}.\n")
    print("| File | Drawing | Timber's check | Final verdict | Envelope of M |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder, running(Path(folder), "roof.toml") as editor, chromium() as browser:
        for name, text in files.items():
            Path(folder, "roof.toml").write_text(text, "utf-8")
            page = browser.new_page(viewport={"width": 1320, "height": 800})
            page.goto(editor.address)
            settle(page)
            checks = [page.evaluate(TIMING, 23 + i / 10) for i in range(WARMING + EDITS)]
            page.click("#views [name=M]")
            moments = [page.evaluate(TIMING, 26 + i / 10) for i in range(WARMING + EDITS)]
            cells = [spread(checks, stage) for stage in ("drawing", "timber", "final")]
            print("|", " | ".join([name, *cells, spread(moments, "shown")]), "|", flush=True)
            page.close()


if __name__ == "__main__":
    main()
