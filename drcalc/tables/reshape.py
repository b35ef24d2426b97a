"""Tables that are set out in another shape than one reading to a row: a log by tags, and curves across the page."""

from __future__ import annotations

import collections
import itertools
import re
from collections.abc import Sequence

from drcalc.errors import InputError, quoted
from drcalc.tables.cells import GAPS, as_text, is_number
from drcalc.tables.columns import CURVES, Wanted
from drcalc.tables.heading_units import part_heading, unit_label
from drcalc.tables.headings import match_heading
from drcalc.tables.raw_grid import MOST_COLUMNS, Raw, RawGrid
from drcalc.tables.vocabulary import words_of
from drcalc.units import kinds

_SEARCHED_ROWS = 200
_LOG_COLUMNS = {
    "tag": "tag tagname name point pointname item signal variable",
    "time": "time timestamp datetime",
    "value": "value val",
    "unit": "unit units uom engunits",
    "quality": "quality status",
}
_BAD_QUALITY = re.compile("bad|fail|uncertain|questionable|error|timeout", re.IGNORECASE)
_AMOUNT = re.compile(r"(?<![\w.,])(\d[\d.,]*) ?([^\W\d_][\w/²·.]*)")
_VISCOSITY, _DOSE, _REDUCTION = CURVES


def reshaped(grid: RawGrid, wanted: Sequence[Wanted]) -> RawGrid:
    """The same grid, unless it has one of these shapes."""
    if tuple(wanted) == CURVES:
        return _stacked(grid, _DOSE, _VISCOSITY) or _stacked(grid, _VISCOSITY, _DOSE) or grid
    return (_by_time(grid) if any(column.key == "time" for column in wanted) else _turned(grid, wanted)) or grid


def _visible_rows(grid: RawGrid, first: int) -> list[int]:
    return [row for row in range(first, len(grid.rows)) if row not in grid.hidden_rows]


def _hidden_note(grid: RawGrid) -> list[str]:
    return ["The sheet's hidden rows and columns are left out."] if grid.hidden_rows or grid.hidden_columns else []


def _turned(grid: RawGrid, wanted: Sequence[Wanted]) -> RawGrid | None:
    """From a row for each quantity, as a data sheet has them, to a column for each."""
    if len(grid.rows) > _SEARCHED_ROWS:
        return None
    places = [place for place in range(grid.width) if place not in grid.hidden_columns]
    rows = [[grid.cell(row, place) for place in places] for row in _visible_rows(grid, 0)]
    rows = [row for row in rows if sum(map(is_number, row)) > 1]
    if not rows or any(is_number(row[0]) for row in rows):
        return None
    names = [" ".join(as_text(cell) for cell in itertools.takewhile(lambda c: not is_number(c), row)) for row in rows]
    named = [column.key for column in wanted if any(match_heading(name, column).fit for name in names)]
    if any(column.is_missing(named) for column in wanted):
        return None
    note = "The table runs across the page. It is turned, and its rows and columns are counted so."
    turned = [list(cells) for cells in zip(*rows, strict=True)]
    return RawGrid(turned, grid.delimiter, grid.sheet, notes=(note, *_hidden_note(grid)))


def _log_places(cells: list[Raw]) -> dict[str, int] | None:
    texts = ["".join(words_of(cell)) if isinstance(cell, str) and len(cell) < 20 else "" for cell in cells]
    headed = {key: [i for i, text in enumerate(texts) if text in names.split()] for key, names in _LOG_COLUMNS.items()}
    is_log = all(len(headed[key]) == 1 for key in ("time", "value")) and headed["tag"]
    return {key: places[0] for key, places in headed.items() if places} if is_log else None


def _by_time(grid: RawGrid) -> RawGrid | None:
    """From one row for each tag and time, to one for each time."""
    headed = ((row, _log_places(cells)) for row, cells in enumerate(grid.rows[:_SEARCHED_ROWS]))
    top, places = next((candidate for candidate in headed if candidate[1]), (0, None))
    if places is None:
        return None
    # An hour comes twice when the clocks go back, so each time is kept with its count.
    tags: dict[str, dict[tuple[Raw, int], Raw]] = collections.defaultdict(dict)
    for row in _visible_rows(grid, top + 1):
        cells = {key: grid.cell(row, place) for key, place in places.items()}
        if cells["tag"] != "" and cells["time"] != "" and grid.rows[row] != grid.rows[top]:
            values = tags[as_text(cells["tag"]) + (f" ({cells['unit']})" if cells.get("unit") else "")]
            is_bad = _BAD_QUALITY.search(as_text(cells.get("quality", "")))
            values[cells["time"], int((cells["time"], 0) in values)] = cells["quality" if is_bad else "value"]
    if not tags or len(tags) >= MOST_COLUMNS:
        return None
    times = max(tags.values(), key=len)
    strays = sum(time not in times for values in tags.values() for time in values)
    if strays > len(times):
        raise InputError("the tags of this log have different times; export them interpolated at one fixed interval")
    readings = ([time[0], *(values.get(time, "") for values in tags.values())] for time in times)
    rows: list[list[Raw]] = [["Time", *tags], *readings]
    notes = ["The file has a row for each tag and time. It is read as one row for each time, and rows are counted so."]
    notes += [f"{strays} values at times that the other tags do not have are left out."] * bool(strays)
    return RawGrid(rows, grid.delimiter, grid.sheet, notes=(*notes, *_hidden_note(grid)))


def _amount_in(cell: Raw, across: Wanted, shared_unit: str | None) -> tuple[str, str] | None:
    """The viscosity or dose that heads a column, with its unit, and the rest of the heading."""
    text = as_text(cell)
    for amount in _AMOUNT.finditer(text):
        if unit := unit_label(amount[2].rstrip("."), across.kind):
            return f"{amount[1]} {unit}", text.replace(amount[0], " ")
        if across is _VISCOSITY and unit_label(amount[2], kinds.DYNAMIC_VISCOSITY):
            raise InputError(f"{quoted(text)} is a dynamic viscosity; divide it by the density in g/cm³, and write cSt")
    return (f"{text} {shared_unit}", "") if shared_unit and re.fullmatch(r"\d[\d.,]*", text) else None


def _stacked(grid: RawGrid, down: Wanted, across: Wanted) -> RawGrid | None:
    """From a column of %DR for each value of `across`, to one row for each point."""
    places = [place for place in range(grid.width) if place not in grid.hidden_columns]
    for top in range(min(len(grid.rows), _SEARCHED_ROWS)):
        near = [cell for row in grid.rows[max(top - 2, 0) : top + 1] for cell in row if isinstance(cell, str)]
        units = (part_heading(cell, across.kind).unit for cell in near if not _AMOUNT.search(cell))
        shared_unit = next((unit for unit in units if unit and unit != "%"), None)
        headings = [as_text(grid.cell(top, place) or grid.cell(max(top - 1, 0), place)) for place in places]
        # The corner may name both, as in "Dose (ppm) \ Viscosity (cSt)".
        names = [re.split(r"\\| / | vs\.? ", text)[0] for text in headings]
        leading = [place for place, name in zip(places, names, strict=True) if match_heading(name, down).fit]
        if len(leading) != 1 or is_number(grid.cell(top, leading[0])):
            continue
        amounts = {place: _amount_in(grid.cell(top, place), across, shared_unit) for place in places}
        curves = {p: head for p, head in amounts.items() if head and match_heading(f"DR {head[1]}", _REDUCTION).fit}
        if curves:
            if any({"flow", "increase"} <= set(words_of(cell)) for cell in grid.rows[max(top - 1, 0)] if cell in near):
                raise InputError("this table gives the increase in flow, and not the drag reduction")
            return _points(grid, top, (leading[0], names[places.index(leading[0])]), across, curves)
    return None


def _points(
    grid: RawGrid, top: int, leading: tuple[int, str], across: Wanted, curves: dict[int, tuple[str, str]]
) -> RawGrid:
    first, name = leading
    if unit := unit_label(as_text(grid.cell(top + 1, first)), (_DOSE if across is _VISCOSITY else _VISCOSITY).kind):
        name = f"{name} ({unit})"
    has_units = not any(is_number(grid.cell(top + 1, place)) for place in (first, *curves))
    says_percent = any("%" in rest for _, rest in curves.values())
    rows: list[list[Raw]] = [[across.label, name, _REDUCTION.label + " (%)" * says_percent]]
    for place, (amount, _) in curves.items():
        filled = (row for row in _visible_rows(grid, top + 1 + has_units) if grid.cell(row, place) not in GAPS)
        rows += [[amount, grid.cell(row, first), grid.cell(row, place)] for row in filled]
    amounts = ", ".join(amount for amount, _ in curves.values())
    notes = [f"The columns for {amounts} are put one under another, as rows of points."]
    others = [quoted(cell) for p, cell in enumerate(grid.rows[top]) if cell != "" and p != first and p not in curves]
    notes += [f"Columns ignored: {'; '.join(others)}."] * bool(others)
    return RawGrid(rows, grid.delimiter, grid.sheet, notes=(*notes, *_hidden_note(grid)))
