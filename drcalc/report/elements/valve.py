"""How a valve is shown."""

from __future__ import annotations

from drcalc.limits.rules.choking import choking
from drcalc.line.elements import ElementResult
from drcalc.line.elements.valve import Valve
from drcalc.line.operation import Operation
from drcalc.physics.constants import HOUR
from drcalc.report.elements.view import ElementView, Symbol
from drcalc.report.symbols import LET_DOWN, write_temperature_after
from drcalc.units import kinds
from drcalc.working import Working


class ValveView(ElementView[ElementResult[Valve]]):
    title, json_key = "Valves", "valves"
    sheet_symbol = Symbol(outline=((-7, 4.5), (7, -4.5), (7, 4.5), (-7, -4.5)))
    list_symbol = Symbol(outline=((-5, -6), (5, -6), (-5, 6), (5, 6)))
    loss = LET_DOWN
    meanings = {"F_L": "recovery factor"}
    summary_words = {"set_pressure": "to", "pressure_drop": "drops", "kv": "Kv", "cv": "Cv", "k": "K"}

    def write_working(self, working: Working, result: ElementResult[Valve], operation: Operation) -> None:
        valve, drop, is_choked = result.element, kinds.PRESSURE_DROP, result.index in operation.case.falls_to
        _write_own_loss(working, result, operation, "dp_o" if is_choked else "dp_v")
        if valve.recovery_factor:
            working.given(F_L=valve.recovery_factor)
            working.given(kinds.ABSOLUTE_PRESSURE, P_abs=result.upstream)
            most = choking(operation.pressures, result.index).limit
            equation = "dp_c = F_L ** 2 * (P_abs - 0.96 * P_v)"
            working.step("Drop at which it chokes", equation, "IEC 60534-2-1", most, drop)
        if is_choked:
            title = "Loss: it is choked, and takes all that the line after it leaves"
            working.step(title, "dp_v", "", result.loss, drop)
        write_temperature_after(working, result, "dp_v")


def _write_own_loss(working: Working, result: ElementResult[Valve], operation: Operation, symbol: str) -> None:
    valve, index, own_loss = result.element, result.index, -result.gain
    run, drop = operation.pressures.run, kinds.PRESSURE_DROP
    if valve.kv:
        working.given(Kv=valve.kv, Q_h=working.values["Q"] * HOUR, SG=working.values["rho"] / 1000)
        working.given(drop, dp_0=1e5)
        working.step("Loss by Kv, with the flow in m³/h", f"{symbol} = dp_0 * SG * (Q_h / Kv) ** 2", "", own_loss, drop)
    elif valve.k:
        working.given(K=valve.k)
        working.given(kinds.AREA, A=operation.case.places[index].duct.area)
        working.step("Loss by K", f"{symbol} = K * rho * (Q / A) ** 2 / 2", "", own_loss, drop)
    elif valve.set_pressure is not None and result.loss > 1e-3:
        working.given(kinds.PRESSURE, P_1=result.upstream, P_set=valve.set_pressure)
        working.given(drop, q_1=run.velocity_pressure_before(index), q_2=run.velocity_pressure_after(index))
        change = " + q_1 - q_2" if abs(working.values["q_1"] - working.values["q_2"]) > 1e-6 else ""
        working.step("Loss down to the set pressure", f"dp_v = P_1 - P_set{change}", "", result.loss, drop)
    else:
        title = "Fixed drop" if valve.set_pressure is None else "Loss: it is open, as less than its setting arrives"
        working.step(title, "dp_v", "", result.loss, drop)


VIEW = ValveView()
