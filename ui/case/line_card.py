"""The line's list, and the actions that add, copy, move and remove its elements."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QToolButton

from drcalc.project import line_editing
from drcalc.project.case_spec import MOST_ELEMENTS
from drcalc.project.elements import ELEMENT_SPECS
from drcalc.project.tree import Tree
from ui.case.line_list import LineList
from ui.document import Document
from ui.widgets import Card, Label, button, fix_scroll_bars, row

_FEWEST_ROWS = 4


class LineCard(Card):
    added = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.list, self.title = document, LineList(document), Label("Line", bold=True, wraps=False)
        self._room = 0
        kinds = {spec.LABEL or kind.capitalize(): partial(self.add, kind) for kind, spec in ELEMENT_SPECS.items()}
        self.add_button = button("+ Add", "Add an element after the selected one", kinds, "link")
        self.copy_button = self._action("Duplicate", "Duplicate", "Ctrl+D", self.duplicate)
        self.earlier = self._action("↑", "Move upstream", "Alt+Up", lambda: self.shift(-1))
        self.later = self._action("↓", "Move downstream", "Alt+Down", lambda: self.shift(1))
        self.remove_button = self._action("Remove", "Remove", "Del", self.remove)
        actions = self.add_button, self.copy_button, self.earlier, self.later, self.remove_button
        self.put(row(self.title, None, *actions, spacing=1), self.list)
        self.list.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.list.dragged.connect(self.move_element)
        for signal in (document.changed, document.selected, document.faults_changed):
            signal.connect(self.refresh)
        self.refresh()

    def _action(self, text: str, name: str, keys: str, act: Callable[[], None]) -> QToolButton:
        link = button(text, f"{name}: the selected element ({keys} in the list)", act, "link")
        in_list_only = Qt.ShortcutContext.WidgetShortcut
        action = QAction(name, self.list, shortcut=QKeySequence(keys), shortcutContext=in_list_only)
        action.triggered.connect(link.click)
        self.list.addAction(action)
        return link

    @property
    def line(self) -> list[Tree]:
        line: list[Tree] = self.document.case["line"]
        return line

    def _write(self, case: Tree, what: str, selected: int) -> None:
        self.document.set(self.document.case_path, case, what)
        self.document.select(selected)

    def add(self, kind: str) -> None:
        if len(self.line) < MOST_ELEMENTS:
            after_selected = min(self.document.element + 1, len(self.line))
            case, place = line_editing.with_element(self.document.case, kind, after_selected)
            self._write(case, f"Add {kind}", place)
            self.added.emit()

    def duplicate(self) -> None:
        place = self.document.element
        self._write(line_editing.with_copy(self.document.case, place), "Duplicate element", place + 1)

    def remove(self) -> None:
        place = self.document.element
        case = line_editing.edited_line(self.document.case, lambda line: [*line[:place], *line[place + 1 :]])
        self._write(case, "Remove element", place)

    def shift(self, step: int) -> None:
        self.move_element(self.document.element, self.document.element + step)

    def move_element(self, place: int, to: int) -> None:
        self._write(line_editing.with_moved(self.document.case, place, to), "Move element", to)

    def fit_in(self, room: int) -> None:
        """The list takes up to this height, whatever is selected, so that its rows stay under the pointer."""
        self._room, list_ = room, self.list
        shown = min(max(room // list_.row_height, _FEWEST_ROWS), max(len(self.line), 1))
        fix_scroll_bars(list_, down=shown < len(self.line), across=False)
        list_.setFixedHeight(shown * list_.row_height)

    def refresh(self) -> None:
        count, selected = len(self.line), self.document.element
        self.remove_button.setEnabled(count > 1)
        self.copy_button.setEnabled(0 < count < MOST_ELEMENTS)
        self.earlier.setEnabled(selected > 0)
        self.later.setEnabled(selected < count - 1)
        is_refused = (*self.document.case_path, "line") in self.document.faults
        self.title.setText("✖ Line" if is_refused else "Line")
        self.title.set_tone("fault" if is_refused else "")
        self.fit_in(self._room)
        self.list.refresh()
