"""Cases made from a model's own: an imposed load on some of its spans or moved, and a case without its slips."""

from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cached_property

from trussfe.actions.factors import FREE_KINDS
from trussfe.actions.overturning import permanent_parts, place_of
from trussfe.errors import InputError
from trussfe.model import editing
from trussfe.model.arithmetic import clip
from trussfe.model.bays import Topology
from trussfe.model.frame import Model
from trussfe.model.parts import Load, MemberPointLoad, Slip

Places = tuple[str, ...]
"""The places of loads: members by their names, and nodes as "node NAME"."""
MOST_SPANS = 200
_STEPS = (5, 10, 25, 50)
"""The steps between the places of a moving load, in per cent of a member's length."""
_INSIDE = 0.01
"""The distance, in mm, that a moving load stays inside a member, so that the member's end has its shear."""


def loaded_places(model: Model, case: str) -> Places:
    return tuple(dict.fromkeys(place_of(load) for load in model.loads if load.case == case))


def _moving_load(model: Model, case: str) -> MemberPointLoad:
    loads = [load for load in model.loads if load.case == case]
    is_free = model.case_kinds[case].kind in FREE_KINDS and case not in model.whole_cases
    if len(loads) != 1 or not isinstance(loads[0], MemberPointLoad) or not is_free:
        raise InputError(
            f'case "{case}": a moving case is one point load on a member, of kind {", ".join(FREE_KINDS)}, and '
            "without pattern = false; give any other load another case"
        )
    return loads[0]


def _track(model: Model, case: str) -> list[str]:
    """The members that a moving load can stand on."""
    role = model.members[_moving_load(model, case).member].role
    return [name for name, member in model.members.items() if member.role == role]


def _stop(member: str, per_cent: int) -> str:
    return f"{member} at {per_cent}%"


def _stops(model: Model, case: str) -> list[Places]:
    """The places to try a moving load at: fewer on a short member, and on all if they would be too many."""
    lengths = {name: model.length(name) for name in _track(model, case)}
    longest = max(lengths.values())
    for finest in _STEPS:
        stops: list[Places] = []
        for name, length in lengths.items():
            step = max(each for each in _STEPS if each == finest or each * length <= finest * longest)
            stops += [(_stop(name, per_cent),) for per_cent in range(0, 101, step)]
        if len(stops) <= MOST_SPANS:
            break
    return stops


def possible_places(model: Model, case: str) -> Places:
    """The places of a case that a variant's name may hold."""
    if not model.case_kinds[case].moving:
        return loaded_places(model, case)
    return tuple(_stop(name, per_cent) for name in _track(model, case) for per_cent in range(101))


def _moved(model: Model, case: str, stop: str) -> MemberPointLoad:
    member, _, share = stop.rpartition(" at ")
    length = model.length(member)
    at = clip(0.01 * int(share.removesuffix("%")) * length, _INSIDE, length - _INSIDE)
    return _moving_load(model, case)._replace(member=member, at=at)


def free_cases(model: Model) -> list[str]:
    kinds = model.case_kinds
    free = (case for case in model.cases if case in kinds and kinds[case].kind in FREE_KINDS)
    return [case for case in free if case not in model.whole_cases]


def spans_of(model: Model) -> dict[str, list[Places]]:
    """The places on each span or cantilever, for each free case that loads more than one.

    A moving case has its stops instead, of which it takes one at a time.
    """
    kinds = model.case_kinds
    moving = {case: _stops(model, case) for case in model.cases if case in kinds and kinds[case].moving}
    cases = [case for case in free_cases(model) if case not in moving]
    if not cases:
        return moving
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
    placed = {case: [tuple(span) for span in spans.values()] for case, spans in by_case.items() if len(spans) > 1}
    return placed | moving


def part_name(case: str, places: Places) -> str:
    return f"{case} on {', '.join(places)}"


class Arrangement:
    """A copy of a model, which gains the derived cases that are asked of it. They have no kind of their own."""

    def __init__(self, model: Model) -> None:
        self.model = model.copy()
        self._original = model
        self._given = set(model.cases)
        self._slip_cases = {name for name, case in model.case_kinds.items() if case.kind == "slip"}
        self._slipping = {load.case for load in model.loads if isinstance(load, Slip)}
        self._parents: dict[str, str] = {}
        self._empty: set[str] = set()

    @property
    def slips(self) -> bool:
        return bool(self._slipping)

    def parent(self, case: str) -> str:
        """The model's own case that a case is, or is made from."""
        return self._parents.get(case, case)

    def _derive(self, name: str, case: str, make: Callable[[], Iterable[Load]]) -> str | None:
        if name in self._given:
            raise InputError(f'case "{name}": the check needs this name for a part of "{case}"; rename it')
        if name not in self._parents:
            self._parents[name] = self.parent(case)
            loads = [load._replace(case=name) for load in make()]
            editing.extend_loads(self.model, loads)
            if not loads:
                self._empty.add(name)
            if any(isinstance(load, Slip) for load in loads):
                self._slipping.add(name)
        return None if name in self._empty else name

    def _loads(self, case: str) -> Iterator[Load]:
        return (load for load in self.model.loads if load.case == case)

    def part(self, case: str, places: Collection[str]) -> str:
        name = part_name(case, tuple(places))
        if self.model.case_kinds[case].moving:
            self._derive(name, case, lambda: [_moved(self.model, case, stop) for stop in places])
        else:
            self._derive(name, case, lambda: (load for load in self._loads(case) if place_of(load) in places))
        return name

    @cached_property
    def permanent_parts(self) -> list[str]:
        """The cases into which the permanent load is divided for static equilibrium."""
        parts = permanent_parts(self._original)
        for name, loads in parts.items():
            self._derive(name, loads[0].case, loads.copy)
        return list(parts)

    def tight(self, case: str) -> str | None:
        """The case that acts instead of `case` where joints do not slip, if any does."""
        if case in self._slip_cases:
            return None
        if case not in self._slipping:
            return case
        name = f"{case} without slip"
        return self._derive(name, case, lambda: (load for load in self._loads(case) if not isinstance(load, Slip)))
