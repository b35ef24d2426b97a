"""The form of one element of the line."""

from __future__ import annotations

from collections.abc import Mapping

from PySide6.QtWidgets import QWidget

from drcalc.errors import KeyPath
from drcalc.fields.declare import Declared, declared_fields
from drcalc.project.build import additive_entry, additive_ids
from drcalc.project.case_spec import ELEMENT_SPECS, InjectionSpec
from drcalc.project.inputs import names_in_line
from drcalc.project.line_editing import pipe_facts
from drcalc.tables.columns import PROFILE
from ui.document import Document, Draft
from ui.forms.editors import ChoiceEditor, Editor, QuantityEditor
from ui.forms.form import Form, MakeEditor
from ui.widgets import Label, button, column, row

_PROFILE = Declared("text", "Profile", "Elevation by distance along the pipe, up to 100,000 points.")
_SOLVED = {"dose": ("dose", "cheapest_dose"), "head": ("pump_head", "cheapest_dose"), "inner_diameter": ("diameter",)}
_MOST_EDITED_POINTS = 2000


class AdditiveEditor(ChoiceEditor):
    def choices(self) -> Mapping[str, str]:
        tree = self.draft.tree
        return {key: additive_entry(tree, key).get("name", "").strip() or key for key in additive_ids(tree)}


class ProfileEditor(Editor):
    def __init__(self, draft: Draft, path: KeyPath, declared: Declared) -> None:
        super().__init__(draft, path, declared)
        self.count, self.change = Label(), button("Edit or import…", declared.help, self._change)
        self.setLayout(row(self.count, self.change, grows=0))

    def refresh(self) -> None:
        self.count.setText(f"{len(self.draft.get((*self.path, 'points')) or ())} points")

    def fault(self) -> str:
        return super().fault() or ("" if self.draft.get(self.path) else "a profile is needed: import one")

    def _change(self) -> None:
        from ui.dialogs.table_import import TableImport

        profile = self.draft.get(self.path) or {"distance_unit": "km", "elevation_unit": "m", "points": ()}
        lines = [f"Distance ({profile['distance_unit']}); Elevation ({profile['elevation_unit']})"]
        lines += [f"{distance:.12g}; {elevation:.12g}" for distance, elevation in profile["points"]]
        text = "\n".join(lines) + "\n" if len(lines) <= _MOST_EDITED_POINTS else ""
        if found := TableImport(self, "Elevation profile", PROFILE, text, lambda table: table.as_profile()).ask():
            self.write(found.as_profile())


_SPECIAL: dict[str, dict[str, tuple[Declared, MakeEditor]]] = {
    "pipe": {"profile": (_PROFILE, ProfileEditor)},
    "injection": {"additive": (declared_fields(InjectionSpec)["additive"], AdditiveEditor)},
}


class ElementForm(QWidget):
    def __init__(self, document: Document, place: int) -> None:
        super().__init__()
        self.document, self.place, self.kind = document, place, document.case["line"][place]["kind"]
        self.path = (*document.case_path, "line", place)
        self.form = Form(document, ELEMENT_SPECS[self.kind], self.path, special=_SPECIAL.get(self.kind))
        self.title, self.facts = Label(bold=True), Label()
        self.setLayout(column(row(self.title, self.form.more, grows=0), self.form, self.facts, spacing=1))
        self.refresh()

    def refresh(self) -> None:
        case = self.document.case
        self.title.setText(names_in_line(case)[self.place][:100])
        self.facts.say(self.document.display.say(pipe_facts(case["line"][self.place])) if self.kind == "pipe" else "")
        for key, unknowns in _SOLVED.items():
            if key in self.form.rows and isinstance(editor := self.form.editor(key), QuantityEditor):
                editor.placeholder = "solved for" if case.get("solve_for") in unknowns else ""
                editor.refresh()
