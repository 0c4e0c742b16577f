"""The greatest span by size, pitch and load."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from trussfe import limits
from trussfe._lazy import late
from trussfe.design.basis import Basis
from trussfe.design.checking import check, with_settings
from trussfe.design.outcome import OfThisSpan
from trussfe.design.screening import Search
from trussfe.errors import InputError, TrussError
from trussfe.model import entries, units
from trussfe.model.arithmetic import DEGREE
from trussfe.trusses.spec import ROLES, length, read_spec, size
from trussfe.trusses.truss import Truss

_NOT_IN_A_TABLE = (
    "Spans below each figure: they are only screened, so check the truss itself.",
    "Anchorage against uplift and sideways forces, and without a spread_limit the spread of the supports.",
)


class Cell(NamedTuple):
    """Loads are in kN/m2. `span` is None if no span passes, and `at_limit` if the longest one tried does."""

    top_depth: float
    bottom_depth: float
    web_depth: float
    pitch: float
    dead: float
    snow: float
    span: float | None
    utilisation: float | None
    governs: str | None
    at_limit: bool
    shorter_fails: float | None
    """The longest shorter span that is known to fail, as slip or an overhang can make one do."""


@dataclass(frozen=True)
class SpanTable:
    cells: tuple[Cell, ...]
    assumptions: tuple[str, ...]
    not_checked: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        notes = {"assumptions": list(self.assumptions), "not_checked": list(self.not_checked)}
        return {"rows": [cell._asdict() for cell in self.cells]} | notes

    def _repr_html_(self) -> str:
        return late("report.notebook").show(late("report.design").spans(self))


def _loads(truss: Truss, key: str, given: Sequence[Any] | None) -> list[float]:
    own = next((value for name, value in truss.to_dict().get("roof", {}).items() if name.casefold() == key), 0.0)
    values = [own] if given is None else entries.sequence(given, key)
    return [round(units.non_negative(value, units.AREA_LOAD, key) * 1e3, 12) for value in values]


def _nearest(search: Search, first: int, spans: np.ndarray) -> tuple[float | None, str | None]:
    """Where no span passes: the utilisation of the one that comes nearest, and what governs it."""
    index = int(np.argmin(search.bound[first : first + len(spans)]))
    try:
        worst = check(search.candidate(first + index)).governing
    except TrussError as error:
        return None, str(error)
    return worst.utilisation, f"{worst.check}, {worst.member}, at a span of {spans[index]:g}"


def span_table(
    truss: Truss,
    *,
    sizes: Sequence[Sequence[Any]] | None = None,
    pitches: Sequence[Any] | None = None,
    dead: Sequence[Any] | None = None,
    snow: Sequence[Any] | None = None,
    step: Any = 100.0,
    shortest: Any = 2000.0,
    longest: Any = 20000.0,
    threads: int | None = None,
    progress: Callable[[int, int], None] | None = None,
    **settings: Any,
) -> SpanTable:
    """The greatest span that passes `check`, in steps of `step`, for each size, pitch and load.

    A size is the depths (top, bottom, web), and loads carry their unit. What is not given is the truss's own.
    """
    if not isinstance(truss, Truss):
        raise InputError("truss: a span table needs a truss of a standard type; give a truss file, not a frame file")
    truss = with_settings(truss, settings)
    spec, basis = read_spec(truss.to_dict()["truss"]), Basis(truss.model())
    if sizes is None:
        sizes = [[f"{spec.sizes[role].depth} mm" for role in ROLES]]
    depths = [[size(v, "sizes") for v in entries.sequence(each, "sizes", 3)] for each in sizes]
    own_pitch = round(math.atan(spec.slopes[0]) / DEGREE, 10)
    angles = [own_pitch] if pitches is None else [units.quantity(v, units.ANGLE, "pitches") for v in pitches]
    for pitch in angles:
        truss.replace(pitch=pitch)
    step = length(step, "step", zero=False)
    shortest, longest = length(shortest, "shortest", 200, zero=False), length(longest, "longest", 200, zero=False)
    rows = [
        (*each, *rest)
        for each, *rest in product(depths, angles, _loads(truss, "dead", dead), _loads(truss, "snow", snow))
    ]
    if not 0 < len(rows) * (longest // step - shortest // step + 1) <= limits.BATCH_IN_MEMORY or shortest > longest:
        raise InputError(
            f"span table: it is empty or too large; check its lists, and that its longest span passes {shortest:g}"
        )
    spans = np.arange(longest // step, math.ceil(shortest / step) - 1, -1) * step

    paths = [*(f"truss.{role}_depth [mm]" for role in ROLES), "truss.pitch", "roof.dead [kN/m2]", "roof.snow [kN/m2]"]
    vary = {path: column.repeat(len(spans)) for path, column in zip(paths, np.array(rows).T, strict=True)}
    vary = {
        path: values
        for path, values in vary.items()
        if "roof" not in path or values.any() or (dead, snow)["snow" in path]
    }
    base = truss.replace(
        pitch=own_pitch, roof=entries.overlaid(truss.to_dict().get("roof", {}), {"snow": "1 kN/m2"} if snow else {})
    )
    search = Search(base, vary | {"truss.span": np.tile(spans, len(rows))}, threads)
    cells, notes = [], None
    for i, row in enumerate(rows):
        found = search.first_passing(range(i * len(spans), (i + 1) * len(spans)))
        if found:
            (index, notes), bounds = found, search.bound[found[0] : (i + 1) * len(spans)]
            span, worst = float(spans[index % len(spans)]), notes.governing
            failing = spans[index % len(spans) :][(bounds > 1 + 1e-6) & np.isfinite(bounds)].tolist()
            governs, at_limit = f"{worst.check}, {worst.member}", bool(span == spans[0])
            cells.append(Cell._make((*row, span, worst.utilisation, governs, at_limit, max(failing, default=None))))
        else:
            cells.append(Cell._make((*row, None, *_nearest(search, i * len(spans), spans), False, None)))
        if progress:
            progress(i + 1, len(rows))
    left_out = [text for text in (notes.not_checked if notes else ()) if not isinstance(text, OfThisSpan)]
    return SpanTable(
        tuple(cells), (basis.code.name, *(notes.assumptions if notes else ())), (*_NOT_IN_A_TABLE, *left_out)
    )
