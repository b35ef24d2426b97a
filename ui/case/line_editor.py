"""The ordered line: its schematic, its buttons, and the forms of its elements."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from drcalc.project.case_spec import MOST_ELEMENTS
from drcalc.project.line_editing import edited_line, new_element
from drcalc.project.tree import Tree
from ui.case.element_form import ElementForm
from ui.case.schematic import Schematic
from ui.document import Document
from ui.widgets import FaultLabel, Label, add_shown, button, column, discard, order_tabs, row

# One injection and one pipe are both in view. A longer line shows the selected element.
_ALL_IN_VIEW = 2


class LineEditor(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.forms: dict[tuple[int, int, str], ElementForm] = {}
        kinds = {kind.capitalize(): partial(self.add, kind) for kind in ("pipe", "injection", "pump")}
        self.remove_button = button("Remove", "Remove the selected element", self.remove)
        self.earlier = button("◀", "Move the selected element upstream", lambda: self.shift(-1))
        self.later = button("▶", "Move the selected element downstream", lambda: self.shift(1))
        adding = button("Add", "Add an element after the selected one", kinds)
        self.schematic, self.fault, self.stack = Schematic(document), FaultLabel(), column(spacing=2)
        top = row(Label("Line", bold=True), adding, self.remove_button, self.earlier, self.later, grows=0)
        self.setLayout(column(top, self.schematic, self.fault, self.stack, spacing=2))
        document.changed.connect(self.refresh)
        document.selected.connect(self.refresh)
        document.faults_changed.connect(self._show_fault)
        self.refresh()

    @property
    def line(self) -> list[Tree]:
        line: list[Tree] = self.document.case["line"]
        return line

    def _write(self, edit: Callable[[list[Tree]], list[Tree]], what: str, selected: int) -> None:
        self.document.set(self.document.case_path, edited_line(self.document.case, edit), what)
        self.document.select(selected)

    def add(self, kind: str) -> None:
        place = min(self.document.element + 1, len(self.line))
        # An injection or a pump after the last pipe would serve nothing.
        place -= kind != "pipe" and 0 < place == len(self.line) and self.line[-1]["kind"] == "pipe"
        if len(self.line) < MOST_ELEMENTS:
            element = new_element(kind, self.document.case)
            self._write(lambda line: [*line[:place], element, *line[place:]], f"Add {kind}", place)

    def remove(self) -> None:
        place = self.document.element
        self._write(lambda line: [*line[:place], *line[place + 1 :]], "Remove element", place)

    def shift(self, step: int) -> None:
        place = self.document.element
        swapped = {place: place + step, place + step: place}
        self._write(lambda line: [line[swapped.get(i, i)] for i in range(len(line))], "Move element", place + step)

    def _show_fault(self) -> None:
        self.fault.say(self.document.faults.get((*self.document.case_path, "line"), ""))

    def refresh(self) -> None:
        line, selected = self.line, self.document.element
        self.remove_button.setEnabled(len(line) > 1)
        self.earlier.setEnabled(selected > 0)
        self.later.setEnabled(selected < len(line) - 1)
        places = range(len(line)) if len(line) <= _ALL_IN_VIEW else [selected]
        wanted = [(self.document.index, place, line[place]["kind"]) for place in places]
        if wanted != list(self.forms):
            for form in self.forms.values():
                form.form.detach()
                discard(form)
            self.forms = {key: ElementForm(self.document, key[1]) for key in wanted}
            for form in self.forms.values():
                add_shown(self.stack, form)
            order_tabs(self)
        for form in self.forms.values():
            form.refresh()
