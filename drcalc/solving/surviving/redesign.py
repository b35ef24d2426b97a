"""The best design that survives: of any one unknown, or among the line-ups of a cheapest operation."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from drcalc.limits.breaches import named_breach
from drcalc.limits.limit import PRESSURE_TOLERANCE, broken, tightest
from drcalc.line.case import Case
from drcalc.progress import Progress, within
from drcalc.solving.cheapest.operation import NEXT_BEST, cheapest_plans
from drcalc.solving.cheapest.plan import Plan, units_of_day
from drcalc.solving.cheapest.polish import polished
from drcalc.solving.control import INLET
from drcalc.solving.held import Held
from drcalc.solving.judging import judge
from drcalc.solving.result import Result
from drcalc.solving.solution import NoSolutionError, SetPoint, Solution
from drcalc.solving.solver import solve
from drcalc.solving.surviving.rounds import ForbiddenError, survive

MOST_LINE_UPS = 24


class AnotherLimitError(NoSolutionError):
    """The answer for some set points breaks a limit that its solver does not keep, such as a skid's capacity."""


def best_surviving(bare: Result, progress: Progress) -> Result:
    """Raises ForbiddenError. Of a cheapest operation, only the result's `case` and `plans` are of use."""
    if bare.plans:
        return replace(bare, plans=_cheapest_surviving(bare, progress))

    latest = [bare]

    def redesign(held: Sequence[Held]) -> list[Result]:
        assert latest[-1].operation
        # A heated line settles sooner from the heat that its let-downs last gave.
        let_downs = {index: part.let_down for index, part in latest[-1].operation.case.throttles.items()}
        latest.append(_judged(bare, solve(held[0].put_on(bare.case.changed("let_down", let_downs))), held[0]))
        return latest[-1:]

    return survive([bare], redesign, progress)[0]


def _judged(bare: Result, solution: Solution, held: Held) -> Result:
    """A solver may excuse what its unknown cannot change, but a design may not survive by breaking another limit."""
    result = judge(bare.case, _as_set_points(bare.case, solution, held))
    if result.status != "ok" or _lacks_suction(result, held):
        raise NoSolutionError("", "")
    if limit := tightest(limit for limit in broken(result.limits) if limit.key not in bare.broken):
        raise AnotherLimitError(named_breach(bare.case, limit), "")
    return result


def _lacks_suction(result: Result, held: Held) -> bool:
    assert result.operation
    pumps = result.operation.pumps
    return any(pumps[i].suction < floor - PRESSURE_TOLERANCE for i, floor in held.floors.items() if i in pumps)


def _as_set_points(asked: Case, solution: Solution, held: Held) -> Solution:
    """The solver took what is held for typed values. Here they become set points of the case as it was asked."""
    running, ends = solution.running, (asked.inlet.pressure, asked.outlet.pressure)
    points = {(point.element, point.is_suction): point for point in solution.set_points}
    if (lost := ends[0] - running.inlet.pressure) > PRESSURE_TOLERANCE / 2:
        points[None, False] = SetPoint(None, running.inlet.pressure, lost)
    for index, pump in running.running_pumps.items():
        for is_suction, pressure in ((False, pump.set_point), (True, pump.suction_set_point)):
            if pressure is not None:
                points.setdefault((index, is_suction), SetPoint(index, pressure, 0.0, is_suction))
    unset = dict.fromkeys(running.pumps)
    return replace(
        solution,
        available=solution.available.between(*ends).changed("set_point", unset).changed("suction_set_point", unset),
        running=running.between(outlet=ends[1]),
        set_points=tuple(sorted(points.values(), key=lambda point: INLET if point.element is None else point.element)),
        weakened=solution.weakened and _as_set_points(asked, solution.weakened, held),
        held=held,
    )


def _cheapest_surviving(bare: Result, progress: Progress) -> tuple[Plan, ...]:
    """Survival only adds to a line-up's cost, so they are tried in order until the next costs more even without it."""
    survivors: list[Plan] = []
    refusals: list[ForbiddenError] = []
    untried: Sequence[Plan] = ()
    for number, plan in enumerate(_line_ups_in_order(bare, progress)):
        least = min((survivor.costs.total for survivor in survivors), default=math.inf)
        if plan.costs.total > least:
            untried = bare.plans[number:]
            break
        try:
            survivors.append(_surviving_plan(bare, plan, within(progress, number / (number + 2), 1)))
        except ForbiddenError as refusal:
            refusals.append(refusal)
    if not survivors:
        raise refusals[0]
    return tuple(sorted([*survivors, *untried], key=lambda plan: plan.costs.total))[: 1 + NEXT_BEST]


def _line_ups_in_order(bare: Result, progress: Progress) -> Iterator[Plan]:
    yield from bare.plans
    if len(bare.plans) > NEXT_BEST:
        tried = {units_of_day(plan.day) for plan in bare.plans}
        more = cheapest_plans(bare.case, progress, MOST_LINE_UPS)
        yield from (plan for plan in more if units_of_day(plan.day) not in tried)


def _surviving_plan(bare: Result, plan: Plan, progress: Progress) -> Plan:
    case, latest = bare.case, [plan]

    def redesign(held: Sequence[Held]) -> list[Result]:
        by_period = iter(held)
        day = [line_up and replace(line_up, held=next(by_period), cost=math.inf) for line_up in latest[-1].day]
        if (again := polished(case, day, bare.broken)) is None:
            raise NoSolutionError("", "")
        judged = {shift: _judged(bare, shift.solution, shift.line_up.held) for shift in again.running}
        shifts = (shift and replace(shift, solution=judged[shift].solution or shift.solution) for shift in again.shifts)
        latest.append(replace(again, shifts=tuple(shifts)))
        return list(judged.values())

    survive([judge(case, shift.solution) for shift in plan.running], redesign, progress)
    return replace(latest[-1], is_made_to_survive=True)
