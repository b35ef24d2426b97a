"""One case in SI: a liquid, a line, its ends, and what is to be found."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, TypeVar

from drcalc.additives.record import Additive
from drcalc.line.elements import Element, Injection, Pipe, Pump
from drcalc.line.elements.element import Throat
from drcalc.line.events import Schedule
from drcalc.line.fittings import TANK_ENTRANCE, TANK_EXIT, TANK_LOSSES
from drcalc.line.prices import Prices
from drcalc.line.state import Place
from drcalc.liquids.liquid import Liquid
from drcalc.physics.constants import STANDARD_ATMOSPHERE

Unknown = Literal[
    "inlet_pressure", "outlet_pressure", "flow",
    "capacity", "dose", "diameter", "pump_head", "pump_speed", "pump_trim", "cheapest_dose", "cheapest_operation",
    "set_points",
]  # fmt: skip
UNKNOWNS: dict[str, str] = {
    "inlet_pressure": "Inlet pressure",
    "outlet_pressure": "Outlet pressure",
    "flow": "Flow",
    "capacity": "Capacity",
    "dose": "Minimum dose",
    "cheapest_operation": "Cheapest operation",
    "cheapest_dose": "Cheapest dose",
    "pump_head": "Pump head",
    "pump_speed": "Pump speed",
    "pump_trim": "Impeller trim",
    "diameter": "Minimum diameter",
    "set_points": "Set points",
}
PREDICTIONS = ("inlet_pressure", "outlet_pressure", "flow")
"""These say what the line does as it stands. The other unknowns are designs, which keep every pressure limit."""
CHEAPEST = ("cheapest_dose", "cheapest_operation")
FINDS_DOSES = ("dose", *CHEAPEST)
FASTEST = 100.0
Kind = TypeVar("Kind", bound=Element)


@dataclass(frozen=True)
class End:
    """Absolute pressure: static at a point in a pipe, total in a tank."""

    pressure: float
    is_tank: bool = False
    level: float = 0.0
    """Of a tank, above its nozzle. The pressure already has it."""
    is_up_to_maop: bool = False
    """No pressure was typed for this inlet, so a design has all that the first pipe is rated for."""


@dataclass(frozen=True)
class Margins:
    """What a design keeps in hand."""

    pressure: float = 0.0
    """How far it stays inside each MAOP, minimum pressure, vapour pressure and minimum suction."""
    additive: float = 0.0
    """The share of its %DR that the product may fail to give."""
    waived: frozenset[tuple[str, int]] = frozenset()
    """The limits, each by its code and its element, for which the inlet has too little pressure to give a margin."""

    def __bool__(self) -> bool:
        return bool(self.pressure or self.additive)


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
    """The `credit` of the upset."""
    flow_gain: float | None = None
    """Where the flow is given as a share over the untreated capacity."""
    schedule: Schedule | None = None
    allows_slack: bool = False
    falls_to: Mapping[int, float] = field(default_factory=dict)
    """Once it is solved: the total pressure that the line needs after each slack pipe and each choked valve."""
    margins: Margins = Margins()
    survives_upsets: bool = False
    ignores_caution: bool = False
    """It is a prediction, for which margins or survival were asked. Only a design can have them."""

    def of_kind(self, kind: type[Kind]) -> dict[int, Kind]:
        """By place. It is for a kind's own rules: a solver asks what an element does."""
        return {index: element for index, element in enumerate(self.line) if isinstance(element, kind)}

    @cached_property
    def pipes(self) -> dict[int, Pipe]:
        return self.of_kind(Pipe)

    @cached_property
    def injections(self) -> dict[int, Injection]:
        return self.of_kind(Injection)

    @cached_property
    def pumps(self) -> dict[int, Pump]:
        return self.of_kind(Pump)

    @cached_property
    def running_pumps(self) -> dict[int, Pump]:
        return {index: pump for index, pump in self.pumps.items() if pump.is_running}

    @cached_property
    def restrictions(self) -> dict[int, Element]:
        """The elements that may take pressure where they stand, as a valve does."""
        return {index: element for index, element in enumerate(self.line) if element.IS_RESTRICTION}

    @cached_property
    def throttles(self) -> dict[int, Element]:
        """Those at which the pressure may be let down: the stations that run, and the restrictions."""
        return {**self.running_pumps, **self.restrictions}

    @cached_property
    def throats(self) -> dict[int, Throat]:
        return {index: throat for index, element in enumerate(self.line) if (throat := element.throat)}

    @property
    def flow_limiting_throats(self) -> list[int]:
        return [index for index, throat in self.throats.items() if throat.limits_the_flow]

    @cached_property
    def outflows(self) -> dict[int, Element]:
        """The elements that take liquid out of the line."""
        return {index: element for index, element in enumerate(self.line) if element.side_flow < 0}

    @cached_property
    def inflows(self) -> dict[int, Element]:
        """The elements that add liquid to it."""
        return {index: element for index, element in enumerate(self.line) if element.side_flow > 0}

    @property
    def last_station(self) -> int:
        """The place of the last pump that runs. With none it is −1, which is before every element."""
        return max(self.running_pumps, default=-1)

    @cached_property
    def additives(self) -> list[Additive]:
        return list(dict.fromkeys(injection.additive for injection in self.injections.values()))

    @property
    def is_dosed(self) -> bool:
        return any(injection.dose > 0 for injection in self.injections.values())

    @property
    def is_design(self) -> bool:
        return self.solve_for not in PREDICTIONS

    @property
    def flow_before_gain(self) -> float | None:
        """The untreated capacity that a target such as +20 % is over, once it has been found."""
        return None if self.flow_gain is None or math.isnan(self.flow) else self.flow / (1 + self.flow_gain)

    @property
    def has_batches(self) -> bool:
        return self.schedule is not None and any(event.liquid for event in self.schedule.events)

    @property
    def is_planned(self) -> bool:
        return self.solve_for == "cheapest_operation"

    @cached_property
    def is_heated(self) -> bool:
        """Whether the temperature is calculated along the line."""
        return any(element.exchanges_heat for element in self.line)

    @cached_property
    def side_flows(self) -> list[float]:
        """What the flow has gained since the inlet, at the start of each element and at the outlet."""
        return list(itertools.accumulate((element.side_flow for element in self.line), initial=0.0))

    @property
    def least_flow(self) -> float:
        """The inlet's flow must be over this, or a delivery takes more than arrives."""
        return abs(min(self.side_flows))

    @cached_property
    def places(self) -> list[Place]:
        first, last = min(self.pipes), max(self.pipes)
        duct, places = self.pipes[first].duct, []
        for index in range(len(self.line)):
            entrance = TANK_LOSSES[TANK_ENTRANCE] * (self.inlet.is_tank and index == first)
            exit_ = TANK_LOSSES[TANK_EXIT] * (self.outlet.is_tank and index == last)
            places.append(Place(duct, (entrance, exit_), self.credit))
            duct = self.pipes[index].ducts[-1] if index in self.pipes else duct
        return places

    @cached_property
    def distances(self) -> list[float]:
        """From the inlet to the start of each element, and to the outlet."""
        lengths = (element.length for element in self.line)
        return list(itertools.accumulate(lengths, initial=0.0))

    @cached_property
    def elevations(self) -> list[float]:
        """At the same places, on the datum of the first profile."""
        rises = (element.rise for element in self.line)
        levels = list(itertools.accumulate(rises, initial=0.0))
        surveyed = {index: pipe.ground for index, pipe in self.pipes.items() if pipe.ground.is_surveyed}
        datum = next((float(ground.elevations[0] - levels[index]) for index, ground in surveyed.items()), 0.0)
        return [level + datum for level in levels]

    def treated_up_to(self, skid: int) -> int:
        """The place of the first pump after this injection that destroys its additive; or else the outlet's."""
        additive = self.injections[skid].additive
        destroying = (index for index, pump in self.pumps.items() if index > skid and not pump.share_passed(additive))
        return next(destroying, len(self.line))

    def changed(self, key: str, values: Mapping[int, Any]) -> Case:
        """With one value of some elements replaced."""
        line = (replace(part, **{key: values[i]}) if i in values else part for i, part in enumerate(self.line))
        return replace(self, line=tuple(line))

    def with_elements(self, elements: Mapping[int, Element]) -> Case:
        return replace(self, line=tuple(elements.get(index, element) for index, element in enumerate(self.line)))

    def between(self, inlet: float | None = None, outlet: float | None = None) -> Case:
        """With other pressures at its ends."""
        new_inlet = self.inlet if inlet is None else replace(self.inlet, pressure=inlet)
        new_outlet = self.outlet if outlet is None else replace(self.outlet, pressure=outlet)
        return replace(self, inlet=new_inlet, outlet=new_outlet)

    def in_liquid(self, liquid: Liquid) -> Case:
        """Full of another liquid, with each product's curve for that one."""
        curves = {index: (skid.product or skid.additive).acting_in(liquid) for index, skid in self.injections.items()}
        return replace(self, liquid=liquid).changed("additive", curves)

    def with_doses(self, doses: Mapping[int, float]) -> Case:
        return self.changed("dose", doses)

    def untreated(self) -> Case:
        return self.with_doses(dict.fromkeys(self.injections, 0.0))

    def weakened(self) -> Case:
        """With only the effect that its additive margin counts on."""
        return replace(self, credit=1 - self.margins.additive) if self.margins.additive else self

    def without_caution(self) -> Case:
        return replace(self, margins=Margins(), survives_upsets=False)

    def with_additive(self, old: Additive, new: Additive) -> Case:
        return self.changed("additive", {i: new for i, skid in self.injections.items() if skid.additive is old})
