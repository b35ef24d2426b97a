"""How each element runs, in a case that has nothing left open."""

from __future__ import annotations

import math

from drcalc.additives.law import Law
from drcalc.line.balance import forward
from drcalc.line.case import Case
from drcalc.line.elements import Pipe, Pump
from drcalc.line.grade import grade
from drcalc.line.march import Run
from drcalc.line.pressures import Pressures
from drcalc.line.results import InjectionResult, Operation, PipeResult, PumpResult, Treatment
from drcalc.physics import friction
from drcalc.physics.constants import GRAVITY
from drcalc.physics.ducts import DuctFlow


def operate(case: Case) -> Operation:
    found = forward(case)
    return Operation(
        case,
        found,
        grade(found),
        {index: _pipe(found.run, index) for index in case.pipes},
        {index: _injection(case, index) for index in case.injections},
        {index: _pump(found, index) for index in case.pumps},
    )


def _pipe(run: Run, index: int) -> PipeResult:
    found, pipe = run.pipes[index], run.case.pipes[index]
    flow = found.flow.at_velocity(found.flow.velocity[0])
    treatment = _treatment(run, index, flow)
    law = treatment.additive.law if treatment else Law()
    wall_viscosity = law.wall_viscosity(treatment.entering) if treatment else float(flow.viscosity)
    return PipeResult(
        pipe=pipe,
        flow=flow,
        fanning=float(found.fanning),
        friction=float(found.friction),
        untreated_friction=float(found.untreated_friction),
        k=float(found.k),
        fittings_loss=float(found.fittings_loss),
        lift=float(found.lift),
        most_reduction=max(1 - float(law.least_friction(flow) / flow.untreated), 0.0),
        wall_viscosity=wall_viscosity,
        entry_length=friction.entry_length(float(flow.reynolds), pipe.duct.diameter),
        treatment=treatment,
    )


def _treatment(run: Run, index: int, flow: DuctFlow) -> Treatment | None:
    """Of two different additives, the one that is the better where the pipe begins."""
    offers = [
        (stream.additive.law.point(flow, stream.dose.item(), stream.chain.item()), stream.additive)
        for stream in run.streams[index]
        if stream.additive.is_credited(run.case.liquid) and stream.dose.item() > 0
    ]
    if not offers:
        return None
    entering, additive = min(offers, key=lambda offer: offer[0].fanning)
    law, left = additive.law, math.exp(-additive.decay * run.case.pipes[index].length)
    leaving = entering if left == 1 else law.point(flow, entering.dose * left, entering.chain)
    return Treatment(additive, entering, leaving, law.onset(entering), law.critical(entering))


def _injection(case: Case, index: int) -> InjectionResult:
    injection, volume = case.injections[index], 0.0
    for element in case.line[index:]:
        if isinstance(element, Pipe):
            volume += element.duct.area * element.length
        elif isinstance(element, Pump) and not element.share_passed(injection.additive):
            break
    mass, injected = injection.rates(case.flow, injection.dose, case.liquid.density)
    return InjectionResult(injection, mass, injected, volume / case.flow)


def _pump(found: Pressures, index: int) -> PumpResult:
    case = found.run.case
    pump, weight, head = case.pumps[index], case.liquid.density * GRAVITY, float(found.heads[index])
    each = case.flow / pump.parallel
    on_curve = pump.curve.npsh_required(each) if pump.curve else None
    return PumpResult(
        pump=pump,
        flow_each=each,
        head=head,
        suction=float(found.suction(index)),
        discharge=float(found.discharge(index)),
        throttled=float(found.throttled[index]),
        hydraulic_power=weight * case.flow * head,
        efficiency=pump.efficiency_at(case.flow) if pump.is_running else None,
        npsh_available=(float(found.totals[index]) - case.liquid.least_pressure) / weight,
        npsh_required=(pump.npsh_required if on_curve is None else on_curve) if pump.is_running else None,
    )
