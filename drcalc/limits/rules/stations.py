"""The limits of a pump station that runs."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from drcalc.limits.bounds import AS_CALCULATED, Bound, PressureRule, Reading
from drcalc.limits.limit import Limit, Rule, gap_in
from drcalc.limits.rules.pressure import vapour_pressure_gap
from drcalc.line.case import Case
from drcalc.line.march import Run
from drcalc.line.pressures import Pressures
from drcalc.line.state import at_start
from drcalc.physics.constants import Array, Numbers
from drcalc.units import kinds


class _AtSuction(PressureRule):
    def follows_the_flow(self, case: Case, element: int) -> bool:
        return element != min(case.running_pumps)


class _Suction(_AtSuction):
    code, name, failure = "suction", "Minimum suction", "Low suction"
    value_name, limit_name = "The suction", "its minimum"
    warning, advice = "low-suction", "Lower the flow, or dose the leg before it more."

    def bounds(self, run: Run, reading: Reading = AS_CALCULATED) -> Iterator[Bound]:
        for index, pump in run.case.running_pumps.items():
            if pump.min_suction is not None:
                yield self.before(run, index, pump.min_suction)

    def takes_margin(self, case: Case, bound: Bound) -> bool:
        return True

    def gap(self, run: Run) -> str:
        pumps = run.case.running_pumps.values()
        return "No minimum suction is given." if pumps and all(pump.min_suction is None for pump in pumps) else ""


class _SuctionSetPoint(_Suction):
    """It is held like a minimum suction, but is no limit and has no check."""

    name, limit_name = "Suction set point", "its set point"

    def takes_margin(self, case: Case, bound: Bound) -> bool:
        return False


class _Npsh(_AtSuction):
    code, name, failure = "npsh", "NPSH", "Too little NPSH"
    value_name, limit_name = "NPSH available", "the required value and its margin"
    warning, advice = "npsh", "Raise the suction pressure, or lower the flow."

    def bounds(self, run: Run, reading: Reading = AS_CALCULATED) -> Iterator[Bound]:
        for index, pump in run.pumps.items():
            state, required = run.states[index], pump.npsh_required_at(run.local_flow_at(index))
            head = pump.npsh_margin + (0.0 if required is None else required)
            total: Numbers = at_start(reading.vapour_pressure(state)) + state.weight * head
            yield Bound(self, index, index, total, head, run.case.distances[index], weight=state.weight)

    def gap(self, run: Run) -> str:
        if not run.pumps:
            return ""
        are_known = [pump.npsh_required_at(run.local_flow_at(index)) is not None for index, pump in run.pumps.items()]
        in_the_pumps = gap_in(are_known, "No required NPSH is given.", "Some pumps have no required NPSH.")
        return in_the_pumps or vapour_pressure_gap(run)


class _Motor(Rule):
    code, name, failure = "motor", "Motor", "Motor overload"
    value_name, limit_name = "Each motor's load", "its rating"
    warning, advice = "motor-overload", "Throttle or slow the pump, or fit a larger motor."

    def limits(self, pressures: Pressures) -> Iterator[Limit]:
        case = pressures.run.case
        for index, pump in case.running_pumps.items():
            if pump.motor_rating is not None:
                load = motor_load(pressures, index)
                yield self.compared(index, case.distances[index], load, pump.motor_rating, kinds.POWER)

    def gap(self, run: Run) -> str:
        are_rated = [pump.motor_rating is not None for pump in run.pumps.values()]
        if unrated := gap_in(are_rated, "No motor rating is given.", "Some pumps have no motor rating."):
            return unrated
        efficiencies = (pump.efficiencies(run.local_flow_at(index)) for index, pump in run.pumps.items())
        is_unknown = any(np.isnan(efficiency).any() for efficiency in efficiencies)
        return "A pump's curve gives no efficiency at this flow." if is_unknown else ""


def motor_load(pressures: Pressures, index: int) -> Array:
    """The shaft power of each pump of a station. With no efficiency it is nil, and the check says so."""
    pump, flow = pressures.run.pumps[index], pressures.run.local_flow_at(index)
    of_the_station = flow * pressures.rises[index] / pump.efficiencies(flow)
    return np.asarray(np.nan_to_num(of_the_station / (pump.parallel * pump.series)))


class _RunOut(Rule):
    code, name, failure = "pump-range", "Pump on its curve", "Pump off its curve"
    value_name, limit_name = "Each pump's flow", "the end of its curve"
    warning, advice = "run-out", "Throttle or slow it: its head and power are extrapolated, and it may cavitate."

    def limits(self, pressures: Pressures) -> Iterator[Limit]:
        run = pressures.run
        for index, pump in run.pumps.items():
            if pump.curve:
                flow_each, (least, most) = run.local_flow_at(index) / pump.parallel, pump.curve.flow_range
                run_out = self.compared(index, run.case.distances[index], flow_each, most, kinds.FLOW)
                yield run_out
                if pump.curve.heads.flows[0] > 0:
                    yield replace(run_out, rule=_SHUT_OFF, limit=least, margin=flow_each - least)

    def gap(self, run: Run) -> str:
        have_curves = [pump.curve is not None for pump in run.pumps.values()]
        return gap_in(have_curves, "No pump curve is given.", "Some pumps have no curve.")

    @property
    def told_by(self) -> tuple[str, ...]:
        return _RunOut.warning, _ShutOff.warning


class _ShutOff(_RunOut):
    """The other end of the curve, in the same check."""

    warning, advice = "shut-off", "Its head is extrapolated. Check the maker's minimum flow."
    is_upper = False


class _MinFlow(Rule):
    code, name, failure = "min-flow", "Minimum flow", "Under a pump's minimum flow"
    value_name, limit_name = "Each pump's flow", "its minimum"
    warning, advice = "min-flow", "Run fewer pumps in parallel, or raise the flow."
    is_upper = False

    def limits(self, pressures: Pressures) -> Iterator[Limit]:
        run = pressures.run
        for index, pump in run.case.running_pumps.items():
            if pump.min_flow is not None:
                flow_each = run.local_flow_at(index) / pump.parallel
                yield self.compared(index, run.case.distances[index], flow_each, pump.min_flow, kinds.FLOW)


SUCTION, NPSH, MOTOR, PUMP_RANGE, _SHUT_OFF, MIN_FLOW = _Suction(), _Npsh(), _Motor(), _RunOut(), _ShutOff(), _MinFlow()
SUCTION_SET_POINT = _SuctionSetPoint()
