"""What a table of results is drawn with: its model, its cells and its headings."""

from __future__ import annotations

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QRect, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QHeaderView, QStyle, QStyledItemDelegate

from drcalc.report.table import Table
from drcalc.report.tones import tone_of
from drcalc.units.display import Display
from ui import theme
from ui.painting import LEFT, RIGHT, draw_box, draw_text

PADDING = 6
WRAPPED = int(Qt.TextFlag.TextWordWrap)
_LONGEST_TEXT = 600


class Cells(QAbstractTableModel):
    """A row is put into words only when it is seen."""

    def __init__(self) -> None:
        super().__init__()
        self.marked: int | None = None
        """The selected element."""
        self.wraps = True
        self._hold(Table("", (), []), Display())

    def _hold(self, table: Table, display: Display) -> None:
        self.table, self.display, self._write = table, display, table.row_writer(display)
        self.is_numeric = [table.is_numeric(place) for place in range(len(table.columns))]
        self._texts: dict[int, list[str]] = {}

    def show_table(self, table: Table, display: Display) -> None:
        """A table of the same shape keeps its scroll position and its current row."""
        if (len(table.rows), len(table.columns)) == (self.rowCount(), self.columnCount()):
            self._hold(table, display)
            return
        self.beginResetModel()
        self._hold(table, display)
        self.endResetModel()

    def texts(self, row: int) -> list[str]:
        if row not in self._texts:
            self._texts[row] = [text[:_LONGEST_TEXT] for text in self._write(self.table.rows[row])]
        return self._texts[row]

    def element(self, row: int) -> int | None:
        return self.table.elements[row] if 0 <= row < len(self.table.elements) else None

    def is_offer(self, column: int) -> bool:
        return bool(self.table.offers) and column == len(self.table.columns) - 1

    def rowCount(self, parent: Any = None) -> int:
        return len(self.table.rows)

    def columnCount(self, parent: Any = None) -> int:
        return len(self.table.columns)

    def data(self, index: Any, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        return self.texts(index.row())[index.column()] if role == Qt.ItemDataRole.DisplayRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        is_heading = role == Qt.ItemDataRole.DisplayRole and orientation == Qt.Orientation.Horizontal
        return self.table.columns[section].heading(self.display)[:100] if is_heading else None


class CellPainter(QStyledItemDelegate):
    def paint(self, painter: QPainter, option: Any, index: Any) -> None:
        cells, box, row = index.model(), option.rect, index.row()
        text, element = cells.texts(row)[index.column()], cells.element(row)
        painter.save()
        if element is not None and element == cells.marked:
            painter.fillRect(box, theme.colour("selection"))
        if row < cells.rowCount() - 1:
            painter.fillRect(box.left(), box.bottom(), box.width(), 1, theme.colour("rule"))
        by_keyboard = option.state & QStyle.StateFlag.State_KeyboardFocusChange
        if option.state & QStyle.StateFlag.State_HasFocus and by_keyboard:
            draw_box(painter, box, None, "accent")
        room, side = box.adjusted(PADDING, 0, -PADDING, -1), RIGHT if cells.is_numeric[index.column()] else LEFT
        tone = "accent" if cells.is_offer(index.column()) else tone_of(text) or "text"
        if cells.wraps:
            painter.setPen(theme.colour(tone))
            painter.drawText(room, int(side) | WRAPPED, text)
        else:
            # The end of a place is its distance, which must stay in view.
            cut = Qt.TextElideMode.ElideRight if tone != "text" or not index.column() else Qt.TextElideMode.ElideMiddle
            draw_text(painter, room, painter.fontMetrics().elidedText(text, cut, room.width()), tone, side)
        painter.restore()


class Headings(QHeaderView):
    def __init__(self, cells: Cells) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.cells, self.words = cells, list[str]()
        self.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.setSectionsClickable(True)
        self.setMinimumSectionSize(10)

    def paintSection(self, painter: QPainter, box: QRect, place: int) -> None:
        painter.fillRect(box.left(), box.bottom(), box.width(), 1, theme.colour("border"))
        side = Qt.AlignmentFlag.AlignRight if self.cells.is_numeric[place] else Qt.AlignmentFlag.AlignLeft
        painter.setPen(theme.colour("muted"))
        text = self.words[place] if place < len(self.words) else ""
        room = box.adjusted(PADDING, 0, -PADDING, -3)
        painter.drawText(room, int(side | Qt.AlignmentFlag.AlignBottom) | WRAPPED, text)
