"""How much work may still run uncompiled.

Loading numba takes longer than solving one truss in plain Python, and compiling takes far longer. So a command has an
allowance of work, and turns to compiled kernels for good at the first call that would pass it. Work is counted from the
sizes of arrays and never timed, so one input always goes the same way. Outside a command there is no allowance.
"""

from collections.abc import Iterator
from contextlib import contextmanager

STEPS = 1_500_000
"""A command's allowance. A step is about a microsecond of plain Python."""

left = 0


def covers(steps: int) -> bool:
    """Return whether this work is to run uncompiled, and take it off the allowance."""
    global left
    left = max(left - steps, 0)
    return left > 0


@contextmanager
def granted(steps: int = STEPS) -> Iterator[None]:
    global left
    left = steps
    try:
        yield
    finally:
        left = 0
