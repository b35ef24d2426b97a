"""Warnings about how the line is entered and how its pumps run, where no limit is broken."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import replace

from drcalc.findings import Assumption, Finding, Notice
from drcalc.limits.floors import natural_floors
from drcalc.limits.limit import PRESSURE_TOLERANCE
from drcalc.limits.margins import design_bounds
from drcalc.limits.rules.pressure import MIN_PRESSURE
from drcalc.line.elements.pump import PumpResult
from drcalc.line.fittings import BORE_CHANGE, SMALLEST_TABULATED_BORE, TANK_ENTRANCE, TANK_EXIT
from drcalc.line.operation import Operation
from drcalc.physics.constants import ZERO_CELSIUS
from drcalc.physics.losses import sudden_change
from drcalc.physics.pump_curves import VISCOUS_B_LIMIT
from drcalc.physics.ratings import POLYETHYLENE
from drcalc.units import kinds
from drcalc.units.display import Amount, Phrase

# API 610's preferred operating region.
_PREFERRED_FLOWS = (0.7, 1.2)
_THICK = 20e-6
_LOSS_THAT_MATTERS = 0.01
_POLYETHYLENE_RATED_AT = ZERO_CELSIUS + 20


def line_findings(operation: Operation) -> Iterator[Finding]:
    case = operation.case
    yield from (Notice("liquid-properties", why, advice) for why, advice in case.liquid.cautions)
    for findings in (_ends, _profiles, _fittings, _bore_changes, _ratings, _deliveries):
        yield from findings(operation)
    yield from pump_notices(operation)
    if operation.slack:
        yield from (Assumption.SLACK_FLOW, *[Assumption.SLACK_AND_ADDITIVE] * case.is_dosed)
    if any(throat.recovery_factor is None for throat in case.throats.values()):
        yield Assumption.RECOVERY_FACTOR
    if case.inflows or case.outflows:
        yield Assumption.SIDE_STREAMS
    is_unknown = case.liquid.vapour_pressure is None
    if is_unknown and (case.running_pumps or operation.pressures.lowest < case.atmosphere - PRESSURE_TOLERANCE):
        why = "No vapour pressure is given, so NPSH and slack flow are checked against zero absolute."
        yield Notice("no-vapour-pressure", why, "Enter the liquid's vapour pressure.")


def has_pressure_to_spare(operation: Operation) -> bool:
    """At the outlet, where a back-pressure valve must hold it."""
    return operation.outlet - operation.case.outlet.pressure > max(PRESSURE_TOLERANCE, 2e-5 * operation.friction)


def _ends(operation: Operation) -> Iterator[Notice]:
    case = operation.case
    spare = operation.outlet - case.outlet.pressure
    if spare > PRESSURE_TOLERANCE and case.outlet.pressure < case.liquid.least_pressure and not case.is_design:
        why = Phrase("The outlet pressure is under the vapour pressure, so the liquid flashes as it leaves.")
        yield Notice("low-pressure", why, "The line is calculated down to the vapour pressure only.")
    elif has_pressure_to_spare(operation):
        figures = Amount(spare, kinds.PRESSURE_DROP, 3), Amount(operation.outlet, kinds.PRESSURE, rounded="up")
        why = Phrase("The line has {} to spare, and arrives at {}.", *figures)
        advice = f"A back-pressure valve must hold that, or {_without_back_pressure(operation)}."
        yield Notice("pressure-to-spare", why, advice + _drives_at_their_slowest(operation))
    first, last = min(case.pipes), max(case.pipes)
    for end, index, at_end, loss in (
        (case.inlet, first, all(index > first for index in case.pumps), TANK_ENTRANCE),
        (case.outlet, last, all(index < last for index in case.pumps), TANK_EXIT),
    ):
        if end.is_tank and at_end and not {fitting.type for fitting in case.pipes[index].fittings} & {loss, "k"}:
            why = Phrase("No {} loss is listed for the tank, and none is added.", loss.removeprefix("tank-"))
            yield Notice("tank-loss", why, f"Add the fitting {loss}.", index)


def _drives_at_their_slowest(operation: Operation) -> str:
    pumps = operation.case.running_pumps.values()
    slowest = [p.name for p in pumps if p.curve and p.min_speed and p.curve.speed_ratio <= p.min_speed * (1 + 1e-6)]
    return f" The drive of {', '.join(slowest)} can go no slower." if slowest else ""


def _without_back_pressure(operation: Operation) -> str:
    """What would happen. A higher flow is promised only where no limit is what the back-pressure is for."""
    case, pressures = operation.case, operation.pressures
    floors = [*natural_floors(pressures.run), *MIN_PRESSURE.bounds(pressures.run)]
    reached = [floor for floor in floors if floor.spare(pressures) <= PRESSURE_TOLERANCE]
    for floor in reached:
        if floor.element > case.last_station or case.is_design:
            return floor.rule.if_not_held.format(case.line[floor.element].name)
    if not case.is_design:
        return "a station or a valve must throttle to hold this flow"
    if case.survives_upsets:
        return "the flow will be higher, and an upset may break a limit"
    with_margins = (bound for bound in design_bounds(pressures.run) if bound.in_hand and not bound.is_upper)
    if any(floor.spare(pressures) <= PRESSURE_TOLERANCE for floor in with_margins):
        return "the margin will be lost"
    return "the flow will be higher"


def _deliveries(operation: Operation) -> Iterator[Notice]:
    for index in operation.case.outflows:
        if any(stretch.start <= operation.case.distances[index] < stretch.end for stretch in operation.slack):
            why = "It draws from a pipe that runs part-full, so there is no pressure to drive it."
            yield Notice("low-pressure", why, "Give it a minimum pressure, which a design keeps.", index)


def _profiles(operation: Operation) -> Iterator[Notice]:
    case = operation.case
    for index, pipe in case.pipes.items():
        start = float(pipe.ground.elevations[0])
        if pipe.ground.is_surveyed and abs(start - case.elevations[index]) > 0.5:
            levels = Amount(start, kinds.HEAD), Amount(case.elevations[index], kinds.HEAD)
            why = Phrase("The profile starts at {}, but the line arrives at {}; the step is not counted.", *levels)
            yield Notice("elevation-gap", why, "Make the profiles meet, or add a pipe for the step.", index)


def _fittings(operation: Operation) -> Iterator[Finding]:
    for index, pipe in operation.case.pipes.items():
        if pipe.fittings and pipe.ground.is_surveyed:
            yield Assumption.SPREAD_FITTINGS
        if any(fitting.is_extrapolated(pipe.bore) for fitting in pipe.fittings):
            smallest = Amount(SMALLEST_TABULATED_BORE, kinds.BORE, 3)
            why = Phrase("The tables of fittings start at a bore of {}, so their K is extrapolated here.", smallest)
            yield Notice("small-fitting", why, "Enter the maker's K, if the fittings' loss matters.", index)


def _bore_changes(operation: Operation) -> Iterator[Notice]:
    """A station or a valve between two pipes has its own losses."""
    case, pipes = operation.case, operation.pipes
    all_losses = sum(result.friction + result.fittings_loss for result in pipes.values())
    for before, index in itertools.pairwise(pipes):
        is_direct = not any(place in case.pumps or place in case.restrictions for place in range(before, index))
        is_listed = {fitting.type for fitting in case.pipes[index].fittings} & {BORE_CHANGE, "k"}
        if is_direct and not is_listed:
            k = sudden_change(case.pipes[before].ducts[-1].area, case.pipes[index].duct.area)
            if (loss := float(k * pipes[index].flow.dynamic_pressure)) > _LOSS_THAT_MATTERS * all_losses:
                lost = Amount(loss, kinds.PRESSURE_DROP, 2)
                why = Phrase("The bore changes here with no loss listed. A sudden change would lose {}.", lost)
                yield Notice("bore-change", why, "Add the fitting for a change of bore, or the reducer's K.", index)


def _ratings(operation: Operation) -> Iterator[Finding]:
    liquid = operation.case.liquid
    for index, result in operation.pipes.items():
        graded = [part for part in result.pipe.sections if part.grade]
        if any(part.grade != POLYETHYLENE and part.max_pressure == part.design_pressure for part in graded):
            yield Assumption.DESIGN_PRESSURE
        if any(part.grade == POLYETHYLENE for part in graded):
            warmest = max(result.temperatures) if result.temperatures else liquid.temperature
            if liquid.base != "water" or warmest is None or warmest > _POLYETHYLENE_RATED_AT + 0.5:
                rated = Amount(_POLYETHYLENE_RATED_AT, kinds.TEMPERATURE)
                why = Phrase("Polyethylene's pressure class is for water at up to {}, and may be lower here.", rated)
                yield Notice("pipe-rating", why, "Enter the maker's derated pressure as the MAOP.", index)


def pump_notices(operation: Operation) -> Iterator[Notice]:
    is_planned = operation.case.is_planned
    for index, station in operation.pumps.items():
        if station.pump.is_running and station.pump.curve:
            yield from (replace(notice, element=index) for notice in _on_curve(station, is_planned))


def _on_curve(station: PumpResult, is_planned: bool) -> Iterator[Notice]:
    curve = station.pump.curve
    assert curve
    least, most = curve.flow_range
    share = station.share_of_best_flow
    is_on_its_curve = least <= station.flow_each <= most
    if share and is_on_its_curve and not _PREFERRED_FLOWS[0] <= round(share, 3) <= _PREFERRED_FLOWS[1]:
        why = Phrase("The pump runs at {} of its best-efficiency flow.", Amount(share, kinds.FRACTION))
        cure = "To rule out low flows, give it a minimum flow." if is_planned else "Change the speed or the trim."
        yield Notice("far-from-best-efficiency", why, f"70 to 120% is the usual range. {cure}")
    if round(curve.speed_ratio, 3) > 1:
        why = Phrase("The pump runs at {} of its rated speed.", Amount(curve.speed_ratio, kinds.FRACTION))
        yield Notice("over-speed", why, "Ask the maker whether the pump and its drive allow that.")
    if curve.viscous and curve.viscous.b >= VISCOUS_B_LIMIT:
        why = Phrase("B is {}; the viscous correction holds below 40.", Amount(float(curve.viscous.b), digits=3))
        yield Notice("viscous-pump", why, "Ask the maker for a curve on this liquid.")
    elif not curve.viscous and station.kinematic_viscosity > _THICK:
        viscosity = Amount(station.kinematic_viscosity, kinds.KINEMATIC_VISCOSITY, 3)
        why = Phrase("The liquid is at {}, and the curve is not corrected for viscosity.", viscosity)
        yield Notice("viscous-pump", why, "Turn the correction on, unless the curve is for this liquid.")
    if curve.efficiencies and station.pump.efficiency is not None:
        yield Notice("two-efficiencies", "The curve's efficiency is used, not the pump's own.", "Remove one of them.")
