"""A truss's moment coefficients by cause of bending, which can be combined with any load factors.

With tight joints the frame is linear, so the moments of the loads add up. Slip adds a moment that no load factor
multiplies. A joint takes up from none to all of its slip, as its force allows (see `solver.play`), so that moment has
a range.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from trussfe.actions.roof_loads import RoofLoads
from trussfe.methods.coefficients.bay_figures import figures_of
from trussfe.methods.coefficients.bays import BayMeasure, ChordBay, Loaded, bays_of, end_moments, peak_in
from trussfe.methods.hand.bay_statics import in_bay
from trussfe.model.arithmetic import Value, clip, maximum, minimum
from trussfe.model.timber import weight_per_length
from trussfe.solver.batch.frames import Answer, answers, traced_columns
from trussfe.solver.linear.arrays import pack_frame
from trussfe.solver.linear.superposition import SlipWork, Superposition
from trussfe.trusses.framing import SLIP_CASE, Framing
from trussfe.trusses.roof import TrussRoofline
from trussfe.trusses.truss_keys import ONE_SLOPE

CEILING = "ceiling"
SELF_WEIGHT = "self_weight"
SLIP = "slip"
SLIP_EITHER_WAY = "slip_either_way"
CAUSES = {
    "top_chord": "the load on the top chord, per length on plan",
    "left_slope": "the load on the left slope, per length on plan",
    "right_slope": "the load on the right slope, per length on plan",
    "flat_top": "the load on the flat top, per length",
    CEILING: "the load on the bottom chord, per length of that chord",
    SELF_WEIGHT: "the weight per length of this bay's timber; its k allows for the weight of the whole truss",
    SLIP: "the joints' slip under the usual loads",
    SLIP_EITHER_WAY: "the joints' slip under any loads",
}
SLIPS = (SLIP, SLIP_EITHER_WAY)
PLACES = ("left", "right", "within", "outside")
"""A bay's ends, all of it, and the chord outside the support that it starts over."""
LEAST_FACTOR = 0.8
GREATEST_FACTOR = 3.0
"""The row `slip` holds for load factors between `LEAST_FACTOR` and this. Snow may also be absent."""
WASTE_FACTOR = 1.4
"""The factor on every load under which the bounds' waste is measured."""
_BY_SIDE = {"left": "left_slope", "right": "right_slope", "level": "flat_top"}
_PROBE = 0.4
"""The share of a bay's length at which its moment is compared with that of statics."""
_TINY = 1e-100


class _Range(NamedTuple):
    least: Value
    greatest: Value


def _on_top(framing: Framing) -> dict[str, str]:
    """The cause that loads each member of the top chord."""
    one_slope = framing.spec.type in ONE_SLOPE
    return {
        segment.member: "top_chord" if one_slope else _BY_SIDE[segment.side] for segment in TrussRoofline(framing).top
    }


def _weight(framing: Framing, member: str) -> Value:
    model = framing.model
    return weight_per_length(model.material_of(member), model.sections[model.members[member].section])


def _secant(framing: Framing, bay: ChordBay) -> Value:
    segment = bay.segments[0]
    return framing.model.length(segment.name) / (segment.stop - segment.start)


def _add_loads(framing: Framing, on_top: Value, on_ceiling: Value, on_weight: float) -> list[str]:
    """Give the frame a load case for each cause but slip, and return their names."""
    loads = RoofLoads(TrussRoofline(framing), None)
    causes = _on_top(framing)
    for segment in loads.roofline.top:
        loads.on_segments(causes[segment.member], [segment], on_top, "plan")
    loads.on_segments(CEILING, loads.roofline.bottom, on_ceiling)
    for member in framing.model.members:
        loads.on_member(SELF_WEIGHT, member, -on_weight * _weight(framing, member))
    return [*dict.fromkeys(causes.values()), CEILING, SELF_WEIGHT]


def _slip_scale(truss: Loaded, bay: ChordBay) -> Value:
    """The moment that scales slip's coefficient: EI δ / l², where δ is the greatest of the joints' slips."""
    figures = figures_of(truss, bay)
    return figures["EI"] * reduce(maximum, truss.framing.spec.slip) / figures["l"] ** 2


def _outer_ends(framing: Framing, bay: ChordBay) -> list[str]:
    """List the ends of a bay, "left" and "right", that have no bay beside them."""
    names = [each.segments[0].bay for each in bays_of(framing).values() if each.chord == bay.chord]
    return [end for end, name in (("left", names[0]), ("right", names[-1])) if name == bay.segments[0].bay]


def _outside(framing: Framing, bay: ChordBay) -> list[ChordBay]:
    """The stretches of chord beyond a bay's outer ends."""
    segments = framing.segments[bay.chord]
    ends = _outer_ends(framing, bay)
    found = []
    if "left" in ends:
        found += [
            ChordBay(bay.chord, [s], s.start, minimum(s.stop, bay.start)) for s in segments if s.start < bay.start
        ]
    if "right" in ends:
        found += [ChordBay(bay.chord, [s], maximum(s.start, bay.stop), s.stop) for s in segments if s.stop > bay.stop]
    return found


def _envelope(ranges: Sequence[_Range]) -> _Range:
    if not ranges:
        return _Range(0.0, 0.0)
    return _Range(reduce(minimum, (r.least for r in ranges)), reduce(maximum, (r.greatest for r in ranges)))


def _product(factor: _Range, value: Value) -> _Range:
    first, second = factor.least * value, factor.greatest * value
    return _Range(minimum(first, second), maximum(first, second))


def _sum(ranges: Sequence[_Range]) -> _Range:
    return _Range(sum((r.least for r in ranges), 0.0), sum((r.greatest for r in ranges), 0.0))


class _Columns(NamedTuple):
    """The frame with tight joints under each load, and under each joint's whole slip."""

    loads: dict[str, Answer]
    slips: list[Answer]
    work: SlipWork | None
    """The work done on the slips, whose `by_column` has a row for each of the loads."""


def _solve(framing: Framing, causes: Sequence[str], traced: bool) -> _Columns:
    model = framing.model
    cases = list(model.cases)
    if traced:
        frame, loads, solved, pieces = traced_columns(model, [{case: 1.0} for case in cases])
    else:
        linear = Superposition(model, pack_frame(model))
        frame, loads, solved, pieces = linear.frame, linear.loads, linear.columns, linear.pieces()
    columns = solved.at_nodes, solved.at_members
    each = [Answer(frame, columns, pieces, weights, -1.0) for weights in np.eye(len(solved.at_members)).tolist()]
    rows = [cases.index(cause) for cause in causes]
    work = SlipWork.of(frame, loads, solved) if loads.followers else None
    return _Columns(
        {cause: each[row] for cause, row in zip(causes, rows, strict=True)},
        each[len(cases) :],
        work and work._replace(by_column=work.by_column[rows]),
    )


def _usual_load(truss: Loaded, cause: str) -> _Range:
    """The design loads for which the row `slip` holds. That of the self-weight is a factor."""
    if cause == SELF_WEIGHT:
        return _Range(0.0, GREATEST_FACTOR)
    if cause == CEILING:
        return _Range(LEAST_FACTOR * truss.loads["bottom"], GREATEST_FACTOR * truss.loads["bottom"])
    return _Range(LEAST_FACTOR * truss.dead, GREATEST_FACTOR * truss.loads["top"])


def _usual_shares(truss: Loaded, columns: _Columns) -> Iterator[_Range]:
    """Yield the share of its slip that each joint can take up under the usual loads, from -1 to 1.

    A joint's share is t_i = (f_i - Σ A_ij t_j) / A_ii, cut off at ±1. No other joint's share is greater than 1 in size.
    """
    if columns.work is None:
        return
    for slip, stiffness in enumerate(columns.work.stiffness):
        forces = zip(columns.loads, columns.work.by_column[:, slip], strict=True)
        force = _sum([_product(_usual_load(truss, cause), per_load) for cause, per_load in forces])
        of_others = sum((abs(each) for other, each in enumerate(stiffness) if other != slip), 0.0)
        own = maximum(stiffness[slip], _TINY)
        least = clip((force.least - of_others) / own, -1.0, 1.0)
        greatest = clip((force.greatest + of_others) / own, -1.0, 1.0)
        yield _Range(least, greatest)


def _by_place(
    framing: Framing, bay: ChordBay, left: _Range, right: _Range, range_in: Callable[[ChordBay], _Range]
) -> dict[str, _Range]:
    """Collect ranges by place. `outside` has the bay's outer end, so it does not jump as a support leaves the heel."""
    ends = {"left": left, "right": right}
    outside = [*map(range_in, _outside(framing, bay)), *(ends[end] for end in _outer_ends(framing, bay))]
    return ends | {"within": range_in(bay), "outside": _envelope(outside)}


def _load_moments(framing: Framing, answer: Answer, bay: ChordBay) -> dict[str, _Range]:
    def range_in(stretch: ChordBay) -> _Range:
        return _Range(peak_in(framing, answer, stretch, -1.0), peak_in(framing, answer, stretch, 1.0))

    left, *_, right = end_moments(framing, answer, bay)
    return _by_place(framing, bay, _Range(left, left), _Range(right, right), range_in)


def _slip_moments(
    framing: Framing, slips: Sequence[Answer], shares: Sequence[_Range], bay: ChordBay
) -> dict[str, _Range]:
    """Return slip's ranges of moment, with zero for tight joints. It is straight along a member, so ends suffice."""

    def at_ends(stretch: ChordBay) -> list[_Range]:
        by_slip = [end_moments(framing, answer, stretch) for answer in slips]
        slipped = [_sum(list(map(_product, shares, moments))) for moments in zip(*by_slip, strict=True)]
        return [_envelope([each, _Range(0.0, 0.0)]) for each in slipped] or [_Range(0.0, 0.0)]

    ends = at_ends(bay)
    return _by_place(framing, bay, ends[0], ends[-1], lambda stretch: _envelope(at_ends(stretch)))


def _coefficients(causes: Sequence[str], truss: Loaded, traced: bool) -> list[Value]:
    framing = truss.framing
    columns = _solve(framing, _add_loads(framing, 1.0, 1.0, 1.0), traced)
    shares = {SLIP: list(_usual_shares(truss, columns)), SLIP_EITHER_WAY: [_Range(-1.0, 1.0)] * len(columns.slips)}
    found: list[Value] = []
    for bay in bays_of(framing).values():
        for cause in causes:
            if cause in SLIPS:
                moments = _slip_moments(framing, columns.slips, shares[cause], bay)
                scale = maximum(_slip_scale(truss, bay), _TINY)
            elif cause in columns.loads:
                moments = _load_moments(framing, columns.loads[cause], bay)
                load = _weight(framing, bay.segments[0].name) if cause == SELF_WEIGHT else 1.0
                scale = load * (bay.stop - bay.start) ** 2
            else:
                moments = dict.fromkeys(PLACES, _Range(math.nan, math.nan))
                scale = 1.0
            found += [moment / scale for place in PLACES for moment in moments[place]]
    return found


def coefficients(causes: Sequence[str]) -> BayMeasure:
    """The least and the greatest coefficient, by cause and place. They are NaN for a cause that the truss lacks."""
    names = [f"{cause}_{place}_{end}" for cause in causes for place in PLACES for end in _Range._fields]
    return BayMeasure(names, partial(_coefficients, causes))


def _needs(truss: Loaded, traced: bool) -> list[Value]:
    framing = truss.framing
    loads = _add_loads(framing, 1.0, 1.0, 1.0)
    answer = answers(framing.model, [SELF_WEIGHT], traced)[SELF_WEIGHT]
    found = []
    for bay in bays_of(framing).values():
        length = bay.stop - bay.start
        scale = _weight(framing, bay.segments[0].name) * _secant(framing, bay) * length**2
        left, *_, right = end_moments(framing, answer, bay)
        x = bay.start + _PROBE * length
        segment = framing.segment_at(bay.chord, x)
        inside = answer.at(segment.name, "M", framing.along(segment, x))
        off_statics = inside / scale - in_bay(left / scale, right / scale, _PROBE)
        found += [1.0, 1.0, abs(off_statics), float(len(_outside(framing, bay)))]
        found += [float(cause in (*loads, *SLIPS)) for cause in CAUSES]
    return found


NEEDS = BayMeasure([*PLACES, *CAUSES], _needs)
"""A measure that is above round-off for each place and each cause that a bay needs.

It needs `within` if its moment under self-weight is not one parabola, as where a bar or a support holds it.
"""


def _design_case(truss: Loaded, traced: bool) -> list[Value]:
    framing = truss.framing
    model = framing.model
    on_top, on_ceiling = (WASTE_FACTOR * truss.loads[chord] for chord in ("top", "bottom"))
    loads = dict.fromkeys(_add_loads(framing, on_top, on_ceiling, WASTE_FACTOR), 1.0)
    model.add_combination("tight", loads)
    model.add_combination("slipped", loads | ({SLIP_CASE: 1.0} if SLIP_CASE in model.cases else {}))
    solved = answers(model, ["tight", "slipped"], traced).values()
    found = []
    for bay in bays_of(framing).values():
        weight = WASTE_FACTOR * _weight(framing, bay.segments[0].name)
        secant = _secant(framing, bay)
        own = weight * secant + (on_top if bay.chord == "top" else on_ceiling * secant)
        found += [load * (bay.stop - bay.start) ** 2 for load in (on_top, on_ceiling, weight, own)]
        found.append(_slip_scale(truss, bay))
        moments: list[Mapping[str, _Range]] = [_load_moments(framing, answer, bay) for answer in solved]
        for place in PLACES:
            least, greatest = _envelope([each[place] for each in moments])
            found.append(maximum(-least, greatest))
    return found


DESIGN_CASE = BayMeasure(["top", CEILING, SELF_WEIGHT, "own", SLIP, *PLACES], _design_case)
"""A measure of a bay under the loads times `WASTE_FACTOR`.

It gives what multiplies each cause's coefficient, w l² for the bay's own load, and
the size of the frame's moment at each place, with the joints slipped or tight."""
