"""All the inputs of the current case: its duty, its line, the selected element, and what is seldom needed."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QMoveEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from drcalc.errors import KeyPath
from drcalc.project.starts import has_starting_values
from ui.case.duty_form import DutyForm
from ui.case.element_card import ElementCard
from ui.case.line_card import LineCard
from ui.case.options_card import OptionsCard
from ui.document import Document
from ui.forms.editors import Editor, is_table_paste
from ui.forms.rows import FormSlot
from ui.painting import field_height
from ui.widgets import Card, Label, bring_into_view, button, column

# The height of all but the line's list, in fields, with a pipe selected.
_FIELDS_BESIDE_LIST = 21.9


class CasePanel(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.duty = document, FormSlot()
        document.changed.connect(self.refresh)
        self.line, self.element, self.options = LineCard(document), ElementCard(document), OptionsCard(document)
        tip = "In place of what you had typed, which has come back"
        self.offer = button("Keep the answer", tip, self._keep, "primary")
        self.legend = Label("Values in italics are made up. Type your own over them.")
        self.legend.setProperty("look", "starting")
        self.legend.setIndent(10)
        self.setLayout(column(Card(self.duty), self.line, self.element, self.options, self.legend, None, spacing=8))
        self.offer.setParent(self)
        self.line.added.connect(lambda: self._start_typing(at_blank=True))
        self.line.list.itemActivated.connect(lambda: self._start_typing(at_blank=False))
        self.line.list.installEventFilter(self)
        self.refresh()

    def refresh(self) -> None:
        self.duty.hold(self.document.case_key, partial(DutyForm, self.document))
        self.legend.setVisible(has_starting_values(self.document.case))
        offer = self.document.offer
        self.offer.setText(offer.label if offer else "")
        self.offer.setVisible(offer is not None)
        self._place_offer()

    def _place_offer(self) -> None:
        """It floats at the foot of what is in view, so that nothing shifts when it comes or goes."""
        if self.offer.isVisibleTo(self):
            self.offer.adjustSize()
            view = self.parentWidget() or self
            foot = self.mapFrom(view, view.rect().bottomLeft()).y()
            self.offer.move((self.width() - self.offer.width()) // 2, foot - self.offer.height() - 6)
            self.offer.raise_()

    def moveEvent(self, event: QMoveEvent) -> None:
        self._place_offer()

    def _keep(self) -> None:
        if offer := self.document.offer:
            self.document.replace(offer.tree, "Keep the answer")

    def _start_typing(self, *, at_blank: bool) -> None:
        if self.element.slot.form:
            self.element.slot.form.take_focus(at_blank=at_blank)
            bring_into_view(self.element.focusWidget() or self.element)

    def editor_at(self, path: KeyPath) -> Editor | None:
        """Selects the element and opens the fold that the path is in, if any."""
        if path[0] == "cases" and path[2:3] == ("line",):
            if not path[3:]:
                self.line.add_button.setFocus(Qt.FocusReason.TabFocusReason)
                return None
            self.document.select(int(path[3]))
            return self.element.reveal(path)
        return (self.duty.form and self.duty.form.reveal(path)) or self.options.reveal(path)

    def showEvent(self, event: QShowEvent) -> None:
        if viewport := self.parentWidget():
            viewport.installEventFilter(self)
            self._fit_list(viewport)

    def _fit_list(self, viewport: QWidget) -> None:
        self.line.fit_in(viewport.height() - int(_FIELDS_BESIDE_LIST * field_height(self)))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and isinstance(watched, QWidget) and watched is self.parentWidget():
            self._fit_list(watched)
        elif event.type() == QEvent.Type.KeyPress and is_table_paste(event):
            self.element.paste_table()
            return True
        return False

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if is_table_paste(event):
            self.element.paste_table()
        else:
            super().keyPressEvent(event)
