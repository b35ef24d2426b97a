"""A pump station as it is typed."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any, ClassVar, Literal

from drcalc.additives.product import require_rising
from drcalc.fields.declare import Entry, Spec, choice, count, flag, quantity, rows
from drcalc.fields.reader import Reader
from drcalc.line.elements.pump import Adjusted, Pump
from drcalc.liquids.liquid import Liquid
from drcalc.physics.pump_curves import Curve, PumpCurve, ViscousCorrection
from drcalc.project.elements.element import FLOWS, ElementSpec, Surroundings, name_field
from drcalc.project.elements.pump_speeds import Speeds, rated_in_rpm, read_speeds
from drcalc.project.prices_spec import ENERGY_PRICES
from drcalc.project.rating_spec import PRESSURES
from drcalc.units import kinds

_HEADS = (0.0, 1e5)
_EFFICIENCIES = (0.01, 1.0)
_SPEEDS = (1 / 60, 1e3)
_MOST_UNITS = 50
_STANDBY = "More that are installed, but do not run. The cheapest operation, with DRA or none, may start them."
_ADJUSTED: dict[str, Adjusted] = {
    "pump_head": "head",
    "cheapest_dose": "head",
    "pump_speed": "speed",
    "pump_trim": "trim",
}
_OF_A_CURVE = ("rated_speed", "rated_frequency", "speed", "min_speed", "trim", "viscosity_correction", "stages")
_DUTIES = {"Head": ("head",), "Curve": ("curve", *_OF_A_CURVE)}


class CurvePointSpec(Spec):
    flow: Entry = quantity("Flow", kinds.FLOW, (0, 1e4), "Of one pump, in rising order.")
    head: Entry = quantity("Head", kinds.HEAD_ON_WATER, _HEADS, "On water, at the rated speed.")
    efficiency: Entry = quantity("Efficiency", kinds.FRACTION, (0, 1), "Optional.")
    npsh_required: Entry = quantity("NPSHr", kinds.HEAD_ON_WATER, (0, 1e3), "Optional.")


class PumpSpec(ElementSpec):
    ALTERNATIVES: ClassVar = (_DUTIES,)
    SERVES_THE_NEXT_PIPE: ClassVar = True

    kind: Literal["pump"]
    head: Entry = quantity("Head", kinds.PUMP_HEAD, _HEADS, "Of the whole station, at any flow.")
    curve: list[CurvePointSpec] = rows("Curve", CurvePointSpec, "Three points or more, for one pump.")
    rated_speed: Entry = quantity("Rated speed", kinds.RATED_SPEED, _SPEEDS, "The speed of the curve, in rpm or Hz.")
    rated_frequency: Entry = quantity(
        "Rated frequency",
        kinds.FREQUENCY,
        (1, 1e3),
        "At the rated speed, for speeds in Hz. If blank, 50 or 60 Hz, where the rated speed fits a motor on only one.",
        rare=True,
    )
    speed: Entry = quantity("Speed", kinds.SET_SPEED, _SPEEDS, "In rpm, % or Hz. If blank, the rated speed.")
    min_speed: Entry = quantity(
        "Minimum speed", kinds.DRIVE_SPEED, _SPEEDS, "Of its drive, in %, rpm or Hz. If blank, it has no speed drive."
    )
    trim: Entry = quantity("Trim", kinds.FRACTION, (0.7, 1), "Impeller diameter over the curve's.", "100 %", rare=True)
    viscosity_correction: bool = flag("Correct for viscosity", "By ANSI/HI 9.6.7, for a curve on water.", rare=True)
    stages: Entry = count("Stages", 500, "The viscous correction uses the head of one stage.", rare=True)
    efficiency: Entry = quantity("Efficiency", kinds.FRACTION, _EFFICIENCIES, "Needed unless the curve gives it.")
    npsh_required: Entry = quantity("NPSH required", kinds.HEAD_ON_WATER, (0, 1e3), "Used unless the curve gives it.")
    name: str = name_field()
    parallel: Entry = count("In parallel", _MOST_UNITS, "Equal pumps that share the flow.")
    series: Entry = count("In series", _MOST_UNITS, "Equal pumps that share the head.")
    standby_parallel: Entry = count("Standby in parallel", _MOST_UNITS, _STANDBY, least=0, rare=True)
    standby_series: Entry = count("Standby in series", _MOST_UNITS, _STANDBY, least=0, rare=True)
    max_discharge_pressure: Entry = quantity(
        "Maximum discharge", kinds.PRESSURE, PRESSURES, "The station's control valve throttles to it.", rare=True
    )
    min_suction_pressure: Entry = quantity(
        "Minimum suction", kinds.PRESSURE, PRESSURES, "A pressure that every design keeps to.", rare=True
    )
    min_flow: Entry = quantity("Minimum flow", kinds.FLOW, FLOWS, "Of each pump, at any speed.", rare=True)
    energy_price: Entry = quantity(
        "Energy price here", kinds.ENERGY_PRICE, ENERGY_PRICES, "In place of the case's, at all hours.", rare=True
    )
    switched_off: bool = flag("Switched off", "The flow bypasses it, and the additive survives.")
    type: Entry = choice(
        "Type",
        {"centrifugal": "Centrifugal", "gentle": "Lobe, or other gentle pump"},
        "A centrifugal pump destroys flexible polymers and commercial products.",
        "centrifugal",
        rare=True,
    )
    survival: Entry = quantity(
        "Additive that survives", kinds.FRACTION, (0, 1), "If blank: none, or all in a gentle pump.", rare=True
    )
    npsh_margin: Entry = quantity("NPSH margin", kinds.HEAD, (0, 100), "Over the required NPSH.", "1 m", rare=True)
    motor_efficiency: Entry = quantity(
        "Motor efficiency", kinds.FRACTION, _EFFICIENCIES, "For electrical power and cost.", "100 %", rare=True
    )
    drive_efficiency: Entry = quantity(
        "Drive efficiency", kinds.FRACTION, _EFFICIENCIES, "Of a gearbox or speed drive.", "100 %", rare=True
    )
    motor_rating: Entry = quantity("Motor rating", kinds.POWER, (1, 1e9), "Of each pump's motor.", rare=True)
    motor_margin: Entry = quantity("Motor margin", kinds.FRACTION, (0, 1), "For choosing a motor.", "15 %", rare=True)

    def build(self, read: Reader[Any], name: str, around: Surroundings) -> Pump:
        has_its_speed_planned = around.unknown == "cheapest_operation" and read.has("min_speed")
        pump = _pump(read, name, around.liquid, "speed" if has_its_speed_planned else _ADJUSTED.get(around.unknown))
        if around.unknown == "pump_speed" and pump.is_open:
            rated_in_rpm(read, pump.rated_speed)
        return pump


def _pump(read: Reader[PumpSpec], name: str, liquid: Liquid | None, solves_for: Adjusted | None) -> Pump:
    spec, has_curve = read.spec, read.way(_DUTIES) == "Curve"
    is_open = solves_for is not None and has_curve == (solves_for != "head") and not read.has(solves_for)
    is_open = is_open and not spec.switched_off
    speeds = read_speeds(read)
    curve = _curve(read, liquid, speeds) if has_curve else None
    if not (curve and curve.efficiencies):
        read.require("efficiency")
    needs_no_head = is_open or (spec.switched_off and not read.has("head"))
    head = math.nan if has_curve else 0.0 if needs_no_head else read.value("head")
    survival = read.optional("survival")
    counts = {key: read.value(key) for key in ("parallel", "series", "standby_parallel", "standby_series", "stages")}
    pump = Pump(
        name,
        head,
        read.optional("efficiency"),
        curve,
        drive_efficiency=read.value("motor_efficiency") * read.value("drive_efficiency"),
        is_running=not spec.switched_off,
        survival=float(read.choice("type") == "gentle") if survival is None else survival,
        npsh_required=read.optional("npsh_required"),
        npsh_margin=read.value("npsh_margin"),
        motor_rating=read.optional("motor_rating"),
        motor_margin=read.value("motor_margin"),
        max_discharge=read.optional("max_discharge_pressure"),
        min_suction=read.optional("min_suction_pressure"),
        rated_speed=speeds.rated,
        min_speed=speeds.least,
        min_flow=read.optional("min_flow"),
        energy_price=read.optional("energy_price"),
        solved_for=solves_for if is_open else None,
    )
    read.check()
    return replace(pump, **{key: int(number) for key, number in counts.items()})  # type: ignore[arg-type]


def _curve(read: Reader[PumpSpec], liquid: Liquid | None, speeds: Speeds) -> PumpCurve:
    points = read.rows("curve", read.spec.curve)
    if len(points) < 3:
        read.stop("curve", "a curve needs at least three points")
    flows = require_rising(points, "flow")
    heads = Curve(tuple(flows), tuple(point.value("head") for point in points))
    if heads.values[-1] >= heads.values[-2]:
        points[-1].refuse("head", "the curve must be falling at its end")
    optional = []
    for key in ("efficiency", "npsh_required"):
        by_flow = {flow: point.value(key) for flow, point in zip(flows, points, strict=True) if point.has(key)}
        if len(by_flow) == 1:
            read.refuse("curve", f"give {key} at two points or more, or for the pump as a whole")
        optional.append(Curve(tuple(by_flow), tuple(by_flow.values())) if by_flow else None)
    rated = rated_in_rpm(read, speeds.rated) if read.spec.viscosity_correction else None
    trim, stages = read.value("trim"), read.value("stages")
    read.check()
    curve = PumpCurve(heads, optional[0], optional[1], speeds.running, trim)
    if not (liquid and rated):
        return curve
    best = (curve.rated_best_flow or 0) * float(curve.flow_scale)
    if not best or curve.head(best) <= 0:
        read.stop("viscosity_correction", "the correction needs a curve with efficiencies, to find the best point")
    per_stage = float(curve.head(best)) / stages
    viscous = ViscousCorrection.at_best_point(liquid.kinematic_viscosity, best, per_stage, speeds.running * rated)
    return replace(curve, viscous=viscous)
