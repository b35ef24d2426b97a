"""One case in SI: a liquid, a line, its ends, and what is to be found."""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

from drcalc.additives.record import Additive
from drcalc.line.elements import Element, Injection, Pipe, Pump
from drcalc.liquids.liquid import Liquid
from drcalc.physics.constants import STANDARD_ATMOSPHERE, YEAR

Unknown = Literal["inlet_pressure", "outlet_pressure", "flow", "pump_head", "dose", "diameter", "cheapest_dose"]
UNKNOWNS: dict[str, str] = {
    "inlet_pressure": "Inlet pressure",
    "outlet_pressure": "Outlet pressure",
    "flow": "Flow",
    "pump_head": "Pump head",
    "dose": "Least dose",
    "diameter": "Least bore",
    "cheapest_dose": "Cheapest dose",
}
FASTEST = 100.0


@dataclass(frozen=True)
class End:
    """Absolute pressure: static at a point in a pipe, total in a tank."""

    pressure: float
    is_tank: bool = False


@dataclass(frozen=True)
class Prices:
    energy: float
    currency: str = ""
    running_time: float = YEAR
    efficiency: float = 1.0
    """Of whatever drives a line that lists no pump."""


@dataclass(frozen=True, eq=False)
class Case:
    name: str
    liquid: Liquid
    flow: float
    inlet: End
    outlet: End
    line: tuple[Element, ...]
    solve_for: Unknown = "inlet_pressure"
    atmosphere: float = STANDARD_ATMOSPHERE
    prices: Prices | None = None
    credit: float = 1.0
    """The share of its predicted reduction that the additive is taken to deliver."""
    shortfall: float = 0.5
    """The `credit` of the what-if."""

    @cached_property
    def pipes(self) -> dict[int, Pipe]:
        return {index: element for index, element in enumerate(self.line) if isinstance(element, Pipe)}

    @cached_property
    def injections(self) -> dict[int, Injection]:
        return {index: element for index, element in enumerate(self.line) if isinstance(element, Injection)}

    @cached_property
    def pumps(self) -> dict[int, Pump]:
        return {index: element for index, element in enumerate(self.line) if isinstance(element, Pump)}

    @cached_property
    def running_pumps(self) -> dict[int, Pump]:
        return {index: pump for index, pump in self.pumps.items() if pump.is_running}

    @cached_property
    def additives(self) -> list[Additive]:
        return list(dict.fromkeys(injection.additive for injection in self.injections.values()))

    @property
    def is_dosed(self) -> bool:
        return any(injection.dose > 0 for injection in self.injections.values())

    @cached_property
    def distances(self) -> list[float]:
        """From the inlet to the start of each element, and to the outlet."""
        lengths = (element.length if isinstance(element, Pipe) else 0.0 for element in self.line)
        return list(itertools.accumulate(lengths, initial=0.0))

    @cached_property
    def elevations(self) -> list[float]:
        """At the same places, on the datum of the first profile."""
        rises = (element.rise if isinstance(element, Pipe) else 0.0 for element in self.line)
        levels = list(itertools.accumulate(rises, initial=0.0))
        surveyed = (p.ground.elevations[0] - levels[i] for i, p in self.pipes.items() if p.ground.is_surveyed)
        datum = float(next(surveyed, 0.0))
        return [level + datum for level in levels]

    def changed(self, key: str, values: Mapping[int, Any]) -> Case:
        """With one value of some elements replaced."""
        line = (replace(part, **{key: values[i]}) if i in values else part for i, part in enumerate(self.line))
        return replace(self, line=tuple(line))

    def with_doses(self, doses: Mapping[int, float]) -> Case:
        return self.changed("dose", doses)

    def untreated(self) -> Case:
        return self.with_doses(dict.fromkeys(self.injections, 0.0))

    def with_additive(self, old: Additive, new: Additive) -> Case:
        return self.changed("additive", {i: new for i, found in self.injections.items() if found.additive is old})
