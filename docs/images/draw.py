"""Draws the manual's pictures into this folder: `python docs/images/draw.py`."""

import re
import tomllib
from pathlib import Path

import matplotlib.pyplot as plt

import trussfe

HERE = Path(__file__).parent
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


def of_types(*names):
    return {name: {"type": name, "pitch": PITCHES.get(name, 25)} for name in names}


trusses = of_types(*TYPES, "scissor", "raised-tie")
trusses |= {name: {"type": "fink", "pitch": 25} | keys for name, keys in VARIANTS.items()}
trusses |= of_types("attic", "collar")
trusses["attic, with heel_height and a middle wall"] = trusses["attic"] | {"heel_height": 400, "extra_supports": [4000]}
page, axes = plt.subplots(6, 3, figsize=(11, 10.5), height_ratios=(1, 1, 1, 1.3, 1.1, 1.8), layout="constrained")
for ax, (name, keys) in zip(axes.flat, trusses.items(), strict=True):
    truss = trussfe.Truss(**SIZES | keys, web_depth=95)
    trussfe.plot.timber(truss, ax, dimensions=False).set_title(name, fontsize=10)
page.savefig(HERE / "types.png", dpi=100)

jobs = sorted((Path(trussfe.__file__).parent / "cli" / "examples" / "jobs").glob("*.toml"))
page, axes = plt.subplots(4, 3, figsize=(11, 8), layout="constrained")
for ax in axes.flat:
    ax.set_axis_off()
for ax, job in zip(axes.flat, jobs, strict=False):
    trussfe.plot.timber(trussfe.load(job), ax, dimensions=False).set_title(job.stem, fontsize=10)
page.savefig(HERE / "examples.png", dpi=100)

tests = trussfe.validation.predict_picardo()
trussfe.plot.measured_against_predicted(tests.measured, tests.predicted).figure.savefig(HERE / "picardo.png", dpi=80)

manual = (HERE.parent / "nail-plates.md").read_text("utf-8")
plated = tomllib.loads(re.findall(r'title="plated.toml"\n(.*?)```', manual, re.DOTALL)[0])
order = trussfe.design.cut(trussfe.Truss(**plated.pop("truss"), **plated))
trussfe.plot.dimensioned(order.model, order.plates).figure.savefig(HERE / "factory.png", dpi=110, bbox_inches="tight")
