"""Simulations as tables and paragraphs."""

from trussfe.model.shown_units import SHOWN_IN
from trussfe.reliability.outcome import SHARES, DesignPoint, Simulation, WeightedSimulation
from trussfe.report.blocks import Block, Table, fixed

_MOST_ROWS = 10
_FEW_FAILURES = 30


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
    problem = f"{found.failures} failures in {found.samples} samples"
    if isinstance(found, WeightedSimulation):
        problem = f"Importance sampling with {found.samples} samples, at a coefficient of variation of {found.cov:.1%}"
    return f"{problem}: probability {found.probability:.3g} ({least:.3g} to {most:.3g} at 95 % confidence){index}."


def _distributions(found: Simulation) -> Table:
    rows = []
    for name, spread in found.distributions.items():
        figures = [spread.mean, spread.deviation, *map(spread.quantile, SHARES)]
        rows.append([name, *fixed(figures, SHOWN_IN[spread.unit].size)])
    header = ["", "mean", "deviation", *(f"{share:.0%}" for share in SHARES)]
    return Table("Distributions; moments in kNm and deflection in mm", header, rows)


def _design_points(found: WeightedSimulation) -> Table:
    points = found.design_points
    rows = [[each.member, each.mode, f"{each.index:.3f}" + ("" if each.converged else "?")] for each in points]
    title = "Design points" if len(rows) <= _MOST_ROWS else f"The likeliest of {len(rows)} design points"
    return Table(title, ["member", "mode", "β"], rows[:_MOST_ROWS], "ll")


def _design_values(point: DesignPoint) -> Table:
    rows = []
    for name, importance in list(point.importance.items())[:_MOST_ROWS]:
        value = fixed([point.values[name]])[0] if name in point.values else ""
        rows.append([name, f"{point.factors[name]:.3f}", value, f"{point.scores[name]:+z.2f}", f"{importance:+z.2f}"])
    title = f"The design point of {point.member}; a strength in MPa is that in bending"
    return Table(title, ["input", "factor", "MPa", "score", "importance"], rows)


def _weighted(found: WeightedSimulation) -> list[Block]:
    blocks: list[Block] = []
    if found.design_points:
        blocks += [_design_points(found), _design_values(found.design_points[0])]
    shares = [[name, f"{share:.1%}"] for name, share in found.failure_shares.items()]
    blocks.append(Table("Where it fails first", ["member", "share of failures"], shares[:_MOST_ROWS]))
    blocks += ["Assumed:", list(found.assumptions)]
    if found.first_order_index is not None:
        blocks.append(f"To first order, all the modes together have β {found.first_order_index:.2f}.")
    blocks.append(_verdict(found))
    if found.warnings:
        blocks += ["In doubt:", [f"{reason[0].upper()}{reason[1:]}." for reason in found.warnings]]
    return blocks


def simulation(found: Simulation) -> list[Block]:
    if isinstance(found, WeightedSimulation):
        return _weighted(found)
    weakest = [[name, f"{share:.1%}", str(found.failed_at.get(name, 0))] for name, share in found.weakest.items()]
    importance = [[name, f"{correlation:+.2f}"] for name, correlation in found.importance.items()]
    response = "utilisation" if found.weakest else "deflection"
    blocks: list[Block] = [
        _distributions(found),
        Table("Where it fails first", ["member", "weakest in", "failures"], weakest[:_MOST_ROWS]),
        Table(f"What matters most: correlation with the {response}", ["input", "r"], importance[:_MOST_ROWS]),
    ]
    blocks += ["Assumed:", list(found.assumptions), _verdict(found)]
    if found.failures is not None and found.failures < min(_FEW_FAILURES, found.samples / 10):
        blocks.append('For so rare a failure of a linear frame, use --method form, or method = "form".')
    return blocks
