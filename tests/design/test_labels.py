"""A check's label is only for people: with every label reworded, the figures stay the same."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
FIGURES = """
import json, sys, warnings
from trussfe.design.kinds import CheckKind

if sys.argv[1] == "reworded":
    CheckKind.__new__ = lambda cls, label, *facts, **named: str.__new__(cls, f"rule {label.encode().hex()}")

import trussfe
from tests import roofs
from tests.plates.m20h import M20H
from trussfe.design import check, size
from trussfe.design.kinds import CheckedPart
from trussfe.report.design.findings import results_about

warnings.simplefilter("ignore")
CIB = {"code": "cib", "gamma_M": 1.3, "gamma_G": 1.35, "gamma_Q": 1.5}
sources = [
    roofs.random_truss(1024),
    roofs.random_truss(1024, design=CIB),
    roofs.random_truss(0, plates=M20H),
    trussfe.load("tests/data/verdicts/floor-uk.toml"),
    trussfe.load("trussfe/cli/examples/jobs/raised-tie.toml"),
]
checks = [check(source) for source in sources]
groups = [[found.items, *(results_about(found, part) for part in CheckedPart)] for found in checks]
figures = [[[item[1:] for item in group] for group in own] for own in groups]
sized = size(roofs.random_truss(1), stock=[70, 120, 170], pieces=True)
print(json.dumps({"label": checks[0].governing.check, "figures": figures, "sized": [sized.depths, sized.volume]}))
"""


@pytest.mark.slow
def test_rewording_every_label_changes_no_result():
    plain, reworded = (
        json.loads(subprocess.check_output([sys.executable, "-c", FIGURES, way], cwd=ROOT))
        for way in ("plain", "reworded")
    )
    assert reworded.pop("label") == "rule " + plain.pop("label").encode().hex()
    assert reworded == plain
