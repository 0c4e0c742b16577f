"""Källsner's constants and method (CIB-W18/17-14-3) against his own frame model."""

from collections.abc import Iterator

from trussfe.methods.comparison import kallsner_frame_moments
from trussfe.methods.kallsner1984.frame import KallsnerTruss
from trussfe.methods.kallsner1984.steps import kallsner
from trussfe.methods.kallsner1984.yielding import kallsner_constants
from trussfe.validation.figures import Figure, Significance, Source, Tolerance, published_table

_FINDING = "The frame does not give this constant. The paper states neither its truss nor how it derived it."
_NOT_FOUND = {(3, "M7"): ("q_u1",), (7, "M2"): ("X_u1",), (7, "M7"): ("X_u1", "X_l1", "X_u2", "X_l2")}
"""The terms whose constants the frame does not give, by step and joint."""


def method_error(truss: KallsnerTruss) -> float:
    """The hand method's largest difference from the frame, over the frame's largest moment."""
    frame = kallsner_frame_moments(truss)
    hand = kallsner(truss).moments
    return max(abs(hand[name] - frame[name]) for name in frame) / max(map(abs, frame.values()))


def _constants() -> Iterator[Figure]:
    """Compare the printed constants with the frame's, for a pitch and sections that were chosen to fit them."""
    data = published_table("kallsner_constants")
    computed = [value for row in kallsner_constants() for value in row]
    rows = zip(data["step"], data["joint"], data["term"], data["value"], computed, strict=True)
    for step, joint, term, printed, found in rows:
        source = Source(f"Källsner, step {step:g}", Significance.CHOICE)
        tolerance = Tolerance(0.1 * printed, "his sections are not stated: a tenth of the constant")
        finding = _FINDING if term in _NOT_FOUND.get((step, joint), ()) else None
        yield source.figure(f"constant of {term} in {joint}", printed, found, tolerance, finding)


def _method() -> Iterator[Figure]:
    source = Source("Källsner, steps 1 to 7", Significance.ITSELF)
    tolerance = Tolerance(0.1, "he claims no accuracy; a tenth of the largest moment")
    for pitch in (14, 20, 27):
        plain = [KallsnerTruss(pitch=pitch, support_eccentricity=eta * 9000) for eta in (0.02, 0.04, 0.08)]
        wedged = KallsnerTruss(
            pitch=pitch, support_eccentricity=(360, 200), wedge=(700, 450), wedge_depth=250, q_top_asymmetric=0.3
        )
        error = max(map(method_error, [*plain, wedged]))
        yield source.figure(f"the method against his frame at {pitch}°, worst of 4 heels", 0, error, tolerance)


def figures() -> Iterator[Figure]:
    yield from _constants()
    yield from _method()
