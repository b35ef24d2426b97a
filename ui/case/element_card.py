"""The selected element of the line, with its rarer fields folded away."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QPaintEvent

from drcalc.errors import KeyPath
from drcalc.fields.declare import Declared, Spec, declared_fields
from drcalc.project import editing
from drcalc.project.build import additive_ids
from drcalc.project.elements import ELEMENT_SPECS
from drcalc.project.elements.pipe import PipeSpec
from drcalc.project.elements.pump import PumpSpec
from drcalc.project.inputs import names_in_line
from drcalc.project.line_editing import bore_note, places_of
from drcalc.project.timeline_editing import with_element_name
from drcalc.project.tree import Tree, merged, values_at, with_value
from drcalc.project.ways import given_by
from ui.case.element_editors import AdditiveEditor, FittingsEditor, MaterialEditor, ProfileEditor, asked_survey
from ui.case.element_groups import element_groups
from ui.case.pump_editors import RunningEditor, SpeedEditor, UnitsEditor, units_label
from ui.document import Document, Draft
from ui.forms.editors import Editor, TextEditor
from ui.forms.form import Form, FormSlot, Special
from ui.forms.quantity_editor import QuantityEditor
from ui.forms.rows_editor import imported_rows
from ui.widgets import Card, Label, ask, button, describe, row

_SPECIAL: dict[str, Special] = {
    "pipe": {"profile": ProfileEditor, "material": MaterialEditor, "fittings": FittingsEditor},
    "injection": {"additive": AdditiveEditor},
    "pump": {"series": UnitsEditor, "speed": SpeedEditor, "min_speed": SpeedEditor},
}
# So that the units are in view under a curve, on a small screen.
_FIRST = {"pump": ("head", "curve", "efficiency", "series")}
# These are in the title's row, or share the row of another.
_WITH_NO_ROW = ("name", "switched_off", "parallel")
# What a table that is pasted on an element is taken for: the link that offers it, and its tip.
_TABLES = {
    "injection": ("Vendor's table…", "Type or paste a table of dose and %DR, and dose that product here (Ctrl+V)"),
    "pump": ("Paste its curve…", "Paste a table of flow, head, efficiency and NPSHr (Ctrl+V)"),
}


class _Title(TextEditor):
    """The element's name, which is typed over where it stands."""

    def __init__(self, draft: Draft, path: KeyPath, declared: Declared) -> None:
        super().__init__(draft, path, declared)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.edit.setProperty("look", "title")

    def write(self, value: object, *, is_typing: bool = False) -> None:
        """A timeline's events name their skids, so they follow."""
        name = None if value is None else str(value)
        case = with_element_name(self.draft.get(self.path[:2]), int(self.path[3]), name)
        self.draft.set(self.path[:2], case, "Name", is_typing=is_typing)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.edit.hasFocus() or self.underMouse():
            super().paintEvent(event)


class ElementCard(Card):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.slot = document, FormSlot()
        self.title = _Title(document, (), declared_fields(PipeSpec)["name"])
        self.note = Label(wraps=False, tone="muted")
        self.table_button = button("Table", "Table", self.paste_table, "link")
        self.running = RunningEditor(document)
        self.put(row(self.title, self.note, self.running, self.table_button, grows=0), self.slot)
        self._open: dict[str, set[str]] = {}
        """By kind, the folds that were left open, so that the next element shows the same fields."""
        document.changed.connect(self.refresh)
        document.selected.connect(self.refresh)
        document.faults_changed.connect(self.running.show_fault)
        self.refresh()

    @property
    def path(self) -> KeyPath:
        return *self.document.case_path, "line", self.document.element

    @property
    def element(self) -> Tree:
        return values_at(self.document.tree, self.path) or {"kind": ""}

    def refresh(self) -> None:
        kind, document = self.element["kind"], self.document
        self.slot.hold((document.case_key, document.element, kind) if kind else None, self._form)
        self.title.setVisible(bool(kind))
        self.running.setVisible(kind == "pump")
        self.running.path = (*self.path, "switched_off")
        if kind == "pump":
            self._show_station()
        if not kind:
            return
        self.title.path = (*self.path, "name")
        self.title.refresh()
        self.title.edit.setPlaceholderText(names_in_line(document.case)[document.element])
        self._explain_blanks()
        self.note.say(document.display.say(bore_note(self.element)) if kind == "pipe" else "")
        self.table_button.setVisible(kind in _TABLES and not self.element.get("curve"))
        if kind in _TABLES:
            self.table_button.setText(_TABLES[kind][0])
            describe(self.table_button, *_TABLES[kind])

    def _show_station(self) -> None:
        self.running.refresh()
        self.running.show_fault()
        label = self.slot.form.rows["series"].label if self.slot.form else None
        if isinstance(label, Label):
            words, tip = units_label(self.document)
            label.setText(words)
            label.setToolTip(tip)

    def _explain_blanks(self) -> None:
        """Where another field gives the value, or a blank has a meaning of its own."""
        rows, element = self.slot.form.rows if self.slot.form else {}, self.element
        on_curve = {key for point in element.get("curve", ()) for key in point}
        hints = {key: "from the curve" * (key in on_curve) for key in ("efficiency", "npsh_required")}
        hints["max_pressure"] = "from the grade" * bool(element.get("grade"))
        hints |= {"speed": "as rated", "min_speed": "no drive"}
        for key in rows.keys() & hints:
            if isinstance(editor := rows[key].editor, QuantityEditor):
                editor.placeholder = hints[key]
                editor.show_placeholder()

    def _form(self) -> Form:
        kind, place = self.element["kind"], self.document.element
        spec, groups = ELEMENT_SPECS[kind], element_groups(self.document, place)
        in_order = dict.fromkeys([*_FIRST.get(kind, ()), *spec.model_fields])
        keys = [key for key in in_order if key not in _WITH_NO_ROW]
        form = Form(self.document, spec, self.path, keys, _SPECIAL.get(kind), groups)
        was_open = self._open.setdefault(kind, set())
        for name, fold in {"More": form.more, **{name: fold.button for name, fold in form.folds.items()}}.items():
            fold.setChecked(name in was_open)
            fold.toggled.connect(lambda is_open, name=name: was_open.add(name) if is_open else was_open.discard(name))
        return form

    def reveal(self, path: KeyPath) -> Editor | None:
        for editor in (self.title, self.running):
            if path == editor.path:
                return editor
        return self.slot.form.reveal(path) if self.slot.form else None

    def paste_table(self) -> None:
        """A pipe takes a table as its profile, a pump as its curve, and an injection as its product's."""
        document, kind = self.document, self.element["kind"]
        if kind == "pipe" and (keys := asked_survey(self, self.element, pastes=True)):
            self._give("Profile", PipeSpec, keys)
        elif kind == "pump" and (rows := imported_rows(self, declared_fields(PumpSpec)["curve"], pastes=True)):
            document.typed_lately.update(rows[0].values())
            self._give("Curve", PumpSpec, {"curve": rows})
        elif kind == "injection":
            from ui.dialogs.vendor_product import asked_product

            if product := asked_product(self, document.display):
                tree, product_id = editing.with_product(document.tree, product, additive_ids(document.tree))
                old = self.element.get("additive")
                case = editing.with_additive_replaced(document.case, old, product_id)
                document.replace(with_value(tree, document.case_path, case), "Vendor's table")

    def open_route(self, path: Path) -> None:
        """As the profile of the selected pipe, or of the line's only one."""
        pipes = places_of(self.document.case, "pipe")
        if len(pipes) == 1:
            self.document.select(pipes[0])
        if self.document.element not in pipes:
            ask(self, "Which pipe?", "Select the pipe that follows this route, and then drop the file again.")
        elif keys := asked_survey(self, self.element, path=path):
            self._give("Profile", PipeSpec, keys)

    def _give(self, way: str, spec: type[Spec], values: Tree) -> None:
        ways = next(ways for ways in spec.ALTERNATIVES if way in ways)
        self.document.set(self.path, merged(given_by(self.element, ways, way, self.document.display), values), way)
