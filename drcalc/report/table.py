"""A table of results in base units. The window, the terminal, the sheet and the exports all show these."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from drcalc.units.display import Amount, Cell, Display, Phrase
from drcalc.units.kinds import NUMBER, Kind


@dataclass(frozen=True)
class Column:
    title: str
    kind: Kind = NUMBER

    def heading(self, display: Display) -> str:
        unit = display.label(self.kind)
        return f"{self.title} ({unit})" if unit else self.title

    def text(self, cell: Cell, display: Display) -> str:
        if cell is None:
            return "–"
        return display.say(cell) if isinstance(cell, str | Amount | Phrase) else display.number(cell, self.kind)


@dataclass(frozen=True)
class Table:
    title: str
    columns: tuple[Column, ...]
    rows: Sequence[Sequence[Cell]]
    note: str | Phrase = ""
    sortable: bool = False

    def headings(self, display: Display) -> list[str]:
        return [column.heading(display) for column in self.columns]

    def texts(self, display: Display, limit: int | None = None) -> list[list[str]]:
        rows = self.rows[:limit]
        return [[column.text(cell, display) for column, cell in zip(self.columns, row, strict=True)] for row in rows]


def listing(title: str, rows: Iterable[tuple[str, Cell]], note: str | Phrase = "") -> Table:
    """Named values, one a row. Those that do not apply are left out."""
    return Table(title, (Column(""), Column("")), [row for row in rows if row[1] is not None], note)


def side_by_side(title: str, heads: Sequence[str], rows: Iterable[Sequence[Cell]], note: str | Phrase = "") -> Table:
    """Named rows with a value under each head. Rows with no value at all are left out."""
    filled = [row for row in rows if any(cell is not None for cell in row[1:])]
    return Table(title, (Column(""), *map(Column, heads)), filled, note)


def column_widths(
    headings: list[str], rows: list[list[str]], room: float, measure: Callable[[str, bool], float]
) -> list[float]:
    """Each column gets its longest word, then the widest columns give way. `measure` takes text, and if it is bold."""
    least, wanted = [], []
    for heading, *cells in zip(headings, *rows, strict=True):
        longest = sorted(cells, key=len)[-5:]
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
