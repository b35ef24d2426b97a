"""What a line does over some hours or days, and the answers that are read from it."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from drcalc.findings import Assumption
from drcalc.limits.checks import Check, Verdict, checks_of, verdict_of
from drcalc.limits.limit import Limit, broken, tightest
from drcalc.limits.rules import all_limits
from drcalc.limits.rules.dosing import ADDITIVE_LIMIT
from drcalc.line.case import Case
from drcalc.line.elements.pump import PumpResult
from drcalc.line.events import Schedule
from drcalc.line.grade import Grade, grade
from drcalc.line.pressures import Pressures
from drcalc.liquids.liquid import Liquid
from drcalc.solving.time.end_state import EndState
from drcalc.solving.time.fill import Fill
from drcalc.solving.time.instants import Instants
from drcalc.solving.time.trace import Trace, trace
from drcalc.units import kinds

_SO_NEAR_THE_TARGET = 0.9999
_NOTICEABLE = 1e3
_UNBUFFERED = "With no buffer, additive can reach it through the mixing at an interface, which is not calculated."


@dataclass(frozen=True)
class Arrival:
    """Of the front of a batch. A time is None if it is after the timeline's end."""

    liquid: Liquid
    enters: float | None
    at_deliveries: dict[int, float | None]
    at_outlet: float | None
    volume: float
    """That enters within the timeline."""


@dataclass(frozen=True)
class Moment:
    """The line at one time."""

    time: float
    flow: float
    grade: Grade
    batches: tuple[tuple[Liquid, float, float], ...]
    """From the inlet on, each with the distances between which it lies."""


@dataclass(frozen=True, eq=False)
class Timeline:
    instants: Instants
    trace: Trace
    """At the solver's own instants, which do not depend on the step of the report."""
    is_settled: bool
    end: EndState | None
    """Where the line is heated."""

    @property
    def fill(self) -> Fill:
        return self.instants.fill

    @property
    def case(self) -> Case:
        return self.fill.case

    @property
    def schedule(self) -> Schedule:
        return self.fill.layout.schedule

    @cached_property
    def report(self) -> Trace:
        """One value a step, from time zero."""
        steps = math.floor(self.schedule.duration / self.schedule.step + 1e-9)
        return trace(self.instants, self.schedule.step * np.arange(steps + 1, dtype=np.float64))

    def _at_worst(self, limits: list[Limit]) -> list[Limit]:
        rows = (int(limit.room.argmin()) for limit in limits)
        return [limit.at(row, float(self.trace.times[row])) for limit, row in zip(limits, rows, strict=True)]

    @cached_property
    def _in_untreated_liquid(self) -> list[Limit]:
        """The additive in a liquid that takes none, or in its buffer. It was dosed before the timeline began."""
        fill, batches = self.fill, [batch for batch in self.fill.batches if not batch.liquid.takes_additive]
        if not batches:
            return []
        doses = {index: float(dose[fill.is_protected].max(initial=0)) for index, dose in fill.doses.items()}
        limits = [
            ADDITIVE_LIMIT.compared(i, self.case.distances[i], dose, 0.0, kinds.DOSE) for i, dose in doses.items()
        ]
        return [limit.at(0, max(batches[0].enters, 0.0)) for limit in limits]

    @property
    def _in_the_end(self) -> list[Limit]:
        return self.end.limits if self.end else []

    @property
    def highest_pressure(self) -> float:
        return max(float(self.trace.highest.max()), (self.end and self.end.highest_pressure) or 0.0)

    @property
    def lacks_a_buffer(self) -> bool:
        fill = self.fill
        is_dosed = any(dose.any() for dose in fill.doses.values())
        return is_dosed and not self.schedule.buffer and bool(fill.is_protected.any())

    @cached_property
    def checks(self) -> tuple[Check, ...]:
        """Each at its worst moment."""
        limits = [*self._at_worst(self.trace.limits), *self._in_untreated_liquid, *self._in_the_end]
        doubts = {
            doubt: [*self._at_worst(others), *(self.end.doubts.get(doubt, []) if self.end else [])]
            for doubt, others in self.trace.doubts.items()
        }
        checks = checks_of(self.fill.slugs, limits, doubts)
        return tuple(
            replace(check, state="not-checked", gap=_UNBUFFERED)
            if check.code == "additive-limit" and check.state == "pass" and self.lacks_a_buffer
            else check
            for check in checks
        )

    @property
    def verdict(self) -> Verdict:
        return verdict_of(self.checks)

    @property
    def raises_the_inlet(self) -> bool:
        """Whether holding the flow takes more inlet pressure than the case gives. A tank cannot supply that."""
        is_fixed = self.case.solve_for != "inlet_pressure"
        return is_fixed and float(self.trace.inlet.max()) > self.case.inlet.pressure + _NOTICEABLE

    @property
    def first_breach(self) -> Limit | None:
        return self.breaches[0] if self.breaches else None

    @cached_property
    def breaches(self) -> list[Limit]:
        """For each check that fails, where and when its limit is first reached; the earliest first."""
        failed = {check.code for check in self.checks if check.state == "fail"}
        on_the_way = [self._when_reached(limit) for limit in broken(self.trace.limits) if limit.code in failed]
        others = [limit for limit in broken([*self._in_untreated_liquid, *self._in_the_end]) if limit.code in failed]
        earliest: dict[str, Limit] = {}
        for limit in sorted([*others, *on_the_way], key=lambda limit: limit.time or 0.0):
            earliest.setdefault(limit.code, limit)
        return list(earliest.values())

    def _when_reached(self, limit: Limit) -> Limit:
        """On a straight line between the first instant at which it is broken and the one before."""
        times, room, row = self.trace.times, limit.room, int((limit.room < -1).argmax())
        share = max(room[row - 1], 0) / (room[row - 1] - room[row]) if row else 0.0
        before = times[max(row - 1, 0)]
        return limit.at(row, float(before + min(share, 1) * (times[row] - before)))

    @property
    def stalls_at(self) -> float | None:
        """When the pressures can all but no longer move the line."""
        return next((limit.time for limit in self.breaches if limit.code == "flowing"), None)

    @property
    def lowest_flow(self) -> float:
        return float(self.trace.flow.min())

    @property
    def mean_flow(self) -> float:
        return float(self.fill.history.passed(self.schedule.duration)) / self.schedule.duration

    @property
    def target_time(self) -> float | None:
        """When the flow first reaches the schedule's target."""
        if self.schedule.target_flow is None:
            return None
        target, times, flows = _SO_NEAR_THE_TARGET * self.schedule.target_flow, self.trace.times, self.trace.flow
        if not (reached := np.flatnonzero(flows >= target)).size:
            return None
        around = slice(max(reached[0] - 1, 0), reached[0] + 1)
        return float(np.interp(target, flows[around], times[around]))

    @cached_property
    def arrivals(self) -> list[Arrival]:
        fill, duration = self.fill, self.schedule.duration
        batches = fill.batches[1:]
        passing = fill.passing_times([0] * len(batches), [batch.enters for batch in batches])

        def within(time: float) -> float | None:
            return float(time) if time <= duration else None

        def pumped_by(time: float) -> float:
            return float(fill.history.passed(min(time, duration)))

        return [
            Arrival(
                batch.liquid,
                within(batch.enters),
                {index: within(times[index]) for index in self.case.outflows},
                within(times[-1]),
                pumped_by(batch.ends) - pumped_by(batch.enters),
            )
            for batch, times in zip(batches, passing, strict=True)
        ]

    @cached_property
    def additive_used(self) -> dict[int, tuple[float, float | None]]:
        """By each skid: the mass, and the volume where it is known."""
        fill, used = self.fill, {}
        densities = np.array([liquid.density for liquid in fill.layout.liquids])[fill.which]
        for index, injection in self.case.injections.items():
            treated = fill.volumes_dosed(index), fill.doses[index], densities
            masses, volumes = injection.mass_rate(*treated), injection.volume_rate(*treated)
            used[index] = float(np.sum(masses)), None if volumes is None else float(np.sum(volumes))
        return used

    @property
    def assumptions(self) -> tuple[Assumption, ...]:
        return (Assumption.STEADY_INSTANTS, *[Assumption.HELD_TEMPERATURES] * self.case.is_heated)

    def hardest_duty(self, index: int) -> PumpResult:
        """A running station, at the moment when its motors are loaded most."""
        row = int(self.trace.motor_loads[index].argmax())
        return PumpResult(**self.instants.pressures(self.trace.times[row], self.trace.flow[row]).across(index))

    def _pressures_at(self, time: float) -> Pressures:
        return self.instants.pressures(time, float(self.instants.flows(np.array([time]))[0]))

    def worst_at(self, time: float) -> Limit | None:
        """The pressure limit that is broken by most at this time, if any is."""
        limits = all_limits(self._pressures_at(time))
        return tightest(limit for limit in broken(limits) if limit.kind is kinds.PRESSURE)

    def moment(self, time: float) -> Moment:
        pressures = self._pressures_at(time)
        liquids, spans = self.fill.layout.liquids, list[tuple[Liquid, float, float]]()
        for index, run in pressures.run.pipes.items():
            edges, which = run.cells.edges + self.case.distances[index], run.local.state.which
            for cell in np.flatnonzero(run.cells.lengths > 0):
                liquid = liquids[0 if which is None else which[cell]]
                start = spans.pop()[1] if spans and spans[-1][0] is liquid else float(edges[cell])
                spans.append((liquid, start, float(edges[cell + 1])))
        return Moment(time, float(pressures.run.flow), grade(pressures), tuple(spans))
