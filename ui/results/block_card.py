"""The card that holds one table, chart or list of remarks, and the choice of units that they all offer."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import partial

from PySide6.QtGui import QContextMenuEvent, QCursor, QGuiApplication
from PySide6.QtWidgets import QMenu, QWidget

from drcalc.report.export import as_delimited, export
from drcalc.report.table import Table
from drcalc.units.display import Display, result_units
from drcalc.units.kinds import Kind
from ui.document import Document
from ui.saving import choose_and_save
from ui.widgets import Card, Label, pop_up, row


def copy_table(table: Table, display: Display) -> None:
    QGuiApplication.clipboard().setText(as_delimited([table], display, "\t"))


def export_table(parent: QWidget, table: Table, display: Display) -> None:
    kinds = {".xlsx": "Excel workbook", ".csv": "CSV"}
    choose_and_save(parent, table.title, kinds, lambda path: export(path, [table], display))


def has_other_units(kind: Kind | None) -> bool:
    return kind is not None and len(result_units(kind)) > 1


def add_units(menu: QMenu, document: Document, kind: Kind) -> QMenu:
    for label in result_units(kind):
        action = menu.addAction(label, partial(document.choose_unit, kind, label))
        action.setCheckable(True)
        action.setChecked(label == document.display.label(kind))
    return menu


def offer_units(parent: QWidget, document: Document | None, kind: Kind | None) -> None:
    if document and kind and has_other_units(kind):
        pop_up(add_units(QMenu(parent), document, kind), QCursor.pos())


def offer_actions(
    parent: QWidget,
    event: QContextMenuEvent,
    actions: Mapping[str, Callable[[], object]],
    document: Document | None,
    named_kinds: Iterable[tuple[str, Kind]],
) -> None:
    """The menu of the right button, and of the menu key."""
    menu = QMenu(parent)
    for text, action in actions.items():
        menu.addAction(text, action)
    menu.addSeparator()
    names: dict[Kind, str] = {}
    for name, kind in named_kinds:
        names.setdefault(kind, name)
    for kind, name in names.items():
        if document and has_other_units(kind):
            add_units(menu.addMenu(f"Unit of “{name[:40].replace('&', '&&')}”"), document, kind)
    pop_up(menu, event.globalPos())


class BlockCard(Card):
    """With a document, it follows and sets the selected element, and its units can be chosen."""

    def __init__(self, document: Document | None) -> None:
        super().__init__(margins=(12, 7, 12, 7), spacing=2)
        self.document, self.title, self.note = document, Label(bold=True), Label(scale=0.92, tone="muted")
        self.head = row(self.title, spacing=10, grows=0)
        self.put(self.head)

    def is_wide(self, half: int) -> bool:
        """Whether it needs more than half of a page."""
        return False

    def height_at(self, width: int) -> int:
        return max(self.heightForWidth(width), self.minimumSizeHint().height() if not self.hasHeightForWidth() else 0)
