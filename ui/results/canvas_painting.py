"""Paints a chart's shapes, and its read-out, with Qt."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QPolygonF

from drcalc.physics.constants import Array
from drcalc.report.plot.layout import Scene
from drcalc.report.plot.read_out import ReadOut
from drcalc.report.plot.shapes import Box, Dots, Font, Patch, Stroke, Words
from ui import theme
from ui.painting import draw_box

_SMALLER = 0.94


def as_rect(box: Box) -> QRectF:
    return QRectF(box.left, box.top, box.width, box.height)


class ChartPainter:
    def __init__(self, font: QFont) -> None:
        self.fonts = QFont(font), QFont(font)
        for is_bold, face in enumerate(self.fonts):
            face.setPointSizeF(font.pointSizeF() * _SMALLER)
            face.setBold(bool(is_bold))
        self.metrics = [QFontMetricsF(face) for face in self.fonts]
        self.font = Font(self.metrics[0].height() / 1.2, lambda text, bold: self.metrics[bold].horizontalAdvance(text))

    def paint(self, painter: QPainter, scene: Scene) -> None:
        painter.setClipRect(as_rect(scene.frame.plot).adjusted(-1, 0, 1, 0))
        for shape in scene.shapes:
            painter.setClipping(isinstance(shape, Stroke | Patch) and shape.is_clipped)
            # Grid lines and bars are sharp only on whole pixels.
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, not _is_square(shape))
            if isinstance(shape, Stroke):
                _stroke(painter, shape)
            elif isinstance(shape, Patch):
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(QColor(shape.colour))
                painter.drawPolygon(_polygon(shape.x, shape.y))
            elif isinstance(shape, Dots):
                _dots(painter, shape)
            else:
                self._words(painter, shape)

    def _words(self, painter: QPainter, words: Words) -> None:
        painter.save()
        painter.setFont(self.fonts[words.is_bold])
        painter.setPen(QColor(words.colour))
        painter.translate(round(words.x), round(words.y))
        painter.rotate(-90 * words.is_upright)
        painter.drawText(QPointF(0, round(self.metrics[0].capHeight() / 2)), words.text)
        painter.restore()

    def paint_read_out(self, painter: QPainter, scene: Scene, reading: ReadOut) -> None:
        plot, size, font = scene.frame.plot, self.font.size, self.font
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(theme.colour("muted"), 1, Qt.PenStyle.DotLine))
        painter.drawLine(QPointF(reading.x, plot.top), QPointF(reading.x, plot.bottom))
        painter.setPen(QPen(theme.colour("card"), 1.5))
        for value in reading.values:
            if value.colour and value.y is not None and plot.top <= value.y <= plot.bottom:
                painter.setBrush(QColor(value.colour))
                painter.drawEllipse(QPointF(reading.x, value.y), 4, 4)
        heading = font.fitted(reading.heading, 20 * size, bold=True)
        lines = [(font.fitted(value.name, 13 * size), value.text) for value in reading.values]
        widths = [font.width(f"{name}     {text}", False) for name, text in lines]
        width, step = max(font.width(heading, True), *widths) + size, 1.35 * size
        left = reading.x + size if reading.x + size + width <= plot.right else max(reading.x - size - width, 0)
        box = QRectF(left, plot.top, width, step * (len(lines) + 1) + size / 2)
        draw_box(painter, box, "card", "field_border")
        left, right, y = box.left() + size / 2, box.right() - size / 2, box.top() + size / 4 + step / 2
        palette = scene.frame.palette
        self._words(painter, Words(heading, left, y, palette.ink, is_bold=True))
        for (name, text), value in zip(lines, reading.values, strict=True):
            y += step
            colour = value.colour if value.colour and value.colour != palette.rule else palette.faint
            self._words(painter, Words(name, left, y, colour))
            self._words(painter, Words(text, right - font.width(text, False), y, palette.ink))


def _is_square(shape: object) -> bool:
    if not isinstance(shape, Stroke | Patch) or shape.is_clipped:
        return False
    return isinstance(shape, Patch) or bool(shape.x[0] == shape.x[-1] or shape.y[0] == shape.y[-1])


def _polygon(x: Array, y: Array) -> QPolygonF:
    return QPolygonF(list(map(QPointF, x.tolist(), y.tolist())))


def _stroke(painter: QPainter, line: Stroke) -> None:
    pen = QPen(QColor(line.colour), line.width, c=Qt.PenCapStyle.FlatCap, j=Qt.PenJoinStyle.RoundJoin)
    if line.dashes:
        pen.setDashPattern(list(line.dashes))
    painter.setPen(pen)
    is_drawn = np.isfinite(line.x + line.y)
    for run in np.split(np.arange(line.x.size), np.flatnonzero(np.diff(is_drawn)) + 1):
        if run.size and is_drawn[run[0]]:
            painter.drawPolyline(_polygon(line.x[run], line.y[run]))


def _dots(painter: QPainter, dots: Dots) -> None:
    painter.setPen(QPen(QColor(dots.edge), 1) if dots.edge else QPen(Qt.PenStyle.NoPen))
    painter.setBrush(QColor(dots.colour))
    outline = _polygon(dots.outline[:, 0], dots.outline[:, 1])
    for x, y in zip(dots.x.tolist(), dots.y.tolist(), strict=True):
        painter.drawPolygon(outline.translated(x, y))
