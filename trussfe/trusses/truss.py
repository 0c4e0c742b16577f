"""A truss file: a truss of a standard type with its roof, which expands to a frame."""

from __future__ import annotations

import copy
import math
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Unpack, cast

from trussfe._lazy import late
from trussfe.actions.annex import with_file_read
from trussfe.actions.combining import require_kinds
from trussfe.actions.factors import read_factors
from trussfe.actions.load_warnings import upward_weights
from trussfe.actions.roof_cases import add_roof, roof_doubts
from trussfe.errors import listening, warn
from trussfe.keywords import FloorKeywords, TrussChanges, TrussKeywords
from trussfe.model import checks, document, editing, entries, plausibility
from trussfe.model.entries import Data, GivenData
from trussfe.model.frame import Model
from trussfe.model.keys import Doubt, TableOf, needed
from trussfe.model.roof_record import Conversion
from trussfe.trusses.framing import SLIP_CASE, Framing
from trussfe.trusses.roof import TrussRoofline
from trussfe.trusses.spec import read_spec
from trussfe.trusses.truss_keys import TrussKeys

if TYPE_CHECKING:
    from trussfe.disk import PathLike
    from trussfe.solver.results.result import Result


class TrussFileKeys(document.SharedKeys):
    truss = needed(TableOf(TrussKeys), "The truss's shape and timber.")


_OTHER_TABLES = tuple(name for name in TrussFileKeys.KEYS if name not in ("format", "truss"))


def unloaded(data: GivenData) -> Framing:
    """The frame of a truss file with its slips, and no other load."""
    model = Model(entries.text(data.get("title", ""), "title"))
    document.read_materials(model, data)
    return Framing(model, read_spec(data["truss"]))


def _with_slip(model: Model, factors: Mapping[str, float], slips: bool) -> Mapping[str, float]:
    """Add the slip to a combination that does not say otherwise. It may name slip even if the truss has none."""
    if slips:
        return {SLIP_CASE: 1.0, **factors}
    return {case: factor for case, factor in factors.items() if case != SLIP_CASE or case in model.cases} or factors


def _give_floor_its_spacing(model: Model, spacing: object) -> None:
    """Copy the truss's spacing to the floor's settings, so that a frame file made from the truss has it too."""
    for name, floor in model.design.items():
        if name.casefold() == "floor" and isinstance(floor, Mapping) and isinstance(spacing, float):
            model.set_design(floor=cast(FloorKeywords, entries.overlaid({"spacing": f"{spacing!r} mm"}, floor)))


def _conversion(model: Model, doubts: Iterable[Doubt], warnings: Iterable[str]) -> Conversion:
    """Collect what the frame's own file must be told of the truss. It finds the doubts about its `[site]` itself."""
    derivation = editing.derivation_of(model)
    of_site = roof_doubts(model, {"site": model.site})
    lost = [doubt for doubt in doubts if doubt not in of_site]
    barring = [*(doubt.text for doubt in lost if doubt.bars_verdict), *derivation.two_readings]
    others = [text for text in (*(doubt.text for doubt in lost), *warnings) if text not in barring]
    spacing = derivation.spacing if isinstance(derivation.spacing, float) else None
    return Conversion(spacing, derivation.is_girder, barring, others)


def _expand(data: Data) -> Model:
    framing = unloaded(data)
    model = framing.model
    doubts = [*TrussKeys.doubts(data["truss"], "truss", math.inf), *roof_doubts(model, data)]
    slips = editing.take_loads(model)
    # The user's loads come first, so that messages number them as the file does.
    document.read_actions(model, data)
    with listening() as of_roof:
        add_roof(TrussRoofline(framing), data, framing.spec.spacing, any(doubt.bars_verdict for doubt in doubts))
    editing.put_conversion(model, _conversion(model, doubts, of_roof))
    editing.extend_loads(model, slips)
    if slips and SLIP_CASE not in model.case_kinds:
        model.add_case(SLIP_CASE, "slip")
    own = model.own_combinations
    editing.put_combinations(model, {name: _with_slip(model, own[name], bool(slips)) for name in own})
    if model.loads and not model.own_combinations:
        model.generates_combinations = True
        read_factors(model)
        require_kinds(model)
    _give_floor_its_spacing(model, framing.spec.spacing)
    checks.check_whole(model)
    editing.note_doubts(model, [*doubts, *plausibility.of_materials(data), *plausibility.of_loads(model, data)])
    for text in upward_weights(model):
        warn(text)
    return model


class Truss:
    """A truss of a standard type. The keywords are the keys of a truss file's `[truss]` table, and its other tables.

    `Truss(type="fink", span="8 m", pitch=22.5, spacing=600, timber="C24", width=45, top_depth=145, bottom_depth=120,
    web_depth=95, roof={"dead": "0.6 kN/m2"})`
    """

    def __init__(self, **keywords: Unpack[TrussKeywords]) -> None:
        keys = entries.table(keywords, (*_OTHER_TABLES, *TrussKeys.KEYS), "truss")
        tables = {key: keys.pop(key) for key in _OTHER_TABLES if key in keys}
        self._data: Data = copy.deepcopy({"format": document.FORMAT, "truss": keys} | with_file_read(tables))
        with listening() as warnings:
            self._model = _expand(self._data)
        editing.note_warnings(self._model, warnings)

    @classmethod
    def from_dict(cls, data: GivenData) -> Truss:
        tables = document.top_level(TrussFileKeys, data, "top level of a truss file")
        tables.pop("format", None)
        return cls(**TrussKeys.spelt(tables.pop("truss"), "truss"), **tables)

    def to_dict(self) -> Data:
        """The truss file as plain data."""
        return copy.deepcopy(self._data)

    def replace(self, **changes: Unpack[TrussChanges]) -> Truss:
        """Return a truss with some keys changed. None removes a key, and pitch and slope replace each other."""
        keys = {**self._data["truss"], **{key: self._data[key] for key in _OTHER_TABLES if key in self._data}}
        for old, new in (("pitch", "slope"), ("slope", "pitch")):
            if new in changes:
                keys.pop(old, None)
        return Truss(**{key: value for key, value in {**keys, **changes}.items() if value is not None})

    def model(self) -> Model:
        """The frame, with its load cases and combinations. It is a new one, yours to edit."""
        return self._model.copy()

    def solve(self) -> Result:
        return self._model.solve()

    def save(self, path: PathLike) -> None:
        """Write the truss file. `truss.model().save(path)` writes the frame file."""
        late("io.files").save(self, path)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Truss) and self._model == other._model

    def __repr__(self) -> str:
        return f"<Truss {self._data['truss']['type']}, span {self._data['truss']['span']}>"

    def _repr_html_(self) -> str:
        return self._model._repr_html_()


def note_warnings(source: Model | Truss, warnings: Iterable[str]) -> None:
    """Keep the warnings about the file that a truss or a frame was read from."""
    editing.note_warnings(source._model if isinstance(source, Truss) else source, warnings)
