"""An injection skid as it is typed."""

from __future__ import annotations

import math
from typing import Any, ClassVar, Literal

from drcalc.errors import InputError
from drcalc.fields.declare import Entry, quantity, text
from drcalc.fields.reader import Reader
from drcalc.line.case import CHEAPEST, FINDS_DOSES
from drcalc.line.elements.injection import Injection
from drcalc.project.elements.element import ElementSpec, Surroundings, name_field
from drcalc.units import kinds

DOSES = (0.0, 1e5)


class InjectionSpec(ElementSpec):
    LABEL: ClassVar = "Injection of DRA"
    SERVES_THE_NEXT_PIPE: ClassVar = True

    kind: Literal["injection"]
    additive: str = text("Additive", "From the catalogue, or one of the project's own products; in a file, its id.")
    dose: Entry = quantity("Dose", kinds.DOSE, DOSES, "On the additive's own basis, which the result prints.")
    price: Entry = quantity("Price", kinds.ADDITIVE_PRICE, (0, 1e12), "Of what the dose counts, not of its stock.")
    tank_volume: Entry = quantity("Tote or tank", kinds.VOLUME, (1e-6, 1e5), "The volume of one, to count them.")
    name: str = name_field()
    stock: Entry = quantity("Master solution", kinds.DOSE, (1e-3, 1e6), "Its strength, if one is used.", rare=True)
    skid_capacity: Entry = quantity("Skid capacity", kinds.SKID_FLOW, (1e-12, 10), "At full stroke.", rare=True)

    def build(self, read: Reader[Any], name: str, around: Surroundings) -> Injection:
        try:
            additive = around.find_additive(self.additive.strip())
        except InputError as error:
            read.stop("additive", str(error))
        read = read.knowing(dose_basis=additive.dose_basis, product_density=additive.product_density)
        dose = math.nan if around.unknown in FINDS_DOSES and not read.has("dose") else read.value("dose")
        if around.unknown in CHEAPEST:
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
        acting = additive.acting_in(around.liquid) if around.liquid else additive
        return Injection(name, acting, dose, stock, per_unit, *sizes, product=additive if additive.by_liquid else None)
