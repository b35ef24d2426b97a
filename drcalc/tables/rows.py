"""Which rows of a table hold readings, and why each of the others is left out."""

from __future__ import annotations

import collections
import re
from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np

from drcalc.errors import InputError
from drcalc.physics.constants import Array, Flags
from drcalc.tables.cells import GAPS, as_text, is_number
from drcalc.tables.columns import Wanted
from drcalc.tables.layout import Layout
from drcalc.tables.raw_grid import UNCALCULATED, Raw, RawGrid

REASONS = {
    "hidden": "they are hidden, or filtered out, in the sheet",
    "text": "they hold text or the headings again, and no reading",
    "summary": "they are a summary of other rows",
    "formula": "they hold formulas with no stored value; to use them, open the workbook in a spreadsheet and save it",
    "no data": "they hold no data: nothing, or a mark such as -9999",
    "repeated": "they are repeated from another row",
    "bad": "a cell cannot be read",
}
_MOST_LISTED = 10
_MOST_SUMMARIES = 200
_MEANS = "averages?|avg|ave|mean|mittelwert|moyenne|promedio"
_TOTALS = "(?:sub[ -]?|grand )?totals?|sum|summe|gesamt"
_SPREADS = r"median|st(?:andar)?d?\.? ?dev\w*(?:\.[sp])?|variance"
_LEAST, _MOST = "min|minimum|lowest", "max|maximum|highest"
_SUMMARY = re.compile(rf"\W*(?:overall )?(?:{_MEANS}|{_TOTALS}|{_SPREADS})(?: values?| of all.*)?\W*", re.IGNORECASE)
_MAYBE_SUMMARY = re.compile(rf"\W*(?:{_LEAST}|{_MOST}|sd|std|count|n|range|σ)(?: values?)?\W*", re.IGNORECASE)
_STATISTICS: dict[str, Callable[..., Array]] = {_MEANS: np.mean, _TOTALS: np.sum, _LEAST: np.min, _MOST: np.max}
_HINT = re.compile(rf"\b(?:{'|'.join(f'({words})' for words in _STATISTICS)})\b", re.IGNORECASE)
_NO_DATA = (-999.0, -999.25, -999.9, -999.99, -9999.0, -9999.9, -9999.99, -99999.0, -999999.0, -32767.0, -32768.0)
_NO_ELEVATION = (9999.0, 99999.0, 32767.0, 65535.0)


class LeftOut:
    """Rows, counted from 0, by the reason for leaving them out."""

    def __init__(self) -> None:
        self.rows: dict[str, list[int]] = collections.defaultdict(list)
        self.examples: dict[str, str] = {}

    def notes(self) -> list[str]:
        by_reason = [(reason, sorted(self.rows[reason])) for reason in REASONS if self.rows[reason]]
        return [
            f"Rows left out ({len(rows)}), as {REASONS[reason]}{self.examples.get(reason, '')}: {_listed(rows)}."
            for reason, rows in by_reason
        ]


def _listed(rows: list[int]) -> str:
    """A long run is given by its ends."""
    runs = np.split(np.array(rows) + 1, np.flatnonzero(np.diff(rows) != 1) + 1)
    texts = [f"{run[0]} to {run[-1]}" if run.size > 3 else ", ".join(map(str, run)) for run in runs[:_MOST_LISTED]]
    return ", ".join(texts) + (" and more" if runs[_MOST_LISTED:] else "")


def rows_to_read(grid: RawGrid, layout: Layout, numeric: Sequence[Wanted], left_out: LeftOut) -> list[int]:
    """`numeric` are the columns that are read as numbers."""
    places = [layout.columns[column.key] for column in numeric]
    headings = [grid.rows[row] for row in layout.heading_rows]
    width = max(map(len, headings), default=0)
    filled = [row for row in range(layout.first_row, len(grid.rows)) if grid.rows[row].count("") < len(grid.rows[row])]
    labelled = _summary_rows(grid, filled)
    # A long log repeats its cells, so each is judged once.
    odd = {cell for place in places for cell in set(grid.column(place, layout.first_row)) if not is_number(cell)}
    rows = []
    for number in filled:
        row = grid.rows[number]
        cells = [row[place] if place < len(row) else "" for place in places]
        if number in grid.hidden_rows or number in labelled:
            reason = "hidden" if number in grid.hidden_rows else "summary"
        elif isinstance(row[0], str) and row[0].startswith(("# ", "//")):
            reason = "text"
        else:
            reason = "" if odd.isdisjoint(cells) else _why_no_reading(row, cells, numeric, headings)
        if reason:
            left_out.rows[reason].append(number)
        elif grid.delimiter in (",", " ") and 0 < width < len(row) and any(map(is_number, row[width:])):
            raise InputError(
                f"row {number + 1} has more numbers than there are headings; "
                "if its numbers hold commas or spaces, save it with semicolons or tabs between the columns"
            )
        else:
            rows.append(number)
    return rows


def _why_no_reading(row: list[Raw], cells: list[Raw], numeric: Sequence[Wanted], headings: list[list[Raw]]) -> str:
    filled = [cell for cell in row if cell != ""]
    if UNCALCULATED in cells:
        return "formula"
    if any(filled == [cell for cell in heading if cell != ""] for heading in headings):
        return "text"
    is_short = any(cell in GAPS and not column.may_have_gaps for cell, column in zip(cells, numeric, strict=True))
    if any(_HINT.match(as_text(cell)) for cell in cells) or (is_short and any(map(_HINT.search, _labels(row)))):
        return "summary"
    if any(map(is_number, cells)):
        return ""
    if all(cell in GAPS or not as_text(cell).strip("-=_:") for cell in cells):
        return "no data" if any(map(is_number, filled)) else "text"
    return "text" if len(filled) == 1 else ""


def _labels(row: list[Raw]) -> Iterable[str]:
    """The text at the start of a row, up to its first plain number."""
    for cell in row[:4]:
        if isinstance(cell, float) or cell[:1].isdigit():
            return
        if cell:
            yield cell


def _summary_rows(grid: RawGrid, rows: list[int]) -> set[int]:
    """Those whose label leaves no doubt. "Max" does so only beside another, as a pump's curve may have such a point."""
    labelled = {row for row in rows if any(map(_SUMMARY.fullmatch, _labels(grid.rows[row])))}
    # A historian may write "Average" on every row, to say how it was sampled.
    kinds = {label for row in labelled for label in _labels(grid.rows[row]) if _SUMMARY.fullmatch(label)}
    if not labelled or (len(kinds) == 1 and 2 * len(labelled) > len(rows)):
        return set()
    return labelled | {row for row in rows if any(map(_MAYBE_SUMMARY.fullmatch, _labels(grid.rows[row])))}


def summaries(grid: RawGrid, rows: Sequence[int], columns: Mapping[str, Array], *, is_trial: bool) -> Flags:
    """Rows whose label hints at a summary, such as "Run 1 average" or "Total depot", and whose numbers bear it out."""
    table, is_summary = np.column_stack(list(columns.values())), np.zeros(len(rows), dtype=bool)
    words = {cell for row in rows for cell in grid.rows[row] if isinstance(cell, str) and cell[:1].isalpha()}
    statistics, matches = list(_STATISTICS.values()), {word: _HINT.search(word) for word in words}
    hints = {word: statistics[match.lastindex - 1] for word, match in matches.items() if match and match.lastindex}
    searched = enumerate(rows if hints else ())
    hinted = {place: hints[cell] for place, row in searched for cell in grid.rows[row] if cell in hints}
    if is_trial and len(rows) > 4:
        # A trial's last row may be an average with no label at all.
        hinted.setdefault(len(rows) - 1, np.mean)
    plain = np.setdiff1d(np.arange(len(rows)), list(hinted))
    runs = np.split(plain, np.flatnonzero(np.diff(plain) > 1) + 1)
    for place, statistic in hinted.items() if len(plain) > 1 and len(hinted) <= _MOST_SUMMARIES else ():
        run_above = [run for run in runs if run[-1] < place][-1:]
        is_summary[place] = any(_is_statistic(table[place], table[group], statistic) for group in (plain, *run_above))
    return is_summary


def _is_statistic(row: Array, group: Array, statistic: Callable[..., Array]) -> bool:
    known = np.isfinite(row) & np.isfinite(group).all(axis=0)
    row, group = row[known], group[:, known]
    spread = np.ptp(group, axis=0)
    is_close = np.abs(row - statistic(group, axis=0)) <= 3e-3 * spread + 1e-9 * np.abs(row)
    return bool(is_close.all() and np.count_nonzero(spread) > 1)


def no_data(values: Array, *, is_elevation: bool) -> Flags:
    """The numbers that loggers and maps write for "none", unless the column has true values near them."""
    marks = np.isin(values, _NO_DATA + _NO_ELEVATION * is_elevation)
    true = values[~marks & np.isfinite(values)]
    for mark in np.unique(values[marks]):
        if (np.abs(true - mark) < 0.1 * abs(mark)).any():
            marks &= values != mark
    return marks


def repeats(columns: Mapping[str, Array], times: Sequence[str] | None) -> Flags:
    """Rows equal to the one before, or in a log to any earlier row with the same time."""
    table = np.nan_to_num(np.column_stack(list(columns.values())), nan=np.inf)
    if times is None:
        return np.concatenate([[False], (table[1:] == table[:-1]).all(axis=1)])
    first: dict[str, int] = {}
    earlier = np.array([first.setdefault(time, place) if time else place for place, time in enumerate(times)])
    is_repeated: Flags = (earlier != np.arange(len(times))) & (table == table[earlier]).all(axis=1)
    return is_repeated
