"""A plan of a cheapest operation, typed out as ordinary cases."""

from __future__ import annotations

from collections.abc import Callable

from drcalc.errors import InputError
from drcalc.line.elements import Pump
from drcalc.physics.constants import HOUR
from drcalc.project.editing import with_case
from drcalc.project.elements.pump_speeds import speed_to_set
from drcalc.project.project_spec import MOST_CASES
from drcalc.project.tree import Tree, merged, value_at, with_value
from drcalc.project.unknowns import as_typed
from drcalc.solving.cheapest.plan import Plan, Shift
from drcalc.units import kinds
from drcalc.units.display import Amount, Display

# A plan sits on its limits, and with fewer digits a long line's rounding would add up to a breach.
_DIGITS = 7


def with_cases_of(tree: Tree, index: int, plan: Plan, name_of: Callable[[Shift], str], display: Display) -> Tree:
    """One for each period in which the line runs."""
    if len(tree["cases"]) + len(plan.running) > MOST_CASES:
        raise InputError(f"a project holds at most {MOST_CASES} cases; delete one first")
    asked = tree["cases"][index]
    for number, shift in enumerate(plan.shifts):
        if shift:
            case = as_case(asked, shift, display)
            case = _for_one_period(case, number, shift, display) if plan.has_periods else case
            tree = with_case(tree, case, name_of(shift))
    return tree


def as_case(asked: Tree, shift: Shift, display: Display) -> Tree:
    """It finds only its set points, so it keeps every typed limit."""
    line, case = shift.solution.running, merged(asked, {"solve_for": "set_points"})
    for place, dose in shift.line_up.doses.items():
        typed = as_typed(Amount(dose, kinds.DOSE, rounded="up"), display, _DIGITS)
        case = with_value(case, ("line", place, "dose"), typed)
    for place in (place for place, skid in line.injections.items() if not skid.dose):
        case = with_value(case, ("line", place, "dose"), "0 ppm")
    for place, pump in line.pumps.items():
        settings: Tree = _units(pump) if pump.is_running else {"switched_off": True}
        if place in shift.line_up.speeds:
            settings["speed"] = as_typed(speed_to_set(pump, shift.line_up.speeds[place]), display, _DIGITS)
        case = with_value(case, ("line", place), merged(case["line"][place], settings))
    return case


def _units(pump: Pump) -> Tree:
    when_blank = {"series": 1, "parallel": 1, "standby_series": 0, "standby_parallel": 0}
    return {key: None if getattr(pump, key) == usual else getattr(pump, key) for key, usual in when_blank.items()}


def _for_one_period(case: Tree, number: int, shift: Shift, display: Display) -> Tree:
    """It runs for only that period's share of the year. The demand charge is on the whole day, so it is left out."""
    prices = shift.solution.running.prices
    assert prices
    running_time = as_typed(Amount(max(shift.period.share * prices.running_time, HOUR), kinds.HOURS), display, _DIGITS)
    energy = value_at(case, ("prices", "periods", number, "energy"))
    own_prices = merged(
        case["prices"], {"periods": None, "demand": None, "energy": energy, "running_time": running_time}
    )
    flow = as_typed(Amount(shift.line_up.flow, kinds.FLOW, rounded="down"), display, _DIGITS)
    return merged(case, {"flow": flow, "prices": own_prices})
