"""A table of results on screen. A row selects its element, and a heading chooses its unit."""

from __future__ import annotations

import html
import math
from dataclasses import dataclass, replace
from typing import Any

from PySide6.QtCore import QEvent, QModelIndex, QSize, Qt
from PySide6.QtGui import QContextMenuEvent, QHelpEvent, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QFrame, QSizePolicy, QTableView, QToolTip

from drcalc.errors import InputError
from drcalc.report.table import Offer, Table, column_widths, kind_of
from drcalc.units.display import Amount, Cell, Display
from drcalc.units.kinds import Kind
from ui.document import Document
from ui.results.block_card import copy_table, export_table, has_other_units, offer_actions, offer_units
from ui.results.result_grid_parts import PADDING, WRAPPED, CellPainter, Cells, Headings
from ui.widgets import as_sentence, ask, fix_scroll_bars

_ROWS_MEASURED = 60
_LEAST_COLUMN = 54


@dataclass(frozen=True)
class _Fit:
    widths: list[int]
    heading: int
    heights: list[int]
    """Of the rows that were measured."""
    scrolls_down: bool
    scrolls_across: bool
    height: int


def _sort_key(cell: Cell, display: Display) -> tuple[float, str]:
    if isinstance(cell, Amount | float | int):
        return cell.value if isinstance(cell, Amount) else cell, ""
    return math.inf, display.say(cell or "")


class ResultGrid(QTableView):
    """As high as its rows, so that the page scrolls and not the table, unless it has over `most_rows`.

    A `compact` one keeps each row to one line. Its text runs on into an empty cell, and is otherwise cut short.
    """

    def __init__(self, document: Document | None, *, compact: bool = False, most_rows: int = 40) -> None:
        super().__init__()
        self.document, self.cells, self.most_rows = document, Cells(), most_rows
        self.cells.wraps, self.headings = not compact, Headings(self.cells)
        self.row_height = self.fontMetrics().height() + (5 if compact else 7)
        self._words: list[str] = []
        self._fits: dict[int, _Fit] = {}
        self._sorted: tuple[int, bool] | None = None
        self.setModel(self.cells)
        self.setHorizontalHeader(self.headings)
        self.setItemDelegate(CellPainter(self))
        self.setProperty("look", "results")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setSelectionMode(QTableView.SelectionMode.NoSelection)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        policy = QSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        self.headings.sectionClicked.connect(self._on_heading)
        self.clicked.connect(self._on_cell)
        if document:
            document.selected.connect(self._follow_selection)

    @property
    def table(self) -> Table:
        return self.cells.table

    def show_table(self, table: Table, display: Display) -> None:
        self.cells.show_table(table, display)
        self.setAccessibleName(table.title)
        self._words = [heading[:100] for heading in table.headings(display)]
        offers = self.document and any(has_other_units(kind) for _, kind in self._column_kinds())
        self.headings.setCursor(Qt.CursorShape.PointingHandCursor if offers else Qt.CursorShape.ArrowCursor)
        self.headings.setToolTip("Click to sort" if table.sortable else "Click to choose the unit" if offers else "")
        self.clearSpans()
        for row in range(0 if self.cells.wraps else min(len(table.rows), _ROWS_MEASURED)):
            if self._runs_on(row):
                self.setSpan(row, len(table.columns) - 2, 1, 2)
        self._fits.clear()
        self._apply_fit()
        self._mark()
        self.headings.viewport().update()
        self.updateGeometry()

    def _runs_on(self, row: int) -> bool:
        return not self.cells.wraps and self.table.rows[row][-1] == ""

    def _mark(self) -> None:
        is_telling = len(set(self.table.elements) - {None}) > 1
        self.cells.marked = self.document.element if self.document and is_telling else None
        self.viewport().update()

    def _follow_selection(self) -> None:
        self._mark()
        elements, marked = list(self.table.elements), self.cells.marked
        if len(elements) > self.most_rows and marked in elements and not self.hasFocus():
            self.scrollTo(self.cells.index(elements.index(marked), 0))

    def _measured(self) -> list[list[str]]:
        rows = range(min(len(self.table.rows), _ROWS_MEASURED))
        return [[*self.cells.texts(row)[:-2], "", ""] if self._runs_on(row) else self.cells.texts(row) for row in rows]

    def natural_width(self) -> int:
        """With no cell wrapped. A heading may take two lines."""
        advance = self.fontMetrics().horizontalAdvance
        headings = (max(heading.replace(" (", "\n(").split("\n"), key=advance) for heading in self._words)
        columns = zip(headings, *self._measured(), strict=True)
        return sum(max(map(advance, texts)) + 2 * PADDING + 2 for texts in columns)

    def _widths(self, room: int, texts: list[list[str]]) -> list[int]:
        def measure(text: str, is_bold: bool = False) -> int:
            return self.fontMetrics().horizontalAdvance(text) + 2 * PADDING + 2

        # A unit is not broken over two lines.
        words = [name + mark + unit.replace(" ", "_") for name, mark, unit in (w.partition(" (") for w in self._words)]
        shares = [int(share) for share in column_widths(words, texts, room, measure)]
        if self.cells.wraps or not texts:
            return shares
        # Where text must be cut short, it is a name or a place, and never a figure.
        wanted = [max(map(measure, column)) for column in zip(*texts, *[words] * self.table.units_by_row, strict=True)]
        giver = 0 if self.cells.is_numeric[-1] else len(shares) - 1
        for place in (place for place in range(len(shares)) if place != giver):
            more = max(min(wanted[place] - shares[place], shares[giver] - _LEAST_COLUMN), 0)
            shares[place], shares[giver] = shares[place] + more, shares[giver] - more
        return shares

    def _fit(self, width: int) -> _Fit:
        if width in self._fits:
            return self._fits[width]
        metrics, words, texts = self.fontMetrics(), self._words, self._measured()
        is_long = len(self.table.rows) > self.most_rows
        room = max(width - is_long * self.verticalScrollBar().sizeHint().width(), 100)
        needed = _LEAST_COLUMN * len(words)
        widths = self._widths(max(room, needed), texts)

        def height_of(row: list[str]) -> int:
            cells = zip(row, widths, strict=True)
            long = [(text, wide) for text, wide in cells if metrics.horizontalAdvance(text) > wide - 3 * PADDING]
            boxes = (metrics.boundingRect(0, 0, wide - 2 * PADDING, 9999, WRAPPED, text) for text, wide in long)
            return max((box.height() for box in boxes), default=metrics.height()) + self.row_height - metrics.height()

        heading = height_of(words) if any(words) else 0
        if heading > self.row_height:
            line_of_units = metrics.height() * any(" (" in text for text in words)
            heading = max(heading, height_of([text.split(" (")[0] for text in words]) + line_of_units)
        heights = [height_of(row) if self.cells.wraps else self.row_height for row in texts]
        body = sum(heights[: min(self.most_rows, 16)] if is_long else heights)
        across = (needed > room) * self.horizontalScrollBar().sizeHint().height()
        self._fits[width] = _Fit(widths, heading, heights, is_long, needed > room, heading + body + across)
        return self._fits[width]

    def _apply_fit(self) -> None:
        fit = self._fit(self.width())
        # If one heading takes two lines, every unit goes on the second.
        is_tall = fit.heading > self.row_height
        self.headings.words = [words.replace(" (", "\n(") if is_tall else words for words in self._words]
        self.headings.setVisible(fit.heading > 0)
        self.headings.setFixedHeight(fit.heading)
        self.verticalHeader().setDefaultSectionSize(self.row_height)
        for place, width in enumerate(fit.widths):
            self.setColumnWidth(place, width)
        for row, height in enumerate(fit.heights):
            self.setRowHeight(row, height)
        fix_scroll_bars(self, down=fit.scrolls_down, across=fit.scrolls_across)
        self.updateGeometries()

    def heightForWidth(self, width: int) -> int:
        return self._fit(width).height

    def sizeHint(self) -> QSize:
        return QSize(self.natural_width(), self.row_height)

    def minimumSizeHint(self) -> QSize:
        return QSize(100, self.row_height)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._apply_fit()

    def _column_kinds(self) -> list[tuple[str, Kind]]:
        table, rows = self.table, self.table.rows[:_ROWS_MEASURED]
        places = range(len(table.columns))
        shared = (None if table.units_by_row else kind_of(row[place] for row in rows) for place in places)
        return [(column.title, kind or column.kind) for column, kind in zip(table.columns, shared, strict=True)]

    def _on_heading(self, place: int) -> None:
        if self.table.sortable:
            self._sorted, display = (place, self._sorted == (place, False)), self.cells.display
            rows = sorted(self.table.rows, key=lambda row: _sort_key(row[place], display), reverse=self._sorted[1])
            self.show_table(replace(self.table, rows=rows), display)
        else:
            offer_units(self, self.document, self._column_kinds()[place][1])

    def _on_cell(self, index: QModelIndex) -> None:
        if self.document and self.cells.is_offer(index.column()):
            self._take(self.document, self.table.offers[index.row()])
        elif self.table.units_by_row and index.column() == 0:
            offer_units(self, self.document, kind_of(self.table.rows[index.row()]))
        elif self.document and (element := self.cells.element(index.row())) is not None:
            self.document.select(element)

    def _take(self, document: Document, offer: Offer) -> None:
        # While the case is calculated again, the rows are still those of the last result.
        if document.result is None:
            return
        try:
            tree = offer.apply(document.tree, document.index, display=document.display)
        except InputError as error:
            ask(self, "No case was made", as_sentence(str(error)))
        else:
            document.replace(tree, offer.label, len(document.tree["cases"]))

    @property
    def _figures(self) -> Table:
        """Without the column of offers."""
        table = self.table
        return (
            replace(table, columns=table.columns[:-1], rows=[row[:-1] for row in table.rows]) if table.offers else table
        )

    def copy(self) -> None:
        copy_table(self._figures, self.cells.display)

    def export(self) -> None:
        export_table(self, self._figures, self.cells.display)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        rows = enumerate(self.table.rows[:_ROWS_MEASURED])
        in_rows = [(self.cells.texts(n)[0], cell.kind) for n, row in rows for cell in row if isinstance(cell, Amount)]
        actions = {"&Copy the table": self.copy, "&Export…": self.export}
        offer_actions(self, event, actions, self.document, [*self._column_kinds(), *in_rows])

    def viewportEvent(self, event: Any) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip and not self.cells.wraps:
            index = self.indexAt(event.pos())
            text = self.cells.texts(index.row())[index.column()] if index.isValid() else ""
            is_cut = self.fontMetrics().horizontalAdvance(text) > self.visualRect(index).width() - 2 * PADDING
            QToolTip.showText(event.globalPos(), f"<p>{html.escape(text)}</p>" if text and is_cut else "", self)
            return True
        return super().viewportEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        index = self.currentIndex()
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif event.key() == Qt.Key.Key_Space and index.isValid() and not self.table.units_by_row:
            self._on_heading(index.column())
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space) and index.isValid():
            self._on_cell(index)
        else:
            super().keyPressEvent(event)
