"""Riberholt's k_fm, which his simplified method and the CIB code's check share."""

from trussfe.model.arithmetic import Value, where_positive


def k_fm(fm: Value) -> Value:
    """The gain in bending strength at the moment peak over a support: 1.4 for SC19 and 1.3 for SC24, else none."""
    return where_positive(abs(fm - 19), where_positive(abs(fm - 24), 1.0, 1.3), 1.4)
