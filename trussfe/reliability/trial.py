"""The batch jobs that take a random frame from its factors to its responses and utilisations."""

import math
import secrets
from collections.abc import Sequence

from trussfe.errors import ConvergenceError
from trussfe.model import editing
from trussfe.model.arithmetic import Value
from trussfe.model.frame import Model
from trussfe.reliability import random_variables
from trussfe.reliability.measures import Responses
from trussfe.reliability.random_variables import SAMPLE, NormalSpace, Realisation
from trussfe.reliability.resistance import Mode, RandomResistance
from trussfe.reliability.settings import Variation
from trussfe.solver.batch.frames import Answer, answers
from trussfe.solver.batch.sweep import digest

WHOLE_FRAME = "the whole frame"
_MOST_CACHED_MEMBERS = 500
"""The number of members from which compiled programs are not kept for another run."""


class FrameJob:
    """The batch job that solves one random frame.

    Its inputs are the random factors, and its outputs the `measures`, then each of `places`' utilisation.
    """

    def __init__(self, model: Model, variation: Variation) -> None:
        # The distributions may be a user's own, which are no part of the arithmetic and have no form in a file.
        plain = variation._replace(factors={}, loads={})
        self.model = model.copy()
        editing.clear_simulation(self.model)
        self._combination = variation.combination

        wooden = [name for name, member in model.members.items() if member.role != "fictitious"]
        rated = [
            name for name in wooden if model.material_of(name).fm and model.sections[model.members[name].section].h
        ]
        self.piece_of = {name: model.members[name].piece or name for name in rated or wooden}
        self._resistance = RandomResistance(self.model, plain, rated, self.piece_of)
        self.timbers = timbers = self._resistance.timbers
        self.unrated = [name for name in wooden if name not in timbers]
        self.places = [*timbers, WHOLE_FRAME] if timbers else []

        pieces = dict.fromkeys(self.piece_of.values())
        self.factors = dict(random_variables.factors(self.model, variation, pieces, bool(timbers)))
        self.inputs = [each for each, factor in self.factors.items() if factor.varies]
        self.space = NormalSpace({each: self.factors[each] for each in self.inputs}, variation.correlation)
        self._fixed = {each: factor.mean for each, factor in self.factors.items() if not factor.varies}

        self._measures = Responses(self.model, variation.combination)
        self.measures = self._measures.units
        """The unit of each, by its name."""
        self.outputs = [*self.measures, *self.places]
        if len(model.members) < _MOST_CACHED_MEMBERS:
            self.key = digest(self.model.to_dict(), plain, self.inputs, list(self._fixed.items()))
        else:
            self.key = secrets.token_hex()

    def _collapsed(self, load_level: float) -> list[Value]:
        """The outputs of a frame that cannot stand beyond that share of its load."""
        measures = [math.nan] * len(self.measures)
        members = [0.0] * (len(self.places) - 1)
        return [*measures, *members, 1 / max(load_level, 1e-3)]

    def _read(self, answer: Answer, draw: Realisation) -> list[Value]:
        return [*self._measures.of(answer), *self._resistance.utilisations(answer, draw, by_way=False)]

    def __call__(self, values: Sequence[Value], traced: bool) -> list[Value]:
        draw = self._fixed | dict(zip(self.inputs, values, strict=True))
        try:
            model = random_variables.drawn_model(self.model, self.piece_of, self._combination, draw)
            answer = answers(model, [SAMPLE], traced)[SAMPLE]
        except ConvergenceError as error:
            if not self.places:
                raise
            return self._collapsed(error.load_level)
        whole_frame = [0.0] if self.places else []
        return [*self._read(answer, draw), *whole_frame]


class FailureModeJob(FrameJob):
    """The batch job for the utilisation in each failure mode. It has no measures; its `places` are the `modes`."""

    def __init__(self, model: Model, variation: Variation) -> None:
        super().__init__(model, variation)
        self.modes = [*self._resistance.modes(), Mode(WHOLE_FRAME, "no strength")]
        self.places = [f"{mode.member} in {mode.way}" for mode in self.modes]
        self.measures = {}
        self.outputs = self.places
        self.key += " by mode"

    def _read(self, answer: Answer, draw: Realisation) -> list[Value]:
        return list(self._resistance.utilisations(answer, draw, by_way=True))
