"""The surrogate model: a design's utilisations and volumes as a quick function of its variables, with derivatives.

It is the check's own formulas, recorded at one design that has had the whole check, in the combinations that governed
there. Each is scaled to agree with that check, which makes up for what the recording lacks, such as the plates' springs
or a second-order analysis. It only guides the search: no verdict rests on it.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from trussfe.actions.families import SERVICE
from trussfe.compiler import derivatives
from trussfe.compiler.program import Program, assemble
from trussfe.compiler.tape import Tape, value_of
from trussfe.design.checks.floor.check import check_floor
from trussfe.design.checks.protocol import SampledUtilisation
from trussfe.design.checks.serviceability import SPREAD
from trussfe.design.codes.protocol import BUCKLING_IN_PLANE
from trussfe.design.kinds import CheckedPart, CheckKind
from trussfe.design.problem import DesignProblem
from trussfe.design.results import Check, CheckResult
from trussfe.design.sizing.optimisation.design_space import DesignSpace
from trussfe.design.sizing.sampling import sampled_states, samples
from trussfe.model import editing
from trussfe.model.frame import Model, as_model
from trussfe.model.parts import Joint
from trussfe.solver.analysis import is_nonlinear

Array = np.ndarray
_MOST_SCALED = 3.0
_FLOOR_STEP = 0.01


class _CheckGroup(NamedTuple):
    """Some checks of one member. Its rows are their utilisations at several places, in several combinations."""

    member: str
    checks: frozenset[CheckKind]


class SurrogateOutputs(NamedTuple):
    """The surrogate's utilisations and volumes. The first axis is the design, or for derivatives the variable."""

    utilisations: Array
    volumes: Array
    """The volume of each checked member, in mm3."""


def _linear(model: Model) -> Model:
    """Return a model with first-order analysis, and with every gap closed."""
    if not is_nonlinear(model):
        return model
    model = model.copy()
    model.set_analysis(shear_deformation=model.analysis.shear_deformation, order=1, bow=0, sway=0)
    for node, support in list(model.supports.items()):
        editing.put_support(model, node, support._replace(lift_off=False))
    for name, member in list(model.members.items()):
        start, end = (Joint(joint.stiffness, joint.offset, joint.arm) for joint in member.joints)
        editing.put_member(model, name, member._replace(start_joint=start, end_joint=end))
    return model


def _samples(problem: DesignProblem, check: Check, names: Sequence[str]) -> Iterator[SampledUtilisation]:
    """Sample the checks in the named combinations, with the buckling lengths and the spread that `check` found."""
    checked = {item.member: item.values["l"] for item in check.items if item.check == BUCKLING_IN_PLANE}
    by_bay = {name: problem.timbers[name].in_plane for name in checked}
    lengths = {name: length * round(checked[name] / value_of(length), 6) for name, length in by_bay.items()}
    states = sampled_states(problem, names, traced=True, with_creep=True)
    for state, found in samples(problem.with_buckling_lengths(lengths), states):
        yield from found
        for item in check.items if state.combination.state == SERVICE else ():
            if item.check == SPREAD and check.spread and problem.settings.spread_limit:
                left, right = (state.answer.displacement(node)[0] for node in check.spread.supports)
                yield SampledUtilisation(
                    item.member, frozenset([SPREAD]), abs(right - left) / problem.settings.spread_limit
                )


def _run(program: Program, inputs: Array, outputs: int) -> Array:
    """Run a recorded program. `inputs` and the result have a row for each frame."""
    out = np.empty((outputs, len(inputs)))
    program.run(list(np.ascontiguousarray(inputs.T)), out)
    return out.T


class _FloorPowerLaw:
    """A power law in each design variable for the floor's utilisation in vibration, fitted by finite differences."""

    def __init__(self, space: DesignSpace, design: Array) -> None:
        self._space = space
        self.calibrate(design)
        nudged = design * (1 + _FLOOR_STEP * np.eye(len(design)))
        self._powers = np.log([self._severity(each) / self._here for each in nudged]) / np.log(1 + _FLOOR_STEP)

    def _severity(self, design: Array) -> float:
        return check_floor(DesignProblem(as_model(self._space.build(design.tolist(), with_plates=False)))).severity

    def calibrate(self, design: Array) -> None:
        self._design = design
        self._here = self._severity(design)

    def at(self, designs: Array) -> Array:
        return self._here * ((designs / self._design) ** self._powers).prod(axis=1)

    def slopes(self, design: Array) -> Array:
        return self.at(design[None]) * self._powers / design


class SurrogateModel:
    """The surrogate model, recorded at `design` in the named `combinations`. `check` is that design's whole check."""

    def __init__(self, space: DesignSpace, design: Array, check: Check, combinations: Sequence[str]) -> None:
        tape = Tape()
        inputs = [tape.input(number, value) for number, value in enumerate(design.tolist())]
        restraints = DesignProblem(_linear(as_model(space.build(design.tolist(), with_plates=False)))).restraints
        problem = DesignProblem(_linear(as_model(space.build(inputs, with_plates=False))), restraints)
        rows = list(_samples(problem, check, combinations))
        self.combinations = list(combinations)
        self._check_groups = [_CheckGroup(row.member, row.kinds) for row in rows]
        self._rows = len(rows)
        outputs = [*(row.utilisation for row in rows), *problem.volumes().values()]
        self._outputs = len(outputs)
        self._values = assemble(tape, outputs, guarded=False)
        weights = [tape.input(len(inputs) + number, 1.0) for number in range(len(inputs))]
        self._slopes = assemble(tape, derivatives.forwards(tape, inputs, outputs, weights), guarded=False)
        self._floor = _FloorPowerLaw(space, design) if problem.settings.floor else None
        self._scales = np.ones(len(rows))
        self.calibrate(design, check)

    def calibrate(self, design: Array, check: Check) -> None:
        """Scale the utilisations to those of this design's check."""
        recorded: dict[_CheckGroup, float] = {}
        for group, utilisation in zip(
            self._check_groups, _run(self._values, design[None], self._outputs)[0], strict=False
        ):
            recorded[group] = max(recorded.get(group, 0.0), utilisation)
        scales = {}
        for group, own in recorded.items():
            items = (item for item in check.items if item.member == group.member and item.check in group.checks)
            checked = max((item.utilisation for item in items), default=0.0)
            scales[group] = min(checked / own, _MOST_SCALED) if checked and own > 0 else 1.0
        self._scales = np.array([scales[group] for group in self._check_groups])
        if self._floor:
            self._floor.calibrate(design)

    def covers(self, item: CheckResult) -> bool:
        of_floor = item.check.part is CheckedPart.FLOOR
        return of_floor or any(
            item.member == group.member and item.check in group.checks for group in self._check_groups
        )

    def _prediction(self, outputs: Array, of_floor: Array | None) -> SurrogateOutputs:
        utilisations = outputs[:, : self._rows] * self._scales
        if of_floor is not None:
            utilisations = np.column_stack([utilisations, of_floor])
        return SurrogateOutputs(utilisations, outputs[:, self._rows :])

    def at(self, designs: Array) -> SurrogateOutputs:
        """Predict the utilisations and volumes of some designs. What cannot be worked out counts as failing."""
        outputs = _run(self._values, designs, self._outputs)
        outputs[:, : self._rows] = np.nan_to_num(outputs[:, : self._rows], nan=1e9, posinf=1e9)
        return self._prediction(outputs, self._floor.at(designs) if self._floor else None)

    def slopes(self, design: Array) -> SurrogateOutputs:
        inputs = np.hstack([np.tile(design, (len(design), 1)), np.eye(len(design))])
        outputs = np.nan_to_num(_run(self._slopes, inputs, self._outputs), posinf=0.0, neginf=0.0)
        return self._prediction(outputs, self._floor.slopes(design) if self._floor else None)
