"""Loads whose kind can be read two ways: those that get no verdict, and those whose given kind is the milder one."""

from collections.abc import Iterator

from trussfe.actions.case_names import kind_in_name
from trussfe.actions.families import ULTIMATE, state_of
from trussfe.actions.roof import HEAVIEST_ON_ROOF
from trussfe.design.checks.floor.check import floor_members
from trussfe.design.problem import DesignProblem
from trussfe.design.settings import DesignKeys
from trussfe.errors import InputError
from trussfe.model import editing
from trussfe.model.frame import Model
from trussfe.model.parts import DURATIONS, LineLoad


def _distributed_roof_loads(model: Model) -> list[LineLoad]:
    """The line loads of kind roof."""
    people = {name for name, case in model.case_kinds.items() if case.kind == "roof"}
    return [load for load in model.loads if load.case in people and isinstance(load, LineLoad) and any(load.q)]


def _require_accidents_combined(model: Model) -> None:
    for_strength = (own for name, own in model.own_combinations.items() if state_of(name) == ULTIMATE)
    combined = {case for own in for_strength for case, factor in own.items() if factor}
    for name, case in model.case_kinds.items():
        if case.kind == "accidental" and name not in combined:
            raise InputError(
                f'case "{name}": it is accidental, so the code\'s combinations leave it out; put it in one of your '
                'own under [combinations], and name that under "accidental" in [design]'
            )


def refuse_two_readings(problem: DesignProblem) -> None:
    """Raise an `InputError` for a load whose kind can be read two ways."""
    model = problem.model
    _require_accidents_combined(model)
    if unclear := editing.derivation_of(model).two_readings:
        raise InputError(unclear[0])
    spread = _distributed_roof_loads(model)
    floor = floor_members(problem, problem.settings.floor) if spread and problem.settings.floor else []
    for load in spread:
        is_on_ceiling = model.members[load.member].role == "bottom" and not model.case_kinds[load.case].on_roof
        if load.member in floor or is_on_ceiling:
            raise InputError(
                f'case "{load.case}": its kind is roof, which is for upkeep of a roof, but it is spread over the floor '
                f'"{load.member}"; write {load.case} = "imposed" or "storage" under [cases]'
            )


def _is_milder(settings: DesignKeys, kind: str, than: str) -> bool:
    """Whether a load of this kind is shorter, creeps less, or has a lower factor in some combination."""
    if "accidental" in (kind, than):
        return kind == "accidental"
    if kind == "permanent":
        return than == "wind"
    is_shorter = DURATIONS.index(settings.usual_duration(kind)) > DURATIONS.index(settings.usual_duration(than))
    accompanies_less = than == "permanent" or settings.accompanying(kind, None) < settings.accompanying(than, None)
    return is_shorter or accompanies_less or settings.lasting(kind) < settings.lasting(than)


def milder_kinds(problem: DesignProblem) -> Iterator[str]:
    """The cases whose kind is less safe than that which `[roof]`, their name or their size says."""
    model = problem.model
    derivation = editing.derivation_of(model)
    heavy = set()
    if derivation.spacing:
        most = HEAVIEST_ON_ROOF * derivation.spacing * (1 + 1e-9)
        heavy = {load.case for load in _distributed_roof_loads(model) if max(map(abs, load.q)) > most}
    for name, case in model.case_kinds.items():
        said = kind_in_name(name)
        # A roof's imposed load is rightly so called, and so is exceptional snow.
        if (said, case.kind) in (("imposed", "roof"), ("snow", "accidental")):
            said = None
        for usual in filter(None, (derivation.kinds.get(name), said, "imposed" if name in heavy else None)):
            if case.kind not in (usual, "slip") and _is_milder(problem.settings, case.kind, usual):
                yield f'the kind of "{name}" is {case.kind}, not {usual}'
                break
