"""The bounds of the three hand methods against the frame that they were fitted to."""

from collections.abc import Iterator

import numpy as np

from trussfe.methods.calibration.w_family import FAMILIES, WTrussFamily, trusses_of
from trussfe.methods.coefficients.w_truss import COEFFICIENTS, moment_coefficients
from trussfe.methods.hand.bounding import METHODS, moment_bounds
from trussfe.trusses.w_truss import WTruss, exist
from trussfe.validation.figures import Figure, Significance, Source, Tolerance

_SOURCE = Source("moment_bounds", Significance.ITSELF)
_NONE = Tolerance(0, "a bound has no exceptions inside its family")
_TRUSSES = 1000
_SEED = 1984


def _sample(family: WTrussFamily) -> WTruss:
    """Draw trusses of a family, with half of all the parameters at an end of their range."""
    unclipped = np.random.default_rng(_SEED).uniform(-0.5, 1.5, (_TRUSSES, len(family.varied)))
    g = family.geometry(np.clip(unclipped, 0, 1))
    return trusses_of(g, exist(g) & family.holds(g))


def _outside(trusses: WTruss, method: str, family: str) -> int:
    frame = moment_coefficients(trusses)
    low, high = moment_bounds(trusses, method, family=family)
    within = np.array([(low[name] <= frame[name]) & (frame[name] <= high[name]) for name in COEFFICIENTS])
    return int(np.sum(~within.all(axis=0)))


def figures() -> Iterator[Figure]:
    samples = {name: _sample(family) for name, family in FAMILIES.items()}
    total = sum(trusses.shape[0] for trusses in samples.values())
    for method in METHODS:
        outside = sum(_outside(trusses, method, family) for family, trusses in samples.items())
        statement = f"{method}: of {total} trusses of both families, those outside its bounds"
        yield _SOURCE.figure(statement, 0, outside, _NONE)
