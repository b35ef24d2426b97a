"""The catalogue and the project's own products: records, curves and forms."""

from __future__ import annotations

import html
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem, QWidget

from drcalc.additives.models import MODELS
from drcalc.additives.product import ProductSpec
from drcalc.errors import Fault, InputError, KeyPath
from drcalc.fields.declare import declared_fields
from drcalc.project import editing
from drcalc.project.build import additive_entry, additive_ids, read_additive
from drcalc.project.cures import worded
from drcalc.project.faults import case_names
from drcalc.project.files import load_products, save_products
from drcalc.project.inputs import used_additives
from drcalc.project.line_editing import places_of
from drcalc.project.summaries import additive_name
from drcalc.project.tree import Tree, value_at, values_at, with_value
from drcalc.report.blocks import remark
from drcalc.report.pages.additive_page import additive_page
from ui.document import Document
from ui.forms.editors import is_table_paste
from ui.forms.form import Form, FormSlot
from ui.forms.quantity_editor import RangeEditor
from ui.results.page import Page
from ui.saving import choose_and_save, choose_to_open
from ui.widgets import Card, Label, ask, button, column, describe, first_field, panel, row, scrolling

_ID = Qt.ItemDataRole.UserRole


class AdditivesPanel(QWidget):
    used = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.chosen = next(iter(used_additives(document.case)), "")
        self.list, self.slot, self.page = QListWidget(), FormSlot(), Page("Record and curves")
        self.title, self.model = Label(bold=True, scale=1.25), Label(tone="muted")
        self.shelf, letter = self._shelf(), self.fontMetrics().horizontalAdvance("n")
        self.form_area = scrolling(panel(column(Card(self.slot), None)))
        self.form_area.setFixedWidth(48 * letter)
        self.shelf.setFixedWidth(31 * letter)
        self.copy_button = button("Copy", "Make a copy that can be edited", self.copy)
        self.delete_button = button("Delete", "Delete this product from the project", self._delete)
        tip = "Dose this additive at every injection of the current case"
        use = button("Use in this case", tip, self.use, "primary")
        top = Card(row(column(self.title, self.model, spacing=0), self.copy_button, self.delete_button, use, grows=0))
        body = row(self.form_area, self.page, spacing=8, grows=1)
        parts = row(self.shelf, column(top, body, spacing=8, grows=1), spacing=8, grows=1)
        self.setLayout(column(parts, margins=8))
        self._listed: object = None
        document.changed.connect(self.refresh)

    def _shelf(self) -> Card:
        describe(self.list, "Additives", "The project's own products, and then the catalogue")
        self.list.setFrameShape(QFrame.Shape.NoFrame)
        self.list.setProperty("look", "shelf")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.currentItemChanged.connect(lambda item: self.choose(item.data(_ID)) if item else None)
        models = {spec.LABEL: partial(self.add, editing.new_product(model)) for model, spec in MODELS.items()}
        vendor = button("Vendor's table…", "Type or paste a table of dose and %DR (Ctrl+V)", self.add_vendors_table)
        other = button("Other", "Enter a product by the constants of a model", models)
        self.export_button = button("Export…", "Save the project's own products to a file", self._export, "link")
        passing = button("Import…", "Add the products of a file or of another project", self._import, "link")
        return Card(row(vendor, other, None), self.list, row(passing, self.export_button, None), spacing=6, grows=1)

    @property
    def products(self) -> Tree:
        """Those of the project, and not of the catalogue."""
        return values_at(self.document.tree, ("additives",))

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if is_table_paste(event):
            self.add_vendors_table()
        else:
            super().keyPressEvent(event)

    def choose(self, additive_id: str) -> None:
        self.chosen = additive_id
        self.refresh()

    def go_to(self, path: KeyPath) -> None:
        self.choose(str(path[1]))
        if self.slot.form and (editor := self.slot.form.reveal(path)):
            first_field(editor).setFocus()

    def refresh(self) -> None:
        document, tree = self.document, self.document.tree
        ids = additive_ids(tree)
        self.chosen = self.chosen if self.chosen in ids else ids[0]
        path, model = ("additives", self.chosen), self.products.get(self.chosen, {}).get("model")
        self.slot.hold(model and (path, model), lambda: self._form(MODELS[model]))
        if not self.isVisible():
            return
        self._show_list({key: additive_name(tree, key)[:100] for key in ids})
        self.form_area.setVisible(bool(model))
        self.title.setText(additive_name(tree, self.chosen)[:100])
        self.model.setText(MODELS[model].LABEL if model else "From the catalogue. Copy it to change it.")
        self.delete_button.setVisible(bool(model))
        self.export_button.setEnabled(bool(self.products))
        additive = None
        with document.marking(("additives",)):
            additive = read_additive(tree, self.chosen)
        if additive is None:
            self.page.show_blocks([remark("No curves yet", self._what_is_wrong(MODELS[model]))], document.display)
        else:
            self.page.work_out(lambda _: additive_page(additive), document.display)

    def _what_is_wrong(self, spec: type[ProductSpec]) -> str:
        document, fields = self.document, declared_fields(spec)
        reasons: dict[str, str] = {}
        for path, reason in reversed(document.faults.items()):
            if path[0] == "additives" and path[2:]:
                label = fields[str(path[2])].label if path[2] in fields else str(path[2]).capitalize()
                reasons.setdefault(label, worded(document.tree, Fault(path, reason), document.display))
        return " ".join(f"{label}: {reason}." for label, reason in reasons.items())

    def _form(self, spec: type[ProductSpec]) -> Form:
        """With the model's own constants first, after the name."""
        constants = [key for key in spec.model_fields if key not in ProductSpec.model_fields]
        keys = ["name", *constants, "dose_basis", "product_density", *spec.model_fields]
        form = Form(self.document, spec, ("additives", self.chosen), keys)
        if "doses" in vars(spec) and isinstance(doses := form.editor("dose_range"), RangeEditor):
            for end in doses.ends:
                end.placeholder = "table's"
                end.show_placeholder()
        return form

    def _show_list(self, names: dict[str, str]) -> None:
        with QSignalBlocker(self.list):
            if (listed := (names, list(self.products))) != self._listed:
                self._listed = listed
                self.list.clear()
                for title, is_own in (("This project", True), ("Catalogue", False)):
                    part = {key: name for key, name in names.items() if (key in self.products) == is_own}
                    self._add_part(title, part)
            items = (self.list.item(place) for place in range(self.list.count()))
            self.list.setCurrentItem(next(item for item in items if item.data(_ID) == self.chosen))

    def _add_part(self, title: str, names: dict[str, str]) -> None:
        if names:
            heading = QListWidgetItem(title, self.list)
            heading.setFlags(Qt.ItemFlag.NoItemFlags)
            font = heading.font()
            font.setBold(True)
            heading.setFont(font)
        for key, name in names.items():
            item = QListWidgetItem(name, self.list)
            item.setData(_ID, key)
            item.setToolTip(f"<p>{html.escape(name)}</p>")

    def add(self, product: Tree) -> None:
        tree, self.chosen = editing.with_product(self.document.tree, product, additive_ids(self.document.tree))
        self.document.replace(tree, "Add product")
        if self.slot.form:
            self.slot.form.take_focus()

    def add_vendors_table(self) -> None:
        from ui.dialogs.vendor_product import asked_product

        if product := asked_product(self, self.document.display):
            self.add(product)

    def copy(self) -> None:
        tree = self.document.tree
        self.add(additive_entry(tree, self.chosen) | {"name": f"Copy of {additive_name(tree, self.chosen)[:200]}"})

    def use(self) -> None:
        tree, path = self.document.tree, self.document.case_path
        if self.chosen in self.products:
            tree, self.chosen = editing.named_by_name(tree, self.chosen, additive_ids(tree))
        case = editing.using_additive(value_at(tree, path), self.chosen)
        self.document.replace(with_value(tree, path, case), "Additive")
        self.document.select(places_of(case, "injection")[0])
        self.used.emit()

    def _delete(self) -> None:
        tree = self.document.tree
        cases = zip(case_names(tree), tree["cases"], strict=True)
        if users := [name for name, case in cases if self.chosen in used_additives(case)]:
            ask(self, "The product is in use", f"Choose another additive first in: {', '.join(users)[:500]}.")
        else:
            self.document.set(("additives", self.chosen), None, "Delete product")

    def _export(self) -> None:
        choose_and_save(self, "products", {".json": "Products"}, lambda path: save_products(path, self.products))

    def _import(self) -> None:
        path = choose_to_open(self, "Import products", "Products or projects (*.json *.drcalc *.pdf)")
        if path is None:
            return
        try:
            products = load_products(path)
        except InputError as error:
            ask(self, "Nothing was imported", str(error))
            return
        tree = self.document.tree
        for key, product in products.items():
            if product not in self.products.values():
                tree, self.chosen = editing.with_product(tree, product, additive_ids(tree), key)
        if tree is self.document.tree:
            ask(self, "Nothing was imported", f"{path.name} has no product that this project lacks.")
        else:
            self.document.replace(tree, "Import products")
