"""The march down a line: each element in turn is given the state that arrives, and hands on the one that leaves.

Flows and doses may be arrays of any shape that broadcasts.
"""

from __future__ import annotations

import bisect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from drcalc.line.case import Case
from drcalc.line.elements import Pump
from drcalc.line.pipe_run import PipeRun
from drcalc.line.state import Passage, State, at_start
from drcalc.physics.constants import Array, Numbers

Doses = Mapping[int, Numbers]
Contents = Callable[[int, State], State]
"""What is at a place in a line that is not steady, given the state that a steady flow would bring there."""


@dataclass(frozen=True, eq=False)
class Run:
    case: Case
    flow: Array
    doses: Doses
    states: list[State]
    """Arriving at each element, and at the outlet."""
    passages: list[Passage]

    @cached_property
    def pipes(self) -> dict[int, PipeRun]:
        return {index: passage for index, passage in enumerate(self.passages) if isinstance(passage, PipeRun)}

    @cached_property
    def pumps(self) -> dict[int, Pump]:
        """Those that run, each with its curve for the liquid that is in it."""
        return {index: pump.in_liquid(self.states[index]) for index, pump in self.case.running_pumps.items()}

    @cached_property
    def friction(self) -> Array:
        return np.asarray(sum(run.friction for run in self.pipes.values()))

    @cached_property
    def untreated_friction(self) -> Array:
        return np.asarray(sum(run.untreated_friction for run in self.pipes.values()))

    @property
    def reduction(self) -> Array:
        return 1 - self.friction / self.untreated_friction

    def flow_at(self, index: int) -> Array:
        """At the inlet's temperature."""
        return at_start(self.states[index].flow)

    def local_flow_at(self, index: int) -> Array:
        return at_start(self.states[index].local_flow)

    @cached_property
    def _pipe_places(self) -> list[int]:
        return list(self.pipes)

    def velocity_pressure_before(self, index: int) -> Numbers:
        """At the end of the last pipe before this place. Before the first pipe it is the inlet's."""
        places = self._pipe_places
        if position := bisect.bisect_left(places, index):
            return self.pipes[places[position - 1]].last_velocity_pressure
        return 0.0 if self.case.inlet.is_tank else self.pipes[places[0]].velocity_pressure

    def velocity_pressure_after(self, index: int) -> Numbers:
        places = self._pipe_places
        if (position := bisect.bisect_right(places, index)) < len(places):
            return self.pipes[places[position]].velocity_pressure
        return 0.0 if self.case.outlet.is_tank else self.pipes[places[-1]].last_velocity_pressure

    def lets_down_to(self, index: int) -> Numbers:
        """The total pressure to which this element lets down."""
        set_point = self.passages[index].set_point
        return np.inf if set_point is None else set_point + self.velocity_pressure_after(index)


def march(case: Case, flow: Numbers, doses: Doses | None = None, contents: Contents | None = None) -> Run:
    """`doses`, by place in the line, stand in for the injections' own."""
    flow = np.asarray(flow, dtype=float)
    doses = {index: injection.dose for index, injection in case.injections.items()} | dict(doses or {})
    temperature = np.array([case.liquid.temperature]) if case.is_heated else None
    state = State(flow[..., None], (case.liquid,), temperature=temperature)
    states, passages = [], []
    for index, (element, place) in enumerate(zip(case.line, case.places, strict=True)):
        state = contents(index, state) if contents else state
        is_injection = index in case.injections
        passage = case.injections[index].inject(state, doses[index]) if is_injection else element.carry(state, place)
        states.append(state)
        passages.append(passage)
        state = passage.leaving
    states.append(contents(len(case.line), state) if contents else state)
    return Run(case, flow, doses, states, passages)
