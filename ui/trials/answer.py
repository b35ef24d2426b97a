"""The card at the top of the Trials page."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QGridLayout, QWidget

from drcalc.report.table import Table
from drcalc.report.tones import signed
from drcalc.report.trials.summary import Summary
from drcalc.units.display import Display
from ui import theme
from ui.widgets import Card, Label, column, discard, row

_MOST_MARKS = 4
# Narrower than this, the constants would crowd the answer out. The Fit tab has them too.
_ROOM_FOR_CONSTANTS = 820


class Answer(Card):
    def __init__(self) -> None:
        super().__init__(margins=(20, 9, 14, 9))
        self.title, self.headline = Label(tone="muted"), Label(bold=True, scale=1.55)
        self.marks, self.basis = [Label(wraps=False) for _ in range(_MOST_MARKS)], Label(tone="muted")
        self.constants, self._has_constants, self.tone = QWidget(), False, "muted"
        # The constants give way before they would widen the window.
        self.setMinimumWidth(460)
        self.grid = QGridLayout(self.constants)
        self.grid.setContentsMargins(12, 0, 0, 0)
        self.grid.setHorizontalSpacing(16)
        self.grid.setVerticalSpacing(3)
        marks = row(*self.marks, None, spacing=18)
        words = column(self.title, self.headline, marks, self.basis, spacing=4)
        self.put(row(words, column(self.constants, None), grows=0))

    def show_summary(self, summary: Summary, display: Display) -> None:
        self.title.say(display.say(summary.title)[:300])
        self.headline.say(display.say(summary.answer))
        self.basis.say(display.say(summary.basis))
        for place, label in enumerate(self.marks):
            tone, text = summary.marks[place] if place < len(summary.marks) else ("muted", "")
            label.say(display.say(text) and signed(tone, display.say(text)))
            label.set_tone(tone)
        self.basis.set_tone("warning" if summary.is_refusal else "muted")
        tones = {"warning"} if summary.is_refusal else {tone for tone, _ in summary.marks}
        self.tone = next((tone for tone in ("fault", "warning", "good") if tone in tones), "muted")
        self._show_constants(summary.constants, display)
        self.update()

    def _show_constants(self, table: Table | None, display: Display) -> None:
        for label in self.constants.findChildren(Label):
            self.grid.removeWidget(label)
            discard(label)
        self._has_constants = table is not None
        self._fit_constants()
        for line, texts in enumerate([table.headings(display), *table.texts(display)] if table else []):
            for place, text in enumerate(texts):
                is_number = 0 < place < len(texts) - 1
                side = Qt.AlignmentFlag.AlignRight if is_number else Qt.AlignmentFlag.AlignLeft
                self.grid.addWidget(Label(text, wraps=False, tone="" if line else "muted"), line, place, side)

    def _fit_constants(self) -> None:
        self.constants.setVisible(self._has_constants and self.width() > _ROOM_FOR_CONSTANTS)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_constants()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            painter.fillRect(1, 4, 5, self.height() - 8, theme.colour(self.tone))
