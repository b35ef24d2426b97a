"""A product from a vendor's table, with its curve in view while it is typed or pasted."""

from __future__ import annotations

import contextlib

from PySide6.QtGui import QGuiApplication, QKeyEvent
from PySide6.QtWidgets import QWidget

from drcalc.additives.catalogue import build_additive
from drcalc.additives.models import MODELS
from drcalc.errors import FieldError
from drcalc.fields.reader import Reader
from drcalc.project.tree import Tree, aside_of, merged, with_aside, without
from drcalc.report.blocks import Block, remark
from drcalc.report.pages.additive_page import dose_chart
from drcalc.tables.vendor_table import pasted_product
from drcalc.units.display import Display
from ui.document import Draft
from ui.forms.editors import is_table_paste
from ui.forms.entry_grid import EntryGrid
from ui.forms.form import Form, FormSlot
from ui.results.page import Page
from ui.widgets import Card, Check, Dialog, Label, column, row

_KEYS = ("name", "points", "curves", "dose_basis", "product_density", "source")
_HOW = "Type the vendor's points, or copy them in a spreadsheet and press Ctrl+V here. The table sets the dose range."
_BASIS = "The injection rate depends on what the ppm count. Vendors mostly quote product by volume: see the data sheet."
_DENSITY = "A dose by volume needs the product's density too. It is on the data sheet; type it with any unit."


class VendorProduct(Dialog):
    def __init__(self, parent: QWidget, display: Display) -> None:
        super().__init__(parent, "A vendor's table", 860, 460)
        self.draft = Draft({"model": "table", "name": "Vendor's product"}, display, self)
        self.slot, self.page = FormSlot(), Page("Curve")
        buttons = self.ok_and_cancel()
        self.ok.setText("Use this product")
        tip = "For a vendor's set of curves, such as from 1 to 40 cSt"
        self.by_viscosity = Check("A column for each viscosity", tip)
        self.by_viscosity.clicked.connect(self._choose_model)
        self.hint = Label(tone="muted")
        inputs = Card(self.slot, self.by_viscosity, None, self.hint)
        inputs.setFixedWidth(50 * self.fontMetrics().horizontalAdvance("n"))
        self.setLayout(column(row(inputs, self.page, grows=1), buttons, margins=8, spacing=8))
        self.draft.changed.connect(self.refresh)
        self.draft.set((), self.draft.tree | pasted_product(QGuiApplication.clipboard().text()))
        if self.slot.form:
            self.slot.form.take_focus(at_blank=True)

    def refresh(self) -> None:
        draft, spec = self.draft, MODELS[self.draft.tree["model"]]
        self.slot.hold(spec, lambda: Form(draft, spec, (), _KEYS))
        self.by_viscosity.setChecked(draft.tree["model"] != "table")
        self.ok.setEnabled(False)
        with draft.marking():
            build_additive("", Reader(spec(**draft.tree)))
            self.ok.setEnabled(True)
        lacks_density = ("product_density",) in draft.faults and not draft.get(("product_density",))
        self.hint.setText(_DENSITY if lacks_density else _BASIS)
        # The curve does not depend on what the dose counts, so it is drawn before that is chosen.
        blocks: list[Block] = [remark("The curve is drawn here", _HOW)]
        with contextlib.suppress(FieldError):
            basis = draft.tree.get("dose_basis") or "product-mass"
            curve = draft.tree | {"dose_basis": basis, "product_density": "1 SG"}
            blocks = [dose_chart(build_additive("", Reader(spec(**curve))))]
        self.page.show_blocks(blocks, draft.display)

    def _choose_model(self, by_viscosity: bool) -> None:
        """The other kind of table is set aside, and comes back if the box is clicked again."""
        tree, tables = self.draft.tree, ("points", "curves")
        left = {key: tree[key] for key in tables if key in tree}
        changes = aside_of(tree).get("table", {}) | {"model": "table-by-viscosity" if by_viscosity else "table"}
        self.draft.set((), with_aside(merged(without(tree, tables), changes), {"table": left}))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not is_table_paste(event):
            super().keyPressEvent(event)
        elif product := pasted_product(QGuiApplication.clipboard().text()):
            self.draft.set((), without(self.draft.tree, ["points", "curves", "notes"]) | product)
        elif self.slot.form and (table := self.slot.form.findChild(EntryGrid)):
            table.pasted.emit()


def asked_product(parent: QWidget, display: Display) -> Tree | None:
    dialog = VendorProduct(parent, display)
    return dialog.draft.tree if dialog.is_accepted() else None
