"""The random variables of a frame, their normal space, and the model with one value of each put in."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from trussfe.model import editing
from trussfe.model.arithmetic import Value, maximum
from trussfe.model.frame import Model
from trussfe.model.parts import ENDS, RIGID, Joint, Load, Slip
from trussfe.reliability.distributions import FromScores, RandomFactor
from trussfe.reliability.settings import Variation

Array = np.ndarray
SAMPLE = "the sample"
"""The one combination of a drawn model."""


class RandomVariable(NamedTuple):
    """A random variable, named for what its factor multiplies."""

    kind: str
    """The "E", "strength" or "shear" of a piece, the "slip" or "stiffness" of a joint, or the "load" of a case."""
    owner: str

    def __str__(self) -> str:
        return f"{self.kind}.{self.owner}"


Realisation = Mapping[RandomVariable, Value]
"""The value that each random variable takes in one sample."""


def _at_joint(kind: str, member: str, end: str) -> RandomVariable:
    return RandomVariable(kind, f"{member}.{end}")


def _is_spring(stiffness: Value) -> bool:
    return 0 < stiffness < RIGID


def _unit_median_weibull(shape: float) -> RandomFactor:
    first_moment = math.gamma(1 + 1 / shape)
    second_moment = math.gamma(1 + 2 / shape)
    variation = math.sqrt(second_moment / first_moment**2 - 1)
    median = math.log(2) ** (1 / shape)
    return RandomFactor("weibull", variation, first_moment / median)


def factors(
    model: Model, variation: Variation, pieces: Iterable[str], rated: bool
) -> Iterator[tuple[RandomVariable, RandomFactor]]:
    """Yield each variable with its distribution, in the order of drawing. `rated` says that pieces have strengths."""
    for piece in pieces:
        yield RandomVariable("E", piece), variation.factors["E"]
        if rated:
            yield RandomVariable("strength", piece), variation.factors["strength"]
        if rated and variation.link:
            yield RandomVariable("shear", piece), _unit_median_weibull(variation.link.shape)
    for load in model.loads:
        if isinstance(load, Slip) and load.case in variation.combination:
            yield _at_joint("slip", load.member, load.end), variation.factors["slip"]
    for name, member in model.members.items():
        for end, joint in zip(ENDS, member.joints, strict=True):
            if any(map(_is_spring, joint.stiffness)):
                yield _at_joint("stiffness", name, end), variation.factors["stiffness"]
            if any(joint.clearance):
                yield _at_joint("slip", name, end), variation.factors["slip"]
    for case, factor in variation.loads.items():
        yield RandomVariable("load", case), factor


class NormalSpace:
    """The map from independent standard normal variables u to a frame's factors, by input and point.

    `correlation` is between a piece's scores of E and strength.
    """

    def __init__(self, inputs: Mapping[RandomVariable, RandomFactor], correlation: float) -> None:
        self._from_scores = [FromScores(factor.frozen()) for factor in inputs.values()]
        self._shared = correlation
        self._own = math.sqrt(1 - correlation * correlation)
        self._followers = [
            i
            for i, (before, each) in enumerate(pairwise(inputs), start=1)
            if each.kind == "strength" and before == RandomVariable("E", each.owner)
        ]

    def scores(self, u: Array) -> Array:
        """The normal score z of each factor."""
        z = u.copy() if self._followers else u
        for i in self._followers:
            z[i] = self._shared * u[i - 1] + self._own * u[i]
        return z

    def factors(self, z: Array) -> list[Array]:
        with np.errstate(all="ignore"):
            return [from_scores(scores) for from_scores, scores in zip(self._from_scores, z, strict=True)]

    def slopes(self, z: Array, factors: Sequence[Array]) -> Array:
        """The derivative of each factor by its score."""
        with np.errstate(all="ignore"):
            return np.array([each.slope(*row) for each, *row in zip(self._from_scores, z, factors, strict=True)])

    def by_u(self, by_score: Array) -> Array:
        """Convert derivatives by the scores to derivatives by u."""
        found = by_score.copy()
        for i in self._followers:
            found[i - 1] += self._shared * by_score[i]
            found[i] *= self._own
        return found


def _drawn_joint(joint: Joint, member: str, end: str, draw: Realisation) -> Joint:
    if (key := _at_joint("stiffness", member, end)) in draw:
        factor = maximum(draw[key], 1e-6)
        axial, shear, rotation = (k * factor if _is_spring(k) else k for k in joint.stiffness)
        joint = joint._replace(stiffness=(axial, shear, rotation))
    if any(joint.clearance):
        factor = abs(draw[_at_joint("slip", member, end)])
        joint = joint._replace(clearance=tuple(gap * factor for gap in joint.clearance))
    return joint


def _drawn_load(load: Load, draw: Realisation) -> Load:
    if isinstance(load, Slip) and (key := _at_joint("slip", load.member, load.end)) in draw:
        return load._replace(slip=tuple(slip * draw[key] for slip in load.slip))
    return load


def drawn_model(base: Model, piece_of: Mapping[str, str], combination: Mapping[str, float], draw: Realisation) -> Model:
    """Build one sample's model, with a material and a section for each member. Only those in `piece_of` vary in E."""
    model = base.copy()
    editing.clear_materials_and_sections(model)
    for name, member in base.members.items():
        material = base.material_of(name)
        scale = draw[RandomVariable("E", piece_of[name])] if name in piece_of else 1.0
        model.add_material(name, material.E * scale, material.G and material.G * scale)
        editing.put_section(model, name, base.sections[member.section]._replace(material=name))
        start_joint = _drawn_joint(member.start_joint, name, "start", draw)
        end_joint = _drawn_joint(member.end_joint, name, "end", draw)
        editing.put_member(model, name, member._replace(section=name, start_joint=start_joint, end_joint=end_joint))
    editing.extend_loads(model, [_drawn_load(load, draw) for load in editing.take_loads(model)])
    model.generates_combinations = False
    acting = {case: factor * draw[RandomVariable("load", case)] for case, factor in combination.items()}
    editing.put_combinations(model, {SAMPLE: acting})
    return model
