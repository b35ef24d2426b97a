"""What every form is made of: labelled editors, and folds that hold more of them."""

from __future__ import annotations

from collections.abc import Callable, Hashable

from PySide6.QtCore import QPointF, QSize, Qt
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractButton, QHBoxLayout, QWidget

from drcalc.errors import KeyPath
from drcalc.project.starts import starting_keys
from ui import theme
from ui.document import Draft
from ui.forms.callout import Callout
from ui.forms.editors import Editor, mark_of
from ui.painting import MARK_TONES, Mark, draw_box, draw_chevron, draw_text, field_height
from ui.widgets import (
    FaultLabel,
    Label,
    add_shown,
    bring_into_view,
    column,
    describe,
    discard,
    first_field,
    order_tabs,
    parts_of,
    row,
)

_LABEL_CHARACTERS = 17
_GAP = 4
_MARKED = {"needed": "a value is needed", "wrong": "a value is refused"}


def label_width(widget: QWidget) -> int:
    return _LABEL_CHARACTERS * widget.fontMetrics().horizontalAdvance("n")


def labelled(name: str, control: QWidget) -> QHBoxLayout:
    """A control that edits no field, in line with those that do."""
    label = Label(name, wraps=False)
    label.setFixedWidth(label_width(label))
    label.setBuddy(control)
    return row(label, control, grows=1)


class Row(QWidget):
    def __init__(self, editor: Editor, label: QWidget | None) -> None:
        super().__init__()
        if label is None and not editor.IS_WIDE:
            label = Label(editor.declared.label, wraps=False)
            label.setWordWrap(label.sizeHint().width() > label_width(self))
            label.setToolTip(editor.declared.help)
            label.setBuddy(first_field(editor))
            label.setIndent(label_width(self) // 8 if editor.declared.label == "at" else 0)
        self.editor, self.label = editor, label
        if label is None:
            self.setLayout(row(editor))
        elif editor.IS_WIDE:
            label.setFixedWidth(label_width(self) // 2)
            editor.use_title(label)
            self.setLayout(row(editor))
        else:
            label.setFixedWidth(label_width(self))
            self.setLayout(row(label, editor, grows=1))


class FoldButton(QAbstractButton):
    """A title, what is inside in a few words, and an arrow."""

    def __init__(self, title: str, tip: str) -> None:
        super().__init__()
        self.setText(title)
        self.setCheckable(True)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        describe(self, title, tip)
        self.summary, self.tone = "", "muted"
        self.mark: Mark = ""
        self.is_made_up = False
        """Its summary has starting values in it."""

    def say(self, summary: str, tone: str) -> None:
        if (summary, tone) != (self.summary, self.tone):
            self.summary, self.tone = summary, tone
            self.setAccessibleDescription(summary)
            self.update()

    def sizeHint(self) -> QSize:
        return QSize(label_width(self), field_height(self))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.click()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        marked = None if self.isChecked() else MARK_TONES.get(self.mark)
        room = self.rect().adjusted(0, 0, -20, 0)
        with QPainter(self) as painter:
            if self.hasFocus() or self.underMouse() or marked:
                fill = "selection" if self.hasFocus() else f"{marked}_background" if marked else "hover"
                draw_box(painter, self.rect(), fill)
            title = draw_text(painter, room, self.text(), marked or ("accent" if self.isChecked() else "text"))
            summary = _MARKED[self.mark] if marked else self.summary
            font = painter.font()
            font.setItalic(self.is_made_up and not marked)
            painter.setFont(font)
            # A long summary may start early, in the room that a short title leaves.
            fitting = room.width() - self.fontMetrics().horizontalAdvance(summary) - 2
            room.setLeft(max(min(label_width(self) + _GAP + 7, fitting), title + 14))
            draw_text(painter, room, summary, marked or self.tone)
            draw_chevron(painter, QPointF(self.width() - 11, self.height() / 2), points_down=self.isChecked())


class Fold(QWidget):
    """A row that opens to a form, which is made when it is first wanted."""

    def __init__(
        self,
        draft: Draft,
        title: str,
        tip: str,
        paths: list[KeyPath],
        make: Callable[[], Rows],
        summary: Callable[[], str],
    ) -> None:
        """`paths` are those of the fields inside."""
        super().__init__()
        self.draft, self.paths, self.make, self.summary = draft, paths, make, summary
        self.button, self.slot = FoldButton(title, tip), FormSlot()
        self.setLayout(column(self.button, self.slot, spacing=2))
        self.slot.hide()
        self.slot.setContentsMargins(0, 0, 0, 5)
        self.button.toggled.connect(self._on_toggled)

    def paintEvent(self, event: QPaintEvent) -> None:
        """Rules above and below show which fields belong to it."""
        if self.button.isChecked():
            with QPainter(self) as painter:
                for top in (0, self.height() - 1):
                    painter.fillRect(0, top, self.width(), 1, theme.colour("border"))

    def _on_toggled(self, is_open: bool) -> None:
        self.slot.setVisible(is_open)
        self.refresh()
        # One that is opened again on the next element must not scroll the list from under the pointer.
        if is_open and self.isVisible():
            bring_into_view(self)

    @property
    def holds_values(self) -> bool:
        return any(self.draft.get(path) for path in self.paths)

    def shape(self) -> Hashable:
        """The form is made again when this changes."""
        return True

    def holds(self, path: KeyPath) -> bool:
        return any(path[: len(start)] == start for start in self.paths)

    def refresh(self) -> None:
        self.slot.hold(self.shape() if self.button.isChecked() else None, self.make)
        self.show_faults()

    def show_faults(self) -> None:
        self.button.is_made_up = any(starting_keys(self.draft.get(path)) for path in self.paths)
        self.button.say(self.summary(), "text" if self.holds_values and not self.button.is_made_up else "muted")
        if (mark := mark_of(self.draft, self.paths)) != self.button.mark:
            self.button.mark = mark
            self.button.update()


class Rows(QWidget):
    """Labels and editors, in line with those of every other form."""

    def __init__(self, draft: Draft, path: KeyPath = ()) -> None:
        super().__init__()
        self.draft = draft
        self.rows: dict[str, Row] = {}
        self.folds: dict[str, Fold] = {}
        self._places: list[float] = []
        self.stack, self.note = column(spacing=3), FaultLabel()
        self.note.setParent(self)
        self.setLayout(column(self.stack, self.note, spacing=3))
        # A case's faults are listed where its answer would be. Any other form says its first at its own foot.
        self._says_faults = path[:1] not in (("cases",), ("additives",), ("liquids",))
        self.is_attached = True
        draft.changed.connect(self._on_changed)
        draft.faults_changed.connect(self._on_faults)

    def _on_changed(self) -> None:
        if self.is_attached:
            self.refresh()

    def _on_faults(self) -> None:
        if self.is_attached:
            self.show_faults()

    def detach(self) -> None:
        """Before it is replaced: its path may lead nowhere from now on."""
        for form in (self, *self.findChildren(Rows)):
            form.is_attached = False

    def insert(self, widget: QWidget, place: float | None = None) -> None:
        """Before all that has a higher place. With none, at the end."""
        place = max(self._places, default=0) + 1 if place is None else place
        self.stack.insertWidget(sum(other <= place for other in self._places), widget)
        self._places.append(place)

    def add(self, key: str, editor: Editor, label: QWidget | None = None, place: float | None = None) -> None:
        self.rows[key] = Row(editor, label)
        self.insert(self.rows[key], place)

    def add_fold(self, fold: Fold, place: float | None = None) -> None:
        self.folds[fold.button.text()] = fold
        self.insert(fold, place)

    def editor(self, key: str) -> Editor:
        return self.rows[key].editor

    def take_focus(self, *, at_blank: bool = False) -> None:
        """In the first field; or, if asked, in the first that is blank and has no default."""
        editors = [row.editor for row in parts_of(self.stack) if isinstance(row, Row) and row.isVisibleTo(self)]
        blank = [editor for editor in editors if self.draft.get(editor.path) is None and not editor.declared.default]
        for editor in (blank * at_blank or editors)[:1]:
            first_field(editor).setFocus(Qt.FocusReason.TabFocusReason)

    def reveal(self, path: KeyPath) -> Editor | None:
        """The editor of the field at this path, with any fold over it opened."""
        for field_row in self.rows.values():
            if field_row.isVisibleTo(self) and any(path[: len(start)] == start for start in field_row.editor.paths):
                return field_row.editor.part_at(path)
        for fold in self.folds.values():
            if fold.holds(path):
                fold.show()
                fold.button.setChecked(True)
                return fold.slot.form.reveal(path) if fold.slot.form else None
        return None

    def refresh(self) -> None:
        for field_row in self.rows.values():
            if field_row.isVisibleTo(self):
                field_row.editor.refresh()
        for fold in self.folds.values():
            fold.refresh()
        self.show_faults()

    def show_faults(self) -> None:
        editors = [field_row.editor for field_row in self.rows.values() if field_row.isVisibleTo(self)]
        for editor in editors:
            editor.show_fault()
        for fold in self.folds.values():
            fold.show_faults()
        wrong = next((editor for editor in editors if editor.mark == "wrong"), None)
        if self._says_faults:
            self.note.say(f"{wrong.declared.label}: {wrong.fault()}" if wrong else "")
        elif wrong:
            Callout.wake(self)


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
                self.form.take_focus()
