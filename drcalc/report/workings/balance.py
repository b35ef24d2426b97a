"""The working of the whole line: its ends, its energy balance, its tightest place and its cost."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

import numpy as np

from drcalc.limits.breaches import where
from drcalc.limits.limit import Limit
from drcalc.limits.margins import design_bounds
from drcalc.limits.rules import other_limits
from drcalc.line.case import CHEAPEST, End
from drcalc.line.operation import Operation
from drcalc.line.pressures import forward
from drcalc.physics.constants import GRAVITY
from drcalc.report.elements import losses_in
from drcalc.report.elements.pipe_stretches import stretches
from drcalc.report.symbols import FRICTION, LOSSES, Loss, start
from drcalc.report.workings.cost import write_cost
from drcalc.solving.result import Result
from drcalc.units import kinds
from drcalc.units.display import Amount, Phrase, joined
from drcalc.working import Working

WHOLE_LINE = "The whole line"
_MOST_TERMS = 8
# In Pa. A search among several doses stops about this near to a limit.
_NEAR = 1000.0
_DROP = kinds.PRESSURE_DROP


def whole_line(result: Result, operation: Operation) -> Working:
    working = start(operation, 0, WHOLE_LINE)
    working.title = WHOLE_LINE
    _write_tank(working, "inlet", "P_in", result.case.inlet)
    _write_tank(working, "outlet", "P_out", result.case.outlet)
    for point in result.set_points:
        if point.element is None and result.solution:
            working.given(kinds.PRESSURE, P_avail=result.solution.available.inlet.pressure, P_in=point.pressure)
            working.step("Let down at the inlet, to its set point", "dp_in = P_avail - P_in", "", point.let_down, _DROP)
    _write_balance(working, result, operation)
    if result.tightest:
        _write_tightest(working, operation, result.tightest)
    pipes = operation.pipes.values()
    if operation.case.is_dosed and len(pipes) > 1:
        _total(working, "dp_u", [pipe.untreated_friction for pipe in pipes])
        working.step("Drag reduction of the line", "DR = 1 - dp_f / dp_u", "", operation.reduction, kinds.FRACTION)
    write_cost(working, result, operation)
    return working


def _write_tank(working: Working, name: str, symbol: str, end: End) -> None:
    if end.level:
        working.given(kinds.HEAD, h=end.level)
        working.given(kinds.PRESSURE, P_top=end.pressure - working.values["rho"] * GRAVITY * end.level)
        equation = f"{symbol} = P_top + rho * g * h"
        working.step(f"Pressure at the {name} tank's nozzle", equation, "", end.pressure, kinds.PRESSURE)


def _total(working: Working, symbol: str, parts: Iterable[float], kind: kinds.Kind = _DROP) -> None:
    """The table of pressures down the line shows the sum."""
    working.given(kind, **{symbol: sum(term for term in parts if abs(term) > 1e-6)})


def total_losses(operation: Operation) -> dict[Loss, float]:
    """Summed from whatever elements the line has."""
    totals = dict.fromkeys(LOSSES, 0.0)
    for result in operation.results:
        for loss, lost in losses_in(result).items():
            totals[loss] = totals.get(loss, 0.0) + (lost if abs(lost) > 1e-6 else 0.0)
    return totals


def _write_balance(working: Working, result: Result, operation: Operation) -> None:
    totals, terms = operation.pressures.totals, total_losses(operation)
    working.given(_DROP, **{loss.symbol: total for loss, total in terms.items()})
    working.meanings |= {loss.symbol: loss.meaning for loss in terms}
    working.given(kinds.PRESSURE, P_in=operation.inlet, P_out=operation.outlet)
    working.given(_DROP, q_in=totals[0] - operation.inlet, q_out=totals[-1] - operation.outlet)
    losses = " + ".join(loss.symbol for loss, total in terms.items() if total) or FRICTION.symbol
    if not math.isclose(working.values["q_in"], working.values["q_out"], abs_tol=1e-6):
        losses += " + q_out - q_in"
    running = [pump for pump in operation.pumps.values() if pump.head]
    unknown, pumped = result.case.solve_for, ""
    if len({pump.density for pump in running}) > 1:
        _total(working, "dp_p", (pump.density * GRAVITY * pump.head for pump in running))
        pumped = " - dp_p"
    elif running:
        working.given(kinds.DENSITY, rho=running[0].density)
        _total(working, "H", (pump.head for pump in running), kinds.HEAD)
        pumped = " - rho * g * H"
    if "H" in pumped and unknown in ("pump_head", "cheapest_dose", "pump_speed", "pump_trim"):
        equation = f"H = (P_out - P_in + {losses}) / (rho * g)"
        working.step("Pump head that the line needs", equation, "", working.values["H"], kinds.HEAD)
    elif unknown == "inlet_pressure":
        working.step("Inlet pressure", f"P_in = P_out + {losses}{pumped}", "", operation.inlet, kinds.PRESSURE)
    else:
        title = "Outlet pressure" + ("" if unknown == "outlet_pressure" else ", as a check")
        working.step(title, f"P_out = P_in - ({losses}{pumped})", "", operation.outlet, kinds.PRESSURE)


def _write_tightest(working: Working, operation: Operation, limit: Limit) -> None:
    """Where it lies within a pipe. At an end, the table of pressures down the line has it."""
    index = limit.element
    if (pipe := operation.pipes.get(index)) is None:
        return
    parts, run = stretches(operation, index), pipe.run
    place = int(np.abs(parts.edges - (limit.distance - operation.case.distances[index])).argmin())
    if place in (0, parts.edges.size - 1):
        return
    velocity_pressure = parts.ends.of(run.flow.dynamic_pressure) + np.zeros(parts.edges.size - 1)
    fittings = parts.fittings[:place].sum()
    working.given(kinds.PRESSURE, P_1=operation.pressures.totals[index] - run.velocity_pressure)
    terms = {"dp_f": parts.friction[:place].sum(), "dp_K": fittings, "dp_z": parts.lift[:place].sum()}
    terms["dp_s"] = parts.slack(operation.pressures, index)[:place].sum()
    terms["dq"] = velocity_pressure[place - 1] - run.velocity_pressure
    used = {f"{name}x" if "_" in name else name: value for name, value in terms.items() if abs(value) > 1e-6}
    working.given(_DROP, **used)
    pressure = operation.pressures.along_pipe(index, parts.ends)[place - 1]
    if limit.code == "packed" and limit.is_reached:
        working.given(kinds.PRESSURE, P_x=pressure)
        title = f"Pressure at the start of {pipe.pipe.name}, with its summit at the vapour pressure"
        working.step(title, f"P_1 = {' + '.join(['P_x', *used])}", "", working.values["P_1"], kinds.PRESSURE)
        return
    title = f"Tightest place, from the start of {pipe.pipe.name}"
    working.step(title, f"P_x = {' - '.join(['P_1', *used])}", "", pressure, kinds.PRESSURE)


def _is_just_reached(limit: Limit) -> bool:
    is_near = limit.is_reached or (limit.kind is kinds.PRESSURE and limit.margin - limit.in_hand < _NEAR)
    return bool(is_near and limit.holds and limit.limit)


def _as_designed(result: Result) -> Sequence[Limit]:
    """With the margins and the set points that the design was found with."""
    solution = result.solution
    if solution is None or not (result.case.margins or result.without_survival):
        return result.limits
    line = (solution.weakened or solution).running
    back_pressure = solution.held.floors.get(len(line.line))
    as_run = forward(line.between(outlet=back_pressure))
    return [*(bound.against(as_run) for bound in design_bounds(as_run.run)), *other_limits(as_run)]


def what_binds(result: Result) -> Phrase | None:
    """The limits that a design just reaches, which are why its answer can be no better."""
    case, unknown = result.case, result.case.solve_for
    reached = [limit for limit in _as_designed(result) if _is_just_reached(limit)]
    if not (case.is_design and reached) or unknown in (*CHEAPEST, "set_points"):
        return None
    named: list[Amount | Phrase | str] = [
        Phrase(
            "{}, {}{} ({})",
            limit.name,
            Amount(float(limit.limit), limit.kind),
            " with its margin" * bool(limit.in_hand),
            where(case, limit),
        )
        for limit in reached[:_MOST_TERMS]
    ]
    named += [f"and {len(reached) - _MOST_TERMS} more"] * (len(reached) > _MOST_TERMS)
    is_shared = sum(skid.is_open for skid in case.injections.values()) > 1
    least = "the least DRA in all" + " for these set points" * case.survives_upsets
    split = f" One leg's spare pressure helps the next, and the doses are those with {least}." * is_shared
    lead = Phrase("It just reaches these limits, as the steps above show")
    if result.solution and result.solution.weakened:
        share = Amount(result.solution.weakened.running.credit, kinds.FRACTION)
        lead = Phrase(
            "The steps above are for the DRA's full effect. With {} of that, it just reaches these limits", share
        )
    return Phrase("{}: {}.{}", lead, joined(named, "; "), split)
