"""A delivery as it is typed."""

from __future__ import annotations

from typing import Any, ClassVar, Literal

from drcalc.fields.declare import Entry, quantity
from drcalc.fields.reader import Reader
from drcalc.line.case import Case
from drcalc.line.elements.delivery import Delivery
from drcalc.project.elements.element import AT_THE_INLET, FLOWS, ElementSpec, Surroundings, name_field
from drcalc.project.rating_spec import PRESSURES
from drcalc.units import kinds


class DeliverySpec(ElementSpec):
    LABEL: ClassVar = "Delivery, out of the line"

    kind: Literal["delivery"]
    flow: Entry = quantity("Flow taken", kinds.LINE_FLOW, FLOWS, AT_THE_INLET)
    min_pressure: Entry = quantity("Minimum pressure", kinds.PRESSURE, PRESSURES, "That the customer needs here.")
    name: str = name_field()

    def build(self, read: Reader[Any], name: str, around: Surroundings) -> Delivery:
        return Delivery(name, read.value("flow"), read.optional("min_pressure"))

    def check_in_line(self, read: Reader[Any], case: Case, index: int) -> None:
        arriving, left = (case.flow + case.side_flows[place] for place in (index, index + 1))
        is_last = not any(place > index for place in (*case.pipes, *case.pumps))
        if left < -1e-9 * case.flow or (left <= 1e-9 * case.flow and not is_last):
            share = -case.line[index].side_flow / arriving
            reason = f"this delivery takes {share:.0%} of what arrives; some must be left for the rest of the line"
            read.stop("flow", reason)
