"""Tables for a spreadsheet, with their units. A user's text never becomes a formula."""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from drcalc.errors import InputError
from drcalc.project.text_files import write_atomic
from drcalc.report.csv_marks import CsvMarks, local_marks
from drcalc.report.table import Column, Table, kind_of
from drcalc.units.display import Amount, Cell, Display, Phrase

SpreadsheetRows = list[list[str | float]]
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def grid(table: Table, display: Display) -> SpreadsheetRows:
    """Numbers stay numbers. Their unit goes in their column's heading; or, if it has several, after the row's name."""
    columns = []
    for place, column in enumerate(table.columns):
        shared = kind_of(row[place] for row in table.rows) if column.title and not table.units_by_row else None
        columns.append(replace(column, kind=shared) if shared else column)
    headings: list[str | float] = [column.heading(display) for column in columns]
    return [headings] * any(headings) + [_row(columns, row, display) for row in table.rows]


def _row(columns: list[Column], row: Sequence[Cell], display: Display) -> list[str | float]:
    pairs = list(zip(columns, row, strict=True))
    unheaded = [cell for column, cell in pairs if isinstance(cell, Amount) and cell.kind is not column.kind]
    kind = kind_of(unheaded) if isinstance(row[0], str | Phrase) else None

    def value(column: Column, cell: Cell) -> str | float:
        if cell is None or isinstance(cell, str | Phrase) or (kind is None and cell in unheaded):
            return display.say(cell or "")
        quantity = cell if isinstance(cell, Amount) else Amount(cell, column.kind)
        number = float(display.convert(float(quantity.value), quantity.kind))
        return float(f"{number:.10g}") if math.isfinite(number) else ""

    cells = [value(*pair) for pair in pairs]
    return [Column(str(cells[0]), kind).heading(display), *cells[1:]] if kind else cells


def as_delimited(tables: Sequence[Table], display: Display, delimiter: str) -> str:
    """With a decimal comma, as a spreadsheet in such a locale expects."""

    def text(value: str | float) -> str:
        if isinstance(value, float):
            return f"{value:.10g}".replace(".", display.decimal)
        return "'" + value if value.lstrip()[:1] in tuple("=+-@") else value

    output = io.StringIO()
    writer = csv.writer(output, delimiter=delimiter)
    for number, table in enumerate(tables):
        titles: SpreadsheetRows = [[table.title]] if len(tables) > 1 else []
        writer.writerows([[]] * (number > 0) + [list(map(text, row)) for row in titles + grid(table, display)])
    return output.getvalue()


def _as_workbook(tables: Sequence[Table], display: Display) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook()
    book.remove(book.worksheets[0])
    for number, table in enumerate(tables, 1):
        sheet = book.create_sheet(f"{number} " + re.sub(r"[^\w ,.%-]", "", table.title)[:26])
        rows: SpreadsheetRows = [[table.title], *grid(table, display), [], [display.say(table.note)]]
        for row_number, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                cell = sheet.cell(row_number, column, _CONTROL.sub(" ", value) if isinstance(value, str) else value)
                if isinstance(value, str):
                    cell.data_type, cell.quotePrefix = "s", value[:1] in tuple("=+-@")
        sheet["A1"].font = Font(bold=True)
        for column in range(1, sheet.max_column + 1):
            sheet.column_dimensions[get_column_letter(column)].width = 36 if column == 1 else 20
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def export(path: Path, tables: Sequence[Table], display: Display, marks: CsvMarks | None = None) -> None:
    """With no `marks`, a CSV file gets those that this computer's spreadsheet expects."""
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(f"{path.name}: the name must end in .csv or .xlsx")
    if not tables:
        raise InputError("there is no table to export")
    if path.suffix.lower() == ".xlsx":
        write_atomic(path, _as_workbook(tables, display))
    else:
        separator, decimal = marks or local_marks(display.decimal)
        write_atomic(path, as_delimited(tables, replace(display, decimal=decimal), separator).encode("utf-8-sig"))
