"""Natural frequencies and mode shapes."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from trussfe._lazy import late
from trussfe.errors import InputError, warn
from trussfe.model import checks, editing, entries
from trussfe.model.entries import Data
from trussfe.model.frame import Model, Source, as_model
from trussfe.model.parts import LineLoad, MemberPointLoad
from trussfe.solver import analysis
from trussfe.solver.linear import first_order
from trussfe.solver.linear.arrays import Frame
from trussfe.solver.linear.load_arrays import pack_loads
from trussfe.solver.nonlinear import eigen, recovery
from trussfe.solver.nonlinear.system import System
from trussfe.solver.results.case_result import CaseResult
from trussfe.solver.vibration.inertia import Inertia
from trussfe.solver.vibration.weights import Weights, mass_of, weights_of, without_density

Array = np.ndarray
MOST_MODES = 20
_PLAIN_WAVES = 2.5
"""The half waves up to which a member's plain internal modes suffice."""
_HEAVIEST = 10
"""The number of a member's point masses that get shapes that break at them."""
_MARKS = "marks"


@dataclass(frozen=True)
class Vibration:
    """How a frame vibrates freely in its plane."""

    frequencies: tuple[float, ...]
    """The natural frequencies in Hz, ascending. One that two shapes share comes twice."""
    modes: tuple[CaseResult, ...]
    """Shapes whose largest movement is about 1."""
    mass: float
    """The mass of the whole frame with its permanent loads, in kg."""
    assumptions: tuple[str, ...]

    def to_dict(self) -> Data:
        modes = [{node: moved._asdict() for node, moved in mode.displacements.items()} for mode in self.modes]
        notes = list(self.assumptions)
        return {"frequencies": list(self.frequencies), "modes": modes, "mass": self.mass, "assumptions": notes}

    def __repr__(self) -> str:
        return f"<Vibration at {', '.join(f'{frequency:.5g}' for frequency in self.frequencies)} Hz>"

    def _repr_html_(self) -> str:
        return late("report.analysis.vibration").as_html(self)


class Eigenmodes(NamedTuple):
    inertia: Inertia
    omega_squared: Array
    shapes: Array
    """The unknowns z of each mode, for which zᵀ M z is 1."""

    @property
    def frequencies(self) -> Array:
        return np.sqrt(self.omega_squared) / (2 * np.pi)


def _marked(model: Model, weights: Weights, parts: Mapping[str, int]) -> Model:
    """Copy a model with loads that only end a piece where the mass changes, or mark where shapes may break."""
    marks: list[LineLoad | MemberPointLoad] = []
    points: dict[str, list[MemberPointLoad]] = {}
    for load in weights.loads:
        if isinstance(load, LineLoad):
            marks.append(load._replace(case=_MARKS, q=(0.0, 0.0)))
        elif isinstance(load, MemberPointLoad):
            marks.append(load._replace(case=_MARKS, direction="perpendicular"))
            points.setdefault(load.member, []).append(load)
    for own in points.values():
        heaviest = sorted(own, key=lambda load: load.force)[:_HEAVIEST]
        marks += [load._replace(case=_MARKS, force=0.0) for load in heaviest]
    for name, count in parts.items():
        marks += [MemberPointLoad(_MARKS, name, model.length(name) * i / count, 0.0, 0.0, "y") for i in range(1, count)]
    marked = model.copy()
    editing.take_loads(marked)
    editing.extend_loads(marked, marks)
    return marked


def _solved(model: Model, frame: Frame, weights: Weights, count: int, parts: Mapping[str, int]) -> Eigenmodes:
    marked = _marked(model, weights, parts)
    system = System(marked, frame, pack_loads(marked, frame, [{_MARKS: 1.0}]), second_order=True, stretching=True)
    inertia = Inertia(system, weights)
    omega_squared, shapes = eigen.lowest_vibrations(system, inertia.matrices, count)
    if not len(shapes):
        raise InputError('loads: all the mass stands on supports, so nothing vibrates; give the materials a "density"')
    y = np.array([system.own(z) for z in shapes])
    modal_masses = (y[:, :, None] @ inertia.matrices @ y[..., None]).sum(axis=(1, 2, 3))
    return Eigenmodes(inertia, omega_squared, shapes / np.sqrt(modal_masses)[:, None])


def eigenmodes(model: Model, frame: Frame, weights: Weights, count: int) -> Eigenmodes:
    """Find the lowest modes, and again with more shapes in members that are too long for the highest one's waves."""
    first_order.refuse_mechanism(frame)
    found = _solved(model, frame, weights, count, {})
    # The first frequencies are too high if anything, and no member has many more half waves than there are modes.
    waves = found.inertia.half_waves(found.omega_squared[-1]).tolist()
    parts = {
        name: min(math.ceil(own), count + 2)
        for name, own in zip(model.members, waves, strict=True)
        if own > _PLAIN_WAVES
    }
    return _solved(model, frame, weights, count, parts) if parts else found


def _assumptions(model: Model, weights: Weights) -> Iterator[str]:
    cases = entries.listing(weights.cases, len(weights.cases))
    yield f"The mass is that of the materials' densities, {f'and of the cases {cases}' if cases else 'alone'}."
    if model.loads and (unknown := [case for case in model.cases if case not in model.case_kinds]):
        yield f'The case {entries.listing(unknown)} adds no mass, for want of the kind "permanent" under [cases].'
    yield "The movement is small, undamped and in the plane. Normal forces and rotary inertia are left out."


def modes(source: Source, modes: int = 3) -> Vibration:
    """The lowest natural frequencies of a frame or a truss, with their shapes.

    The mass is the materials' `density`, with the permanent loads that are not self-weight.
    """
    model = as_model(source).copy()
    count = entries.count(modes, "modes", 1, MOST_MODES)
    frame = analysis.checked_frame(model).frame
    weights = weights_of(model)
    warnings = weights.doubts.copy()
    lacking = without_density(model, weights.massless or list(model.members))
    if not weights.own and not weights.loads:
        raise InputError(f'{lacking}, so the frame has no mass; add one, as density = "420 kg/m3"')
    if weights.massless:
        warnings.append(f"{lacking}, so its members have no mass, and the frequencies are too high; add one")
    if warning := checks.not_in_millimetres(model):
        warnings.append(f"{warning}, and frequencies need N and mm")
    found = eigenmodes(model, frame, weights, count)
    system = found.inertia.system
    if system.restraints.laws or (system.restraints.low < system.restraints.high).any():
        warnings.append("the modes take gaps, contacts, ties and lifting supports as closed, and curves as linear")
    if len(found.shapes) < count:
        warnings.append(f"modes: this mass has only {len(found.shapes)} that can be found")
    for warning in warnings:
        warn(warning)

    columns = map(found.inertia.column, found.shapes, found.omega_squared)
    shapes = recovery.solution(system, [recovery.of_unit_size(system, column) for column in columns])
    frequencies = tuple(found.frequencies.tolist())
    mass = sum(each * model.length(name) for name, each in weights.own.items())
    mass += sum(mass_of(model, load) for load in weights.loads)
    return Vibration(
        frequencies,
        tuple(CaseResult(f"mode {i + 1}", model, shapes, i, frequency=f) for i, f in enumerate(frequencies)),
        1e3 * mass,
        (*_assumptions(model, weights), *(f"Warning: {warning}." for warning in warnings)),
    )
