"""Pressure, temperature and the state of the additive, by distance."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from drcalc.line.operation import Operation
from drcalc.physics.constants import Array
from drcalc.report import details
from drcalc.report.blocks import Block
from drcalc.report.chart import Axis, Chart, Series, is_flat, series
from drcalc.report.elements import element_tables
from drcalc.report.gradient import hydraulic_gradient, marked_places, untreated_label
from drcalc.report.places import along_the_line, distance_kind, is_one_short_pipe
from drcalc.report.plot.scales import round_steps
from drcalc.report.slack import slack_lines, slack_table
from drcalc.report.table import Column, Table, without_empty_columns
from drcalc.report.view import View
from drcalc.studies.untreated import at_same_flow
from drcalc.units import kinds
from drcalc.units.convert import to_base
from drcalc.units.display import Cell

_STEPS = 30


def line_page(view: View) -> Iterator[Block]:
    operation = view.operation
    pipes = operation.case.pipes.values()
    yield pressure_chart(view)
    if is_one_short_pipe(operation.case):
        yield hydraulic_gradient(view.result)
    yield from temperature_charts(operation)
    yield from degradation_charts(view)
    if operation.slack:
        yield slack_table(operation)
    yield details.line_table(operation)
    if len(pipes) > 1 or operation.case.is_heated:
        yield details.element_table(operation)
    yield from element_tables(operation)
    if any(len(pipe.sections) > 1 or pipe.sections[0].design_pressure for pipe in pipes):
        yield details.ratings_table(operation)
    if any(pipe.fittings for pipe in pipes):
        yield details.fittings_table(operation)
    yield by_distance(view)


def pressure_chart(view: View) -> Chart:
    case, grade, untreated = view.operation.case, view.operation.grade, at_same_flow(view.result)
    drawn = [series("With DRA" if case.is_dosed else "No DRA", grade.distance, grade.pressure, "treated")]
    if untreated:
        drawn.append(series(untreated_label(case), untreated.grade.distance, untreated.grade.pressure, "untreated"))
    if np.isfinite(grade.limit).any():
        drawn.append(series("MAOP", grade.distance, grade.limit, "limit"))
    floor = "Zero absolute" if case.liquid.vapour_pressure is None else "Vapour pressure"
    has_minimum = any(pipe.min_pressure for pipe in case.pipes.values())
    drawn.append(series("Minimum" if has_minimum else floor, grade.distance, grade.floor, "guide"))
    drawn += slack_lines(grade, grade.pressure)
    note = "No DRA is what the same flow would need, whatever the limits." if untreated else ""
    chart = along_the_line(case, "Pressure", Axis("Pressure", kinds.PRESSURE), drawn, note)
    return replace(chart, callouts=marked_places(view.result, as_head=False))


def temperature_charts(operation: Operation) -> Iterator[Chart]:
    case, grade = operation.case, operation.grade
    if not case.is_heated:
        return
    if not is_flat(grade.temperature):
        drawn = [series("", grade.distance, grade.temperature, "treated")]
        if (pour_point := case.liquid.pour_point) is not None:
            drawn.append(series("Pour point", grade.distance[[0, -1]], pour_point, "limit"))
        yield along_the_line(case, "Temperature", Axis("Temperature", kinds.TEMPERATURE), drawn)
    if not is_flat(viscosity := grade.viscosity / grade.density):
        drawn = [series("", grade.distance, viscosity, "treated")]
        yield along_the_line(case, "Viscosity", Axis("Viscosity", kinds.KINEMATIC_VISCOSITY), drawn)


def by_distance(view: View) -> Table:
    """At round distances, at both ends of each pipe, and where a pressure is nearest to its limit."""
    case, grade = view.operation.case, view.operation.grade
    kind = distance_kind(case)
    steps = round_steps(0.0, view.display.convert(case.distances[-1], kind), _STEPS)
    wanted = np.array([to_base(step, view.display.unit(kind), kind) for step in steps])
    wanted = np.union1d(wanted, [float(limit.distance) for limit in view.result.limits if limit.kind is kinds.PRESSURE])
    with np.errstate(invalid="ignore"):
        values = {
            Column("Distance", kind, 4): grade.distance,
            Column("Elevation", kinds.HEAD, 4): grade.elevation,
            Column("Pressure", kinds.PRESSURE, 4): grade.pressure,
            Column("Head", kinds.HEAD, 4): grade.level_of(grade.pressure, case.atmosphere),
            Column("MAOP", kinds.PRESSURE, 4): grade.limit,
            Column("Margin to MAOP", kinds.PRESSURE_DROP, 4): np.round(grade.limit - grade.pressure, -1),
            Column("Margin to minimum", kinds.PRESSURE_DROP, 4): np.round(grade.pressure - grade.floor, -1),
            Column("Temperature", kinds.TEMPERATURE, 3): grade.temperature if case.is_heated else np.nan * grade.dose,
            Column("Dose", kinds.DOSE, 3): grade.dose if case.is_dosed else np.nan * grade.dose,
        }
    points = np.column_stack(list(values.values()))
    points[~np.isfinite(points)] = np.nan
    rows: list[list[Cell]] = []
    elements: list[int | None] = []
    for index, pipe in case.pipes.items():
        own = points[grade.element == index]
        for row in _at_distances(own, np.union1d(wanted, [case.distances[index] + s.start for s in pipe.sections])):
            rows.append([pipe.name, *(None if np.isnan(value) else value for value in row.tolist())])
            elements.append(index)
    note = "The minimum is the pipe's own, or else the vapour pressure. A chart's Copy gives every point of the survey."
    return without_empty_columns(Table("By distance", (Column("Pipe"), *values), rows, note, elements=elements))


def _at_distances(points: Array, distances: Array) -> Array:
    """The first column is the distance. Both ends are kept, and both sides of a step."""
    along = points[:, 0]
    near = 1e-7 * along[-1]
    distances = np.append(distances[(distances > along[0] + near) & (distances < along[-1] - near)], along[[0, -1]])
    is_kept = np.isin(along, distances)
    if distances.size < 200:
        is_kept = (np.abs(along[:, None] - distances) <= near).any(axis=1)
    between = distances[np.abs(along[np.searchsorted(along, distances - near)] - distances) > near]
    rows = np.vstack([points[is_kept], np.column_stack([np.interp(between, along, column) for column in points.T])])
    rows = rows[np.argsort(rows[:, 0], kind="stable")]
    is_same = np.isclose(rows[1:, :4], rows[:-1, :4], rtol=1e-4).all(axis=1)
    is_same &= np.isclose(rows[1:, 4], rows[:-1, 4], equal_nan=True) | np.isnan(rows[1:, 4] + rows[:-1, 4])
    # Of two rows that are the same, the one inside the pipe has its MAOP.
    drops = np.flatnonzero(is_same) + ~np.isnan(rows[:-1, 4][is_same])
    return np.delete(rows, drops, axis=0)


def additive_state(operation: Operation) -> dict[str, Array]:
    """By distance: wall and critical shear rate, and molar mass. NaN where one does not apply."""
    columns = []
    for index, pipe in operation.pipes.items():
        treatment = pipe.treatment
        along = np.linspace(0, pipe.pipe.length, 20 if treatment and treatment.additive.decay else 2)
        rate, critical, mass = pipe.shear_rate + 0 * along, np.nan, np.nan + along
        if treatment and pipe.is_even:
            additive, law, entering = treatment.additive, treatment.additive.law, treatment.entering
            fanning = law.friction(pipe.flow, entering.dose * np.exp(-additive.decay * along), entering.chain)
            rate = fanning * pipe.flow.dynamic_pressure / pipe.wall_viscosity
            if treatment.critical:
                critical = treatment.critical.shear_rate
                mass = law.surviving_chain(pipe.flow, fanning, np.asarray(entering.chain)) + 0 * along
        columns.append(np.array(np.broadcast_arrays(along + operation.case.distances[index], rate, critical, mass)))
    return dict(zip(("distance", "rate", "critical", "chain"), np.concatenate(columns, axis=1), strict=True))


def degradation_charts(view: View) -> Iterator[Chart]:
    """Only of what changes along the line."""
    operation = view.operation
    if not any(pipe.treatment for pipe in operation.pipes.values()):
        return
    case, grade, state = operation.case, operation.grade, additive_state(operation)

    def chart(title: str, label: str, kind: kinds.Kind, *lines: Series) -> Chart:
        top = 1.2 * max(float(np.nanmax(line.y)) for line in lines)
        return along_the_line(case, title, Axis(label, kind, limits=(0, top)), list(lines))

    def varies(distance: Array, values: Array) -> bool:
        """A stub of pipe that is too short to see does not count."""
        return not is_flat(np.interp(np.linspace(0.02, 0.98, 200) * distance[-1], distance, values))

    distance, dose = grade.distance[1:-1], grade.dose[1:-1]
    if varies(distance, dose):
        yield chart("Effective dose", "Dose", kinds.DOSE, series("", distance, dose, "treated"))
    shear_varies = any(varies(state["distance"], state[key]) for key in ("rate", "critical"))
    if shear_varies and np.isfinite(state["critical"]).any():
        at_wall = series("At the wall", state["distance"], state["rate"], "treated")
        critical = series("Critical", state["distance"], state["critical"], "limit")
        yield chart("Shear rate", "Shear rate", kinds.SHEAR_RATE, at_wall, critical)
    if varies(state["distance"], state["chain"]):
        left = series("", state["distance"], state["chain"], "treated")
        yield chart("Molar mass", "Share of the fresh molar mass", kinds.FRACTION, left)
