"""The Thesis's cost study (its 3.21-3.24, with efficiencies), in which the pumps are not yet chosen.

Each pump that is given by a head, or whose head is solved for, gives the least that keeps its own leg's limits, so one
leg's surplus never pays for an earlier leg. A pump with a curve has been chosen, and draws what it draws.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from drcalc.limits.bounds import Bound
from drcalc.limits.limit import Key, all_hold
from drcalc.limits.margins import design_bounds
from drcalc.line.case import Case
from drcalc.line.march import Doses, Run, march
from drcalc.physics.constants import Array, Flags, Numbers
from drcalc.solving.control import ANY_HEAD, Design, HeadRanges, designed, least_heads, least_totals
from drcalc.solving.cost import Costs, additive_cost, missing_prices, skid_cost

_ANY_PRESSURE = 1e9


def has_unchosen_pumps(case: Case) -> bool:
    """A line that lists no pump is driven by one that is not yet chosen."""
    return not case.pumps or any(pump.curve is None for pump in case.running_pumps.values())


@dataclass(frozen=True, eq=False)
class Costing:
    """Costs for each second. Where some heads are solved for, the other pumps give what they have."""

    case: Case
    excused: frozenset[Key] = frozenset()
    has_any_inlet: bool = True
    """Whether a line that lists no pump may have any inlet pressure that its pipes bear."""

    @cached_property
    def _head_ranges(self) -> HeadRanges:
        by_head = {index: pump for index, pump in self.case.running_pumps.items() if pump.curve is None}
        return dict.fromkeys([index for index, pump in by_head.items() if pump.is_open] or by_head, ANY_HEAD)

    @property
    def is_possible(self) -> bool:
        return not missing_prices(self.case) and bool(np.isfinite(self.untreated(self.case.flow)))

    def _energy(self, run: Run) -> Numbers:
        prices, bounds = self.case.prices, design_bounds(run, self.excused)
        assert prices
        if self.case.pumps:
            return self._energy_at(run, least_heads(run, bounds, self._head_ranges), len(self.case.line))
        return self._power_with_no_pump(run, bounds) * (prices.energy + prices.demand_rate)

    def _power_with_no_pump(self, run: Run, bounds: list[Bound]) -> Numbers:
        """That which raises the flow from the outlet's pressure to the least that the inlet needs."""
        assert self.case.prices
        outlet = self.case.outlet.pressure + run.velocity_pressure_after(len(self.case.line))
        return run.flow * np.maximum(least_totals(run, bounds)[0] - outlet, 0) / self.case.prices.efficiency

    def with_no_pump(self) -> Costs:
        run, prices = march(self.case, self.case.flow), self.case.prices
        assert prices
        power = float(self._power_with_no_pump(run, design_bounds(run, self.excused)))
        return Costs(power * prices.energy, float(additive_cost(run)), power * prices.demand_rate)

    def _energy_at(self, run: Run, heads: Mapping[int, Numbers], before: int) -> Numbers:
        prices = self.case.prices
        assert prices

        def cost(index: int) -> Numbers:
            pump, flow = run.pumps[index], run.local_flow_at(index)
            rise = heads[index] * run.states[index].weight if index in heads else run.passages[index].rise
            power = flow * np.maximum(rise, 0) / (pump.efficiencies(flow) * pump.drive_efficiency)
            return power * (prices.energy_at(pump) + prices.demand_rate)

        return sum(cost(index) for index in run.pumps if index < before)

    def of_design(self, design: Design, before: int) -> Numbers:
        """In the elements before a place."""
        run = design.pressures.run
        additive = sum(skid_cost(run, index) for index in self.case.injections if index < before)
        return self._energy_at(run, design.heads, before) + additive

    def parts(self, flow: Numbers, doses: Doses) -> tuple[Array, Array]:
        """Energy with any demand charge, and additive."""
        run = march(self.case, flow, doses)
        energy, additive = np.broadcast_arrays(self._energy(run), additive_cost(run))
        return energy, additive

    def total(self, flow: Numbers, doses: Doses) -> Array:
        return np.asarray(np.add(*self.parts(flow, doses)))

    def untreated(self, flow: Numbers) -> Array:
        return self.total(flow, dict.fromkeys(self.case.injections, 0.0))

    def design(self, flow: Numbers, doses: Doses | None = None) -> Design:
        line = self.case.between(inlet=_ANY_PRESSURE if self.has_any_inlet and not self.case.pumps else None)
        return designed(march(line, flow, doses), self.excused, self._head_ranges)

    def keeps_limits(self, flow: float, doses: Doses, shape: tuple[int, ...] = ()) -> Flags:
        return all_hold(self.design(flow, doses).floors_and_others(), shape)
