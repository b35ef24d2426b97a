"""A result as plain values: SI, pressures absolute, and None for what does not apply."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from drcalc.limits.checks import Check
from drcalc.limits.limit import IN_THE_END, Limit
from drcalc.line.prices import Period
from drcalc.line.slack import SlackStretch
from drcalc.physics.constants import DAY
from drcalc.report.elements import elements_as_json
from drcalc.report.elements.view import as_percent
from drcalc.solving.cheapest.plan import Plan, Shift
from drcalc.solving.control import INLET
from drcalc.solving.result import Result
from drcalc.solving.savings import Savings
from drcalc.solving.shut_in import ShutIn
from drcalc.solving.solution import SetPoint
from drcalc.solving.time.notices import timeline_notices
from drcalc.solving.time.timeline import Timeline
from drcalc.solving.upsets import Upset, upsets
from drcalc.units.display import Display
from drcalc.units.kinds import UnitSet


def case_as_json(result: Result, timeline: Timeline | None, units: UnitSet, *, with_upsets: bool) -> dict[str, Any]:
    display = Display(units, atmosphere=result.case.atmosphere)
    return result_as_json(result, display) | {
        "upsets": upsets_as_json(upsets(result)) if with_upsets else None,
        "timeline": timeline_as_json(timeline, display) if timeline else None,
    }


def result_as_json(result: Result, display: Display) -> dict[str, Any]:
    operation, savings, ranges = result.operation, result.savings, result.ranges
    return {
        "name": result.case.name,
        "status": result.status,
        "verdict": result.verdict,
        "checks": _checks(result.checks),
        "bottleneck": _limit(result.bottleneck),
        "untreated_bottleneck": _limit(result.untreated_bottleneck),
        "set_points": [_set_point(point) for point in result.set_points],
        "survival": _survival(result),
        "flow_m3_s": operation and result.mean_flow,
        "inlet_pressure_pa": operation and operation.inlet,
        "outlet_pressure_pa": operation and operation.outlet,
        "highest_pressure_pa": operation and operation.highest_pressure,
        "friction_loss_pa": operation and operation.friction,
        "untreated_friction_loss_pa": operation and operation.untreated_friction,
        "drag_reduction_pct": as_percent(operation.reduction if operation else None),
        "fresh_drag_reduction_pct": as_percent(result.fresh_reduction),
        "untreated_flow_m3_s": result.untreated_flow,
        "flow_increase_pct": as_percent(result.flow_increase),
        "flow_increase_at_equal_head_pct": as_percent(result.increase_over(result.untreated_flow_at_equal_head)),
        "hydraulic_power_saved_w": operation and operation.power_saved,
        "net_saving_pct": as_percent(savings.net_share if savings else None),
        "costs": savings and _costs(savings),
        "line_ups": [_line_up(plan) for plan in result.plans],
        "periods": _periods(result),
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
        "slack": [_slack_stretch(stretch) for stretch in operation.slack] if operation else [],
        **elements_as_json(operation),
    }


def _survival(result: Result) -> dict[str, Any] | None:
    bare = result.without_survival
    if bare is None or bare.operation is None or result.operation is None:
        return None
    return {
        "shutdowns": _shutdowns(ShutIn(result).shutdowns),
        "flow_without_m3_s": bare.mean_flow,
        "doses_without_ppm": [skid.dose for skid in bare.operation.case.injections.values()],
        "total_without_per_m3": bare.costs and bare.costs.total / bare.mean_flow,
    }


def _shutdowns(by_place: Mapping[int, float]) -> list[dict[str, Any]]:
    return [{"element": None if i == INLET else i, "pressure_pa": pressure} for i, pressure in by_place.items()]


def _costs(savings: Savings) -> dict[str, Any]:
    costs, no_dra, flow, prices = savings.costs, savings.no_dra, savings.line.flow, savings.line.prices
    assert prices
    saved = savings.each_second
    return {
        "energy_per_m3": costs.electricity / flow,
        "demand_per_m3": costs.demand / flow,
        "additive_per_m3": costs.additive / flow,
        "total_per_m3": costs.total / flow,
        "total_per_day": costs.total * DAY,
        "total_per_year": costs.total * prices.running_time,
        "untreated_per_m3": None if no_dra.cost is None else no_dra.cost / flow,
        "saving_per_year": None if saved is None else saved * prices.running_time,
        "untreated_capacity_m3_s": no_dra.capacity,
        "extra_per_m3": savings.extra_volume_cost,
    }


def _line_up(plan: Plan) -> dict[str, Any]:
    line = plan.busiest.solution.running
    return {
        "units_running": [pump.units_running for pump in line.pumps.values()],
        "doses_ppm": [skid.dose for skid in line.injections.values()],
        "total_per_m3": plan.cost_per_volume,
        "made_to_survive": plan.is_made_to_survive,
    }


def _periods(result: Result) -> list[dict[str, Any]]:
    if not (result.plans and result.case.prices and result.case.prices.periods):
        return []
    return [_period(result, *pair) for pair in zip(result.case.prices.periods, result.plans[0].shifts, strict=True)]


def _period(result: Result, period: Period, shift: Shift | None) -> dict[str, Any]:
    elements = elements_as_json(shift.operation if shift else result.operation)
    stopped = {"units_running": 0, "electrical_power_w": 0.0}
    return {
        "name": period.name,
        "duration_s": period.duration,
        "flow_m3_s": shift.line_up.flow if shift else 0.0,
        "pumps": [
            pump if shift else dict.fromkeys(pump) | {"name": pump["name"]} | stopped for pump in elements["pumps"]
        ],
        "set_points": [_set_point(point) for point in shift.solution.set_points] if shift else [],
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
        "fill_pct": as_percent(stretch.fill),
        "back_pressure_pa": stretch.back_pressure,
    }


def upsets_as_json(of_the_case: Sequence[Upset]) -> dict[str, Any]:
    return {upset.name: _upset(upset) for upset in of_the_case}


def _upset(upset: Upset) -> dict[str, Any]:
    through_a_trip = upset.safe_alone if upset.flush else None
    return {
        "verdict": upset.verdict,
        "flow_m3_s": upset.flow,
        "highest_pressure_pa": upset.highest_pressure,
        "checks": _checks(upset.checks),
        "time_to_breach_s": upset.time_to_breach,
        "safe_flow_m3_s": through_a_trip and through_a_trip.flow,
        "safe_set_points": list(map(_set_point, through_a_trip.set_points)) if through_a_trip else [],
        "shutdowns": _shutdowns(upset.shutdowns),
        "remedy": _remedy(upset),
    }


def _remedy(upset: Upset) -> dict[str, Any] | None:
    if running := upset.safe:
        return {"flow_m3_s": running.flow, "set_points": list(map(_set_point, running.set_points)), "shutdowns": []}
    if shutdown := upset.safe_shutdown:
        return {"flow_m3_s": shutdown.flow, "set_points": [], "shutdowns": _shutdowns(shutdown.pressures)}
    return None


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
            {"code": notice.code, "message": display.say(notice.why_and_advice), "element": notice.element}
            for notice in timeline_notices(timeline)
        ],
        "assumptions": [assumption.value for assumption in timeline.assumptions],
        "time_s": report.times.tolist(),
        "flow_m3_s": report.flow.tolist(),
        "inlet_pressure_pa": report.inlet.tolist(),
        "outlet_pressure_pa": report.outlet.tolist(),
        "highest_pressure_pa": report.highest.tolist(),
        "lowest_pressure_pa": report.lowest.tolist(),
    }
