"""The elements of the line, one to a row: its symbol, name, place and main values, and any fault or warning."""

from __future__ import annotations

import html
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QDropEvent, QPainter, QPen
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem, QStyle, QStyledItemDelegate

from drcalc.limits.limit import broken
from drcalc.project.inputs import names_in_line
from drcalc.project.summaries import place_label, places, plan_summary
from drcalc.report.elements import element_summary, view_of
from drcalc.report.elements.view import Symbol
from drcalc.units import kinds
from drcalc.units.display import Amount
from ui import theme
from ui.document import Document
from ui.forms.editors import mark_of
from ui.painting import MARK_TONES, RIGHT, draw_box, draw_text
from ui.widgets import describe

_SYMBOL, _GAP = 24, 8
_SIGNS = {"needed": "?", "wrong": "✖", "warning": "▲"}


@dataclass(frozen=True)
class Line:
    """What one row says."""

    kind: str
    name: str
    place: str
    values: str
    is_solved: bool
    is_off: bool
    sign: str
    """A key of _SIGNS, or empty."""


def _draw_symbol(painter: QPainter, line: Line, box: QRectF, *, is_first: bool, is_last: bool) -> None:
    """On a line that runs down the page."""
    centre, ink = box.center(), theme.colour("disabled" if line.is_off else "accent")
    top, bottom = (centre.y() if is_first else box.top()), (centre.y() if is_last else box.bottom())
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(theme.colour("field_border"), 1.5, c=Qt.PenCapStyle.FlatCap))
    painter.drawLine(QPointF(centre.x(), top), QPointF(centre.x(), bottom))
    painter.setPen(QPen(ink, 1.3, j=Qt.PenJoinStyle.RoundJoin))
    painter.setBrush(theme.colour("card"))
    symbol = view_of(line.kind).list_symbol
    if symbol == Symbol():
        painter.drawRoundedRect(QRectF(centre.x() - 2.5, centre.y() - 7, 5, 14), 1, 1)
    if symbol.circle:
        painter.drawEllipse(centre, symbol.circle, symbol.circle)
    for start, end in symbol.lines:
        painter.drawLine(centre + QPointF(*start), centre + QPointF(*end))
    for corners, fill in ((symbol.outline, theme.colour("card")), (symbol.solid, ink)):
        painter.setBrush(fill)
        painter.drawPolygon([centre + QPointF(*corner) for corner in corners])
    painter.restore()


class _Rows(QStyledItemDelegate):
    def __init__(self, view: LineList) -> None:
        super().__init__(view)
        self.view = view

    def sizeHint(self, option: Any, index: Any) -> QSize:
        return QSize(0, self.view.row_height)

    def paint(self, painter: QPainter, option: Any, index: Any) -> None:
        view, place, box = self.view, index.row(), option.rect
        if place >= len(view.document.case["line"]):
            return
        line, is_selected = view.line_at(place), place == view.document.element
        painter.save()
        if is_selected or option.state & QStyle.StateFlag.State_MouseOver:
            outline = "accent" if is_selected and view.hasFocus() else None
            draw_box(painter, box, "selection" if is_selected else "hover", outline)
        symbol_box = QRectF(box.left(), box.top(), _SYMBOL, box.height())
        _draw_symbol(painter, line, symbol_box, is_first=place == 0, is_last=place == view.count() - 1)
        room = box.adjusted(_SYMBOL + 4, 0, -6, 0)
        tone = MARK_TONES.get(line.sign) or ("accent" if line.is_solved else "muted")
        values = room.adjusted(room.width() * 2 // 5, 0, 0, 0)
        room.setRight(room.right() - draw_text(painter, values, line.values, tone, RIGHT) - _GAP)
        if line.sign:
            sign = draw_text(painter, room, _SIGNS[line.sign], MARK_TONES.get(line.sign, "warning"), RIGHT)
            room.setRight(room.right() - sign - _GAP)
        plain, bold = painter.font(), painter.font()
        bold.setBold(is_selected)
        painter.setFont(bold)
        taken = draw_text(painter, room, line.name, "text")
        painter.setFont(plain)
        room.setLeft(room.left() + max(taken + _GAP, box.width() * 3 // 10))
        wanted = painter.fontMetrics().horizontalAdvance(line.place) + 1
        room.setLeft(max(min(room.left(), room.right() - wanted), box.left() + _SYMBOL + 4 + taken + _GAP))
        if wanted <= room.width():
            draw_text(painter, room, line.place, "muted")
        painter.restore()


class _Item(QListWidgetItem):
    """Its words are worked out only when they are asked for, by a tooltip or a screen reader."""

    def data(self, role: int) -> Any:
        view = self.listWidget()
        if role in (Qt.ItemDataRole.AccessibleTextRole, Qt.ItemDataRole.ToolTipRole) and isinstance(view, LineList):
            return view.words_at(view.row(self), is_tip=role == Qt.ItemDataRole.ToolTipRole)
        return None


class LineList(QListWidget):
    dragged = Signal(int, int)
    """From one place to another."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        describe(self, "Elements of the line", "From the inlet to the outlet. Drag a row to move it.")
        self.setItemDelegate(_Rows(self))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setUniformItemSizes(True)
        self.setMouseTracking(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setDragDropMode(QListWidget.DragDropMode.InternalMove)
        self.row_height = self.fontMetrics().height() + 8
        self._names: list[str] = []
        self._places: list[float | None] = []
        self.currentRowChanged.connect(lambda place: document.select(place) if place >= 0 else None)

    def refresh(self) -> None:
        case = self.document.case
        self._names, self._places = names_in_line(case), places(case["line"])
        self.blockSignals(True)
        while self.count() > len(self._names):
            self.takeItem(self.count() - 1)
        while self.count() < len(self._names):
            self.addItem(_Item())
        if self.currentRow() != self.document.element:
            self.setCurrentRow(self.document.element)
        self.blockSignals(False)
        self.viewport().update()

    def line_at(self, place: int) -> Line:
        document = self.document
        line, display = document.case["line"], document.display
        solved = {str(path[2]): answer for path, answer in document.answers.items() if path[:2] == ("line", place)}
        is_solved, operation = bool(solved), document.result and document.result.operation
        if operation and place in operation.pumps:
            solved.setdefault("head", Amount(operation.pumps[place].head, kinds.HEAD))
        planned = plan_summary(document.result, place, display)
        mark = mark_of(document, [(*document.case_path, "line", place)])
        is_warned = any(notice.element == place for notice in (document.result.notices if document.result else ()))
        is_broken = document.result and any(limit.element == place for limit in broken(document.result.limits))
        # A place is said once, where it is first reached.
        is_new_place = len(line) > 2 and (place == 0 or line[place - 1]["kind"] == "pipe")
        return Line(
            line[place]["kind"],
            self._names[place],
            place_label(self._places[place], display) if is_new_place else "",
            planned or element_summary(line[place], solved, display),
            is_solved or bool(planned),
            bool(line[place].get("switched_off")),
            mark or ("wrong" if is_broken else "warning" * is_warned),
        )

    def words_at(self, place: int, *, is_tip: bool) -> str:
        if not 0 <= place < min(len(self._names), len(self.document.case["line"])):
            return ""
        line, result, display = self.line_at(place), self.document.result, self.document.display
        sentences = [", ".join(filter(None, [line.name, place_label(self._places[place], display), line.values]))]
        if result:
            sentences += [display.say(result.message(notice)) for notice in result.notices if notice.element == place]
        return "".join(f"<p>{html.escape(text)}</p>" for text in sentences) if is_tip else ". ".join(sentences)

    def dropEvent(self, event: QDropEvent) -> None:
        """The rows are redrawn from the project, so Qt must not move them itself."""
        point, start = event.position().toPoint(), self.currentRow()
        over = self.indexAt(point)
        gap = over.row() + (point.y() > self.visualRect(over).center().y()) if over.isValid() else self.count()
        event.setDropAction(Qt.DropAction.IgnoreAction)
        event.accept()
        self.setState(QListWidget.State.NoState)
        self.dragged.emit(start, gap - (gap > start))
