"""Tables, charts and remarks as flowables of a given width."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.platypus import CondPageBreak, Flowable, KeepTogether, LongTable, Spacer
from reportlab.platypus import Table as PdfTable

from drcalc.report.blocks import Block, Remarks
from drcalc.report.chart import Chart
from drcalc.report.table import Table, column_widths
from drcalc.report.tones import tone_of
from drcalc.sheet import styles
from drcalc.sheet.figures import ChartFigure
from drcalc.sheet.styles import shortened, text, varied
from drcalc.units.display import Amount, Display

GUTTER = 18.0
_PADDING = 3
_INSET = 12
_SHORT_TABLE = 12
_TALLEST_PAIR = 330.0
_ROOM_TO_START, _SECTION_HEIGHT, _MOST_ROOM = 80.0, 28.0, 480.0
_MOST_ROWS_BESIDE = 24
_FIGURE = re.compile(r"[-−]?[\d.]+(e-?\d+)?")
BARE: list[Any] = [
    ("FONTNAME", (0, 0), (-1, -1), styles.REGULAR),
    ("VALIGN", (0, 0), (-1, -1), "TOP"),
    ("LEADING", (0, 0), (-1, -1), styles.CELL.leading),
    *((f"{side}PADDING", (0, 0), (-1, -1), 0) for side in ("LEFT", "RIGHT", "TOP", "BOTTOM")),
]
RULED: list[Any] = [
    *BARE,
    ("LINEBELOW", (0, 0), (-1, -1), 0.4, styles.RULE),
    *((f"{side}PADDING", (0, 0), (-1, -1), _PADDING) for side in ("LEFT", "RIGHT")),
    ("LEFTPADDING", (0, 0), (0, -1), 0),
    ("TOPPADDING", (0, 0), (-1, -1), 1),
    ("BOTTOMPADDING", (0, 0), (-1, -1), 1.8),
]
HEADED: list[Any] = [("LINEBELOW", (0, 0), (-1, 0), 0.6, styles.MUTED), ("VALIGN", (0, 0), (-1, 0), "BOTTOM")]
NO_LONE_ROW = ("NOSPLIT", (0, -2), (-1, -1))
"""The last row does not go to a new page by itself."""


class Together(KeepTogether):
    """Kept on one page. Its parts can be measured before there is a page."""

    def __init__(self, parts: list[Flowable]) -> None:
        super().__init__(parts)
        self.parts = parts


def heading(title: str) -> Flowable:
    return text(shortened(title, 200), styles.HEADING)


def section(title: str, room: float = 150) -> list[Flowable]:
    """It starts only where there is this much `room` under it."""
    paragraph = text(shortened(title, 200), styles.SECTION)
    paragraph.keepWithNext = False
    return [CondPageBreak(room), paragraph]


def section_over(title: str, parts: list[Flowable], width: float) -> list[Flowable]:
    """Its heading goes on the page where its first table does."""
    first_table = next((n for n, part in enumerate(parts) if isinstance(part, Together | PdfTable | CondPageBreak)), 0)
    opening = parts[: first_table + 1]
    runs_on = _ROOM_TO_START * any(isinstance(part, CondPageBreak) for part in opening)
    return [*section(title, min(_SECTION_HEIGHT + height_of(opening, width) + runs_on, _MOST_ROOM)), *parts]


def height_of(parts: Iterable[Flowable], width: float) -> float:
    """As if no page ended among them."""

    def height(part: Flowable) -> float:
        if isinstance(part, Together):
            return height_of(part.parts, width)
        if isinstance(part, CondPageBreak):
            return 0.0
        return part.wrap(width, 1e6)[1] + part.getSpaceBefore() + part.getSpaceAfter()

    return sum(map(height, parts))


def on_pages(parts: list[Flowable], *, is_short: bool) -> list[Flowable]:
    """What is short stays on one page. What is long starts where a few rows fit, and runs on."""
    if is_short:
        return [Together(parts)]
    parts[0].keepWithNext = False
    return [CondPageBreak(_ROOM_TO_START), *parts]


def beside(left: Sequence[Flowable], right: Sequence[Flowable], widths: tuple[float, float]) -> Flowable:
    # A cell drops the space before its first part.
    columns = [[Spacer(0, 0), *parts] for parts in (left, right)]
    return PdfTable([[columns[0], "", columns[1]]], [widths[0], GUTTER, widths[1]], style=BARE, hAlign="LEFT")


def measure(words: str, is_bold: bool = False) -> float:
    return stringWidth(words, styles.BOLD if is_bold else styles.REGULAR, styles.CELL.fontSize) + 2 * _PADDING + 1


def _cell_width(words: str) -> float:
    return measure(words, tone_of(words) == "fault")


@dataclass(frozen=True)
class Typesetter:
    display: Display
    width: float
    height: float
    """Of a page's frame."""
    zoom: float = 1.0
    """Of a table's text, for a page that is read at arm's length."""

    def narrowed(self, width: float) -> Typesetter:
        return replace(self, width=width)

    @property
    def half(self) -> Typesetter:
        return self.narrowed((self.width - GUTTER) / 2)

    def blocks(self, blocks: Iterable[Block]) -> Iterator[Flowable]:
        for block in blocks:
            if parts := self.parts(block):
                rows = len(block.rows) if isinstance(block, Table) else 0
                yield from parts if isinstance(block, Remarks) else on_pages(parts, is_short=rows <= _SHORT_TABLE)

    def parts(self, block: Block, chart_height: float | None = None, *, titled: bool = True) -> list[Flowable]:
        """Its title, itself and its note. Nothing for a table with no rows."""
        title = heading(block.title) if titled and block.title else Spacer(0, 7)
        if isinstance(block, Remarks):
            said = [text(self.display.say(remark.text), lead=remark.lead) for remark in block.remarks]
            return [title, *said] if said else []
        note = [text(words, styles.NOTE)] if (words := self.display.say(block.note)) else []
        if isinstance(block, Chart):
            return [title, ChartFigure(block, self.display, self.width, chart_height), *note]
        return [title, self._table(block), *note] if block.rows else []

    def packed(self, tables: Sequence[Table]) -> Iterator[Flowable]:
        """Those that are narrow go side by side, in two columns of about one height."""
        half = self.half
        narrow = [table for table in tables if table.rows and half.fits(table)]
        waiting = [half.parts(table) for table in narrow]
        while waiting:
            columns: tuple[list[Flowable], list[Flowable]] = [], []
            heights = [0.0, 0.0]
            while waiting and (not any(heights) or min(heights) + height_of(waiting[0], half.width) < _TALLEST_PAIR):
                side = int(heights[1] < heights[0])
                heights[side] += height_of(waiting[0], half.width)
                columns[side].extend(waiting.pop(0))
            yield beside(*columns, (half.width, half.width))
        yield from self.blocks(table for table in tables if not any(table is other for other in narrow))

    def fits(self, table: Table) -> bool:
        """With few of its cells wrapped, and short enough to stand beside another, where it cannot be split."""
        if len(table.rows) > _MOST_ROWS_BESIDE or height_of(self.parts(table), self.width) > _TALLEST_PAIR:
            return False
        rows = self._texts(table)[1]
        is_listing = not any(column.title for column in table.columns)
        longest = max(_cell_width(row[-1]) for row in rows)
        return longest < 2.5 * self.width if is_listing else self.least_width(table) <= self.width

    def least_width(self, table: Table) -> float:
        """With only its headings wrapped."""
        headings, rows = self._texts(table)
        columns = zip(headings, *rows, strict=True)
        return sum(max([*map(measure, title.split()), *map(_cell_width, cells)]) for title, *cells in columns)

    def _texts(self, table: Table) -> tuple[list[str], list[list[str]]]:
        headings = [shortened(title, 100) for title in table.headings(self.display)]
        longest = 2400 // len(headings) if len(headings) <= 4 else 240
        return headings, [[shortened(cell, longest) for cell in row] for row in table.texts(self.display)]

    def _table(self, table: Table) -> Flowable:
        headings, rows = self._texts(table)
        to_right = [_is_figures(table, rows, place) for place in range(len(headings))]
        # Text that follows a column of figures would otherwise touch them.
        roomy = self.zoom * self.least_width(table) + _INSET * len(headings) < self.width
        inset = [n for n in range(1, len(headings)) if roomy and to_right[n - 1] > to_right[n]]
        room = self.width - _INSET * len(inset)
        widths = column_widths(headings, rows, room, lambda words, _: self.zoom * _cell_width(words))
        widths = [width + _INSET * (n in inset) for n, width in enumerate(widths)]

        def cells(row: list[str], style: ParagraphStyle) -> list[Flowable]:
            return [
                text(cell, varied(style, tone_of(cell), to_right=to_right[n], zoom=self.zoom))
                for n, cell in enumerate(row)
            ]

        top = [cells(headings, styles.CELL_HEAD)] if any(headings) else []
        body = [cells(row, styles.CELL) for row in rows]
        style = [*RULED, *HEADED * len(top), ("BOTTOMPADDING", (0, 0), (-1, -1), 1.8 * self.zoom**4)]
        style += [("LEFTPADDING", (n, 0), (n, -1), _INSET) for n in inset]
        style += [NO_LONE_ROW] * (len(body) > _SHORT_TABLE)
        return LongTable(top + body, widths, style=style, repeatRows=len(top), hAlign="LEFT")


def _is_figures(table: Table, rows: list[list[str]], place: int) -> bool:
    # Named rows of all sorts of values, each with its own unit, do not line up.
    is_mixed = len({cell.kind for row in table.rows if isinstance(cell := row[place], Amount)}) > 1
    has_names_and_units = is_mixed and not (table.columns[0].title or table.units_by_row)
    if has_names_and_units or not any(column.title for column in table.columns):
        return False
    filled = [row[place] for row in rows if row[place] not in ("", "–")]
    return table.is_numeric(place) or (bool(filled) and all(map(_FIGURE.fullmatch, filled)))
