"""The working of skids, heaters, deliveries, receipts and valves."""

from __future__ import annotations

from drcalc.limits.pressure import choking
from drcalc.line.elements import Receipt
from drcalc.line.results import Operation
from drcalc.line.state import at_start
from drcalc.physics.constants import HOUR
from drcalc.report.workings.symbols import write_temperature_after
from drcalc.units import kinds
from drcalc.working import ASSUMPTION, Working


def _as_at_the_inlet(working: Working, operation: Operation, index: int) -> None:
    """Doses and side streams go by the volume at the inlet's temperature."""
    working.given(kinds.FLOW, Q=operation.pressures.run.flow_at(index))
    working.given(kinds.DENSITY, rho=operation.case.liquid.density)


def write_injection(working: Working, operation: Operation, index: int) -> None:
    found = operation.injections[index]
    skid = found.injection
    if not skid.dose:
        return
    _as_at_the_inlet(working, operation, index)
    working.given(kinds.DOSE, c=skid.dose, c_s=skid.stock or 0)
    _write_dose_after(working, operation, index)
    if skid.stock:
        equation = "Q_i = Q * c / (c_s - c)"
    elif skid.by_volume:
        equation = "Q_i = Q * c / 1e6"
    elif skid.additive.product_density:
        working.given(kinds.DENSITY, rho_p=skid.additive.product_density)
        equation = "Q_i = rho * Q * c / (1e6 * rho_p)"
    else:
        working.step("Injection rate by mass", "m_i = rho * Q * c / 1e6", "", found.mass_rate, kinds.MASS_FLOW)
        return
    working.step("Injection rate", equation, "", found.volume_rate, kinds.SKID_FLOW)


def _write_dose_after(working: Working, operation: Operation, index: int) -> None:
    """Where it is not simply the skid's: some arrives from upstream, or it is past the top of the curve."""
    skid = operation.case.injections[index]
    before, after = (
        sum(float(at_start(stream.dose)) for stream in state.streams if stream.additive is skid.additive)
        for state in operation.pressures.run.states[index : index + 2]
    )
    working.given(kinds.DOSE, c_1=before, c_max=skid.additive.held_dose)
    total = "c_1 + c" if before else "c"
    if before + skid.dose > skid.additive.held_dose:
        working.step("Dose, held at the top of the curve", f"c_2 = min({total}, c_max)", ASSUMPTION, after, kinds.DOSE)
    elif before:
        working.step("Dose after the skid", f"c_2 = {total}", "", after, kinds.DOSE)


def write_heater(working: Working, operation: Operation, index: int) -> None:
    found, liquid = operation.heaters[index], operation.case.liquid
    _as_at_the_inlet(working, operation, index)
    working.given(kinds.TEMPERATURE, T_2=found.leaving)
    if found.leaving > found.arriving:
        gained = liquid.enthalpy(found.leaving) - liquid.enthalpy(found.arriving)
        working.given(kinds.HEAT_CAPACITY, c_p=gained / (found.leaving - found.arriving))
    title = "Duty, with the mean heat capacity"
    working.step(title, "W = rho * Q * c_p * (T_2 - T_1)", "", found.duty, kinds.POWER)


def write_side_stream(working: Working, operation: Operation, index: int) -> None:
    found, states = operation.side_streams[index], operation.pressures.run.states
    _as_at_the_inlet(working, operation, index)
    working.given(kinds.FLOW, Q_s=found.element.flow)
    if not isinstance(found.element, Receipt):
        working.step("Flow after the delivery", "Q_2 = Q - Q_s", "", found.flow_after, kinds.FLOW)
        return
    working.step("Flow after the receipt", "Q_2 = Q + Q_s", "", found.flow_after, kinds.FLOW)
    for before, after in zip(states[index].streams, states[index + 1].streams, strict=True):
        working.given(kinds.DOSE, c=at_start(before.dose))
        working.step("Dose, thinned by the receipt", "c_2 = c * Q / Q_2", "", at_start(after.dose), kinds.DOSE)
    if (mixed := states[index + 1].temperature) is not None:
        working.step("Temperature of the mixture, by its enthalpy", "T_2", "", at_start(mixed), kinds.TEMPERATURE)


def write_valve(working: Working, operation: Operation, index: int) -> None:
    found, run, drop = operation.valves[index], operation.pressures.run, kinds.PRESSURE_DROP
    valve, own_loss = found.valve, -float(run.passages[index].rise)
    is_choked = index in operation.case.falls_to
    symbol = "dp_o" if is_choked else "dp_v"
    if valve.kv:
        working.given(Kv=valve.kv, Q_h=working.values["Q"] * HOUR, SG=working.values["rho"] / 1000)
        working.given(drop, dp_0=1e5)
        working.step("Loss by Kv, with the flow in m³/h", f"{symbol} = dp_0 * SG * (Q_h / Kv) ** 2", "", own_loss, drop)
    elif valve.k:
        working.given(K=valve.k)
        working.given(kinds.AREA, A=operation.case.places[index].duct.area)
        working.step("Loss by K", f"{symbol} = K * rho * (Q / A) ** 2 / 2", "", own_loss, drop)
    elif valve.set_pressure is not None and found.loss > 1e-3:
        working.given(kinds.PRESSURE, P_1=found.upstream, P_set=valve.set_pressure)
        working.given(drop, q_1=run.velocity_pressure_before(index), q_2=run.velocity_pressure_after(index))
        change = " + q_1 - q_2" if abs(working.values["q_1"] - working.values["q_2"]) > 1e-6 else ""
        working.step("Loss down to the set pressure", f"dp_v = P_1 - P_set{change}", "", found.loss, drop)
    else:
        title = "Fixed drop" if valve.set_pressure is None else "Loss: it is open, as less than its setting arrives"
        working.step(title, "dp_v", "", found.loss, drop)
    if valve.recovery_factor:
        working.given(F_L=valve.recovery_factor)
        working.given(kinds.ABSOLUTE_PRESSURE, P_abs=found.upstream)
        most = choking(operation.pressures, index).limit
        working.step("Drop at which it chokes", "dp_c = F_L ** 2 * (P_abs - 0.96 * P_v)", "IEC 60534-2-1", most, drop)
    if is_choked:
        working.step("Loss: it is choked, and takes all that the line after it leaves", "dp_v", "", found.loss, drop)
    write_temperature_after(working, operation, index, "dp_v")
