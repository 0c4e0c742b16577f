"""The `[simulation]` table: what varies, and how. Every distribution is that of a factor on the model's own value."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from trussfe.actions.annex_keys import VARIABLE_KINDS
from trussfe.actions.combining import Combiner, require_kinds
from trussfe.actions.factors import EXCLUSIVE_KINDS
from trussfe.design.problem import code_of
from trussfe.design.settings import read_settings
from trussfe.errors import InputError, warn
from trussfe.model import entries, quantities, units
from trussfe.model.frame import Model
from trussfe.model.keys import ByName, Choice, Either, Flag, Key, Keys, Name, Number, TableOf, default, needed, optional
from trussfe.model.parts import DURATIONS, Slip
from trussfe.reliability.distributions import FactorForm, RandomFactor, read_factor
from trussfe.reliability.weibull import WeakestLink

# All assumed. Strengths are 5 % fractiles, and variable loads the 98 % fractiles of a year's largest.
_PERMANENT = {"distribution": "normal", "cov": 0.1}
_VARIABLE = {"distribution": "gumbel", "cov": 0.4, "fractile": 0.98}


def _factor(help: str, **usual: object) -> Key[RandomFactor]:
    return default(usual, FactorForm(usual), help)


class _LoadFactor(FactorForm):
    """The form of a load's factor, which is left unread until the kind of its case is known."""

    def read(self, given: object, place: str) -> Any:
        return given


class ShearBlockKeys(Keys):
    median = needed(
        Number(units.STRESS, positive=True, plausible=(1, 40)), "The median shear strength of the standard blocks."
    )
    cov = needed(Number(positive=True, plausible=(0.02, 0.6)), "Its coefficient of variation.")


class SimulationKeys(Keys):
    method = default(
        "sampling",
        Choice(("sampling", "form"), "method"),
        "Plain `sampling`, or `form` for rare failures: design points, and importance sampling about them.",
    )
    E = _factor("The factor on each piece's stiffness.", distribution="lognormal", cov=0.13)
    strength = _factor("The factor on each piece's strengths.", distribution="lognormal", cov=0.25, fractile=0.05)
    correlation = default(0.7, Number(least=-1, most=1), "That between a piece's E and its strength, as normal scores.")
    slip = _factor("The factor on each joint's slip or clearance.", distribution="lognormal", cov=0.3)
    stiffness = _factor("The factor on each joint's springs.", distribution="lognormal", cov=0.3)
    loads = default(
        {},
        ByName(_LoadFactor({})),
        "The factor on each case, by name. Otherwise a permanent one is normal with cov 0.1, a variable one is a "
        "year's largest (Gumbel, cov 0.4, fractile 0.98), and one of no kind is fixed.",
    )
    combination = optional(
        Either[str | dict[str, float]](Name(), ByName(quantities.FACTOR)),
        "The loads that act: a name, or factors by case. Without it, every case acts, but only the first of those that "
        "exclude each other, and only one of snow, wind and roof load. Each one that matters needs its own run.",
    )
    k_mod = optional(
        Number(positive=True, plausible=(0.1, 1.5)),
        "The factor on strength. Without it, it is the code's for the shortest load.",
    )
    buckling = default(True, Flag(), "The strength in compression is reduced by k_c.")
    strength_model = default(
        "linear", Choice(("linear", "poutanen", "weibull"), "strength model"), "One of the strength models below."
    )
    shear_blocks = optional(TableOf(ShearBlockKeys), "The `median` and `cov` of block tests, for the `weibull` model.")


class Variation(NamedTuple):
    method: str
    factors: dict[str, RandomFactor]
    """The random factors on E, strength, slip and stiffness."""
    loads: dict[str, RandomFactor]
    correlation: float
    combination: dict[str, float]
    strength_model: str
    link: WeakestLink | None
    k_mod: float
    buckling: bool


def _combination(model: Model, given: str | dict[str, float] | None) -> dict[str, float]:
    """Return the factor of each case that acts.

    By default every case does, but only the first of those that exclude each other, and just one action on the roof.

    Suction together with snow would relieve the roof, and raise k_mod as well.
    """
    place = "simulation, combination"
    if isinstance(given, Mapping):
        factors = {entries.reference(case, model.cases, place, "load case"): factor for case, factor in given.items()}
        return {case: 1.0 for case, kind in model.case_kinds.items() if kind.kind == "slip"} | factors
    if given is not None:
        name = given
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
    others.append("accidental")
    return {case: 1.0 for case in model.cases if case not in left_out and kinds.get(case) not in others}


def _loads(model: Model, acting: Mapping[str, float], given: Mapping[str, object]) -> dict[str, RandomFactor]:
    place = "simulation, loads"
    own = {entries.reference(case, acting, place, "acting load case"): factor for case, factor in given.items()}
    found = {}
    for case in acting:
        kind = model.case_kinds[case].kind if case in model.case_kinds else None
        usual = _PERMANENT if kind == "permanent" else _VARIABLE if kind in VARIABLE_KINDS else {}
        found[case] = read_factor(own.get(case, {}), f"{place}, {case}", usual)
    return found


def _link(keys: SimulationKeys) -> WeakestLink | None:
    if (keys.strength_model == "weibull") != ("shear_blocks" in keys):
        raise InputError(
            'simulation, shear_blocks: they go with strength_model = "weibull"; give both, as '
            "{ median = 7.6, cov = 0.16 }"
        )
    blocks = keys.shear_blocks
    return WeakestLink.from_shear_blocks(blocks.median, blocks.cov) if blocks else None


def _codes_k_mod(model: Model, acting: Mapping[str, float]) -> float:
    forces = {load.case for load in model.loads if not isinstance(load, Slip)}
    cases = (case for case, factor in acting.items() if factor and case in forces and case in model.case_kinds)
    settings = read_settings(model)
    durations = [settings.duration_of(model.case_kinds[case]) for case in cases]
    return code_of(settings).k_mod(max(durations, key=DURATIONS.index)) if durations else 1.0


def read_variation(model: Model) -> Variation:
    keys = SimulationKeys.read(model.simulation, "simulation")
    acting = _combination(model, keys.combination)
    factors = {"E": keys.E, "strength": keys.strength, "slip": keys.slip, "stiffness": keys.stiffness}
    for key, factor in factors.items():
        if factor.varies and (middle := factor.mean if factor.cov else factor.frozen().median()) > 5:
            warn(f"simulation, {key}: this is a factor on the model's value, and {middle:.3g} is large; check it")
    return Variation(
        method=keys.method,
        factors=factors,
        loads=_loads(model, acting, keys.loads),
        correlation=keys.correlation,
        combination=acting,
        strength_model=keys.strength_model,
        link=_link(keys),
        k_mod=keys.k_mod or _codes_k_mod(model, acting),
        buckling=keys.buckling,
    )
