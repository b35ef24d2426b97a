"""The pressures that a design holds for the sake of its upsets. They are static and absolute."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from drcalc.line.case import Case
from drcalc.solving.control import INLET


@dataclass(frozen=True, eq=False)
class Held:
    """Each is by a station's place in the line. The inlet's is INLET, and the outlet's is the line's length."""

    floors: Mapping[int, float] = field(default_factory=dict)
    """The least suction, or back-pressure."""
    ceilings: Mapping[int, float] = field(default_factory=dict)
    """The most discharge."""
    shutdowns: Mapping[int, float] = field(default_factory=dict)
    """The discharge at which the pumps stop. They act only when the outlet is shut."""

    def put_on(self, case: Case) -> Case:
        """As if they had been typed, so that any solver keeps them."""
        if not (self.floors or self.ceilings):
            return case
        pumps = {}
        for index, pump in case.running_pumps.items():
            ceiling = self.ceilings.get(index, math.inf)
            set_point = ceiling if ceiling < (pump.max_discharge or math.inf) else None
            pumps[index] = replace(pump, set_point=set_point, suction_set_point=self.floors.get(index))
        inlet = min(case.inlet.pressure, self.ceilings.get(INLET, math.inf))
        outlet = max(case.outlet.pressure, self.floors.get(len(case.line), 0.0))
        return case.with_elements(pumps).between(inlet, outlet)
