"""The linear buckling problem (K + λ Kg) z = 0. Free vibration is the same problem, with -M for Kg and ω² for λ."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from trussfe.compiler.extremes import extremes
from trussfe.errors import UnstableError
from trussfe.solver.element.beam import EI
from trussfe.solver.nonlinear.fixed_ends import OWN
from trussfe.solver.nonlinear.laws import working_stiffness
from trussfe.solver.nonlinear.system import GeometricState, System
from trussfe.solver.results.solution import Solution
from trussfe.solver.sparse import factors

if TYPE_CHECKING:
    from scipy.sparse import csc_array

Array = np.ndarray
_Eigenpairs = tuple[Array, Array]
"""The eigenvalues μ, and the eigenvectors as columns."""
_DENSE = 400
_NEGLIGIBLE = 1e-9
_MOST_RITZ_VECTORS = 12
_MARGINS = (1e-7, 1e-6, 1e-5)
"""How far from the last factor the Sturm count is made, as a share of it. Round-off may spoil the nearest."""
_MOST_ROUND_OFF = 2e-3
ILL_CONDITIONED = (
    "round-off swamps this analysis, as some members are far shorter or stiffer than the rest; "
    "merge them (members need no subdividing), or use offsets for rigid parts"
)


class Modes(NamedTuple):
    factors: Array
    shapes: Array


class _Pencil(NamedTuple):
    """The eigenproblem softening z = μ stiffness z of the free unknowns, whose factor is λ = shift + 1 / μ.

    `softening` is -Kg, `stiffness` is K + shift Kg, which is positive definite, and `inverse` solves with it.
    """

    softening: csc_array
    stiffness: csc_array
    shift: float
    inverse: Callable[[Array], Array]

    def factors_below(self, factor: float) -> int | None:
        """The Sturm count: K + λ Kg has a negative eigenvalue for each buckling factor below λ."""
        return factors.negative_eigenvalues(self.stiffness - (factor - self.shift) * self.softening)

    def dense(self, count: int) -> _Eigenpairs:
        """Find the eigenpairs of the largest μ by a dense solver."""
        from scipy.linalg import eigh

        from trussfe.solver.parallel.blas import serial_blas

        with serial_blas():
            size = self.stiffness.shape[0]
            largest = [size - count, size - 1]
            return eigh(self.softening.toarray(), self.stiffness.toarray(), subset_by_index=largest)

    def lanczos(self, count: int, values: Array, vectors: Array) -> _Eigenpairs:
        """Find large μ with the known `values` deflated to zero. It may miss copies of a repeated one."""
        from scipy.sparse.linalg import ArpackError, ArpackNoConvergence, LinearOperator, eigsh

        shape = self.stiffness.shape
        loads = self.stiffness @ vectors

        def deflated(z: Array) -> Array:
            return self.softening @ z.ravel() - loads @ (values * (z.ravel() @ loads))

        softening = LinearOperator(shape, deflated, dtype=float) if len(values) else self.softening
        inverse = LinearOperator(shape, self.inverse, dtype=float)
        # A start that was used before has no part along the copies that it missed.
        start = np.random.default_rng(len(values)).standard_normal(shape[0])
        try:
            return eigsh(softening, count, self.stiffness, Minv=inverse, which="LA", v0=start, tol=1e-11)
        except ArpackNoConvergence as stopped:
            return stopped.eigenvalues, stopped.eigenvectors
        except ArpackError:  # It can break down when very many factors are equal. One alone is always found.
            return self.lanczos(1, values, vectors) if count > 1 else (values[:0], vectors[:, :0])


def _ranked(values: Array, vectors: Array) -> _Eigenpairs:
    """Sort eigenpairs by rising factor, without those whose factors are infinite or negative."""
    order = np.argsort(-values)
    order = order[values[order] > _NEGLIGIBLE * values.max(initial=0.0)]
    return values[order], vectors[:, order]


def _counting_point(found: Array, count: int, margin: float) -> float:
    """The point for a Sturm count: just below the last factor wanted, and clear of the others found.

    Further copies of the last one then need not be found. If there are fewer than `count`, it lies just above them all.
    """
    if len(found) < count:
        return found[-1] * (1 + margin)
    point = found[count - 1]
    for factor in found[count - 1 :: -1]:
        if factor > point * (1 - margin):
            point = factor * (1 - margin)
    return point


def _none_skipped(pencil: _Pencil, values: Array, vectors: Array, count: int, round_off: float) -> _Eigenpairs:
    """Add to the modes until the Sturm count agrees that none is missing below the last that is wanted."""
    for margin in _MARGINS:
        while True:
            found = pencil.shift + 1 / values
            point = _counting_point(found, count, margin + round_off)
            below = pencil.factors_below(point)
            known = int((found < point).sum())
            if below == known:
                return values[:count], vectors[:, :count]
            if below is None or below < known:
                break
            more, shapes = _ranked(*pencil.lanczos(min(below - known, count), values, vectors))
            if not len(more) or pencil.shift + 1 / more[0] >= point:
                break
            values, vectors = _ranked(np.concatenate([values, more]), np.hstack([vectors, shapes]))
    raise UnstableError(f"the modes found do not match their count: {ILL_CONDITIONED}")


def linear_geometries(system: System, linear: Solution) -> list[GeometricState]:
    """The forces and slopes of each first-order result. Normal forces that are only round-off become zero."""
    weights = linear.weights
    lengths = system.grid.lengths
    normal = np.moveaxis(system.grid.values(linear.pieces.coefficients[:, :, 0]) @ weights.T, 2, 0)
    slope = np.moveaxis(system.grid.slopes(linear.pieces.coefficients[:, :, 5]) @ weights.T, 2, 0)
    forces = np.tensordot(weights, linear.at_members[:, :, 0], 1).reshape(len(weights), -1, 2, 3)

    sizes = np.abs(forces).max(axis=(1, 2))
    noise = 1e-10 * np.maximum(sizes[:, :2].max(axis=1), sizes[:, 2] / lengths.max())
    noise += 1e-13 * system.load_sizes(weights)
    normal = np.where(np.abs(normal) > noise[:, None, None], normal, 0.0)
    forces = np.where(np.abs(forces) > noise[:, None, None, None], forces, 0.0)
    no_forces = np.zeros(system.index.shape)
    no_turns = np.zeros((len(lengths), 2))
    return [
        GeometricState(normal[row], slope[row], no_forces, system.arm_stiffness(forces[row]), no_turns)
        for row in range(len(weights))
    ]


def linear_geometry(system: System, linear: Solution, row: int) -> GeometricState:
    return linear_geometries(system, linear.rows([row]))[0]


def largest_compressions(system: System, linear: Solution, states: Sequence[GeometricState]) -> Array:
    """The largest compression by result and member, in N, or 0 where the result's state has none beyond round-off."""
    in_pieces = np.array([state.normal < 0 for state in states]).sum(axis=2)
    compressed = system.grid.by_member(in_pieces.T).T > 0
    first, bounds, coefficients = linear.pieces
    _, _, least_force, _ = extremes(first, bounds, coefficients[:, :, :1].copy(), linear.weights)[:, :, 0].T
    return np.where(compressed, -least_force.T, 0.0)


def _linearised(system: System) -> tuple[Array, Array]:
    """The held unknowns and the springs, with gaps closed and laws at their working stiffness."""
    springs = system.restraints.spring.copy()
    for law, own in system.restraints.laws.items():
        springs[own] = working_stiffness(law)
    return system.restraints.stop, springs


def stands(system: System, geometric: Array) -> bool:
    """Whether the frame is stable with this geometric stiffness."""
    held, springs = _linearised(system)
    return system.factorise(system.elastic + geometric, springs, held) is not None


def reduced_softening(system: System, linear: Solution, shapes: Array) -> Array:
    """Give -Kg of each load column in a basis of `shapes` in which K is the unit matrix, the weightiest shape first."""
    _, springs = _linearised(system)
    y = np.array([system.own(shape) for shape in shapes])
    stiffness = np.einsum("ami,mij,bmj->ab", y, system.elastic, y, optimize=True) + (shapes * springs) @ shapes.T
    energies, mixtures = np.linalg.eigh(stiffness)
    kept = np.flatnonzero(energies > _NEGLIGIBLE * energies[-1])[::-1][:_MOST_RITZ_VECTORS]
    y = np.tensordot((mixtures[:, kept] / np.sqrt(energies[kept])).T, y, 1)

    grid = system.grid
    slopes = np.einsum("pgi,api->pga", system.shapes, y[:, grid.member])
    normal = grid.values(linear.pieces.coefficients[:, :, 0]) * grid.weights[:, :, None]
    turns = np.einsum("mei,ami->mea", system.arm_shapes, y)
    arms = np.array([system.arm_stiffness(forces) for forces in linear.at_members[:, :, 0]])
    of_beams = np.einsum("pgc,pga,pgb->cab", normal, slopes, slopes, optimize=True)
    return -of_beams - np.einsum("cme,mea,meb->cab", arms, turns, turns, optimize=True)


def _round_off(system: System, shapes: Array) -> float:
    """The share by which round-off in the matrix can move the factors, within a few times. Too large a one is refused.

    It rests on each mode having unit energy.
    """
    if not len(shapes):
        raise UnstableError(ILL_CONDITIONED)
    y = np.abs(np.array([system.own(shape)[:, :OWN] for shape in shapes]))
    share = 1e-16 * np.einsum("kmi,mij,kmj->k", y, np.abs(system.elastic[:, :OWN, :OWN]), y).max()
    if share > _MOST_ROUND_OFF:
        raise UnstableError(ILL_CONDITIONED)
    return share


def lowest_modes(system: System, state: GeometricState, count: int) -> Modes:
    """Find the lowest `count` buckling modes, each as often as it is repeated. Without compression there are none."""
    none = Modes(np.zeros(0), np.zeros((0, system.size)))
    held, springs = _linearised(system)
    geometric = system.geometric_stiffness(state)
    pushing = np.maximum(-state.normal.min(axis=1), 0) * system.grid.lengths[system.grid.member] ** 2
    arms = np.maximum(-state.arm_stiffness.min(axis=1), 0) * system.grid.lengths
    bending = system.frame.members[:, EI]
    load = max((pushing / bending[system.grid.member]).max(), (arms / bending).max())
    if load == 0:
        return none

    # Shift to just below the first factor, so that slender members in tension cannot drown the modes that are wanted.
    def stable(factor: float) -> factors.Solve | None:
        return system.factorise(system.elastic + factor * geometric, springs, held)

    shift = 3 / load
    while stable(4 * shift) is not None:
        shift *= 4
        if shift * load > 1e12:
            return none
    while stable(1.5 * shift) is None or (solve := stable(shift)) is None:
        shift /= 3
        if shift * load < 1e-30:
            raise UnstableError(ILL_CONDITIONED)
    return _above_shift(system, geometric, shift, solve, count)


def lowest_vibrations(system: System, mass: Array, count: int) -> Modes:
    """The lowest `count` of ω², each as often as it is repeated. A few point masses alone have fewer."""
    held, springs = _linearised(system)
    moving = system.gathered(np.diagonal(mass, axis1=1, axis2=2))[~held]
    if not moving.any():
        return Modes(np.zeros(0), np.zeros((0, system.size)))

    def above(shift: float) -> Modes:
        solve = system.factorise(system.elastic - shift * mass, springs, held)
        if solve is None:
            raise UnstableError(ILL_CONDITIONED)
        return _above_shift(system, -mass, shift, solve, count)

    found = above(0.0)
    if len(found.factors) < count:  # A very slow mode, on a soft spring, drowns the others unless the shift is far.
        return max(found, above(-1e6 * found.factors[0]), key=lambda modes: len(modes.factors))
    return found


def _above_shift(system: System, geometric: Array, shift: float, solve: factors.Solve, count: int) -> Modes:
    """Find the lowest `count` modes above a shift. `solve` is with K + shift Kg, which is positive definite."""
    held, springs = _linearised(system)
    free = (~held).nonzero()[0]
    rank = np.cumsum(~held) - 1
    kept = ~(held[system.rows] | held[system.columns])

    def assembled(matrices: Array, diagonal: Array) -> csc_array:
        entries = system.entries(matrices, diagonal, held)
        return factors.symmetric(len(free), rank[system.rows[kept]], rank[system.columns[kept]], entries[kept])

    softening = assembled(-geometric, 0 * springs)
    stiffness = assembled(system.elastic + shift * geometric, springs)

    def inverse(b: Array) -> Array:
        whole = np.zeros((1, system.size))
        whole[0, free] = b.ravel()
        return solve(whole)[0, free]

    def as_shapes(vectors: Array) -> Array:
        shapes = np.zeros((vectors.shape[1], system.size))
        shapes[:, free] = vectors.T
        return shapes

    pencil = _Pencil(softening, stiffness, shift, inverse)
    count = min(count, len(free))
    if len(free) <= _DENSE:
        values, vectors = _ranked(*pencil.dense(count))
    else:
        values, vectors = _ranked(*pencil.lanczos(count, np.zeros(0), np.zeros((len(free), 0))))
    round_off = _round_off(system, as_shapes(vectors))
    # For the first factor alone the count must be zero, which a Cholesky factorisation shows far sooner.
    point = _counting_point(shift + 1 / values, count, _MARGINS[0] + 4 * round_off)
    if count > 1 or (len(free) > _DENSE and not stands(system, point * geometric)):
        values, vectors = _none_skipped(pencil, values, vectors, count, 4 * round_off)
        _round_off(system, as_shapes(vectors))
    return Modes(shift + 1 / values, as_shapes(vectors))
