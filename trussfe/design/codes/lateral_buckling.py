"""The effective length for lateral buckling of a rectangle that battens or braces hold along one edge.

Restraints on the compressed edge leave only the length between them free. Restraints on the tension edge let the member
twist about that edge, from one end of its run to the other. The critical moment for that is classical theory, and no
clause of either code:

    M_crit = G I_tor / h + π² E I_z h / (4 l²) - N (h² / 4 + i_p²) / h

E and G are 5 % values, N is the compression, and i_p is the polar radius of gyration.
"""

import math
from typing import NamedTuple

from trussfe.design.codes.protocol import MemberProperties
from trussfe.model.arithmetic import Value, maximum, minimum, where_positive

_LEAST_SHARE = 0.01
"""The share of M_crit that is kept where the compression alone would twist the member, so that l_ef stays finite."""


class Twisting(NamedTuple):
    """A member's buckling about its held tension edge."""

    length: Value
    """The effective length that gives the same critical moment, with no axial force."""
    critical_compression: Value
    """The stress at which compression alone twists the member, in MPa."""


def _torsion_constant(b: Value, h: Value) -> Value:
    """Return the torsion constant I_tor of a rectangle."""
    short = minimum(b, h)
    long = maximum(b, h)
    return long * short**3 * (1 - 0.63 * short / long) / 3


def twisting(timber: MemberProperties, critical_stress_by_length: Value) -> Twisting:
    """Work out the buckling about the held edge. `critical_stress_by_length` is the code's σ_m,crit times l_ef."""
    b = timber.b_sideways
    h = timber.h
    l = maximum(timber.twist_length, 1.0)
    G_05 = timber.G * timber.E005 / timber.E
    I_z = h * b**3 / 12
    polar_radius_squared = (b * b + h * h) / 12

    critical_moment = G_05 * _torsion_constant(b, h) / h + math.pi**2 * timber.E005 * I_z * h / (4 * l * l)
    critical_force = critical_moment * h / (h * h / 4 + polar_radius_squared)
    critical_stress = critical_moment / (b * h * h / 6) / timber.load_height_factor
    unrestrained_length = l + 2 * h
    length = minimum(critical_stress_by_length / critical_stress, unrestrained_length)
    return Twisting(length, critical_force / (b * h))


def effective_length(timber: MemberProperties, about_edge: Twisting, moment: Value, compression: Value) -> Value:
    """Give l_ef at a section. `compression` is the design stress times γ_M / k_mod, as M_crit is characteristic."""
    left_by_compression = maximum(1 - compression / about_edge.critical_compression, _LEAST_SHARE)
    tension_edge_held = maximum(timber.lateral_length, about_edge.length / left_by_compression)
    restrained = where_positive(moment * timber.held_edge, timber.lateral_length, tension_edge_held)
    return where_positive(timber.twist_length, restrained, timber.lateral_length)
