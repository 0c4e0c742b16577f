"""The section that a birdsmouth leaves, and its seat. The formulas serve arrays and batch variables, in N and mm.

The rules for the notch are recalled from EN 1995-1-1, and serve with either code's strengths.
"""

from collections.abc import Iterator

from trussfe.design.codes.protocol import (
    COMPRESSION_AND_BENDING,
    SHEAR,
    TENSION_AND_BENDING,
    Bearing,
    Formula,
    MemberProperties,
    SectionForces,
)
from trussfe.design.kinds import WIDER_TIMBER, CheckedPart, CheckKind
from trussfe.design.problem import DesignProblem
from trussfe.model.arithmetic import Value, minimum, where_positive

_CURE = f'another "birdsmouth" at that support, or {WIDER_TIMBER}'
_OF_NET_SECTION = {
    TENSION_AND_BENDING: CheckKind("birdsmouth, tension and bending", CheckedPart.BEARING, cure=_CURE),
    COMPRESSION_AND_BENDING: CheckKind("birdsmouth, compression and bending", CheckedPart.BEARING, cure=_CURE),
}
NOTCH_SHEAR = CheckKind("birdsmouth, shear", CheckedPart.BEARING, recalled="the factor k_v", cure=_CURE)
SEAT_BEARING = CheckKind("birdsmouth, bearing", CheckedPart.BEARING, recalled="the strength at an angle", cure=_CURE)
_K_N_SOLID = 5.0
_K_N_GLULAM = 6.5


def notch_factor(timber: MemberProperties, depth: Value, x: Value) -> Value:
    """Return k_v (6.62) of a square notch, `depth` deep, with its corner `x` from the reaction.

    A taper would raise it.
    """
    h = timber.h
    alpha = (h - depth) / h
    k_n = where_positive(timber.glulam, _K_N_GLULAM, _K_N_SOLID)
    of_shear = (alpha * (1 - alpha)) ** 0.5
    of_moment = 0.8 * x / h * (1 / alpha - alpha * alpha) ** 0.5
    return minimum(k_n / (h**0.5 * (of_shear + of_moment)), 1.0)


def net_section(problem: DesignProblem, on: Bearing, k_mod: Value, forces: SectionForces) -> Iterator[Formula]:
    """Check N with M, and shear, on the depth h_ef that the notch leaves.

    The axis moves by half the notch, and the moment that N gains by this is always taken to add to M.
    """
    timber = problem.timbers[on.member]
    depth: Value = on.birdsmouth
    h_ef = timber.h - depth
    moment = abs(forces.M) + abs(forces.N) * depth / 2
    # These forces stress the whole section as the real ones do the net section. So k_h stays that of the timber.
    gain = timber.h / h_ef
    equivalent = SectionForces(N=forces.N * gain, V=forces.V * gain, M=moment * gain * gain)
    for formula in problem.code.member_formulas(problem.code.resistance(timber, k_mod), equivalent):
        if check := _OF_NET_SECTION.get(formula.check):
            yield formula._replace(check=check, values={**formula.values, "N": forces.N, "M": moment, "h_ef": h_ef})
        elif formula.check == SHEAR:
            x = on.length / 2
            k_v = notch_factor(timber, depth, x)
            shown = {**formula.values, "V": forces.V, "h_ef": h_ef, "x": x, "k_v": k_v}
            yield Formula(
                NOTCH_SHEAR, "EC5 6.5.2 (recalled)", f"({formula.expression})/k_v", formula.utilisation / k_v, shown
            )


def seat_pressure(problem: DesignProblem, on: Bearing, k_mod: Value, force: Value, sine: Value) -> Formula:
    """Compression at an angle α to the grain (6.16), whose `sine` is given. The seat's length gains nothing."""
    timber = problem.timbers[on.member]
    across = problem.code.bearing(timber, k_mod, force, on._replace(beyond=(0.0, 0.0)))
    stress = across.values["σ_c90"]
    f_c0 = across.values["f_c90"] * timber.fc0 / timber.fc90
    sine_squared = sine * sine
    utilisation = across.utilisation * sine_squared + stress / f_c0 * (1 - sine_squared)
    expression = f"sin²α {across.expression} + cos²α σ/f_c0".replace("σ_c90", "σ")
    shown = {"σ" if name == "σ_c90" else name: value for name, value in across.values.items()}
    shown |= {"f_c0": f_c0, "sin²α": sine_squared}
    return Formula(SEAT_BEARING, "EC5 6.2.2 (recalled)", expression, utilisation, shown)
