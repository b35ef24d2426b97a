"""The cheapest plans at one price of energy: the search proposes line-ups, and each is polished and checked."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from drcalc.limits.limit import Key
from drcalc.line.case import Case
from drcalc.progress import Progress, tracked, unwatched, within
from drcalc.solving.cheapest.plan import Day, Plan, units_of_day
from drcalc.solving.cheapest.polish import polished
from drcalc.solving.cheapest.search import Grid, Search
from drcalc.solving.cheapest.stations import LineUp, everything_on
from drcalc.solving.doses import open_injections

# A line-up whose rough cost is this much over the plans in hand is not polished, since the grid errs by less.
_GRID_ERROR = 0.03
_SPEEDS_IN_ALL = 64
SPARE_LINE_UPS = 3
"""More than are wanted are proposed, since the polish may change their order."""

RoughDays = Sequence[tuple[float, Day]]
"""Each with its cost on the search's grid, the cheapest first. One whose cost is zero is always polished."""


def at_one_price(
    case: Case, excused: frozenset[Key], count: int = 1, progress: Progress = unwatched, tried: Sequence[LineUp] = ()
) -> list[Plan]:
    (proposed,) = _search(case, excused, count).line_ups(within(progress, 0, 0.3))
    if not proposed and case.is_heated:
        # The search leaves out the heat of the let-downs, which may be what gets a line through.
        tried = [*tried, everything_on(case, case.flow)]
    rough = [*((0.0, [line_up]) for line_up in tried), *((line_up.cost, [line_up]) for line_up in proposed)]
    return Shortlist(case, excused, count, _GRID_ERROR).with_days([], rough, within(progress, 0.3, 1))


def cheapest_under(case: Case, excused: frozenset[Key], cost: float) -> Plan | None:
    """The cheapest plan, if it costs less than this. That is quicker to find, since dear ways are dropped early."""
    (proposed,) = replace(_search(case, excused, 1), dearest=(1 + _GRID_ERROR) * cost).line_ups()
    rough = [(line_up.cost, [line_up]) for line_up in proposed]
    plans = Shortlist(case, excused, 1, _GRID_ERROR).with_days([], rough, unwatched)
    return next((plan for plan in plans if plan.costs.total <= cost), None)


def _search(case: Case, excused: frozenset[Key], count: int) -> Search:
    # A step of speed costs most where there are few stations, and no dose to make up the difference.
    speeds = max(_SPEEDS_IN_ALL // max(len(case.running_pumps), 1), Grid.speeds)
    grid = Grid(count + SPARE_LINE_UPS, speeds if open_injections(case) else 2 * speeds)
    return Search(case, np.array([case.flow]), grid, excused)


@dataclass(frozen=True, eq=False)
class Shortlist:
    case: Case
    excused: frozenset[Key]
    length: int
    grid_error: float

    def with_days(self, plans: list[Plan], rough: RoughDays, progress: Progress) -> list[Plan]:
        """`plans`, with those of the rough days that beat them once they are polished."""
        for rough_cost, day in tracked(rough, progress):
            if len(plans) >= self.length and rough_cost > (1 + self.grid_error) * plans[self.length - 1].costs.total:
                break
            if plan := polished(self.case, day, self.excused):
                plans = _each_line_up_once([*plans, plan])
        return plans[: self.length]


def _each_line_up_once(plans: Iterable[Plan]) -> list[Plan]:
    cheapest: dict[object, Plan] = {}
    for plan in sorted(plans, key=lambda plan: plan.costs.total):
        cheapest.setdefault(units_of_day(plan.day), plan)
    return list(cheapest.values())
