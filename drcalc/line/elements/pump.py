"""A pump station."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from drcalc.additives.record import Additive
from drcalc.line.elements.element import Element, ElementResult
from drcalc.line.state import Passage, Place, State, at_start
from drcalc.physics.constants import Array, Numbers
from drcalc.physics.pump_curves import PumpCurve

Adjusted = Literal["head", "speed", "trim"]
# A curve that is run past its ends can give less, which means nothing.
_LEAST_EFFICIENCY = 0.01


class PumpResult(ElementResult["Pump"]):
    """Head and powers are the whole station's."""

    @cached_property
    def pump(self) -> Pump:
        """With its curve for the liquid that is in it."""
        return self.element.in_liquid(self.arriving)

    @property
    def suction(self) -> float:
        return self.upstream

    @property
    def discharge(self) -> float:
        return self.downstream

    @cached_property
    def flow(self) -> float:
        """At the temperature that the liquid has here."""
        return float(at_start(self.arriving.local_flow))

    @property
    def flow_each(self) -> float:
        return self.flow / self.pump.parallel

    @property
    def density(self) -> float:
        return float(at_start(self.arriving.properties.density))

    @property
    def kinematic_viscosity(self) -> float:
        return float(at_start(self.arriving.properties.viscosity)) / self.density

    @property
    def head(self) -> float:
        return self.gain / float(self.arriving.weight)

    @property
    def hydraulic_power(self) -> float:
        return self.flow * self.gain

    @cached_property
    def efficiency(self) -> float | None:
        return self.pump.efficiency_at(self.flow) if self.pump.is_running else None

    @property
    def npsh_available(self) -> float:
        vapour_pressure = at_start(self.arriving.properties.least_pressure)
        return float((self.total_upstream - vapour_pressure) / self.arriving.weight)

    @cached_property
    def npsh_required(self) -> float | None:
        required = self.pump.npsh_required_at(self.flow) if self.pump.is_running else None
        return None if required is None else float(required)

    @property
    def shaft_power(self) -> float | None:
        if not self.pump.is_running:
            return 0.0
        return self.hydraulic_power / self.efficiency if self.efficiency and self.head >= 0 else None

    @property
    def electrical_power(self) -> float | None:
        return None if self.shaft_power is None else self.shaft_power / self.pump.drive_efficiency

    @property
    def shaft_power_each(self) -> float | None:
        return None if self.shaft_power is None else self.shaft_power / (self.pump.parallel * self.pump.series)

    @property
    def motor_needed(self) -> float | None:
        return self.shaft_power_each * (1 + self.pump.motor_margin) if self.shaft_power_each else None

    @property
    def motor_load(self) -> float | None:
        rating = self.pump.motor_rating
        return self.shaft_power_each / rating if rating and self.shaft_power_each is not None else None

    @property
    def share_of_best_flow(self) -> float | None:
        curve = self.pump.curve
        if curve is None or not curve.rated_best_flow or not self.pump.is_running:
            return None
        return float(self.flow_each / (curve.rated_best_flow * curve.flow_scale))


@dataclass(frozen=True, eq=False)
class Pump(Element):
    """`parallel` strings of `series` equal pumps."""

    KIND = "pump"
    RESULT = PumpResult
    IS_RESTRICTION = False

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
    rated_speed: float | None = None
    stages: int = 1
    min_speed: float | None = None
    """Over the rated speed. A pump that has one has a drive."""
    min_flow: float | None = None
    """Of each unit."""
    energy_price: float | None = None
    """The station's own, in place of the case's."""
    standby_parallel: int = 0
    standby_series: int = 0
    """These are installed, but do not run."""
    must_run: bool = False
    """For a study of what it costs to keep this station in a cheapest operation."""
    solved_for: Adjusted | None = None
    """What the case solves for. Until it has, the head or the curve is a first guess."""
    set_point: float | None = None
    """The discharge pressure to which a design lets the station down."""
    suction_set_point: float | None = None
    """The suction that it holds for the sake of the leg before it, where that is over its own minimum."""

    @property
    def is_open(self) -> bool:
        return self.is_running and self.solved_for is not None

    @property
    def units_running(self) -> int:
        return self.series * self.parallel * self.is_running

    @property
    def speed(self) -> float | None:
        return self.rated_speed * self.curve.speed_ratio if self.rated_speed and self.curve else None

    @property
    def discharge_ceiling(self) -> float | None:
        ceilings = (pressure for pressure in (self.max_discharge, self.set_point) if pressure is not None)
        return min(ceilings, default=None)

    def in_liquid(self, state: State) -> Pump:
        """With its viscous correction for the liquid that reaches it."""
        if self.curve is None or self.curve.viscous is None:
            return self
        viscosity = at_start(state.properties.viscosity / state.properties.density)
        return replace(self, curve=replace(self.curve, viscous=self.curve.viscous.in_liquid(viscosity)))

    def carry(self, state: State, place: Place) -> Passage:
        if not self.is_running:
            return Passage(state)
        flow, corrected = at_start(state.local_flow), self.in_liquid(state)
        rise = state.weight * corrected.station_head(flow)
        shares = ((stream, self.share_passed(stream.additive)) for stream in state.streams)
        surviving = tuple(replace(stream, dose=stream.dose * share) for stream, share in shares if share)
        leaving = replace(state, streams=surviving)
        if state.temperature is not None:
            # Where the curve gives no efficiency, its heat is left out; the pump is then off its curve, and fails.
            wasted = np.nan_to_num(np.maximum(rise, 0) * (1 / corrected.efficiencies(flow) - 1))
            leaving = leaving.warmed(wasted + self.let_down)
        return Passage(leaving, rise, self.discharge_ceiling)

    def at_rest(self) -> Element:
        return replace(self, let_down=0.0)

    def share_passed(self, additive: Additive) -> float:
        return self.survival if self.is_running and not additive.survives_pumps else 1.0

    def station_head(self, flow: Array) -> Numbers:
        if not self.is_running:
            return 0.0
        return self.series * self.curve.head(flow / self.parallel) if self.curve else self.head

    def efficiencies(self, flow: Numbers) -> Array:
        """NaN where the curve, run past its end, gives no sensible value."""
        on_curve = self.curve.efficiency(flow / self.parallel) if self.curve else None
        if on_curve is None:
            return np.asarray(self.efficiency or math.nan)
        return np.where((on_curve >= _LEAST_EFFICIENCY) & (on_curve <= 1), on_curve, np.nan)

    def efficiency_at(self, flow: float) -> float | None:
        efficiency = float(self.efficiencies(flow))
        return None if math.isnan(efficiency) else efficiency

    def npsh_required_at(self, flow: Numbers) -> Numbers | None:
        on_curve = self.curve.npsh_required(flow / self.parallel) if self.curve else None
        return self.npsh_required if on_curve is None else on_curve
