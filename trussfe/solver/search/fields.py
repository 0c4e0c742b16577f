"""The fields that each trial gives at its site: its columns' sum, with the slips that its forces take up.

A check asks for tens of thousands, so a kernel finds them. As plain Python that would take seconds, so a command that
runs uncompiled takes the same sum by numpy.
"""

from typing import NamedTuple

import numpy as np

from trussfe.compiler import allowance
from trussfe.compiler.kernels import kernel
from trussfe.solver import play
from trussfe.solver.search.options import FactorTable, Options
from trussfe.solver.search.trials import Trials
from trussfe.solver.superposition import SlipWork

Array = np.ndarray


class _Columns(NamedTuple):
    """Of the superposition. The first three are those of `Options`."""

    case_of: Array
    of_options: Array
    when_tight: Array
    is_own_case: Array
    """By case and following slip: 1 if the slip is written in that case."""


@kernel
def _summed(influence: Array, table: FactorTable, trials: Trials, places: _Columns, slip_work: SlipWork) -> Array:
    fixed, offered, _ = table
    family, acting, tight, site = trials
    case_of, columns, tight_columns, is_own_case = places
    work, stiffness, round_off, slip_sizes = slip_work
    cases = fixed.shape[1]
    slips = len(slip_sizes)
    fields = np.empty((influence.shape[1], len(site)))
    # Few columns are loaded, so they are listed. Those that always act come first, and stay while the family does.
    loaded = np.empty(cases + len(columns), np.uint64)
    weights = np.empty(cases + len(columns))
    always = 0
    force, written, noise, shares = np.empty(slips), np.empty(slips), np.empty(slips), np.empty(slips)
    for row in range(len(site)):
        own = family[row]
        if row == 0 or own != family[row - 1] or tight[row - 1]:
            always = 0
            for column in range(cases):
                loaded[always] = column
                weights[always] = fixed[own, column]
                always += fixed[own, column] != 0
        count = always
        for option in range(len(columns)):
            loaded[count] = option
            count += acting[row, option]
        for i in range(always, count):
            weights[i] = offered[own, case_of[loaded[i]]]
            loaded[i] = columns[loaded[i]]
        for i in range(count if tight[row] else 0):
            instead = tight_columns[loaded[i]]
            if instead < 0:
                weights[i] = 0.0
            else:
                loaded[i] = instead

        # The slips that these loads take up, as in `Superposition.with_slips`.
        size = 0.0
        for i in range(count):
            size += abs(weights[i]) * round_off[loaded[i]]
        for slip in range(slips):
            total = 0.0
            of_own_case = 0.0
            for i in range(count):
                total += weights[i] * work[loaded[i], slip]
                of_own_case += weights[i] * is_own_case[loaded[i], slip]
            force[slip] = total
            written[slip] = of_own_case
            noise[slip] = size * slip_sizes[slip]
        if play.guess(stiffness, force, written, noise, shares):
            play.settle(stiffness, force, written, shares)

        at = site[row]
        for field in range(len(fields)):
            total = 0.0
            for i in range(count):
                total += weights[i] * influence[at, field, loaded[i]]
            for slip in range(slips):
                total += shares[slip] * influence[at, field, cases + slip]
            fields[field, row] = total
    return fields


class Fields:
    def __init__(self, options: Options, worth_compiling: bool) -> None:
        self._options = options
        self._worth_compiling = worth_compiling
        linear = options.linear
        cases = len(linear.cases)
        no_slips = SlipWork(np.zeros((cases, 0)), np.zeros((0, 0)), np.zeros(cases), np.zeros(0))
        self._work = SlipWork(*map(np.ascontiguousarray, linear.slip_work or no_slips))
        is_own_case = (np.arange(cases)[:, None] == linear.slip_cases).astype(float)
        self._columns = _Columns(options.case_of, options.columns, options.tight_columns, is_own_case)

    def _by_numpy(self, influence: Array, table: FactorTable, trials: Trials) -> Array:
        options = self._options
        weights = table.fixed[trials.family]
        weights[:, options.columns] += table.offered[:, options.case_of][trials.family] * trials.acting
        if trials.tight.any():
            weights[trials.tight] @= options.tight_columns[:, None] == np.arange(weights.shape[1])
        return np.einsum("rfc,rc->fr", influence[trials.site], options.linear.with_slips(weights))

    def of(self, influence: Array, table: FactorTable, trials: Trials) -> Array:
        """By field and row. `influence` is by site, field and column."""
        if allowance.left or not self._worth_compiling:
            return self._by_numpy(influence, table, trials)
        fields = _summed(influence, table, trials, self._columns, self._work)
        play.require_rest(fields)
        return fields
