"""The 1984 methods of Riberholt and Källsner, and their calibration against the frame."""

from typing import TYPE_CHECKING

from trussfe._lazy import loader

if TYPE_CHECKING:
    from trussfe.methods.calibration.bay_formula import BayFormula as BayFormula
    from trussfe.methods.calibration.bay_table import BayTable as BayTable
    from trussfe.methods.calibration.design_table import DesignTable as DesignTable
    from trussfe.methods.calibration.spread import explain_spread as explain_spread
    from trussfe.methods.calibration.truss_family import TrussFamily as TrussFamily
    from trussfe.methods.calibration.w_calibration import calibrate_table as calibrate_table
    from trussfe.methods.coefficients.eccentricity import eccentricity_factors as eccentricity_factors
    from trussfe.methods.coefficients.zero_places import bay_zeros as bay_zeros
    from trussfe.methods.comparison import compare as compare
    from trussfe.methods.hand.bounding import moment_bounds as moment_bounds
    from trussfe.methods.hand.bounding import zero_moments as zero_moments
    from trussfe.methods.kallsner1984.frame import KallsnerTruss as KallsnerTruss
    from trussfe.methods.kallsner1984.steps import kallsner as kallsner
    from trussfe.methods.kallsner1984.yielding import kallsner_constants as kallsner_constants
    from trussfe.methods.riberholt1984.figures import studies as studies
    from trussfe.methods.riberholt1984.simplified_method import PartialLoad as PartialLoad
    from trussfe.methods.riberholt1984.simplified_method import PointLoad as PointLoad
    from trussfe.methods.riberholt1984.simplified_method import simplified as simplified

_HOMES = {
    "BayFormula": "methods.calibration.bay_formula",
    "BayTable": "methods.calibration.bay_table",
    "TrussFamily": "methods.calibration.truss_family",
    "bay_zeros": "methods.coefficients.zero_places",
    "explain_spread": "methods.calibration.spread",
    "DesignTable": "methods.calibration.design_table",
    "KallsnerTruss": "methods.kallsner1984.frame",
    "PartialLoad": "methods.riberholt1984.simplified_method",
    "PointLoad": "methods.riberholt1984.simplified_method",
    "calibrate_table": "methods.calibration.w_calibration",
    "compare": "methods.comparison",
    "eccentricity_factors": "methods.coefficients.eccentricity",
    "kallsner": "methods.kallsner1984.steps",
    "kallsner_constants": "methods.kallsner1984.yielding",
    "moment_bounds": "methods.hand.bounding",
    "zero_moments": "methods.hand.bounding",
    "simplified": "methods.riberholt1984.simplified_method",
    "studies": "methods.riberholt1984.figures",
}
__all__ = list(_HOMES)
__getattr__, __dir__ = loader(globals(), _HOMES)
