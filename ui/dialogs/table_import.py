"""Pasting or opening a table, with a preview of the columns and units that were found."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QGuiApplication, QKeySequence, QShortcut
from PySide6.QtWidgets import QHBoxLayout, QPlainTextEdit, QTableWidget, QTableWidgetItem, QTabWidget, QWidget

from drcalc.errors import InputError
from drcalc.tables.cells import DecimalMarkError, as_text
from drcalc.tables.choices import Choice, choices_in, chosen_layout, recalled
from drcalc.tables.columns import Wanted
from drcalc.tables.files import ROUTE_SUFFIXES, TABLE_SUFFIXES, grids_from_text, read_grids
from drcalc.tables.layout import Layout
from drcalc.tables.notes import ChoiceError
from drcalc.tables.numbers import Numbers
from drcalc.tables.raw_grid import RawGrid, column_name
from drcalc.tables.reshape import reshaped
from drcalc.tables.values import BadCellError, extract
from ui import theme
from ui.dialogs.column_chooser import ColumnChooser, remember_choices, remembered_choices
from ui.results.page import Busy
from ui.saving import choose_to_open
from ui.widgets import Check, Combo, Dialog, FaultLabel, Label, Spin, button, column, describe, row
from ui.worker import Runner

_PREVIEW_ROWS = 200
_PREVIEW_COLUMNS = 40
_ROWS_ABOVE = 3
_LONGEST_EDITED = 200_000
_DECIMALS = {"": "As found", ".": "Point: 1.5", ",": "Comma: 1,5"}
_START = "Paste a table, open or drop a file, or type."


@dataclass(frozen=True)
class _Sheets:
    grids: list[RawGrid]
    recalled: list[list[Choice]]
    """For each, what was chosen last time for its headings."""
    best: int


class TableImport(Dialog):
    def __init__(
        self,
        parent: QWidget,
        title: str,
        wanted: Sequence[Wanted],
        text: str = "",
        check: Callable[[Numbers], object] = lambda _: None,
        hint: str = "",
    ) -> None:
        """`check` may refuse the numbers with an InputError."""
        super().__init__(parent, title, 880, 660)
        self.setAcceptDrops(True)
        self.wanted, self.check = wanted, check
        self.numbers: Numbers | None = None
        self._sheets: _Sheets | None = None
        self._layout: Layout | None = None
        self._first_row: int | None = None
        self.runner = Runner(self, self._on_stage, self._on_finished)
        self.busy, self.status, self.fault = Busy(self.runner), Label(_START, bold=True), FaultLabel()
        self.chooser, self.hint = ColumnChooser(wanted), Label(tone="muted")
        self.chooser.changed.connect(self._extract)
        self.notes = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        describe(self.notes, "Notes", "The columns used and ignored, and the rows left out")
        self.notes.setFixedHeight(6 * self.fontMetrics().lineSpacing() + 12)
        buttons = self.ok_and_cancel()
        self.ok.setEnabled(False)
        parts = self._sources(), self._views(), self.chooser, self.hint, self._options(), self.busy, self.status
        self.setLayout(column(*parts, self.notes, self.fault, buttons, margins=10, spacing=6, grows=1))
        self.hint.say(hint)
        self.notes.hide()
        if text:
            self.text.setPlainText(text)
            self.views.setCurrentWidget(self.text)

    def _sources(self) -> QHBoxLayout:
        self.sheets, self.first_row = Combo("Sheet", characters=12), Spin("First row of numbers", 1, 10**6, 1)
        self.decimal = Combo("Decimal mark", _DECIMALS, characters=9)
        self.sheets.on_chosen(lambda _: self._start_sheet())
        self.decimal.on_chosen(lambda _: self._extract())
        self.first_row.valueChanged.connect(self._on_first_row)
        self.sheets.hide()
        QShortcut(QKeySequence.StandardKey.Paste, self, self.paste)
        paste = button("Paste", "Paste cells copied from a spreadsheet", self.paste)
        opening = button("Open a file…", ", ".join(self._suffixes), self._open)
        labels = Label("First row of numbers", wraps=False), Label("Decimal mark", wraps=False)
        return row(paste, opening, self.sheets, None, labels[0], self.first_row, labels[1], self.decimal)

    def _views(self) -> QWidget:
        self.preview, self.text, self.views = QTableWidget(), QPlainTextEdit(), QTabWidget()
        describe(self.preview, "Preview", f"The first {_PREVIEW_ROWS} rows. What is not read is grey")
        describe(self.text, "Text of the table", "Type or correct the table here, with semicolons between columns")
        self.preview.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.preview.setTabKeyNavigation(False)
        self.preview.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.text.setTabChangesFocus(True)
        self.text.setAcceptDrops(False)
        self.text.textChanged.connect(lambda: self._read_text(self.text.toPlainText()))
        self.views.addTab(self.preview, "Preview")
        self.views.addTab(self.text, "Text")
        return self.views

    def _options(self) -> QHBoxLayout:
        self.skip = Check("Leave out the rows that cannot be read, and list them")
        self.skip.clicked.connect(self._extract)
        self.forget = button("Forget my choices", "Take the columns by their headings alone", self._forget, "link")
        self.forget.hide()
        return row(self.skip, None, self.forget)

    @property
    def _suffixes(self) -> tuple[str, ...]:
        return TABLE_SUFFIXES + ROUTE_SUFFIXES * any(quantity.key == "latitude" for quantity in self.wanted)

    @property
    def _grid(self) -> RawGrid | None:
        return self._sheets.grids[int(self.sheets.key)] if self._sheets else None

    @property
    def _recalled(self) -> list[Choice]:
        return self._sheets.recalled[int(self.sheets.key)] if self._sheets else []

    def ask(self, *, pastes: bool = False, path: Path | None = None) -> Numbers | None:
        """It opens empty, or with the table of a file or of the clipboard."""
        if path:
            self.read_file(path)
        elif pastes:
            self.paste()
        accepted = self.is_accepted()
        self.runner.cancel()
        if accepted and self._grid and self._layout and self.chooser.chosen:
            declined = [key for key in self.chooser.chosen if key not in self._layout.columns]
            remember_choices(self.wanted, choices_in(self._grid, self._layout, declined), self._recalled)
        return self.numbers if accepted else None

    def paste(self) -> None:
        text = QGuiApplication.clipboard().text()
        self._show_text(text if len(text) <= _LONGEST_EDITED else "")
        self._read_text(text)

    def _open(self) -> None:
        if path := choose_to_open(self, "Open a table", f"Tables (*{' *'.join(self._suffixes)})"):
            self.read_file(path)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        self.read_file(Path(next(url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile())))

    def read_file(self, path: Path) -> None:
        self._show_text("")
        self._read(lambda: read_grids(path))

    def _show_text(self, text: str) -> None:
        with QSignalBlocker(self.text):
            self.text.setPlainText(text)
        self.views.setCurrentWidget(self.preview)

    def _read_text(self, text: str) -> None:
        self._read(lambda: grids_from_text(text))

    def _read(self, read: Callable[[], list[RawGrid]]) -> None:
        self._sheets = self._layout = None
        self.preview.setRowCount(0)
        wanted, memory = self.wanted, remembered_choices(self.wanted)

        def work() -> Iterator[_Sheets]:
            grids = [reshaped(grid, wanted) for grid in read()]
            choices = [recalled(grid, wanted, memory) for grid in grids]
            counts = [len(chosen_layout(g, wanted, c).columns) for g, c in zip(grids, choices, strict=True)]
            yield _Sheets(grids, choices, counts.index(max(counts)))

        self._start(work)

    def _start(self, work: Callable[[], Iterator[object]]) -> None:
        self.numbers = None
        self.ok.setEnabled(False)
        self.busy.start(lambda _: work())

    def _start_sheet(self) -> None:
        self.chooser.chosen, self._first_row = {choice.key: choice for choice in self._recalled}, None
        self._extract()

    def _forget(self) -> None:
        remember_choices(self.wanted, [], self._recalled)
        self._recalled.clear()
        self._start_sheet()

    def _on_first_row(self, number: int) -> None:
        self._first_row = number - 1
        self._extract()

    def _extract(self) -> None:
        if (grid := self._grid) is None:
            return
        wanted, choices, first_row = self.wanted, list(self.chooser.chosen.values()), self._first_row
        decimal, skips = self.decimal.key or None, self.skip.isChecked()
        self.forget.setVisible(bool(choices))

        def work() -> Iterator[Layout | Numbers]:
            layout = replace(chosen_layout(grid, wanted, choices, first_row), decimal=decimal, skip_unreadable=skips)
            yield layout
            try:
                numbers = extract(grid, layout, wanted)
            except ChoiceError as error:
                raise InputError(f"{error}. Choose the column and its unit above.") from None
            except DecimalMarkError as error:
                raise InputError(f"{error}, at the top.") from None
            except BadCellError as error:
                raise InputError(f"{error}. To leave such rows out, tick the box above.") from None
            self.check(numbers)
            yield numbers

        self._start(work)

    def _on_stage(self, stage: _Sheets | Layout | Numbers) -> None:
        if isinstance(stage, Numbers):
            self.numbers = stage
        elif isinstance(stage, _Sheets):
            self._sheets = stage
            self.sheets.offer({str(place): grid.sheet for place, grid in enumerate(stage.grids)}, str(stage.best))
            self.sheets.setVisible(len(stage.grids) > 1)
            self._start_sheet()
        elif self._grid:
            self._layout = stage
            self.chooser.show_layout(self._grid, stage)
            with QSignalBlocker(self.first_row):
                self.first_row.setValue(stage.first_row + 1)

    def _on_finished(self, reason: str) -> None:
        self.fault.say(reason)
        self.ok.setEnabled(self.numbers is not None)
        as_before = " The columns are those that you chose last time for these headings." * bool(self._recalled)
        self.status.say(f"{len(self.numbers.rows)} rows are read.{as_before}" if self.numbers else "")
        # The boxes show the columns that are used, so what is left out or in doubt comes first.
        notes = sorted(self.numbers.notes if self.numbers else [], key=lambda note: note.startswith("Columns "))
        self.notes.setPlainText("\n".join(notes))
        self.notes.setVisible(bool(notes))
        if self._grid and self._layout:
            self._fill_preview(self._grid, self._layout)

    def _fill_preview(self, grid: RawGrid, layout: Layout) -> None:
        top = max((layout.heading_rows.start if layout.heading_rows else layout.first_row) - _ROWS_ABOVE, 0)
        rows, taken = range(top, min(len(grid.rows), top + _PREVIEW_ROWS)), {i: k for k, i in layout.columns.items()}
        places = [place for place in range(grid.width) if place < _PREVIEW_COLUMNS or place in taken]
        read = {number - 1 for number in self.numbers.rows[:_PREVIEW_ROWS]} if self.numbers else set(rows)
        self.preview.setRowCount(len(rows))
        self.preview.setColumnCount(len(places))
        for down, number in enumerate(rows):
            for across, place in enumerate(places):
                item = QTableWidgetItem(as_text(grid.cell(number, place))[:60])
                if place in taken and number in layout.heading_rows:
                    item.setBackground(theme.colour("selection"))
                elif place not in taken or number not in read or number < layout.first_row:
                    item.setForeground(theme.colour("disabled" if self.numbers else "text"))
                self.preview.setItem(down, across, item)
        labels = {quantity.key: f": {quantity.label}" for quantity in self.wanted}
        self.preview.setHorizontalHeaderLabels([column_name(p) + labels.get(taken.get(p, ""), "") for p in places])
        self.preview.setVerticalHeaderLabels([str(number + 1) for number in rows])
        self.preview.resizeColumnsToContents()
