"""The recipe of a batch or a master solution."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from drcalc.fields.reader import Reader
from drcalc.report.blocks import Block
from drcalc.report.pages.recipe import RecipeSpec, recipe
from drcalc.units.display import Display
from ui.document import Draft
from ui.forms.form import Form
from ui.results.page import Page
from ui.widgets import Dialog, column


class RecipeDialog(Dialog):
    def __init__(self, parent: QWidget, display: Display) -> None:
        super().__init__(parent, "Batch recipe", 440, 360)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.draft = Draft({"volume": "160 L", "dose": "15 ppm"}, display, self)
        self.form, self.page = Form(self.draft, RecipeSpec), Page("Recipe")
        self.setLayout(column(self.form, self.page, margins=8, grows=1))
        self.draft.changed.connect(self._calculate)
        self._calculate()

    def _calculate(self) -> None:
        blocks: list[Block] = []
        with self.draft.marking():
            blocks.append(recipe(Reader(RecipeSpec(**self.draft.tree))))
        self.page.show_blocks(blocks, self.draft.display)
