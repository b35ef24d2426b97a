"""Carries loop readings to another bore, in two ways."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from drcalc.additives.law import Law
from drcalc.errors import InputError
from drcalc.fields.declare import Entry, Spec, quantity
from drcalc.fields.reader import Reader
from drcalc.physics import friction
from drcalc.physics.constants import Array
from drcalc.physics.ducts import Duct, DuctFlow, round_pipe
from drcalc.report.blocks import Block, Remark, Remarks
from drcalc.report.chart import Axis, Chart, series
from drcalc.report.table import Column, Table
from drcalc.trials.fitting import fit, product_additive
from drcalc.trials.reduction import Reduced
from drcalc.trials.regression import CannotFitError
from drcalc.units import kinds

# Within this of Virk's asymptote, a reading shows the limit and not the polymer.
_ON_ASYMPTOTE = 1.05


class TargetSpec(Spec):
    bore: Entry = quantity("New bore", kinds.BORE, (1e-3, 20), "The bore to carry the readings to.")
    roughness: Entry = quantity("Its roughness", kinds.BORE, (0, 0.1), "Absolute.", "0.045 mm")


def read_target(read: Reader[TargetSpec]) -> Duct:
    duct = round_pipe(read.value("bore"), read.value("roughness"))
    if duct.relative_roughness > 0.05:
        read.refuse("roughness", "it must be under 5% of the bore")
    read.check()
    return duct


@dataclass(frozen=True, eq=False)
class Scaled:
    data: Reduced
    flow: DuctFlow
    reduction: Array


def by_negative_roughness(reduced: Reduced, duct: Duct) -> Scaled:
    """At equal wall stress, the shift over Colebrook's line is the same in both bores (Thesis 3.10-3.11)."""
    data = reduced.where((reduced.readings.dose > 0) & reduced.is_turbulent & (reduced.over_limit > _ON_ASYMPTOTE))
    x = data.x * duct.diameter / data.flow.duct.diameter
    reynolds = x * np.minimum(friction.colebrook_y(x, duct.relative_roughness) + data.shift, friction.virk_y(x))
    turbulent = reynolds >= friction.TURBULENT_START
    data = data.where(turbulent)
    if not data.friction.size:
        raise InputError("no reading is dosed, off Virk's asymptote, and turbulent in both bores")
    flow = DuctFlow(duct, data.readings.density, data.readings.viscosity, np.ones(1)).at_reynolds(reynolds[turbulent])
    fanning = np.maximum((x / reynolds)[turbulent] ** 2, Law().least_friction(flow))
    return Scaled(data, flow, 1 - fanning / flow.untreated)


def scale_up_blocks(reduced: Reduced, duct: Duct) -> Iterator[Block]:
    scaled = by_negative_roughness(reduced, duct)
    data, velocity = scaled.data, scaled.flow.velocity
    said = [
        Remark("An estimate", "Each reading is carried at equal wall stress. Confirm it with a trial in the new bore.")
    ]
    if left_out := int(np.sum(reduced.readings.dose > 0)) - velocity.size:
        said.append(
            Remark(f"{left_out} left out", "They are within 5% of Virk's asymptote, or not turbulent in a bore.")
        )
    drawn = [
        series("In the loop", data.flow.velocity, data.reduction, "baseline"),
        series("By negative roughness", velocity, scaled.reduction, "dots"),
    ]
    modelled: list[float | None] = [None] * velocity.size
    try:
        found = fit(reduced, "housiadas-beris")
        law = product_additive(found.product).law
        modelled = (1 - law.friction(scaled.flow, data.readings.dose) / scaled.flow.untreated).tolist()
        drawn.append(series("By Housiadas-Beris", velocity, np.array(modelled), "dots"))
        said.append(Remark("Housiadas-Beris", found.note))
    except CannotFitError as error:
        said.append(Remark("Housiadas-Beris is refused", f"For this model, {error}."))
    yield Remarks("Scale-up", said)
    yield Chart("%DR in the new bore", Axis("Velocity", kinds.VELOCITY), Axis("Drag reduction", kinds.FRACTION), drawn)
    columns = (
        Column("Row"),
        Column("Dose", kinds.DOSE),
        Column("Loop DR", kinds.FRACTION),
        Column("New velocity", kinds.VELOCITY),
        Column("New flow", kinds.FLOW),
        Column("Negative roughness", kinds.FRACTION),
        Column("Housiadas-Beris", kinds.FRACTION),
    )
    values = (data.readings.rows, data.readings.dose, data.reduction, velocity, velocity * duct.area, scaled.reduction)
    yield Table("Readings in the new bore", columns, list(zip(*(v.tolist() for v in values), modelled, strict=True)))
