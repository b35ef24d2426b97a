"""The data sheet for a pump's vendor: the liquid, the duty with and without DRA, NPSH, shut-in pressure and motor."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from reportlab.platypus import Flowable, PageBreak, Spacer

from drcalc.errors import InputError
from drcalc.line.case import Case
from drcalc.line.elements.pump import Pump, PumpResult
from drcalc.line.state import at_start
from drcalc.project.elements.pump_speeds import shown_speed
from drcalc.report import checks
from drcalc.report.pump_tables import next_motor
from drcalc.report.table import Column, Table, figures, listing, rows_by_label
from drcalc.report.view import View
from drcalc.sheet import styles
from drcalc.sheet.blocks import Typesetter, beside
from drcalc.sheet.first_page import answer_box, stamp, warnings
from drcalc.sheet.styles import shortened, text
from drcalc.sheet.title_block import CaseStart
from drcalc.solving.result import Result
from drcalc.solving.time.follow import run_timeline
from drcalc.solving.time.timeline import Timeline
from drcalc.studies.pumps import shut_in
from drcalc.studies.untreated import pumps_without_dra
from drcalc.units import kinds
from drcalc.units.display import Amount, Cell, Phrase, amount, in_unit, joined

_NO_MORE = 1.001
_FOR_THE_VENDOR = (
    "Make and model",
    "Speed and impeller",
    "Efficiency at the duty",
    "NPSH required at the duty",
    "Shut-off head",
    "Power at the end of the curve",
)


def data_sheets(views: Sequence[View], setter: Typesetter) -> Iterator[Flowable]:
    """A page for each pump that a case sizes. Where no case sizes one, for each that runs."""
    running = [(view, index, pump) for view in views for index, pump in _running(view.result).items()]
    if not running:
        raise InputError("a pump data sheet needs a case with a pump that runs; add one, and solve for its head")
    sized = [(view, index, pump) for view, index, pump in running if pump.is_open and not view.result.case.is_planned]
    for number, (view, index, pump) in enumerate(sized or running):
        yield from [PageBreak()] * bool(number)
        case, timeline = view.result.case, run_timeline(view.result, view.progress)
        yield CaseStart(case.name, stamp(view.result, timeline))
        title = f"Pump data sheet: {pump.name}" + f" ({case.name})" * (len(views) > 1)
        yield from (text(shortened(title, 200), styles.SECTION), Spacer(0, 5))
        yield from _data_sheet(view, index, timeline, replace(setter, display=view.display, zoom=1.2))


def _running(result: Result) -> dict[int, Pump]:
    """As they were asked for, but without the stations that a cheapest operation stops."""
    solved = result.operation.case if result.operation else result.case
    return {index: result.case.pumps[index] for index in solved.running_pumps}


def _data_sheet(view: View, index: int, timeline: Timeline | None, setter: Typesetter) -> Iterator[Flowable]:
    result = view.result
    if result.status != "ok":
        yield answer_box(view, "No valid duty", setter.width)
        yield from setter.blocks([warnings(result)])
        return
    duty = view.operation.pumps[index]
    # With no DRA a plan runs other units, so one pump has no duty to be compared with.
    is_compared = view.operation.case.is_dosed and not result.case.is_planned
    untreated = pumps_without_dra(result) if is_compared else None
    duties = {"No DRA": untreated.pumps[index]} if untreated else {}
    duties["With DRA" if view.operation.case.is_dosed else "Duty"] = duty
    each = ", each pump" * (duty.pump.parallel * duty.pump.series > 1)
    headline = Phrase("{} at {}{}", Amount(duty.flow_each, kinds.FLOW), _head(duty), each)
    yield answer_box(view, view.display.say(headline), setter.width, timeline=timeline)
    motors = duties | _hardest_over(timeline, index, duty)
    half = setter.half
    left = [*half.parts(_liquid(view, index)), *half.parts(_shut_in(view, index))]
    right = [*half.parts(_duty(duties, is_compared=is_compared)), *half.parts(_motor(motors))]
    yield beside(left, right, (half.width, half.width))
    if caution := _over_the_maop(view, index):
        yield from (Spacer(0, 5), styles.caution(view.display.say(caution)))
    offer = listing("For the vendor to complete", [(label, "") for label in _FOR_THE_VENDOR])
    judged = timeline if timeline and result.verdict != "fail" else result
    broken = checks.broken_table(result.case, judged.checks)
    yield from setter.blocks([_other_liquids(result.case), broken, warnings(result), offer])


def _hardest_over(timeline: Timeline | None, index: int, duty: PumpResult) -> dict[str, PumpResult]:
    """The pump where its timeline loads it most, if that is more than its duty does, as in a heavier batch."""
    if timeline is None:
        return {}
    most = timeline.hardest_duty(index)
    return {"Timeline, at most": most} if (most.shaft_power or 0) > _NO_MORE * (duty.shaft_power or 0) else {}


def _over_the_maop(view: View, index: int) -> Phrase | None:
    shut = shut_in(view.result, index)
    if shut.head_allowed is None or shut.head <= shut.head_allowed:
        return None
    return Phrase(
        "Shut in, this pump alone would take the line over its MAOP. The line depends on a pressure control, a trip "
        "or a relief, and the casing must hold {}{}.",
        "more than " * (not view.operation.case.pumps[index].curve),
        Amount(shut.discharge, kinds.PRESSURE, 3, "up"),
    )


def _other_liquids(case: Case) -> Table:
    """The lightest has the highest vapour pressure, and the heaviest takes the most power."""
    batches = (event.liquid for event in case.schedule.events) if case.schedule else ()
    rows = [
        (liquid.name, liquid.temperature, liquid.density, liquid.kinematic_viscosity, liquid.vapour_pressure)
        for liquid in dict.fromkeys(batches)
        if liquid and liquid != case.liquid
    ]
    columns = (
        Column("Liquid"),
        Column("Temperature", kinds.TEMPERATURE, 3),
        Column("Density", kinds.DENSITY, 4),
        Column("Viscosity", kinds.KINEMATIC_VISCOSITY, 3),
        Column("Vapour pressure", kinds.ABSOLUTE_PRESSURE, 3),
    )
    note = "The duty and the NPSH above are for the first liquid alone. The motor and the shut-in cover them all."
    return Table("Other liquids that it pumps", columns, rows, note)


def _head(duty: PumpResult) -> Amount:
    return Amount(duty.head / duty.pump.series, kinds.HEAD, rounded="up")


def _liquid(view: View, index: int) -> Table:
    duty, liquid = view.operation.pumps[index], view.result.case.liquid
    state = view.operation.pressures.run.states[index]
    temperature = liquid.temperature if state.temperature is None else float(at_start(state.temperature))
    vapour = Amount(float(at_start(state.properties.least_pressure)), kinds.ABSOLUTE_PRESSURE)
    carried: list[Amount | Phrase | str] = [
        Phrase("{} of {}", Amount(float(at_start(stream.dose)), kinds.DOSE, 3), stream.additive.name)
        for stream in state.streams
    ]
    rows: list[tuple[str, Cell]] = [
        ("Liquid", liquid.name),
        ("Temperature", amount(temperature, kinds.TEMPERATURE) or "not given"),
        ("Density", Amount(duty.density, kinds.DENSITY)),
        ("Viscosity", Amount(duty.kinematic_viscosity, kinds.KINEMATIC_VISCOSITY)),
        ("Vapour pressure", "not given, and taken as nil" if liquid.vapour_pressure is None else vapour),
        ("Pour point", amount(liquid.pour_point, kinds.TEMPERATURE)),
        ("DRA at the suction", joined(carried, "; ") if carried else "none" if view.operation.case.is_dosed else None),
    ]
    return listing("Liquid at the pump", rows)


def _speed_cells(pump: Pump) -> dict[str, Cell]:
    if pump.curve is None:
        return {}
    share, of_rated = pump.curve.speed_ratio, "" if pump.rated_speed else ", of rated"
    return {
        f"Speed{of_rated}": shown_speed(pump, share) if pump.rated_speed or pump.min_speed or share != 1 else None,
        f"Minimum speed{of_rated}": shown_speed(pump, pump.min_speed) if pump.min_speed else None,
    }


def _duty_cells(duty: PumpResult) -> dict[str, Cell]:
    return {
        "Flow": Amount(duty.flow_each, kinds.FLOW),
        "Head": _head(duty),
        "Suction": Amount(duty.suction, kinds.PRESSURE, 3),
        "Discharge": Amount(duty.discharge, kinds.PRESSURE, 3),
        "NPSH available": Amount(duty.npsh_available, kinds.HEAD, 3, "down"),
        "NPSH margin wanted": Amount(duty.pump.npsh_margin, kinds.HEAD, 2),
        **_speed_cells(duty.pump),
        "Minimum flow": amount(duty.pump.min_flow, kinds.FLOW),
        "Efficiency taken": amount(duty.efficiency, kinds.FRACTION, 3),
    }


def _duty(duties: dict[str, PumpResult], *, is_compared: bool) -> Table:
    pump, rows = next(reversed(duties.values())).pump, rows_by_label([_duty_cells(duty) for duty in duties.values()])
    notes = [
        f"{pump.parallel} in parallel × {pump.series} in series. Pressures and NPSH are the station's."
        * (pump.parallel * pump.series > 1),
        "No DRA is the least head that the same flow needs."
        * (len(duties) > 1 and len({duty.flow_each for duty in duties.values()}) == 1),
        "With no DRA the line may break a limit; see the calculation sheet." * (len(duties) > 1),
        "With no DRA the line has no solution." * (is_compared and len(duties) == 1),
    ]
    return figures("Duty of one pump", list(duties), rows, " ".join(filter(None, notes)))


def _motor_cells(duty: PumpResult) -> dict[str, Cell]:
    iec, nema = next_motor(duty, "kW"), next_motor(duty, "hp")
    return {
        "Shaft power": amount(duty.shaft_power_each, kinds.POWER),
        "With the margin": amount(duty.motor_needed, kinds.POWER),
        "Motor given": amount(duty.pump.motor_rating, kinds.POWER),
        "Next IEC size": in_unit(iec, kinds.POWER, "kW", 3) if iec else None,
        "Next NEMA size": in_unit(nema, kinds.POWER, "hp", 3) if nema else None,
    }


def _motor(duties: dict[str, PumpResult]) -> Table:
    margin = Amount(next(iter(duties.values())).pump.motor_margin, kinds.FRACTION)
    rows = rows_by_label([_motor_cells(duty) for duty in duties.values()])
    note = Phrase("The margin is {}. Check the motor at the end of the curve.", margin)
    return figures("Motor of one pump", list(duties), rows, note)


def _shut_in(view: View, index: int) -> Table:
    shut, pump = shut_in(view.result, index), view.operation.case.pumps[index]
    pressure = Amount(shut.discharge, kinds.PRESSURE, 3, "up")
    most_head = None if shut.head_allowed is None else max(shut.head_allowed, 0) / pump.series
    allowed = "no MAOP is given" if most_head is None else Amount(most_head, kinds.HEAD, 3, "down")
    rows: list[tuple[str, Cell]] = [
        ("Suction at no flow", Amount(shut.suction, kinds.PRESSURE, 3)),
        ("Shut-off head", Amount(shut.head / pump.series, kinds.HEAD) if pump.curve else None),
        ("Shut-in pressure", pressure if pump.curve else Phrase("more than {}", pressure)),
        ("Most shut-off head, by the MAOP", allowed),
    ]
    note = (
        "At the pump's own flange, with the outlet shut, at the highest head up to its duty. Surge is not calculated."
    )
    note += " With no curve, this is at the duty's head; the real pump's shut-off head is higher." * (not pump.curve)
    if pump.curve and pump.curve.heads.flows[0] > 0:
        note += " The curve does not start at zero flow, so the shut-off head is extrapolated."
    return listing("Shut in", rows, note)
