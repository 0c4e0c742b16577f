"""The factory's order: the pieces and the plates of one truss, and whether it may be made."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from trussfe import disk
from trussfe._lazy import late
from trussfe.design.implausible_values import with_doubts
from trussfe.design.production.plate_list import joint_labels, plate_weight
from trussfe.design.results import NO_FIT, NO_FIT_UTILISATION, Check, PlateDesign, ratio
from trussfe.errors import InputError
from trussfe.fabrication.cutting import cut_timber
from trussfe.fabrication.cutting_list import CuttingList, cutting_list
from trussfe.fabrication.junctions import junctions
from trussfe.fabrication.outline import outlines
from trussfe.model import entries
from trussfe.model.frame import Model, as_model
from trussfe.model.parts import Slip
from trussfe.trusses.truss import Truss

_WRITERS = {".html": "report.pages.shop_page", ".csv": "io.shop_csv", ".dxf": "io.shop_dxf"}


def _has_loads(model: Model) -> bool:
    return any(load.case != "self_weight" and not isinstance(load, Slip) for load in model.loads)


@dataclass(frozen=True, repr=False)
class Order:
    """The cutting list and the plates of one truss, with the verdict of its check."""

    model: Model
    timber: CuttingList
    check: Check | None
    why_unchecked: str = ""
    warnings: tuple[str, ...] = ()
    """The warnings about the file, and those that were raised as it was cut and checked."""

    @property
    def plates(self) -> tuple[PlateDesign, ...]:
        return self.check.plates if self.check else ()

    @property
    def fails(self) -> bool:
        """Whether the check was made, and failed."""
        return self.check is not None and not self.check.passed

    @property
    def status(self) -> str:
        """The verdict in a few words."""
        if self.fails:
            return "FAILS, DO NOT MAKE"
        if self.timber.faults:
            return "CANNOT BE CUT AS ANALYSED"
        if self.check is None:
            return "NOT CHECKED"
        if not _has_loads(self.model):
            return "CHECKED FOR ITS OWN WEIGHT ONLY"
        return "PASSED" if self.plates and not self._bare_joints() else "JOINTS NOT CHECKED"

    @property
    def verdict(self) -> str:
        if self.check is None:
            no_plates = ", and no plates were chosen" if self.model.plates else ""
            return f"{self.status}: no design check was made ({self.why_unchecked}){no_plates}."
        worst = self.check.governing
        shown = ratio(worst.utilisation)
        checked = "the timber and its plates" if self.plates else "the timber alone"
        found = f"finds {NO_FIT}" if worst.utilisation == NO_FIT_UTILISATION else f"gives a utilisation of {shown}"
        return (
            f"{self.status}: the check of {checked} {found}, for {worst.check} of "
            f'"{worst.member}". The design check says what it assumes and leaves out.'
        )

    @property
    def cautions(self) -> list[str]:
        """The faults and warnings that cast doubt on the lists, besides the verdict."""
        return list(dict.fromkeys([*self.timber.faults, *self.warnings, *self._doubts()]))

    def _doubts(self) -> Iterator[str]:
        if self.check is None:
            return
        yield from self.check.warnings
        yield from (f"a setting is less safe than the code's: {setting}" for setting in self.check.less_safe)
        if self.plates and (bare := self._bare_joints()):
            yield f"the joints at {entries.listing(bare, len(bare))} have no plates, and are not checked"

    def _bare_joints(self) -> list[str]:
        plated = {plate.node for plate in self.plates}
        return [each.node for each in junctions(self.model, cut_timber(self.model)) if each.node not in plated]

    @property
    def weight(self) -> float | None:
        """The mass of the timber and the plates in kg, or None if a material has no density."""
        timber = self.timber.weight
        return None if timber is None else timber + plate_weight(self.model, self.plates)

    def to_dict(self) -> dict[str, object]:
        """Return the order as plain data, in mm, kg and radians."""
        labels = self.timber.labels
        shapes = outlines(self.model)
        document: dict[str, object] = {
            "passed": self.check.passed if self.check else None,
            "verdict": self.verdict,
            "cautions": self.cautions,
            "notes": list(self.timber.notes),
            "volume": self.timber.volume,
            "weight": self.weight,
            "pieces": [{"name": name, "label": labels.get(name), "outline": shapes[name]} for name in shapes],
            "cutting_list": [batch.to_dict() for batch in self.timber.batches],
        }
        if self.model.plates:
            joints = joint_labels(self.plates)
            document["plates"] = [{"label": joints[plate.name]} | plate.to_dict() for plate in self.plates]
        return document

    def write(self, path: disk.PathLike) -> None:
        """Write a page for A4, a list or a drawing, as the name ends in .html, .csv or .dxf."""
        ending = Path(path).suffix.lower()
        if ending not in _WRITERS:
            raise InputError(f"{path}: its ending names no format for the factory; end it in .html, .csv or .dxf")
        late(_WRITERS[ending]).write(self, path)

    def __repr__(self) -> str:
        pieces = sum(batch.number for batch in self.timber.batches)
        return f"<Order of {pieces} pieces: {self.status}>"


def cut(source: Model | Truss) -> Order:
    """Cut a truss or a frame for the factory. If it has loads it is checked too, which chooses its plates."""
    with with_doubts(source) as warnings:
        order = _cut(source)
    return replace(order, warnings=tuple(warnings))


def _cut(source: Model | Truss) -> Order:
    model = as_model(source)
    if not model.members:
        raise InputError("members: there are none to cut; add some")
    timber = cutting_list(model)
    if not (_has_loads(model) or (model.loads and model.plates)):
        return Order(model, timber, None, "there are no loads")
    try:
        return Order(model, timber, late("design.checking").check(source))
    except InputError as error:
        if model.plates:
            raise
        return Order(model, timber, None, str(error))
