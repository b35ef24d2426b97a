"""An untreated liquid at its flowing temperature, and how it changes at others."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np

from drcalc.liquids.oils import Assay
from drcalc.physics.constants import Array, Numbers
from drcalc.physics.sums import running_total

Base = Literal["water", "brine", "glycol", "oil"]
_TABLE_STEP = 0.5


@dataclass(frozen=True, eq=False)
class Properties:
    density: Numbers
    viscosity: Numbers
    least_pressure: Numbers
    """Below this the line runs slack."""
    heat_capacity: Numbers
    conductivity: Numbers
    """NaN where it is not known."""
    expansion: Numbers = 1.0
    """The volume here over that at the liquid's own temperature."""


@dataclass(frozen=True, eq=False)
class Thermal:
    span: tuple[float, float]
    """Outside these temperatures the properties are held, and a result says so."""
    measured: tuple[float, float]
    """Outside these, the viscosity is extrapolated."""
    laws: Callable[[Array], tuple[Array, Array, Numbers, Array, Array]]
    """The density, viscosity, vapour pressure, heat capacity and conductivity. The vapour pressure may be NaN."""


@dataclass(frozen=True)
class Liquid:
    name: str
    density: float
    viscosity: float
    vapour_pressure: float | None
    temperature: float | None
    base: Base
    source: str
    base_is_guessed: bool = False
    cautions: tuple[tuple[str, str], ...] = ()
    """What is doubtful about these properties: why, and what to do."""
    standard_densities: tuple[float, ...] | None = None
    """At 15 °C and at 60 °F, where the liquid's expansion is known."""
    thermal: Thermal | None = field(default=None, compare=False)
    """None for a custom liquid, which keeps its one density and viscosity."""
    heat_capacity: float = math.nan
    """Of a custom liquid."""
    pour_point: float | None = None
    takes_additive: bool = True
    additive_limit: float | None = None
    assay: Assay | None = None
    """What an oil's density and viscosity are worked out from."""

    @property
    def kinematic_viscosity(self) -> float:
        return self.viscosity / self.density

    @property
    def least_pressure(self) -> float:
        """Below this the line runs slack."""
        return self.vapour_pressure or 0.0

    @property
    def vapour_pressure_follows(self) -> bool:
        """Whether it is calculated at each temperature. That of an oil or a custom liquid is known at one only."""
        return self.thermal is not None and self.base != "oil"

    @property
    def most_additive(self) -> float | None:
        """In ppm, of all that is injected into it."""
        return self.additive_limit if self.takes_additive else 0.0

    @cached_property
    def _table(self) -> tuple[Array, ...]:
        """Fine enough to interpolate in, and exact at the liquid's own temperature."""
        assert self.thermal and self.temperature
        low, high = self.thermal.span
        temperatures = np.union1d(np.linspace(low, high, math.ceil((high - low) / _TABLE_STEP)), self.temperature)
        density, viscosity, vapour, heat_capacity, conductivity = self.thermal.laws(temperatures)
        least = np.nan_to_num(np.broadcast_to(vapour, temperatures.shape), nan=self.least_pressure)
        steps = np.diff(temperatures) * (heat_capacity[1:] + heat_capacity[:-1]) / 2
        enthalpy = running_total(steps)
        return temperatures, density, viscosity, least, heat_capacity, conductivity, enthalpy

    def at(self, temperature: Numbers | None) -> Properties:
        """None stands for its own temperature."""
        if temperature is None or self.thermal is None:
            return Properties(self.density, self.viscosity, self.least_pressure, self.heat_capacity, math.nan)
        temperatures, *columns, _ = self._table
        density, viscosity, least, capacity, conductivity = (np.interp(temperature, temperatures, c) for c in columns)
        return Properties(density, viscosity, least, capacity, conductivity, self.density / density)

    def within_range(self, temperature: Array) -> Array:
        return temperature.clip(*self.thermal.span) if self.thermal else temperature

    def enthalpy(self, temperature: Numbers) -> Numbers:
        """In J/kg, from any datum."""
        if self.thermal is None:
            return self.heat_capacity * temperature
        within = self.within_range(np.asarray(temperature))
        beyond = (temperature - within) * self.at(within).heat_capacity
        return np.asarray(np.interp(within, self._table[0], self._table[-1]) + beyond)

    def mixed_temperature(self, first: Array, second: float, share_of_first: Array) -> Array:
        """The shares are by mass."""
        guess = share_of_first * first + (1 - share_of_first) * second
        enthalpy = share_of_first * self.enthalpy(first) + (1 - share_of_first) * self.enthalpy(second)
        return np.asarray(guess + (enthalpy - self.enthalpy(guess)) / self.at(guess).heat_capacity)

    def brought_to(self, temperature: float) -> Liquid:
        there = self.at(temperature)
        return replace(self, density=float(there.density), viscosity=float(there.viscosity), temperature=temperature)
