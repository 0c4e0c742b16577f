"""What a `BayTable` and a `BayFormula` have in common: both bound the coefficients of a family's trusses."""

from abc import abstractmethod
from collections.abc import Mapping

import numpy as np

from trussfe._lazy import late
from trussfe.errors import InputError
from trussfe.methods.calibration.by_cause import NOT_FOR_DESIGN, ByCause, CauseBounds, bounds_by_name
from trussfe.methods.calibration.family_file import by_place
from trussfe.methods.calibration.stored import Stored
from trussfe.methods.calibration.truss_family import Batch, TrussFamily, batch_of
from trussfe.methods.calibration.varied import Setting
from trussfe.trusses.truss import Truss


class FamilyBounds(Stored):
    family: TrussFamily
    causes: ByCause | None

    @abstractmethod
    def _k_mom_bounds(self, batch: Batch) -> np.ndarray:
        """Return the bounds on k_mom, by side, place and truss."""

    @abstractmethod
    def _cause_bounds(self, causes: ByCause, batch: Batch) -> np.ndarray:
        """Return the bounds on the coefficients by cause, by side, entry and truss."""

    def bounds(self, truss: Truss) -> dict[str, tuple[float, float]]:
        """The low and the high k_mom of a truss, with no frame solved. One that is outside the family is an error."""
        return self.bounds_at(self.family.settings_of(truss))

    def bounds_at(self, settings: Mapping[str, Setting]) -> dict[str, tuple[float, float]]:
        """The low and the high k_mom for values of the varied keys, as `TrussFamily.settings_of` gives them."""
        low, high = (by_place(self.family, side[:, 0]) for side in self._k_mom_bounds(batch_of(settings)))
        return {place: (low[place], high[place]) for place in low}

    def bounds_by_cause(self, truss: Truss) -> CauseBounds:
        """The low and the high coefficients of a truss for design, by cause and place."""
        if self.causes is None:
            raise InputError(f"table: {NOT_FOR_DESIGN} Calibrate it again, for a truss that is linear")
        found = self._cause_bounds(self.causes, batch_of(self.family.settings_of(truss)))
        return bounds_by_name(self.causes.entries, found[:, :, 0])

    def outside(self, truss: Truss) -> list[str]:
        """List how a truss lies outside the family, in which case the bounds say nothing about it."""
        return self.family.outside(truss)

    def _repr_html_(self) -> str:
        return late("report.pages.notebook").show(late("report.methods.own_tables").blocks(self))
