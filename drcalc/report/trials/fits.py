"""Tables and charts of the models fitted to a trial, and of a fitted viscosity law."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from drcalc.report.blocks import Block, Remark, Remarks
from drcalc.report.chart import Axis, Chart, series
from drcalc.report.table import Column, Table
from drcalc.report.trials.readings import SLACK, by_dose
from drcalc.trials.fitting import Fit
from drcalc.trials.forms import FORMS
from drcalc.trials.regression import Regression
from drcalc.trials.viscosity import VISCOSITY_LAWS, ViscosityFit
from drcalc.units import kinds
from drcalc.units.display import Amount, Cell, Phrase

_POOR_FIT = 0.03


def ranking_table(fits: list[Fit], refused: dict[str, str]) -> Table:
    def points(error: float | None) -> Cell:
        return "undefined" if error is None else Amount(100 * error, digits=2)

    rows: list[tuple[Cell, ...]] = [(FORMS[f.model][0], points(f.left_out_error), points(f.error), "") for f in fits]
    rows += [(FORMS[model][0], None, None, f"Refused: {why}") for model, why in refused.items()]
    columns = tuple(map(Column, ("Model", "Leave-one-out error", "Fit error", "Note")))
    note = "Errors are rms, in points of %DR. Leave-one-out, to first order, is the error to expect at a new reading."
    if fits and fits[0].data.readings.counts is not None:
        note += " A log's neighbouring rows err alike, so a twelfth of it is left out at a time."
    return Table("Models, the best first", columns, rows, note)


def constants_table(title: str, regression: Regression, note: str = "") -> Table:
    intervals = regression.intervals
    rows = [
        (p.name, Amount(regression.values[p.name], digits=4), *intervals[p.name], p.unit) for p in regression.parameters
    ]
    return Table(title, tuple(map(Column, ("Constant", "Value", "95% from", "to", "Unit"))), rows, note)


def fit_warnings(fit: Fit) -> list[Remark]:
    warnings = []
    if fit.runs_in_streaks:
        why = (
            "Neighbouring rows miss the fit alike, as when a line is still filling, so the constants and their ranges "
            "cannot be trusted. If this is a log, choose its column of times."
        )
        warnings.append(Remark("The rows may not have settled", why))
    if fit.data.runs_slack.any():
        warnings.append(Remark("The line ran slack", SLACK))
    if fit.stray_time is not None:
        why = "Near {} the log strays far from the fit. If an instrument was at fault, leave that stretch out."
        warnings.append(Remark("A stretch misses the fit", Phrase(why, Amount(fit.stray_time, kinds.HOURS, 3))))
    elif fit.error > _POOR_FIT:
        why = "It misses the readings by {} points of %DR, rms. Look for a bad stretch, or try another model."
        warnings.append(Remark("The model fits poorly", Phrase(why, Amount(100 * fit.error, digits=2))))
    return warnings


def fit_notes(fit: Fit) -> list[str]:
    notes = [fit.note] * bool(fit.note)
    if "decay" not in fit.regression.values:
        notes.append("No decay is fitted, so the curve is an average over this line's length.")
    elif fit.regression.intervals["decay"][0] <= 0:
        notes.append("The readings cannot tell this decay from none.")
    return notes


def fit_blocks(fit: Fit) -> Iterator[Block]:
    data = fit.data
    if warnings := fit_warnings(fit):
        yield Remarks("Checks of the fit", warnings)
    yield constants_table(FORMS[fit.model][0], fit.regression, " ".join(fit_notes(fit)))
    dose = Axis("Mean dose in the line" if data.readings.contents else "Dose", kinds.DOSE)
    drawn = [
        series("Fitted", data.readings.dose, data.reduction - fit.residuals, "baseline"),
        series("Measured", data.readings.dose, data.reduction, "dots"),
    ]
    note = ""
    if data.readings.contents:
        doses = np.linspace(0, float(data.readings.tested_doses.max()), 60)
        drawn[0] = series("Fitted, once settled", doses, fit.settled_reduction(doses), "treated")
        note = "While the line fills it holds two doses, so those readings lie off the settled curve."
    yield Chart("Measured and fitted %DR", dose, Axis("Drag reduction", kinds.FRACTION), drawn, note)
    if data.readings.counts is not None and data.readings.time is not None:
        misses = [series("", data.readings.time, 100 * fit.residuals, "dots")]
        yield Chart("Residuals", Axis("Time", kinds.HOURS), Axis("Measured less fitted, points"), misses)
        return
    velocity = data.flow.velocity
    drawn = [series("", [velocity.min(), velocity.max()], 0, "guide"), *by_dose(data, velocity, 100 * fit.residuals)]
    yield Chart("Residuals", Axis("Velocity", kinds.VELOCITY), Axis("Measured less fitted, points"), drawn)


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
