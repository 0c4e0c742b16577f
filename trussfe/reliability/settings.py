"""The `[simulation]` table: what varies, and how. Every distribution is that of a factor on the model's own value."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from trussfe.actions.combining import Combiner, require_kinds
from trussfe.actions.factors import EXCLUSIVE_KINDS, VARIABLE_KINDS, duration_of
from trussfe.design.basis import code_of
from trussfe.design.settings import read_settings
from trussfe.errors import InputError, warn
from trussfe.model import entries, units
from trussfe.model.frame import Model
from trussfe.model.parts import DURATIONS, Slip
from trussfe.reliability.distributions import Factor, read_factor
from trussfe.reliability.weibull import WeakestLink

STRENGTH_MODELS = ("linear", "poutanen", "weibull")
# All assumed. Strengths are 5 % fractiles, and variable loads the 98 % fractiles of a year's largest.
DEFAULTS: dict[str, dict[str, Any]] = {
    "E": {"distribution": "lognormal", "cov": 0.13},
    "strength": {"distribution": "lognormal", "cov": 0.25, "fractile": 0.05},
    "slip": {"distribution": "lognormal", "cov": 0.3},
    "stiffness": {"distribution": "lognormal", "cov": 0.3},
}
_PERMANENT, _VARIABLE = {"distribution": "normal", "cov": 0.1}, {"distribution": "gumbel", "cov": 0.4, "fractile": 0.98}
SIMULATION_KEYS = (
    *DEFAULTS,
    "loads",
    "correlation",
    "combination",
    "strength_model",
    "shear_blocks",
    "k_mod",
    "buckling",
)


class Variation(NamedTuple):
    factors: dict[str, Factor]
    """Of E, strength, slip and stiffness."""
    loads: dict[str, Factor]
    correlation: float
    combination: dict[str, float]
    strength_model: str
    link: WeakestLink | None
    k_mod: float
    buckling: bool


def _combination(model: Model, given: Any) -> dict[str, float]:
    """By default every case, but only the first of those that exclude each other, and just one action on the roof.

    Suction together with snow would relieve the roof, and raise k_mod as well.
    """
    place = "simulation, combination"
    if isinstance(given, Mapping):
        factors = {
            entries.reference(case, model.cases, place, "load case"): units.quantity(f, units.NUMBER, place)
            for case, f in given.items()
        }
        return {case: 1.0 for case, kind in model.case_kinds.items() if kind.kind == "slip"} | factors
    if given is not None:
        name = entries.name(given, place)
        combiner = Combiner(model)
        written = name in model.cases or (name in model.own_combinations and not combiner.generates)
        found = None if written else combiner.resolve(name)
        if found and found.factors.keys() <= set(model.cases):
            return found.factors
        entries.reference(name, (*model.cases, *model.combinations), place, "case or combination")
        return dict(model.own_combinations.get(name, {name: 1.0}))
    if model.case_kinds:
        require_kinds(model)
    left_out = {case for group in Combiner(model).families.groups for case in group[1:]}
    kinds = {case: each.kind for case, each in model.case_kinds.items()}
    others = [kind for kind in EXCLUSIVE_KINDS if kind in kinds.values()][1:]
    return {case: 1.0 for case in model.cases if case not in left_out and kinds.get(case) not in others}


def _loads(model: Model, acting: Mapping[str, float], given: object) -> dict[str, Factor]:
    place, found = "simulation, loads", {}
    own = {
        entries.reference(case, acting, place, "acting load case"): v
        for case, v in entries.mapping(given, place).items()
    }
    for case in acting:
        kind = model.case_kinds[case].kind if case in model.case_kinds else None
        default = _PERMANENT if kind == "permanent" else _VARIABLE if kind in VARIABLE_KINDS else {}
        found[case] = read_factor(own.get(case, {}), f"{place}, {case}", default)
    return found


def _link(keys: Mapping[str, Any], strength_model: str) -> WeakestLink | None:
    place = "simulation, shear_blocks"
    if (strength_model == "weibull") != ("shear_blocks" in keys):
        raise InputError(
            f'{place}: they go with strength_model = "weibull"; give both, as {{ median = 7.6, cov = 0.16 }}'
        )
    if strength_model != "weibull":
        return None
    blocks = entries.table(keys["shear_blocks"], ("median", "cov"), place, ("median", "cov"))
    return WeakestLink.from_shear_blocks(blocks["median"], blocks["cov"])


def read_variation(model: Model) -> Variation:
    keys = entries.table(model.simulation, SIMULATION_KEYS, "simulation")
    acting = _combination(model, keys.get("combination"))
    correlation = units.quantity(keys.get("correlation", 0.7), units.NUMBER, "simulation, correlation")
    if abs(correlation) > 1:
        raise InputError(f"simulation, correlation: {correlation:g} is out of range; give -1 to 1")
    forces = {load.case for load in model.loads if not isinstance(load, Slip)}
    durations = [
        duration_of(model.case_kinds[case])
        for case in acting
        if case in model.case_kinds and case in forces and acting[case]
    ]
    k_mod = code_of(read_settings(model)).k_mod(max(durations, key=DURATIONS.index)) if durations else 1.0
    strength_model = entries.keyword(
        keys.get("strength_model", "linear"), STRENGTH_MODELS, "simulation", "strength model"
    )
    factors = {key: read_factor(keys.get(key, {}), f"simulation, {key}", default) for key, default in DEFAULTS.items()}
    for key, factor in factors.items():
        if factor.varies and (middle := factor.mean if factor.cov else factor.frozen().median()) > 5:
            warn(f"simulation, {key}: this is a factor on the model's value, and {middle:.3g} is large; check it")
    return Variation(
        factors,
        _loads(model, acting, keys.get("loads", {})),
        correlation,
        acting,
        strength_model,
        _link(keys, strength_model),
        units.positive(keys.get("k_mod", k_mod), units.NUMBER, "simulation, k_mod"),
        entries.flag(keys.get("buckling", True), "simulation, buckling"),
    )
