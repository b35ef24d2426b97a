"""The working of a pump station: its head from the curve, its let-down, its power and its NPSH."""

from __future__ import annotations

import bisect

from drcalc.line.elements.pump import Pump, PumpResult
from drcalc.line.operation import Operation
from drcalc.line.state import at_start
from drcalc.physics.constants import CENTISTOKES, HOUR
from drcalc.physics.pump_curves import Curve, PumpCurve
from drcalc.report.symbols import write_temperature_after
from drcalc.units import kinds
from drcalc.working import Working

_VISCOUS = "ANSI/HI 9.6.7"


def write_pump(working: Working, result: PumpResult, operation: Operation) -> None:
    pump, index, run, drop = result.pump, result.index, operation.pressures.run, kinds.PRESSURE_DROP
    working.given(kinds.HEAD, H=result.head)
    working.given(eta_m=pump.drive_efficiency, n_p=pump.parallel, n_s=pump.series)
    if result.efficiency:
        working.given(eta=result.efficiency)
    if pump.curve:
        _write_curve(working, result, pump.curve)
    working.given(kinds.PRESSURE, P_s=result.suction, P_d=result.discharge)
    working.given(kinds.ABSOLUTE_PRESSURE, P_abs=result.suction)
    working.given(drop, q_s=run.velocity_pressure_before(index), q_d=run.velocity_pressure_after(index))
    raised = "P_s + rho * g * H" + (" + q_s - q_d" if abs(working.values["q_s"] - working.values["q_d"]) > 1e-6 else "")
    if result.let_down > 1e-3:
        working.step("Let down to the set point", f"dp_v = {raised} - P_d", "", result.let_down, drop)
    else:
        working.step("Discharge pressure", f"P_d = {raised}", "", result.discharge, kinds.PRESSURE)
    if result.shaft_power is None:
        working.step("Hydraulic power", "W_h = rho * g * Q * H", "", result.hydraulic_power, kinds.POWER)
    else:
        working.step("Shaft power of the station", "W_s = rho * g * Q * H / eta", "", result.shaft_power, kinds.POWER)
        if pump.drive_efficiency != 1:
            working.step("Electrical power", "W_e = W_s / eta_m", "", result.electrical_power, kinds.POWER)
        working.given(r_m=pump.motor_margin)
        each = " / (n_p * n_s)" * (pump.parallel * pump.series > 1)
        title = "Motor needed, with margin"
        working.step(title, f"W_m = W_s * (1 + r_m){each}", "", result.motor_needed, kinds.POWER)
        let_down = " + dp_v" if "dp_v" in working.values else ""
        write_temperature_after(working, result, f"rho * g * H * (1 / eta - 1){let_down}")
    for stream in result.arriving.streams:
        working.given(kinds.DOSE, c_1=at_start(stream.dose))
        working.given(r_s=pump.share_passed(stream.additive))
        named = f" ({stream.additive.name})" * (len(result.arriving.streams) > 1)
        working.step(f"Dose that survives the pump{named}", "c_2 = r_s * c_1", "", kind=kinds.DOSE)
    equation = "NPSH_a = (P_abs + q_s - P_v) / (rho * g)"
    working.step("NPSH available", equation, "", result.npsh_available, kinds.HEAD)
    if result.npsh_required is not None:
        working.given(kinds.HEAD, NPSH_r=result.npsh_required, NPSH_m=pump.npsh_margin)
        title = "NPSH needed, with its margin"
        working.step(title, "NPSH_n = NPSH_r + NPSH_m", "", kind=kinds.HEAD)


def _write_curve(working: Working, result: PumpResult, curve: PumpCurve) -> None:
    pump, rated_flow = result.pump, result.flow_each / curve.flow_scale
    flow_divisors, head_factors = ["n_p"] * (pump.parallel > 1), ["n_s"] * (pump.series > 1)
    if curve.speed_ratio != 1 or curve.trim != 1:
        working.given(trim=curve.trim)
        ratios = [_given_speed(working, pump, curve)] * (curve.speed_ratio != 1) + ["trim"] * (curve.trim != 1)
        title = "Ratio of speed and trim, for the affinity laws"
        working.step(title, f"s = {' * '.join(ratios)}", "", curve.speed_ratio * curve.trim)
        flow_divisors.append("s")
        head_factors.append("s ** 2")
    is_viscous = _write_viscous_number(working, pump, curve, result.kinematic_viscosity)
    flow_divisors += ["C_Q"] * is_viscous
    if flow_divisors:
        equation = f"Q_0 = Q / ({' * '.join(flow_divisors)})"
        working.step("Flow on the maker's curve", equation, "", rated_flow, kinds.FLOW)
    if is_viscous and curve.viscous and curve.rated_best_flow:
        working.given(kinds.FLOW, Q_BEP=curve.rated_best_flow)
        working.step("Viscous factor on head", "C_H = 1 - (1 - C_Q) * (Q_0 / Q_BEP) ** 0.75", _VISCOUS)
        head_factors.append("C_H")
    symbol = "H_0" if head_factors else "H"
    flow = "Q_0" if flow_divisors else "Q"
    _write_reading(working, "Head", symbol, curve.heads, flow, kinds.HEAD)
    if head_factors:
        working.step("Head of the station", f"H = H_0 * {' * '.join(head_factors)}", "", result.head, kinds.HEAD)
    if curve.efficiencies and result.efficiency:
        symbol = "eta_0" if is_viscous else "eta"
        _write_reading(working, "Efficiency", symbol, curve.efficiencies, flow, kinds.FRACTION)
        if is_viscous:
            equation = "eta = eta_0 * B ** (-0.0547 * B ** 0.69)"
            working.step("Efficiency in this liquid", equation, _VISCOUS, result.efficiency, kinds.FRACTION)


def _given_speed(working: Working, pump: Pump, curve: PumpCurve) -> str:
    """The term for the speed over the rated speed. A speed in % or Hz may come with no rated rpm."""
    if pump.speed and pump.rated_speed:
        working.given(kinds.SPEED, N=pump.speed, N_0=pump.rated_speed)
        return "N / N_0"
    working.given(speed=curve.speed_ratio)
    return "speed"


def _write_reading(working: Working, name: str, symbol: str, curve: Curve, flow: str, kind: kinds.Kind) -> None:
    """As a checker reads it: along the straight line between the two nearest points, and then up to the curve."""
    at, y = working.values[flow], symbol.partition("_")[0]
    second = min(max(bisect.bisect_left(curve.flows, at), 1), len(curve.flows) - 1)
    (flow_1, flow_2), (value_1, value_2) = curve.flows[second - 1 : second + 1], curve.values[second - 1 : second + 1]
    reading = float(curve(at))
    bow = reading - value_1 - (value_2 - value_1) * (at - flow_1) / (flow_2 - flow_1)
    working.given(kinds.FLOW, Q_1=flow_1, Q_2=flow_2)
    working.given(kind, **{f"{y}_1": value_1, f"{y}_2": value_2, f"{y}_bow": round(bow, 9)})
    equation = f"{symbol} = {y}_1 + ({y}_2 - {y}_1) * ({flow} - Q_1) / (Q_2 - Q_1) + {y}_bow"
    working.step(f"{name}, from the curve", equation, "", reading, kind)


def _write_viscous_number(working: Working, pump: Pump, curve: PumpCurve, viscosity: float) -> bool:
    """Whether there is a correction."""
    if not (curve.viscous and curve.rated_best_flow and pump.speed):
        return False
    scale = curve.speed_ratio * curve.trim
    stage_head = curve.heads(curve.rated_best_flow) * scale**2 / pump.stages
    working.given(nu_cSt=viscosity / CENTISTOKES, N_rpm=pump.speed * 60)
    working.given(H_b=stage_head, Q_b=curve.rated_best_flow * scale * HOUR)
    title = "Viscous parameter, in cSt, m, m³/h and rpm; no effect up to 1"
    equation = "B = 16.5 * nu_cSt ** 0.5 * H_b ** 0.0625 / (Q_b ** 0.375 * N_rpm ** 0.25)"
    working.step(title, equation, _VISCOUS, curve.viscous.b)
    if curve.viscous.b > 1:
        equation = "C_Q = 2.71 ** (-0.165 * log10(B) ** 3.15)"
        working.step("Viscous factor on flow", equation, _VISCOUS, curve.viscous.flow)
    return bool(curve.viscous.b > 1)
