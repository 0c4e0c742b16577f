"""The responses of a random frame: its deflection, and the moments and moment coefficients of its bays."""

from collections.abc import Iterator, Mapping
from functools import reduce

from trussfe.model.arithmetic import Value, maximum, minimum
from trussfe.model.bays import Bay, Topology
from trussfe.model.frame import Model
from trussfe.model.parts import LineLoad
from trussfe.solver.batch.frames import Answer

_PARTS = 8
"""The number of parts that a member is divided into for reading its deflection."""


def _signs(bay: Bay) -> dict[str, float]:
    """Give each member of a bay 1 if it runs along the bay, and -1 if against it."""
    return {name: 1.0 if along else -1.0 for name, along in bay.members}


def _peak(bay: Bay, answer: Answer, sense: float) -> Value:
    """The size of a bay's largest sagging moment, or of its largest hogging one if `sense` is -1."""
    signs = {name: sense * sign for name, sign in _signs(bay).items()}
    return reduce(maximum, (sign * answer.peak(name, "M", sign) for name, sign in signs.items()))


def _load_across(bay: Bay, answer: Answer) -> Value:
    """The load across a bay, q90 l, which is the fall in shear force."""
    return sum(
        (answer.at(name, "V", 0.0) - answer.at(name, "V", answer.length(name))) * sign
        for name, sign in _signs(bay).items()
    )


class Responses:
    """The responses of a sample. A bay goes by its first member's name. Webs and fictitious members have none."""

    def __init__(self, model: Model, combination: Mapping[str, float]) -> None:
        self._model = model
        bays = {bay.members[0][0]: bay for bay in Topology(model).bays()}
        self._bays = {name: bay for name, bay in bays.items() if model.members[name].role not in ("web", "fictitious")}
        loaded = {
            load.member
            for load in model.loads
            if isinstance(load, LineLoad) and any(load.q) and combination.get(load.case)
        }
        self._loaded = [name for name, bay in self._bays.items() if not bay.free_ends and loaded >= _signs(bay).keys()]
        self.units = {"deflection": "mm"}
        """The unit of each response, by its name."""
        self.units |= {f"moment.{name}": "Nmm" for name in self._bays}
        self.units |= {f"k_mom.{name}.{extreme}": "" for name in self._loaded for extreme in ("max", "min")}

    def _vertical_moves(self, answer: Answer) -> Iterator[Value]:
        for node in self._model.nodes:
            yield answer.displacement(node)[1]
        for name in (name for bay in self._bays.values() for name, _ in bay.members):
            (x1, y1), (x2, y2) = self._model.ends(name)
            length = self._model.length(name)
            for i in range(1, _PARTS):
                along = answer.at(name, "u", length * i / _PARTS)
                across = answer.at(name, "deflection", length * i / _PARTS)
                yield (along * (y2 - y1) + across * (x2 - x1)) / length

    def of(self, answer: Answer) -> Iterator[Value]:
        """Yield the responses of a solved frame, in the order of `units`."""
        yield reduce(maximum, map(abs, self._vertical_moves(answer)))
        sagging = {name: _peak(bay, answer, 1.0) for name, bay in self._bays.items()}
        hogging = {name: _peak(bay, answer, -1.0) for name, bay in self._bays.items()}
        yield from map(maximum, sagging.values(), hogging.values())
        for name in self._loaded:
            bay = self._bays[name]
            load = _load_across(bay, answer)
            per_scale = load / (maximum(load * load, 1e-60) * bay.length)  # 1 / (q90 l²), or zero without load.
            extremes = sagging[name] * per_scale, -hogging[name] * per_scale
            yield maximum(*extremes)
            yield minimum(*extremes)
