"""The figures of EN 1991-1-4, at second hand: the peak velocity pressure, and the pressure coefficients.

Two independent sources agree on each, unless a comment says otherwise.
"""

from collections.abc import Sequence
from typing import NamedTuple

from trussfe.model.arithmetic import Scalar, clip, log, maximum, on_curve

AIR_DENSITY = 1.25
"""The density of air, in kg/m3."""
TERRAINS = {"0": (0.003, 1.0), "I": (0.01, 1.0), "II": (0.05, 2.0), "III": (0.3, 5.0), "IV": (1.0, 10.0)}
"""The roughness length z0 and the least height z_min, in m (table 4.1)."""


class Profile(NamedTuple):
    """The wind at one height over flat ground (sections 4.3 to 4.5), in m, m/s and Pa."""

    basic_speed: Scalar
    terrain: str
    z0: float
    z: Scalar
    k_r: float
    mean_speed: Scalar
    turbulence: Scalar
    peak_pressure: Scalar


def profile(basic_speed: Scalar, terrain: str, height: Scalar) -> Profile:
    z0, z_min = TERRAINS[terrain]
    z = maximum(height, z_min)
    k_r = 0.19 * (z0 / 0.05) ** 0.07
    mean_speed = k_r * log(z / z0) * basic_speed
    turbulence = 1 / log(z / z0)
    peak_pressure = (1 + 7 * turbulence) * 0.5 * AIR_DENSITY * mean_speed * mean_speed
    return Profile(basic_speed, terrain, z0, z, k_r, mean_speed, turbulence, peak_pressure)


class ZoneCoefficients(NamedTuple):
    """One zone's c_pe at each of `PITCHES`, for 10 m2 and, if that differs, for 1 m2."""

    large: Sequence[float]
    small: Sequence[float] | None = None

    def at(self, pitch: Scalar, area: Scalar) -> Scalar:
        """The coefficient c_pe at a pitch, for a loaded area in m2 (figure 7.2)."""
        large = on_curve(list(zip(PITCHES, self.large, strict=True)), pitch)
        if self.small is None:
            return large
        small = on_curve(list(zip(PITCHES, self.small, strict=True)), pitch)
        return small - (small - large) * clip(log(area) / log(10.0), 0.0, 1.0)


# A 0 at 45° that has no partner at 60° is kept until just short of 60°. That is this project's choice.
PITCHES = (5, 15, 30, 45, 59.999, 60, 75)


def _row(at_5: float, at_15: float, at_30: float, at_45: float, at_60: float, at_75: float) -> tuple[float, ...]:
    return at_5, at_15, at_30, at_45, at_60 if at_45 else 0.0, at_60, at_75


def _flat(large: float, small: float | None = None) -> ZoneCoefficients:
    return ZoneCoefficients([large] * len(PITCHES), None if small is None else [small] * len(PITCHES))


# Table 7.4a: a duopitch roof, with the wind across its ridge. F, G and H are also table 7.3a, onto a low eave.
ACROSS_LOW = {
    "F": ZoneCoefficients(_row(-1.7, -0.9, -0.5, 0, 0.7, 0.8), _row(-2.5, -2.0, -1.5, 0, 0.7, 0.8)),
    "G": ZoneCoefficients(_row(-1.2, -0.8, -0.5, 0, 0.7, 0.8), _row(-2.0, -1.5, -1.5, 0, 0.7, 0.8)),
    "H": ZoneCoefficients(_row(-0.6, -0.3, -0.2, 0, 0.7, 0.8), _row(-1.2, -0.3, -0.2, 0, 0.7, 0.8)),
    "I": ZoneCoefficients(_row(-0.6, -0.4, -0.4, -0.2, -0.2, -0.2)),
    "J": ZoneCoefficients(_row(-0.6, -1.0, -0.5, -0.3, -0.3, -0.3), _row(-0.6, -1.5, -0.5, -0.3, -0.3, -0.3)),
}
ACROSS_HIGH = {
    "F": ZoneCoefficients(_row(0, 0.2, 0.7, 0.7, 0.7, 0.8)),
    "G": ZoneCoefficients(_row(0, 0.2, 0.7, 0.7, 0.7, 0.8)),
    "H": ZoneCoefficients(_row(0, 0.2, 0.4, 0.6, 0.7, 0.8)),
    "I": ZoneCoefficients(_row(0, 0, 0, 0, -0.2, -0.2)),  # The 0 at 5° has one source.
    "J": ZoneCoefficients(_row(0.2, 0, 0, 0, -0.3, -0.3)),
}
# Table 7.4b: a duopitch roof, with the wind along its ridge.
ALONG_DUOPITCH = {
    "F": ZoneCoefficients(_row(-1.6, -1.3, -1.1, -1.1, -1.1, -1.1), _row(-2.2, -2.0, -1.5, -1.5, -1.5, -1.5)),
    "G": ZoneCoefficients(_row(-1.3, -1.3, -1.4, -1.4, -1.2, -1.2), _row(-2.0, -2.0, -2.0, -2.0, -2.0, -2.0)),
    "H": ZoneCoefficients(_row(-0.7, -0.6, -0.8, -0.9, -0.8, -0.8), _row(-1.2, -1.2, -1.2, -1.2, -1.0, -1.0)),
    "I": ZoneCoefficients(_row(-0.6, -0.5, -0.5, -0.5, -0.5, -0.5)),
}
# Table 7.3a: a monopitch roof, with the wind onto its high eave.
ONTO_HIGH_EAVE = {
    "F": ZoneCoefficients(_row(-2.3, -2.5, -1.1, -0.6, -0.5, -0.5), _row(-2.5, -2.8, -2.3, -1.3, -1.0, -1.0)),
    "G": ZoneCoefficients(_row(-1.3, -1.3, -0.8, -0.5, -0.5, -0.5), _row(-2.0, -2.0, -1.5, -0.5, -0.5, -0.5)),
    "H": ZoneCoefficients(_row(-0.8, -0.9, -0.8, -0.7, -0.5, -0.5), _row(-1.2, -1.2, -0.8, -0.7, -0.5, -0.5)),
}
# Table 7.3b: a monopitch roof, with the wind along its eaves.
ALONG_MONOPITCH = {
    "F_up": ZoneCoefficients(_row(-2.1, -2.4, -2.1, -1.5, -1.2, -1.2), _row(-2.6, -2.9, -2.9, -2.4, -2.0, -2.0)),
    "F_low": ZoneCoefficients(_row(-2.1, -1.6, -1.3, -1.3, -1.2, -1.2), _row(-2.4, -2.4, -2.0, -2.0, -2.0, -2.0)),
    "G": ZoneCoefficients(_row(-1.8, -1.9, -1.5, -1.4, -1.2, -1.2), _row(-2.0, -2.5, -2.0, -2.0, -2.0, -2.0)),
    "H": ZoneCoefficients(_row(-0.6, -0.8, -1.0, -1.0, -1.0, -1.0), _row(-1.2, -1.2, -1.3, -1.3, -1.3, -1.3)),
    "I": ZoneCoefficients(_row(-0.5, -0.7, -0.8, -0.9, -0.7, -0.5), _row(-0.5, -1.2, -1.2, -1.2, -1.2, -0.5)),
}
# Table 7.2: a flat roof with sharp eaves.
FLAT_LOW = {"F": _flat(-1.8, -2.5), "G": _flat(-1.2, -2.0), "H": _flat(-0.7, -1.2), "I": _flat(-0.2)}
FLAT_HIGH = FLAT_LOW | {"I": _flat(0.2)}

# Table 7.1: c_pe,10 of walls.
SIDE_WALL = {"A": -1.2, "B": -0.8, "C": -0.5}


def windward_wall(height_over_depth: Scalar) -> Scalar:
    return on_curve([(0.25, 0.7), (1, 0.8)], height_over_depth)


def leeward_wall(height_over_depth: Scalar) -> Scalar:
    return on_curve([(0.25, -0.3), (1, -0.5), (5, -0.7)], height_over_depth)
