"""The outputs of a batch by name, with the inputs that gave them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from trussfe._lazy import late
from trussfe.errors import InputError
from trussfe.model import entries
from trussfe.solver.batch.keeping import checksum, is_own, kept
from trussfe.solver.results.named import Named

if TYPE_CHECKING:
    import pandas
    import xarray

Array = np.ndarray


def _optional(name: str) -> ModuleType:
    try:
        return import_module(name)
    except ImportError:
        raise InputError(f'{name} is not installed; install it, or trussfe with its "notebooks" extra') from None


def numbers(given: object, place: str) -> Array:
    """An array of real numbers, not copied if it already is one."""
    try:
        array = np.asarray(given)
    except ValueError:
        array = np.asarray(None)
    if array.dtype.kind not in "fiu" or np.ma.is_masked(given):
        raise InputError(f"{place}: {entries.shown(given)} is not an array of numbers; give numbers only")
    view = array.view()
    view.flags.writeable = False
    return view


class Sweep(Mapping[str, Any]):
    """Read-only arrays by name, each of the batch's `shape`. Those of a single frame are plain numbers.

    It keeps copies of its inputs. Those too large to copy are checked for changes whenever they are read.
    """

    def __init__(self, names: list[str], values: Array, inputs: Mapping[str, ArrayLike]) -> None:
        values.flags.writeable = False
        self._values = values
        self._index = {name: i for i, name in enumerate(names)}
        streamed = isinstance(values, np.memmap)
        self._kept = {name: kept(np.asarray(value), streamed=streamed) for name, value in inputs.items()}
        self._checksums = {name: checksum(value) for name, value in self._kept.items() if not is_own(value)}

    @property
    def shape(self) -> tuple[int, ...]:
        return self._values.shape[1:]

    @property
    def inputs(self) -> dict[str, Array]:
        """The parameters, each broadcast to `shape`."""
        return {name: np.broadcast_to(value, self.shape) for name, value in inputs_of(self).items()}

    def __getitem__(self, name: str) -> Any:
        return Named(self._index, "output", self._values.__getitem__)[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._index)

    def __len__(self) -> int:
        return len(self._index)

    def to_pandas(self) -> pandas.DataFrame:
        """A DataFrame with a row for each frame: its inputs, then its outputs."""
        return _optional("pandas").DataFrame(
            {name: np.ravel(values) for name, values in {**self.inputs, **self}.items()}
        )

    def to_xarray(self) -> xarray.Dataset:
        """A Dataset. An axis along which just one input varies takes that input's name and values."""
        copies = {name: value.copy() if name in self._checksums else value for name, value in inputs_of(self).items()}
        padded = {n: v.reshape((1,) * (len(self.shape) - v.ndim) + v.shape) for n, v in copies.items()}
        axes = {name: [i for i, size in enumerate(value.shape) if size > 1] for name, value in padded.items()}
        dims = []
        for axis in range(len(self.shape)):
            own = [name for name in axes if axes[name] == [axis]]
            dims.append(own[0] if len(own) == 1 else "frame" if len(self.shape) == 1 else f"axis_{axis}")
        coordinates = {name: ([dims[i] for i in axes[name]], value.squeeze()) for name, value in padded.items()}
        return _optional("xarray").Dataset({name: (dims, values) for name, values in self.items()}, coordinates)

    def __repr__(self) -> str:
        if not self.shape:
            return "Sweep(" + ", ".join(f"{name}={value:.6g}" for name, value in self.items()) + ")"
        return f"<Sweep of shape {self.shape}: {entries.listing(self)}>"

    def _repr_html_(self) -> str:
        return late("report.pages.notebook").sweep_html(self)


def inputs_of(sweep: Sweep) -> dict[str, Array]:
    """The parameters, each in its own shape, where `sweep.inputs` broadcasts them."""
    for name, expected in sweep._checksums.items():
        if checksum(sweep._kept[name]) != expected:
            raise InputError(
                f"inputs, {entries.shown(name)}: the array was too large to copy, and has changed since the batch "
                "was solved; the outputs still hold for its old values, so restore those, or solve again"
            )
    return sweep._kept
