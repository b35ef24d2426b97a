"""An injection skid."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from drcalc.additives.record import Additive
from drcalc.line.elements.element import Element, ElementResult
from drcalc.line.state import Passage, Place, State, Stream, Streams
from drcalc.physics.constants import PPM, Array, Numbers
from drcalc.physics.mixtures import stock_share

_TRACE = 1e-6


@dataclass(frozen=True, eq=False)
class Injection(Element):
    KIND = "injection"
    IS_RESTRICTION = False

    additive: Additive
    """With its curve for the case's own liquid."""
    dose: float
    stock: float | None = None
    price: float | None = None
    """For a kilogram; or for a cubic metre, where the dose is by volume."""
    skid_capacity: float | None = None
    tank_volume: float | None = None
    product: Additive | None = None
    """As it was chosen, where it has other curves for other liquids."""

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

    def carry(self, state: State, place: Place) -> Passage:
        return self.inject(state, self.dose)

    def inject(self, state: State, dose: Numbers) -> Passage:
        doses = np.asarray(dose, dtype=float)[..., None]
        streams = state.streams
        if state.which is None or self.product is None:
            streams = _with_more(streams, self.additive, doses)
        else:
            for number, liquid in enumerate(state.liquids):
                streams = _with_more(streams, self.product.acting_in(liquid), doses * (state.which == number))
        return Passage(replace(state, streams=streams, injected=state.injected + doses))

    def share(self, dose: Numbers) -> Numbers:
        """What the skid injects for each unit of the line's liquid, on the dose's own basis."""
        return stock_share(dose, self.stock) if self.stock else dose * PPM

    def neat_rate(self, flow: Numbers, dose: Numbers, density: Numbers) -> Numbers:
        """The additive itself, in the unit that `price` is for."""
        return flow * (1 if self.by_volume else density) * self.share(dose) * (self.stock * PPM if self.stock else 1)

    def mass_rate(self, flow: Numbers, dose: Numbers, density: Numbers) -> Numbers:
        injected = density if self.stock or not self.by_volume else self.additive.product_density or math.nan
        return flow * self.share(dose) * injected

    def volume_rate(self, flow: Numbers, dose: Numbers, density: Numbers) -> Numbers | None:
        """None where the product's density is not known."""
        injected = density if self.stock else self.additive.product_density
        return None if injected is None else self.mass_rate(flow, dose, density) / injected

    def rates(self, flow: float, dose: float, density: float) -> tuple[float, float | None]:
        """The mass and the volume injected each second."""
        volume = self.volume_rate(flow, dose, density)
        return float(self.mass_rate(flow, dose, density)), None if volume is None else float(volume)

    def dose_at_full_stroke(self, flow: Numbers, density: float) -> Numbers:
        """Infinite where the skid's capacity is not known."""
        at_a_trace = self.volume_rate(flow, _TRACE, density)
        if self.skid_capacity is None or at_a_trace is None:
            return math.inf
        share = self.share(_TRACE) * self.skid_capacity / at_a_trace
        return self.stock * share / (1 + share) if self.stock else share / PPM


@dataclass(frozen=True, eq=False)
class InjectionResult(ElementResult[Injection]):
    mass_rate: float
    volume_rate: float | None
    time_to_treat: float
    """Until the dose reaches the outlet, or the pump that destroys it."""

    @property
    def injection(self) -> Injection:
        return self.element

    @property
    def stroke(self) -> float | None:
        capacity = self.injection.skid_capacity
        return self.volume_rate / capacity if capacity and self.volume_rate is not None else None

    @property
    def tank_lasts(self) -> float | None:
        volume = self.injection.tank_volume
        return volume / self.volume_rate if volume and self.volume_rate else None


def _with_more(streams: Streams, additive: Additive, dose: Array) -> Streams:
    """A dose past the top of the curve is held there at once, so the excess is no reserve against decay."""
    if not dose.any():
        return streams
    old = next((stream for stream in streams if stream.additive is additive), None)
    if old is None:
        return (*streams, Stream(additive, np.minimum(dose, additive.held_dose), np.ones(1)))
    total = old.dose + dose
    chain = 1 - old.dose * (1 - old.chain) / np.where(total > 0, total, 1)
    joined = Stream(additive, np.minimum(total, additive.held_dose), chain)
    return tuple(joined if stream is old else stream for stream in streams)
