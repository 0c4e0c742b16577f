"""The formulas of EN 1995-1-1, 7.3.3, for a floor in a dwelling. They are in m, kg, N and Hz."""

import math

LEAST_FREQUENCY = 8.0
"""The fundamental frequency above which the rules hold."""


def stiffness_along(f1: float, l: float, m: float) -> float:
    """Return EI_l in Nm²/m of the simply supported floor that has this frequency, by inverting 7.5."""
    return m * (2 * l**2 * f1 / math.pi) ** 2


def modes_to_40(f1: float, l: float, B: float, EI_l: float, EI_b: float) -> float:
    """Return n40, the number of first-order modes up to 40 Hz, by 7.7."""
    return (max((40 / f1) ** 2 - 1, 0.0) * (B / l) ** 4 * EI_l / EI_b) ** 0.25


def velocity(n40: float, m: float, B: float, l: float) -> float:
    """Return the velocity under a unit impulse, in m/(Ns²), by 7.6."""
    return 4 * (0.4 + 0.6 * n40) / (m * B * l + 200)


def velocity_limit(b: float, f1: float, damping: float) -> float:
    """Return the greatest velocity allowed under a unit impulse, by 7.4."""
    return b ** (f1 * damping - 1)


def share_of_one(EI_b: float, spacing: float) -> float:
    """Return one joist's share of a point load, by the UK's annex. EI_b is in Nmm²/m, and the spacing in mm."""
    share = 0.38 - 0.08 * math.log(14 * EI_b / spacing**4)
    return min(max(share, 0.3), 1.0)
