"""The design problem: the frame, the code and its settings, and each member's timber and free lengths."""

import copy
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np

from trussfe.actions.combining import Combination
from trussfe.actions.families import ACCIDENTAL
from trussfe.actions.patterns import Arrangement
from trussfe.design.codes.catalogue import CODES
from trussfe.design.codes.protocol import Code, MemberProperties
from trussfe.design.restraints import Restraints, find_restraints
from trussfe.design.settings import DesignKeys, MemberDesignKeys, read_settings
from trussfe.errors import InputError
from trussfe.model import creep, entries
from trussfe.model.arithmetic import Value, minimum
from trussfe.model.bays import KINK, STRAIGHT, Bay, Passage, Topology, direction
from trussfe.model.frame import Model, Source
from trussfe.model.parts import DURATIONS, RIGID, LineLoad, Material
from trussfe.solver.analysis import has_plate_springs, is_nonlinear
from trussfe.solver.linear.arrays import pack_frame
from trussfe.solver.search.variants import SearchedStructure

GAMMA_M_ACCIDENTAL = 1.0
"""The partial factor of timber, joints and plates in an accidental combination (EN 1995-1-1, table 2.3)."""
_STRENGTHS = ("fm", "ft0", "fc0", "fc90", "fv", "E005", "E", "G")
_LOAD_ON_FREE_EDGE = 2.0
"""The divisor of the critical moment that covers a load on the free edge, in a beam's eigenvalue model."""


def code_of(settings: DesignKeys) -> Code:
    return CODES[settings.code](settings)


def timber_of(
    material: Material, b: Value, h: Value, lengths: tuple[Value, Value, Value], place: str
) -> MemberProperties:
    """Gather a member's properties. `lengths` are for buckling in the plane, out of it, and lateral buckling."""
    if missing := [key for key in _STRENGTHS if getattr(material, key) is None]:
        raise InputError(
            f'{place}: its material has no strength class; name one such as "C24", or give it '
            f"{entries.listing(missing)}"
        )
    strengths = (getattr(material, key) for key in _STRENGTHS)
    values = b, h, *strengths, material.rho_k or 0.0, float(material.glulam), *lengths
    return MemberProperties(*values)


def buckling_length(bay: Bay) -> Value:
    return bay.length * (2 if bay.free_ends else 1)


def _by_member(bays: list[Bay]) -> dict[str, Bay]:
    return {name: bay for bay in bays for name, _ in bay.members}


class DesignProblem:
    """A frame with all that its checks need, parsed once.

    The model's numbers may be batch variables, if its restraints are `known` already.
    """

    def __init__(
        self,
        model: Model,
        known: Restraints | None = None,
        settings: DesignKeys | None = None,
        source: Source | None = None,
    ) -> None:
        self.model = model
        self.source = model if source is None else source
        """The truss or the frame as the user gave it."""
        self.settings = read_settings(model) if settings is None else settings
        self.code = code_of(self.settings)
        self.topology = Topology(model)
        self._directions: dict[str, tuple[Value, Value]] = {}
        self.restraints = find_restraints(model, pack_frame(model), self.topology) if known is None else known
        self.bays = self._bays(self.restraints.unheld)
        self.bay_of = _by_member(self.bays)
        self.fictitious = [name for name, member in model.members.items() if member.role == "fictitious"]
        self.unbraced = _by_member(self._bays(self.restraints.unbraced, set(self.fictitious), KINK))
        """The run of each member between the nodes that hold it out of the plane. A fictitious bar holds none."""
        self.skipped = [name for name in model.members if self.own(name).skip]
        unchecked = {*self.fictitious, *self.skipped}
        self.timbers = {name: self._timber(name) for name in model.members if name not in unchecked}
        self._of_structures: dict[int, DesignProblem] = {}

    def with_loads_of(self, model: Model) -> "DesignProblem":
        """Return the problem for the same frame under other loads."""
        changed = copy.copy(self)
        changed.model = model
        return changed

    def with_buckling_lengths(self, in_plane: Mapping[str, Value]) -> "DesignProblem":
        """Return the problem with other buckling lengths in the plane for some members."""
        changed = copy.copy(self)
        changed.timbers = self.timbers | {name: self.timbers[name]._replace(in_plane=l) for name, l in in_plane.items()}
        return changed

    def for_structure(self, structure: Model) -> "DesignProblem":
        """Return the problem for this frame with some gaps open or supports lifted, where the bays are longer."""
        if structure.members == self.model.members and structure.supports == self.model.supports:
            return self
        if id(structure) not in self._of_structures:
            self._of_structures[id(structure)] = DesignProblem(structure, settings=self.settings)
        return self._of_structures[id(structure)]

    def in_situation(self, is_accidental: bool) -> "DesignProblem":
        """Return the problem with the partial factors of the accidental design situation, or of the persistent one."""
        if not is_accidental:
            return self
        changed = copy.copy(self)
        changed.settings = copy.copy(self.settings)
        vars(changed.settings).update(
            dict.fromkeys(("gamma_M", "gamma_M_glulam", "gamma_M_joints"), GAMMA_M_ACCIDENTAL)
        )
        changed.code = code_of(changed.settings)
        return changed

    def situations(
        self, combinations: Sequence[Combination], rows: Sequence[int]
    ) -> Iterator[tuple["DesignProblem", list[int]]]:
        """Divide some rows of the combinations by design situation, the persistent one last."""
        for is_accidental in (True, False):
            if own := [row for row in rows if combinations[row].is_accidental == is_accidental]:
                yield self.in_situation(is_accidental), own

    def as_searched(self, structure: SearchedStructure) -> "DesignProblem":
        """Return the problem for the structure and the design situation that a search runs on."""
        return self.for_structure(structure.model).in_situation(structure.state == ACCIDENTAL)

    def _bays(self, unheld: Collection[Passage], ignored: Collection[str] = (), kink: float = STRAIGHT) -> list[Bay]:
        return [bay.freed(self.restraints.loose_ends) for bay in self.topology.bays(unheld, ignored, kink)]

    @cached_property
    def spans(self) -> list[Bay]:
        """The spans whose deflection is limited: the bays, and the runs past slight kinks and junctions that yield."""
        longer = self._bays(self.restraints.yielding, kink=KINK)
        merged = [bay for bay in longer if len(bay.members) > len(self.bay_of[bay.members[0][0]].members)]
        return [bay for bay in self.bays + merged if not bay.free_ends]

    @cached_property
    def materials(self) -> list[str]:
        """The materials of the members that are checked."""
        model = self.model
        return sorted({model.sections[model.members[name].section].material for name in self.timbers})

    @cached_property
    def foreign_classes(self) -> list[str]:
        """The strength classes in use that belong to the other code."""
        classes = (name for name in self.materials if name not in self.model.materials)
        return [name for name in classes if not self.code.has_class(name)]

    @cached_property
    def k_mod_by_duration(self) -> np.ndarray:
        """The factor k_mod for each of `DURATIONS`."""
        return np.array([self.code.k_mod(duration) for duration in DURATIONS])

    def volumes(self) -> dict[str, Value]:
        """Give the volume of each member that is checked, in mm3."""
        return {name: timber.b * timber.h * self.model.length(name) for name, timber in self.timbers.items()}

    def own(self, member: str) -> MemberDesignKeys:
        return self.settings.members.get(member) or MemberDesignKeys()

    def _timber(self, name: str) -> MemberProperties:
        model = self.model
        settings = self.settings
        own = self.own(name)
        run = self.unbraced[name]
        member = model.members[name]
        section = model.sections[member.section]
        place = f'member "{name}"'
        if section.h is None:
            raise InputError(
                f"{place}: checks need a rectangle b by h; give one, or leave it unchecked with "
                f"members.{name}.skip = true in [design]"
            )
        by_role = {"top": settings.batten_spacing, "bottom": settings.ceiling_bracing}
        spacing = own.bracing or by_role.get(member.role or "")
        if member.role == "web" and settings.web_bracing and not spacing:
            spacing = minimum(buckling_length(run), settings.web_bracing)
        in_plane = own.buckling_length or buckling_length(self.bay_of[name])
        out_of_plane = buckling_length(run) if spacing is None else spacing
        between_restraints = run.length if spacing is None else spacing
        lateral = own.lateral_length or between_restraints + 2 * section.h  # Loads act on an edge.
        timber = timber_of(model.material_of(name), section.b, section.h, (in_plane, out_of_plane, lateral), place)
        if spacing is not None and not own.lateral_length:
            timber = self._with_held_edge(name, timber._replace(twist_length=buckling_length(run)))
        if not settings.plies_act_together:
            timber = timber._replace(loose_plies=float(section.plies))
        return timber._replace(most_slenderness=200.0) if own.secondary else timber

    @cached_property
    def floor_members(self) -> set[str]:
        """The members that carry a floor's imposed load along them."""
        floor_cases = {name for name, case in self.model.case_kinds.items() if case.kind == "imposed"}
        loads = self.model.loads if floor_cases else ()
        return {load.member for load in loads if isinstance(load, LineLoad) and load.case in floor_cases}

    def _with_held_edge(self, name: str, timber: MemberProperties) -> MemberProperties:
        """Say which edge the restraints hold: a top chord's upper one, and on other timber either."""
        (x1, _), (x2, _) = self.model.ends(name)
        if self.model.members[name].role == "top" and (x2 > x1 or x2 < x1):
            return timber._replace(held_edge=1.0 if x2 > x1 else -1.0)
        if name in self.floor_members:  # The boards hold the edge that they load.
            return timber
        return timber._replace(load_height_factor=_LOAD_ON_FREE_EDGE)

    def creep(self, factors: Mapping[str, float], arrangement: Arrangement) -> dict[str, float]:
        """Give what creep adds to a characteristic combination's factors. Riberholt's slips are long-term already."""
        added = {}
        for name, factor in factors.items():
            case = arrangement.parent(name)
            if case in self._lasting and factor:
                added[name] = self.code.creep(factor, *self._lasting[case])
        return added

    @cached_property
    def _lasting(self) -> dict[str, tuple[str, float]]:
        """The duration and ψ_2 of each load case."""
        settings = self.settings
        loads = {name: case for name, case in self.model.case_kinds.items() if case.kind != "slip"}
        return {name: (settings.duration_of(case), settings.lasting(case.kind)) for name, case in loads.items()}

    def final(self, factors: Mapping[str, float], arrangement: Arrangement) -> dict[str, float]:
        more = self.creep(factors, arrangement)
        return {case: factor + more.get(case, 0.0) for case, factor in factors.items()}

    @cached_property
    def creeps_evenly(self) -> bool:
        """Whether creep is just a larger load. Joints creep twice as much as timber, and metal not at all."""
        springs = (k for member in self.model.members.values() for joint in member.joints for k in joint.stiffness)
        has_springs = has_plate_springs(self.model) or any(k not in (0, RIGID) for k in springs)
        return not (is_nonlinear(self.model) or has_springs or creep.has_metal(self.model))

    def direction(self, member: str) -> tuple[Value, Value]:
        if member not in self._directions:
            self._directions[member] = direction(self.model, member)
        return self._directions[member]
