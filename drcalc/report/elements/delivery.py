"""How a delivery is shown."""

from __future__ import annotations

from drcalc.line.elements import ElementResult
from drcalc.line.elements.delivery import Delivery
from drcalc.line.operation import Operation
from drcalc.report.elements.side_stream import SideStreamView
from drcalc.report.elements.view import Symbol
from drcalc.units import kinds
from drcalc.working import Working


class DeliveryView(SideStreamView[ElementResult[Delivery]]):
    title = "Deliveries"
    sheet_symbol = Symbol(lines=(((0, 0), (0, -12)),), solid=((0, -13), (-3, -7), (3, -7)))
    list_symbol = Symbol(solid=((0, -1), (4, -1), (4, -4), (9, 0), (4, 4), (4, 1), (0, 1)))
    summary_words = {"flow": "takes"}

    def write_working(self, working: Working, result: ElementResult[Delivery], operation: Operation) -> None:
        working.given(kinds.FLOW, Q=result.flow_before, Q_s=result.element.flow)
        working.step("Flow after the delivery", "Q_2 = Q - Q_s", "", result.flow_after, kinds.FLOW)


VIEW = DeliveryView()
