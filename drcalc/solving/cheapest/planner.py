"""The cheapest plans for a case: the search proposes line-ups, and each is polished and checked."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from drcalc.limits.limit import Key
from drcalc.line.case import Case
from drcalc.physics.constants import Array
from drcalc.progress import Progress, tracked, unwatched, within
from drcalc.solving import designs
from drcalc.solving.cheapest.plan import Day, Plan, in_period, periods_of, units_of_day
from drcalc.solving.cheapest.polish import polished
from drcalc.solving.cheapest.search import Grid, Search
from drcalc.solving.cheapest.shifting import cheapest_days, may_stop
from drcalc.solving.cheapest.stations import LineUp, dose_ranges, everything_on, installed
from drcalc.solving.doses import open_injections
from drcalc.solving.flows import flow_limits
from drcalc.solving.solution import NoSolutionError

# A line-up whose rough cost is this much over the plans in hand is not polished, since the grid errs by less.
_GRID_ERROR, _TARIFF_GRID_ERROR = 0.03, 0.06
_SPARE_LINE_UPS, _SPEEDS_IN_ALL = 3, 64
_ROUGH = Grid(line_ups=1, speeds=8, doses=5, pressure_levels=24, dose_levels=4)
_FOR_DOSES = Grid(line_ups=2, speeds=6, doses=12, pressure_levels=32, dose_levels=8)
_FLOWS_SCANNED, _FLOWS_OF_A_TARIFF, _FLOWS_FOR_DOSES = 24, 100, 6
_MOST_POLISHED, _SAME_DOSE = 10, 0.1
_TARIFF_ROUNDS = ((0.4, 0.6, 0.85), (0.85, 0.9, 1.0))
"""For the progress: where each round starts, where its polishing starts, and where it ends."""
_FASTEST_LINE = 0.12
"""Of the fastest flow that is accepted, and so 12 m/s. No curve bounds the flow where every station may stop."""


@dataclass(frozen=True, eq=False)
class Planner:
    case: Case
    excused: frozenset[Key] = frozenset()

    def cheapest(self, count: int = 1, progress: Progress = unwatched, tried: Sequence[LineUp] = ()) -> list[Plan]:
        """The cheapest first, each with other units. There are none if no line-up carries the flow.

        Those that are `tried` stand beside what the search proposes, which can miss one at the very edge of a limit.
        """
        flat = [[line_up] * len(periods_of(self.case)) for line_up in tried]
        if len(periods_of(self.case)) > 1:
            return self._under_a_tariff(count, progress, flat)
        # A step of speed costs most where there are few stations, and no dose to make up the difference.
        speeds = max(_SPEEDS_IN_ALL // max(len(self.case.running_pumps), 1), Grid.speeds)
        grid = Grid(count + _SPARE_LINE_UPS, speeds if open_injections(self.case) else 2 * speeds)
        search = Search(self.case, np.array([self.case.flow]), grid, self.excused)
        proposed = [(line_up.cost, [line_up]) for line_up in search.line_ups(within(progress, 0, 0.3))[0]]
        if not proposed and self.case.is_heated:
            # The search leaves out the heat of the let-downs, which may be what gets a line through.
            flat.append([everything_on(self.case, self.case.flow)])
        rough = [*((0.0, day) for day in flat), *proposed]
        return self._polished(rough, [], count, _GRID_ERROR, within(progress, 0.3, 1))

    def _polished(
        self, rough: Sequence[tuple[float, Day]], plans: list[Plan], count: int, error: float, progress: Progress
    ) -> list[Plan]:
        """`plans`, with those of the rough days that beat them."""
        for rough_cost, day in tracked(rough, progress):
            if len(plans) >= count and rough_cost > (1 + error) * plans[count - 1].costs.total:
                break
            if plan := polished(self.case, day, self.excused):
                plans = _each_line_up_once([*plans, plan])
        return plans[:count]

    def _under_a_tariff(self, count: int, progress: Progress, flat: Sequence[Day]) -> list[Plan]:
        """The doses tie the periods together. So some likely ones are tried, and then those of the best plans."""
        capacity = replace(self, case=at_the_mean_price(self.case)).highest_flow()
        if capacity is None or capacity.flow < self.case.flow * (1 - 1e-3):
            return []
        flows, tried = self._flows_of_a_tariff(capacity.flow), list[Mapping[int, float]]()
        first = [
            (0.0, day) for day in (*flat, *self._at_one_flow(capacity.flow), *self._each_with_its_own_doses(flows))
        ]
        plans = self._polished(first, [], len(first), math.inf, within(progress, 0, 0.4))
        likely = [*(plan.busiest.line_up.doses for plan in plans[:3]), *self._likely_doses(flows), capacity.doses]
        for start, middle, end in _TARIFF_ROUNDS:
            rough = list[tuple[float, Day]]()
            for doses in tracked(likely, within(progress, start, middle)):
                if not any(np.allclose(list(doses.values()), list(other.values()), rtol=_SAME_DOSE) for other in tried):
                    tried.append(doses)
                    days = cheapest_days(self.case.with_doses(doses), flows, self.excused, count + _SPARE_LINE_UPS)
                    rough += [(cost, _with_doses(day, doses)) for cost, day in days]
            promising = _promising(rough, plans)[:_MOST_POLISHED]
            plans = self._polished(promising, plans, count, _TARIFF_GRID_ERROR, within(progress, middle, end))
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
            for plan in replace(self, case=case).cheapest() if case.flow < 1.01 * capacity else ():
                yield [plan.day[0] if number in running else None for number in range(len(periods))]

    def _each_with_its_own_doses(self, flows: Array) -> Iterator[Day]:
        """The best days if a dose could change with the period, and then with each skid's highest held all day."""
        if open_skids := open_injections(self.case):
            for _, day in cheapest_days(self.case, flows[1::2], self.excused, _MOST_POLISHED):
                yield _with_doses(day, {place: max(one.doses[place] for one in day if one) for place in open_skids})

    def _flows_of_a_tariff(self, capacity: float) -> Array:
        case = self.case
        highest = max(min(capacity, case.flow / min(period.share for period in periods_of(case))), case.flow)
        return np.linspace(case.least_flow, highest, _FLOWS_OF_A_TARIFF + 1)[1:]

    def _likely_doses(self, flows: Array) -> Iterator[Mapping[int, float]]:
        """None, each skid's least, and those of the cheapest line-ups at flows near the mean and over it."""
        ranges = dose_ranges(self.case, self.case.flow)
        yield dict.fromkeys(ranges, 0.0)
        yield from (dict.fromkeys(ranges, 0.0) | {place: least} for place, (least, _) in ranges.items())
        busy = np.linspace(flows[np.searchsorted(flows, 0.7 * self.case.flow)], flows[-1], _FLOWS_FOR_DOSES)
        for line_ups in (
            Search(at_the_mean_price(self.case), busy, _FOR_DOSES, self.excused).line_ups() if ranges else ()
        ):
            yield from (line_up.doses for line_up in line_ups)

    @property
    def _scan(self) -> Array:
        case, pumps = self.case, self.case.running_pumps
        run_outs = [installed(p)[1] * p.curve.flow_range[1] - case.side_flows[i] for i, p in pumps.items() if p.curve]
        fastest = max(_FASTEST_LINE * flow_limits(case)[1], 2 * case.flow)
        on_the_curves = np.linspace(case.least_flow, max(run_outs, default=2 * case.flow), _FLOWS_SCANNED + 1)[1:]
        flows = np.union1d(on_the_curves, np.linspace(case.least_flow, fastest, _FLOWS_SCANNED + 1)[1:])
        return np.asarray(flows[flows > case.least_flow], dtype=float)

    def _carried(self, flows: Array) -> list[LineUp]:
        return [line_ups[0] for line_ups in Search(self.case, flows, _ROUGH, self.excused).line_ups() if line_ups]

    def highest_flow(self) -> LineUp | None:
        """The line-up that carries most, at its capacity. None if no line-up carries any flow."""
        line_up = self._edge(self._scan)
        if line_up is None:
            return None
        try:
            line = replace(line_up.put_on(self.case), solve_for="capacity")
            return replace(line_up, flow=designs.settled_capacity(line, self.excused).running.flow)
        except NoSolutionError:
            return None

    def lowest_flow(self) -> LineUp | None:
        """About the least of the flows that reach up to the capacity with no gap, such as that under a pump's curve."""
        flows = self._scan[::-1]
        is_carried = np.isin(flows, [line_up.flow for line_up in self._carried(flows)])
        first_gaps = np.flatnonzero(is_carried[:-1] & ~is_carried[1:])
        return self._edge(flows[: first_gaps[0] + 2] if first_gaps.size else flows)

    def next_flow_up(self) -> LineUp | None:
        """About the least that is carried over the case's own."""
        return self._edge(np.append(self._scan[self._scan > self.case.flow][::-1], self.case.flow))

    def _edge(self, flows: Array) -> LineUp | None:
        """At the last of these flows that is carried, narrowed down twice towards the next."""
        line_up = None
        for _ in range(3):
            carried = {one.flow: one for one in self._carried(flows)}
            last = max((number for number, flow in enumerate(flows) if flow in carried), default=None)
            if last is None:
                break
            line_up = carried[flows[last]]
            if last + 1 == flows.size:
                break
            flows = np.linspace(flows[last], flows[last + 1], 13)
        return line_up


def at_the_mean_price(case: Case) -> Case:
    """With no tariff, so that the flow is the same all day."""
    assert case.prices
    return in_period(case, replace(periods_of(case)[0], energy=case.prices.energy))


def _with_doses(day: Day, doses: Mapping[int, float]) -> Day:
    return [replace(line_up, doses=doses) if line_up else None for line_up in day]


def _promising(rough: Sequence[tuple[float, Day]], plans: Sequence[Plan]) -> list[tuple[float, Day]]:
    """The cheapest of each line-up, unless a plan in hand already runs those units for less."""
    to_beat, promising = {units_of_day(plan.day): plan.costs.total for plan in plans}, []
    for cost, day in sorted(rough, key=lambda pair: pair[0]):
        if cost < to_beat.get(units_of_day(day), math.inf):
            to_beat[units_of_day(day)] = cost
            promising.append((cost, day))
    return promising


def _each_line_up_once(plans: Iterable[Plan]) -> list[Plan]:
    cheapest: dict[object, Plan] = {}
    for plan in sorted(plans, key=lambda plan: plan.costs.total):
        cheapest.setdefault(units_of_day(plan.day), plan)
    return list(cheapest.values())
