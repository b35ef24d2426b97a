"""The working of a pipe: its rating, its friction with and without the additive, and its heat loss."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from drcalc.additives.law import write_transition
from drcalc.line.elements import Pipe
from drcalc.line.heat_loss import HeatLoss
from drcalc.line.operation import Operation
from drcalc.line.pipe_result import PipeResult, Treatment
from drcalc.line.state import at_start
from drcalc.physics import friction, heat, ratings
from drcalc.report.elements.pipe_stretches import stretches, varies
from drcalc.report.symbols import LINE_MASS_FLOW, RESISTANCE, length_kind
from drcalc.units import kinds
from drcalc.working import PRODUCT, Working

_AT_THE_START = ", at the start"
_DARCY = "Colebrook"


def write_pipe(working: Working, result: PipeResult, operation: Operation) -> None:
    pipe, duct = result.pipe, result.flow.duct
    working.given(kinds.BORE, D=duct.diameter, eps=duct.roughness)
    working.given(kinds.AREA, A=duct.area)
    working.given(length_kind(pipe.length), L=pipe.length)
    working.given(kinds.HEAD, z=pipe.rise)
    _write_rating(working, pipe, operation.case.atmosphere)
    if result.temperatures:
        working.given(kinds.FLOW, Q_in=result.flow_before)
        working.given(kinds.DENSITY, rho_in=operation.case.liquid.density)
        working.step("Flow at this temperature", "Q = Q_in * rho_in / rho", "", working.values["Q"], kinds.FLOW)
    first = len(working.steps)
    _write_untreated(working, result)
    if not result.is_even:
        working.retitle(first, _AT_THE_START)
    _write_additives(working, result)
    _write_friction(working, result, operation)
    _write_other_losses(working, result)
    if result.temperatures:
        _write_cooling(working, operation, result, result.temperatures[1])


def _write_rating(working: Working, pipe: Pipe, atmosphere: float) -> None:
    rated = [part for part in pipe.sections if part.design_pressure and part.grade in ratings.YIELD_STRENGTHS]
    if not rated:
        return
    weakest = min(rated, key=lambda part: part.design_pressure or 0)
    assert weakest.grade and weakest.wall and weakest.design_pressure and pipe.outside_diameter
    working.given(kinds.PRESSURE_DROP, S_y=ratings.YIELD_STRENGTHS[weakest.grade])
    working.given(kinds.BORE, t_w=weakest.wall, D_o=pipe.outside_diameter)
    working.given(EF=weakest.factor)
    title, equation = "Design pressure, gauge, where it is lowest", "P_r = 2 * S_y * t_w * EF / D_o"
    working.step(title, equation, "49 CFR 195.106", weakest.design_pressure - atmosphere, kinds.PRESSURE_DROP)


def _write_untreated(working: Working, result: PipeResult) -> None:
    flow, fast = result.flow, result.flow.turbulent
    equation = "U = 4 * Q / (pi * D ** 2)" if flow.duct.is_round else "U = Q / A"
    working.step("Velocity", equation, "", flow.velocity, kinds.VELOCITY)
    working.step("Velocity pressure", "q = rho * U ** 2 / 2", "", flow.dynamic_pressure, kinds.PRESSURE_DROP)
    reynolds = working.step("Reynolds number", "Re = U * D / nu", "", flow.reynolds)
    if reynolds <= friction.LAMINAR_END:
        working.given(C=flow.duct.laminar_f_re)
        working.step("Fanning factor with no DRA, laminar", "f_u = C / Re", "", flow.untreated)
        return
    working.given(f_u=fast.untreated, Re=fast.reynolds)
    equation = "f_u = 1 / (4 * log10(eps / (3.7 * D) + 1.255 / (Re * sqrt(f_u)))) ** 2"
    title = "Fanning factor with no DRA" + ("" if fast is flow else " (at Re 4,000)")
    working.step(title, equation, "Colebrook", fast.untreated)
    working.given(Re=reynolds)
    if fast is not flow:
        write_transition(working, "f_u", flow, float(flow.untreated))


def _write_additives(working: Working, result: PipeResult) -> None:
    """Of several, each counts where it is the best. The first is that at the pipe's start."""
    for treatment in result.treatments:
        first, before = len(working.steps), dict(working.values)
        _write_treated(working, result, treatment)
        if len(result.treatments) > 1:
            working.retitle(first, f" ({treatment.additive.name})")
        if treatment is not result.treatment:
            working.values.update(before)


def _write_treated(working: Working, result: PipeResult, treatment: Treatment) -> None:
    additive, first = treatment.additive, len(working.steps)
    working.given(kinds.DOSE, c=treatment.entering.dose)
    values, units = dict(working.values), dict(working.kinds)
    additive.law.write(working, treatment.entering)
    # A law may use a symbol in a sense of its own.
    working.values.update(values)
    working.kinds.update(units)
    working.steps[first:] = [
        replace(step, source=additive.source) if step.source == PRODUCT else step for step in working.steps[first:]
    ]
    if varies(result):
        working.retitle(first, _AT_THE_START)
    if additive.decay:
        working.given(kinds.DECAY, k_d=additive.decay)
        working.step("Dose left at the end", "c_L = c * exp(-k_d * L)", "", treatment.leaving.dose, kinds.DOSE)


def _write_friction(working: Working, result: PipeResult, operation: Operation) -> None:
    parts, drop = stretches(operation, result.index), kinds.PRESSURE_DROP

    def summed(title: str, symbol: str, terms: list[float], total: float) -> None:
        names = {f"dp_{number}": term for number, term in enumerate(terms, 1)}
        working.given(drop, **names)
        working.step(f"{title}: the sum of its stretches", f"{symbol} = {' + '.join(names)}", "", total, drop)

    if result.is_even:
        working.step("Friction with no DRA", "dp_u = 4 * f_u * L * q / D", _DARCY, result.untreated_friction, drop)
    else:
        summed("Friction with no DRA", "dp_u", parts.untreated_friction.tolist(), result.untreated_friction)
    if not result.treatment:
        return
    if varies(result):
        summed("Friction with DRA", "dp_t", parts.friction.tolist(), result.friction)
    else:
        working.step("Friction with DRA", "dp_t = 4 * f_t * L * q / D", _DARCY, result.friction, drop)
    if varies(result) or "DR" not in working.values:
        working.step("Drag reduction of the pipe", "DR = 1 - dp_t / dp_u", "", result.reduction, kinds.FRACTION)


def _write_other_losses(working: Working, result: PipeResult) -> None:
    drop = kinds.PRESSURE_DROP
    working.given(K=result.k)
    if result.k and result.is_even:
        working.step("Loss in fittings", "dp_K = K * q", "", result.fittings_loss, drop)
    elif result.k:
        title = "Loss in fittings: K q, with q as it varies along the pipe"
        working.step(title, "dp_K", "", result.fittings_loss, drop)
    if result.lift and result.temperatures:
        working.step("Lift: ρ g z, summed as the density varies", "dp_z", "", result.lift, drop)
    elif result.pipe.rise:
        working.step("Lift", "dp_z = rho * g * z", "", result.lift, drop)


def _write_cooling(working: Working, operation: Operation, result: PipeResult, leaving: float) -> None:
    run, loss = result.run, result.pipe.heat
    liquid = run.local.state.properties
    working.step("Mass flow", "m = rho * Q", "", result.flow_before * operation.case.liquid.density, LINE_MASS_FLOW)
    if loss and loss.u_value is None:
        _write_film(working, result)
    working.given(kinds.DENSITY, rho_m=run.cells.mean(liquid.density))
    working.given(kinds.HEAT_CAPACITY, c_p=run.cells.mean(liquid.heat_capacity))
    losses = ("dp_t" if result.treatment else "dp_u") + " + dp_K" * bool(result.k)
    equation = f"dT = ({losses}) / (rho_m * c_p)"
    working.step("Warming by friction, with mean properties", equation, "", kind=kinds.TEMPERATURE_CHANGE)
    if loss and loss.u_value != 0:
        _write_resistance(working, result, loss)
        working.given(kinds.TEMPERATURE, T_a=loss.ambient)
        working.step("Length over the cooling length", "X = L / (R * m * c_p)", "")
        equation = "T_e = T_a + dT / X + (T_1 - T_a - dT / X) * exp(-X)"
        working.step("End temperature estimated, from these means", equation, "", kind=kinds.TEMPERATURE)
    title = "End temperature as used: the same, cell by cell"
    working.step(title, "T_2", "", leaving, kinds.TEMPERATURE)


def _write_film(working: Working, result: PipeResult) -> None:
    """Where the pipe begins. A custom liquid has no conductivity, and so no film."""
    conductivity = float(at_start(result.run.local.state.properties.conductivity))
    if math.isnan(conductivity):
        return
    first, flow, source = len(working.steps), result.flow, "Incropera"
    working.given(kinds.CONDUCTIVITY, k_l=conductivity)
    prandtl = working.step("Prandtl number", "Pr = nu * rho * c_p / k_l", "")
    title, equation = "Nusselt number: 3.66 if laminar, and in transition between that and Gnielinski's", "Nu"
    if flow.turbulent is flow:
        title = "Nusselt number, by Gnielinski"
        equation = "Nu = f_u / 2 * (Re - 1000) * Pr / (1 + 12.7 * sqrt(f_u / 2) * (Pr ** (2 / 3) - 1))"
    working.step(title, equation, source, heat.nusselt(flow, prandtl))
    weakened = " * min(f_t / f_u, 1)" * bool(result.treatment)
    working.step("Resistance of the film", f"R_f1 = 1 / (pi * k_l * Nu{weakened})", source, kind=RESISTANCE)
    working.retitle(first, _AT_THE_START)


def _write_resistance(working: Working, result: PipeResult, loss: HeatLoss) -> None:
    run, pipe, source = result.run, result.pipe, "Incropera"
    bore = float(run.cells.mean(run.cells.duct.diameter)) + pipe.core
    outside = pipe.outside_diameter or bore
    working.given(kinds.BORE, D_m=bore, D_o=outside, D_i=outside + 2 * loss.insulation)
    if loss.u_value is not None:
        working.given(kinds.HEAT_TRANSFER, U_h=loss.u_value)
        working.step("Resistance to heat, of a unit length", "R = 1 / (U_h * pi * D_m)", source, kind=RESISTANCE)
        return
    working.given(kinds.CONDUCTIVITY, k_w=loss.wall_conductivity)
    working.given(kinds.CONDUCTIVITY, k_i=loss.insulation_conductivity, k_s=loss.soil_conductivity)
    working.given(kinds.HEAT_TRANSFER, h=loss.surface_coefficient)
    working.given(kinds.LENGTH, z_s=loss.depth or math.nan)
    film = float(run.cells.mean(loss.film_resistance(run.flow, run.local.fanning, run.local.state.properties)))
    layers = [
        ("the film: its mean over the cells", "R_f", film > 0),
        ("the wall", "R_w = ln(D_o / D_m) / (2 * pi * k_w)", not np.isclose(outside, bore)),
        ("the insulation", "R_i = ln(D_i / D_o) / (2 * pi * k_i)", loss.insulation > 0),
        ("the soil", "R_s = acosh(2 * z_s / D_i) / (2 * pi * k_s)", loss.depth is not None),
        ("the outer surface", "R_s = 1 / (h * pi * D_i)", loss.depth is None),
    ]
    used = [(name, equation) for name, equation, applies in layers if applies]
    for name, equation in used:
        working.step(f"Resistance of {name}", equation, source, film if equation == "R_f" else None, RESISTANCE)
    total = " + ".join(equation.partition(" ")[0] for _, equation in used)
    working.step("Resistance to heat, of a unit length", f"R = {total}", "", kind=RESISTANCE)
