"""The part of a table's or a formula's page that is for design: the steps, and the coefficients by cause."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from trussfe.methods.calibration import family_file
from trussfe.methods.calibration.bay_formula import BayFormula
from trussfe.methods.calibration.bay_table import DECIMALS, BayTable
from trussfe.methods.calibration.by_cause import ByCause, CauseBounds, bounds_by_name
from trussfe.methods.calibration.family_search import SIDES
from trussfe.methods.calibration.truss_family import TrussFamily, described
from trussfe.methods.calibration.varied import Setting, shown
from trussfe.methods.calibration.widening import OUTWARDS
from trussfe.methods.calibration.worst_case import rounded_up
from trussfe.methods.coefficients.causes import CAUSES, GREATEST_FACTOR, LEAST_FACTOR, SLIP, SLIP_EITHER_WAY, SLIPS
from trussfe.report.blocks import Block, Table
from trussfe.trusses.slips import SLIP_CLASSES

Bounds = Mapping[str, tuple[float, float]]
STILL_TO_ADD = (
    "Still to be added: the moments of wind, people and other imposed loads, attic and floor loads, linings, tanks, "
    "carried trusses, snow that overhangs the eaves, and any other point load or load on part of a chord. Only the "
    "chords' moments are given here, and no axial force, shear, buckling length or deflection."
)
COVERED = (
    "Covered: the roofing, snow on either slope or on both, the ceiling, self-weight, and joints that have slipped or "
    "are tight, with any load factors."
)


def _usual_loads(family: TrussFamily) -> str:
    least = "0" if "q_top" in family.keys else f"{LEAST_FACTOR:g} times the roofing's weight"
    return (
        f"each slope's q is between {least} and {GREATEST_FACTOR:g} q_top, the ceiling's is between "
        f"{LEAST_FACTOR:g} and {GREATEST_FACTOR:g} times q_bottom, the factor on self-weight is at most "
        f"{GREATEST_FACTOR:g}, and no other load acts"
    )


def steps(family: TrussFamily, causes: ByCause) -> Iterator[Block]:
    places = {entry.place for entry in causes.entries}
    by_class = ", ".join(f"{max(slips):g} in class {name}" for name, slips in SLIP_CLASSES.items() if any(slips))
    loads = [cause for cause in CAUSES if cause not in SLIPS and any(e.cause == cause for e in causes.entries)]
    yield (
        "Moments are sagging positive. The bays count from the left, l is a bay's length on plan, and an outer bay "
        "starts over the support. Work these steps in N and mm for each of the code's combinations, including those "
        "with less snow on one slope, and those in which permanent load is favourable."
    )
    yield (
        "1. Find the design load q of each cause that the truss has, downwards positive, with its load factors. On a "
        "slope it is the snow's, plus the roofing's divided by the cosine of the pitch."
    )
    yield [f"{cause}: {CAUSES[cause]}" for cause in loads]
    yield (
        "2. At each place of a bay, add k q l² over these causes: with the low k for M_low, and with the high k for "
        "M_high. Where a q is negative, swap its low and high k."
    )
    yield (
        f"3. Add k EI δ / l² for slip to each, with no load factor. EI is the bay's, with the mean E, and δ is the "
        f"greatest of the joints' slips, in mm: {by_class}. Take the row {SLIP} if {_usual_loads(family)}. "
        f"Otherwise take the row {SLIP_EITHER_WAY}. Both rows also hold for tight joints."
    )
    yield (
        "4. Find the bay's peak from the moments A and B at its ends. Let w be the design load on the bay itself, "
        "with its own weight, per length on plan. Take A and B as M_high if w is downwards, and as M_low if it is "
        "upwards. If |B − A| < |w| l²/2, the peak is (A + B)/2 + w l²/8 + (B − A)²/(2 w l²); otherwise it is at an end."
        + " A bay with the place within is held between its ends: that place replaces this step."
        * ("within" in places)
    )
    yield (
        "5. The bay must carry its peak, and M_low and M_high at every place."
        + " The place outside is the chord beyond the support, with any overhang." * ("outside" in places)
    )


def by_bay(bounds: Bounds) -> dict[str, Bounds]:
    """Divide bounds with names such as `top_1_left` by bay, and name them by place."""
    found: dict[str, dict[str, tuple[float, float]]] = {}
    for name, pair in bounds.items():
        bay, _, place = name.rpartition("_")
        found.setdefault(bay, {})[place] = pair
    return dict(found)


def bounds_table(title: str, headings: Sequence[str], rows: Sequence[tuple[Sequence[str], Bounds]]) -> Table:
    """A table whose rows each have labels under `headings`, and bounds by place, which are rounded outwards."""
    places = list(rows[0][1])
    lines = []
    for labels, bounds in rows:
        outwards = OUTWARDS * rounded_up(OUTWARDS * [bounds[place] for place in places], DECIMALS) + 0.0
        lines.append([*labels, *(f"{k:.{DECIMALS}f}" for k in outwards.flat)])
    header = [*headings, *(f"{place} {side}" for place in places for side in SIDES)]
    return Table(title, header, lines, "l" * len(headings))


def bounds_tables(cells: Sequence[tuple[Mapping[str, Setting], CauseBounds]]) -> list[Table]:
    """A table of bounds for each bay. A cause's cells stand together, as they are interpolated between."""
    rows: dict[str, list[tuple[list[str], Bounds]]] = {}
    for settings, by_cause in cells:
        for cause, bounds in by_cause.items():
            for bay, own in by_bay(bounds).items():
                rows.setdefault(bay, []).append(([cause, *map(shown, settings.values())], own))
    for of_bay in rows.values():
        of_bay.sort(key=lambda row: list(CAUSES).index(row[0][0]))
    return [bounds_table(f"k by cause in {bay}", ["cause", *cells[0][0]], own) for bay, own in rows.items()]


def _factor_tables(formula: BayFormula, causes: ByCause) -> Iterator[Table]:
    header = ["cause", "place", "k", *(f"c{number}" for number in range(len(formula.terms) + 1))]
    for keys, cell in zip(family_file.cells(formula.family, formula.by), causes.values, strict=True):
        of_bays: dict[str, list[list[str]]] = {}
        for entry, sides in zip(causes.entries, cell.swapaxes(0, 1).tolist(), strict=True):
            for side, (constant, *factors) in zip(SIDES, sides, strict=True):
                if np.isfinite(constant):
                    row = [entry.cause, entry.place, side, f"{constant + 0.0:.{DECIMALS}f}", *map(shown, factors)]
                    of_bays.setdefault(entry.bay, []).append(row)
        for bay, rows in of_bays.items():
            yield Table(f"The factors by cause in {bay}{', for ' * bool(keys)}{described(keys)}", header, rows, "lll")


def tables(found: BayTable | BayFormula, causes: ByCause) -> list[Table]:
    if isinstance(found, BayFormula):
        return list(_factor_tables(found, causes))
    cells = zip(family_file.cells(found.family, found.by), causes.values, strict=True)
    return bounds_tables([(keys, bounds_by_name(causes.entries, cell)) for keys, cell in cells])
