"""Fill in what a case solves for, or say why nothing does."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from drcalc.line.case import Case, Unknown
from drcalc.physics.constants import Array
from drcalc.solving import designs, predictions
from drcalc.solving.margins import with_additive_margin
from drcalc.solving.solution import NoSolutionError, Solution, settled
from drcalc.units.display import Phrase

_SOLVERS: dict[Unknown, Callable[[Case, Solution | None], Solution]] = {
    "inlet_pressure": predictions.inlet_pressure,
    "outlet_pressure": predictions.outlet_pressure,
    "flow": predictions.flow,
    "capacity": designs.capacity,
    "dose": designs.dose,
    "set_points": designs.dose,
    "cheapest_dose": designs.cheapest_dose,
    "pump_head": designs.pump_head,
    "pump_speed": designs.pump_setting,
    "pump_trim": designs.pump_setting,
    "diameter": designs.diameter,
}


def solve(case: Case) -> Solution:
    """Raises NoSolutionError."""
    find = partial(settled, solve=_SOLVERS[case.solve_for])
    return with_additive_margin(case, find) if case.margins.additive and case.injections else find(case)


def with_target_flow(case: Case) -> Case:
    """Where the flow is given as a share over the untreated capacity. Caution never lowers that."""
    if case.flow_gain is None:
        return case
    try:
        untreated = solve(replace(case.untreated().without_caution(), solve_for="capacity")).running.flow
    except NoSolutionError as failure:
        why = Phrase("The untreated line has no capacity to add to. {}", failure.why)
        raise NoSolutionError(why, "Enter the flow itself.") from None
    return replace(case, flow=untreated * (1 + case.flow_gain))


def solved_values(case: Case, solved: Case) -> Array:
    """The numbers that `solve` found."""
    pumps = [pump for pump in solved.pumps.values() if pump.is_open]
    values = {
        "inlet_pressure": [solved.inlet.pressure],
        "outlet_pressure": [solved.outlet.pressure],
        "flow": [solved.flow],
        "capacity": [solved.flow],
        "pump_head": [pump.head for pump in pumps],
        "pump_speed": [pump.speed or 0.0 for pump in pumps],
        "pump_trim": [pump.curve.trim for pump in pumps if pump.curve],
        "diameter": [solved.pipes[index].bore for index, pipe in case.pipes.items() if pipe.is_open][:1],
    }
    doses = [solved.injections[index].dose for index, skid in case.injections.items() if skid.is_open]
    return np.array(values.get(case.solve_for, doses))
