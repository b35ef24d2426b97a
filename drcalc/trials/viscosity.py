"""Fits a viscosity law to a rheometer's readings."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from drcalc.physics.constants import Array
from drcalc.physics.rheology import FlowCurve, carreau, cross
from drcalc.report.blocks import Block
from drcalc.report.chart import Axis, Chart, series
from drcalc.report.table import Column, Table
from drcalc.tables.columns import VISCOSITIES
from drcalc.tables.values import Numbers
from drcalc.trials.readings import refuse_rows
from drcalc.trials.regression import CannotFitError, Parameter, Regression, Values, regress
from drcalc.trials.results import constants_table
from drcalc.units import kinds
from drcalc.units.convert import find_unit, to_base
from drcalc.units.display import Cell

VISCOSITY_LAWS = {"carreau": "Carreau", "carreau-yasuda": "Carreau-Yasuda", "cross": "Cross"}


@dataclass(frozen=True, eq=False)
class ViscosityFit:
    model: str
    rates: Array
    viscosities: Array
    regression: Regression

    @property
    def curve(self) -> FlowCurve:
        return _curve(self.model, self.regression.values)

    @property
    def error(self) -> float:
        return float(np.sqrt(np.mean(self.regression.residuals**2)))

    @property
    def left_out_error(self) -> float | None:
        left_out = self.regression.left_out
        return None if left_out is None else float(np.sqrt(np.mean(left_out**2)))


def _curve(model: str, values: Values) -> FlowCurve:
    ends = values["zero_shear"], values["infinite_shear"], values["time"]
    if model == "carreau-yasuda":
        return FlowCurve(*ends, values["a"], values["n"])
    return carreau(*ends, values["index"]) if model == "carreau" else cross(*ends, values["m"])


def fit_viscosity(table: Numbers, model: str) -> ViscosityFit:
    rates, viscosities = (
        to_base(table.columns[c.key], find_unit(table.units[c.key], c.kind), c.kind) for c in VISCOSITIES
    )
    refuse_rows((rates <= 0) | (viscosities <= 0), np.array(table.rows), "shear rate and viscosity must be above zero")
    most, least = float(viscosities.max()), float(viscosities.min())
    if most < 1.02 * least or rates[viscosities.argmax()] >= rates[viscosities.argmin()]:
        raise CannotFitError("the viscosity does not fall with shear")
    bend = float(rates[np.abs(viscosities - (0.75 * most + 0.25 * least)).argmin()])
    parameters = [
        Parameter("zero_shear", most, 1e-6, 1e5, unit="Pa·s"),
        Parameter("infinite_shear", 0.8 * least, 1e-6, 1e5, unit="Pa·s"),
        Parameter("time", 1 / bend, 1e-9, 1e5, unit="s"),
        *{
            "carreau": [Parameter("index", 0.5, 0, 1, widest=1)],
            "cross": [Parameter("m", 0.7, 0.1, 1, widest=1)],
            "carreau-yasuda": [Parameter("a", 1, 0.1, 10), Parameter("n", 0.6, 0, 1, widest=1)],
        }[model],
    ]
    regression = regress(parameters, lambda values: _curve(model, values).viscosity(rates), viscosities, 0 * rates)
    return ViscosityFit(model, rates, viscosities, regression)


def rank_viscosity(table: Numbers) -> tuple[list[ViscosityFit], dict[str, str]]:
    fits, refused = [], {}
    for model in VISCOSITY_LAWS:
        try:
            fits.append(fit_viscosity(table, model))
        except CannotFitError as error:
            refused[model] = str(error)
    return sorted(fits, key=lambda found: found.left_out_error or math.inf), refused


def viscosity_ranking(fits: list[ViscosityFit], refused: dict[str, str]) -> Table:
    rows: list[tuple[Cell, ...]] = [(VISCOSITY_LAWS[f.model], f.left_out_error, f.error, "") for f in fits]
    rows += [(VISCOSITY_LAWS[model], None, None, f"Refused: {why}") for model, why in refused.items()]
    errors = Column("Leave-one-out error", kinds.FRACTION), Column("Fit error", kinds.FRACTION)
    return Table("Laws, the best first", (Column("Law"), *errors, Column("Note")), rows)


def viscosity_blocks(found: ViscosityFit) -> Iterator[Block]:
    yield constants_table(VISCOSITY_LAWS[found.model], found.regression)
    rate, rates = Axis("Shear rate", kinds.SHEAR_RATE, log=True), np.geomspace(found.rates.min(), found.rates.max(), 80)
    drawn = [
        series("Fit", rates, found.curve.viscosity(rates), "treated"),
        series("Readings", found.rates, found.viscosities, "dots"),
    ]
    yield Chart("Viscosity", rate, Axis("Viscosity", kinds.DYNAMIC_VISCOSITY, log=True), drawn)
    residuals = series("", found.rates, np.expm1(found.regression.residuals), "dots")
    yield Chart("Residuals", rate, Axis("Measured over fitted, less 1", kinds.FRACTION), [residuals])
