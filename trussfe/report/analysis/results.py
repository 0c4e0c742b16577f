"""Results and their envelopes as tables."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from trussfe.model.parts import NODE_DIRECTIONS
from trussfe.model.shown_units import KN, KNM, OF_FIELD, Unit
from trussfe.report.analysis.governing import movement
from trussfe.report.blocks import Block, Table, by_columns, fixed, with_legend
from trussfe.solver.results.envelope import Envelope, Governing, enveloped_result
from trussfe.solver.results.members import MemberResult
from trussfe.solver.results.result import CaseResult, Result, force_noise, solved_model
from trussfe.solver.results.tie_breaking import first_greatest

METRE = 1000.0
"""The lever arm that turns the round-off of a force into that of a moment."""
_SAMPLED_CASES = 20
_SAMPLED_MEMBERS = 100
"""The number of members that is enough to tell the size of round-off."""


def _noise(cases: Iterable[CaseResult]) -> dict[str, float]:
    """The sizes below which N, V and M are round-off."""
    sample = list(islice(cases, _SAMPLED_CASES))
    force = max(map(force_noise, sample))
    length = max(member.length for member in islice(sample[0].members.values(), _SAMPLED_MEMBERS))
    return {"N": force, "V": force, "M": force * length}


def _envelope_noise(envelope: Envelope) -> dict[str, float]:
    result = enveloped_result(envelope)
    return _noise(result[name] for name in envelope.names)


def reaction_columns(cases: Sequence[CaseResult], noise: float, moment_noise: float) -> dict[str, list[str]]:
    reactions = [reaction for case in cases for reaction in case.reactions.values()]
    return {
        "node": [node for case in cases for node in case.reactions],
        "x, kN": fixed((reaction.x for reaction in reactions), KN.size, noise=noise),
        "y, kN": fixed((reaction.y for reaction in reactions), KN.size, noise=noise),
        "rz, kNm": fixed((reaction.rz for reaction in reactions), KNM.size, noise=moment_noise),
    }


def displacement_table(case: CaseResult) -> Table:
    x, y, rz = case.displacement_array.T
    movement_noise = 1e-10 * max(abs(x).max(), abs(y).max())
    rotation_noise = 1e-10 * abs(rz).max()
    columns = {
        "node": list(case.displacements),
        "x, mm": fixed(x, noise=movement_noise),
        "y, mm": fixed(y, noise=movement_noise),
        "rz, rad": fixed(rz, noise=rotation_noise),
    }
    return by_columns(f"{case.name}: displacements", columns)


def _fixed_alike(columns: Mapping[str, list[float]], unit: Unit, noise: float, digits: int = 4) -> dict[str, list[str]]:
    """Write several columns of numbers with the same decimals."""
    values = [value for column in columns.values() for value in column]
    texts = iter(fixed(values, unit.size, digits, noise))
    return {heading: list(islice(texts, len(column))) for heading, column in columns.items()}


def _largest_deflection(member: MemberResult) -> float:
    return max(member.max("deflection").value, member.min("deflection").value, key=abs)


def force_table(case: CaseResult) -> Table:
    noise = _noise([case])
    members = list(case.members.values())
    columns = {"member": list(case.members)}
    for field, unit in OF_FIELD.items():
        values = {
            f"{field} start": [getattr(member.start, field) for member in members],
            f"{field} end": [getattr(member.end, field) for member in members],
        }
        if field == "M":
            values["M max"] = [member.max("M").value for member in members]
            values["M min"] = [member.min("M").value for member in members]
        columns |= _fixed_alike(values, unit, noise[field])
    columns["deflection"] = fixed(map(_largest_deflection, members))
    return by_columns(f"{case.name}: members, in kN, kNm and mm", columns)


def case_tables(case: CaseResult) -> list[Table]:
    noise = _noise([case])
    reactions = by_columns(f"{case.name}: reactions", reaction_columns([case], noise["N"], noise["M"]))
    return [reactions, displacement_table(case), force_table(case)]


class ReactionRange(NamedTuple):
    node: str
    direction: str
    low: Governing
    high: Governing
    unit: Unit
    noise: float

    @property
    def lifts(self) -> bool:
        return self.direction == "y" and self.low.value < -self.noise

    def figures(self) -> list[str]:
        """The least and the greatest reaction as text, in `unit`."""
        return fixed([self.low.value, self.high.value], self.unit.size, noise=self.noise)


def reaction_ranges(envelope: Envelope) -> Iterator[ReactionRange]:
    """The ranges of the reactions that are more than round-off."""
    noise = _envelope_noise(envelope)["N"]
    for node in solved_model(enveloped_result(envelope)).supports:
        for direction, unit in zip(NODE_DIRECTIONS, (KN, KN, KNM), strict=True):
            low, high = envelope.reaction(node, direction)
            if max(-low.value, high.value) > noise * unit.size / KN.size:
                yield ReactionRange(node, direction, low, high, unit, noise)


def reaction_table(envelope: Envelope) -> Table:
    rows = []
    for each in reaction_ranges(envelope):
        least, most = each.figures()
        remark = "uplift" if each.lifts else ""
        rows.append([each.node, each.direction, least, each.low.case, most, each.high.case, remark])
    return Table("Envelope of reactions, in kN and kNm", ["node", "", "min", "in", "max", "in", ""], rows, "llrlrll")


def force_envelope_table(envelope: Envelope, field: str) -> Table:
    members = list(solved_model(enveloped_result(envelope)).members)
    noise = _envelope_noise(envelope)[field]
    unit = OF_FIELD[field]
    columns = [members]
    for extreme in (envelope.min, envelope.max):
        peaks = [extreme(member, field) for member in members]
        columns.append(fixed((peak.value for peak in peaks), unit.size, noise=noise))
        columns.append(fixed(peak.at for peak in peaks))
        columns.append([peak.case if abs(peak.value) > noise else "" for peak in peaks])
    title = f"Envelope of {field}, in {unit.symbol}, at mm from the start"
    header = ["member", "min", "at", "in", "max", "at ", "in "]
    return Table(title, header, list(zip(*columns, strict=True)), "lrrlrrl")


def envelope_tables(envelope: Envelope) -> list[Table]:
    return [reaction_table(envelope), *(force_envelope_table(envelope, field) for field in "NVM")]


def summary_table(result: Result, names: Sequence[str]) -> Table:
    """The table of each result's load and largest displacement."""
    cases = [result[name] for name in names]
    noise = _noise(cases)["N"]
    loads_x = [-sum(reaction.x for reaction in case.reactions.values()) for case in cases]
    loads_y = [-sum(reaction.y for reaction in case.reactions.values()) for case in cases]
    distances = [(case.displacement_array[:, :2] ** 2).sum(axis=1) ** 0.5 for case in cases]
    nodes = list(solved_model(result).nodes)
    columns = {
        "result": list(names),
        "load x, kN": fixed(loads_x, KN.size, noise=noise),
        "load y, kN": fixed(loads_y, KN.size, noise=noise),
        "moves most, mm": fixed(moved.max() for moved in distances),
        "node": [nodes[first_greatest(moved)] for moved in distances],
    }
    return by_columns("Cases and combinations", columns, "lrrrl")


def extreme_force_table(envelope: Envelope) -> Table:
    """The table of each member's extreme forces, which need not act together."""
    members = list(solved_model(enveloped_result(envelope)).members)
    noise = _envelope_noise(envelope)
    columns = {"member": members}
    for field, unit in OF_FIELD.items():
        values = {
            f"{field} min": [envelope.min(member, field).value for member in members],
            f"{field} max": [envelope.max(member, field).value for member in members],
        }
        columns |= _fixed_alike(values, unit, noise[field], digits=3)
    return by_columns("Extreme forces, in kN and kNm. Tension is positive", columns)


def overview(result: Result) -> list[Block]:
    """An analysis in one screenful."""
    envelope = result.envelope()
    return [*with_legend([reaction_table(envelope)], result), extreme_force_table(envelope), movement(result)]
