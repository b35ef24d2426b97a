"""Cells from pasted text, CSV, TSV or xlsx, with nothing yet made of them."""

from __future__ import annotations

import collections
import contextlib
import csv
import io
import itertools
import re
import warnings
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from drcalc.errors import InputError
from drcalc.fields.series import MOST_READINGS
from drcalc.project.text_files import decode, read_bytes

LARGEST_FILE = 64 * 2**20
LARGEST_UNPACKED = 256 * 2**20
MOST_COLUMNS = 256
_MOST_ROWS = MOST_READINGS
_SAMPLE_LINES = 300
Raw = str | float
"""A spreadsheet's own number, or text. A blank is empty text."""


@dataclass(frozen=True, eq=False)
class Grid:
    rows: list[list[Raw]]
    delimiter: str = ""
    sheet: str = ""

    def cell(self, row: int, column: int) -> Raw:
        return self.rows[row][column] if row < len(self.rows) and column < len(self.rows[row]) else ""

    @property
    def width(self) -> int:
        return min(max(map(len, self.rows[:1000]), default=0), MOST_COLUMNS)


def column_name(index: int) -> str:
    """As a spreadsheet letters it."""
    return (column_name(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def read_grids(path: Path) -> list[Grid]:
    """One for each sheet that is not empty."""
    data = read_bytes(path, LARGEST_FILE)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old .xls file, or a workbook with a password; save it as a plain .xlsx or CSV")
    return _workbook(data) if data.startswith(b"PK\x03\x04") else [grid_from_text(decode(data))]


def grid_from_text(text: str) -> Grid:
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a\x00\n ")
    if text.count("\n") >= _MOST_ROWS:
        raise InputError(f"the table has over {_MOST_ROWS} rows, which is the limit")
    if not text.strip() or "\x00" in text:
        raise InputError("this is not a table of text" if text.strip() else "the table is empty")
    lines = text.split("\n")
    if declared := re.fullmatch(r'"?sep=(.)"?\W*', lines[0], re.IGNORECASE):
        delimiter, lines[0] = declared[1], ""
    else:
        delimiter = _delimiter([line for line in lines[:_SAMPLE_LINES] if line.strip()])
    rows: list[list[Raw]] = []
    if delimiter == " ":
        return Grid([[*_split_at_spaces(line)] for line in lines], delimiter)
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True, strict=False)
    try:
        for row in reader:
            if any("\n" in cell and (cell.count("\n") > 3 or cell.count(delimiter) > 1) for cell in row):
                raise csv.Error("a quotation mark is not closed")
            rows.append([cell.strip() for cell in row[:MOST_COLUMNS]])
    except csv.Error as error:
        raise InputError(f"row {len(rows) + 1} cannot be read: {error}") from None
    return Grid(rows, delimiter)


def _split_at_spaces(line: str) -> list[str]:
    """A heading may hold single spaces, where wider gaps or bracketed units set the columns apart."""
    line = line.strip()
    if not re.search(r"[^\W\deE]", line):
        return line.split()
    return re.split(r"\s{2,}|(?<=[)\]])\s+" if re.search(r"\s{2,}|[)\]]\s", line) else r"\s+", line)


def _delimiter(lines: list[str]) -> str:
    """A comma is the last choice, because it may be a decimal mark."""
    unquoted = [re.sub(r'"[^"]*"', "", line) for line in lines]
    for mark in "\t;|":
        if 2 * sum(mark in line for line in unquoted) > len(lines):
            return mark
    # "1,5 20,5" is two numbers; "1, 20" and "1,5,20" have commas between them.
    spaced = sum(bool(re.fullmatch(r"\s*-?\d+(?:[.,]\d+)?(?:\s+-?\d+(?:[.,]\d+)?)+\s*", line)) for line in unquoted)
    counts = collections.Counter(mark for line in unquoted for mark in "\t;|," if mark in line)
    if (2 * spaced > len(lines) and "," not in unquoted[0]) or not counts:
        return " "
    return max("\t;|,", key=lambda mark: counts[mark] + (mark != ",") * 0.5)


def _workbook(data: bytes) -> list[Grid]:
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > LARGEST_UNPACKED:
                raise InputError(f"the workbook unpacks to over {LARGEST_UNPACKED // 2**20} MiB, which is the limit")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            with contextlib.closing(load_workbook(io.BytesIO(data), read_only=True, data_only=True)) as book:
                grids = [_sheet(sheet) for sheet in book.worksheets if sheet.sheet_state == "visible"]
    except InputError:
        raise
    except Exception as error:  # openpyxl raises errors of many types on a damaged file.
        raise InputError("this is not a readable .xlsx workbook; save it again as .xlsx or CSV") from error
    if not any(grid.rows for grid in grids):
        raise InputError("the workbook is empty")
    return [grid for grid in grids if grid.rows]


def _sheet(sheet: Any) -> Grid:
    # The size that a sheet declares is often wrong.
    sheet.reset_dimensions()
    rows: list[list[Raw]] = []
    for number, cells in enumerate(sheet.iter_rows()):
        row = [_cell(cell) for cell in itertools.islice(cells, MOST_COLUMNS)]
        if any(cell != "" for cell in row):
            if number >= _MOST_ROWS:
                raise InputError(f"the sheet has over {_MOST_ROWS} rows, which is the limit")
            rows += [[]] * (number - len(rows)) + [row]
        elif number > 2**20:
            break
    return Grid(rows, sheet=sheet.title)


def _cell(cell: Any) -> Raw:
    value = cell.value
    if type(value) not in (int, float):
        return "" if value is None else str(value).strip()
    # A cell that shows 72% holds 0.72.
    is_percent = "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or "")
    return f"{100 * value:.12e} %" if is_percent else float(value)
