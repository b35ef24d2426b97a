"""Cost against dose, and the Thesis's maps over velocity and dose. Every injection has the same dose in them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from drcalc.line.case import Case
from drcalc.line.march import march
from drcalc.physics.constants import Array, Flags, Numbers
from drcalc.physics.roots import find_least, find_root
from drcalc.solving.result import Result
from drcalc.solving.unchosen_pumps import Costing


def costing_of(result: Result) -> Costing:
    assert result.solution
    return Costing(result.solution.available.weakened(), result.excused)


def _everywhere(case: Case, dose: Numbers) -> dict[int, Numbers]:
    return dict.fromkeys(case.injections, dose)


def top_dose(case: Case) -> float:
    injections = case.injections.values()
    top = max(max(skid.additive.doses[1], 1.3 * skid.dose) for skid in injections)
    return min(top, *(0.99 * skid.stock for skid in injections if skid.stock), np.inf)


def reduction_map(case: Case, flows: Array, doses: Array) -> Array:
    """By dose, then flow."""
    reduction = march(case, flows, _everywhere(case, doses[:, None])).reduction
    return np.broadcast_to(reduction, (doses.size, flows.size))


def saving_map(costing: Costing, flows: Array, doses: Array) -> Array:
    untreated = costing.untreated(flows)
    treated = costing.total(flows, _everywhere(costing.case, doses[:, None]))
    return 1 - treated / np.where(untreated > 0, untreated, np.nan)


def price_ratio(case: Case) -> float | None:
    """α = (K_E/K_P)(L/D), in s²/m² (Thesis 3.24)."""
    first = next(iter(case.injections.values()))
    if not (first.price and case.prices):
        return None
    per_kilogram = first.price / ((first.by_volume and first.additive.product_density) or 1)
    return case.prices.energy / per_kilogram * sum(pipe.length / pipe.duct.diameter for pipe in case.pipes.values())


@dataclass(frozen=True, eq=False)
class CostCurve:
    """For each second."""

    doses: Array
    energy: Array
    additive: Array
    keeps_limits: Flags
    cheapest: float | None
    """Of the doses that keep the limits, if any do."""
    least_cost: float | None
    break_even: float | None
    """Past which the additive costs more than it saves, if that is within the curve."""

    @property
    def untreated(self) -> float:
        return float(self.energy[0])


def cost_curve(costing: Costing) -> CostCurve:
    case = costing.case

    def total(dose: Array) -> Array:
        return costing.total(case.flow, _everywhere(case, dose))

    def keeps_limits(dose: Array) -> Flags:
        return costing.keeps_limits(case.flow, _everywhere(case, dose), dose.shape)

    doses = np.union1d(top_dose(case) * np.linspace(0, 1, 121) ** 2, [max(s.dose for s in case.injections.values())])
    energy, additive = costing.parts(case.flow, _everywhere(case, doses))
    totals, allowed = energy + additive, keeps_limits(doses)
    cheapest = break_even = None
    if allowed.any():
        least = find_least(lambda dose: np.where(keeps_limits(dose), total(dose), np.inf), doses)
        best_of_the_grid = float(doses[allowed][totals[allowed].argmin()])
        cheapest = least if keeps_limits(np.array([least]))[0] else best_of_the_grid
    lowest = doses[totals.argmin()]
    if lowest > 0 and (dearer := doses[(doses > lowest) & (totals > energy[0])]).size:
        break_even = float(find_root(lambda dose: total(dose) - energy[0], lowest, dearer[0], 1e-9))
    least_cost = None if cheapest is None else float(total(np.asarray(cheapest)))
    return CostCurve(doses, energy, additive, allowed, cheapest, least_cost, break_even)
