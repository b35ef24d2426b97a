"""The line that names the starting values which an answer, or a trial's fit, still rests on."""

from __future__ import annotations

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from drcalc.project import made_up
from drcalc.project.inputs import Input
from drcalc.report.tones import signed
from ui.document import Document
from ui.widgets import Label, ask, button, row

_CHANGE, _ACCEPT = "Change them", "They are right"


class MadeUpNote(QWidget):
    field_wanted = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.words = document, Label(tone="warning")
        self._shown_for: object = None
        self.words.setContentsMargins(6, 0, 0, 0)
        change = button(_CHANGE, "Go to the first value that is still made up", self._go_to_first, "link")
        accept = button(_ACCEPT, "Take these values as your own", self._accept, "link")
        self.setLayout(row(self.words, change, accept, grows=0))
        document.calculated.connect(self.refresh)
        # Typing the same number over a made-up one brings no new result.
        document.changed.connect(self.refresh)
        self.hide()

    @property
    def inputs(self) -> list[Input]:
        return made_up.made_up_inputs(self.document.tree, self.document.index)

    def refresh(self) -> None:
        if self.document.outcome is None:
            # While a result is awaited the note stays as it is, unless another case has been opened.
            self.setHidden(self.isHidden() or self._shown_for != self.document.case_key)
            return
        self._shown_for = self.document.case_key
        inputs = self.inputs if self.document.result else []
        self.words.setText(signed("warning", f"Still made up: {made_up.in_words(inputs)}."))
        self.setVisible(bool(inputs))

    def may_print(self) -> bool:
        """A sheet cannot tell a starting value from a typed one, so they are settled before it is made."""
        if not (inputs := self.inputs):
            return True
        text = f"The sheet would show these starting values as your own: {made_up.in_words(inputs)}."
        if ask(self, "Some values are still made up", text, _ACCEPT, _CHANGE) == _CHANGE:
            self._go_to_first()
            return False
        self._accept()
        return True

    def _go_to_first(self) -> None:
        for first in self.inputs[:1]:
            self.field_wanted.emit(first.path)

    def _accept(self) -> None:
        self.document.replace(made_up.accepted(self.document.tree, self.document.index), "Accept the starting values")
