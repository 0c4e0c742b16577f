"""The plan of an analysis: the results that it gives, and the loads of each."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from trussfe.actions.combining import Combination, Combiner
from trussfe.actions.families import SERVICE, ULTIMATE, state_of
from trussfe.errors import InputError, warn
from trussfe.model import creep, entries
from trussfe.model.frame import Model
from trussfe.solver.anchorages import Anchorage, in_limit_state, linked


class Plan(NamedTuple):
    model: Model
    """The model, with any cases that were made from its own."""
    factors: Mapping[str, Mapping[str, float]]
    """The load factors, by result and case."""
    states: Mapping[str, str]
    """The limit state of each result that is a combination."""
    reversed_lean: Collection[str] = ()
    """The results in which the frame leans the other way."""
    optional: Collection[str] = ()
    """The results that are left out, with a warning, if the frame cannot carry them."""
    variants: Collection[str] = ()
    """The combinations whose names say how they differ from a plain one."""
    lacks_the_codes: bool = False
    """Whether a check would add the code's combinations and their variants to these."""
    k_def: Mapping[str, float] = {}
    """The creep factor of each result that has the stiffness after creep."""
    anchorages: Sequence[Anchorage] = ()
    """Springs with K_ser, which take the place of the model's joints. Combinations for strength get K_u."""

    @classmethod
    def of(cls, model: Model, combinations: Iterable[Combination]) -> "Plan":
        by_name = {each.name: each for each in combinations}
        return cls(
            model,
            {name: each.factors for name, each in by_name.items()},
            {name: each.state for name, each in by_name.items()},
            {name for name, each in by_name.items() if each.lean_reversed},
            variants={name for name, each in by_name.items() if each.is_variant},
            k_def={name: each.k_def for name, each in by_name.items() if each.k_def},
        )

    def by_stiffness(self) -> Iterator["Plan"]:
        """Split the plan into plans whose models each have the one stiffness of their results."""
        alike: dict[tuple[str, float], dict[str, Mapping[str, float]]] = {}
        for name, factors in self.factors.items():
            has_K_u = bool(self.anchorages) and self.states.get(name, SERVICE) != SERVICE
            alike.setdefault((ULTIMATE if has_K_u else SERVICE, self.k_def.get(name, 0.0)), {})[name] = factors
        for (state, k_def), own in alike.items():
            model = linked(self.model, in_limit_state(self.anchorages, state))
            model = creep.after_creep(model, k_def) if k_def else model
            yield self._replace(model=model, factors=own, k_def={}, anchorages=())


def _as_written(model: Model) -> Plan:
    own = model.own_combinations
    parts = {case for factors in own.values() for case in factors}
    factors = {case: {case: 1.0} for case in model.cases} | {name: dict(each) for name, each in own.items()}
    return Plan(model, factors, {name: state_of(name) for name in own}, optional=parts)


def _generated(combiner: Combiner) -> tuple[list[Combination], list[Combination]]:
    """The code's combinations as listed, and then their variants and those of the user's own."""
    # These load late, as a model without kinds of load needs no search.
    from trussfe.solver.search.loaded_frame import LoadedFrame
    from trussfe.solver.search.variants import select

    listed = combiner.listed(ULTIMATE) + combiner.listed(SERVICE)
    more = select(LoadedFrame(combiner)).selections
    return list(map(combiner.combination, listed)), list(map(combiner.combination, more))


def _warn_of_cases_left_out(model: Model, combiner: Combiner | None) -> None:
    used = {case for factors in model.own_combinations.values() for case in factors}
    mend = "add it to one"
    if combiner and combiner.generates:
        used.update(combiner.kinds)
        mend = "give its kind under [cases]"
        if not model.generates_combinations:
            cause = "the file lists the code's, but not all those of [design]"
            if combiner.added_later:
                cause = (
                    f"the file lists the code's, but {entries.listing(combiner.added_later, 6)} is in no combination"
                )
            warn(f"combinations: {cause}, so they were made anew; put generate_combinations = true in their place")
    missing = [case for case in model.cases if case not in used]
    if used and missing and model.loads:
        warn(f"case {entries.listing(missing, 6)}: it is in no combination, so no envelope has it; {mend}")


def everything(model: Model) -> Plan:
    """Plan for every case and combination."""
    written = _as_written(model)
    combiner = Combiner(model) if model.case_kinds else None
    if combiner or written.states or model.generates_combinations:
        _warn_of_cases_left_out(model, combiner)
    if combiner is None:
        return written
    lists_the_codes = {state_of(name) for name in combiner.frozen} == {ULTIMATE, SERVICE}
    if not (combiner.generates or lists_the_codes):
        return written._replace(lacks_the_codes=len(combiner.kinds) == len(model.cases))
    listed, more = _generated(combiner)
    frozen = [found for name in written.states if name in combiner.frozen and (found := combiner.resolve(name))]
    plan = Plan.of(combiner.arrangement.model, [*frozen, *listed, *more])
    cases = {case: {case: 1.0} for case in model.cases}
    own = {name: factors for name, factors in written.factors.items() if name in combiner.own}
    if twice := cases.keys() & plan.factors.keys():
        raise InputError(f"case {entries.listing(twice)}: a combination has the same name; rename the case")
    extra = {each.name for each in more} - {each.name for each in (*frozen, *listed)} - own.keys()
    return plan._replace(
        factors={**cases, **plan.factors, **own},
        states={**plan.states, **{name: written.states[name] for name in own}},
        optional={*written.optional, *combiner.kinds, *(extra if listed else ())},
    )


def named(model: Model, names: Iterable[str]) -> Plan:
    """The results called `names`: cases, or combinations, which need not be listed anywhere."""
    written = _as_written(model)
    chosen = [entries.name(name, "results") for name in ([names] if isinstance(names, str) else names)]
    if not chosen:
        raise InputError("results: none is asked for; name at least one case or combination")
    made: dict[str, Combination] = {}
    loaded = model
    if model.case_kinds and not set(chosen) <= set(model.cases):
        combiner = Combiner(model)
        kept = written.factors.keys() - (combiner.frozen if combiner.generates else set())
        made = {name: found for name in chosen if name not in kept and (found := combiner.resolve(name))}
        loaded = combiner.arrangement.model if made else model
    plan = Plan.of(loaded, made.values())
    factors = {**written.factors, **plan.factors}
    states = {**written.states, **plan.states}
    for name in chosen:
        if name not in factors:
            raise entries.unknown("results", "case or combination", name, [*model.cases, *model.combinations])
    return plan._replace(
        factors={name: factors[name] for name in chosen},
        states={name: states[name] for name in chosen if name in states},
    )


def plan_of(model: Model, names: Iterable[str] | None = None) -> Plan:
    return everything(model) if names is None else named(model, names)
