"""A heater as it is typed."""

from __future__ import annotations

from typing import Any, ClassVar, Literal

from drcalc.fields.declare import Entry, quantity
from drcalc.fields.reader import Reader
from drcalc.line.elements.heater import Heater
from drcalc.project.elements.element import TEMPERATURES, ElementSpec, Surroundings, name_field
from drcalc.units import kinds


class HeaterSpec(ElementSpec):
    SERVES_THE_NEXT_PIPE: ClassVar = True

    kind: Literal["heater"]
    temperature: Entry = quantity("Heats to", kinds.TEMPERATURE, TEMPERATURES, "It never cools the liquid.")
    name: str = name_field()

    def build(self, read: Reader[Any], name: str, around: Surroundings) -> Heater:
        return Heater(name, read.value("temperature"))
