"""The exact speeds and doses for some units, and with a tariff each period's flow.

A design lets each leg down to its ceiling, which puts a corner just where the cheapest answer lies. So here each
let-down is an unknown of its own, and every limit is smooth.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from drcalc.limits.limit import SHARE_TOLERANCE, Key
from drcalc.limits.margins import design_bounds
from drcalc.limits.rules import other_limits
from drcalc.line.case import Case
from drcalc.line.march import Run, march
from drcalc.line.pressures import Pressures, forward
from drcalc.line.state import State
from drcalc.physics.constants import Numbers
from drcalc.solving.cheapest.changeover import after_station, with_changeovers
from drcalc.solving.cheapest.descent import Descent, Unknown
from drcalc.solving.cheapest.plan import Day, Plan, checked, in_period, periods_of
from drcalc.solving.cheapest.stations import LineUp, dose_ranges, speed_range
from drcalc.solving.control import INLET, Design, designed
from drcalc.solving.cost import additive_cost, energy_cost, power_drawn
from drcalc.solving.solution import NO_MORE_HEAT, settled, with_set_points

# What counts as a large change of each. That of the flow is a share of the day's mean.
_PRESSURE_UNIT, _SPEED_UNIT, _FLOW_UNIT = 1e6, 0.1, 0.2
_MOST_BRANCHES, _MOST_HEAT_ROUNDS = 16, 5
# Of the top of a product's range.
_NO_DOSE = 1e-5
_NO_BETTER = 1e-5
_OFF = (0.0, 0.0)

_Name = tuple[str, int, int]
"""What an unknown is, its period, and its place in the line. Those that hold all day have period zero."""
_Values = Mapping[_Name, Any]
_DoseRanges = Mapping[int, tuple[float, float]]


def polished(case: Case, day: Day, excused: frozenset[Key] = frozenset()) -> Plan | None:
    """The cheapest plan that runs these units. None if they cannot keep the limits."""
    plan = _steady_plan(_Polish(case, day, excused))
    if case.is_heated and (plan is None or any(shift.solution.set_points for shift in plan.running)):
        # Throttling warms a thick oil, which may be worth more than the pressure that it takes.
        plan = _cheaper(plan, _steady_plan(_Polish(case, plan.day if plan else day, excused, throttles_for_heat=True)))
    if plan is None or len(day) == 1:
        return plan
    if followed := with_changeovers(case, plan, excused):
        return followed
    cautious = _steady_plan(_Polish(case, plan.day, excused, counts_on_bypasses=False))
    return with_changeovers(case, cautious, excused) if cautious else None


def _steady_plan(polish: _Polish) -> Plan | None:
    case, day, excused = polish.case, polish.day, polish.excused
    for _ in range(_MOST_HEAT_ROUNDS if polish.has_choices else 0):
        polish = replace(polish, day=polish.best() or polish.day)
        if not case.is_heated:
            break
        before, polish = polish.let_downs, replace(polish, let_downs=polish.let_downs_as_designed())
        if all(abs(lost - before.get(name, 0.0)) < NO_MORE_HEAT for name, lost in polish.let_downs.items()):
            break
    plan = checked(case, polish.day, excused)
    searched_cost = day[0].cost if len(day) == 1 and day[0] else math.inf
    if polish.day is day or (plan and plan.costs.total <= searched_cost):
        return plan
    # The polish went astray, and what the search found may still do.
    return _cheaper(plan, checked(case, day, excused))


def _cheaper(*plans: Plan | None) -> Plan | None:
    return min(filter(None, plans), key=lambda plan: plan.costs.total, default=None)


@dataclass(frozen=True, eq=False)
class _Polish:
    case: Case
    day: Day
    excused: frozenset[Key]
    let_downs: Mapping[tuple[int, int], float] = field(default_factory=dict)
    """By period and place: those whose heat the liquid has."""
    throttles_for_heat: bool = False
    """Whether the stations' heat follows their let-downs as those are searched. Otherwise it is as they were."""
    counts_on_bypasses: bool = True
    """If not, a station that runs in any period is taken to destroy the additive in them all."""

    @cached_property
    def _line_ups(self) -> dict[int, LineUp]:
        return {period: line_up for period, line_up in enumerate(self.day) if line_up}

    @cached_property
    def _cases(self) -> list[Case]:
        return [in_period(self.case.weakened(), period) for period in periods_of(self.case)]

    @cached_property
    def _dose_ranges(self) -> _DoseRanges:
        # Where the flows may change, the skids' own limits cap the doses.
        return dose_ranges(self.case, min(self.case.flow, *(line_up.flow for line_up in self._line_ups.values())))

    @property
    def has_choices(self) -> bool:
        has_drives = any(line_up.speeds for line_up in self._line_ups.values())
        return has_drives or len(self.day) > 1 or any(most for _, most in self._dose_ranges.values())

    def _line(self, period: int, line_up: LineUp) -> Case:
        let_downs = {place: lost for (own, place), lost in self.let_downs.items() if own == period}
        line = line_up.put_on(self._cases[period])
        return line.changed("let_down", let_downs) if let_downs else line

    def let_downs_as_designed(self) -> dict[tuple[int, int], float]:
        let_downs: dict[tuple[int, int], float] = {}
        for period, line_up in self._line_ups.items():
            line = self._line(period, line_up)
            solution = settled(line, lambda case, _: with_set_points(case, self._design(case)))
            as_run = forward(solution.running)
            let_downs |= {(period, place): float(as_run.let_down(place)) for place in line.throttles}
        return let_downs

    def _design(self, line: Case) -> Design:
        return designed(march(line, line.flow), self.excused, {})

    def best(self) -> Day | None:
        """A dose may first be anything up to the top of its range. If one ends under the range, then the skids that
        the search ran are tried, and after that each such skid both off and within its range.
        """
        waiting = [({place: (0.0, most) for place, (_, most) in self._dose_ranges.items()}, self._unknowns)]
        best, least_cost = None, np.inf
        for number in range(_MOST_BRANCHES):
            if not waiting:
                break
            allowed, unknowns = waiting.pop()
            values, cost = Descent(unknowns | dict(_dose_unknowns(allowed, unknowns)), self._figures).least()
            if cost < least_cost * (1 - _NO_BETTER) and (weak := self._under_their_ranges(values)):
                moved = {name: replace(unknown, start=values[name]) for name, unknown in unknowns.items()}
                waiting += [(allowed | {weak[0]: side}, moved) for side in (_OFF, self._dose_ranges[weak[0]])]
            elif cost < least_cost * (1 - _NO_BETTER):
                best, least_cost = self._day_of(values), cost
            if number == 0 and best is None:
                waiting.append((self._as_searched, self._unknowns))
        return best

    def _under_their_ranges(self, values: _Values) -> list[int]:
        ranges = self._dose_ranges.items()
        return [place for place, (least, most) in ranges if _NO_DOSE * most < values["dose", 0, place] < least]

    @property
    def _as_searched(self) -> dict[int, tuple[float, float]]:
        doses = next(iter(self._line_ups.values())).doses
        return {place: in_range if doses[place] else _OFF for place, in_range in self._dose_ranges.items()}

    @cached_property
    def _starts(self) -> dict[int, Pressures]:
        return {
            period: self._design(self._line(period, line_up)).pressures for period, line_up in self._line_ups.items()
        }

    @cached_property
    def _unknowns(self) -> dict[_Name, Unknown]:
        case, unknowns = self.case, dict[_Name, Unknown]()
        for period, line_up in self._line_ups.items():
            start, share = self._starts[period], periods_of(case)[period].share
            if len(self.day) > 1:
                least = case.least_flow + 1e-3 * case.flow
                unknowns["flow", period, 0] = Unknown(line_up.flow, least, case.flow / share, _FLOW_UNIT * case.flow)
            for place, speed in line_up.speeds.items():
                least, most = speed_range(case.pumps[place]) or (speed, speed)
                unknowns["speed", period, place] = Unknown(speed, least, most, _SPEED_UNIT)
            lost = {place: start.let_down(place) for place in line_up.units}
            lost[INLET] = start.run.case.inlet.pressure - start.inlet
            for place, let_down in lost.items():
                unknowns["let-down", period, place] = Unknown(float(let_down), 0.0, np.inf, _PRESSURE_UNIT)
            for place, dose in line_up.doses.items():
                top = self._dose_ranges[place][1] or 1.0
                unknowns["dose", 0, place] = Unknown(dose, 0.0, top, max(dose, top / 10))
            for place in line_up.units if case.prices and case.prices.demand else ():
                power, before = float(power_drawn(start.run, place)), unknowns.get(("peak", 0, place))
                peak = max(power, before.start if before else 1.0)
                unknowns["peak", 0, place] = Unknown(peak, 0.0, np.inf, peak / 4)
        return unknowns

    def _line_up_of(self, period: int, values: _Values) -> LineUp:
        line_up = self._line_ups[period]
        speeds = {place: values["speed", period, place] for place in line_up.speeds}
        doses = {place: values["dose", 0, place] for place in line_up.doses}
        return LineUp(values.get(("flow", period, 0), line_up.flow), line_up.units, speeds, doses, held=line_up.held)

    def _day_of(self, values: _Values) -> Day:
        traces = (
            place for place, (_, most) in self._dose_ranges.items() if values["dose", 0, place] <= _NO_DOSE * most
        )
        values = {**values, **{("dose", 0, place): 0.0 for place in traces}}
        return [self._line_up_of(period, values) if line_up else None for period, line_up in enumerate(self.day)]

    def _at_worst(self, period: int, index: int, state: State) -> State:
        runs = {own: index - 1 in line_up.units for own, line_up in self._line_ups.items()}
        follows_a_part_time_bypass = any(runs.values()) and not runs[period]
        return after_station(state, self.case.pumps[index - 1], True) if follows_a_part_time_bypass else state

    def _figures(self, values: _Values) -> list[Numbers]:
        """The cost, the flow that is missing from the day's mean, and then each margin that must not be negative."""
        prices, margins = self.case.prices, list[Numbers]()
        assert prices
        peaks = {place: peak for (what, _, place), peak in values.items() if what == "peak"}
        cost: Numbers = prices.demand_rate * sum(peaks.values())
        mean_flow = 0.0
        for period in self._line_ups:
            line, share = self._line(period, self._line_up_of(period, values)), periods_of(self.case)[period].share
            let_downs = {place: values["let-down", period, place] for place in (INLET, *line.running_pumps)}
            line = line.changed("let_down", let_downs) if self.throttles_for_heat else line
            run = march(line, line.flow, contents=None if self.counts_on_bypasses else partial(self._at_worst, period))
            cost, mean_flow = cost + share * (energy_cost(run) + additive_cost(run)), mean_flow + share * line.flow
            as_run = _let_down(run, let_downs)
            margins += [bound.spare(as_run) / _PRESSURE_UNIT for bound in design_bounds(run, self.excused)]
            capped = (place for place, pump in line.running_pumps.items() if pump.set_point is not None)
            margins += [(run.lets_down_to(place) - as_run.totals[place + 1]) / _PRESSURE_UNIT for place in capped]
            margins += [10 * limit.room * SHARE_TOLERANCE for limit in other_limits(as_run, self.excused)]
            for place in run.pumps if peaks else ():
                margins.append((peaks[place] - power_drawn(run, place)) / self._unknowns["peak", 0, place].unit)
        return [cost, 10 * (mean_flow / self.case.flow - 1), *margins]


def _dose_unknowns(allowed: _DoseRanges, unknowns: Mapping[_Name, Unknown]) -> Iterator[tuple[_Name, Unknown]]:
    for place, (least, most) in allowed.items():
        yield ("dose", 0, place), replace(unknowns["dose", 0, place], least=least, most=most)


def _let_down(run: Run, let_downs: Mapping[int, Numbers]) -> Pressures:
    totals = [np.asarray(run.case.inlet.pressure + run.velocity_pressure_before(0) - let_downs[INLET])]
    for index, passage in enumerate(run.passages):
        total = totals[-1] + passage.rise
        totals.append(total - let_downs[index] if index in let_downs else np.minimum(total, run.lets_down_to(index)))
    return Pressures(run, totals, [passage.rise for passage in run.passages])
