"""Vectors of three numbers and symmetric 3 x 3 matrices, as tuples.

Tuples stay in the processor's registers in a kernel, and hold variables as well as floats in the batch solver.
"""

from trussfe.compiler.kernels import formula
from trussfe.model.arithmetic import Value

Pair = tuple[Value, Value]
Triple = tuple[Value, Value, Value]
Six = tuple[Value, Value, Value, Value, Value, Value]
Symmetric = Six
"""A symmetric matrix as its upper triangle by rows: 00, 01, 02, 11, 12, 22."""


@formula
def dot(a: Triple, b: Triple) -> Value:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@formula
def times(m: Symmetric, x: Triple) -> Triple:
    """Return m x."""
    m00, m01, m02, m11, m12, m22 = m
    return dot((m00, m01, m02), x), dot((m01, m11, m12), x), dot((m02, m12, m22), x)


@formula
def plus(a: Triple, factor: Value, b: Triple) -> Triple:
    """Return a + factor b."""
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]


@formula
def plus_square(m: Symmetric, factor: Value, x: Triple) -> Symmetric:
    """Return m + factor x xᵀ."""
    m00, m01, m02, m11, m12, m22 = m
    x0, x1, x2 = x
    y0, y1, y2 = factor * x0, factor * x1, factor * x2
    return m00 + y0 * x0, m01 + y0 * x1, m02 + y0 * x2, m11 + y1 * x1, m12 + y1 * x2, m22 + y2 * x2


@formula
def inverse(m: Symmetric, out0: bool, out1: bool, out2: bool) -> Symmetric:
    """The inverse of what is left of `m` without the rows marked out. Those rows come back exactly zero.

    With m = L D Lᵀ, the inverse is the sum over the rows r of L⁻¹ of r rᵀ / d.
    """
    m00, m01, m02, m11, m12, m22 = m
    per_d0 = 0.0 if out0 else 1 / m00
    l10 = m01 * per_d0
    l20 = m02 * per_d0
    per_d1 = 0.0 if out1 else 1 / (m11 - l10 * m01)
    coupling = m12 - l10 * m02
    l21 = coupling * per_d1
    per_d2 = 0.0 if out2 else 1 / (m22 - l20 * m02 - l21 * coupling)

    total = per_d0, 0.0, 0.0, 0.0, 0.0, 0.0
    total = plus_square(total, per_d1, (-l10, 1.0, 0.0))
    return plus_square(total, per_d2, (l10 * l21 - l20, -l21, 1.0))
