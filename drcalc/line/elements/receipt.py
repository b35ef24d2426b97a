"""A receipt adds the same liquid, untreated, and so thins the dose. The total pressure stays as it is."""

from __future__ import annotations

from dataclasses import dataclass, replace

from drcalc.line.elements.element import Element
from drcalc.line.state import Passage, Place, State


@dataclass(frozen=True, eq=False)
class Receipt(Element):
    KIND = "receipt"
    IS_RESTRICTION = False

    flow: float
    temperature: float | None = None
    """If None, that of the line's inlet."""

    @property
    def side_flow(self) -> float:
        return self.flow

    def carry(self, state: State, place: Place) -> Passage:
        flow = state.flow + self.flow
        share = state.flow / flow
        streams = tuple(replace(stream, dose=stream.dose * share) for stream in state.streams)
        mixed = replace(state, flow=flow, streams=streams, injected=state.injected * share)
        if state.temperature is None or state.temperature_is_given:
            return Passage(mixed)
        liquid = state.liquids[0]
        joining = self.temperature or liquid.temperature
        assert joining
        return Passage(replace(mixed, temperature=liquid.mixed_temperature(state.temperature, joining, share)))

    def at_rest(self) -> Element:
        return replace(self, flow=0.0)
