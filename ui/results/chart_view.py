"""A chart in its card. Its data can be copied or exported, and its picture saved."""

from __future__ import annotations

from functools import partial

from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QKeySequence, QResizeEvent

from drcalc.project.text_files import write_atomic
from drcalc.report.chart import Chart, chart_table
from drcalc.units.display import Display
from ui.document import Document
from ui.results.block_card import BlockCard, copy_table, export_table, offer_actions, offer_units
from ui.results.canvas import Canvas
from ui.saving import choose_and_save
from ui.widgets import button

_LINES_HIGH = 17
_LETTERS_FOR_SAVE = 48


class ChartView(BlockCard):
    def __init__(self, document: Document | None, lines_high: float = _LINES_HIGH) -> None:
        super().__init__(document)
        self.canvas, self.lines_high = Canvas(), lines_high
        reset = button("Reset zoom", "Show the whole chart", lambda: self.canvas.set_zoom(None), "link")
        copy = button("Copy", "Copy the chart's numbers, for a spreadsheet", self.copy, "link")
        self._save_link = button("Save…", "Save the chart as an image", self._save, "link")
        for link in (reset, copy, self._save_link):
            self.head.addWidget(link)
        self.stack.addWidget(self.canvas, 1)
        self.stack.addWidget(self.note)
        reset.hide()
        self.canvas.zoomed.connect(reset.setVisible)
        self.canvas.unit_wanted.connect(partial(offer_units, self, document))
        if document:
            self.canvas.picked.connect(document.select)
            document.selected.connect(self._mark)

    def show_block(self, chart: Chart, display: Display) -> None:
        self.title.setText(chart.title[:200])
        self.note.say(display.say(chart.note))
        lines = max(self.lines_high, 4 + 1.4 * len(chart.y.names))
        self.canvas.setMinimumHeight(round(lines * self.fontMetrics().height()))
        self.canvas.show_chart(chart, display)
        self._mark()

    def is_wide(self, half: int) -> bool:
        """Several lines against distance need the width, and so do long names."""
        chart = self.canvas.chart
        return chart is not None and bool((chart.pipes and len(chart.series) > 2) or chart.y.names)

    def resizeEvent(self, event: QResizeEvent) -> None:
        # A narrow card keeps its room for its title. Its menu still has the item.
        self._save_link.setVisible(self.width() > _LETTERS_FOR_SAVE * self.fontMetrics().horizontalAdvance("n"))

    def _mark(self) -> None:
        self.canvas.mark(self.document.element if self.document else None)

    def copy(self) -> None:
        if chart := self.canvas.chart:
            copy_table(chart_table(chart, self.canvas.display), self.canvas.display)

    def _export(self) -> None:
        if chart := self.canvas.chart:
            export_table(self, chart_table(chart, self.canvas.display), self.canvas.display)

    def _save(self) -> None:
        kinds = {".png": "PNG image", ".svg": "SVG drawing"}
        choose_and_save(self, "chart", kinds, lambda path: write_atomic(path, self.canvas.as_file(path.suffix)))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if chart := self.canvas.chart:
            actions = {"&Copy the data": self.copy, "&Export the data…": self._export, "&Save the picture…": self._save}
            offer_actions(self, event, actions, self.document, [(axis.label, axis.kind) for axis in (chart.x, chart.y)])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)
