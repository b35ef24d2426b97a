"""The numbers of a table. What could be read two ways is refused, and no row is left out unreported."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from drcalc.errors import InputError, quoted
from drcalc.physics.constants import Flags
from drcalc.tables import rows as sorting
from drcalc.tables.cells import GAPS, CellReader, DecimalMarkError, TwoWaysError, as_text, decimal_marks
from drcalc.tables.choices import Choice, chosen_layout
from drcalc.tables.columns import Wanted
from drcalc.tables.files import read_grids
from drcalc.tables.heading_units import is_any_unit
from drcalc.tables.headings import match_heading
from drcalc.tables.layout import Layout, heading
from drcalc.tables.logbook import held_down, with_dates
from drcalc.tables.notes import ChoiceError, check_columns, column_notes
from drcalc.tables.numbers import Numbers as Numbers
from drcalc.tables.profile import as_surveyed
from drcalc.tables.raw_grid import Raw, RawGrid, column_name
from drcalc.tables.reshape import reshaped
from drcalc.tables.rows import LeftOut

_MOST_JUDGED = 1000
_NOT_GIVEN = re.compile(r"n/?a|nan|null|none|no ?data|void|-3[.,]40\d*e\+?0?38", re.IGNORECASE)


class BadCellError(InputError):
    """A cell that is no number. The user may have its row left out."""


def read_table(
    path: Path,
    wanted: Sequence[Wanted],
    sheet: str | None = None,
    decimal: str | None = None,
    choices: Sequence[Choice] = (),
    skip_bad_rows: bool = False,
) -> Numbers:
    """With no one to ask: from the named sheet, or the only one that has the columns."""
    try:
        grid, layout = _only_sheet(read_grids(path), wanted, sheet, choices)
        return extract(grid, replace(layout, decimal=decimal, skip_unreadable=skip_bad_rows), wanted)
    except ChoiceError as error:
        raise InputError(f"{path}: {error}. Choose with --column KEY HEADING UNIT") from None
    except DecimalMarkError as error:
        raise InputError(f"{path}: {error}, with --decimal") from None
    except BadCellError as error:
        raise InputError(f"{path}: {error}. To leave such rows out, add --skip-bad-rows") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _only_sheet(
    grids: list[RawGrid], wanted: Sequence[Wanted], sheet: str | None, choices: Sequence[Choice]
) -> tuple[RawGrid, Layout]:
    named = [reshaped(grid, wanted) for grid in grids if sheet in (None, grid.sheet)]
    if not named:
        raise InputError(f"there is no sheet {quoted(sheet)}; it has {', '.join(quoted(g.sheet) for g in grids)}")
    layouts, errors = [], []
    for grid in named:
        try:
            layouts.append((grid, chosen_layout(grid, wanted, choices)))
        except InputError as error:
            errors.append(error)
    if not layouts:
        raise errors[0]
    whole = [(grid, layout) for grid, layout in layouts if not any(c.is_missing(layout.columns) for c in wanted)]
    if len(whole) > 1:
        raise InputError(f"{', '.join(quoted(grid.sheet) for grid, _ in whole)} all fit; name one with --sheet")
    return max(whole or layouts, key=lambda pair: len(pair[1].columns))


def extract(grid: RawGrid, layout: Layout, wanted: Sequence[Wanted]) -> Numbers:
    if layout.heading_rows and layout.first_row >= len(grid.rows) and layout.columns:
        raise InputError("there are no rows of numbers under the headings")
    check_columns(grid, layout, wanted)
    used, left_out = [column for column in wanted if column.key in layout.columns], LeftOut()
    rows = sorting.rows_to_read(grid, layout, [column for column in used if not column.is_text], left_out)
    table, is_bad = _read_cells(grid, layout, used, rows, left_out)
    table = _sifted(grid, table, is_bad, used, left_out) if rows else table
    if not table.rows and table.partial and table.partial.times:
        raise InputError("no row has a value in every column; export the tags interpolated at one fixed interval")
    if not table.rows:
        raise InputError(" ".join(["there are no rows of numbers under the headings.", *left_out.notes()]).rstrip("."))
    return replace(table, notes=[*grid.notes, *column_notes(grid, layout, wanted), *table.notes, *left_out.notes()])


def _read_cells(
    grid: RawGrid, layout: Layout, used: list[Wanted], rows: list[int], left_out: LeftOut
) -> tuple[Numbers, Flags]:
    """Every row, and which of them have a cell that cannot be read."""
    whole = {column.key: grid.column(layout.columns[column.key], 0) for column in used}
    cells = {key: [column[row] for row in rows] for key, column in whole.items()}
    notes = _hold_settings(cells, used) if {"time", "date"} & cells.keys() else []
    # A long log repeats its cells, so each is read once.
    distinct = {column: dict.fromkeys(cells[column.key]) for column in used if not column.is_text}
    in_table = set().union(*map(decimal_marks, distinct.values())) or ({"."} if grid.delimiter == "," else set())
    columns, units, is_bad = {}, {}, np.zeros(len(rows), dtype=bool)
    for column, its_cells in distinct.items():
        key, letter = column.key, column_name(layout.columns[column.key])
        reader = CellReader(column, layout.units.get(key, ""), its_cells, layout.decimal, in_table)
        numbers, errors = _read_each(reader, its_cells)
        columns[key], units[key] = np.array([numbers.get(cell, math.nan) for cell in cells[key]]), reader.unit.label
        if errors:
            cell = next((cell for cell in errors if not isinstance(errors[cell], BadCellError)), next(iter(errors)))
            where = f"row {rows[cells[key].index(cell)] + 1}, column {letter}"
            if not (layout.skip_unreadable and isinstance(errors[cell], BadCellError)):
                raise type(errors[cell])(f"{where} ({column.name}): {errors[cell]}")
            left_out.examples.setdefault("bad", f" (such as {quoted(cell, 30)} in {where})")
            is_bad |= [cell in errors for cell in cells[key]]
    written = {column.key: list(map(as_text, cells[column.key])) for column in used if column.is_text}
    texts, time_unit = with_dates(written, layout.units.get("time", ""))
    headings = {column.key: heading(grid, layout.heading_rows, layout.columns[column.key]) for column in used}
    return Numbers(columns, units, [row + 1 for row in rows], notes, headings, texts, time_unit), is_bad


def _hold_settings(cells: dict[str, list[Raw]], used: list[Wanted]) -> list[str]:
    """Fills in `cells`, and says so. The blank rows are the very ones in which a dose has its effect."""
    notes = []
    for column in used:
        if column.key in ("dose", "injection_rate") and (filled := held_down(cells[column.key])):
            cells[column.key] = filled
            notes.append(f"The {column.name} is written only where it changes, so each value holds until the next.")
    return notes


def _read_each(reader: CellReader, cells: Iterable[Raw]) -> tuple[dict[Raw, float], dict[Raw, InputError]]:
    numbers: dict[Raw, float] = {}
    errors: dict[Raw, InputError] = {}
    for cell in cells:
        try:
            numbers[cell] = math.nan if _is_gap(cell, reader.column) else reader.number(cell)
        except TwoWaysError as error:
            errors[cell] = error
        except InputError as error:
            # Leaving out a row of new headings would read the rows under it in the wrong columns or units.
            is_new_table = len(errors) < _MOST_JUDGED and _is_heading(as_text(cell), reader.column)
            new_table = InputError("another table starts here; keep only one")
            errors[cell] = new_table if is_new_table else BadCellError(error)
    return numbers, errors


def _is_gap(cell: Raw, column: Wanted) -> bool:
    if not column.may_have_gaps:
        return False
    return cell in GAPS or bool(_NOT_GIVEN.fullmatch(cell)) if isinstance(cell, str) else cell < -1e38


def _is_heading(text: str, column: Wanted) -> bool:
    return len(text) > 1 and text not in GAPS and (is_any_unit(text) or bool(match_heading(text, column).fit))


def _sifted(grid: RawGrid, table: Numbers, is_bad: Flags, used: list[Wanted], left_out: LeftOut) -> Numbers:
    """Without the rows that their numbers show to be no readings."""

    def without(table: Numbers, dropped: Flags, reason: str) -> Numbers:
        left_out.rows[reason] += [table.rows[place] - 1 for place in np.flatnonzero(dropped)]
        return table.where(~dropped) if dropped.any() else table

    for key, values in table.columns.items():
        values[sorting.no_data(values, is_elevation=key == "elevation")] = math.nan
    is_trial = ("dose" in table.columns and "flow" in table.columns) or "injection_rate" in table.columns
    rows = [row - 1 for row in table.rows]
    is_summary = sorting.summaries(grid, rows, table.columns, is_trial=is_trial and not any((table.times or [])[-1:]))
    table, is_bad = without(table, is_summary, "summary"), is_bad[~is_summary]
    needed = [column.key for column in used if not (column.may_have_gaps or column.is_text)]
    is_short = np.isnan([table.columns[key] for key in needed]).any(axis=0) | is_bad
    partial = table.where(is_short) if is_short.any() else None
    table = without(without(table, is_bad, "bad"), is_short[~is_bad], "no data")
    if table.rows and "elevation" in table.columns:
        table = as_surveyed(table)
        table = without(table, np.isnan(table.columns["elevation"]), "no data")
    # A survey repeats the point at which its wall changes.
    compared = {key: values for key, values in table.columns.items() if key not in ("wall", "max_pressure")}
    # Two settled readings may well be equal, so a trial's row is a repeat only if its time of day is too.
    if table.rows and (not is_trial or (table.times and (":" in table.times[0] or table.time_unit))):
        table = without(table, sorting.repeats(compared, table.times), "repeated")
    return replace(table, partial=partial)
