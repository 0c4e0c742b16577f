"""The least timber that passes."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple, Unpack

import numpy as np

from trussfe._lazy import late
from trussfe.design.checking import check, with_settings
from trussfe.design.problem import DesignProblem
from trussfe.design.settings import read_settings
from trussfe.design.sizing.obstacles import Obstacle, diagnose, still_failing
from trussfe.design.sizing.plated_search import CheckedCandidates, lightest_passing, nearest_sizes
from trussfe.design.sizing.results import Sizing, common_width
from trussfe.design.sizing.screening import ScreenedCandidates
from trussfe.errors import InputError, warn
from trussfe.keywords import DesignKeywords
from trussfe.model import entries
from trussfe.model.frame import Model, as_model
from trussfe.trusses.spec import ROLES
from trussfe.trusses.truss import Truss

_MOST_CANDIDATES = 1_000_000


class _Paths(NamedTuple):
    """The places of the sizes in the data of a truss or a model."""

    depths: dict[str, str]
    """The path of each depth, by role for a truss and by section for a frame."""
    widths: dict[str, int]
    """The path of each width, with the number of plies that it spans."""


def _paths(source: Model | Truss, problem: DesignProblem) -> _Paths:
    if isinstance(source, Truss):
        roles = {member.role for member in problem.model.members.values()}
        depths = {role: f"truss.{role}_depth" for role in ROLES if role in roles}
        return _Paths(depths, widths={"truss.width": 1})
    sections = dict.fromkeys(problem.model.members[name].section for name in problem.timbers)
    return _Paths(
        depths={name: f"sections.{name}.h" for name in sections},
        widths={f"sections.{name}.b": problem.model.sections[name].plies for name in sections},
    )


def _candidates(paths: _Paths, stock: Sequence[float], widths: Sequence[float]) -> dict[str, np.ndarray]:
    """Return each path's value in every candidate. The depths vary freely, and all sections share one width."""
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


def _plain(source: Model | Truss, threads: int | None) -> Sizing:
    """Find the least timber with one depth for each role or section, from all the candidates."""
    problem = DesignProblem(as_model(source))
    paths = _paths(source, problem)
    vary = _candidates(paths, problem.settings.stock, problem.settings.widths or ())
    search = ScreenedCandidates(source, vary, threads)
    lightest_first = np.argsort(search.volume.round(), kind="stable")
    trials = CheckedCandidates(search)
    if search.has_plates:
        passing = lightest_passing(trials, lightest_first.tolist())
    else:
        passing = search.first_passing(lightest_first.tolist())
    if passing:
        index = passing.candidate
    elif any(trials.checks.values()):
        index = nearest_sizes(trials, lightest_first.tolist())
    else:
        nearest_first = np.lexsort((search.volume, search.bound.round(6)))
        index = int(nearest_first[0])
    checked_with_plates = bool(trials.checks)
    obstacles: tuple[Obstacle, ...] = ()
    if not passing:
        index, obstacles = diagnose(trials, index)
    chosen = search.candidate(index)
    width_path, plies = next(iter(paths.widths.items()))
    return Sizing(
        depths={name: float(vary[path][index]) for name, path in paths.depths.items()},
        width=float(vary[width_path][index]) / plies if problem.settings.widths else common_width(as_model(chosen)),
        volume=float(search.volume[index]),
        candidates=len(search.volume),
        source=chosen,
        check=passing.check if passing else check(chosen),
        checked=len(trials.checks) if checked_with_plates else None,
        obstacles=obstacles,
    )


def size(
    source: Model | Truss,
    *,
    pieces: bool = False,
    move: bool = False,
    types: str | Sequence[str] = (),
    threads: int | None = None,
    **settings: Unpack[DesignKeywords],
) -> Sizing:
    """Choose from the depths in `stock`, and from `widths` if given, for the least volume of timber that passes.

    A truss gets a depth for its top chord, bottom chord and webs, and keeps the sizes of single members. A frame gets a
    depth for each section. `settings` are keys of `[design]`.

    From there, `pieces` gives each piece of timber its own depth, `move` moves a truss's panel points, and `types`
    tries other types of truss, or "all". With `prices` it seeks the least cost. The result is then never worse than
    its `plain`, and has its `saving`.
    """
    source = with_settings(source, settings)
    pieces = entries.flag(pieces, "size, pieces")
    move = entries.flag(move, "size, move")
    if not (pieces or move or types or read_settings(as_model(source)).prices is not None):
        return _plain(source, threads)
    optimiser = late("design.sizing.optimisation.optimiser").Optimiser(
        source, partial(_plain, threads=threads), pieces, move, types
    )
    with warnings.catch_warnings(action="ignore"):  # Most would be of designs that are not offered.
        found: Sizing = optimiser.best()
    for text in found.check.warnings:
        warn(text)
    if found.plain and found.plain.obstacles:
        return replace(found, obstacles=still_failing(found.plain.obstacles, found.check))
    return found
