"""The results of a design check."""

import cmath
import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

from trussfe._lazy import Deferred, late
from trussfe.design.codes.protocol import Formula
from trussfe.design.kinds import CheckKind
from trussfe.model.arithmetic import Value
from trussfe.model.frame import Model

NO_FIT_UTILISATION = 99.0
"""The utilisation that stands for what cannot be made, or holds nothing. People are told so in words."""
NO_FIT = "no fit"


class CheckResult(NamedTuple):
    """One check of one member where it is worst. `expression` gives the utilisation from `values`, in N, mm and MPa."""

    check: CheckKind
    member: str
    at: float
    combination: str
    clause: str
    utilisation: float
    expression: str
    values: dict[str, float]

    def to_dict(self) -> dict[str, object]:
        return self._asdict() | {"check": str(self.check)}


class JointDesign(NamedTuple):
    """The worst force that a joint puts on one piece of timber, along and across its grain, in N and Nmm.

    Where the piece ends, `axial` is positive in tension. Where it runs through, `axial` is a size, and has no tension.
    """

    node: str
    piece: str
    combination: str
    axial: float
    shear: float
    moment: float
    most_tension: float
    capacity: float | None
    """The design capacity of one fastener, if the settings name one."""
    needed: int | None


class PlateDesign(NamedTuple):
    """The nail plates of one joint, in mm and on the truss's axes."""

    name: str
    """The node's, and then the web's if the plates are that web's own. It is their key in `at`."""
    node: str
    pieces: tuple[str, ...]
    size: tuple[float, float] | None
    """The width, and the length along the plate's x axis. If no plate holds, it is the nearest, or else None."""
    angle: float
    """The direction of the plate's x axis, in degrees anticlockwise."""
    mark: tuple[float, float]
    """The corner of the timber that the plate is set out from."""
    offset: tuple[float, float]
    """The way from the mark to the plate's centre, along and across the plate."""
    outline: tuple[tuple[float, float], ...]
    number: int
    """The number of plates, with one on each face of each ply."""
    items: tuple[CheckResult, ...]
    """The governing one first. Forces and areas are those of one plate."""
    reason: str | None
    """The reason that the joint does not hold, if it does not."""

    @property
    def utilisation(self) -> float:
        return self.items[0].utilisation

    @property
    def setting_out(self) -> list[complex]:
        """The way from the mark along the plate, and then across it to its centre, as points x + iy."""
        axis = cmath.rect(1.0, math.radians(self.angle))
        along, across = self.offset
        return [complex(*self.mark) + axis * step for step in (0, along, complex(along, across))]

    def to_dict(self) -> dict[str, Any]:
        """The angle is in radians there."""
        own = {name: value for name, value in self._asdict().items() if name != "items"}
        checks = [item.to_dict() for item in self.items]
        return own | {"angle": math.radians(self.angle), "utilisation": self.utilisation, "checks": checks}


class _BracingForces(NamedTuple):
    member: str
    combination: str
    compression: float
    point_force: float
    """The force on each single restraint."""
    line_load: float | None
    """The load on a continuous bracing over the whole straight top chord."""
    deflection_limit: float | None
    """The most that this bracing may deflect: l / 500."""


class Bracing(_BracingForces):
    """The forces on a compressed bay's bracing, across the truss's plane, in N and mm."""

    stiffness: float | None = None
    """The least stiffness of each restraint, if the code sets one. It is no field, as programs unpack the six."""


class SupportFixing(NamedTuple):
    """The most that one support must hold, in N and Nmm. `uplift` is along its own y, and `thrust` along its x."""

    node: str
    uplift: float
    combination: str
    """The combination that gives the uplift."""
    thrust: float
    moment: float


class Spread(NamedTuple):
    """The distance that two supports move apart in service, in mm. `combination` gives the final value."""

    supports: tuple[str, str]
    combination: str
    instantaneous: float
    final: float


class OfThisSpan(str):
    """An entry of `not_checked` that holds a figure of one structure, and so has no place under a span table."""

    __slots__ = ()


@dataclass(frozen=True, repr=False)
class Check:
    code: str
    model: Model
    items: tuple[CheckResult, ...]
    """The worst first."""
    joints: tuple[JointDesign, ...]
    bracing: tuple[Bracing, ...]
    combinations: dict[str, dict[str, float]]
    """The code's, unless they are too many to list, and the user's own; then each variant that governs anything."""
    assumptions: tuple[str, ...]
    not_checked: tuple[str, ...]
    less_safe: tuple[str, ...] = ()
    """The settings that are less safe than the code's."""
    warnings: tuple[str, ...] = ()
    """The things in the file that look like mistakes."""
    uplift: dict[str, float] = field(default_factory=dict)
    """The largest of each support that has any, in N."""
    spread: Spread | None = None
    annex: str = "EN"
    recalled: tuple[str, ...] = ()
    """The annex's values that were used, and that have no source."""
    plates: tuple[PlateDesign, ...] = ()
    """The plates of each joint, if the model has `[plates]`."""

    @property
    def governing(self) -> CheckResult:
        return self.items[0]

    @property
    def utilisation(self) -> float:
        return self.governing.utilisation

    @property
    def passed(self) -> bool:
        """Whether all that was checked holds. See `not_checked` for the rest."""
        return self.utilisation <= 1

    def by_member(self) -> dict[str, CheckResult]:
        """Give each member's worst result, in the model's order."""
        worst = {item.member: item for item in reversed(self.items)}
        return {name: worst[name] for name in self.model.members if name in worst}

    def to_dict(self) -> dict[str, Any]:
        return {
            "utilisation": self.utilisation,
            "passed": self.passed,
            "code": self.code,
            "annex": self.annex,
            "recalled": list(self.recalled),
            "governing": self.governing.to_dict(),
            "checks": [item.to_dict() for item in self.items],
            "joints": [joint._asdict() for joint in self.joints],
            "bracing": [bracing._asdict() | {"stiffness": bracing.stiffness} for bracing in self.bracing],
            "combinations": self.combinations,
            "assumptions": list(self.assumptions),
            "not_checked": list(map(str, self.not_checked)),
            "less_safe": list(self.less_safe),
            "warnings": list(self.warnings),
            "uplift": self.uplift,
            "plates": [plate.to_dict() for plate in self.plates],
            "spread": self.spread and self.spread._asdict(),
        }

    def __repr__(self) -> str:
        worst = self.governing
        used = NO_FIT if worst.utilisation == NO_FIT_UTILISATION else f"{worst.utilisation:.3f}"
        return f"<Check {'passed' if self.passed else 'FAILED'}: {used} for {worst.check} of {worst.member}>"

    def _repr_html_(self) -> str:
        picture = [lambda ax: late("plot").utilisation(self, ax)]
        return late("report.pages.notebook").show(late("report.design.verdict").summary(self), self.model, picture)


Check.combinations = Deferred("combinations")  # type: ignore[assignment]


class _Cites(Protocol):
    @property
    def combination(self) -> str: ...


def cited_by(*findings: Iterable[_Cites]) -> list[str]:
    return [each.combination for own in findings for each in own if each.combination]


def ratio(utilisation: float) -> str:
    """Write a utilisation to two decimals. A failure is never rounded down to 1.00."""
    if utilisation == NO_FIT_UTILISATION:
        return NO_FIT
    return f"{max(utilisation, 1.01) if utilisation > 1 else utilisation:.2f}"


def node_of(model: Model, item: CheckResult) -> str:
    """The node at the end of the member that is nearer to a check's place."""
    member = model.members[item.member]
    return member.start if item.at < model.length(item.member) / 2 else member.end


def result_of(formula: Formula, index: int | tuple[int, ...], member: str, at: float, combination: str) -> CheckResult:
    """The item at `index` of a formula whose values are arrays or plain numbers."""

    def pick(value: Value) -> float:
        return float(value.item(index) if getattr(value, "ndim", 0) else value) + 0.0  # The sum turns -0.0 into 0.0.

    return CheckResult(
        check=formula.check,
        member=member,
        at=float(at),
        combination=combination,
        clause=formula.clause,
        utilisation=pick(formula.utilisation),
        expression=formula.expression,
        values={symbol: pick(value) for symbol, value in formula.values.items()},
    )
