"""Tables and charts of readings carried to another bore."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from drcalc.physics.ducts import Duct
from drcalc.report.blocks import Block, Remark, Remarks
from drcalc.report.chart import Axis, Chart, series
from drcalc.report.table import Column, Table
from drcalc.trials.fitting import fit, product_additive
from drcalc.trials.reduction import Reduced
from drcalc.trials.regression import CannotFitError
from drcalc.trials.scale_up import by_negative_roughness
from drcalc.units import kinds


def scale_up_blocks(reduced: Reduced, duct: Duct) -> Iterator[Block]:
    scaled = by_negative_roughness(reduced, duct)
    data, velocity = scaled.data, scaled.flow.velocity
    caution = "Each reading is carried at equal wall stress. Confirm it with a trial in the new bore."
    remarks = [Remark("An estimate", caution)]
    if left_out := int(np.sum(reduced.readings.dose > 0)) - velocity.size:
        why = "They are within 5% of Virk's asymptote, or not turbulent in a bore."
        remarks.append(Remark(f"{left_out} left out", why))
    drawn = [
        series("In the loop", data.flow.velocity, data.reduction, "baseline"),
        series("By negative roughness", velocity, scaled.reduction, "dots"),
    ]
    modelled: list[float | None] = [None] * velocity.size
    try:
        model_fit = fit(reduced, "housiadas-beris")
        law = product_additive(model_fit.product).law
        modelled = (1 - law.friction(scaled.flow, data.readings.dose) / scaled.flow.untreated).tolist()
        drawn.append(series("By Housiadas-Beris", velocity, np.array(modelled), "dots"))
        remarks.append(Remark("Housiadas-Beris", model_fit.note))
    except CannotFitError as error:
        remarks.append(Remark("Housiadas-Beris is refused", f"For this model, {error}."))
    yield Remarks("Scale-up", remarks)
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
