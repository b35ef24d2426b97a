"""What it costs to run a line at a flow: pump energy and additive (Thesis 3.21-3.24, with efficiencies)."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from drcalc.line.balance import needed_heads
from drcalc.line.case import Case
from drcalc.line.doses import dose_grid
from drcalc.line.march import Run, march
from drcalc.line.pressures import shortage
from drcalc.physics.constants import GRAVITY, Array, Numbers
from drcalc.physics.roots import find_least


def missing_prices(case: Case) -> bool:
    return case.prices is None or any(injection.price is None for injection in case.injections.values())


@dataclass(frozen=True, eq=False)
class Costing:
    """Costs for each second. The pumps are taken to give only what the line needs, at the duty's efficiency."""

    case: Case

    @cached_property
    def efficiencies(self) -> dict[int, float | None]:
        """Wire to liquid."""
        found = {index: pump.efficiency_at(self.case.flow) for index, pump in self.case.running_pumps.items()}
        return {index: value and value * self.case.pumps[index].drive_efficiency for index, value in found.items()}

    @property
    def is_possible(self) -> bool:
        return not missing_prices(self.case) and None not in self.efficiencies.values()

    def power(self, run: Run) -> Array:
        case, weight = self.case, self.case.liquid.density * GRAVITY
        efficiencies = {index: value for index, value in self.efficiencies.items() if value}
        if not efficiencies:
            losses = np.asarray(sum(pipe.drop for pipe in run.pipes.values()))
            return np.asarray(run.flow * losses.clip(0) / (case.prices.efficiency if case.prices else 1.0))
        heads = {index: case.pumps[index].station_head(np.asarray(case.flow)) for index in efficiencies}
        if opened := needed_heads(run):
            lifted = sum(np.maximum(head, 0) / efficiencies[index] for index, head in (heads | opened).items())
            return np.asarray(weight * run.flow * lifted)
        shares = [max(float(head), 1e-9) for head in heads.values()]
        per_watt = float(np.average([1 / value for value in efficiencies.values()], weights=shares))
        return np.asarray(run.flow * shortage(run, case.inlet.pressure, case.outlet.pressure).clip(0) * per_watt)

    def parts(self, flow: Numbers, doses: Mapping[int, Numbers]) -> tuple[Array, Array]:
        """Energy, and additive."""
        assert self.case.prices
        energy = self.power(march(self.case, flow, doses)) * self.case.prices.energy
        additive = sum(
            (found.price or 0.0) * found.neat_rate(flow, doses.get(index, found.dose), self.case.liquid.density)
            for index, found in self.case.injections.items()
        )
        energy, additive = np.broadcast_arrays(energy, additive)
        return energy, additive

    def total(self, flow: Numbers, doses: Mapping[int, Numbers]) -> Array:
        return np.asarray(np.add(*self.parts(flow, doses)))

    def untreated(self, flow: Numbers) -> Array:
        return self.total(flow, dict.fromkeys(self.case.injections, 0.0))

    def cheapest_doses(self, places: list[int]) -> dict[int, float]:
        """Each dose in turn, round and round until none moves."""
        doses = dict.fromkeys(places, 0.0)
        for _ in range(1 if len(places) == 1 else 20):
            before = list(doses.values())
            for index in places:

                def cost(dose: Array, index: int = index) -> Array:
                    return self.total(self.case.flow, {**doses, index: dose})

                doses[index] = find_least(cost, dose_grid(self.case.injections[index]))
            if np.allclose(before, list(doses.values()), rtol=1e-4):
                break
        return doses
