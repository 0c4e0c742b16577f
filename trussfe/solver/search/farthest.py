"""Where a search starts: the combinations that push a measure's fields farthest in each of its directions.

A place here is a site and a direction. An offer is a family, with only its cases that last at least so long.
"""

from typing import NamedTuple

import numpy as np

from trussfe.solver.search.measures import Measure
from trussfe.solver.search.options import Options
from trussfe.solver.search.trials import NEGLIGIBLE, Trials, as_high, distinct_rows, highest_of_group, is_new

Array = np.ndarray


class _Offers(NamedTuple):
    family: Array
    rank: Array
    """That of the shortest duration that it takes. It rises."""
    factors: Array
    """By offer and case."""


def _ranks(options: Options, measure: Measure) -> Array:
    return options.distinct_ranks if measure.score else options.distinct_ranks[-1:]


def _offers(options: Options, measure: Measure) -> _Offers:
    ranks = _ranks(options, measure)
    lasts = (options.rank <= ranks[:, None, None]) | options.is_own[:, None]
    factors = options.factors(measure.amplify).offered * lasts
    rank, family = ((factors * options.leading).any(axis=2) | options.needs_no_lead).nonzero()
    return _Offers(family, rank, factors[rank, family])


def size_per_site(options: Options, measure: Measure) -> int:
    """Of the largest array that `farthest` makes."""
    offers = len(options.families) * len(_ranks(options, measure))
    return len(measure.directions) * max(measure.influence.shape[2], 3 * offers)


def _gained(options: Options, factors: Array, gains: Array) -> Array:
    """By place and offer, with the best case of each group. `gains` is by case and place."""
    factors = factors.copy()
    gains = gains.copy()
    of_mixed_groups = 0.0
    for cases in options.exclusive:
        if (factors[:, cases] == factors[:, cases.start, None]).all():
            gains[cases.start] = gains[cases].max(axis=0)
            factors[:, cases.start + 1 : cases.stop] = 0.0
        else:
            of_mixed_groups += (gains[cases, :, None] * factors.T[cases, None]).max(axis=0)
            factors[:, cases] = 0.0
    return gains.T @ factors.T + of_mixed_groups


def _farthest_sites(values: Array, group: Array, offers: _Offers, noise: float) -> tuple[Array, Array, Array]:
    """The site, direction and offer of each group's farthest. `values` is by site, slip state, direction and offer."""
    starts = is_new(group).nonzero()[0]
    stops = np.append(starts[1:], len(group))
    if len(starts) == len(group):
        reached = values
    else:
        reached = np.array([values[a:b].max(axis=0) for a, b in zip(starts.tolist(), stops.tolist(), strict=True)])
    # Slips can go any way, so a family stays in if with them it can pass the best one without.
    best = highest_of_group(reached[:, :1], offers.rank)
    kept = np.flatnonzero(reached >= best - noise)
    number, within = np.divmod(kept, values[0].size)

    sites = np.minimum(starts[number] + np.arange((stops - starts).max())[:, None], stops[number] - 1)
    near = as_high(values.take(sites * values[0].size + within), reached.take(kept))
    site = starts[number] + near.argmax(axis=0)
    direction, offer = np.divmod(within % values[0, 0].size, len(offers.family))
    rows = distinct_rows([site, direction, offer])
    return site[rows], direction[rows], offer[rows]


def _lead(options: Options, trials: Trials, response: Array, place: Array) -> None:
    """Where no leading case helps, let the option that hinders least act, for it may turn the slips."""
    rows = np.flatnonzero(~(options.is_led(trials) | options.needs_no_lead[trials.family]))
    if len(rows):
        leading = options.leading[:, options.case_of][trials.family[rows]]
        chosen = np.where(leading, response[:, place[rows]].T, -np.inf).argmax(axis=1)
        trials.acting[rows] &= ~options.rivals[chosen]
        trials.acting[rows, chosen] = True


def farthest(options: Options, measure: Measure) -> Trials:
    """For each group and direction: the combinations that go farthest, by family and load duration."""
    fixed, _, slip_states = options.factors(measure.amplify)
    count = fixed.shape[1]
    sites, fields, columns = measure.influence.shape
    directions = len(measure.directions)
    by_column = measure.influence.transpose(2, 0, 1).reshape(-1, fields)
    response = (by_column @ measure.directions.T).reshape(columns, -1)  # By column and place.
    noise = NEGLIGIBLE * np.abs(response).max()
    of_options = response[options.columns]
    helps = of_options > noise
    for stops in options.stops:
        helps[stops] &= np.arange(len(stops))[:, None] == of_options[stops].argmax(axis=0)
    gains = options.of_case @ (of_options * helps)

    offers = _offers(options, measure)
    values = response[:count].T @ fixed[offers.family].T + _gained(options, offers.factors, gains)
    slips = (slip_states @ response[count:]).reshape(-1, sites, directions, 1)
    values = np.add(values.reshape(sites, 1, directions, -1), slips.swapaxes(0, 1), order="C")
    site, direction, offer = _farthest_sites(values, measure.group, offers, noise)

    place = site * directions + direction
    worth = offers.factors.T.take(offer, axis=1) * gains.take(place, axis=1)
    chosen = worth > 0
    for cases in options.exclusive:
        first = (worth[cases] >= worth[cases].max(axis=0) - noise).argmax(axis=0)
        chosen[cases] &= np.arange(cases.stop - cases.start)[:, None] == first
    acting = (chosen[options.case_of] & helps.take(place, axis=1)).T.copy()
    trials = Trials(offers.family[offer], acting, np.zeros(len(site), bool), site)
    _lead(options, trials, of_options, place)
    return trials
