"""Källsner's constants and method (CIB-W18/17-14-3) against his own frame model."""

from collections.abc import Iterator

from trussfe.methods.comparison import kallsner_frame_moments
from trussfe.methods.kallsner_frame import KallsnerTruss
from trussfe.methods.kallsner_steps import kallsner
from trussfe.methods.kallsner_yielding import kallsner_constants
from trussfe.validation.figures import Figure, published_table

_FINDING = "The frame does not give this constant. The paper states neither its sections nor how it derived it."


def method_error(truss: KallsnerTruss) -> float:
    """The largest difference from the frame, over the frame's largest moment."""
    frame = kallsner_frame_moments(truss)
    hand = kallsner(truss).moments
    return max(abs(hand[name] - frame[name]) for name in frame) / max(map(abs, frame.values()))


def figures() -> Iterator[Figure]:
    data = published_table("kallsner_constants")
    computed = [value for row in kallsner_constants() for value in row]
    for step, joint, term, value, found in zip(
        data["step"], data["joint"], data["term"], data["value"], computed, strict=True
    ):
        tolerance = 0.1 * data["value"][(data["step"] == step) & (data["joint"] == joint)].max()
        known = (step, joint, term) in ((3, "M7", "q_u1"), (7, "M2", "X_u1"), (7, "M7", "X_u1"), (7, "M7", "X_l1"))
        reason = "his sections are not stated: a tenth of the formula's largest constant"
        yield Figure(
            f"Källsner, step {step:g}",
            f"constant of {term} in {joint}",
            value,
            found,
            tolerance,
            reason,
            _FINDING if known else None,
        )
    for pitch in (14, 20, 27):
        heels: list[dict[str, object]] = [{"support_eccentricity": eta * 9000} for eta in (0.02, 0.04, 0.08)]
        heels.append(
            {"support_eccentricity": (360, 200), "wedge": (700, 450), "wedge_depth": 250, "q_top_asymmetric": 0.3}
        )
        error = max(method_error(KallsnerTruss(pitch=pitch, **keys)) for keys in heels)
        reason = "he claims no accuracy; a tenth of the largest moment, as for his constants"
        yield Figure(
            "Källsner, steps 1 to 7",
            f"the method against his frame at {pitch}°, worst of 4 heels",
            0,
            error,
            0.1,
            reason,
        )
