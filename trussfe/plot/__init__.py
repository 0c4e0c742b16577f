"""Plots of frames and results. Each function draws on the matplotlib axes `ax`, or on new ones, and returns them."""

from trussfe.plot.design import utilisation
from trussfe.plot.diagrams import diagram, envelope
from trussfe.plot.elevation import timber
from trussfe.plot.frames import structure
from trussfe.plot.methods import comparison, design_table
from trussfe.plot.movement import deflected, load_path
from trussfe.plot.scatter import measured_against_predicted, simulation
from trussfe.plot.shop import dimensioned
from trussfe.plot.sweeps import sweep

__all__ = [
    "comparison",
    "deflected",
    "design_table",
    "diagram",
    "dimensioned",
    "envelope",
    "load_path",
    "measured_against_predicted",
    "simulation",
    "structure",
    "sweep",
    "timber",
    "utilisation",
]
