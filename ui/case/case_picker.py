"""The list of a project's cases, and what can be done to them."""

from __future__ import annotations

from PySide6.QtWidgets import QInputDialog, QWidget

from drcalc.project import editing
from drcalc.project.faults import case_name, case_names
from drcalc.project.project_spec import MOST_CASES
from drcalc.project.starts import new_project
from drcalc.project.tree import Tree, values_at, with_value
from ui.document import Document
from ui.widgets import Combo, button, row


class CasePicker(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.cases = Combo("Case", tip="The cases of this project", characters=14)
        self.cases.on_chosen(lambda key: document.show_state(document.tree, int(key)))
        actions = {
            "&Duplicate": lambda: self._add(document.case, case_name(document.tree, document.index)),
            "&New": lambda: self._add(self._new_case(), f"Case {len(document.tree['cases']) + 1}"),
            "&Rename…": self._rename,
            "De&lete": self._delete,
        }
        self.menu_button = button("Cases", "Duplicate, add, rename or delete a case", actions)
        self.setLayout(row(self.cases, self.menu_button, grows=0))
        document.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        names = {str(index): name for index, name in enumerate(case_names(self.document.tree))}
        self.cases.offer(names, str(self.document.index))

    def _new_case(self) -> Tree:
        return values_at(new_project(unit_set=self.document.display.unit_set), ("cases", 0))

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
        replacement = None if len(tree["cases"]) > 1 else self._new_case()
        self.document.replace(with_value(tree, self.document.case_path, replacement), "Delete case")
