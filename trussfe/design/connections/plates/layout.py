"""The plates of a whole truss: which joints have them, their choice, and their results."""

import copy
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from trussfe.design.analysis import SolvedCombinations
from trussfe.design.connections.plates import forces, rules
from trussfe.design.connections.plates.choosing import choose
from trussfe.design.connections.plates.findings import LoadedPlate, PlateResult
from trussfe.design.connections.plates.joint import PieceForces, PlatedJoint
from trussfe.design.connections.plates.keys import FixedPlateKeys, PlatesKeys, read_plates
from trussfe.design.connections.plates.kinds import NO_PLATE_FITS, UNCUT
from trussfe.design.problem import DesignProblem
from trussfe.design.results import NO_FIT_UTILISATION, CheckResult, PlateDesign
from trussfe.errors import InputError
from trussfe.fabrication.cutting import cut_timber
from trussfe.fabrication.junctions import MOST_PIECES, Junction, junctions
from trussfe.fabrication.plate import Plate
from trussfe.model import entries
from trussfe.solver.linear.superposition import Superposition
from trussfe.solver.search.measures import Measure

Array = np.ndarray
_NEAR = 2000.0
"""Plates further apart than this cannot touch."""
_FORCE_DIRECTIONS = np.array([(1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 0, -1)], float)
"""The directions in which a search pushes a piece's force, with their opposites: along, across and turning it."""


class PlatePosition(NamedTuple):
    """The position of one pair of plates on each ply."""

    part: forces.JointPart
    plated: PlatedJoint
    plies: int

    @property
    def name(self) -> str:
        return self.part.name

    @property
    def junction(self) -> Junction:
        return self.part.junction


class PlateLayout:
    """The plated joints of a truss. `plates` has the plates that are chosen so far, by name."""

    def __init__(self, problem: DesignProblem) -> None:
        self.problem = problem
        model = problem.model
        self.keys: PlatesKeys = read_plates(model.plates)
        settings = problem.settings
        self.declared = rules.declared_values(self.keys, settings.national, settings.gamma_M_joints)
        settings.note_use("gamma_M_joints", "gamma_M")
        self.timber = cut_timber(model)
        self.plates: dict[str, Plate] = {}
        self.joints: list[PlatePosition] = []
        self.skipped: list[str] = []
        """The nodes whose joints have no plates, as the user says so or their members are not checked timber."""
        self.impossible: list[tuple[Junction, str]] = []
        """The joints that no plate can make, each with the reason."""
        places = [corner.real for outline in self.timber.outlines.values() for corner in outline]
        self.handling = rules.handling_force(max(places) - min(places))
        every = list(junctions(model, self.timber))
        names = [part.name for each in every for part in (forces.JointPart.all_of(each), *forces.parts_of(each))]
        for name in self.keys.at:
            entries.reference(name, dict.fromkeys(names), "plates, at", "joint")
        for junction in every:
            self._add(junction)
        self._undivided = list(self.joints)

    def _add(self, junction: Junction) -> None:
        model = self.problem.model
        members = [forces.ends_at(model, piece, junction.node)[0].member for piece in junction.pieces]
        fixed = self.keys.at.get(junction.node)
        if (fixed and fixed.skip) or not self.problem.timbers.keys() >= set(members):
            self.skipped.append(junction.node)
            return
        for member in members:
            density = model.material_of(member).rho_k
            if density is None or density < self.keys.rho_k:
                own = "no rho_k" if density is None else f"rho_k = {density:g}"
                raise InputError(
                    f'plates, rho_k: the values are declared for {self.keys.rho_k:g} kg/m3, and "{member}" '
                    f"has {own}; use denser timber, or the maker's values for this one"
                )
        sections = [model.sections[piece.section] for piece in junction.pieces]
        loose = [piece.name for i, piece in enumerate(junction.pieces) if not junction.main_contact(i)]
        if len({(section.b, section.plies) for section in sections}) > 1:
            self.impossible.append((junction, "its pieces differ in thickness, so a plate cannot be pressed on them"))
        elif loose or not junction.hangs_together(range(len(members))):
            self.impossible.append(
                (junction, f"the others leave {entries.listing(loose or members)} no room to touch them")
            )
        elif len(members) > MOST_PIECES:
            self.impossible.append((junction, f"over {MOST_PIECES} pieces meet in it"))
        else:
            parts = forces.parts_of(junction)
            is_parted = any(part.name in self.keys.at for part in parts if part.name != junction.node)
            self.joints += map(self._position, parts if is_parted else [forces.JointPart.all_of(junction)])

    def _position(self, part: forces.JointPart) -> PlatePosition:
        section = self.problem.model.sections[part.junction.pieces[0].section]
        thicknesses = [(section.b or 0.0) / section.plies] * len(part.pieces)
        return PlatePosition(part, PlatedJoint(part.junction, self.keys, thicknesses, self.handling), section.plies)

    def _forces(self, joint: PlatePosition, fields: Array, k_mod: Array, is_accidental: Array) -> PieceForces:
        """Share the forces equally between the plies. `fields` are those of `forces.influence`, by combination."""
        x, y, moments, *shears = fields.transpose(1, 0, 2) / joint.plies
        return PieceForces(x + 1j * y, moments, np.abs(shears).max(axis=0), k_mod, is_accidental, np.arange(len(k_mod)))

    def forces_in(self, joint: PlatePosition, ultimate: SolvedCombinations) -> PieceForces:
        combinations, solution = ultimate
        influence = joint.part.influence(self.problem.model, solution.frame, solution.at_members)
        k_mod = np.array([self.problem.code.k_mod(each.duration) for each in combinations])
        is_accidental = np.array([each.is_accidental for each in combinations])
        return self._forces(joint, influence @ solution.weights.T, k_mod, is_accidental)

    def _others(self, joint: PlatePosition) -> list[Plate]:
        others = (plate for name, plate in self.plates.items() if name != joint.name)
        return [plate for plate in others if abs(plate.centre - joint.junction.mark) < _NEAR]

    def loaded_plate(self, joint: PlatePosition, given: PieceForces) -> LoadedPlate:
        plate = self.plates[joint.name]
        return LoadedPlate(self.declared, joint.plated, plate, given, self.keys.misplacement, self._others(joint))

    def _choose_one(self, joint: PlatePosition, ultimate: SolvedCombinations) -> float:
        """Choose one joint's plate, and return its utilisation.

        A plate that holds is kept, and any other only grows, so that the choosing ends.
        """
        given = self.forces_in(joint, ultimate)
        old = self.plates.get(joint.name)
        if old and (utilisation := self.loaded_plate(joint, given).utilisation()) <= 1:
            return utilisation
        fixed = self.keys.at.get(joint.name, FixedPlateKeys())
        least_area = old.width * old.length if old else 0.0
        plate = choose(self.declared, self.keys, fixed, joint.plated, given, self._others(joint), least_area)
        self.plates[joint.name] = plate
        return self.loaded_plate(joint, given).utilisation()

    def _try_in_parts(self, joint: PlatePosition, whole: float, ultimate: SolvedCombinations) -> None:
        """Give a joint's shallow webs plates of their own, if that does better than the utilisation `whole`."""
        parts = list(map(self._position, forces.parts_of(joint.junction)))
        if not parts or joint.part.junction is not joint.part.whole or joint.name in self.keys.at:
            return
        before = dict(self.plates)
        del self.plates[joint.name]
        if max(self._choose_one(part, ultimate) for part in parts) < whole:
            at = [each.name for each in self.joints].index(joint.name)
            self.joints[at : at + 1] = parts
        else:
            self.plates = before

    def chosen_for(self, ultimate: SolvedCombinations, afresh: bool = False) -> "PlateLayout":
        """Return a layout with a plate for each joint that has none that holds. `afresh` starts from the smallest."""
        layout = copy.copy(self)
        layout.plates = {} if afresh else dict(self.plates)
        layout.joints = list(self._undivided if afresh else self.joints)
        placed = {name for name, fixed in self.keys.at.items() if fixed.offset is not None}
        for joint in sorted(layout.joints, key=lambda joint: joint.name not in placed):
            if (utilisation := layout._choose_one(joint, ultimate)) > 1:
                layout._try_in_parts(joint, utilisation, ultimate)
        return layout

    def _directions(self, joint: PlatePosition) -> Array:
        junction = joint.junction
        plate = self.plates[joint.name]
        count = len(junction.pieces)
        found = np.zeros((count, len(_FORCE_DIRECTIONS) + 2, count, 5))
        for number, piece in enumerate(junction.pieces):
            arm = plate.centre - junction.mark
            along = piece.grain.real, piece.grain.imag, 0.0
            across = -piece.grain.imag, piece.grain.real, 0.0
            turning = np.array([arm.imag, -arm.real, 1.0]) * 4 / plate.length
            found[number, : len(_FORCE_DIRECTIONS), number, :3] = _FORCE_DIRECTIONS @ [along, across, turning]
            found[number, len(_FORCE_DIRECTIONS) :, number, 3:] = np.eye(2) * (junction.node in piece.nodes[1:-1])
        directions = found.reshape(-1, 5 * count)
        directions = directions[directions.any(axis=1)]
        return np.vstack([directions, -directions])

    def measures(self, linear: Superposition, is_accidental: bool = False) -> Iterator[Measure]:
        """Yield the measures by which the search finds the worst combinations for the plates as they now are."""
        k_mod = self.problem.k_mod_by_duration
        for joint in self.joints if self.plates else ():
            influence = joint.part.influence(self.problem.model, linear.frame, linear.columns.at_members)

            def score(sites: Array, fields: Array, ranks: Array, places: Array, joint: PlatePosition = joint) -> Array:
                by_piece = fields.T.reshape(-1, 5, len(ranks))
                given = self._forces(joint, by_piece, k_mod[ranks], np.full(len(ranks), is_accidental))
                return self.loaded_plate(joint, given).by_combination()

            sites = influence.reshape(1, -1, influence.shape[-1])
            yield Measure(sites, np.zeros(1, int), self._directions(joint), score, is_monotonic=False)

    def _item(self, junction: Junction, finding: PlateResult, combinations: Sequence[str]) -> CheckResult:
        model = self.problem.model
        member, end = forces.ends_at(model, junction.pieces[finding.piece], junction.node)[0]
        combination = "" if finding.row is None else combinations[finding.row]
        return finding.on_member(member, end * model.length(member), combination)

    def uncut(self) -> Iterator[CheckResult]:
        """Yield a failure for each piece that cannot be cut as analysed, for its checks rest on its whole section."""
        for name, outline in self.timber.outlines.items():
            checked = [member for member in self.timber.pieces[name].members if member in self.problem.timbers]
            if checked and (not outline or name in self.timber.shaved):
                fault = "it is shaved along its length" if outline else "the other pieces leave it no room"
                yield CheckResult(UNCUT, checked[0], 0.0, "", "5.4.2, recalled", NO_FIT_UTILISATION, fault, {})

    def designs(self, ultimate: SolvedCombinations) -> list[PlateDesign]:
        """Return each joint's plates with their results, in the order of the nodes."""
        names = [each.name for each in ultimate.combinations]
        found = []
        for joint in self.joints:
            junction = joint.junction
            plate = self.plates[joint.name]
            findings = self.loaded_plate(joint, self.forces_in(joint, ultimate)).findings()
            items = [self._item(junction, finding, names) for finding in findings]
            items.sort(
                key=lambda item: (item.check.is_of_place and item.utilisation <= 1, -round(item.utilisation, 10))
            )
            fixed = self.keys.at.get(joint.name)
            reason = _failure_reason(items[0], plate, is_fixed=bool(fixed and fixed.size))
            found.append(_design(joint.name, junction, plate, joint.plies, items, reason))
        for junction, reason in self.impossible:
            item = self._item(
                junction, PlateResult(NO_PLATE_FITS, 0, None, "8.8", NO_FIT_UTILISATION, "no plate fits", {}), names
            )
            found.append(_design(junction.node, junction, None, 1, [item], f"No plate fits: {reason}."))
        order = {node: number for number, node in enumerate(self.problem.model.nodes)}
        return sorted(found, key=lambda design: order[design.node])


def _failure_reason(worst: CheckResult, plate: Plate, is_fixed: bool) -> str | None:
    if worst.utilisation <= 1:
        return None
    size = f"{plate.width:g} × {plate.length:g}"
    fault = f'{worst.utilisation:.2f} for {worst.check} at "{worst.member}"'
    if worst.utilisation == NO_FIT_UTILISATION:
        which = f"The fixed plate, {size}, does not fit" if is_fixed else "No plate in stock fits"
        return f'{which}: it gets no hold on "{worst.member}"; move the plate, or give that piece more room.'
    if is_fixed:
        return f"The fixed plate, {size}, has {fault}."
    return f"No plate in stock holds. The nearest, {size}, has {fault}; stock a larger one, or use deeper timber."


def _design(
    name: str, junction: Junction, plate: Plate | None, plies: int, items: list[CheckResult], reason: str | None
) -> PlateDesign:
    offset = plate.offset_from(junction.mark) if plate else 0j
    return PlateDesign(
        name=name,
        node=junction.node,
        pieces=tuple(piece.name for piece in junction.pieces),
        size=(plate.width, plate.length) if plate else None,
        angle=plate.angle + 0.0 if plate else 0.0,
        mark=(junction.mark.real, junction.mark.imag),
        offset=(round(offset.real, 6) + 0.0, round(offset.imag, 6) + 0.0),
        outline=tuple((corner.real, corner.imag) for corner in plate.outline) if plate else (),
        number=2 * plies,
        items=tuple(items),
        reason=reason,
    )
