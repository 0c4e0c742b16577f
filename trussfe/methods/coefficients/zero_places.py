"""The places of zero moment in the chords of any truss, which are where Riberholt puts splices."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from trussfe.errors import InputError
from trussfe.methods.coefficients import bays
from trussfe.methods.coefficients.bays import BayMeasure, ChordBay, Loaded
from trussfe.methods.hand.bay_statics import zero_shares
from trussfe.model.arithmetic import Value, where_positive
from trussfe.model.frame import Model
from trussfe.solver.batch.labelled import Sweep, inputs_of
from trussfe.trusses.truss import Truss

_STRETCHES = 3
"""The most stretches that a bay is cut into by the bars and supports within it. The moment is a parabola along each."""
_FIGURES = ("start", "stop", "left", "right")
_NO_LOAD = 1e-6
"""The load in N/mm that stands in for zero, and makes the parabola as good as straight."""
_AT_THE_END = 1e-6


def _stretches(model: Model, bay: ChordBay) -> list[ChordBay]:
    bars = [member for member in model.members.values() if member.role not in ("top", "bottom")]
    held = {*model.supports, *(bar.start for bar in bars), *(bar.end for bar in bars)}
    kinks = [s.start for s in bay.segments[1:] if model.members[s.name].start in held]
    if len(kinks) >= _STRETCHES:
        raise InputError("truss: a bay is held at too many places to find its zeros; use `trussfe solve --plot`")
    return [
        ChordBay(bay.chord, [s for s in bay.segments if s.stop > start and s.start < stop], start, stop)
        for start, stop in pairwise([bay.start, *kinks, bay.stop])
    ]


def _ends(truss: Loaded, traced: bool) -> list[Value]:
    """Return each stretch's ends on plan, and its own k_mom there. The stretches that a bay lacks hog throughout."""
    answer = truss.answer(traced)
    found = []
    for bay in bays.bays_of(truss.framing).values():
        q = truss.loads[bay.chord]
        load = where_positive(abs(q), q, _NO_LOAD)
        stretches = _stretches(truss.framing.model, bay)
        for stretch in stretches:
            left, *_, right = bays.end_moments(truss.framing, answer, stretch)
            scale = load * (stretch.stop - stretch.start) ** 2
            found += [stretch.start, stretch.stop, left / scale, right / scale]
        found += [0.0, 0.0, -1.0, -1.0] * (_STRETCHES - len(stretches))
    return found


_ENDS = BayMeasure([f"stretch_{number}_{name}" for number in range(_STRETCHES) for name in _FIGURES], _ends)


def bay_zeros(truss: Truss, vary: Mapping[str, ArrayLike] | None = None, *, threads: int | None = None) -> Sweep:
    """Find where the moment of `bay_coefficients` is zero within each bay, in mm on plan from the left heel.

    They are `top_1_zero_1`, `top_1_zero_2` and so on, from the left, and NaN where a bay has fewer.
    """
    data = bays.file_of(truss)
    bays.check_keys(data, vary)
    ends = bays.by_bay(_ENDS, data, vary, threads)
    zeros = {}
    for bay in dict.fromkeys(name.partition("_stretch")[0] for name in ends):
        places = []
        for number in range(_STRETCHES):
            start, stop, left, right = (ends[f"{bay}_stretch_{number}_{name}"] for name in _FIGURES)
            for share in zero_shares(left, right):
                inside = (share > _AT_THE_END) & (share < 1 - _AT_THE_END)
                places.append(np.where(inside, start + share * (stop - start), np.nan))
        for number, place in enumerate(np.sort(places, axis=0), 1):
            if number <= 2 or np.isfinite(place).any():
                zeros[f"{bay}_zero_{number}"] = place
    return Sweep(list(zeros), np.array(list(zeros.values())), inputs_of(ends))
