"""The elements of a line as they are typed: a file for each kind. This is the one list of the kinds."""

from __future__ import annotations

from typing import Annotated

from pydantic import Field

from drcalc.fields.declare import specs_by_tag
from drcalc.project.elements.delivery import DeliverySpec
from drcalc.project.elements.element import ElementSpec
from drcalc.project.elements.heater import HeaterSpec
from drcalc.project.elements.injection import InjectionSpec
from drcalc.project.elements.pipe import PipeSpec
from drcalc.project.elements.pump import PumpSpec
from drcalc.project.elements.receipt import ReceiptSpec
from drcalc.project.elements.valve import ValveSpec

AnyElementSpec = Annotated[
    PipeSpec | InjectionSpec | PumpSpec | ValveSpec | DeliverySpec | ReceiptSpec | HeaterSpec,
    Field(discriminator="kind"),
]
ELEMENT_SPECS: dict[str, type[ElementSpec]] = specs_by_tag(AnyElementSpec, "kind")
