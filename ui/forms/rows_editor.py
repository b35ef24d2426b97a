"""A list of rows, such as a pump curve or a pipe's fittings."""

from __future__ import annotations

from typing import Any

from PySide6.QtGui import QBrush
from PySide6.QtWidgets import QHeaderView, QStyledItemDelegate, QTableWidget, QTableWidgetItem, QWidget

from drcalc.additives.product import FlowCurveSpec
from drcalc.errors import KeyPath
from drcalc.fields.declare import MOST_ROWS, Declared, declared_fields, is_blank
from drcalc.project.tree import Tree
from drcalc.tables.columns import columns_of
from drcalc.units import entry
from ui import theme
from ui.document import Draft
from ui.forms.editors import Editor
from ui.widgets import Combo, Label, ask, button, column, describe, fix_scroll_bars, row

_ROWS_IN_VIEW = 8


class _Choices(QStyledItemDelegate):
    def __init__(self, owner: RowsEditor, key: str) -> None:
        super().__init__(owner)
        self.owner, self.key = owner, key

    def createEditor(self, parent: QWidget, option: Any, index: Any) -> QWidget:
        field, path = self.owner.fields[self.key], (*self.owner.path, index.row(), self.key)
        box = Combo(field.label, field.choices, field.help)
        box.setParent(parent)
        box.choose(str(self.owner.draft.get(path)))
        box.on_chosen(lambda key: self.owner.draft.set(path, key, field.label))
        return box

    def setEditorData(self, editor: QWidget, index: Any) -> None:
        pass

    def setModelData(self, editor: QWidget, model: Any, index: Any) -> None:
        pass


class _Table(QTableWidget):
    """Tab in the last cell starts a new row, which goes again if it is left empty."""

    def __init__(self, owner: RowsEditor) -> None:
        super().__init__(0, len(owner.fields))
        self.owner, self._has_spare_row = owner, False

    def closeEditor(self, editor: QWidget, hint: QStyledItemDelegate.EndEditHint) -> None:
        is_last = (self.currentRow(), self.currentColumn()) == (self.rowCount() - 1, self.columnCount() - 1)
        goes_on = hint == hint.EditNextItem
        super().closeEditor(editor, hint.NoHint if is_last and goes_on else hint)
        is_spare, self._has_spare_row = self._has_spare_row, is_last and goes_on
        if is_spare and self.owner.rows[-1:] == [{}]:
            self.owner.write(self.owner.rows[:-1])
        elif self._has_spare_row:
            self.owner.add_row()


class RowsEditor(Editor):
    def __init__(self, draft: Draft, path: KeyPath, declared: Declared) -> None:
        super().__init__(draft, path, declared)
        assert declared.row
        self.row_spec, self.fields = declared.row, declared_fields(declared.row)
        self.table = _Table(self)
        describe(self.table, declared.label, f"{declared.help} A number with no unit takes that of the row above.")
        self.table.setHorizontalHeaderLabels([field.label for field in self.fields.values()])
        self.table.setTabKeyNavigation(False)
        # A cell that opened as soon as it was reached would never let the Tab key leave the table.
        self.table.setEditTriggers(QTableWidget.EditTrigger.AllEditTriggers & ~QTableWidget.EditTrigger.CurrentChanged)
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        header = self.table.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setStretchLastSection(True)
        if len(self.fields) <= 4 and not any(field.choices for field in self.fields.values()):
            header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.cellChanged.connect(self._on_cell)
        actions = [button("Add", "Add a row", self.add_row), button("Remove", "Remove the current row", self._remove)]
        for place, (key, field) in enumerate(self.fields.items()):
            if item := self.table.horizontalHeaderItem(place):
                item.setToolTip(field.help)
            if field.choices:
                self.table.setItemDelegateForColumn(place, _Choices(self, key))
                self.table.itemClicked.connect(self.table.editItem)
                header.setStretchLastSection(False)
                header.setSectionResizeMode(place, QHeaderView.ResizeMode.Stretch)
        if issubclass(self.row_spec, FlowCurveSpec):
            actions.append(button("Fit…", "Add a row by fitting viscosity readings", self._fit_viscosity))
        elif not any(field.choices for field in self.fields.values()):
            actions.append(button("Import…", "Paste the rows, or read them from a file", self._import))
        title = Label(declared.label, wraps=False)
        self.setLayout(column(row(title, None, *actions), self.table, spacing=2))
        self._shown: object = None

    @property
    def rows(self) -> list[Tree]:
        return self.draft.get(self.path) or []

    def add_row(self) -> None:
        if len(self.rows) < MOST_ROWS:
            self.write([*self.rows, {}])
            self.table.setFocus()
            self.table.setCurrentCell(len(self.rows) - 1, 0)
            self.table.edit(self.table.currentIndex())

    def _remove(self) -> None:
        place = self.table.currentRow() if self.table.currentRow() >= 0 else len(self.rows) - 1
        self.write([*self.rows[:place], *self.rows[place + 1 :]] or None)

    def _import(self) -> None:
        from ui.dialogs.table_import import TableImport

        if (found := TableImport(self, self.declared.label, columns_of(self.row_spec)).ask()) is None:
            return
        if len(found.rows) > MOST_ROWS:
            ask(self, "Too many rows", f"The table has {len(found.rows)} rows, and the limit here is {MOST_ROWS}.")
        else:
            self.write(found.as_rows())

    def _fit_viscosity(self) -> None:
        from ui.dialogs.viscosity_fit import fitted_flow_curve

        if len(self.rows) < MOST_ROWS and (fitted := fitted_flow_curve(self, self.draft.display)):
            self.write([*self.rows, fitted])

    def _shown_entry(self, value: object, field: Declared) -> tuple[str, str | None]:
        stored, display = str(value), self.draft.display
        unit = None if stored in self.draft.typed_lately else entry.unit_in_set(stored, field.kind, display)
        return entry.to_shown(stored, field.kind, display, unit)

    def _on_cell(self, place: int, index: int) -> None:
        key, field = list(self.fields.items())[index]
        item, display = self.table.item(place, index), self.draft.display
        known = (found.get(key) for found in reversed(self.rows[: place + 1]))
        unit = next(filter(None, (self._shown_entry(value, field)[1] for value in known)), display.label(field.kind))
        stored = (
            entry.to_stored(item.text(), unit, field.kind, display.decimal)[0] if item and item.text().strip() else None
        )
        self.draft.typed_lately.add(stored or "")
        self.draft.set((*self.path, place, key), stored, field.label)

    def fault(self) -> str:
        said = ""
        self.table.blockSignals(True)
        for place in range(self.table.rowCount()):
            for index, (key, field) in enumerate(self.fields.items()):
                reason = self.draft.faults.get((*self.path, place, key))
                if item := self.table.item(place, index):
                    item.setBackground(QBrush(theme.fault_background()) if reason else QBrush())
                said = said or (f"row {place + 1}, {field.label}: {reason}" if reason else "")
        self.table.blockSignals(False)
        return said or self.draft.faults.get(self.path, "")

    def refresh(self) -> None:
        if self._shown == (state := (self.rows, self.draft.display)):
            return
        self._shown = state
        self.table.blockSignals(True)
        self.table.setRowCount(len(self.rows))
        for place, values in enumerate(self.rows):
            for index, (key, field) in enumerate(self.fields.items()):
                value = field.default if is_blank(values.get(key)) else values[key]
                text = field.choices.get(str(value)) or " ".join(filter(None, self._shown_entry(value, field)))
                item = self.table.item(place, index)
                if item is None:
                    self.table.setItem(place, index, item := QTableWidgetItem())
                item.setText("" if value is None else text)
        self.table.blockSignals(False)
        self.table.setVisible(bool(self.rows))
        self._fit()

    def _fit(self) -> None:
        table, is_long, is_wide = self.table, len(self.rows) > _ROWS_IN_VIEW, len(self.fields) > 4
        fix_scroll_bars(table, down=is_long, across=is_wide)
        body = min(len(self.rows), _ROWS_IN_VIEW) * table.verticalHeader().defaultSectionSize()
        bars = table.horizontalHeader().sizeHint().height() + is_wide * table.horizontalScrollBar().sizeHint().height()
        table.setFixedHeight(body + bars + 2 * table.frameWidth())
