"""Settling ties by rule: of values that differ only by round-off, the first in the list governs."""

import numpy as np

Array = np.ndarray
TIE = 1e-10
"""The share of the largest of their kind within which values are equal."""


def first_greatest(values: Array, size: Array | float | None = None) -> Array:
    """The index of the first greatest along axis 0. `size` is the largest of their kind, by default of these."""
    noise = TIE * (np.abs(values).max() if size is None else size)
    return (values >= values.max(axis=0) - noise).argmax(axis=0)
