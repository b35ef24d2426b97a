"""A plan of a cheapest operation, typed out as ordinary cases."""

from __future__ import annotations

from dataclasses import replace

from drcalc.errors import InputError
from drcalc.line.elements.pump import PumpResult
from drcalc.project.editing import with_case
from drcalc.project.elements.pump_speeds import shown_speed
from drcalc.project.project_spec import MOST_CASES
from drcalc.project.tree import Tree, merged, value_at, values_at, with_value, without
from drcalc.solving.cheapest.plan import Plan, Shift
from drcalc.units import kinds
from drcalc.units.display import Amount, Display

# A plan sits on its limits, and with fewer digits a long line's rounding would add up to a breach.
_DIGITS = 8


def with_cases_of(tree: Tree, index: int, plan: Plan, name: str, display: Display) -> Tree:
    """One for each period in which the line runs. Each is a prediction, so it is judged and not designed again."""
    if len(tree["cases"]) + len(plan.running) > MOST_CASES:
        raise InputError(f"a project holds at most {MOST_CASES} cases; delete one first")
    asked = tree["cases"][index]
    for number, shift in enumerate(plan.shifts):
        if shift and len(plan.shifts) == 1:
            tree = with_case(tree, _as_case(asked, shift, display), name)
        elif shift:
            price = value_at(asked, ("prices", "periods", number, "energy"))
            prices = merged(asked["prices"], {"periods": None, "energy": price})
            case = merged(_as_case(asked, shift, display), {"prices": prices})
            case = merged(case, {"flow": _typed(shift.line_up.flow, kinds.FLOW, display)})
            tree = with_case(tree, case, f"{shift.period.name}: {name}")
    return tree


def _typed(value: float, kind: kinds.Kind, display: Display) -> str:
    return replace(display, decimal=".").say(Amount(value, kind, _DIGITS))


def _as_case(asked: Tree, shift: Shift, display: Display) -> Tree:
    operation = shift.operation
    display = replace(display, atmosphere=operation.case.atmosphere)
    case = merged(asked, {"solve_for": "outlet_pressure"})
    case = with_value(case, ("outlet",), without(values_at(case, ("outlet",)), ["pressure", "level"]) or None)
    inlet = values_at(case, ("inlet",))
    if any(point.element is None for point in shift.solution.set_points) or not inlet.keys() & {"pressure", "level"}:
        let_down = {"pressure": _typed(operation.inlet, kinds.PRESSURE, display), "level": None}
        case = with_value(case, ("inlet",), merged(inlet, let_down))
    for place, dose in shift.line_up.doses.items():
        case = with_value(case, ("line", place, "dose"), _typed(dose, kinds.DOSE, display))
    for place, skid in operation.case.injections.items():
        if not skid.dose:
            case = with_value(case, ("line", place, "dose"), "0 ppm")
    for place, station in operation.pumps.items():
        typed = merged(case["line"][place], _settings(station, place in shift.line_up.speeds, display))
        case = with_value(case, ("line", place), typed)
    return case


def _settings(station: PumpResult, has_its_speed_found: bool, display: Display) -> Tree:
    pump = station.pump
    if not pump.is_running:
        return {"switched_off": True}
    settings: Tree = {"switched_off": None}
    for key, usual in (("series", 1), ("parallel", 1), ("standby_series", 0), ("standby_parallel", 0)):
        settings[key] = None if getattr(pump, key) == usual else getattr(pump, key)
    if has_its_speed_found and pump.curve:
        speed = shown_speed(pump, pump.curve.speed_ratio)
        settings["speed"] = _typed(speed.value, speed.kind, display)
    if pump.set_point is not None:
        settings["max_discharge_pressure"] = _typed(pump.set_point, kinds.PRESSURE, display)
    return settings
