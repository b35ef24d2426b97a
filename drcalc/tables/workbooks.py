"""Cells from workbooks: .xlsx (Strict too) and .ods by calamine, and .xls by xlrd, which also tells what is hidden."""

from __future__ import annotations

import datetime
import io
import zipfile
from dataclasses import replace
from typing import Any

from drcalc.errors import InputError, quoted
from drcalc.tables.raw_grid import MOST_COLUMNS, UNCALCULATED, Raw, RawGrid, check_rows
from drcalc.tables.sheet_marks import Marks, is_percent_format, ods_marks, xlsx_marks


def read_zipped(data: bytes, archive: zipfile.ZipFile) -> list[RawGrid]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    is_ods = "content.xml" in archive.namelist()
    try:
        marks = ods_marks(archive) if is_ods else xlsx_marks(archive)
        book, grids = CalamineWorkbook.from_filelike(io.BytesIO(data)), []
        for about in book.sheets_metadata:
            if about.visible == SheetVisibleEnum.Visible and about.name in marks:
                sheet = book.get_sheet_by_name(about.name)
                marks[about.name].merged = [(*start, *end) for start, end in sheet.merged_cell_ranges or []]
                grids.append(_grid(about.name, sheet.to_python(skip_empty_area=False), marks[about.name]))
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # On a damaged file calamine may panic, which is no Exception.
        kind = ".ods spreadsheet" if is_ods else ".xlsx workbook"
        raise InputError(f"this is not a readable {kind}; save it again as .xlsx or CSV") from error
    return _filled(grids)


def read_xls(data: bytes) -> list[RawGrid]:
    import xlrd

    try:
        book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO())
        grids = [_xls_sheet(book, sheet) for sheet in book.sheets() if not sheet.visibility]
    except InputError:
        raise
    except Exception as error:  # xlrd raises errors of many types on a damaged file.
        raise InputError(
            "this is a damaged .xls file, or a workbook with a password; save it as .xlsx or CSV"
        ) from error
    return _filled(grids)


def _xls_sheet(book: Any, sheet: Any) -> RawGrid:
    import xlrd

    formats = {index: book.format_map.get(style.format_key) for index, style in enumerate(book.xf_list)}
    percent = {index for index, shown_as in formats.items() if shown_as and is_percent_format(shown_as.format_str)}

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment.time() if cell.value < 1 else moment
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#ERROR")
        if cell.ctype == xlrd.XL_CELL_NUMBER and cell.xf_index in percent:
            return _as_percent(cell.value)
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    marks = Marks(
        hidden_rows={row for row, about in sheet.rowinfo_map.items() if about.hidden},
        hidden_columns={column for column, about in sheet.colinfo_map.items() if about.hidden},
        merged=[(top, left, below - 1, right - 1) for top, below, left, right in sheet.merged_cells],
    )
    return _grid(sheet.name, [[value(cell) for cell in row] for row in sheet.get_rows()], marks)


def _filled(grids: list[RawGrid]) -> list[RawGrid]:
    if not any(grid.rows for grid in grids):
        raise InputError("the workbook is empty")
    filled = [grid for grid in grids if grid.rows]
    notes = [(f"Only the sheet {quoted(grid.sheet)} is read.",) if filled[1:] else () for grid in filled]
    return [replace(grid, notes=note) for grid, note in zip(filled, notes, strict=True)]


def _as_percent(value: float) -> str:
    """A cell that shows 72% holds 0.72."""
    return f"{100 * value:.12e} %"


def _cell(value: object) -> Raw:
    if type(value) is int:
        return float(value)
    if isinstance(value, datetime.datetime):
        return (value + datetime.timedelta(milliseconds=500)).isoformat(" ", "seconds")
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value).strip()


def _grid(name: str, values: list[list[Any]], marks: Marks) -> RawGrid:
    rows = [[cell if type(cell) is float else _cell(cell) for cell in row[:MOST_COLUMNS]] for row in values]

    def put(row: int, column: int, cell: Raw) -> None:
        if column < MOST_COLUMNS:
            rows.extend([] for _ in range(len(rows), row + 1))
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = cell

    read = RawGrid(rows)
    for row, column in marks.percent:
        if isinstance(number := read.cell(row, column), float):
            put(row, column, _as_percent(number))
    for (row, column), text in marks.faulty.items():
        put(row, column, text or UNCALCULATED)
    for top, left, _, right in marks.merged:
        # A heading that is merged across some columns belongs to each. One across them all is a title.
        is_title = not any(cell != "" for place, cell in enumerate(rows[top] if rows[top:] else []) if place != left)
        if isinstance(shared := read.cell(top, left), str) and shared and not (is_title and left == 0):
            for column in range(left + 1, min(right + 1, MOST_COLUMNS)):
                put(top, column, shared)
    while rows and rows[-1].count("") == len(rows[-1]):
        rows.pop()
    check_rows(len(rows))
    return RawGrid(rows, "", name, frozenset(marks.hidden_rows), frozenset(marks.hidden_columns))
