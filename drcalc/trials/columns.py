"""A trial's columns in SI, one value for each row of its table. A cell that held no number is NaN."""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from drcalc.additives.record import DOSE_BASES
from drcalc.errors import InputError
from drcalc.fields.reader import Reader
from drcalc.line.case import Case
from drcalc.liquids.liquid import Liquid
from drcalc.physics.constants import PPM, Array
from drcalc.project.tree import Tree
from drcalc.project.trial_spec import TrialSpec
from drcalc.tables.columns import TRIAL
from drcalc.trials.line import dosed_from
from drcalc.trials.readings import Readings, refuse_rows
from drcalc.units import kinds
from drcalc.units.bases import basis_of, dose_on_basis, flowing_volume
from drcalc.units.convert import find_unit, quantity_text, to_base
from drcalc.units.kinds import Unit

MOST_DISTANCES = 50
_KINDS = {column.key: column.kind for column in TRIAL} | {"time": kinds.TIME}


def all_rows(read: Reader[TrialSpec], case: Case) -> Readings:
    columns, units, rows = _in_base_units(read.spec, case)
    _check_columns(columns)
    notes = list(read.spec.notes)
    dose_unit = units["dose"] if "dose" in units else _as_dose_unit(units["injection_rate"])
    product = _product(read, case, dose_unit, notes)
    uncertainties = [read.value(f"{key}_uncertainty") for key in ("pressure", "flow")]
    read.check()
    temperature = columns.get("temperature")
    density, viscosity = _properties(case.liquid, temperature, rows, is_timed="time" in columns)
    if temperature is not None and case.liquid.thermal is None:
        notes.append("A custom liquid has one density and viscosity, so the temperatures do not change them.")
    flow = flowing_volume(columns["flow"], units["flow"], density, case.liquid.standard_densities)
    if "dose" in columns:
        stated = columns["dose"]
    else:
        carrier = flow * (density if units["injection_rate"].form == "mass" else 1)
        stated = np.divide(columns["injection_rate"], carrier * PPM, out=np.zeros(rows.size), where=~(carrier <= 0))
        notes.append("The dose is the injection rate over the flow.")
    dose = dose_on_basis(stated, dose_unit, product["dose_basis"], density, _product_density(read, case))
    two_gauges = "inlet_pressure" in columns and "outlet_pressure" in columns
    drop = columns["inlet_pressure"] - columns["outlet_pressure"] if two_gauges else columns["pressure_drop"]
    notes += ["The pressure drop is taken from the two pressures."] * (two_gauges and "pressure_drop" in columns)
    outlet = columns["outlet_pressure"] if units.get("outlet_pressure") in kinds.PRESSURE.units else None
    values = flow, dose, drop, uncertainties[0] * math.sqrt(1 + two_gauges), uncertainties[1]
    liquid = _distances(columns, rows, case), temperature, density, viscosity
    name = read.spec.name or "Trial"
    return Readings(name, case, rows, *values, *liquid, product, tuple(notes), outlet, columns.get("time"))


def _check_columns(keys: Collection[str]) -> None:
    if "dose" not in keys and "injection_rate" not in keys:
        raise InputError("the readings need a column of dose, such as 'Dose (ppm)', or of the injection rate")
    if "pressure_drop" not in keys and not ("inlet_pressure" in keys and "outlet_pressure" in keys):
        raise InputError("the readings need a column of pressure drop, or of both inlet and outlet pressure")


def _in_base_units(spec: TrialSpec, case: Case) -> tuple[dict[str, Array], dict[str, Unit], Array]:
    sizes = {column.values.size for column in spec.columns.values()}
    if not {"flow"} <= spec.columns.keys() <= _KINDS.keys() or len(sizes) != 1 or not (size := max(sizes)):
        others = ", ".join(key for key in _KINDS if key != "flow")
        raise InputError(f"the readings need columns of one length: flow, and any of {others}")
    columns, units = {}, {}
    for key, column in spec.columns.items():
        units[key] = unit = find_unit(column.unit, _KINDS[key])
        columns[key] = to_base(column.values, unit, _KINDS[key]) + case.atmosphere * (unit.form == "gauge")
        if column.bad is not None:
            columns[key][np.isin(np.arange(size), column.bad)] = math.nan
    if len({unit in kinds.PRESSURE.units for key, unit in units.items() if key.endswith("_pressure")}) > 1:
        raise InputError("one pressure says gauge or absolute and the other does not; give both, such as barg")
    return columns, units, spec.rows if spec.rows is not None and spec.rows.size == size else np.arange(1.0, size + 1)


def _as_dose_unit(rate: Unit) -> Unit:
    """An injection rate over the flow is a dose on the rate's own basis."""
    return replace(rate, form="by-mass" if rate.form == "mass" else "by-volume")


def _product_density(read: Reader[TrialSpec], case: Case) -> float | None:
    return read.optional("product_density") or next((additive.product_density for additive in case.additives), None)


def _product(read: Reader[TrialSpec], case: Case, dose_unit: Unit, notes: list[str]) -> Tree:
    stated, density = basis_of(dose_unit), _product_density(read, case)
    case_basis = next((additive.dose_basis for additive in case.additives), None)
    # A column of ppm by mass does not say whether it counts the product or its active ingredient.
    is_active = case_basis == "active-mass" and stated == "product-mass" and "dose" in read.spec.columns
    basis = read.choice("dose_basis") or (case_basis if is_active else stated or case_basis) or "product-mass"
    if basis == "active-mass" and "dose" not in read.spec.columns:
        read.refuse("dose_basis", "an injection rate measures the product, not its active ingredient")
    if density is None and "product-volume" in (basis, stated):
        read.refuse("product_density", "the dose is by volume, so the product's density is needed, such as 900 kg/m³")
    if not read.has("dose_basis"):
        advice = ", as its unit says." if stated == basis else ". Set its basis if it is not."
        notes.append(f"The dose is taken as ppm of {DOSE_BASES[basis]}{advice}")
    if density is None or math.isnan(density):
        return {"dose_basis": basis}
    typed = quantity_text(density, kinds.DENSITY)
    if not read.has("product_density"):
        notes.append(f"The product's density is taken as {typed}, from the case's own additive.")
    return {"dose_basis": basis, "product_density": typed}


def _distances(columns: dict[str, Array], rows: Array, case: Case) -> Array:
    length, start = case.distances[-1], case.distances[dosed_from(case)]
    distance = columns.get("distance", np.full(rows.size, length))
    why = f"the distance to the second gauge must be past the injection, and within the line's {length:g} m"
    refuse_rows((distance <= start) | (distance > length * (1 + 1e-6)), rows, why)
    if np.unique(distance).size > MOST_DISTANCES:
        raise InputError(f"the readings have over {MOST_DISTANCES} distances to the second gauge, which is the limit")
    return distance


def _properties(liquid: Liquid, temperature: Array | None, rows: Array, *, is_timed: bool) -> tuple[Array, Array]:
    """Density and viscosity. In a log, a few temperatures that the liquid cannot have are only bad cells."""
    if temperature is None or liquid.thermal is None:
        return np.full(rows.size, liquid.density), np.full(rows.size, liquid.viscosity)
    low, high = liquid.thermal.span
    outside = (temperature < low - 1e-6) | (temperature > high + 1e-6)
    if not is_timed or 2 * outside.sum() > outside.size:
        ends = (quantity_text(end, kinds.TEMPERATURE, digits=3) for end in (low, high))
        refuse_rows(outside, rows, f"the temperature must be from {' to '.join(ends)} for this liquid")
    properties = liquid.at(np.where(outside, math.nan, temperature))
    return np.asarray(properties.density), np.asarray(properties.viscosity)
