"""The models that can be fitted to a trial: their constants, where to start, and how they are written as a product."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from drcalc.additives.models.commercial import REDUCTIONS, burger_group
from drcalc.physics.constants import Array
from drcalc.physics.rheology import FlowCurve
from drcalc.project.tree import Tree
from drcalc.trials.reduction import Reduced
from drcalc.trials.regression import CannotFitError, Parameter, Values, linear

_MOST_LEVELS = 8
_SAME = 1.05
_WIDE_FLOWS = 1.25
_COARSEST_FOR_DECAY = 0.1


@dataclass(frozen=True)
class Form:
    model: str
    parameters: list[Parameter]
    constants: Callable[[Values], Tree]
    note: str = ""


def levels(values: Array) -> list[float]:
    """The distinct values, with those within 5% of each other taken as one, at their highest."""
    distinct: list[float] = []
    for value in np.unique(values)[::-1].tolist():
        if not distinct or value < distinct[-1] / _SAME:
            distinct.append(value)
    return distinct[::-1]


def _need(values: Array, count: int, what: str) -> None:
    if len(levels(values)) < count:
        raise CannotFitError(f"it needs dosed, turbulent readings at {count} or more different {what}")


def _has_wide_flows(data: Reduced) -> bool:
    """A log's flow always wanders a little, which is no test of a law's change with flow."""
    return bool(data.flow.velocity.max() >= _WIDE_FLOWS * data.flow.velocity.min())


def _saturating(data: Reduced) -> Form:
    dose, tested = data.readings.dose, data.readings.tested_doses
    _need(tested, 2, "doses")
    a, b = linear(dose / data.reduction.clip(0.01), 1.0, dose)
    a = max(a, 0.01 * float(tested.min()))
    b = max(b, 1.05 - a / float(tested.max()))
    parameters = [Parameter("a", a, 1e-6, 1e7), Parameter("b", b, 0, 1e3, widest=20)]
    return Form("saturating", parameters, dict)


def _decay(data: Reduced) -> Form:
    if not data.readings.contents and len(levels(data.readings.distance)) < 2:
        raise CannotFitError(
            "settled readings over one length cannot tell decay from a weaker product; "
            "log the line while it fills, or add a column of distances"
        )
    log = data.readings.log
    if data.readings.contents and log and log.spacing > _COARSEST_FOR_DECAY:
        raise CannotFitError("the rows are too far apart to show the line filling; it needs ten or more in a line fill")
    per_km = 1000 / float(data.readings.distance.max())
    decay = Parameter("decay", 0.3 * per_km, 0, 100, widest=3 * per_km, unit="1/km")
    parameters = [*_saturating(data).parameters, decay]
    return Form("saturating", parameters, lambda values: {**values, "decay": f"{values['decay']!r} 1/km"})


def _burger(data: Reduced) -> Form:
    group = burger_group(data.flow, data.readings.dose)
    if len(levels(data.readings.tested_doses)) < 2:
        _need(group, 2, "doses or flows")
        if data.readings.contents and not _has_wide_flows(data):
            raise CannotFitError("it needs two doses, or flows that differ by a quarter or more")
    k1, k2 = linear(data.reduction, np.log(group), 1.0)
    return Form("burger", [Parameter("k1", k1, 0, 0.5, widest=0.5), Parameter("k2", k2, -5, 5, widest=3)], dict)


def _table(data: Reduced) -> Form:
    dose = data.readings.dose
    doses = levels(data.readings.tested_doses)
    if len(doses) > _MOST_LEVELS:
        doses = levels(np.quantile(data.readings.tested_doses, np.linspace(0, 1, _MOST_LEVELS)))
    starts = [100 * float(data.reduction[np.abs(dose - level).argmin()]) for level in doses]
    parameters = [
        Parameter(f"DR at {level:.4g} ppm", start, 0, 100 * REDUCTIONS[1], widest=50, unit="%")
        for level, start in zip(doses, starts, strict=True)
    ]

    def constants(values: Values) -> Tree:
        pairs = zip(doses, values.values(), strict=True)
        return {"points": [{"dose": f"{level:.12g} ppm", "drag_reduction": f"{value!r} %"} for level, value in pairs]}

    return Form("table", parameters, constants)


def _virk(data: Reduced) -> Form:
    _need(data.flow.velocity, 2, "flows")
    decades, per_root = np.log10(data.flow.shear_rate(data.x)), data.shift / np.sqrt(data.readings.dose)
    half_slope, offset = linear(per_root, decades, 1.0)
    if half_slope <= 0:
        raise CannotFitError("the effect does not grow with shear, as Virk's law has it")
    onset = Parameter("onset", math.pow(10, np.clip(-offset / half_slope, -3, 9)), 1e-3, 1e9, unit="1/s")
    parameters = [onset, Parameter("slope", 2 * half_slope, 1e-6, 1e3)]
    return Form("virk", parameters, lambda values: {**values, "onset": f"{values['onset']!r} 1/s"})


def _need_one_rig(data: Reduced) -> None:
    if len({duct for pipe in data.readings.case.pipes.values() for duct in pipe.ducts}) > 1:
        raise CannotFitError("it is a fit in one bore, and this line has several")
    _need(data.flow.velocity, 2, "flows")


def _pk_line(data: Reduced) -> Form:
    _need_one_rig(data)
    fixed, dose, decades = {"k": 0.0}, data.readings.dose, np.log10(data.x)
    by_dose = len(levels(dose)) > 1
    k, slope, intercept = linear(data.fanning**-0.5, dose * decades * by_dose, decades, 1.0)
    parameters = [
        Parameter("k", k, -100, 100, widest=20 / float(dose.max())),
        Parameter("slope", slope, -100, 100, widest=40),
        Parameter("intercept", intercept, -500, 500, widest=150),
    ]
    return Form("pk-line", parameters[not by_dose :], lambda values: fixed | values)


def _power_law(data: Reduced) -> Form:
    _need_one_rig(data)
    dose = data.readings.dose
    by_dose = len(levels(dose)) > 1
    log_a, b, m = linear(np.log(data.fanning), 1.0, np.log(data.flow.reynolds), np.log(dose) * by_dose)
    parameters = [
        Parameter("a", math.exp(np.clip(log_a, -50, 50)), 1e-9, 1e6),
        Parameter("b", b, -1.5, 1, widest=1),
        Parameter("m", m, -2, 2, widest=1),
    ]
    return Form("power-law", parameters[: 2 + by_dose], dict)


def _stress_law(data: Reduced) -> Form:
    velocity = data.flow.velocity
    _need_one_rig(data)
    log_a, b = linear(np.log(data.wall_stress), 1.0, np.log(velocity))
    fixed = {"velocity_range": [f"{end:.10g} m/s" for end in (velocity.min(), velocity.max())]}
    parameters = [Parameter("a", math.exp(np.clip(log_a, -50, 50)), 1e-6, 1e4), Parameter("b", b, 0.1, 5, widest=2)]
    return Form("stress-law", parameters, lambda values: fixed | values, "The law takes no account of the dose.")


def flow_curve_row(curve: FlowCurve) -> Tree:
    ends = {"zero_shear": curve.zero_shear, "infinite_shear": curve.infinite_shear}
    shape = {"time": f"{curve.time:.6g} s", "a": float(f"{curve.a:.6g}"), "n": float(f"{curve.n:.6g}")}
    return {key: f"{1000 * value:.6g} mPa·s" for key, value in ends.items()} | shape


def _housiadas_beris(data: Reduced) -> Form:
    readings = data.readings
    doses, solvent = levels(readings.dose), float(np.median(readings.viscosity))
    _need(data.flow.velocity, 3, "flows")
    if len(doses) > _MOST_LEVELS:
        raise CannotFitError(f"it takes at most {_MOST_LEVELS} doses, each at several flows")
    measured = readings.case.additives[0].flow_curves if readings.case.additives else {}
    curves, parameters = [], []
    for level in doses:
        curves.append(next((c for at, c in measured.items() if 1 / _SAME <= at / level <= _SAME), None))
        here = (readings.dose <= level) & (readings.dose >= level / _SAME)
        rate = float(np.median(data.wall_stress[here])) / (curve.infinite_shear if (curve := curves[-1]) else solvent)
        plateau = max(110 * float(data.reduction[here].max()), 5)
        parameters += [
            Parameter(f"LDR at {level:.4g} ppm", plateau, 0, 90, widest=60, unit="%"),
            Parameter(f"λ* at {level:.4g} ppm", 50 / rate, 1e-9, 1e5, unit="s"),
        ]

    def constants(values: Values) -> Tree:
        pairs = np.reshape(list(values.values()), (-1, 2)).tolist()
        solutions = [
            {"dose": f"{level:.12g} ppm", **flow_curve_row(curve or FlowCurve(solvent, solvent, 0, 2, 0))}
            | {"limiting_reduction": f"{plateau!r} %", "relaxation_time": f"{time!r} s"}
            for level, curve, (plateau, time) in zip(doses, curves, pairs, strict=True)
        ]
        return {"solvent_viscosity": f"{1000 * solvent:.6g} mPa·s", "solutions": solutions}

    note = "The viscosities are the flow curves of the case's additive."
    if None in curves:
        note = "Where the case's additive has no flow curve at a dose, the solution has the plain liquid's viscosity."
    return Form("housiadas-beris", parameters, constants, note)


FORMS: dict[str, tuple[str, Callable[[Reduced], Form]]] = {
    "saturating": ("Saturating, DR = c/(a + b c)", _saturating),
    "burger": ("Burger's correlation", _burger),
    "table": ("Table of dose and %DR", _table),
    "decay": ("Saturating, with decay along the line", _decay),
    "virk": ("Virk's onset and slope", _virk),
    "pk-line": ("Prandtl-Kármán line", _pk_line),
    "power-law": ("Power law, f = a Re^b c^m", _power_law),
    "housiadas-beris": ("Housiadas-Beris", _housiadas_beris),
    "stress-law": ("Surfactant, τw = a U^b", _stress_law),
}
_FOR_A_FILLING_LINE = ("saturating", "burger", "table", "decay", "virk")


def form_of(model: str, data: Reduced) -> Form:
    if data.readings.contents:
        if model not in _FOR_A_FILLING_LINE:
            raise CannotFitError("it describes a loop at steady doses, so it needs settled readings")
        if model == "virk" and not _has_wide_flows(data):
            raise CannotFitError("it needs flows that differ by a quarter or more")
    return FORMS[model][1](data)
