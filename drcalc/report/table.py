"""A table of results in base units. The window, the terminal, the sheet and the exports all show these."""

from __future__ import annotations

from dataclasses import dataclass

from drcalc.project.unit_kinds import NUMBER, Kind
from drcalc.project.units import Display


@dataclass(frozen=True)
class Amount:
    """A number that brings its own kind, for tables whose rows differ in kind."""

    value: float
    kind: Kind = NUMBER


Cell = str | float | Amount | None
"""Text, a number of the column's kind, a number of its own kind, or nothing."""


@dataclass(frozen=True)
class Column:
    title: str
    kind: Kind = NUMBER

    def heading(self, display: Display) -> str:
        unit = display.label(self.kind)
        return f"{self.title} ({unit})" if unit else self.title

    def text(self, cell: Cell, display: Display) -> str:
        if cell is None or isinstance(cell, str):
            return "–" if cell is None else cell
        return display.text(cell.value, cell.kind) if isinstance(cell, Amount) else display.number(cell, self.kind)


@dataclass(frozen=True)
class Table:
    title: str
    columns: tuple[Column, ...]
    rows: tuple[tuple[Cell, ...], ...]
    note: str = ""

    def headings(self, display: Display) -> list[str]:
        return [column.heading(display) for column in self.columns]

    def texts(self, display: Display) -> list[list[str]]:
        return [[col.text(cell, display) for col, cell in zip(self.columns, row, strict=True)] for row in self.rows]
