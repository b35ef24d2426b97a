"""A receipt as it is typed."""

from __future__ import annotations

from typing import Any, ClassVar, Literal

from drcalc.fields.declare import Entry, quantity
from drcalc.fields.reader import Reader
from drcalc.line.case import Case
from drcalc.line.elements.receipt import Receipt
from drcalc.project.elements.element import AT_THE_INLET, FLOWS, TEMPERATURES, ElementSpec, Surroundings, name_field
from drcalc.units import kinds


class ReceiptSpec(ElementSpec):
    LABEL: ClassVar = "Receipt, into the line"

    kind: Literal["receipt"]
    flow: Entry = quantity("Flow added", kinds.LINE_FLOW, FLOWS, f"The same liquid, untreated. {AT_THE_INLET}")
    name: str = name_field()
    temperature: Entry = quantity(
        "Temperature",
        kinds.TEMPERATURE,
        TEMPERATURES,
        "Where heat loss is calculated. If blank, the inlet's.",
        rare=True,
    )

    def build(self, read: Reader[Any], name: str, around: Surroundings) -> Receipt:
        return Receipt(name, read.value("flow"), read.optional("temperature"))

    def check_in_line(self, read: Reader[Any], case: Case, index: int) -> None:
        if read.has("temperature") and not case.is_heated:
            read.stop("temperature", "it counts only where a pipe has a heat loss; leave it out")
