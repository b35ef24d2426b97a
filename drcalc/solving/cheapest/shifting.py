"""How a day's volume is shared among the periods of a tariff, on a grid of flows and for given doses."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from drcalc.limits.limit import Key
from drcalc.line.case import Case
from drcalc.physics.constants import Array, Indices
from drcalc.solving.cheapest.plan import Day, in_period, periods_of
from drcalc.solving.cheapest.search import Grid, Search
from drcalc.solving.cheapest.sifting import least_of_each
from drcalc.solving.cheapest.stations import LineUp

_GRID = Grid(line_ups=3, speeds=12, pressure_levels=48, dose_levels=4)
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


def cheapest_days(
    case: Case, doses: Mapping[int, float], flows: Array, excused: frozenset[Key], count: int
) -> list[tuple[float, Day]]:
    """Each runs other units, and comes with its rough cost. Its mean flow is within a step of the case's."""
    assert case.prices
    choices, periods = _choices(case, doses, flows, excused), periods_of(case)
    if not choices.line_ups:
        return []
    volume, cost, peaks = np.zeros(1), np.zeros(1), np.zeros((1, len(case.running_pumps)))
    picks, units = np.zeros((1, 0), np.intp), np.zeros(1, np.intp)
    step, time_left = float(np.diff(flows).max(initial=0.0)), 1.0
    slack = step * max(period.share for period in periods) / 2 + 1e-9 * case.flow
    # The cheap hours come first, since they set the highest powers.
    order = sorted(range(len(periods)), key=lambda number: periods[number].energy)
    for period in (periods[number] for number in order):
        prices, time_left = replace(case.prices, energy=period.energy), time_left - period.share
        each_second = (
            choices.powers @ [prices.energy_at(pump) for pump in case.running_pumps.values()] + choices.additive
        )
        reached = volume[:, None] + period.share * choices.flows
        may_end_right = (reached <= case.flow + slack) & (
            reached + time_left * choices.flows.max() >= case.flow - slack
        )
        row, pick = np.nonzero(may_end_right)
        if not row.size:
            return []
        volume, cost = reached[row, pick], cost[row] + period.share * each_second[pick]
        peaks = np.maximum(peaks[row], choices.powers[pick])
        units = np.unique(units[row] * len(choices.line_ups) + choices.units[pick], return_inverse=True)[1]
        by_volume = (cost + prices.demand_rate * peaks.sum(axis=1)) / np.maximum(volume, 1e-9 * case.flow)
        levels = (volume / case.flow * _VOLUME_LEVELS).astype(np.intp) * (period is not periods[order[-1]])
        kept = _cheapest_few(levels, units, by_volume, count if period is periods[order[-1]] else _KEPT_A_LEVEL)
        picks = np.column_stack([picks[row[kept]], pick[kept]])
        volume, cost, peaks, units, by_volume = volume[kept], cost[kept], peaks[kept], units[kept], by_volume[kept]
    days = [[choices.line_ups[pick] for pick in day[np.argsort(order)]] for day in picks]
    with_doses = ([line_up and replace(line_up, doses=doses) for line_up in day] for day in days)
    return list(zip((by_volume * case.flow).tolist(), with_doses, strict=True))


def _cheapest_few(levels: Indices, units: Indices, costs: Array, count: int) -> Indices:
    """At each level of volume, no two with the same units."""
    groups = np.unique(levels * (units.max() + 1) + units, return_inverse=True)[1]
    rows = least_of_each(groups, costs)
    rows = rows[np.lexsort((costs[rows], levels[rows]))]
    rank = np.arange(rows.size) - np.searchsorted(levels[rows], levels[rows])
    return rows[rank < count]


def _choices(case: Case, doses: Mapping[int, float], flows: Array, excused: frozenset[Key]) -> _Choices:
    line_ups, additive = list[LineUp | None](), []
    for priced in _ways_of_pricing(case.with_doses(doses)):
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
    by_price = {period.energy: in_period(case, period) for period in periods_of(case)}
    return list(by_price.values())
