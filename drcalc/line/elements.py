"""The elements of a line, in SI. A value that is solved for is NaN until the solver fills it in."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from drcalc.additives.record import Additive
from drcalc.line.fittings import Fitting
from drcalc.physics.constants import PPM, Array, Numbers
from drcalc.physics.ducts import Duct, annulus, round_pipe
from drcalc.physics.mixtures import stock_share
from drcalc.physics.pump_curves import PumpCurve

SUMMIT_TOLERANCE = 1e-3


@dataclass(frozen=True, eq=False)
class Ground:
    """A pipe's course, with distance measured along the pipe."""

    distances: Array
    elevations: Array
    is_surveyed: bool = False
    """A profile's figures are on the user's own datum. Otherwise both start at zero."""

    @cached_property
    def along(self) -> Array:
        return np.asarray(self.distances - self.distances[0])

    @cached_property
    def rises(self) -> Array:
        return np.asarray(self.elevations - self.elevations[0])

    @cached_property
    def summits(self) -> Ground:
        """The upper convex hull, to within SUMMIT_TOLERANCE: the least pressure lies on one of its points."""
        x, z = self.distances, self.elevations
        kept, left = np.array([0, x.size - 1]), np.arange(x.size)
        while True:
            above = z[left] - np.interp(x[left], x[kept], z[kept])
            left, above = left[above > SUMMIT_TOLERANCE], above[above > SUMMIT_TOLERANCE]
            if not left.size:
                return Ground(x[kept], z[kept], self.is_surveyed)
            _, starts, span = np.unique(np.searchsorted(kept, left), return_index=True, return_inverse=True)
            kept = np.union1d(kept, left[above == np.maximum.reduceat(above, starts)[span]])


def straight(length: float, rise: float = 0.0) -> Ground:
    return Ground(np.array([0.0, length]), np.array([0.0, rise]))


@dataclass(frozen=True, eq=False)
class Pipe:
    name: str
    duct: Duct
    ground: Ground
    fittings: tuple[Fitting, ...] = ()
    max_pressure: float | None = None
    core: float = 0.0
    schedule: str = "STD"
    min_pressure: float | None = None

    @property
    def length(self) -> float:
        return float(self.ground.along[-1])

    @property
    def rise(self) -> float:
        return float(self.ground.rises[-1])

    @property
    def bore(self) -> float:
        """Of the outer wall. For a rectangle, the hydraulic diameter."""
        return self.duct.diameter + self.core

    @property
    def is_open(self) -> bool:
        return math.isnan(self.duct.diameter)

    def duct_at(self, bore: float) -> Duct:
        roughness = self.duct.roughness
        return annulus(bore, self.core, roughness) if self.core else round_pipe(bore, roughness)


@dataclass(frozen=True, eq=False)
class Injection:
    name: str
    additive: Additive
    dose: float
    stock: float | None = None
    price: float | None = None
    """For a kilogram; or for a cubic metre, where the dose is by volume."""
    skid_capacity: float | None = None
    tank_volume: float | None = None

    @property
    def is_open(self) -> bool:
        return math.isnan(self.dose)

    @property
    def by_volume(self) -> bool:
        return self.additive.dose_basis == "product-volume"

    @property
    def highest_dose(self) -> float:
        # Half the stock's strength already doubles the flow.
        return min(self.additive.highest_dose, (self.stock or math.inf) / 2)

    def share(self, dose: Numbers) -> Numbers:
        """What the skid injects for each unit of the line's liquid, on the dose's own basis."""
        return stock_share(dose, self.stock) if self.stock else dose * PPM

    def neat_rate(self, flow: Numbers, dose: Numbers, density: float) -> Numbers:
        """The additive itself, in the unit that `price` is for."""
        return flow * (1 if self.by_volume else density) * self.share(dose) * (self.stock * PPM if self.stock else 1)

    def rates(self, flow: float, dose: float, density: float) -> tuple[float, float | None]:
        """The mass and the volume injected each second. With no density there is no volume."""
        injected = density if self.stock else self.additive.product_density
        share = float(self.share(dose))
        if self.by_volume and injected:
            return flow * share * injected, flow * share
        return flow * density * share, flow * density * share / injected if injected else None


@dataclass(frozen=True, eq=False)
class Pump:
    """A station: `parallel` strings of `series` equal pumps."""

    name: str
    head: float
    efficiency: float | None
    curve: PumpCurve | None = None
    drive_efficiency: float = 1.0
    """Of the motor and its drive together."""
    parallel: int = 1
    series: int = 1
    is_running: bool = True
    survival: float = 0.0
    """The share of a shear-sensitive additive that passes."""
    npsh_required: float | None = None
    npsh_margin: float = 1.0
    motor_rating: float | None = None
    motor_margin: float = 0.15
    max_discharge: float | None = None
    min_suction: float | None = None
    throttles: bool = True
    """Whether a control valve holds `max_discharge`. A head that was solved for is the head that is needed."""

    @property
    def is_open(self) -> bool:
        return self.is_running and self.curve is None and math.isnan(self.head)

    def share_passed(self, additive: Additive) -> float:
        return self.survival if self.is_running and not additive.survives_pumps else 1.0

    def station_head(self, flow: Array) -> Numbers:
        if not self.is_running:
            return 0.0
        return self.series * self.curve.head(flow / self.parallel) if self.curve else self.head

    def efficiency_at(self, flow: float) -> float | None:
        """None where the curve, run past its end, gives no sensible value."""
        found = self.curve.efficiency(flow / self.parallel) if self.curve else None
        if found is None:
            return self.efficiency
        return found if 0.01 <= found <= 1 else None


Element = Pipe | Injection | Pump
