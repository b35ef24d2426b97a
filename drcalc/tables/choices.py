"""Columns that the user chooses by their headings, where the evidence does not."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from drcalc.errors import InputError, quoted
from drcalc.tables.cells import as_text
from drcalc.tables.columns import Wanted
from drcalc.tables.evidence import stated_unit
from drcalc.tables.heading_units import scaled_unit, unit_label
from drcalc.tables.layout import Layout, assign, find_headings, heading, heading_parts, sample
from drcalc.tables.raw_grid import RawGrid, column_name

_NO_UNIT = ("", "-", "none", "auto")
_RECALLED_ROWS = 300


@dataclass(frozen=True)
class Choice:
    key: str
    heading: str
    """Or the column's letter. Empty to use no column for this key."""
    unit: str = ""
    """Empty to take the one that the table gives."""
    place: int | None = None
    """The column itself, in place of its heading."""


def chosen_layout(
    grid: RawGrid, wanted: Sequence[Wanted], choices: Sequence[Choice], first_row: int | None = None
) -> Layout:
    """The chosen columns, and the others by their evidence."""
    layout, by_key = find_headings(grid, wanted, [choice.heading for choice in choices]), {c.key: c for c in wanted}
    if first_row is not None:
        above = range(layout.heading_rows.start, min(layout.heading_rows.stop, first_row))
        layout = replace(layout, first_row=first_row, heading_rows=above)
    columns, units, declined = {}, {}, []
    for choice in choices:
        key = choice.key.strip().casefold().replace("-", "_").replace(" ", "_")
        if key not in by_key:
            raise InputError(f"this table has no quantity {quoted(choice.key)}; use {', '.join(by_key)}")
        if key in columns:
            raise InputError(f"two columns are chosen as the {by_key[key].name}")
        if choice.place is None and choice.heading.strip().casefold() in ("", "none"):
            declined.append(key)
            continue
        columns[key] = _place(grid, layout, choice.heading) if choice.place is None else choice.place
        if (unit := _unit(grid, layout, columns[key], by_key[key], choice.unit)) is not None:
            units[key] = unit
    return assign(grid, replace(layout, columns=columns, units=units), wanted, declined)


def choices_in(grid: RawGrid, layout: Layout, declined: Iterable[str]) -> list[Choice]:
    """Those that give this layout in another table with the same headings. None, if its headings would not tell."""
    texts = [heading(grid, layout.heading_rows, place) for place in range(grid.width)]
    if not all(texts[place] and texts.count(texts[place]) == 1 for place in layout.columns.values()):
        return []
    taken = [Choice(key, texts[place], layout.units.get(key, "")) for key, place in layout.columns.items()]
    return taken + [Choice(key, "") for key in declined]


def recalled(grid: RawGrid, wanted: Sequence[Wanted], earlier: Iterable[list[Choice]]) -> list[Choice]:
    """The first of some earlier sets of choices whose headings are all in this table, in any order."""
    texts = {" ".join(as_text(cell).split()) for row in grid.rows[:_RECALLED_ROWS] for cell in row if cell != ""}
    for choices in earlier:
        named = [choice.heading for choice in choices if choice.heading]
        # Finding a layout is slow beside this look for the first heading's start.
        if not named or not any(map(named[0].startswith, texts)):
            continue
        with contextlib.suppress(InputError):
            layout = chosen_layout(grid, wanted, choices)
            if set(named) <= {heading(grid, layout.heading_rows, place) for place in layout.columns.values()}:
                return list(choices)
    return []


def suggested_unit(grid: RawGrid, layout: Layout, place: int, column: Wanted) -> str | None:
    filled = [cell for cell in sample(grid, layout, place) if cell != ""]
    return stated_unit(heading(grid, layout.heading_rows, place), filled, column)[0]


def _unit(grid: RawGrid, layout: Layout, place: int, column: Wanted, typed: str) -> str | None:
    if typed.strip().casefold() in _NO_UNIT:
        return suggested_unit(grid, layout, place, column)
    if not column.needs_unit:
        # A time stamp, an angle or a grade has no unit to check, so any word will do for it.
        return unit_label(typed, column.kind) or ""
    scaled_unit(typed, column.kind)
    return unit_label(typed, column.kind)


def _place(grid: RawGrid, layout: Layout, typed: str) -> int:
    places, rows, sought = range(grid.width), layout.heading_rows, " ".join(typed.casefold().split())
    whole = [heading(grid, rows, place) for place in places]
    for spellings in (
        [[text] for text in whole],
        [heading_parts(grid, rows, place) for place in places],
        [[text.replace("[", "(").partition("(")[0].strip()] for text in whole],
        [[column_name(place)] for place in places],
    ):
        matching = [place for place in places if sought in map(str.casefold, spellings[place])]
        if len(matching) > 1:
            letters = " and ".join(map(column_name, matching))
            raise InputError(f"columns {letters} are both headed {quoted(typed)}; name one by its letter")
        if matching:
            return matching[0]
    listed = ", ".join(quoted(text) for text in whole[:20] if text)
    there = f"the headings are {listed}" if listed else "there are no headings, so name it by its letter"
    raise InputError(f"no column is headed {quoted(typed)}; {there}")
