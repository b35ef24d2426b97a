"""A picture of the line, with the selected element boxed and a mark on each that has a warning or a fault."""

from __future__ import annotations

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from drcalc.project.inputs import names_in_line
from ui import theme
from ui.document import Document
from ui.widgets import describe

_END = 22
_LEAST_CELL = 36
_AXIS = 21.0


class Schematic(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        describe(self, "Schematic of the line", "Click an element, or use the arrow keys. ! is a warning, ✖ a fault.")
        self.setFixedHeight(36 + self.fontMetrics().height())
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        for signal in (document.changed, document.selected, document.calculated):
            signal.connect(self.update)

    def cells(self) -> dict[int, QRectF]:
        """A long line shows the stretch around the selected element."""
        count, room = len(self.document.case["line"]), self.width() - 2 * _END
        shown = min(count, max(room // _LEAST_CELL, 1))
        first = min(max(self.document.element - shown // 2, 0), count - shown)
        return {first + n: QRectF(_END + n * room / shown, 1, room / shown, self.height() - 2) for n in range(shown)}

    def marks(self) -> dict[int, str]:
        document = self.document
        notices = document.result.notices if document.result else ()
        found = {notice.element: "!" for notice in notices if notice.element is not None}
        in_line = (path for path in document.faults if path[:3] == (*document.case_path, "line") and len(path) > 3)
        return found | {int(path[3]): "✖" for path in in_line}

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for place, cell in self.cells().items():
            if cell.contains(event.position()):
                self.document.select(place)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            self.document.select(self.document.element + (1 if event.key() == Qt.Key.Key_Right else -1))
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        case, cells, marks, colours = self.document.case, self.cells(), self.marks(), self.palette()
        names, ink = names_in_line(case), QPen(colours.text(), 1.4)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), colours.base())
            painter.setPen(ink)
            painter.setBrush(colours.base())
            painter.drawLine(QPointF(_END / 2, _AXIS), QPointF(self.width() - _END / 2, _AXIS))
            for end, x, place in (("inlet", _END / 2, 0), ("outlet", self.width() - _END / 2, len(names) - 1)):
                self._draw_end(painter, x, (case.get(end) or {}).get("kind") == "tank", is_in_view=place in cells)
            for place, cell in cells.items():
                painter.setPen(ink)
                painter.setBrush(colours.base())
                self._draw_element(painter, case["line"][place]["kind"], cell)
                name = self.fontMetrics().elidedText(names[place], Qt.TextElideMode.ElideRight, int(cell.width()) - 4)
                painter.drawText(cell, Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignBottom, name)
                if place in marks:
                    self._draw_mark(painter, cell, marks[place])
                if place == self.document.element:
                    painter.setPen(QPen(colours.highlight(), 2.5 if self.hasFocus() else 1.4))
                    painter.setBrush(Qt.BrushStyle.NoBrush)
                    painter.drawRoundedRect(cell, 4, 4)

    @staticmethod
    def _draw_end(painter: QPainter, x: float, is_tank: bool, *, is_in_view: bool) -> None:
        if not is_in_view:
            painter.drawText(QRectF(x - 10, 0, 20, _AXIS), Qt.AlignmentFlag.AlignCenter, "…")
        elif is_tank:
            painter.drawRect(QRectF(x - 8, _AXIS - 16, 16, 22))
            painter.drawLine(QPointF(x - 8, _AXIS - 10), QPointF(x + 8, _AXIS - 10))
        else:
            painter.drawEllipse(QPointF(x, _AXIS), 3, 3)

    @staticmethod
    def _draw_element(painter: QPainter, kind: str, cell: QRectF) -> None:
        x = cell.center().x()
        if kind == "pipe":
            painter.drawRect(QRectF(cell.left() + 5, _AXIS - 4, cell.width() - 10, 8))
        elif kind == "pump":
            painter.drawEllipse(QPointF(x, _AXIS), 10, 10)
            painter.drawPolygon([QPointF(x - 5, _AXIS - 8), QPointF(x + 10, _AXIS), QPointF(x - 5, _AXIS + 8)])
        else:
            painter.drawLine(QPointF(x, 4), QPointF(x, _AXIS - 9))
            painter.drawPolygon([QPointF(x - 5, _AXIS - 9), QPointF(x + 5, _AXIS - 9), QPointF(x, _AXIS)])

    def _draw_mark(self, painter: QPainter, cell: QRectF, mark: str) -> None:
        badge = QRectF(cell.right() - 16, 3, 13, 13)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.fault_colour())
        painter.drawEllipse(badge)
        painter.setPen(self.palette().base().color())
        painter.drawText(badge, Qt.AlignmentFlag.AlignCenter, mark)
