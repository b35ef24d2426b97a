"""The pressures in a line whose outlet is shut while its pumps run.

No throttle seals. The inlet's whole pressure arrives, and the pressure after a station or a valve is never under that
before it. A station's maximum discharge or set point holds only if the station shuts down there.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from drcalc.limits.checks import Check, checks_of
from drcalc.limits.doubts import Doubt
from drcalc.limits.limit import PRESSURE_TOLERANCE, Limit, broken, rooms
from drcalc.limits.rules import pressure_bounds
from drcalc.limits.rules.pressure import MAOP
from drcalc.limits.rules.surge import SURGE
from drcalc.line.case import Case
from drcalc.line.elements import Pump
from drcalc.line.march import Run, march
from drcalc.line.pressures import Pressures
from drcalc.line.state import State
from drcalc.liquids.liquid import Liquid
from drcalc.physics.constants import GRAVITY, Array, Numbers
from drcalc.physics.roots import find_least
from drcalc.solving.control import INLET, tightest_by_place
from drcalc.solving.flows import SLOWEST
from drcalc.solving.held import Held
from drcalc.solving.result import Result
from drcalc.solving.time.follow import run_timeline

# In metres: more than any pipe bears.
_ANY_HEAD = 1e6
# So many that the top of a hump is missed by under a millionth of its height.
_FLOWS_TRIED = 2001
# The largest share that a setting loses when it is rounded down to four digits.
_ROUNDED_DOWN_BY = 1e-3


@dataclass(frozen=True, eq=False)
class ShutIn:
    result: Result
    settings: Mapping[int, float] | None = None
    """Shutdown pressures to try, in place of the design's own."""

    @cached_property
    def states(self) -> list[Pressures]:
        """Full of each of the case's liquids, and with its batches where they do most harm.

        A heated line is taken both as hot as it ran, and cooled.
        """
        return [self._at_rest(run) for run in self._runs]

    @property
    def highest_pressure(self) -> float:
        return max(float(state.highest) for state in self.states)

    @property
    def shutdowns(self) -> dict[int, float]:
        """The discharge pressure at which each station is taken to shut down, where its pumps could pass that."""
        stations = self._line.running_pumps.items()
        could_pass = [*self.states, *self._with_any_head(*_UNKNOWN_HEADS)]
        is_supply_cut = self._line.inlet.pressure < self._supply - PRESSURE_TOLERANCE
        return ({INLET: self._line.inlet.pressure} if is_supply_cut else {}) | {
            index: shutdown
            for index, pump in stations
            if (shutdown := pump.discharge_ceiling) is not None
            and any(state.let_down(index) > PRESSURE_TOLERANCE for state in could_pass)
        }

    @cached_property
    def highest_shutdowns(self) -> dict[int, float]:
        """With which every upper limit holds: of each station that needs one, and of the inlet's supply if that does.

        A station that has stopped passes on the pressure that reaches it, so each also guards the legs after its own.
        """
        by_state = [_most_allowed(state) for state in self.states]
        allowed = {index: min(most[index] for most in by_state) for index in by_state[0]}
        if allowed[INLET] > self._supply - PRESSURE_TOLERANCE:
            del allowed[INLET]
        return {index: pressure for index, pressure in allowed.items() if math.isfinite(pressure)}

    @cached_property
    def limits(self) -> list[Limit]:
        return _upper_limits(self.states)

    @cached_property
    def checks(self) -> tuple[Check, ...]:
        doubts = {doubt: _upper_limits(self._with_any_head(doubt)) for doubt in _UNKNOWN_HEADS}
        limits = self.limits
        # A pipe that is over its MAOP matters more than a station that is further over its setting.
        over_the_maop = broken(limit for limit in limits if limit.element in self._line.pipes)
        if over_the_maop:
            limits = [limit for limit in limits if limit.code != MAOP.code or limit in over_the_maop]
        codes = {MAOP.code, SURGE.code, *(limit.code for limit in limits)}
        checks = checks_of(self.states[0].run, limits, doubts)
        return tuple(self._with_receipts(check) for check in checks if check.code in codes)

    def _with_receipts(self, check: Check) -> Check:
        if check.state == "pass" and self.result.case.inflows:
            return replace(check, state="not-checked", gap=Doubt.RECEIPT.value, doubt=Doubt.RECEIPT)
        return check

    @property
    def _supply(self) -> float:
        assert self.result.solution
        return self.result.solution.available.inlet.pressure

    @cached_property
    def _line(self) -> Case:
        solution = self.result.solution
        assert solution
        line = solution.running.untreated().between(inlet=self._supply)
        line = Held(ceilings=solution.held.shutdowns if self.settings is None else self.settings).put_on(line)
        return replace(line, line=tuple(element.at_rest() for element in line.line))

    @cached_property
    def _runs(self) -> list[Run]:
        assert self.result.operation
        line, duty = self._line, self.result.operation.pressures.run

        def as_hot_as_it_ran(index: int, state: State) -> State:
            pipe = duty.pipes.get(index)
            temperature = (pipe.local.state if pipe else duty.states[index]).temperature
            return replace(
                state, temperature=temperature, temperature_is_given=True, cells=pipe.cells if pipe else None
            )

        lines = [line.in_liquid(liquid) for liquid in _liquids(line)]
        hot = [march(filled, self._trickle, contents=as_hot_as_it_ran) for filled in lines if line.is_heated]
        return [*hot, *(march(filled, self._trickle) for filled in lines), *(self._with_batches() if lines[1:] else [])]

    @cached_property
    def _trickle(self) -> float:
        return 1e-3 * SLOWEST * min(pipe.duct.area for pipe in self._line.pipes.values())

    def _with_batches(self) -> list[Run]:
        """At the worst moments of the case's timeline. A light batch on a climb and a heavy one after it add up."""
        timeline = run_timeline(self.result)
        assert timeline
        fill, times = timeline.fill, timeline.trace.times

        def at(moments: Numbers) -> Run:
            return march(self._line, np.full(np.shape(moments), self._trickle), *fill.at(moments))

        def least_of(measure: Callable[[Pressures], Array]) -> float:
            def at_each(moments: Array) -> Array:
                blocks = (moments[block] for block in timeline.instants.blocks(moments))
                return np.concatenate([measure(self._at_rest(at(block))) for block in blocks])

            return find_least(at_each, times)

        worst = [least_of(lambda state: -state.highest)]
        if any(pipe.max_pressure for pipe in self._line.pipes.values()):
            worst.append(least_of(_least_margin))
        return [at(moment) for moment in worst]

    def _at_rest(self, run: Run, unbounded: Collection[int] = ()) -> Pressures:
        """The pumps that are `unbounded` are given more head than any pipe bears."""
        assert self.result.operation
        duty, inlet = self.result.operation.pressures.run, self._line.inlet
        # A tank that is given by its level has more pressure under a heavier liquid.
        heavier_by = run.states[0].weight - self._line.liquid.density * GRAVITY
        totals, rises = [np.asarray(inlet.pressure + heavier_by * inlet.level + 0 * run.flow)], []
        for index, passage in enumerate(run.passages):
            rises.append(0.0 if index in self._line.restrictions else passage.rise)
            if pump := run.pumps.get(index):
                head = _ANY_HEAD if index in unbounded else _highest_head(pump, float(duty.local_flow_at(index)))
                rises[-1] = head * run.states[index].weight
            shutdown = np.maximum(run.lets_down_to(index), totals[-1])
            totals.append(np.minimum(totals[-1] + rises[-1], shutdown))
        return Pressures(run, totals, rises)

    def _with_any_head(self, *doubts: Doubt) -> list[Pressures]:
        """With no bound on the head of the pumps that these doubts are about."""
        unknown = [index for index, pump in self._line.running_pumps.items() if _doubt_about(pump) in doubts]
        return [self._at_rest(run, unknown) for run in self._runs] if unknown else []


_UNKNOWN_HEADS = (Doubt.NO_CURVE, Doubt.SHORT_CURVE)


def shutdowns_to_hold(result: Result) -> Held:
    """The highest that guard the line. Where the pumps can reach one, they run the pressure margin under it."""
    highest, gap = ShutIn(result).highest_shutdowns, result.case.margins.pressure
    reached = ShutIn(result, highest).shutdowns
    return Held(shutdowns=highest, ceilings={index: pressure - gap for index, pressure in reached.items()})


def _doubt_about(pump: Pump) -> Doubt | None:
    if pump.curve is None:
        return Doubt.NO_CURVE
    return Doubt.SHORT_CURVE if pump.curve.heads.flows[0] > 0 else None


def _liquids(line: Case) -> Iterator[Liquid]:
    batches = (event.liquid for event in line.schedule.events if event.liquid) if line.schedule else ()
    yield from dict.fromkeys([line.liquid, *batches])


def _highest_head(pump: Pump, duty_flow: float) -> Numbers:
    """The station's, as its flow falls from the duty to nothing. A curve may have a hump, or start past the duty."""
    if pump.curve is None:
        return pump.head
    # With several batches, the pump has a curve for each instant.
    reach = np.maximum(duty_flow, pump.parallel * np.asarray(pump.curve.flow_range[0]))
    typed = np.multiply.outer(pump.curve.heads.flows, pump.parallel * pump.curve.flow_scale)
    flows = np.concatenate([np.multiply.outer(np.linspace(0, 1, _FLOWS_TRIED), reach), np.minimum(typed, reach)])
    return np.asarray(np.max(pump.station_head(flows), axis=0))


def _most_allowed(state: Pressures) -> dict[int, float]:
    """After each station and at the inlet, with the pumps from there on stopped."""
    run, allowed = state.run, {}
    ceilings = tightest_by_place(pressure_bounds(run), is_upper=True)
    most = ceilings.get(len(state.rises), np.inf)
    for index in reversed(range(len(state.rises))):
        if pump := run.pumps.get(index):
            allowed[index] = float(most)
            is_typed = most >= (pump.max_discharge or math.inf) - PRESSURE_TOLERANCE
            if not is_typed and not _is_level_with_the_last(state, index):
                # What reaches the station must stay under its shutdown as that is printed. Equal figures round alike.
                most = (1 - _ROUNDED_DOWN_BY) * most
        else:
            most = most - state.rises[index]
        most = np.minimum(most, ceilings.get(index, np.inf))
    # A tank that is given by its level has more pressure under a heavier liquid.
    heavier_by = state.totals[0] - run.case.inlet.pressure
    return {INLET: float(most - heavier_by), **dict(reversed(allowed.items()))}


def _is_level_with_the_last(state: Pressures, station: int) -> bool:
    """With the station before it, or with the inlet."""
    start = max((index + 1 for index in state.run.pumps if index < station), default=0)
    return abs(float(sum(state.rises[start:station]))) < PRESSURE_TOLERANCE


def _least_margin(state: Pressures) -> Array:
    """To a pipe's MAOP, at each instant."""
    in_pipes = [limit for limit in _upper_limits([state]) if limit.element in state.run.pipes]
    return np.asarray(rooms(in_pipes, state.run.flow.shape).min(axis=0))


def _upper_limits(states: list[Pressures]) -> list[Limit]:
    return [bound.against(state) for state in states for bound in pressure_bounds(state.run) if bound.is_upper]
