"""A small spreadsheet. It always ends in an empty row, and cells are pasted and copied as in any other."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHeaderView, QStyledItemDelegate, QTableWidget, QTableWidgetItem, QWidget

from ui import theme
from ui.forms.editors import is_table_paste
from ui.painting import MARK_TONES, Mark
from ui.widgets import Combo, describe, fix_scroll_bars

_ROWS_IN_VIEW = 9
_Keys = QKeySequence.StandardKey


class _Cells(QStyledItemDelegate):
    def __init__(self, grid: EntryGrid) -> None:
        super().__init__(grid)
        self.grid = grid

    def createEditor(self, parent: QWidget, option: Any, index: Any) -> QWidget:
        choices = self.grid.choices(index.column())
        if not choices:
            return super().createEditor(parent, option, index)
        box, place = Combo(self.grid.heading(index.column()), choices), (index.row(), index.column())
        box.setParent(parent)
        box.setAutoFillBackground(True)
        box.setCurrentIndex(box.findText(index.data() or ""))
        box.on_chosen(lambda key: self.grid.typed.emit(*place, [[key]]))
        if QGuiApplication.mouseButtons() or self.grid.underMouse():
            QTimer.singleShot(0, box, box.showPopup)
        return box

    def setEditorData(self, editor: QWidget, index: Any) -> None:
        if not isinstance(editor, Combo):
            super().setEditorData(editor, index)

    def setModelData(self, editor: QWidget, model: Any, index: Any) -> None:
        if not isinstance(editor, Combo) and (text := editor.property("text")) != (index.data() or ""):
            self.grid.typed.emit(index.row(), index.column(), [[text]])

    def eventFilter(self, editor: Any, event: Any) -> bool:
        if event.type() == event.Type.KeyPress and is_table_paste(event):
            self.closeEditor.emit(editor)
            self.grid.pasted.emit()
            return True
        return super().eventFilter(editor, event)


class EntryGrid(QTableWidget):
    typed = Signal(int, int, object)
    """The first row and column, and the rows of text that go there."""
    cleared = Signal(object)
    """The row and column of each cell."""
    pasted = Signal()

    def __init__(self, name: str, tip: str, choices: Callable[[int], Mapping[str, str]] = lambda _: {}) -> None:
        """`choices` gives those of a column, where its cells are chosen and not typed."""
        super().__init__()
        self.choices = choices
        describe(self, name, f"{tip} Ctrl+V pastes cells, Ctrl+C copies them, and Delete clears them.")
        self.setItemDelegate(_Cells(self))
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        triggers = QTableWidget.EditTrigger
        # A cell that opened as soon as it was reached would never let the Tab key leave the table.
        self.setEditTriggers(triggers.DoubleClicked | triggers.EditKeyPressed | triggers.AnyKeyPressed)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(0)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setHighlightSections(False)
        self.setProperty("look", "grid")
        self.itemClicked.connect(lambda item: self.editItem(item) if self.choices(item.column()) else None)

    def heading(self, index: int) -> str:
        item = self.horizontalHeaderItem(index)
        return item.text() if item else ""

    def show_cells(self, headings: list[str], rows: list[list[str]], *, is_made_up: bool = False) -> None:
        italic = self.font()
        italic.setItalic(True)
        self.setColumnCount(len(headings))
        self.setHorizontalHeaderLabels(headings)
        self.setRowCount(len(rows) + 1)
        for place, cells in enumerate([*rows, [""] * len(headings)]):
            for index, text in enumerate(cells):
                if (item := self.item(place, index)) is None:
                    self.setItem(place, index, item := QTableWidgetItem())
                side = Qt.AlignmentFlag.AlignLeft if self.choices(index) else Qt.AlignmentFlag.AlignRight
                item.setTextAlignment(side | Qt.AlignmentFlag.AlignVCenter)
                item.setText(text)
                item.setData(Qt.ItemDataRole.FontRole, italic if is_made_up else None)
                item.setData(Qt.ItemDataRole.ForegroundRole, theme.colour("muted") if is_made_up else None)
        self._fit()

    def _fit(self) -> None:
        header = self.horizontalHeader()
        is_wide = self.columnCount() > 5 and header.sectionResizeMode(0) == QHeaderView.ResizeMode.Stretch
        header.setMinimumSectionSize(7 * self.fontMetrics().horizontalAdvance("0") if is_wide else 0)
        fix_scroll_bars(self, down=self.rowCount() > _ROWS_IN_VIEW, across=is_wide)
        body = min(self.rowCount(), _ROWS_IN_VIEW) * self.verticalHeader().defaultSectionSize()
        bars = header.sizeHint().height() + is_wide * self.horizontalScrollBar().sizeHint().height()
        self.setFixedHeight(body + bars + 2 * self.frameWidth())

    def show_marks(self, mark_at: Callable[[int, int], Mark]) -> None:
        for place in range(self.rowCount()):
            for index in range(self.columnCount()):
                if item := self.item(place, index):
                    tone = MARK_TONES.get(mark_at(place, index))
                    item.setData(Qt.ItemDataRole.BackgroundRole, theme.colour(f"{tone}_background") if tone else None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(_Keys.Paste):
            self.pasted.emit()
        elif event.matches(_Keys.Copy):
            self.copy()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.cleared.emit([(cell.row(), cell.column()) for cell in self.selectedIndexes()])
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.state() != self.State.EditingState:
            self.edit(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def copy(self) -> None:
        """The selected cells; or, with one or none selected, the whole table under its headings."""
        chosen = self.selectedIndexes() if len(self.selectedIndexes()) > 1 else []
        places = sorted({cell.row() for cell in chosen}) or list(range(self.rowCount() - 1))
        columns = sorted({cell.column() for cell in chosen}) or list(range(self.columnCount()))
        rows = [[item.text() if (item := self.item(place, index)) else "" for index in columns] for place in places]
        if len(places) >= self.rowCount() - 1:
            rows.insert(0, [" ".join(self.heading(index).split()) for index in columns])
        QGuiApplication.clipboard().setText("".join("\t".join(cells) + "\r\n" for cells in rows))

    def closeEditor(self, editor: QWidget, hint: QStyledItemDelegate.EndEditHint) -> None:
        """Tab goes on from cell to cell, and leaves the table from its empty row."""
        leaves = hint == hint.EditNextItem and self.currentRow() == self.rowCount() - 1
        super().closeEditor(editor, hint.NoHint if leaves else hint)
        if leaves:
            self.focusNextChild()
