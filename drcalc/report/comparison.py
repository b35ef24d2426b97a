"""No DRA beside with DRA, and one row a station."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

import numpy as np

from drcalc.line.case import UNKNOWNS
from drcalc.line.operation import Operation
from drcalc.report.answer import mean_use, motor_size, use_name
from drcalc.report.costs import plan_in_brief
from drcalc.report.places import Station, distance_kind, stations
from drcalc.report.summary import daily_use, percent, solved_amounts
from drcalc.report.table import Column, Table, figures, rows_by_label, without_empty_columns
from drcalc.solving.cheapest.plan import Plan
from drcalc.solving.result import Result
from drcalc.solving.savings import Savings
from drcalc.studies.untreated import at_same_flow, pumps_without_dra, same_answer
from drcalc.units import kinds
from drcalc.units.display import Amount, Cell, Display, Phrase, amount

Row = tuple[str | Phrase, Cell, Cell]
_FLOW_IS_FREE = ("flow", "capacity")


def design_flow(result: Result) -> Amount:
    """A capacity is rounded down, to its safe side."""
    assert result.operation
    is_capacity = result.case.solve_for == "capacity"
    return Amount(result.operation.case.flow, kinds.FLOW, rounded="down" if is_capacity else "nearest")


def comparison(result: Result, display: Display) -> Table:
    """Of a result that has an operation. A line that is not dosed has only the first column."""
    operation = result.operation
    assert operation
    if result.plans and result.savings:
        return _of_a_plan(result.plans[0], result.savings)
    if not operation.case.is_dosed:
        rows = [*_of_untreated_line(operation), *((name, cell) for name, _, cell in _pumps(result, None, display))]
        return figures("The line", ["No DRA"], rows)
    flow = design_flow(result)
    friction = (Amount(value, kinds.PRESSURE_DROP) for value in (operation.untreated_friction, operation.friction))
    both: list[tuple[Cell, ...]] = [
        *_answers(result, operation),
        *_pumps(result, pumps_without_dra(result) if operation.case.running_pumps else None, display),
        (Phrase("Friction at {}", flow), *friction),
        ("Drag reduction", None, percent(operation.reduction)),
    ]
    if result.case.solve_for not in ("dose", "cheapest_dose"):
        both.append((use_name(operation.case), None, daily_use(operation.injections.values())))
    return figures("No DRA beside with DRA", ["No DRA", "With DRA"], both)


def _of_a_plan(plan: Plan, savings: Savings) -> Table:
    """Where no line-up carries the flow with no DRA, that column is at its capacity."""

    def cells(of_plan: Plan | None) -> dict[str, Cell]:
        if of_plan is None:
            return {"Flow": "not carried"}
        drawn = (shift.period.share * shift.power for shift in of_plan.running)
        is_capacity = of_plan is not plan and savings.no_dra.cost is None
        return {
            "Flow": Amount(of_plan.flow, kinds.FLOW, rounded="down" if is_capacity else "nearest"),
            "Units": None if plan.has_periods else plan_in_brief(of_plan),
            "Mean power" if plan.has_periods else "Power": Amount(sum(drawn), kinds.POWER),
            use_name(savings.line): mean_use(of_plan) if of_plan.is_dosed else None,
            "Cost": Amount(of_plan.cost_per_volume, kinds.COST_PER_VOLUME),
        }

    if not plan.is_dosed:
        return figures("The line", ["No DRA"], rows_by_label([cells(plan)]))
    rows = rows_by_label([cells(savings.no_dra.plan), cells(plan)])
    return figures("No DRA beside with DRA", ["No DRA", "With DRA"], rows)


def _of_untreated_line(operation: Operation) -> Iterator[tuple[str, Cell]]:
    if operation.case.solve_for not in _FLOW_IS_FREE:
        yield "Flow", Amount(operation.case.flow, kinds.FLOW)
    name = "Velocity" if len(operation.pipes) == 1 else "Highest velocity"
    yield name, Amount(max(pipe.velocity for pipe in operation.pipes.values()), kinds.VELOCITY, 3)
    if not operation.case.running_pumps and operation.case.solve_for != "inlet_pressure":
        yield "Inlet pressure", Amount(operation.inlet, kinds.PRESSURE)
    yield "Friction", Amount(operation.friction, kinds.PRESSURE_DROP)


def _answers(result: Result, operation: Operation) -> Iterator[Row]:
    unknown = result.case.solve_for
    if unknown == "set_points":
        yield (
            "Capacity" + ", no margin" * bool(result.case.margins) + ", with these units" * bool(result.case.pumps),
            amount(result.untreated_flow, kinds.FLOW) or "none",
            None,
        )
    elif unknown in (*_FLOW_IS_FREE, "dose"):
        untreated = amount(result.untreated_flow, kinds.FLOW)
        if untreated and unknown != "flow":
            untreated = replace(untreated, rounded="down")
        if unknown == "dose" and result.case.margins:
            yield "Capacity, no margin", untreated or "none", None
        else:
            yield "Flow" if unknown == "flow" else "Capacity", untreated or "none", design_flow(result)
        has_stalled = result.untreated_flow and result.stalls_at(result.untreated_flow)
        yield "Flow increase", "it stalls" if has_stalled else None, percent(result.flow_increase)
    elif unknown == "inlet_pressure" and (same_flow := at_same_flow(result)):
        yield "Inlet pressure", Amount(same_flow.inlet, kinds.PRESSURE), Amount(operation.inlet, kinds.PRESSURE)
    elif unknown not in ("pump_head", "cheapest_dose"):
        (name, treated), *others = solved_amounts(result)
        label, value = f"{UNKNOWNS[unknown]}, {name}" if others else UNKNOWNS[unknown], same_answer(result)
        yield label, "no solution" if value is None else replace(treated, value=value), treated


def _pumps(result: Result, untreated: Operation | None, display: Display) -> Iterator[Row]:
    """Of the pumps that are being sized, or else of all that run."""
    assert result.operation
    running = result.operation.case.running_pumps
    places = [index for index, pump in running.items() if pump.is_open] or list(running)

    def cells(operation: Operation | None) -> tuple[Cell, Cell]:
        if operation is None:
            return "no solution", None
        pumps = [operation.pumps[index] for index in places]
        rounded: Literal["up", "nearest"] = "up" if result.case.solve_for == "pump_head" else "nearest"
        head = Amount(sum(pump.head for pump in pumps), kinds.HEAD, rounded=rounded)
        largest = max(pumps, key=lambda pump: pump.motor_needed or 0)
        return head, motor_size(largest, display)

    if places:
        is_free, is_one = result.case.solve_for in _FLOW_IS_FREE, len(places) == 1
        head, motor = ("Head", "Motor") if is_one else ("Total head", "Largest motor")
        # With no DRA, a flow that is free is a lower one.
        ending = "at that flow" if is_free and untreated else "needed"
        names = "Pump head" if is_free and is_one and not untreated else f"{head} {ending}", f"{motor} {ending}"
        yield from zip(names, cells(untreated), cells(result.operation), strict=True)


def stations_table(result: Result) -> Table:
    """Of a result that has an operation. Flow, temperature and DR are of what leaves each station."""
    operation = result.operation
    assert operation
    case, pressures, last = operation.case, operation.pressures, len(operation.case.line) - 1
    listed = stations(case)
    steps = bool(case.pumps or case.restrictions)
    by_volume = all(skid.volume_rate is not None for skid in operation.injections.values())
    columns = (
        Column("Station"),
        Column("At", distance_kind(case), 3),
        Column("Suction" if case.pumps else "In", kinds.PRESSURE, 3),
        Column("Discharge" if case.pumps else "Out" if steps else "Pressure", kinds.PRESSURE, 3),
        Column("Flow", kinds.FLOW, 4),
        Column("Temp.", kinds.TEMPERATURE, 3),
        Column("Dose", kinds.DOSE, 3),
        Column("Injection", kinds.SKID_FLOW if by_volume else kinds.MASS_FLOW, 3),
        Column("DR", kinds.FRACTION, 2),
    )

    def state(after: int) -> tuple[Cell, Cell]:
        temperature = pressures.run.states[after].temperature
        flow = case.flow + case.side_flows[after] if any(case.side_flows) else None
        return flow, None if temperature is None else float(np.ravel(temperature)[0])

    def dosing(station: Station) -> tuple[Cell, Cell]:
        if station.skid is None:
            return None, None
        skid = operation.injections[station.skid]
        rate = skid.volume_rate if by_volume and skid.volume_rate is not None else skid.mass_rate
        rounded: Literal["up", "nearest"] = "up" if result.case.injections[station.skid].is_open else "nearest"
        return Amount(skid.injection.dose, kinds.DOSE, 3, rounded), Amount(rate, columns[7].kind, 3, rounded)

    rows: list[tuple[Cell, ...]] = []
    elements: list[int | None] = []
    starts = [station.element for station in listed]
    if 0 in case.pipes:
        rows.append(("Inlet", 0.0, None, operation.inlet, *state(0), None, None, _reduction(operation, 0, starts)))
        elements.append(0)
    for station in listed:
        index = station.element
        arriving = float(pressures.suction(index)) if index in case.pumps or index in case.restrictions else None
        place = case.line[index].name, case.distances[index], arriving, float(pressures.discharge(index))
        rows.append((*place, *state(index + 1), *dosing(station), _reduction(operation, index, starts)))
        elements.append(index)
    if last in case.pipes:
        ends = (operation.outlet, None) if steps else (None, operation.outlet)
        rows.append(("Outlet", case.distances[-1], *ends, *state(last + 1), None, None, None))
        elements.append(last)
    return without_empty_columns(Table("Stations", columns, rows, elements=elements))


def _reduction(operation: Operation, start: int, stations_at: list[int]) -> float | None:
    """Of the pipes up to the next station."""
    stop = next((index for index in stations_at if index > start), len(operation.case.line))
    pipes = [pipe for index, pipe in operation.pipes.items() if start <= index < stop]
    if not (pipes and operation.case.is_dosed):
        return None
    return round(1 - sum(pipe.friction for pipe in pipes) / sum(pipe.untreated_friction for pipe in pipes), 9)
