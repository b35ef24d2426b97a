"""The pressures that the operator must hold: the one table of them, and the words for a few."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Literal

from drcalc.limits.line_notices import has_pressure_to_spare
from drcalc.line.case import Case
from drcalc.line.operation import Operation
from drcalc.line.pressures import forward
from drcalc.report.table import Column, Table
from drcalc.solving.control import INLET
from drcalc.solving.result import Result
from drcalc.solving.solution import SetPoint, Solution
from drcalc.units import kinds
from drcalc.units.display import Amount, Cell, Phrase, joined

TITLE = "Set points"
# In Pa: the last digit that a pressure is shown with.
_NOTICEABLE = 1e3
_COLUMNS = Column("Station"), *(Column(title, kinds.PRESSURE, 4) for title in ("Suction", "Discharge", "Shutdown"))
_HOW_TO_READ = "Hold a suction or the outlet at no less, and a discharge at no more."


def _listed(names: Sequence[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last


def at_one_pressure(settings: Iterable[tuple[str, float]]) -> Iterator[tuple[str, Amount]]:
    """From names with their highest pressures. Those that have the same one are named together."""
    together: dict[int, list[tuple[str, float]]] = {}
    for name, pressure in settings:
        together.setdefault(round(pressure), []).append((name, pressure))
    for same in together.values():
        names, pressures = zip(*same, strict=True)
        yield _listed(names), Amount(min(pressures), kinds.PRESSURE, rounded="down")


def set_point_name(case: Case, point: SetPoint) -> str:
    return "the inlet" if point.element is None else case.line[point.element].name


def shutdowns_by_name(case: Case, shutdowns: Mapping[int, float]) -> Iterator[tuple[str, Amount]]:
    return at_one_pressure((case.line[i].name if i != INLET else "the inlet's supply", p) for i, p in shutdowns.items())


def running_at_shutdown(result: Result, shutdowns: Mapping[int, float]) -> Iterator[Phrase]:
    """A sentence, if a station runs at the very pressure at which it must shut down."""
    assert result.operation
    duties = ((duty, shutdowns[index]) for index, duty in result.operation.pumps.items() if index in shutdowns)
    if names := [duty.pump.name for duty, shutdown in duties if shutdown - duty.discharge < _NOTICEABLE]:
        template = "At {}, the discharge is at the shutdown, so the least rise would trip it. {}"
        yield Phrase(template, _listed(names), _how_to_keep_apart(result.case))


def _how_to_keep_apart(case: Case) -> str:
    """A discharge and its shutdown."""
    if not case.is_design:
        return "Hold the discharge a little lower."
    if case.survives_upsets:
        return "Enter a pressure margin to keep them apart."
    if case.margins.pressure:
        return "Tick Survives upsets to keep them the pressure margin apart."
    return "Enter a pressure margin and tick Survives upsets to keep them apart."


def held_at(case: Case, points: Sequence[SetPoint]) -> Phrase:
    discharges = ((set_point_name(case, point), point.pressure) for point in points if not point.is_suction)
    parts: list[Amount | Phrase | str] = [Phrase("{} at {} or less", *same) for same in at_one_pressure(discharges)]
    for point in points:
        if point.is_suction and point.element is not None:
            suction = Amount(point.pressure, kinds.PRESSURE, rounded="up")
            parts.append(Phrase("the suction of {} at {} or more", case.line[point.element].name, suction))
    return joined(parts, "; ")


def in_words(result: Result) -> Phrase | None:
    """What the operator must hold for the line to run as it is designed."""
    operation = result.operation
    if operation is None:
        return None
    parts: list[Amount | Phrase | str] = [held_at(operation.case, result.set_points)] if result.set_points else []
    if outlet := _design_back_pressure(operation):
        parts.append(Phrase("the outlet at {}", outlet))
    return Phrase("Hold {}.", joined(parts, "; ")) if parts else None


def back_pressure(operation: Operation) -> Amount | None:
    """As it is to be set. None where the line arrives with nothing to spare."""
    return to_set(operation.outlet, "up") if has_pressure_to_spare(operation) else None


def _design_back_pressure(operation: Operation) -> Amount | None:
    return back_pressure(operation) if operation.case.is_design else None


def count(result: Result) -> int:
    """Beyond what was typed."""
    return len(result.set_points) + bool(_design_back_pressure(result.operation)) if result.operation else 0


def set_points_table(result: Result) -> Table:
    """With the suctions and discharges that were typed, since the stations hold those too."""
    assert result.operation and result.solution
    operation, case = result.operation, result.operation.case
    shutdowns, shutdown_note = _shutdowns(result)

    def row(name: str, suction: float | None, discharge: float | None, place: int) -> tuple[Cell, ...]:
        return name, to_set(suction, "up"), to_set(discharge, "down"), to_set(shutdowns.get(place), "down")

    rows: dict[int, tuple[Cell, ...]] = {}
    if INLET in shutdowns or any(point.element is None for point in result.set_points):
        rows[INLET] = row("Inlet", None, operation.inlet, INLET)
    for index, pump in case.running_pumps.items():
        rows[index] = row(pump.name, pump.suction_set_point or pump.min_suction, pump.discharge_ceiling, index)
    has_spare, end = has_pressure_to_spare(operation), len(case.line)
    if has_spare or not case.outlet.is_tank:
        outlet = case.outlet.pressure if case.is_design and not has_spare else operation.outlet
        rows[end] = row("Outlet", outlet, None, end)
    filled = {place: cells for place, cells in rows.items() if any(cells[1:])}
    elements = [place if place in case.pumps else None for place in filled]
    note = joined([_HOW_TO_READ, *filter(None, [shutdown_note, _if_weaker(result.solution)])])
    return Table(TITLE, _COLUMNS, list(filled.values()), note, elements=elements)


def to_set(pressure: float | None, safe_side: Literal["up", "down"]) -> Amount | None:
    return None if pressure is None else Amount(pressure, kinds.PRESSURE, 4, safe_side)


def _shutdowns(result: Result) -> tuple[Mapping[int, float], str]:
    """Those on which the shut-in's pass rests, and what to say of them."""
    assert result.operation and result.solution
    pumps = result.operation.case.running_pumps
    if not (result.solution.held.shutdowns or any(pump.discharge_ceiling for pump in pumps.values())):
        return {}, ""
    # Imported here, so that the window's first numbers do not wait for it.
    from drcalc.solving.shut_in import ShutIn

    shut_in = ShutIn(result)
    if any(check.state == "fail" for check in shut_in.checks):
        return {}, "The shut-in needs action: see the upsets for its shutdowns."
    ceilings = {INLET: result.operation.inlet} | {index: pump.discharge_ceiling or 0.0 for index, pump in pumps.items()}
    has_no_gap = any(pressure - ceilings[index] < _NOTICEABLE for index, pressure in shut_in.shutdowns.items())
    warning = f"A discharge that reaches its shutdown trips. {_how_to_keep_apart(result.case)}"
    return shut_in.shutdowns, warning * has_no_gap


def _if_weaker(solution: Solution) -> Phrase | None:
    """The table is for the full effect. With less, the same flow may take other settings."""
    if solution.weakened is None:
        return None
    case, weakened = solution.running, solution.weakened
    present = [point for point in solution.set_points if not point.is_suction]
    weaker = {point.element: point.pressure for point in weakened.set_points if not point.is_suction}
    as_run = forward(weakened.running)
    changes: list[Amount | Phrase | str] = []
    for point in present:
        needed = float(as_run.inlet if point.element is None else as_run.discharge(point.element))
        if needed > point.pressure + _NOTICEABLE:
            raised = Amount(weaker.get(point.element, needed), kinds.PRESSURE, rounded="down")
            changes.append(Phrase("{} at {}", set_point_name(case, point), raised))
    if forward(case).outlet > as_run.outlet + _NOTICEABLE:
        changes.append(Phrase("the outlet at {}", Amount(float(as_run.outlet), kinds.PRESSURE, rounded="up")))
    share = Amount(weakened.running.credit, kinds.FRACTION)
    template = "If DRA gives only {}, keep the flow by holding {}. Stop that as soon as the DRA gives more."
    return Phrase(template, share, joined(changes, ", ")) if changes else None


def table_if_any(result: Result) -> list[Table]:
    """Nothing where the line needs only what was typed."""
    if not (result.solution and (count(result) or result.solution.held.shutdowns)):
        return []
    table = set_points_table(result)
    return [table] if count(result) or any(row[-1] for row in table.rows) else []
