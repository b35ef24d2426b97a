"""The tab that steps one input through a range."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from drcalc.report.blocks import remark
from drcalc.report.pages.sweep import sweep
from drcalc.studies.sweep import MOST_STEPS, suggested_range, sweepable
from ui.document import Document, Draft
from ui.forms.form import FormSlot, Rows
from ui.forms.quantity_editor import QuantityEditor
from ui.results.page import Page
from ui.widgets import Card, Combo, Label, Spin, button, column, row


class SweepTab(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.ends = document, Draft({}, document.display, self)
        self.inputs, self.steps = Combo("Input to sweep"), Spin("Number of steps", 2, MOST_STEPS, 11)
        self.slot, self.page = FormSlot(), Page("Sweep", document)
        self.inputs.on_chosen(lambda _: self.refresh())
        self.run_button = button("Run the sweep", "Calculate the case at each step", self.run, "primary")
        labels = Label("Input", wraps=False), Label("Steps", wraps=False)
        top = row(labels[0], self.inputs, labels[1], self.steps, self.run_button, grows=1)
        inputs = column(Card(top, self.slot), margins=(0, 0, 10, 0))
        self.setLayout(column(inputs, self.page, spacing=8, grows=1))

    def refresh(self) -> None:
        document = self.document
        inputs = sweepable(document.tree, document.index)
        labels = {key: f"{item.group}: {item.declared.label}" for key, item in inputs.items()}
        self.inputs.offer(labels, self.inputs.key if self.inputs.key in inputs else next(iter(inputs)))
        self.ends.display = document.display
        self.slot.hold((document.case_key, self.inputs.key), self._make_ends)
        self.ends.changed.emit()
        self.page.show_blocks([remark("Sweep", "Choose an input and its range, and run the sweep.")], document.display)

    def _make_ends(self) -> Rows:
        swept = sweepable(self.document.tree, self.document.index)[self.inputs.key]
        self.ends.tree = dict(zip(("from", "to"), suggested_range(swept), strict=True))
        form = Rows(self.ends)
        for key in self.ends.tree:
            declared = replace(swept.declared, label=key.capitalize(), default=None)
            form.add(key, QuantityEditor(self.ends, (key,), declared))
        return form

    def run(self) -> None:
        tree, index, steps = self.document.tree, self.document.index, self.steps.value()
        swept = sweepable(tree, index)[self.inputs.key]
        ends = self.ends.get(("from",)) or "", self.ends.get(("to",)) or ""
        self.page.work_out(lambda progress: sweep(tree, index, swept, ends, steps, progress), self.document.display)
