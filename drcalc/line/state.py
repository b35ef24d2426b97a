"""What the march carries from one element to the next.

Every array has a last axis that runs along a pipe, and is of length one where nothing changes along it. The axes before
it are the caller's own: flows, doses or instants, in any shape that broadcasts.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from functools import cached_property

import numpy as np

from drcalc.additives.record import Additive
from drcalc.line.cells import Cells
from drcalc.liquids.liquid import Liquid, Properties
from drcalc.physics.constants import GRAVITY, Array, Indices, Numbers
from drcalc.physics.ducts import Duct


def at_start(values: Numbers) -> Array:
    """Without the axis along the pipe."""
    array = np.asarray(values)
    return array[..., 0] if array.ndim else array


def at_end(values: Numbers) -> Array:
    array = np.asarray(values)
    return array[..., -1] if array.ndim else array


@dataclass(frozen=True, eq=False)
class Stream:
    """What is left of one additive: its effective dose, and the share of its molar mass."""

    additive: Additive
    dose: Array
    chain: Array


Streams = tuple[Stream, ...]


@dataclass(frozen=True, eq=False)
class State:
    flow: Array
    """By volume at the inlet's temperature, so it stands for the mass flow."""
    liquids: tuple[Liquid, ...]
    which: Indices | None = None
    """The liquid at each place, where there are several."""
    temperature: Array | None = None
    """None where the liquid stays at its own."""
    streams: Streams = ()
    injected: Array = field(default_factory=lambda: np.zeros(1))
    """All the additive that the liquid has been given, in ppm, whether or not it still acts."""
    cells: Cells | None = None
    """Given where the state is known cell by cell in the pipe ahead, and so is not to be worked out."""
    temperature_is_given: bool = False
    """In a timeline and a shut-in the temperatures are those of the steady line, and no element changes them."""

    @cached_property
    def properties(self) -> Properties:
        of_each_liquid = [liquid.at(self.temperature) for liquid in self.liquids]
        if self.which is None:
            return of_each_liquid[0]
        by_field = ([getattr(properties, key.name) for properties in of_each_liquid] for key in fields(Properties))
        return Properties(*map(self._pick, by_field))

    @property
    def known_temperature(self) -> Numbers:
        """As it is calculated, or else the liquid's own. NaN where there is neither."""
        if self.temperature is not None:
            return self.temperature
        return self.by_liquid(lambda liquid: liquid.temperature or np.nan)

    def by_liquid(self, value: Callable[[Liquid], float]) -> Numbers:
        values = [value(liquid) for liquid in self.liquids]
        return values[0] if self.which is None else self._pick(list(values))

    def _pick(self, values: list[Numbers]) -> Array:
        return np.select([self.which == number for number in range(len(values))], [np.asarray(v) for v in values])

    @cached_property
    def local_flow(self) -> Array:
        return self.flow if self.temperature is None else self.flow * self.properties.expansion

    @property
    def weight(self) -> Array:
        """The pressure of a metre of the liquid."""
        return at_start(self.properties.density) * GRAVITY

    def warmed(self, pressure: Numbers) -> State:
        """With the energy of this much pressure turned to heat."""
        if self.temperature is None or self.temperature_is_given:
            return self
        per_kelvin = self.properties.density * self.properties.heat_capacity
        return replace(self, temperature=self.temperature + np.asarray(pressure)[..., None] / per_kelvin)


@dataclass(frozen=True)
class Place:
    """What an element needs to know of the line around it."""

    duct: Duct
    """Of the pipe before it; with none, of the one after."""
    k_at_ends: tuple[float, float] = (0.0, 0.0)
    """The most of a pipe's K that sits at its very start and its very end, at a tank."""
    credit: float = 1.0


@dataclass(frozen=True, eq=False)
class Passage:
    """What an element does to the liquid that passes it."""

    leaving: State
    rise: Numbers = 0.0
    """In total pressure."""
    set_point: float | None = None
    """The static pressure after it is let down to this."""
