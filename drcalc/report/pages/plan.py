"""The cheapest operation: each station's settings, the tariff's periods, and the next-best line-ups."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from drcalc.line.case import Case
from drcalc.line.elements.pump import PumpResult
from drcalc.project.elements.pump_speeds import speed_to_set
from drcalc.project.planned import with_cases_of
from drcalc.report import set_points
from drcalc.report.answer import mean_use, use_name
from drcalc.report.blocks import Block, Remark, Remarks
from drcalc.report.costs import a_year, in_currency, line_up_of, own_prices, plan_in_brief, units_of
from drcalc.report.places import Station, stations
from drcalc.report.table import Column, Offer, Table, without_empty_columns
from drcalc.solving.cheapest.plan import Plan, Shift, periods_of, units_of_day
from drcalc.solving.cheapest.shifting import may_stop
from drcalc.solving.cheapest.stations import installed
from drcalc.solving.cost import power_drawn, skid_cost
from drcalc.solving.result import Result
from drcalc.units import kinds
from drcalc.units.display import Amount, Cell, Phrase, joined

_STOPPED = "stopped"
_MOST_SKIDS = 4
_NOTICEABLE = 5e-4


def speed_of(station: PumpResult) -> Amount | None:
    """None for a pump with no drive."""
    pump = station.pump
    if not (pump.is_running and pump.curve and pump.min_speed):
        return None
    return speed_to_set(pump, pump.curve.speed_ratio)


def station_in_brief(station: PumpResult) -> Phrase:
    """Such as "2 at 3205 rpm, ≤ 72 barg"."""
    said = Phrase("{}", units_of(station.pump) if station.pump.is_running else _STOPPED)
    if speed := speed_of(station):
        said = Phrase("{} at {}", said, speed)
    if station.pump.is_running and station.pump.set_point is not None:
        said = Phrase("{}, ≤ {}", said, Amount(station.pump.set_point, kinds.PRESSURE, 3, "down"))
    return said


def card_blocks(result: Result) -> Iterator[Block]:
    """For the operator: what runs at each station, in each period. Nothing where every pump simply runs."""
    assert result.operation
    pumps, plan = result.operation.case.pumps, result.plans[0] if result.plans else None
    if plan and result.period_shown:
        yield _units_by_period(result, plan)
        yield _on_the_timeline(result.case, plan)
    elif plan or any(pump.min_speed or pump.units_running != math.prod(installed(pump)) for pump in pumps.values()):
        stations_set = [(station.pump.name, station_in_brief(station)) for station in result.operation.pumps.values()]
        yield Table("Units to run", (Column("Station"), Column("Units")), stations_set)


def _units_by_period(result: Result, plan: Plan) -> Table:
    pumps, rows = result.case.pumps.values(), list[tuple[Cell, ...]]()
    for period, shift in zip(periods_of(result.case), plan.shifts, strict=True):
        if shift is None:
            rows.append((period.name, period.duration, 0.0, None, *[_STOPPED] * len(pumps), None))
            continue
        settings = inlet_held_at(shift), *map(station_in_brief, shift.operation.pumps.values()), outlet_held_at(shift)
        rows.append((period.name, period.duration, shift.line_up.flow, *settings))
    columns = (
        *(Column("Period"), Column("Lasts", kinds.HOURS), Column("Flow", kinds.FLOW, 4)),
        *(Column("Hold the inlet at"), *(Column(pump.name) for pump in pumps), Column("Hold the outlet at")),
    )
    note = _shown_in(result)
    if None in plan.shifts:
        note = Phrase("Stop the skids with the line. Its stop and its restart are not checked. {}", note)
    return without_empty_columns(Table("Units to run", columns, rows, note))


def _shown_in(result: Result) -> Phrase:
    return Phrase("The pressures, the limits and the upsets that are given elsewhere are of {}.", result.period_shown)


def plan_blocks(result: Result) -> Iterator[Block]:
    plan = result.plans[0]
    if plan.has_periods:
        yield _periods_table(result, plan)
    for shift in plan.running:
        yield _stations_table(result.case, shift)
        yield from _set_points_in(result, shift)
    if plan.has_periods:
        followed = _on_the_timeline(result.case, plan)
        yield replace(followed, remarks=[*followed.remarks, *_cost_of_changeovers(result)])
    yield _line_ups_table(result)


def every_set_point(result: Result) -> list[Table]:
    """For the operator: those of each period that has its own, or else those that were typed."""
    shifts = result.plans[0].running if result.period_shown else []
    return [table for shift in shifts for table in _set_points_in(result, shift)] or [
        set_points.set_points_table(result)
    ]


def _set_points_in(result: Result, shift: Shift) -> Iterator[Table]:
    for table in set_points.table_if_any(replace(result, operation=shift.operation, solution=shift.solution)):
        yield replace(table, title=f"{table.title}: {shift.period.name}") if result.period_shown else table


def _stations_table(asked: Case, shift: Shift) -> Table:
    operation, is_all_day = shift.operation, len(periods_of(asked)) == 1
    line, run = operation.case, operation.pressures.run
    assert line.prices
    prices, by_volume = line.prices, all(skid.volume_rate is not None for skid in operation.injections.values())
    demand_rate = prices.demand_rate * is_all_day

    def pumping(place: int) -> tuple[Cell, ...]:
        station = operation.pumps.get(place)
        if station is None or not station.pump.is_running:
            state = None if station is None else _STOPPED if place in asked.running_pumps else "out of service"
            return state, *[None] * 5
        series, parallel = installed(station.pump)
        units = f"{units_of(station.pump)} of {series * parallel}"
        pressures = station.suction, station.discharge
        return units, speed_of(station), station.share_of_best_flow, *pressures, station.electrical_power

    def dosing(place: int | None) -> tuple[Cell, Cell]:
        if place is None or not (skid := operation.injections[place]).injection.dose:
            return None if place is None else 0.0, None
        rate = skid.volume_rate if by_volume and skid.volume_rate is not None else skid.mass_rate
        return Amount(skid.injection.dose, kinds.DOSE, 3, "up"), Amount(rate, rate_kind, 3, "up")

    def cost(station: Station) -> float:
        each_second = 0.0 if station.skid is None else float(skid_cost(run, station.skid))
        if pump := line.running_pumps.get(station.element):
            each_second += float(power_drawn(run, station.element)) * (prices.energy_at(pump) + demand_rate)
        return each_second * shift.period.share

    rate_kind = kinds.SKID_FLOW if by_volume else kinds.MASS_FLOW
    listed = [station for station in stations(line) if station.element in line.pumps or station.skid is not None]
    rows: list[tuple[Cell, ...]] = [
        (_name(line, at), *pumping(at.element), *dosing(at.skid), cost(at)) for at in listed
    ]
    is_filled = [any(cell is not None for cell in cells) for cells in zip(*rows, strict=True)]
    totals = "In all", *[""] * 5, shift.power, "", "", sum(map(cost, listed))
    rows.append(tuple(cell if filled else None for cell, filled in zip(totals, is_filled, strict=True)))
    columns = (
        *(Column("Station"), Column("Units"), Column("Speed"), Column("Of best flow", kinds.FRACTION, 2)),
        *(Column(title, kinds.PRESSURE, 3) for title in ("Suction", "Discharge")),
        Column("Power", kinds.POWER, 4),
        *(Column("Dose", kinds.DOSE, 3), Column("Injection", rate_kind, 3), Column("Cost", kinds.COST_PER_DAY)),
    )
    title = "How to run it" if is_all_day else f"How to run it: {shift.period.name}"
    table = Table(title, columns, rows, _how_to_read(shift), elements=[*(at.element for at in listed), None])
    return without_empty_columns(table)


def _name(line: Case, station: Station) -> str:
    is_pump = station.element in line.pumps or station.skid is None
    return line.line[station.element if is_pump else station.skid or 0].name


def inlet_held_at(shift: Shift) -> Amount | None:
    """None where the line takes all the pressure that its inlet has."""
    points = (point for point in shift.solution.set_points if point.element is None)
    return next((Amount(point.pressure, kinds.PRESSURE, 3, "down") for point in points), None)


def outlet_held_at(shift: Shift) -> Amount | None:
    return set_points.back_pressure(shift.operation)


def _how_to_read(shift: Shift) -> Phrase:
    line = shift.operation.case
    said: list[Amount | Phrase | str] = []
    if any("×" in units_of(pump) for pump in line.pumps.values()):
        said.append("2×3 is two strings in parallel, each of three units in series.")
    return joined([*said, "Power is what the motors draw."])


def _periods_table(result: Result, plan: Plan) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for period, shift in zip(periods_of(result.case), plan.shifts, strict=True):
        if shift is None:
            rows.append((period.name, period.duration, period.energy, 0.0, _STOPPED, 0.0, 0.0))
            continue
        running = shift.line_up.flow, line_up_of(shift.operation.case), shift.power, shift.cost * period.share
        rows.append((period.name, period.duration, period.energy, *running))
    if plan.costs.demand:
        rows.append(("Demand charge", *[""] * 5, plan.costs.demand))
    rows.append(
        ("The day", sum(period.duration for period in periods_of(result.case)), "", plan.flow, "", "", plan.costs.total)
    )
    columns = (
        *(Column("Period"), Column("Lasts", kinds.HOURS), Column("Energy price", kinds.ENERGY_PRICE)),
        *(Column("Flow", kinds.FLOW, 4), Column("Units"), Column("Power", kinds.POWER, 4)),
        Column("Cost", kinds.COST_PER_DAY),
    )
    note = joined([*own_prices(result.case), _shown_in(result)])
    if not may_stop(result.case):
        note = Phrase("{} A line with heat loss, a heater or side streams is never stopped.", note)
    return Table(in_currency("By the tariff", result.case), columns, rows, note)


def _on_the_timeline(case: Case, plan: Plan) -> Remarks:
    lead = "When a period begins, the line still holds what the one before left in it."
    remarks = [Remark("", f"{lead} Followed through the day, every period holds its flow within the limits.")]
    for shift in plan.running:
        assert shift.changeover
        for place, speed in shift.changeover.speeds.items():
            figures = (
                speed_to_set(case.pumps[place], speed),
                Amount(shift.changeover.lasts, kinds.HOURS, 2, "up"),
            )
            said = Phrase(
                "To hold the flow, {} must run faster than planned, at up to {}, for as long as {}.",
                case.line[place].name,
                *figures,
            )
            remarks.append(Remark(shift.period.name, said))
        for place, pressure in shift.changeover.discharges.items():
            lowest = Amount(pressure, kinds.PRESSURE, rounded="down")
            said = Phrase(
                "The discharge of {} falls, or must be throttled, to {} for a time.", case.line[place].name, lowest
            )
            remarks.append(Remark(shift.period.name, said))
    return Remarks("On the timeline", remarks)


def _cost_of_changeovers(result: Result) -> Iterator[Remark]:
    best = result.plans[0]
    extra = (best.cost_on_the_timeline or 0.0) - best.costs.total
    if extra > _NOTICEABLE * best.costs.total:
        figures = Amount(extra, kinds.COST_PER_DAY, 2), Amount(extra / best.costs.total, kinds.FRACTION, 2)
        said = Phrase("That adds up to {} ({}), which the plan's cost leaves out.", *figures)
        steadier = min(result.plans, key=lambda plan: plan.cost_on_the_timeline or 0.0)
        if steadier is not best:
            said = Phrase("{} With changeovers counted, this may be cheaper: {}.", said, plan_in_brief(steadier))
        yield Remark("Cost", said)


def _line_ups_table(result: Result) -> Table:
    case, best, has_a_tariff = result.case, result.plans[0], result.plans[0].has_periods
    has_few_skids, listed = len(case.injections) <= _MOST_SKIDS, _named_plans(result)

    def row(name: str, plan: Plan) -> tuple[Cell, ...]:
        skids = plan.busiest.solution.running.injections.values()
        doses = [Amount(skid.dose, kinds.DOSE, 3, "up") for skid in skids] if has_few_skids else [mean_use(plan)]
        more = None if plan is best else a_year(plan.costs.total - best.costs.total, case).value
        on_the_timeline = [(plan.cost_on_the_timeline or 0.0) / plan.flow] * has_a_tariff
        name += " *" * (case.survives_upsets and not plan.is_made_to_survive)
        return name, plan_in_brief(plan), *doses, plan.cost_per_volume, *on_the_timeline, more

    skid_columns = [Column(skid.name, kinds.DOSE, 3) for skid in case.injections.values()]
    columns = (
        *(Column(""), Column("Units"), *(skid_columns if has_few_skids else [Column(use_name(case))])),
        *(Column(title, kinds.COST_PER_VOLUME, 4) for title in ("Cost", *["With changeovers"] * has_a_tariff)),
        Column("Costs more", kinds.COST_PER_YEAR),
    )
    order = ", ".join(pump.name for pump in case.pumps.values())
    note = Phrase("Units are in the order {}. Each line-up has its own cheapest speeds and doses.", order)
    if case.survives_upsets and not all(plan.is_made_to_survive for _, plan in listed):
        note = Phrase("{} * Not made to survive its upsets, which could only cost more.", note)
    if len(result.plans) == 1:
        note = Phrase("{} No other was found for this flow.", note)
    if has_a_tariff:
        ranked = (
            "With a tariff these are the best that were found, and others may lie between them. They are ranked as "
            "steady flows. The cost with changeovers is the most that the timeline gives."
        )
        note = Phrase("{} {}", note, ranked)
    offers = [Offer("Make a case", partial(with_cases_of, plan=plan, name_of=_case_name)) for _, plan in listed]
    return Table(in_currency("Line-ups", case), columns, [row(*named) for named in listed], note, offers=offers)


def _named_plans(result: Result) -> list[tuple[str, Plan]]:
    """The cheapest that has no DRA comes last."""
    assert result.savings
    best, *others = result.plans
    named, no_dra = [("Cheapest", best), *(("Next best", plan) for plan in others)], result.savings.no_dra
    if no_dra.plan is None or no_dra.cost is None or not best.is_dosed:
        return named
    its_units = units_of_day(no_dra.plan.day)
    others_named = [(name, plan) for name, plan in named if plan.is_dosed or units_of_day(plan.day) != its_units]
    return [*others_named, ("Cheapest with no DRA", no_dra.plan)]


def _case_name(shift: Shift) -> str:
    line = shift.solution.running
    period = f"{shift.period.name}: " * bool(shift.period.name)
    return f"{period}Run {line_up_of(line)}{', no DRA' * (not line.is_dosed)}"
