"""The loads' resultant by statics alone, against the reactions'."""

from collections.abc import Iterator, Sequence

import numpy as np

from trussfe.model import parts
from trussfe.model.frame import Model
from trussfe.report.tables import Table, fixed
from trussfe.solver.result import Result


def _resultant(point: object, force: object, moment: float) -> np.ndarray:
    (x, y), (fx, fy) = np.asarray(point), np.asarray(force)
    return np.array([fx, fy, x * fy - y * fx + moment])


def _parts(model: Model, load: parts.Load) -> Iterator[np.ndarray]:
    if isinstance(load, parts.NodeLoad):
        yield _resultant(model.nodes[load.node], load.force[:2], load.force[2])
    elif isinstance(load, parts.LineLoad | parts.PointLoad):
        (start, end), length = np.array(model.ends(load.member)), model.length(load.member)
        cos, sin = along = (end - start) / length
        unit = np.array({"x": (1, 0), "y": (0, 1), "axial": (cos, sin), "perpendicular": (-sin, cos)}[load.direction])
        if isinstance(load, parts.PointLoad):
            yield _resultant(start + load.at * along, load.force * unit, load.moment)
            return
        reach = (length if load.stop is None else min(load.stop, length)) - load.start
        share = abs(cos if load.direction == "y" else sin) if load.projected else 1.0
        for q, centre in zip(load.q, (1 / 3, 2 / 3), strict=True):  # A trapezium is two triangles.
            yield _resultant(start + (load.start + centre * reach) * along, q * share * reach / 2 * unit, 0.0)


def balance(result: Result, names: Sequence[str]) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    """For each result, the loads' and the reactions' forces in x and y, and their moments about the origin."""
    plan = result._plan
    model = plan.model
    found = {}
    by_case = {case: np.zeros(3) for case in model.cases}
    for load in model.loads:
        by_case[load.case] += sum(_parts(model, load), np.zeros(3))
    for name in names:
        case = result[name]
        factors = plan.factors[name]
        reactions = (_resultant(model.nodes[node], r[:2], r.rz) for node, r in case.reactions.items())
        found[name] = (
            sum((factor * by_case[each] for each, factor in factors.items()), np.zeros(3)),
            sum(reactions, np.zeros(3)),
        )
    return found


def equilibrium(result: Result, names: Sequence[str]) -> list[Table | str]:
    model, found = result.model, balance(result, names)
    reach = max(abs(x) + abs(y) for x, y in model.nodes.values())
    scale = max(
        max(abs(v) for r in case.reactions.values() for v in (r.x, r.y, r.rz / reach)) + 1e7 * case._force_noise
        for case in map(result.__getitem__, names)
    )
    loads, reactions = np.array(list(found.values())).transpose(1, 2, 0)
    second_order = model.analysis.order == 2
    error = float(
        (np.abs(loads + reactions).max(axis=1) / (1, 1, reach))[: 2 if second_order else 3].max() / (scale or 1)
    )
    columns = [
        fixed(v[i], unit, noise=1e-9 * scale * unit)
        for i, unit in enumerate((1e3, 1e3, 1e6))
        for v in (loads, reactions)
    ]
    header = ["result", *(f"{what} {part}" for part in ("x", "y", "M") for what in ("loads", "reactions"))]
    verdict = (
        f"{'Equilibrium holds' if error < 1e-6 else 'EQUILIBRIUM DOES NOT HOLD'}: the largest imbalance is "
        f"{error:.0e} of the largest reaction."
    )
    return [
        Table("Sums in kN, and moments about the origin in kNm", header, list(zip(found, *columns, strict=True))),
        verdict
        + " The moments differ by the loads times their displacements, as second-order theory has it." * second_order,
    ]
