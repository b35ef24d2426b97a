"""What a case pays for its energy."""

from __future__ import annotations

from dataclasses import dataclass

from drcalc.line.elements import Pump
from drcalc.physics.constants import DAY, YEAR

MONTHS = 12


@dataclass(frozen=True)
class Period:
    """A part of each day, with its own price of energy."""

    name: str
    duration: float
    energy: float

    @property
    def share(self) -> float:
        return self.duration / DAY


@dataclass(frozen=True)
class Prices:
    energy: float
    """With a tariff, it is the mean over the day."""
    currency: str = ""
    running_time: float = YEAR
    efficiency: float = 1.0
    """Of whatever drives a line that lists no pump."""
    periods: tuple[Period, ...] = ()
    demand: float = 0.0
    """For each watt of a station's highest power, each month."""

    def energy_at(self, pump: Pump) -> float:
        return self.energy if pump.energy_price is None else pump.energy_price

    @property
    def demand_rate(self) -> float:
        """For each second that the line runs. All twelve months are paid for, however little of the year that is."""
        return self.demand * MONTHS / self.running_time
