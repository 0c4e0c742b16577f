"""The settings of a file that are less safe than the code's own values."""

from collections.abc import Iterator
from typing import NamedTuple

from trussfe.actions.factors import USUAL_DURATIONS, VARIABLE_KINDS, Factors
from trussfe.actions.families import alternatives
from trussfe.actions.patterns import loaded_places
from trussfe.design.basis import Basis, buckling_length, code_of
from trussfe.design.settings import Settings
from trussfe.model import entries, units
from trussfe.model.parts import DURATIONS, Material
from trussfe.model.timber import STRENGTH_CLASSES, class_name
from trussfe.trusses.truss import Truss

_LOW = -1
_HIGH = 1


class _Setting(NamedTuple):
    name: str
    given: float | None
    usual: float
    unsafe: int
    """`_LOW` if a lower value is the less safe, or `_HIGH`."""


def _of_actions(given: Factors) -> Iterator[_Setting]:
    usual = Factors()
    yield _Setting("gamma_G (γ_G)", given.gamma_G, usual.gamma_G, _LOW)
    yield _Setting("gamma_G_favourable", given.gamma_G_favourable, usual.gamma_G_favourable, _HIGH)
    yield _Setting("gamma_Q (γ_Q)", given.gamma_Q, usual.gamma_Q, _LOW)
    if given.rule == "6.10ab":
        yield _Setting("xi (ξ)", given.xi, usual.xi, _LOW)
    for kind in VARIABLE_KINDS:
        yield _Setting(f"psi_0 (ψ0) of {kind}", given.psi_0[kind], usual.psi_0[kind], _LOW)
        yield _Setting(f"psi_2 (ψ2) of {kind}", given.psi_2[kind], usual.psi_2[kind], _LOW)


def _of_timber(basis: Basis) -> Iterator[_Setting]:
    given = basis.settings
    usual = Settings.of_keywords("design", code=given.code, service_class=given.service_class)
    code = code_of(usual)
    glulam = [timber.glulam for timber in basis.timbers.values()]
    yield _Setting("gamma_M (γ_M)", given.gamma_M, 1.25 if all(glulam) else 1.3, _LOW)
    yield _Setting("gamma_M_glulam", given.gamma_M_glulam, 1.25, _LOW)
    yield _Setting("gamma_M_joints", given.gamma_M_joints, 1.3, _LOW)
    for duration, value in given.k_mod.items():
        yield _Setting(f"k_mod for {duration} load", value, code.k_mod(duration), _HIGH)
    yield _Setting("k_def", given.k_def, code.k_def, _LOW)
    yield _Setting("k_sys", given.k_sys, usual.k_sys, _HIGH)
    yield _Setting("k_cr", given.k_cr, usual.k_cr, _HIGH)
    yield _Setting("k_c90, which then holds whatever loads are near,", given.k_c90, 1.0, _HIGH)
    yield _Setting("k_m", given.k_m, usual.k_m, _LOW)
    yield _Setting("eta (η)", given.eta, usual.eta, _LOW)
    yield _Setting("deflection_instantaneous", given.deflection_instantaneous, usual.deflection_instantaneous, _LOW)
    yield _Setting("deflection_final", given.deflection_final, usual.deflection_final, _LOW)
    for name, own in basis.model.materials.items():
        if standard := STRENGTH_CLASSES.get(class_name(name) or ""):
            for key in (key for key in Material._fields if key not in ("density", "glulam")):
                yield _Setting(f'{key} of "{name}"', getattr(own, key), getattr(standard, key) or float("inf"), _HIGH)


def _of_members(basis: Basis) -> Iterator[_Setting]:
    for name in basis.timbers:
        own = basis.own(name)
        run = basis.unbraced[name]
        bay = round(buckling_length(basis.bay_of[name]))
        yield _Setting(f'buckling_length of "{name}"', own.buckling_length, bay, _LOW)
        yield _Setting(f'bracing of "{name}"', own.bracing, round(buckling_length(run)), _LOW)
        yield _Setting(f'lateral_length of "{name}"', own.lateral_length, round(run.length), _LOW)


def _of_roof(truss: Truss) -> Iterator[_Setting]:
    for key, value in truss.to_dict().get("roof", {}).items():
        if key.casefold() in ("exposure", "thermal"):
            yield _Setting(f"the snow's {key}", units.quantity(value, units.NUMBER, key), 1.0, _LOW)


def _of_cases(basis: Basis, made_whole: set[str]) -> Iterator[str]:
    model = basis.model
    for name, case in model.case_kinds.items():
        usual = USUAL_DURATIONS.get(case.kind, "permanent")
        if case.duration and case.kind != "slip" and DURATIONS.index(case.duration) > DURATIONS.index(usual):
            yield f'the duration of "{name}" is {case.duration}, not {usual}'
        if name in model.whole_cases - made_whole and len(loaded_places(model, name)) > 1:
            yield f'"{name}" has pattern = false, so it is not placed span by span'
    for group in alternatives(model.case_kinds):
        if len({model.case_kinds[name].kind for name in group}) > 1:
            yield f"{entries.listing(group)} are in one group, so they never act together"


def less_safe(basis: Basis, source: object) -> list[str]:
    settings = [*_of_actions(basis.settings), *_of_timber(basis), *_of_members(basis)]
    if isinstance(source, Truss):
        settings += _of_roof(source)
    found = [
        f"{name} is {given:g}, not {usual:g}"
        for name, given, usual, unsafe in settings
        if given is not None and unsafe * (given - usual) > 1e-9
    ]
    # A tank, and the points of one case in [roof], are single things.
    own_cases = source.to_dict().get("cases", {}) if isinstance(source, Truss) else basis.model.case_kinds
    found += _of_cases(basis, {"tank", *(basis.model.whole_cases - set(own_cases))})
    if basis.settings.plies_act_together and any(section.plies > 1 for section in basis.model.sections.values()):
        found.append("plies_act_together takes the plies as one solid piece, with no slip between them")
    if basis.settings.k_fm:
        found.append("k_fm raises the bending strength over the supports")
    return found
