"""Lists and ranges of values on the command line, and an option for each parameter of a W-truss."""

import inspect
import math
import re
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

from trussfe import limits
from trussfe.cli.reading import with_parameters
from trussfe.errors import InputError
from trussfe.model import entries
from trussfe.trusses.w_keys import WTrussKeys

if TYPE_CHECKING:
    from trussfe.trusses.w_truss import WTruss

_T = TypeVar("_T")
_UNIT = re.compile(r"[\d.] *([a-zA-Z°%][^\d]*\d?)$")


def _ends(low: str, high: str) -> tuple[str, str]:
    """The two ends of a range, each with its unit. In "0.3..0.9 m", the one unit serves both."""
    low_unit, high_unit = (_UNIT.search(re.sub(r"\d[eE][+-]?\d", "0", end.strip())) for end in (low, high))
    if high_unit and not low_unit:
        return f"{low} {high_unit[1]}", high
    if low_unit and not high_unit:
        return low, f"{high} {low_unit[1]}"
    return low, high


def values(text: str, read: Callable[[str], _T], place: str) -> list[_T]:
    """The values of a list, each item of which may be a range."""
    items = [item.strip() for item in text.split(";" if ";" in text else ",")]
    with_unit = [
        bool(re.search(r"\d\s*[a-zA-Z°]+[^\d]*\d?$", re.sub(r"\d[eE][+-]?\d|@.*", "0", item))) for item in items
    ]
    if ";" not in text and any(a.lstrip("-").isdigit() and unit for a, unit in zip(items, with_unit[1:], strict=False)):
        raise InputError(
            f"{place}: the comma in {entries.shown(text)} is ambiguous; use a decimal point, and a unit on each value"
        )
    found: list[_T] = []
    for item in filter(None, items):
        match = re.fullmatch(r"(.+?)\.\.(.+?)(?:@(\d{1,12}))?", item)
        if not match:
            found.append(read(item))
            continue
        import numpy as np

        count = entries.count(int(match[3] or 11), f"{place}, count", 2, limits.BATCH_IN_MEMORY)
        low, high = map(read, _ends(match[1], match[2]))
        if not (isinstance(low, float) and isinstance(high, float)):
            raise InputError(f"{place}: it has no ranges; give a list")
        found += np.linspace(low, high, count).tolist()
    if not found:
        raise InputError(f"{place}: it has no value; give one, a list or a range")
    return found


def _counts(key: str, text: str, place: str) -> list[float]:
    """Read the values of a count. A range with no number of values is every whole number in it."""
    from trussfe.methods.calibration.varied import read_setting

    def read(item: str) -> float:
        return float(read_setting(key, item, place))

    found: list[float] = []
    for item in text.split(";" if ";" in text else ","):
        own = values(item, read, place)
        found += own if "@" in item else range(round(min(own)), round(max(own)) + 1)
    return found


def varied(items: list[str] | None, read: Callable[..., _T], counts: bool = False) -> dict[str, list[_T | float]]:
    """Read the values of each key of --vary. `read` takes the key, the text of one value, and its `place`."""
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
            found[key] = values(text, partial(read, key, place=place), place)
    return found


def as_grid(lists: dict[str, list[Any]]) -> dict[str, Any]:
    """Lay each list of more than one value along an axis of its own."""
    import numpy as np

    axes = [name for name, items in lists.items() if len(items) > 1]
    if (count := math.prod(len(items) for items in lists.values())) > limits.BATCH_IN_MEMORY:
        raise InputError(
            f"options: they make {count} trusses, past the limit of {limits.BATCH_IN_MEMORY}; give fewer values"
        )
    shapes = {name: [-1 if name == axis else 1 for axis in axes] for name in axes}
    return {name: np.array(items).reshape(shapes[name]) if name in axes else items[0] for name, items in lists.items()}


def w_lists(options: dict[str, str | None]) -> dict[str, list[Any]]:
    """The values of the W-truss options that were given. A slip is a class or three numbers."""
    from trussfe.trusses.slips import slip_class
    from trussfe.trusses.w_truss import SLIPS, read_number, warn_of_value

    def slip(item: str) -> object:
        parts = item.split("/")
        return tuple(map(number, SLIPS, parts)) if len(parts) == len(SLIPS) else slip_class(item)

    def number(name: str, item: str) -> float:
        value = read_number(name, item)
        warn_of_value(name, item, value, name)
        return float(value)

    return {
        name: values(text, slip if name == "slip" else partial(number, name), f"--{name.replace('_', '-')}")
        for name, text in options.items()
        if text is not None
    }


def w_grid(lists: dict[str, list[Any]]) -> "WTruss":
    import numpy as np

    from trussfe.trusses.slips import slip_values
    from trussfe.trusses.w_truss import WTruss, values_warned_of

    slips = lists.get("slip", ["A"])
    if all(isinstance(slip, str) for slip in slips):
        grid = as_grid(lists)
    else:
        grid = as_grid(lists | {"slip": list(range(len(slips)))})
        grid["slip"] = tuple(column[grid["slip"]] for column in np.array(list(map(slip_values, slips))).T)
    with values_warned_of():
        return WTruss(**grid)


def with_w_options(function: Callable[..., None]) -> Callable[..., None]:
    """Give a command an option for each parameter of a W-truss, which reach it in its `**options`."""
    *own, _ = inspect.signature(function).parameters.values()
    for name, key in WTrussKeys.KEYS.items():
        text = key.help + (" Write those as 2/1/0.5." if name == "slip" else "")
        if key.written is not None:
            text += f" [{key.written:.4g}]" if isinstance(key.written, float) else f" [{key.written}]"
        option: object = Annotated[str | None, typer.Option(help=text, metavar="VALUES")]
        own.append(inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=option))
    return with_parameters(function, own)
