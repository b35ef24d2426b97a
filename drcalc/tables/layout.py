"""Finds a table's headings, columns and units. A column is taken only where no other fits as well."""

from __future__ import annotations

import contextlib
import itertools
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from drcalc.errors import InputError
from drcalc.tables.cells import GAPS, STATION, CellReader, as_text, is_moment, is_reading, without_post
from drcalc.tables.columns import Wanted
from drcalc.tables.evidence import Evidence, weigh
from drcalc.tables.heading_units import is_any_unit
from drcalc.tables.headings import Fit, Match, match_heading
from drcalc.tables.raw_grid import Raw, RawGrid
from drcalc.units.convert import to_base

_SEARCHED_ROWS = 5000
_MOST_HEADING_ROWS = 4
_SAMPLED_ROWS = 500
_CHOSEN = max(Fit) + 1


@dataclass(frozen=True)
class Layout:
    first_row: int
    columns: Mapping[str, int]
    units: Mapping[str, str]
    """Of the columns for which one is known."""
    heading_rows: range = range(0)
    decimal: str | None = None
    """None to find it from the numbers."""
    skip_unreadable: bool = False
    doubts: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    """For a quantity that several columns might hold."""
    remarks: Mapping[str, str] = field(default_factory=dict)
    """What was assumed in taking a column."""


def heading_parts(grid: RawGrid, rows: range, column: int) -> list[str]:
    return [" ".join(as_text(cell).split()) for row in rows if (cell := grid.cell(row, column)) != ""]


def heading(grid: RawGrid, rows: range, column: int) -> str:
    """As one line, with a unit that stands in a row of its own in brackets."""
    name, *below = heading_parts(grid, rows, column) or [""]
    return " ".join([name, *(f"({part})" if is_any_unit(part) and part[0] not in "([" else part for part in below)])


def sample(grid: RawGrid, layout: Layout, column: int) -> list[Raw]:
    rows = range(layout.first_row, min(layout.first_row + _SAMPLED_ROWS, len(grid.rows)))
    return [grid.cell(row, column) for row in rows if row not in grid.hidden_rows]


def evidence_for(grid: RawGrid, layout: Layout, column: int, wanted: Sequence[Wanted]) -> dict[str, Evidence]:
    text, cells = heading(grid, layout.heading_rows, column), sample(grid, layout, column)
    return {quantity.key: weigh(text, cells, quantity) for quantity in wanted}


def find_headings(grid: RawGrid, wanted: Sequence[Wanted], named: Sequence[str]) -> Layout:
    """With no columns yet. `named` are headings that the user says are there."""
    needed = {key for column in wanted if column.required for way in ((column.key,), *column.unless) for key in way}
    sought = {" ".join(name.casefold().split()) for name in named}

    def score(rows: range) -> tuple[int, int]:
        places = range(max(len(grid.rows[row]) for row in rows))
        texts = [heading(grid, rows, place) for place in places]
        parts = {part.casefold() for place in places for part in [texts[place], *heading_parts(grid, rows, place)]}
        matches = ([match_heading(text, column) for text in texts] for column in wanted if column.key in needed)
        points = sum(max(map(_points, of_column)) for of_column in matches)
        # With no names to go by, the headings are the row of text that is as wide as the numbers.
        return points + 10 * len(sought & parts), min(sum(c != "" for c in grid.rows[row]) for row in rows[:1])

    rows = max(_heading_blocks(grid), key=score, default=None)
    first = next((row for row, cells in enumerate(grid.rows[:_SEARCHED_ROWS]) if _readings(cells) > 1), 0)
    if rows is None or (first < rows.start and not score(rows)[0] and _is_as_wide(grid.rows[first], grid.rows[-1])):
        return Layout(first, {}, {})
    return Layout(rows.stop, {}, {}, rows)


def _points(match: Match) -> int:
    """A single letter counts only with its unit: "#N/A" is no northing."""
    if match.fit and match.unit:
        return match.fit + 2 + (len(match.name) > 2)
    return (match.fit + 1) * (len(match.name) > 1)


def _readings(cells: list[Raw]) -> int:
    """How many there are, counting no further than two."""
    return len(list(itertools.islice(filter(is_reading, cells), 2)))


def _is_as_wide(row: list[Raw], other: list[Raw]) -> bool:
    return sum(map(is_reading, row)) >= sum(map(is_reading, other))


def _heading_blocks(grid: RawGrid) -> Iterator[range]:
    """Each row of text, with the rows of text under it, such as descriptions and units."""
    for start, cells in enumerate(grid.rows[:_SEARCHED_ROWS]):
        if _readings(cells) > 1 or any(map(is_moment, cells[:1])) or all(c == "" or is_reading(c) for c in cells):
            continue
        stop = start + 1
        while stop < len(grid.rows) and stop - start <= _MOST_HEADING_ROWS and _continues(grid.rows[stop], cells):
            stop += 1
        # A rheometer may leave a blank row between the names and their units.
        if stop + 1 < len(grid.rows) and not any(c != "" for c in grid.rows[stop]) and _are_units(grid.rows[stop + 1]):
            stop += 2
        if stop - start <= _MOST_HEADING_ROWS and sum(c != "" for row in grid.rows[start:stop] for c in row) > 1:
            yield range(start, stop)


def _are_units(cells: list[Raw]) -> bool:
    return not _readings(cells) and sum(is_any_unit(str(cell)) for cell in cells) > 1


def _continues(cells: list[Raw], top: list[Raw]) -> bool:
    filled = [as_text(cell) for cell in cells if cell not in GAPS]
    return cells != top and not _readings(cells) and (len(set(filled)) > 1 or any(map(is_any_unit, filled)))


def assign(grid: RawGrid, layout: Layout, wanted: Sequence[Wanted], declined: Sequence[str]) -> Layout:
    """Adds what the evidence shows to the columns that `layout` has already. It leaves the `declined` keys out."""
    places = [place for place in range(grid.width) if place not in grid.hidden_columns]
    evidence = {place: evidence_for(grid, layout, place, wanted) for place in places}
    _take_x_as_easting(evidence)
    columns, units, remarks = dict(layout.columns), dict(layout.units), {}
    doubts: dict[str, tuple[int, ...]] = {}
    ranks: dict[str, int] = dict.fromkeys(columns, _CHOSEN)
    # A heading with a unit that fits comes first. One with none is taken only so that the user is asked for the unit.
    for has_unit in (True, False):
        for fit in (Fit.SURE, Fit.LIKELY):
            for column in wanted:
                key = column.key
                if key in (*columns, *doubts, *declined) or not (has_unit or _is_needed(key, columns, wanted)):
                    continue
                free = {place: evidence[place][key] for place in places if place not in columns.values()}
                fitting = {p: e for p, e in free.items() if e.fit is fit and (e.unit is not None) == has_unit}
                rivals = _distinct(grid, layout, column, fitting)
                if rivals:
                    ranks[key] = fit if has_unit and not fitting[rivals[0]].is_second_best else Fit.NONE
                if len(rivals) > 1:
                    doubts[key] = tuple(rivals)
                elif rivals:
                    taken = fitting[rivals[0]]
                    columns[key], remarks[key] = rivals[0], taken.remark
                    units |= {} if taken.unit is None else {key: taken.unit}
    spare = _spare(ranks, wanted)
    columns = {key: place for key, place in columns.items() if key not in spare}
    units = {key: unit for key, unit in units.items() if key in columns}
    return _with_map_units(grid, replace(layout, columns=columns, units=units, doubts=doubts, remarks=remarks))


def _take_x_as_easting(evidence: dict[int, dict[str, Evidence]]) -> None:
    """Beside a Y, an X is a coordinate and no chainage, even on a local grid that starts at zero."""
    if any(column["northing"].fit for column in evidence.values() if "northing" in column):
        for column in evidence.values():
            if column["easting"].fit:
                column["distance"] = Evidence(Fit.NONE, None)


def _is_needed(key: str, columns: Mapping[str, int], wanted: Sequence[Wanted]) -> bool:
    begun = (way for column in wanted for way in column.unless if key in way and column.key not in columns)
    return any(column.key == key and column.is_missing(columns) for column in wanted) or any(begun)


def _spare(ranks: Mapping[str, int], wanted: Sequence[Wanted]) -> set[str]:
    """Where a thing is given in two ways, the keys of the way that is not used: the less sure, or else the later."""
    groups: dict[tuple[tuple[str, ...], ...], list[str]] = {}
    for column in wanted:
        if column.unless:
            groups.setdefault(column.unless, []).append(column.key)
    spare: set[str] = set()
    for others, keys in groups.items():
        ways = [tuple(keys), *others]
        whole = [way for way in ways if all(key in ranks for key in way)]
        used = max(whole, key=lambda way: max(ranks[key] for key in way), default=None)
        spare |= {key for way in ways if used and way != used for key in way if ranks.get(key) != _CHOSEN}
    return spare


def _distinct(grid: RawGrid, layout: Layout, column: Wanted, rivals: dict[int, Evidence]) -> list[int]:
    """Only the first, where they all say the same, as one distance in m and in km does."""
    places = list(rivals)
    if len(places) < 2:
        return places
    if column.is_text:
        in_utc = [place for place in places if re.search("UTC|GMT", heading(grid, layout.heading_rows, place), re.I)]
        are_same = len({tuple(grid.column(place, layout.first_row)) for place in places}) == 1
        return in_utc if len(in_utc) == 1 else places[:1] if are_same else places
    with contextlib.suppress(InputError):
        first, *others = (_in_base(grid.column(p, layout.first_row), column, rivals[p].unit) for p in places)
        close = 1e-4 * max(map(abs, first), default=0)
        are_alike = (math.isclose(a, b, abs_tol=close) for other in others for a, b in zip(first, other, strict=True))
        if len({rival.unit for rival in rivals.values()}) == len(places) and all(are_alike):
            return places[:1]
    return places


def _in_base(cells: list[Raw], column: Wanted, unit: str | None) -> list[float]:
    reader = CellReader(column, unit or "", set(cells), None, {"."})
    return [to_base(reader.number(cell), reader.unit, column.kind) if cell != "" else 0.0 for cell in cells]


def _with_map_units(grid: RawGrid, layout: Layout) -> Layout:
    """Stations and map coordinates are often written with no unit, beside elevations that show the survey's."""
    units, remarks, level = dict(layout.units), dict(layout.remarks), layout.units.get("elevation")
    for key in {"distance", "easting", "northing"} & layout.columns.keys() - units.keys():
        first = next((as_text(cell) for cell in sample(grid, layout, layout.columns[key]) if cell != ""), "")
        if key == "distance" and level == "ft" and STATION.fullmatch(without_post(first)):
            units[key], remarks[key] = "ft", "102+50 is read as 10,250 ft"
        elif key != "distance" and level == "m" and re.match(r"\d{4}", first):
            units[key], remarks[key] = "m", "it gives no unit, so it is taken in that of the elevations"
    return replace(layout, units=units, remarks=remarks)
