"""A way to run a line all day, which has been run through every limit."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from drcalc.limits.limit import Key
from drcalc.line.case import Case
from drcalc.line.elements.injection import InjectionResult
from drcalc.line.march import march
from drcalc.line.operation import Operation, operate
from drcalc.line.prices import Period
from drcalc.physics.constants import DAY
from drcalc.solving.cheapest.stations import LineUp
from drcalc.solving.cost import Costs, additive_cost, costs_of, energy_cost
from drcalc.solving.solution import NoSolutionError, Solution, set_points_for

_SAME_FLOW = 2e-6

Day = Sequence[LineUp | None]
"""A line-up for each period, or None where the line is stopped."""


def periods_of(case: Case) -> tuple[Period, ...]:
    """With no tariff, the whole day is one."""
    assert case.prices
    return case.prices.periods or (Period("", DAY, case.prices.energy),)


def in_period(case: Case, period: Period) -> Case:
    """With that period's price of energy all day."""
    assert case.prices
    return replace(case, prices=replace(case.prices, energy=period.energy, periods=()))


def at_the_mean_price(case: Case) -> Case:
    """With no tariff, so that the flow is the same all day."""
    assert case.prices
    return in_period(case, replace(periods_of(case)[0], energy=case.prices.energy))


@dataclass(frozen=True)
class Changeover:
    """What it takes to hold a period's flow while the line still holds what the period before left in it."""

    speeds: dict[int, float]
    """The highest of each drive that must run faster than it is planned to, over the rated speed."""
    lasts: float
    """Until they no longer must."""
    discharges: dict[int, float]
    """The lowest of each station that must be throttled further than it is planned to be."""
    energy: float
    """What that costs each second, over the whole period."""
    powers: dict[int, float]
    """The highest of each station."""


@dataclass(frozen=True, eq=False)
class Shift:
    """How the line runs in one period."""

    period: Period
    line_up: LineUp
    solution: Solution
    changeover: Changeover | None = None
    """With a tariff."""

    @cached_property
    def operation(self) -> Operation:
        return operate(self.solution.running)

    @property
    def power(self) -> float:
        return sum(station.electrical_power or 0.0 for station in self.operation.pumps.values())

    @property
    def cost(self) -> float:
        """For each second of the period, without any demand charge."""
        run = self.operation.pressures.run
        return float(energy_cost(run) + additive_cost(run))


@dataclass(frozen=True, eq=False)
class Plan:
    shifts: tuple[Shift | None, ...]
    """One for each period, and None where the line is stopped."""
    costs: Costs
    is_made_to_survive: bool = False

    @property
    def has_periods(self) -> bool:
        return len(self.shifts) > 1

    @property
    def running(self) -> list[Shift]:
        return [shift for shift in self.shifts if shift]

    @property
    def busiest(self) -> Shift:
        return max(self.running, key=lambda shift: shift.line_up.flow)

    @property
    def flow(self) -> float:
        """The day's mean."""
        return sum(shift.period.share * shift.line_up.flow for shift in self.running)

    @property
    def cost_per_volume(self) -> float:
        return self.costs.total / self.flow

    @property
    def day(self) -> Day:
        return [shift.line_up if shift else None for shift in self.shifts]

    @cached_property
    def mean_injections(self) -> dict[int, InjectionResult]:
        """Each skid with its mean rates over the day, which are what empties its tank."""

        def over_the_day(place: int, busiest: InjectionResult) -> InjectionResult:
            rates = (shift.period.share * shift.operation.injections[place].mass_rate for shift in self.running)
            share = sum(rates) / busiest.mass_rate if busiest.mass_rate else 0.0
            volume_rate = busiest.volume_rate and share * busiest.volume_rate
            return replace(busiest, mass_rate=share * busiest.mass_rate, volume_rate=volume_rate)

        return {place: over_the_day(place, skid) for place, skid in self.busiest.operation.injections.items()}

    def runs(self, station: int) -> bool:
        """In any period."""
        return any(station in shift.line_up.units for shift in self.running)

    @property
    def cost_on_the_timeline(self) -> float | None:
        """With a tariff: the total for each second, with the drives sped up at each change."""
        changeovers = [(shift.period.share, shift.changeover) for shift in self.running if shift.changeover]
        prices = self.busiest.solution.running.prices
        if not (changeovers and prices):
            return None
        stations = {place for _, change in changeovers for place in change.powers}
        peaks = sum(max(change.powers.get(place, 0.0) for _, change in changeovers) for place in stations)
        energy = sum(share * change.energy for share, change in changeovers)
        return energy + prices.demand_rate * peaks + self.costs.additive

    @property
    def is_dosed(self) -> bool:
        return self.busiest.solution.running.is_dosed


def units_of_day(day: Day) -> tuple[object, ...]:
    """It is the same for two days that run the same units."""
    return tuple(line_up and tuple(line_up.units.items()) for line_up in day)


def checked(case: Case, day: Day, excused: frozenset[Key]) -> Plan | None:
    """With its set points and its cost. None if it breaks a limit, or does not carry the day's volume."""
    mean_flow = sum(period.share * one.flow for period, one in zip(periods_of(case), day, strict=True) if one)
    if not math.isclose(mean_flow, case.flow, rel_tol=_SAME_FLOW):
        return None

    def shift(period: Period, line_up: LineUp) -> Shift:
        line = line_up.put_on(in_period(case, period))
        weakened = set_points_for(line.weakened(), excused) if case.margins.additive else None
        return Shift(period, line_up, replace(set_points_for(line, excused), weakened=weakened))

    try:
        shifts = tuple(shift(period, one) if one else None for period, one in zip(periods_of(case), day, strict=True))
    except NoSolutionError:
        return None
    lines = {one: one.solution.running for one in shifts if one}
    costs = costs_of([march(line, line.flow) for line in lines.values()], [one.period.share for one in lines])
    return Plan(shifts, costs) if costs else None
