"""The report's labels for the timber and the combinations."""

from contextlib import suppress

from trussfe.errors import InputError
from trussfe.fabrication.cutting_list import cutting_list
from trussfe.fabrication.pieces import Piece, pieces_of
from trussfe.model.frame import Model
from trussfe.report.blocks import Table

_ROLES = {"top": "top chord", "bottom": "bottom chord"}


class Labels:
    """The labels of one report. Pieces have those of the drawing, and combinations are numbered as first cited."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self.pieces = pieces_of(model)
        self._labels: dict[str, str] = {}
        with suppress(InputError):  # A frame that cannot be cut has no labels.
            self._labels = cutting_list(model).labels
        self._combinations: dict[str, str] = {}

    def piece(self, piece: Piece) -> str:
        called = self._model.members[piece.members[0]].called or _ROLES.get(piece.role or "") or piece.name
        return f"{self._labels.get(piece.name, '')} {called}".strip()

    def combination(self, name: str) -> str:
        return name and self._combinations.setdefault(name, f"C{len(self._combinations) + 1}")

    def combination_table(self) -> Table:
        """The table of the combinations that were cited so far."""
        own = self._model.own_combinations
        rows = []
        for name, number in self._combinations.items():
            plain = name if name in own else name.rpartition(" (")[0]
            terms = " + ".join(f"{factor:g} {case}" for case, factor in own.get(plain, {}).items())
            rows.append([number, f"{name}: {terms}" if terms else name])
        return Table("", ["", "combination"], rows, "ll")


def size_of(model: Model, section: str) -> str:
    own = model.sections[section]
    if own.b is None or own.h is None:
        return f"{own.material} (A = {own.A:.6g} mm², I = {own.I:.6g} mm⁴)"
    plies = f"{own.plies} plies of " if own.plies > 1 else ""
    return f"{plies}{own.b / own.plies:g}×{own.h:g} {own.material}"
