"""The additives that ship with the program, and the way from any product's spec to its record."""

from __future__ import annotations

import functools
import json
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from drcalc.additives.law import Law
from drcalc.additives.models import MODELS
from drcalc.additives.product import ProductSpec, read_flow_curve, read_trials
from drcalc.additives.record import Additive, Spread
from drcalc.errors import FieldError
from drcalc.fields.reader import Reader


@functools.cache
def catalogue_entries() -> dict[str, dict[str, Any]]:
    """Each entry is written as a project's own product is, so that a user can copy it."""
    entries: dict[str, dict[str, Any]] = json.loads(Path(__file__).parent.joinpath("catalogue.json").read_text("utf-8"))
    return entries


@functools.cache
def catalogue_additive(additive_id: str) -> Additive:
    return build_additive(additive_id, Reader(product_spec(catalogue_entries()[additive_id])), published=True)


def product_spec(entry: dict[str, Any]) -> ProductSpec:
    spec: ProductSpec = MODELS[entry["model"]].model_validate(entry)
    return spec


def build_law(read: Reader[ProductSpec]) -> Law:
    doses = read.spec.doses(read)
    if doses[1] == 0:
        read.stop(("dose_range", 1), "the upper end must be above zero")
    law = read.spec.law(read, doses, read_trials(read))
    read.check()
    return law


def build_additive(additive_id: str, read: Reader[ProductSpec], *, published: bool = False) -> Additive:
    spec = read.spec
    read.require("dose_basis")
    basis, in_pumps, solvent = read.choice("dose_basis"), read.choice("in_pumps"), read.choice("dissolves_in")
    if basis == "product-volume":
        read.require("product_density")
    read = read.knowing(dose_basis=basis)
    curves = {row.value("dose"): read_flow_curve(row) for row in read.rows("flow_curves", spec.flow_curves)}
    best_dose, product_density, molar_mass = map(read.optional, ("best_dose", "product_density", "molar_mass"))
    decay, temperatures = read.value("decay"), read.optional_range("temperature_range")
    tested = read.optional_range("viscosity_range"), read.optional_range("reynolds_range")
    length = read.optional("tested_length")
    law = build_law(read)
    return Additive(
        id=additive_id,
        name=spec.name.strip() or additive_id,
        model=spec.LABEL,
        law=law,
        origin="example" if spec.example else "paper" if published else "own",
        source=spec.source,
        family=spec.family,
        notes=spec.notes,
        dissolves_in=solvent,
        dose_basis=basis,
        doses=read.spec.doses(read),
        trials=read_trials(read),
        temperatures=temperatures,
        temperature_note=spec.temperature_note,
        best_dose=best_dose,
        product_density=product_density,
        decay=decay,
        survives_pumps=spec.SURVIVES_PUMPS if in_pumps is None else in_pumps == "survives",
        molar_mass=molar_mass,
        flow_curves=law.flow_curves() or curves,
        spread=_spread(read),
        viscosities=law.viscosities or tested[0],
        reynolds=tested[1],
        tested_length=length or spec.TESTED_LENGTH,
        misses_source=spec.misses_source.strip(),
    )


def _spread(read: Reader[ProductSpec]) -> Spread | None:
    fit = read.spec.fit
    if fit is None:
        return None
    entry = read.spec.model_dump(exclude_unset=True, exclude={"fit"})
    if any(entry.get(key) != value for key, value in fit.constants.items()):
        return None
    try:
        moved = [Reader(type(read.spec).model_validate(entry | change), medium=read.medium) for change in fit.moved]
        spread = Spread(tuple((build_law(other), other.value("decay")) for other in moved))
        for other in moved:
            other.check()
    except (FieldError, ValidationError):
        read.stop("fit", "the record of the fit does not suit this product; fit it again, or remove the key")
    return spread
