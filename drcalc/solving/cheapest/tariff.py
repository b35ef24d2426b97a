"""The cheapest plans under a tariff. Its periods share their doses, so some likely doses are tried in turn."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from drcalc.limits.limit import Key
from drcalc.line.case import Case
from drcalc.physics.constants import Array
from drcalc.progress import Progress, tracked, within
from drcalc.solving.cheapest.flow_range import FlowRange
from drcalc.solving.cheapest.one_price import SPARE_LINE_UPS, RoughDays, Shortlist, at_one_price
from drcalc.solving.cheapest.plan import Day, Plan, at_the_mean_price, periods_of, units_of_day
from drcalc.solving.cheapest.search import Grid, Search
from drcalc.solving.cheapest.shifting import cheapest_days, may_stop
from drcalc.solving.cheapest.stations import LineUp, dose_ranges
from drcalc.solving.doses import open_injections

_GRID_ERROR = 0.06
_FOR_DOSES = Grid(line_ups=2, speeds=6, doses=12, pressure_levels=32, dose_levels=8)
_FLOWS_OF_A_TARIFF, _FLOWS_FOR_DOSES = 100, 6
_MOST_POLISHED = 10
_SAME_DOSE = 0.1
_ROUNDS = ((0.4, 0.6, 0.85), (0.85, 0.9, 1.0))
"""For the progress: where each round starts, where its polishing starts, and where it ends."""


@dataclass(frozen=True, eq=False)
class Tariff:
    case: Case
    excused: frozenset[Key] = frozenset()

    def cheapest(self, count: int, progress: Progress, tried: Sequence[LineUp]) -> list[Plan]:
        case, excused = self.case, self.excused
        capacity = FlowRange(at_the_mean_price(case), excused).highest()
        if capacity is None or capacity.flow < case.flow * (1 - 1e-3):
            return []
        flows, all_day = self._flows(capacity.flow), ([line_up] * len(periods_of(case)) for line_up in tried)
        first = [*all_day, *self._at_one_flow(capacity.flow), *self._each_with_its_own_doses(flows)]
        shortlist = Shortlist(case, excused, count, _GRID_ERROR)
        plans = replace(shortlist, length=len(first)).with_days(
            [], [(0.0, day) for day in first], within(progress, 0, 0.4)
        )
        likely = [*(plan.busiest.line_up.doses for plan in plans[:3]), *self._likely_doses(flows), capacity.doses]
        doses_tried: list[Mapping[int, float]] = []
        for start, middle, end in _ROUNDS:
            rough = list[tuple[float, Day]]()
            for doses in tracked(likely, within(progress, start, middle)):
                if not any(_are_alike(doses, other) for other in doses_tried):
                    doses_tried.append(doses)
                    days = cheapest_days(case.with_doses(doses), flows, excused, count + SPARE_LINE_UPS)
                    rough += [(cost, _with_doses(day, doses)) for cost, day in days]
            plans = shortlist.with_days(plans, _promising(rough, plans)[:_MOST_POLISHED], within(progress, middle, end))
            likely = [plan.busiest.line_up.doses for plan in plans[:2]]
        return plans

    def _at_one_flow(self, capacity: float) -> Iterator[Day]:
        """All day; and in only the cheapest periods, with the line stopped in the others."""
        periods, prices = periods_of(self.case), self.case.prices
        assert prices
        by_price = sorted(range(len(periods)), key=lambda number: periods[number].energy)
        for how_many in range(1 if may_stop(self.case) else len(periods), len(periods) + 1):
            running = by_price[:how_many]
            share = sum(periods[number].share for number in running)
            energy = sum(periods[number].share * periods[number].energy for number in running) / share
            in_those_hours = replace(prices, energy=energy, periods=(), demand=prices.demand / share)
            case = replace(self.case, flow=self.case.flow / share, prices=in_those_hours)
            for plan in at_one_price(case, self.excused) if case.flow < 1.01 * capacity else ():
                yield [plan.day[0] if number in running else None for number in range(len(periods))]

    def _each_with_its_own_doses(self, flows: Array) -> Iterator[Day]:
        """The best days if a dose could change with the period, and then with each skid's highest held all day."""
        if open_skids := open_injections(self.case):
            for _, day in cheapest_days(self.case, flows[1::2], self.excused, _MOST_POLISHED):
                yield _with_doses(day, {place: max(one.doses[place] for one in day if one) for place in open_skids})

    def _flows(self, capacity: float) -> Array:
        case = self.case
        highest = max(min(capacity, case.flow / min(period.share for period in periods_of(case))), case.flow)
        return np.linspace(case.least_flow, highest, _FLOWS_OF_A_TARIFF + 1)[1:]

    def _likely_doses(self, flows: Array) -> Iterator[Mapping[int, float]]:
        """None, each skid's least, and those of the cheapest line-ups at flows near the mean and over it."""
        ranges = dose_ranges(self.case, self.case.flow)
        yield dict.fromkeys(ranges, 0.0)
        yield from (dict.fromkeys(ranges, 0.0) | {place: least} for place, (least, _) in ranges.items())
        busy = np.linspace(flows[np.searchsorted(flows, 0.7 * self.case.flow)], flows[-1], _FLOWS_FOR_DOSES)
        by_flow = Search(at_the_mean_price(self.case), busy, _FOR_DOSES, self.excused).line_ups() if ranges else []
        yield from (line_up.doses for line_ups in by_flow for line_up in line_ups)


def _are_alike(doses: Mapping[int, float], others: Mapping[int, float]) -> bool:
    return np.allclose(list(doses.values()), list(others.values()), rtol=_SAME_DOSE)


def _with_doses(day: Day, doses: Mapping[int, float]) -> Day:
    return [replace(line_up, doses=doses) if line_up else None for line_up in day]


def _promising(rough: RoughDays, plans: Sequence[Plan]) -> list[tuple[float, Day]]:
    """The cheapest of each line-up, unless a plan in hand already runs those units for less."""
    to_beat, promising = {units_of_day(plan.day): plan.costs.total for plan in plans}, []
    for cost, day in sorted(rough, key=lambda pair: pair[0]):
        if cost < to_beat.get(units_of_day(day), math.inf):
            to_beat[units_of_day(day)] = cost
            promising.append((cost, day))
    return promising
