"""How a day's volume is shared among the periods of a tariff, on a grid of flows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from drcalc.limits.limit import Key
from drcalc.line.case import Case
from drcalc.physics.constants import Array, Indices
from drcalc.solving.cheapest.plan import Day, in_period, periods_of
from drcalc.solving.cheapest.search import Grid, Search
from drcalc.solving.cheapest.sifting import least_of_each
from drcalc.solving.cheapest.stations import LineUp

_GRID = Grid(line_ups=3, speeds=8, doses=12, pressure_levels=24, dose_levels=4)
_VOLUME_LEVELS = 200
_KEPT_A_LEVEL = 6


@dataclass(frozen=True, eq=False)
class _Choices:
    """The line-ups that a period may have, with a row for each in every array. None stands for a stop."""

    line_ups: list[LineUp | None]
    flows: Array
    powers: Array
    """With a column for each station."""
    additive: Array
    """What it costs each second."""
    units: Indices
    """It is the same for those that run the same units."""


def may_stop(case: Case) -> bool:
    """Side streams have their own fixed flows, and the restart of a line that has cooled is not calculated."""
    return not (case.is_heated or any(case.side_flows))


@dataclass(frozen=True, eq=False)
class _Days:
    """Ways to run the periods so far, with a row for each in every array."""

    volume: Array
    """As a mean flow over the whole day, as is the `cost` a mean."""
    cost: Array
    peaks: Array
    """The highest power of each station."""
    units: Indices
    picks: Indices
    """Its choice in each period so far."""

    def rows(self, chosen: Indices) -> _Days:
        return _Days(*(values[chosen] for values in vars(self).values()))

    def going_on(self, choices: _Choices, share: float, costs: Array, row: Indices, pick: Indices) -> _Days:
        """Each `row` with its `pick` among the choices, for one more period."""
        pairs_of_units = self.units[row] * len(choices.line_ups) + choices.units[pick]
        return _Days(
            self.volume[row] + share * choices.flows[pick],
            self.cost[row] + share * costs[pick],
            np.maximum(self.peaks[row], choices.powers[pick]),
            np.unique(pairs_of_units, return_inverse=True)[1],
            np.column_stack([self.picks[row], pick]),
        )


def cheapest_days(case: Case, flows: Array, excused: frozenset[Key], count: int) -> list[tuple[float, Day]]:
    """Each runs other units, and comes with its rough cost. Its mean flow is within a step of the case's.

    Where the case leaves a dose open, each period has its own, which no real day can.
    """
    choices, periods, prices = _choices(case, flows, excused), periods_of(case), case.prices
    if not (choices.line_ups and prices):
        return []
    one_start = np.zeros(1), np.zeros(1), np.zeros((1, len(case.running_pumps)))
    days, time_left = _Days(*one_start, np.zeros(1, np.intp), np.zeros((1, 0), np.intp)), 1.0
    # Each period's flow may be up to a step under the most that its line-up carries.
    step = flows[1] - flows[0]
    # The cheap hours come first, since they set the highest powers.
    order = np.argsort([period.energy for period in periods], kind="stable")
    for number in order:
        period, is_last = periods[number], number == order[-1]
        time_left -= period.share
        still_to_carry = case.flow - days.volume[:, None] - period.share * choices.flows
        can_end_right = (-step / 2 <= still_to_carry) & (still_to_carry <= time_left * flows[-1] + step)
        if not can_end_right.any():
            return []
        by_station = [replace(prices, energy=period.energy).energy_at(pump) for pump in case.running_pumps.values()]
        days = days.going_on(
            choices, period.share, choices.powers @ by_station + choices.additive, *can_end_right.nonzero()
        )
        by_volume = (days.cost + prices.demand_rate * days.peaks.sum(axis=1)) / np.maximum(days.volume, step)
        levels = np.zeros_like(days.units) if is_last else (days.volume / case.flow * _VOLUME_LEVELS).astype(np.intp)
        kept = _cheapest_few(levels, days.units, by_volume, count if is_last else _KEPT_A_LEVEL)
        days, costs = days.rows(kept), by_volume[kept] * case.flow
    in_the_days_order = days.picks[:, np.argsort(order)]
    return [
        (float(cost), [choices.line_ups[pick] for pick in picks])
        for cost, picks in zip(costs, in_the_days_order, strict=True)
    ]


def _cheapest_few(levels: Indices, units: Indices, costs: Array, count: int) -> Indices:
    """At each level of volume, no two with the same units."""
    groups = np.unique(levels * (units.max() + 1) + units, return_inverse=True)[1]
    rows = least_of_each(groups, costs)
    rows = rows[np.lexsort((costs[rows], levels[rows]))]
    rank = np.arange(rows.size) - np.searchsorted(levels[rows], levels[rows])
    return rows[rank < count]


def _choices(case: Case, flows: Array, excused: frozenset[Key]) -> _Choices:
    line_ups, additive = list[LineUp | None](), []
    for priced in _ways_of_pricing(case):
        assert priced.prices
        for line_up in (one for of_flow in Search(priced, flows, _GRID, excused).line_ups() for one in of_flow):
            rates = {i: priced.prices.energy_at(priced.pumps[i]) + priced.prices.demand_rate for i in line_up.powers}
            line_ups.append(line_up)
            additive.append(line_up.cost - sum(rates[place] * power for place, power in line_up.powers.items()))
    if line_ups and may_stop(case):
        line_ups, additive = [*line_ups, None], [*additive, 0.0]
    numbers: dict[object, int] = {}
    units = [numbers.setdefault(one and tuple(one.units.items()), len(numbers)) for one in line_ups]
    powers = [[one.powers.get(place, 0.0) if one else 0.0 for place in case.running_pumps] for one in line_ups]
    return _Choices(line_ups, *map(np.array, ([one.flow if one else 0.0 for one in line_ups], powers, additive, units)))


def _ways_of_pricing(case: Case) -> Sequence[Case]:
    """With the doses given, the price of energy changes the cheapest line-up only where some station has its own."""
    if all(pump.energy_price is None for pump in case.running_pumps.values()):
        return [case]
    by_price = sorted(periods_of(case), key=lambda period: period.energy)
    return [in_period(case, period) for period in (by_price[0], by_price[-1])]
