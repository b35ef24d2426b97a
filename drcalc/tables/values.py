"""The numbers of a table. What could be read two ways is refused, and no row is left out unreported."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from drcalc.errors import InputError, quoted
from drcalc.fields.series import MOST_POINTS
from drcalc.line.elements import Ground
from drcalc.physics.constants import Array
from drcalc.project.pipe_spec import profile_fault
from drcalc.project.tree import Tree
from drcalc.tables.columns import PROFILE, Wanted
from drcalc.tables.grid import Grid, Raw, column_name, read_grids
from drcalc.tables.layout import Layout, find_layout, is_number, unit_label
from drcalc.units.convert import find_unit, from_base, to_base
from drcalc.units.numbers import parse_number, split_number

_TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(?![\d.,eE])")
_LAST_MARK = re.compile(r"[+-]?[\d.,' \u00a0\u202f]*([.,])\d+")
_PLAIN = re.compile(r"-?[0-9]{1,15}(?:([.,])[0-9]{1,20})?")
_SUMMARY = re.compile(r"(?:grand |sub)?(?:total|sum|summe|gesamt|average|avg|mean|mittelwert|moyenne|median)\W*", re.I)
_GAPS = ("", "-", "–")
_MOST_LISTED = 10
_LARGEST = 1e15


@dataclass(frozen=True, eq=False)
class Numbers:
    """Each column in its own unit. A gap, where one is allowed, is NaN."""

    columns: dict[str, Array]
    units: dict[str, str]
    rows: list[int]
    """Counted from 1, as a spreadsheet does."""
    notes: list[str]

    def as_rows(self) -> list[Tree]:
        """As a project lists a curve's points."""
        found = [dict(zip(self.columns, row, strict=True)) for row in zip(*self.columns.values(), strict=True)]
        return [{k: f"{v:.12g} {self.units[k]}".strip() for k, v in row.items() if not math.isnan(v)} for row in found]

    def as_profile(self) -> Tree:
        """As a pipe holds its profile. Refused, with the row, if no pipe can follow it."""
        if len(self.rows) > MOST_POINTS:
            raise InputError(f"the profile has {len(self.rows)} points, over the limit of {MOST_POINTS}")
        distances, elevations = (
            to_base(self.columns[c.key], find_unit(self.units[c.key], c.kind), c.kind) for c in PROFILE
        )
        if fault := profile_fault(Ground(distances, elevations)):
            raise InputError(f"row {self.rows[fault[0]]} {fault[1]}" if self.rows[1:] else "a profile needs two points")
        points = tuple(zip(self.columns["distance"].tolist(), self.columns["elevation"].tolist(), strict=True))
        return {"distance_unit": self.units["distance"], "elevation_unit": self.units["elevation"], "points": points}

    def as_columns(self) -> Tree:
        """As a project holds a trial's readings."""
        columns = {key: {"unit": self.units[key], "values": tuple(v.tolist())} for key, v in self.columns.items()}
        return {"columns": columns, "rows": tuple(self.rows)}


def read_table(path: Path, wanted: Sequence[Wanted], sheet: str | None = None, decimal: str | None = None) -> Numbers:
    """With no one to ask: from the named sheet, or the only one that has the columns."""
    try:
        grids = read_grids(path)
        named = [grid for grid in grids if sheet in (None, grid.sheet)]
        if not named:
            raise InputError(f"there is no sheet {quoted(sheet)}; it has {', '.join(quoted(g.sheet) for g in grids)}")
        layouts = [(grid, find_layout(grid, wanted)) for grid in named]
        whole = [(g, found) for g, found in layouts if all(c.key in found.columns for c in wanted if c.required)]
        if len(whole) > 1:
            raise InputError(
                f"the sheets {', '.join(quoted(g.sheet) for g, _ in whole)} all fit; name one with --sheet"
            )
        grid, layout = (whole or layouts)[0]
        return extract(grid, replace(layout, decimal=decimal), wanted)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def extract(grid: Grid, layout: Layout, wanted: Sequence[Wanted]) -> Numbers:
    used = [column for column in wanted if column.key in layout.columns]
    _check_columns(grid, layout, wanted)
    rows, left_out = _data_rows(grid, layout)
    cells = {column.key: [grid.cell(row, layout.columns[column.key]) for row in rows] for column in used}
    marks = {key: _decimal_marks(found) for key, found in cells.items()}
    in_table = set().union(*marks.values()) or ({"."} if grid.delimiter == "," else set())
    columns, units, unreadable = {}, {}, set()
    for column in used:
        index, found = layout.columns[column.key], cells[column.key]
        if column.may_have_gaps and not any(cell != "" for cell in found):
            continue
        units[column.key] = _unit(grid, layout, column, found)
        reader = _CellReader(column, units[column.key], found, layout.decimal, marks[column.key], in_table)
        columns[column.key] = np.empty(len(rows))
        for place, cell in enumerate(found):
            try:
                columns[column.key][place] = reader.number(cell)
            except InputError as error:
                if not layout.skip_unreadable:
                    where = f"row {rows[place] + 1}, column {column_name(index)} ({column.label.lower()})"
                    raise InputError(f"{where}: {error}") from None
                unreadable.add(place)
    kept = [place for place in range(len(rows)) if place not in unreadable]
    left_out = sorted(left_out + [rows[place] for place in unreadable])
    if not kept:
        raise InputError("there are no rows of numbers under the headings")
    listed = ", ".join(str(row + 1) for row in left_out[:_MOST_LISTED]) + (" …" if left_out[_MOST_LISTED:] else "")
    notes = [f"Rows left out, as they hold no reading ({len(left_out)}): {listed}."] if left_out else []
    return Numbers({key: values[kept] for key, values in columns.items()}, units, [rows[p] + 1 for p in kept], notes)


def _check_columns(grid: Grid, layout: Layout, wanted: Sequence[Wanted]) -> None:
    for column in wanted:
        if column.key in layout.doubts:
            raise InputError(f"columns {layout.doubts[column.key]} could each be the {column.label.lower()}; keep one")
        if column.required and column.key not in layout.columns:
            row = layout.heading_row
            headings = "" if row is None else ", ".join(quoted(cell) for cell in grid.rows[row][:12] if cell != "")
            found = "there are no headings" if row is None else f"row {row + 1} has {headings}"
            example = quoted(f"{column.label} ({column.kind.shown[1]})")
            raise InputError(f"no column is headed as the {column.label.lower()}, such as {example}; {found}")
    if len(set(layout.columns.values())) < len(layout.columns):
        raise InputError("one column is chosen for two quantities")


def _data_rows(grid: Grid, layout: Layout) -> tuple[list[int], list[int]]:
    """Those to read, and those that plainly hold no reading: a line of text, or the headings again."""
    heading = grid.rows[layout.heading_row] if layout.heading_row is not None else []
    above, places = grid.rows[layout.heading_row or 0 : layout.first_row], list(layout.columns.values())
    rows, left_out = [], []
    for number, row in enumerate(grid.rows[layout.first_row :], layout.first_row):
        filled = [cell for cell in row if cell != ""]
        if not filled:
            continue
        is_text = not any(is_number(grid.cell(number, place)) for place in places)
        if (
            (str(filled[0]).startswith(("#", "//")) and str(filled[0])[1:2] in "/ ")
            or row in above
            or (is_text and (len(filled) == 1 or all(grid.cell(number, place) in _GAPS for place in places)))
        ) or any(isinstance(cell, str) and _SUMMARY.fullmatch(cell) for cell in filled[:2]):
            left_out.append(number)
        elif grid.delimiter in (",", " ") and heading and any(map(is_number, row[len(heading) :])):
            raise InputError(
                f"row {number + 1} has more numbers than there are headings; "
                "if its numbers hold commas or spaces, save it with semicolons or tabs between the columns"
            )
        else:
            rows.append(number)
    return rows, left_out


def _unit(grid: Grid, layout: Layout, column: Wanted, cells: list[Raw]) -> str:
    if column.key in layout.units:
        return layout.units[column.key]
    if all(isinstance(cell, str) for cell in cells) and (typed := [c for c in cells if is_number(c)]):
        tails = [split_number(str(cell))[1] for cell in typed]
        if all(tails) and (unit := unit_label(tails[0], column.kind)):
            return unit
    index = layout.columns[column.key]
    heading = "" if layout.heading_row is None else f" {quoted(grid.cell(layout.heading_row, index))}"
    known = ", ".join(unit.label for unit in column.kind.units)
    raise InputError(f"column {column_name(index)}{heading} gives no unit of {column.kind.name}; use {known}")


def _decimal_marks(cells: list[Raw]) -> set[str]:
    """Those that the column's numbers leave no doubt about."""
    marks = set()
    for cell in set(cells):
        if isinstance(cell, str) and (found := _LAST_MARK.match(cell)) and not _TWO_WAYS.match(cell):
            grouping = found[0].count(found[1]) > 1
            marks.add({".": ",", ",": "."}[found[1]] if grouping else found[1])
    return marks


class _CellReader:
    def __init__(
        self, column: Wanted, unit: str, cells: list[Raw], chosen: str | None, own: set[str], in_table: set[str]
    ) -> None:
        self.column, self.unit = column, find_unit(unit, column.kind)
        marks = {chosen} if chosen else own or in_table
        self.decimal = next(iter(marks)) if len(marks) == 1 else None
        # "1.500" beside "750" is grouped. A column of nothing but "50.640" may have its own decimal mark.
        texts = [cell for cell in set(cells) if isinstance(cell, str)]
        small = any(re.fullmatch(r"-?\d{1,3}", cell) for cell in texts)
        ungrouped = any(re.match(r"-?\d{4}", cell) for cell in texts)
        self.may_be_grouped = bool(chosen) or (bool(own or small) and not ungrouped)

    def number(self, cell: Raw) -> float:
        if isinstance(cell, str) and (plain := _PLAIN.fullmatch(cell)) and plain[1] in (None, self.decimal):
            return float(cell.replace(",", "."))
        if cell in _GAPS and self.column.may_have_gaps:
            return math.nan
        if cell == "":
            raise InputError("the cell is empty")
        value = cell if isinstance(cell, float) else self._from_text(cell)
        if not abs(value) < _LARGEST:
            raise InputError(f"{quoted(cell)} is too large")
        return value

    def _from_text(self, cell: str) -> float:
        number, rest = split_number(cell.lstrip("'"))
        if "/" in number:
            raise InputError(f"{quoted(cell)} is a fraction or a date; write a decimal number")
        if (found := _TWO_WAYS.fullmatch(number)) and found[1] != self.decimal:
            if not (self.decimal and self.may_be_grouped):
                raise InputError(f"{quoted(cell)} can be read two ways; say which the decimal mark is")
            number = number.replace(found[1], "")
        value, kind = parse_number(number, self.decimal or "."), self.column.kind
        if not rest:
            return value
        unit = find_unit(unit_label(rest, kind) or rest, kind)
        if unit.form != self.unit.form:
            raise InputError(f"{quoted(cell)} is not in the column's unit, {self.unit.label}")
        return value if unit == self.unit else from_base(to_base(value, unit, kind), self.unit, kind)
