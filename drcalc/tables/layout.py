"""Finds a table's headings, columns and units. The user may correct what is found."""

from __future__ import annotations

import contextlib
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from drcalc.errors import InputError
from drcalc.tables.columns import Wanted
from drcalc.tables.grid import Grid, Raw, column_name
from drcalc.units import kinds
from drcalc.units.convert import find_unit
from drcalc.units.kinds import Kind
from drcalc.units.numbers import split_number

_SEARCHED_ROWS = 100
# Superscripts and degree signs saved in the DOS and Macintosh code pages, and ppm with its basis.
_RESPELT = (("mü", "m³"), ("øC", "°C"), ("øF", "°F"), ("¡C", "°C"), ("¡F", "°F"))
_PPM = re.compile(r"(?:[vw]ppm|ppm ?\(?(?:v|w|wt|vol|v/v|w/w)\)?)", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    first_row: int
    columns: Mapping[str, int]
    units: Mapping[str, str]
    """Of the columns for which one is known."""
    heading_row: int | None = None
    decimal: str | None = None
    """None to find it from the numbers."""
    skip_unreadable: bool = False
    doubts: Mapping[str, str] = field(default_factory=dict)
    """For a quantity that several columns might hold."""


def unit_label(text: str, kind: Kind) -> str | None:
    for wrong, right in _RESPELT:
        text = text.replace(wrong, right)
    text = _PPM.sub("ppm", text.strip(" *:[]{}"))
    with contextlib.suppress(InputError):
        return find_unit(text, kind).label
    return None


def is_number(cell: Raw) -> bool:
    """With or without a unit after it."""
    if isinstance(cell, float) or "0" <= cell[:1] <= "9":
        return True
    with contextlib.suppress(InputError):
        return bool(split_number(cell))
    return False


def _words(text: str) -> str:
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text.replace("∆", "Δ"))
    plain = unicodedata.normalize("NFKD", text).casefold().replace("oe", "o").replace("ae", "a")
    return " ".join(re.findall(r"[^\W_]+", "".join(c for c in plain if not unicodedata.combining(c))))


def _name_and_unit(heading: str, kind: Kind) -> tuple[str, str | None]:
    """Only a whole bracket or a whole tail counts as the unit, so "1000 bbl/d" is never read as "bbl/d"."""
    brackets = list(re.finditer(r"\[([^\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)", heading))
    for bracket in brackets:
        if unit := unit_label(bracket[1] or bracket[2] or "?", kind):
            return heading.replace(bracket[0], " "), unit
    if brackets and not re.search(r"\w\((?:g|a|abs|ü)\)\s*$", heading):
        return heading[: brackets[0].start()], None
    for gap in re.finditer(r"^|[\s_,/:]+", heading):
        name, tail = heading[: gap.start()], heading[gap.end() :]
        unit = unit_label(tail, kind) or unit_label(re.sub(r"_(?:per_)?| per ", "/", tail), kind)
        if unit and not re.search(
            r"(?:\d{2}|\^\d|[kKM])\s*$", name[-4:] if re.search(r"[\s_\d][\dkKM]\s*$", name) else ""
        ):
            return re.sub(r"\sin$", "", name), unit
    return heading, "%" if kind is kinds.FRACTION and "%" in heading else None


def _match(heading: str, below: str, wanted: Wanted) -> tuple[int, str | None]:
    """How well a heading names this quantity, from 0 to 4, and its unit."""
    name, unit = _name_and_unit(heading[:200], wanted.kind)
    unit = unit or (unit_label(below, wanted.kind) if below else None)
    if wanted.kind is kinds.NUMBER:
        unit = ""
    names = {_words(text) for text in wanted.headings if text}
    words = _words(name)
    if wanted.not_with & set(words.split()):
        return 0, None
    if words in names or words.replace(" ", "") in names or (not words and _words(heading) in names):
        # A single letter is too weak without its unit: T may be a time.
        return (4 if unit is not None else 2 * (len(words) > 1)), unit
    if any(f" {known} " in f" {words} " for known in names if len(known) > 1):
        return 3 if unit else 1, unit
    # These units belong to one column only, whatever language its name is in.
    return int(bool(unit) and bool(words or unit == "ppm") and wanted.key in ("flow", "dose", "shear_rate")), unit


def _at_row(grid: Grid, row: int, wanted: Sequence[Wanted]) -> tuple[int, Layout]:
    headings = [cell if isinstance(cell, str) else "" for cell in grid.rows[row]]
    below = [cell if isinstance(cell, str) else "0" for cell in (grid.cell(row + 1, i) for i in range(len(headings)))]
    is_unit = [any(unit_label(cell, column.kind) for column in wanted if cell) for cell in below]
    has_units = any(is_unit) and not any(is_number(c) and not unit for c, unit in zip(below, is_unit, strict=True))
    found = {
        (column.key, index): _match(heading, below[index] if has_units else "", column)
        for column in wanted
        for index, heading in enumerate(headings)
        if heading
    }
    columns: dict[str, int] = {}
    units, doubts, score = {}, {}, 0
    for (key, index), (strength, unit) in sorted(found.items(), key=lambda item: -item[1][0]):
        if not strength or key in columns or key in doubts or index in columns.values():
            continue
        score += strength
        rivals = [i for (k, i), (s, _) in found.items() if k == key and s == strength and i not in columns.values()]
        if len(rivals) > 1:
            doubts[key] = " and ".join(map(column_name, rivals))
            continue
        columns[key] = index
        if unit is not None:
            units[key] = unit
    return score, Layout(row + 1 + has_units, columns, units, row, doubts=doubts)


def find_layout(grid: Grid, wanted: Sequence[Wanted]) -> Layout:
    rows = range(min(len(grid.rows), _SEARCHED_ROWS))
    is_data = [sum(map(is_number, grid.rows[row])) >= 2 for row in rows]
    worded = [row for row in rows if sum(cell != "" and not is_number(cell) for cell in grid.rows[row]) >= 2]
    score, layout = max((_at_row(grid, row, wanted) for row in worded), key=lambda found: found[0], default=(0, None))
    if layout and score:
        return layout
    first = next((row for row in rows if is_data[row]), 0)
    return Layout(first, {}, {}, first - 1 if first - 1 in worded else None)
