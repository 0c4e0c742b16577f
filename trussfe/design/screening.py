"""Searching many candidates for the first that passes.

The batch kernel takes the check's own formulas at a few sections in a few combinations. That can only understate the
utilisation, so a candidate that fails there is out for certain, and the others get the whole check in turn.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from trussfe.actions.combining import Combination, Combiner
from trussfe.actions.families import SERVICE, ULTIMATE
from trussfe.design import formulas
from trussfe.design.basis import Basis
from trussfe.design.bearings import Bearing, bearings
from trussfe.design.checking import check
from trussfe.design.code import Forces
from trussfe.design.deflections import deflections
from trussfe.design.holding import Holding
from trussfe.design.outcome import Check
from trussfe.design.standing import possible_openings
from trussfe.errors import ConvergenceError, TrussError
from trussfe.model.arithmetic import Value, clip, maximum, where_positive
from trussfe.model.frame import as_model
from trussfe.solver.batch import runner
from trussfe.solver.batch.frames import Answer, doubtful_answers, polynomial_at
from trussfe.solver.batch.sweep import Edited, digest
from trussfe.solver.plan import Plan

Array = np.ndarray
_FIRST_COMBINATIONS, _MISSES_ALLOWED = 5, 3


def _strengths(basis: Basis, on_timber: list[Bearing], combination: Combination, answer: Answer) -> Iterator[Value]:
    k_mod, by_bay = basis.code.k_mod(combination.duration), basis.settings.buckling_lengths == "bay"
    for name, timber in basis.timbers.items():
        timber = timber if by_bay or basis.own(name).buckling_length else timber._replace(in_plane=0.0)
        start, along = basis.model.ends(name)[0][0], basis.direction(name)[0]
        for (a, b, n), (_, _, v), (_, _, m) in zip(*(answer.pieces(name, field) for field in "NVM"), strict=True):
            crest = clip(-0.5 * m[1] / where_positive(abs(m[2]), m[2], 1.0), 0.0, 1.0)
            for t in (0.0, crest, 1.0):
                near = formulas.near_support(basis, start + along * (a + (b - a) * t), along, timber.h)
                forces = Forces(polynomial_at(n, t), polynomial_at(v, t), polynomial_at(m, t), 0.0, near)
                yield from (each.utilisation for each in basis.code.member_formulas(timber, k_mod, forces))
    for on in on_timber:
        yield formulas.bearing(basis, on, k_mod, answer.reaction(on.node)).utilisation


def _deflections(basis: Basis, limit: float, answer: Answer) -> Iterator[Value]:
    for each in deflections(basis, answer.pieces):
        for t in (0.0, 0.5, 1.0):
            w = polynomial_at(each.piece[2], t)
            yield (w if each.downwards_only else abs(w)) * (limit / each.length)


class _Job(NamedTuple):
    build: Edited
    paths: Sequence[str]
    combinations: Sequence[str]
    holding: Holding

    @property
    def key(self) -> str:
        return digest("screen", self.build.data, self.paths, self.combinations, [sorted(each) for each in self.holding])

    @property
    def outputs(self) -> Sequence[str]:
        return "utilisation", "volume"

    def __call__(self, values: Sequence[Value], traced: bool) -> tuple[Value, Value]:
        try:
            model = as_model(self.build(**dict(zip(self.paths, values, strict=True))))
            return self._bound(Basis(model, self.holding), traced)
        except TrussError:
            if traced:
                raise
            return math.inf, math.inf  # Such a truss cannot be built, or does not stand.

    def _bound(self, basis: Basis, traced: bool) -> tuple[Value, Value]:
        settings = basis.settings
        model = basis.model
        combiner = Combiner(model)
        chosen = list(filter(None, map(combiner.resolve, self.combinations)))
        ultimate = [each for each in chosen if each.state == ULTIMATE]
        service = [each for each in chosen if each.state == SERVICE]
        limits = {each.name: settings.deflection_instantaneous for each in service}
        for each in service if basis.creeps_evenly else ():
            factors = basis.final(each.factors, combiner.arrangement)
            chosen.append(each._replace(name=f"{each.name}, final", factors=factors))
            limits[chosen[-1].name] = settings.deflection_final
        found = doubtful_answers(Plan.of(combiner.arrangement.model, chosen), traced) if chosen else {}
        on_timber = bearings(basis)
        ratios = {each.name: _strengths(basis, on_timber, each, found[each.name]) for each in ultimate}
        # With gaps, what holds differs between combinations, and so do the spans.
        if not possible_openings(model):
            ratios |= {name: _deflections(basis, limit, found[name]) for name, limit in limits.items()}
        bounds = (where_positive(found[name].doubt, 0.0, reduce(maximum, own, 0.0)) for name, own in ratios.items())
        volume = sum(timber.b * timber.h * model.length(name) for name, timber in basis.timbers.items())
        return reduce(maximum, bounds, 0.0), volume


class Search:
    """Candidates are `source` with values put in at the paths of `vary`, which are flat arrays of one length."""

    def __init__(self, source: Any, vary: Mapping[str, Array], threads: int | None) -> None:
        self._build, self._vary, self._threads = Edited(type(source), source.to_dict()), vary, threads
        try:
            leading = [item.combination for item in check(source).items]
        except ConvergenceError:
            combiner = Combiner(as_model(source))
            leading = [combiner.name(choice) for choice in combiner.listed(ULTIMATE)[-1:]]
        # Whether a junction yields depends on the sizes, so the screen takes only those that give way altogether.
        self._holding = Basis(as_model(source)).holding._replace(unbraced=frozenset(), yielding=frozenset())
        self._combinations = list(dict.fromkeys(leading))[:_FIRST_COMBINATIONS]
        self._missed: list[str] = []
        self._screen()

    def _screen(self) -> None:
        job = _Job(self._build, list(self._vary), sorted(self._combinations), self._holding)
        inputs = list(self._vary.values())
        self.bound, self.volume = runner.run(job, inputs, inputs[0].shape, threads=self._threads)

    def candidate(self, index: int) -> Any:
        return self._build(**{path: float(values[index]) for path, values in self._vary.items()})

    def first_passing(self, order: Iterable[int]) -> tuple[int, Check] | None:
        for index in order:
            if not self.bound[index] <= 1 + 1e-6:
                continue
            try:
                found = check(self.candidate(index))
            except TrussError:
                continue
            if found.passed:
                return index, found
            if found.governing.combination not in self._combinations:
                self._missed.append(found.governing.combination)
            if len(self._missed) > _MISSES_ALLOWED:
                self._combinations, self._missed = [*self._combinations, *set(self._missed)], []
                self._screen()
        return None
