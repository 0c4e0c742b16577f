"""Checks at supports: bearing, birdsmouths, and where Riberholt's k_fm reaches. For arrays and batch variables."""

from collections.abc import Sequence

from trussfe.design.checks.supports import birdsmouths
from trussfe.design.checks.supports.bearings import Bearing, slope_on
from trussfe.design.codes.protocol import Formula, SectionForces
from trussfe.design.problem import DesignProblem
from trussfe.model.arithmetic import Value, maximum, where_positive
from trussfe.solver.search.governing import pressure

_PEAK_ZONE = 3
"""The reach of Riberholt's k_fm from a support, in depths. Assumed: he checks only the section over the support."""


def bearing(problem: DesignProblem, on: Bearing, k_mod: Value, reaction: Sequence[Value]) -> Formula:
    """Check bearing for the part of the pressure that is across the grain, or all of it on a birdsmouth's seat."""
    timber = problem.timbers[on.member]
    force = maximum(pressure(problem.model.supports[on.node], reaction), 0.0)
    across_grain, _ = slope_on(problem, on.node, on.member)
    if on.birdsmouth is not None:
        return birdsmouths.seat_pressure(problem.code, timber, k_mod, force, on.length, on.clear, across_grain)
    return problem.code.bearing(timber, k_mod, force * across_grain, on.length, on.beyond, on.clear)


def notched(problem: DesignProblem, on: Bearing, k_mod: Value, forces: SectionForces) -> list[Formula]:
    """Check the section that a birdsmouth leaves, under the `forces` in the member at the support."""
    return list(
        birdsmouths.net_section(problem.code, problem.timbers[on.member], k_mod, forces, on.birdsmouth, on.length)
    )


def near_support(problem: DesignProblem, x: Value, along: Value, depth: Value) -> Value:
    """Return the member's cosine `along` at places `x` on plan near a support that the frame runs past, else 0."""
    near: Value = 0.0
    if problem.settings.k_fm:
        members = problem.model.members
        for node in {node for node, *pair in problem.topology.junctions() if members[pair[0]].role != "top"}:
            if node in problem.model.supports:
                near = where_positive(_PEAK_ZONE * depth - abs(x - problem.model.nodes[node][0]), along, near)
    return near
