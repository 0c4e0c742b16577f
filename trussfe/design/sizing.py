"""The least timber that passes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Unpack

import numpy as np

from trussfe._lazy import late
from trussfe.design.basis import Basis
from trussfe.design.checking import check, with_settings
from trussfe.design.outcome import Check
from trussfe.design.plated_search import Trials, lightest_passing
from trussfe.design.screening import Search
from trussfe.errors import InputError
from trussfe.keywords import DesignKeywords
from trussfe.model.frame import Model, as_model
from trussfe.trusses.spec import ROLES
from trussfe.trusses.truss import Truss

_MOST_CANDIDATES = 1_000_000


@dataclass(frozen=True)
class Sizing:
    """The lightest candidate that passes or, if none does, the one that comes nearest."""

    depths: dict[str, float]
    """By role for a truss, and by section for a frame."""
    width: float | None
    """That of one ply, or None where a frame's sections keep their own."""
    volume: float
    """In mm3."""
    candidates: int
    source: Model | Truss
    """The truss or model with these sizes."""
    check: Check
    checked: int | None = None
    """With nail plates: how many candidates had the whole check. Another that was not tried may be better."""

    @property
    def passed(self) -> bool:
        return self.check.passed

    @property
    def utilisation(self) -> float:
        return self.check.utilisation

    def to_dict(self) -> dict[str, Any]:
        by_role = {f"{role}_depth": self.depths[role] for role in ROLES if role in self.depths}
        sizes = {"depths": self.depths, "width": self.width, "volume": self.volume, "candidates": self.candidates}
        if self.checked:
            sizes["checked"] = self.checked
        return by_role | sizes | self.check.to_dict()

    def _repr_html_(self) -> str:
        return late("report.notebook").show([late("report.sizes").sizing(self)]) + self.check._repr_html_()


class _Paths(NamedTuple):
    """Where the sizes stand in the data of a truss or a model."""

    depths: dict[str, str]
    """By role for a truss, and by section for a frame."""
    widths: dict[str, int]
    """Each with the number of plies that it spans."""


def _paths(source: Model | Truss, basis: Basis) -> _Paths:
    if isinstance(source, Truss):
        roles = {member.role for member in basis.model.members.values()}
        depths = {role: f"truss.{role}_depth" for role in ROLES if role in roles}
        return _Paths(depths, widths={"truss.width": 1})
    sections = dict.fromkeys(basis.model.members[name].section for name in basis.timbers)
    return _Paths(
        depths={name: f"sections.{name}.h" for name in sections},
        widths={f"sections.{name}.b": basis.model.sections[name].plies for name in sections},
    )


def _candidates(paths: _Paths, stock: Sequence[float], widths: Sequence[float]) -> dict[str, np.ndarray]:
    """Each path's value in every candidate. The depths vary freely, and all sections share one width."""
    axes = [stock for _ in paths.depths]
    if widths:
        axes.append(widths)
    count = math.prod(len(axis) for axis in axes)
    if count > _MOST_CANDIDATES:
        raise InputError(
            f"design, stock: it gives {count} candidates, past the limit of {_MOST_CANDIDATES}; list fewer sizes"
        )
    grid = [axis.ravel() for axis in np.meshgrid(*axes, indexing="ij")]
    at_widths = {}
    if widths:
        of_ply = grid.pop()
        at_widths = {path: plies * of_ply for path, plies in paths.widths.items()}
    return dict(zip(paths.depths.values(), grid, strict=True)) | at_widths


def _common_width(model: Model) -> float | None:
    widths = {section.b and section.b / section.plies for section in model.sections.values()}
    return widths.pop() if len(widths) == 1 else None


def size(source: Model | Truss, *, threads: int | None = None, **settings: Unpack[DesignKeywords]) -> Sizing:
    """Choose from the depths in `stock`, and from `widths` if given, for the least volume of timber that passes.

    A truss gets a depth for its top chord, bottom chord and webs, and keeps the sizes of single members. A frame gets a
    depth for each section. `settings` are keys of `[design]`.
    """
    source = with_settings(source, settings)
    basis = Basis(as_model(source))
    paths = _paths(source, basis)
    vary = _candidates(paths, basis.settings.stock, basis.settings.widths or ())
    search = Search(source, vary, threads)
    lightest_first = np.argsort(search.volume.round(), kind="stable")
    trials = Trials(search)
    if search.has_plates:
        passing = lightest_passing(trials, vary, lightest_first.tolist())
    else:
        passing = search.first_passing(lightest_first.tolist())
    if passing:
        index = passing.candidate
    elif any(trials.checks.values()):
        index = trials.nearest(lightest_first.tolist())
    else:
        nearest_first = np.lexsort((search.volume, search.bound.round(6)))
        index = int(nearest_first[0])
    chosen = search.candidate(index)
    width_path, plies = next(iter(paths.widths.items()))
    return Sizing(
        depths={name: float(vary[path][index]) for name, path in paths.depths.items()},
        width=float(vary[width_path][index]) / plies if basis.settings.widths else _common_width(as_model(chosen)),
        volume=float(search.volume[index]),
        candidates=len(search.volume),
        source=chosen,
        check=passing.check if passing else check(chosen),
        checked=len(trials.checks) or None,
    )
