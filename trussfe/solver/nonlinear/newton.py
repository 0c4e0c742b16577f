"""Equilibrium at one load level, by Newton's method with rigid stops as an active set."""

from typing import NamedTuple

import numpy as np

from trussfe.solver.linear.arrays import size_of
from trussfe.solver.nonlinear.laws import dead_travel
from trussfe.solver.nonlinear.system import AppliedLoad, GeometricState, Imperfection, System
from trussfe.solver.sparse.factors import probes

Array = np.ndarray
_TOLERANCE = 1e-10
_SLACK = 1e-10
"""The fraction of its member's stiffness that an open gap or a flat curve has in the tangent, not in the forces."""
_STILL_FAST = 0.01
"""The share of the error that a step may leave for its factorisation to serve again, where nothing gives."""
_CLEAR_PULL = 100
"""The multiple of the error left elsewhere at which a stop lets go, lest it open and close without end."""
_TOPPLING_PASSES = 12
_STIFF = 1e3
"""The multiple of its member's stiffness at which a spring stands for a closed gap."""


class Equilibrium(NamedTuple):
    z: Array
    held: Array
    residual: Array
    """The force that each held unknown needs; next to nothing on the others."""
    geometry: GeometricState | None


class Newton:
    def __init__(self, system: System, loading: AppliedLoad, imperfection: Imperfection) -> None:
        self.system = system
        self.loading = loading
        self.imperfection = imperfection
        restraints = system.restraints
        self.gives = restraints.low < restraints.high
        self._dead_travel = np.zeros(system.size)
        for law, own in restraints.laws.items():
            self.gives[own] = True
            self._dead_travel[own] = dead_travel(law)
        self.smooth = not self.gives.any()
        self._curved = (self.gives & ~restraints.stop).any()
        self._root = np.sqrt(system.scale)
        self._applied = system.gathered(np.abs(loading.on_members)) + np.abs(loading.on_unknowns)
        self._runaway = 10 * size_of(system.frame)
        self.buckled = False
        """Whether the last failure was a loss of stability."""

    def bounds(self, level: float) -> tuple[Array, Array]:
        restraints = self.system.restraints
        shift = level * self.loading.settlements
        low = np.where(restraints.stop, restraints.low + shift, -np.inf)
        return low, np.where(restraints.stop, restraints.high + shift, np.inf)

    def _residual(self, z: Array, level: float, first_order: bool) -> tuple[Array, Array, GeometricState | None]:
        system = self.system
        y = self.system.own(z)
        geometry = None
        forces = (system.elastic @ y[:, :, None])[:, :, 0] + level * self.loading.on_members
        if system.second_order and not first_order:
            geometry = system.geometry(y, self.loading, level, self.imperfection)
            forces += system.geometric_forces(geometry)
        resisting, tangent = system.restraints.forces(z)
        return system.gathered(forces) + resisting - level * self.loading.on_unknowns, tangent, geometry

    def _step_length(self, z: Array, step: Array, residual: Array, matrices: Array, most: float) -> float:
        """Stop short where the energy along the step starts to rise again, as it does when a gap closes."""
        y = self.system.own(step)
        forces = self.system.restraints.forces
        start = float(step @ residual)
        curvature = float((y[:, None] @ matrices @ y[:, :, None]).sum())
        resisting = forces(z)[0]

        def slope(length: float) -> float:
            return start + length * curvature + float(step @ (forces(z + length * step)[0] - resisting))

        if start >= 0 or slope(most) < -0.5 * start:
            return most
        from scipy.optimize import brentq

        return brentq(slope, 0.0, most, xtol=1e-300, rtol=1e-8, disp=False)

    def _unstable_step(
        self, state: Equilibrium, matrices: Array, tangent: Array, level: float, balanced: bool, topple: bool
    ) -> Array | None:
        """A step from a state whose tangent is not positive definite, or None if the frame has truly buckled.

        It may only be toppling through an open gap, as a strut does from the middle of its play. The weakest springs in
        the gaps that make it stable give a step downhill, and by inverse iteration the movement that releases energy.
        """
        system = self.system
        held = state.held
        downhill = np.where(held, 0.0, -state.residual)
        in_gaps = system.scale * (self.gives & ~held & (tangent <= _SLACK * system.scale))
        if not in_gaps.any() or system.factorise(matrices, tangent + _STIFF * in_gaps, held) is None:
            # Away from balance, the normal forces may still be far from their final values.
            elastic = None if balanced else system.factorise(system.elastic, tangent, held)
            return None if elastic is None else elastic(downhill[None])[0]
        spring = _SLACK
        while (solve := system.factorise(matrices, tangent + spring * in_gaps, held)) is None:
            spring *= 3
        if balanced or topple:
            movement = probes(system.size)[0] / self._root
            for _ in range(_TOPPLING_PASSES):
                movement = solve((in_gaps * movement)[None])[0]
                movement /= np.abs(movement * self._root).max()
            step = self._until_closed(state, movement if movement @ downhill >= 0 else -movement, level)
            if balanced or step is not None:
                return step
        return solve(downhill[None])[0]

    def _until_closed(self, state: Equilibrium, movement: Array, level: float) -> Array | None:
        """The step along `movement` that just closes a gap, or None if no gap stops it."""
        z, held = state.z, state.held
        restraints = self.system.restraints
        shift = level * self.loading.settlements * self.system.restraints.stop
        low = restraints.low + shift - self._dead_travel
        high = restraints.high + shift + self._dead_travel
        moving = ~held & (np.abs(movement * self._root) > 1e-6) & (low < high) & (low <= z) & (z <= high)
        room = (np.where(movement > 0, high, low) - z)[moving] / movement[moving]
        length = room[room > 0].min(initial=np.inf)
        return movement * length * (1 + 1e-9) if np.isfinite(length) else None

    def solve(self, z: Array, held: Array, level: float, first_order: bool = False) -> Equilibrium | None:
        """A stable equilibrium near `z`, whose `held` unknowns start at their stops, or None."""
        system = self.system
        low, high = self.bounds(level)
        z = np.clip(z, low, high)
        held = held.copy()
        z[held] = np.where(z - low <= high - z, low, high)[held]
        self.buckled = False
        solve = None
        error = np.inf
        for iteration in range(100 + 4 * int(self.gives.sum())):
            residual, tangent, geometry = self._residual(z, level, first_order)
            scaled = residual / self._root
            noise = _TOLERANCE * level * (self._applied / self._root).max() + 2e-15 * np.abs(z * self._root).max()
            before = error
            error = np.abs(scaled[~held]).max(initial=0.0)
            balanced = error <= noise
            if balanced:
                pulled = held & (low < high) & (np.where(z <= low, -scaled, scaled) > _CLEAR_PULL * noise)
                held &= ~pulled
                balanced = not pulled.any()
                if balanced and geometry is None:
                    return Equilibrium(z, held, residual, None)
            if self.smooth and solve and not balanced and error < _STILL_FAST * before:
                z = z + solve(np.where(held, 0.0, -residual)[None])[0]
                continue
            tangent = np.where(self.gives, np.maximum(tangent, _SLACK * system.scale), tangent)
            matrices = system.elastic if geometry is None else system.elastic + system.geometric_stiffness(geometry)
            solve = system.factorise(matrices, tangent, held)
            self.buckled = solve is None and geometry is not None
            if solve is not None and balanced:
                return Equilibrium(z, held, residual, geometry)
            step = None
            if solve is not None:
                step = solve(np.where(held, 0.0, -residual)[None])[0]
            elif self.buckled and not self.smooth:
                state = Equilibrium(z, held, residual, geometry)
                step = self._unstable_step(state, matrices, tangent, level, balanced, topple=iteration % 2 == 1)
            if step is None:
                return None
            with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
                room = np.where(step == 0, np.inf, (np.where(step > 0, high, low) - z) / step)
            length = min(1.0, room.min())
            if self._curved:
                length = self._step_length(z, step, residual, matrices, length)
            stopped = room <= length
            z = np.where(stopped, np.where(step > 0, high, low), z + length * step)
            held |= stopped
            if not np.abs(z[system.is_length]).max() < self._runaway:
                return None
        return None

    def is_accurate(self, found: Equilibrium) -> bool:
        """Whether the forces balance, which round-off prevents if some members are far stiffer than the rest."""
        lengths = self.system.is_length
        loads = (self._applied + np.abs(self.loading.settlements) * self.system.scale)[lengths].sum()
        loads += self._applied[~lengths].sum() / self._runaway + np.abs(found.residual[lengths & found.held]).sum()
        return np.abs(found.residual[lengths & ~found.held]).sum() <= 1e-4 * loads
