"""What the views of a delivery and a receipt have in common."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from drcalc.report.elements.view import ElementView, OwnResult
from drcalc.report.table import Column
from drcalc.units import kinds
from drcalc.units.display import Cell


class SideStreamView(ElementView[OwnResult]):
    json_key = "side_streams"
    columns = (
        *(Column(title, kinds.FLOW, 4) for title in ("Delivered", "Received", "Flow after")),
        *(Column(title, kinds.PRESSURE, 3) for title in ("Pressure", "Minimum")),
    )
    meanings = {"Q_s": "flow taken or added"}

    @property
    def group(self) -> str:
        return "Deliveries and receipts"

    def row(self, result: OwnResult) -> Sequence[Cell]:
        added = result.element.side_flow
        flows = (-added, None) if added < 0 else (None, added)
        return *flows, result.flow_after, result.upstream, result.element.floor

    def as_json(self, result: OwnResult) -> dict[str, Any]:
        return {"flow_added_m3_s": result.element.side_flow, "pressure_pa": result.upstream}
