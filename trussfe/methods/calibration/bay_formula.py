"""A formula for k_mom with the user's own terms, and a margin that holds every truss of a family."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from trussfe._lazy import late
from trussfe.data_files import read_data, write_data
from trussfe.disk import PathLike
from trussfe.errors import InputError, located
from trussfe.methods.calibration import by_cause, family_file, family_search, linear_fit, worst_case
from trussfe.methods.calibration.bay_table import DECIMALS
from trussfe.methods.calibration.by_cause import ByCause, CauseBounds, CauseEntry
from trussfe.methods.calibration.family_search import OUTWARDS, SIDES, Evidence, Progress, Tabulated
from trussfe.methods.calibration.linear_fit import LinearFit, Sample
from trussfe.methods.calibration.terms import Term
from trussfe.methods.calibration.truss_family import Batch, TrussFamily, batch_of
from trussfe.methods.calibration.varied import Setting
from trussfe.methods.coefficients.bay_figures import FIGURES
from trussfe.model import entries, units
from trussfe.model.entries import Data, GivenData
from trussfe.trusses.truss import Truss

Array = np.ndarray
KIND = "k_mom formula by bay"
_MOST_TERMS = 30
_MOST_FRAMES = 30
"""The combinations of words that one set of factors may serve."""
_NEGLIGIBLE = 1e-6
"""A term that never adds more than this to a coefficient gets the factor 0."""
_REPEATS = 1e-3
"""A term is left out at a place where the earlier ones give all of it but this share."""


class FormulaRow(NamedTuple):
    keys: Mapping[str, Setting]
    factors: Mapping[str, Sequence[float]]
    """By the names of `bay_coefficients`: the constant, and then the factor of each term."""
    margin: Mapping[str, float]


def _read_terms(family: TrussFamily, texts: Sequence[str]) -> tuple[Term, ...]:
    names = [*FIGURES, *(each.name for each in family.keys.values() if not isinstance(each.values[0], str))]
    if not 1 <= len(entries.sequence(texts, "terms")) <= _MOST_TERMS:
        raise InputError(f"terms: there are {len(texts)}; give from 1 to {_MOST_TERMS}")
    return tuple(Term(text, names) for text in texts)


def _check_keys(family: TrussFamily, by: Sequence[str]) -> None:
    if numbers := [key for key in by if key not in family.words]:
        raise InputError(f"by: a formula is keyed only on words and counts; put {entries.shown(numbers[0])} in a term")
    if math.prod(len(family.keys[key].values) for key in family.words if key not in by) > _MOST_FRAMES:
        raise InputError(f"by: over {_MOST_FRAMES} combinations of words share one formula; key it on some of them")


def _figures(family: TrussFamily, terms: Sequence[Term], batch: Batch) -> dict[str, Array]:
    """By bay and truss. `l` is always among them, and is NaN where a truss has no such bay."""
    named = {"l"}.union(*(term.names for term in terms))
    figures = family.figures(sorted(named & FIGURES.keys()), batch)
    for key, each in family.keys.items():
        if each.name in named - FIGURES.keys():
            figures[each.name] = np.broadcast_to(batch[key].astype(float), figures["l"].shape)
    return figures


def _bay_terms(family: TrussFamily, terms: Sequence[Term], batch: Batch) -> Array:
    """By bay, term and truss. The constant comes first."""
    figures = _figures(family, terms, batch)
    constant = np.where(np.isnan(figures["l"]), np.nan, 1.0)
    return np.stack([constant, *(constant * term(figures) for term in terms)], axis=1)


def _term_values(family: TrussFamily, terms: Sequence[Term], batch: Batch) -> Array:
    """By place, term and truss."""
    return _bay_terms(family, terms, batch).repeat(len(family.places) // len(family.bays), axis=0)


def _check_terms(family: TrussFamily, terms: Sequence[Term], batch: Batch) -> None:
    figures = _figures(family, terms, batch)
    for bay, lengths in enumerate(figures["l"]):
        there = np.isfinite(lengths)
        for term in terms if there.any() else ():
            term.check_finite({name: values[bay, there] for name, values in figures.items()})


def _independent(terms: Array) -> list[bool]:
    """Which of one place's terms add to those before them. The others would get huge factors that cancel."""
    known: list[Array] = []
    used = []
    for term in terms[:, np.isfinite(terms[0])]:
        rest = term - sum((term @ each) * each for each in known)
        used.append(bool(np.linalg.norm(rest) > _REPEATS * np.linalg.norm(term)))
        if used[-1]:
            known.append(rest / np.linalg.norm(rest))
    return used


def _fitted(cell: TrussFamily, terms: Sequence[Term], rng: np.random.Generator) -> LinearFit:
    """It is NaN at a place that no truss of the cell has."""
    batch = cell.at(worst_case.spread(1000, len(cell.free), rng))
    _check_terms(cell, terms, batch)
    there = np.isfinite(cell.k_mom(batch)).any(axis=1)

    def sample_at(points: Array) -> Sample:
        trusses = cell.at(points)
        values = _term_values(cell, terms, trusses)[there]
        return Sample(cell.k_mom(trusses)[there], values, values[:, :1])

    used = np.array([_independent(own) for own in _term_values(cell, terms, batch)[there]])
    found = linear_fit.fit_bounds(sample_at, len(cell.free), rng, used)
    fit = LinearFit(np.full((len(there), 1 + len(terms)), np.nan), np.full((len(there), 1), np.nan))
    fit.coefficients[there] = found.coefficients
    fit.margins[there] = found.margins
    return fit


def _in_cells(family: TrussFamily, by: Sequence[str], batch: Batch) -> Iterator[Array]:
    """For each cell, which trusses of the batch are in it."""
    for keys in family_file.cells(family, by):
        chosen = np.ones(len(next(iter(batch.values()))), bool)
        for key, word in keys.items():
            chosen &= batch[key] == word
        yield chosen


def _bounds(
    family: TrussFamily, by: Sequence[str], terms: Sequence[Term], fits: Sequence[LinearFit], batch: Batch
) -> Array:
    """By side, place and truss."""
    values = _term_values(family, terms, batch)
    found = np.full((2, *values[:, 0].shape), np.nan)
    for chosen, fit in zip(_in_cells(family, by, batch), fits, strict=True):
        own = values[:, :, chosen]
        found[:, :, chosen] = fit.bounds(own, own[:, :1])
    return found


class _CauseFormulas(NamedTuple):
    """Each bound of each cause has factors of its own. They are by cell, side, entry and term, the constant first."""

    family: TrussFamily
    by: Sequence[str]
    terms: Sequence[Term]
    entries: Sequence[CauseEntry]

    def _rows_by_bay(self) -> list[list[int]]:
        return [[row for row, entry in enumerate(self.entries) if entry.bay == bay] for bay in self.family.bays]

    def bounds(self, factors: Array, batch: Batch) -> Array:
        """By side, entry and truss."""
        values = _bay_terms(self.family, self.terms, batch)
        found = np.full((len(SIDES), len(self.entries), values.shape[-1]), np.nan)
        for chosen, cell in zip(_in_cells(self.family, self.by, batch), factors, strict=True):
            for rows, of_bay in zip(self._rows_by_bay(), values, strict=True):
                found[:, rows] = np.where(chosen, cell[:, rows] @ of_bay, found[:, rows])
        return found

    def _least_squares(self, cell: TrussFamily, of: Tabulated, rng: np.random.Generator) -> Array:
        batch = cell.at(worst_case.spread(1000, len(cell.free), rng))
        reach = of.reach(batch)
        factors = np.full((*reach.shape[:2], 1 + len(self.terms)), np.nan)
        for rows, values in zip(self._rows_by_bay(), _bay_terms(cell, self.terms, batch), strict=True):
            used = np.array(_independent(values))
            for side, row in product(range(len(SIDES)), rows):
                if (there := np.isfinite(reach[side, row])).any():
                    terms = values[used][:, there]
                    sizes = np.abs(terms).max(axis=1) + 1e-300
                    fitted = np.linalg.lstsq(terms.T / sizes, reach[side, row, there])[0]
                    factors[side, row] = 0.0
                    factors[side, row, used] = linear_fit.printable(
                        np.where(abs(fitted) > _NEGLIGIBLE, fitted / sizes, 0)
                    )
        return factors

    def fit(self, rng: np.random.Generator) -> ByCause:
        """Fit by least squares, and move each constant outwards until a last search finds no truss beyond it."""
        of = by_cause.tabulated(self.family, self.entries)
        cells = list(self.family.parts(self.by))
        factors = np.array([self._least_squares(cell, of, rng) for cell in cells])
        outwards = OUTWARDS[:, None]

        def move_out(constants: Array, excess: Array) -> None:
            more = worst_case.with_reserve(np.maximum(excess, -1.0))
            constants[:] = outwards * worst_case.rounded_up(outwards * constants + more, DECIMALS)

        bounds = partial(self.bounds, factors)
        for cell, own in zip(cells, factors, strict=True):
            move_out(own[..., 0], family_search.excess(cell, of, bounds, rng, by_cause.STARTS).values)
        while True:
            last = family_search.excess(self.family, of, bounds, rng, by_cause.STARTS)
            if (last.values <= 0).all():
                return by_cause.with_evidence(self.family, self.entries, factors, bounds, last, rng)
            move_out(factors[..., 0], last.values)


@dataclass(frozen=True, eq=False)
class BayFormula:
    """k_mom = constant + Σ factor × term ± margin at each place of a `TrussFamily`. `BayFormula.fit` makes one."""

    family: TrussFamily
    by: tuple[str, ...]
    evidence: Evidence
    _terms: tuple[Term, ...]
    _fits: tuple[LinearFit, ...]
    causes: ByCause | None = None
    """The factors for design. A formula of an earlier release has none, nor has one of a non-linear frame."""

    @classmethod
    def fit(
        cls,
        family: TrussFamily,
        terms: Sequence[str],
        by: Sequence[str] = (),
        *,
        seed: int = 1984,
        progress: Progress | None = None,
    ) -> BayFormula:
        """The factors with the least margin, which is widened until a last search finds no truss outside it.

        A term is arithmetic on the figures of a bay and its truss, such as "support_eccentricity * span / l^2".
        Each combination of the words `by` has factors of its own.
        """
        keys = family.read_keys(by)
        _check_keys(family, keys)
        parsed = _read_terms(family, terms)
        rng = np.random.default_rng(seed)
        family_search.check_loads(family, rng)
        cells = list(family.parts(keys))
        fits = []
        for cell in cells:
            fits.append(_fitted(cell, parsed, rng))
            if progress:
                progress(len(fits), len(cells) + 1)
        while True:
            bounds = partial(_bounds, family, keys, parsed, fits)
            last = family_search.excess(family, family_search.k_mom_of(family), bounds, rng)
            if (last.values <= 0).all():
                break
            more = worst_case.with_reserve(last.values.max(axis=0, initial=-1.0))[:, None]
            fits = [fit._replace(margins=worst_case.rounded_up(fit.margins + more)) for fit in fits]
        own = by_cause.entries_of(family, rng)
        causes = _CauseFormulas(family, keys, parsed, own).fit(rng) if own else None
        return cls(family, keys, family_search.evidence(family, bounds, last, seed), parsed, tuple(fits), causes)

    @property
    def terms(self) -> list[str]:
        return [term.text for term in self._terms]

    @property
    def figures(self) -> list[str]:
        """The names in the terms."""
        return sorted(set().union(*(term.names for term in self._terms)))

    @property
    def rows(self) -> list[FormulaRow]:
        rows = []
        for keys, fit in zip(family_file.cells(self.family, self.by), self._fits, strict=True):
            margin = family_file.by_place(self.family, fit.margins[:, 0])
            factors = dict(zip(self.family.places, (fit.coefficients + 0.0).tolist(), strict=True))
            rows.append(FormulaRow(keys, {place: factors[place] for place in margin}, margin))
        return rows

    def bounds(self, truss: Truss) -> dict[str, tuple[float, float]]:
        """The low and the high k_mom of a truss, with no frame solved. One that is outside the family is an error."""
        return self.bounds_at(self.family.settings_of(truss))

    def bounds_by_cause(self, truss: Truss) -> CauseBounds:
        """The low and the high coefficients of a truss for design, by cause and place."""
        causes = by_cause.required(self.causes)
        formulas = _CauseFormulas(self.family, self.by, self._terms, causes.entries)
        found = formulas.bounds(causes.values, batch_of(self.family.settings_of(truss)))
        return by_cause.bounds_by_name(causes.entries, found[:, :, 0])

    def bounds_at(self, settings: Mapping[str, Setting]) -> dict[str, tuple[float, float]]:
        """The low and the high k_mom for values of the varied keys, as `TrussFamily.settings_of` gives them."""
        found = _bounds(self.family, self.by, self._terms, self._fits, batch_of(settings))[:, :, 0]
        low, high = (family_file.by_place(self.family, side) for side in found)
        return {place: (low[place], high[place]) for place in low}

    def outside(self, truss: Truss) -> list[str]:
        """How a truss lies outside the family, in which case the formula says nothing about it."""
        return self.family.outside(truss)

    def to_dict(self) -> Data:
        rows = [{**row.keys, "factors": row.factors, "margin": row.margin} for row in self.rows]
        head = family_file.Head(self.family, self.by, self.evidence)
        return family_file.write(KIND, head, rows, self.causes) | {"terms": self.terms}

    @classmethod
    def from_dict(cls, data: GivenData) -> BayFormula:
        head = family_file.read_head(KIND, data, ["terms"])
        _check_keys(head.family, head.by)
        terms = _read_terms(head.family, data["terms"])
        rows = list(family_file.read_rows(data["rows"], head, ("factors", "margin")))
        fits = [_read_fit(row, head.family, 1 + len(terms), f"row {number}") for number, row in enumerate(rows, 1)]
        causes = by_cause.read(data.get("by_cause"), rows, head.family, partial(_read_factors, 1 + len(terms)))
        return cls(*head, terms, tuple(fits), causes)

    def save(self, path: PathLike) -> None:
        """Write it as JSON or TOML, with its truss and its family."""
        write_data(path, self.to_dict())

    @classmethod
    def load(cls, path: PathLike) -> BayFormula:
        data = read_data(path)
        with located(path):
            return cls.from_dict(data)

    def __repr__(self) -> str:
        return f"<BayFormula in {'; '.join(self.terms)}>"

    def _repr_html_(self) -> str:
        return late("report.pages.notebook").show(late("report.methods.own_tables").blocks(self))


def _read_factors(count: int, given: object, place: str) -> list[float]:
    return [units.quantity(value, units.NUMBER, place) for value in entries.sequence(given, place, count)]


def _read_fit(row: Mapping[str, object], family: TrussFamily, count: int, place: str) -> LinearFit:
    margins = family_file.read_by_place(row["margin"], family, f"{place}, margin")
    if (margins < 0).any():
        raise InputError(f"{place}: a margin is negative; fit the formula again")
    names = list(family_file.by_place(family, margins))
    factors = np.full((len(margins), count), np.nan)
    for name, given in entries.table(row["factors"], names, f"{place}, factors", names).items():
        factors[family.places.index(name)] = _read_factors(count, given, f"{place}, factors, {name}")
    return LinearFit(factors, margins[:, None])
