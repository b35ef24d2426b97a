"""Fits a viscosity law to a rheometer's readings."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from drcalc.physics.constants import Array
from drcalc.physics.rheology import FlowCurve, carreau, cross
from drcalc.tables.columns import VISCOSITIES
from drcalc.tables.values import Numbers
from drcalc.trials.readings import refuse_rows
from drcalc.trials.regression import CannotFitError, Parameter, Regression, Values, regress
from drcalc.units.convert import find_unit, to_base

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
    weights = np.ones(rates.size)
    regression = regress(parameters, lambda values: _curve(model, values).viscosity(rates), viscosities, weights)
    return ViscosityFit(model, rates, viscosities, regression)


def rank_viscosity(table: Numbers) -> tuple[list[ViscosityFit], dict[str, str]]:
    fits, refused = [], {}
    for model in VISCOSITY_LAWS:
        try:
            fits.append(fit_viscosity(table, model))
        except CannotFitError as error:
            refused[model] = str(error)
    return sorted(fits, key=lambda fitted: fitted.left_out_error or math.inf), refused
