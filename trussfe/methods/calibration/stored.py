"""The files of calibrated tables and formulas: those that users save, and those that ship with trussfe."""

import json
from abc import ABC, abstractmethod
from importlib import resources
from typing import Self

from trussfe.data_files import read_data, write_data
from trussfe.disk import PathLike
from trussfe.errors import located
from trussfe.model import entries, units
from trussfe.model.entries import Data, GivenData


class Stored(ABC):
    """A table or a formula that is kept in a file."""

    @abstractmethod
    def to_dict(self) -> Data: ...

    @classmethod
    @abstractmethod
    def from_dict(cls, data: GivenData) -> Self: ...

    def save(self, path: PathLike) -> None:
        """Write the bounds and their family as JSON or TOML."""
        write_data(path, self.to_dict())

    @classmethod
    def load(cls, path: PathLike) -> Self:
        data = read_data(path)
        with located(path):
            return cls.from_dict(data)


def shipped_data(name: str) -> Data:
    """Read a JSON file of the package's folder `data`."""
    return json.loads((resources.files("trussfe.methods") / "data" / f"{name}.json").read_text("utf-8"))


def read_number(given: object, place: str) -> float:
    return units.quantity(given, units.NUMBER, place)


def read_row(given: object, place: str, length: int | None) -> list[float]:
    return [read_number(value, place) for value in entries.sequence(given, place, length)]
