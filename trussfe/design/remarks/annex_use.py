"""The record of the annex's values that a check rests on, and the verdict's remarks on them."""

from collections.abc import Iterator

from trussfe.actions.annex_keys import VARIABLE_KINDS, AnnexKeys
from trussfe.actions.loft import cases_in_loft
from trussfe.actions.snow import DRIFT_CASES
from trussfe.design.problem import DesignProblem
from trussfe.model import editing


def _note_timber(problem: DesignProblem) -> None:
    settings = problem.settings
    for timber in problem.timbers.values():
        settings.note_use("gamma_M_glulam" if timber.glulam else "gamma_M", "gamma_M")
        settings.note_use(settings.crack_key(timber.glulam > 0, timber.h), "k_cr")
    for case in dict.fromkeys(problem.model.case_kinds.values()):
        if (duration := settings.duration_of(case)) not in settings.k_mod:
            settings.note_use(f"k_mod_{duration}")


def note_use(problem: DesignProblem) -> None:
    """Record the values of the loads, the combinations, the members and the deflections."""
    settings = problem.settings
    model = problem.model
    cases = [model.case_kinds[name] for name in model.cases]
    settings.note_combinations({case.kind for case in cases}, bool(cases_in_loft(model)))
    for case in dict.fromkeys(case for case in cases if case.kind in VARIABLE_KINDS):
        if not case.duration:
            settings.note_use(f"duration_{case.kind}")
        if problem.code.follows_annex and case.kind not in settings.psi_2:
            settings.note_use(f"psi_2_{case.kind}")
    if problem.code.follows_annex:
        _note_timber(problem)
    if any(problem.own(name).fastener or settings.fastener for name in problem.timbers):
        settings.note_use("gamma_M_joints", "gamma_M")
    for name in ("deflection_instantaneous", "deflection_load", "deflection_final"):
        settings.note_use(name)
    if settings.deflection_wind and any(case.kind == "wind" for case in cases):
        settings.note_use("deflection_wind")
    derivation = editing.derivation_of(model)
    settings.national.note(derivation.annex_values)
    if not derivation.snow and any(case in model.cases for case in DRIFT_CASES.values()):
        # A converted truss keeps its drift cases, and not their derivation.
        settings.note_use("drift")
        settings.note_use("drift_windward")


def assumptions(problem: DesignProblem) -> Iterator[str]:
    """Yield the assumptions about the annex. There are none if the file makes no national choice."""
    national = problem.settings.national
    annex = national.annex
    if annex.is_eurocode and not any(key in national.site for key in ("annex", "consequence_class")):
        return
    yield f"The annex is {annex.label}, in consequence class {national.facts.consequence_class}."
    own = [each for each in national.used if not each.inherited]
    if national.facts.altitude is None and any("altitude_above" in each.when for each in national.used):
        yield 'The snow is taken as that of a high site, for want of "altitude" in [site].'
    if national.facts.ground_snow is None and any("snow_from" in each.when for each in national.used):
        yield 'The snow is taken as the annex\'s heaviest, for want of "ground_snow" in [site].'
    if disputed := [str(each) for each in own if each.standing == "disputed"]:
        yield f"Sources differ on these values of the annex: {'; '.join(disputed)}."
    if inherited := [str(each) for each in national.used if each.inherited]:
        yield f"The annex's file lacks these values, so they are those of EN: {'; '.join(inherited)}."
    has_wind = any(case.kind == "wind" for case in problem.model.case_kinds.values())
    wind = editing.derivation_of(problem.model).wind
    if has_wind and national.get(AnnexKeys.own_wind_profile) and not (wind and wind.profile):
        yield f"The annex {annex.name} has its own wind profile, and the file's wind pressures are taken to follow it."
    if has_wind and national.get(AnnexKeys.own_roof_tables) and not wind:
        yield f"The annex {annex.name} has its own roof tables, and the file's wind loads are taken to follow them."
