"""Fill in what a case solves for, or say why nothing does."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from drcalc.line import balance
from drcalc.line.case import FASTEST, Case, Unknown
from drcalc.line.cost import Costing
from drcalc.line.doses import DosePlanner, best_doses
from drcalc.line.march import march
from drcalc.line.pressures import RESIDUE, pressures
from drcalc.physics.constants import Array
from drcalc.units import kinds
from drcalc.units.display import Amount, Phrase, joined


@dataclass(eq=False)
class NoSolutionError(Exception):
    why: Phrase | str
    advice: Phrase | str
    best_flow: float | None = None
    best_doses: tuple[float, ...] = ()


def solve(case: Case) -> Case:
    """The same case with nothing left open, but for an outlet pressure that follows from the rest."""
    return _SOLVERS[case.solve_for](case)


def _short_by(margin: float) -> Amount:
    return Amount(-margin, kinds.PRESSURE_DROP, 3)


def _within_discharge_limits(solved: Case) -> Case:
    found = balance.forward(solved)
    if found.margin() >= -RESIDUE:
        return solved
    names = ", ".join(solved.pumps[index].name for index, lost in found.throttled.items() if lost > 0)
    why = Phrase("With {} at the discharge limit, the outlet is short by {}.", names, _short_by(float(found.margin())))
    raise NoSolutionError(why, "Lower the flow, dose more, or solve for the flow to see the most that passes.")


def _inlet_pressure(case: Case) -> Case:
    needed = float(balance.needed_inlet(march(case, case.flow)))
    return _within_discharge_limits(replace(case, inlet=replace(case.inlet, pressure=needed)))


def _outlet_pressure(case: Case) -> Case:
    return replace(case, outlet=replace(case.outlet, pressure=float(balance.forward(case).outlet)))


def _flow(case: Case) -> Case:
    stations = balance.controlled_stations(case)
    flow = balance.highest_flow(case, stations)
    if flow is not None:
        return replace(case, flow=flow)
    at_rest = float(pressures(march(case, balance.flow_limits(case)[0]), case.inlet.pressure).margin(stations))
    if at_rest > RESIDUE:
        why = Phrase("Nothing holds the flow under {}.", Amount(FASTEST, kinds.VELOCITY))
        raise NoSolutionError(why, "Check the pressures and the length, and add the fittings and valves.")
    drive = "The inlet pressure and the pumps at shut-off" if case.running_pumps else "The inlet pressure"
    why = Phrase("{} cannot start the flow: at rest the line is short by {}.", drive, _short_by(min(at_rest, 0)))
    raise NoSolutionError(why, "Raise the inlet pressure or the pump's head. No additive helps against lift.", 0.0)


def _pump_head(case: Case) -> Case:
    heads = balance.needed_heads(march(case, case.flow))
    return _within_discharge_limits(case.changed("head", {index: float(head) for index, head in heads.items()}))


def _dose(case: Case) -> Case:
    planner = DosePlanner(case)
    if (doses := planner.least_doses()) is not None:
        return case.with_doses(doses)
    stations = [index for index in case.running_pumps if index > planner.opened[0]]
    flow: float | None = case.flow
    # The best dose depends on the flow, and the flow on the dose.
    for _ in range(3):
        doses = best_doses(replace(case, flow=flow or case.flow))
        flow = balance.highest_flow(case.with_doses(doses), stations)
    assert doses is not None
    why = Phrase("No dose carries {} between these pressures.", Amount(case.flow, kinds.FLOW))
    if flow is None:
        raise NoSolutionError(why, "They do not overcome the lift, which no additive reduces.", 0.0)
    listed = joined([Amount(dose, kinds.DOSE, 3) for dose in doses.values()], ", ")
    best = Phrase("The line carries at most {}, at {}.", Amount(flow, kinds.FLOW), listed)
    if not any(doses.values()):
        best = Phrase("The additive gives nothing here; the line carries at most {}.", Amount(flow, kinds.FLOW))
    raise NoSolutionError(why, best, flow, tuple(doses.values()))


def _diameter(case: Case) -> Case:
    if (bore := balance.least_bore(case)) is not None:
        return balance.with_bore(case, bore)
    least, most = balance.bore_limits(case)
    margin = float(balance.forward(balance.with_bore(case, most)).margin(balance.controlled_stations(case)))
    if margin >= 0:
        why = Phrase("Every bore down to {} carries this flow.", Amount(least, kinds.BORE))
        raise NoSolutionError(why, "Pressure does not limit the bore here: choose it by velocity.")
    why = Phrase("No bore is enough: even at {} the line is short by {}.", Amount(most, kinds.BORE), _short_by(margin))
    raise NoSolutionError(why, "Raise the inlet pressure, or add a pump.")


def _cheapest_dose(case: Case) -> Case:
    costing = Costing(case)
    if not costing.is_possible:
        raise NoSolutionError("A pump's curve gives no efficiency at this flow.", "Extend the curve.")
    opened = [index for index, injection in case.injections.items() if injection.is_open]
    return _pump_head(case.with_doses(costing.cheapest_doses(opened)))


def solved_values(case: Case, solved: Case) -> Array:
    """The numbers that `solve` found."""
    values = {
        "inlet_pressure": [solved.inlet.pressure],
        "outlet_pressure": [solved.outlet.pressure],
        "flow": [solved.flow],
        "pump_head": [solved.pumps[index].head for index, pump in case.pumps.items() if pump.is_open],
        "diameter": [solved.pipes[index].bore for index, pipe in case.pipes.items() if pipe.is_open][:1],
    }
    doses = [solved.injections[index].dose for index, found in case.injections.items() if found.is_open]
    return np.array(values.get(case.solve_for, doses))


_SOLVERS: dict[Unknown, Callable[[Case], Case]] = {
    "inlet_pressure": _inlet_pressure,
    "outlet_pressure": _outlet_pressure,
    "flow": _flow,
    "pump_head": _pump_head,
    "dose": _dose,
    "diameter": _diameter,
    "cheapest_dose": _cheapest_dose,
}
