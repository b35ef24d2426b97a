"""A delivery takes liquid out of the line. What goes on keeps its dose and its total pressure."""

from __future__ import annotations

from dataclasses import dataclass, replace

from drcalc.line.elements.element import Element
from drcalc.line.state import Passage, Place, State


@dataclass(frozen=True, eq=False)
class Delivery(Element):
    KIND = "delivery"
    IS_RESTRICTION = False

    flow: float
    min_pressure: float | None = None

    @property
    def side_flow(self) -> float:
        return -self.flow

    @property
    def floor(self) -> float | None:
        return self.min_pressure

    def carry(self, state: State, place: Place) -> Passage:
        return Passage(replace(state, flow=state.flow - self.flow))

    def at_rest(self) -> Element:
        return replace(self, flow=0.0)
