"""The shapes that fields and lists draw for themselves, so that they look alike on every system."""

from __future__ import annotations

from typing import Literal

from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QPainter, QPen
from PySide6.QtWidgets import QWidget

from ui import theme

Mark = Literal["", "needed", "wrong"]
"""A field that is still to be filled in is `needed`. Only one that holds something refused is `wrong`, and red."""
MARK_TONES = {"needed": "warning", "wrong": "fault"}
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def field_height(widget: QWidget) -> int:
    return widget.fontMetrics().height() + 9


def draw_box(painter: QPainter, box: QRect | QRectF, fill: str | None, outline: str | None = None) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setBrush(theme.colour(fill) if fill else Qt.BrushStyle.NoBrush)
    painter.setPen(QPen(theme.colour(outline)) if outline else QPen(Qt.PenStyle.NoPen))
    painter.drawRoundedRect(QRectF(box).adjusted(0.5, 0.5, -0.5, -0.5), 4, 4)


def draw_field(painter: QPainter, box: QRect, mark: Mark, *, has_focus: bool, is_idle: bool = False) -> None:
    """An idle field takes no typing."""
    tone = MARK_TONES.get(mark)
    fill = f"{tone}_background" if tone else "page" if is_idle else "card"
    outline = tone or ("accent" if has_focus else "border" if is_idle else "field_border")
    draw_box(painter, box, fill, outline)
    if has_focus:
        draw_box(painter, box.adjusted(1, 1, -1, -1), None, outline)


def draw_chevron(painter: QPainter, centre: QPointF, *, points_down: bool) -> None:
    corners = ((-3.5, -1.5), (0, 2), (3.5, -1.5)) if points_down else ((-1.5, -3.5), (2, 0), (-1.5, 3.5))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(theme.colour("muted"), 1.4, c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin))
    painter.drawPolyline([centre + QPointF(*corner) for corner in corners])


def draw_text(painter: QPainter, box: QRect, text: str, tone: str, align: Qt.AlignmentFlag = LEFT) -> int:
    """On one line, cut short if it does not fit. Returns the width that it took."""
    metrics = painter.fontMetrics()
    shown = metrics.elidedText(" ".join(text.split()), Qt.TextElideMode.ElideRight, box.width())
    painter.setPen(theme.colour(tone))
    painter.drawText(box, align, shown)
    return metrics.horizontalAdvance(shown)
