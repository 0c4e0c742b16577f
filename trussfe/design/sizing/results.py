"""The results of a sizing."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

from trussfe._lazy import late
from trussfe.design.results import Check
from trussfe.design.sizing.obstacles import Obstacle
from trussfe.model.frame import Model
from trussfe.trusses.spec import ROLES
from trussfe.trusses.truss import Truss


class SizedPiece(NamedTuple):
    """A length of timber with its sizes, in mm."""

    name: str
    members: tuple[str, ...]
    called: str | None
    width: float
    """The width of one ply."""
    depth: float
    plain_depth: float | None
    """The piece's depth in the plain sizing, if that is of the same type of truss."""
    utilisation: float


class MovedPoint(NamedTuple):
    """A panel point that was moved. Its places are on plan from the left heel, in mm."""

    node: str
    before: float
    after: float


class ComparedType(NamedTuple):
    """A type of truss in a comparison of types for the same roof."""

    type: str
    sizing: Sizing | None
    """The type's best design, or None if it cannot be built for the roof."""
    reason: str | None
    """The reason that the type cannot be built, or the check that its nearest design fails."""

    def to_dict(self) -> dict[str, Any]:
        found = self.sizing
        figures = {name: found and getattr(found, name) for name in ("volume", "cost", "utilisation", "depths")}
        return {"type": self.type, "passed": bool(found and found.passed), "reason": self.reason} | figures


@dataclass(frozen=True)
class Sizing:
    """The best design found that passes or, if none does, the one that comes nearest."""

    depths: dict[str, float]
    """The depths in mm, by role for a truss and by section for a frame."""
    width: float | None
    """The width of one ply in mm, or None where a frame's sections keep their own."""
    volume: float
    """The volume of timber, in mm3."""
    candidates: int
    """The number of candidates in the plain sizing."""
    source: Model | Truss
    """The truss or model with these sizes."""
    check: Check
    checked: int | None = None
    """The number of designs that had the whole check, given with nail plates or with `plain`.

    A design that was not tried may be better.
    """
    plain: Sizing | None = None
    """The least timber with one depth for each role or section, if more than that was asked.

    The fields from `cost` to `notes` are filled only where this one is.
    """
    cost: float | None = None
    """The cost by the file's prices, if there are any."""
    pieces: tuple[SizedPiece, ...] = ()
    moved: tuple[MovedPoint, ...] = ()
    types: tuple[ComparedType, ...] = ()
    """The types of truss that were compared, the best first."""
    notes: tuple[str, ...] = ()
    """Sentences that say what stays as it was, and why."""
    obstacles: tuple[Obstacle, ...] = ()
    """The failures that no size in stock cures, if the plain sizing finds nothing that passes."""

    @property
    def passed(self) -> bool:
        return self.check.passed

    @property
    def utilisation(self) -> float:
        return self.check.utilisation

    @property
    def saving(self) -> float | None:
        """The share of the cost of `plain` that is saved, or without prices of its volume.

        It is None unless both pass.
        """
        if not (self.plain and self.plain.passed and self.passed):
            return None
        return 1 - (self.cost or self.volume) / (self.plain.cost or self.plain.volume)

    def _comparison_with(self, plain: Sizing) -> dict[str, object]:
        figures = ("depths", "width", "volume", "cost", "utilisation", "passed")
        return {
            "cost": self.cost,
            "saving": self.saving,
            "plain": {name: getattr(plain, name) for name in figures},
            "pieces": [piece._asdict() for piece in self.pieces],
            "moved": [point._asdict() for point in self.moved],
            "type": self.types[0].type if self.types else None,
            "types": [each.to_dict() for each in self.types],
            "notes": list(self.notes),
        }

    def to_dict(self) -> dict[str, Any]:
        by_role = {f"{role}_depth": self.depths[role] for role in ROLES if role in self.depths}
        sizes: dict[str, object] = {"depths": self.depths, "width": self.width, "volume": self.volume}
        sizes["candidates"] = self.candidates
        if self.checked:
            sizes["checked"] = self.checked
        if self.obstacles:
            sizes["obstacles"] = [each._asdict() for each in self.obstacles]
        if self.plain:
            sizes |= self._comparison_with(self.plain)
        return by_role | sizes | self.check.to_dict()

    def _repr_html_(self) -> str:
        return late("report.pages.notebook").show(late("report.design.sizes").sizing(self)) + self.check._repr_html_()


def common_width(model: Model) -> float | None:
    """Return the width of one ply if all sections share it, and otherwise None."""
    widths = {section.b and section.b / section.plies for section in model.sections.values()}
    return widths.pop() if len(widths) == 1 else None
