"""The kind of a check, as data. Each check declares its own kinds beside its formulas."""

from enum import Enum, auto
from typing import Self

WIDER_TIMBER = 'wider timber, with "widths" in [design]'


class CheckedPart(Enum):
    """The part of the structure, or of its behaviour, that a check is about."""

    TIMBER = auto()
    BEARING = auto()
    JOINT = auto()
    PLATE = auto()
    DEFLECTION = auto()
    FLOOR = auto()
    FRAME = auto()


class CheckKind(str):
    """A check's label, which carries the facts that the program needs about that check.

    Users see the label as plain text. The program reads the attributes or compares with a declared kind, and never
    looks into the text.
    """

    def __new__(cls, label: str, *facts: object, **named_facts: object) -> Self:
        return super().__new__(cls, label)

    def __init__(
        self,
        label: str,
        part: CheckedPart,
        *,
        in_service: bool = False,
        needs_buckling_length: bool = False,
        is_sideways: bool = False,
        is_of_place: bool = False,
        brief: str = "",
        recalled: str = "",
        cure: str = f'deeper timber, with "stock" in [design], or {WIDER_TIMBER}',
    ) -> None:
        self.part = part
        self.in_service = in_service
        """Whether it is a check of movement in a service combination."""
        self.needs_buckling_length = needs_buckling_length
        """Whether the frame's stability is looked at in the combination that governs it."""
        self.is_sideways = is_sideways
        """Whether closer restraints out of the plane help it."""
        self.is_of_place = is_of_place
        """Whether it is about a connector's place alone, and so stands in a verdict only if it fails."""
        self.brief = brief or label
        """The short name, among the checks of its own part."""
        self.recalled = recalled
        """The part of its rule that is recalled, with no source."""
        self.cure = cure
        """What to try where no size in stock passes it."""
