"""Warnings about pressures and pumps."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from drcalc.findings import Assumption, Finding, Notice
from drcalc.line.balance import flow_limits
from drcalc.line.case import Case
from drcalc.line.doses import DosePlanner
from drcalc.line.fittings import TANK_ENTRANCE, TANK_EXIT
from drcalc.line.grade import Grade, grade
from drcalc.line.march import march
from drcalc.line.pressures import RESIDUE, pressures
from drcalc.line.results import Operation, PumpResult
from drcalc.physics.constants import GRAVITY, STANDARD_ATMOSPHERE
from drcalc.physics.pump_curves import VISCOUS_B_LIMIT
from drcalc.units import kinds
from drcalc.units.display import Amount, Phrase, joined, span

# A pressure that was copied from a result is rounded.
_SAME_PRESSURE = 1e-6
# API 610's preferred operating region.
_PREFERRED_FLOWS = (0.7, 1.2)
_THICK = 20e-6


def packed_pressures(operation: Operation) -> tuple[float | None, float | None] | None:
    """None for a packed line. For a slack one, the least end pressures that pack it, if any do."""
    least = operation.case.liquid.least_pressure
    lack = least - float(operation.grade.pressure.min())
    if lack <= RESIDUE:
        return None
    raised = pressures(operation.pressures.run, operation.inlet + lack)
    if grade(raised).pressure.min() < least - RESIDUE:
        return None, None
    return operation.inlet + lack, float(raised.outlet)


def _rounded_up(pressure: float) -> Amount:
    """So that the figure shown, in any unit, is enough when it is typed back in."""
    return Amount(pressure + 6e-5 * max(pressure, STANDARD_ATMOSPHERE), kinds.PRESSURE, 5)


def slack_notice(case: Case, operation: Operation, packed: tuple[float | None, float | None]) -> Notice:
    liquid, found = case.liquid, operation.grade
    worst = int(found.pressure.argmin())
    floor = "zero absolute" if liquid.vapour_pressure is None else "the vapour pressure"
    lack = Amount(liquid.least_pressure - float(found.pressure[worst]), kinds.PRESSURE_DROP, 3)
    where = _place(operation.case, found, worst)
    why = Phrase(
        "The line runs slack, so this result is invalid: {} the pressure would be {} under {}.", where, lack, floor
    )
    inlet, outlet = packed
    advice = Phrase("A station's discharge limit keeps it from being packed: lower the flow, or dose more.")
    if inlet is not None and outlet is not None:
        flow, ends = Amount(operation.case.flow, kinds.FLOW), (_rounded_up(inlet), _rounded_up(outlet))
        advice = Phrase("At {} it stays packed with at least {} at the inlet and {} at the outlet.", flow, *ends)
    if case.solve_for == "dose" and (doses := DosePlanner(case, clear_every_summit=True).least_doses()):
        held = pressures(march(case, case.flow, doses), case.inlet.pressure).outlet
        listed = joined([Amount(dose, kinds.DOSE) for dose in doses.values()], ", ")
        other = "{} Or keep the inlet as it is, dose {}, and hold the outlet at {}."
        advice = Phrase(other, advice, listed, _rounded_up(float(held)))
    return Notice("slack-line", why, advice, int(found.element[worst]))


def _place(case: Case, found: Grade, point: int) -> Phrase:
    distance, index = float(found.distance[point]), int(found.element[point])
    kind = kinds.DISTANCE if case.distances[-1] >= 2000 else kinds.LENGTH
    level = Amount(float(found.elevation[point]), kinds.HEAD)
    ground = case.pipes[index].ground if index in case.pipes else None
    if ground and ground.is_surveyed and abs(offset := float(ground.distances[0]) - case.distances[index]) > 1:
        template = "at {} from the inlet ({} on its profile, elevation {})"
        return Phrase(template, Amount(distance, kind), Amount(distance + offset, kind), level)
    return Phrase("at {} from the inlet (elevation {})", Amount(distance, kind), level)


def pressure_findings(case: Case, operation: Operation) -> Iterator[Finding]:
    yield from (Notice("liquid-properties", why, advice) for why, advice in case.liquid.cautions)
    yield from _over_pressure(operation)
    yield from _low_pressure(operation)
    yield from _ends(operation)
    yield from _profiles(operation.case)
    for index, found in operation.pumps.items():
        if found.pump.is_running:
            yield from (replace(notice, element=index) for notice in _pump(operation.case, found))
    if sum(pump.is_open for pump in case.pumps.values()) > 1:
        yield Assumption.SHARED_HEAD
    if any(pipe.fittings and pipe.ground.is_surveyed for pipe in case.pipes.values()):
        yield Assumption.SPREAD_FITTINGS
    under_vacuum = operation.grade.pressure.min() < case.atmosphere - RESIDUE
    if case.liquid.vapour_pressure is None and (case.running_pumps or under_vacuum):
        why = "No vapour pressure is given, so NPSH and slack flow are checked against zero absolute."
        yield Notice("no-vapour-pressure", why, "Enter the liquid's vapour pressure.")
    if case.solve_for == "flow" and case.running_pumps:
        at_rest = pressures(march(case, flow_limits(case)[0]), case.inlet.pressure).margin()
        if at_rest < 0:
            why = "At shut-off the pumps give less than the lift, so they cannot start this flow from rest."
            yield Notice("shut-off", why, "Choose a pump whose curve falls all the way from shut-off.")


def _over_pressure(operation: Operation) -> Iterator[Notice]:
    found = operation.grade
    excess = found.pressure - found.limit * (1 + _SAME_PRESSURE)
    for index in sorted(set(found.element[excess > 0].tolist())):
        start, stop = np.searchsorted(found.element, [index, index + 1])
        worst = int(start + excess[start:stop].argmax())
        pressure, limit = (Amount(float(values[worst]), kinds.PRESSURE) for values in (found.pressure, found.limit))
        where = _place(operation.case, found, worst)
        why = Phrase("The pressure reaches {} {}, over the limit of {}.", pressure, where, limit)
        yield Notice("over-pressure", why, "Lower the flow or the outlet pressure, dose more, or add a station.", index)


def _low_pressure(operation: Operation) -> Iterator[Notice]:
    case, found = operation.case, operation.grade
    least, metre = case.liquid.least_pressure, case.liquid.density * GRAVITY
    for index, pipe in case.pipes.items():
        start, stop = np.searchsorted(found.element, [index, index + 1])
        worst = int(start + found.pressure[start:stop].argmin())
        lowest = float(found.pressure[worst])
        if lowest < least - RESIDUE:
            continue
        if pipe.min_pressure is not None and lowest < pipe.min_pressure * (1 - _SAME_PRESSURE):
            what = Phrase("under its least of {}", Amount(pipe.min_pressure, kinds.PRESSURE))
        elif lowest < least + metre:
            what = Phrase("within {} of head of running slack", Amount(1, kinds.HEAD, 2))
        else:
            continue
        why = Phrase(
            "The pressure falls to {} {}, {}.", Amount(lowest, kinds.PRESSURE), _place(case, found, worst), what
        )
        advice = (
            "Raise the pressures, or lower the flow. Between stations, the solvers keep to a pipe's least pressure."
        )
        yield Notice("low-pressure", why, advice, index)


def _ends(operation: Operation) -> Iterator[Notice]:
    case = operation.case
    spare = operation.outlet - case.outlet.pressure
    if spare > max(1, 20 * _SAME_PRESSURE * operation.friction):
        found = Amount(spare, kinds.PRESSURE_DROP, 3), Amount(operation.outlet, kinds.PRESSURE)
        why = Phrase("The line has {} to spare, and arrives at {}.", *found)
        yield Notice("pressure-to-spare", why, "A valve at the outlet must take that, or the flow will be higher.")
    first, last = min(case.pipes), max(case.pipes)
    for end, index, at_end, loss in (
        (case.inlet, first, all(index > first for index in case.pumps), TANK_ENTRANCE),
        (case.outlet, last, all(index < last for index in case.pumps), TANK_EXIT),
    ):
        if end.is_tank and at_end and not {fitting.type for fitting in case.pipes[index].fittings} & {loss, "k"}:
            why = Phrase("No {} loss is listed for the tank, and none is added.", loss.removeprefix("tank-"))
            yield Notice("tank-loss", why, f"Add the fitting {loss}.", index)


def _profiles(case: Case) -> Iterator[Notice]:
    for index, pipe in case.pipes.items():
        start = float(pipe.ground.elevations[0])
        if pipe.ground.is_surveyed and abs(start - case.elevations[index]) > 0.5:
            levels = Amount(start, kinds.HEAD), Amount(case.elevations[index], kinds.HEAD)
            why = Phrase("The profile starts at {}, but the line arrives at {}; the step is not counted.", *levels)
            yield Notice("elevation-gap", why, "Make the profiles meet, or add a pipe for the step.", index)


def _pump(case: Case, found: PumpResult) -> Iterator[Notice]:
    pump = found.pump
    if found.npsh_available < (found.npsh_required or 0) + pump.npsh_margin:
        available, margin = Amount(found.npsh_available, kinds.HEAD, 3), Amount(pump.npsh_margin, kinds.HEAD)
        required = Amount(found.npsh_required, kinds.HEAD, 3) if found.npsh_required else "value"
        why = Phrase("NPSH available is {}, under the required {} plus a margin of {}.", available, required, margin)
        yield Notice("npsh", why, "Raise the suction pressure, or lower the pump or the flow.")
    if pump.min_suction is not None and found.suction < pump.min_suction * (1 - _SAME_PRESSURE):
        limits = Amount(found.suction, kinds.PRESSURE), Amount(pump.min_suction, kinds.PRESSURE)
        why = Phrase("The suction is at {}, under its limit of {}.", *limits)
        yield Notice("low-suction", why, "Lower the flow, or dose the leg before it more.")
    if pump.max_discharge is not None and found.discharge > pump.max_discharge * (1 + _SAME_PRESSURE):
        limits = Amount(found.discharge, kinds.PRESSURE), Amount(pump.max_discharge, kinds.PRESSURE)
        why = Phrase("The discharge is at {}, over its limit of {}.", *limits)
        yield Notice("over-pressure", why, "Lower the flow, dose more, or add a station.")
    if found.motor_load is not None and found.motor_load > 1:
        why = Phrase("Each motor carries {} of its rating.", Amount(found.motor_load, kinds.FRACTION, 3))
        yield Notice("motor-overload", why, "Throttle or slow the pump, or fit a larger motor.")
    if pump.curve:
        yield from _on_curve(case, found)


def _on_curve(case: Case, found: PumpResult) -> Iterator[Notice]:
    curve = found.pump.curve
    assert curve
    least, most = curve.flow_range
    if not least * (1 - 1e-9) <= found.flow_each <= most * (1 + 1e-9):
        flows = Amount(found.flow_each, kinds.FLOW), span(least, most, kinds.FLOW)
        why = Phrase("Each pump runs at {}, off its curve of {}; head and power are extrapolated.", *flows)
        if found.flow_each > most:
            yield Notice("run-out", why, "Throttle or slow it: past run-out it may cavitate or overload its motor.")
        else:
            yield Notice("shut-off", why, "Check the maker's least continuous flow.")
    elif (share := found.share_of_best_flow) and not _PREFERRED_FLOWS[0] <= share <= _PREFERRED_FLOWS[1]:
        why = Phrase("The pump runs at {} of its best-efficiency flow.", Amount(share, kinds.FRACTION, 3))
        yield Notice("far-from-best-efficiency", why, "70 to 120% is the usual range. Change the speed or the trim.")
    if curve.viscous and curve.viscous.b >= VISCOUS_B_LIMIT:
        why = Phrase("B is {}; the viscous correction holds below 40.", Amount(curve.viscous.b, digits=3))
        yield Notice("viscous-pump", why, "Ask the maker for a curve on this liquid.")
    elif not curve.viscous and case.liquid.kinematic_viscosity > _THICK:
        viscosity = Amount(case.liquid.kinematic_viscosity, kinds.KINEMATIC_VISCOSITY, 3)
        why = Phrase("The liquid is at {}, and the curve is not corrected for viscosity.", viscosity)
        yield Notice("viscous-pump", why, "Turn the correction on, unless the curve is for this liquid.")
    if curve.efficiencies and found.pump.efficiency is not None:
        yield Notice("two-efficiencies", "The curve's efficiency is used, not the pump's own.", "Remove one of them.")
