"""A small drawing of the line: its elements in order, not to scale."""

from __future__ import annotations

from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable

from drcalc.line.case import Case
from drcalc.line.elements import Element
from drcalc.report.elements import view_of
from drcalc.report.elements.view import Symbol
from drcalc.report.symbols import length_kind
from drcalc.sheet.styles import ACCENT, INK, MUTED
from drcalc.sheet.title_block import fitted
from drcalc.units.display import Amount, Display

_ROW = 48.0
_IN_A_ROW = 12
MOST_ELEMENTS = 4 * _IN_A_ROW
_END = 26.0
_PIPE_SHARE = 1.5


class Schematic(Flowable):
    def __init__(self, case: Case, display: Display, width: float) -> None:
        super().__init__()
        self.case, self.display = case, display
        self.rows = [case.line[start : start + _IN_A_ROW] for start in range(0, len(case.line), _IN_A_ROW)]
        self.switched_off = [pump for pump in case.pumps.values() if not pump.is_running]
        self.size = width, _ROW * len(self.rows)

    def wrap(self, width: float, height: float) -> tuple[float, float]:
        return self.size

    def draw(self) -> None:
        canvas, width = self.canv, self.size[0]
        canvas.setStrokeColor(INK)
        for number, row in enumerate(self.rows):
            y = self.size[1] - _ROW * number - 25
            canvas.setLineWidth(0.7)
            canvas.line(_END / 2, y, width - _END / 2, y)
            shares = [_PIPE_SHARE if element.length else 1.0 for element in row]
            x, unit = _END, (width - 2 * _END) / sum(shares)
            for element, share in zip(row, shares, strict=True):
                self._element(element, x + share * unit / 2, y, share * unit)
                x += share * unit
            if number == 0:
                self._end("Inlet", _END / 2, y, is_tank=self.case.inlet.is_tank)
            if number == len(self.rows) - 1:
                self._end("Outlet", width - _END / 2, y, is_tank=self.case.outlet.is_tank)

    def _label(self, words: str, x: float, y: float, width: float, *, is_muted: bool = False) -> None:
        self.canv.setFillColor(MUTED if is_muted else INK)
        self.canv.drawCentredString(x, y, fitted(self.canv, words, width - 3, 6.8))

    def _end(self, name: str, x: float, y: float, *, is_tank: bool) -> None:
        self.canv.setFillGray(1 if is_tank else 0)
        if is_tank:
            self.canv.rect(x - 8, y - 4, 16, 15, fill=1)
        else:
            self.canv.circle(x, y, 1.8, fill=1)
        self._label(name, x, y - 17, _END + 3, is_muted=True)

    def _element(self, element: Element, x: float, y: float, width: float) -> None:
        canvas = self.canv
        if element.length:
            canvas.setFillColor(ACCENT)
            canvas.rect(x - width / 2 + 2, y - 1.6, width - 4, 3.2, stroke=0, fill=1)
            self._label(element.name, x, y + 6, width)
            length = self.display.say(Amount(element.length, length_kind(element.length)))
            self._label(length, x, y - 11, width, is_muted=True)
            return
        symbol = view_of(element.KIND).sheet_symbol
        _draw_symbol(canvas, symbol, x, y, is_off=element in self.switched_off)
        # A name goes below a symbol that hangs there, so that a skid's and its pump's may both be long.
        is_below = bool(symbol.solid) and all(up < 0 for _, up in symbol.solid)
        self._label(element.name, x, y - 21 if is_below else y + 14, 1.5 * width)


def _draw_symbol(canvas: Canvas, symbol: Symbol, x: float, y: float, *, is_off: bool) -> None:
    canvas.setFillGray(1)
    if symbol.circle:
        canvas.circle(x, y, symbol.circle, fill=1)
    if symbol.lines:
        canvas.lines([(x + x_1, y + y_1, x + x_2, y + y_2) for (x_1, y_1), (x_2, y_2) in symbol.lines])
    for corners, grey in ((symbol.outline, 1), (symbol.solid, 1 if is_off else 0.15)):
        if corners:
            path = canvas.beginPath()
            path.moveTo(x + corners[0][0], y + corners[0][1])
            for across, up in corners[1:]:
                path.lineTo(x + across, y + up)
            path.close()
            canvas.setFillGray(grey)
            canvas.drawPath(path, fill=1)
