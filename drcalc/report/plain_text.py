"""Blocks for a terminal."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable

from drcalc.report.blocks import Block, Remarks
from drcalc.report.table import Table
from drcalc.units.display import Display

_WIDTH = 110


def as_plain_text(blocks: Iterable[Block], display: Display) -> str:
    """Charts are left out."""
    parts = []
    for block in blocks:
        if isinstance(block, Table):
            parts.append("\n".join([block.title, *_table(block, display)]))
        elif isinstance(block, Remarks):
            said = (f"{remark.lead}{'. ' if remark.lead else ''}{display.say(remark.text)}" for remark in block.remarks)
            parts.append("\n".join([block.title, *map(_wrapped, said)]))
    text = "\n\n".join(parts)
    # A name must not be able to send commands to the terminal.
    return "".join(character if character == "\n" or character.isprintable() else " " for character in text)


def _wrapped(text: str) -> str:
    return textwrap.fill(text, _WIDTH, initial_indent="  ", subsequent_indent="    ")


def _table(table: Table, display: Display) -> list[str]:
    headings = table.headings(display)
    rows = ([headings] if any(headings) else []) + table.texts(display)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return lines + ([_wrapped(display.say(table.note))] if table.note else [])
