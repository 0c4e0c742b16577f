"""One random frame: which factors it takes, and what is measured on it. This runs on the batch kernel."""

import math
import secrets
from collections.abc import Iterator, Sequence
from functools import lru_cache, reduce
from itertools import zip_longest
from typing import Any

from trussfe.design.basis import Basis
from trussfe.design.code import Timber
from trussfe.design.eurocode import column_factor
from trussfe.errors import ConvergenceError
from trussfe.model.arithmetic import Value, maximum, minimum
from trussfe.model.bays import Topology
from trussfe.model.frame import Model
from trussfe.model.parts import ENDS, RIGID, LineLoad, Slip
from trussfe.reliability.distributions import Factor
from trussfe.reliability.poutanen import Poutanen
from trussfe.reliability.settings import Variation
from trussfe.solver.batch.frames import Answer, answers, polynomial_peak
from trussfe.solver.batch.sweep import digest

WHOLE_FRAME = "the whole frame"
_RESULT = "the sample"


@lru_cache
def _poutanen_faces(ft: float, fc: float) -> list[tuple[float, float]]:
    return Poutanen(ft, fc).faces()


def _size(c: Sequence[Value]) -> Value:
    return maximum(polynomial_peak(c), polynomial_peak([-x for x in c]))


class Trial:
    """A batch job.

    Its inputs are the random factors, and its outputs the `measures`, then each of `places`' utilisation.
    """

    def __init__(self, model: Model, variation: Variation) -> None:
        self.model, self.variation = model.copy(), variation._replace(factors={}, loads={})
        self.model._simulation = {}
        wooden = [name for name, member in model.members.items() if member.role != "fictitious"]
        rated = [
            name for name in wooden if model.material_of(name).fm and model.sections[model.members[name].section].h
        ]
        self._piece = {name: model.members[name].piece or name for name in rated or wooden}
        self._timbers, self._k_m, self._k_cr = self._rated(rated)
        self.unrated = [name for name in wooden if name not in self._timbers]
        self.places = [*self._timbers, WHOLE_FRAME] if self._timbers else []
        self.factors = dict(self._factors(variation))
        self.inputs = [name for name, factor in self.factors.items() if factor.varies]
        self._fixed = {name: factor.mean for name, factor in self.factors.items() if not factor.varies}

        across = {
            load.member
            for load in model.loads
            if isinstance(load, LineLoad) and any(load.q) and variation.combination.get(load.case)
        }
        runs = Topology(model).bays()
        runs = [run for run in runs if model.members[run.members[0][0]].role not in ("web", "fictitious")]
        self._bays = {run.members[0][0]: run for run in runs}
        self._loaded = [
            name for name, run in self._bays.items() if not run.free_ends and all(m in across for m, _ in run.members)
        ]
        self.units = {"deflection": "mm"} | {f"moment.{bay}": "Nmm" for bay in self._bays}
        self.measures = list(self.units)
        self.measures += [f"k_mom.{bay}.{end}" for bay in self._loaded for end in ("max", "min")]
        self.outputs = [*self.measures, *self.places]
        self.key = (
            digest(self.model.to_dict(), self.variation, self.inputs, self._fixed)
            if len(model.members) < 500
            else secrets.token_hex()
        )

    def _rated(self, rated: list[str]) -> tuple[dict[str, Timber], float, float]:
        """The members that can fail, with the design checks' lengths."""
        model = self.model.copy()
        own = {key.casefold(): value for key, value in model.design.items()}.get("members", {})
        model.set_design(members=own | {name: {"skip": True} for name in model.members if name not in rated})
        basis = Basis(model)
        return basis.timbers, basis.settings.k_m, basis.settings.k_cr

    def _factors(self, v: Variation) -> Iterator[tuple[str, Factor]]:
        for piece in dict.fromkeys(self._piece.values()):
            yield f"E.{piece}", v.factors["E"]
            if self._timbers:
                yield f"strength.{piece}", v.factors["strength"]
            if self._timbers and v.link:
                yield (
                    f"shear.{piece}",
                    Factor(
                        "weibull",
                        _weibull_variation(v.link.shape),
                        math.gamma(1 + 1 / v.link.shape) / math.log(2) ** (1 / v.link.shape),
                    ),
                )
        for load in self.model.loads:
            if isinstance(load, Slip) and load.case in v.combination:
                yield f"slip.{load.member}.{load.end}", v.factors["slip"]
        for name, member in self.model.members.items():
            for end, joint in zip(ENDS, member.joints, strict=True):
                if any(0 < k < RIGID for k in joint.stiffness):
                    yield f"stiffness.{name}.{end}", v.factors["stiffness"]
                if any(joint.clearance):
                    yield f"slip.{name}.{end}", v.factors["slip"]
        yield from ((f"load.{case}", factor) for case, factor in v.loads.items())

    def _drawn(self, f: dict[str, Value]) -> Model:
        """The model with the factors `f` in it."""
        base, model = self.model, self.model.copy()
        model._materials, model._sections = {}, {}
        for name, member in base.members.items():
            material, scale = base.material_of(name), f.get(f"E.{self._piece.get(name)}", 1.0)
            model.add_material(name, material.E * scale, material.G and material.G * scale)
            model._sections[name] = base.sections[member.section]._replace(material=name)
            joints: dict[str, Any] = {}
            for end, joint in zip(ENDS, member.joints, strict=True):
                if (key := f"stiffness.{name}.{end}") in f:
                    factor = maximum(f[key], 1e-6)
                    joint = joint._replace(stiffness=tuple(k * factor if 0 < k < RIGID else k for k in joint.stiffness))  # type: ignore[arg-type]
                if any(joint.clearance):
                    joint = joint._replace(
                        clearance=tuple(gap * abs(f[f"slip.{name}.{end}"]) for gap in joint.clearance)
                    )
                joints[f"{end}_joint"] = joint
            model._members[name] = member._replace(section=name, **joints)
        for i, load in enumerate(base.loads):
            if isinstance(load, Slip) and (key := f"slip.{load.member}.{load.end}") in f:
                model._loads[i] = load._replace(slip=tuple(g * f[key] for g in load.slip))
        model.generates_combinations = False
        model._combinations = {
            _RESULT: {case: factor * f[f"load.{case}"] for case, factor in self.variation.combination.items()}
        }
        return model

    def _measures(self, answer: Answer) -> Iterator[Value]:
        model, moves = self.model, [answer.displacement(node)[1] for node in self.model.nodes]
        for name, _ in (member for run in self._bays.values() for member in run.members):
            ((x1, y1), (x2, y2)), length = model.ends(name), model.length(name)
            for x in (length * i / 8 for i in range(1, 8)):
                moves.append(
                    (answer.at(name, "u", x) * (y2 - y1) + answer.at(name, "deflection", x) * (x2 - x1)) / length
                )
        yield reduce(maximum, map(abs, moves))
        peaks = {}
        for bay, run in self._bays.items():
            signs = {name: 1.0 if along else -1.0 for name, along in run.members}
            peaks[bay] = [
                reduce(maximum, (side * signs[m] * answer.peak(m, "M", side * signs[m]) for m in signs))
                for side in (1.0, -1.0)
            ]
            yield maximum(*peaks[bay])
        for bay in self._loaded:
            run = self._bays[bay]
            # The fall in shear force is the load across the bay, q90 l.
            load = sum(
                (answer.at(m, "V", 0.0) - answer.at(m, "V", answer.length(m))) * (1 if along else -1)
                for m, along in run.members
            )
            per_scale = load / (maximum(load * load, 1e-60) * run.length)
            first, second = peaks[bay][0] * per_scale, -peaks[bay][1] * per_scale
            yield from (maximum(first, second), minimum(first, second))

    def _interaction(self, t: Timber, stiffness: Value, strength: Value) -> list[tuple[Value, Value]]:
        """The (a, b) of each limit a N/A + b |M|/W ≤ 1, for the characteristic strengths."""
        v, in_plane, out_of_plane = self.variation, 1.0, 1.0
        if v.buckling:
            in_plane, out_of_plane = (
                column_factor(each, t.fc0 * strength, t.E * stiffness, t.glulam)[1] for each in t.slenderness()
            )
        sideways = [(-1 / (out_of_plane * t.fc0), self._k_m / t.fm)] * v.buckling
        if v.strength_model != "poutanen":
            return [(1 / t.ft0, 1 / t.fm), (-1 / (in_plane * t.fc0), 1 / t.fm), *sideways]
        return [(a / in_plane if a < 0 else a, b) for a, b in _poutanen_faces(t.ft0, t.fc0)] + sideways

    def _utilisations(self, answer: Answer, f: dict[str, Value]) -> Iterator[Value]:
        v, risks = self.variation, dict.fromkeys(self._piece.values(), 0.0)
        for name, t in self._timbers.items() if v.link else ():
            risks[self._piece[name]] += v.link.shear_risk(answer.pieces(name, "V"), t.b, t.h, points=6)  # type: ignore[union-attr]
        for name, t in self._timbers.items():
            piece, area = self._piece[name], t.b * t.h
            strength, ratios = maximum(f[f"strength.{piece}"], 1e-9), []
            limits = self._interaction(t, f[f"E.{piece}"], strength)
            for (_, _, normal), (_, _, shear), (_, _, moment) in zip(
                *(answer.pieces(name, field) for field in "NVM"), strict=True
            ):
                for (a, b), sign in ((limit, sign) for limit in limits for sign in (1.0, -1.0)):
                    on_n, on_m = a / area, sign * b * 6 / (area * t.h)
                    ratios.append(
                        polynomial_peak([on_n * n + on_m * m for n, m in zip_longest(normal, moment, fillvalue=0.0)])
                    )
                if not v.link:
                    ratios.append(_size(shear) * (1.5 / (self._k_cr * area * t.fv)))
            ratio = reduce(maximum, ratios) / strength
            if v.link:  # The piece fails as one, so this falls to each of its members alike.
                ratio = maximum(ratio, risks[piece] ** (1 / v.link.shape) / f[f"shear.{piece}"])
            yield ratio / v.k_mod

    def __call__(self, values: Sequence[Value], traced: bool) -> list[Value]:
        f = self._fixed | dict(zip(self.inputs, values, strict=True))
        try:
            answer = answers(self._drawn(f), [_RESULT], traced)[_RESULT]
        except ConvergenceError as error:
            if not self.places:
                raise
            return [*[math.nan] * len(self.measures), *[0.0] * len(self._timbers), 1 / max(error.load_level, 1e-3)]
        return [*self._measures(answer), *self._utilisations(answer, f), *[0.0] * bool(self.places)]


def _weibull_variation(shape: float) -> float:
    return math.sqrt(math.gamma(1 + 2 / shape) / math.gamma(1 + 1 / shape) ** 2 - 1)
