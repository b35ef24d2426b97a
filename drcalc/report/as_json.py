"""A result as plain values: SI, pressures absolute, and None for what does not apply."""

from __future__ import annotations

from typing import Any

from drcalc.line.results import InjectionResult, PipeResult, PumpResult, Result
from drcalc.physics.motors import next_iec_motor, next_nema_motor
from drcalc.units.display import Display


def _percent(fraction: float | None) -> float | None:
    return None if fraction is None else 100 * fraction


def result_as_json(result: Result, display: Display) -> dict[str, Any]:
    found, costs, ranges = result.operation, result.costs, result.ranges
    return {
        "name": result.case.name,
        "status": result.status,
        "flow_m3_s": found and found.case.flow,
        "inlet_pressure_pa": found and found.inlet,
        "outlet_pressure_pa": found and found.outlet,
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
        "pipes": [_pipe(pipe) for pipe in found.pipes.values()] if found else [],
        "injections": [_injection(injection) for injection in found.injections.values()] if found else [],
        "pumps": [_pump(pump) for pump in found.pumps.values()] if found else [],
    }


def _pipe(found: PipeResult) -> dict[str, Any]:
    treatment = found.treatment
    onset, critical = (treatment.onset, treatment.critical) if treatment else (None, None)
    return {
        "name": found.pipe.name,
        "inner_diameter_m": found.pipe.bore,
        "hydraulic_diameter_m": found.pipe.duct.diameter,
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
