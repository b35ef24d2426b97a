"""A table's cells, with nothing yet made of them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from drcalc.errors import InputError
from drcalc.fields.series import MOST_READINGS

MOST_COLUMNS = 256
UNCALCULATED = "(formula with no stored value)"
Raw = str | float
"""A spreadsheet's own number, or text. A blank is empty text."""


@dataclass(frozen=True, eq=False)
class RawGrid:
    rows: list[list[Raw]]
    delimiter: str = ""
    sheet: str = ""
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    notes: tuple[str, ...] = ()
    """What the user should know of how the file became these cells."""

    def cell(self, row: int, column: int) -> Raw:
        return self.rows[row][column] if row < len(self.rows) and column < len(self.rows[row]) else ""

    def column(self, column: int, first_row: int) -> list[Raw]:
        return [row[column] if column < len(row) else "" for row in self.rows[first_row:]]

    @cached_property
    def width(self) -> int:
        return min(max(map(len, self.rows), default=0), MOST_COLUMNS)


def column_name(index: int) -> str:
    """As a spreadsheet letters it."""
    return (column_name(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def check_rows(count: int) -> None:
    if count > MOST_READINGS:
        raise InputError(f"the table has over {MOST_READINGS} rows, which is the limit")
