"""What calamine does not tell of a sheet: hidden rows and columns, percentages, errors, and formulas with no value."""

from __future__ import annotations

import functools
import re
import zipfile
from dataclasses import dataclass, field
from xml.etree import ElementTree
from xml.parsers import expat

from drcalc.errors import InputError
from drcalc.fields.series import MOST_READINGS
from drcalc.tables.raw_grid import MOST_COLUMNS

_MOST_CELLS = 20_000_000
_BUILT_IN_PERCENT = ("9", "10")
_TRUE = ("1", "true")
Place = tuple[int, int]


@dataclass
class Marks:
    """Rows and columns are counted from 0."""

    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    percent: list[Place] = field(default_factory=list)
    faulty: dict[Place, str] = field(default_factory=dict)
    """An error such as #DIV/0!, or empty for a formula with no stored value."""
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)
    """Top, left, bottom and right."""


def is_percent_format(code: str) -> bool:
    return "%" in re.sub(r'"[^"]*"|\\.', "", code)


def _check_size(rows: int, columns: int) -> None:
    """calamine sets aside memory for the whole rectangle, however few of its cells are filled."""
    if rows * columns > _MOST_CELLS:
        raise InputError(f"a sheet reaches row {rows} and column {columns}, which is too large; copy the table out")


def _local(name: str) -> str:
    return name.rpartition("}")[2].rpartition(":")[2]


def xlsx_marks(archive: zipfile.ZipFile) -> dict[str, Marks]:
    """By the name of each visible worksheet."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    parts = {link.get("Id"): link.get("Target", "") for link in links if link.get("Type", "").endswith("/worksheet")}
    percent, marks = _percent_styles(archive), {}
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    awaits_calculation = any(setting.get("fullCalcOnLoad") in _TRUE for setting in book.iterfind("{*}calcPr"))
    for sheet in book.iterfind(".//{*}sheet"):
        about = {_local(key): value for key, value in sheet.attrib.items()}
        if (part := parts.get(about.get("id"))) and about.get("state", "visible") == "visible":
            xml = archive.read(part[1:] if part.startswith("/") else f"xl/{part}")
            marks[about["name"]] = _XlsxScan(percent).scan(xml, awaits_calculation)
    return marks


def _percent_styles(archive: zipfile.ZipFile) -> set[str]:
    if "xl/styles.xml" not in archive.namelist():
        return set()
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats = styles.iterfind("{*}numFmts/{*}numFmt")
    own = (custom.get("numFmtId") for custom in formats if is_percent_format(custom.get("formatCode", "")))
    ids, cell_styles = {*_BUILT_IN_PERCENT, *own}, styles.iterfind("{*}cellXfs/{*}xf")
    return {str(index) for index, style in enumerate(cell_styles) if style.get("numFmtId") in ids}


@functools.cache
def _column_index(letters: str) -> int:
    return functools.reduce(lambda index, letter: 26 * index + ord(letter) - ord("A") + 1, letters, 0) - 1


class _XlsxScan:
    """One pass over a sheet's XML. It looks at the text only of formulas and errors, to stay quick on a long log."""

    def __init__(self, percent_styles: set[str]) -> None:
        self.percent_styles, self.marks, self.parser = percent_styles, Marks(), expat.ParserCreate()
        self.row = self.column = self.last_row = self.last_column = -1
        self.type = ""
        self.is_watched = False
        self.results: dict[Place, str] = {}

    def scan(self, xml: bytes, awaits_calculation: bool) -> Marks:
        self.parser.StartElementHandler = self._start
        self.parser.Parse(xml, True)
        _check_size(self.last_row + 1, self.last_column + 1)
        # A program that writes formulas and cannot work them out may store 0 for each.
        if not (awaits_calculation and set(self.results.values()) == {"0"}):
            for place in self.results:
                del self.marks.faulty[place]
        return self.marks

    def _start(self, name: str, about: dict[str, str]) -> None:
        name = _local(name) if ":" in name else name
        if name == "c":
            self.parser.CharacterDataHandler = None
            self.column = _column_index(about["r"].rstrip("0123456789")) if "r" in about else self.column + 1
            self.type, self.is_watched = about.get("t", ""), about.get("t") == "e"
            if about.get("s") in self.percent_styles:
                self.marks.percent.append((self.row, self.column))
        elif name in ("v", "is", "f"):
            self.last_row, self.last_column = self.row, max(self.last_column, self.column)
            # A formula whose result is text may rightly be empty.
            if name == "f" and self.type != "str":
                self.marks.faulty[self.row, self.column], self.is_watched = "", True
            elif self.is_watched:
                self.parser.CharacterDataHandler = self._stored
        elif name == "row":
            self.parser.CharacterDataHandler = None
            self.row, self.column = int(about.get("r", self.row + 2)) - 1, -1
            if about.get("hidden") in _TRUE or about.get("ht") == "0":
                self.marks.hidden_rows.add(self.row)
        elif name == "col" and about.get("hidden") in _TRUE:
            self.marks.hidden_columns.update(range(int(about["min"]) - 1, min(int(about["max"]), MOST_COLUMNS)))

    def _stored(self, text: str) -> None:
        if text.strip() and self.type == "e":
            self.marks.faulty[self.row, self.column] = text
        elif text.strip():
            self.results[self.row, self.column] = text


def ods_marks(archive: zipfile.ZipFile) -> dict[str, Marks]:
    scan, parser = _OdsScan(), expat.ParserCreate()
    parser.StartElementHandler = scan.start
    parser.Parse(archive.read("content.xml"), True)
    return scan.sheets


class _OdsScan:
    """In this format one element may stand for a run of equal rows, columns or cells."""

    def __init__(self) -> None:
        self.sheets: dict[str, Marks] = {}
        self.marks, self.rows, self.next_column, self.width = Marks(), range(0), 0, 0

    def start(self, name: str, about: dict[str, str]) -> None:
        is_hidden = about.get("table:visibility", "visible") != "visible"
        columns = range(self.next_column, self.next_column + int(about.get("table:number-columns-repeated", 1)))
        if name == "table:table":
            self.marks = self.sheets[about.get("table:name", "")] = Marks()
            self.rows, self.next_column, self.width = range(0), 0, 0
        elif name == "table:table-column":
            self.next_column = columns.stop
            self.marks.hidden_columns.update(columns[:MOST_COLUMNS] if is_hidden else ())
        elif name == "table:table-row":
            self.rows = range(self.rows.stop, self.rows.stop + int(about.get("table:number-rows-repeated", 1)))
            self.next_column = 0
            self.marks.hidden_rows.update(self.rows[:MOST_READINGS] if is_hidden else ())
        elif name in ("table:table-cell", "table:covered-table-cell"):
            self.next_column = columns.stop
            self._cell(about.get("office:value-type"), "table:formula" in about, columns)

    def _cell(self, value_type: str | None, is_formula: bool, columns: range) -> None:
        if value_type or is_formula:
            self.width = max(self.width, columns.stop)
            _check_size(self.rows.stop, self.width)
        places = ((row, column) for row in self.rows for column in columns)
        if value_type == "percentage":
            self.marks.percent.extend(places)
        elif is_formula and value_type is None:
            self.marks.faulty.update(dict.fromkeys(places, ""))
