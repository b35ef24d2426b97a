"""What is said of a table's columns: which are used, which are ignored, and why one that is needed is missing."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

from drcalc.errors import InputError, quoted
from drcalc.tables.choices import suggested_unit
from drcalc.tables.columns import Wanted
from drcalc.tables.heading_units import FRACTION
from drcalc.tables.layout import Layout, evidence_for, heading, sample
from drcalc.tables.raw_grid import RawGrid, column_name
from drcalc.tables.vocabulary import LOOK_ALIKES, words_of

_MOST_LISTED = 40


class ChoiceError(InputError):
    """The evidence does not settle a column or its unit, so the user must choose."""


def _called(grid: RawGrid, layout: Layout, place: int) -> str:
    text = heading(grid, layout.heading_rows, place)
    return column_name(place) + (f" {quoted(text)}" if text else "")


def check_columns(grid: RawGrid, layout: Layout, wanted: Sequence[Wanted]) -> None:
    for column in wanted:
        # A log that lost its times would be fitted as if every row had settled.
        is_vital = column.is_missing(layout.columns) or column.key == "time"
        for key in (column.key, *(key for way in column.unless for key in way)) if is_vital else ():
            if key in layout.doubts and key not in layout.columns:
                places, name = layout.doubts[key], next(other.name for other in wanted if other.key == key)
                texts = ", ".join(quoted(heading(grid, layout.heading_rows, place)) for place in places)
                letters = " and ".join(map(column_name, places))
                raise ChoiceError(f"columns {letters} could each be the {name} ({texts})")
        if column.is_missing(layout.columns):
            raise ChoiceError(_why_missing(grid, layout, column, wanted))
        if column.key in layout.columns and column.key not in layout.units and column.needs_unit:
            raise ChoiceError(_why_no_unit(grid, layout, column))
    if len(set(layout.columns.values())) < len(layout.columns):
        raise ChoiceError("one column is chosen for two quantities")


def _why_missing(grid: RawGrid, layout: Layout, column: Wanted, wanted: Sequence[Wanted]) -> str:
    names = {other.key: other.name for other in wanted}
    others = "".join(f", or the {' and '.join(names[key] for key in way)}" for way in column.unless if way[0] in names)
    example = quoted(f"{column.label} ({column.kind.shown[1]})")
    missing = f"no column is headed as the {column.name}, such as {example}{others}"
    if column.key == "elevation" and {"latitude", "easting"} & layout.columns.keys():
        missing = f"the route has no elevations: {missing}"
    free = [place for place in range(grid.width) if place not in layout.columns.values()]
    stand_ins = [other for other in wanted if any(other.key in way for way in column.unless)]
    for sought, place in itertools.product([column, *stand_ins], free):
        if (evidence := evidence_for(grid, layout, place, [sought])[sought.key]).resembles:
            why = "it is hidden" if place in grid.hidden_columns else evidence.objection
            return f"{missing}; column {_called(grid, layout, place)} is not taken" + (f", as {why}" if why else "")
    if not layout.heading_rows:
        return f"{missing}; there are no headings"
    texts = [quoted(text) for place in range(grid.width) if (text := heading(grid, layout.heading_rows, place))]
    return f"{missing}; row {layout.heading_rows.start + 1} has {', '.join(texts[:_MOST_LISTED])}"


def _why_no_unit(grid: RawGrid, layout: Layout, column: Wanted) -> str:
    place = layout.columns[column.key]
    objection = evidence_for(grid, layout, place, [column])[column.key].objection
    if FRACTION in objection:
        return f"column {_called(grid, layout, place)} is in doubt, as {objection}"
    known = ", ".join(unit.label for unit in column.kind.units)
    return f"column {_called(grid, layout, place)} gives no unit of {column.kind.name}; use {known}"


def column_notes(grid: RawGrid, layout: Layout, wanted: Sequence[Wanted]) -> Iterator[str]:
    used = [(column, layout.columns[column.key]) for column in wanted if column.key in layout.columns]
    yield f"Columns used: {'; '.join(_use(grid, layout, column, place) for column, place in used)}."
    for column, place in used:
        unit, stated = layout.units.get(column.key), suggested_unit(grid, layout, place, column)
        if column.needs_unit and stated not in (None, unit):
            yield f"Column {_called(grid, layout, place)} is read in {unit} as chosen, though it says {stated}."
        elif remark := layout.remarks.get(column.key):
            yield f"Check column {_called(grid, layout, place)}, taken as the {column.name}: {remark}."
    ignored = [
        place
        for place in range(grid.width)
        if place not in layout.columns.values()
        and (heading(grid, layout.heading_rows, place) or any(cell != "" for cell in sample(grid, layout, place)))
    ]
    if ignored:
        listed = [_called(grid, layout, place) + " (hidden)" * (place in grid.hidden_columns) for place in ignored]
        more = f"; and {len(listed) - _MOST_LISTED} more" if listed[_MOST_LISTED:] else ""
        yield f"Columns ignored: {'; '.join(listed[:_MOST_LISTED])}{more}."
    yield from [note for place in ignored if (note := _look_alike(grid, layout, place, wanted))][:_MOST_LISTED]
    above = layout.heading_rows.start if layout.heading_rows else layout.first_row
    if any(cell != "" for row in grid.rows[:above] for cell in row):
        yield f"The table starts in row {above + 1}; what is above it is not read."
    if layout.heading_rows and layout.first_row > layout.heading_rows.stop:
        yield f"The rows before row {layout.first_row + 1} are left out, as chosen."


def _use(grid: RawGrid, layout: Layout, column: Wanted, place: int) -> str:
    unit = layout.units.get(column.key)
    how = ", as a fraction" if unit == FRACTION else f" in {unit}" if unit else ""
    return f"{_called(grid, layout, place)} as the {column.name}{how}"


def _look_alike(grid: RawGrid, layout: Layout, place: int, wanted: Sequence[Wanted]) -> str:
    called, evidence = _called(grid, layout, place), evidence_for(grid, layout, place, wanted)
    alike = [column for column in wanted if evidence[column.key].resembles]
    settled = {*layout.columns, *(key for column in wanted for way in column.unless for key in way)}
    alike = [column for column in alike if evidence[column.key].unit is not None or column.key not in settled]
    if column := max(alike, key=lambda c: (evidence[c.key].fit, evidence[c.key].unit is not None), default=None):
        if place in layout.doubts.get(column.key, ()) and column.key not in layout.columns:
            why = "another column fits as well; choose one to use it"
        else:
            why = "it is hidden" if place in grid.hidden_columns else evidence[column.key].objection
        why = why or "another column takes its place"
        return f"Column {called} looks like the {column.name}, but is not used: {why}."
    expected = {word for column in wanted for word in LOOK_ALIKES.get(column.key, "").split()}
    if expected.intersection(words_of(heading(grid, layout.heading_rows, place))):
        return f"Column {called} may matter, but is not read from this table."
    return ""
