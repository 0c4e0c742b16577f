"""Simulations as tables and paragraphs."""

from trussfe.model.shown_units import SHOWN_IN
from trussfe.reliability.outcome import SHARES, Simulation
from trussfe.report.tables import Block, Table, fixed

_MOST_ROWS = 10


def _verdict(found: Simulation) -> str:
    interval = found.probability_interval
    indices = found.index_interval
    if interval is None or indices is None:
        return f"{found.samples} samples. No member has a strength class, so failure was not judged."
    least, most = interval
    lowest_index, highest_index = indices
    if not found.failures:
        return (
            f"No failure in {found.samples} samples. At 95 % confidence its probability is below {most:.2g}, "
            f"and β above {lowest_index:.2f}."
        )
    index = "" if found.index is None else f", β {found.index:.2f} ({lowest_index:.2f} to {highest_index:.2f})"
    return (
        f"{found.failures} failures in {found.samples} samples: probability {found.probability:.3g} "
        f"({least:.3g} to {most:.3g} at 95 % confidence){index}."
    )


def _distributions(found: Simulation) -> Table:
    rows = []
    for name, spread in found.distributions.items():
        figures = [spread.mean, spread.deviation, *map(spread.quantile, SHARES)]
        rows.append([name, *fixed(figures, SHOWN_IN[spread.unit].size)])
    header = ["", "mean", "deviation", *(f"{share:.0%}" for share in SHARES)]
    return Table("Distributions; moments in kNm and deflection in mm", header, rows)


def _weakest(found: Simulation) -> Table:
    rows = [[name, f"{share:.1%}", str(found.failed_at.get(name, 0))] for name, share in found.weakest.items()]
    return Table("Where it fails first", ["member", "weakest in", "failures"], rows[:_MOST_ROWS])


def _importance(found: Simulation) -> Table:
    response = "utilisation" if found.weakest else "deflection"
    rows = [[name, f"{correlation:+.2f}"] for name, correlation in found.importance.items()]
    return Table(f"What matters most: correlation with the {response}", ["input", "r"], rows[:_MOST_ROWS])


def simulation(found: Simulation) -> list[Block]:
    tables = [_distributions(found), _weakest(found), _importance(found)]
    return [*tables, "Assumed:", list(found.assumptions), _verdict(found)]
