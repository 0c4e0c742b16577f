"""The result of Riberholt's simplified method."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from trussfe.trusses.w_truss import WTruss, geometry_of


class _Forces(NamedTuple):
    section: str
    """The paper's section that was used, "4.1" or "4.2".

    The latter gives only the moments over the support, which then decide the chords.

    For this project's own methods it is "formula" or "three-moment".
    """
    normal_forces: dict[str, float]
    moments: dict[str, float]
    """The design moments. In section 4.1 each is whichever bound is larger in size. In section 4.2, the paper's own."""
    outside: tuple[str, ...]
    """The limits of validity that the truss breaks."""
    truss: WTruss


class Simplified(_Forces):
    """Forces in one half of the truss, in N and Nmm, named as the moment coefficients are from its support inwards.

    It is a tuple of its first five fields. The others are read by name.
    """

    bounds: dict[str, tuple[float, float]]
    """The least and the greatest moment at each place, sagging positive."""
    paper_bounds: dict[str, tuple[float, float]]
    """The bounds by the paper's terms alone, without the margins that were measured against the frame."""
    shortfall: dict[str, float]
    """The most that the frame may yet lie outside `bounds`, or above `moments` in size. It is empty if unknown."""
    notes: tuple[str, ...]
    """Remarks on where the paper's terms and the result may fall short, and by how much."""

    def __new__(
        cls,
        section: str,
        normal_forces: dict[str, float],
        moments: dict[str, float],
        outside: tuple[str, ...],
        truss: WTruss,
        *,
        bounds: dict[str, tuple[float, float]] | None = None,
        paper_bounds: dict[str, tuple[float, float]] | None = None,
        shortfall: dict[str, float] | None = None,
        notes: tuple[str, ...] = (),
    ) -> Simplified:
        self = super().__new__(cls, section, normal_forces, moments, outside, truss)
        self.bounds = bounds or {}
        self.paper_bounds = paper_bounds or {}
        self.shortfall = shortfall or {}
        self.notes = notes
        return self

    def _replace(self, **changes: Any) -> Simplified:
        return Simplified(**(self._asdict() | vars(self) | changes))

    def __repr__(self) -> str:
        added = "".join(f", {name}={value!r}" for name, value in vars(self).items())
        return f"{super().__repr__()[:-1]}{added})"

    def support_utilisation(self, fm: float, ft0: float, fc0: float, gain: float = 1.0) -> dict[str, float]:
        """The utilisation of both chords over the support by equation 4.11, from design strengths. `gain` is k_fm."""
        g = geometry_of(self.truss)
        found = {}
        for chord, bay, depth in (("top", "bay1", g.top_depth), ("bottom", "bay3", g.bottom_depth)):
            area = g.width * depth
            force = self.normal_forces[bay]
            axial_stress = abs(force) / area
            axial_strength = ft0 if force > 0 else fc0
            bending_stress = 6 * abs(self.moments[f"{bay}_left"]) / (area * depth)
            found[chord] = axial_stress / axial_strength + bending_stress / (gain * fm)
        return found


def amounts(moments: Mapping[str, float]) -> str:
    """Moments in Nmm as words, the largest first."""
    places = sorted(moments, key=lambda place: -moments[place])
    return ", ".join(f"{moments[place] / 1e6:.3g} kNm at {place}" for place in places)
