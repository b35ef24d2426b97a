"""What it costs to run a line at a flow: pump energy and additive (Thesis 3.21-3.24, with efficiencies)."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from drcalc.limits.limit import Key
from drcalc.limits.rules import pressure_bounds
from drcalc.line.case import Case
from drcalc.line.march import Doses, Run, march
from drcalc.physics.constants import Array, Numbers
from drcalc.solving.control import ANY_HEAD, Design, least_heads, least_totals


def missing_prices(case: Case) -> bool:
    return case.prices is None or any(injection.price is None for injection in case.injections.values())


@dataclass(frozen=True, eq=False)
class Costing:
    """Costs for each second, at the duty's efficiency.

    Each pump gives the least head that keeps its own leg's limits, so one leg's surplus never pays for an earlier leg.
    Where some heads are solved for, the other pumps give what they have.
    """

    case: Case
    excused: frozenset[Key] = frozenset()

    @cached_property
    def efficiencies(self) -> dict[int, float]:
        """Wire to liquid; NaN where a curve gives none."""
        run = march(self.case.untreated(), self.case.flow)
        pumps = run.pumps.items()
        return {i: float(pump.efficiencies(run.local_flow_at(i))) * pump.drive_efficiency for i, pump in pumps}

    @property
    def is_possible(self) -> bool:
        return not missing_prices(self.case) and not np.isnan(list(self.efficiencies.values())).any()

    def power(self, run: Run) -> Numbers:
        assert self.case.prices
        bounds, pumps = pressure_bounds(run, self.excused), self.case.running_pumps
        if not pumps:
            outlet = self.case.outlet.pressure + run.velocity_pressure_after(len(self.case.line))
            return run.flow * np.maximum(least_totals(run, bounds)[0] - outlet, 0) / self.case.prices.efficiency
        at_least_head = [index for index, pump in pumps.items() if pump.is_open] or pumps
        heads = least_heads(run, bounds, dict.fromkeys(at_least_head, ANY_HEAD))
        return self._power_of(run, heads, len(self.case.line))

    def _power_of(self, run: Run, heads: Mapping[int, Numbers], before: int) -> Numbers:
        def power(index: int) -> Numbers:
            rise = heads[index] * run.states[index].weight if index in heads else run.passages[index].rise
            return run.local_flow_at(index) * np.maximum(rise, 0) / self.efficiencies[index]

        return sum(power(index) for index in self.efficiencies if index < before)

    def _additive_cost(self, run: Run, before: int) -> Numbers:
        skids = ((index, skid) for index, skid in self.case.injections.items() if index < before)
        density = self.case.liquid.density
        return sum((skid.price or 0.0) * skid.neat_rate(run.flow_at(i), run.doses[i], density) for i, skid in skids)

    def of_design(self, design: Design, before: int) -> Numbers:
        """In the elements before a place."""
        assert self.case.prices
        run = design.pressures.run
        return self._power_of(run, design.heads, before) * self.case.prices.energy + self._additive_cost(run, before)

    def parts(self, flow: Numbers, doses: Doses) -> tuple[Array, Array]:
        """Energy, and additive."""
        assert self.case.prices
        run = march(self.case, flow, doses)
        energy, additive = self.power(run) * self.case.prices.energy, self._additive_cost(run, len(self.case.line))
        energy, additive = np.broadcast_arrays(energy, additive)
        return energy, additive

    def total(self, flow: Numbers, doses: Doses) -> Array:
        return np.asarray(np.add(*self.parts(flow, doses)))

    def untreated(self, flow: Numbers) -> Array:
        return self.total(flow, dict.fromkeys(self.case.injections, 0.0))
