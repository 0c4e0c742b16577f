"""The truss file and the option --vary, which `coefficients` and `table` share."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from trussfe.cli import grids
from trussfe.errors import InputError

if TYPE_CHECKING:
    from trussfe.trusses.truss import Truss

_T = TypeVar("_T")


def truss_file(file: Path) -> "Truss":
    import trussfe

    truss = trussfe.load(file)
    if not isinstance(truss, trussfe.Truss):
        raise InputError(f"{file}: it is a frame file, which has no bays; give a truss file")
    return truss


def _counts(key: str, text: str, place: str) -> list[float]:
    """Read the values of a count. A range with no number of values is every whole number in it."""
    from trussfe.methods.calibration.varied import read_setting

    def read(item: str) -> float:
        return float(read_setting(key, item, place))

    found: list[float] = []
    for item in text.split(";" if ";" in text else ","):
        values = grids.values(item, read, place)
        found += values if "@" in item else range(round(min(values)), round(max(values)) + 1)
    return found


def lists(items: Sequence[str] | None, read: Callable[..., _T], counts: bool = False) -> dict[str, list[_T | float]]:
    """Read the values of each varied key. `read` takes the key, the text of one value, and its `place`."""
    from trussfe.methods.calibration.effective_keys import check_path
    from trussfe.methods.calibration.varied import is_count

    found: dict[str, list[_T | float]] = {}
    for item in items or ():
        written, equals, text = item.partition("=")
        key = written.strip()
        place = f"--vary {key}"
        if not equals:
            raise InputError(f'--vary {item}: it has no values; write it as "pitch=15,20,25"')
        check_path(key)
        if key in found:
            raise InputError(f"{place}: it is given twice; give all its values in one list")
        if counts and is_count(key):
            found[key] = list(_counts(key, text, place))
        else:
            found[key] = grids.values(text, partial(read, key, place=place), place)
    return found
