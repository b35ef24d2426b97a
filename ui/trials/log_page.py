"""A log against time. Dragging across it leaves a stretch out, and a click on that stretch takes it back."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QPainter

from drcalc.errors import KeyPath
from drcalc.report.chart import Band, Chart, Stack
from drcalc.report.plot.frame import Limits
from drcalc.report.plot.layout import Scene
from drcalc.report.plot.read_out import place_of, x_at
from drcalc.report.plot.shapes import Font, Palette
from drcalc.report.plot.stack import lay_out_stack
from drcalc.report.trials.log import LEFT_OUT, row_read_out
from drcalc.trials.logs.record import Use
from drcalc.trials.logs.stretches import typed_stretches, with_stretch
from drcalc.units import kinds
from drcalc.units.display import Display
from ui import theme
from ui.document import Document
from ui.results.canvas import Canvas
from ui.widgets import Card, Label, describe, row

_HELP = (
    "Drag across a bad stretch to leave it out, and click it to take it back. Ctrl and the wheel, or + and −, zoom; "
    "arrows pan; 0 shows it all. By keyboard, stretches are entered under More…, in Left out."
)
_HINT = "Drag across a bad stretch to leave it out. Ctrl + wheel zooms."
_LEAST_DRAG = 4
_MOST_ZOOM = 2000


class LogChart(Canvas):
    """A canvas that zooms only in time, and whose read-out is a line of text."""

    dragged_out = Signal(float, float)
    taken_back = Signal(int)
    """The place of a stretch among those left out by hand."""
    pointed = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.log: Stack | None = None
        self.by_hand: dict[int, Band] = {}
        self.whole = 0.0, 1.0
        """The first and the last time, in the unit shown."""
        describe(self, "The log against time", _HELP)
        self.setToolTip("")
        self.setMinimumHeight(200)

    def show_log(self, log: Stack | None, display: Display) -> None:
        self.log, self.chart, self.display = log, log.charts[0] if log else None, display
        if self.chart:
            first, last = display.convert(self.chart.series[0].x[[0, -1]], kinds.HOURS).tolist()
            margin = 0.005 * (last - first) or 1.0
            if (whole := (first - margin, last + margin)) != self.whole:
                self.whole = whole
                self.set_zoom(None)
        self.update()

    def show_by_hand(self, by_hand: dict[int, Band]) -> None:
        self.by_hand, self._drawn = by_hand, None
        self.update()

    def set_zoom(self, zoom: Limits | None) -> None:
        """The view stays within the log. Each chart keeps its own y axis, whatever is asked for."""
        (first, last), (start, end) = self.whole, zoom[0] if zoom else self.whole
        span = min(max(end - start, (last - first) / _MOST_ZOOM), last - first)
        start = min(max(start, first), last - span)
        super().set_zoom(((start, start + span), (0, 1)))

    def _pan_step(self) -> float:
        return 0.2 * self.plot.width()

    def _lay_out(self, chart: Chart, size: tuple[float, float], font: Font, palette: Palette) -> list[Scene]:
        assert self.log
        log = replace(self.log, bands=[*self.log.bands, *self.by_hand.values()])
        return list(lay_out_stack(log, self.display, size, font, palette, self.zoom[0] if self.zoom else self.whole))

    def _paint_drag(self, painter: QPainter, drag: QRectF) -> None:
        colour, plot = theme.colour("warning"), self.plot
        colour.setAlpha(46)
        painter.fillRect(QRectF(drag.left(), plot.top(), drag.width(), plot.height()).intersected(plot), colour)

    def _time_at(self, x: float) -> float:
        return x_at(self.scenes[0].frame, min(max(x, self.plot.left()), self.plot.right()))

    def _stretch_at(self, x: float) -> int | None:
        for place, band in self.by_hand.items() if self.scene else ():
            left, right = (place_of(self.scenes[0].frame, time) for time in (band.start, band.end))
            if left - 2 <= x <= right + 2:
                return place
        return None

    def _read(self, point: QPointF | None) -> None:
        is_on_stretch = point is not None and self._drag is None and self._stretch_at(point.x()) is not None
        self.setCursor(Qt.CursorShape.PointingHandCursor if is_on_stretch else Qt.CursorShape.CrossCursor)
        if self.log and point is not None and self.plot.contains(point):
            self.pointed.emit(row_read_out(self.log, self._time_at(point.x()), self.display))
        else:
            self.pointed.emit("")
        self.update()

    def _on_release(self, drag: QRectF, chart: Chart) -> None:
        if abs(drag.width()) >= _LEAST_DRAG:
            self.dragged_out.emit(*sorted(map(self._time_at, (drag.left(), drag.right()))))
        elif (place := self._stretch_at(drag.left())) is not None:
            self.taken_back.emit(place)


class LogPage(Card):
    """The tab that shows the chart, and keeps the trial's list of stretches that are left out."""

    def __init__(self, document: Document) -> None:
        super().__init__(spacing=2)
        self.document, self.chart, self.hint = document, LogChart(), Label(_HINT, tone="muted")
        self.path: KeyPath = ()
        self.put(row(self.hint, grows=0))
        self.stack.addWidget(self.chart, 1)
        self.chart.pointed.connect(lambda text: self.hint.setText(text or _HINT))
        self.chart.dragged_out.connect(self._leave_out)
        self.chart.taken_back.connect(self._take_back)

    def show_stretches(self, trial_path: KeyPath) -> None:
        """At once, while the fit is still being worked out again."""
        self.path, name = (*trial_path, "left_out"), LEFT_OUT[Use.BY_HAND][0]
        stretches = typed_stretches(self.document.get(self.path) or [])
        self.chart.show_by_hand({place: Band(*ends, name, "warning") for place, ends in stretches.items()})

    def _leave_out(self, start: float, end: float) -> None:
        self.document.set(self.path, with_stretch(self.document.get(self.path) or [], start, end), "Leave out")

    def _take_back(self, place: int) -> None:
        stretches = self.document.get(self.path)
        self.document.set(self.path, [*stretches[:place], *stretches[place + 1 :]] or None, "Take back")
