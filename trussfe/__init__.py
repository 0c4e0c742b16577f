"""Plane-frame finite elements for timber trussed rafters, with joints that slip.

The names here are the public interface, with those that the packages `plot`, `methods`, `design`, `reliability` and
`validation` list in `__all__`. Each loads on first use, so that importing trussfe is instant.
"""

from typing import TYPE_CHECKING

from trussfe import _lazy
from trussfe._version import __version__
from trussfe.errors import ConvergenceError, InputError, TrussError, TrussWarning, UnstableError

if TYPE_CHECKING:
    from trussfe import design as design
    from trussfe import methods as methods
    from trussfe import plot as plot
    from trussfe import reliability as reliability
    from trussfe import validation as validation
    from trussfe.io.exports import export as export
    from trussfe.io.files import load as load
    from trussfe.io.files import save as save
    from trussfe.io.geometry import read_geometry as read_geometry
    from trussfe.io.truss_lists import read_trusses as read_trusses
    from trussfe.methods.coefficients.bays import bay_coefficients as bay_coefficients
    from trussfe.methods.coefficients.w_truss import moment_coefficients as moment_coefficients
    from trussfe.model.fasteners import group_stiffness as group_stiffness
    from trussfe.model.fasteners import plate_stiffness as plate_stiffness
    from trussfe.model.fasteners import slip_modulus as slip_modulus
    from trussfe.model.frame import Model as Model
    from trussfe.report.pages.calculations import write_report as write_report
    from trussfe.solver.analysis import solve as solve
    from trussfe.solver.batch.labelled import Sweep as Sweep
    from trussfe.solver.batch.prepared import prepare as prepare
    from trussfe.solver.batch.sweep import sweep as sweep
    from trussfe.solver.nonlinear.buckling import buckle as buckle
    from trussfe.solver.results.result import Result as Result
    from trussfe.solver.vibration.modes import modes as modes
    from trussfe.trusses.truss import Truss as Truss
    from trussfe.trusses.w_truss import WTruss as WTruss
    from trussfe.validation.suite import validate as validate

_HOMES = {
    "Model": "model.frame",
    "Result": "solver.results.result",
    "Sweep": "solver.batch.labelled",
    "Truss": "trusses.truss",
    "WTruss": "trusses.w_truss",
    "bay_coefficients": "methods.coefficients.bays",
    "buckle": "solver.nonlinear.buckling",
    "export": "io.exports",
    "group_stiffness": "model.fasteners",
    "load": "io.files",
    "modes": "solver.vibration.modes",
    "moment_coefficients": "methods.coefficients.w_truss",
    "plate_stiffness": "model.fasteners",
    "prepare": "solver.batch.prepared",
    "read_geometry": "io.geometry",
    "read_trusses": "io.truss_lists",
    "save": "io.files",
    "slip_modulus": "model.fasteners",
    "solve": "solver.analysis",
    "sweep": "solver.batch.sweep",
    "validate": "validation.suite",
    "write_report": "report.pages.calculations",
}
_PACKAGES = ("design", "methods", "plot", "reliability", "validation")

__all__ = ["ConvergenceError", "InputError", "TrussError", "TrussWarning", "UnstableError", "__version__"]
__all__ += list(_HOMES)
__getattr__, __dir__ = _lazy.loader(globals(), _HOMES | dict.fromkeys(_PACKAGES, ""))
