"""The values of a model's annex on its own site, and a record of those that were used."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeVar, cast

from trussfe.actions.annex import Annex, AnnexValue, SiteFacts
from trussfe.actions.annex_keys import RECALLED
from trussfe.actions.site_keys import SiteKeys
from trussfe.model import editing
from trussfe.model.arithmetic import Scalar
from trussfe.model.frame import Model
from trussfe.model.keys import Key

T = TypeVar("T")


class SiteAnnex:
    """The values of an annex on one site.

    `national.use(AnnexKeys.floor_damping)` gives a value, and lets the verdict name it if it is recalled.
    """

    def __init__(self, site: SiteKeys, ground_snow: Scalar | None = None, service_class: int = 2) -> None:
        self.site = site
        self.annex: Annex = site.annex
        snow = site.ground_snow if ground_snow is None else ground_snow
        self.facts = SiteFacts(site.consequence_class, service_class, site.altitude, snow)
        self._used: dict[str, AnnexValue[object]] = {}
        self._found: dict[tuple[str, str | None], AnnexValue[object] | None] = {}
        """The values found so far, by key and leading load. A check asks for the same few hundreds of times."""

    @classmethod
    def of(cls, model: Model, service_class: int = 2) -> SiteAnnex:
        snow = editing.derivation_of(model).snow
        return cls(SiteKeys.read(model.site, "site"), snow.on_ground if snow else None, service_class)

    def entry(self, key: Key[T], leader: str | None = None, pitch: Scalar | None = None) -> AnnexValue[T] | None:
        if pitch is not None:
            return self.annex.entry(key, self.facts._replace(leader=leader, pitch=pitch))
        if (key.name, leader) not in self._found:
            self._found[key.name, leader] = self.annex.entry(key, self.facts._replace(leader=leader))
        return cast("AnnexValue[T] | None", self._found[key.name, leader])

    def get(self, key: Key[T], leader: str | None = None, pitch: Scalar | None = None) -> T:
        """Return a value without recording its use. A key that the annex may lack gives None then."""
        entry = self.entry(key, leader, pitch)
        return cast(T, entry.value if entry else None)

    def use(self, key: Key[T], leader: str | None = None, pitch: Scalar | None = None) -> T:
        if entry := self.entry(key, leader, pitch):
            self.note([entry])
        return self.get(key, leader, pitch)

    def note(self, used: Iterable[AnnexValue[object]]) -> None:
        self._used.update((str(each), each) for each in used)

    @property
    def used(self) -> list[AnnexValue[object]]:
        return list(self._used.values())

    @property
    def recalled(self) -> tuple[str, ...]:
        """The recalled values that were used."""
        return tuple(str(each) for each in self.used if each.standing == RECALLED)


def recalled_sentence(annex: str, recalled: Iterable[str]) -> str:
    return f"These values of the annex {annex} are recalled, with no source, so confirm them: {'; '.join(recalled)}."
