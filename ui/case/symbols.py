"""The symbol of each kind of element, for a line that runs down the page."""

from __future__ import annotations

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from drcalc.report.elements import view_of
from drcalc.report.elements.view import Symbol
from ui import theme


def draw_symbol(
    painter: QPainter, kind: str, box: QRectF, *, is_first: bool, is_last: bool, is_on: bool = True
) -> None:
    centre, ink = box.center(), theme.colour("accent" if is_on else "disabled")
    top, bottom = (centre.y() if is_first else box.top()), (centre.y() if is_last else box.bottom())
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(theme.colour("field_border"), 1.5, c=Qt.PenCapStyle.FlatCap))
    painter.drawLine(QPointF(centre.x(), top), QPointF(centre.x(), bottom))
    painter.setPen(QPen(ink, 1.3, j=Qt.PenJoinStyle.RoundJoin))
    painter.setBrush(theme.colour("card"))
    symbol = view_of(kind).list_symbol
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
