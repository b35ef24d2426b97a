"""A result as plain values: SI, pressures absolute, and None for what does not apply."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from drcalc.limits.checks import Check
from drcalc.limits.limit import IN_THE_END, Limit
from drcalc.line.results import HeaterResult, InjectionResult, PipeResult, PumpResult, SideStreamResult, ValveResult
from drcalc.line.slack import SlackStretch
from drcalc.physics.motors import next_iec_motor, next_nema_motor
from drcalc.solving.result import Result
from drcalc.solving.solution import SetPoint
from drcalc.solving.time.notices import timeline_notices
from drcalc.solving.time.timeline import Timeline
from drcalc.solving.upsets import Upset
from drcalc.units.display import Display, Phrase


def _percent(fraction: float | None) -> float | None:
    return None if fraction is None else 100 * fraction


def result_as_json(result: Result, display: Display) -> dict[str, Any]:
    found, costs, ranges = result.operation, result.costs, result.ranges
    return {
        "name": result.case.name,
        "status": result.status,
        "verdict": result.verdict,
        "checks": _checks(result.checks),
        "bottleneck": _limit(result.bottleneck),
        "untreated_bottleneck": _limit(result.untreated_bottleneck),
        "set_points": [_set_point(point) for point in result.set_points],
        "flow_m3_s": found and found.case.flow,
        "inlet_pressure_pa": found and found.inlet,
        "outlet_pressure_pa": found and found.outlet,
        "highest_pressure_pa": found and found.highest_pressure,
        "friction_loss_pa": found and found.friction,
        "untreated_friction_loss_pa": found and found.untreated_friction,
        "drag_reduction_pct": _percent(found.reduction if found else None),
        "fresh_drag_reduction_pct": _percent(result.fresh_reduction),
        "untreated_flow_m3_s": result.untreated_flow,
        "flow_increase_pct": _percent(result.flow_increase),
        "flow_increase_at_equal_head_pct": _percent(result.increase_over(result.untreated_flow_at_equal_head)),
        "hydraulic_power_saved_w": found and found.power_saved,
        "net_saving_pct": _percent(costs.saving if costs else None),
        "packed_inlet_pressure_pa": result.packed[0],
        "packed_outlet_pressure_pa": result.packed[1],
        "best_flow_m3_s": result.best_flow,
        "best_doses_ppm": list(result.best_doses),
        "solved_ranges": ranges and [list(ends) for ends in ranges.solved],
        "warnings": [
            {"code": notice.code, "message": display.say(result.message(notice)), "element": notice.element}
            for notice in result.notices
        ],
        "evidence": [
            {"additive": item.additive.id, "rests_on": list(item.labels), "message": display.say(item.statement)}
            for item in result.evidence
        ],
        "assumptions": [assumption.value for assumption in result.assumptions],
        "slack": [_slack_stretch(stretch) for stretch in found.slack] if found else [],
        "pipes": [_pipe(pipe) for pipe in found.pipes.values()] if found else [],
        "injections": [_injection(injection) for injection in found.injections.values()] if found else [],
        "pumps": [_pump(pump) for pump in found.pumps.values()] if found else [],
        "valves": [_valve(valve) for valve in found.valves.values()] if found else [],
        "heaters": [_heater(heater) for heater in found.heaters.values()] if found else [],
        "side_streams": [_side_stream(stream) for stream in found.side_streams.values()] if found else [],
    }


def _limit(limit: Limit | None) -> dict[str, Any] | None:
    if limit is None:
        return None
    numbers = {"distance_m": limit.distance, "value": limit.value, "limit": limit.limit}
    timed = {} if limit.time is None else {"time_s": None if limit.time == IN_THE_END else limit.time}
    return {"code": limit.code, "element": limit.element, **{key: float(n) for key, n in numbers.items()}, **timed}


def _checks(checks: Sequence[Check]) -> dict[str, Any]:
    nothing = dict.fromkeys(("element", "distance_m", "value", "limit"))
    return {
        check.code: {
            "state": check.state,
            "code": check.code,
            **(_limit(check.limit) or nothing),
            "why_not": check.gap or None,
        }
        for check in checks
    }


def _set_point(point: SetPoint) -> dict[str, Any]:
    holds = "suction" if point.is_suction else "inlet" if point.element is None else "discharge"
    return {"element": point.element, "holds": holds, "pressure_pa": point.pressure, "let_down_pa": point.let_down}


def _slack_stretch(stretch: SlackStretch) -> dict[str, Any]:
    return {
        "element": stretch.element,
        "from_m": stretch.start,
        "to_m": stretch.end,
        "fill_pct": _percent(stretch.fill),
        "back_pressure_pa": stretch.back_pressure,
    }


def upsets_as_json(upsets: Sequence[Upset]) -> dict[str, Any]:
    return {
        upset.name: {
            "verdict": upset.verdict,
            "flow_m3_s": upset.flow,
            "highest_pressure_pa": upset.highest_pressure,
            "checks": _checks(upset.checks),
            "time_to_breach_s": upset.time_to_breach,
            "safe_flow_m3_s": upset.safe.flow if upset.safe else None,
            "safe_set_points": [_set_point(point) for point in upset.safe.set_points] if upset.safe else [],
            "shutdowns": [{"element": index, "pressure_pa": pressure} for index, pressure in upset.shutdowns.items()],
        }
        for upset in upsets
    }


def timeline_as_json(timeline: Timeline, display: Display) -> dict[str, Any]:
    report, skids = timeline.report, timeline.case.injections
    return {
        "verdict": timeline.verdict,
        "checks": _checks(timeline.checks),
        "first_breach": _limit(timeline.first_breach),
        "target_reached_s": timeline.target_time,
        "lowest_flow_m3_s": timeline.lowest_flow,
        "mean_flow_m3_s": timeline.mean_flow,
        "steady_end_flow_m3_s": timeline.end and timeline.end.flow,
        "batches": [
            {"name": one.liquid.name, "enters_s": one.enters, "arrives_s": one.at_outlet, "volume_m3": one.volume}
            for one in timeline.arrivals
        ],
        "additive_used": [
            {"name": skids[index].name, "mass_kg": mass, "volume_m3": volume}
            for index, (mass, volume) in timeline.additive_used.items()
        ],
        "warnings": [
            {"code": n.code, "message": display.say(Phrase("{} {}", n.why, n.advice)), "element": n.element}
            for n in timeline_notices(timeline)
        ],
        "assumptions": [assumption.value for assumption in timeline.assumptions],
        "time_s": report.times.tolist(),
        "flow_m3_s": report.flow.tolist(),
        "inlet_pressure_pa": report.inlet.tolist(),
        "outlet_pressure_pa": report.outlet.tolist(),
        "highest_pressure_pa": report.highest.tolist(),
        "lowest_pressure_pa": report.lowest.tolist(),
    }


def _valve(found: ValveResult) -> dict[str, Any]:
    pressures = {"upstream_pressure_pa": found.upstream, "downstream_pressure_pa": found.downstream}
    return {"name": found.valve.name, **pressures, "loss_pa": found.loss}


def _heater(found: HeaterResult) -> dict[str, Any]:
    temperatures = {"inlet_temperature_k": found.arriving, "outlet_temperature_k": found.leaving}
    return {"name": found.heater.name, **temperatures, "duty_w": found.duty}


def _side_stream(found: SideStreamResult) -> dict[str, Any]:
    return {"name": found.element.name, "flow_added_m3_s": found.element.side_flow, "pressure_pa": found.pressure}


def _pipe(found: PipeResult) -> dict[str, Any]:
    treatment = found.treatment
    onset, critical = (treatment.onset, treatment.critical) if treatment else (None, None)
    return {
        "name": found.pipe.name,
        "inner_diameter_m": found.pipe.bore,
        "hydraulic_diameter_m": found.pipe.duct.diameter,
        "flow_m3_s": found.volume_flow,
        "max_pressure_pa": found.pipe.max_pressure,
        "outlet_temperature_k": found.temperatures[1] if found.temperatures else None,
        "velocity_m_s": found.velocity,
        "reynolds": found.reynolds,
        "regime": found.regime,
        "fanning_f": found.fanning,
        "darcy_f": 4 * found.fanning,
        "untreated_fanning_f": found.untreated_fanning,
        "friction_loss_pa": found.friction,
        "wall_shear_pa": found.wall_stress,
        "wall_shear_rate_1_s": found.shear_rate,
        "shear_velocity_m_s": found.shear_velocity,
        "entry_length_m": found.entry_length,
        "drag_reduction_pct": _percent(found.reduction),
        "limit_drag_reduction_pct": _percent(found.most_reduction),
        "onset_velocity_m_s": onset and onset.velocity,
        "critical_velocity_m_s": critical and critical.velocity,
        "critical_shear_rate_1_s": critical and critical.shear_rate,
        "critical_wall_shear_pa": critical and critical.stress,
    }


def _injection(found: InjectionResult) -> dict[str, Any]:
    injection = found.injection
    return {
        "name": injection.name,
        "additive": injection.additive.id,
        "dose_ppm": injection.dose,
        "dose_basis": injection.additive.dose_basis,
        "injected_kg_s": found.mass_rate,
        "injected_m3_s": found.volume_rate,
        "stroke_pct": _percent(found.stroke),
        "tank_lasts_s": found.tank_lasts,
        "time_to_treat_s": found.time_to_treat,
    }


def _pump(found: PumpResult) -> dict[str, Any]:
    motor = found.motor_needed
    return {
        "name": found.pump.name,
        "head_m": found.head,
        "speed_rpm": found.pump.speed and 60 * found.pump.speed,
        "trim_pct": _percent(found.pump.curve.trim if found.pump.curve else None),
        "suction_pressure_pa": found.suction,
        "discharge_pressure_pa": found.discharge,
        "throttled_pa": found.throttled,
        "efficiency_pct": _percent(found.efficiency),
        "hydraulic_power_w": found.hydraulic_power,
        "shaft_power_w": found.shaft_power,
        "electrical_power_w": found.electrical_power,
        "iec_motor_w": motor and next_iec_motor(motor),
        "nema_motor_w": motor and next_nema_motor(motor),
        "npsh_available_m": found.npsh_available,
        "npsh_required_m": found.npsh_required,
    }
