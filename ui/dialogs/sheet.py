"""The title block and choices of a sheet, with its preview."""

from __future__ import annotations

import base64

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QPixmap, QResizeEvent
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtWidgets import QDialog, QLabel, QPushButton, QWidget

from drcalc.errors import InputError
from drcalc.project.faults import case_names
from drcalc.project.project_spec import LARGEST_LOGO, ProjectSpec, TitleBlockSpec
from drcalc.project.text_files import read_bytes, write_atomic
from drcalc.sheet.document import CONTENTS, HANDED_OUT, Sheet, SheetOptions, make_sheet
from drcalc.sheet.title_block import read_logo
from drcalc.units.display import Display
from drcalc.units.kinds import UNIT_SETS
from ui import preferences
from ui.dialogs import pdf_pages
from ui.document import Document
from ui.forms.form import Form
from ui.results.page import Busy
from ui.saving import choose_and_save, choose_to_open
from ui.widgets import Check, Combo, FaultLabel, Label, Part, Spin, ask, button, column, panel, row, scrolling
from ui.worker import Runner

_PAUSE_MS = 400


class SheetDialog(QDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self.setWindowTitle("Calculation sheet")
        self.resize(parent.size().boundedTo(self.screen().availableSize()) * 0.96)
        self.document = document
        self.sheet: Sheet | None = None
        if "sheet" not in document.tree and preferences.title_block():
            document.set(("sheet",), preferences.title_block(), "Title block")
        self.runner, self.pause = Runner(self, self._on_sheet), QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self.pause.timeout.connect(self.make)
        left = scrolling(self._choices())
        left.setFixedWidth(50 * self.fontMetrics().horizontalAdvance("n"))
        self.setLayout(column(row(left, self._preview(), grows=1), margins=6))
        document.changed.connect(self._on_change)
        self.finished.connect(self._on_closed)
        self.make()

    def _choices(self) -> QWidget:
        document = self.document
        self.content, self.units = Combo("Content", CONTENTS), Combo("Units of the sheet", {**UNIT_SETS})  # type: ignore[dict-item]
        self.units.choose(document.display.unit_set)
        self.appendix = Check("Add the appendix", "Every element's working in full, more charts, and the profiles")
        self.studies = Check("Add velocity profiles and other additives", "After the calculation")
        names = case_names(document.tree)
        self.cases = [Check(name[:40].replace("&", "&&"), "Put this case on the sheet") for name in names]
        self.cases[document.index].setChecked(True)
        ticks = (box.clicked for box in (self.appendix, self.studies, *self.cases))
        for signal in (self.content.activated, self.units.activated, *ticks):
            signal.connect(self._on_change)
        self.forms = Form(document, ProjectSpec), Form(document, TitleBlockSpec, ("sheet",))
        remove = button("Remove", "Remove the logo", lambda: document.set(("sheet", "logo"), None, "Logo"))
        logo = row(Label("Logo"), button("Choose…", "A PNG or JPEG of up to 1 MiB", self._choose_logo), remove, grows=0)
        top: list[Part] = [row(self.content, self.units), self.appendix, self.studies, Label("Cases", bold=True)]
        top += self.cases
        return panel(column(*top, Label("Title block", bold=True), *self.forms, logo, None, margins=4))

    def _preview(self) -> QWidget:
        self.picture = QLabel(alignment=Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop)
        self.area, self.number = scrolling(self.picture), Spin("Page", 1, 1, 1)
        self.area.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.area.setAccessibleName("Preview")
        self.number.setPrefix("Page ")
        self.number.valueChanged.connect(self._show_page)
        self.busy, self.fault, self.notices = Busy(self.runner), FaultLabel(), Label()
        self.runner.finished.connect(self.fault.say)
        self.save_button, self.print_button, close = map(QPushButton, ("&Save PDF…", "&Print…", "Close"))
        for control, action in ((self.save_button, self.save), (self.print_button, self._print), (close, self.accept)):
            control.setAutoDefault(False)
            control.clicked.connect(action)
        back, on = button("◀", "Page before", self.number.stepDown), button("▶", "Next page", self.number.stepUp)
        bottom = row(back, self.number, on, None, self.save_button, self.print_button, close)
        return panel(column(self.busy, self.fault, self.notices, self.area, bottom, grows=3))

    def _on_change(self) -> None:
        self.runner.cancel()
        self._on_sheet(None)
        self.pause.start()

    def make(self) -> None:
        self.pause.stop()
        self._on_sheet(None)
        cases = tuple(index for index, box in enumerate(self.cases) if box.isChecked())
        self.fault.say("" if cases else "choose at least one case")
        for box in (self.appendix, self.studies):
            box.setEnabled(self.content.key not in HANDED_OUT)
        if cases:
            unit_set, in_window = list(UNIT_SETS)[self.units.currentIndex()], self.document.display
            # The window's own set keeps the units that were typed or chosen in it.
            display = in_window if unit_set == in_window.unit_set else Display(unit_set)
            extras = self.studies.isChecked(), self.appendix.isChecked()
            tree, options = self.document.tree, SheetOptions(cases, self.content.key, display, None, *extras)
            self.busy.start(lambda progress: [make_sheet(tree, options, progress)])

    def _on_sheet(self, sheet: Sheet | None) -> None:
        self.sheet = sheet
        for widget in (self.save_button, self.print_button, self.picture):
            widget.setEnabled(sheet is not None)
        self.notices.say(" ".join(sheet.notices) if sheet else "")
        if sheet:
            self.number.setMaximum(pdf_pages.page_count(sheet.pdf))
            self.number.setSuffix(f" of {self.number.maximum()}")
            self._show_page()

    def _show_page(self) -> None:
        if self.sheet:
            ratio = self.devicePixelRatioF()
            dpi = ratio * max(self.area.width() - 24, 200) / 8.5
            image = pdf_pages.page_image(self.sheet.pdf, self.number.value() - 1, dpi)
            image.setDevicePixelRatio(ratio)
            self.picture.setPixmap(QPixmap.fromImage(image))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._show_page()

    def _choose_logo(self) -> None:
        if path := choose_to_open(self, "Choose a logo", "Images (*.png *.jpg *.jpeg)"):
            try:
                encoded = base64.b64encode(read_bytes(path, LARGEST_LOGO)).decode()
                read_logo(encoded)
            except InputError as error:
                ask(self, "The logo was not added", f"{path.name}: {error}.")
            else:
                self.document.set(("sheet", "logo"), encoded, "Logo")

    def save(self) -> None:
        if sheet := self.sheet:
            name = self.document.path.stem if self.document.path else self.document.tree.get("title") or "sheet"
            if saved := choose_and_save(self, name, {".pdf": "PDF sheet"}, lambda path: write_atomic(path, sheet.pdf)):
                self.notices.say(" ".join([f"Saved as {saved}.", *sheet.notices]))

    def _print(self) -> None:
        if sheet := self.sheet:
            printer = pdf_pages.printer_for(self.document.get(("sheet", "paper")), self.number.maximum())
            if QPrintDialog(printer, self).exec() and not pdf_pages.print_pages(sheet.pdf, printer):
                ask(self, "Not printed", "The printer did not take the sheet. Save it as a PDF, and print that.")

    def _on_closed(self) -> None:
        self.pause.stop()
        self.runner.cancel()
        if block := self.document.tree.get("sheet"):
            preferences.remember_title_block(block)
        self.deleteLater()
