"""The settings of a file that are less safe than the values of the code and its annex."""

from collections.abc import Iterator
from typing import NamedTuple

from trussfe.actions.annex_keys import VARIABLE_KINDS, AnnexKeys
from trussfe.actions.concentrated import ON_ROOF
from trussfe.actions.families import alternatives
from trussfe.actions.patterns import loaded_places
from trussfe.actions.snow import overhangs_by_annex
from trussfe.design.problem import DesignProblem, buckling_length, code_of
from trussfe.design.remarks.load_kinds import milder_kinds
from trussfe.design.settings import DesignKeys
from trussfe.model import editing, entries
from trussfe.model.parts import DURATIONS, Material, MemberPointLoad
from trussfe.model.timber import STRENGTH_CLASSES, class_name
from trussfe.trusses.truss import Truss

_LOW = -1
_HIGH = 1
_SHELTERED = 1.2
"""An exposure from this up is meant as that of a sheltered site."""
K_SYS = 1.1
WIDEST_SHARING = 1200.0
"""The greatest spacing in mm of trusses that share their load (Eurocode 5's 6.6, recalled)."""


class _Setting(NamedTuple):
    """A setting of the file beside its usual value."""

    name: str
    given: float | None
    usual: float
    unsafe: int
    """The less safe direction: `_LOW` for a lower value, and `_HIGH` for a higher."""


def _usual(given: DesignKeys) -> DesignKeys:
    """The annex's and the code's own values."""
    usual = DesignKeys.of_keywords("design", code=given.code, service_class=given.service_class)
    usual.national = given.national
    return usual


def _of_actions(problem: DesignProblem) -> Iterator[_Setting]:
    given = problem.settings
    usual = _usual(given)
    yield _Setting("gamma_G (γ_G)", given.gamma_G, usual.gamma_G, _LOW)
    yield _Setting("gamma_G_favourable", given.gamma_G_favourable, usual.gamma_G_favourable, _HIGH)
    yield _Setting("gamma_Q (γ_Q)", given.gamma_Q, usual.gamma_Q, _LOW)
    yield _Setting("K_FI", given.K_FI, usual.K_FI, _LOW)
    if given.rule == "6.10ab":
        yield _Setting("xi (ξ)", given.xi, usual.xi, _LOW)
    kinds = {case.kind for case in problem.model.case_kinds.values()}
    for kind in VARIABLE_KINDS:
        psi_0 = max(usual.accompanying(kind, leader) for leader in (None, *given.leaders(kind, kinds)))
        yield _Setting(f"psi_0 (ψ0) of {kind}", given.psi_0.get(kind), psi_0, _LOW)
        yield _Setting(f"psi_2 (ψ2) of {kind}", given.psi_2.get(kind), usual.lasting(kind), _LOW)


def why_no_sharing(problem: DesignProblem) -> str | None:
    """The condition of k_sys that the file shows to fail, if any."""
    derivation = editing.derivation_of(problem.model)
    floor = problem.settings.floor
    spacing = derivation.spacing or (floor.spacing if floor else None)
    if spacing and spacing > WIDEST_SHARING * (1 + 1e-9):
        return f"the spacing is over {WIDEST_SHARING:g} mm"
    if derivation.is_girder:
        return "a girder has no like neighbours"
    return None


def _of_timber(problem: DesignProblem) -> Iterator[_Setting]:
    given = problem.settings
    usual = _usual(given)
    code = code_of(usual)
    timbers = problem.timbers.values()
    gamma_M = usual.gamma_M_glulam if all(timber.glulam for timber in timbers) else usual.gamma_M
    k_cr = min(usual.crack_factor(timber.glulam, timber.h, timber.fv) for timber in timbers)
    yield _Setting("gamma_M (γ_M)", given.gamma_M if "gamma_M" in given else None, gamma_M, _LOW)
    for name in (name for name in ("gamma_M_glulam", "gamma_M_joints") if name in given):
        yield _Setting(name, getattr(given, name), getattr(usual, name), _LOW)
    for duration, value in given.k_mod.items():
        yield _Setting(f"k_mod for {duration} load", value, code.k_mod(duration), _HIGH)
    yield _Setting("k_def", given.k_def, code.k_def, _LOW)
    if obstacle := why_no_sharing(problem):
        yield _Setting(f"k_sys, although {obstacle},", given.k_sys, usual.k_sys, _HIGH)
    else:
        yield _Setting("k_sys", given.k_sys, K_SYS, _HIGH)
    yield _Setting("k_cr", given.k_cr if "k_cr" in given else None, k_cr, _HIGH)
    yield _Setting("k_c90, which then holds whatever loads are near,", given.k_c90, 1.0, _HIGH)
    yield _Setting("k_m", given.k_m, usual.k_m, _LOW)
    yield _Setting("eta (η)", given.eta, usual.eta, _LOW)
    yield _Setting("deflection_instantaneous", given.deflection_instantaneous, usual.deflection_instantaneous, _LOW)
    yield _Setting("deflection_final", given.deflection_final, usual.deflection_final, _LOW)
    for name, own in problem.model.materials.items():
        if standard := STRENGTH_CLASSES.get(class_name(name) or ""):
            for key in (key for key in Material._fields if key not in ("density", "glulam")):
                yield _Setting(f'{key} of "{name}"', getattr(own, key), getattr(standard, key) or float("inf"), _HIGH)


def _of_members(problem: DesignProblem) -> Iterator[_Setting]:
    for name in problem.timbers:
        own = problem.own(name)
        run = problem.unbraced[name]
        bay = round(buckling_length(problem.bay_of[name]))
        yield _Setting(f'buckling_length of "{name}"', own.buckling_length, bay, _LOW)
        yield _Setting(f'lateral_length of "{name}"', own.lateral_length, round(run.length), _LOW)


def _of_roof(problem: DesignProblem) -> Iterator[_Setting]:
    model = problem.model
    national = problem.settings.national
    if snow := editing.derivation_of(model).snow:
        is_sheltered = snow.exposure >= _SHELTERED
        usual = national.get(AnnexKeys.sheltered_exposure) if is_sheltered else 1.0
        yield _Setting("the snow's exposure", snow.exposure, usual, _LOW)
        yield _Setting("the snow's thermal", snow.thermal, 1.0, _LOW)
    for load in model.loads:
        if load.case == ON_ROOF and isinstance(load, MemberPointLoad) and model.case_kinds[ON_ROOF].moving:
            yield _Setting("the person's weight in N", abs(load.force), national.get(AnnexKeys.person), _LOW)


def _of_rules(problem: DesignProblem) -> Iterator[str]:
    """Yield the less safe choices that are words. EN allows either rule, and people apart from the weather."""
    given = problem.settings
    usual = _usual(given)
    national = given.national
    site = national.site
    if not national.annex.is_eurocode:
        if (given.rule, usual.rule) == ("6.10ab", "6.10"):
            yield "rule is 6.10ab, not 6.10"
        if usual.roof_with_weather and not given.roof_with_weather:
            yield "roof_with_weather is false"
    if (given.deflection_load, usual.deflection_load) == ("variable", "all"):
        yield "deflection_load is variable, not all"
    if site.snow_drift != "both" and "drift" in national.annex.values:
        yield f"snow_drift is {site.snow_drift}, not both"
    if site.overhanging_snow is False and overhangs_by_annex(national):
        yield "overhanging_snow is false"


def _of_cases(problem: DesignProblem, made_whole: set[str]) -> Iterator[str]:
    model = problem.model
    for name, case in model.case_kinds.items():
        usual = problem.settings.usual_duration(case.kind)
        has_usual = case.kind not in ("accidental", "slip")
        if has_usual and case.duration and DURATIONS.index(case.duration) > DURATIONS.index(usual):
            yield f'the duration of "{name}" is {case.duration}, not {usual}'
        if name in model.whole_cases - made_whole and len(loaded_places(model, name)) > 1:
            yield f'"{name}" has pattern = false, so it is not placed span by span'
    for group in alternatives(model.case_kinds):
        if len({model.case_kinds[name].kind for name in group}) > 1:
            yield f"{entries.listing(group)} are in one group, so they never act together"


def less_safe(problem: DesignProblem) -> list[str]:
    """List a phrase for each setting that is less safe than the value of the code or its annex."""
    source = problem.source
    settings = [*_of_actions(problem), *_of_timber(problem), *_of_members(problem), *_of_roof(problem)]
    found = [
        f"{name} is {given:g}, not {usual:g}"
        for name, given, usual, unsafe in settings
        if given is not None and unsafe * (given - usual) > 1e-9
    ]
    # A tank, and the points of one case in [roof], are single things.
    own_cases = source.to_dict().get("cases", {}) if isinstance(source, Truss) else problem.model.case_kinds
    found += _of_cases(problem, {"tank", *(problem.model.whole_cases - set(own_cases))})
    if problem.settings.plies_act_together and any(section.plies > 1 for section in problem.model.sections.values()):
        found.append("plies_act_together takes the plies as one solid piece, with no slip between them")
    found += milder_kinds(problem)
    found += _of_rules(problem)
    if problem.settings.k_fm:
        found.append("k_fm raises the bending strength over the supports")
    return found
