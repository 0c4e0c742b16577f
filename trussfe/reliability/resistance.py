"""The utilisation of each member of a random frame."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache, reduce
from itertools import product, zip_longest
from typing import NamedTuple

from trussfe.design.codes.eurocode5 import column_factor
from trussfe.design.codes.protocol import MemberProperties
from trussfe.design.problem import DesignProblem
from trussfe.model.arithmetic import Value, maximum
from trussfe.model.frame import Model
from trussfe.reliability.poutanen import Face, Poutanen
from trussfe.reliability.random_variables import RandomVariable, Realisation
from trussfe.reliability.settings import Variation
from trussfe.reliability.weibull import WeakestLink
from trussfe.solver.batch.frames import Answer, polynomial_peak

_SIDEWAYS = "sideways buckling"
_SHEAR = "shear"
_SENSES = {1.0: "M > 0", -1.0: "M < 0"}


class Mode(NamedTuple):
    """A failure mode: one way for a member to fail."""

    member: str
    way: str


@lru_cache
def _poutanen_faces(ft: float, fc: float) -> list[Face]:
    return Poutanen(ft, fc).faces()


def _design_problem(model: Model, rated: Sequence[str]) -> DesignProblem:
    """Set up the design check's problem for the `rated` members, with all others skipped."""
    model = model.copy()
    own = {key.casefold(): value for key, value in model.design.items()}.get("members", {})
    model.set_design(members=own | {name: {"skip": True} for name in model.members if name not in rated})
    return DesignProblem(model)


class RandomResistance:
    """The resistance of the `rated` members, which can fail. They have the design check's buckling lengths."""

    def __init__(self, model: Model, variation: Variation, rated: Sequence[str], piece_of: Mapping[str, str]) -> None:
        basis = _design_problem(model, rated)
        self.timbers = basis.timbers
        self._k_m = basis.settings.k_m
        self._k_cr = {name: basis.settings.crack_factor(t.glulam, t.h, t.fv) for name, t in self.timbers.items()}
        self._variation = variation
        self._piece_of = piece_of

    def _faces(self, t: MemberProperties, stiffness: Value, strength: Value) -> dict[str, list[Face]]:
        """The limits on N and M by way of failing, for the characteristic strengths. The factors act only on k_c."""
        k_c_in_plane = 1.0
        sideways = {}
        if self._variation.buckling:
            k_c_in_plane, k_c_sideways = (
                column_factor(each, t.fc0 * strength, t.E * stiffness, t.glulam)[1] for each in t.slenderness()
            )
            sideways[_SIDEWAYS] = [Face(-1 / (k_c_sideways * t.fc0), self._k_m / t.fm)]
        if self._variation.strength_model == "poutanen":
            polygon = _poutanen_faces(t.ft0, t.fc0)
            tension = [face for face in polygon if face.axial >= 0]
            compression = [Face(a / k_c_in_plane, b) for a, b in polygon if a < 0]
        else:
            tension = [Face(1 / t.ft0, 1 / t.fm)]
            compression = [Face(-1 / (k_c_in_plane * t.fc0), 1 / t.fm)]
        return {"tension": tension, "compression": compression} | sideways

    def _ratios(self, name: str, answer: Answer, stiffness: Value, strength: Value) -> Iterator[tuple[str, Value]]:
        """Yield each way of failing with its peak stress over the characteristic limit. A link replaces the shear's."""
        t = self.timbers[name]
        faces = [(way, face) for way, own in self._faces(t, stiffness, strength).items() for face in own]
        area = t.b * t.h
        polynomials = ([piece.coefficients for piece in answer.pieces(name, field)] for field in "NVM")
        for normal, shear, moment in zip(*polynomials, strict=True):
            for (way, face), (sign, sense) in product(faces, _SENSES.items()):
                per_force = face.axial / area
                per_moment = sign * face.bending * 6 / (area * t.h)
                terms = zip_longest(normal, moment, fillvalue=0.0)
                yield f"{way}, {sense}", polynomial_peak([per_force * n + per_moment * m for n, m in terms])
            if not self._variation.link:
                V = maximum(polynomial_peak(shear), polynomial_peak([-c for c in shear]))
                yield _SHEAR, V * (1.5 / (self._k_cr[name] * area * t.fv))

    def _shear_risks(self, link: WeakestLink, answer: Answer) -> dict[str, Value]:
        """Return Weibull's risk of failure in shear for each piece."""
        risks = dict.fromkeys(self._piece_of.values(), 0.0)
        for name, t in self.timbers.items():
            risks[self._piece_of[name]] += link.shear_risk(answer.pieces(name, "V"), t.b, t.h, points=6)
        return risks

    def modes(self) -> Iterator[Mode]:
        for name, t in self.timbers.items():
            for way, sense in product(self._faces(t, 1.0, 1.0), _SENSES.values()):
                yield Mode(name, f"{way}, {sense}")
            yield Mode(name, _SHEAR)

    def utilisations(self, answer: Answer, draw: Realisation, by_way: bool) -> Iterator[Value]:
        """Yield the utilisations in the order of `timbers`, or with `by_way` in that of `modes`."""
        link = self._variation.link
        risks = self._shear_risks(link, answer) if link else {}
        for name in self.timbers:
            piece = self._piece_of[name]
            strength = maximum(draw[RandomVariable("strength", piece)], 1e-9)
            peaks: dict[str, list[Value]] = {}
            for way, peak in self._ratios(name, answer, draw[RandomVariable("E", piece)], strength):
                peaks.setdefault(way if by_way else "", []).append(peak)
            ratios = [reduce(maximum, each) / strength for each in peaks.values()]
            if link:  # The piece fails as one, so this falls to each of its members alike.
                ratios.append(risks[piece] ** (1 / link.shape) / draw[RandomVariable("shear", piece)])
            for ratio in ratios if by_way else [reduce(maximum, ratios)]:
                yield ratio / self._variation.k_mod
