"""The command table, and the options for reading a table that it shares with fit."""

from __future__ import annotations

import argparse
import json
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from drcalc.additives.models.commercial import DosePointSpec
from drcalc.errors import InputError
from drcalc.project.elements.pump import CurvePointSpec
from drcalc.report.blocks import Block, Remark, Remarks
from drcalc.report.plain_text import as_plain_text
from drcalc.report.table import Column, Table
from drcalc.tables.choices import Choice
from drcalc.tables.columns import CURVES, SURVEY, TRIAL, VISCOSITIES, Wanted, columns_of
from drcalc.tables.values import Numbers, read_table
from drcalc.units import kinds
from drcalc.units.convert import find_unit, to_base
from drcalc.units.display import Cell, Display

TABLES = {
    "profile": SURVEY,
    "pump": columns_of(CurvePointSpec),
    "dose-curve": columns_of(DosePointSpec),
    "dose-curves": CURVES,
    "viscosity": VISCOSITIES,
    "trial": TRIAL,
}
_SUFFIXES = {
    "m": "m",
    "m**3/s": "m3_s",
    "ppm": "ppm",
    "1/s": "1_s",
    "Pa*s": "pa_s",
    "m**2/s": "m2_s",
    "Pa": "pa",
    "K": "k",
}
_FORM_SUFFIXES = {"mass": "kg_s", "standard-15C": "sm3_s", "standard-60F": "sm3_s", "gauge": "pa_gauge"}
_MOST_SHOWN = 30


def read_with_options(options: argparse.Namespace, path: Path, wanted: Sequence[Wanted]) -> Numbers:
    choices = [Choice(*words) for words in options.column or []]
    return read_table(path, wanted, options.sheet, options.decimal, choices, options.skip_bad_rows)


def table(options: argparse.Namespace) -> int:
    wanted = TABLES[options.kind]
    numbers = read_with_options(options, options.file, wanted)
    try:
        if options.kind == "profile":
            numbers.as_profile()
        values = _as_json(numbers, wanted)
    except InputError as error:
        raise InputError(f"{options.file}: {error}") from None
    if options.json:
        print(json.dumps(values, indent=1, allow_nan=False))
    else:
        print(as_plain_text(_blocks(numbers, wanted), Display(options.units)))
    return 0


def _as_json(numbers: Numbers, wanted: Sequence[Wanted]) -> dict[str, Any]:
    columns: dict[str, list[Any]] = dict(numbers.texts)
    for column in (column for column in wanted if column.key in numbers.columns):
        unit = find_unit(numbers.units[column.key], column.kind)
        values = to_base(numbers.columns[column.key], unit, column.kind)
        if column.kind is kinds.FRACTION:
            suffix, values = "pct", numbers.columns[column.key]
        elif unit.form == "mass-per-volume":
            suffix = "mg_l"
        else:
            suffix = "deg" if column.holds == "degrees" else _FORM_SUFFIXES.get(unit.form, _SUFFIXES[column.kind.base])
        columns[f"{column.key}_{suffix}"] = [None if math.isnan(value) else value for value in values.tolist()]
    sections = {"sections": numbers.sections} if numbers.sections else {}
    return {"columns": columns, "units": numbers.units, "rows": numbers.rows, **sections, "notes": numbers.notes}


def _blocks(numbers: Numbers, wanted: Sequence[Wanted]) -> list[Block]:
    """In the file's own units, so that the two can be compared."""
    cells: dict[str, Sequence[Cell]] = {"Row": list(map(str, numbers.rows))}
    for column in wanted:
        if column.key in numbers.texts:
            cells[column.label] = numbers.texts[column.key]
        elif column.key in numbers.columns:
            name = column.label + (f" ({unit})" if (unit := numbers.units[column.key]) else "")
            cells[name] = ["" if math.isnan(value) else f"{value:.8g}" for value in numbers.columns[column.key]]
    rows = [list(row) for row in zip(*cells.values(), strict=True)]
    is_long, half = len(rows) > _MOST_SHOWN, _MOST_SHOWN // 2
    shown = [*rows[:half], ["…"] * len(cells), *rows[-half:]] if is_long else rows
    read = Table(f"{len(rows)} rows are read", tuple(map(Column, cells)), shown, "--json prints them all." * is_long)
    return [read, Remarks("Notes", [Remark("", note) for note in numbers.notes])]
