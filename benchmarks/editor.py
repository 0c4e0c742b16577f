"""How soon the editor answers an edit, timed in Chromium: `python -m benchmarks.editor`."""

import os
import statistics
import tempfile
import timeit
import tomllib
from pathlib import Path

import trussfe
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
# From the input event to the end of the frame in which each stage is first drawn. Each edit is of a new pitch.
# It waits for changes to the page, since to look at every frame would take time from the page itself.
TIMING = """pitch => new Promise(done => {
    const input = document.querySelector('[name="truss.pitch"]');
    const ridge = () => document.querySelector('[data-handle=ridge]').getAttribute('aria-label');
    const status = () => document.querySelector('#verdict').dataset.status;
    const before = ridge();
    const times = {};
    const afterFrame = new MessageChannel();
    let stages = [];
    afterFrame.port1.onmessage = () => {
        for (const stage of stages) times[stage] ??= performance.now() - start;
        if (!(times.final && times.shown)) return;
        watcher.disconnect();
        done(times);
    };
    const look = () => {
        const reached = {
            drawing: ridge() !== before,
            shown: document.querySelector('#scene.fresh'),
            timber: status() !== 'checking',
            final: status() === 'passes' || status() === 'fails',
        };
        stages = Object.keys(reached).filter(stage => reached[stage]);
        afterFrame.port2.postMessage(0);
    };
    // The verdict changes at once, and is drawn in the next frame. The scene changes within a frame.
    const watcher = new MutationObserver(changes => {
        if (changes.some(change => change.target.closest('#scene'))) look();
        else requestAnimationFrame(look);
    });
    const start = performance.now();
    input.value = pitch;
    input.dispatchEvent(new Event('input'));
    for (const id of ['scene', 'verdict']) {
        watcher.observe(document.getElementById(id), { subtree: true, childList: true, attributes: true });
    }
})"""


def spread(times: list[dict[str, float]], stage: str) -> str:
    values = [each[stage] for each in times[WARMING:]]
    return f"{statistics.median(values):.0f} ({max(values):.0f})"


def check_alone(text: str) -> str:
    """The least time that the library takes to build and check the timber, with no page or server at work."""
    data = {key: table for key, table in tomllib.loads(text).items() if key != "plates"}
    times = timeit.repeat(lambda: trussfe.design.check(trussfe.Truss.from_dict(data)), number=1, repeat=EDITS)
    return f"{1000 * min(times):.0f}"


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
    print("| File | Drawing | Timber's check | Final verdict | Envelope of M | `check` alone |")
    print("|---|---|---|---|---|---|")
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
            page.close()
            print("|", " | ".join([name, *cells, spread(moments, "shown"), check_alone(text)]), "|", flush=True)


if __name__ == "__main__":
    main()
