"""The errors of physical models of Picardo's tests, beside baselines that know no physics, all on the same folds."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from trussfe.validation.figures import published_table
from trussfe.validation.folds import Folds, rms
from trussfe.validation.picardo import predict_picardo
from trussfe.validation.picardo_models import PhysicalModel, deflection_models, failure_models, span_rule
from trussfe.validation.picardo_trusses import like_groups, measured_sags, specimens


class Score(NamedTuple):
    model: str
    is_baseline: bool
    rms: float
    """The root mean square of the relative errors, with each group predicted from the others."""


class Contest(NamedTuple):
    quantity: str
    scores: list[Score]
    scatter: float
    """The coefficient of variation among like trusses."""
    chosen: dict[str, int]
    """The physical models that the folds chose, and how many folds chose each."""

    @property
    def physics_wins(self) -> bool:
        return not min(self.scores, key=lambda score: score.rms).is_baseline

    def to_dict(self) -> dict[str, object]:
        scores = [score._asdict() for score in self.scores]
        return self._asdict() | {"scores": scores, "physics_wins": self.physics_wins}


def _contest(quantity: str, folds: Folds, others: list[Score], models: Mapping[str, PhysicalModel]) -> Contest:
    with_plates = [name for name, model in models.items() if model.uses_plate_sizes]
    without = [name for name in models if name not in with_plates]
    families = {
        f"one of {len(models)} physical models, chosen inside each fold": list(models),
        f"one of the {len(with_plates)} that use the plates' sizes": with_plates,
        f"one of the {len(without)} that do not": without,
    }
    choices = folds.choose({name: model.terms for name, model in models.items()}, list(families.values()))
    scores = [
        Score(label, is_baseline=False, rms=rms(folds.measured, choice.predicted))
        for label, choice in zip(families, choices, strict=True)
    ]
    return Contest(quantity, others + scores, folds.scatter(), dict(Counter(choices[0].models).most_common()))


def _constant_load_factors(folds: Folds) -> list[Score]:
    means = np.array([[folds.measured[folds.groups != group].mean()] for group in folds.groups])
    fitted = folds.predict(np.ones((len(folds.groups), 1, 1)))
    return [
        Score("a constant load factor, the mean", is_baseline=True, rms=rms(folds.measured, means)),
        Score("a constant load factor, fitted as the models are", is_baseline=True, rms=rms(folds.measured, fitted)),
    ]


def contests() -> list[Contest]:
    """Score the models of deflection and of failure load. A stopped test counts at the load that it reached."""
    trusses = specimens()
    groups = like_groups(trusses)
    frames = [truss.loaded().solve()["load"] for truss in trusses]

    sags = Folds(measured_sags(), groups)
    by_rule = rms(sags.measured, sags.predict(span_rule(trusses)))
    by_frame = rms(sags.measured, predict_picardo().predicted)
    known = [
        Score("c × span / tan(pitch), with no frame", is_baseline=True, rms=by_rule),
        Score("the frame with E and two slips; the chords' is fitted to zero", is_baseline=False, rms=by_frame),
    ]

    failures = Folds(published_table("picardo_a5_failure")["rafter_factor"][:, None], groups)
    return [
        _contest("deflection", sags, known, deflection_models(trusses, frames)),
        _contest("failure load", failures, _constant_load_factors(failures), failure_models(trusses, frames)),
    ]
