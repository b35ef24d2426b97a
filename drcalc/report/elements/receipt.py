"""How a receipt is shown."""

from __future__ import annotations

from drcalc.line.elements import ElementResult
from drcalc.line.elements.receipt import Receipt
from drcalc.line.operation import Operation
from drcalc.line.state import at_start
from drcalc.report.elements.side_stream import SideStreamView
from drcalc.report.elements.view import Symbol
from drcalc.units import kinds
from drcalc.working import Working


class ReceiptView(SideStreamView[ElementResult[Receipt]]):
    title = "Receipts"
    sheet_symbol = Symbol(lines=(((0, 0), (0, -12)),), solid=((0, -1), (-3, -7), (3, -7)))
    list_symbol = Symbol(solid=((9, -1), (5, -1), (5, -4), (0, 0), (5, 4), (5, 1), (9, 1)))
    summary_words = {"flow": "adds"}

    def write_working(self, working: Working, result: ElementResult[Receipt], operation: Operation) -> None:
        working.given(kinds.FLOW, Q=result.flow_before, Q_s=result.element.flow)
        working.step("Flow after the receipt", "Q_2 = Q + Q_s", "", result.flow_after, kinds.FLOW)
        for before, after in zip(result.arriving.streams, result.leaving.streams, strict=True):
            working.given(kinds.DOSE, c=at_start(before.dose))
            working.step("Dose, thinned by the receipt", "c_2 = c * Q / Q_2", "", at_start(after.dose), kinds.DOSE)
        if (mixed := result.leaving.temperature) is not None:
            working.step("Temperature of the mixture, by its enthalpy", "T_2", "", at_start(mixed), kinds.TEMPERATURE)


VIEW = ReceiptView()
