"""The point loads of `[roof]`: a tank, the trusses that a girder carries, people, and the user's own."""

from collections.abc import Collection, Iterator

from trussfe.actions.annex_keys import AnnexKeys
from trussfe.actions.case_names import kind_in_name
from trussfe.actions.factors import EXCLUSIVE_KINDS, FREE_KINDS
from trussfe.actions.roof_keys import CarriedKeys, PointKeys, RoofKeys
from trussfe.actions.roof_loads import RoofLoads
from trussfe.actions.site_annex import SiteAnnex
from trussfe.errors import InputError
from trussfe.model import entries
from trussfe.model.arithmetic import Scalar, Variable
from trussfe.model.parts import CASE_KINDS, Case

_MOST_CARRIED = 200
_FLOORS = "carried_imposed"
"""The case of the carried floors' imposed load."""
ON_ROOF = "person"


def add_tank(loads: RoofLoads, force: Scalar, at: Scalar | None) -> None:
    """Add a water tank, which stands on bearers at the panel points on either side, and may be empty."""
    place = "roof, tank_at"
    points = loads.roofline.bearers
    x = 0.5 * (points[0] + points[-1]) if at is None else at
    loads.roofline.segment_at("bottom", x, place)
    i = min(max(1, sum(point < x for point in points)), len(points) - 1)
    share = (x - points[i - 1]) / (points[i] - points[i - 1])
    loads.cases["tank"] = Case("storage")
    loads.whole_cases.add("tank")
    loads.at("tank", "bottom", points[i - 1], force * (1 - share), place)
    loads.at("tank", "bottom", points[i], force * share, place)


def _places(loads: RoofLoads, carried: CarriedKeys, place: str) -> Iterator[Scalar]:
    if ("at" in carried) == ("every" in carried):
        raise InputError(f'{place}: give the trusses\' places as "at", or their spacing as "every", but not both')
    every = carried.every
    if every is None:
        if "from" in carried or "to" in carried:
            raise InputError(f'{place}: "from" and "to" go with "every"; remove them')
        yield from carried.at or ()
        return
    segments = loads.roofline.chord(carried.chord)
    first = segments[0].left + every if carried.from_ is None else carried.from_
    last = segments[-1].right - 1.0 if carried.to is None else carried.to + 1e-6
    if not 0 <= last - first < _MOST_CARRIED * every:
        raise InputError(f'{place}: it has no truss, or over {_MOST_CARRIED}; check "from", "to" and "every"')
    count = 0
    while first + count * every <= last:
        yield first + count * every
        count += 1


def _is_two_kinds(loads: RoofLoads, name: str) -> bool:
    """Whether the name is both a floor's kind of load and the case of the people on this roof."""
    return name == "imposed" and name in loads.cases and loads.kind_of(name) == "roof"


def _cases_named(loads: RoofLoads, name: str, given: Collection[str], place: str) -> list[str]:
    """Return the cases that a name in `reactions` stands for.

    Snow, wind and roof load name each case of their kind, but for those that are named themselves.
    """
    if name in EXCLUSIVE_KINDS and (of_kind := [case for case, own in loads.cases.items() if own.kind == name]):
        return [case for case in of_kind if case == name or case not in given]
    spelt = entries.keyword(name, (*CASE_KINDS[:-1], *loads.cases, _FLOORS), place, "case or kind of load")
    if spelt != name:
        return _cases_named(loads, spelt, given, place)
    if name in loads.cases and not _is_two_kinds(loads, name):
        return [name]
    kind = "imposed" if name == _FLOORS else name
    case = kind if kind in EXCLUSIVE_KINDS else f"carried_{kind}"
    loads.cases[case] = Case(kind)
    return [case]


def add_carried(loads: RoofLoads, carried: CarriedKeys, place: str) -> None:
    places = list(_places(loads, carried, place))
    for name, force in carried.reactions.items():
        if _is_two_kinds(loads, name.strip().casefold()):
            loads.two_readings.append(
                f'{place}, reactions: "{name}" is the kind of a floor\'s load, but here also the case of the people on '
                f'the roof; write "{_FLOORS}" for carried floors, or "roof" for people on the carried roof'
            )
        for case in _cases_named(loads, name, carried.reactions, f"{place}, reactions"):
            if force < 0 and loads.cases[case].kind in ("permanent", "snow", *FREE_KINDS):
                raise InputError(f"{place}, reactions, {name}: loads in [roof] act downwards; give it as positive")
            if loads.cases[case].kind == "roof" and carried.chord == "bottom":
                loads.on_roof.add(case)
            for x in places:
                loads.at(case, carried.chord, x, force, place)


def cases_without(loads: RoofLoads, carried: CarriedKeys) -> list[str]:
    """The cases of snow and wind in which these trusses put nothing on the girder."""
    given = carried.reactions
    named = {case for name in given for case in _cases_named(loads, name, given, "roof, carried")}
    return [case for case, own in loads.cases.items() if own.kind in ("snow", "wind") and case not in named]


def add_point(loads: RoofLoads, number: int, point: PointKeys, roofs_own: Collection[str]) -> None:
    place = f"roof, point {number}"
    name = point.case or f"point_{number}"
    own = Case(point.kind, group=point.group)
    cases = [name]
    has_kind = "kind" in point or name in loads.roofline.model.case_kinds
    if not has_kind and (said := kind_in_name(name)) not in (None, point.kind):
        loads.two_readings.append(
            f'{place}: the name of its case "{name}" says {said}, but without a "kind" it is {point.kind}; '
            f'write kind = "{said}", or kind = "{point.kind}"'
        )
    # In the default group of its kind, it would never act with the roof's own cases of that kind.
    if point.kind in EXCLUSIVE_KINDS and not point.group and name not in roofs_own:
        if point.case:
            own = own._replace(group=f"{name} itself")
        else:
            cases = [case for case, other in loads.cases.items() if other == own] or cases
    if loads.cases.setdefault(cases[0], own) != own or name == "slip":
        raise InputError(f'{place}: the case "{name}" has another kind or group; give the same, or another name')
    if point.case and name not in roofs_own:
        loads.whole_cases.add(name)
    if point.chord == "bottom":
        loads.on_roof -= set(cases)
    for case in cases:
        loads.at(case, point.chord, point.at, point.force, f"{place}, at")


def add_people(loads: RoofLoads, keys: RoofKeys, national: SiteAnnex) -> list[str]:
    """Add the people's moving point loads, and return a sentence on each case.

    Each is drawn in the middle of the first of its chord's longer members.
    """
    notes = []
    for case, chord, given in ((ON_ROOF, "top", keys.person), ("person_on_ceiling", "bottom", keys.person_on_ceiling)):
        if given is None or given is False:
            continue
        if case in loads.cases:
            raise InputError(f'roof, {case}: one of the points has the case "{case}" too; rename that')
        force = national.use(AnnexKeys.person) if given is True else given
        segments = loads.roofline.chord(chord)
        mean = (segments[-1].right - segments[0].left) / len(segments)
        segment = next((each for each in segments if each.right - each.left > 0.9 * mean), segments[0])
        loads.cases[case] = Case("roof", moving=True)
        loads.at(case, chord, 0.5 * (segment.left + segment.right), force, f"roof, {case}")
        size = "a point load" if isinstance(force, Variable) else f"{force / 1e3:g} kN"
        origin = f", from the annex {national.annex.name}" if given is True else ""
        notes.append(
            f'The case {case} is {size}{origin}. It is drawn on "{segment.member}", and the check moves it along the '
            f"{chord} chord to wherever it is worst."
        )
    return notes
