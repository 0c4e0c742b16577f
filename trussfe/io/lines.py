"""What every reader of drawings and meshes returns, and the refusals that they share."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from trussfe import limits
from trussfe.errors import InputError, TrussWarning


class Lines(NamedTuple):
    """Straight lines between points, and what else the file held."""

    points: np.ndarray
    """A row of coordinates for each point."""
    pairs: np.ndarray
    """The rows in `points` of each line's two ends."""
    groups: list[str]
    """The layer or group of each line."""
    dropped: Counter[str]
    """How many of each other thing were left out."""
    unit: str | None = None
    """The unit of the coordinates, if the file says."""

    def only(self, kept: list[int]) -> "Lines":
        return self._replace(pairs=self.pairs[kept], groups=[self.groups[line] for line in kept])


def check_count(count: int, what: str, limit: int | None = None) -> None:
    """Refuse too many things, before they are read or made. The limit is by default that on members."""
    limit = limits.MEMBERS if limit is None else limit
    if count > limit:
        raise InputError(f"{what}: there are more than the limit of {limit}; export the centre lines alone")


@contextmanager
def read_as(what: str, format_name: str) -> Iterator[None]:
    """Turn whatever a damaged file happens to raise into an error of the input."""
    try:
        yield
    except (InputError, TrussWarning):
        raise
    except Exception as error:
        cause = str(error)[:100].strip() or type(error).__name__
        raise InputError(f"{what}: it cannot be read as {format_name} ({cause}); export it again") from None
