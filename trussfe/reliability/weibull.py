"""Weibull's weakest link over a member's stresses, after H. W. Yee (MASc thesis, UBC, 1995, chapter 3)."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy import special

from trussfe.errors import InputError
from trussfe.model import entries, units
from trussfe.model.arithmetic import Value, maximum
from trussfe.solver.batch.frames import Segment, polynomial_at
from trussfe.solver.element.span import FIELDS
from trussfe.solver.results.members import MemberResult, pieces_of
from trussfe.solver.results.result import CaseResult, solved_model

CUBIC_INCH = 25.4**3


def _gauss(points: int) -> list[tuple[float, float]]:
    nodes, weights = np.polynomial.legendre.leggauss(points)
    return list(zip(((nodes + 1) / 2).tolist(), (weights / 2).tolist(), strict=True))


@dataclass(frozen=True)
class WeakestLink:
    """A brittle timber whose unit `volume`, evenly stressed, has the `median` strength and the Weibull `shape` k."""

    median: float
    shape: float
    volume: float = CUBIC_INCH

    def __post_init__(self) -> None:
        for name, kind in (("median", units.STRESS), ("shape", units.NUMBER), ("volume", units.NUMBER)):
            self.__dict__[name] = units.positive(getattr(self, name), kind, name)

    @classmethod
    def from_shear_blocks(
        cls, median: float | str, variation: float | None = None, *, shape: float | None = None
    ) -> "WeakestLink":
        """Calibrate on ASTM shear blocks' median strength, and its variation or a fitted shape (equations 27, 29)."""
        if shape is None:
            shape = units.positive(variation, units.NUMBER, "shear blocks, variation") ** -1.085
        if not 4 <= shape <= 10:
            raise InputError(
                f"shear blocks: the shape is {shape:.3g}, and Yee's factor is for 4 to 10; give a variation of "
                "0.12 to 0.27"
            )
        factor = 1.333 + 0.336 * (shape - 4) if shape <= 8 else 2.678 + 0.251 * (shape - 8)
        return cls(factor * units.positive(median, units.STRESS, "shear blocks, median"), shape)

    def shear_risk(self, pieces: Iterable[Segment], b: Value, h: Value, points: int = 24) -> Value:
        """Return the risk ∫ (τ / median)^k dV over the unit volume, from the shear force's polynomials.

        τ is parabolic over the depth.
        """
        k = self.shape
        per_strength = 1.5 / (b * h * self.median)
        along = sum(
            weight * (stop - start) * maximum(abs(polynomial_at(shear, t)) * per_strength, 1e-12) ** k
            for start, stop, shear in pieces
            for t, weight in _gauss(points)
        )
        return along * b * h * (float(special.beta(0.5, k + 1)) / 2 / self.volume)

    def _tension_risk(self, member: MemberResult, b: float, h: float) -> float:
        """Return the risk from the tension that N and M give, which is linear over the depth."""
        k = self.shape
        t, weights = np.transpose(_gauss(48))
        bounds, _ = pieces_of(member)
        total = 0.0
        for start, stop in bounds:
            state = member.at(start + (stop - start) * t)
            axial = state.N / (b * h * self.median)
            bending = np.abs(state.M) * 6 / (b * h * h * self.median)
            bending = np.maximum(bending, 1e-6 * np.abs(axial) + 1e-100)
            most = np.maximum(axial + bending, 0)
            least = np.maximum(axial - bending, 0)
            over_depth = (most ** (k + 1) - least ** (k + 1)) / (2 * bending * (k + 1))
            total += (stop - start) * float(weights @ over_depth)
        return total * b * h / self.volume

    def _risk(self, case: CaseResult, members: Iterable[str] | None, stress: str) -> float:
        model = solved_model(case)
        in_shear = entries.keyword(stress, ("shear", "tension"), "stress") == "shear"
        if members is None:
            members = model.members
        total = 0.0
        for name in [members] if isinstance(members, str) else members:
            member = case.members[name]
            section = model.sections[model.members[name].section]
            if section.b is None or section.h is None:
                raise InputError(f'member "{name}": its stresses need a rectangle; give its section b and h')
            if in_shear:
                bounds, coefficients = pieces_of(member)
                shears = coefficients[:, FIELDS.index("V")]
                pieces = [Segment(start, stop, list(V)) for (start, stop), V in zip(bounds, shears, strict=True)]
                total += self.shear_risk(pieces, section.b, section.h)
            else:
                total += self._tension_risk(member, section.b, section.h)
        return float(total)

    def failure_probability(
        self, case: CaseResult, members: Iterable[str] | None = None, *, stress: str = "shear"
    ) -> float:
        """The probability that any of `members`, by default all, fails in "shear" or "tension" (equation 18)."""
        return -math.expm1(-math.log(2) * self._risk(case, members, stress))

    def load_factor(
        self, case: CaseResult, members: Iterable[str] | None = None, *, stress: str = "shear", probability: float = 0.5
    ) -> float:
        """The factor on a case's result at which failure has this `probability` (equation 26)."""
        if not 0 < probability < 1:
            raise InputError(f"probability: {probability} is out of range; give a value between 0 and 1")
        risk = math.log(2) * self._risk(case, members, stress)
        return (-math.log1p(-probability) / risk) ** (1 / self.shape) if risk else math.inf
