"""The number in one cell. What could be read two ways is refused."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable

from drcalc.errors import InputError, quoted
from drcalc.tables.columns import Wanted
from drcalc.tables.heading_units import is_any_unit, scaled_unit, unit_label
from drcalc.tables.raw_grid import Raw
from drcalc.units.convert import from_base, to_base
from drcalc.units.numbers import parse_number, split_number

GAPS = ("", "-", "–", "—", "--", "---")
POST = re.compile(r"(KP|PK|KM|K|MP|STA|CH)\.? ?(?=-?\d)", re.IGNORECASE)
STATION = re.compile(r"(-?)(\d{1,6}) ?\+ ?(\d{2,3})((?:[.,]\d+)?)")
"""10+250 is 10 km and 250 m, and 102+50 is 102 stations of 100 ft and 50 ft. Both are read without the plus."""
STEEL_GRADE = re.compile(
    r"(?:API[ -]?5L)?[ -]*(?:Gr(?:ade)?\.?)? ?(B|X[ -]?\d\d|L ?\d{3}|PE ?100)[ -]?(?:[MNQR]B?)?(?:[ -]?PSL ?\d)?",
    re.IGNORECASE,
)
_STARTS_AS_NUMBER = re.compile(r"'?[+\-−–]? ?[.,]?\d")
_NUMBER_AND_REST = re.compile(r"'?[+\-−–]? ?[.,]?\d(?:[\d.,+'′\"″°\s]|[eE][+-]?\d)*(?:[NSEW]$)?(.*)")
_MONTHS = "jan|ene|feb|f[eé]v|m[aä]r|mrz|apr|a[bv]r|ma[iy]|ju[inl]|aug|ago|aoû|sep|o[ck]t|nov|d[eéi]c|dez"
_MONTH = f"(?:{_MONTHS})[a-z.]{{0,7}}"
_MOMENT = re.compile(
    rf"\d{{1,2}}:\d\d|\d{{1,4}}([-/.])\d{{1,2}}\1\d{{1,4}}|\d[-/. ]?{_MONTH}[-/., ]+\d\d|^{_MONTH} \d\d?,? \d{{4}}",
    re.IGNORECASE,
)
_TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(?![\d.,eE])")
_LAST_MARK = re.compile(r"[+-]?[\d.,' \u00a0\u202f]*([.,])\d+")
_PLAIN = re.compile(r"-?[0-9]{1,15}(?:([.,])[0-9]{1,20})?")
_PART = r"(\d{1,3}(?:[.,]\d+)?)"
_ANGLE = re.compile(rf"([NSEW]?) ?([+\-−]?){_PART}(?:[°º: ]+(?:{_PART}(?:['′’: ]+(?:{_PART}[\"″”' ]*)?)?)?)?([NSEW]?)")
_LARGEST = 1e15


class TwoWaysError(InputError):
    """A fault of the whole table, which leaving the row out would hide."""


class DecimalMarkError(TwoWaysError):
    """The user must name the decimal mark."""


def is_number(cell: Raw) -> bool:
    """Whether it starts as one. A unit may follow."""
    return isinstance(cell, float) or bool(_STARTS_AS_NUMBER.match(cell))


def is_moment(cell: Raw) -> bool:
    """Whether it looks like a date or a time of day."""
    return isinstance(cell, str) and len(cell) < 60 and bool(_MOMENT.search(cell))


def is_reading(cell: Raw) -> bool:
    """A number, with or without its unit, or a time. A tag such as 10-FT-101 is neither."""
    if isinstance(cell, float) or is_moment(cell):
        return True
    number = _NUMBER_AND_REST.fullmatch(cell)
    return number is not None and (not number[1] or (is_any_unit(number[1]) and not is_any_unit(cell)))


def as_text(cell: Raw) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def without_post(cell: str) -> str:
    post = POST.match(cell)
    return cell[post.end() :] if post else cell


def decimal_marks(cells: Iterable[Raw]) -> set[str]:
    """Those that the column's numbers leave no doubt about."""
    marks = set()
    for cell in cells:
        if isinstance(cell, str) and (number := _LAST_MARK.match(cell)) and not _TWO_WAYS.match(cell):
            grouping = number[0].count(number[1]) > 1
            marks.add({".": ",", ",": "."}[number[1]] if grouping else number[1])
    return marks


def degrees(cell: str) -> float:
    """From 50.1, 50.1 N or 50°06'00"N. South and west are negative."""
    angle = _ANGLE.fullmatch(cell.upper())
    if angle is None or (angle[2] and (angle[1] or angle[6])):
        raise InputError(f"{quoted(cell)} is not an angle such as 50.1 or 50°06'00\"N")
    whole, minutes, seconds = (float((part or "0").replace(",", ".")) for part in angle.group(3, 4, 5))
    if minutes >= 60 or seconds > 60:
        raise InputError(f"{quoted(cell)} has over 60 minutes or seconds")
    is_negative = angle[2] in ("-", "−") or (angle[1] or angle[6]) in ("S", "W")
    return (whole + minutes / 60 + seconds / 3600) * (-1 if is_negative else 1)


class CellReader:
    """Reads the cells of one column into `unit`."""

    def __init__(self, column: Wanted, unit: str, cells: Collection[Raw], chosen: str | None, in_table: set[str]):
        """`chosen` is the decimal mark that the user named, and `in_table` those that any column shows."""
        self.column, (self.scale, self.unit) = column, scaled_unit(unit, column.kind)
        in_column = decimal_marks(cells)
        marks = {chosen} if chosen else in_column or in_table
        self.decimal = next(iter(marks)) if len(marks) == 1 else None
        # "1.500" beside "750" is grouped. A column of nothing but "50.640" may have its own decimal mark.
        texts = [cell for cell in cells if isinstance(cell, str)]
        small = any(re.fullmatch(r"-?\d{1,3}", cell) for cell in texts)
        ungrouped = any(re.match(r"-?\d{4}", cell) for cell in texts)
        self.may_be_grouped = bool(chosen) or (bool(in_column or small) and not ungrouped)
        stations = (STATION.fullmatch(without_post(cell)) for cell in texts if "+" in cell)
        self.station_digits = {len(station[3]) for station in stations if station}

    def number(self, cell: Raw) -> float:
        if isinstance(cell, str) and (plain := _PLAIN.fullmatch(cell)) and plain[1] in (None, self.decimal):
            return float(cell.replace(",", ".")) * self.scale
        if cell == "":
            raise InputError("the cell is empty")
        value = cell * self.scale if isinstance(cell, float) else self._from_text(cell.lstrip("'"))
        if not abs(value) < _LARGEST:
            raise InputError(f"{quoted(cell)} is too large")
        return value

    def _from_text(self, cell: str) -> float:
        if self.column.holds == "degrees":
            return parse_number(cell) if re.search(r"\dE[+-]\d+$", cell.upper()) else degrees(cell)
        if self.column.holds == "chainage":
            cell = without_post(cell)
            if station := STATION.fullmatch(cell):
                return self._station(station)
        number, rest = split_number(cell)
        if "/" in number:
            raise InputError(f"{quoted(cell)} is a fraction or a date; write a decimal number")
        if (ambiguous := _TWO_WAYS.fullmatch(number)) and ambiguous[1] != self.decimal:
            if not (self.decimal and self.may_be_grouped):
                raise DecimalMarkError(f"{quoted(cell)} can be read two ways; say which the decimal mark is")
            number = number.replace(ambiguous[1], "")
        value, kind = parse_number(number, self.decimal or "."), self.column.kind
        if not rest:
            return value * self.scale
        if not unit_label(rest, kind) and not rest[0].isalpha():
            raise InputError(f"{quoted(cell)} is not a number")
        scale, unit = scaled_unit(unit_label(rest, kind) or rest, kind)
        if unit.form != self.unit.form:
            raise InputError(f"{quoted(cell)} is not in the column's unit, {self.unit.label}")
        return value * scale if unit == self.unit else from_base(to_base(value * scale, unit, kind), self.unit, kind)

    def _station(self, station: re.Match[str]) -> float:
        if len(self.station_digits) > 1:
            raise TwoWaysError("some chainages have two digits after the plus and some have three; write them alike")
        value = float("".join(station.groups()).replace(",", "."))
        if self.unit.label == "km" and len(station[3]) == 3:
            return value / 1000
        if self.unit.label not in ("m", "ft"):
            raise TwoWaysError(f"{quoted(station[0])} is not a distance in {self.unit.label}; say if it is in m or ft")
        return value
