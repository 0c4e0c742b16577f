"""The immutable result of an analysis. Other packages take its parts from here too."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress

from trussfe._lazy import late
from trussfe.actions.families import EQUILIBRIUM, SERVICE, ULTIMATE
from trussfe.errors import InputError, warn
from trussfe.model import entries
from trussfe.model.entries import Data
from trussfe.model.frame import Model
from trussfe.solver.plan import Plan
from trussfe.solver.results.case_result import CaseResult
from trussfe.solver.results.case_result import buckling_factor_of as buckling_factor_of
from trussfe.solver.results.case_result import force_noise as force_noise
from trussfe.solver.results.envelope import Envelope
from trussfe.solver.results.envelope import Governing as Governing
from trussfe.solver.results.envelope import enveloped_result as enveloped_result
from trussfe.solver.results.named import Immutable, Named
from trussfe.solver.results.solution import LoadSteps, Overload, Solution, worst_overloads

_STATES = {"ultimate": ULTIMATE, "service": SERVICE}


class Result(Immutable, Mapping[str, CaseResult]):
    """The results of a model by the name of each case and combination: `result["snow"].members["rafter"].max("M")`."""

    _model: Model
    _solution: Solution
    _names: dict[str, int]
    _paths: list[LoadSteps] | None
    _cases: dict[str, CaseResult]
    _plan: Plan
    _open_ended: bool
    """Whether it also gives, when asked by name, the combinations that a check may cite and that it does not list."""

    def __init__(
        self,
        model: Model,
        names: Iterable[str],
        solution: Solution,
        paths: list[LoadSteps] | None,
        plan: Plan,
        open_ended: bool = False,
    ) -> None:
        own = model.copy()
        self.__dict__.update(
            _model=own,
            _solution=solution,
            _names={name: i for i, name in enumerate(names)},
            _paths=paths,
            _cases={},
            _plan=plan._replace(model=own) if plan.model is model else plan,
            _open_ended=open_ended and bool(own.case_kinds),
        )

    @property
    def model(self) -> Model:
        """A copy of the model as it was solved."""
        return self._model.copy()

    def __getitem__(self, name: str) -> CaseResult:
        if self._open_ended and isinstance(name, str) and name not in self._cases and name not in self._plan.factors:
            with suppress(InputError):
                self._cases[name] = late("solver.analysis").solve(self._model, [name])[name]
        if name not in self._cases:
            index = self._names[name] if name in self._names else Named(self._names, "case or combination", int)[name]
            path = self._paths[index] if self._paths else None
            self._cases[name] = CaseResult(entries.name(name, "result"), self._model, self._solution, index, path)
        return self._cases[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def envelope(self, names: Iterable[str] | None = None, *, state: str | None = None) -> Envelope:
        """The envelope over `names`, or else over the combinations of one limit `state`, "ultimate" or "service".

        By default it is the ultimate ones; without any, the service ones; and without those, the cases.
        """
        if names is not None:
            if state is not None:
                raise InputError('envelope: both "names" and "state" choose its results; give one')
            chosen = tuple([names] if isinstance(names, str) else names)
        elif state is None:
            chosen = tuple(leading_names(self))
        else:
            chosen = tuple(names_in_state(self, _STATES[entries.keyword(state, _STATES, "envelope", "state")]))
        if not chosen:
            raise InputError("envelope: it is over nothing; name at least one case or combination")
        if names is None and self._plan.lacks_the_codes:
            warn(
                "envelope: it lacks the code's combinations and their variants, which a check designs for; "
                "set generate_combinations = true to have them"
            )
        ultimate = names is None and self._plan.states.get(chosen[0]) == ULTIMATE
        return Envelope(self, chosen, tuple(names_in_state(self, EQUILIBRIUM)) if ultimate else ())

    def to_dict(self) -> Data:
        """What `trussfe solve --json` prints."""
        document = {"title": self._model.title, "results": {name: case.to_dict() for name, case in self.items()}}
        combined = [name for name in self if name in self._plan.states]
        if len(combined or self) > 1:
            document["envelope"] = self.envelope().to_dict()
        if names_in_state(self, ULTIMATE) and names_in_state(self, SERVICE):
            document["service_envelope"] = self.envelope(state="service").to_dict()
        return document

    def __repr__(self) -> str:
        return f"<Result for {entries.listing(self, 6)}>"

    def _repr_html_(self) -> str:
        return late("report.pages.notebook").result_html(self)


# What trussfe's other packages need of a result. They are functions so that a user's editor does not offer them.


def solution_of(result: Result) -> Solution:
    """The arrays behind a result."""
    return result._solution


def solved_model(result: Result | CaseResult) -> Model:
    """The model as it was solved. Unlike `result.model` it is no copy, so it must not be changed."""
    return result._model


def solved_plan(result: Result) -> Plan:
    """The factors and the limit state of each of its results."""
    return result._plan


def has_load_paths(result: Result) -> bool:
    """Whether the analysis was non-linear, and so went in load steps."""
    return bool(result._paths)


def overloads(result: Result) -> list[Overload]:
    """The joints that are loaded past the end of their law, each where it is worst."""
    return worst_overloads(result._paths or [])


def names_in_state(result: Result, state: str) -> list[str]:
    """The combinations of one limit state of `actions.families`."""
    return [name for name in result if result._plan.states.get(name) == state]


def leading_names(result: Result) -> list[str]:
    """The ultimate combinations; without any, the service ones; and without those, the cases."""
    return names_in_state(result, ULTIMATE) or names_in_state(result, SERVICE) or list(result)
