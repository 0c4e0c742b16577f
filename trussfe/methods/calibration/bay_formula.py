"""A formula for k_mom with the user's own terms, and a margin that holds every truss of a family."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from trussfe.errors import InputError
from trussfe.methods.calibration import by_cause, family_file, family_search, linear_fit, widening, worst_case
from trussfe.methods.calibration.bay_table import DECIMALS
from trussfe.methods.calibration.by_cause import ByCause, CauseEntry
from trussfe.methods.calibration.family_file import FamilyBounds
from trussfe.methods.calibration.family_search import SIDES, BoundedCoefficients, Progress
from trussfe.methods.calibration.linear_fit import LinearFit, Sample
from trussfe.methods.calibration.stored import read_row
from trussfe.methods.calibration.terms import Term
from trussfe.methods.calibration.truss_family import Batch, TrussFamily
from trussfe.methods.calibration.varied import Setting
from trussfe.methods.coefficients.bay_figures import FIGURES
from trussfe.model import entries
from trussfe.model.entries import Data, GivenData

Array = np.ndarray
KIND = "k_mom formula by bay"
_MOST_TERMS = 30
_MOST_FRAMES = 30
"""The most combinations of words that one set of factors may serve."""
_NEGLIGIBLE = 1e-6
"""A term that never adds more than this to a coefficient gets the factor 0."""
_REPEATS = 1e-3
"""A term is left out at a place where the earlier ones give all of it but this share."""


class FormulaRow(NamedTuple):
    keys: Mapping[str, Setting]
    factors: Mapping[str, Sequence[float]]
    """The constant and then the factor of each term, by the names of `bay_coefficients`."""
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
    """Return the terms' figures by bay and truss, always with `l`, which is NaN where a truss lacks the bay."""
    named = {"l"}.union(*(term.names for term in terms))
    figures = family.figures(sorted(named & FIGURES.keys()), batch)
    for key, each in family.keys.items():
        if each.name in named - FIGURES.keys():
            figures[each.name] = np.broadcast_to(batch[key].astype(float), figures["l"].shape)
    return figures


def _bay_terms(family: TrussFamily, terms: Sequence[Term], batch: Batch) -> Array:
    """Return the terms' values by bay, term and truss. The constant comes first."""
    figures = _figures(family, terms, batch)
    constant = np.where(np.isnan(figures["l"]), np.nan, 1.0)
    return np.stack([constant, *(constant * term(figures) for term in terms)], axis=1)


def _term_values(family: TrussFamily, terms: Sequence[Term], batch: Batch) -> Array:
    """Return the terms' values by place, term and truss."""
    return _bay_terms(family, terms, batch).repeat(len(family.places) // len(family.bays), axis=0)


def _independent(terms: Array) -> list[bool]:
    """Mark a place's terms that are independent of the earlier ones. Others would get huge factors that cancel."""
    known: list[Array] = []
    used = []
    for term in terms[:, np.isfinite(terms[0])]:
        rest = term - sum((term @ each) * each for each in known)
        used.append(bool(np.linalg.norm(rest) > _REPEATS * np.linalg.norm(term)))
        if used[-1]:
            known.append(rest / np.linalg.norm(rest))
    return used


def _fitted(cell: TrussFamily, terms: Sequence[Term], rng: np.random.Generator) -> LinearFit:
    """Fit the formula of one cell, with NaN at a place that none of its trusses has."""
    batch = cell.at(worst_case.sample_points(1000, len(cell.free), rng))
    figures = _figures(cell, terms, batch)
    for (bay, has_bay), term in product(enumerate(np.isfinite(figures["l"])), terms):
        if has_bay.any():
            term.check_finite({name: values[bay, has_bay] for name, values in figures.items()})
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
    """Yield for each cell a mask of the batch's trusses that are in it."""
    for keys in family_file.cells(family, by):
        chosen = np.ones(len(next(iter(batch.values()))), bool)
        for key, word in keys.items():
            chosen &= batch[key] == word
        yield chosen


def _bounds(
    family: TrussFamily, by: Sequence[str], terms: Sequence[Term], fits: Sequence[LinearFit], batch: Batch
) -> Array:
    """Return the bounds on k_mom, by side, place and truss."""
    values = _term_values(family, terms, batch)
    found = np.full((2, *values[:, 0].shape), np.nan)
    for chosen, fit in zip(_in_cells(family, by, batch), fits, strict=True):
        own = values[:, :, chosen]
        found[:, :, chosen] = fit.bounds(own, own[:, :1])
    return found


def _widened_fits(fits: list[LinearFit], excess: Array) -> list[LinearFit]:
    return [fit.widened(excess) for fit in fits]


def _widened_constants(factors: Array, excess: Array) -> Array:
    moved = factors.copy()
    moved[..., 0] = widening.widened(factors[..., 0], widening.with_reserve(excess), DECIMALS)
    return moved


class _CauseFormulas(NamedTuple):
    """A formula for each bound of each cause. Factors are by cell, side, entry and term, the constant first."""

    family: TrussFamily
    by: Sequence[str]
    terms: Sequence[Term]
    entries: Sequence[CauseEntry]

    def _rows_by_bay(self) -> list[list[int]]:
        return [[row for row, entry in enumerate(self.entries) if entry.bay == bay] for bay in self.family.bays]

    def bounds(self, factors: Array, batch: Batch) -> Array:
        """Return the bounds by side, entry and truss."""
        values = _bay_terms(self.family, self.terms, batch)
        found = np.full((len(SIDES), len(self.entries), values.shape[-1]), np.nan)
        for chosen, cell in zip(_in_cells(self.family, self.by, batch), factors, strict=True):
            for rows, of_bay in zip(self._rows_by_bay(), values, strict=True):
                found[:, rows] = np.where(chosen, cell[:, rows] @ of_bay, found[:, rows])
        return found

    def _least_squares(self, cell: TrussFamily, of: BoundedCoefficients, rng: np.random.Generator) -> Array:
        batch = cell.at(worst_case.sample_points(1000, len(cell.free), rng))
        reach = of.frame_range(batch)
        factors = np.full((*reach.shape[:2], 1 + len(self.terms)), np.nan)
        for rows, values in zip(self._rows_by_bay(), _bay_terms(cell, self.terms, batch), strict=True):
            used = np.array(_independent(values))
            for side, row in product(range(len(SIDES)), rows):
                if (there := np.isfinite(reach[side, row])).any():
                    terms = values[used][:, there]
                    sizes = np.abs(terms).max(axis=1) + 1e-300
                    fitted = np.linalg.lstsq(terms.T / sizes, reach[side, row, there])[0]
                    factors[side, row] = 0.0
                    factors[side, row, used] = linear_fit.to_printed_figures(
                        np.where(abs(fitted) > _NEGLIGIBLE, fitted / sizes, 0)
                    )
        return factors

    def fit(self, rng: np.random.Generator) -> ByCause:
        """Fit by least squares, and move each constant outwards until a last search finds no truss beyond it."""
        of = by_cause.tabulated(self.family, self.entries)
        cells = list(self.family.parts(self.by))
        factors = np.array([self._least_squares(cell, of, rng) for cell in cells])
        for index, cell in enumerate(cells):
            found = family_search.excess(cell, of, partial(self.bounds, factors), rng, by_cause.STARTS)
            factors[index] = _widened_constants(factors[index], found.values)
        factors, last = family_search.made_safe(
            self.family, of, factors, self.bounds, _widened_constants, rng, by_cause.STARTS
        )
        return by_cause.with_evidence(self.family, self.entries, factors, partial(self.bounds, factors), last, rng)


@dataclass(frozen=True, eq=False)
class BayFormula(FamilyBounds):
    """A formula k_mom = constant + Σ factor × term ± margin at each place of a `TrussFamily`. `fit` makes one."""

    _terms: tuple[Term, ...]
    _fits: tuple[LinearFit, ...]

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
        """Fit the factors with the least margin, and widen that until a last search finds no truss outside it.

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
        bounds = partial(_bounds, family, keys, parsed)
        fits, last = family_search.made_safe(family, family_search.k_mom_of(family), fits, bounds, _widened_fits, rng)
        own = by_cause.entries_of(family, rng)
        causes = _CauseFormulas(family, keys, parsed, own).fit(rng) if own else None
        evidence = family_search.evidence(family, partial(bounds, fits), last, seed)
        return cls(family, keys, evidence, parsed, tuple(fits), causes=causes)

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

    def _k_mom_bounds(self, batch: Batch) -> Array:
        return _bounds(self.family, self.by, self._terms, self._fits, batch)

    def _cause_bounds(self, causes: ByCause, batch: Batch) -> Array:
        return _CauseFormulas(self.family, self.by, self._terms, causes.entries).bounds(causes.values, batch)

    def to_dict(self) -> Data:
        rows = [{**row.keys, "factors": row.factors, "margin": row.margin} for row in self.rows]
        return self._file(KIND, rows) | {"terms": self.terms}

    @classmethod
    def from_dict(cls, data: GivenData) -> BayFormula:
        head = family_file.read_head(KIND, data, ["terms"])
        _check_keys(head.family, head.by)
        terms = _read_terms(head.family, entries.sequence(data["terms"], "terms"))
        rows = list(family_file.read_rows(data["rows"], head, ("factors", "margin")))
        fits = [_read_fit(row, head.family, 1 + len(terms), f"row {number}") for number, row in enumerate(rows, 1)]
        causes = by_cause.read(data.get("by_cause"), rows, head.family, partial(read_row, length=1 + len(terms)))
        return cls(*head, terms, tuple(fits), causes=causes)

    def __repr__(self) -> str:
        return f"<BayFormula in {'; '.join(self.terms)}>"


def _read_fit(row: Mapping[str, object], family: TrussFamily, count: int, place: str) -> LinearFit:
    margins = family_file.read_by_place(row["margin"], family, f"{place}, margin")
    if (margins < 0).any():
        raise InputError(f"{place}: a margin is negative; fit the formula again")
    names = list(family_file.by_place(family, margins))
    factors = np.full((len(margins), count), np.nan)
    for name, given in entries.table(row["factors"], names, f"{place}, factors", names).items():
        factors[family.places.index(name)] = read_row(given, f"{place}, factors, {name}", count)
    return LinearFit(factors, margins[:, None])
