"""Cases made from a model's own: an imposed load on some of its spans, and a case without its slips."""

from collections.abc import Callable, Collection

from trussfe.actions.factors import FREE_KINDS
from trussfe.errors import InputError
from trussfe.model import editing
from trussfe.model.bays import Topology
from trussfe.model.frame import Model
from trussfe.model.parts import Load, NodeLoad, Settlement, Slip

Places = tuple[str, ...]
"""Members by their names, and nodes as "node NAME"."""
MOST_SPANS = 200


def place_of(load: Load) -> str:
    return f"node {load.node}" if isinstance(load, NodeLoad | Settlement) else load.member


def loaded_places(model: Model, case: str) -> Places:
    return tuple(dict.fromkeys(place_of(load) for load in model.loads if load.case == case))


def free_cases(model: Model) -> list[str]:
    kinds = model.case_kinds
    free = (case for case in model.cases if case in kinds and kinds[case].kind in FREE_KINDS)
    return [case for case in free if case not in model.whole_cases]


def spans_of(model: Model) -> dict[str, list[Places]]:
    """For each free case that loads more than one span or cantilever: its places on each of them."""
    cases = free_cases(model)
    if not cases:
        return {}
    span_of: dict[str, object] = {}
    for number, bay in enumerate(Topology(model).bays()):
        for name, _ in bay.members:
            span_of[name] = number
        for node in bay.nodes[1:-1] + bay.free_ends:
            span_of[f"node {node}"] = number
    by_case: dict[str, dict[object, dict[str, None]]] = {case: {} for case in cases}
    for load in model.loads:
        if load.case in by_case:
            place = place_of(load)
            by_case[load.case].setdefault(span_of.get(place, place), {})[place] = None
    return {case: [tuple(span) for span in spans.values()] for case, spans in by_case.items() if len(spans) > 1}


def part_name(case: str, places: Places) -> str:
    return f"{case} on {', '.join(places)}"


class Arrangement:
    """A copy of a model, which gains the derived cases that are asked of it. They have no kind of their own."""

    def __init__(self, model: Model) -> None:
        self.model = model.copy()
        self._given = set(model.cases)
        self._slip_cases = {name for name, case in model.case_kinds.items() if case.kind == "slip"}
        self._slipping = {load.case for load in model.loads if isinstance(load, Slip)}
        self._parents: dict[str, str] = {}
        self._empty: set[str] = set()

    @property
    def slips(self) -> bool:
        return bool(self._slipping)

    def parent(self, case: str) -> str:
        """The model's own case that this one is, or is made from."""
        return self._parents.get(case, case)

    def _derive(self, name: str, case: str, keep: Callable[[Load], bool]) -> str | None:
        if name in self._given:
            raise InputError(f'case "{name}": the check needs this name for a part of "{case}"; rename it')
        if name not in self._parents:
            self._parents[name] = self.parent(case)
            loads = [load._replace(case=name) for load in self.model.loads if load.case == case and keep(load)]
            editing.extend_loads(self.model, loads)
            if not loads:
                self._empty.add(name)
            if any(isinstance(load, Slip) for load in loads):
                self._slipping.add(name)
        return None if name in self._empty else name

    def part(self, case: str, places: Collection[str]) -> str:
        name = part_name(case, tuple(places))
        self._derive(name, case, lambda load: place_of(load) in places)
        return name

    def tight(self, case: str) -> str | None:
        """The case that acts in this one's stead where joints do not slip, if any does."""
        if case in self._slip_cases:
            return None
        if case not in self._slipping:
            return case
        return self._derive(f"{case} without slip", case, lambda load: not isinstance(load, Slip))
