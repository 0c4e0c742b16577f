"""The 1984 methods of Riberholt and Källsner, and their calibration against the frame."""

from typing import TYPE_CHECKING

from trussfe._lazy import loader

if TYPE_CHECKING:
    from trussfe.methods.bay_formula import BayFormula as BayFormula
    from trussfe.methods.bay_table import BayTable as BayTable
    from trussfe.methods.bounding import moment_bounds as moment_bounds
    from trussfe.methods.bounding import zero_moments as zero_moments
    from trussfe.methods.calibration import calibrate_table as calibrate_table
    from trussfe.methods.comparison import compare as compare
    from trussfe.methods.eccentricity import eccentricity_factors as eccentricity_factors
    from trussfe.methods.figures import studies as studies
    from trussfe.methods.kallsner_frame import KallsnerTruss as KallsnerTruss
    from trussfe.methods.kallsner_steps import kallsner as kallsner
    from trussfe.methods.kallsner_yielding import kallsner_constants as kallsner_constants
    from trussfe.methods.riberholt import PartialLoad as PartialLoad
    from trussfe.methods.riberholt import PointLoad as PointLoad
    from trussfe.methods.riberholt import simplified as simplified
    from trussfe.methods.spread import explain_spread as explain_spread
    from trussfe.methods.table import DesignTable as DesignTable
    from trussfe.methods.truss_family import TrussFamily as TrussFamily
    from trussfe.methods.zero_places import bay_zeros as bay_zeros

_HOMES = {
    "BayFormula": "methods.bay_formula",
    "BayTable": "methods.bay_table",
    "TrussFamily": "methods.truss_family",
    "bay_zeros": "methods.zero_places",
    "explain_spread": "methods.spread",
    "DesignTable": "methods.table",
    "KallsnerTruss": "methods.kallsner_frame",
    "PartialLoad": "methods.riberholt",
    "PointLoad": "methods.riberholt",
    "calibrate_table": "methods.calibration",
    "compare": "methods.comparison",
    "eccentricity_factors": "methods.eccentricity",
    "kallsner": "methods.kallsner_steps",
    "kallsner_constants": "methods.kallsner_yielding",
    "moment_bounds": "methods.bounding",
    "zero_moments": "methods.bounding",
    "simplified": "methods.riberholt",
    "studies": "methods.figures",
}
__all__ = list(_HOMES)
__getattr__, __dir__ = loader(globals(), _HOMES)
