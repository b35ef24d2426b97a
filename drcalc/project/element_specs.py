"""The elements that stand at one place, but for pumps: as they are typed, and the way from them to SI."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import ClassVar, Literal

from drcalc.additives.record import Additive
from drcalc.errors import InputError
from drcalc.fields.declare import Entry, Spec, quantity, text
from drcalc.fields.reader import Reader
from drcalc.line.elements import Delivery, Heater, Injection, Receipt, Valve
from drcalc.liquids.liquid import Liquid
from drcalc.physics.constants import ZERO_CELSIUS
from drcalc.physics.losses import KV_PER_CV
from drcalc.project.rating_spec import PRESSURES
from drcalc.units import kinds

FindAdditive = Callable[[str], Additive]
DOSES = (0.0, 1e5)
FLOWS = (1e-10, 1e4)
_TEMPERATURES = (ZERO_CELSIUS - 50, ZERO_CELSIUS + 400)
_NAME = "Shown in warnings and on the sheet."
_AT_THE_INLET = "By volume at the inlet's temperature, or in t/h or Sm³/h."
_LOSSES: dict[str, tuple[str, ...]] = {
    "Reduces to": ("set_pressure",),
    "Fixed drop": ("pressure_drop",),
    "Kv": ("kv",),
    "Cv": ("cv",),
    "K": ("k",),
}


class InjectionSpec(Spec):
    kind: Literal["injection"]
    additive: str = text("Additive", "From the catalogue, or one of the project's own products; in a file, its id.")
    dose: Entry = quantity("Dose", kinds.DOSE, DOSES, "On the additive's own basis, which the result prints.")
    price: Entry = quantity("Price", kinds.ADDITIVE_PRICE, (0, 1e12), "Of what the dose counts, not of its stock.")
    tank_volume: Entry = quantity("Tote or tank", kinds.VOLUME, (1e-6, 1e5), "The volume of one, to count them.")
    name: str = text("Name", _NAME, rare=True)
    stock: Entry = quantity("Master solution", kinds.DOSE, (1e-3, 1e6), "Its strength, if one is used.", rare=True)
    skid_capacity: Entry = quantity("Skid capacity", kinds.SKID_FLOW, (1e-12, 10), "At full stroke.", rare=True)


class ValveSpec(Spec):
    ALTERNATIVES: ClassVar = (_LOSSES,)

    kind: Literal["valve"]
    set_pressure: Entry = quantity("Reduces to", kinds.PRESSURE, PRESSURES, "It lets no higher pressure through.")
    pressure_drop: Entry = quantity("Fixed drop", kinds.PRESSURE_DROP, (0, 5e8), "The same at any flow.")
    kv: Entry = quantity("Kv", kinds.NUMBER, (1e-6, 1e9), "In m³/h of water at a drop of 1 bar.")
    cv: Entry = quantity("Cv", kinds.NUMBER, (1e-6, 1e9), "In US gal/min of water at a drop of 1 psi.")
    k: Entry = quantity("K", kinds.NUMBER, (0, 1e9), "On the velocity in the pipe before it.")
    recovery_factor: Entry = quantity(
        "Recovery factor FL", kinds.NUMBER, (0.1, 1), "From the maker. It sets the drop at which the valve chokes."
    )
    name: str = text("Name", _NAME, rare=True)


class DeliverySpec(Spec):
    kind: Literal["delivery"]
    flow: Entry = quantity("Flow taken", kinds.LINE_FLOW, FLOWS, _AT_THE_INLET)
    min_pressure: Entry = quantity("Minimum pressure", kinds.PRESSURE, PRESSURES, "That the customer needs here.")
    name: str = text("Name", _NAME, rare=True)


class ReceiptSpec(Spec):
    kind: Literal["receipt"]
    flow: Entry = quantity("Flow added", kinds.LINE_FLOW, FLOWS, f"The same liquid, untreated. {_AT_THE_INLET}")
    name: str = text("Name", _NAME, rare=True)
    temperature: Entry = quantity(
        "Temperature",
        kinds.TEMPERATURE,
        _TEMPERATURES,
        "Where heat loss is calculated. If blank, the inlet's.",
        rare=True,
    )


class HeaterSpec(Spec):
    kind: Literal["heater"]
    temperature: Entry = quantity("Heats to", kinds.TEMPERATURE, _TEMPERATURES, "It never cools the liquid.")
    name: str = text("Name", _NAME, rare=True)


def build_valve(read: Reader[ValveSpec], name: str) -> Valve:
    if read.way(_LOSSES) is None:
        read.stop("set_pressure", "a valve needs its set_pressure, a pressure_drop, or its kv, cv or k")
    kv, cv = read.optional("kv"), read.optional("cv")
    drop, set_pressure = read.optional("pressure_drop") or 0.0, read.optional("set_pressure")
    k, recovery_factor = read.optional("k") or 0.0, read.optional("recovery_factor")
    return Valve(name, k, cv * KV_PER_CV if cv else kv, drop, set_pressure, recovery_factor)


def build_delivery(read: Reader[DeliverySpec], name: str) -> Delivery:
    return Delivery(name, read.value("flow"), read.optional("min_pressure"))


def build_receipt(read: Reader[ReceiptSpec], name: str) -> Receipt:
    return Receipt(name, read.value("flow"), read.optional("temperature"))


def build_heater(read: Reader[HeaterSpec], name: str) -> Heater:
    return Heater(name, read.value("temperature"))


def build_injection(
    read: Reader[InjectionSpec], name: str, unknown: str, liquid: Liquid | None, find_additive: FindAdditive
) -> Injection:
    try:
        additive = find_additive(read.spec.additive.strip())
    except InputError as error:
        read.stop("additive", str(error))
    read = read.knowing(dose_basis=additive.dose_basis, product_density=additive.product_density)
    dose = math.nan if "dose" in unknown and not read.has("dose") else read.value("dose")
    if unknown == "cheapest_dose":
        read.require("price")
    # A master solution is not the liquid of the line, and its density is not known.
    stock, price = read.knowing(density=None).optional("stock"), read.quantity("price")
    sizes = read.optional("skid_capacity"), read.optional("tank_volume")
    if stock is not None and dose >= stock:
        read.refuse("stock", "the master solution must be stronger than the dose")
    density, by_volume = additive.product_density, additive.dose_basis == "product-volume"
    per_unit = price.value if price else None
    if price and (price.unit.form == "per-volume") != by_volume:
        if density is None:
            read.stop("price", "this additive has no density, so give its price by mass")
        per_unit = price.value * density if by_volume else price.value / density
    read.check()
    acting = additive.acting_in(liquid) if liquid else additive
    return Injection(name, acting, dose, stock, per_unit, *sizes, product=additive if additive.by_liquid else None)
