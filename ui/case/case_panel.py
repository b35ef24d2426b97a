"""All the inputs of the current case, and the list of cases."""

from __future__ import annotations

from PySide6.QtWidgets import QInputDialog, QWidget

from drcalc.errors import KeyPath
from drcalc.fields.declare import Declared
from drcalc.liquids.specs import LIQUID_KINDS
from drcalc.project import editing
from drcalc.project.case_spec import LIQUID_SPECS, CaseSpec, PricesSpec
from drcalc.project.faults import case_name
from drcalc.project.project_spec import MOST_CASES
from drcalc.project.tree import Tree, with_value
from ui.case.duty_form import DutyForm
from ui.case.line_editor import LineEditor
from ui.document import Document
from ui.forms.editors import ChoiceEditor, Editor
from ui.forms.form import Form, FormSlot
from ui.widgets import Combo, Label, button, column, row

_LIQUID = Declared(
    "choice", "Liquid", "Its properties are listed on the Pipe tab.", default="water", choices=LIQUID_KINDS
)


class _LiquidEditor(ChoiceEditor):
    def choose(self, key: str) -> None:
        fluid = self.draft.get(self.path[:-1])
        if key != fluid["kind"]:
            self.draft.set(self.path[:-1], editing.with_liquid(fluid, key), "Liquid")


class CasePanel(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.cases = Combo("Case", tip="The cases of this project")
        self.cases.on_chosen(lambda key: document.show_state(document.tree, int(key)))
        actions = {
            "&Duplicate": lambda: self._add(document.case, case_name(document.tree, document.index)),
            "&New": lambda: self._add(editing.new_case(""), f"Case {len(document.tree['cases']) + 1}"),
            "&Rename…": self._rename,
            "De&lete": self._delete,
        }
        self.case_actions = button("Cases", "Duplicate, add, rename or delete a case", actions)
        self.duty, self.liquid, self.prices, self.site = (FormSlot() for _ in range(4))
        document.changed.connect(self.refresh)
        self.line = LineEditor(document)
        top = row(self.cases, self.case_actions, grows=0)
        rest = Label("Prices", bold=True), self.prices, Label("Site, what-if and notes", bold=True), self.site
        self.setLayout(column(top, self.duty, self.liquid, self.line, *rest, None, margin=6, spacing=5))
        self.refresh()

    def refresh(self) -> None:
        document = self.document
        tree, path, kind = document.tree, document.case_path, document.case["fluid"]["kind"]
        self.cases.offer({str(index): case_name(tree, index) for index in range(len(tree["cases"]))}, str(path[1]))
        self.duty.hold(path, lambda: DutyForm(document))
        liquid = {"kind": (_LIQUID, _LiquidEditor)}
        self.liquid.hold((path, kind), lambda: Form(document, LIQUID_SPECS[kind], (*path, "fluid"), special=liquid))
        self.prices.hold(path, lambda: Form(document, PricesSpec, (*path, "prices")))
        self.site.hold(path, lambda: Form(document, CaseSpec, path, ("altitude", "shortfall", "notes")))

    def editor_at(self, path: KeyPath) -> Editor | None:
        """Selects the element, if the path is in one."""
        if path[2:3] == ("line",) and len(path) > 3:
            self.document.select(int(path[3]))
        shown = (editor for editor in self.findChildren(Editor) if editor.isVisibleTo(self))
        return next((editor for editor in shown if editor.path == path[: len(editor.path)]), None)

    def _add(self, case: Tree, name: str) -> None:
        tree = self.document.tree
        if len(tree["cases"]) < MOST_CASES:
            self.document.replace(editing.with_case(tree, case, name), "Add case", len(tree["cases"]))

    def _rename(self) -> None:
        tree, index = self.document.tree, self.document.index
        name, accepted = QInputDialog.getText(self, "Rename the case", "Name", text=case_name(tree, index))
        if accepted and name.strip():
            self.document.replace(editing.renamed_case(tree, index, name.strip()[:200]), "Rename case")

    def _delete(self) -> None:
        tree = self.document.tree
        replacement = None if len(tree["cases"]) > 1 else editing.new_case("Case 1")
        self.document.replace(with_value(tree, self.document.case_path, replacement), "Delete case")
