"""How a heater is shown."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from drcalc.line.elements.heater import HeaterResult
from drcalc.line.operation import Operation
from drcalc.report.elements.view import ElementView, Symbol
from drcalc.report.symbols import as_at_the_inlet
from drcalc.report.table import Column
from drcalc.units import kinds
from drcalc.units.display import Cell
from drcalc.working import Working


class HeaterView(ElementView[HeaterResult]):
    title, json_key = "Heaters", "heaters"
    sheet_symbol = Symbol(circle=7, lines=(((-5, 0), (-2, 4)), ((-2, 4), (2, -4)), ((2, -4), (5, 0))))
    list_symbol = Symbol(outline=((0, -7), (7, 0), (0, 7), (-7, 0)))
    columns = Column("In", kinds.TEMPERATURE, 3), Column("Out", kinds.TEMPERATURE, 3), Column("Duty", kinds.POWER, 4)
    summary_words = {"temperature": "to"}

    def row(self, result: HeaterResult) -> Sequence[Cell]:
        return *result.temperatures, result.duty

    def as_json(self, result: HeaterResult) -> dict[str, Any]:
        arriving, leaving = result.temperatures
        return {"inlet_temperature_k": arriving, "outlet_temperature_k": leaving, "duty_w": result.duty}

    def write_working(self, working: Working, result: HeaterResult, operation: Operation) -> None:
        arriving, leaving = result.temperatures
        as_at_the_inlet(working, result)
        working.given(kinds.TEMPERATURE, T_2=leaving)
        if leaving > arriving:
            working.given(kinds.HEAT_CAPACITY, c_p=result.enthalpy_gain / (leaving - arriving))
        title = "Duty, with the mean heat capacity"
        working.step(title, "W = rho * Q * c_p * (T_2 - T_1)", "", result.duty, kinds.POWER)


VIEW = HeaterView()
