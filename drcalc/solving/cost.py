"""What a line costs to run: the power that its pumps draw, throttled or not, and its additive."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from drcalc.line.case import Case
from drcalc.line.march import Run
from drcalc.physics.constants import Array, Numbers


@dataclass(frozen=True)
class Costs:
    """For each second that the line runs; with a tariff, the mean over the day."""

    energy: float
    additive: float
    demand: float = 0.0

    @property
    def electricity(self) -> float:
        return self.energy + self.demand

    @property
    def total(self) -> float:
        return self.electricity + self.additive


def missing_prices(case: Case) -> bool:
    """A skid that doses nothing needs no price."""
    return case.prices is None or any(skid.price is None and skid.dose != 0 for skid in case.injections.values())


def power_drawn(run: Run, index: int) -> Array:
    """By a running station's motors. It is NaN where the curve, run past its end, gives no head or no efficiency."""
    pump, flow, rise = run.pumps[index], run.local_flow_at(index), run.passages[index].rise
    return np.where(rise >= 0, flow * rise / (pump.efficiencies(flow) * pump.drive_efficiency), np.nan)


def skid_cost(run: Run, index: int) -> Numbers:
    skid = run.case.injections[index]
    return (skid.price or 0.0) * skid.neat_rate(run.flow_at(index), run.doses[index], run.case.liquid.density)


def additive_cost(run: Run) -> Numbers:
    return sum(skid_cost(run, index) for index in run.case.injections)


def energy_cost(run: Run) -> Numbers:
    """Without any demand charge."""
    prices = run.case.prices
    assert prices
    return sum(prices.energy_at(pump) * power_drawn(run, index) for index, pump in run.pumps.items())


def highest_powers(runs: Sequence[Run]) -> dict[int, float]:
    """Of each station that runs in any of these."""
    stations = sorted({index for run in runs for index in run.pumps})
    return {index: max(float(power_drawn(run, index)) for run in runs if index in run.pumps) for index in stations}


def costs_of(runs: Sequence[Run], shares: Sequence[float] = (1.0,)) -> Costs | None:
    """Of a line that runs in each of these ways for a share of the day. None where a pump's power is not known."""
    prices = runs[0].case.prices
    assert prices
    energy = sum(share * float(energy_cost(run)) for run, share in zip(runs, shares, strict=True))
    additive = sum(share * float(additive_cost(run)) for run, share in zip(runs, shares, strict=True))
    demand = prices.demand_rate * sum(highest_powers(runs).values())
    return None if math.isnan(energy) else Costs(energy, additive, demand)
