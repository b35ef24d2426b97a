"""What is solved for, the flow, and the two ends."""

from __future__ import annotations

from dataclasses import replace

from drcalc.errors import InputError
from drcalc.fields.declare import declared_fields
from drcalc.project.case_spec import CaseSpec, EndSpec
from drcalc.project.editing import solving_for
from drcalc.project.line_editing import flow_at_velocity, with_tank
from ui.document import Document
from ui.forms.editors import ChoiceEditor, QuantityEditor
from ui.forms.form import Rows
from ui.widgets import Combo


class _UnknownEditor(ChoiceEditor):
    draft: Document

    def choose(self, key: str) -> None:
        document = self.draft
        if key != document.case.get("solve_for", self.declared.default):
            case = solving_for(document.case, key, document.result, document.display, document.element)
            document.set(document.case_path, case, self.declared.label)


class _FlowEditor(QuantityEditor):
    draft: Document

    def to_stored(self, text: str) -> tuple[str, str]:
        try:
            flow = flow_at_velocity(self.draft.case, text, self.draft.display)
        except InputError as error:
            return super().to_stored(text)[0], str(error)
        return (flow, "") if flow else super().to_stored(text)


class DutyForm(Rows):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document = document
        path, fields, pressure = document.case_path, declared_fields(CaseSpec), declared_fields(EndSpec)["pressure"]
        self.add("solve_for", _UnknownEditor(document, (*path, "solve_for"), fields["solve_for"]))
        flow = replace(fields["flow"], help=f"{fields['flow'].help} Or type a velocity, such as 2 m/s.")
        self.add("flow", _FlowEditor(document, (*path, "flow"), flow))
        self.ends: dict[str, Combo] = {}
        for end in ("inlet", "outlet"):
            name = end.capitalize()
            tip = "A point in the pipe, or a tank. A tank adds its entrance or exit loss to the pipe's fittings."
            self.ends[end] = box = Combo(f"Kind of {end}", {"pipe": f"{name} pressure", "tank": f"{name} tank"}, tip)
            box.on_chosen(lambda kind, end=end: self._set_end(end, kind))  # type: ignore[misc]
            editor = QuantityEditor(document, (*path, end, "pressure"), replace(pressure, label=f"{name} pressure"))
            self.add(f"{end}_pressure", editor, box)
        self.refresh()

    def _set_end(self, end: str, kind: str) -> None:
        case = with_tank(self.document.case, end, is_tank=kind == "tank")
        self.document.set(self.document.case_path, case, f"Kind of {end}")

    def refresh(self) -> None:
        case = self.document.case
        for end, box in self.ends.items():
            box.choose(str((case.get(end) or {}).get("kind") or "pipe").strip().lower())
        for key, found in self.rows.items():
            if isinstance(editor := found.editor, QuantityEditor):
                is_solved = key == (case.get("solve_for") or "inlet_pressure")
                editor.placeholder = "solved for" if is_solved else ""
                editor.setEnabled(not is_solved or self.document.get(editor.path) is not None)
        super().refresh()

    def show_faults(self) -> None:
        super().show_faults()
        for end in self.ends:
            if reason := self.document.faults.get((*self.document.case_path, end, "kind")):
                self.rows[f"{end}_pressure"].fault.say(reason)
