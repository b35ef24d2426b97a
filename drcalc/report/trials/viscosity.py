"""Tables and charts of a fitted viscosity law."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from drcalc.report.blocks import Block
from drcalc.report.chart import Axis, Chart, series
from drcalc.report.table import Column, Table
from drcalc.report.trials.fits import constants_table
from drcalc.trials.viscosity import VISCOSITY_LAWS, ViscosityFit
from drcalc.units import kinds
from drcalc.units.display import Cell


def viscosity_ranking(fits: list[ViscosityFit], refused: dict[str, str]) -> Table:
    rows: list[tuple[Cell, ...]] = [(VISCOSITY_LAWS[f.model], f.left_out_error, f.error, "") for f in fits]
    rows += [(VISCOSITY_LAWS[model], None, None, f"Refused: {why}") for model, why in refused.items()]
    errors = Column("Leave-one-out error", kinds.FRACTION), Column("Fit error", kinds.FRACTION)
    return Table("Laws, the best first", (Column("Law"), *errors, Column("Note")), rows)


def viscosity_blocks(fit: ViscosityFit) -> Iterator[Block]:
    yield constants_table(VISCOSITY_LAWS[fit.model], fit.regression)
    rate, rates = Axis("Shear rate", kinds.SHEAR_RATE, log=True), np.geomspace(fit.rates.min(), fit.rates.max(), 80)
    drawn = [
        series("Fit", rates, fit.curve.viscosity(rates), "treated"),
        series("Readings", fit.rates, fit.viscosities, "dots"),
    ]
    yield Chart("Viscosity", rate, Axis("Viscosity", kinds.DYNAMIC_VISCOSITY, log=True), drawn)
    residuals = series("", fit.rates, np.expm1(fit.regression.residuals), "dots")
    yield Chart("Residuals", rate, Axis("Measured over fitted, less 1", kinds.FRACTION), [residuals])
