"""The main window."""

from __future__ import annotations

import json
import sys
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QApplication, QMainWindow, QSplitter, QStackedWidget, QTabBar, QWidget

from drcalc.errors import KeyPath
from drcalc.tables.files import ROUTE_SUFFIXES, TABLE_SUFFIXES
from drcalc.units.kinds import UNIT_SETS, UnitSet
from resources import EXAMPLES, ICON
from ui import preferences, theme
from ui.case.case_panel import CasePanel
from ui.case.case_picker import CasePicker
from ui.document import Document
from ui.file_actions import FileActions
from ui.menus import Commands, Menus
from ui.recovery import Recovery
from ui.results.made_up_note import MadeUpNote
from ui.results.results_panel import ResultsPanel
from ui.top_bar import TopBar
from ui.widgets import Combo, bring_into_view, button, column, first_field, order_tabs, panel, scrolling
from ui.worker import stop_all

if TYPE_CHECKING:
    from ui.additives_panel import AdditivesPanel
    from ui.dialogs.manual import ManualDialog
    from ui.dialogs.sheet import SheetDialog
    from ui.trials_panel import TrialsPanel

CALCULATE, ADDITIVES, TRIALS = range(3)
_MODES = ("Design", "Additives", "Trials")


def application() -> QApplication:
    app = QApplication.instance() or QApplication(sys.argv[:1])
    assert isinstance(app, QApplication)
    app.setApplicationName("drcalc")
    app.setStyle("Fusion")
    app.setWindowIcon(QIcon(str(ICON)))
    theme.apply(preferences.text("theme", "system"))
    return app


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.document = document = Document(self)
        # The tests check its shape; doing that here would hold up the first numbers.
        document.load(json.loads(EXAMPLES[0].read_bytes()))
        self.recovery = Recovery(document, self)
        self.files = FileActions(self, document, self.recovery)
        self.inputs, self.results = CasePanel(document), ResultsPanel(document)
        self._holders = {mode: column() for mode in (ADDITIVES, TRIALS)}
        self.pages = QStackedWidget()
        for page in (self._design_page(), *map(panel, self._holders.values())):
            self.pages.addWidget(page)
        self.setCentralWidget(panel(column(self._top_bar(), self.pages, spacing=0, grows=1)))
        self.setAcceptDrops(True)
        order_tabs(self.pages)
        self.modes.currentChanged.connect(self._show_mode)
        self.results.field_wanted.connect(self.go_to)
        self.recovery.failed.connect(self._warn)
        document.changed.connect(self._show_title)
        document.changed.connect(lambda: self.units.choose(document.display.unit_set))
        document.undo_stack.cleanChanged.connect(self._show_title)
        QApplication.styleHints().colorSchemeChanged.connect(self._apply_theme)
        self._restore_layout()
        self._show_title()

    def _design_page(self) -> QWidget:
        self.input_area, self.splitter = scrolling(self.inputs), QSplitter(childrenCollapsible=False, handleWidth=8)
        self.input_area.setMinimumWidth(max(47 * self.fontMetrics().horizontalAdvance("n"), 330))
        self.splitter.addWidget(self.input_area)
        self.splitter.addWidget(self.results)
        self.splitter.setStretchFactor(1, 1)
        # On the right, the margin is the room of the results' scroll bar.
        return panel(column(self.splitter, margins=(8, 8, 0, 8)))

    def _top_bar(self) -> TopBar:
        self.modes = QTabBar(expanding=False, drawBase=False, usesScrollButtons=False)
        self.modes.setAccessibleName("Parts of the program")
        for name in _MODES:
            self.modes.addTab(name)
        self.units = Combo("Units", {**UNIT_SETS}, "The set of units shown. It never changes a result.", 9)  # type: ignore[dict-item]
        self.units.choose(self.document.display.unit_set)
        self.units.on_chosen(lambda _: self.use_units(list(UNIT_SETS)[self.units.currentIndex()]))
        self.case_picker = CasePicker(self.document)
        commands = Commands(
            self.files,
            self.document.undo_stack,
            _MODES,
            start_job=self.start_job,
            show_mode=self.modes.setCurrentIndex,
            show_topic=self.show_topic,
            offered_topics=lambda: self.results.offered,
            use_units=self.use_units,
            use_theme=self.use_theme,
            show_sheet=self.show_sheet,
            show_recipe=self.show_recipe,
            show_manual=self.show_manual,
            close=self.close,
        )
        sheet = button("Print sheet…", "Preview, print or save the calculation sheet", self.show_sheet, "primary")
        self.menus = Menus(commands)
        self.addActions(self.menus.shortcuts)
        return TopBar(self.menus, self.case_picker, self.modes, self.units, sheet)

    def _show_mode(self, mode: int) -> None:
        if mode != CALCULATE:
            (self.additives if mode == ADDITIVES else self.trials).show()
        self.pages.setCurrentIndex(mode)

    def start_job(self, job: str) -> None:
        before = self.document.case_key
        self.files.new(job)
        if self.document.case_key != before:
            self.results.show_topic("overview")
            self.modes.setCurrentIndex(TRIALS if job == "trial" else CALCULATE)

    def _restore_layout(self) -> None:
        store, room = preferences.settings(), self.screen().availableSize()
        self.resize(min(1366, room.width() - 8), min(860, room.height() - 36))
        left = min(370, self.width() // 3)
        self.splitter.setSizes([left, self.width() - left - 16])
        for key, restore in (("geometry", self.restoreGeometry), ("splitter", self.splitter.restoreState)):
            if isinstance(state := store.value(key), QByteArray):
                restore(state)

    @cached_property
    def additives(self) -> AdditivesPanel:
        from ui.additives_panel import AdditivesPanel

        additives = AdditivesPanel(self.document)
        additives.used.connect(lambda: self.modes.setCurrentIndex(CALCULATE))
        self._holders[ADDITIVES].addWidget(additives)
        return additives

    @cached_property
    def trials(self) -> TrialsPanel:
        from ui.trials_panel import TrialsPanel

        trials = TrialsPanel(self.document)
        trials.designed.connect(lambda: self.go_to((*self.document.case_path, "flow")))
        note = MadeUpNote(self.document)
        note.setContentsMargins(8, 6, 8, 0)
        note.field_wanted.connect(self.go_to)
        self._holders[TRIALS].addWidget(note)
        self._holders[TRIALS].addWidget(trials, 1)
        note.refresh()
        return trials

    def _show_title(self) -> None:
        self.setWindowTitle(f"{self.files.name.replace('[*]', '[*][*]')}[*] - drcalc")
        self.setWindowModified(not self.document.undo_stack.isClean())

    def _warn(self, text: str) -> None:
        self.statusBar().showMessage(f"⚠ {text}", 60_000)

    def go_to(self, path: KeyPath) -> None:
        if path[0] == "additives":
            self.modes.setCurrentIndex(ADDITIVES)
            self.additives.go_to(path)
            return
        self.modes.setCurrentIndex(CALCULATE)
        if editor := self.inputs.editor_at(path):
            first_field(editor).setFocus(Qt.FocusReason.TabFocusReason)
            if self.inputs.options.isAncestorOf(editor):
                bring_into_view(self.inputs.options)
            bring_into_view(editor)

    def show_topic(self, topic: str) -> None:
        self.modes.setCurrentIndex(CALCULATE)
        self.results.show_topic(topic)

    def use_units(self, unit_set: UnitSet) -> None:
        preferences.settings().setValue("units", unit_set)
        self.units.choose(unit_set)
        self.document.use_units(unit_set)

    def use_theme(self, name: str) -> None:
        preferences.settings().setValue("theme", name)
        self._apply_theme()

    def _apply_theme(self) -> None:
        theme.apply(preferences.text("theme", "system"))
        self.document.faults_changed.emit()
        self.update()

    def show_sheet(self) -> SheetDialog | None:
        from ui.dialogs.sheet import SheetDialog

        if not self.results.answer.made_up.may_print():
            return None
        dialog = SheetDialog(self, self.document)
        dialog.open()
        return dialog

    def show_recipe(self) -> None:
        from ui.dialogs.recipe import RecipeDialog

        RecipeDialog(self, self.document.display).show()

    def show_manual(self) -> ManualDialog:
        from ui.dialogs.manual import ManualDialog

        dialog = ManualDialog(self)
        dialog.show()
        return dialog

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        path = Path(next(url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()))
        event.acceptProposedAction()
        # After the drop has returned, so that a dialog does not hold up the program that it came from.
        QTimer.singleShot(0, self, lambda: self.open_dropped(path))

    def open_dropped(self, path: Path) -> None:
        if path.suffix.lower() in TABLE_SUFFIXES:
            self.modes.setCurrentIndex(TRIALS)
            self.trials.open_file(path)
        elif path.suffix.lower() in ROUTE_SUFFIXES:
            self.modes.setCurrentIndex(CALCULATE)
            self.inputs.element.open_route(path)
        else:
            self.files.open(path)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_close():
            event.ignore()
            return
        store = preferences.settings()
        store.setValue("geometry", self.saveGeometry())
        store.setValue("splitter", self.splitter.saveState())
        self.document.undo_stack.cleanChanged.disconnect()
        self.recovery.close()
        stop_all(self)
