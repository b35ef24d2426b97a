"""Rows of a project, such as a pump curve, as the cells of a table."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence

from drcalc.errors import InputError
from drcalc.project.tree import Tree, merged
from drcalc.units.numbers import split_number

Cells = Mapping[tuple[int, str], str | None]
"""New values by row and key. None clears a cell."""
_UP_TO_ONE = re.compile(r"0?[.,]\d+|[01]")
_HEADING = re.compile(r"([^(\[]*?)\s*(?:[(\[](.*)[)\]])?")


def pasted_cells(text: str) -> list[list[str]] | None:
    """Cells that were copied from a spreadsheet with no headings. None if the text needs the table reader."""
    rows = [[cell.strip() for cell in line.split("\t")] for line in text.splitlines() if line.strip()]
    cells = [cell for row in rows for cell in row if cell]
    return rows if cells and all(map(_is_one_number, cells)) else None


def _is_one_number(cell: str) -> bool:
    try:
        number, rest = split_number(cell)
    except InputError:
        return False
    return " " not in number and not any(mark in rest for mark in ";,") and not rest[:1].isdigit()


def may_be_fractions(cells: list[list[str]], index: int) -> bool:
    """Whether a column of bare numbers that is headed % has none over 1, as where 0.76 stands for 76 %."""
    texts = [line[index] for line in cells if line[index:] and line[index]]
    are_all_zero = not any(text.strip("0.,") for text in texts)
    return len(texts) > 1 and all(map(_UP_TO_ONE.fullmatch, texts)) and not are_all_zero


def under_headings(cells: list[list[str]], labels: Sequence[str]) -> list[list[str]] | None:
    """In the order of `labels`, each number with its heading's unit. None unless the first row is such headings."""
    parted = [_HEADING.fullmatch(heading.strip()) for heading in (cells[0] if cells else ())]
    columns = {parts[1].casefold(): (index, parts[2] or "") for index, parts in enumerate(parted) if parts}
    if labels[0].casefold() not in columns:
        return None

    def cell(line: list[str], label: str) -> str:
        index, unit = columns.get(label.casefold(), (len(line), ""))
        text = line[index].strip() if index < len(line) else ""
        return f"{text} {unit}".strip() if text[-1:].isdigit() else text

    return [[cell(line, label) for label in labels] for line in cells[1:]]


def with_cells(rows: Sequence[Tree], cells: Cells) -> list[Tree]:
    """Rows are added as they are needed, and one that is left empty goes."""
    changed = [*rows, *({} for _ in range(len(rows), max((place for place, _ in cells), default=-1) + 1))]
    for (place, key), value in cells.items():
        changed[place] = merged(changed[place], {key: value})
    return [row for row in changed if row]


def first_given(rows: Iterable[Tree], key: str) -> str:
    return next((str(row[key]) for row in rows if row.get(key) not in (None, "")), "")
