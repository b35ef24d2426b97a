"""A heater raises the liquid to its temperature, and never cools it."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from drcalc.line.elements.element import Element, ElementResult
from drcalc.line.state import Passage, Place, State


class HeaterResult(ElementResult["Heater"]):
    @property
    def temperatures(self) -> tuple[float, float]:
        """In and out."""
        return np.asarray(self.arriving.temperature).item(), np.asarray(self.leaving.temperature).item()

    @property
    def enthalpy_gain(self) -> float:
        liquid, (arriving, leaving) = self.arriving.liquids[0], self.temperatures
        return float(liquid.enthalpy(leaving) - liquid.enthalpy(arriving))

    @property
    def duty(self) -> float:
        return self.flow_before * self.arriving.liquids[0].density * self.enthalpy_gain


@dataclass(frozen=True, eq=False)
class Heater(Element):
    KIND = "heater"
    RESULT = HeaterResult
    IS_RESTRICTION = False

    temperature: float

    def carry(self, state: State, place: Place) -> Passage:
        if state.temperature is None or state.temperature_is_given:
            return Passage(state)
        return Passage(replace(state, temperature=np.maximum(state.temperature, self.temperature)))

    @property
    def exchanges_heat(self) -> bool:
        return True
