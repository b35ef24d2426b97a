"""Warnings about the liquid's temperature."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from drcalc.findings import Assumption, Finding, Notice
from drcalc.limits.breaches import distance_kind
from drcalc.line.operation import Operation
from drcalc.physics import friction
from drcalc.physics.constants import ZERO_CELSIUS
from drcalc.units import kinds
from drcalc.units.display import Amount, Phrase, span

# Ours: a liquid this hot, over this length, would lose enough heat to matter.
_HOT, _LONG = ZERO_CELSIUS + 40, 5000.0
_WARMER = 5.0
_ROUNDING = 0.5


def heat_findings(operation: Operation) -> Iterator[Finding]:
    case, liquid = operation.case, operation.case.liquid
    if liquid.temperature is None:
        return
    ends = [result.temperatures or (liquid.temperature,) for result in operation.pipes.values()]
    coldest, warmest = min(map(min, ends)), max(map(max, ends))
    unlagged = sum(result.pipe.length for result in operation.pipes.values() if not result.pipe.heat)
    if warmest > _HOT and unlagged > _LONG:
        hot, length = Amount(warmest, kinds.TEMPERATURE, 3), Amount(unlagged, kinds.DISTANCE, 3)
        why = Phrase("The liquid is at up to {}, and loses no heat over {} of pipe.", hot, length)
        yield Notice("no-heat-loss", why, "Enter the pipes' heat loss: a line that cools has more friction.")
    if liquid.pour_point is not None and coldest < liquid.pour_point:
        yield _under_pour_point(operation, coldest, liquid.pour_point)
    if case.is_heated:
        yield from (Assumption.HEAT, *[Assumption.HEAT_AND_ADDITIVE] * case.is_dosed)
        yield from _properties(operation, coldest, warmest)
        for index in case.pipes:
            yield from _regime(operation, index)


def _under_pour_point(operation: Operation, coldest: float, pour_point: float) -> Notice:
    grade = operation.grade
    first = int(np.argmax(grade.temperature < pour_point))
    place = Amount(float(grade.distance[first]), distance_kind(operation.case), 3)
    temperatures = Amount(pour_point, kinds.TEMPERATURE, 3), place, Amount(coldest, kinds.TEMPERATURE, 3)
    why = Phrase("The liquid is under its pour point of {} from {} on, and falls to {}.", *temperatures)
    advice = "Wax makes it far thicker than is calculated, and it may not restart. Heat or insulate the line."
    return Notice("pour-point", why, advice, int(grade.element[first]))


def _properties(operation: Operation, coldest: float, warmest: float) -> Iterator[Finding]:
    case, liquid = operation.case, operation.case.liquid
    thermal, reached = liquid.thermal, span(coldest, warmest, kinds.TEMPERATURE)
    if any(pipe.heat and pipe.heat.u_value is None for pipe in case.pipes.values()):
        yield Assumption.FILM if thermal else Assumption.NO_FILM
    if thermal is None:
        why = Phrase("The liquid runs from {}, but a custom liquid keeps its one viscosity and density.", reached)
        yield Notice("liquid-properties", why, "For an oil, enter it as a crude or a fuel, with two viscosities.")
    elif coldest < thermal.span[0] - _ROUNDING or warmest > thermal.span[1] + _ROUNDING:
        known = span(*thermal.span, kinds.TEMPERATURE)
        why = Phrase("The liquid runs from {}. Its properties are known from {}, and held past that.", reached, known)
        yield Notice("liquid-properties", why, "It may freeze or boil. Do not design on this result.")
    elif coldest < thermal.measured[0] - _ROUNDING or warmest > thermal.measured[1] + _ROUNDING:
        known = span(*thermal.measured, kinds.TEMPERATURE)
        why = Phrase("The liquid runs from {}, so its viscosity is extrapolated from {}.", reached, known)
        yield Notice("liquid-properties", why, "Use viscosities measured near both ends, above all near wax.")
    is_vapour_pressure_fixed = liquid.vapour_pressure and not liquid.vapour_pressure_follows
    if is_vapour_pressure_fixed and liquid.temperature and warmest > liquid.temperature + _WARMER:
        why = Phrase("The liquid warms to {}, but keeps its vapour pressure.", Amount(warmest, kinds.TEMPERATURE, 3))
        yield Notice("liquid-properties", why, "The real one is higher, so keep a margin over it.")


def _regime(operation: Operation, index: int) -> Iterator[Finding]:
    """Where the pipe as a whole is in one regime, that has its own warning."""
    run = operation.pipes[index].run
    reynolds = run.flow.reynolds

    def stretch_under(end: float) -> Phrase | None:
        if not reynolds.min() < end <= reynolds.max():
            return None
        under = np.flatnonzero(reynolds < end)
        start, stop = operation.case.distances[index] + run.cells.edges[[under[0], under[-1] + 1]]
        return span(start, stop, distance_kind(operation.case))

    if stretch := stretch_under(friction.TURBULENT_START):
        yield Assumption.TRANSITION
        why = Phrase("From {} the liquid is too cool for fully turbulent flow.", stretch)
        yield Notice("transition", why, "Friction is uncertain there, and an additive fades out.", index)
    if stretch := stretch_under(friction.LAMINAR_END):
        why = Phrase("From {} the flow is laminar, down to Re {}.", stretch, Amount(float(reynolds.min()), digits=3))
        yield Notice("laminar-no-effect", why, "No additive works there. Heat or insulate the line.", index)
