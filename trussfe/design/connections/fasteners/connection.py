"""Design forces at the joints, and the fasteners that they need."""

import math
from collections import defaultdict
from itertools import product
from typing import NamedTuple

import numpy as np

from trussfe.actions.families import SERVICE
from trussfe.design.analysis import DesignAnalysis
from trussfe.design.checks.protocol import Findings
from trussfe.design.codes import cib1980
from trussfe.design.connections.fasteners import capacities as fasteners
from trussfe.design.connections.protocol import Connection
from trussfe.design.kinds import CheckedPart, CheckKind
from trussfe.design.problem import DesignProblem
from trussfe.design.results import CheckResult, JointDesign
from trussfe.errors import located
from trussfe.model.parts import DURATIONS, RIGID_JOINT
from trussfe.solver.element.beam import turned
from trussfe.solver.linear.arrays import Frame
from trussfe.solver.search.measures import Measure
from trussfe.solver.search.variants import SearchedStructure

Array = np.ndarray
FASTENERS = CheckKind("fasteners", CheckedPart.JOINT, cure='a greater "number" in the "fastener" of [design]')
_LEVER = 3 * math.sqrt(2)
"""A moment M puts 3√2 M / (n h) on the corner fastener, in a square group of n with the side h."""
_DIRECTIONS = np.array(list(product((1.0, -1.0), repeat=3)))
_ANGLES = np.linspace(0, 90, 46)


class _Joint(NamedTuple):
    """A piece of timber at a node where pieces meet: its members there, each with its end."""

    node: str
    ends: list[tuple[str, int]]

    @property
    def member(self) -> str:
        return self.ends[0][0]

    @property
    def runs_through(self) -> bool:
        return len(self.ends) > 1


def _joints(problem: DesignProblem) -> list[_Joint]:
    meeting: dict[str, dict[object, list[tuple[str, int]]]] = defaultdict(lambda: defaultdict(list))
    for name, member in problem.model.members.items():
        for end, node in enumerate((member.start, member.end)):
            # Members with no piece named are one piece along a bay, as long as they are rigidly joined.
            plain = id(problem.bay_of[name]) if member.joints[end] == RIGID_JOINT else (name,)
            meeting[node][member.piece or plain].append((name, end))
    joined = (_Joint(node, ends) for node, pieces in meeting.items() if len(pieces) > 1 for ends in pieces.values())
    return [joint for joint in joined if joint.member in problem.timbers]


def _forces(problem: DesignProblem, frame: Frame, at_members: Array, joints: list[_Joint]) -> Array:
    """Give the forces along the grain (tension positive) and across it, and the moment, by joint and column."""
    found = np.zeros((len(joints), 3, len(at_members)))
    for forces, joint in zip(found, joints, strict=True):
        grain = problem.direction(joint.member)
        for name, end in joint.ends:
            x, y, moment = at_members[:, frame.member_index[name], 0, 3 * end : 3 * end + 3].T
            cos, sin = problem.direction(name)
            along, across = turned(*grain, *turned(cos, -sin, x, y))
            forces += along * (1 if joint.ends[0][1] else -1), across, moment
    return found


def _factor(problem: DesignProblem, duration: str) -> float:
    """k_mod / γ_M. The CIB capacities go with the CIB code's own duration factors, whichever code checks the timber."""
    settings = problem.settings
    k_mod = min(cib1980.strength_factor(settings.service_class, duration), problem.code.k_mod(duration))
    return k_mod / settings.gamma_M_joints


def _on_fasteners(along: Array, across: Array, couple: Array) -> tuple[Array, Array]:
    """The force that the fasteners are sized for, and its angle to the grain. `couple` is 3√2 M / h."""
    angle = np.degrees(np.arctan2(np.abs(across) + np.abs(couple), np.abs(along)))
    return np.hypot(along, across) + np.abs(couple), angle


def _capacities(problem: DesignProblem, member: str, angles: Array) -> Array:
    """One fastener's characteristic capacity at each angle, or 1 without a fastener."""
    fastener = problem.own(member).fastener or problem.settings.fastener
    if not fastener:
        return np.ones(len(angles))
    material = problem.model.material_of(member)
    plies = problem.model.sections[problem.model.members[member].section].plies
    thickness = problem.timbers[member].b / plies
    with located(f'design, member "{member}"'):
        return np.array([fasteners.capacity(fastener, thickness, material, each) for each in angles])


def _tidy(force: float) -> float:
    return float(round(force, 6)) + 0.0


class FastenedJoints(Connection):
    def measures(self, structure: SearchedStructure) -> list[Measure]:
        if structure.state == SERVICE:
            return []
        problem = self.problem.as_searched(structure)
        joints = _joints(problem)
        if not joints:
            return []
        influence = _forces(problem, structure.linear.frame, structure.linear.columns.at_members, joints)
        influence[:, 2] *= np.array([[_LEVER / problem.timbers[joint.member].h] for joint in joints])
        factors = np.array([_factor(problem, duration) for duration in DURATIONS])
        capacities = np.array([_capacities(problem, joint.member, _ANGLES) for joint in joints])
        # One table serves all the joints, each 180° on from the last.
        angles = (_ANGLES + 180 * np.arange(len(joints))[:, None]).ravel()
        shares = (capacities / capacities[:, :1]).ravel()

        def score(sites: Array, forces: Array, ranks: Array, places: Array) -> Array:
            force, angle = _on_fasteners(*forces.T)
            capacity = np.interp(angle + 180 * sites, angles, shares)
            return np.array([force / (factors[ranks] * capacity)])

        each = np.arange(len(joints))
        return [Measure(influence, each, _DIRECTIONS, score), Measure(influence[:, :1], each, np.ones((1, 1)))]

    def findings(self, analysis: DesignAnalysis) -> Findings:
        problem = self.problem
        combinations, solution = analysis.ultimate
        model = problem.model
        joints = _joints(problem)
        forces = _forces(problem, solution.frame, solution.at_members, joints) @ solution.weights.T
        factors = np.empty(len(combinations))
        for situation, rows in problem.situations(combinations, range(len(combinations))):
            by_duration = {duration: _factor(situation, duration) for duration in DURATIONS}
            factors[rows] = [by_duration[combinations[row].duration] for row in rows]
        designs = []
        items = []
        for joint, (along, across, moment) in zip(joints, forces, strict=True):
            name, end = joint.ends[0]
            force, angles = _on_fasteners(along, across, _LEVER * moment / problem.timbers[name].h)
            capacity = factors * _capacities(problem, name, angles)
            row = int((force / capacity).round(6).argmax())
            governing = combinations[row].name
            fastener = problem.own(name).fastener or problem.settings.fastener
            design = JointDesign(
                node=joint.node,
                piece=model.members[name].piece or name,
                combination=governing,
                axial=_tidy(abs(along[row]) if joint.runs_through else along[row]),
                shear=_tidy(across[row]),
                moment=_tidy(moment[row]),
                most_tension=0.0 if joint.runs_through else max(float(along.max()), 0.0),
                capacity=float(capacity[row]) if fastener else None,
                needed=fasteners.number_needed(fastener, force[row] / capacity[row]) if fastener else None,
            )
            designs.append(design)
            if fastener and fastener.number:
                number = fasteners.effective_number(fastener, fastener.number)
                values = {"F": float(force[row]), "F_d": float(capacity[row]), "n_ef": number}
                utilisation = values["F"] / (number * values["F_d"])
                at = end * model.length(name)
                items.append(
                    CheckResult(FASTENERS, name, at, governing, "CIB 6.1", utilisation, "F/(n_ef F_d)", values)
                )
        return Findings(items, joints=designs)
