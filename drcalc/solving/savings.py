"""What a line saves, against the cheapest way to carry the same flow with no additive, within the limits."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from drcalc.limits.limit import Key
from drcalc.line.case import Case
from drcalc.line.elements import Pump
from drcalc.solving.cheapest.flow_range import FlowRange
from drcalc.solving.cheapest.plan import Plan, at_the_mean_price
from drcalc.solving.cheapest.planner import Planner
from drcalc.solving.cheapest.stations import LineUp, everything_on, why_too_large
from drcalc.solving.cost import Costs
from drcalc.solving.flows import highest_flow
from drcalc.solving.speeds import LEAST_SPEED
from drcalc.solving.unchosen_pumps import Costing, has_unchosen_pumps

# Two searches for one line-up end this near to each other.
_SAME_COST = 2e-5


@dataclass(frozen=True, eq=False)
class NoDra:
    """Costs are for each second."""

    cost: float | None = None
    """None where the line cannot carry the flow."""
    capacity: float | None = None
    """Then, the most that it carries, if that is less."""
    cost_at_capacity: float | None = None
    plan: Plan | None = None
    """For the flow, or else for the capacity. There is none where the pumps are not yet chosen."""
    why_not: str = ""
    """Where it was not searched for."""


@dataclass(frozen=True, eq=False)
class Savings:
    """They take a search of their own, so each is worked out only when it is asked for."""

    line: Case
    """With its flow and its ends known."""
    costs: Costs
    excused: frozenset[Key]
    plans: Sequence[Plan] = ()
    """Those of a cheapest operation, of which some may have no DRA."""

    @cached_property
    def no_dra(self) -> NoDra:
        in_hand = [NoDra(plan.costs.total, plan=plan) for plan in self.plans if not plan.is_dosed]
        if in_hand and in_hand[0].plan is self.plans[0]:
            return in_hand[0]
        searched = _without_dra(self.line, self.excused)
        return min([searched, *in_hand], key=lambda way: math.inf if way.cost is None else way.cost)

    @property
    def each_second(self) -> float | None:
        if self.no_dra.cost is None:
            return None
        is_the_same = math.isclose(self.no_dra.cost, self.costs.total, rel_tol=_SAME_COST)
        return 0.0 if is_the_same else self.no_dra.cost - self.costs.total

    @property
    def share(self) -> float | None:
        return self.each_second / self.no_dra.cost if self.each_second is not None and self.no_dra.cost else None

    @property
    def extra_volume_cost(self) -> float | None:
        """Of each cubic metre over the untreated capacity."""
        if self.no_dra.capacity is None or self.no_dra.cost_at_capacity is None:
            return None
        return (self.costs.total - self.no_dra.cost_at_capacity) / (self.line.flow - self.no_dra.capacity)

    @property
    def has_thesis_study(self) -> bool:
        return not self.line.is_planned and has_unchosen_pumps(self.line)

    @cached_property
    def thesis_costs(self) -> tuple[float, float] | None:
        """With DRA and with none, each with pumps to suit it. None where that with none breaks a limit."""
        line, costing = self.line, Costing(self.line.weakened(), self.excused)
        no_doses = dict.fromkeys(line.injections, 0.0)
        if not (self.has_thesis_study and costing.is_possible and costing.keeps_limits(line.flow, no_doses)):
            return None
        return float(costing.total(line.flow, {})), float(costing.untreated(line.flow))

    @property
    def thesis_share(self) -> float | None:
        treated, untreated = self.thesis_costs or (0.0, 0.0)
        return 1 - treated / untreated if untreated > 0 else None

    @property
    def net_share(self) -> float | None:
        """The Thesis's, where some pumps are not yet chosen."""
        return self.thesis_share if self.has_thesis_study else self.share


def _without_dra(line: Case, excused: frozenset[Key]) -> NoDra:
    if not line.pumps or any(pump.solved_for == "head" for pump in line.pumps.values()):
        return _with_pumps_to_suit(Costing(line.untreated(), excused, line.solve_for == "inlet_pressure"))
    untreated = untreated_choices(line)
    if why := why_too_large(untreated):
        return NoDra(why_not=why)
    planner = Planner(untreated, excused)
    if plan := planner.best(tried=[_as_it_runs(line, untreated), everything_on(untreated, line.flow)]):
        return NoDra(plan.costs.total, plan=plan)
    strongest = FlowRange(at_the_mean_price(untreated), excused).highest()
    if strongest is None or strongest.flow >= line.flow:
        return NoDra()
    at_capacity = replace(planner, case=replace(at_the_mean_price(untreated), flow=strongest.flow))
    plan = at_capacity.best(tried=[strongest])
    return NoDra(None, strongest.flow, plan.costs.total if plan else None, plan)


def untreated_choices(line: Case) -> Case:
    """A cheapest operation's rival has its own choices. Any other case's runs evenly all day, as that case does, and
    may start a station that the case has switched off.
    """
    if line.is_planned:
        return line.untreated()
    pumps = {index: _free_to_run(pump) for index, pump in line.pumps.items() if pump.curve or pump.head}
    untreated = line.untreated().changed("let_down", dict.fromkeys(line.throttles, 0.0)).with_elements(pumps)
    return replace(at_the_mean_price(untreated), solve_for="cheapest_operation", falls_to={})


def _free_to_run(pump: Pump) -> Pump:
    """A pump whose speed is solved for has a drive, whether or not its minimum is given."""
    least = pump.min_speed or (LEAST_SPEED if pump.solved_for == "speed" else None)
    return replace(pump, is_running=True, let_down=0.0, min_speed=least, solved_for="speed" if least else None)


def _as_it_runs(line: Case, untreated: Case) -> LineUp:
    running = line.running_pumps
    speeds = {i: pump.curve.speed_ratio for i, pump in running.items() if pump.curve and untreated.pumps[i].is_open}
    return LineUp(line.flow, {index: (pump.series, pump.parallel) for index, pump in running.items()}, speeds, {})


def _with_pumps_to_suit(costing: Costing) -> NoDra:
    case = costing.case
    if costing.keeps_limits(case.flow, {}):
        return NoDra(float(costing.untreated(case.flow)))
    edge = highest_flow(case, lambda flow: costing.design(flow).floors_and_others())
    if edge is None or edge.value >= case.flow:
        return NoDra()
    return NoDra(None, edge.value, float(costing.untreated(edge.value)))
