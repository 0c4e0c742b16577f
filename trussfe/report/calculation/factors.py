"""The section on the national annex, the partial factors and the strengths."""

from collections.abc import Iterator

from trussfe.actions.annex_keys import VARIABLE_KINDS
from trussfe.actions.factors import HOLDING_DOWN, OVERTURNING
from trussfe.design.connections.plates.keys import read_plates
from trussfe.design.problem import GAMMA_M_ACCIDENTAL, DesignProblem
from trussfe.report.blocks import Block, PageSection, Table, by_columns

_STRENGTHS = {
    "f_m,k": "fm",
    "f_t,0,k": "ft0",
    "f_c,0,k": "fc0",
    "f_c,90,k": "fc90",
    "f_v,k": "fv",
    "E_0,mean": "E",
    "E_0,05": "E005",
    "G_mean": "G",
    "ρ_k": "rho_k",
}
_DECLARED = {
    "t": "thickness",
    "f_a,0,0": "fa00",
    "f_a,90,90": "fa9090",
    "k_1": "k1",
    "k_2": "k2",
    "α_0": "alpha0",
    "f_t,0": "ft0",
    "f_c,0": "fc0",
    "f_v,0": "fv0",
    "f_t,90": "ft90",
    "f_c,90": "fc90",
    "f_v,90": "fv90",
    "γ_0": "gamma0",
    "k_v": "kv",
    "ρ_k": "rho_k",
    "k_ser": "kser",
}


def _partial_factors(problem: DesignProblem) -> Table:
    settings = problem.settings
    timbers = problem.timbers.values()
    factors: dict[str, float | None] = {"γ_G,sup": settings.gamma_G, "γ_G,inf": settings.gamma_G_favourable}
    factors |= {"γ_G,stb": HOLDING_DOWN, "γ_G,dst": OVERTURNING}
    factors["ξ"] = settings.xi if settings.rule == "6.10ab" else None
    factors |= {"γ_Q": settings.gamma_Q, "K_FI": settings.K_FI}
    factors["K_FI on Q"] = settings.K_FI_variable if settings.K_FI_variable != settings.K_FI else None
    factors["γ_M"] = settings.gamma_M if not all(each.glulam for each in timbers) else None
    factors["γ_M of glulam"] = settings.gamma_M_glulam if any(each.glulam for each in timbers) else None
    has_joints = problem.model.plates or settings.fastener or any(own.fastener for own in settings.members.values())
    factors["γ_M of joints"] = settings.gamma_M_joints if has_joints else None
    factors["γ_M,acc"] = GAMMA_M_ACCIDENTAL if settings.accidental else None
    columns = {name: [f"{value:.4g}"] for name, value in factors.items() if value is not None}
    for name, values in problem.code.other_factors(timbers).items():
        columns[name] = [", ".join(sorted({f"{value:.4g}" for value in values}))]
    return by_columns(f"Factors, for service class {settings.service_class} and the rule {settings.rule}", columns, "")


def _action_factors(problem: DesignProblem) -> Table:
    settings = problem.settings
    cases = [problem.model.case_kinds[name] for name in problem.model.cases]
    kinds = {case.kind for case in cases}
    rows = []
    for kind, duration in dict.fromkeys((case.kind, settings.duration_of(case)) for case in cases):
        psi = ["", ""]
        if kind in VARIABLE_KINDS:
            values = {settings.accompanying(kind, leader) for leader in (None, *settings.leaders(kind, kinds))}
            psi = [" or ".join(f"{value:g}" for value in sorted(values)), f"{settings.lasting(kind):g}"]
        if kind != "slip":
            rows.append([kind, duration, f"{problem.code.k_mod(duration):g}", *psi])
    header = ["action", "duration", "k_mod", "ψ_0, by the leading action", "ψ_2"]
    return Table("", header, rows, "ll")


def _annex(problem: DesignProblem) -> Iterator[Block]:
    national = problem.settings.national
    by_standing: dict[str, list[str]] = {}
    for entry in national.used:
        standing = f"From EN, {entry.standing}" if entry.inherited else entry.standing.capitalize()
        by_standing.setdefault(standing, []).append(str(entry))
    annex = national.annex
    yield f"The annex is {annex.label} ({annex.title}). These of its values were used, by their standing:"
    yield [f"{standing}: {'; '.join(values)}." for standing, values in by_standing.items()]


def _strengths(problem: DesignProblem) -> Table:
    model = problem.model
    timbers = {model.sections[model.members[name].section].material: each for name, each in problem.timbers.items()}
    columns = {"timber": list(timbers)}
    for symbol, field in _STRENGTHS.items():
        columns[symbol] = [f"{value:g}" if (value := getattr(each, field)) else "" for each in timbers.values()]
    return by_columns("Characteristic values, in MPa and kg/m³", columns)


def _declared(problem: DesignProblem) -> Table:
    keys = read_plates(problem.model.plates)
    values = {symbol: getattr(keys, key) for symbol, key in _DECLARED.items()}
    columns = {symbol: [f"{value:g}"] for symbol, value in values.items() if value is not None}
    return by_columns(f"Declared values of the plates {keys.name}".strip() + ", in N, mm and degrees", columns, "")


def section(problem: DesignProblem) -> PageSection:
    blocks: list[Block] = [_partial_factors(problem), _action_factors(problem), *_annex(problem), _strengths(problem)]
    if problem.model.plates:
        blocks.append(_declared(problem))
    return PageSection("Annex, factors and strengths", blocks)
