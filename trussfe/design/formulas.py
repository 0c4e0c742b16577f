"""Checks at supports: bearing, and where Riberholt's k_fm reaches. They serve arrays and batch variables."""

from collections.abc import Sequence

from trussfe.design.basis import Basis
from trussfe.design.bearings import Bearing
from trussfe.design.code import Formula
from trussfe.model.arithmetic import DEGREE, Value, cos, maximum, sin, where_positive
from trussfe.solver.governing import pressure

_PEAK_ZONE = 3
"""How many depths from a support Riberholt's k_fm reaches. Assumed: he checks only the section over the support."""


def bearing(basis: Basis, on: Bearing, k_mod: Value, reaction: Sequence[Value]) -> Formula:
    """For the part of the pressure that is across the grain."""
    support = basis.model.supports[on.node]
    angle = support.angle * DEGREE
    along, up = basis.direction(on.member)
    force = maximum(pressure(support, reaction), 0.0) * abs(along * cos(angle) + up * sin(angle))
    return basis.code.bearing(basis.timbers[on.member], k_mod, force, on.length, on.beyond, on.clear)


def near_support(basis: Basis, x: Value, along: Value, depth: Value) -> Value:
    """`along`, the member's cosine, at places `x` on plan by a support which the frame runs on past; else 0."""
    near: Value = 0.0
    if basis.settings.k_fm:
        members = basis.model.members
        for node in {node for node, *pair in basis.topology.junctions() if members[pair[0]].role != "top"}:
            if node in basis.model.supports:
                near = where_positive(_PEAK_ZONE * depth - abs(x - basis.model.nodes[node][0]), along, near)
    return near
