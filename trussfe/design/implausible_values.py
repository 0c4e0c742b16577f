"""The doubts about a model. One that was likely meant otherwise gets no verdict, and the rest go with the verdict."""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from trussfe.design.connections.plates.keys import PlatesKeys, read_plates
from trussfe.design.settings import DesignKeys
from trussfe.errors import listening, warn
from trussfe.model import editing, plausibility
from trussfe.model.frame import Model, as_model
from trussfe.model.keys import Doubt, Form


def of_settings(model: Model) -> list[Doubt]:
    if model.plates:
        read_plates(model.plates)
    of_plates = PlatesKeys.doubts(model.plates, "plates", math.inf) if model.plates else ()
    return [*DesignKeys.doubts(model.design, "design", math.inf), *of_plates]


def _doubts_about(source: object) -> list[Doubt]:
    """A model is looked through afresh, as it may have been added to since it was read."""
    model = as_model(source)
    bare = model.copy()
    editing.remove_roofing(bare)
    own = plausibility.of_frame(bare, bare.to_dict()) if source is model and model.members else ()
    return [*editing.noted_doubts(model), *own, *of_settings(model)]


def refuse_doubtful(source: object) -> None:
    plausibility.refuse(_doubts_about(source))


@contextmanager
def with_doubts(source: object) -> Iterator[list[str]]:
    """Refuse a doubtful value, or gather what documents must repeat: the doubts, and each warning raised inside."""
    doubts = _doubts_about(source)
    plausibility.refuse(doubts)
    with listening(doubt.text for doubt in doubts) as warnings:
        yield warnings


def refuse_or_warn(doubts: Iterable[Doubt]) -> None:
    found = list(doubts)
    plausibility.refuse(found)
    for doubt in found:
        warn(doubt.text)


def undoubted(form: Form[float], given: object, place: str) -> float:
    """A value that a verdict will rest on."""
    value = form.read(given, place)
    refuse_or_warn(form.doubts(given, place, math.inf))
    return value
