"""The factor k_M, which divides the moment from eccentric diagonals between the two bays at a node (equation 3.2)."""

import numpy as np

from trussfe.methods.coefficients.w_truss import frame_moments
from trussfe.solver.batch.labelled import Sweep, inputs_of
from trussfe.trusses.w_truss import WTruss

PRINTED_K_M = {"bay1_right": 0.2, "bay2_left": 1.2, "bay3_right": -0.63, "bay4_left": 0.37}


def eccentricity_factors(truss: WTruss) -> Sweep:
    """Compute k_M = (M_eccentric - M_central) / |M_e| on both sides of the T-joint and of the K-joint.

    M_e = F_par h / 2 is the eccentric truss's own, so the two factors of a joint differ by exactly one.
    """
    central = frame_moments(truss.replace(connection_eccentricity=0.0, node_distance=0.0))
    eccentric = frame_moments(truss.replace(connection_eccentricity=1.0, node_distance=0.0))
    names = list(PRINTED_K_M)
    factors = []
    for outer, inner in (names[:2], names[2:]):
        couple = np.abs(eccentric[inner] - eccentric[outer])
        with np.errstate(invalid="ignore", divide="ignore"):
            factors += [(eccentric[name] - central[name]) / couple for name in (outer, inner)]
    unused = ("connection_eccentricity", "node_distance")
    inputs = {name: values for name, values in inputs_of(central).items() if name not in unused}
    return Sweep(names, np.array(factors), inputs)
