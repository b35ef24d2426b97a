"""The tables that go with the working. Their figures have enough digits to be added up."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np

from drcalc.line.fittings import Fitting
from drcalc.line.operation import Operation
from drcalc.line.pipe_result import PipeResult
from drcalc.report.elements import losses_in
from drcalc.report.elements.pipe_stretches import stretches
from drcalc.report.symbols import LET_DOWN, length_kind
from drcalc.report.table import Column, Table
from drcalc.report.workings.balance import total_losses
from drcalc.units import kinds
from drcalc.units.display import Display
from drcalc.units.numbers import format_number

_DROP = kinds.PRESSURE_DROP
_DOWN_THE_LINE = "Pressures down the line"
MOST_ROWS = 24
_FINE_PRESSURE = 100.0
Row = Sequence[str | float | None]


def _table(title: str, columns: Sequence[Column], rows: Sequence[Row], display: Display, note: str = "") -> Table:
    """Without the columns that are empty. Pressures, which are added to each other, all have the same decimals."""
    by_column = zip(columns, zip(*rows, strict=True), strict=True) if rows else ()
    filled = [(column, cells) for column, cells in by_column if any(cell is not None for cell in cells)]
    drops = [abs(cell) for column, cells in filled if column.kind is _DROP for cell in cells if isinstance(cell, float)]
    step = min(_FINE_PRESSURE, max(drops, default=np.inf) / 1000)
    texts = [_aligned(cells, column.kind, step, display) for column, cells in filled]
    return Table(title, tuple(column for column, _ in filled), list(zip(*texts, strict=True)), note)


def _aligned(cells: Row, kind: kinds.Kind, pressure_step: float, display: Display) -> list[str]:
    numbers = {cell: float(display.convert(cell, kind)) for cell in cells if isinstance(cell, float | int)}
    if kind in (_DROP, kinds.PRESSURE):
        step = (display.convert(1e9, kind) - display.convert(0.0, kind)) * pressure_step / 1e9
        decimals = max(math.ceil(-math.log10(step) - 1e-6), 0)
    else:
        largest = max(map(abs, numbers.values()), default=0.0)
        decimals = max(4 - math.floor(math.log10(largest)), 0) if largest else 0
        while decimals and all(round(value, decimals) == round(value, decimals - 1) for value in numbers.values()):
            decimals -= 1
    return [
        cell if isinstance(cell, str) else "" if cell is None else f"{numbers[cell]:z.{decimals}f}" for cell in cells
    ]


def _unless_nil(value: float) -> float | None:
    return value if abs(value) > 1e-6 else None


def pressures_down_the_line(operation: Operation, display: Display) -> Table:
    """Empty where one pipe is all that there is."""
    case, terms = operation.case, dict.fromkeys([LET_DOWN, *total_losses(operation)])
    listed = {*case.pipes, *case.throttles, *case.inflows, *case.outflows}
    results = [result for result in operation.results if result.index in listed or result.loss]
    if len(results) < 2:
        return Table(_DOWN_THE_LINE, (), [])
    rows: list[Row] = []
    before, sums = operation.inlet, np.zeros(len(terms) + 2)
    for result in results:
        is_pipe = result.index in case.pipes
        after = float(operation.pressures.suction(result.index + 1)) if is_pipe else result.downstream
        after = operation.outlet if result is results[-1] else after
        pumped, lost = result.gain if result.index in case.pumps else 0.0, losses_in(result)
        quickening = (result.total_downstream - after) - (result.total_upstream - before)
        changes = [_unless_nil(change) for change in (pumped, *(lost.get(loss, 0.0) for loss in terms), quickening)]
        rows.append((result.element.name, before, *changes, after))
        before, sums = after, sums + [change or 0.0 for change in changes]
    rows.append(("In all", operation.inlet, *map(_unless_nil, sums.tolist()), operation.outlet))
    changed = ("+ Pump", *(f"− {loss.column}" for loss in terms), "− Gain in q")
    columns = Column(""), Column("In", kinds.PRESSURE), *(Column(title, _DROP) for title in changed)
    return _table(_DOWN_THE_LINE, (*columns, Column("Out", kinds.PRESSURE)), rows, display)


def stretch_table(operation: Operation, display: Display) -> Table:
    """Empty where every pipe is the same all along, with its limits at its ends."""
    case, rows = operation.case, list[Row]()
    bores_differ = len({duct.diameter for pipe in case.pipes.values() for duct in pipe.ducts}) > 1
    for index, pipe in operation.pipes.items():
        parts, local = stretches(operation, index), pipe.run.local
        count, flow = parts.edges.size - 1, local.flow
        if count < 2:
            continue
        nothing, is_heated = [None] * count, pipe.temperatures is not None
        start = float(operation.pressures.totals[index] - pipe.run.velocity_pressure)
        rows.append((pipe.pipe.name, case.distances[index], *[None] * 12, case.elevations[index], start))
        cells = (
            [""] * count,
            parts.edges[1:] + case.distances[index],
            parts.mean(flow.duct.diameter) if bores_differ else nothing,
            parts.mean(local.state.temperature) if local.state.temperature is not None else nothing,
            parts.mean(flow.density) if is_heated else nothing,
            parts.mean(flow.kinematic_viscosity) if is_heated else nothing,
            nothing if pipe.is_even else parts.mean(flow.reynolds),
            parts.mean(flow.untreated),
            parts.dose if pipe.treatment else nothing,
            1 - parts.friction / parts.untreated_friction if pipe.treatment else nothing,
            parts.friction,
            parts.fittings if pipe.fittings_loss else nothing,
            parts.lift if parts.lift.any() else nothing,
            parts.slack(operation.pressures, index) if pipe.slack_loss else nothing,
            parts.ends.rises + case.elevations[index],
            operation.pressures.along_pipe(index, parts.ends),
        )
        rows += zip(*cells, strict=True)
    columns = (
        Column(""),
        Column("To", length_kind(case.distances[-1])),
        Column("D", kinds.BORE),
        Column("T", kinds.TEMPERATURE),
        Column("ρ", kinds.DENSITY),
        Column("ν", kinds.KINEMATIC_VISCOSITY),
        Column("Re"),
        Column("f, no DRA"),
        Column("Dose", kinds.DOSE),
        Column("DR", kinds.FRACTION),
        *(Column(title, _DROP) for title in ("Friction", "Fittings", "Lift", "Slack")),
        Column("Ground", kinds.HEAD),
        Column("Pressure", kinds.PRESSURE),
    )
    note = (
        "A stretch runs from the row above, and ends where its pipe changes or is nearest to a pressure limit. Its "
        "friction is 4 f (1 − DR) L q / D. The dose is that at its middle, and the ground and the pressure those at "
        "its end. The rest are means over finer cells, so a stretch worked in one piece is close, not exact. "
        "A pipe that is all one stretch is left out."
    )
    note += " Slack is what a full pipe would gain there, over the vapour pressure." * bool(operation.slack)
    note += " Each pipe has its own flow, as in its steps." * any(case.side_flows)
    if any(len(pipe.treatments) > 1 for pipe in operation.pipes.values()):
        note += " Where two additives are in a pipe, only the better counts, and the dose is that one's."
    return _table("Stretches", columns, rows, display, note)


def fittings_table(operation: Operation, cite: Callable[[str], str]) -> Table:
    """The terms of each pipe's K, at its own Reynolds number where it begins."""
    rows = [
        (pipe.pipe.name, "; ".join(terms), format_number(pipe.k, 6))
        for pipe in operation.pipes.values()
        if (terms := [_fitting(fitting, pipe, cite) for fitting in pipe.pipe.fittings])
    ]
    note = "Re is the pipe's own. A size in a K is in inches: nominal by Darby, and the bore by Hooper."
    is_tabulated = any("Re" in row[1] for row in rows)
    columns = Column(""), Column("K of its fittings"), Column("In all")
    return Table("Loss coefficients", columns, rows, note * is_tabulated)


def _fitting(fitting: Fitting, pipe: PipeResult, cite: Callable[[str], str]) -> str:
    each = format_number(float(fitting.coefficient(pipe.flow)) / fitting.count, 4)
    made_of = f", from {keys}" if (keys := fitting.arithmetic(pipe.flow.duct.area)) else ""
    times = f"{fitting.count:g} × " * (fitting.count > 1)
    return f"{fitting.label}: {times}{each}{made_of} {cite(fitting.source)}".strip()


def ratings_table(operation: Operation, display: Display, most: int | None = MOST_ROWS) -> Table:
    """Empty where every MAOP is simply the one typed."""
    rows: list[Row] = [
        (pipe.name, operation.case.distances[index] + part.start, part.wall, duct.diameter, part.grade, *limits)
        for index, pipe in operation.case.pipes.items()
        if len(pipe.sections) > 1 or pipe.sections[0].design_pressure
        for part, duct in zip(pipe.sections, pipe.ducts, strict=True)
        for limits in [(part.design_pressure, part.max_pressure)]
    ]
    note = "The design pressure is only a ceiling on the MAOP. A lower one that was typed wins."
    if most and len(rows) > most:
        note += f" These are the {most} lowest of {len(rows)} sections; the appendix has them all."
        lowest = sorted(range(len(rows)), key=lambda row: rows[row][-1] or np.inf)[:most]
        rows = [rows[row] for row in sorted(lowest)]
    distance = length_kind(operation.case.distances[-1])
    sizes = Column("From", distance), Column("Wall", kinds.BORE), Column("Bore", kinds.BORE)
    pressures = Column("Design pressure", kinds.PRESSURE), Column("MAOP", kinds.PRESSURE)
    return _table("Ratings", (Column(""), *sizes, Column("Grade"), *pressures), rows, display, note)
