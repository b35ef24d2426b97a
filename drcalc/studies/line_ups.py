"""The cheapest operation at other flows, and at other prices of the additive."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from drcalc.limits.limit import Key
from drcalc.line.case import Case
from drcalc.progress import Progress, tracked, unwatched
from drcalc.solving.cheapest.flow_range import FlowRange
from drcalc.solving.cheapest.one_price import cheapest_under
from drcalc.solving.cheapest.plan import Plan, at_the_mean_price
from drcalc.solving.cheapest.planner import Planner
from drcalc.solving.cheapest.stations import LineUp
from drcalc.solving.result import Result
from drcalc.solving.savings import untreated_choices

_MOST_ROUNDS = 12
_SETTLED = 2e-3
# Of the present prices. An additive that does not pay even at this is never said to.
_ALL_BUT_FREE = 1e-3


@dataclass(frozen=True, eq=False)
class AtOneFlow:
    flow: float
    plan: Plan | None
    no_dra: Plan | None

    @property
    def pays_up_to(self) -> float | None:
        """By what factor the additive's price may rise before this very plan costs as much as the one with none."""
        return _break_even(self.plan, self.no_dra.costs.total) if self.plan and self.no_dra else None


@dataclass(frozen=True, eq=False)
class AgainstFlow:
    """With a tariff, each flow is held all day, at the day's mean price."""

    case: Case
    excused: frozenset[Key]
    lowest: LineUp
    highest: LineUp

    def rows(self, flows: Sequence[float], progress: Progress = unwatched) -> list[AtOneFlow]:
        """They are found from the highest down, since a flow seldom costs more than the one above it."""
        untreated, rows = untreated_choices(self.case), {}
        plan = no_dra = None
        for flow in tracked(sorted(flows, reverse=True), progress):
            plan = self._cheapest(self.case, flow, plan) or self._near_the_capacity(flow)
            no_dra = plan if plan and not plan.is_dosed else self._cheapest(untreated, flow, no_dra)
            rows[flow] = AtOneFlow(flow, plan, no_dra)
        return [rows[flow] for flow in flows]

    def _cheapest(self, case: Case, flow: float, above: Plan | None) -> Plan | None:
        case = replace(case, flow=flow)
        if above and (plan := cheapest_under(case, self.excused, above.costs.total)):
            return plan
        return Planner(case, self.excused).best()

    def _near_the_capacity(self, flow: float) -> Plan | None:
        """There the search's grid may have nothing that holds."""
        if flow <= 0.99 * self.highest.flow:
            return None
        planner = Planner(replace(self.case, flow=flow), self.excused)
        return planner.best(tried=[replace(self.highest, flow=flow)])


def against_flow(result: Result) -> AgainstFlow | None:
    """Of a cheapest operation."""
    flows = FlowRange(at_the_mean_price(result.case), result.savings.excused if result.savings else frozenset())
    lowest, highest = flows.lowest(), flows.highest()
    return AgainstFlow(flows.case, flows.excused, lowest, highest) if lowest and highest else None


def _break_even(plan: Plan, untreated_cost: float) -> float | None:
    costs = plan.costs
    return (untreated_cost - costs.electricity) / costs.additive if costs.additive else None


def own_row(result: Result) -> AtOneFlow:
    assert result.savings
    no_dra = result.savings.no_dra
    return AtOneFlow(result.case.flow, result.plans[0], no_dra.plan if no_dra.cost is not None else None)


def as_one_flow(result: Result) -> AtOneFlow:
    """The case's row of the table. With a tariff, it is that flow held all day, as the other rows are."""
    case, savings = result.case, result.savings
    assert savings
    if not result.period_shown:
        return own_row(result)
    at_one_price = at_the_mean_price(case)
    with_dra, with_none = (Planner(line, savings.excused).best() for line in (at_one_price, at_one_price.untreated()))
    return AtOneFlow(case.flow, with_dra, with_none)


def break_even_factor(result: Result, row: AtOneFlow) -> float | None:
    """On the present prices of the additive: over it, no plan with DRA is cheaper than the cheapest with none.

    It is zero where DRA would not pay if it were free. None where the line needs DRA, or no skid has a price. As the
    price rises a leaner plan takes over, so the plan is found again at each estimate (Dinkelbach's method).
    """
    case = result.case
    prices = {index: skid.price for index, skid in case.injections.items() if skid.price}
    if not (row.plan and row.no_dra and prices and result.savings):
        return None
    plan, factor, break_even = row.plan, 1.0, 0.0
    for number in range(_MOST_ROUNDS):
        estimate = factor * (_break_even(plan, row.no_dra.costs.total) or 0.0)
        if estimate > break_even * (1 + _SETTLED):
            factor = break_even = estimate
        elif number == 0:
            factor = _ALL_BUT_FREE
        else:
            break
        repriced = case.changed("price", {index: price * factor for index, price in prices.items()})
        plan = Planner(repriced, result.savings.excused).best() or plan
    return break_even
