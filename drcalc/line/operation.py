"""How a line runs, element by element, in a case that has nothing left open. Nothing here judges it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from drcalc.line.case import Case
from drcalc.line.elements import ElementResult
from drcalc.line.elements.injection import InjectionResult
from drcalc.line.elements.pump import PumpResult
from drcalc.line.grade import Grade, grade
from drcalc.line.pipe_result import PipeResult, pipe_result
from drcalc.line.pressures import Pressures, forward
from drcalc.line.slack import SlackStretch, pressure_saved


@dataclass(frozen=True, eq=False)
class Operation:
    """A line with nothing left open, and how it runs."""

    case: Case
    pressures: Pressures
    results: tuple[ElementResult[Any], ...]
    """One for each element, in the line's order."""

    def _results_at(self, places: Iterable[int]) -> dict[int, Any]:
        return {index: self.results[index] for index in places}

    @cached_property
    def pipes(self) -> dict[int, PipeResult]:
        return self._results_at(self.case.pipes)

    @cached_property
    def injections(self) -> dict[int, InjectionResult]:
        return self._results_at(self.case.injections)

    @cached_property
    def pumps(self) -> dict[int, PumpResult]:
        return self._results_at(self.case.pumps)

    @cached_property
    def grade(self) -> Grade:
        return grade(self.pressures)

    @property
    def slack(self) -> tuple[SlackStretch, ...]:
        return self.grade.slack if self.pressures.slack else ()

    @cached_property
    def highest_pressure(self) -> float:
        return float(self.pressures.highest)

    @property
    def inlet(self) -> float:
        return self.case.inlet.pressure

    @property
    def outlet(self) -> float:
        return float(self.pressures.outlet)

    @property
    def friction(self) -> float:
        return float(self.pressures.run.friction)

    @property
    def untreated_friction(self) -> float:
        return float(self.pressures.run.untreated_friction)

    @property
    def reduction(self) -> float:
        return float(self.pressures.run.reduction)

    @property
    def main_pipe(self) -> int:
        """The treated pipe with the most friction; failing that, any pipe with the most."""
        return max(self.pipes, key=lambda i: (self.pipes[i].treatment is not None, self.pipes[i].untreated_friction))

    @property
    def pipe_nearest_critical(self) -> PipeResult | None:
        known = (pipe for pipe in self.pipes.values() if pipe.critical_margin is not None)
        return min(known, key=lambda pipe: pipe.critical_margin or 0, default=None)

    @property
    def power_saved(self) -> float:
        """Hydraulic, at equal flow."""
        return sum(pipe.flow_before * pipe.pressure_saved for pipe in self.pipes.values())


def operate(case: Case) -> Operation:
    pressures = forward(case)
    saved = pressure_saved(pressures)

    def result_at(index: int) -> ElementResult[Any]:
        # Some figures of a pipe and of an injection depend on the rest of the line.
        if index in case.pipes:
            return pipe_result(pressures, index, saved[index])
        if index in case.injections:
            return _injection_result(pressures, index)
        return case.line[index].RESULT(**pressures.across(index))

    return Operation(case, pressures, tuple(map(result_at, range(len(case.line)))))


def _injection_result(pressures: Pressures, index: int) -> InjectionResult:
    run, case = pressures.run, pressures.run.case
    injection, end = case.injections[index], case.treated_up_to(index)
    treated = (pipe for place, pipe in run.pipes.items() if index < place < end)
    time_to_treat = sum((float((pipe.cells.lengths / pipe.flow.velocity).sum()) for pipe in treated), 0.0)
    mass, volume = injection.rates(float(run.flow_at(index)), injection.dose, case.liquid.density)
    return InjectionResult(**pressures.across(index), mass_rate=mass, volume_rate=volume, time_to_treat=time_to_treat)
