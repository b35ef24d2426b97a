"""The highest and the lowest pressure that the line may have."""

from __future__ import annotations

from collections.abc import Iterator

from drcalc.limits.bounds import AS_CALCULATED, Bound, PipeBound, PressureRule, Reading
from drcalc.limits.limit import gap_in
from drcalc.line.case import Case
from drcalc.line.march import Run
from drcalc.line.state import at_start


class _Maop(PressureRule):
    code, name, failure = "max-pressure", "MAOP", "Over the MAOP"
    value_name, limit_name = "The pressure", "the MAOP"
    warning, advice = "over-pressure", "Lower the flow or the outlet pressure, dose more, or add a station."
    is_upper = True

    def bounds(self, run: Run, reading: Reading = AS_CALCULATED) -> Iterator[Bound]:
        for index, pipe in run.case.pipes.items():
            if pipe.max_pressure is not None:
                yield self.along(run, index, run.pipes[index].cells.max_pressure, reading)
        for index, pump in run.case.running_pumps.items():
            if pump.max_discharge is not None:
                yield MAX_DISCHARGE.after(run, index, pump.max_discharge)

    def takes_margin(self, case: Case, bound: Bound) -> bool:
        return True

    def gap(self, run: Run) -> str:
        are_rated = [part.max_pressure is not None for pipe in run.case.pipes.values() for part in pipe.sections]
        return gap_in(are_rated, "No MAOP is given.", "Some of the pipe has no MAOP.")


class _MaxDischarge(_Maop):
    """It counts in the MAOP's check, under words of its own."""

    name, failure, limit_name = "Maximum discharge", "Over the maximum discharge", "the maximum discharge"

    def takes_margin(self, case: Case, bound: Bound) -> bool:
        return False


class _MinPressure(PressureRule):
    code, name, failure = "min-pressure", "Minimum pressure", "Low pressure"
    value_name, limit_name = "The pressure", "the minimum"
    warning, advice = "low-pressure", "Hold more pressure at the outlet, or solve for the capacity."
    if_not_held = "{} will fall under its minimum pressure"

    def bounds(self, run: Run, reading: Reading = AS_CALCULATED) -> Iterator[Bound]:
        for index, pipe in run.case.pipes.items():
            if pipe.min_pressure is not None:
                yield self.along(run, index, pipe.min_pressure, reading)
        for index, element in enumerate(run.case.line):
            if element.floor is not None:
                yield self.before(run, index, element.floor)

    def takes_margin(self, case: Case, bound: Bound) -> bool:
        return True

    def follows_the_flow(self, case: Case, element: int) -> bool:
        return element >= min(case.pipes)


class _Packed(PressureRule):
    """Its warning, with the way out, is found by a search: see `solving/slack_advice.py`."""

    code, name, failure = "packed", "No slack flow", "Slack flow"
    value_name, limit_name = "The pressure", "the vapour pressure"
    if_not_held = "the line will run slack"

    def bounds(self, run: Run, reading: Reading = AS_CALCULATED) -> Iterator[Bound]:
        yield from self.in_pipes(run, reading)
        # The ends may be tanks or pumps, which no pipe speaks for.
        yield self.before(run, 0, at_start(reading.vapour_pressure(run.states[0])))
        yield self.at_outlet(run, at_start(reading.vapour_pressure(run.states[-1])))
        yield from self.after_restrictions(run, reading)

    def in_pipes(self, run: Run, reading: Reading = AS_CALCULATED) -> Iterator[Bound]:
        for index, pipe in run.pipes.items():
            yield self.along(run, index, reading.vapour_pressure(pipe.local.state), reading)

    def after_restrictions(self, run: Run, reading: Reading = AS_CALCULATED) -> Iterator[Bound]:
        """At the suction of each pump that follows one with no pipe between them."""
        is_restricted = False
        for index, element in enumerate(run.case.line):
            if is_restricted and index in run.case.running_pumps:
                yield self.before(run, index, at_start(reading.vapour_pressure(run.states[index])))
            is_restricted = element.IS_RESTRICTION or (is_restricted and index not in run.pipes)

    def takes_margin(self, case: Case, bound: Bound) -> bool:
        return isinstance(bound, PipeBound) and not case.allows_slack

    def gap(self, run: Run) -> str:
        return vapour_pressure_gap(run)


def vapour_pressure_gap(run: Run) -> str:
    is_unknown = any(liquid.vapour_pressure is None for liquid in run.states[0].liquids)
    return "No vapour pressure is given." if is_unknown else ""


MAOP, MAX_DISCHARGE, MIN_PRESSURE, PACKED = _Maop(), _MaxDischarge(), _MinPressure(), _Packed()
