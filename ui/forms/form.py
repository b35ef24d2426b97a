"""A form for any spec, from its declared fields."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Mapping
from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from drcalc.errors import KeyPath
from drcalc.fields.declare import Declared, Spec, chosen_way, declared_fields, is_blank
from drcalc.project.line_editing import given_by
from ui.document import Draft
from ui.forms.editors import ChoiceEditor, Editor, FlagEditor, QuantityEditor, RangeEditor, TextEditor
from ui.forms.rows_editor import RowsEditor
from ui.widgets import Combo, FaultLabel, Label, add_shown, button, column, discard, first_field, order_tabs

MakeEditor = Callable[[Draft, KeyPath, Declared], Editor]
_EDITORS: dict[str, MakeEditor] = {
    "quantity": QuantityEditor,
    "count": QuantityEditor,
    "range": RangeEditor,
    "choice": ChoiceEditor,
    "flag": FlagEditor,
    "text": TextEditor,
    "rows": RowsEditor,
}
_LABEL_CHARACTERS = 19


@dataclass(frozen=True)
class Row:
    label: QWidget | None
    editor: Editor
    fault: FaultLabel


class Rows(QWidget):
    """Labels, editors and their faults, in line with those of every other form."""

    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self.draft = draft
        self.rows: dict[str, Row] = {}
        self.grid = QGridLayout(self)
        self.grid.setContentsMargins(0, 0, 0, 0)
        self.grid.setVerticalSpacing(2)
        self.grid.setColumnStretch(1, 1)
        draft.changed.connect(self.refresh)
        draft.faults_changed.connect(self.show_faults)

    def detach(self) -> None:
        """Before it is replaced: its path may lead nowhere from now on."""
        self.draft.changed.disconnect(self.refresh)
        self.draft.faults_changed.disconnect(self.show_faults)

    def add(self, key: str, editor: Editor, label: QWidget | None = None, place: int | None = None) -> Row:
        top, is_wide = 3 * (len(self.rows) if place is None else place), isinstance(editor, RowsEditor)
        if label is None and not is_wide:
            label = Label(editor.declared.label, wraps=False)
            label.setWordWrap(True)
            label.setToolTip(editor.declared.help)
            label.setBuddy(first_field(editor))
        if label is not None:
            label.setFixedWidth(_LABEL_CHARACTERS * self.fontMetrics().horizontalAdvance("n"))
            self.grid.addWidget(label, top, 0)
        self.grid.addWidget(editor, top + is_wide, int(not is_wide), 1, 1 + is_wide)
        self.rows[key] = found = Row(label, editor, FaultLabel())
        self.grid.addWidget(found.fault, top + 2, 0, 1, 2)
        return found

    def refresh(self) -> None:
        for found in self.rows.values():
            found.editor.refresh()
        self.show_faults()

    def show_faults(self) -> None:
        for found in self.rows.values():
            found.fault.say("" if found.editor.isHidden() else found.editor.fault())


class Form(Rows):
    """Rare fields are made when they are first needed, and shown while they hold something or are asked for."""

    def __init__(
        self,
        draft: Draft,
        spec: type[Spec],
        path: KeyPath = (),
        keys: Collection[str] | None = None,
        special: Mapping[str, tuple[Declared, MakeEditor]] | None = None,
    ) -> None:
        super().__init__(draft)
        self.spec, self.path, self.special = spec, path, special or {}
        declared = declared_fields(spec) | {key: field for key, (field, _) in self.special.items()}
        self.fields = {key: declared[key] for key in keys or spec.model_fields if key in declared}
        self._ways = [next(iter(ways)) for ways in spec.ALTERNATIVES]
        self._set_aside: dict[str, object] = {}
        """What another way of giving a value held, such as a profile, in case the user goes back to it."""
        self.more = button("More…", "Show or hide the fields that are seldom needed", self.refresh)
        self.more.setCheckable(True)
        self.more.setAutoRaise(True)
        self.grid.addWidget(self.more, 3 * len(self.fields), 1, Qt.AlignmentFlag.AlignRight)
        self.more.setVisible(any(field.rare for field in self.fields.values()))
        self.refresh()

    def editor(self, key: str) -> Editor:
        return self.rows[key].editor

    def _make(self, key: str) -> None:
        field, label = self.fields[key], None
        for number, ways in enumerate(self.spec.ALTERNATIVES):
            if way := next((way for way, keys in ways.items() if keys[0] == key), None):
                label = Combo(f"How {way.lower()} is given", {name: name for name in ways}, "Other ways to give this")
                label.choose(way)
                label.on_chosen(lambda chosen, number=number: self.give_by(number, chosen))  # type: ignore[misc]
        make = self.special[key][1] if key in self.special else _EDITORS[field.style]
        self.add(key, make(self.draft, (*self.path, key), field), label, list(self.fields).index(key))

    def give_by(self, number: int, way: str) -> None:
        ways = self.spec.ALTERNATIVES[number]
        self._ways[number] = way
        values = self.draft.get(self.path)
        changed = given_by(values, ways, way)
        self._set_aside |= {key: value for key, value in values.items() if key not in changed}
        restored = {key: self._set_aside.pop(key) for key in ways[way] if key in self._set_aside}
        self.draft.set(self.path, restored | changed, way)
        self.refresh()
        first_field(self.editor(ways[way][0])).setFocus()

    def _unused(self) -> set[str]:
        values, unused = self.draft.get(self.path) or {}, set()
        for number, ways in enumerate(self.spec.ALTERNATIVES):
            self._ways[number] = next(iter(chosen_way(ways, values)), self._ways[number])
            unused |= {key for way, keys in ways.items() if way != self._ways[number] for key in keys}
        return unused

    def refresh(self) -> None:
        values, unused, count = self.draft.get(self.path) or {}, self._unused(), len(self.rows)
        for key, field in self.fields.items():
            in_use = (
                key in self.rows
                and self.editor(key).isAncestorOf(self.focusWidget() or self)
                and not self.editor(key).isHidden()
            )
            wanted = not field.rare or self.more.isChecked() or in_use or (*self.path, key) in self.draft.faults
            shown = not is_blank(values.get(key)) or (wanted and key not in unused)
            if shown and key not in self.rows:
                self._make(key)
            if found := self.rows.get(key):
                for widget in filter(None, (found.label, found.editor)):
                    widget.setVisible(shown)
                if isinstance(found.label, Combo):
                    found.label.choose(
                        next(way for ways in self.spec.ALTERNATIVES for way in ways if ways[way][0] == key)
                    )
                if shown:
                    found.editor.refresh()
        self.more.setText("Fewer" if self.more.isChecked() else "More…")
        if len(self.rows) > count:
            order_tabs(self)
        super().show_faults()

    def show_faults(self) -> None:
        depth = len(self.path)
        wrong = {str(path[depth]) for path in self.draft.faults if len(path) > depth and path[:depth] == self.path}
        if any(key not in self.rows or self.editor(key).isHidden() for key in wrong & self.fields.keys()):
            self.refresh()
        else:
            super().show_faults()


class FormSlot(QWidget):
    """The place of a form that is replaced when what it edits changes."""

    def __init__(self) -> None:
        super().__init__()
        self.stack = column()
        self.setLayout(self.stack)
        self.form: Rows | None = None
        self._key: Hashable = None

    def hold(self, key: Hashable, make: Callable[[], Rows]) -> None:
        """A key of None leaves the place empty."""
        if key == self._key:
            return
        had_focus = self.isAncestorOf(self.window().focusWidget() or self.window())
        if self.form:
            self.form.detach()
            discard(self.form)
        self._key, self.form = key, None if key is None else make()
        if self.form:
            add_shown(self.stack, self.form)
            order_tabs(self)
            if had_focus:
                first_field(next(iter(self.form.rows.values())).editor).setFocus()
