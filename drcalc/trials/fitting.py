"""Fits a model to reduced readings. Each trial of the constants is a real product on the real line."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from drcalc.additives.catalogue import build_additive, product_spec
from drcalc.additives.record import Additive, Spread
from drcalc.errors import FieldError
from drcalc.fields.reader import Reader
from drcalc.physics.constants import Array
from drcalc.progress import Progress, tracked, unwatched
from drcalc.project.tree import Tree
from drcalc.trials.baseline import rougher
from drcalc.trials.forms import FORMS, Form, form_of, levels
from drcalc.trials.noise import Drift
from drcalc.trials.readings import Readings
from drcalc.trials.reduction import Reduced
from drcalc.trials.regression import CannotFitError, Doubts, Predict, Regression, Values, regress
from drcalc.units import kinds
from drcalc.units.convert import quantity_text


@dataclass(frozen=True, eq=False)
class Fit:
    model: str
    data: Reduced
    """The dosed, turbulent readings."""
    regression: Regression
    product: Tree
    note: str
    friction: Array
    """As fitted, for every reading of the trial. NaN for a dosed one that is not turbulent."""

    def _in_points(self, residuals: Array) -> Array:
        """Measured less fitted %DR."""
        return np.asarray((1 - self.data.reduction) * np.expm1(-residuals.clip(-50, 50)))

    @property
    def residuals(self) -> Array:
        return self._in_points(self.regression.residuals)

    @property
    def error(self) -> float:
        return float(np.sqrt(np.mean(self.residuals**2)))

    @property
    def tried_doses(self) -> list[float]:
        """Rounded where they are the means of a meter's readings."""
        readings = self.data.readings
        tried = levels(readings.tested_doses)
        return tried if readings.counts is None else sorted({float(f"{dose:.2g}") for dose in tried})

    def settled_reduction(self, doses: Array) -> Array:
        """Over the trial's line, at its middle flow."""
        readings = self.data.readings
        middle = np.full(doses.size, np.argsort(readings.flow)[readings.flow.size // 2])
        at_each_dose = replace(readings.where(middle), dose=doses)
        return at_each_dose.each(lambda run: run.reduction, product_additive(self.product))

    @property
    def stray_time(self) -> float | None:
        """When a log strays furthest from the fit, if that is far more than it usually does."""
        readings, misses = self.data.readings, np.abs(self.regression.residuals) * self.data.weights
        if readings.time is None or readings.counts is None:
            return None
        worst = misses.argmax()
        is_far = abs(self.residuals[worst]) > 0.02 and misses[worst] > 6 * np.median(misses)
        return float(readings.time[worst]) if is_far else None

    @property
    def runs_in_streaks(self) -> bool:
        """Whether rows that were taken as settled and independent miss the fit as their neighbours do."""
        misses = self.regression.residuals
        is_long = self.data.readings.counts is None and misses.size >= 40 and self.error > 0.005
        return bool(is_long and misses[1:] @ misses[:-1] > 0.7 * (misses @ misses))

    @property
    def left_out_error(self) -> float | None:
        left_out = self.regression.left_out
        return None if left_out is None else float(np.sqrt(np.mean(self._in_points(left_out) ** 2)))


def product_additive(product: Tree) -> Additive:
    return build_additive("fit", Reader(product_spec(product)))


def _tested(data: Reduced) -> Tree:
    """What a product records of the readings that it was fitted to."""
    readings, duct = data.readings, data.flow.duct

    def ends(values: Array, kind: kinds.Kind, digits: int = 6) -> list[str]:
        return [quantity_text(float(end), kind, digits=digits) for end in (values.min(), values.max())]

    least, most = ends(data.flow.velocity, kinds.VELOCITY, 4)
    pipe = {"bore": quantity_text(duct.diameter, kinds.BORE), "roughness": quantity_text(duct.roughness, kinds.BORE)}
    record = {
        **readings.product,
        "dose_range": [f"{end:.12g} ppm" for end in (readings.tested_doses.min(), readings.tested_doses.max())],
        "dissolves_in": "oil" if readings.case.liquid.base == "oil" else "water",
        "tested_in": [pipe | {"least_velocity": least, "most_velocity": most}],
        "viscosity_range": ends(np.asarray(data.flow.kinematic_viscosity), kinds.KINEMATIC_VISCOSITY, 4),
        "reynolds_range": [math.floor(data.flow.reynolds.min()), math.ceil(data.flow.reynolds.max())],
        "tested_length": quantity_text(readings.treated_length, kinds.LENGTH),
    }
    temperature = readings.case.liquid.temperature if readings.temperature is None else readings.temperature
    if temperature is not None:
        record["temperature_range"] = ends(np.asarray(temperature), kinds.TEMPERATURE)
    return record


def _predictor(readings: Readings, form: Form, tested: Tree) -> Predict:
    """The whole product is built once. After that only its law and its decay are read again, which is far quicker."""
    additive: Additive | None = None

    def predict(values: Values) -> Array:
        nonlocal additive
        read = Reader(product_spec({"model": form.model, **form.constants(values), **tested}))
        try:
            additive = additive or build_additive("fit", read)
            # The tested pipe is the readings' own, whose roughness may have been moved by a small step.
            pipes = tuple(replace(pipe, roughness=readings.pipe.duct.roughness) for pipe in additive.trials)
            moved = replace(additive, law=read.spec.law(read, additive.doses, pipes), decay=read.value("decay"))
            read.check()
            return readings.friction_with(moved)
        except FieldError:
            # Constants that no product may have count as a very poor fit.
            return readings.untreated_friction * 1e3

    return predict


def _doubts(readings: Readings, form: Form, tested: Tree) -> Doubts:
    drift = None if readings.counts is None or readings.time is None else Drift(readings.time, readings.counts)
    if_rougher = _predictor(rougher(readings), form, tested) if readings.is_calibrated else None
    if_later, if_earlier = (
        _predictor(replace(readings, contents=contents), form, tested) if contents else None
        for contents in (readings.later_contents, readings.earlier_contents)
    )
    return Doubts(drift, if_rougher, readings.dose == 0, if_later, if_earlier, readings.steps)


def fit(reduced: Reduced, model: str) -> Fit:
    readings = reduced.readings
    is_dosed = (readings.dose > 0) & reduced.is_turbulent
    data = reduced.where(is_dosed)
    if not data.friction.size or not data.readings.tested_doses.size:
        raise CannotFitError("no reading is both dosed and turbulent")
    if not (data.reduction > 0).any():
        raise CannotFitError("no reading shows any drag reduction")
    form, tested = form_of(model, data), _tested(data)
    # The baseline moves no constant, but it shows how far a fitted roughness errs, and how a log drifts.
    needs_baseline = readings.is_calibrated or readings.counts is not None
    is_used = is_dosed | ((readings.dose == 0) & reduced.is_turbulent & needs_baseline)
    used = reduced.where(is_used)
    predict, doubts = _predictor(used.readings, form, tested), _doubts(used.readings, form, tested)
    regression = regress(form.parameters, predict, used.friction, reduced.weights[is_used], doubts)
    regression = regression.of(is_dosed[is_used])
    constants = form.constants(regression.values)
    through = " through the line fill" if readings.contents else ""
    entry = {
        "name": f"{readings.name[:200]} ({model})",
        "source": f"Fitted to {data.readings.row_count} readings of {readings.name[:200]}{through}",
        "model": form.model,
        **constants,
        **tested,
        "fit": {"constants": constants, "moved": [form.constants(values) for values in regression.moved(Spread.STEP)]},
    }
    if decay := regression.values.get("decay"):
        # The far end of the line tried the curve at what was left of the lowest dose.
        left = readings.tested_doses.min() * math.exp(-decay * readings.treated_length / 1000)
        entry["dose_range"] = [f"{left:.4g} ppm", tested["dose_range"][1]]
    try:
        product_additive(entry)
    except FieldError as error:
        raise CannotFitError(f"its best constants are not those of a usable product: {error}") from None
    fitted = np.where(readings.dose > 0, np.nan, reduced.untreated)
    fitted[is_dosed] = data.friction / np.exp(regression.residuals)
    return Fit(model, data, regression, entry, form.note, fitted)


def rank(reduced: Reduced, progress: Progress = unwatched) -> tuple[list[Fit], dict[str, str]]:
    """The fits by their leave-one-out error, and the reason for each model that is refused."""
    fits, refused = [], {}
    for model in tracked(list(FORMS), progress):
        try:
            fits.append(fit(reduced, model))
        except CannotFitError as error:
            refused[model] = str(error)
    return sorted(fits, key=lambda one: math.inf if one.left_out_error is None else one.left_out_error), refused
