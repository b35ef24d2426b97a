"""An editor for each style of field. Each shows the value at its path, and writes every change back."""

from __future__ import annotations

from collections.abc import Mapping

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QGuiApplication, QKeyEvent, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from drcalc.errors import Fault, KeyPath
from drcalc.fields.declare import LONGEST_TEXT, Declared, is_blank, is_given
from drcalc.fields.reader import find_choice
from drcalc.project.cures import worded
from drcalc.units import entry
from ui.document import Document, Draft
from ui.painting import Mark, draw_field, field_height
from ui.widgets import Check, Combo, as_sentence, describe, row


def is_table_paste(event: QEvent) -> bool:
    is_paste = isinstance(event, QKeyEvent) and event.matches(QKeySequence.StandardKey.Paste)
    return is_paste and "\n" in QGuiApplication.clipboard().text().strip()


def mark_of(draft: Draft, paths: list[KeyPath]) -> Mark:
    """For the faults at these paths, and inside them."""
    faulty = draft.faults_in(*paths)
    return "" if not faulty else "needed" if all(is_blank(draft.get(at)) for at in faulty) else "wrong"


class LineEdit(QLineEdit):
    """It has no box of its own: its editor draws one round it and its unit."""

    focus_moved = Signal()

    def __init__(self, draft: Draft, name: str, tip: str) -> None:
        super().__init__(maxLength=LONGEST_TEXT)
        self.setProperty("bare", True)
        self.setAcceptDrops(False)
        self.setMinimumWidth(24)
        self.selects_on_click = False
        """So that one click is enough to type over a number."""
        self._in_project = isinstance(draft, Document)
        describe(self, name, tip)

    def event(self, event: QEvent) -> bool:
        # Undo belongs to the project, and a pasted table to the form, not to the field that has the focus.
        keys = QKeySequence.StandardKey
        is_undo = isinstance(event, QKeyEvent) and (event.matches(keys.Undo) or event.matches(keys.Redo))
        if (is_undo and self._in_project) or is_table_paste(event):
            event.ignore()
            return False
        if event.type() == QEvent.Type.ToolTip and self.hasFocus():
            # It would cover the next field, and take the click that was meant for that.
            return True
        if isinstance(event, QFocusEvent):
            self.focus_moved.emit()
        return super().event(event)

    def show_text(self, text: str) -> None:
        if text != self.text():
            self.setText(text)
            self.setCursorPosition(0)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        if self.selects_on_click and event.reason() == Qt.FocusReason.MouseFocusReason:
            QTimer.singleShot(0, self, self.selectAll)


class Editor(QWidget):
    IS_WIDE = False
    """A wide editor takes the label's place too, and shows its own title."""
    DECLARED: Declared | None = None
    """The label and the help of a field whose spec declares none."""

    def __init__(self, draft: Draft, path: KeyPath, declared: Declared) -> None:
        super().__init__()
        self.draft, self.path, self.declared = draft, path, declared
        self.stands_for: list[KeyPath] = []
        """Fields out of view whose faults this one shows, such as a missing head where a curve is to be given."""
        self.hands_over = False
        """Another editor stands for this one."""
        self.mark: Mark = ""
        self.message = ""

    @property
    def paths(self) -> list[KeyPath]:
        """Those whose faults it shows."""
        return [] if self.hands_over else [self.path, *self.stands_for]

    def refresh(self) -> None:
        raise NotImplementedError

    def part_at(self, path: KeyPath) -> Editor:
        """An editor of several fields gives the part that holds this one."""
        return self

    def use_title(self, title: QWidget) -> None:
        """For a wide editor: show this in place of its own title."""
        raise NotImplementedError

    def fault(self) -> str:
        """The first at this field or inside it."""
        faults = (Fault(at, self.draft.faults[at]) for at in self.draft.faults_in(*self.paths))
        return next((worded(self.draft.tree, fault, self.draft.display) for fault in faults), "")

    def show_fault(self) -> None:
        reason = self.fault()
        self.message = as_sentence(reason)
        if (mark := mark_of(self.draft, self.paths) or ("wrong" if reason else "")) != self.mark:
            self.mark = mark
            self.show_mark()

    def show_mark(self) -> None:
        self.update()

    def write(self, value: object, *, is_typing: bool = False) -> None:
        self.draft.set(self.path, value, self.declared.label, is_typing=is_typing)


class BoxedEditor(Editor):
    """A line of text in a box."""

    def __init__(self, draft: Draft, path: KeyPath, declared: Declared) -> None:
        super().__init__(draft, path, declared)
        self.edit = LineEdit(draft, declared.label, entry.with_own_units(declared.help, draft.display))
        self.edit.focus_moved.connect(self.update)
        self.setFixedHeight(field_height(self))
        self.parts = row(self.edit, spacing=0, grows=0)
        self.setLayout(self.parts)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            draw_field(painter, self.rect(), self.mark, has_focus=self.edit.hasFocus(), is_idle=self.edit.isReadOnly())


class TextEditor(BoxedEditor):
    def __init__(self, draft: Draft, path: KeyPath, declared: Declared) -> None:
        super().__init__(draft, path, declared)
        self.edit.textEdited.connect(lambda text: self.write(text or None, is_typing=True))

    def refresh(self) -> None:
        self.edit.show_text(self.draft.get(self.path) or "")


class TickEditor(Editor):
    """It has no frame, unless it is marked."""

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.mark:
            with QPainter(self) as painter:
                draw_field(painter, self.rect(), self.mark, has_focus=False)


class FlagEditor(TickEditor):
    def __init__(self, draft: Draft, path: KeyPath, declared: Declared) -> None:
        super().__init__(draft, path, declared)
        self.box = Check(declared.label, declared.help, labelled=False)
        self.box.clicked.connect(lambda checked: self.write(checked or None))
        self.setFixedHeight(field_height(self))
        self.setLayout(row(self.box))

    def refresh(self) -> None:
        self.box.setChecked(bool(self.draft.get(self.path)))


class ChoiceEditor(Editor):
    def __init__(self, draft: Draft, path: KeyPath, declared: Declared) -> None:
        super().__init__(draft, path, declared)
        self.box = Combo(declared.label, tip=declared.help)
        self.box.on_chosen(self.choose)
        self.setLayout(row(self.box))

    def choices(self) -> Mapping[str, str]:
        return self.declared.choices if self.declared.default else {"": "", **self.declared.choices}

    def choose(self, key: str) -> None:
        self.write(key or None)

    def refresh(self) -> None:
        choices, value = self.choices(), self.draft.get(self.path)
        typed = str(value) if is_given(self.declared, value) else self.declared.default or ""
        known = typed if typed in choices else find_choice(typed, choices)
        self.box.offer(choices if known is not None else {typed: typed, **choices}, known or typed)

    def show_mark(self) -> None:
        self.box.mark = self.mark
        self.box.update()
