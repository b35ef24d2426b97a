"""How a pump station is shown. Its tables are on the Pumps tab."""

from __future__ import annotations

from typing import Any

from drcalc.line.elements.pump import PumpResult
from drcalc.line.operation import Operation
from drcalc.project.summaries import listed
from drcalc.project.tree import Tree
from drcalc.report.elements.pump_working import write_pump
from drcalc.report.elements.view import ElementView, Say, Symbol, as_percent
from drcalc.report.pump_tables import next_motor
from drcalc.report.symbols import LET_DOWN, Loss
from drcalc.units.display import Display
from drcalc.working import Working


class PumpView(ElementView[PumpResult]):
    title, json_key = "Pumps", "pumps"
    sheet_symbol = Symbol(circle=7, solid=((-3, 4.5), (5.5, 0), (-3, -4.5)))
    list_symbol = Symbol(circle=6.5, solid=((-3, -2), (3, -2), (0, 3.5)))
    columns = ()
    summary_words = {"head": "", "speed": "", "trim": "trim"}

    def summary(self, typed: Tree, say: Say, display: Display) -> str:
        if typed.get("switched_off"):
            return "switched off"
        arranged = [f"{say(key)} in {key}" for key in ("parallel", "series") if say(key) not in ("", "1")]
        duty = "curve" if typed.get("curve") else ""
        return listed(duty, super().summary(typed, say, display), *arranged)

    def as_json(self, result: PumpResult) -> dict[str, Any]:
        return {
            "units_running": result.pump.units_running,
            "series": result.pump.series,
            "parallel": result.pump.parallel,
            "head_m": result.head,
            "speed_rpm": result.pump.speed and 60 * result.pump.speed,
            "speed_pct": as_percent(result.pump.curve.speed_ratio if result.pump.curve else None),
            "trim_pct": as_percent(result.pump.curve.trim if result.pump.curve else None),
            "suction_pressure_pa": result.suction,
            "discharge_pressure_pa": result.discharge,
            "throttled_pa": result.let_down,
            "efficiency_pct": as_percent(result.efficiency),
            "hydraulic_power_w": result.hydraulic_power,
            "shaft_power_w": result.shaft_power,
            "electrical_power_w": result.electrical_power,
            "iec_motor_w": next_motor(result, "kW"),
            "nema_motor_w": next_motor(result, "hp"),
            "npsh_available_m": result.npsh_available,
            "npsh_required_m": result.npsh_required,
        }

    def losses(self, result: PumpResult) -> dict[Loss, float]:
        return {LET_DOWN: result.let_down}

    def write_working(self, working: Working, result: PumpResult, operation: Operation) -> None:
        if result.pump.is_running:
            write_pump(working, result, operation)


VIEW = PumpView()
