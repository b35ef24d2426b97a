"""Why a case has no result: what is missing or refused, with a link to each field, and any cure as a button."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QToolButton, QWidget

from drcalc.errors import Fault
from drcalc.fields.declare import is_blank
from drcalc.fields.reader import NEEDED
from drcalc.project.cures import Cure, cures, is_question, worded
from drcalc.project.inputs import place_on_form
from ui.document import Document
from ui.widgets import Label, add_shown, button, column, discard, order_tabs, panel, row

_MOST_LISTED = 4
_MOST_CURES = 3


class Problems(QWidget):
    fault_wanted = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.stack = document, column(spacing=3)
        self.setLayout(self.stack)
        self._lines: list[QWidget] = []
        document.calculated.connect(self.refresh)

    @property
    def faults(self) -> list[Fault]:
        """One for each field. What only names a product or a liquid is not blamed for that one's own fault."""
        outcome = self.document.outcome
        by_path = {fault.path: fault for fault in reversed(outcome.faults if outcome else ())}
        return [fault for fault in reversed(by_path.values()) if not fault.reason.endswith("has a fault of its own")]

    @property
    def is_only_incomplete(self) -> bool:
        """Nothing that was typed is wrong."""
        return all(map(self._is_missing, self.faults))

    def _is_missing(self, fault: Fault) -> bool:
        return is_blank(self.document.get(fault.path)) or is_question(fault)

    def headline(self) -> str:
        if self.faults and all(map(is_question, self.faults)):
            return "What is to be found now?"
        if self.faults and self.is_only_incomplete:
            return "One more value is needed" if len(self.faults) == 1 else f"{len(self.faults)} more values are needed"
        return "No result"

    def refresh(self) -> None:
        document, faults = self.document, self.faults
        for line in self._lines:
            discard(line)
        self._lines = [self._line(fault) for fault in faults[:_MOST_LISTED]]
        if faults[_MOST_LISTED:]:
            self._lines.append(Label(f"And {len(faults) - _MOST_LISTED} more, which are marked.", tone="muted"))
        if offered := cures(document.tree, document.index, faults, document.display)[:_MOST_CURES]:
            buttons = (self._cure_button(cure, is_first=cure is offered[0]) for cure in offered)
            self._lines.append(panel(row(*buttons, None)))
        for line in self._lines:
            add_shown(self.stack, line)
        if self._lines:
            order_tabs(self)

    def _line(self, fault: Fault) -> QWidget:
        document = self.document
        place = place_on_form(document.tree, document.index, fault.path)
        link = button(place.replace("&", "&&"), "Go to this field", partial(self.fault_wanted.emit, fault.path), "link")
        why = "is needed" if fault.reason.startswith(NEEDED) else f"– {worded(document.tree, fault, document.display)}"
        return panel(row(link, Label(why, tone="muted" if self._is_missing(fault) else "fault"), grows=1))

    def _cure_button(self, cure: Cure, *, is_first: bool) -> QToolButton:
        apply, tip = partial(self.document.replace, cure.tree, cure.label), f"{cure.label}. Undo takes it back."
        return button(cure.label.replace("&", "&&"), tip, apply, "primary" if is_first else "plain")
