"""The pressures in a line whose outlet is shut while its pumps run.

No throttle seals. The inlet's whole pressure arrives, and the pressure after a station or a valve is never under that
before it. A station's maximum discharge or set point holds only if the station shuts down there.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from drcalc.limits.checks import Check, checks_of
from drcalc.limits.doubts import Doubt
from drcalc.limits.limit import PRESSURE_TOLERANCE, Limit
from drcalc.limits.pressure import pressure_limits
from drcalc.line.case import Case
from drcalc.line.elements import Pump, Receipt
from drcalc.line.march import Run, march
from drcalc.line.pressures import Pressures
from drcalc.line.state import State
from drcalc.liquids.liquid import Liquid
from drcalc.physics.constants import GRAVITY
from drcalc.physics.roots import find_least
from drcalc.solving.flows import SLOWEST
from drcalc.solving.result import Result

# In metres: more than any pipe bears.
_ANY_HEAD = 1e6


@dataclass(frozen=True, eq=False)
class ShutIn:
    result: Result

    @cached_property
    def states(self) -> list[Pressures]:
        """Full of each of the case's liquids. A heated line is taken both as hot as it ran, and cooled."""
        return [_at_rest(run, self._heads(run)) for run in self._runs]

    @property
    def highest_pressure(self) -> float:
        return max(float(state.highest) for state in self.states)

    @property
    def shutdowns(self) -> dict[int, float]:
        """The discharge pressure at which each station is taken to shut down, where its pumps could pass that."""
        stations = self._line.running_pumps.items()
        could_pass = [*self.states, *self._with_any_head(*_UNKNOWN_HEADS)]
        return {
            index: shutdown
            for index, pump in stations
            if (shutdown := pump.discharge_ceiling) is not None
            and any(state.let_down(index) > PRESSURE_TOLERANCE for state in could_pass)
        }

    @cached_property
    def checks(self) -> tuple[Check, ...]:
        doubts = {doubt: _upper_limits(self._with_any_head(doubt)) for doubt in _UNKNOWN_HEADS}
        checks = checks_of(self.states[0].run, _upper_limits(self.states), doubts)
        maop, surge = (check for check in checks if check.code in ("max-pressure", "surge"))
        if maop.state == "pass" and self._line.of_kind(Receipt):
            maop = replace(maop, state="not-checked", gap=Doubt.RECEIPT.value, doubt=Doubt.RECEIPT)
        return maop, surge

    @cached_property
    def _line(self) -> Case:
        assert self.result.solution
        line = self.result.solution.running.untreated().between(inlet=self.result.solution.available.inlet.pressure)
        return replace(line, line=tuple(element.at_rest() for element in line.line))

    @cached_property
    def _runs(self) -> list[Run]:
        assert self.result.operation
        line, duty = self._line, self.result.operation.pressures.run
        trickle = 1e-3 * SLOWEST * min(pipe.duct.area for pipe in line.pipes.values())

        def as_hot_as_it_ran(index: int, state: State) -> State:
            pipe = duty.pipes.get(index)
            temperature = (pipe.local.state if pipe else duty.states[index]).temperature
            return replace(state, temperature=temperature, holds_temperature=True, cells=pipe.cells if pipe else None)

        lines = [_full_of(line, liquid) for liquid in _liquids(line)]
        hot = [march(one, trickle, contents=as_hot_as_it_ran) for one in lines if line.is_heated]
        return [*hot, *(march(one, trickle) for one in lines)]

    def _heads(self, run: Run) -> dict[int, float]:
        assert self.result.operation
        duty = self.result.operation.pressures.run
        return {index: _highest_head(pump, float(duty.local_flow_at(index))) for index, pump in run.pumps.items()}

    def _with_any_head(self, *doubts: Doubt) -> list[Pressures]:
        """With no bound on the head of the pumps that these doubts are about."""
        unknown = [index for index, pump in self._line.running_pumps.items() if _doubt_about(pump) in doubts]
        if not unknown:
            return []
        return [_at_rest(run, self._heads(run) | dict.fromkeys(unknown, _ANY_HEAD)) for run in self._runs]


_UNKNOWN_HEADS = (Doubt.NO_CURVE, Doubt.SHORT_CURVE)


def _doubt_about(pump: Pump) -> Doubt | None:
    if pump.curve is None:
        return Doubt.NO_CURVE
    return Doubt.SHORT_CURVE if pump.curve.heads.flows[0] > 0 else None


def _liquids(line: Case) -> Iterator[Liquid]:
    batches = (event.liquid for event in line.schedule.events if event.liquid) if line.schedule else ()
    yield from dict.fromkeys([line.liquid, *batches])


def _full_of(line: Case, liquid: Liquid) -> Case:
    """A tank that is given by its level has more pressure under a heavier liquid."""
    heavier_by = (liquid.density - line.liquid.density) * GRAVITY * line.inlet.level
    return line.in_liquid(liquid).between(inlet=line.inlet.pressure + heavier_by)


def _highest_head(pump: Pump, duty_flow: float) -> float:
    """The station's, as its flow falls from the duty to nothing. A curve may have a hump, or start past the duty."""
    if pump.curve is None:
        return pump.head
    flows = np.linspace(0, max(duty_flow, pump.parallel * float(pump.curve.flow_range[0])), 41)
    peak = find_least(lambda flow: -np.asarray(pump.station_head(flow)), flows)
    return float(pump.station_head(np.asarray(peak)))


def _at_rest(run: Run, heads: dict[int, float]) -> Pressures:
    totals, rises = [np.asarray(run.case.inlet.pressure)], []
    for index, passage in enumerate(run.passages):
        rises.append(heads[index] * run.states[index].weight if index in heads else passage.rise)
        shutdown = np.maximum(run.ceiling(index), totals[-1])
        totals.append(np.minimum(totals[-1] + rises[-1], shutdown))
    return Pressures(run, totals, rises)


def _upper_limits(states: list[Pressures]) -> list[Limit]:
    return [limit for state in states for limit in pressure_limits(state) if limit.code == "max-pressure"]
