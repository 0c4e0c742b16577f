"""The manual's pictures that no guide's own steps make. Each is drawn into the current folder."""

import tomllib
from pathlib import Path

import matplotlib.pyplot as plt

import trussfe
from tools.editor_driver import JOBS, chromium, plates_table, running, settle
from tools.glossary import glossary
from tools.manual import BLOCK, ROOT

SIZES = {"span": "8 m", "overhang": 400, "timber": "C24", "width": 45, "top_depth": 145, "bottom_depth": 120}
PITCHES = {"mono": 15, "scissor": 30, "attic": 45, "parallel-chord": 0, "raised-tie": 35, "collar": 45}
TYPES = ("king-post", "queen-post", "fink", "double-fink", "fan", "howe", "pratt", "mono", "parallel-chord", "hip")
VARIANTS = {
    "fink, with heel_height": {"heel_height": 450},
    "fink, with a stub": {"stub": [0, 1100], "overhang": [400, 0]},
    "fink, with pitch_right, a cantilever\nand extra_supports": {
        "pitch": 35,
        "pitch_right": 20,
        "cantilever": [0, 900],
        "extra_supports": [4300],
    },
}


def _of_types(*names: str) -> dict[str, dict[str, object]]:
    return {name: {"type": name, "pitch": PITCHES.get(name, 25)} for name in names}


def types() -> None:
    trusses = _of_types(*TYPES, "scissor", "raised-tie")
    trusses |= {name: {"type": "fink", "pitch": 25} | keys for name, keys in VARIANTS.items()}
    trusses |= _of_types("attic", "collar")
    walled = trusses["attic"] | {"heel_height": 400, "extra_supports": [4000]}
    trusses["attic, with heel_height and a middle wall"] = walled
    heights = (1, 1, 1, 1.3, 1.1, 1.8)
    page, axes = plt.subplots(6, 3, figsize=(11, 10.5), height_ratios=heights, layout="constrained")
    for ax, (name, keys) in zip(axes.flat, trusses.items(), strict=True):
        truss = trussfe.Truss(**SIZES | keys, web_depth=95)
        trussfe.plot.timber(truss, ax, dimensions=False).set_title(name, fontsize=10)
    page.savefig("types.png", dpi=100)


def examples() -> None:
    jobs = sorted(JOBS.glob("*.toml"))
    page, axes = plt.subplots(4, 3, figsize=(11, 8), layout="constrained")
    for ax in axes.flat:
        ax.set_axis_off()
    for ax, job in zip(axes.flat, jobs, strict=False):
        trussfe.plot.timber(trussfe.load(job), ax, dimensions=False).set_title(job.stem, fontsize=10)
    page.savefig("examples.png", dpi=100)


def picardo() -> None:
    tests = trussfe.validation.predict_picardo()
    trussfe.plot.measured_against_predicted(tests.measured, tests.predicted).figure.savefig("picardo.png", dpi=80)


def factory() -> None:
    blocks = BLOCK.findall((ROOT / "docs" / "nail-plates.md").read_text("utf-8"))
    plated = next(tomllib.loads(body) for _, title, body in blocks if title == "plated.toml")
    order = trussfe.design.cut(trussfe.Truss(**plated.pop("truss"), **plated))
    trussfe.plot.dimensioned(order.model, order.plates).figure.savefig("factory.png", dpi=110, bbox_inches="tight")


def editor() -> None:
    house = (JOBS / "fink.toml").read_text("utf-8").replace("A 9 m", "An 8.4 m").replace("9 m", "8.4 m")
    house = house.replace("top_depth = 145", "top_depth = 120")
    Path("house.toml").write_text(f"{house}\n{plates_table()}", "utf-8")
    with running(Path.cwd(), "house.toml") as served, chromium() as browser:
        page = browser.new_page(viewport={"width": 1300, "height": 820})
        page.goto(served.address)
        settle(page)
        page.click("#checks button:has-text('top_1')")
        page.mouse.move(0, 0)
        settle(page)
        page.screenshot(path="editor.png")


DRAWINGS = (types, examples, picardo, factory, editor, glossary)
