"""A table of results in base units. The window, the terminal, the sheet and the exports all show these."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from drcalc.units.display import Amount, Cell, Display, Phrase
from drcalc.units.kinds import NUMBER, SUMS_OF_MONEY, Kind

_MOST_DECIMALS = 6


@dataclass(frozen=True)
class Column:
    title: str
    kind: Kind = NUMBER
    digits: int | None = None
    """If given, the largest number has this many, and the others have as many decimals as it has."""

    def heading(self, display: Display) -> str:
        unit = display.label(self.kind)
        return f"{self.title} ({unit})" if unit else self.title

    def text(self, cell: Cell, display: Display) -> str:
        if cell is None:
            return "–"
        return display.say(cell) if isinstance(cell, str | Amount | Phrase) else display.number(cell, self.kind)


@dataclass(frozen=True)
class Offer:
    """What one click on a row does in the window: it adds cases to the project."""

    label: str
    apply: Callable[..., dict[str, Any]]
    """Given the project, the case's place in it and the `display`, it returns the new project."""


@dataclass(frozen=True)
class Table:
    title: str
    columns: tuple[Column, ...]
    rows: Sequence[Sequence[Cell]]
    note: str | Phrase = ""
    sortable: bool = False
    elements: Sequence[int | None] = ()
    """The element of the line that each row is about."""
    units_by_row: bool = False
    """Whether the unit of a row's amounts is written after its name, in place of after each of them."""
    offers: Sequence[Offer] = ()
    """One for each row."""

    def headings(self, display: Display) -> list[str]:
        return [column.heading(display) for column in self.columns]

    def texts(self, display: Display) -> list[list[str]]:
        return list(map(self.row_writer(display), self.rows))

    def row_writer(self, display: Display) -> Callable[[Sequence[Cell]], list[str]]:
        decimals = [
            column.digits and _decimals([row[place] for row in self.rows], column.kind, column.digits, display)
            for place, column in enumerate(self.columns)
        ]

        def text(column: Column, places: int | None, cell: Cell) -> str:
            return column.text(cell, display) if places is None else _aligned(cell, column.kind, places, display)

        def write(row: Sequence[Cell]) -> list[str]:
            if self.units_by_row and (kind := kind_of(row[1:])):
                digits = max(cell.digits for cell in row if isinstance(cell, Amount))
                places = _decimals(row[1:], kind, digits, display)
                name = Column(self.columns[0].text(row[0], display), kind).heading(display)
                return [name, *(_aligned(cell, kind, places, display) for cell in row[1:])]
            return [text(*parts) for parts in zip(self.columns, decimals, row, strict=True)]

        return write

    def is_numeric(self, place: int) -> bool:
        """Whether a column is set to the right."""
        cells = [row[place] for row in self.rows[:50] if row[place] not in (None, "")]
        figures = sum(isinstance(cell, Amount | float | int) for cell in cells)
        is_blank_figures = not cells and self.columns[place].kind is not NUMBER
        return 2 * figures > len(cells) or is_blank_figures or (self.units_by_row and place > 0)


def kind_of(cells: Iterable[Cell]) -> Kind | None:
    """The one kind of all the amounts among these."""
    kinds = {cell.kind for cell in cells if isinstance(cell, Amount)}
    return kinds.pop() if len(kinds) == 1 else None


def _decimals(cells: Sequence[Cell], kind: Kind, digits: int, display: Display) -> int:
    numbers = [c.value if isinstance(c, Amount) else c for c in cells if isinstance(c, Amount | float | int)]
    shown = np.abs(display.convert(np.array(numbers, dtype=float), kind))
    largest = float(shown[np.isfinite(shown)].max(initial=0))
    return max(digits - 1 - math.floor(math.log10(largest * (1 + 1e-9))), 0) if largest else 0


def _aligned(cell: Cell, kind: Kind, decimals: int, display: Display) -> str:
    """Without its unit. A value that these decimals would hide keeps two digits of its own."""
    if not isinstance(cell, Amount | float | int):
        return display.say("–" if cell is None else cell)
    quantity = cell if isinstance(cell, Amount) else Amount(cell, kind)
    if kind in SUMS_OF_MONEY:
        return display.figure(quantity)
    value = float(display.convert(quantity.value, kind))
    steps = round(value * 10**decimals, 3) if math.isfinite(value) else 0.0
    if not math.isfinite(value) or decimals > _MOST_DECIMALS or (value and abs(steps) < 1):
        return display.figure(replace(quantity, digits=quantity.digits if decimals > _MOST_DECIMALS else 2))
    if quantity.rounded != "nearest" and 0 < abs(steps) < 10 ** (quantity.digits - 1):
        # A figure that is to be set is the same wherever it is shown.
        return display.figure(quantity)
    whole = math.ceil(steps) if quantity.rounded == "up" else math.floor(steps) if quantity.rounded == "down" else steps
    return f"{whole / 10**decimals + 0.0:.{decimals}f}".replace(".", display.decimal)


def without_empty_columns(table: Table) -> Table:
    filled = [place for place in range(len(table.columns)) if any(row[place] is not None for row in table.rows)]
    rows = [[row[place] for place in filled] for row in table.rows]
    return replace(table, columns=tuple(table.columns[place] for place in filled), rows=rows)


def listing(title: str, rows: Iterable[tuple[str, Cell]], note: str | Phrase = "") -> Table:
    """Named values, one a row. Those that do not apply are left out."""
    return Table(title, (Column(""), Column("")), [row for row in rows if row[1] is not None], note)


def rows_by_label(columns: Sequence[Mapping[str, Cell]]) -> list[tuple[Cell, ...]]:
    """A row for each label that any column has: the label, and then each column's cell for it."""
    labels = dict.fromkeys(label for column in columns for label in column)
    return [(label, *(column.get(label) for column in columns)) for label in labels]


def side_by_side(title: str, heads: Sequence[str], rows: Iterable[Sequence[Cell]], note: str | Phrase = "") -> Table:
    """Named rows with a value under each head. Rows with no value at all are left out."""
    filled = [row for row in rows if any(cell is not None for cell in row[1:])]
    return Table(title, (Column(""), *map(Column, heads)), filled, note)


def figures(title: str, heads: Sequence[str], rows: Iterable[Sequence[Cell]], note: str | Phrase = "") -> Table:
    """Side by side, with each row's unit after its name."""
    return replace(side_by_side(title, heads, rows, note), units_by_row=True)


def column_widths(
    headings: list[str], rows: list[list[str]], room: float, measure: Callable[[str, bool], float]
) -> list[float]:
    """Each column gets its longest word, then the widest columns give way. `measure` takes text, and if it is bold."""
    least, wanted = [], []
    for heading, *cells in zip(headings, *rows, strict=True):
        longest = sorted(set(cells), key=lambda cell: (len(cell), cell))[-8:]
        words = [measure(word[:16], False) for cell in longest for word in cell.split()]
        least.append(max([measure("", False), *words, *(measure(word[:16], True) for word in heading.split())]))
        wanted.append(max([least[-1], *(measure(cell, False) for cell in longest)]))
    roomy = [max(width, measure(heading, True)) for width, heading in zip(wanted, headings, strict=True)]
    if sum(roomy) <= room:
        return [width + (room - sum(roomy)) / len(roomy) for width in roomy]
    if sum(wanted) <= room:
        least, wanted = wanted, roomy

    def capped(cap: float) -> list[float]:
        return [max(low, min(high, cap)) for low, high in zip(least, wanted, strict=True)]

    widths = capped(next((cap for cap in range(int(room), 0, -2) if sum(capped(cap)) <= room), 0))
    return [width * room / sum(widths) for width in widths]
