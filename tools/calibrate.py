"""Writes the calibrated numbers that ship in trussfe/methods/data: `python -m tools.calibrate`."""

import json
import re
from pathlib import Path

from trussfe.methods.calibration.w_calibration import calibrate_table
from trussfe.methods.calibration.w_family import FAMILIES
from trussfe.methods.hand import hand_methods
from trussfe.methods.riberholt1984 import margin_fit

DATA = Path(__file__).parents[1] / "trussfe" / "methods" / "data"


def write(name: str, data: object) -> None:
    """Each list of numbers is on one line."""
    text = re.sub(r"\[[^][{}]*\]", lambda row: json.dumps(json.loads(row[0])), json.dumps(data, indent=1))
    (DATA / name).write_text(text + "\n", "utf-8")


if __name__ == "__main__":
    for family in FAMILIES:
        write(f"{family}_table.json", calibrate_table(family).to_dict())
    methods = {
        name: {family: hand_methods.calibrated(name, family).to_dict() for family in FAMILIES}
        for name in hand_methods.LABELS
    }
    write("hand_methods.json", methods)
    write("margins.json", {name: values.tolist() for name, values in margin_fit.measure().items()})
