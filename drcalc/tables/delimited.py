"""Cells from pasted text, CSV or TSV."""

from __future__ import annotations

import collections
import csv
import re

from drcalc.errors import InputError
from drcalc.tables.raw_grid import MOST_COLUMNS, Raw, RawGrid, check_rows

_SEARCHED_LINES = 6000
_SAMPLE_LINES = 300


def grid_from_text(text: str) -> RawGrid:
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a\x00\n ")
    check_rows(text.count("\n") + 1)
    if not text.strip() or "\x00" in text:
        raise InputError("this is not a table of text" if text.strip() else "the table is empty")
    lines = text.split("\n")
    if declared := re.fullmatch(r'"?sep=(.)"?\W*', lines[0], re.IGNORECASE):
        delimiter, lines[0] = declared[1], ""
    else:
        sample = _sample(lines)
        delimiter = _delimiter(sample)
        if delimiter == "\t" and all(re.search("[,;]\t", line) for line in sample if "\t" in line):
            lines = [re.sub("[,;]\t", "\t", line) for line in lines]
    if delimiter == " ":
        return RawGrid([[*_split_at_spaces(line)] for line in lines], delimiter)
    rows: list[list[Raw]] = []
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True, strict=False)
    try:
        for row in reader:
            spans_lines = reader.line_num > len(rows) + 1
            if spans_lines and any("\n" in c and (c.count("\n") > 3 or c.count(delimiter) > 1) for c in row):
                raise csv.Error("a quotation mark is not closed")
            rows.append([cell.strip() for cell in row[:MOST_COLUMNS]])
    except csv.Error as error:
        raise InputError(f"row {len(rows) + 1} cannot be read: {error}") from None
    return RawGrid(rows, delimiter)


def _sample(lines: list[str]) -> list[str]:
    """The last lines of numbers near the start, after the line above them. A preamble may be set out in another way."""
    filled = [line[:2000] for line in lines[:_SEARCHED_LINES] if line.strip()]
    numeric = [place for place, line in enumerate(filled) if re.match(r"[\W_]*\d.*[^\d.].*\d", line)]
    if len(numeric) < 2:
        return filled[-_SAMPLE_LINES:]
    return [filled[max(numeric[0] - 1, 0)], *(filled[place] for place in numeric[-_SAMPLE_LINES:])]


def _split_at_spaces(line: str) -> list[str]:
    """A heading or a time may hold single spaces, where wider gaps or bracketed units set the columns apart."""
    line = line.strip()
    if not re.search(r"[^\W\deE]|:", line):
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
