"""How each element runs, in a case that has nothing left open."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from drcalc.additives.law import Law
from drcalc.line.case import Case
from drcalc.line.elements import Delivery, Heater, Receipt
from drcalc.line.march import Run
from drcalc.line.pipe_run import Offer, PipeRun
from drcalc.line.pressures import Pressures, forward
from drcalc.line.results import (
    HeaterResult,
    InjectionResult,
    Operation,
    PipeResult,
    PumpResult,
    SideStreamResult,
    Treatment,
    ValveResult,
)
from drcalc.line.slack import pressure_saved
from drcalc.line.state import at_start
from drcalc.physics import friction
from drcalc.physics.ducts import DuctFlow


def operate(case: Case) -> Operation:
    found = forward(case)
    saved = pressure_saved(found)
    side_streams = sorted((case.of_kind(Delivery) | case.of_kind(Receipt)).items())
    return Operation(
        case,
        found,
        {index: _pipe(found, index, saved[index]) for index in case.pipes},
        {index: _injection(found.run, index) for index in case.injections},
        {index: pump_result(found, index) for index in case.pumps},
        {index: _valve(found, index) for index in case.valves},
        {index: _heater(found.run, index, heater) for index, heater in case.of_kind(Heater).items()},
        {
            index: SideStreamResult(element, float(found.suction(index)), float(found.run.flow_at(index + 1)))
            for index, element in side_streams
        },
    )


def _flow_at_end(found: PipeRun, end: int) -> DuctFlow:
    """At the pipe's very start (0) or end (−1)."""
    flow = found.flow.at_place(end)
    if found.edge_temperatures is None:
        return flow
    state = replace(found.local.state, temperature=found.edge_temperatures[[end]])
    liquid, velocity = state.properties, at_start(state.local_flow) / flow.duct.area
    return DuctFlow(flow.duct, float(at_start(liquid.density)), float(at_start(liquid.viscosity)), np.asarray(velocity))


def _pipe(pressures: Pressures, index: int, saved: float) -> PipeResult:
    run = pressures.run
    found, pipe = run.pipes[index], run.case.pipes[index]
    cells, local, flow = found.cells, found.flow, _flow_at_end(found, 0)
    treatments = tuple(_treatment(found, offer, flow) for offer in _acting(found))
    law = treatments[0].additive.law if treatments else Law()
    thickening = law.wall_viscosity(treatments[0].entering) / float(flow.viscosity) if treatments else 1.0
    ends = found.edge_temperatures
    return PipeResult(
        pipe=pipe,
        run=found,
        volume_flow=float(run.flow_at(index)),
        flow=flow,
        velocity=float(cells.mean(local.velocity)),
        reynolds=float(cells.mean(local.reynolds)),
        fanning=float(found.fanning),
        untreated_fanning=float(cells.mean(local.untreated)),
        wall_stress=float(cells.mean(found.local.fanning * local.dynamic_pressure)),
        friction=float(found.friction),
        untreated_friction=float(found.untreated_friction),
        k=float(found.k),
        fittings_loss=float(found.fittings_loss),
        lift=float(found.lift),
        slack_loss=float(pressures.let_down(index)) if index in pressures.slack else 0.0,
        pressure_saved=saved,
        most_reduction=max(1 - float(cells.mean(law.least_friction(local) / local.untreated)), 0.0),
        wall_viscosity=float(cells.mean(local.viscosity)) * thickening,
        entry_length=friction.entry_length(float(flow.reynolds), pipe.duct.diameter),
        treatments=treatments,
        temperatures=None if ends is None else (float(ends[0]), float(ends[-1])),
    )


def _acting(found: PipeRun) -> list[Offer]:
    offers = [offer for offer in found.local.offers if offer.dose.any()]
    if len(offers) < 2:
        return offers
    best_by_cell = np.argmin(np.broadcast_arrays(*(offer.fanning for offer in offers)), axis=0)
    return [offers[number] for number in dict.fromkeys(best_by_cell.tolist())]


def _treatment(found: PipeRun, offer: Offer, flow: DuctFlow) -> Treatment:
    additive, law = offer.stream.additive, offer.stream.additive.law
    entering = leaving = law.point(flow, offer.stream.dose.item(), offer.stream.chain.item())
    if additive.decay or found.flow.reynolds.size > 1:
        dose = entering.dose * math.exp(-additive.decay * found.pipe.length)
        leaving = law.point(_flow_at_end(found, -1), dose, entering.chain)
    return Treatment(additive, entering, leaving, law.onset(entering), law.critical(entering))


def _injection(run: Run, index: int) -> InjectionResult:
    case, injection, time = run.case, run.case.injections[index], 0.0
    for place in range(index, len(case.line)):
        if found := run.pipes.get(place):
            time += float((found.cells.lengths / found.flow.velocity).sum())
        elif place in case.pumps and not case.pumps[place].share_passed(injection.additive):
            break
    flow = float(run.flow_at(index))
    return InjectionResult(injection, flow, *injection.rates(flow, injection.dose, case.liquid.density), time)


def pump_result(found: Pressures, index: int) -> PumpResult:
    state = found.run.states[index]
    pump = found.run.case.pumps[index].in_liquid(state)
    flow, liquid = float(found.run.local_flow_at(index)), state.properties
    required = pump.npsh_required_at(flow) if pump.is_running else None
    return PumpResult(
        pump=pump,
        flow_each=flow / pump.parallel,
        head=float(found.head(index)),
        suction=float(found.suction(index)),
        discharge=float(found.discharge(index)),
        throttled=float(found.let_down(index)),
        hydraulic_power=flow * float(found.rises[index]),
        efficiency=pump.efficiency_at(flow) if pump.is_running else None,
        npsh_available=float((found.totals[index] - at_start(liquid.least_pressure)) / state.weight),
        npsh_required=None if required is None else float(required),
        density=float(at_start(liquid.density)),
        kinematic_viscosity=float(at_start(liquid.viscosity / liquid.density)),
    )


def _valve(found: Pressures, index: int) -> ValveResult:
    loss = float(found.totals[index] - found.totals[index + 1])
    return ValveResult(found.run.case.valves[index], float(found.suction(index)), float(found.discharge(index)), loss)


def _heater(run: Run, index: int, heater: Heater) -> HeaterResult:
    arriving, leaving = (np.asarray(state.temperature).item() for state in run.states[index : index + 2])
    liquid = run.case.liquid
    duty = float(run.flow_at(index)) * liquid.density * float(liquid.enthalpy(leaving) - liquid.enthalpy(arriving))
    return HeaterResult(heater, arriving, leaving, duty)
