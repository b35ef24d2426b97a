"""The cheapest plans for a case, with a tariff or without."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from drcalc.limits.limit import Key
from drcalc.line.case import Case
from drcalc.progress import Progress, unwatched
from drcalc.solving.cheapest.one_price import at_one_price
from drcalc.solving.cheapest.plan import Plan, periods_of
from drcalc.solving.cheapest.stations import LineUp
from drcalc.solving.cheapest.tariff import Tariff


@dataclass(frozen=True, eq=False)
class Planner:
    case: Case
    excused: frozenset[Key] = frozenset()

    def cheapest(self, count: int = 1, progress: Progress = unwatched, tried: Sequence[LineUp] = ()) -> list[Plan]:
        """The cheapest first, each with other units. There are none if no line-up carries the flow.

        Those that are `tried` stand beside what the search proposes, which can miss one at the very edge of a limit.
        """
        if len(periods_of(self.case)) > 1:
            return Tariff(self.case, self.excused).cheapest(count, progress, tried)
        return at_one_price(self.case, self.excused, count, progress, tried)

    def best(self, tried: Sequence[LineUp] = ()) -> Plan | None:
        return next(iter(self.cheapest(tried=tried)), None)
