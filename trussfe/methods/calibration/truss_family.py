"""A family of trusses: one truss file, and the keys of it that vary."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations, product

import numpy as np

from trussfe.errors import InputError, TrussError, located
from trussfe.methods.calibration import effective_keys, varied
from trussfe.methods.calibration.varied import Setting, Varied
from trussfe.methods.coefficients import bay_figures, bays
from trussfe.model import entries
from trussfe.model.entries import Data
from trussfe.trusses.truss import Truss
from trussfe.trusses.truss_keys import TrussKeys

Array = np.ndarray
Batch = Mapping[str, Array]
"""Trusses of a family: an array of values for each of its keys."""
_MOST_FRAMES = 200
"""The most combinations of words and counts, each of which is a frame of its own."""
_COMPARED_OTHERWISE = ("pitch", "slope", "pitch_right", "slope_right", "spacing")


def described(settings: Mapping[str, Setting]) -> str:
    return ", ".join(f"{key} {varied.shown(value)}" for key, value in settings.items())


def one_of(batch: Batch, index: int) -> dict[str, Setting]:
    return {key: values[index : index + 1].tolist()[0] for key, values in batch.items()}


def batch_of(settings: Mapping[str, Setting]) -> Batch:
    return {key: np.array([value], float if isinstance(value, float) else object) for key, value in settings.items()}


def _check_distinct(keys: Sequence[str]) -> None:
    paths = {key: varied.path_of(key).casefold().replace("truss.pitch", "truss.slope") + "." for key in keys}
    for first, second in combinations(keys, 2):
        if paths[first].startswith(paths[second]) or paths[second].startswith(paths[first]):
            raise InputError(f"vary: {entries.listing([first, second])} set the same thing; remove one")


def _governing_values(truss: bays.Loaded) -> dict[str, object]:
    """Return all that a truss's coefficients depend on."""
    spec = truss.framing.spec
    model = truss.framing.model
    found = {key: getattr(spec, key) for key in TrussKeys.KEYS if key not in _COMPARED_OTHERWISE}
    found["members"] = {name: spec.size_of([name], "top") for name in spec.members}
    found["the slope"] = spec.slopes
    timbers = {member.section: model.material_of(name) for name, member in model.members.items()}
    found["the timber's stiffness"] = {section: (timber.E, timber.G) for section, timber in timbers.items()}
    found["the timber's density"] = {section: timber.density for section, timber in timbers.items()}
    theory = truss.theory
    found["[analysis]"] = theory.shear_deformation, theory.order, theory.bow, theory.sway
    return found | {"q_top": truss.loads["top"], "q_bottom": truss.loads["bottom"]}


def _same(first: object, second: object) -> bool:
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=1e-9)
    if isinstance(first, tuple | list) and isinstance(second, tuple | list):
        return len(first) == len(second) and all(map(_same, first, second))
    if isinstance(first, dict) and isinstance(second, dict):
        return first.keys() == second.keys() and all(_same(first[key], second[key]) for key in first)
    return first == second


class TrussFamily:
    """The trusses that differ from one only in the keys of `vary`, which are those of `bay_coefficients`.

    A number takes every value from the least that is given to the greatest. Words, such as slip classes or timber,
    and counts take only those given: `TrussFamily(truss, {"span": ["6 m", "9 m"], "slip": ["A", "B"]})`.
    """

    on_single: Callable[[], None] | None = None
    """A function that is called for each truss that must be solved by itself, which is far slower."""

    def __init__(self, truss: Truss, vary: Mapping[str, Sequence[float | str] | Array | float | str]) -> None:
        for key in entries.mapping(vary, "vary"):
            effective_keys.check_path(entries.name(key, "vary"))
        self._read(truss, vary)
        if bays.has_plate_springs(truss):
            raise InputError(
                f"{bays.PLATES_LEFT_OUT}, which check uses; "
                "remove kser, and give the joints' slip or stiffness in [truss]"
            )
        effective_keys.check_effects({key: each.values for key, each in self.keys.items()}, self._fingerprint)

    @classmethod
    def _saved(cls, truss: Truss, vary: object) -> TrussFamily:
        """The family of a saved table, which opens even if a new one would be refused."""
        family = cls.__new__(cls)
        family._read(truss, vary)
        return family

    def _read(self, truss: Truss, vary: object) -> None:
        self._file = bays.file_of(truss)
        self.truss = truss
        self.keys = {key: Varied.read(key, given) for key, given in entries.mapping(vary, "vary").items()}
        if not any(len(each.values) > 1 for each in self.keys.values()):
            raise InputError('vary: nothing varies; give a key a range, as in --vary "span=6 m..9 m"')
        _check_distinct(list(self.keys))
        frames = math.prod(len(self.keys[key].values) for key in self.words)
        if frames > _MOST_FRAMES:
            raise InputError(f"vary: its words make {frames} frames, past the limit of {_MOST_FRAMES}; give fewer")
        found: dict[str, None] = {}
        extremes = []
        for part in self.parts(self.words):
            first, last = ({key: each.values[end] for key, each in part.keys.items()} for end in (0, -1))
            with located(f"the truss with {described(first)}"):
                extremes.append(self._loaded(first))
                found |= dict.fromkeys(bays.bays_of(extremes[-1].framing))
            for key in part.free:
                with suppress(TrussError):  # The search refuses it, and names it.
                    extremes.append(self._loaded(first | {key: last[key]}))
        self.is_linear = all(each.is_linear for each in extremes)
        self._k_mom = bays.k_mom_measure(extremes)
        self.bays = sorted(found, key=lambda bay: (not bay.startswith("top"), len(bay), bay))
        self.places = [f"{bay}_{place}" for bay in self.bays for place in self._k_mom.names]

    def _fingerprint(self, settings: Mapping[str, Setting]) -> object:
        truss = self._loaded(settings)
        model = truss.framing.model
        return truss.fingerprint(), [model.material_of(name).density for name in model.members]

    def _loaded(self, settings: Mapping[str, Setting]) -> bays.Loaded:
        return bays.loaded(self._file, {varied.with_unit(key): value for key, value in settings.items()})

    @property
    def words(self) -> list[str]:
        """The keys whose values are discrete."""
        return [key for key, each in self.keys.items() if each.discrete]

    @property
    def free(self) -> list[str]:
        """The keys with more than one value. They are the axes of the unit cube that is searched."""
        return [key for key, each in self.keys.items() if len(each.values) > 1]

    def read_keys(self, by: Sequence[str] | str) -> tuple[str, ...]:
        """Read the keys that a table is keyed on. A key's unit may be left out."""
        bare = {key.partition(" [")[0]: key for key in self.keys}
        names = [by] if isinstance(by, str) else entries.sequence(by, "by")
        known = bare | {key: key for key in self.keys}
        return tuple(dict.fromkeys(known[entries.keyword(name, known, "by", "varied key")] for name in names))

    def narrowed(self, values: Mapping[str, Sequence[Setting]]) -> TrussFamily:
        part = copy.copy(self)
        part.keys = self.keys | {key: Varied(key, tuple(own)) for key, own in values.items()}
        return part

    def parts(self, keys: Sequence[str]) -> Iterator[TrussFamily]:
        """A family for each combination of the listed values of `keys`."""
        for values in product(*(self.keys[key].values for key in keys)):
            yield self.narrowed({key: [value] for key, value in zip(keys, values, strict=True)})

    def at(self, points: Array) -> Batch:
        """The trusses at points of the unit cube."""
        shares = dict(zip(self.free, points.T, strict=True))
        return {key: each.at(shares.get(key, np.zeros(len(points)))) for key, each in self.keys.items()}

    def measured(self, measure: bays.BayMeasure, batch: Batch) -> Array:
        """Compute a measure by bay, name and truss. It is NaN where a truss has no such bay."""
        count = len(next(iter(batch.values())))
        found = np.full((len(self.bays), len(measure.names), count), np.nan)
        for part in self.parts(self.words):
            data = copy.deepcopy(self._file)
            chosen = np.arange(count)
            for key in self.words:
                (word,) = part.keys[key].values
                bays.put_key(data, key, word)
                if len(self.keys[key].values) > 1:
                    chosen = chosen[batch[key][chosen] == word]
            if not chosen.size:
                continue
            numbers = {varied.with_unit(key): batch[key][chosen] for key in self.keys if key not in self.words}
            try:
                own = bays.by_bay(measure, data, numbers, on_single=self.on_single)
            except TrussError as error:
                index = error.index if isinstance(error.index, int) else 0
                cause = str(error).removeprefix(f"index {index}, ")
                raise type(error)(f"the truss with {described(one_of(batch, chosen[index]))}, {cause}") from None
            outputs = set(own)
            for row, bay in enumerate(self.bays):
                if f"{bay}_{measure.names[0]}" in outputs:
                    found[row][:, chosen] = [np.atleast_1d(own[f"{bay}_{name}"]) for name in measure.names]
        return found

    def k_mom(self, batch: Batch) -> Array:
        """The frame's k_mom, by place and truss."""
        return self.measured(self._k_mom, batch).reshape(len(self.places), -1)

    def figures(self, names: Sequence[str], batch: Batch) -> dict[str, Array]:
        """Compute some of `bay_figures.FIGURES`, each by bay and truss."""
        found = self.measured(bays.BayMeasure(names, partial(bay_figures.in_each_bay, names)), batch)
        return {name: found[:, column] for column, name in enumerate(names)}

    def _settings(self, truss: Truss) -> dict[str, Setting | None]:
        data = bays.file_of(truss)
        given = bays.loaded(data, {})
        return {key: each.of(data, given) for key, each in self.keys.items()}

    def outside(self, truss: Truss) -> list[str]:
        """List how a truss lies outside the family. The list is empty if it is inside."""
        faults = []
        settings = {}
        for key, value in self._settings(truss).items():
            extent = self.keys[key].extent
            if value is None:
                faults.append(f"{key} has none of the family's values, which are {extent}")
            elif not self.keys[key].holds(value):
                faults.append(f"{key} is {varied.shown(value)}, and the family has {extent}")
            else:
                settings[key] = value
        if faults:
            return faults
        member = self._loaded(settings)
        given = bays.loaded(truss.to_dict(), {})
        expected = _governing_values(member)
        found = _governing_values(given)
        differing = [key for key in expected if not _same(expected[key], found[key])]
        if not differing and "q_top" not in self.keys and not _same(member.dead, given.dead):
            differing.append("the dead load")
        if bays.has_plate_springs(truss) and not bays.has_plate_springs(self.truss):
            differing.append("the plates' stiffness, kser,")
        return [f"{key} differs from the family's" for key in differing]

    def settings_of(self, truss: Truss) -> dict[str, Setting]:
        """The values of the varied keys in a truss, which must be of the family."""
        if faults := self.outside(truss):
            raise InputError(f"truss: it lies outside the family: {', and '.join(faults)}; calibrate for it")
        return {key: value for key, value in self._settings(truss).items() if value is not None}

    def to_dict(self) -> Data:
        vary = {key: [varied.written(key, value) for value in each.values] for key, each in self.keys.items()}
        return {"truss": self.truss.to_dict(), "vary": vary}

    def __repr__(self) -> str:
        extents = "; ".join(f"{key} {each.extent}" for key, each in self.keys.items())
        return f"<TrussFamily: {extents}>"
