"""What moves with a frame: its members' own mass, and the permanent loads that are not that mass again."""

import re
from typing import NamedTuple

from trussfe.model import entries, units
from trussfe.model.frame import Model
from trussfe.model.parts import LOAD_DIRECTIONS, LineLoad, MemberPointLoad, NodeLoad
from trussfe.solver.element.span import local_direction

Weight = LineLoad | MemberPointLoad | NodeLoad
GRAVITY = 1e3 * units.quantity("1 kg", units.FORCE, "gravity")
"""The acceleration of gravity, in mm/s². With N and mm, a mass is in tonnes."""
_PER_DENSITY = 1e-12
"""The factor from kg/m3 to t/mm3."""
_SELF_WEIGHT = re.compile(r"(self|own)[\W_]*weight|^self$", re.IGNORECASE)
_ALIKE = 0.05
"""The share of a member's weight within which a line load looks like that weight."""
_FAR_HEAVIER = 1.5


class Weights(NamedTuple):
    own: dict[str, float]
    """The mass of each member that has a density, in t/mm."""
    loads: list[Weight]
    """The loads that count as mass, each as a weight in y. Nothing else of a load does."""
    massless: list[str]
    """The members with neither a density nor a self-weight. A fictitious one needs none."""
    doubts: list[str]

    @property
    def cases(self) -> list[str]:
        return list(dict.fromkeys(load.case for load in self.loads))


def _upwards(model: Model, load: LineLoad | MemberPointLoad) -> float:
    """The part in y of a unit load, per length of its member."""
    (x1, y1), (x2, y2) = model.ends(load.member)
    length = model.length(load.member)
    cos, sin = (x2 - x1) / length, (y2 - y1) / length
    projected = isinstance(load, LineLoad) and load.projected
    along, across = local_direction(LOAD_DIRECTIONS.index(load.direction), projected, cos, sin)
    upwards = along * sin + across * cos
    return upwards if abs(upwards) > 1e-12 else 0.0


def _in_y(model: Model, load: Weight) -> Weight:
    if isinstance(load, NodeLoad):
        return load._replace(force=(0.0, load.force[1], 0.0))
    share = _upwards(model, load)
    if isinstance(load, MemberPointLoad):
        return load._replace(force=share * load.force, moment=0.0, direction="y")
    return load._replace(q=(share * load.q[0], share * load.q[1]), direction="y", projected=False)


def _sizes(load: Weight) -> tuple[float, ...]:
    if isinstance(load, NodeLoad):
        return (load.force[1],)
    return load.q if isinstance(load, LineLoad) else (load.force,)


def mass_of(model: Model, load: Weight) -> float:
    """The mass of a load in y, in tonnes."""
    if not isinstance(load, LineLoad):
        return -_sizes(load)[0] / GRAVITY
    stop = model.length(load.member) if load.stop is None else load.stop
    return -0.5 * sum(load.q) * (stop - load.start) / GRAVITY


def _like_own_weight(own: dict[str, float], loads: list[Weight]) -> list[Weight]:
    """One load for each member, if each has one that looks like its weight."""
    found: dict[str, Weight] = {}
    for load in loads:
        if isinstance(load, LineLoad) and load.member in own and load.start == 0 and load.stop is None:
            weight = own[load.member] * GRAVITY
            if all(abs(q + weight) <= _ALIKE * weight for q in load.q):
                found[load.member] = load
    return list(found.values()) if len(found) == len(own) else []


def _beyond_self_weight(model: Model, own: dict[str, float], loads: list[Weight], doubts: list[str]) -> list[Weight]:
    """Keep one case's loads that are not self-weight. A self-weight stays where it stands in for a density."""
    case = loads[0].case
    if not own:
        return loads
    if _SELF_WEIGHT.search(case):
        kept = [load for load in loads if not isinstance(load, NodeLoad) and load.member not in own]
        left_out = sum(mass_of(model, load) for load in loads) - sum(mass_of(model, load) for load in kept)
        by_density = sum(mass * model.length(name) for name, mass in own.items())
        if left_out > _FAR_HEAVIER * by_density:
            doubts.append(
                f'case "{case}": its {1e3 * left_out:.3g} kg are left out of the mass as self-weight, but the '
                f"densities give only {1e3 * by_density:.3g} kg; put the rest in a case of another name"
            )
        return list(kept)
    alike = _like_own_weight(own, loads)
    if alike and max(own.values()) < (1 + 2 * _ALIKE) * min(own.values()):  # With one section, it may be chance.
        doubts.append(
            f'case "{case}": it is added to the mass, but is as heavy as the members; if it is their own weight, '
            'name it "self_weight"'
        )
        return loads
    rest = loads.copy()
    for load in alike:
        rest.remove(load)
    return rest


def _own_masses(model: Model) -> dict[str, float]:
    masses = {}
    for name, member in model.members.items():
        if density := model.material_of(name).density:
            masses[name] = _PER_DENSITY * density * model.sections[member.section].A
    return masses


def weights_of(model: Model) -> Weights:
    own = _own_masses(model)
    permanent: dict[str, list[Weight]] = {
        name: [] for name, case in model.case_kinds.items() if case.kind == "permanent"
    }
    for load in model.loads:
        if load.case in permanent and isinstance(load, Weight):
            permanent[load.case].append(_in_y(model, load))
    counted: list[Weight] = []
    doubts: list[str] = []
    for case, loads in permanent.items():
        if any(max(_sizes(load)) > 0 for load in loads):
            doubts.append(f'case "{case}": its loads that point up are left out of the mass; check their signs')
        if down := [load for load in loads if max(_sizes(load)) <= 0 and any(_sizes(load))]:
            counted += _beyond_self_weight(model, own, down, doubts)
    weighed = {load.member for load in counted if isinstance(load, LineLoad) and _SELF_WEIGHT.search(load.case)}
    lacking = [name for name, member in model.members.items() if name not in own and member.role != "fictitious"]
    if by_load := [name for name in lacking if name in weighed]:
        doubts.append(f"{without_density(model, by_load)}, so its mass is taken from its self-weight's load")
    return Weights(own, counted, [name for name in lacking if name not in weighed], doubts)


def without_density(model: Model, members: list[str]) -> str:
    materials = dict.fromkeys(model.sections[model.members[name].section].material for name in members)
    return f'material {entries.listing(materials)}: it has no "density"'
