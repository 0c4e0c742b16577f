"""The greatest span by size, pitch and load."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple, Unpack

import numpy as np

from trussfe import limits
from trussfe._lazy import late
from trussfe.actions.roof_keys import AREA_LOAD
from trussfe.actions.site_annex import recalled_sentence
from trussfe.design.checking import check, with_settings
from trussfe.design.implausible_values import undoubted, with_doubts
from trussfe.design.problem import DesignProblem
from trussfe.design.results import OfThisSpan
from trussfe.design.sizing.plated_search import CheckedCandidates, longest_passing
from trussfe.design.sizing.screening import SURELY_FAILS, PassingCandidate, ScreenedCandidates
from trussfe.errors import InputError, TrussError
from trussfe.keywords import DesignKeywords
from trussfe.model import entries, units
from trussfe.model.arithmetic import DEGREE
from trussfe.model.frame import Quantity
from trussfe.model.quantities import TIMBER_SIZE, distance
from trussfe.trusses.spec import ROLES, read_spec
from trussfe.trusses.truss import Truss

_NOT_IN_A_TABLE = (
    "Spans below each figure: they are only screened, so check the truss itself.",
    "Anchorage against uplift and sideways forces, and without a spread_limit the spread of the supports.",
)
_PLATES_NOT_CHECKED = "The plates of any span but each figure's own. A shorter one can fail, and a longer one can pass."


class SpanCell(NamedTuple):
    """An entry of a span table. Lengths are in mm, the pitch in degrees and loads in kN/m2.

    `span` is None if no span passes, and `at_limit` is true if the longest one tried does. `governs` names the
    check and the member that have the `utilisation`.
    """

    top_depth: float
    bottom_depth: float
    web_depth: float
    pitch: float
    dead: float
    snow: float
    span: float | None = None
    utilisation: float | None = None
    governs: str | None = None
    at_limit: bool = False
    shorter_fails: float | None = None
    """The longest shorter span that is known to fail, as slip or an overhang can make one do."""
    spacing: float | None = None
    """The distance between the trusses."""


@dataclass(frozen=True)
class SpanTable:
    """The greatest spans that pass, with what their checks assume and leave out."""

    cells: tuple[SpanCell, ...]
    assumptions: tuple[str, ...]
    not_checked: tuple[str, ...]
    annex: str = "EN"
    recalled: tuple[str, ...] = ()
    """The annex's values that any cell used, and that have no source."""
    warnings: tuple[str, ...] = ()
    """The warnings about the truss's file."""

    def to_dict(self) -> dict[str, Any]:
        notes = {"assumptions": list(self.assumptions), "not_checked": list(self.not_checked)}
        of_annex = {"annex": self.annex, "recalled": list(self.recalled)}
        return {"rows": [cell._asdict() for cell in self.cells]} | notes | of_annex | {"warnings": list(self.warnings)}

    def _repr_html_(self) -> str:
        return late("report.pages.notebook").show(late("report.design.sizes").span_tables(self))


def _loads(truss: Truss, key: str, given: Sequence[Quantity] | None) -> list[float]:
    """Return the loads that are given, or else the truss's own, in kN/m2."""
    roof = truss.to_dict().get("roof", {})
    own = next((value for name, value in roof.items() if name.casefold() == key), 0.0)
    values = [own] if given is None else entries.sequence(given, key)
    return [round(undoubted(AREA_LOAD, value, key) * 1e3, 12) for value in values]


def _spans(shortest: float, longest: float, step: float, rows: int) -> np.ndarray:
    """The multiples of `step` to try, the longest first."""
    candidates = rows * (longest // step - shortest // step + 1)
    if not 0 < candidates <= limits.BATCH_IN_MEMORY or shortest > longest:
        raise InputError(
            f"span table: it is empty or too large; check its lists, and that its longest span passes {shortest:g}"
        )
    return np.arange(longest // step, math.ceil(shortest / step) - 1, -1) * step


def _candidates(rows: list[SpanCell], spans: np.ndarray, dead_given: bool, snow_given: bool) -> dict[str, np.ndarray]:
    """Return each path's value in every candidate: all the spans of the first row, then all those of the next."""
    top, bottom, web, pitch, dead, snow, *_ = (np.repeat(column, len(spans)) for column in zip(*rows, strict=True))
    vary = {
        "truss.top_depth [mm]": top,
        "truss.bottom_depth [mm]": bottom,
        "truss.web_depth [mm]": web,
        "truss.pitch": pitch,
    }
    if dead_given or dead.any():
        vary["roof.dead [kN/m2]"] = dead
    if snow_given or snow.any():
        vary["roof.snow [kN/m2]"] = snow
    vary["truss.span"] = np.tile(spans, len(rows))
    return vary


def _passing_cell(
    row: SpanCell, spans: np.ndarray, search: ScreenedCandidates, first: int, passing: PassingCandidate
) -> SpanCell:
    """Make the cell of a row in which a span passes. The row's candidates start at the number `first`."""
    position = passing.candidate - first
    bounds = search.bound[first : first + len(spans)]
    fails = (bounds > SURELY_FAILS) & np.isfinite(bounds)
    shorter = spans < spans[position]
    worst = passing.check.governing
    return row._replace(
        span=float(spans[position]),
        utilisation=worst.utilisation,
        governs=f"{worst.check}, {worst.member}",
        at_limit=position == 0,
        shorter_fails=max(spans[shorter & fails].tolist(), default=None),
    )


def _failing_cell(
    row: SpanCell, spans: np.ndarray, trials: CheckedCandidates, first: int, recalled: dict[str, None]
) -> SpanCell:
    """Make the cell of a row in which no span passes, from the span that comes nearest.

    The recalled values that it used join `recalled`.
    """
    nearest = trials.nearest(range(first, first + len(spans))) - first
    try:
        found = check(trials.search.candidate(first + nearest))
    except TrussError as error:
        return row._replace(governs=str(error))
    recalled |= dict.fromkeys(found.recalled)
    worst = found.governing
    governs = f"{worst.check}, {worst.member}, at a span of {spans[nearest]:g}"
    return row._replace(utilisation=worst.utilisation, governs=governs)


def span_table(
    truss: Truss,
    *,
    sizes: Sequence[Sequence[Quantity]] | None = None,
    pitches: Sequence[Quantity] | None = None,
    dead: Sequence[Quantity] | None = None,
    snow: Sequence[Quantity] | None = None,
    step: Quantity = 100.0,
    shortest: Quantity = 2000.0,
    longest: Quantity = 20000.0,
    threads: int | None = None,
    progress: Callable[[int, int], None] | None = None,
    **settings: Unpack[DesignKeywords],
) -> SpanTable:
    """The greatest span that passes `check`, in steps of `step`, for each size, pitch and load.

    A size is the depths (top, bottom, web), and loads carry their unit. What is not given is the truss's own.
    """
    if not isinstance(truss, Truss):
        raise InputError("truss: a span table needs a truss of a standard type; give a truss file, not a frame file")
    truss = with_settings(truss, settings)
    spec = read_spec(truss.to_dict()["truss"])
    with with_doubts(truss) as warnings:
        problem = DesignProblem(truss.model())
    annex = problem.settings.national.annex.label
    if sizes is None:
        sizes = [[f"{spec.sizes[role].depth} mm" for role in ROLES]]
    depths = [[undoubted(TIMBER_SIZE, v, "sizes") for v in entries.sequence(each, "sizes", 3)] for each in sizes]
    own_pitch = round(math.atan(spec.slopes[0]) / DEGREE, 10)
    angles = [own_pitch] if pitches is None else [units.quantity(v, units.ANGLE, "pitches") for v in pitches]
    for pitch in angles:
        truss.replace(pitch=pitch)  # This refuses a pitch that the truss cannot have.
    interval = undoubted(distance(5, positive=True), step, "step")
    least = undoubted(distance(200, positive=True), shortest, "shortest")
    most = undoubted(distance(200, positive=True), longest, "longest")
    choices = product(depths, angles, _loads(truss, "dead", dead), _loads(truss, "snow", snow))
    rows = [
        SpanCell(top, bottom, web, pitch, of_roof, of_snow, spacing=spec.spacing)
        for (top, bottom, web), pitch, of_roof, of_snow in choices
    ]
    spans = _spans(least, most, interval, len(rows))

    # Any snow will do here: it gives the truss the cases whose size the search then varies.
    roof: Any = entries.overlaid(truss.to_dict().get("roof", {}), {"snow": "1 kN/m2"} if snow else {})
    vary = _candidates(rows, spans, dead_given=dead is not None, snow_given=snow is not None)
    search = ScreenedCandidates(truss.replace(pitch=own_pitch, roof=roof), vary, threads)
    trials = CheckedCandidates(search)
    cells = []
    assumptions: tuple[str, ...] = ()
    not_checked: list[str] = []
    recalled: dict[str, None] = {}
    for number, row in enumerate(rows):
        first = number * len(spans)
        own = range(first, first + len(spans))
        passing = longest_passing(trials, own) if search.has_plates else search.first_passing(own)
        if passing:
            cells.append(_passing_cell(row, spans, search, first, passing))
            assumptions = passing.check.assumptions
            recalled |= dict.fromkeys(passing.check.recalled)
            not_checked = [text for text in passing.check.not_checked if not isinstance(text, OfThisSpan)]
        else:
            cells.append(_failing_cell(row, spans, trials, first, recalled))
        if progress:
            progress(number + 1, len(rows))
    if search.has_plates:
        not_checked.insert(0, _PLATES_NOT_CHECKED)
    if recalled:
        assumptions += (recalled_sentence(annex, recalled),)
    return SpanTable(
        tuple(cells),
        (problem.code.name, *assumptions),
        (*_NOT_IN_A_TABLE, *not_checked),
        annex,
        tuple(recalled),
        tuple(warnings),
    )
