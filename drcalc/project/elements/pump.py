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
from drcalc.project.elements.element import ElementSpec, Surroundings, name_field
from drcalc.project.rating_spec import PRESSURES
from drcalc.units import kinds

_HEADS = (0.0, 1e5)
_EFFICIENCIES = (0.01, 1.0)
_SPEEDS = (1 / 60, 1e3)
_ADJUSTED: dict[str, Adjusted] = {
    "pump_head": "head",
    "cheapest_dose": "head",
    "pump_speed": "speed",
    "pump_trim": "trim",
}
_DUTIES = {"Head": ("head",), "Curve": ("curve", "rated_speed", "speed", "trim", "viscosity_correction", "stages")}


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
    rated_speed: Entry = quantity("Rated speed", kinds.SPEED, _SPEEDS, "The speed of the curve.", rare=True)
    speed: Entry = quantity("Speed", kinds.SPEED, _SPEEDS, "If blank, the rated speed.", rare=True)
    trim: Entry = quantity("Trim", kinds.FRACTION, (0.7, 1), "Impeller diameter over the curve's.", "100 %", rare=True)
    viscosity_correction: bool = flag("Correct for viscosity", "By ANSI/HI 9.6.7, for a curve on water.", rare=True)
    stages: Entry = count("Stages", 500, "The viscous correction uses the head of one stage.", rare=True)
    efficiency: Entry = quantity("Efficiency", kinds.FRACTION, _EFFICIENCIES, "Needed unless the curve gives it.")
    npsh_required: Entry = quantity("NPSH required", kinds.HEAD_ON_WATER, (0, 1e3), "Used unless the curve gives it.")
    name: str = name_field()
    parallel: Entry = count("In parallel", 50, "Equal pumps that share the flow.", rare=True)
    series: Entry = count("In series", 50, "Equal pumps that share the head.", rare=True)
    max_discharge_pressure: Entry = quantity(
        "Maximum discharge", kinds.PRESSURE, PRESSURES, "The station's control valve throttles to it.", rare=True
    )
    min_suction_pressure: Entry = quantity(
        "Minimum suction", kinds.PRESSURE, PRESSURES, "A pressure that every design keeps to.", rare=True
    )
    switched_off: bool = flag("Switched off", "The flow bypasses it, and the additive survives.", rare=True)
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
        return _pump(read, name, around.liquid, _ADJUSTED.get(around.unknown))


def _pump(read: Reader[PumpSpec], name: str, liquid: Liquid | None, solves_for: Adjusted | None) -> Pump:
    spec, has_curve = read.spec, read.way(_DUTIES) == "Curve"
    is_open = solves_for is not None and has_curve == (solves_for != "head") and not read.has(solves_for)
    is_open = is_open and not spec.switched_off
    if is_open and solves_for == "speed":
        read.require("rated_speed")
    curve = _curve(read, liquid) if has_curve else None
    if not (curve and curve.efficiencies):
        read.require("efficiency")
    head = math.nan if has_curve else 0.0 if is_open or spec.switched_off else read.value("head")
    survival, numbers = read.optional("survival"), (read.value("parallel"), read.value("series"))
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
        rated_speed=read.optional("rated_speed"),
        solved_for=solves_for if is_open else None,
    )
    read.check()
    return replace(pump, parallel=int(numbers[0]), series=int(numbers[1]), stages=int(read.value("stages")))


def _curve(read: Reader[PumpSpec], liquid: Liquid | None) -> PumpCurve:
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
    if read.has("speed") or read.spec.viscosity_correction:
        read.require("rated_speed")
    rated, speed = read.optional("rated_speed"), read.optional("speed")
    trim, stages = read.value("trim"), read.value("stages")
    read.check()
    curve = PumpCurve(heads, optional[0], optional[1], speed / rated if speed and rated else 1.0, trim)
    if not (read.spec.viscosity_correction and liquid and rated):
        return curve
    best = (curve.rated_best_flow or 0) * float(curve.flow_scale)
    if not best or curve.head(best) <= 0:
        read.stop("viscosity_correction", "the correction needs a curve with efficiencies, to find the best point")
    per_stage = float(curve.head(best)) / stages
    viscous = ViscousCorrection.at_best_point(liquid.kinematic_viscosity, best, per_stage, speed or rated)
    return replace(curve, viscous=viscous)
