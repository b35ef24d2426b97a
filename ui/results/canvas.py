"""A chart on screen: it zooms, reads out its curves, and selects the element that is clicked."""

from __future__ import annotations

import io
from dataclasses import replace

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen, QPixmap, QWheelEvent
from PySide6.QtWidgets import QWidget

from drcalc.report.chart import Chart
from drcalc.report.plot.frame import Limits
from drcalc.report.plot.layout import Scene, lay_out
from drcalc.report.plot.read_out import ReadOut, place_of, read_out, x_at
from drcalc.report.plot.shapes import DARK, LIGHT, Font, Palette
from drcalc.units.display import Display
from ui import theme
from ui.painting import draw_box
from ui.results.canvas_painting import ChartPainter, as_rect
from ui.widgets import describe

_ARROWS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, -1), Qt.Key.Key_Down: (0, 1)}
_ZOOMS = {Qt.Key.Key_Plus: 0.7, Qt.Key.Key_Equal: 0.7, Qt.Key.Key_Minus: 1.4}
_KEYS = (
    "Left and right read along the curves, and Enter selects there. Drag a box, or press + and −, to zoom; "
    "the arrows then pan, and 0 or a double click resets."
)
_KEY_STEPS = 50


class Canvas(QWidget):
    zoomed = Signal(bool)
    picked = Signal(int)
    """An element of the line."""
    clicked_at = Signal(float)
    """A place on the x axis, in the base unit."""
    unit_wanted = Signal(object)
    """The kind of an axis whose title was clicked."""

    def __init__(self) -> None:
        super().__init__()
        self.chart: Chart | None = None
        self.display = Display()
        self.zoom: Limits | None = None
        self.scenes: list[Scene] = []
        """As last painted, from the top."""
        self.reading: ReadOut | None = None
        self.element: int | None = None
        self.cursor_at: float | None = None
        """A place on the x axis to mark, in the base unit."""
        self._painter, self._picture = ChartPainter(self.font()), QPixmap()
        self._drawn: object = None
        self._drag: QRectF | None = None
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def show_chart(self, chart: Chart, display: Display) -> None:
        if self.chart is None or (chart.title, display) != (self.chart.title, self.display):
            self.set_zoom(None)
            describe(self, chart.title, _KEYS)
            # A tip would cover the read-out.
            self.setToolTip("")
        self.chart, self.display, self.reading = chart, display, None
        self.update()

    def mark(self, element: int | None) -> None:
        self.element = element
        self.update()

    @property
    def scene(self) -> Scene | None:
        return self.scenes[0] if self.scenes else None

    @property
    def plot(self) -> QRectF:
        return as_rect(self.scene.frame.plot).united(as_rect(self.scenes[-1].frame.plot)) if self.scene else QRectF()

    def set_zoom(self, zoom: Limits | None) -> None:
        self.zoom, self.reading = zoom, None
        self.zoomed.emit(zoom is not None)
        self.update()

    def zoom_to(self, box: QRectF) -> None:
        if self.scene:
            x, y = self.scene.frame.x, self.scene.frame.y
            if self.zoom:
                # Turns of the wheel can come faster than the chart is painted.
                x, y = (replace(axis, low=low, high=high) for axis, (low, high) in zip((x, y), self.zoom, strict=True))
            zoom = (x.value(box.left()), x.value(box.right())), (y.value(box.bottom()), y.value(box.top()))
            if all(1e-6 * max(abs(low), abs(high)) < abs(high - low) < 1e30 for low, high in zoom):
                self.set_zoom(zoom)

    def _scale(self, factor: float, centre: QPointF | None = None) -> None:
        centre = centre or self.plot.center()
        self.zoom_to(QRectF(centre + (self.plot.topLeft() - centre) * factor, self.plot.size() * factor))

    def _pan_step(self) -> float:
        return 40

    def _lay_out(self, chart: Chart, size: tuple[float, float], font: Font, palette: Palette) -> list[Scene]:
        return [lay_out(chart, self.display, size, font, palette, self.zoom)]

    def _redraw(self, chart: Chart) -> None:
        ratio, size = self.devicePixelRatioF(), (self.width(), self.height())
        wanted = chart, self.display, size, ratio, theme.is_dark(), self.zoom
        if wanted == self._drawn:
            return
        self._drawn, palette = wanted, DARK if theme.is_dark() else LIGHT
        self.scenes = self._lay_out(chart, size, self._painter.font, palette)
        self._picture = QPixmap(self.size() * ratio)
        self._picture.setDevicePixelRatio(ratio)
        self._picture.fill(Qt.GlobalColor.transparent)
        with QPainter(self._picture) as painter:
            for scene in self.scenes:
                self._painter.paint(painter, scene)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.chart is None or min(self.width(), self.height()) < 60:
            return
        self._redraw(self.chart)
        assert self.scene
        with QPainter(self) as painter:
            self._paint_selection(painter, self.scene)
            painter.drawPixmap(0, 0, self._picture)
            if self.cursor_at is not None:
                painter.setPen(QPen(theme.colour("accent"), 1.5))
                x = min(max(place_of(self.scene.frame, self.cursor_at), self.plot.left()), self.plot.right())
                painter.drawLine(QPointF(x, self.plot.top()), QPointF(x, self.plot.bottom()))
            if self._drag is not None:
                self._paint_drag(painter, self._drag)
            elif self.reading:
                self._painter.paint_read_out(painter, self.scene, self.reading)
            if self.hasFocus() and self.window().testAttribute(Qt.WidgetAttribute.WA_KeyboardFocusChange):
                draw_box(painter, self.rect(), None, "accent")

    def _paint_drag(self, painter: QPainter, drag: QRectF) -> None:
        painter.setPen(QPen(theme.colour("accent"), 1, Qt.PenStyle.DashLine))
        painter.drawRect(drag)

    def _paint_selection(self, painter: QPainter, scene: Scene) -> None:
        chart, plot, colour = scene.frame.chart, self.plot, theme.colour("selection")
        if self.element is None or len(chart.pipes) < 2:
            return
        spans = [(span.start, span.end) for span in chart.pipes if span.element == self.element]
        # Any other element lies where the next pipe starts, or at the outlet.
        here = next((span.start for span in chart.pipes if (span.element or 0) > self.element), chart.pipes[-1].end)
        left, right = (place_of(scene.frame, end) for end in (spans[0] if spans else (here, here)))
        colour.setAlphaF(0.45 if spans else 1)
        band = QRectF(left, plot.top(), right - left, plot.height()).adjusted(*(0, 0, 0, 0) if spans else (-5, 0, 5, 0))
        painter.fillRect(band.intersected(plot), colour)

    def _read(self, point: QPointF | None) -> None:
        is_inside = point is not None and self.plot.adjusted(-4, 0, 4, 0).contains(point)
        x = min(max(point.x(), self.plot.left()), self.plot.right()) if point is not None else 0.0
        self.reading = read_out(self.scene, x, point.y()) if self.scene and point is not None and is_inside else None
        self.update()

    def _pick(self) -> None:
        if self.scene and self.reading:
            element = self.reading.element
            self.clicked_at.emit(x_at(self.scene.frame, self.reading.x))
            if element is not None:
                self.picked.emit(element)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._drag = QRectF(event.position(), event.position())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drag is not None:
            self._drag.setBottomRight(event.position())
        self._read(event.position())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag, self._drag = self._drag, None
        if drag is not None and self.chart and self.scene:
            self._read(event.position())
            self._on_release(QRectF(drag.topLeft(), event.position()), self.chart)

    def _on_release(self, drag: QRectF, chart: Chart) -> None:
        """`drag` runs from where the button was pressed to where it was let go."""
        point = drag.bottomRight()
        if min(abs(drag.width()), abs(drag.height())) > 6:
            self.zoom_to(drag.normalized())
        elif self.reading:
            self._pick()
        elif point.x() < self.plot.left() or point.y() > self.plot.bottom():
            self.unit_wanted.emit((chart.x if point.y() > self.plot.bottom() else chart.y).kind)

    def leaveEvent(self, event: QEvent) -> None:
        self._read(None)

    def focusOutEvent(self, event: QEvent) -> None:
        self._read(None)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.set_zoom(None)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self._scale(0.7 if event.angleDelta().y() > 0 else 1.4, event.position())
        else:
            event.ignore()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, plot = Qt.Key(event.key()), self.plot
        if key in _ZOOMS:
            self._scale(_ZOOMS[key])
        elif key in _ARROWS and self.zoom:
            self.zoom_to(plot.translated(QPointF(*_ARROWS[key]) * self._pan_step()))
        elif key in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            # A step is longer than the reach of a station, which the read-out would snap back to.
            step = _ARROWS[key][0] * max(plot.width() / _KEY_STEPS, self._painter.font.size)
            x = self.reading.x + step if self.reading else plot.center().x()
            self._read(QPointF(min(max(x, plot.left()), plot.right()), plot.center().y()))
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.reading:
            self._pick()
        elif key == Qt.Key.Key_0:
            self.set_zoom(None)
        else:
            super().keyPressEvent(event)

    def as_file(self, suffix: str) -> bytes:
        from drcalc.report import drawing
        from drcalc.report.glyphs import printable

        assert self.chart
        output = io.BytesIO()
        with drawing.drawing():
            figure = drawing.draw(self.chart, self.display, (520, 300), zoom=self.zoom)
            figure.axes[0].set_title(printable(self.chart.title[:100]))
            figure.savefig(output, format="svg" if suffix.lower() == ".svg" else "png", dpi=200, bbox_inches="tight")
        return output.getvalue()
